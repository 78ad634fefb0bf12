/** A scheme: a checked declaration, with its choices made and its parameters read. */

import { InputError, within } from "../../numerics/errors.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { type Scope, scopeOf } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { plainName, suggest } from "../../symbolic/spelling.ts";
import { contains } from "../../symbolic/traverse.ts";
import { SPACINGS } from "../jets.ts";
import type { Parameter } from "../parameters.ts";
import { validate } from "../validate.ts";
import { readCounts } from "./counts.ts";
import { allowed, type Freedom, readSchemeParameters } from "./dependent.ts";
import { type ResolvedScheme, schemeSchema } from "./schema.ts";
import type { TableauDeclaration } from "./tableau-schema.ts";
import type { NumericalFluxDeclaration, ReconstructionDeclaration } from "./volumes-schema.ts";

export type TableauLibrary = ReadonlyMap<string, TableauDeclaration>;

/** What a declaration may draw on. */
export interface Library {
  tableaux: TableauLibrary;
  reconstructions(): ReadonlyMap<string, ReconstructionDeclaration>;
  fluxes(): ReadonlyMap<string, NumericalFluxDeclaration>;
  /** The data of a catalogue scheme. */
  scheme(name: string): unknown;
  /** A proposal for an antiderivative, to be checked. */
  antiderivative?(e: Expr, variable: Sym): Expr | undefined;
}

export interface Scheme extends Omit<ResolvedScheme, "parameters"> {
  parameters: readonly Parameter[];
  /** The parameters whose values hold h, dt or the problem's parameters. They are not among `parameters`. */
  dependent?: readonly Parameter[];
  /** The parameters that count the rounds of a loop which is written out. They are not among `parameters` either. */
  counts?: ReadonlyMap<string, Expr>;
  /** Those, and the parameters whose value is a word. They shape the derivation, so a generated solver has them fixed. */
  choices: ReadonlyMap<string, string>;
  /** For each parameter whose value is a word, the words that it may be. */
  cases?: ReadonlyMap<string, readonly string[]>;
  library: Library;
  /** Set while the program that runs is derived, where that is not the one analyzed, as on an uneven mesh. */
  running?: boolean;
  /** Its step is to be read as the semi-discrete system. */
  timeless?: boolean;
}

const MAX_NESTING = 12;
const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A declaration with what it `extends` filled in. Its entries replace the parent's, key by key within each section. */
export function inherit(data: unknown, library: Pick<Library, "scheme">): unknown {
  if (!isMapping(data) || typeof data.extends !== "string") return data;
  const { extends: name, ...own } = data;
  const parent = inherit(
    within(["extends"], () => library.scheme(name)),
    library,
  ) as Record<string, unknown>;
  const merged = Object.entries(own).map(([key, value]) => [
    key,
    isMapping(value) && isMapping(parent[key]) && !value.choose ? { ...parent[key], ...value } : value,
  ]);
  return { ...parent, ...Object.fromEntries(merged) };
}

/** Replaces each `{choose, cases}` by the case that its parameter names. */
function makeChoices(data: unknown, given: Readonly<Record<string, unknown>>) {
  const defaults = isMapping(data) && isMapping(data.parameters) ? data.parameters : {};
  const choices = new Map<string, string>();
  const words = new Map<string, string[]>();
  const resolve = (value: unknown, path: string[]): unknown => {
    if (!isMapping(value) || path.length > MAX_NESTING) return value;
    const { choose: name, cases } = value;
    if (typeof name !== "string" || !isMapping(cases)) {
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve(item, [...path, key])]));
    }
    if (!Object.hasOwn(defaults, name)) {
      throw new InputError(`"${name}" is not a parameter.`, "Give its default under `parameters`.", [
        ...path,
        "choose",
      ]);
    }
    const word = String(Object.hasOwn(given, plainName(name)) ? given[plainName(name)] : defaults[name]);
    if (!Object.hasOwn(cases, word)) {
      throw new InputError(`there is no case "${word}".`, suggest(word, Object.keys(cases)), ["parameters", name]);
    }
    choices.set(name, word);
    // A parameter may choose in several places, and a word must serve in all of them.
    words.set(
      name,
      (words.get(name) ?? Object.keys(cases)).filter((each) => Object.hasOwn(cases, each)),
    );
    return resolve(cases[word], [...path, "cases", word]);
  };
  return { resolved: resolve(data, []), choices, cases: words };
}

