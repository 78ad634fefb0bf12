/**
 * A stage whose rows hold numbers that depend on its own unknowns. Those would fill its matrix, so it is solved with assumed
 * numbers, and Newton's method finds the few numbers that the solution gives back unchanged.
 */

import { RunError, resultOrFailure } from "../errors.ts";
import { BandLU } from "../linear/band.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Step } from "../module/model.ts";
import { type Archive, enlist } from "../state/archive.ts";

/** The numbers that depend on the stage's own unknowns, and so are solved for with them. */
export interface Coupling {
  name: string;
  /** The record that holds the numbers, and their keys in it. */
  found: Record<string, number>;
  keys: readonly string[];
  unknowns: readonly Float64Array[];
  start: readonly Float64Array[];
  /** Where the unknowns are increments, what they are increments of. */
  base?: readonly Float64Array[];
  /** There is one number, and it and the unknowns are affine in each other. */
  affine: boolean;
  /** Finds the numbers from the unknowns as they are. */
  find(t: number, dt: number): void;
}

const MAX_ROUNDS = 40;
const CONVERGED = 1e-15;
/** A change this small that no longer shrinks is round-off. */
const STALLED = 1e-9;
/** A long correction is trusted if the next is this share of it at most, which is Kantorovich's condition. */
const [LONG_WAY, CONTRACTION] = [1e-3, 0.25];
/** The failures after which continuation in dt is given up. */
const MAX_SETBACKS = 10;
/** The relative step of a difference quotient. */
const NUDGE = 1e-7;
/** No number is measured against less than this share of the largest. */
const FAINT = 1e-6;
/** A Jacobian serves for steps that are within this share of the one that it was found for. */
const SIMILAR_STEP = 0.1;

export class CoupledStage {
  private readonly assumed: Float64Array;
  /** Each number as it was assumed, less what the solution then gave. */
  private readonly misses: Float64Array;
  private readonly correction: Float64Array;
  /** What each number is measured against. */
  private readonly sizes: Float64Array;
  /** The derivatives of the misses by the assumed numbers, both in units of those sizes. */
  private readonly jacobian: BandLU;
  private factoredFor = Number.NaN;
  /** The magnitude of the unknowns when the sizes were taken. */
  private measuredAt = Number.NaN;
  /** The unknowns with their base, and room for a copy of them. */
  private readonly fields: readonly Float64Array[];
  private readonly copies: readonly Float64Array[];
  /** Where the unknowns start from. A stage that starts from its own unknowns needs a copy of them. */
  private readonly origin: readonly Float64Array[];

  constructor(
    private readonly stage: Step,
    private readonly coupling: Coupling,
  ) {
    const { length } = coupling.keys;
    [this.assumed, this.misses, this.correction, this.sizes] = [0, 1, 2, 3].map(() => new Float64Array(length));
    this.jacobian = BandLU.dense(length);
    this.fields = coupling.base ? [...coupling.unknowns, ...coupling.base] : coupling.unknowns;
    this.copies = this.fields.map((values) => values.slice());
    const { start, unknowns } = coupling;
    this.origin = start[0] === unknowns[0] ? start.map((values) => values.slice()) : start;
    enlist(this);
  }

  archive(archive: Archive): void {
    [this.factoredFor, this.measuredAt] = archive.pass([this.factoredFor, this.measuredAt]);
    archive.pass([this.sizes, this.jacobian], [BandLU]);
  }

  solve(t: number, dt: number): void {
    const { assumed, origin } = this;
    const { found, keys, unknowns, start, affine, find } = this.coupling;
    if (origin !== start) for (const [k, values] of origin.entries()) values.set(start[k]);
    for (const [k, values] of unknowns.entries()) values.set(origin[k]);
    find(t, dt);
    const guess = keys.map((key) => found[key]);
    assumed.set(guess);
    if (affine) this.superpose(t, dt);
    else if (!this.byContinuation(t, dt)) {
      assumed.set(guess);
      this.converge(t, dt, false);
    }
  }

  /**
   * On a long step, Newton's method may leap to a root that has nothing to do with the solution. Where it does not contract at
   * once, the numbers are followed from shorter steps up to this one.
   */
  private byContinuation(t: number, dt: number): boolean {
    for (let reached = 0, stride = 1, setbacks = 0; setbacks < (dt ? MAX_SETBACKS : 1); ) {
      const [share, before] = [Math.min(1, reached + stride), this.assumed.slice()];
      const isFresh = !this.jacobianSuits(share * dt);
      if (resultOrFailure(() => this.converge(t, share * dt, true)) === true) {
        if (share === 1) return true;
        [reached, stride] = [share, 2 * stride];
        continue;
      }
      this.factoredFor = Number.NaN;
      this.assumed.set(before);
      [stride, setbacks] = [isFresh ? (share - reached) / 4 : stride, setbacks + 1];
    }
    return false;
  }

  /** Solves with the assumed numbers, and notes by how much they miss. */
  private solveAssuming(t: number, dt: number): void {
    const { assumed, misses } = this;
    const { found, keys, find } = this.coupling;
    for (let i = 0; i < keys.length; i++) found[keys[i]] = assumed[i];
    this.stage.solve(t, dt);
    find(t, dt);
    for (let i = 0; i < keys.length; i++) misses[i] = assumed[i] - found[keys[i]];
  }

