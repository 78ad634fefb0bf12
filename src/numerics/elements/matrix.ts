/** The matrix of a stage on elements: a band in one dimension, and sparse in more. */

import { BandLU, foldedIndex, type Outcome } from "../linear/band.ts";
import { BandSystem } from "../linear/band-system.ts";
import type { Structure } from "../linear/multigrid/structure.ts";
import { SPARSE_PARTS, SparseSystem } from "../linear/sparse.ts";
import { AxisWeights, type TensorWeights } from "../mesh/axis-weights.ts";
import { productOf } from "../mesh/tensor.ts";
import type { Archive } from "../state/archive.ts";
import type { Elements } from "./elements.ts";

/** What one partial derivative adds to the matrix: its value at each point, between the tests and the trials there. */
export interface Coupling {
  row: number;
  column: number;
  test: TensorWeights;
  trial: TensorWeights;
  values: Float64Array;
}

/** How far a coefficient lies from a row along an axis; on a ring, by the shorter way. */
export const offsetOf = (row: number, column: number, period: number): number =>
  column - row - (period && period * Math.round((column - row) / period));

/** The farthest that a trial lies from a test of the same point. */
function reachOf(test: AxisWeights, trial: AxisWeights, period: number): number {
  let reach = 0;
  for (let point = 0; point < test.points; point++)
    for (let e = test.starts[point]; e < test.starts[point + 1]; e++)
      for (let f = trial.starts[point]; f < trial.starts[point + 1]; f++)
        reach = Math.max(reach, Math.abs(offsetOf(test.columns[e], trial.columns[f], period)));
  return reach;
}

function structureOf(equations: readonly Uint8Array[]): Structure {
  const block = equations.length;
  const conditions = new Int32Array(block * equations[0].length);
  return { block, conditions: conditions.map((_, i) => 1 - equations[i % block][Math.floor(i / block)]) };
}

export class ElementMatrix {
  /** The residuals, and after `solve` the corrections. Unknown k of a coefficient is at `block * place + k`. */
  readonly vector: Float64Array;
  /** The place of each coefficient. On a ring in one dimension, that is its `foldedIndex`. */
  readonly places: Int32Array;
  private readonly system: BandSystem | SparseSystem;
  /** For each axis: the offsets run from -reach to reach. */
  private readonly reaches: number[];
  /** For each row of a block, its columns. Their entries are held by coefficient and offset along each axis. */
  private byOffset?: { blocks: Map<number, Float64Array>[]; pairs: TensorWeights[] };
  /** Of each axis that is a ring, and else 0. */
  private readonly periods: number[];
  /** The diagonals of the band on each side of the main one. */
  private readonly half: number;

  /** A row that is `idle` holds its unknown at zero. `equations` marks the rows that are no conditions, for multigrid. */
  constructor(
    private readonly elements: Elements,
    private readonly couplings: readonly Coupling[],
    readonly idle: readonly Uint8Array[],
    equations?: (unknown: number) => Uint8Array,
  ) {
    const { along, size } = elements;
    const block = idle.length;
    const periods = along.map((axis) => (axis.splines.mesh.periodic ? axis.size : 0));
    this.periods = periods;
    this.reaches = along.map((_, axis) =>
      Math.max(0, ...couplings.map(({ test, trial }) => reachOf(test.tables[axis], trial.tables[axis], periods[axis]))),
    );
    const folded = along.length === 1 && periods[0] > 0;
    this.places = new Int32Array(size).map((_, i) => (folded ? foldedIndex(i, size) : i));
    this.half = ((folded ? 2 : 1) * this.reaches[0] + 1) * block - 1;
    this.system =
      along.length > 1
        ? new SparseSystem(size * block, equations && structureOf(idle.map((_, k) => equations(k))))
        : new BandSystem({ block, lower: this.half, upper: this.half }, size * block);
    this.vector = this.system instanceof SparseSystem ? this.system.vector : this.system.residual;
  }

  /** Takes the couplings as they now are. Each of `pins` adds to a diagonal entry. False if the matrix proves singular. */
  assemble(pins: readonly { row: number; weight?: number }[]): boolean {
    const { system } = this;
    if (system instanceof SparseSystem) {
      this.fillSparse(system, pins);
      return true;
    }
    this.fillBand(system.jacobian.fill(0));
    for (const pin of pins) pin.weight = system.pin(pin.row, pin.row);
    return system.factor() < 0;
  }

  /** Takes the couplings as they now are, and gives `add` each entry, with the coefficients in the order of their array. */
  list(add: (row: number, column: number, value: number) => void): void {
    let row = 0;
    this.fillSparse(
      { clear() {}, add: (column, value) => add(row, column, value), pin: () => 0, endRow: () => row++ },
      [],
    );
  }

  archive(archive: Archive): void {
    archive.pass(this.system, [BandLU, ...SPARSE_PARTS]);
  }

