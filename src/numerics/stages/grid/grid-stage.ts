import { BandLU } from "../../linear/band.ts";
import { LinesSystem } from "../../linear/lines-system.ts";
import type { Structure } from "../../linear/multigrid/structure.ts";
import { FINAL, SPARSE_PARTS, SparseSystem, WITHIN_NEWTON } from "../../linear/sparse.ts";
import type { Box } from "../../mesh/box.ts";
import type { PointKernels } from "../../mesh/point.ts";
import { outerProduct } from "../../mesh/tensor.ts";
import type { Archive } from "../../state/archive.ts";
import { Gauge, meanWeights, withPin } from "../gauge.ts";
import { Iteration, type StageDefinition, type SystemView } from "../iteration.ts";
import { type GridMatrix, LineSolver } from "./lines.ts";
import { ProductSystem } from "./product-system.ts";
import type { Numbering, Shell } from "./shell.ts";
import { ShellPasses, type ShellProblem } from "./shell-passes.ts";
import type { RowForm } from "./shell-rows.ts";

export interface GridStageDefinition extends StageDefinition {
  /** The number of levels that it solves for together. */
  levels: number;
  /**
   * How the inner nodes are solved. With "diagonal" the residual is already divided by its one matrix entry; "lines" takes
   * one matrix for each axis in turn; "sparse" joins one matrix with the rows of the shell. So does "bands", whose
   * matrix then falls apart into lines with their end rows.
   */
  solver: "diagonal" | "lines" | "bands" | "sparse";
  /** Writes the rows of each inner node side by side. */
  residual?(residual: Float64Array, t: number, dt: number, box: Box): void;
  matrices?: readonly GridMatrix[];
  /** Where each side gives the unknowns on it one by one, these stand in for `shellRows`. */
  faces?: readonly Faces[];
  shellRows?: PointKernels;
  /** The matrix of `shellRows` does not even depend on dt. */
  fixedShell?: boolean;
  /** What each of `shellRows` is like, where it may do without a matrix. */
  shellForms?: readonly (RowForm | undefined)[];
}

/** Sides with the same conditions. */
export interface Faces {
  /** The axis of each, and 0 or 1 for its end. */
  sides: readonly (readonly [axis: number, end: number])[];
  /** The conditions do not depend on the time. */
  steady?: boolean;
  /** Writes how far the unknowns of each node lie below their start, side by side. */
  correct(corrections: Float64Array, t: number, dt: number, box: Box): void;
}

/** A stage in two or three dimensions. */
export class GridStage extends Iteration {
  protected readonly lines: LineSolver[];
  protected readonly faces: { box: Box; kernel: Faces }[];
  private readonly block: number;
  /** The inner nodes are solved together with the shell. */
  private readonly joint: boolean;
  /** The one sparse matrix of the whole grid never changes. */
  private readonly fixed: boolean;
  private sparse?: SparseSystem;
  private passes?: ShellPasses;

  constructor(
    protected readonly shell: Shell,
    private readonly definition: GridStageDefinition,
  ) {
    super(definition);
    const { unknowns, solver, matrices = [], faces = [] } = definition;
    this.block = unknowns.length;
    this.joint = solver === "sparse" || solver === "bands";
    this.fixed = solver === "sparse" && Boolean(matrices[0].fixed && definition.fixedShell && !definition.floating);
    this.faces = faces.flatMap((kernel) => kernel.sides.map((side) => ({ box: shell.face(...side), kernel })));
    this.lines = solver === "lines" ? matrices.map((matrix) => new LineSolver(shell, matrix, this.block)) : [];
  }

  override archive(archive: Archive): void {
    super.archive(archive);
    const { shell } = this;
    const kinds = [SparseSystem, LinesSystem, BandLU, ...SPARSE_PARTS, ProductSystem];
    [this.sparse, shell.shared] = archive.pass([this.sparse, shell.shared], kinds);
    if (archive.refactors && this.fixed) this.sparse = undefined;
    if (archive.pass(Boolean(this.gauge)))
      this.gauge = archive.pass(this.gauge ?? this.gaugeFor(shell.numbering(true)));
  }

  override release(): void {
    this.sparse = undefined;
    this.passes = undefined;
    this.factoredFor = Number.NaN;
    this.shell.release();
  }

