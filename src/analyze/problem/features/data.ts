/** The data of a problem as functions on boxes of space and time. */

import { inParts } from "../../../derive/rewrite/complex.ts";
import { COORDINATES, highestDerivative, isJet, jetsIn, T } from "../../../model/jets.ts";
import { extentOf, type Problem } from "../../../model/problem/problem.ts";
import { SIDES } from "../../../model/problem/sides.ts";
import type { Interval, Tape } from "../../../numerics/functions/interval.ts";
import { collect } from "../../../symbolic/expand.ts";
import { type Expr, pow, type Sym } from "../../../symbolic/expr.ts";
import { tapeOf } from "../../../symbolic/tape.ts";
import { contains, symbolsOf } from "../../../symbolic/traverse.ts";
import { type Bounds, type Box, boundsFor, width, withSide } from "./bounds.ts";

/** An initial value, a coefficient or a source, of an equation or of a condition. */
export interface Datum {
  value: Expr;
  role: "initial" | "equation" | "condition";
  /** The coordinates, t, and then the other symbols, each of which has one value in the box. */
  variables: readonly Sym[];
  box: Box;
}

/** Multiples of these fill a cube evenly, and meet no grid. */
const STRIDES = [2, 3, 5, 7].map(Math.sqrt);

/** The variables along which an expression varies in a datum's box. */
export const axesOf = ({ variables, box }: Datum, e: Expr): number[] =>
  variables.flatMap((variable, axis) => (width(box[axis]) > 0 && contains(e, variable) ? axis : []));

export const tapeOn = ({ variables }: Datum, ...expressions: Expr[]): Tape => tapeOf(expressions, variables);
export const boundsOn = (datum: Datum, ...expressions: Expr[]): Bounds =>
  boundsFor(expressions, datum.variables, axesOf(datum, datum.value));

/** Point k of a sequence that fills a box, itself as a box. */
export const scattered = (box: Box, k: number): Box =>
  box.map(([lo, hi], axis) => {
    const at = lo + (hi - lo) * (((k + 1) * (STRIDES[axis] ?? 0)) % 1);
    return [at, at];
  });

/** The data that vary, in a run of this span or of the problem's own. Each coefficient is a datum of its own, since each has its own units. */
export function dataOf(problem: Problem, span?: number): Datum[] {
  const { parameters, box: domain, start, end } = extentOf(problem);
  const whole: Box = [...domain, [start, span === undefined ? end : start + span]];
  const places = [...COORDINATES.slice(0, domain.length), T];
  const split = inParts(problem.stated ? [] : problem.complex);
  const data = (role: Datum["role"], box: Box, e: Expr): Datum[] =>
    split(e)
      .flatMap((part) => [...collect(part, isJet)].flat())
      .map((value) => {
        const others = symbolsOf(value).filter((symbol) => !places.includes(symbol));
        // With each field at some arbitrary value, a nonlinear term shows how it varies from place to place.
        const fixed = others
          .map((symbol, k) => (isJet(symbol) ? 0.37 + k / 97 : parameters(symbol)))
          .map((at): Interval => [at, at]);
        return { value, role, variables: [...places, ...others], box: [...box, ...fixed] };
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
