/** Finds a declaration's file: in the catalogue by its name, or by its path. */

import { readdirSync, statSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { InputError } from "../../numerics/errors.ts";
import { attempt } from "../../study/attempt.ts";
import type { Kind } from "../../study/host.ts";
import { nearMiss } from "../../symbolic/spelling.ts";
import { catalogueOf } from "../catalogue.ts";
import { packagePath } from "./package.ts";

export const catalogue = catalogueOf((folder) => declarationsIn(packagePath(folder)));

const stem = (path: string) => parse(path).name;
const isFile = (path: string) => attempt(() => !statSync(path).isDirectory());

const declarationsIn = (folder: string): string[] =>
  (attempt(() => readdirSync(folder)) ?? []).flatMap((file) =>
    /\.(ya?ml|json|ts)$/.test(file) ? join(folder, file) : [],
  );

/** A catalogue name wins. Any other name is a path, whose extension may be left out. */
export function findFile(kind: Kind, given: string, beside?: string): string {
  const entries = catalogue(kind);
  const name = beside === undefined ? given : resolve(dirname(beside), given);
  const file = entries.get(given) ?? ["", ".yaml", ".yml", ".json"].map((extension) => name + extension).find(isFile);
  if (file) return file;
  const isPath = /[./\\]/.test(name);
  const neighbours = declarationsIn(dirname(name));
  const meant = nearMiss(stem(name), [...neighbours.map(stem), ...entries.keys()]);
  const neighbour = neighbours.find((path) => stem(path) === meant);
  const otherwise = isPath ? "Check the path." : "See `schemegen list`, or give the path of a file.";
  throw new InputError(
    `there is no ${kind} ${isPath ? "file " : ""}"${name}".`,
    meant ? `Did you mean "${neighbour ?? meant}"?` : otherwise,
  ).with({ code: "not-found" });
}