  protected correct(t: number, dt: number, withJacobian: boolean): void {
    const { lines, block, changes, definition } = this;
    const { grid, inner } = this.shell;
    const { solver, unknowns } = definition;
    // Lines end on values that the sides prescribe. Explicit inner rows need no shell, and the shell needs them.
    if (solver === "lines") this.solveShell(t, dt, withJacobian);
    const residual = grid.scratch("residual", block);
    definition.residual?.(residual, t, dt, inner);
    for (let i = 0; i < lines.length; i++) this.requireSolved(t, lines[i].solve(residual, i < lines.length - 1, t, dt));
    for (let r = 0; !this.joint && r < block; r++) {
      changes[r] = Math.max(changes[r], inner.subtract(unknowns[r], unknowns[r], residual, block, r));
      grid.wrap(unknowns[r]);
    }
    if (solver !== "lines") this.solveShell(t, dt, withJacobian);
  }

  /** Evaluates the conditions on the faces. Returns the array that then holds their corrections. */
  protected correctFaces(t: number, dt: number): Float64Array {
    const { faces } = this;
    const corrections = this.shell.grid.scratch("residual", faces.length ? this.block : 0);
    for (let i = 0; i < faces.length; i++) faces[i].kernel.correct(corrections, t, dt, faces[i].box);
    return corrections;
  }

  /** Gives the unknowns their values on the faces, and returns the largest correction. */
  protected settleFaces(corrections: Float64Array): number {
    const { faces, block } = this;
    const { unknowns, start = unknowns } = this.definition;
    let change = 0;
    for (let r = 0; r < block; r++) {
      for (let i = 0; i < faces.length; i++)
        change = Math.max(change, faces[i].box.subtract(unknowns[r], start[r], corrections, block, r));
    }
    return change;
  }

  /** The passes that solve the shell alone, if its rows allow them. */
  protected passesFor(t: number, dt: number, solved: Box, inPlace?: ShellProblem["inPlace"]): ShellPasses | undefined {
    const { unknowns, shellRows: kernels, shellForms: forms } = this.definition;
    if (!kernels || !forms || this.joint) return undefined;
    this.passes ??= new ShellPasses(this.shell, { unknowns, kernels, forms, solved, inPlace }, t, dt);
    return this.passes.applies ? this.passes : undefined;
  }

  private solveShell(t: number, dt: number, withJacobian: boolean): void {
    const { faces, unknowns } = this.definition;
    const passes = this.passesFor(t, dt, this.shell.inner);
    if (!faces && !passes) this.solveSparse(t, dt, withJacobian);
    else if (passes || faces?.length) {
      if (!Number.isFinite(passes?.solve(t, dt) ?? this.settleFaces(this.correctFaces(t, dt)))) throw this.notFinite(t);
      this.wrap(unknowns);
    }
  }

  /** Solves for the shell; or for every node, if they are joint. */
  protected solveSparse(t: number, dt: number, refresh: boolean): void {
    const { shell, block, changes, joint } = this;
    const { unknowns, solves } = this.definition;
    const numbering = shell.numbering(joint);
    const { nodes, zones } = numbering;
    if (nodes.length === 0) return;
    const { system, isFresh } = this.assembled(numbering, t, dt, refresh);
    const { vector: correction } = system;
    const sidesBeyond = (place: number) => (zones[place] < 0 ? 0 : (shell.zones[zones[place]]?.sidesBeyond ?? 0));
    const isCorner = (row: number) => sidesBeyond(Math.floor(row / block)) > 1;
    const tolerance = solves === "converge" && joint ? WITHIN_NEWTON : FINAL;
    this.solveSystem(t, correction, isFresh, () => system.solve(tolerance, isCorner));
    for (let i = 0; i < nodes.length; i++) {
      // Extrapolation magnifies round-off in the ghosts, so an iteration is judged by the other nodes.
      const counts = sidesBeyond(i) === 0;
      for (let r = 0; r < block; r++) {
        unknowns[r][nodes[i]] -= correction[i * block + r];
        if (counts) changes[r] = Math.max(changes[r], Math.abs(correction[i * block + r]));
      }
    }
    this.wrap(unknowns);
  }

  /** Fills the periodic copies of some arrays. */
  protected wrap(arrays: readonly Float64Array[]): void {
    for (let r = 0; r < arrays.length; r++) this.shell.grid.wrap(arrays[r]);
  }

  protected systemView(): SystemView | undefined {
    const { sparse } = this;
    const { nodes } = this.shell.numbering(true);
    return sparse && { size: sparse.size, index: (place) => nodes[place], times: (row, x) => sparse.times(row, x) };
  }

