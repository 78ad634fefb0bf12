/** The spectral radius of the Jacobian, by the power method on differences of Euler's step, which any space can take. */
import { largestOf } from "../../linear/vectors.ts";
import type { Field, Step } from "../../module/model.ts";
import type { Archive } from "../../state/archive.ts";

/** The share of a field's size by which it is disturbed. */
const NUDGE = 1e-7;
/** The rounds that check the last estimate, and those that then make a new one. */
const [CHECKING, ESTIMATING] = [4, 20];
/** An estimate stands while its check lies between these shares of it. A check of few rounds comes out low. */
const [LOW, HIGH] = [0.75, 1.04];

/** A field with two arrays that are free to be written. */
type Probed = Field & { before: Float64Array; stepped: Float64Array };

export class SpectralRadius {
  /** The disturbance of each field that grows fastest so far, with 1 as the largest entry of them all. */
  private readonly modes: Float64Array[];
  private estimate = 0;
  /** The longest step that it has been estimated with. A constraint seems to have the rate 1/dt, which hides slower ones. */
  private longest = 0;
  private time = Number.NaN;
  private seed = 1;

  constructor(
    private readonly euler: Step,
    private readonly fields: readonly Probed[],
    private readonly isConstant: boolean,
  ) {
    this.modes = fields.map(({ current }) => new Float64Array(current.length));
  }

  archive(archive: Archive): void {
    archive.pass(this.modes);
    [this.estimate, this.longest] = archive.pass([this.estimate, this.longest]);
    [this.time, this.seed] = archive.pass([this.time, this.seed]);
  }

  /** At the current level, whose time is t. Unless that level `isNew`, the last estimate for the same time serves. */
  at(t: number, dt: number, isNew = false): number {
    const { fields } = this;
    const isKnown = this.isConstant || (!isNew && Math.abs(t - this.time) < 1e-6 * dt);
    if (isKnown && dt <= this.longest) return this.estimate;
    const sizes = fields.map(({ current }) => largestOf(current));
    const nudges = sizes.map((size) => NUDGE * Math.max(size, 1e-6 * Math.max(...sizes)) || NUDGE);
    for (const { before, current } of fields) before.set(current);
    this.euler.solve(t, dt);
    for (const { stepped, next } of fields) stepped.set(next);
    // Fresh noise and the largest norm let a place that has just become stiff show at once, however small it is.
    for (const mode of this.modes) this.addNoise(mode);
    const checked = this.rate(t, dt, nudges, CHECKING);
    if (!(checked >= LOW * this.estimate && checked <= HIGH * this.estimate))
      this.estimate = this.rate(t, dt, nudges, ESTIMATING);
    [this.longest, this.time] = [dt, t];
    for (const { before, current } of fields) current.set(before);
    return this.estimate;
  }

  /** The generator is Marsaglia's xorshift, so that every run takes the same stages. */
  private addNoise(mode: Float64Array): void {
    let { seed } = this;
    for (let i = 0; i < mode.length; i++) {
      seed ^= seed << 13;
      seed ^= seed >>> 17;
      seed ^= seed << 5;
      mode[i] = (mode[i] || 0) + seed / 2 ** 31;
    }
    this.seed = seed;
  }

  /** The mean growth in the last two of some rounds, since a wave passes its size back and forth between two fields. */
  private rate(t: number, dt: number, nudges: readonly number[], rounds: number): number {
    const [last, earlier] = Array.from({ length: rounds }, () => this.magnify(t, dt, nudges)).reverse();
    return Math.sqrt(last * earlier) / dt;
  }

  /** Applies dt times the Jacobian to the modes, which keep their size. Returns the factor by which they would grow. */
  private magnify(t: number, dt: number, nudges: readonly number[]): number {
    const { fields, modes } = this;
    for (const [k, { current, before }] of fields.entries()) {
      const [mode, nudge] = [modes[k], nudges[k]];
      for (let i = 0; i < mode.length; i++) current[i] = before[i] + nudge * mode[i];
    }
    this.euler.solve(t, dt);
    for (const [k, { next, stepped }] of fields.entries()) {
      const [mode, nudge] = [modes[k], nudges[k]];
      for (let i = 0; i < mode.length; i++) mode[i] = (next[i] - stepped[i]) / nudge - mode[i];
    }
    const growth = Math.max(...modes.map((mode) => largestOf(mode)));
    for (const mode of growth ? modes : []) for (let i = 0; i < mode.length; i++) mode[i] /= growth;
    return growth;
  }
}
