/**
 * The semi-discrete system of stencils or elements, from the rows of one stage (derive/time/timeless.ts). Each algebraic
 * row, such as a condition, takes one coefficient away. Those are `bound`, and the others make up y.
 */
import { RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Assembly, Model } from "../module/model.ts";
import { addTo, inverseOf, type Row } from "./matrix.ts";
import { heaviest, noOde, pivotsOf } from "./pivots.ts";
import type { Equations } from "./system.ts";

/** The values of dt that choose the quantities, their rates, and the test for an algebraic row. */
const [QUANTITY, RATE, PROBE] = [0, 1, Number.NaN];
const MAX_ITERATIONS = 40;
/** After a correction this small, Newton's method has nothing but round-off left. */
const CONVERGED = 1e-11;
/** A response this much smaller than the largest is round-off. */
const NEGLIGIBLE = 1e-15;
/** The share of y by which it is disturbed, and the most entries that are, since each takes two whole right sides. */
const [NUDGE, MAX_DRIFT_INPUTS] = [1e-5, 200];

export class LocalEquations implements Equations {
  readonly initial: Float64Array;
  readonly warnings: string[] = [];
  private readonly arrays: Float64Array[][];
  /** All the coefficients, with the fields side by side; and those at the start. */
  private readonly coefficients: Float64Array;
  private readonly atStart: Float64Array;
  /** The rows with no time derivative, and the others. */
  private readonly algebraic: number[];
  private readonly differential: number[];
  /** The coefficients that the algebraic rows determine, and those of y. */
  private readonly bound: number[];
  private readonly free: number[];
  /** For each coefficient, its index in `free`; or the complement of that in `bound`. */
  private readonly slots: Int32Array;
  /** Bound coefficients have mass, so the change of the conditions in time enters F. */
  private readonly boundHaveMass: boolean;
  /** The entries of y on which that term of F, the drift, depends. */
  private readonly driftInputs: number[];
  private linearized?: ReturnType<LocalEquations["linearize"]>;

  /** With `constant`, the quantities and the conditions are linear, with coefficients that do not change. */
  constructor(
    { fields, time: [start] }: Model,
    private readonly assembly: Assembly,
    private readonly constant: boolean,
  ) {
    const { places } = assembly;
    this.arrays = Array.from(fields.values(), ({ current, next }) => [current, next]);
    this.coefficients = new Float64Array((places.reduce((a, b) => Math.max(a, b)) + 1) * fields.size);
    for (const [k, [current]] of this.arrays.entries())
      for (const [i, place] of places.entries())
        if (place >= 0) this.coefficients[place * fields.size + k] = current[i];
    this.atStart = this.coefficients.slice();
    const indices = [...this.coefficients.keys()];
    const probe = this.residual(start, PROBE);
    const rows = this.quantityRows(start);
    this.algebraic = indices.filter((i) => !Number.isNaN(probe[i]));
    // Each equation takes the place of the coefficient that it mainly advances, so that differences have M = I.
    const leads = rows.map((row) => heaviest(row));
    this.differential = indices.filter((i) => Number.isNaN(probe[i])).sort((a, b) => leads[a] - leads[b]);
    const masses = new Float64Array(indices.length);
    for (const i of this.differential) for (const [column, value] of rows[i]) masses[column] += Math.abs(value);
    this.bound = pivotsOf(
      this.algebraic.map((i) => rows[i]),
      masses,
    );
    this.slots = new Int32Array(indices.length);
    for (const [k, column] of this.bound.entries()) this.slots[column] = ~k;
    this.free = indices.filter((column) => this.slots[column] >= 0);
    for (const [k, column] of this.free.entries()) this.slots[column] = k;
    if (!this.free.length || this.free.some((column) => !masses[column])) throw noOde();
    this.boundHaveMass = this.bound.some((column) => masses[column]);
    this.linearized = this.linearize(rows);
    this.initial = this.consistentStart(start);
    this.driftInputs = this.boundHaveMass && !constant ? this.inputsOfDrift(start) : [];
  }

