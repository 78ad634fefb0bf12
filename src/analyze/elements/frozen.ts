/** The step on elements as a matrix. A wave has several coefficients in a cell, and so as many factors. */
import { unknownsInCell } from "../../derive/elements/space.ts";
import { termsOf, trialOf } from "../../derive/elements/terms.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { type Solve, solvesOf } from "../../derive/program/solves.ts";
import { Elements } from "../../numerics/elements/elements.ts";
import type { TensorWeights } from "../../numerics/mesh/axis-weights.ts";
import { Mesh } from "../../numerics/mesh/mesh.ts";
import type { Entries } from "../../numerics/mesh/tensor.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import { combinations, inner, range } from "../../symbolic/lists.ts";
import { type Complex, turned } from "../algebra/complex.ts";
import { addComplex, type Dense } from "../algebra/dense.ts";
import { complexEigenvalues } from "../algebra/eigenvalues.ts";
import type { Place, State } from "../problem/state.ts";
import { FrozenStep } from "../stability/frozen.ts";
import { partialsOf } from "../stability/linearized.ts";
import { elementsIn, PeriodicCell } from "./couplings.ts";

/** The entries of a product of tables at one point of each. */
const entriesAt = ({ tables }: TensorWeights, point: readonly number[]): Entries =>
  tables.reduceRight<Entries>(
    (outer, table, axis) =>
      outer.flatMap(([j, b]) => table.at(point[axis]).map(([i, a]) => [j * table.length + i, a * b] as const)),
    [[0, 1]],
  );

class FrozenElements extends FrozenStep {
  private readonly cell = new PeriodicCell(elementsIn(this.program), this.spacings);

  /** The rows of a solve, each with its derivative by each jet. */
  private readonly linearized = cached((solve: Solve) =>
    termsOf(solve, this.spacings.length).flatMap(({ region, rows }) =>
      rows.flatMap(({ index, test, row }) =>
        partialsOf(row.equation).map(([jet, partial]) => {
          const field = this.program.form.fields.findIndex(({ name }) => name === jet.field);
          return { region, test, index, jet, partial, field, level: jet.level ?? "" };
        }),
      ),
    ),
  );

  override forWave(place: Place, dt: number): (thetas: readonly number[]) => Complex[] {
    const { cell, program } = this;
    const { length: fields } = program.form.fields;
    const numberOf = this.evaluatorAt(place, dt);
    const entries = cached((solve: Solve) =>
      this.linearized(solve).flatMap(({ region, test, index, jet, partial, field, level }) => {
        const value = numberOf(partial);
        return (value === 0 ? [] : cell.couplings(region, test, jet)).map(({ row, column, by, weight }) => ({
          level,
          by,
          row: row * fields * solve.unknowns.length + index,
          column: column * fields + field,
          value: value * weight,
        }));
      }),
    );
    for (const solve of solvesOf(program)) entries(solve);
    return (thetas) => {
      // A free constant makes the step singular on the uniform wave, which round-off would hide.
      if (program.floating.length && thetas.every((theta) => Math.abs(Math.sin(theta / 2)) < 1e-4)) return [];
      const matrix = this.compose(2 * fields * cell.size, (solve, columns) => {
        for (const { level, by, row, column, value } of entries(solve))
          addComplex(columns(level), row, column, turned(inner(by, thetas), value));
      });
      return matrix ? complexEigenvalues(matrix) : [];
    };
  }

  override onGrid(cells: number, placeOf: (j: number) => Place, dt: number): Dense | undefined {
    return this.onLattice([cells], ([j]) => placeOf(j), dt);
  }

  override onLattice(
    cells: readonly number[],
    placeOf: (knots: readonly number[]) => Place,
    dt: number,
  ): Dense | undefined {
    const { form } = this.program;
    const { length: fields } = form.fields;
    const meshes = cells.map((count, axis) => new Mesh(0, count * this.spacings[axis], count, !form.boundary[axis]));
    const elements = new Elements(meshes, elementsIn(this.program));
    const evaluators = new Map<string, ReturnType<FrozenElements["evaluatorAt"]>>();
    return this.compose(elements.size * fields, (solve, columns) => {
      const levels = solve.unknowns.length;
      const filled = new Set<number>();
      for (const { region, test, index, jet, partial, field, level } of this.linearized(solve)) {
        const points = elements.points(region);
        const tests = elements.test(region, Math.floor(index / levels), test);
        const trials = elements.trial(region, field, trialOf(jet, cells.length));
        for (const point of combinations(points.map((own) => [...own.keys()]))) {
          const position = point.map((i, axis) => points[axis][i].cell + points[axis][i].s);
          const value = entryOf(evaluators, position.join(), () => this.evaluatorAt(placeOf(position), dt))(partial);
          const reached = entriesAt(trials, point);
          for (const [i, a] of entriesAt(tests, point)) {
            const row = i * fields * levels + index;
            filled.add(row);
            for (const [j, b] of reached) columns(level)[row][j * fields + field] += value * a * b;
          }
        }
      }
      // A ghost that a field does not use is held at zero.
      for (const row of range(0, elements.size * fields * levels - 1))
        if (!filled.has(row)) columns(solve.unknowns[row % levels].name)[row][Math.floor(row / levels)] = 1;
    });
  }
}

export const frozenStep = (state: State<LocalProgram>, spacings: readonly number[]): FrozenStep =>
  new (state.program.space.elements ? FrozenElements : FrozenStep)(state, spacings);

/** With more unknowns in a cell, the factors of the waves would take longer to find than most runs. */
const MAX_UNKNOWNS = 40;

export const isAnalyzed = (program: LocalProgram): boolean =>
  !program.space.elements || unknownsInCell(program) <= MAX_UNKNOWNS;
