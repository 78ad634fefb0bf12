/** Finds the moment within a step at which a problem's condition to stop has come to hold. */
import { interpolationWeights } from "../mesh/stencil.ts";
import type { Archive } from "../state/archive.ts";
import type { Stepper } from "./stepper.ts";

/** A scheme that cannot take a step again has its margin interpolated through this many levels. */
const LEVELS = 5;
/** Of the moment, as a share of the step. */
const PRECISION = 1e-12;
/** The search for it turns from secants to bisection after SECANT_TRIALS. */
const [SECANT_TRIALS, MAX_TRIALS] = [30, 80];

/** The root of f in [0, 1], by false position in its Illinois form. f is `below` 0 at 0, and 0 or more at 1 and at the result. */
function crossing(f: (share: number) => number, below: number, above: number): number {
  let [lo, hi, side] = [0, 1, 0];
  for (let k = 0; k < MAX_TRIALS && hi - lo > PRECISION && above > 0; k++) {
    const secant = lo + ((hi - lo) * below) / (below - above);
    const share = k < SECANT_TRIALS && secant > lo && secant < hi ? secant : (lo + hi) / 2;
    const value = f(share);
    if (value >= 0) [hi, above, below, side] = [share, value, side > 0 ? below / 2 : below, 1];
    else [lo, below, above, side] = [share, value, side < 0 ? above / 2 : above, -1];
  }
  return hi;
}

export class StopEvent {
  private levels: { t: number; margin: number }[] = [];
  private toStart?: () => void;
  private readonly saved: Float64Array[] = [];

  /** `margin` is of the current level, and is 0 or more where the condition holds. */
  constructor(
    readonly stepper: Stepper,
    private readonly margin: () => number,
    private readonly mayRepeat: boolean,
  ) {}

  archive(archive: Archive): void {
    archive.pass(this.levels);
  }

  /** Takes note of the level from which the next step starts. */
  before(): void {
    const { stepper } = this;
    if (this.levels.at(-1)?.t !== stepper.time) this.levels = [{ t: stepper.time, margin: this.margin() }];
    if (this.mayRepeat) this.toStart = stepper.save(this.saved);
  }

  /** When the condition came to hold, if it did in the last step. If it can, the solver then goes back to that moment. */
  after(): number | undefined {
    const { stepper, toStart } = this;
    const [from, to] = [this.levels[this.levels.length - 1], { t: stepper.time, margin: this.margin() }];
    if (to.t === from.t) return undefined;
    this.levels = [...this.levels.slice(1 - LEVELS), to];
    if (!(from.margin < 0 && to.margin >= 0)) return undefined;
    const dt = to.t - from.t;
    if (!toStart) {
      const shares = this.levels.map(({ t }) => (t - from.t) / dt);
      const curve = (share: number) =>
        interpolationWeights(shares, share, 0).reduce((sum, weight, k) => sum + weight * this.levels[k].margin, 0);
      return from.t + dt * crossing(curve, from.margin, to.margin);
    }
    const toEnd = stepper.save();
    const retaken = (share: number) => {
      if (share === 1) toEnd();
      else {
        toStart();
        stepper.take(share * dt);
      }
      return this.margin();
    };
    const margin = retaken(crossing(retaken, from.margin, to.margin));
    this.levels = [{ t: stepper.time, margin: Math.max(margin, 0) }];
    return stepper.time;
  }
}
