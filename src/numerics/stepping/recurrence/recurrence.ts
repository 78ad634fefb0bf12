/** A step whose stages follow a recurrence. One Euler step gives every slope, so neither code nor memory grows with the stages. */
import { RunError } from "../../errors.ts";
import type { Field, Model, Recurrence, Step } from "../../module/model.ts";
import { type Archive, enlist } from "../../state/archive.ts";
import { SpectralRadius } from "./spectral-radius.ts";
import { MOST_STAGES, StageFamily, type StageMethod } from "./stage-family.ts";

/** A field with the arrays of a step: its first level, Euler's step from that, and the stage before the last. */
interface StagedField extends Field {
  first: Float64Array;
  stepped: Float64Array;
  before: Float64Array;
}

class RecurrentStep implements Step {
  /** The most stages that a step has taken. */
  most = 0;
  private readonly family: StageFamily;
  private readonly fields: StagedField[];
  private readonly euler: Step;
  private readonly start: number;
  private readonly radius?: SpectralRadius;

  constructor(
    model: Model,
    private readonly recurrence: Recurrence,
  ) {
    this.family = new StageFamily(recurrence.weights, recurrence.stages);
    [[this.euler], [this.start]] = [model.stages, model.time];
    this.fields = [...model.fields.values()].map((field) => {
      const [first, stepped, before] = [0, 1, 2].map(() => new Float64Array(field.current.length));
      return { ...field, first, stepped, before };
    });
    if (!recurrence.stages) this.radius = new SpectralRadius(this.euler, this.fields, recurrence.constantJacobian);
    enlist(this);
  }

  archive(archive: Archive): void {
    this.most = archive.pass(this.most);
    this.radius?.archive(archive);
  }

  solve(t: number, dt: number): void {
    const { family, fields } = this;
    // The initial fit need not meet a nonlinear condition or a constraint, and the first slope enters every stage.
    if (t === this.start) this.project(t, dt);
    for (const { first, current } of fields) first.set(current);
    try {
      let method = family.chosen(dt * (this.radius?.at(t, dt) ?? 0));
      // The radius can grow within a step, so the stages must also suit the level that they reach. If they do not, that
      // level may be too wild to say how many would, and half as many again are tried.
      while (!this.isStableStep(method, t, dt)) {
        for (const { first, current } of fields) current.set(first);
        method = family.chosen(2 * method.interval);
      }
      this.most = Math.max(this.most, method.stages);
      for (const { next, current } of fields) next.set(current);
    } finally {
      for (const { first, current } of fields) current.set(first);
    }
  }

  /** Takes the step, and says whether it is stable at its end too. */
  private isStableStep(method: StageMethod, t: number, dt: number): boolean {
    const { radius } = this;
    try {
      this.takeStages(method, t, dt);
      if (!radius || dt * radius.at(t + dt, dt, true) <= method.interval) return true;
    } catch (error) {
      if (!radius || !(error instanceof RunError)) throw error;
    }
    if (method.stages < MOST_STAGES) return false;
    const reason = `the step is not stable even with ${MOST_STAGES} stages. Try a smaller dt or an implicit scheme; or the solution itself blows up.`;
    throw new RunError(t, reason, "blow-up");
  }

  /** Leaves the last stage in place of the current level. */
  private takeStages({ weights, times, interval }: StageMethod, t: number, dt: number): void {
    const { fields, euler } = this;
    // Euler's step meets the conditions at once, so to the recurrence a defect in them is a mode with the rate 1/(its
    // length). This length puts that mode inside the stable interval, and loses no digits of the slope.
    const scale = interval / 2;
    for (let j = 0; j < weights.length; j++) {
      const [last, earlier, slope, firstSlope] = weights[j];
      euler.solve(t + times[j] * dt, dt / scale);
      for (const field of fields) {
        if (j === 0) {
          field.stepped.set(field.next);
          field.before.set(field.first);
        }
        combine(field, last, earlier, slope * scale, firstSlope * scale);
      }
      this.project(t + times[j + 1] * dt, dt / scale);
    }
  }

  /** Makes the current level meet the conditions and constraints at t. */
  private project(t: number, dt: number): void {
    const { projection } = this.recurrence;
    projection?.solve(t, dt);
    for (const { next, current } of projection ? this.fields : []) current.set(next);
  }
}

/** Takes a field on to its next stage. It works on differences from the first level, which keeps round-off small. */
function combine(field: StagedField, last: number, earlier: number, slope: number, firstSlope: number): void {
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
