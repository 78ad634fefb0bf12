/** Spaces with several unknowns in a cell as a `LinearSpace`. They read the same tables as the solver does. */
import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { elementTermsOf, trialOf } from "../../derive/elements/terms.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import type { Jet } from "../../model/jets.ts";
import { type ElementSpace, Elements, type Region, type Test } from "../../numerics/elements/elements.ts";
import { offsetOf } from "../../numerics/elements/matrix.ts";
import type { TensorWeights } from "../../numerics/mesh/axis-weights.ts";
import { Mesh } from "../../numerics/mesh/mesh.ts";
import type { Entries } from "../../numerics/mesh/tensor.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import { type Complex, plus, times, turned } from "../algebra/complex.ts";
import type { Coupling, LinearSpace, Placement } from "./linearized.ts";

export type Element = NonNullable<SiteGroup["element"]>;

export const elementsIn = ({ space }: LocalProgram): ElementSpace => space.elements as ElementSpace;

/** The entries of a product of tables at one point of each. */
const entriesAt = ({ tables }: TensorWeights, point: readonly number[]): Entries =>
  tables.reduceRight<Entries>(
    (outer, table, axis) =>
      outer.flatMap(([j, b]) => table.at(point[axis]).map(([i, a]) => [j * table.length + i, a * b] as const)),
    [[0, 1]],
  );

/** The space has as many axes as it has `spacings`. Along any others of the problem, a wave is constant. */
export class ElementsSpace implements LinearSpace {
  readonly cellSize: number;
  /** A ring of cells, which stands for the endless line on which waves run. */
  private readonly ring: Elements;
  /** The coefficients of one field in a cell, along one axis. */
  private readonly perCell: number;
  private readonly known = new Map<string, Coupling[]>();

  constructor(
    private readonly program: LocalProgram,
    private readonly spacings: readonly number[],
  ) {
    const space = elementsIn(program);
    this.perCell = space.degree - space.continuity;
    this.cellSize = this.perCell ** spacings.length;
    // No function reaches half way round this ring, so cell 0 sees what it would on an endless line.
    const cells = 2 * Math.ceil((space.degree + 1) / this.perCell) + 3;
    this.ring = new Elements(
      spacings.map((h) => new Mesh(0, cells * h, cells, true)),
      { ...space, ends: [] },
    );
  }

  couplings({ element }: SiteGroup, jet: Jet): Coupling[] {
    const { ring, perCell } = this;
    const { region, test } = element as Element;
    const axes = ring.along.length;
    const trial = trialOf(jet, test.orders.length);
    const isFlat = [test, trial].every(({ orders }) => !orders.slice(axes).some(Boolean));
    if (region.side || (region.faces ?? 0) >= axes || !isFlat) return [];
    return entryOf(this.known, JSON.stringify([region, test, trial]), () => {
      const [tests, trials] = [ring.test(region, 0, test), ring.trial(region, 0, trial)];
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

  onGrid(cells: readonly number[]): ReturnType<LinearSpace["onGrid"]> {
    const { fields, boundary } = this.program.form;
    const meshes = cells.map((count, axis) => new Mesh(0, count * this.spacings[axis], count, !boundary[axis]));
    const elements = new Elements(meshes, elementsIn(this.program));
    const placements = (stage: Stage) =>
      elementTermsOf(stage, cells.length).flatMap(({ region, rows }) => {
        const levels = stage.unknowns.length;
        const points = elements.points(region);
        const tests = rows.map(({ index, test }) => elements.test(region, Math.floor(index / levels), test));
        const equations = rows.map(({ row }) => row);
        return combinations(points.map((along) => [...along.keys()])).map(
          (point): Placement => ({
            rows: equations,
            position: point.map((i, axis) => points[axis][i].cell + points[axis][i].s),
            test: (k) => entriesAt(tests[k], point).map(([i, a]) => [i * fields.length * levels + rows[k].index, a]),
            trial: ({ field, jet }) => entriesAt(elements.trial(region, field, trialOf(jet, cells.length)), point),
          }),
        );
      });
    return { size: elements.size, placements };
  }

  /** What each row makes of the wave that has these angles over a cell. */
  load(region: Region, test: Test, thetas: readonly number[]): Complex[] {
    const points = this.ring.points(region);
    return this.product((axis) => {
      const rows = range(1, this.perCell).map((): Complex => [0, 0]);
      for (const [point, row, weight] of this.ownRows(region, test, axis)) {
        const { cell, s } = points[axis][point];
        const position = offsetOf(0, cell, this.ring.along[axis].splines.mesh.cells) + s;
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
      for (const [k, weight] of this.ring.along[axis].splines.at(0, point[axis], 0).entries()) {
        const angle = thetas[axis] * (Math.floor(k / perCell) - point[axis]);
        columns[k % perCell] = plus(columns[k % perCell], turned(angle, weight));
      }
      return columns;
    });
  }

  private product(along: (axis: number) => Complex[]): Complex[] {
    return this.ring.along
      .map((_, axis) => along(axis))
      .reduce((inner, own) => own.flatMap((b) => inner.map((a) => times(a, b))));
  }

  /** The weight of each point in the rows of cell 0, along one axis. */
  private ownRows(region: Region, test: Test, axis: number): [point: number, row: number, weight: number][] {
    const table = this.ring.test(region, 0, test).tables[axis];
    return range(0, table.points - 1).flatMap((point) =>
      table
        .at(point)
        .flatMap(([row, weight]): [number, number, number][] => (row < this.perCell ? [[point, row, weight]] : [])),
    );
  }
}