  load(t: number, y: Float64Array): void {
    const { coefficients, bound, constant } = this;
    for (let k = 0; k < y.length; k++) coefficients[this.free[k]] = y[k];
    for (const column of bound) coefficients[column] = constant ? 0 : this.atStart[column];
    for (let iteration = 0, done = !bound.length; !done; iteration++) {
      if (iteration === MAX_ITERATIONS)
        throw new RunError(
          t,
          "the conditions and constraints have no solution near their first one.",
          "no-convergence",
        );
      const residual = this.residual(t, QUANTITY);
      if (!constant) this.linearized = undefined;
      const change = this.linear(t).conditions(
        t,
        this.algebraic.map((i) => residual[i]),
      );
      for (let k = 0; k < bound.length; k++) coefficients[bound[k]] -= change[k];
      done = constant || !(largestOf(change) > CONVERGED * largestOf(coefficients));
    }
    if (!constant) this.linearized = undefined;
    this.writeToModel();
  }

  rightSide(t: number, y: Float64Array): Float64Array {
    this.load(t, y);
    const rates = this.residual(t, RATE);
    return this.drift(t, rates).map((value, k) => value + rates[this.differential[k]]);
  }

  rate(t: number, y: Float64Array): Float64Array {
    return this.solveMass(t, this.rightSide(t, y));
  }

  mass(t: number, y: Float64Array): Row[] {
    this.load(t, y);
    return this.reduced(t, this.linear(t).quantities);
  }

  jacobian(t: number, y: Float64Array): Row[] {
    this.load(t, y);
    const rates = this.rows(t, RATE);
    const rows = this.reduced(
      t,
      this.differential.map((i) => rates[i]),
    );
    // The drift would need second derivatives of the conditions, so it is differenced.
    const nudge = NUDGE * (largestOf(y) || 1);
    for (const slot of this.driftInputs) {
      const [below, above] = [-nudge, nudge].map((by) => {
        this.load(
          t,
          y.map((value, k) => (k === slot ? value + by : value)),
        );
        return this.drift(t, this.residual(t, RATE));
      });
      for (const [k, row] of rows.entries()) addTo(row, slot, (above[k] - below[k]) / (2 * nudge));
    }
    return rows;
  }

  /** The Jacobian of the quantities and the conditions at the start. */
  private quantityRows(start: number): Row[] {
    const { coefficients } = this;
    const rows = this.rows(start, QUANTITY);
    if (!(this.constant && rows.some((row) => [...row.values()].some(Number.isNaN)))) return rows;
    // The rate is in these rows with the weight 0, and spoils them where it has no derivative. Constant ones are the same anywhere.
    coefficients.set(coefficients.map((_, i) => 0.5 + Math.sin(i) / 4));
    const elsewhere = this.rows(start, QUANTITY);
    coefficients.set(this.atStart);
    return elsewhere;
  }

  /** The fit may miss a condition slightly. As in a scheme's first step, that is mended without changing the quantities. */
  private consistentStart(start: number): Float64Array {
    const fitted = Float64Array.from(this.free, (column) => this.coefficients[column]);
    const before = this.residual(start, QUANTITY);
    this.load(start, fitted);
    const after = this.residual(start, QUANTITY);
    const change = this.solveMass(
      start,
      this.differential.map((i) => before[i] - after[i]),
    );
    return fitted.map((value, k) => value + change[k]);
  }

  /** None, with a warning, if they are too many to be disturbed one by one. */
  private inputsOfDrift(start: number): number[] {
    const { onFree, quantities } = this.linear(start);
    const beside = quantities.map((row) => Array.from(row.keys(), (column) => this.slots[column]));
    const slots = new Set([...onFree.keys(), ...beside.filter((each) => each.some((slot) => slot < 0)).flat()]);
    const inputs = [...slots].filter((slot) => slot >= 0);
    if (inputs.length <= MAX_DRIFT_INPUTS) return inputs;
    this.warnings.push(
      "where the conditions are nonlinear or their coefficients change, the Jacobian leaves out a small term beside them.",
    );
    return [];
  }

