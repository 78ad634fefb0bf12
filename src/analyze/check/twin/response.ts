/** The amplification factors that runs of a small wave show. */

import { inner, range } from "../../../symbolic/lists.ts";
import { type Complex, distance, largestModulus, modulus } from "../../algebra/complex.ts";
import { addRow } from "../../algebra/dense.ts";
import { complexEigenvalues } from "../../algebra/eigenvalues.ts";
import { type Estimate, Unprobed } from "../experiment.ts";

/** Two waves of other heights and phases that differ by this share show that the step is not linear in them. */
const NONLINEAR = 1e-3;

/** A complex vector, as real and imaginary parts in turn. */
type Vector = readonly number[];

const norm = (a: Vector) => Math.sqrt(inner(a, a));
export const scaled = ([re, im]: Complex, a: Vector) => a.map((value, i) => re * value + (i % 2 ? im : -im) * a[i ^ 1]);
export const minus = (a: Vector, b: Vector) => a.map((value, i) => value - b[i]);

/** y[n+1] - G y[n] takes the mode with the factor G out of a sequence. This is the largest term that is left without all of these. */
export function remainderOf(levels: readonly Vector[], factors: readonly Complex[]): number {
  const without = (rest: readonly Vector[], G: Complex) =>
    rest.slice(1).map((next, n) => minus(next, scaled(G, rest[n])).map((part) => part / (1 + modulus(G))));
  return Math.max(...factors.reduce(without, levels).map(norm));
}

/** For each run and level, the complex amplitude of the wave in each field. */
type Runs = readonly Vector[][];

export class Response {
  /** The share of the amplitudes by which two sets of runs differ. */
  private readonly noise: number;
  private readonly size: number;

  /** The `others` are the same runs at another height and phase. `window` levels together fix the next one. */
  constructor(
    readonly thetas: readonly number[],
    private readonly runs: Runs,
    private readonly others: Runs,
    private readonly window: number,
    roundOff: number,
  ) {
    this.size = Math.max(...runs.flat().map(norm));
    this.noise =
      (roundOff + Math.max(...runs.flat().map((level, n) => norm(minus(level, others.flat()[n]))))) / this.size;
    if (!(this.size > 1e3 * roundOff && Number.isFinite(this.noise)))
      throw new Unprobed("the wave is lost in round-off");
  }

  get isLinear(): boolean {
    return this.noise < NONLINEAR;
  }

  /** The share of the runs that these factors leave unexplained. If they are right, it is noise. */
  remainder(factors: readonly Complex[]): Estimate {
    return { value: Math.max(...this.runs.map((run) => remainderOf(run, factors))) / this.size, doubt: this.noise };
  }

  factors(): Complex[] {
    return this.factorsIn(this.runs);
  }

  /** The largest |G| that the runs show. */
  radius(): Estimate {
    const [factors, others] = [this.runs, this.others].map((runs) => this.factorsIn(runs));
    const [value, other] = [factors, others].map(largestModulus);
    // Noise moves two close roots by more than it moves one, and a double root by its square root.
    const gap = Math.min(1, ...factors.flatMap((a, i) => factors.slice(0, i).map((b) => distance(a, b))));
    const moved = this.noise / Math.max(gap, Math.sqrt(this.noise));
    return { value, doubt: 5 * Math.abs(value - other) + 10 * moved * Math.max(value, 1) };
  }

  /** The eigenvalues of the map from each window of levels to the next, on the space that those span. */
  private factorsIn(runs: Runs): Complex[] {
    const stacked = (run: Runs[number], n: number) => run.slice(n, n + this.window).flat();
    const pairs = runs.flatMap((run) => range(0, this.window - 1).map((n) => [stacked(run, n), stacked(run, n + 1)]));
    const floor = Math.min(1e3 * this.noise, 0.1) * Math.max(...pairs.map(([from]) => norm(from)));
    // Gram-Schmidt with pivoting on the windows, with each image carried along. The basis has each unit, and i times it.
    const basis: number[][][] = [];
    for (;;) {
      const longest = pairs.reduce((a, b) => (norm(b[0]) > norm(a[0]) ? b : a));
      const length = norm(longest[0]);
      if (!(length > floor)) break;
      const units = [0, 1].map((im) => longest.map((vector) => scaled([(1 - im) / length, im / length], vector)));
      basis.push(...units);
      for (const pair of pairs) {
        const shares = units.map(([from]) => inner(from, pair[0]));
        for (const [k, unit] of units.entries()) for (const side of [0, 1]) addRow(pair[side], -shares[k], unit[side]);
      }
    }
    return complexEigenvalues(basis.map(([row]) => basis.map(([, image]) => inner(row, image))));
  }
}
