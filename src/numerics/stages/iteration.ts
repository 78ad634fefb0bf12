import { InputError, RunError, resultOrFailure } from "../errors.ts";
import type { Outcome } from "../linear/band.ts";
import { largestOf } from "../linear/vectors.ts";
import { type Archive, enlist } from "../state/archive.ts";
import { type Floating, type Gauge, sizeOfTerms } from "./gauge.ts";
import { Predictor } from "./predictor.ts";

export interface StageDefinition {
  name: string;
  /** The array of each unknown, in the order of the matrix's columns at one node. */
  unknowns: Float64Array[];
  /** Where each unknown starts from. Without it, zero. */
  start?: Float64Array[];
  /** Where the unknowns are increments, what they are increments of. */
  base?: Float64Array[];
  /** A fixed number of linear solves, or as many as reach round-off. */
  solves: number | "converge";
  /** The matrix depends on dt at most. */
  constantMatrix: boolean;
  /** An earlier stage of the step, whose matrix is this one's too, and is factored by the time that this is solved. */
  matrixOf?: Iteration;
  floating?: Floating;
  /** The unknowns that are the increment of another over dt. Dividing by dt magnifies round-off, which is no failure to converge. */
  velocities?: readonly number[];
  /** For each unknown, how many derivatives in time it is of a field. Near a state of rest, those are all round-off. */
  timeOrders?: readonly number[];
  /** Tabulates what all the solves of one step share. */
  prepare?(t: number, dt: number): void;
}

/** The linear system of a stage. Its vectors hold the unknowns side by side, for one coefficient after another. */
export interface SystemView {
  size: number;
  /** The coefficient at a place in that order. */
  index(place: number): number;
  times(row: number, vector: Float64Array): number;
}

const MAX_ITERATIONS = 60;
/** The relative error at which an iteration ends. */
const CONVERGED = 2e-16;
/** A correction this small that no longer shrinks is the round-off of an ill-conditioned system. */
const STALLED = 1e-9;
/** A correction that is this share of the last one no longer shrinks. */
const NO_PROGRESS = 0.9;
/** Round-off may rise and fall with the renewals of the Jacobian. After this many iterations, a stall counts with an old one too. */
const CYCLE = 12;
/** A first correction this large outdates the Jacobian. */
const LONG_WAY = 0.03;
/** An increment is measured against this share of its base, if that is larger than itself. */
const BASE_SHARE = 1e-3;
/** No unknown is measured against less than this share of the largest. */
const FAINT = 1e-6;
/** Where a Jacobian did not last to the next step, this many steps take a new one without trying the old. */
const FRESH_STEPS = 8;
/** No quantity in any units is this large. */
const BLOWN_UP = 1e50;
/** A predictor takes six arrays for each unknown, so longer unknowns than this have none. */
const MAX_PREDICTED = 1_200_000;

/** One set of equations in a time step, and the iteration that solves it. A subclass supplies the linear solve. */
export abstract class Iteration {
  /** The largest correction of each unknown in the last solve. */
  protected readonly changes: Float64Array;
  /** The dt for which the matrix has been factored. */
  protected factoredFor = Number.NaN;
  /** With floating unknowns, a subclass makes this along with its matrix. */
  protected gauge?: Gauge;
  /** The steps that are still to start with a new Jacobian. */
  private freshSteps = 1;
  /** The steps that the present Jacobian has served. */
  private age = 0;
  /** The iterations of the last step that started with a new Jacobian, and those that later steps have taken beyond that. */
  private freshIterations = 0;
  private extraIterations = 0;
  /** What a new Jacobian costs, in iterations. */
  protected jacobianCost = 2;
  /** The dt of the solve at hand. */
  private dtAtHand = 0;
  private predictor?: Predictor;
  /** What the corrections of each unknown are measured against. */
  private readonly sizes: Float64Array;

  constructor(private readonly stage: StageDefinition) {
    const { solves, unknowns } = stage;
    if (solves !== "converge" && !(Number.isInteger(solves) && solves > 0)) {
      throw new InputError(`${solves - 1} corrections cannot be made.`, "Give a whole number, 0 or more.");
    }
    this.changes = new Float64Array(unknowns.length);
    this.sizes = new Float64Array(unknowns.length);
    enlist(this);
  }