  /** The sparse system with the present residual, and with a new matrix if one is due. */
  private assembled(numbering: Numbering, t: number, dt: number, refresh: boolean) {
    const { shell, joint, fixed } = this;
    const { solver, constantMatrix, fixedShell, matrixOf } = this.definition;
    const lent = matrixOf instanceof GridStage ? matrixOf.sparse : undefined;
    this.sparse = lent ?? this.sparse;
    const isFresh = !this.sparse || (refresh && !lent && !(joint ? fixed : fixedShell));
    // Stages share a fixed matrix, or a constant one of the shell alone, so such a matrix is never written again.
    const shares = isFresh && (joint ? fixed : (fixedShell ?? constantMatrix));
    if (!this.sparse || shares) {
      const size = numbering.nodes.length * this.block;
      this.sparse =
        solver === "bands"
          ? new LinesSystem(size)
          : new (fixed ? ProductSystem : SparseSystem)(size, joint ? this.structureOf(numbering) : undefined);
    }
    if (joint) this.gauge ??= this.gaugeFor(numbering);
    this.assemble(this.sparse, numbering, t, dt, isFresh);
    if (shares) {
      const written = this.sparse;
      if (shell.shared?.equals(written)) shell.shared.vector.set(written.vector);
      else shell.shared = written;
      if (shell.shared === written && written instanceof ProductSystem) written.findBands(shell, this.block);
      this.sparse = shell.shared;
    }
    return { system: this.sparse, isFresh };
  }

  private structureOf({ zones }: Numbering): Structure {
    const { block, shell, definition } = this;
    const conditions = new Int32Array(zones.length * block);
    for (let i = 0; i < zones.length; i++) {
      const zone = zones[i] < 0 ? undefined : shell.zones[zones[i]];
      for (let r = 0; zone && r < block; r++)
        conditions[i * block + r] = Number(zone.calls[Math.floor(r / definition.levels)][0].rank > 0);
    }
    return { block, conditions };
  }

  private gaugeFor({ nodes, places, zones }: Numbering): Gauge | undefined {
    const { floating, unknowns } = this.definition;
    if (!floating) return undefined;
    const { lengths } = this.shell.grid;
    const atNodes = outerProduct(floating.axes.map((axis, a) => meanWeights(axis, lengths[a])));
    // A periodic copy adds its weight to the node that it repeats.
    const weights = Array<number>(nodes.length).fill(0);
    for (const [node, place] of places.entries()) if (place >= 0) weights[place] += atNodes[node];
    return new Gauge(
      floating.unknowns.map((k) => {
        const columns = weights.map((_, i) => i * this.block + k);
        const rows = columns.filter((_, i) => zones[i] < 0);
        return withPin({ rows, columns, weights, value: (i) => unknowns[k][nodes[i]] });
      }),
    );
  }

  private assemble(
    system: SparseSystem,
    { nodes, places, zones }: Numbering,
    t: number,
    dt: number,
    withJacobian: boolean,
  ): void {
    const { shell, block } = this;
    const { point, grid } = shell;
    const { levels, matrices, shellRows = [] } = this.definition;
    const residual = grid.scratch("residual", this.joint ? block : 0);
    const matrix = withJacobian && this.joint ? matrices?.[0] : undefined;
    const jacobian = grid.scratch("jacobian", matrix?.pattern.length ?? 0);
    matrix?.fill(jacobian, t, dt, shell.inner);
    if (withJacobian) system.clear();
    // Growing a large matrix costs more than writing it. The rows of the shell may be longer than the inner ones.
    if (matrix && !system.matrix.values.length)
      system.matrix.reserve(Math.ceil(1.5 * nodes.length * matrix.pattern.length));
    for (let i = 0; i < nodes.length; i++) {
      const node = nodes[i];
      const zone = zones[i] < 0 ? undefined : shell.zones[zones[i]];
      if (!zone) {
        for (let r = 0; r < block; r++) system.vector[i * block + r] = residual[node * block + r];
        if (matrix) this.addInnerRows(system, places, node, matrix, jacobian);
        continue;
      }
      for (let row = 0, field = 0; row < block; row += levels, field++) {
        point.clear(levels);
        shell.evaluate(node, zone, field, shellRows, t, dt, withJacobian);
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

  private addInnerRows(
    system: SparseSystem,
    places: Int32Array,
    node: number,
    { pattern }: GridMatrix,
    jacobian: Float64Array,
  ): void {
    const { block } = this;
    const { strides } = this.shell.grid;
    for (let r = 0; r < block; r++) {
      for (let e = 0; e < pattern.length; e++) {
        const entry = pattern[e];
        const place = entry[0] === r ? places[node + entry[2] + entry[3] * strides[1] + entry[4] * strides[2]] : -1;
        if (place >= 0) system.add(place * block + entry[1], jacobian[node * pattern.length + e]);
      }
      const row = places[node] * block + r;
      for (const { pin } of this.gauge?.placements ?? []) if (pin.row === row) pin.weight = system.pin(row);
      system.endRow();
    }
  }
}
