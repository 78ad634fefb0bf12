import { RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import { Gauge } from "../stages/gauge.ts";
import { type Archive, enlist } from "../state/archive.ts";
import { Anderson } from "./anderson.ts";
import type { SpectralGrid } from "./grid.ts";
import { type EndCondition, ModalMatrix, type Term } from "./matrix.ts";

export interface ModalStageDefinition {
  name: string;
  /** The modes of each unknown, which hold their starting values when `solve` is called. */
  unknowns: Float64Array[];
  /** One for each unknown, and then one for each condition. */
  residuals: Float64Array[];
  conditions: EndCondition[];
  terms: Term[];
  /** The unknowns that have a free constant. */
  floating?: number[];
  /** "none" where the matrix is that of the equations themselves, so that one solve is exact. */
  iteration: "none" | "plain" | "accelerated";
  /** The number of integrals and point values of the unknowns. The matrix leaves them out, and each costs the iteration a round. */
  couplings?: number;
  /** The matrix depends on dt at most. */
  constantMatrix: boolean;
  /** An earlier stage of the step, whose matrix is this one's too, and is factored by the time that this is solved. */
  matrixOf?: ModalStage;
  /** Fills the residuals. */
  evaluate(t: number, dt: number): void;
  /** Adds each term's coefficient at each node to the pair of numbers for that term and the node's place. */
  linearize(t: number, dt: number, coefficients: Float64Array, places: number): void;
}

const MAX_ROUNDS = 500;
/** The relative error at which the iteration ends. */
const CONVERGED = 4e-16;
/** A correction above `size` that is more than this share of the last one calls for a new matrix. */
const SLOW = { rate: 0.3, size: 1e-6 };
/** No unknown is measured against less than this share of the largest. */
const FAINT = 1e-3;
/** The matrix is kept from step to step while this many rounds suffice. */
const FEW_ROUNDS = 6;
/** What aliasing may add to the mean of a source, as a share of the solution. */
const IMBALANCE = 1e-3;

/** Whether a correction is small, and has not shrunk in some rounds. The larger it is, the more rounds that takes. */
const isRoundOff = (change: number, rounds: number) =>
  (rounds >= 2 && change < 1e-12) || (rounds >= 8 && change < 1e-9);

/**
 * Equations that are solved together on a spectral grid. The matrix takes the mean of each coefficient along the
 * Fourier axes, so that the modes stay apart, and an iteration makes up for the rest.
 */
export class ModalStage {
  private readonly matrix: ModalMatrix;
  private readonly vector: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly anderson?: Anderson;
  private readonly gauge?: Gauge;
  /** The gauge has not yet seen the present matrix. */
  private fresh = false;
  /** The dt for which the matrix has been factored. */
  private factoredFor = Number.NaN;

  constructor(
    private readonly grid: SpectralGrid,
    private readonly stage: ModalStageDefinition,
  ) {
    this.matrix = stage.matrixOf?.matrix ?? new ModalMatrix(grid, stage.unknowns.length, stage.terms, stage.conditions);
    this.vector = new Float64Array(this.matrix.size);
    this.coefficients = new Float64Array(2 * stage.terms.length * this.matrix.places);
    if (stage.floating)
      this.gauge = new Gauge(stage.floating.flatMap((k) => this.matrix.placementsOf(k, stage.unknowns[k])));
    if (stage.iteration === "accelerated") this.anderson = new Anderson(this.matrix.size);
    enlist(this);
  }

  archive(archive: Archive): void {
    [this.factoredFor, this.fresh] = archive.pass([this.factoredFor, this.fresh]);
    this.matrix.archive(archive);
    archive.pass(this.gauge);
    if (archive.refactors && this.stage.constantMatrix) this.factoredFor = Number.NaN;
  }

  solve(t: number, dt: number): void {
    const { iteration, constantMatrix, name, matrixOf, couplings = 0 } = this.stage;
    if (!matrixOf && (dt !== this.factoredFor || (iteration === "none" && !constantMatrix))) this.factor(t, dt);
    this.anderson?.restart();
    // With no Fourier axis a fresh matrix is Newton's own, and worth its cost when progress is slow.
    const renews = !constantMatrix && this.matrix.places === this.grid.nodes;
    let previous = Number.NaN;
    let best = Number.POSITIVE_INFINITY;
    for (let round = 0, sinceBest = 0, renewed = 0; round < MAX_ROUNDS; round++) {
      const change = this.correct(t, dt);
      if (!Number.isFinite(change)) break;
      const rate = change / previous;
      sinceBest = change < best ? 0 : sinceBest + 1;
      best = Math.min(best, change);
      const settled = change <= CONVERGED || (rate < 0.1 && rate * change <= CONVERGED);
      const stalled = isRoundOff(change, sinceBest);
      if (iteration === "none" || settled || stalled) {
        if (round >= FEW_ROUNDS + couplings && !constantMatrix) this.factoredFor = Number.NaN;
        this.gauge?.check(t, Math.max(...this.stage.unknowns.map((values) => largestOf(values))), IMBALANCE);
        return;
      }
      if (renews && rate > SLOW.rate && change > SLOW.size && round - renewed >= 2 * couplings) {
        renewed = round;
        this.factor(t, dt);
        this.anderson?.restart();
      }
      previous = change;
    }
    this.factoredFor = Number.NaN;
    const remedy = iteration === "plain" ? "Try a smaller dt, or `linearize: newton`." : "Try a smaller dt.";
    throw new RunError(
      t,
      iteration === "none"
        ? `${name} gave a value that is not finite. The step may be unstable, or the solution blows up. ${remedy}`
        : `the iteration for ${name} did not converge. The step is too long for the terms that it lags, or the solution blows up. ${remedy}`,
      iteration === "none" ? "blow-up" : "no-convergence",
    );
  }

  private factor(t: number, dt: number): void {
    const { matrix, coefficients } = this;
    this.factoredFor = Number.NaN;
    this.stage.linearize(t, dt, coefficients.fill(0), matrix.places);
    for (let i = 0; i < coefficients.length; i++) coefficients[i] *= matrix.places / this.grid.nodes;
    if (!matrix.factor(coefficients, this.gauge?.placements)) {
      const cause = coefficients.every(Number.isFinite)
        ? "is singular. Check that the conditions determine the solution, or try a smaller dt."
        : "is not finite. Check that the coefficients are finite at every node, the ends included.";
      throw new RunError(t, `the matrix of ${this.stage.name} ${cause}`, "singular");
    }
    [this.factoredFor, this.fresh] = [dt, true];
  }

  /** One solve. Returns the largest correction of an unknown, as a share of its size. */
  private correct(t: number, dt: number): number {
    const { matrix, vector } = this;
    const { unknowns, residuals, evaluate } = this.stage;
    evaluate(t, dt);
    matrix.gather(residuals, vector);
    let overall = 0;
    for (let k = 0; k < unknowns.length; k++) overall = Math.max(overall, largestOf(unknowns[k]));
    for (const row of matrix.idle) {
      if (Math.abs(vector[row]) > 1e-8 * overall)
        throw new RunError(
          t,
          "a constraint has no periodic solution, since its right side has a mean. Subtract that.",
          "singular",
        );
      vector[row] = 0;
    }
    if (this.gauge) this.gauge.solve(vector, () => matrix.solve(vector), this.fresh);
    else matrix.solve(vector);
    this.fresh = false;
    this.anderson?.improve(vector);
    let relative = 0;
    for (let k = 0; k < unknowns.length; k++) {
      const change = matrix.subtract(vector, k, unknowns[k]);
      if (change !== 0)
        relative = Math.max(relative, change / Math.max(largestOf(unknowns[k]), FAINT * overall, change));
    }
    return relative;
  }
}
