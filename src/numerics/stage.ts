import { InputError, RunError } from "./errors.ts";
import type { Mesh } from "./mesh.ts";
import { BandSystem, type SystemShape } from "./system.ts";

/** Adds the residual, and the Jacobian if asked, to a cleared system. */
export type Kernel = (system: BandSystem, t: number, dt: number, withJacobian: boolean) => void;

export interface StageDefinition extends Omit<SystemShape, "block"> {
  name: string;
  /** In the order of the matrix's columns within a block. */
  unknowns: Float64Array[];
  /** Where each unknown starts from. Without it, zero. */
  start?: Float64Array[];
  /** A fixed number of linear solves, or as many as reach round-off. */
  solves: number | "converge";
  /** The matrix depends on dt at most. */
  constantMatrix: boolean;
  assemble: Kernel;
}

const MAX_ITERATIONS = 60;
const ROUND_OFF = 2e-16;
/** A correction this small that no longer shrinks is the round-off of an ill-conditioned system. */
const STALLED = 1e-9;
/** An old Jacobian is kept while each iteration gains this factor. */
const FAST = 1e-3;

/** One set of equations in a time step, and the iteration that solves it. */
export class Stage {
  private readonly system: BandSystem;
  private readonly extra: number;
  private factoredFor = Number.NaN;
  private keepJacobian = false;

  constructor(
    private readonly mesh: Mesh,
    private readonly definition: StageDefinition,
  ) {
    const { unknowns, lower, upper, solves } = definition;
    if (solves !== "converge" && !(Number.isInteger(solves) && solves > 0)) {
      throw new InputError(`${solves - 1} corrections cannot be made.`, "Give a whole number, 0 or more.");
    }
    const block = unknowns.length;
    this.extra = unknowns[0].length - mesh.cells;
    this.system = new BandSystem(
      { block, lower, upper },
      unknowns[0].length * block,
      mesh.periodic ? mesh.cells * block : 0,
    );
  }

  solve(t: number, dt: number): void {
    const { unknowns, start, solves, constantMatrix } = this.definition;
    const size = (this.mesh.cells + this.extra) * unknowns.length;
    if (size !== this.system.size) this.factoredFor = Number.NaN;
    this.system.size = size;
    for (let k = 0; k < unknowns.length; k++) {
      if (start) unknowns[k].set(start[k]);
      else unknowns[k].fill(0);
    }
    if (solves === "converge") this.converge(t, dt);
    else for (let i = 0; i < solves; i++) this.correct(t, dt, !constantMatrix);
  }

  private converge(t: number, dt: number): void {
    const varies = !this.definition.constantMatrix;
    let refresh = !this.keepJacobian;
    let previous = Number.NaN;
    this.keepJacobian = true;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.correct(t, dt, varies && refresh);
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
      `the iteration for ${this.definition.name} did not converge in ${MAX_ITERATIONS} rounds. ` +
        "The step is probably too long for the nonlinearity, or the solution blows up. Try a smaller dt.",
    );
  }

  private correct(t: number, dt: number, refresh: boolean): void {
    const { system } = this;
    const { unknowns, assemble } = this.definition;
    const withJacobian = refresh || dt !== this.factoredFor;
    system.residual.fill(0);
    if (withJacobian) system.jacobian.fill(0);
    assemble(system, t, dt, withJacobian);
    if (withJacobian) {
      this.factoredFor = Number.NaN;
      const index = system.factor();
      if (index >= 0) throw system.jacobian.every(Number.isFinite) ? this.singular(t, index) : this.notFinite(t);
      this.factoredFor = dt;
    }
    system.solve();
    const { residual: correction, size } = system;
    const block = unknowns.length;
    let probe = 0;
    for (let k = 0; k < block; k++) {
      const unknown = unknowns[k];
      for (let i = k, j = 0; i < size; i += block, j++) {
        unknown[j] -= correction[i];
        probe += unknown[j] * 0;
      }
    }
    if (probe !== 0) throw this.notFinite(t);
  }

  /** Each unknown is measured against its own size, unless it is mere round-off beside the others. */
  private relativeChange(): number {
    const { unknowns, start } = this.definition;
    const { residual: correction, size } = this.system;
    const block = unknowns.length;
    let relative = 0;
    let largestChange = 0;
    let largestValue = 0;
    for (let k = 0; k < block; k++) {
      const unknown = unknowns[k];
      const before = start ? start[k] : unknown;
      let change = 0;
      let value = 0;
      for (let i = k, j = 0; i < size; i += block, j++) {
        change = Math.max(change, Math.abs(correction[i]));
        value = Math.max(value, Math.abs(unknown[j]), Math.abs(before[j]));
      }
      if (change > 0) relative = Math.max(relative, change / value);
      largestChange = Math.max(largestChange, change);
      largestValue = Math.max(largestValue, value);
    }
    return relative && Math.min(relative, (1e6 * largestChange) / largestValue);
  }

  private singular(t: number, index: number): RunError {
    return new RunError(
      t,
      `the matrix of ${this.definition.name} is singular (at coefficient ${index} of ${this.mesh.cells + this.extra}). ` +
        "Likely causes: a boundary row that repeats the others, as when the highest derivative is explicit and the " +
        "equation is also collocated at a Dirichlet end; or a solution that has blown up. Check the end rows with " +
        "`schemegen inspect`, or try a smaller dt.",
    );
  }

  private notFinite(t: number): RunError {
    const cause = this.definition.start
      ? "Likely causes: an unstable step (try a smaller dt or an implicit scheme), a solution that blows up, or a function outside its domain."
      : "Check that the initial data, and the derivatives that the fit takes of them, are finite on the whole domain.";
    return new RunError(t, `${this.definition.name} gave a value that is not finite. ${cause}`);
  }
}
