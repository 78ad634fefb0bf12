/**
 * The branches of a row that a uniform state leaves undecided, as a limiter's are: there every difference of nodes is
 * zero. Nothing is ever concluded at such a tie. Each analysis decides the branches on data that have a shape.
 */

import { onElements } from "../../derive/elements/space.ts";
import type { Program } from "../../derive/program/program.ts";
import { readVolumes } from "../../derive/volumes/volumes.ts";
import { DT, jetOf, jetSymbol, jetsIn, shiftOf } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { cached } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluator, toDouble, type Values } from "../../symbolic/evaluate.ts";
import {
  call,
  childrenOf,
  type Expr,
  looksNegative,
  mul,
  num,
  type Sym,
  sub,
  sum,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { grossSizes } from "../problem/state.ts";
import { interiorRows } from "../step/equations.ts";
import { arbitrary } from "./samples.ts";

/** A number this small, beside a difference of nodes, only guards against a division by zero. */
const GUARD = 1e-5;
/** A guard that is kept must be this large, or the round-off of a uniform state would outweigh it. */
const LEAST_GUARD = num(1n, 10n ** 12n);

export const readsNodes = (e: Expr): boolean => dependsOn(e, (symbol) => Boolean(jetOf(symbol)?.shift));

export const isComparison = (e: Expr): e is Expr & { kind: "call" } =>
  e.kind === "call" && TESTS.has(e.name) && !["&&", "||"].includes(e.name);

/** A test between levels asks whether they are far apart, which they never are in the limit. */
export const betweenLevels = (e: Expr): boolean =>
  e.kind === "call" && e.name === "if" && new Set(jetsIn(e.args[0]).map(({ level }) => level)).size > 1;

const uniform: Values = (symbol) => {
  const jet = jetOf(symbol);
  // A Courant number near 1 would hide the higher-order part of many schemes.
  if (symbol === DT) return 0.037;
  return arbitrary((jet ? jetSymbol({ ...jet, shift: undefined, plain: undefined }) : symbol).name);
};
const [onUniform, sizeOf] = [evaluator(uniform), grossSizes(uniform)];

/** Whether an expression in several nodes is zero on every uniform state. */
export const isTie = (e: Expr): boolean =>
  readsNodes(e) && !termsOf(e).some(isGuard) && Math.abs(onUniform(e)) <= 1e-14 * sizeOf(e);

const isGuard = (e: Expr) => e.kind === "num" && Math.abs(toDouble(e.value)) <= GUARD;

const mapGuards = (map: (guard: Expr) => Expr) =>
  memoized<Expr>((given, recurse) => {
    if (!readsNodes(given) || betweenLevels(given)) return given;
    const e = mapChildren(given, recurse);
    const parts = childrenOf(e);
    const guarded = (e.kind === "sum" || isComparison(e)) && parts.some(isGuard);
    return guarded && isTie(sum(parts.filter((part) => !isGuard(part))))
      ? mapChildren(e, (part) => (isGuard(part) ? map(part) : part))
      : e;
  });

const withoutGuards = mapGuards(() => ZERO);
const withPlainGuards = mapGuards((guard) =>
  guard !== ZERO && Math.abs(onUniform(guard)) < onUniform(LEAST_GUARD) ? LEAST_GUARD : guard,
);

/** How far a node lies above the row's own, on a surface of unit slope that bends at this rate along each axis. */
export const heightAt = (symbol: Sym, rates: readonly number[] = []): number =>
  shiftOf(jetOf(symbol) ?? {}).reduce(
    (total, by, axis) => total + (1 + axis / 3) * (rates[axis] ? Math.expm1(rates[axis] * by) / rates[axis] : by),
    0,
  );

/**
 * As h vanishes, a guard in the end outweighs every difference, but on no grid that anyone runs. So a row is analyzed
 * without its guards, unless they leave its weights on a slope as they are, as they do where they only blend stencils.
 */
export const unguarded = memoized<Expr>((row) => {
  const [bare, kept] = [withoutGuards(row), withPlainGuards(row)];
  if (bare === row) return row;
  // A straight line would be a tie again, between the differences on its two sides.
  const onSlope = evaluator((symbol) => uniform(symbol) + 1e-5 * heightAt(symbol, [1e-4, 1e-4, 1e-4]));
  const weights = symbolsOf(row)
    .filter(readsNodes)
    .map((jet) => [onUniform(differentiate(kept, jet)), onSlope(differentiate(bare, jet))]);
  const scale = Math.max(...weights.map(([weight]) => Math.abs(weight)));
  return weights.every(([a, b]) => Math.abs(a - b) < 1e-3 * scale) ? kept : bare;
});

/** The expression whose sign or whose zero a node turns on. */
function pivotOf(e: Expr): Expr | undefined {
  if (isComparison(e)) return sub(e.args[0], e.args[1]);
  if (e.kind === "call") return ["abs", "sign"].includes(e.name) ? e.args[0] : undefined;
  return e.kind === "power" && looksNegative(e.exponent) ? e.base : undefined;
}

const holdsTie = memoized<boolean>(
  (e, recurse) => readsNodes(e) && !betweenLevels(e) && (isTie(pivotOf(e) ?? ZERO) || childrenOf(e).some(recurse)),
);

/** A guard may be a parameter, so a row that reads other nodes takes the values of those first. */
export const asAnalyzed = (row: Expr, scheme: Program["scheme"]): Expr =>
  readsNodes(row) && !onElements(scheme) ? unguarded(atValues(row, scheme.parameters)) : row;

const branchingRows = (program: Program) =>
  interiorRows(program)
    .filter(readsNodes)
    .map((row) => asAnalyzed(row, program.scheme));

/** The rows of finite volumes are those for smooth data, which hide the branches of a limiter and the guards of WENO. */
const reconstructionOf = cached(({ scheme }: Program) => {
  const reconstruction = scheme.space.volumes && readVolumes(scheme).reconstruction;
  return reconstruction?.reach ? reconstruction : undefined;
});

export const rowsHaveTies = cached(
  (program: Program) => !onElements(program.scheme) && branchingRows(program).some(holdsTie),
);

export const hasTies = (program: Program): boolean =>
  Boolean(reconstructionOf(program)?.limiter) || rowsHaveTies(program);

export const keepsGuards = (program: Program): boolean =>
  Boolean(reconstructionOf(program)?.weight) || branchingRows(program).some((row) => withoutGuards(row) !== row);

/** Replaces each conditional, `abs` and `sign` by the branch that it takes. Where `signOf` has no answer, the node stays. */
export const decidedBy = (signOf: (e: Expr) => number | undefined): ((e: Expr) => Expr) =>
  memoized<Expr>((given, recurse) => {
    if (betweenLevels(given)) return given;
    if (given.kind === "call" && given.name === "if") {
      const [test, yes, no] = given.args;
      const holds = recurse(test);
      return holds.kind === "num" ? recurse(holds === ZERO ? no : yes) : call("if", holds, recurse(yes), recurse(no));
    }
    const e = mapChildren(given, recurse);
    if (e.kind !== "call") return e;
    const [test, pivot] = [TESTS.get(e.name), pivotOf(e)];
    if (test && e.args.every(({ kind }) => kind === "num"))
      return num(Number(test(onUniform(e.args[0]), onUniform(e.args[1]))));
    const sign = pivot && signOf(pivot);
    if (sign === undefined) return e;
    return test ? num(Number(test(sign, 0))) : e.name === "abs" ? mul(sign, e.args[0]) : num(sign);
  });