/** These variants of differences act on the values at the knots. Another kind of space, or another variant, would leave them unused. */
function checkVariants({ space, rewrite }: ResolvedScheme): void {
  const { differences = {}, collocate, mesh: _, ...others } = space;
  const { order: _order, compact: _compact, conservative: _conservative, ...kinds } = differences;
  const given = Object.entries({ ...others, ...kinds, rewrite, collocate: collocate !== "knots" && collocate });
  const keys = given.flatMap(([key, value]) => (value ? key : []));
  const variant = keys.find((key) => ["stencils", "staggered", "summationByParts"].includes(key));
  const other = keys.find((key) => key !== variant);
  if (variant && other)
    throw new InputError(
      `${variant === "stencils" ? variant : "these differences"} act on the values at the knots, and do not go with \`${other}\`.`,
      "Keep only plain `differences` and a `mesh` beside them.",
      ["space", ...(variant in differences ? ["differences"] : []), variant],
    );
}

export function readScheme(
  data: unknown,
  library: Library,
  given: Readonly<Record<string, unknown>> = {},
  ofProblem?: readonly Sym[],
): Scheme {
  const { resolved, choices, cases } = makeChoices(inherit(data, library), given);
  const declaration = validate(schemeSchema, resolved);
  checkVariants(declaration);
  const numeric = Object.entries(declaration.parameters ?? {}).filter(([name]) => !choices.has(name));
  if (numeric.some(([name]) => name === "knots")) {
    throw new InputError("`knots` is the list of knots.", "Rename this parameter.", ["parameters", "knots"]);
  }
  const counts = readCounts(declaration, Object.fromEntries(numeric), given);
  for (const [name, value] of counts) choices.set(name, print(value));
  const others = Object.fromEntries(numeric.filter(([name]) => !counts.has(plainName(name))));
  const { parameters, dependent } = readSchemeParameters(others, given, counts, ofProblem);
  const onWidth = dependent.find(({ value }) => SPACINGS.some((spacing) => contains(value, spacing)));
  if (onWidth && (declaration.space.mesh || "knots" in given || isSpectral(declaration)))
    throw new InputError(
      "this needs the width of a cell, which only stencils on an even mesh have.",
      "Give it without h.",
      ["parameters", onWidth.symbol.name],
    );
  return { ...declaration, parameters, dependent, counts, choices, cases, library };
}

/** A scheme's parameters, and the built-in names that one of its entries may use. */
export function schemeScope(
  { parameters, dependent = [], counts }: Pick<Scheme, "parameters" | "dependent" | "counts">,
  builtIn: Record<string, Expr> = {},
  freedom: Freedom = "none",
): Scope {
  const symbols = [...parameters, ...dependent].map(({ symbol }) => [symbol.name, symbol] as const);
  const { names, lookup } = scopeOf([...Object.entries(builtIn), ...symbols, ...(counts ?? [])]);
  const written = (name: string) =>
    dependent.flatMap((each) => (each.symbol.name === name ? allowed(each, freedom) : []));
  return { names, lookup: (name) => written(name)[0] ?? lookup(name) };
}

/** A declaration that may be given by its name in the catalogue. */
export function named<T extends object>(
  declared: string | T,
  entries: ReadonlyMap<string, string | T>,
  kind: string,
): T {
  if (typeof declared !== "string") return declared;
  const found = entries.get(declared);
  if (found) return named(found, entries, kind);
  const remedy = suggest(declared, [...entries.keys()]);
  throw new InputError(`there is no ${kind} "${declared}".`, remedy).with({ code: "not-found" });
}

/** The one key of `keys` that an entry has. */
export function oneOf<T extends object, K extends keyof T & string>(entry: T, keys: readonly K[]): K {
  const present = keys.filter((key) => entry[key] !== undefined);
  if (present.length === 1) return present[0];
  const reason = present.length ? `${present.join(" and ")} exclude each other.` : "this is incomplete.";
  throw new InputError(reason, `Give one of: ${keys.join(", ")}.`);
}

/** Whether it works on whole fields: with a global basis, or with cell-centred differences, which share their solver. */
export const isSpectral = ({ space }: Pick<Scheme, "space">): boolean =>
  Boolean(space.fourier || space.chebyshev || (space.differences && space.collocate === "midpoints"));
