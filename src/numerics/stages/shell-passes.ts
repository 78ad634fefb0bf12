/**
 * A shell that is solved with no sparse matrix. Its rows mostly tie together only the few layers across one side, and do
 * so alike all along it. Those layers are solved for once, as weights, and the regions are then filled in turn.
 */
import { BandLU } from "../linear/band.ts";
import type { Box } from "../mesh/box.ts";
import type { PointKernels } from "../mesh/point.ts";
import { LayerSum, Sheet } from "./layer-sum.ts";
import type { Region, Shell } from "./shell.ts";
import { addTerm, BarePoint, type RowForm, type RowOfRegion, RowReader, type Terms } from "./shell-rows.ts";

export interface ShellProblem {
  unknowns: Float64Array[];
  kernels: PointKernels;
  forms: readonly RowForm[];
  /** Within this box, the nodes whose row is their field's equation are already solved. */
  solved: Box;
  /** With these, the rows hold the new level alone. That is found in place, and so is its increment. */
  inPlace?: { levels: Float64Array[]; increments: Float64Array[] };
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
  hasData: boolean;
  /** What its data add to the layers, if that never changes. */
  steady?: Float64Array;
}

/** The strongly connected parts of a graph, each after those that it needs (Tarjan, 1972). */
function inOrder<T>(items: readonly T[], needs: (item: T) => Iterable<T>): T[][] {
  const [parts, stack]: [T[][], T[]] = [[], []];
  const lowest = new Map<T, number>();
  const visit = (item: T): number => {
    const known = lowest.get(item);
    if (known !== undefined) return known;
    const place = stack.push(item) - 1;
    let low = place;
    lowest.set(item, low);
    for (const other of needs(item)) low = Math.min(low, visit(other));
    lowest.set(item, low);
    if (low < place) return low;
    parts.push(stack.splice(place));
    for (const each of parts[parts.length - 1]) lowest.set(each, Number.POSITIVE_INFINITY);
    return Number.POSITIVE_INFINITY;
  };
  for (const item of items) visit(item);
  return parts;
}

export class ShellPasses {
  /** False if the rows vary along a side, or tie its nodes together. They then need a sparse matrix. */
  readonly serves: boolean;
  private readonly passes: Pass[] = [];
  private readonly targets: Float64Array[];
  private readonly sums: Float64Array;
  private readonly bare: BarePoint;
  private readonly rows = new Map<Region | undefined, (RowOfRegion | undefined)[]>();
  /** The rows whose unknowns are 0 whatever the rest is, and so drop out of later ones. */
  private readonly zeros = new Set<RowOfRegion | undefined>();

