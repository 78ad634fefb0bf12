/** The explicit methods that one recurrence gives, one for each number of stages. */
import { InputError } from "../../errors.ts";

export const MOST_STAGES = 1000;
/** A long chain of a sequence's entries is found in links of this length, which keeps the stack shallow. */
const LINK = 16;
/** Samples of the negative axis for each stage. The polynomial has one extremum for each. */
const SAMPLES = 4;
/** An undamped polynomial touches 1, and round-off must not count as growth. */
const BOUND = 1 + 1e-7;

/** The weights of u[j-1] and u[j-2] in stage j, and those of dt u_t[j-1] and dt u_t[0]. What they lack of 1 goes to u[0]. */
export type StageWeights = readonly [last: number, before: number, slope: number, firstSlope: number];

/** A sequence whose rule may read its other entries. An entry that is out of range, or rests on itself, is NaN. */
export function sequence(rule: (j: number) => number): (j: number) => number {
  const known = new Map<number, number>();
  const at = (j: number): number => {
    if (!known.has(j) && Number.isInteger(j) && j >= 0 && j <= MOST_STAGES + LINK) {
      if (j > 2 * LINK) at(j - LINK);
      known.set(j, Number.NaN).set(j, rule(j));
    }
    return known.get(j) ?? Number.NaN;
  };
  return at;
}

export class StageMethod {
  /** The time of each stage from 0 on, as a fraction of the step. */
  readonly times = [0];
  private found?: number;

  /** `weights` has those of the stages from 1 on. */
  constructor(readonly weights: readonly StageWeights[]) {
    const { times } = this;
    for (const [j, [last, before, slope, firstSlope]] of weights.entries())
      times.push(last * times[j] + before * (times[j - 1] ?? 0) + slope + firstSlope);
  }

  get stages(): number {
    return this.weights.length;
  }

  /** Whether the last stage ends at the end of the step, as it must to give the new level. */
  get consistent(): boolean {
    return Math.abs(this.times[this.stages] - 1) < 1e-6;
  }

  /** The factor of a step on u_t = lambda u, for z = lambda dt. */
  factor(x: number, y = 0): [re: number, im: number] {
    let [re, im, reBefore, imBefore] = [0, 0, 0, 0];
    for (const { 0: last, 1: before, 2: slope, 3: firstSlope } of this.weights) {
      const rate = slope * (1 + re) + firstSlope;
      const reNext = last * re + before * reBefore + x * rate - y * slope * im;
      const imNext = last * im + before * imBefore + x * slope * im + y * rate;
      reBefore = re;
      imBefore = im;
      re = reNext;
      im = imNext;
    }
    return [1 + re, im];
  }

  /** The length of the interval of the negative axis on which it is stable. That of no explicit method exceeds 2 stages^2. */
  get interval(): number {
    if (this.found !== undefined) return this.found;
    const isStable = (root: number) => Math.abs(this.factor(-2 * root * root)[0]) <= BOUND;
    let root = 0;
    while (root < this.stages && isStable(root + 1 / SAMPLES)) root += 1 / SAMPLES;
    for (let gap = 0.5 / SAMPLES; gap > 1e-10; gap /= 2) if (isStable(root + gap)) root += gap;
    this.found = 2 * root * root;
    return this.found;
  }
}

/** The least number of stages is sought up to this. */
const FEW = 16;
/** An estimate of the spectral radius lies below it, and the radius moves during a step (Sommeijer, Shampine and Verwer, 1998). */
const SAFETY = 1.2;

export class StageFamily {
  /** The method with the given number of stages; or, where they are to be chosen, with the least. */
  readonly first: StageMethod;
  private readonly methods = new Map<number, StageMethod>();

  /** `rule` gives the weights of each stage, for a number of stages. `given` is that number, or 0 to choose it. */
  constructor(
    private readonly rule: (stages: number) => (j: number) => StageWeights,
    readonly given: number,
  ) {
    const place = ["time", "stages"];
    if (!(Number.isInteger(given) && given >= 0 && given <= MOST_STAGES))
      throw new InputError(
        `${given} stages cannot be taken.`,
        `Give a whole number up to ${MOST_STAGES}, or 0.`,
        place,
      );
    let stages = given || 1;
    while (!given && stages < FEW && !this.unchecked(stages).consistent) stages++;
    this.first = this.with(stages < FEW || given ? stages : 5);
  }

  with(stages: number): StageMethod {
    const method = this.unchecked(stages);
    if (method.consistent) return method;
    const stray = method.weights.findIndex((weights) => !weights.every(Number.isFinite));
    throw new InputError(
      `with ${stages} stage${stages > 1 ? "s" : ""}, ` +
        (stray < 0
          ? `the last one reaches ${Number(method.times[stages].toPrecision(6))} of the step, not its end.`
          : `a weight of stage ${stray + 1} is not finite.`),
      "Check the coefficients and their first values, or take more stages.",
      ["time", "recurrence"],
    );
  }

  /** The method to take where dt times the spectral radius is `reach`. With the most stages, it may still be unstable. */
  chosen(reach: number): StageMethod {
    const isEnough = (stages: number) => this.with(stages).interval >= SAFETY * reach;
    const { first } = this;
    if (this.given || !Number.isFinite(reach)) return first;
    // An interval grows about as the square of the stages, so a few guesses come close.
    let { stages } = first;
    for (let guess = 0; guess < 3; guess++) {
      const scaled = Math.ceil(stages * Math.sqrt((SAFETY * reach) / this.with(stages).interval)) || 0;
      stages = Math.min(Math.max(scaled, first.stages), MOST_STAGES);
    }
    while (stages > first.stages && isEnough(stages - 1)) stages--;
    while (stages < MOST_STAGES && !isEnough(stages)) stages++;
    return this.with(stages);
  }

  private unchecked(stages: number): StageMethod {
    let method = this.methods.get(stages);
    if (!method) {
      const weights = this.rule(stages);
      method = new StageMethod(Array.from({ length: stages }, (_, j) => weights(j + 1)));
      this.methods.set(stages, method);
    }
    return method;
  }
}
