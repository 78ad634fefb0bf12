/** A solution as the values that a report gives, and as a declaration that runs. */

import { concise } from "../../analyze/algebra/concise.ts";
import { designSymbol, inSymbols, isDesigned, numbersOf } from "../../analyze/design/family.ts";
import type { Solution } from "../../analyze/design/members.ts";
import { atSolution } from "../../analyze/design/order.ts";
import { ratioOf } from "../../analyze/design/tie.ts";
import { show } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import { InputError } from "../../numerics/errors.ts";
import type { DesignSolution } from "../../report/data/results/design.ts";
import { evaluate, toDouble } from "../../symbolic/evaluate.ts";
import { decimal, type Expr, type Sym } from "../../symbolic/expr.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { dependsOn, isConstant, symbolsOf } from "../../symbolic/traverse.ts";
import { type Bench, programOf } from "./bench.ts";

/** A number with many digits is written as a decimal, and a formula is factored where that shortens it. */
export function written(e: Expr): string {
  if (e.kind === "num" && e.value.d > 1000n && decimal(toDouble(e.value)) === e) return String(toDouble(e.value));
  const [plain, factored] = [show(e), isConstant(e) ? undefined : concise(e)];
  return factored && factored.length < 0.9 * plain.length ? factored : plain;
}

function byName<Value = string>(
  entries: Iterable<readonly [Sym, Expr]>,
  order: readonly Sym[],
  as = written as (e: Expr) => Value,
) {
  const sorted = [...entries].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  return Object.fromEntries(sorted.map(([{ name }, e]) => [name, as(e)]));
}

const rounded = (value: number, digits: number) => decimal(Number(value.toPrecision(digits)));

/** The keys that say what a solution is. `tuned` are those of its free parameters that a minimization has fixed. */
export function describeValues(bench: Bench, solution: Solution, tuned: readonly Sym[] = []) {
  const { family, declaration, replaced = [], sums } = bench;
  const { free, at } = solution;
  // A polynomial in other roots says nothing to a reader.
  const isPlain = ([root, e]: [Sym, Expr]) => !dependsOn(e, (symbol) => symbol !== root && solution.roots.has(symbol));
  const roots = new Map([...solution.roots].filter(isPlain));
  const { parameters } = inSymbols(family.program, family.unknowns).scheme;
  const following = parameters.filter(({ symbol }) => replaced.includes(symbol.name));
  const numerical = [...solution.roots.keys(), ...tuned];
  const all = [
    ...numerical.map((symbol) => [symbol, symbol] as const),
    ...solution.values,
    ...following.map(
      ({ symbol }) => [designSymbol(symbol.name), atSolution(atValues(symbol, parameters), solution)] as const,
    ),
  ].filter(([symbol]) => !sums?.has(symbol.name) || roots.has(symbol));
  const constants = all.filter(([, e]) => !dependsOn(e, (symbol) => isDesigned(symbol) && !numerical.includes(symbol)));
  const inDigits = constants
    .filter(([, e]) => dependsOn(e, isDesigned))
    .map(([symbol, e]) => [symbol, rounded(evaluate(e, at), tuned.length ? 12 : 15)] as const);
  const names = [...Object.keys(declaration.parameters ?? {}).map(designSymbol), ...family.declared.keys()];
  return {
    values: byName(new Map([...all, ...inDigits]), names),
    numbers: byName(constants, names, (e) => evaluate(e, at)),
    ...(roots.size > 0 && { roots: byName(roots, names, (e) => `${show(e)} = 0`) }),
    free: byName(
      [...free].filter(([symbol]) => !tuned.includes(symbol)),
      names,
    ),
  } satisfies Partial<DesignSolution>;
}

/** The values as parameters. A name in the tie that is left open is what the grid makes it, unless they are `frozen`. */
function parametersOf({ declaration, family }: Bench, solution: Solution, frozen: boolean) {
  const { step, declared, program } = family;
  const { free, roots, values, at } = solution;
  const fixed = new Map([...[...roots.keys()].map((symbol) => [symbol, rounded(at(symbol), 15)] as const), ...values]);
  const used = symbolsOf(...values.values()).filter(isDesigned);
  const needed = [...new Set([...free.keys(), ...fixed.keys(), ...used])].filter(
    (symbol) => used.includes(symbol) || Object.hasOwn(declaration.parameters ?? {}, symbol.name),
  );
  const entries = needed.map((symbol) => {
    const ratio = step && !frozen ? ratioOf(symbol, step) : undefined;
    const value = fixed.get(symbol) ?? ratio ?? free.get(symbol) ?? declared.get(symbol) ?? symbol;
    return [symbol, frozen ? simplify(atValues(value, program.problem.parameters)) : value] as const;
  });
  return byName(entries, [...declared.keys()]);
}

/**
 * The scheme with the values of a solution, and its program. Some entries cannot follow dt or the problem's parameters.
 * Those are then given as numbers, and `frozen` says why.
 */
export async function declarationOf(bench: Bench, solution: Solution) {
  const made = async (frozen?: string) => {
    const parameters = { ...bench.declaration.parameters, ...parametersOf(bench, solution, Boolean(frozen)) };
    const declaration: ResolvedScheme = { ...bench.declaration, parameters };
    return { declaration, frozen, program: await programOf(bench, declaration, bench.problem, bench.set.problem) };
  };
  return made().catch((error) => (error instanceof InputError ? made(error.reason) : Promise.reject(error)));
}

/** The member that the scheme declares. The names that a tie has added stay open. */
export function asDeclared({ family, declaration }: Bench): Solution {
  const parameters = [...family.declared].filter(([{ name }]) => Object.hasOwn(declaration.parameters ?? {}, name));
  const values = new Map(parameters.filter(([symbol]) => family.unknowns.includes(symbol)));
  return { values, roots: new Map(), free: new Map(), at: numbersOf(family) };
}
