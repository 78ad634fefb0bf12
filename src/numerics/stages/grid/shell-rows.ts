/** Reads the rows of a shell off their kernels, as weights that all the nodes of a region share. */
import { Point, type PointKernel, type PointKernels } from "../../mesh/point.ts";
import { IDENTITY, type Stencil } from "../../mesh/stencil.ts";
import type { Region, Shell, Zone } from "./shell.ts";

/**
 * What a kernel's row is like. Without `reads`, it is a sum of values with constant weights, and of the data that `add`
 * gives. With them, `add` gives all of it.
 */
export interface RowForm {
  /** Its data do not change. */
  steady?: boolean;
  /** Whether `add` reads the coordinates. */
  located?: boolean;
  /** Takes the values that `add` needs, in its order. */
  reads?(point: Point): void;
  /** The indices of the reads of unknowns whose weights vary. Those values must be found before this row is solved. */
  loose?: readonly number[];
  /** Adds to `count` residuals. `values` has that many for each read, and `places` for each coordinate. */
  add?(residuals: Float64Array, values: Float64Array, places: Float64Array, count: number, t: number, dt: number): void;
}

/** For each array, the weight of the value at each offset from a node. */
export type Terms = Map<Float64Array, Map<number, number>>;

/** One of the kernels that add up to a row. */
export interface Part {
  form: RowForm;
  /** A zone with this kernel alone, as its first field. */
  zone: Zone;
  reads: Terms[];
}

export interface RowOfRegion {
  region: Region;
  field: number;
  parts: Part[];
  /** The weights of the parts that are sums, and the weights on the unknowns of the others. */
  sum: Terms;
  jacobian: Terms;
}

/** Beside this value a row's data vanish in round-off, and dividing by it rounds nothing. */
const HUGE = 2 ** 400;

export function addTerm(terms: Terms, array: Float64Array, offset: number, weight: number): void {
  if (weight === 0) return;
  const weights = terms.get(array) ?? new Map<number, number>();
  terms.set(array, weights.set(offset, (weights.get(offset) ?? 0) + weight));
}

export const listed = (terms: Terms) =>
  [...terms].flatMap(([array, weights]) => [...weights].map(([offset, weight]) => ({ array, offset, weight })));

/** A point that notes what is read. All its values but a chosen one are 0, so that a kernel gives the factor of that one. */
class ProbingPoint extends Point {
  chosen = -1;
  node = 0;
  reads: Terms[] = [];

  override value(coefficients: Float64Array, x: Stencil, y = IDENTITY, z = IDENTITY): number {
    const terms: Terms = new Map();
    this.filled = 0;
    if (this.chosen < 0) this.addStencil(0, 0, 1, x, y, z);
    for (let e = 0; e < this.filled; e += 4)
      addTerm(terms, coefficients, this.entries[e + 1] - this.node, this.entries[e + 3]);
    return this.reads.push(terms) - 1 === this.chosen ? HUGE : 0;
  }
}

export class RowReader {
  private readonly probe: ProbingPoint;

  constructor(
    private readonly shell: Shell,
    private readonly unknowns: readonly Float64Array[],
    private readonly kernels: PointKernels,
    private readonly forms: readonly (RowForm | undefined)[],
    private readonly t: number,
    private readonly dt: number,
  ) {
    this.probe = new ProbingPoint(shell.grid);
  }

  /** The row of a field in a region, unless it has no form, or an uneven mesh changes its weights along the region. */
  row(region: Region, field: number): RowOfRegion | undefined {
    const { box, zone } = region;
    const text = (row?: RowOfRegion) =>
      [row?.sum, row?.jacobian, ...(row?.parts.flatMap(({ reads }) => reads) ?? [])]
        .flatMap((terms) => listed(terms ?? new Map()).flatMap(({ offset, weight }) => [offset, weight]))
        .join();
    const row = this.at(box.corner, region, field);
    for (const [axis, stride] of this.shell.grid.strides.entries()) {
      const count = zone.calls[field].some(({ uneven }) => uneven[axis]) ? box.to[axis] - box.from[axis] : 0;
      const first = count ? text(row) : "";
      for (let j = 1; j <= count; j++)
        if (text(this.at(box.corner + j * stride, region, field)) !== first) return undefined;
    }
    return row;
  }

  private at(node: number, region: Region, field: number): RowOfRegion | undefined {
    const { shell, probe, kernels, t, dt } = this;
    const row: RowOfRegion = { region, field, parts: [], sum: new Map(), jacobian: new Map() };
    for (const call of region.zone.calls[field]) {
      const form = this.forms[call.kernel as number];
      if (!form) return undefined;
      const zone = { ...region.zone, calls: [[call]] };
      const probed = (chosen: number, called = kernels) => {
        [probe.chosen, probe.node, probe.reads] = [chosen, node, []];
        probe.clear(1);
        shell.evaluate(node, zone, 0, called, t, dt, false, probe);
        return probe.residuals[0];
      };
      const data = probed(-1, form.reads && { [call.kernel]: form.reads as PointKernel });
      const { reads } = probe;
      row.parts.push({ form, zone, reads: form.reads ? reads : [] });
      if (form.reads) {
        const { point } = shell;
        point.clear(1);
        shell.evaluate(node, zone, 0, kernels, t, dt, true);
        for (let e = 0; e < point.filled; e += 4)
          addTerm(row.jacobian, this.unknowns[point.entries[e + 2]], point.entries[e + 1] - node, point.entries[e + 3]);
        continue;
      }
      for (const [k, terms] of reads.entries()) {
        const factor = (probed(k) - data) / HUGE;
        for (const { array, offset, weight } of listed(terms)) addTerm(row.sum, array, offset, factor * weight);
      }
    }
    return row;
  }
}