  constructor(
    private readonly shell: Shell,
    private readonly problem: ShellProblem,
    t: number,
    dt: number,
  ) {
    const { unknowns, kernels, forms, solved, inPlace } = problem;
    const reader = new RowReader(shell, unknowns, kernels, forms, t, dt);
    this.targets = inPlace?.levels ?? unknowns;
    this.bare = new BarePoint(shell.grid);
    for (const region of shell.regions) {
      const isSolved = (field: number) => region.zone.calls[field][0].rank === 0 && solved.holds(region.box);
      this.rows.set(
        region,
        unknowns.map((_, field) => (isSolved(field) ? undefined : reader.row(region, field))),
      );
    }
    const all = [...this.rows.values()].flat().filter((row) => row !== undefined);
    const needs = (row: RowOfRegion) =>
      unknowns.flatMap((array, field) =>
        [...(row.terms.get(array)?.keys() ?? [])].flatMap((offset) =>
          this.reached(row, field, offset).filter((other) => other !== undefined),
        ),
      );
    this.serves = all.every(({ form }) => form !== "varying") && inOrder(all, needs).every((rows) => this.add(rows));
    this.sums = new Float64Array(Math.max(0, ...this.passes.map(({ rows, sheet }) => rows.length * sheet.size)));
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
      if (pass.hasData && !pass.steady) this.addData(pass, t, dt);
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

  /** A row that is no sum of weights is evaluated whole, with its own layers at 0. */
  private addData(pass: Pass, t: number, dt: number): void {
    const { shell, sums } = this;
    const { rows, sheet, offsets, inverse } = pass;
    const whole = rows.some(({ form }) => form === "known");
    for (let i = 0; whole && i < rows.length; i++) sheet.store(this.targets[rows[i].field], offsets[i], sums, i);
    for (let r = 0; r < rows.length; r++) {
      const { region, field, form } = rows[r];
      const point = form === "known" ? shell.point : this.bare;
      for (let place = 0; form !== "linear" && place < sheet.size; place++) {
        point.clear(1);
        shell.evaluate(sheet.node(place) + offsets[r], region.zone, field, this.problem.kernels, t, dt, false, point);
        for (let i = 0; i < rows.length; i++) sums[i * sheet.size + place] -= inverse[r][i] * point.residuals[0];
      }
    }
    if (!whole && rows.every(({ form }) => form !== "forced")) pass.steady = sums.slice(0, rows.length * sheet.size);
  }

  /** The rows of the unknowns that one term reads, all along its region. Undefined stands for those already solved. */
  private reached({ region }: RowOfRegion, field: number, offset: number): (RowOfRegion | undefined)[] {
    return this.shell.regionsIn(region.box.shifted(offset)).map((each) => this.rows.get(each)?.[field]);
  }

  /** Adds the pass for some rows that need one another, unless they cannot have one. */
  private add(rows: RowOfRegion[]): boolean {
    const { unknowns, inPlace } = this.problem;
    const [{ box }] = rows.map(({ region }) => region);
    const count = rows.length;
    const offsets = rows.map(({ region }) => region.box.corner - box.corner);
    const factors = new BandLU(count, count - 1, count - 1);
    const wraps = new Set<number>();
    const outside: Terms[] = [];
    for (const [r, row] of rows.entries()) {
      if (!row.region.box.isLike(box)) return false;
      outside.push(new Map());
      for (const [array, weights] of row.terms) {
        const field = unknowns.indexOf(array);
        // In place, the weights on the increment are those on the whole new level.
        if (field < 0 && inPlace) continue;
        for (const [offset, weight] of weights) {
          const reached = field < 0 ? [undefined] : this.reached(row, field, offset);
          const own = rows.findIndex((other) => reached.includes(other));
          if (own >= 0 && offsets[own] !== offsets[r] + offset) return false;
          if (own >= 0) factors.entries[r * factors.stride + factors.lower + own] = weight;
          if (own >= 0 || (row.form !== "known" && reached.every((other) => this.zeros.has(other)))) continue;
          if (field >= 0 && this.shell.holdsCopies(row.region.box.shifted(offset))) wraps.add(field);
          if (row.form !== "known") addTerm(outside[r], this.targets[field] ?? array, offsets[r] + offset, weight);
        }
      }
    }
    if (factors.factor(count) >= 0) return false;
    const inverse = rows.map((_, r) => Float64Array.from(rows, (_, i) => Number(i === r)));
    for (const column of inverse) factors.solve(column);
    const layers = rows.map((_, i) => {
      const terms: Terms = new Map();
      for (const [r, each] of outside.entries())
        for (const [array, weights] of each)
          for (const [offset, weight] of weights) addTerm(terms, array, offset, -inverse[r][i] * weight);
      return terms;
    });
    const sums = [...new Set(layers.flatMap((terms) => [...terms.keys()]))].map(
      (array) =>
        new LayerSum(
          array,
          layers.map((terms) => terms.get(array) ?? new Map()),
        ),
    );
    const hasData = rows.some(({ form }) => form !== "linear");
    if (!hasData && sums.length === 0) for (const row of rows) this.zeros.add(row);
    this.passes.push({ rows, sheet: new Sheet(box), offsets, inverse, sums, wraps: [...wraps], hasData });
    return true;
  }
}
