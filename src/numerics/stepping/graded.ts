import { InputError } from "../errors.ts";

/** Beyond this, the first of a million steps would be too short for a double. */
const MAX_GRADING = 40;

/**
 * Steps that start short, for a solution that starts like a power of t. Over the whole span,
 * level n of N lies at (n/N)^power of the way.
 */
export class Grading {
  constructor(
    private readonly power: number,
    private readonly span: readonly [start: number, end: number],
  ) {
    if (!(power >= 1 && power <= MAX_GRADING))
      throw new InputError(`the steps cannot be graded by ${power}.`, `Give a number from 1 to ${MAX_GRADING}.`);
  }

  /** The time on the clock on which the steps are even. The two clocks agree at both ends of the span. */
  even(t: number): number {
    return this.raised(t, 1 / this.power);
  }

  time(even: number): number {
    return this.raised(even, this.power);
  }

  private raised(t: number, power: number): number {
    const [start, end] = this.span;
    return start + (end - start) * ((t - start) / (end - start)) ** power;
  }
}
