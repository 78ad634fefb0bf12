/** A step of several formulas: the levels that they find on the way, and which formula finds which. */

import type { FormulaDeclaration } from "../../model/scheme/schema.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { asList, checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { add, type Expr, isInteger, sub, sym } from "../../symbolic/expr.ts";
import { parse, splitEquation } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { plainText } from "../../symbolic/spelling.ts";
import { contains } from "../../symbolic/traverse.ts";
import { type Level, NEW } from "./plan.ts";

export const N = sym("n", "index");

/** The levels inside a step, by the index that names each. */
export type InnerLevels = ReadonlyMap<Expr, Level>;

/** A formula, with the level that it is solved for. `path` is its place in the declaration. */
export interface Line {
  text: string;
  level: Level;
  path: (string | number)[];
}

/** The levels that the declaration names, each with its time. */
function namedLevels(scheme: Scheme, { levels = {} }: FormulaDeclaration): [Expr, Level][] {
  const scope = schemeScope(scheme, { n: N });
  return Object.entries(levels).map(([key, text]) =>
    within(["levels", key], () => {
      const name = checkedName(key);
      if (/^(n\d*|[jklxyztE]|h[yz]?|dt|u|data|given|P\d+)$/.test(name) || scope.lookup(name))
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
    const [own, time] = [named.get(index), sub(index, N)];
    if (own) return [[index, own]];
    const isInside = time.kind === "num" && !isInteger(time) && time.value.s > 0n;
    return isInside ? [[add(N, time), { name: `n+${print(time)}`, time }]] : [];
  });
}

/** Each formula of a list but the last finds the one new level on its left side. */
export function readLines(scheme: Scheme, declared: FormulaDeclaration): { lines: Line[]; levels: InnerLevels } {
  const texts = asList(declared.formula);
  const named = new Map(namedLevels(scheme, declared));
  const levels = new Map<Expr, Level>();
  const lines = texts.map((text, k): Line => {
    const path = Array.isArray(declared.formula) ? ["formula", k] : ["formula"];
    if (k === texts.length - 1) return { text, level: NEW, path };
    const fresh = new Map(within(path, () => innerLevelsOf(text, named)).filter(([index]) => !levels.has(index)));
    if (fresh.size !== 1)
      throw new InputError(
        `the left side has ${fresh.size ? "several new levels" : "no new level inside the step"}.`,
        "Write each formula but the last for one level, such as u[n+1/2], or u[star] with `levels: {star: n+1}`.",
        path,
      );
    const [[index, level]] = fresh;
    levels.set(index, level);
    return { text, level, path };
  });
  const unused = [...named].find(([index]) => !levels.has(index))?.[1].name;
  if (unused)
    throw new InputError("no formula finds this level.", `Put u[${unused}] on the left side of one.`, [
      "levels",
      unused,
    ]);
  return { lines, levels };
}
