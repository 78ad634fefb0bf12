import { largestOf } from "../../linear/vectors.ts";
import type { Box } from "../../mesh/box.ts";
import { GridStage, type GridStageDefinition } from "./grid-stage.ts";
import type { Shell } from "./shell.ts";
import type { ShellPasses, ShellProblem } from "./shell-passes.ts";
import { TemporalBlocking } from "./temporal-blocking.ts";
import { UndoLog } from "./undo-log.ts";

/** Each kernel returns a sum that is finite only if all that it has found is. */
export interface DirectStageDefinition extends GridStageDefinition {
  start: Float64Array[];
  /** Whether the kernel overwrites each start, which is an increment, and adds that to the base. */
  advances?: boolean;
  /** Finds the inner nodes of an explicit stage. */
  update?(t: number, dt: number, box: Box): number;
  /** The sides on which `update` also gives each field that takes its own equation there, by their axis and end. */
  covers?: readonly (readonly [axis: number, end: number])[];
  /** The slices at each edge of a strip whose increment `update` leaves to be added. */
  lag?: number;
  /** Whether `update` does the same at every time, and to each node whatever strip that is in. */
  pipelines?: boolean;
  /**
   * Solves the lines of the one matrix, given its `LineSolver.factors` and the corrections on the faces. The rest of that
   * array is scratch space, as `lines` is.
   */
  sweep?(
    factors: Float64Array,
    corrections: Float64Array,
    lines: Float64Array,
    t: number,
    dt: number,
    box: Box,
  ): number;
}

/** A stage on a grid that one pass of a kernel solves. */
export class DirectStage extends GridStage {
  readonly advances: boolean;
  /** The nodes that the kernel takes. */
  private readonly box: Box;
  private readonly inPlace?: ShellProblem["inPlace"];
  private blocking?: TemporalBlocking;
  /** The scratch space of `sweep` in three dimensions: a plane for each strip. */
  private readonly planes: Float64Array;
  private readonly bases: Float64Array[];

  constructor(
    shell: Shell,
    private readonly direct: DirectStageDefinition,
  ) {
    super(shell, direct);
    const { grid } = shell;
    const { lag = 0, sweep, covers = [] } = direct;
    const inner = covers.reduce(
      (box, [axis, end]) => box.with(axis, box.from[axis] - 1 + end, box.to[axis] + end),
      shell.inner,
    );
    this.box = inner;
    const outer = grid.meshes.length - 1;
    this.advances = direct.advances ?? false;
    this.bases = direct.base ?? [];
    if (this.advances) this.inPlace = { levels: this.bases, increments: direct.start };
    const plane = sweep && outer > 1 ? grid.size / Math.min(...grid.lengths) : 0;
    this.planes = new Float64Array(plane * Math.max(...inner.strips));
    if (direct.pipelines && !grid.meshes.some(({ periodic }) => periodic))
      this.blocking = new TemporalBlocking(inner, outer, lag, 16 * this.bases.length);
  }

  /** Takes several steps in one pass, once the faces are at rest. */
  leap(t: number, dt: number, most: number): number {
    const { blocking, direct } = this;
    const count = Math.min(most, blocking?.depth ?? 0);
    if (!blocking || count < 2 || !this.shell.undoLog?.resting.has(this)) return 0;
    this.undoLog.note(this, t, dt, count);
    const total = blocking.pass(
      count,
      (strips) => direct.update?.(t, dt, strips) ?? 0,
      (first, last) => this.addSlices(first, last),
    );
    if (Number.isFinite(total)) return count;
    // Single steps will find the one that fails.
    this.undoLog.undo(count);
    this.blocking = undefined;
    return 0;
  }

  override solve(t: number, dt: number): void {
    const { direct, advances } = this;
    const factors = direct.sweep && this.lines[0].factors(t, dt);
    if (direct.sweep && !factors) {
      super.solve(t, dt);
      if (advances) this.advanceFromUnknowns();
    } else if (direct.faces) this.solveWithFaces(t, dt, factors);
    else {
      const passes = direct.update && this.passesFor(t, dt, this.box, this.inPlace);
      if (passes || advances) this.solveWithShell(t, dt, passes);
      else super.solve(t, dt);
    }
  }

  /** Sides that give their values node by node, and the inner nodes: explicit, or by a sweep with these factors. */
  private solveWithFaces(t: number, dt: number, factors?: Float64Array): void {
    const { direct, advances } = this;
    const { grid, inner } = this.shell;
    if (advances) this.undoLog.note(this, t, dt);
    // Steady conditions that have once changed nothing never will. Their corrections are still in place, as zeros.
    const rests = advances && this.undoLog.resting.has(this);
    const corrections = rests ? grid.scratch("residual", 0) : this.correctFaces(t, dt);
    const total = factors
      ? direct.sweep?.(factors, corrections, this.planes, t, dt, inner)
      : direct.update?.(t, dt, inner);
    const onFaces = advances ? this.advanceFaces(corrections, rests) : this.settleFaces(corrections);
    this.wrap(advances ? direct.start : direct.unknowns);
    if (Number.isFinite((total ?? 0) + onFaces)) return;
    if (advances) this.undoLog.undo();
    throw this.notFinite(t);
  }