  get isFinite(): boolean {
    const { system, byOffset } = this;
    const arrays =
      system instanceof BandSystem ? [system.jacobian] : byOffset?.blocks.flatMap((row) => [...row.values()]);
    return (arrays ?? []).every((entries) => entries.every(Number.isFinite));
  }

  /** `tolerance` is for an iterative solve. */
  solve(tolerance: number): Outcome {
    if (this.system instanceof SparseSystem) return this.system.solve(tolerance);
    this.system.solve();
    return "solved";
  }

  times(row: number, vector: Float64Array): number {
    return this.system.times(row, vector);
  }

  /** The blocks, with the couplings as they now are. A table for each axis takes their values there from the points. */
  private scattered(): Map<number, Float64Array>[] {
    const { couplings, reaches, periods } = this;
    const widths = reaches.map((reach) => 2 * reach + 1);
    const pairTables = new Map<AxisWeights, Map<AxisWeights, AxisWeights>>();
    const pairOf = (test: AxisWeights, trial: AxisWeights, axis: number) => {
      const entriesAt = (point: number) =>
        test.at(point).flatMap(([i, a]) => {
          const middle = i * widths[axis] + reaches[axis];
          return trial.at(point).map(([j, b]) => [middle + offsetOf(i, j, periods[axis]), a * b] as const);
        });
      const byTrial = pairTables.get(test) ?? new Map<AxisWeights, AxisWeights>();
      const pair = byTrial.get(trial) ?? new AxisWeights(test.points, test.length * widths[axis], entriesAt);
      pairTables.set(test, byTrial.set(trial, pair));
      return pair;
    };
    this.byOffset ??= {
      pairs: couplings.map(({ test, trial }) =>
        this.elements.product(test.tables.map((table, axis) => pairOf(table, trial.tables[axis], axis))),
      ),
      blocks: this.idle.map((_, r) => {
        const columns = new Set(couplings.filter(({ row }) => row === r).map(({ column }) => column));
        return new Map(
          [...columns].map((column) => [column, new Float64Array(this.elements.size * productOf(widths))]),
        );
      }),
    };
    const { blocks, pairs } = this.byOffset;
    for (const columns of blocks) for (const entries of columns.values()) entries.fill(0);
    for (const [k, { row, column, values }] of couplings.entries())
      pairs[k].scatter(values, blocks[row].get(column) as Float64Array);
    return blocks;
  }

  /** In one dimension each point adds straight to the band. */
  private fillBand(band: Float64Array): void {
    const { places, half, idle } = this;
    const block = idle.length;
    for (let r = 0; r < block; r++)
      for (let i = 0; i < places.length; i++) if (idle[r][i]) band[(places[i] * block + r) * (2 * half + 1) + half] = 1;
    for (const { row, column, test, trial, values } of this.couplings) {
      const { points, starts: testStarts, columns: rows, values: tests } = test.tables[0];
      const { starts, columns, values: trials } = trial.tables[0];
      for (let point = 0; point < points; point++) {
        const end = starts[point + 1];
        for (let e = testStarts[point]; e < testStarts[point + 1]; e++) {
          const first = (places[rows[e]] * block + row) * 2 * half + half + column;
          const weight = tests[e] * values[point];
          for (let f = starts[point]; f < end; f++) band[first + places[columns[f]] * block] += weight * trials[f];
        }
      }
    }
  }

  private fillSparse(
    system: Pick<SparseSystem, "clear" | "add" | "pin" | "endRow">,
    pins: readonly { row: number; weight?: number }[],
  ): void {
    const [nx, ny = 1, nz = 1] = this.elements.lengths;
    const [rx, ry = 0, rz = 0] = this.reaches;
    const [wx, wy, wz] = [rx, ry, rz].map((reach) => 2 * reach + 1);
    const blocks = this.scattered().map((columns) => [...columns]);
    system.clear();
    for (let node = 0; node < nx * ny * nz; node++) {
      const [i, j, k] = [node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))];
      for (const [r, columns] of blocks.entries()) {
        const row = node * blocks.length + r;
        if (this.idle[r][node]) system.add(row, 1);
        for (const [column, entries] of columns) {
          for (let c = 0; c < wz; c++) {
            for (let b = 0; b < wy; b++) {
              const line = (((k + c - rz + nz) % nz) * ny + ((j + b - ry + ny) % ny)) * nx;
              const first = (((k * wz + c) * ny * wy + j * wy + b) * nx + i) * wx;
              for (let a = 0; a < wx; a++)
                system.add((line + ((i + a - rx + nx) % nx)) * blocks.length + column, entries[first + a]);
            }
          }
        }
        for (const pin of pins) if (pin.row === row) pin.weight = system.pin(row);
        system.endRow();
      }
    }
  }
}
