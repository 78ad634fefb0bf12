/** A step whose stages follow a recurrence. One Euler step gives every slope, so neither code nor memory grows with the stages. */
import { RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Field, Model, Recurrence, Step } from "../module/model.ts";
import { MOST_STAGES, StageFamily, type StageMethod } from "./stage-family.ts";

/** The share of a field's size by which it is disturbed, to find the Jacobian's action. */
const NUDGE = 1e-7;
/** The rounds of the power method, and the last of them, over which its growth is averaged. */
const [ROUNDS, AVERAGED] = [24, 4];
/** The spectral radius is estimated anew once the response to a fixed disturbance has changed by this share. */
const DRIFT = 0.04;

/** A field with the arrays of a step: its first level, Euler's step from that, and the stage before the last. */
interface Held extends Field {
  first: Float64Array;
  stepped: Float64Array;
  before: Float64Array;
}

/** A sign that looks random, so that a disturbance holds every mode. */
const signAt = (index: number) =>
  (Math.imul(Math.imul(index + 1, 0x9e3779b1) >>> 7, index + 0x85ebca6b) >>> 23) & 1 ? 1 : -1;

class RecurrentStep implements Step {
  /** The most stages that a step has taken. */
  most = 0;
  private readonly family: StageFamily;
  private readonly fields: Held[];
  private readonly euler: Step;
  private estimate = { radius: 0, response: Number.NaN, dt: 0 };

  constructor(
    model: Model,
    private readonly recurrence: Recurrence,
  ) {
    this.family = new StageFamily(recurrence.weights, recurrence.stages);
    [this.euler] = model.stages;
    this.fields = [...model.fields.values()].map((field) => {
      const [first, stepped, before] = [0, 1, 2].map(() => new Float64Array(field.current.length));
      return { ...field, first, stepped, before };
    });
  }

  solve(t: number, dt: number): void {
    const { family, fields } = this;
    for (const { first, current } of fields) first.set(current);
    try {
      const reach = family.given ? 0 : dt * this.radius(t, dt);
      const method = family.chosen(reach);
      if (!(reach <= method.interval)) {
        const limit = ((dt * method.interval) / reach).toPrecision(2);
        throw new RunError(
          t,
          `a stable step would take more than ${MOST_STAGES} stages. Use a dt below ${limit}.`,
          "blow-up",
        );
      }
      this.most = Math.max(this.most, method.stages);
      this.march(method, t, dt);
      for (const { next, current } of fields) next.set(current);
    } finally {
      for (const { first, current } of fields) current.set(first);
    }
  }

  /** Leaves the last stage in place of the current level. */
  private march({ weights, times, interval }: StageMethod, t: number, dt: number): void {
    const { fields, euler } = this;
    const { projection } = this.recurrence;
    // Euler's step meets the conditions at once, so to the recurrence a defect in them is a mode with the rate 1/(its
    // length). This length puts that mode inside the stable interval, and loses no digits of the slope.
    const scale = interval / 2;
    for (let j = 0; j < weights.length; j++) {
      const [last, earlier, slope, firstSlope] = weights[j];
      euler.solve(t + times[j] * dt, dt / scale);
      for (const field of fields) {
        if (j === 0) field.stepped.set(field.next);
        if (j === 0) field.before.set(field.first);
        combine(field, last, earlier, slope * scale, firstSlope * scale);
      }
      if (!projection) continue;
      projection.solve(t + times[j + 1] * dt, dt / scale);
      for (const { next, current } of fields) current.set(next);
    }
  }

  /**
   * The spectral radius of the Jacobian, by the power method on differences of Euler's step. The largest norm finds a
   * stiff place however small it is. A step that only checks the last estimate takes two evaluations.
   */
  private radius(t: number, dt: number): number {
    const { fields, estimate } = this;
    if (this.recurrence.constantJacobian && dt <= estimate.dt) return estimate.radius;
    const sizes = fields.map(({ first }) => largestOf(first));
    const nudges = sizes.map((size) => NUDGE * Math.max(size, 1e-6 * Math.max(...sizes)) || NUDGE);
    this.euler.solve(t, dt);
    for (const [k, { stepped, next, before }] of fields.entries()) {
      stepped.set(next);
      for (let i = 0; i < before.length; i++) before[i] = signAt(i * fields.length + k) * nudges[k];
    }
    const response = this.magnify(t, dt, nudges);
    if (!(Math.abs(response - estimate.response) <= DRIFT * response)) {
      const rates = Array.from({ length: ROUNDS }, () => this.magnify(t, dt, nudges));
      const radius = rates.slice(-AVERAGED).reduce((product, rate) => product * rate ** (1 / AVERAGED), 1);
      this.estimate = { radius, response, dt };
    }
    this.estimate.dt = dt;
    for (const { first, current } of fields) current.set(first);
    return this.estimate.radius;
  }

  /** Applies the Jacobian to the disturbance in `before`, which keeps its size. Returns the factor by which it would grow. */
  private magnify(t: number, dt: number, nudges: readonly number[]): number {
    const { fields } = this;
    for (const { current, first, before } of fields) {
      for (let i = 0; i < current.length; i++) current[i] = first[i] + before[i];
    }
    this.euler.solve(t, dt);
    for (const { next, stepped, before } of fields) {
      for (let i = 0; i < next.length; i++) before[i] = next[i] - stepped[i] - before[i];
    }
    const growth = Math.max(...fields.map(({ before }, k) => largestOf(before) / nudges[k]));
    for (const { before } of growth ? fields : []) for (let i = 0; i < before.length; i++) before[i] /= growth;
    return growth / dt;
  }
}

/** Takes a field on to its next stage. It works on differences from the first level, which keeps round-off small. */
function combine(field: Held, last: number, earlier: number, slope: number, firstSlope: number): void {
  const { current, next, first, stepped, before } = field;
  const { length } = current;
  // independent
  for (let i = 0; i < length; i++) {
    const start = first[i];
    const value = current[i];
    const change = last * (value - start) + earlier * (before[i] - start);
    before[i] = value;
    current[i] = start + (change + slope * (next[i] - value) + firstSlope * (stepped[i] - start));
  }
}

/** A model whose one stage is Euler's step, with its recurrence as the step. Any other model stays as it is. */
export function withRecurrence(model: Model): Model {
  if (!model.recurrence) return model;
  const step = new RecurrentStep(model, model.recurrence);
  return { ...model, stages: [step], findings: () => ({ stages: step.most }) };
}
