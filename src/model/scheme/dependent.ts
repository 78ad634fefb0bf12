/**
 * Parameters of a scheme whose values depend on h, dt or the problem's parameters. Each is written out wherever it is used,
 * so the derivation, the analysis and the solver all see how it varies.
 */
import { InputError } from "../../numerics/errors.ts";
import { type Expr, type Sym, sym } from "../../symbolic/expr.ts";
import { scopeOf } from "../../symbolic/parse.ts";
import { plainName, plainText } from "../../symbolic/spelling.ts";
import { contains, dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { DT, SPACINGS } from "../jets.ts";
import { atValues, type Parameter, readParameters } from "../parameters.ts";

/** What an entry of a scheme may depend on: nothing, what is known once the grid is, or the step as well. */
export type Freedom = "none" | "grid" | "step";

const GRID = [...SPACINGS, DT];
/** The names in a formula, other than those of constants and functions. */
export const namesIn = (text: unknown): string[] =>
  plainText(String(text)).match(/(?<![\w.])(?!(?:pi|PI|tau|e|E)\b)[A-Za-z]\w*\b(?!\s*\()/g) ?? [];

/** Whether an expression holds the grid or the problem's parameters. */
export const isDependent = (e: Expr): boolean => dependsOn(e, ({ scope }) => scope === "grid" || scope === "problem");

/** `given` has the settings. Without the problem's parameters, any unknown name beside h or dt is taken for one. */
export function readSchemeParameters(
  declared: Record<string, string | number>,
  given: Readonly<Record<string, unknown>>,
  counts: ReadonlyMap<string, Expr>,
  ofProblem?: readonly Sym[],
): { parameters: Parameter[]; dependent: Parameter[] } {
  const names = Object.keys(declared).map(plainName);
  const foreign = (text: unknown) => namesIn(text).filter((name) => !names.includes(name) && !counts.has(name));
  const used = [...Object.values(declared), ...names.map((name) => given[name] ?? 0)].flatMap(foreign);
  const guessed = GRID.some(({ name }) => used.includes(name)) ? used.map((name) => sym(name, "problem")) : [];
  const outer = scopeOf([
    ...[...(ofProblem ?? guessed), ...GRID].map((symbol) => [symbol.name, symbol] as const),
    ...counts,
  ]);
  const read = (entries: typeof declared) => {
    const all = readParameters(entries, "scheme", outer);
    // A dependence counts even if it cancels at the defaults, since those can be changed.
    const dependent: Parameter[] = [];
    for (const each of all) if (isDependent(atValues(each.value, dependent))) dependent.push(each);
    return {
      parameters: all.filter((each) => !dependent.includes(each)),
      dependent: dependent.map(({ symbol }) => ({ symbol, value: atValues(symbol, dependent) })),
    };
  };
  // Any other setting reaches a solver that has been derived already.
  const defaults = read(declared);
  const shaping = Object.keys(declared).flatMap((key) => {
    const value = given[plainName(key)] ?? [];
    const was = defaults.dependent.some(({ symbol }) => symbol.name === plainName(key));
    return typeof value !== "object" && (was || foreign(value).some(outer.lookup)) ? [[key, String(value)]] : [];
  });
  return shaping.length ? read({ ...declared, ...Object.fromEntries(shaping) }) : defaults;
}

/** The value of a dependent parameter, for an entry that may have it. */
export function allowed({ symbol, value }: Parameter, freedom: Freedom): Expr {
  if (freedom === "step" || (freedom === "grid" && !contains(value, DT))) return value;
  const names = freedom === "grid" ? [DT] : symbolsOf(value).filter(isDependent);
  throw new InputError(
    `${symbol.name} depends on ${names.map(({ name }) => name).join(", ")}, which this entry must not.`,
    "Give it a number. A tableau, a formula and the `weights` of a stencil may depend on h, dt and the problem.",
  );
}
