/** The modes that end rows add to a step, which von Neumann's analysis cannot see. */

import { unknownsInCell } from "../../derive/elements/space.ts";
import { fewestCells } from "../../derive/program/band-pattern.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import { range } from "../../symbolic/lists.ts";
import { largestModulus, modulus } from "../algebra/complex.ts";
import type { Dense } from "../algebra/dense.ts";
import { eigenvalues, eigenvector } from "../algebra/eigenvalues.ts";
import { criticalWave } from "./critical-wave.ts";
import { deflated } from "./spectrum.ts";
import type { Waves } from "./waves.ts";

export interface EndMode {
  mode: Side | "sides";
  factor: number;
}

/** Finds the fastest mode at a step, of those whose growth is `slack` beyond what the equation allows. */
export type Ends = (dt: number, slack: number) => EndMode | undefined;

/** Grids up to this many cells are analyzed whole; of a larger one, each end in a window of this size. */
const WINDOW = 24;
const MAX_UNKNOWNS = 400;
/** Of the modes that grow, this many of the fastest are looked at. */
const MAX_MODES = 6;

/** A mode is rough if the squares of its second differences add up to more than this share of its own. */
const ROUGH = 0.1;

/** For an eigenvector's first level, which has `size` unknowns: the share of its weight in each third, and whether it is rough. */
function shapeOf(parts: readonly number[][], size: number, fields: number): { thirds: number[]; isRough: boolean } {
  const squares = (of: (part: number[], i: number) => number, from: number, to: number) =>
    parts.flatMap((part) => range(from, to - 1).map((i) => of(part, i) ** 2)).reduce((a, b) => a + b, 0);
  const thirds = [0, 1, 2].map((n) =>
    squares((v, i) => v[i], Math.round((n * size) / 3), Math.round(((n + 1) * size) / 3)),
  );
  const total = thirds[0] + thirds[1] + thirds[2];
  const bends = squares((v, i) => v[i - fields] - 2 * v[i] + v[i + fields], fields, size - fields);
  return { thirds: thirds.map((third) => third / total), isRough: bends / total > ROUGH };
}

/** The modes that grow too fast. A smooth one is left out: it belongs to the problem, as where a Robin end feeds heat in. */
function roughModes(waves: Waves, step: Dense, dt: number, slack: number) {
  const { depth, form } = waves.program;
  const values = eigenvalues(step);
  return waves
    .factorsOf(values, dt)
    .map((G, k) => ({ value: values[k], factor: modulus(G) }))
    .filter(({ value, factor }) => factor > waves.allowed(dt, slack) && value[1] > -1e-9)
    .sort((a, b) => b.factor - a.factor)
    .slice(0, MAX_MODES)
    .map(({ value, factor }) => ({
      factor,
      ...shapeOf(eigenvector(step, value), step.length / (depth + 1), form.fields.length),
    }))
    .filter(({ isRough }) => isRough);
}

function unstableEnd(waves: Waves, dt: number, slack: number): EndMode | undefined {
  const { program, grid } = waves;
  const { state } = waves.dispersion;
  const fields = program.form.fields.length;
  const inCell = unknownsInCell(program);
  const cells = Math.min(grid.cells[0], Math.max(Math.ceil((WINDOW * fields) / inCell), 3 * fewestCells(program)));
  const { depth } = program;
  const levels = Math.max(depth + 1, ...program.step.map(({ unknowns }) => unknowns.length));
  if (!program.problem.boundary[0] || cells * inCell * levels > MAX_UNKNOWNS) return undefined;
  const whole = cells === grid.cells[0] && !program.space.knots;
  // Half of a window has the coefficients of the cells at its own end. The modes of its other end do not count.
  const placeOf =
    (side: Side) =>
    ([j]: readonly number[]) => {
      if (whole) return state.within([j / cells]);
      const inwards = program.space.knots ? 0 : Math.min(side === "left" ? j : cells - j, cells / 2) / grid.cells[0];
      return state.within([side === "left" ? inwards : 1 - inwards]);
    };
  const found = (whole ? (["left"] as const) : SIDES).flatMap((side) => {
    const step = waves.step.onGrid([cells], placeOf(side), dt);
    return (step ? roughModes(waves, step, dt, slack) : [])
      .filter(({ thirds }) => whole || (thirds[1] < 0.1 && thirds[side === "left" ? 0 : 2] > 0.3))
      .map(({ factor, thirds }) => ({ factor, mode: whole ? SIDES[Number(thirds[2] > thirds[0])] : side }));
  });
  return found.sort((a, b) => b.factor - a.factor)[0];
}

/** End rows shorten a step limit by less than this factor. */
const END_FACTOR = 32;
const MAX_NODES = 300;

/**
 * The modes of the sides and corners in more dimensions, found on a small grid with the same cells. That is costly, so it
 * is done only near a limit of the waves. Only modes that a much shorter step does not have count.
 */
function sidesOf(waves: Waves): Ends | undefined {
  const { program, grid, step } = waves;
  const { state } = waves.dispersion;
  const { form, space, step: stages, depth } = program;
  if (!form.boundary.some(Boolean) || program.requiredStep || grid.rough) return undefined;
  const fewest = Math.max(6, fewestCells(program) + 1);
  const cells = grid.cells.map((count, axis) => (form.boundary[axis] ? Math.min(count, fewest) : 2));
  const levels = Math.max(depth + 1, ...stages.map(({ unknowns }) => unknowns.length));
  const nodes = cells.reduce((total, count, axis) => total * (count + (form.boundary[axis] ? space.extra : 0)), 1);
  if (nodes * levels * unknownsInCell(program) > MAX_UNKNOWNS || nodes > MAX_NODES) return undefined;
  if (waves.worst(END_FACTOR * grid.dt).excess < 1) return undefined;
  const share = (j: number, axis: number) =>
    (j <= cells[axis] / 2 ? j : grid.cells[axis] - cells[axis] + j) / grid.cells[axis];
  const placeOf = (knots: readonly number[]) => state.within(knots.map(share));
  const radius = (dt: number) =>
    largestModulus(waves.factorsOf(eigenvalues(deflated(step.onGrid(cells, placeOf, dt) ?? [])), dt));
  let rate: number | undefined;
  return (dt, slack) => {
    const factor = radius(dt);
    if (factor <= waves.allowed(dt, slack)) return undefined;
    if (rate === undefined) {
      const short = (criticalWave(waves, END_FACTOR * grid.dt)?.dt ?? dt) / END_FACTOR;
      rate = Math.log(Math.max(radius(short), 1)) / short;
    }
    return Math.log(factor) > 2 * rate * dt + slack ? { mode: "sides", factor } : undefined;
  };
}

export const endsOf = (waves: Waves): Ends =>
  waves.grid.cells.length > 1 ? (sidesOf(waves) ?? (() => undefined)) : (dt, slack) => unstableEnd(waves, dt, slack);
