/** Finds a declaration's file: in the catalogue by its name, or by its path. */
import { readdirSync, statSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { InputError } from "../../numerics/errors.ts";
import { nearMiss } from "../../symbolic/spelling.ts";
import { packageFiles } from "./package.ts";

const FOLDERS = { scheme: "schemes", problem: "problems", tableau: "schemes/tableaux" };
export type Kind = keyof typeof FOLDERS;

/** The file of each entry, by its name. */
export const catalogue = (kind: Kind): Map<string, string> => packageFiles(FOLDERS[kind], ".yaml");

function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function declarationsIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((file) => (/\.(ya?ml|json|ts)$/.test(file) ? join(folder, file) : []));
  } catch {
    return [];
  }
}

/** A catalogue name wins. Any other name is a path, whose extension may be left out. */
export function findFile(kind: Kind, name: string): string {
  const entries = catalogue(kind);
  const file = entries.get(name) ?? ["", ".yaml", ".yml", ".json"].map((extension) => name + extension).find(isFile);
  if (file) return file;
  const isPath = /[./\\]/.test(name);
  const stem = (path: string) => parse(path).name;
  const neighbours = declarationsIn(dirname(name));
  const meant = nearMiss(stem(name), [...neighbours.map(stem), ...entries.keys()]);
  const neighbour = neighbours.find((path) => stem(path) === meant);
  const otherwise = isPath ? "Check the path." : "See `schemegen list`, or give the path of a file.";
  throw new InputError(
    `there is no ${kind} ${isPath ? "file " : ""}"${name}".`,
    meant ? `Did you mean "${neighbour ?? meant}"?` : otherwise,
  ).with({ code: "not-found" });
}

export const isCodeFile = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file);
