/** The step as a matrix: the program, linearized about the initial data, for one wave or on a small grid. */

import { unknownsInCell } from "../../derive/elements/space.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { DT, fieldSymbol } from "../../model/jets.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import { evaluator, type Values } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { groupBy, inner, range } from "../../symbolic/lists.ts";
import type { Complex } from "../algebra/complex.ts";
import { addComplex, addRow, type Dense, identity, solveInPlace, zeros } from "../algebra/dense.ts";
import { complexEigenvalues } from "../algebra/eigenvalues.ts";
import type { Place, State } from "../problem/state.ts";
import { decidedBy, heightAt, rowsHaveTies } from "../truncation/ties.ts";
import { ElementsSpace } from "./elements.ts";
import { atOwnNode, type LinearSpace, linearTerms } from "./linearized.ts";
import { StencilSpace } from "./stencils.ts";
import { disturbedStep, type Slot, type Solve, type UnrolledStep } from "./unrolled.ts";

/** Fills in the equations of a solve. `weightsOn` gives the matrix of their weights on the coefficients of a level. */
type Assemble = (solve: Solve, weightsOn: (level?: string) => Dense) => void;

/** What an unknown of one neighbouring cell, at one level, gives to an interior row. That is the sum of `terms`. */
interface CellEntry {
  level?: string;
  row: number;
  column: number;
  neighbour: number;
  terms: [partial: Expr, weight: number][];
}

/** With more unknowns in a cell, the factors of the waves would take longer to find than most runs. */
const MAX_UNKNOWNS = 40;
/** A wave counts as uniform if the sine of half its angle is less than this. */
const UNIFORM = 1e-4;

export const isAnalyzed = (program: LocalProgram): boolean =>
  !program.space.elements || unknownsInCell(program) <= MAX_UNKNOWNS;

/** The size of each field, where they differ so much that round-off would hide the small ones; else 1. */
function unitsOf(sizes: readonly number[]): number[] {
  const usable = sizes.filter((size) => size > 0 && Number.isFinite(size));
  return sizes.map((size) => (Math.max(...usable) > 1e8 * Math.min(...usable) && usable.includes(size) ? size : 1));
}

export class FrozenStep {
  private readonly program: LocalProgram;
  private readonly step: UnrolledStep;
  private readonly space: LinearSpace;
  private readonly units: number[];
  /** The size of the fields if the rows branch on differences of nodes, and otherwise 0. */
  private readonly heightOfShapes: number;
  /** How far away each cell lies that an interior row reads, with an index for it. */
  private readonly neighbours = new Map<string, { index: number; by: number[] }>();

  constructor(
    private readonly state: State,
    private readonly spacings: readonly number[],
  ) {
    const { program } = state;
    this.program = program;
    this.step = disturbedStep(program);
    this.space = program.space.elements
      ? new ElementsSpace(program, spacings)
      : new StencilSpace(program, evaluator(state.at(state.places[0], spacings)));
    const sizes = program.form.fields.map(({ name }) =>
      Math.max(...state.places.map((place) => Math.abs(state.at(place)(fieldSymbol(name))))),
    );
    this.units = unitsOf(sizes);
    this.heightOfShapes = rowsHaveTies(program) ? Math.max(0, ...sizes.filter(Number.isFinite)) || 1 : 0;
  }

  /** The amplification factors as a function of k h along each axis. None where the step is singular. */
  forWave(place: Place, dt: number): (thetas: readonly number[]) => Complex[] {
    const { form, floating } = this.program;
    const numberOf = this.evaluatorAt(place, dt);
    const inNumbers = ({ row, column, neighbour, terms }: CellEntry) => {
      const value = terms.reduce((total, [partial, weight]) => total + numberOf(partial) * weight, 0);
      return { row, column, neighbour, value };
    };
    const frozen = (solve: Solve) =>
      [...this.cellEntriesOf(solve)].map(([level, entries]) => ({ level, entries: entries.map(inNumbers) }));
    const rowsOf = new Map(this.step.solves.map((solve) => [solve, frozen(solve)]));
    const neighbours = [...this.neighbours.values()];
    return (thetas) => {
      // A free constant makes the step singular on the uniform wave, which round-off would hide.
      if (floating.length && thetas.every((theta) => Math.abs(Math.sin(theta / 2)) < UNIFORM)) return [];
      const angles = neighbours.map(({ by }) => inner(by, thetas));
      const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
      const matrix = this.compose(2 * form.fields.length * this.space.cellSize, (solve, weightsOn) => {
        for (const { level, entries } of rowsOf.get(solve) ?? []) {
          const weights = weightsOn(level);
          for (const { row, column, neighbour, value } of entries)
            addComplex(weights, row, column, [value * cosines[neighbour], value * sines[neighbour]]);
        }
      });
      return matrix ? complexEigenvalues(matrix) : [];
    };
  }

