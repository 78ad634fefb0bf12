/** Nonlinear least squares for a model whose every evaluation is a run, and the covariance of what it finds. */
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { entryOf } from "../../symbolic/cache.ts";
import { inner } from "../../symbolic/lists.ts";
import { host } from "../host.ts";

/** The weighted residuals at some values of the parameters. They are NaN where the model fails. */
export type Residuals = (values: readonly number[]) => number[];

const MAX_ITERATIONS = 60;
/** Against a Gauss-Newton matrix with a unit diagonal. */
const DAMPING = { first: 1e-3, least: 1e-12, most: 1e6 };
/** The search ends once what remains is this share of a standard error. At the second share, a search that is stuck has done well enough. */
const [SETTLED, NEAR] = [0.01, 0.5];
/** A parameter that has shrunk to this share of its start counts as near 0, and may change its sign. */
const SMALL = 1e-3;

const norm = (items: readonly number[]) => Math.sqrt(inner(items, items));

/** The model near one point, as a linear one. */
export class Linearization {
  readonly lengths: number[];
  /** The inverse of the Gauss-Newton matrix, without the directions that are lost in the noise of the slopes. */
  readonly inverse: number[][];
  /** Whether each parameter stays clear of those directions. */
  readonly determined: boolean[];

  /** `slopes` has the derivatives of the residuals by each parameter, which are good to the share `noise`. */
  constructor(
    readonly slopes: readonly number[][],
    noise: number,
  ) {
    this.lengths = slopes.map((column) => norm(column) || 1);
    const scaled = new Matrix(slopes.map((column, k) => column.map((slope) => slope / this.lengths[k]))).transpose();
    const { diagonal, rightSingularVectors } = new SingularValueDecomposition(scaled);
    const V = rightSingularVectors.to2DArray();
    const seen = diagonal.map((size) => size > noise);
    const entry = (i: number, j: number) =>
      diagonal.reduce((sum, size, m) => sum + (seen[m] ? (V[i][m] * V[j][m]) / size ** 2 : 0), 0);
    this.inverse = V.map((_, i) => V.map((_, j) => entry(i, j) / this.lengths[i] / this.lengths[j]));
    this.determined = V.map((row) => row.every((share, m) => seen[m] || Math.abs(share) < 0.03));
  }

  /** The change of the parameters that best undoes these residuals. */
  step(residuals: readonly number[]): number[] {
    const pulls = this.slopes.map((column) => inner(column, residuals));
    return this.inverse.map((row) => -inner(row, pulls));
  }

  standardErrors(residuals: readonly number[]): number[] {
    const scatter = norm(residuals) / Math.sqrt(residuals.length - this.slopes.length);
    return this.inverse.map((row, k) => scatter * Math.sqrt(row[k]));
  }
}

/** `precision` is the share by which the model's values may be off, in a way that is not smooth in the parameters. */
export async function leastSquares(model: Residuals, start: readonly number[], precision: number) {
  const known = new Map<string, number[]>();
  const at = (values: readonly number[]) => entryOf(known, String(values), () => model(values));
  const nudge = Math.cbrt(precision) / 10;
  let [values, damping] = [[...start], DAMPING.first];
  for (let iteration = 0; ; iteration++) {
    await host.pause();
    const here = at(values);
    known.clear();
    known.set(String(values), here);
    const sizes = values.map((value, k) => Math.max(Math.abs(value), SMALL * Math.abs(start[k])) || 1);
    const slopes = values.map((value, k) => {
      const by = nudge * sizes[k];
      const sides = [-by, by].map((offset) => model(values.with(k, value + offset)));
      // Beside values for which the model fails, the difference is one-sided.
      const [lower, upper] = sides.map((side) => (Number.isFinite(norm(side)) ? side : here));
      const width = by * [lower, upper].filter((side) => side !== here).length;
      return upper.map((residual, i) => (residual - lower[i]) / width || 0);
    });
    const linear = new Linearization(slopes, Math.min(10 * (precision / nudge + nudge ** 2), 3e-3));
    const [step, errors] = [linear.step(here), linear.standardErrors(here)];
    const within = (share: number, floor: number) =>
      step.every((change, k) => Math.abs(change) <= Math.max(share * errors[k], floor * sizes[k]));
    const outcome = (converged: boolean) => ({ values, residuals: here, linear, converged });
    if (within(SETTLED, Math.max(precision, 1e-9))) return outcome(true);
    if (iteration === MAX_ITERATIONS) return outcome(false);

    // The library takes one step at a time, since by itself it would go on from a worse point, and never stop early.
    const { lengths } = linear;
    const moved = (shift: readonly number[]) => values.map((value, k) => value + shift[k] / lengths[k]);
    // A conductivity that is thrown below 0 makes a run that may never end.
    const room = (side: number) =>
      values.map((value, k) => side * (side * value < -SMALL * Math.abs(start[k]) ? 0.9 : 10) * sizes[k] * lengths[k]);
    let shift: number[] = [];
    for (; !shift.some(Boolean) && damping <= DAMPING.most; damping *= 30)
      shift = levenbergMarquardt(
        { x: [...here.keys()], y: here.map(() => 0) },
        (trial) => {
          const residuals = at(moved(trial));
          return (i) => residuals[i];
        },
        {
          ...{ initialValues: values.map(() => 0), minValues: room(-1), maxValues: room(1) },
          ...{ damping, maxIterations: 1, errorTolerance: 0 },
          jacobianFunction: () => (i) => slopes.map((column, k) => column[i] / lengths[k]),
        },
      ).parameterValues;
    if (!shift.some(Boolean)) return outcome(within(NEAR, 100 * precision));
    [values, damping] = [moved(shift), Math.max(damping / 300, DAMPING.least)];
  }
}
