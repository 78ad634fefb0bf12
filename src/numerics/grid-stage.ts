import { Iteration, type StageDefinition } from "./iteration.ts";
import { type GridMatrix, LineSolver } from "./lines.ts";
import type { PointKernel } from "./point.ts";
import type { Numbering, Shell } from "./shell.ts";
import { SparseSystem } from "./sparse.ts";

export interface GridStageDefinition extends StageDefinition {
  /** The number of levels that it solves for together. */
  levels: number;
  /**
   * How the inner nodes are solved. With "diagonal" the residual is already divided by its one matrix entry; "lines" takes
   * one matrix for each axis in turn; "sparse" joins one matrix with the rows of the shell.
   */
  solver: "diagonal" | "lines" | "sparse";
  /** Writes the rows of each inner node side by side. */
  residual(residual: Float64Array, t: number, dt: number): void;
  matrices: readonly GridMatrix[];
  shellRows: readonly PointKernel[];
}

/** The tolerance of a Krylov solve that is final, and of one that an outer iteration goes on to improve. */
const FINAL = 1e-13;
const WITHIN_NEWTON = 1e-7;

/** A stage in two or three dimensions. */
export class GridStage extends Iteration {
  private readonly lines: LineSolver[];
  private readonly block: number;
  private sparse?: SparseSystem;

  constructor(
    private readonly shell: Shell,
    private readonly definition: GridStageDefinition,
  ) {
    super(definition);
    const { unknowns, solver, matrices } = definition;
    this.block = unknowns.length;
    this.lines = solver === "lines" ? matrices.map((matrix) => new LineSolver(shell, matrix, this.block)) : [];
  }

  override release(): void {
    this.sparse = undefined;
    this.factoredFor = Number.NaN;
    this.shell.release();
  }

  protected correct(t: number, dt: number, withJacobian: boolean): void {
    const { lines } = this;
    const { grid } = this.shell;
    const { solver } = this.definition;
    // Lines end on values that the sides prescribe. Explicit inner rows need no shell, and the shell needs them.
    if (solver === "lines") this.solveSparse(t, dt, withJacobian);
    const residual = grid.scratch("residual", this.block);
    this.definition.residual(residual, t, dt);
    for (let i = 0; i < lines.length; i++) {
      const jacobian = this.filled(lines[i].matrix, t, dt);
      if (!lines[i].solve(jacobian, residual, i < lines.length - 1)) {
        throw jacobian.every(Number.isFinite) ? this.singular(t) : this.notFinite(t);
      }
    }
    if (solver !== "sparse") this.subtractInside(residual);
    if (solver !== "lines") this.solveSparse(t, dt, withJacobian);
  }

  private filled(matrix: GridMatrix, t: number, dt: number): Float64Array {
    const jacobian = this.shell.grid.scratch("jacobian", matrix.pattern.length);
    matrix.fill(jacobian, t, dt);
    return jacobian;
  }

  private subtractInside(correction: Float64Array): void {
    const { block, changes } = this;
    const { from, to, grid } = this.shell;
    for (let r = 0; r < block; r++) {
      const unknown = this.definition.unknowns[r];
      let change = changes[r];
      for (let l = from[2]; l <= to[2]; l++) {
        for (let k = from[1]; k <= to[1]; k++) {
          const line = k * grid.strides[1] + l * grid.strides[2];
          for (let node = line + from[0], last = line + to[0]; node <= last; node++) {
            unknown[node] -= correction[node * block + r];
            change = Math.max(change, Math.abs(correction[node * block + r]));
          }
        }
      }
      changes[r] = change;
      grid.wrap(unknown);
    }
  }

  /** Solves for the shell; or for every node, if the solver is "sparse". */
  private solveSparse(t: number, dt: number, withJacobian: boolean): void {
    const { shell, block, changes } = this;
    const { unknowns, solver, solves, constantMatrix } = this.definition;
    const numbering = shell.numbering(solver === "sparse");
    const { nodes } = numbering;
    if (nodes.length === 0) return;
    const shares = constantMatrix && solver !== "sparse";
    if (!this.sparse || (withJacobian && shares)) this.sparse = new SparseSystem(nodes.length * block);
    this.assemble(this.sparse, numbering, t, dt, withJacobian);
    if (withJacobian && shares) {
      if (shell.shared?.equals(this.sparse)) shell.shared.vector.set(this.sparse.vector);
      else shell.shared = this.sparse;
      this.sparse = shell.shared;
    }
    const outcome = this.sparse.solve(solves === "converge" && solver === "sparse" ? WITHIN_NEWTON : FINAL);
    if (outcome !== "solved") throw outcome === "singular" ? this.singular(t) : this.notFinite(t);
    const { vector: correction } = this.sparse;
    for (let i = 0; i < nodes.length; i++) {
      const counts = !shell.isGhost(nodes[i]);
      for (let r = 0; r < block; r++) {
        unknowns[r][nodes[i]] -= correction[i * block + r];
        if (counts) changes[r] = Math.max(changes[r], Math.abs(correction[i * block + r]));
      }
    }
    for (let r = 0; r < block; r++) shell.grid.wrap(unknowns[r]);
  }

  private assemble(
    system: SparseSystem,
    { nodes, places }: Numbering,
    t: number,
    dt: number,
    withJacobian: boolean,
  ): void {
    const { shell, block } = this;
    const { point, grid } = shell;
    const { levels, solver, matrices, shellRows } = this.definition;
    const residual = grid.scratch("residual", block);
    const jacobian = withJacobian && solver === "sparse" ? this.filled(matrices[0], t, dt) : undefined;
    if (withJacobian) system.clear();
    for (let i = 0; i < nodes.length; i++) {
      const node = nodes[i];
      if (shell.visit(node) === "inner") {
        for (let r = 0; r < block; r++) system.vector[i * block + r] = residual[node * block + r];
        if (jacobian) this.addInnerRows(system, places, node, jacobian);
        continue;
      }
      for (let row = 0; row < block; row += levels) {
        point.clear(levels);
        shell.evaluate(row / levels, shellRows, t, dt, withJacobian);
        for (let level = 0; level < levels; level++) {
          system.vector[i * block + row + level] = point.residuals[level];
          if (!withJacobian) continue;
          const { entries } = point;
          for (let e = 0; e < point.filled; e += 4) {
            const place = places[entries[e + 1]];
            if (entries[e] === level && place >= 0) system.add(place * block + entries[e + 2], entries[e + 3]);
          }
          system.endRow();
        }
      }
    }
  }

  private addInnerRows(system: SparseSystem, places: Int32Array, node: number, jacobian: Float64Array): void {
    const { block } = this;
    const { strides } = this.shell.grid;
    const { pattern } = this.definition.matrices[0];
    for (let r = 0; r < block; r++) {
      for (let e = 0; e < pattern.length; e++) {
        const entry = pattern[e];
        const place = entry[0] === r ? places[node + entry[2] + entry[3] * strides[1] + entry[4] * strides[2]] : -1;
        if (place >= 0) system.add(place * block + entry[1], jacobian[node * pattern.length + e]);
      }
      system.endRow();
    }
  }
}