  /** The step on a grid with its end rows. `placeOf` says which coefficients to take at a position, which is in cells. */
  onGrid(cells: readonly number[], placeOf: (position: readonly number[]) => Place, dt: number): Dense | undefined {
    const fields = this.program.form.fields.length;
    const { size, placements } = this.space.onGrid(cells);
    const evaluators = new Map<string, (e: Expr) => number>();
    return this.compose(size * fields, (solve, weightsOn) => {
      const levels = solve.unknowns.length;
      const empty = new Set(range(0, size * fields * levels - 1));
      for (const { rows, position, test, trial } of placements(solve)) {
        const inside = position.map((at, axis) => Math.min(Math.max(at, 0), cells[axis]));
        const numberOf = entryOf(evaluators, inside.join(), () => this.evaluatorAt(placeOf(inside), dt));
        const tested = rows.map((_, equation) => test(equation));
        for (const [row] of tested.flat()) empty.delete(row);
        for (const term of this.termsOf(rows)) {
          const [weights, reached] = [weightsOn(term.jet.level), trial(term)];
          const value = numberOf(term.partial) * this.units[term.field];
          const [columns, values] = [reached.map(([j]) => j * fields + term.field), reached.map(([, b]) => value * b)];
          for (const [row, a] of tested[term.equation])
            for (let k = 0; k < columns.length; k++) weights[row][columns[k]] += a * values[k];
        }
      }
      // A ghost that nothing reads has no equation, and is held at zero.
      for (const row of empty) weightsOn(solve.unknowns[row % levels].name)[row][Math.floor(row / levels)] = 1;
    });
  }

  private readonly termsOf = cached((rows: readonly Row[]) =>
    linearTerms(
      this.program,
      rows.map(({ equation }) => equation),
    ),
  );

  /** The entries of a solve's interior rows, by the level that they read. */
  private readonly cellEntriesOf = cached(({ interior, unknowns }: Solve) => {
    const { neighbours, space, units } = this;
    const fields = this.program.form.fields.length;
    const entries = new Map<string, CellEntry>();
    for (const { group, rows } of interior) {
      for (const { equation, field, jet, partial } of this.termsOf(rows)) {
        for (const { row, column, by, weight } of space.couplings(group, jet)) {
          const place = {
            level: jet.level,
            row: row * fields * unknowns.length + equation,
            column: column * fields + field,
            neighbour: entryOf(neighbours, by.join(), () => ({ index: neighbours.size, by })).index,
          };
          const { terms } = entryOf(entries, Object.values(place).join(), () => ({ ...place, terms: [] }));
          terms.push([atOwnNode(partial), weight * units[field]]);
        }
      }
    }
    return groupBy([...entries.values()], ({ level }) => level);
  });

  /** Evaluates the coefficients at a place. */
  private evaluatorAt(place: Place, dt: number): (e: Expr) => number {
    const values = this.state.at(place, this.spacings);
    const flat: Values = (symbol) => (symbol === DT ? dt / this.program.substeps : values(symbol));
    if (!this.heightOfShapes) return evaluator(flat);
    const [slope, ...bends] = place.shape ?? [1, 1, 1, 1];
    const shaped = (height: number, curvature: number) => {
      const rates = bends.map((bend) => bend * curvature);
      return evaluator((symbol) => flat(symbol) + slope * height * this.heightOfShapes * heightAt(symbol, rates));
    };
    // A plain curve decides the branches. They are then linearized on a ramp too faint to change a coefficient.
    const [curve, ramp] = [shaped(1e-4, 0.02), shaped(1e-8, 0)];
    const decided = decidedBy((e) => Math.sign(curve(e)) || 0);
    return (e) => ramp(decided(e));
  }

  /**
   * The map from the levels n, n - 1, ... to those a step later, where a level has `size` numbers. Each level on the way is
   * held as such a map too. Undefined if a solve is singular or not finite.
   */
  private compose(size: number, assemble: Assemble): Dense | undefined {
    const { before, solves, after } = this.step;
    const known = new Map<Slot | undefined, Dense>();
    const enter = (slots: readonly (Slot | undefined)[], rows: Dense) => {
      for (const [k, slot] of slots.entries()) known.set(slot, rows.slice(k * size, (k + 1) * size));
    };
    enter(before, identity(size * before.length));
    for (const solve of solves) {
      const height = size * solve.unknowns.length;
      const weights = new Map<string, Dense>();
      const weightsOn = (level = "") => entryOf(weights, level, () => zeros(height, size));
      assemble(solve, weightsOn);
      const right = zeros(height, size * before.length);
      for (const [level, matrix] of weights) {
        const values = known.get(solve.slots.get(level));
        if (!values) continue;
        for (let i = 0; i < height; i++)
          for (let j = 0; j < size; j++) if (matrix[i][j] !== 0) addRow(right[i], -matrix[i][j], values[j]);
      }
      const blocks = solve.unknowns.map(({ name }) => weightsOn(name));
      const left = blocks.reduce((rows, block) => rows.map((row, i) => row.concat(block[i])));
      const solved = solveInPlace(left, right);
      if (!solved) return undefined;
      const found = solve.unknowns.map(({ name }) => solve.slots.get(name));
      enter(found, solved);
    }
    return after.map((slot) => known.get(slot) ?? []).reduce((all, level) => all.concat(level));
  }
}
