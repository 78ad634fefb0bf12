/**
 * A shell that is solved with no sparse matrix. Its rows mostly tie together only the few layers across one side, and do
 * so alike all along it. Those layers are solved for once, as weights, and the regions are then filled in turn.
 */

import { BandLU } from "../../linear/band.ts";
import { stronglyConnected } from "../../linear/components.ts";
import { SparseRows } from "../../linear/sparse-rows.ts";
import type { Box } from "../../mesh/box.ts";
import type { PointKernels } from "../../mesh/point.ts";
import { LayerSum, Sheet } from "./layer-sum.ts";
import type { Region, Shell } from "./shell.ts";
import { addTerm, listed, type Part, type RowForm, type RowOfRegion, RowReader, type Terms } from "./shell-rows.ts";

export interface ShellProblem {
  unknowns: Float64Array[];
  kernels: PointKernels;
  forms: readonly (RowForm | undefined)[];
  /** Within this box, the nodes whose row is their field's equation are already solved. */
  solved: Box;
  /** With these, the rows hold the new level alone. That is found in place, and so is its increment. */
  inPlace?: { levels: Float64Array[]; increments: Float64Array[] };
}

/** What a kernel adds to one row of a pass, beyond its weights. */
interface Addition {
  row: number;
  form: RowForm;
  /** The sums that give the values that the kernel reads, one layer for each of `count` values. */
  reads: LayerSum[];
  count: number;
  /** The coordinates of the nodes, one layer for each axis. */
  places: Float64Array;
}

/** Rows that are solved together. Each has a layer of unknowns: those of its field in its region. */
interface Pass {
  rows: RowOfRegion[];
  sheet: Sheet;
  /** How far each layer lies from the sheet. */
  offsets: number[];
  /** For each row, what a unit residual takes from each layer. */
  inverse: Float64Array[];
  sums: LayerSum[];
  /** The fields whose periodic copies it reads. */
  wraps: number[];
  additions: Addition[];
  /** What the additions give the layers, if that never changes. */
  steady?: Float64Array;
}

/** The groups of items that need one another, each group after those that it needs. */
function inOrder<T>(items: readonly T[], needs: (item: T) => readonly T[]): T[][] {
  const indices = new Map(items.map((item, i) => [item, i]));
  const graph = new SparseRows(items.length);
  for (const [i, item] of items.entries()) {
    for (const other of needs(item)) graph.push(indices.get(other) as number, 1);
    graph.starts[i + 1] = graph.count;
  }
  return stronglyConnected(graph).map((group) => group.map((i) => items[i]));
}

/** One sum for each array that some layers read. */
const sumsOf = (layers: readonly Terms[]): LayerSum[] =>
  [...new Set(layers.flatMap((terms) => [...terms.keys()]))].map(
    (array) =>
      new LayerSum(
        array,
        layers.map((terms) => terms.get(array) ?? new Map()),
      ),
  );

export class ShellPasses {
  /** False if the rows vary along a side, or tie its nodes together. They then need a sparse matrix. */
  readonly applies: boolean;
  private readonly passes: Pass[] = [];
  private readonly targets: Float64Array[];
  private readonly sums: Float64Array;
  private readonly values: Float64Array;
  private readonly residuals: Float64Array;
  private readonly rows = new Map<Region | undefined, (RowOfRegion | undefined)[]>();
  /** The rows whose unknowns are 0 whatever the rest is, and so drop out of later ones. */
  private readonly zeros = new Set<RowOfRegion | undefined>();

  constructor(
    private readonly shell: Shell,
    private readonly problem: ShellProblem,
    t: number,
    dt: number,
  ) {
    this.targets = problem.inPlace?.levels ?? problem.unknowns;
    const needs = (row: RowOfRegion) =>
      [row.sum, ...row.parts.flatMap(({ reads }) => reads)]
        .flatMap(listed)
        .flatMap(({ array, offset }) => this.reached(row, array, offset).filter((other) => other !== undefined));
    const rows = this.read(t, dt);
    this.applies = rows !== undefined && inOrder(rows, needs).every((each) => this.add(each));
    const room = (layers: (pass: Pass) => number) =>
      new Float64Array(this.passes.reduce((most, pass) => Math.max(most, layers(pass) * pass.sheet.size), 0));
    this.sums = room((pass) => pass.rows.length);
    this.values = room(({ additions }) => Math.max(0, ...additions.map(({ count }) => count)));
    this.residuals = room(() => 1);
  }

  /** Returns a sum that is finite only if all that it has found is. It leaves the periodic copies to the caller. */
  solve(t: number, dt: number): number {
    const { passes, sums, targets } = this;
    const increments = this.problem.inPlace?.increments;
    let total = 0;
    for (let p = 0; p < passes.length; p++) {
      const pass = passes[p];
      const { rows, sheet, offsets, wraps } = pass;
      for (let k = 0; k < wraps.length; k++) this.shell.grid.wrap(targets[wraps[k]]);
      if (pass.steady) sums.set(pass.steady);
      else sums.fill(0, 0, rows.length * sheet.size);
      if (pass.additions.length) this.addPointwise(pass, t, dt);
      for (let k = 0; k < pass.sums.length; k++) pass.sums[k].addTo(sums, sheet);
      for (let i = 0; i < rows.length; i++) {
        const { field } = rows[i];
        total += increments
          ? sheet.advance(targets[field], increments[field], offsets[i], sums, i)
          : sheet.store(targets[field], offsets[i], sums, i);
      }
    }
    return total;
  }

