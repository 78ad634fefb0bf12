/**
 * The order that a tableau loses at the sides of the domain. Its stages are less accurate than its step, and the
 * conditions are imposed on them exactly. The mismatch is dt^(q + 1) times that derivative of the data, for stage order
 * q, and it spreads into a layer whose width is set by dt (Ostermann and Roche, 1992).
 */

import type { Posed, Program } from "../../derive/program/program.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { fieldSymbol, isLinear, type Jet, jetSymbol, jetsIn, ordersOf, spaceDerivative, T } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { contains } from "../../symbolic/traverse.ts";
import { largestModulus } from "../algebra/complex.ts";
import { statedSides } from "../problem/agreement.ts";
import { type Dispersion, dispersionOf } from "../problem/dispersion.ts";
import { grossSize, type Place, type State } from "../problem/state.ts";
import { precisionOf } from "../tableau/precision.ts";
import { isImplicit, stabilityPolynomials, stageOrder, weakStageOrder } from "../tableau/tableau.ts";
import type { Notes } from "./orders.ts";
import { activeTableaux } from "./time-order.ts";

export interface Reduction {
  classical: number;
  order: number;
  /** What varies in time, and where. */
  cause: string;
  /** An explicit step is too short to show it, unless h shrinks along with dt. */
  explicit: boolean;
}

/** The intervals between the times at which data are sampled. */
const TIMES = 24;
/** Data at a side that vary less than this share of what the solution does inside, as in the tail of a front, do no harm. */
const SLIGHT = 1e-4;

/** The largest difference of some order that an expression has in time, with the fields held still. Round-off gives 0. */
function changeInTime(e: Expr, state: State<Posed>, places: readonly Place[], order: number): number {
  if (!contains(e, T)) return 0;
  const found = places.map((place) => {
    const samples = range(0, TIMES).map((k) => state.at({ ...place, t: state.timeAt(k / TIMES) }));
    let values = samples.map((each) => evaluate(e, each));
    const noise = 2 ** order * 1e-14 * Math.max(...[0, 7, TIMES].map((k) => grossSize(e, samples[k]) || 0));
    for (let k = 0; k < order; k++) values = values.slice(1).map((value, i) => value - values[i]);
    const largest = Math.max(0, ...values.map(Math.abs).filter(Number.isFinite));
    return largest > noise ? largest : 0;
  });
  return Math.max(...found);
}

/** The power of the wave number in the equation's fastest rate: 1 for waves, 2 for diffusion, 0 if it is not stiff. */
function stiffness(dispersion: Dispersion<Posed>, place: Place, axis: number): number {
  const { left, right } = dispersion.state.domain[axis];
  const rates = dispersion.rates(place, [0, 0, 0].with(axis, 1));
  const [slow, fast] = [1e7, 2e7].map((waves) => largestModulus(rates(waves / (right - left))));
  return slow > 0 ? Math.round(4 * Math.log2(fast / slow)) / 4 : 0;
}

/** Where R(z) tends to 1 and the step does not end on a stage, the stiff errors of all the steps add up. */
function accumulates(tableau: Tableau): boolean {
  const precision = precisionOf([tableau]);
  const { A, b } = tableau;
  const [P, Q] = stabilityPolynomials(precision);
  const endsOnStage = A.some((row) => row.every((entry, j) => precision.areEqual(entry, b[j])));
  return !endsOnStage && P.length === Q.length && precision.areEqual(P[P.length - 1], Q[Q.length - 1]);
}

/** Finds the data at a side whose variation in time the stages cannot follow. */
class Mismatch {
  private readonly inside: Place[];

  /** `order` is that of the derivative in time which the stages get wrong. */
  constructor(
    private readonly state: State<Posed>,
    private readonly order: number,
  ) {
    this.inside = [0.13, 0.31, 0.5, 0.57, 0.83].map((share) => state.within([share, 1 - 0.9 * share]));
  }

  /** Whether the data of a condition vary. */
  inCondition(residual: Expr, axis: number, side: Side): boolean {
    const places = this.on(axis, side);
    const own = changeInTime(residual, this.state, places, this.order);
    if (own === 0) return false;
    const sizes = jetsIn(residual).map((jet) => {
      const weight = evaluate(differentiate(residual, jetSymbol(jet)), this.state.at(places[0]));
      return (Math.abs(weight) * this.ofField(jet.field)) / this.length(axis) ** ordersOf(jet)[axis];
    });
    return !(own < SLIGHT * Math.max(...sizes));
  }

  /** Whether the data of an equation vary, as a condition on this jet of its field sees them. */
  inEquation(residual: Expr, jet: Jet, axis: number, side: Side): boolean {
    if (!contains(residual, T)) return false;
    const seen = spaceDerivative(residual, jet);
    const own = changeInTime(seen, this.state, this.on(axis, side), this.order);
    return own > 0 && own > SLIGHT * changeInTime(seen, this.state, this.inside, this.order);
  }