  private magnitude(): number {
    return Math.max(...this.fields.map((values) => largestOf(values)));
  }

  private copyFields(): void {
    for (const [k, values] of this.fields.entries()) this.copies[k].set(values);
  }

  /** The solution lies on the line through two attempts. The second may be far off, so this goes from the first. */
  private superpose(t: number, dt: number): void {
    const { found, keys, unknowns } = this.coupling;
    this.solveAssuming(t, dt);
    const [[first], [miss]] = [this.assumed, this.misses];
    if (miss === 0) return;
    this.copyFields();
    this.assumed[0] -= miss;
    this.solveAssuming(t, dt);
    const share = this.misses[0] === miss ? 1 : miss / (miss - this.misses[0]);
    for (const [k, values] of unknowns.entries()) {
      const other = this.copies[k];
      for (let j = 0; j < values.length; j++) values[j] = other[j] + share * (values[j] - other[j]);
    }
    found[keys[0]] = first - share * miss;
  }

  /** Whether the present Jacobian, and the sizes, suit this step and the solution as it now is. */
  private jacobianSuits(dt: number): boolean {
    const isAlike = Math.abs(Math.log(this.magnitude() / this.measuredAt)) < 2;
    return isAlike && Math.abs(dt - this.factoredFor) <= SIMILAR_STEP * Math.abs(dt);
  }

  /** If it is `wary`, the iteration gives up where a long correction does not contract. */
  private converge(t: number, dt: number, wary: boolean): boolean {
    const { assumed, correction, sizes } = this;
    for (const [k, values] of this.coupling.unknowns.entries()) values.set(this.origin[k]);
    this.solveAssuming(t, dt);
    if (this.misses.every((miss) => miss === 0)) return true;
    if (!this.jacobianSuits(dt)) this.differentiate(t, dt);
    let change = this.correct();
    for (let round = 0; round < MAX_ROUNDS && Number.isFinite(change); round++) {
      for (let i = 0; i < assumed.length; i++) assumed[i] -= correction[i] * sizes[i];
      this.solveAssuming(t, dt);
      const next = this.correct();
      const rate = next / change;
      if (next <= CONVERGED || (next < STALLED && rate > 0.5)) return true;
      if (wary && change > LONG_WAY && !(rate <= CONTRACTION)) return false;
      // A new Jacobian costs a solve for each number, and is taken where it would save more than that.
      const remaining = rate < 1 ? Math.log(CONVERGED / next) / Math.log(rate) : Number.POSITIVE_INFINITY;
      const fresh = next >= STALLED && remaining > assumed.length + 2;
      if (fresh) this.differentiate(t, dt);
      change = fresh ? this.correct() : next;
    }
    throw this.failure(t, "did not settle. Try a smaller dt, and smooth any switch on them with tanh.");
  }

  /** Finds Newton's correction, and returns its size. */
  private correct(): number {
    const { correction, misses, sizes, assumed } = this;
    for (let i = 0; i < assumed.length; i++) correction[i] = misses[i] / sizes[i];
    this.jacobian.solve(correction);
    let largest = 0;
    for (let i = 0; i < assumed.length; i++)
      largest = Math.max(largest, (Math.abs(correction[i]) * sizes[i]) / Math.max(sizes[i], Math.abs(assumed[i])));
    return largest;
  }

  /** A number may be 0 by cancellation, so its size is also what it changes by when the unknowns are shaken. */
  private measureSizes(t: number, dt: number): void {
    const { assumed, misses, sizes } = this;
    const { found, keys, find } = this.coupling;
    this.copyFields();
    for (const values of this.fields) for (let j = 0; j < values.length; j++) values[j] *= 1 + NUDGE * Math.cos(j * j);
    find(t, dt);
    for (const [i, key] of keys.entries()) {
      const value = assumed[i] - misses[i];
      sizes[i] = Math.max(Math.abs(assumed[i]), Math.abs(value), Math.abs(found[key] - value) / NUDGE || 0);
    }
    for (const [k, values] of this.fields.entries()) values.set(this.copies[k]);
    // A number that nothing has reached yet must not be lost beside the others.
    const largest = Math.max(...sizes);
    for (const [i, size] of sizes.entries()) sizes[i] = Math.max(size, FAINT * largest);
    this.measuredAt = this.magnitude();
  }

  private differentiate(t: number, dt: number): void {
    const { assumed, misses, sizes, jacobian } = this;
    this.factoredFor = Number.NaN;
    this.measureSizes(t, dt);
    const base = misses.slice();
    jacobian.entries.fill(0);
    for (const [j, value] of assumed.entries()) {
      assumed[j] += NUDGE * sizes[j];
      this.solveAssuming(t, dt);
      assumed[j] = value;
      for (let i = 0; i < assumed.length; i++) jacobian.add(i, j, (misses[i] - base[i]) / (NUDGE * sizes[i]));
    }
    misses.set(base);
    if (jacobian.factor(assumed.length) >= 0)
      throw this.failure(
        t,
        "are not determined by it. Check the conditions that hold them, or try an implicit scheme.",
      );
    this.factoredFor = dt;
  }

  private failure(t: number, fault: string): RunError {
    this.factoredFor = Number.NaN;
    return new RunError(
      t,
      `the integrals and other nonlocal values in ${this.coupling.name} ${fault}`,
      "no-convergence",
    );
  }
}
