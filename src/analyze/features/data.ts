/** The data of a problem as functions on boxes of space and time, and the search for their peaks by interval bounds. */
import { inParts } from "../../derive/rewrite/complex.ts";
import { COORDINATES, highestDerivative, isJet, jetsIn, T } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem.ts";
import { SIDES } from "../../model/sides.ts";
import { boundsOf, type Interval, type Tape } from "../../numerics/interval.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import { childrenOf, type Expr, pow, type Sym } from "../../symbolic/expr.ts";
import { tapeOf } from "../../symbolic/tape.ts";
import { contains, symbolsOf } from "../../symbolic/traverse.ts";

export type Box = readonly Interval[];

/** An initial value, a coefficient or a source, of an equation or of a condition. */
export interface Datum {
  value: Expr;
  role: "initial" | "equation" | "condition";
  /** The coordinates, t, and then the other symbols, each of which the box holds to one value. */
  variables: readonly Sym[];
  box: Box;
}

/** Multiples of these fill a cube evenly, and meet no grid. */
const STRIDES = [2, 3, 5, 7].map(Math.sqrt);
/** A search for a peak goes down this many times, each time to 2^-DEPTH of every side at most. */
const [DIVES, DEPTH] = [12, 40];
/** A peak is wanted to within this factor. */
const NEAR = 1.2;

export const magnitude = ([lo, hi]: Interval): number => Math.max(-lo, hi);
export const width = ([lo, hi]: Interval): number => hi - lo;
export const withSide = (box: Box, axis: number, lo: number, hi = lo): Box => box.with(axis, [lo, hi]);
export const tapeOn = ({ variables }: Datum, ...expressions: Expr[]): Tape => tapeOf(expressions, variables);

/** The variables along which an expression varies in a datum's box. */
export const axesOf = ({ variables, box }: Datum, e: Expr): number[] =>
  variables.flatMap((variable, axis) => (width(box[axis]) > 0 && contains(e, variable) ? axis : []));

/** Point k of a sequence that fills a box, itself as a box. */
export const scattered = (box: Box, k: number): Box =>
  box.map(([lo, hi], axis) => {
    const at = lo + (hi - lo) * (((k + 1) * (STRIDES[axis] ?? 0)) % 1);
    return [at, at];
  });

/** An expression and all that it is made of. */
export function partsOf(e: Expr): Expr[] {
  const parts = new Set([e]);
  for (const part of parts) for (const child of childrenOf(part)) parts.add(child);
  return [...parts];
}

/**
 * The point of a box at which `score` is greatest, if it is above `least`. The score of the bounds over a box must bound
 * the scores of its points. Bisection follows the higher bound, so it reaches a peak that no sample comes near.
 */
export function peakOf(tape: Tape, whole: Box, axes: number[], score: (bounds: Interval[]) => number, least = 0) {
  let best: { point?: Box; value: number } = { value: least };
  const node = (box: Box, depth: number) => {
    const point = box.map(([lo, hi]): Interval => [(lo + hi) / 2, (lo + hi) / 2]);
    const value = score(boundsOf(tape, point));
    if (value > best.value && Number.isFinite(value)) best = { point, value };
    return { box, depth, value, bound: score(boundsOf(tape, box)) };
  };
  type Node = ReturnType<typeof node>;
  const byPromise = (a: Node, b: Node) => a.bound - b.bound || a.value - b.value || 0;
  const promising = ({ bound, depth }: Node) => bound > NEAR * best.value && depth < DEPTH * axes.length;
  const open = [node(whole, 0)];
  for (let dive = 0; dive < DIVES; dive++) {
    for (let next = open.sort(byPromise).pop(); next && promising(next); next = open.pop()) {
      const { box, depth } = next;
      const axis = axes[depth % axes.length];
      const [lo, hi] = box[axis];
      const halves = [lo, hi].map((end) => [Math.min(end, (lo + hi) / 2), Math.max(end, (lo + hi) / 2)]);
      open.push(...halves.map(([from, to]) => node(withSide(box, axis, from, to), depth + 1)).sort(byPromise));
    }
  }
  return best;
}

/** The data that vary, for a run to `until`. Each coefficient is a datum of its own, since each has its own units. */
export function dataOf(problem: Problem, until: number): Datum[] {
  const parameters = parameterValues(problem.parameters, () => undefined);
  const domain = problem.domain.map(([lo, hi]): Interval => [evaluate(lo, parameters), evaluate(hi, parameters)]);
  const start = evaluate(problem.time[0], parameters);
  const whole: Box = [...domain, [start, until]];
  const places = [...COORDINATES.slice(0, domain.length), T];
  const split = inParts(problem.stated ? [] : problem.complex);
  const data = (role: Datum["role"], box: Box, e: Expr): Datum[] =>
    split(e)
      .flatMap((part) => [...collect(part, isJet)].flat())
      .map((value) => {
        const others = symbolsOf(value).filter((symbol) => !places.includes(symbol));
        // With each field at some arbitrary value, a nonlinear term shows how it varies from place to place.
        const held = others.map((symbol, k) => (isJet(symbol) ? 0.37 + k / 97 : parameters(symbol)));
        return {
          value,
          role,
          variables: [...places, ...others],
          box: [...box, ...held.map((at): Interval => [at, at])],
        };
      });
  const onSides = problem.boundary.flatMap((ends, axis) =>
    SIDES.flatMap((side, k) =>
      (ends?.[side] ?? []).flatMap(({ residual }) =>
        data("condition", withSide(whole, axis, domain[axis][k]), residual),
      ),
    ),
  );
  return [
    ...[...problem.initial.values()].flatMap((e) => data("initial", withSide(whole, domain.length, start), e)),
    ...problem.equations.flatMap(({ residual }) => data("equation", whole, residual)),
    // A dip in a conductivity is a peak in the resistance, and a far narrower one.
    ...problem.equations
      .flatMap(({ residual }) => (problem.complex.length ? [] : [...collect(residual, isJet)]))
      .filter(([term]) => highestDerivative(jetsIn(term)) === 2)
      .flatMap(([, conductivity]) => data("equation", whole, pow(conductivity, -1))),
    ...problem.pointSources.flatMap(({ amplitude }) => data("equation", whole, amplitude)),
    ...onSides,
  ].filter((datum) => axesOf(datum, datum.value).length > 0);
}