  /** Explicit inner nodes, and then the shell. */
  private solveWithShell(t: number, dt: number, passes?: ShellPasses): void {
    const { direct, advances, bases } = this;
    if (advances) this.undoLogFor(!passes).note(this, t, dt);
    let total = direct.update?.(t, dt, this.box) ?? 0;
    this.addEdges();
    const solved = advances ? bases : direct.unknowns;
    if (!passes) this.wrap(solved);
    if (passes) total += passes.solve(t, dt);
    else if (Number.isFinite(total)) this.advanceShell(t, dt);
    this.wrap(solved);
    if (advances) this.wrap(direct.start);
    // On a side, the kernel may have failed for a field that has since been given by its condition.
    if (Number.isFinite(total) || solved.every((values) => Number.isFinite(largestOf(values)))) return;
    if (advances) this.shell.undoLog?.undo();
    throw this.notFinite(t);
  }

  /** Lets a shell with a sparse matrix follow inner nodes that are already at the new level. */
  private advanceShell(t: number, dt: number): void {
    const { unknowns, start } = this.direct;
    for (const unknown of unknowns) unknown.fill(0);
    try {
      this.solveSparse(t, dt, false);
    } catch (error) {
      this.shell.undoLog?.undo();
      throw error;
    }
    const { nodes } = this.shell.numbering(false);
    for (const [r, base] of this.bases.entries()) {
      for (let i = 0; i < nodes.length; i++) {
        start[r][nodes[i]] = unknowns[r][nodes[i]];
        base[nodes[i]] += unknowns[r][nodes[i]];
      }
    }
  }

  /** Advances the slices at the edges of the strips, which the kernel has left. */
  private addEdges(): void {
    const { lag = 0 } = this.direct;
    const { origin, pitch, to } = this.box;
    const end = to[this.shell.grid.meshes.length - 1];
    for (let first = origin; lag && first <= end; first += pitch) {
      const last = Math.min(first + pitch - 1, end);
      this.addSlices(first, Math.min(first + lag - 1, last));
      this.addSlices(Math.max(last - lag + 1, first + lag), last);
    }
  }

  private addSlices(first: number, last: number): void {
    const { bases, box, direct, shell } = this;
    for (let r = 0; first <= last && r < bases.length; r++)
      box.add(bases[r], direct.start[r], shell.grid.meshes.length - 1, first, last);
  }

  /** Explicit inner nodes, within a shell that has a matrix. */
  protected override correct(t: number, dt: number, withJacobian: boolean): void {
    const { direct, shell } = this;
    if (!direct.update) {
      super.correct(t, dt, withJacobian);
      return;
    }
    if (!Number.isFinite(direct.update(t, dt, shell.inner))) throw this.notFinite(t);
    this.wrap(direct.unknowns);
    this.solveSparse(t, dt, withJacobian);
  }

  /** The stages of a step share one log. Its copy of the increments lies in the unknowns, unless a solve uses those. */
  private undoLogFor(usesUnknowns: boolean): UndoLog {
    const { direct, bases, shell } = this;
    if (shell.undoLog) return shell.undoLog;
    const fresh = bases.concat(usesUnknowns ? bases : []).map(({ length }) => new Float64Array(length));
    shell.undoLog = new UndoLog([...direct.start, ...bases], [...(usesUnknowns ? [] : direct.unknowns), ...fresh]);
    return shell.undoLog;
  }

  private get undoLog(): UndoLog {
    return this.undoLogFor(false);
  }

  /** Advances the nodes that the kernel has left. Returns a sum that is 0 if the faces have not moved. */
  private advanceFaces(corrections: Float64Array, rests: boolean): number {
    const { bases, faces } = this;
    const { start } = this.direct;
    let total = 0;
    this.addEdges();
    for (let r = 0; r < bases.length; r++) {
      for (let i = 0; i < faces.length && !rests; i++)
        total += faces[i].box.advanceFace(bases[r], start[r], corrections, bases.length, r);
      this.shell.grid.wrap(bases[r]);
    }
    if (total !== 0) this.undoLog.resting.clear();
    else if (!rests && faces.every(({ kernel }) => kernel.steady)) this.undoLog.resting.add(this);
    return total;
  }

  /** Advances after a solve that needed pivoting, and so has gone through the unknowns. */
  private advanceFromUnknowns(): void {
    const { unknowns, start } = this.direct;
    const base = this.bases[0];
    const increment = start[0];
    this.shell.undoLog?.forget();
    increment.set(unknowns[0]);
    for (let node = 0; node < base.length; node++) base[node] += increment[node];
  }
}
