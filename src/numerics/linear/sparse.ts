import type { Outcome } from "./band.ts";
import { IncompleteLU } from "./incomplete.ts";
import { Multigrid } from "./multigrid/multigrid.ts";
import { needsMultigrid, type Structure } from "./multigrid/structure.ts";
import { SparseRows } from "./sparse-rows.ts";
import { dotProduct, largestOf } from "./vectors.ts";

/** The tolerance of a Krylov solve that is final, and of one that an outer iteration goes on to improve. */
export const FINAL = 1e-13;
export const WITHIN_NEWTON = 1e-7;
/** Multigrid can stop sooner within Newton's method, since it leaves no large, smooth error behind a small residual. */
const MULTIGRID_WITHIN_NEWTON = 1e-5;
/** Round-off parts the true residual from the one that the iteration updates. The true one must still fall this far. */
const CONFIRMED = 1e-8;
const ROUND_OFF = 1e-14;
/** The drop tolerances that the factors try in turn, until the iteration converges. The last are as good as complete. */
const DROPS = [1e-3, 1e-5, 1e-8, 1e-14];
const MAX_KRYLOV_STEPS = 300;
/** After a solve of more than SLOW steps the factors drop less, if they are at most MODEST_FILL times the matrix. */
const SLOW = 12;
const MODEST_FILL = 2;
/** What new levels of multigrid cost, in steps of the iteration. */
const LEVELS_COST = 10;

/** A sparse matrix, solved by BiCGSTAB (van der Vorst, 1992), with multigrid or incomplete LU factors to precondition it. */
export class SparseSystem {
  readonly matrix: SparseRows;
  /** The right-hand side; after `solve`, the solution. */
  readonly vector: Float64Array;
  /** What each row has been multiplied by, to make its largest entry 1. */
  protected readonly scales: Float64Array;
  private readonly factors: IncompleteLU;
  private multigrid: Multigrid | undefined = undefined;
  /** How often multigrid has failed, and how many more matrices are therefore to get factors. */
  private failures = 0;
  private pause = 0;
  /** The steps that old levels have taken beyond those of fresh ones. */
  private extraSteps = 0;
  protected readonly work: Float64Array[];
  /** Where each column stands in the row being written. */
  private readonly slots: Int32Array;
  /** The rows that have been written. */
  private rows = 0;
  /** The index in DROPS of the factors. */
  private effort = 0;
  /** The steps of the last solve, and of the last one with fresh factors. */
  private steps = 0;
  private freshSteps = 0;
  /** The factors have needed no iteration, as those of a shell that is all but triangular. */
  private complete = false;
  /** Whether there is a preconditioner, and whether it was made from the present matrix or from an earlier one. */
  private state: "none" | "stale" | "fresh" = "none";

  /** Without a `structure`, it does not try multigrid. */
  constructor(
    readonly size: number,
    private readonly structure?: Structure,
  ) {
    this.matrix = new SparseRows(size);
    this.factors = new IncompleteLU(size);
    this.slots = new Int32Array(size);
    [this.vector, this.scales, ...this.work] = Array.from({ length: 8 }, () => new Float64Array(size));
  }

  /** Starts a new matrix. The old factors are kept for as long as they serve. */
  clear(): void {
    this.matrix.count = 0;
    this.rows = 0;
    this.slots.fill(-1);
    if (this.state === "fresh") this.state = "stale";
  }

  add(column: number, value: number): void {
    const { matrix, slots } = this;
    if (value === 0) return;
    if (slots[column] >= matrix.starts[this.rows]) {
      matrix.values[slots[column]] += value;
    } else {
      slots[column] = matrix.count;
      matrix.push(column, value);
    }
  }

  /** Adds its largest entry to one entry of the row being written, and returns that. */
  pin(column: number): number {
    const { values, starts, count } = this.matrix;
    const weight = values.subarray(starts[this.rows], count).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    this.add(column, weight);
    return weight;
  }

