/** The tables of a space of elements, read as matrices: on a small grid, or for one wave. The solver uses the same tables. */
import { trialOf } from "../../derive/elements/terms.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import type { Jet } from "../../model/jets.ts";
import { type ElementSpace, Elements, type Region, type Test } from "../../numerics/elements/elements.ts";
import { offsetOf } from "../../numerics/elements/matrix.ts";
import { Mesh } from "../../numerics/mesh/mesh.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import { type Complex, plus, times, turned } from "../algebra/complex.ts";

/** What a coefficient of the cell that lies `by` cells away gives to a row. Both are counted within their cells. */
export interface Coupling {
  row: number;
  column: number;
  by: number[];
  weight: number;
}

export const elementsIn = ({ space }: LocalProgram): ElementSpace => space.elements as ElementSpace;

/** A row of cells with no ends, along as many axes as it has `spacings`. Along the others all is constant. */
export class PeriodicCell {
  /** The coefficients of one field in a cell. */
  readonly size: number;
  private readonly elements: Elements;
  private readonly perCell: number;
  private readonly known = new Map<string, Coupling[]>();

  constructor(space: ElementSpace, spacings: readonly number[]) {
    this.perCell = space.degree - space.continuity;
    this.size = this.perCell ** spacings.length;
    // No function reaches half way round this ring, so cell 0 sees what it would on an endless line.
    const cells = 2 * Math.ceil((space.degree + 1) / this.perCell) + 3;
    this.elements = new Elements(
      spacings.map((h) => new Mesh(0, cells * h, cells, true)),
      { ...space, ends: [] },
    );
  }

  couplings(region: Region, test: Test, jet: Jet): Coupling[] {
    const { elements, perCell } = this;
    const axes = elements.along.length;
    const trial = trialOf(jet, test.orders.length);
    const isFlat = [test, trial].every(({ orders }) => !orders.slice(axes).some(Boolean));
    if (region.side || (region.faces ?? 0) >= axes || !isFlat) return [];
    return entryOf(this.known, JSON.stringify([region, test, trial]), () => {
      const [tests, trials] = [elements.test(region, 0, test), elements.trial(region, 0, trial)];
      const along = tests.tables.map((table, axis) => {
        const merged = new Map<string, Coupling>();
        for (const [point, row, a] of this.ownRows(region, test, axis)) {
          for (const [j, b] of trials.tables[axis].at(point)) {
            const index = row + offsetOf(row, j, table.length);
            const by = Math.floor(index / perCell);
            const own = { row, column: index - by * perCell, by: [by], weight: 0 };
            entryOf(merged, `${row} ${index}`, () => own).weight += a * b;
          }
        }
        return [...merged.values()];
      });
      return combinations(along).map((parts) =>
        parts.reduceRight((outer, own) => ({
          row: outer.row * perCell + own.row,
          column: outer.column * perCell + own.column,
          by: [...own.by, ...outer.by],
          weight: outer.weight * own.weight,
        })),
      );
    });
  }

  /** What each row makes of the wave that has these angles over a cell. */
  load(region: Region, test: Test, thetas: readonly number[]): Complex[] {
    const points = this.elements.points(region);
    return this.product((axis) => {
      const rows = range(1, this.perCell).map((): Complex => [0, 0]);
      for (const [point, row, weight] of this.ownRows(region, test, axis)) {
        const { cell, s } = points[axis][point];
        const position = offsetOf(0, cell, this.elements.along[axis].splines.mesh.cells) + s;
        rows[row] = plus(rows[row], turned(thetas[axis] * position, weight));
      }
      return rows;
    });
  }

  /** What each coefficient of such a wave adds to its value at a point of cell 0, over the wave's own value there. */
  values(point: readonly number[], thetas: readonly number[]): Complex[] {
    const { perCell } = this;
    return this.product((axis) => {
      const columns = range(1, perCell).map((): Complex => [0, 0]);
      for (const [k, weight] of this.elements.along[axis].splines.at(0, point[axis], 0).entries()) {
        const angle = thetas[axis] * (Math.floor(k / perCell) - point[axis]);
        columns[k % perCell] = plus(columns[k % perCell], turned(angle, weight));
      }
      return columns;
    });
  }

  private product(along: (axis: number) => Complex[]): Complex[] {
    return this.elements.along
      .map((_, axis) => along(axis))
      .reduce((inner, own) => own.flatMap((b) => inner.map((a) => times(a, b))));
  }

  /** The weight of each point in the rows of cell 0, along one axis. */
  private ownRows(region: Region, test: Test, axis: number): [point: number, row: number, weight: number][] {
    const table = this.elements.test(region, 0, test).tables[axis];
    return range(0, table.points - 1).flatMap((point) =>
      table
        .at(point)
        .flatMap(([row, weight]): [number, number, number][] => (row < this.perCell ? [[point, row, weight]] : [])),
    );
  }
}
