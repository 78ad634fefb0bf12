/** The local error of a trial step, by an embedded pair or by step doubling, as a share of the size of each field. */
import { RunError, resultOrFailure } from "../../errors.ts";
import { largestOf } from "../../linear/vectors.ts";
import type { Model } from "../../module/model.ts";
import type { Stepper } from "../stepper.ts";

export const ROUND_OFF = 1e-13;
/** A field that starts from nothing is measured against this share of the others, or of 1, until it outgrows that. */
const LEAST_SIZE = 1e-3;
/** Round-off is measured on a step of this share of the real one. An error above MAX_NOISE there has another cause. */
const [PROBE_SHARE, MAX_NOISE] = [1e-6, 1e-6];
/** An error above this in so short a step may be a mode of the coefficients that the values do not show. */
const HIDDEN_MODE = 1e-11;
/** Coefficients that are this many times the values are not taken for the size of a field. */
const INFLATED = 4;

/** The two results of a trial step for one quantity, the better one first. */
type Pair = readonly [Float64Array, Float64Array];

export interface Trial {
  /** The relative error of each quantity. It is infinite if the equations cannot be solved, for the given `cause`. */
  errors: number[];
  pairs: Pair[];
  cause?: RunError;
}

/** The fields and their velocities. Fields that stand for derivatives in space follow from these. */
export function measuredNames({ fields }: Model): string[] {
  const derived = [...fields.values()].map(({ reduced }) => reduced?.name);
  return [...fields.keys()].filter((name) => !derived.includes(name) && !fields.get(name)?.carried);
}

export class ErrorEstimator {
  /** The largest magnitude that each measured quantity has had. */
  readonly sizes: number[];
  /** The quantities that start from nothing, whose sizes are only a guess. */
  unsized: number[];
  /** A steep flux makes the coefficients beyond an end far larger than the field, whose size they then do not tell. */
  readonly inflated: boolean[] = [];
  /** The round-off in the estimate of each quantity. No step is asked to be more accurate than this. */
  noise: number[] = [];
  /** Coefficients are quicker to compare than values, and as good unless they hide a mode. */
  hiddenMode = false;
  /** Takes back a trial by step doubling. */
  private undo?: () => void;
  private readonly wholeStep: Float64Array[] = [];
  private readonly saved: Float64Array[] = [];

  /** `choice` names the method, which `measureNoise` may change. `values` reads a field at the output points. */
  constructor(
    private readonly stepper: Stepper,
    private readonly choice: { method: "embedded pair" | "step doubling" },
    private readonly components: readonly string[],
    private readonly values: (name: string) => Float64Array,
  ) {
    const sizes = this.measured().map((values) => largestOf(values));
    const most = Math.max(...sizes);
    const isNothing = (size: number) => size < ROUND_OFF * Math.max(most, 1);
    this.sizes = sizes.map((size) => (isNothing(size) ? LEAST_SIZE * (isNothing(most) ? 1 : Math.min(most, 1)) : size));
    this.unsized = sizes.flatMap((size, k) => (isNothing(size) ? k : []));
  }

  get paired(): boolean {
    return this.choice.method === "embedded pair";
  }

  /** Tries a step of dt, which must then be accepted or rejected. */
  trial(dt: number): Trial {
    const { sizes, inflated } = this;
    const pairs = resultOrFailure(() => (this.paired ? this.byPair(dt) : this.byDoubling(dt)));
    if (pairs instanceof RunError)
      return { errors: sizes.map(() => Number.POSITIVE_INFINITY), pairs: [], cause: pairs };
    const errors = pairs.map(
      ([good, rough], k) => largestOf(good, rough) / Math.max(sizes[k], inflated[k] ? 0 : largestOf(good)),
    );
    return { errors, pairs };
  }

  accept(dt: number, { pairs }: Trial): void {
    const { stepper, sizes } = this;
    if (this.paired) {
      stepper.accept(dt);
      stepper.steps++;
    }
    const { model } = stepper;
    for (const [k, [good]] of pairs.entries()) {
      const size = largestOf(good);
      const ofValues =
        size > sizes[k] && !model.readout?.assign ? largestOf(this.values(measuredNames(model)[k])) : size;
      this.inflated[k] = size > INFLATED * ofValues;
      sizes[k] = Math.max(sizes[k], this.inflated[k] ? ofValues : size);
    }
  }

  reject(): void {
    this.undo?.();
  }

  /** The errors of a step that is not kept. */
  errorsOf(dt: number): number[] {
    const { errors } = this.trial(dt);
    this.reject();
    return errors;
  }

  /**
   * What remains of an estimate in a far shorter step than dt is round-off, as in a field that is a derivative of another.
   * Returns the largest that it finds.
   */
  measureNoise(dt: number): number {
    let found = this.errorsOf(PROBE_SHARE * dt);
    // The second weights of a pair need a mass matrix that can be inverted, which not all end rows give.
    if (this.paired && this.stepper.steps === 0 && !found.every((error) => error < MAX_NOISE)) {
      this.choice.method = "step doubling";
      found = this.errorsOf(PROBE_SHARE * dt);
    }
    // End rows that the initial fit does not meet leave a mode that is zero at the knots and flips at every step.
    if (!this.hiddenMode && !this.paired && found.some((error) => error > HIDDEN_MODE)) {
      this.compareValues();
      found = this.errorsOf(PROBE_SHARE * dt);
    }
    const errors = found.map((error) => (error < MAX_NOISE ? error : 0));
    this.noise = errors.map((error) => Math.max(8 * error, ROUND_OFF));
    return Math.max(...errors);
  }

  /** The arrays that are compared: coefficients, or values where those hide a mode or are of a global basis. */
  measured(): Float64Array[] {
    const { model } = this.stepper;
    if (model.readout?.assign) return this.components.map(this.values);
    const names = measuredNames(model);
    return this.hiddenMode ? names.map(this.values) : names.flatMap((name) => model.fields.get(name)?.current ?? []);
  }

  private compareValues(): void {
    const before = this.measured().map((coefficients) => largestOf(coefficients));
    this.hiddenMode = true;
    this.wholeStep.length = 0;
    for (const [k, values] of this.measured().entries()) this.sizes[k] *= largestOf(values) / before[k] || 1;
  }

  private byPair(dt: number): Pair[] {
    const { model, time } = this.stepper;
    for (const stage of model.stages) stage.solve(time, dt);
    model.embedded?.solve(time, dt);
    if (model.readout?.assign) {
      // An error that is spread over many modes is small in each, so a global basis is compared by its values.
      const [good, rough] = (["next", "embedded"] as const).map((level) => {
        const restore = this.stepper.save(this.saved);
        for (const field of model.fields.values()) field.current.set(field[level] ?? field.current);
        const values = this.measured().map((each) => each.slice());
        restore();
        return values;
      });
      return good.map((values, k) => [values, rough[k]]);
    }
    return measuredNames(model).flatMap((name) => {
      const field = model.fields.get(name);
      return field?.embedded ? [[field.next, field.embedded] as const] : [];
    });
  }

  private byDoubling(dt: number): Pair[] {
    const { stepper, wholeStep } = this;
    this.undo = stepper.save(this.saved);
    stepper.take(dt);
    for (const [k, values] of this.measured().entries()) {
      if (wholeStep[k]?.length !== values.length) wholeStep[k] = new Float64Array(values.length);
      wholeStep[k].set(values);
    }
    this.undo();
    stepper.take(dt / 2);
    stepper.take(dt / 2);
    stepper.steps--;
    return this.measured().map((values, k) => [values, wholeStep[k]]);
  }
}
