import { InputError, RunError } from "./errors.ts";

export interface StageDefinition {
  name: string;
  /** In the order of the matrix's columns at one node. */
  unknowns: Float64Array[];
  /** Where each unknown starts from. Without it, zero. */
  start?: Float64Array[];
  /** Where the unknowns are increments, what they are increments of. */
  base?: Float64Array[];
  /** A fixed number of linear solves, or as many as reach round-off. */
  solves: number | "converge";
  /** The matrix depends on dt at most. */
  constantMatrix: boolean;
}

const MAX_ITERATIONS = 60;
const ROUND_OFF = 2e-16;
/** A correction this small that no longer shrinks is the round-off of an ill-conditioned system. */
const STALLED = 1e-9;
/** An old Jacobian is kept while each iteration gains this factor. */
const FAST = 1e-3;
/** An increment is measured against this share of its base, if that is larger than itself. */
const BASE_SHARE = 1e-3;

export function largest(values: Float64Array | undefined): number {
  let most = 0;
  for (let i = 0; values && i < values.length; i++) if (Math.abs(values[i]) > most) most = Math.abs(values[i]);
  return most;
}

/** One set of equations in a time step, and the iteration that solves it. A subclass supplies the linear solve. */
export abstract class Iteration {
  /** The largest correction of each unknown in the last solve. */
  protected readonly changes: Float64Array;
  /** The dt of the matrix that is held. */
  protected factoredFor = Number.NaN;
  private keepJacobian = false;

  constructor(private readonly stage: StageDefinition) {
    const { solves, unknowns } = stage;
    if (solves !== "converge" && !(Number.isInteger(solves) && solves > 0)) {
      throw new InputError(`${solves - 1} corrections cannot be made.`, "Give a whole number, 0 or more.");
    }
    this.changes = new Float64Array(unknowns.length);
  }

  solve(t: number, dt: number): void {
    const { unknowns, start, solves, constantMatrix } = this.stage;
    for (let k = 0; k < unknowns.length; k++) {
      if (start) unknowns[k].set(start[k]);
      else unknowns[k].fill(0);
    }
    if (solves === "converge") this.converge(t, dt);
    else for (let i = 0; i < solves; i++) this.iterate(t, dt, !constantMatrix);
  }

  /** Lets go of its matrix, once it is not to be solved again. */
  release(): void {}

  /** One linear solve, subtracted from the unknowns and noted in `changes`. */
  protected abstract correct(t: number, dt: number, withJacobian: boolean): void;

  protected singular(t: number, where = ""): RunError {
    return new RunError(
      t,
      `the matrix of ${this.stage.name} is singular${where}. ` +
        "Likely causes: a boundary row that repeats the others, as when the highest derivative is explicit and the " +
        "equation is also collocated at a Dirichlet end; or a solution that has blown up. Check the end rows with " +
        "`schemegen inspect`, or try a smaller dt.",
    );
  }

  protected notFinite(t: number): RunError {
    const cause = this.stage.start
      ? "Likely causes: an unstable step (try a smaller dt or an implicit scheme), a solution that blows up, or a function outside its domain."
      : "Check that the initial data, and the derivatives that the fit takes of them, are finite on the whole domain.";
    return new RunError(t, `${this.stage.name} gave a value that is not finite. ${cause}`);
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

  private converge(t: number, dt: number): void {
    const varies = !this.stage.constantMatrix;
    let refresh = !this.keepJacobian;
    let previous = Number.NaN;
    this.keepJacobian = true;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.iterate(t, dt, varies && refresh);
      const change = this.relativeChange();
      const rate = change / previous;
      // What is left after this correction is about rate/(1 - rate) times it.
      if (change <= ROUND_OFF || (rate < 1 && rate * change <= ROUND_OFF * (1 - rate))) return;
      if (rate >= 0.9 && change < STALLED && (refresh || !varies)) return;
      // The first correction says how far the step moves; a long way outdates the Jacobian.
      refresh = iteration === 0 ? change > 30 * FAST : rate > FAST;
      if (refresh) this.keepJacobian = false;
      previous = change;
    }
    this.keepJacobian = false;
    throw new RunError(
      t,
      `the iteration for ${this.stage.name} did not converge in ${MAX_ITERATIONS} rounds. ` +
        "The step is probably too long for the nonlinearity, or the solution blows up. Try a smaller dt.",
    );
  }

  /** Each unknown is measured against its own size, unless it is mere round-off beside the others. */
  private relativeChange(): number {
    const { unknowns, start, base } = this.stage;
    let relative = 0;
    let largestChange = 0;
    let largestValue = 0;
    for (let k = 0; k < unknowns.length; k++) {
      const change = this.changes[k];
      const value = Math.max(largest(unknowns[k]), base ? BASE_SHARE * largest(base[k]) : largest(start?.[k]));
      if (change > 0) relative = Math.max(relative, change / value);
      largestChange = Math.max(largestChange, change);
      largestValue = Math.max(largestValue, value);
    }
    return relative && Math.min(relative, (1e6 * largestChange) / largestValue);
  }
}