  /** What the bound coefficients add to F, as they follow the conditions in time. */
  private drift(t: number, rates: Float64Array): Float64Array {
    const terms = new Float64Array(this.free.length);
    if (!this.boundHaveMass) return terms;
    const { conditions, quantities } = this.linear(t);
    const speeds = conditions(
      t,
      this.algebraic.map((i) => rates[i]),
    );
    for (const [k, row] of quantities.entries())
      for (const [column, value] of row) if (this.slots[column] < 0) terms[k] -= value * speeds[~this.slots[column]];
    return terms;
  }

  private solveMass(t: number, side: ArrayLike<number>): Float64Array {
    const linear = this.linear(t);
    linear.inverse ??= inverseOf(this.reduced(t, linear.quantities), "the mass matrix");
    return linear.inverse(t, side);
  }

  private linear(t: number) {
    this.linearized ??= this.linearize(this.rows(t, QUANTITY));
    return this.linearized;
  }

  private linearize(rows: readonly Row[]) {
    const { slots } = this;
    const onBound = this.algebraic.map((): Row => new Map());
    /** For each entry of y, its weight in each algebraic row. */
    const onFree = new Map<number, Row>();
    for (const [k, i] of this.algebraic.entries())
      for (const [column, value] of rows[i]) {
        const slot = slots[column];
        if (slot < 0) onBound[k].set(~slot, value);
        else onFree.set(slot, (onFree.get(slot) ?? new Map()).set(k, value));
      }
    const conditions = inverseOf(onBound, "the matrix of the conditions");
    const quantities = this.differential.map((i) => rows[i]);
    return { conditions, onFree, quantities, inverse: undefined as typeof conditions | undefined };
  }

  /** Rows in all the coefficients, as rows in y. */
  private reduced(t: number, rows: readonly Row[]): Row[] {
    const { slots, bound } = this;
    const { conditions, onFree } = this.linear(t);
    const slopes = bound.map((): Row => new Map());
    const needed = rows.some((row) => [...row.keys()].some((column) => slots[column] < 0));
    for (const [slot, weights] of needed ? onFree : []) {
      const response = conditions(
        t,
        bound.map((_, k) => weights.get(k) ?? 0),
      );
      const least = NEGLIGIBLE * largestOf(response);
      for (const [k, value] of response.entries()) if (!(Math.abs(value) <= least)) slopes[k].set(slot, -value);
    }
    return rows.map((row) => {
      const result: Row = new Map();
      for (const [column, value] of row) {
        if (slots[column] >= 0) addTo(result, slots[column], value);
        else for (const [slot, slope] of slopes[~slots[column]]) addTo(result, slot, value * slope);
      }
      return result;
    });
  }

  /** A linear stage reads the level that it starts from, and any other its unknowns, so both are given the coefficients. */
  private writeToModel(): void {
    const { coefficients, arrays } = this;
    const { places } = this.assembly;
    for (const [k, [current, next]] of arrays.entries()) {
      for (let i = 0; i < places.length; i++)
        if (places[i] >= 0) current[i] = coefficients[places[i] * arrays.length + k];
      next.set(current);
    }
  }

  private residual(t: number, dt: number, add?: Parameters<Assembly["assemble"]>[3]): Float64Array {
    const residual = new Float64Array(this.coefficients.length);
    this.writeToModel();
    this.assembly.assemble(t, dt, residual, add);
    return residual;
  }

  private rows(t: number, dt: number): Row[] {
    const rows = Array.from(this.coefficients, (): Row => new Map());
    this.residual(t, dt, (row, column, value) => addTo(rows[row], column, value));
    return rows;
  }
}