  /** A subclass adds its matrix. */
  archive(archive: Archive): void {
    archive.pass(this.stage.unknowns);
    [this.factoredFor, this.freshSteps, this.age] = archive.pass([this.factoredFor, this.freshSteps, this.age]);
    [this.freshIterations, this.extraIterations] = archive.pass([this.freshIterations, this.extraIterations]);
    this.predictor = archive.pass(this.predictor, [Predictor]);
    if (archive.refactors && this.stage.constantMatrix) this.factoredFor = Number.NaN;
  }

  solve(t: number, dt: number): void {
    const { solves, constantMatrix } = this.stage;
    this.dtAtHand = dt;
    this.stage.prepare?.(t, dt);
    if (solves === "converge") {
      if (!this.convergesFromGuess(t, dt)) {
        this.begin();
        this.converge(t, dt);
      }
      this.predictor?.solved(t, dt);
    } else {
      this.begin();
      for (let i = 0; i < solves; i++) this.iterate(t, dt, !constantMatrix);
    }
    if (this.stage.floating) this.checkGauge(t, this.stage.floating);
  }

  /** Undefined until the stage has a matrix. */
  protected abstract systemView(): SystemView | undefined;

  /** Turns the residuals in `vector` into corrections, by `solve` and under the gauge. The matrix may be `fresh`. */
  protected solveSystem(t: number, vector: Float64Array, fresh: boolean, solve: () => Outcome): void {
    if (this.gauge) this.gauge.solve(vector, () => this.requireSolved(t, solve()), fresh);
    else this.requireSolved(t, solve());
  }

  protected requireSolved(t: number, outcome: Outcome): void {
    if (outcome !== "solved") throw outcome === "singular" ? this.singular(t) : this.notFinite(t);
  }

  /** Refuses data that are not compatible. Data that jump may leave an imbalance of the order of one cell. */
  private checkGauge(t: number, { axes }: Floating): void {
    const [gauge, system] = [this.gauge, this.systemView()];
    if (!gauge || !system) return;
    const { unknowns, base } = this.stage;
    const values = Float64Array.from({ length: system.size }, (_, i) => {
      const [k, j] = [i % unknowns.length, system.index(Math.floor(i / unknowns.length))];
      return unknowns[k][j] + (base?.[k][j] ?? 0);
    });
    const cells = Math.min(...axes.map(({ mesh }) => mesh.cells));
    gauge.check(t, sizeOfTerms(gauge, values, system.times), 2 / cells);
  }

  /** Lets go of its matrix, once it is not to be solved again. */
  release(): void {}

  /** Gives the unknowns their starting values. */
  protected begin(): void {
    const { unknowns, start } = this.stage;
    for (let k = 0; k < unknowns.length; k++) {
      if (start) unknowns[k].set(start[k]);
      else unknowns[k].fill(0);
    }
  }

  /** One linear solve, subtracted from the unknowns and noted in `changes`. */
  protected abstract correct(t: number, dt: number, withJacobian: boolean): void;

  /** What is wrong with the equations at the starting values, if a subclass can tell. */
  protected examine(_t: number, _dt: number): string | undefined {
    return undefined;
  }

  protected singular(t: number, where = ""): RunError {
    const cause =
      this.cause(t) ??
      "Likely causes: a boundary row that repeats the others, as when the highest derivative is explicit and the " +
        "equation is also collocated at a Dirichlet end; or a solution that has blown up. Check the end rows with " +
        "`schemegen inspect`, or try a smaller dt.";
    return new RunError(t, `the matrix of ${this.stage.name} is singular${where}. ${cause}`, "singular");
  }

  protected notFinite(t: number): RunError {
    const cause = this.stage.start
      ? (this.cause(t) ??
        "Likely causes: an unstable step (try a smaller dt or an implicit scheme), a solution that blows up, or a function outside its domain.")
      : "Check that the initial data, and the derivatives that the fit takes of them, are finite on the whole domain.";
    return new RunError(t, `${this.stage.name} gave a value that is not finite. ${cause}`, "blow-up");
  }

  private cause(t: number): string | undefined {
    const { start, base = start } = this.stage;
    if (!base) return undefined;
    const size = Math.max(...base.map((values) => largestOf(values)));
    return size > BLOWN_UP
      ? `The solution has grown to ${size.toExponential(1)}: the step is unstable (try a smaller dt or an implicit scheme), or the solution itself blows up.`
      : this.examine(t, this.dtAtHand);
  }

