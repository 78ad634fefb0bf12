/** Finds a paper's cases: in the catalogue by its name, or in a file of the same form. */

import { type Case, costOf, type Paper, readPaper, referenceOf, runOf } from "../../model/published.ts";
import { InputError } from "../../numerics/errors.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { attempt } from "../attempt.ts";
import { host, isCodeFile } from "../host.ts";
import { placed, readDataFile } from "../load/document.ts";

export const paperNames = (): string[] => [...host.catalogue("paper").keys()];

/** A user's own file names its schemes and problems from where it stands. */
function readOwnPaper(file: string): Paper {
  const document = readDataFile(file);
  const locate = (kind: "scheme" | "problem", name: string, path: (string | number)[]) => {
    if (isCodeFile(name))
      throw new InputError(
        "this is code, which a data file may not run.",
        "Save the declaration as YAML or JSON.",
        path,
      );
    return host.catalogue(kind).has(name) ? name : (attempt(() => host.find(kind, name, file)) ?? name);
  };
  return placed(document, () => readPaper(document.data, locate));
}

/** The start of a name is enough where only one paper has it. */
export function findPaper(given: string): Paper & { name: string } {
  const names = paperNames();
  const matches = names.includes(given) ? [given] : names.filter((name) => name.startsWith(given.toLowerCase()));
  if (matches.length === 1) {
    const [name] = matches;
    return { ...readPaper(JSON.parse(host.read(host.find("paper", name)))), name };
  }
  if (/[./\\]/.test(given))
    return { ...readOwnPaper(given), name: given.replace(/^.*[/\\]|(?<=[^/\\])\.[^./\\]*$/g, "") };
  const remedy = matches.length ? `Choose from: ${matches.join(", ")}.` : suggest(given, names);
  throw new InputError(`there is no paper "${given}".`, remedy).with({ code: "not-found" });
}

/** "3" stands for "Table 3", and a remark in brackets may be left out. */
export function findTable({ cases }: Paper, given: string): string {
  const tables = [...new Set(cases.map(({ table }) => table))];
  const plain = (name: string) => name.replace(/\(.*/, "").replace(/\s+/g, " ").trim().toLowerCase();
  const found = [given, `table ${given}`, `figure ${given}`]
    .map((name) => tables.find((table) => plain(table) === plain(name)))
    .find(Boolean);
  if (found) return found;
  throw new InputError(`there is no table "${given}".`, `Choose from: ${tables.join(", ")}.`, ["table"]);
}

/** In nodes times steps. */
export interface Budget {
  /** Every row under this size is run. */
  small: number;
  /** No row over this size is. */
  long: number;
  /** Also runs the rows that are measured against the same finer run as a chosen one, which is most of their cost. */
  alike?: boolean;
}

function referenceKey(c: Case): string | undefined {
  const reference = referenceOf(c);
  return reference && runOf(reference);
}

/** The cheapest row of each column of each table, every small row, and the rows that those runs pass on their way. */
export function sample<T extends Case>(cases: readonly T[], { small, long, alike }: Budget): T[] {
  const cheapest = new Map<string, T>();
  for (const c of cases.toSorted((a, b) => costOf(b) - costOf(a)))
    cheapest.set(JSON.stringify([c.table, c.scheme, c.problem, c.published !== undefined && c.quantity]), c);
  const chosen = [...[...cheapest.values()].filter((c) => costOf(c) < long), ...cases.filter((c) => costOf(c) < small)];
  const passed = (c: T) => chosen.some((other) => costOf(c) <= costOf(other) && runOf(c) === runOf(other));
  const paidFor = new Set(alike ? chosen.map(referenceKey) : []);
  return cases.filter((c) => passed(c) || (referenceKey(c) && paidFor.has(referenceKey(c))));
}
