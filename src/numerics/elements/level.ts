import type { TensorWeights } from "../mesh/axis-weights.ts";

/** One derivative of a level, at the points of a region. */
export interface Sample {
  readonly values: Float64Array;
  readonly trial: TensorWeights;
  stale: boolean;
}

/**
 * The values of an array of coefficients at the points, which all the stages that read it share. Anything may write to the
 * array, so a copy tells whether the values still hold. Comparing costs far less than evaluating.
 */
export class Level {
  private readonly copy: Float64Array;
  private readonly samples = new Map<TensorWeights, Sample>();

  constructor(private readonly coefficients: Float64Array) {
    this.copy = new Float64Array(coefficients.length);
  }

  sample(trial: TensorWeights, points: number): Sample {
    const sample = this.samples.get(trial) ?? { values: new Float64Array(points), trial, stale: true };
    this.samples.set(trial, sample);
    return sample;
  }

  /** Brings some of its samples up to date. */
  refresh(wanted: readonly Sample[]): void {
    const { coefficients, copy } = this;
    let same = 0;
    while (same < copy.length && copy[same] === coefficients[same]) same++;
    if (same < copy.length) {
      copy.set(coefficients);
      for (const sample of this.samples.values()) sample.stale = true;
    }
    for (let k = 0; k < wanted.length; k++) {
      const sample = wanted[k];
      if (sample.stale) sample.trial.gather(coefficients, sample.values);
      sample.stale = false;
    }
  }
}
