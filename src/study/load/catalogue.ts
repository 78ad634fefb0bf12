/** Reads declarations, from the catalogue and from files. */

import type { Library, TableauLibrary } from "../../model/scheme/scheme.ts";
import { tableauSchema } from "../../model/scheme/tableau-schema.ts";
import { numericalFluxSchema, reconstructionSchema } from "../../model/scheme/volumes-schema.ts";
import { InputError } from "../../numerics/errors.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { host, isCodeFile, type Kind } from "../host.ts";
import { type Document, readCodeFile, readDataFile } from "./document.ts";

/** The data that files of code have given, so that errors in them still name their file. */
const evaluated = new WeakMap<object, Document>();

export async function load(kind: Kind, input: string | object): Promise<Document> {
  if (typeof input !== "string") return evaluated.get(input) ?? { data: input, place: () => `the ${kind}` };
  const file = host.find(kind, input);
  if (!isCodeFile(file)) return readDataFile(file);
  const document = await readCodeFile(file);
  if (typeof document.data === "object" && document.data !== null) evaluated.set(document.data, document);
  return document;
}

/** The data of several declarations, each with its declared name, which is numbered where two have the same. */
export async function loadLabelled(kind: Kind, inputs: readonly (string | object)[]) {
  const declarations = await Promise.all(inputs.map(async (input) => (await load(kind, input)).data));
  const names = declarations.map((data) => String((data as { name?: unknown } | undefined)?.name));
  return { declarations, labels: names.map((name, k) => (names.indexOf(name) < k ? `${name} (${k + 1})` : name)) };
}

/** The catalogue's entries of one kind, which are read when they are first asked for. */
function shelf<Entry>(kind: Kind, schema: { parse(data: unknown): Entry }): () => ReadonlyMap<string, Entry> {
  let entries: ReadonlyMap<string, Entry> | undefined;
  return () => {
    entries ??= new Map([...host.catalogue(kind)].map(([name, file]) => [name, schema.parse(readDataFile(file).data)]));
    return entries;
  };
}

export const tableauLibrary: () => TableauLibrary = shelf("tableau", tableauSchema);
const reconstructions = shelf("reconstruction", reconstructionSchema);
const fluxes = shelf("flux", numericalFluxSchema);

function catalogueScheme(name: string): unknown {
  const file = host.catalogue("scheme").get(name);
  if (file) return readDataFile(file).data;
  throw new InputError(
    `the catalogue has no scheme "${name}".`,
    suggest(name, [...host.catalogue("scheme").keys()]),
  ).with({
    code: "not-found",
  });
}

export const library = (): Library => ({
  tableaux: tableauLibrary(),
  reconstructions,
  fluxes,
  scheme: catalogueScheme,
});

export type Listing = Record<
  "schemes" | "problems" | "tableaux" | "reconstructions" | "fluxes",
  { name: string; description: string }[]
>;

/** The names and descriptions of all that the catalogue holds. */
export function list(): Listing {
  const entries = (kind: Kind) =>
    [...host.catalogue(kind)].map(([name, file]) => ({
      name,
      description: (readDataFile(file).data as { description?: string }).description ?? "",
    }));
  return {
    schemes: entries("scheme"),
    problems: entries("problem"),
    tableaux: entries("tableau"),
    reconstructions: entries("reconstruction"),
    fluxes: entries("flux"),
  };
}
