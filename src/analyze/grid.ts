/** The grid on which a program is analyzed. */

import { knotsOf, type LocalProgram, type Program } from "../derive/program/program.ts";
import { CELLS } from "../derive/space/knots.ts";
import { S } from "../derive/space/shapes.ts";
import { pointAt } from "../derive/space/space.ts";
import { extentOf } from "../model/problem/problem.ts";
import { knotsThrough } from "../numerics/mesh/through.ts";
import { evaluate, evaluator } from "../symbolic/evaluate.ts";
import type { Sym } from "../symbolic/expr.ts";
import { range } from "../symbolic/lists.ts";
import { brief } from "./figures.ts";
import { dispersionOf } from "./problem/dispersion.ts";
import { grossSize, State } from "./problem/state.ts";

export interface Grid {
  /** Along each axis. On an uneven mesh the analysis takes equal cells, as narrow as its narrowest. */
  cells: readonly number[];
  spacings: readonly number[];
  /** The largest ratio of two neighbouring cells. */
  grading: number;
  /** On an uneven mesh, the number of equal cells that would be as narrow as the cell at a coordinate. */
  cellsNear?(axis: number, at: number): number;
  dt: number;
  /** The length of the run. */
  span: number;
  /** Leaves out the modes of the sides in more dimensions, which are slow to find and seldom move a step limit far. */
  rough?: boolean;
}

const MAX_SAMPLES = 20_000;
const MAX_GRADING = 8;

export function gridOf(program: Program, cells: readonly number[], dt: number, span: number): Grid {
  const { parameters, box } = extentOf(program.problem, program.scheme.parameters);
  const spacings = box.map(([left, right], axis) => (right - left) / cells[axis]);
  const widths = spacings.map((h, axis) => {
    const { list, map, through } = knotsOf(program)?.[axis] ?? {};
    const count = Math.min(cells[axis], MAX_SAMPLES);
    const at = (j: number) => (symbol: Sym) =>
      symbol === S ? j / count : symbol === CELLS ? cells[axis] : parameters(symbol);
    const mapped = map && range(0, count).map((j) => h * count * evaluate(map, at(j)));
    const fitted =
      through &&
      knotsThrough(
        through.map((place) => evaluate(place, parameters)),
        ...box[axis],
        cells[axis],
      );
    const knots = list?.map((knot) => evaluate(knot, parameters)) ?? mapped ?? fitted ?? [0, h];
    return knots.slice(1).map((knot, j) => knot - knots[j]);
  });
  const ratios = widths.flatMap((own) => own.slice(1).map((width, j) => Math.max(width / own[j], own[j] / width)));
  const grading = ratios.reduce((a, b) => Math.max(a, b), 1);
  const grid = { cells, spacings: widths.map((own) => own.reduce((a, b) => Math.min(a, b))), grading, dt, span };
  const cellsNear = (axis: number, at: number) => {
    const [own, [left, right]] = [widths[axis], box[axis]];
    const stretch = (right - left) / own.reduce((a, b) => a + b);
    let [j, edge] = [0, left + stretch * own[0]];
    while (j < own.length - 1 && edge < at) edge += stretch * own[++j];
    return (right - left) / own[j];
  };
  return knotsOf(program) ? { ...grid, cellsNear } : grid;
}

/** What the basis and the mesh make doubtful on this grid. */
export function gridWarnings(program: LocalProgram, { spacings, grading }: Grid): string[] {
  const { space } = program;
  if (space.elements) return [];
  const { state } = dispersionOf(program);
  const values = state.at(state.places[0], spacings);
  const stencils = range(0, space.smoothness)
    .filter((k) => !space.missing?.includes(k))
    .map((k) => space.stencil(pointAt(0, space.outputPhase), k));
  const weights = stencils[0].weights.map(evaluator(values));
  // A basis whose values cancel on some wave cannot represent it, and the step's matrix is then near singular.
  const symbol = range(0, 32).map((i) =>
    weights.reduce((total, w, k) => total + w * Math.cos((Math.PI * i * (k - (weights.length - 1) / 2)) / 33), 0),
  );
  const symmetric = weights.every(
    (weight, k) => !(Math.abs(weight - weights[weights.length - 1 - k]) > 1e-9 * Math.abs(weight)),
  );
  const losses = stencils.map(
    (each) =>
      Math.max(...each.weights.map((w) => grossSize(w, values))) /
      Math.max(...each.weights.map((w) => Math.abs(evaluate(w, values)))),
  );
  // Upwinding of first order, beside three points for diffusion, gives no neighbour a negative weight on any knots.
  // Layers may differ in thickness as they will.
  const monotone =
    (space.own?.upwind && space.order === 1 && space.derivatives <= 2) || program.scheme.space.mesh === "interfaces";
  const at = `at h = ${brief(spacings[0])}`;
  return [
    ...(symmetric && !symbol.every((value) => value * symbol[0] > 0)
      ? [
          `${at}, interpolation with ${space.description} is singular for some wave. Use more cells, or other parameters.`,
        ]
      : []),
    ...(Math.max(...losses) < 1e9
      ? []
      : [
          `${at}, the formulas for the weights cancel, and keep fewer than 7 digits. Write them as series, or use other parameters.`,
        ]),
    ...(grading > MAX_GRADING && !monotone
      ? [
          `two neighbouring cells differ ${brief(grading)} times in width. That can be unstable, and the analysis, which takes equal cells, would not see it.`,
        ]
      : []),
  ];
}

/** The grid with the scheme's own step, if the scheme ties dt to h. */
export function withTiedStep(program: Program, grid: Grid): Grid {
  if (!program.requiredStep) return grid;
  const state = new State(program);
  return { ...grid, dt: evaluate(program.requiredStep, state.at(state.places[0], grid.spacings)) };
}