  /** Adds the data of a pass, and its rows that are no sums of weights. */
  private addPointwise(pass: Pass, t: number, dt: number): void {
    const { sums, values, residuals } = this;
    const { rows, sheet, inverse, additions } = pass;
    const { size } = sheet;
    for (let a = 0; a < additions.length; a++) {
      const { row, form, reads, count, places } = additions[a];
      values.fill(0, 0, count * size);
      residuals.fill(0, 0, size);
      for (let k = 0; k < reads.length; k++) reads[k].addTo(values, sheet);
      form.add?.(residuals, values, places, size, t, dt);
      for (let i = 0; i < rows.length; i++) sheet.subtract(sums, i, inverse[row][i], residuals);
    }
    if (!additions.every(({ form }) => form.steady)) return;
    [pass.steady, pass.additions] = [sums.slice(0, rows.length * size), []];
  }

  /** The rows that are still to be solved, if each has a form. */
  private read(t: number, dt: number): RowOfRegion[] | undefined {
    const { unknowns, kernels, forms, solved } = this.problem;
    const reader = new RowReader(this.shell, unknowns, kernels, forms, t, dt);
    for (const region of this.shell.regions) {
      const rows: RowOfRegion[] = [];
      for (const [field, [{ rank }]] of region.zone.calls.entries()) {
        if (rank === 0 && solved.holds(region.box)) continue;
        const row = reader.row(region, field);
        if (!row) return undefined;
        rows[field] = row;
      }
      this.rows.set(region, rows);
    }
    return [...this.rows.values()].flat().filter((row) => row !== undefined);
  }

  /** The rows of the unknowns that one term reads, all along its region. Undefined stands for values that are known. */
  private reached({ region }: RowOfRegion, array: Float64Array, offset: number): (RowOfRegion | undefined)[] {
    const field = this.problem.unknowns.indexOf(array);
    if (field < 0) return [undefined];
    return this.shell.regionsIn(region.box.shifted(offset)).map((each) => this.rows.get(each)?.[field]);
  }

  /** Adds the pass for some rows that need one another, unless they cannot have one. */
  private add(rows: RowOfRegion[]): boolean {
    const { unknowns, inPlace } = this.problem;
    const [{ box }] = rows.map(({ region }) => region);
    const [count, sheet] = [rows.length, new Sheet(box)];
    const offsets = rows.map(({ region }) => region.box.corner - box.corner);
    const factors = BandLU.dense(count);
    const wraps = new Set<number>();
    let fits = rows.every(({ region }) => region.box.isLike(box));
    /** The terms of row r on values that are known by now. `onUnknown` is told of the others, which lie in this pass. */
    const knownTerms = (r: number, terms: Terms, onUnknown?: (layer: number, weight: number) => void) => {
      const rest: Terms = new Map();
      for (const { array, offset, weight } of listed(terms)) {
        const [field, reached] = [unknowns.indexOf(array), this.reached(rows[r], array, offset)];
        const layer = rows.findIndex((other) => reached.includes(other));
        if (layer >= 0) onUnknown?.(layer, weight);
        fits &&= layer < 0 || offsets[layer] === offsets[r] + offset;
        // In place, the weights on the increment are those on the whole new level.
        if (layer >= 0 || (field < 0 && inPlace) || reached.every((other) => this.zeros.has(other))) continue;
        if (field >= 0 && this.shell.holdsCopies(rows[r].region.box.shifted(offset))) wraps.add(field);
        addTerm(rest, this.targets[field] ?? array, offsets[r] + offset, weight);
      }
      return rest;
    };
    const additions: Addition[] = [];
    const outside = rows.map(({ sum, jacobian, parts }, r) => {
      const enter = (layer: number, weight: number) => factors.add(r, layer, weight);
      for (const part of parts.filter(({ form }) => form.add)) {
        const { form } = part;
        const reads = part.reads.map((terms, k) => knownTerms(r, terms, () => (fits &&= !form.loose?.includes(k))));
        const places = this.placesOf(part, sheet, offsets[r]);
        additions.push({ row: r, form, reads: sumsOf(reads), count: reads.length, places });
      }
      knownTerms(r, jacobian, enter);
      return knownTerms(r, sum, enter);
    });
    if (!fits || factors.factor(count) >= 0) return false;
    const inverse = rows.map((_, r) => Float64Array.from(rows, (_, i) => Number(i === r)));
    for (const column of inverse) factors.solve(column);
    const layers = rows.map((_, i) => {
      const terms: Terms = new Map();
      for (const [r, each] of outside.entries())
        for (const { array, offset, weight } of listed(each)) addTerm(terms, array, offset, -inverse[r][i] * weight);
      return terms;
    });
    const sums = sumsOf(layers);
    if (additions.length + sums.length === 0) for (const row of rows) this.zeros.add(row);
    this.passes.push({ rows, sheet, offsets, inverse, sums, wraps: [...wraps], additions });
    return true;
  }

  private placesOf({ form, zone }: Part, sheet: Sheet, offset: number): Float64Array {
    const { shell } = this;
    const axes = form.located ? shell.grid.meshes.length : 0;
    const places = new Float64Array(axes * sheet.size);
    const idle = { [zone.calls[0][0].kernel]: () => {} };
    for (let place = 0; axes && place < sheet.size; place++) {
      shell.evaluate(sheet.node(place) + offset, zone, 0, idle, 0, 0, false);
      for (let axis = 0; axis < axes; axis++) places[axis * sheet.size + place] = shell.point.coordinates[axis];
    }
    return places;
  }
}
