/** A step of several formulas: the levels that they find on the way, and which formula finds which. */

import { readJetName } from "../../../model/jets.ts";
import type { FormulaDeclaration } from "../../../model/scheme/schema.ts";
import { type Scheme, schemeScope } from "../../../model/scheme/scheme.ts";
import { asList, checkedName } from "../../../model/validate.ts";
import { InputError, within } from "../../../numerics/errors.ts";
import { entryOf } from "../../../symbolic/cache.ts";
import { add, type Expr, isInteger, sub, sym } from "../../../symbolic/expr.ts";
import { parse, splitEquation } from "../../../symbolic/parse.ts";
import { print } from "../../../symbolic/print.ts";
import { plainText } from "../../../symbolic/spelling.ts";
import { contains } from "../../../symbolic/traverse.ts";
import { type Level, NEW } from "../plan.ts";

export const N = sym("n", "index");

/** The levels inside a step, by the index that names each. */
export type InnerLevels = ReadonlyMap<Expr, Level>;

/** The chemical potential of a gradient flow, which may have formulas without being carried. */
export const POTENTIAL = "mu";

/** A formula, with the quantity and the level that it is solved for. `path` is its place in the declaration. */
export interface Line {
  text: string;
  quantity: string;
  level: Level;
  path: (string | number)[];
}

/** The names that formulas know, and those of the levels that the generator brings in. */
const RESERVED = /^(n\d*|[jklxyztE]|h[yz]?|dt|u|data|given|P\d+)$/;

/** The levels that the declaration names, each with its time. */
function namedLevels(scheme: Scheme, { levels = {} }: FormulaDeclaration): [Expr, Level][] {
  const scope = schemeScope(scheme, { n: N });
  return Object.entries(levels).map(([key, text]) =>
    within(["levels", key], () => {
      const name = checkedName(key);
      if (RESERVED.test(name) || scope.lookup(name))
        throw new InputError(`the name "${name}" is taken.`, "Choose another.");
      const time = sub(parse(text, scope), N);
      if (contains(time, N)) throw new InputError("this is no level.", "Give its time as in n + 1 or n + 1/2.");
      return [sym(name, N.scope), { name, time }];
    }),
  );
}

/** The levels on the left side of a formula that are not whole: the named ones, and those such as n + 1/2. */
function innerLevelsOf(text: string, named: InnerLevels): [Expr, Level][] {
  const indices = [...plainText(splitEquation(text)[0]).matchAll(/\[([^\]]*)\]/g)].flatMap(([, all]) => all.split(","));
  return indices.flatMap((written): [Expr, Level][] => {
    const index = parse(written, { names: [], lookup: (name) => sym(name, N.scope) });
    const [level, time] = [named.get(index), sub(index, N)];
    if (level) return [[index, level]];
    const isInside = time.kind === "num" && !isInteger(time) && time.value.s > 0n;
    return isInside ? [[add(N, time), { name: `n+${print(time)}`, time }]] : [];
  });
}

/** The first of u and some other names to stand on the left side of a formula. */
export function quantityOf(text: string, names: readonly string[]): string {
  const words =
    plainText(text)
      .split("=")[0]
      .replace(/\[[^\]]*\]/g, "")
      .match(/\w+/g) ?? [];
  return words.map((word) => readJetName(word, 3).field).find((word) => word === "u" || names.includes(word)) ?? "u";
}

/** The last formula for u, or for one of the `carried` names, finds level n+1. Any other finds the one new level on its left side. */
export function readLines(
  scheme: Scheme,
  declared: FormulaDeclaration,
  carried?: readonly string[],
): { lines: Line[]; levels: InnerLevels } {
  const texts = asList(declared.formula);
  const quantities = texts.map((text) => (carried ? quantityOf(text, [...carried, POTENTIAL]) : "u"));
  const named = new Map(namedLevels(scheme, declared));
  const levels = new Map<Expr, Level>();
  const lines: Line[] = [];
  for (const [k, text] of texts.entries()) {
    const path = Array.isArray(declared.formula) ? ["formula", k] : ["formula"];
    const quantity = quantities[k];
    const isFound = (level?: Level) => lines.some((line) => line.quantity === quantity && line.level === level);
    const isLast = quantities.lastIndexOf(quantity) === k;
    const inside = !isLast || (quantity === POTENTIAL && !carried?.includes(quantity));
    const fresh = new Map(
      inside ? within(path, () => innerLevelsOf(text, named)).filter(([index]) => !isFound(levels.get(index))) : [],
    );
    if (fresh.size > 1 || (fresh.size === 0 && !isLast))
      throw new InputError(
        `the left side has ${fresh.size ? "several new levels" : "no new level inside the step"}.`,
        `Write each formula for ${quantity} but the last for one level, such as ${quantity}[n+1/2], or ${quantity}[star] with \`levels: {star: n+1}\`.`,
        path,
      );
    const [level = NEW] = [...fresh].map(([index, inner]) => entryOf(levels, index, () => inner));
    lines.push({ text, quantity, level, path });
  }
  const unused = [...named].find(([index]) => !levels.has(index))?.[1].name;
  if (unused)
    throw new InputError("no formula finds this level.", `Put u[${unused}] on the left side of one.`, [
      "levels",
      unused,
    ]);
  return { lines, levels };
}