  times(row: number, vector: Float64Array): number {
    return this.matrix.times(row, vector) / this.scales[row];
  }

  endRow(): void {
    const { values, starts, count } = this.matrix;
    let largest = 0;
    for (let e = starts[this.rows]; e < count; e++) largest = Math.max(largest, Math.abs(values[e]));
    for (let e = starts[this.rows]; e < count; e++) values[e] /= largest;
    this.scales[this.rows] = 1 / largest;
    starts[++this.rows] = count;
  }

  equals(other: SparseSystem): boolean {
    return this.matrix.equals(other.matrix) && this.scales.every((scale, i) => scale === other.scales[i]);
  }

  /**
   * `tolerance` is the residual to reach, relative to the right-hand side. `isCorner` tells the rows of ghosts that lie beyond
   * several sides at once.
   */
  solve(tolerance: number, isCorner?: (row: number) => boolean): Outcome {
    const { vector, scales, size } = this;
    let largest = 0;
    for (let i = 0; i < size; i++) {
      if (scales[i] === Number.POSITIVE_INFINITY) return "singular";
      vector[i] *= scales[i];
      largest = Math.max(largest, Math.abs(vector[i]));
    }
    if (!Number.isFinite(largest)) return "not finite";
    if (largest === 0) return "solved";
    if (this.state === "fresh" && this.complete && this.substitute(tolerance * largest)) return "solved";
    // At unit size, the squares in the inner products neither overflow nor underflow.
    for (let i = 0; i < size; i++) vector[i] /= largest;
    while (this.state === "none" || !this.iterate(tolerance, isCorner)) {
      if (this.state === "fresh" && this.multigrid) this.pause = 8 ** ++this.failures;
      else if (this.state === "fresh" && this.effort === DROPS.length - 1) return "singular";
      else if (this.state === "fresh") this.effort++;
      this.precondition();
    }
    this.reviewPreconditioner();
    for (let i = 0; i < size; i++) vector[i] = this.work[0][i] * largest;
    return "solved";
  }

  /** After a solve, gives up a preconditioner that a new one would beat. */
  private reviewPreconditioner(): void {
    this.complete = this.state === "fresh" && this.steps === 1 && !this.multigrid;
    if (this.state === "fresh") this.freshSteps = this.steps;
    if (this.multigrid) {
      this.extraSteps += Math.max(this.steps - this.freshSteps, 0);
      if (this.extraSteps > LEVELS_COST) this.state = "none";
    } else if (
      this.state === "fresh" &&
      this.steps > SLOW &&
      this.effort < DROPS.length - 2 &&
      this.factors.count < MODEST_FILL * this.matrix.count
    ) {
      this.effort++;
      this.state = "none";
    }
  }

  /** The steps that an iteration may take. Multigrid gets about as many as the factors would need on a square grid. */
  private get limit(): number {
    if (this.state === "stale") return 2 * this.freshSteps + 3;
    return Math.min(MAX_KRYLOV_STEPS, this.multigrid ? 20 + Math.sqrt(this.size) / 4 : Infinity);
  }

  private precondition(): void {
    const { matrix, scales, structure } = this;
    this.multigrid = undefined;
    if (this.pause > 0) this.pause--;
    else if (structure && needsMultigrid(matrix, structure)) this.multigrid = new Multigrid(matrix, scales, structure);
    if (!this.multigrid) this.factors.factor(matrix, DROPS[this.effort], this.work[0].fill(0));
    this.extraSteps = 0;
    this.state = "fresh";
  }

  /** Solves with the factors alone, unless that leaves a residual above the one allowed. */
  private substitute(allowed: number): boolean {
    const { matrix, vector, size } = this;
    const x = this.work[0];
    this.factors.solve(vector, x);
    let worst = 0;
    for (let i = 0; i < size; i++) worst = Math.max(worst, Math.abs(vector[i] - matrix.times(i, x)));
    if (worst <= allowed) vector.set(x);
    return worst <= allowed;
  }

