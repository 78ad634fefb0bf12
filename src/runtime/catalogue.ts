/** Finds a declaration: in the catalogue by its name, or in a file. */
import { statSync } from "node:fs";
import type { Library, TableauLibrary } from "../model/scheme.ts";
import { tableauSchema } from "../model/scheme-schema.ts";
import { InputError } from "../numerics/errors.ts";
import { suggest } from "../symbolic/spelling.ts";
import { CODE_FILE, type Document, readCodeFile, readDataFile } from "./document.ts";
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

/** A catalogue name wins. Any other name is a path, whose extension may be left out. */
export function findFile(kind: Kind, name: string): string {
  const entries = catalogue(kind);
  const file = entries.get(name) ?? ["", ".yaml", ".yml", ".json"].map((extension) => name + extension).find(isFile);
  if (file) return file;
  if (/[./\\]/.test(name)) throw new InputError(`there is no ${kind} file "${name}".`, "Check the path.");
  const hint = suggest(name, [...entries.keys()]);
  const remedy = hint.startsWith("Did") ? hint : "See `schemegen list`, or give the path of a file.";
  throw new InputError(`there is no ${kind} "${name}".`, remedy);
}

export async function load(kind: Kind, input: string | object): Promise<Document> {
  if (typeof input !== "string") return { data: input, place: () => `the ${kind}` };
  const file = findFile(kind, input);
  return CODE_FILE.test(file) ? readCodeFile(file) : readDataFile(file);
}

let tableaux: TableauLibrary | undefined;

export function tableauLibrary(): TableauLibrary {
  tableaux ??= new Map(
    [...catalogue("tableau")].map(([name, file]) => [name, tableauSchema.parse(readDataFile(file).data)]),
  );
  return tableaux;
}

function catalogueScheme(name: string): unknown {
  const file = catalogue("scheme").get(name);
  if (file) return readDataFile(file).data;
  throw new InputError(`the catalogue has no scheme "${name}".`, suggest(name, [...catalogue("scheme").keys()]));
}

export const library = (): Library => ({ tableaux: tableauLibrary(), scheme: catalogueScheme });

export type Listing = Record<"schemes" | "problems" | "tableaux", { name: string; description: string }[]>;

/** The names and descriptions of all that the catalogue holds. */
export function list(): Listing {
  const entries = (kind: Kind) =>
    [...catalogue(kind)].map(([name, file]) => ({
      name,
      description: (readDataFile(file).data as { description?: string }).description ?? "",
    }));
  return { schemes: entries("scheme"), problems: entries("problem"), tableaux: entries("tableau") };
}