  private iterate(t: number, dt: number, refresh: boolean): void {
    const { changes } = this;
    const withJacobian = refresh || dt !== this.factoredFor;
    changes.fill(0);
    this.factoredFor = Number.NaN;
    this.correct(t, dt, withJacobian);
    for (let k = 0; k < changes.length; k++) if (!Number.isFinite(changes[k])) throw this.notFinite(t);
    this.factoredFor = dt;
  }

  /** False if there is no predicted guess, or if the iteration fails from it. */
  private convergesFromGuess(t: number, dt: number): boolean {
    const { unknowns } = this.stage;
    // A stage that is solved only once needs none.
    if (this.freshIterations && unknowns[0].length <= MAX_PREDICTED) this.predictor ??= new Predictor(unknowns);
    if (!this.predictor?.guess(t, dt)) return false;
    return !(resultOrFailure(() => this.converge(t, dt)) instanceof RunError);
  }

  /** Newton's method, which keeps its Jacobian for as long as that converges fast enough. */
  private converge(t: number, dt: number): void {
    const varies = !this.stage.constantMatrix;
    const { freshSteps } = this;
    let refresh = freshSteps > 0;
    let outdated = false;
    let previous = Number.NaN;
    this.freshSteps = 1;
    this.sizes.fill(0);
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.iterate(t, dt, varies && refresh);
      const change = this.relativeChange();
      const rate = change / previous;
      // What is left after this correction is about rate/(1 - rate) times it.
      const converged = change <= CONVERGED || (rate < 1 && rate * change <= CONVERGED * (1 - rate));
      const stalled = rate >= NO_PROGRESS && (refresh || !varies || iteration >= CYCLE);
      if (converged || (stalled && this.isRoundOff(change))) {
        this.planJacobian(freshSteps, iteration + 1, outdated);
        return;
      }
      // The first correction says how far the step moves, and the later ones how many more are to come.
      const remaining = rate < 1 ? Math.log(CONVERGED / change) / Math.log(rate) - 1 : Number.POSITIVE_INFINITY;
      refresh = iteration === 0 ? change > LONG_WAY : remaining > this.jacobianCost + 1;
      outdated ||= refresh;
      previous = change;
    }
    throw new RunError(
      t,
      `the iteration for ${this.stage.name} did not converge in ${MAX_ITERATIONS} rounds. ` +
        "The step is probably too long for the nonlinearity, or the solution blows up. Try a smaller dt.",
      "no-convergence",
    );
  }

  /** Whether the last corrections, which no longer shrink, are small enough to be round-off. */
  private isRoundOff(change: number): boolean {
    const { velocities, timeOrders } = this.stage;
    const size = Math.max(...this.sizes.filter((_, k) => !timeOrders?.[k]));
    const movesNothing = (each: number, k: number) => each * this.dtAtHand ** (timeOrders?.[k] ?? 0) <= STALLED * size;
    return (
      change < STALLED ||
      Boolean(timeOrders && this.changes.every(movesNothing)) ||
      Boolean(velocities && this.changes.every((each, k) => velocities.includes(k) || each <= STALLED * this.sizes[k]))
    );
  }

  /** A Jacobian is kept until the iterations that it has added would have paid for a new one. */
  private planJacobian(freshSteps: number, iterations: number, outdated: boolean): void {
    if (freshSteps) this.freshIterations = iterations;
    this.age = freshSteps ? 0 : this.age + 1;
    this.extraIterations = freshSteps ? 0 : this.extraIterations + Math.max(iterations - this.freshIterations, 0);
    const slow = outdated || this.extraIterations >= this.jacobianCost;
    this.freshSteps = slow && this.age === 1 ? FRESH_STEPS : Math.max(freshSteps - 1, Number(slow));
  }

  /** Each unknown is measured against its own size, unless it is mere round-off beside the others. */
  private relativeChange(): number {
    const { unknowns, start, base } = this.stage;
    const { sizes } = this;
    let relative = 0;
    let largestChange = 0;
    let largestValue = 0;
    for (let k = 0; k < unknowns.length; k++) {
      const change = this.changes[k];
      // A small correction leaves the size as it was.
      if (!(change < 0.01 * sizes[k]))
        sizes[k] = Math.max(
          largestOf(unknowns[k]),
          base ? BASE_SHARE * largestOf(base[k]) : start ? largestOf(start[k]) : 0,
        );
      const value = sizes[k];
      if (change > 0) relative = Math.max(relative, change / value);
      largestChange = Math.max(largestChange, change);
      largestValue = Math.max(largestValue, value);
    }
    return relative && Math.min(relative, largestChange / (FAINT * largestValue));
  }
}
