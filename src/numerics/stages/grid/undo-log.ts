import type { Step } from "../../module/model.ts";

/** The steps between two copies. */
const COPY_EVERY = 256;

/**
 * A stage that advances in place has overwritten the current level by the time that it meets a value that is not finite. So the
 * level is copied now and then, and the steps since are noted: taken again, they give the last good level bit for bit.
 */
export class UndoLog {
  /** The stages that would leave the faces of this level as they are. */
  readonly resting = new Set<Step>();
  private readonly stages: Step[] = [];
  private readonly times = new Float64Array(2 * COPY_EVERY);
  private count = 0;

  /** The arrays of the level, and as many for their copies. */
  constructor(
    private readonly arrays: readonly Float64Array[],
    private readonly copies: readonly Float64Array[],
  ) {}

  /** Notes a stage that is about to be solved for some steps, after copying the level if that is due. */
  note(stage: Step, t: number, dt: number, steps = 1): void {
    const { times, arrays, copies } = this;
    const last = 2 * this.count - 2;
    // A gap in time is a step that something else has taken.
    const follows = last >= 0 && Math.abs(t - times[last] - times[last + 1]) < 0.25 * dt;
    if (!follows) this.resting.clear();
    if (!follows || this.count + steps > COPY_EVERY) {
      for (let k = 0; k < arrays.length; k++) copies[k].set(arrays[k]);
      this.count = 0;
    }
    for (let step = 0; step < steps; step++) {
      this.stages[this.count] = stage;
      times[2 * this.count] = t + step * dt;
      times[2 * this.count++ + 1] = dt;
    }
  }

  /** Returns to the level before the steps that were noted last. */
  undo(steps = 1): void {
    const good = this.stages.slice(0, this.count - steps);
    const times = this.times.slice();
    for (const [k, array] of this.arrays.entries()) array.set(this.copies[k]);
    this.forget();
    for (const [i, stage] of good.entries()) stage.solve(times[2 * i], times[2 * i + 1]);
  }

  forget(): void {
    this.count = 0;
  }
}