  /** Leaves the solution in the first work vector, if it converges. */
  private iterate(asked: number, isCorner?: (row: number) => boolean): boolean {
    const { matrix, vector: b, size, work, limit } = this;
    const tolerance = this.multigrid && asked === WITHIN_NEWTON ? MULTIGRID_WITHIN_NEWTON : asked;
    const preconditioner = this.multigrid ?? this.factors;
    const x = work[0].fill(0);
    const residual = work[1];
    const direction = work[2];
    const image = work[3];
    const trial = work[4];
    const other = work[5];
    residual.set(b);
    direction.set(b);
    const initial = dotProduct(b, b);
    const wanted = tolerance ** 2 * initial;
    const allowed = Math.max(CONFIRMED, 10 * tolerance) ** 2 * initial;
    let rho = this.shadow(b);
    for (this.steps = 1; this.steps <= limit; this.steps++) {
      preconditioner.solve(direction, trial);
      matrix.apply(trial, image);
      const length = rho / this.shadow(image);
      if (this.advance(length, image) <= wanted) return this.confirm(allowed, isCorner);
      preconditioner.solve(residual, trial);
      matrix.apply(trial, other);
      const omega = dotProduct(other, residual) / dotProduct(other, other);
      const left = this.advance(omega, other);
      if (left <= wanted) return this.confirm(allowed, isCorner);
      const next = this.shadow(residual);
      const beta = (next / rho) * (length / omega);
      if (!Number.isFinite(beta + left + x[0])) return false;
      rho = next;
      for (let i = 0; i < size; i++) direction[i] = residual[i] + beta * (direction[i] - omega * image[i]);
    }
    return false;
  }

  /**
   * The inner product with the shadow residual. That is a fixed irregular vector and not the usual first residual, which
   * may lie in rows that are solved at once, and would then break the iteration down.
   */
  private shadow(v: Float64Array): number {
    let total = 0;
    for (let i = 0; i < v.length; i++)
      total += v[i] * (Math.imul(i + 1, 0x9e3779b1) ^ Math.imul(Math.imul(i, i) + 1, 0x85ebca6b));
    return total;
  }

  /** Moves along the trial vector, whose image is given. Returns the squared residual. */
  private advance(length: number, image: Float64Array): number {
    const { work } = this;
    const x = work[0];
    const residual = work[1];
    const trial = work[4];
    let squares = 0;
    for (let i = 0; i < x.length; i++) {
      x[i] += length * trial[i];
      residual[i] -= length * image[i];
      squares += residual[i] * residual[i];
    }
    return squares;
  }

  /**
   * Whether the true residual is as small as the iteration believes. A corner ghost is extrapolated along each axis in turn,
   * which at order 8 magnifies a value 1e11 times. So the round-off in its row says nothing of the solve, and is left out.
   */
  private confirm(allowed: number, isCorner?: (row: number) => boolean): boolean {
    const { matrix, vector: b } = this;
    const x = this.work[0];
    let squares = 0;
    for (let i = 0; i < this.size; i++) squares += (b[i] - matrix.times(i, x)) ** 2;
    if (squares > allowed && isCorner) {
      const roundOff = ROUND_OFF * largestOf(x);
      squares = 0;
      for (let i = 0; i < this.size; i++) {
        const residual = Math.abs(b[i] - matrix.times(i, x));
        if (!(isCorner(i) && residual <= roundOff)) squares += residual ** 2;
      }
    }
    if (squares <= allowed || !this.multigrid) return squares <= allowed;
    // On a fine grid, round-off in the solution alone may leave more than is allowed. A singular matrix leaves far more.
    return squares <= Math.min(ROUND_OFF ** 2 * dotProduct(x, x), MULTIGRID_WITHIN_NEWTON ** 2 * dotProduct(b, b));
  }
}

/** The classes of what a sparse system holds, from which an archive makes it again. */
export const SPARSE_PARTS = [IncompleteLU, Multigrid, SparseRows];
