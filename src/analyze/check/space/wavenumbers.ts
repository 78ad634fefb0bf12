/** What stencils, modified wavenumbers and element matrices say of a Fourier mode, compared with what the compiled space does to it. */

import { AXES } from "../../../model/jets.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { range } from "../../../symbolic/lists.ts";
import { type Complex, largestModulus, modulus, plus, turned } from "../../algebra/complex.ts";
import { remainderOf } from "../twin/response.ts";
import { dialName } from "../twin/twin.ts";
import { type CompiledSpace, compileModel, type Model, WIDTH } from "./model.ts";

/** One derivative along one axis. An upwind stencil serves waves that move to the right (`lean` is 1) or to the left (-1). */
export interface Derivative {
  axis: number;
  order: number;
  lean: number;
}

/** A claim on how a space approximates a derivative. */
export interface Approximation extends Derivative {
  /** What stands in place of (ik)^order for the mode with kh = theta, with steps of this dt. Each unknown of a cell gives one value. */
  eigenvalues(theta: number, dt: number): Complex[];
}

/** An odd number leaves out the shortest mode, on which some mass matrices are singular. */
const CELLS = 25;
/** The modes that are tried have these numbers of periods on the grid. */
const PERIODS = [2, 7, 10];
/** A mode this low is linear to the nonlinear weights of a reconstruction. */
const HEIGHT = 1e-9;
/** A speed that turns an upwind stencil, and moves nothing. */
const CREEP = 1e-30;

const coefficientName = (axis: number, order: number) => dialName("Coefficient", `${AXES[axis]}${order}`);
const numberName = (axis: number) => dialName("Number", axis);

/** u_t is a sum of the derivatives, each with a coefficient to be set. On a staggered grid, u and v drive each other. */
function modelFor(space: CompiledSpace, derivatives: readonly Derivative[]) {
  const axes = range(0, Math.max(...derivatives.map(({ axis }) => axis)));
  const wanted = derivatives.flatMap(({ axis, order, lean }) => [order, ...(lean ? [1] : [])].map((n) => [axis, n]));
  const terms = new Map(wanted.map(([axis, order]) => [coefficientName(axis, order), AXES[axis].repeat(order)]));
  const rate = (field: string) => [...terms].map(([name, suffix]) => `${name}*${field}_${suffix}`).join(" + ");
  const wave = `${HEIGHT}*cos(${axes.map((axis) => `${numberName(axis)}*${AXES[axis]}`).join(" + ")})`;
  const parameters = Object.fromEntries([
    ...[...terms.keys()].map((name) => [name, -1]),
    ...axes.map((axis) => [numberName(axis), 0]),
  ]);
  const model: Model = space.scheme.space.differences?.staggered
    ? { equations: [`u_t = ${rate("v")}`, `v_t = ${rate("u")}`], initial: { u: wave, v: 0 } }
    : { equations: [`u_t = ${rate("u")}`], initial: { u: wave } };
  const solverWith = compileModel(
    space,
    { ...model, parameters },
    axes.map(() => CELLS),
  );
  const zeros = Object.fromEntries(Object.keys(parameters).map((name) => [name, 0]));
  return (values: Record<string, number>) => solverWith({ ...zeros, ...values });
}

/** The complex amplitude of a mode along one axis. */
function amplitudeOf(solver: Solver, axis: number, theta: number): Complex {
  const { values } = solver.own("u");
  return range(0, CELLS - 1)
    .map((j) => turned(-j * theta, values[j * CELLS ** axis]))
    .reduce(plus);
}

/** The largest share of a mode that a claim leaves unexplained. */
export function missOnModes(space: CompiledSpace, claims: readonly Approximation[]): number {
  const solverWith = modelFor(space, claims);
  const misses = claims.flatMap(({ axis, order, lean, eigenvalues }) => {
    const dt = WIDTH ** order;
    return PERIODS.map((periods) => {
      const theta = (2 * Math.PI * periods) / CELLS;
      const claimed = eigenvalues(theta, dt);
      // The sign moves a wave the way that the stencil serves, and the size keeps every factor within 1 of 1.
      const coefficient = -(lean || 1) / Math.max(1, dt * largestModulus(claimed));
      const solver = solverWith({
        ...(lean && { [coefficientName(axis, 1)]: -lean * CREEP }),
        [coefficientName(axis, order)]: coefficient,
        [numberName(axis)]: theta / WIDTH,
      });
      // Euler's method multiplies each eigenvector by 1 + dt times its eigenvalue.
      const factors = claimed.map(([re, im]): Complex => [1 + dt * coefficient * re, dt * coefficient * im]);
      const amplitudes = range(0, factors.length).map((n) => amplitudeOf(n ? solver.step(dt) : solver, axis, theta));
      // The remainder is scaled down by 1 + |G| for each factor, which is about 2.
      return (2 ** factors.length * remainderOf(amplitudes, factors)) / modulus(amplitudes[0]);
    });
  });
  return Math.max(...misses);
}