  private length(axis: number): number {
    return this.state.domain[axis].right - this.state.domain[axis].left;
  }

  private on(axis: number, side: Side): Place[] {
    const { domain } = this.state;
    return this.inside
      .slice(0, domain.length > 1 ? undefined : 1)
      .map(({ point, t }) => ({ point: point.with(axis, domain[axis][side]), t }));
  }

  /** With no exact solution, a field is taken to change by its own size over the span. */
  private ofField(field: string): number {
    const { state, inside, order } = this;
    const exact = state.program.problem.exact.get(field);
    if (exact) return changeInTime(exact, state, inside, order);
    return Math.max(...inside.map((place) => Math.abs(state.at(place)(fieldSymbol(field))))) / TIMES ** order;
  }
}

/** The lowest order that any side allows, in the maximum norm, if that is below the classical one. */
export function reductionOf(program: Program, classical: number): Reduction | undefined {
  const [dispersion, tableaux] = [dispersionOf(program), activeTableaux(program)];
  const { state } = dispersion;
  const { equations } = state.program.problem;
  const sides = statedSides(state).filter(({ conditions }) => conditions.length);
  if (tableaux.length === 0 || sides.length === 0 || classical <= 2) return undefined;
  const steady =
    equations.every(({ residual }) => isLinear(residual)) &&
    dispersion.coefficients.flat().every(({ coefficient }) => !contains(coefficient, T));
  // Rosenbrock stages are linear on any problem, so the weak order holds for them (Lubich and Ostermann, 1995).
  const weak = tableaux.length === 1 && (steady || tableaux[0].alpha);
  const q = Math.min(...tableaux.map(weak ? weakStageOrder : stageOrder));
  if (q >= classical) return undefined;
  const adding = tableaux.some(accumulates);
  const explicit = !tableaux.some(({ A }) => isImplicit(A));
  const mismatch = new Mismatch(state, q + 1);

  const found = sides.flatMap(({ axis, side, name, conditions }) => {
    const power = stiffness(dispersion, state.onSide(axis, side), axis);
    // The layer is dt^(1/power) wide, and each derivative in the condition gains that factor. Errors that add up
    // come from shorter waves, of the square of that width; with dt near h, a wave equation has none so short.
    const orderWith = (gain: number) => Math.min(q + 1 + gain, adding && power > 1 ? q + 2 * gain : classical);
    return (power > 0 ? conditions : []).flatMap(({ residual, text }) => {
      const [top] = jetsIn(residual).sort((a, b) => ordersOf(b)[axis] - ordersOf(a)[axis]);
      const gain = ordersOf(top)[axis] / power;
      if (mismatch.inCondition(residual, axis, side))
        return [{ order: orderWith(gain), cause: `the data of "${text}" at the ${name} end vary in time` }];
      // Steady data move the mismatch on to the next condition that the equation implies.
      return equations.flatMap((equation) => {
        const inTime = Math.max(0, ...jetsIn(equation.residual).map((jet) => (jet.field === top.field ? jet.t : 0)));
        const order = orderWith(gain + inTime);
        return inTime && order < classical && mismatch.inEquation(equation.residual, top, axis, side)
          ? [{ order, cause: `the equation varies in time at the ${name} end` }]
          : [];
      });
    });
  });
  const [worst] = found.sort((a, b) => a.order - b.order);
  return worst?.order < classical
    ? { ...worst, classical, order: Math.round(100 * worst.order) / 100, explicit }
    : undefined;
}

/** Whether the data of a condition vary in time where its side meets another. */
export function varyAtCorners(state: State<Posed>): boolean {
  const sides = statedSides(state);
  const inside = state.within([0.37, 0.59, 0.43]).point;
  const on = (own: (typeof sides)[number], other = own) => {
    const point = [own, other].reduce((all, { axis, side }) => all.with(axis, state.domain[axis][side]), inside);
    return own.conditions.map(({ residual }) => changeInTime(residual, state, [{ point, t: state.start }], 1));
  };
  // Data that vanish at a corner do so only to round-off, so they are set against all that varies.
  const exact = [...state.program.problem.exact.values()];
  const elsewhere = [
    ...sides.flatMap((own) => on(own)),
    ...exact.map((e) => changeInTime(e, state, [{ point: inside, t: state.start }], 1)),
  ];
  const atCorners = sides.flatMap((own) => sides.flatMap((other) => (other.axis === own.axis ? [] : on(own, other))));
  return Math.max(0, ...atCorners) > 1e-9 * Math.max(0, ...elsewhere);
}

/** Hardly any implicit tableau keeps all of its order at the sides, so only the loss of a quarter or more counts as a fault. */
export function reductionNotes({ cause, classical, order, explicit }: Reduction): Partial<Notes> {
  const text = `${cause}, which lowers the order in time from ${classical} to about ${order}${explicit ? ", if h shrinks along with dt" : ""}: the stages are less accurate than the step.`;
  return !explicit && order <= (3 / 4) * classical ? { faults: [text] } : { remarks: [text] };
}
