/** The files of tables. A problem may come from anyone, so it reads only where its user has let it. */

import { realpathSync, statSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { InputError } from "../../numerics/errors.ts";
import { attempt } from "../../study/attempt.ts";
import { tablePathsIn } from "../../study/host.ts";
import { readTextFile } from "./text.ts";

const MAX_MEGABYTES = 250;
/** The paths are kept in this variable of the environment, so that the threads of a sweep see them too. */
const ALLOWED = "SCHEMEGEN_ALLOW_READ";

/** By the full path of a problem's file, the files that it has read. No result may replace these. */
const read = new Map<string, Set<string>>();

/** The files of a problem's tables. The problem is a declaration, or the path of a file that has been loaded. */
export const tableFilesOf = (problem: unknown): string[] =>
  typeof problem === "string" ? [...(read.get(resolve(problem)) ?? [])] : tablePathsIn(problem);

/** Lets the tables of any problem read below a folder, or one file, for the rest of this process. */
export function allowRead(path: string): void {
  const real = attempt(() => realpathSync(path));
  if (!path || !real) throw new InputError(`there is no folder or file "${path}" to allow.`, "Check the path.");
  process.env[ALLOWED] = [process.env[ALLOWED], real].filter(Boolean).join(delimiter);
}

function isBelow(file: string, folder: string): boolean {
  const way = relative(folder, file);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Where a path leads, through any links. A file that is not there lies where its folder does. */
const destination = (path: string): string =>
  attempt(() => realpathSync(path)) ?? join(destination(dirname(path)), relative(dirname(path), path));

export function readTable(given: string, beside?: string): { file: string; text: string } {
  const refuse = (reason: string, remedy: string) => new InputError(reason, remedy).with({ code: "file" });
  const path = given.replaceAll("\\", "/");
  const file = isAbsolute(path) ? path : join(dirname(beside ?? "."), path);
  const real = destination(resolve(file));
  if (beside !== undefined) {
    const folders = [dirname(beside), ...(process.env[ALLOWED]?.split(delimiter).filter(Boolean) ?? [])];
    if (!folders.some((folder) => isBelow(real, destination(resolve(folder))))) {
      const reason = `${given} ${isBelow(file, dirname(beside)) ? "leads" : "lies"} outside the folder of this problem.`;
      throw refuse(reason, `Copy it there; or, if you trust the problem, give --allow-read ${dirname(real)}.`);
    }
    read.set(resolve(beside), new Set([...tableFilesOf(beside), file]));
  }
  const stats = attempt(() => statSync(real));
  if (!stats) throw refuse(`there is no file ${file}.`, "Check the path, which starts at the problem's folder.");
  // A pipe could not be read a second time.
  if (!stats.isFile()) throw refuse(`${file} is no plain file.`, "Name a CSV file.");
  return { file, text: readTextFile(real, MAX_MEGABYTES).text };
}
