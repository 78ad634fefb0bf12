/** Notices wiggles at the scale of the grid, which a central scheme leaves at a shock or a layer that forms in the run. */

import { brief } from "../../analyze/figures.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { combinations } from "../../symbolic/lists.ts";
import type { Advice } from "../compile/compiled.ts";
import { largestOnLines, pointsOf } from "./lines.ts";
import { momentOf } from "./observers.ts";

/** A zigzag of this share of the range of its field leaves about two digits. */
const VISIBLE = 0.01;
/** A field whose range is this much smaller than the largest value of any field may be nothing but round-off. */
const ROUND_OFF = 1e-9;
/** Elements are slow to evaluate, so their lines are taken at no more than this many places along each other axis. */
const LINES = 12;

/** The tallest zigzag: the least of three successive differences that alternate in sign. */
function zigzag(line: Float64Array): number {
  let tallest = 0;
  for (let j = 3; j < line.length; j++) {
    const [first, second, third] = [line[j - 2] - line[j - 3], line[j - 1] - line[j - 2], line[j] - line[j - 1]];
    if (first * second < 0 && second * third < 0)
      tallest = Math.max(tallest, Math.min(Math.abs(first), Math.abs(second), Math.abs(third)));
  }
  return tallest;
}

/**
 * Elements have one output point in a cell, but several unknowns. A smooth wave may alternate from cell to cell, and
 * wiggles may lie within the cells, so the solution is evaluated once for each unknown.
 */
function zigzagWithinCells(solver: Solver, name: string, unknowns: number): number {
  const axes = pointsOf(solver);
  const places = axes.map((points) => [...points].filter((_, j) => j % Math.ceil(points.length / LINES) === 0));
  const heights = axes.flatMap((points, axis) => {
    // The quarter keeps these points off the knots, where the solution may jump.
    const inside = new Float64Array((points.length - 1) * unknowns).map((_, k) => {
      const j = Math.floor(k / unknowns);
      return points[j] + ((k + 1 / 4) / unknowns - j) * (points[j + 1] - points[j]);
    });
    const lines = combinations(places.with(axis, [0]));
    return lines.map((point) => zigzag(inside.map((x) => solver.evaluate(name, point.with(axis, x)))));
  });
  return Math.max(...heights);
}

/** The warning for a solution with wiggles. */
export function wiggleWarning(solver: Solver, { cause, unknowns }: NonNullable<Advice["wiggles"]>): string | undefined {
  const ranges = solver.components.map((name) => solver.range(name));
  const floor = ROUND_OFF * Math.max(...ranges.flat().map(Math.abs));
  for (const [k, name] of solver.components.entries()) {
    const range = ranges[k][1] - ranges[k][0];
    if (!(range > floor)) continue;
    const height =
      unknowns > 1
        ? zigzagWithinCells(solver, name, unknowns)
        : largestOnLines(solver.values(name), pointsOf(solver), zigzag);
    if (height > VISIBLE * range)
      return `${momentOf(solver)}${name} zigzags from node to node by ${brief((100 * height) / range, 2)}% of its range. ${cause}`;
  }
  return undefined;
}
