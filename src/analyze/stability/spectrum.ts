/** The eigenvalues of a step with its end rows, which show the modes that von Neumann's analysis cannot. */
import { unknownsInCell } from "../../derive/elements/space.ts";
import { fewestCells } from "../../derive/program/band-pattern.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import type { Complex } from "../algebra/complex.ts";
import type { Dense } from "../algebra/dense.ts";
import { eigenvalues } from "../algebra/eigenvalues.ts";
import type { Place } from "../problem/state.ts";
import type { Waves } from "./waves.ts";

/** Leaves out the unknowns that a step sets to zero whatever the others are, as at a Dirichlet end. */
export function deflated(rows: Dense): Dense {
  let kept = [...rows.keys()];
  for (let count = -1; count !== kept.length; ) {
    const columns = kept;
    count = kept.length;
    kept = kept.filter((i) => columns.some((j) => rows[i][j] !== 0));
  }
  return kept.map((i) => kept.map((j) => rows[i][j]));
}

/**
 * The spectrum on the whole grid if that has at most `most` unknowns, and otherwise on fewer cells of the same width, with
 * the coefficients of the whole domain. With no ends, the modes are the waves that the grid holds. A string says why
 * there is no spectrum.
 */
export function spectrumOf(
  waves: Waves,
  place: Place,
  most: number,
): { cells: number[]; eigenvalues: Complex[] } | string {
  const { program, grid, step } = waves;
  const { state } = waves.dispersion;
  const { form, step: stages, space, depth } = program;
  const periodic = !form.boundary.some(Boolean);
  const levels = Math.max(depth + 1, ...stages.map(({ unknowns }) => unknowns.length / 2));
  // In more dimensions, most of the outer nodes drop out.
  const unknowns = Math.max(periodic ? 2 : 1, grid.cells.length) * most;
  const fitting =
    Math.floor((unknowns / levels / unknownsInCell(program)) ** (1 / grid.cells.length)) - (periodic ? 0 : space.extra);
  const cells = grid.cells.map((count) => Math.min(count, fitting));
  if (fitting < Math.min(...grid.cells, Math.max(4, fewestCells(program) + 1)))
    return "even the smallest grid has too many unknowns";
  if (periodic) {
    const held = combinations(cells.map((count) => range(0, count - 1).map((k) => (2 * Math.PI * k) / count)));
    return { cells, eigenvalues: held.flatMap((thetas) => waves.roots({ place, thetas }, grid.dt)) };
  }
  const placeOf = (position: readonly number[]) => state.within(position.map((j, axis) => j / cells[axis]));
  const matrix = step.onGrid(cells, placeOf, grid.dt);
  if (!matrix) return "the step is singular, or a coefficient is not finite";
  const found = waves.factorsOf(eigenvalues(deflated(matrix)), grid.dt);
  return { cells, eigenvalues: found.length < matrix.length ? [...found, [0, 0]] : found };
}
