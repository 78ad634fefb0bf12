/**
 * The orders to expect, which the ends and the start have a say in, held against a short refinement of the problem itself.
 * Rough data or coarse grids may spoil such a study, so it can confirm an order but not refute one.
 */

import { coupledProgram } from "../../derive/nonlocal/program.ts";
import { listsKnots } from "../../derive/program/program.ts";
import { highestOrders } from "../../model/problem/problem.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import type { Orders } from "../order/orders.ts";
import { type Claim, type Conjecture, type Outcome, unchecked } from "./claim.ts";
import { stepped, tried, Unprobed } from "./experiment.ts";
import { SmoothWave } from "./orbit.ts";
import type { CompiledStep } from "./step.ts";

/** The cells along each axis of the coarsest grid, by the number of axes. */
const COARSEST = [16, 6];
const FEWEST_STEPS = 8;
/** The most work that the finest run of a study may take, counted as nodes times steps. */
const ALLOWANCE = 40_000;
/** An observed order may be this far below the expected one. It may be above, where the steps are too short to be stiff. */
export const MARGIN = 0.3;

/** Makes one number of the differences at all points. */
type Norm = (gaps: readonly number[]) => number;

/** The difference of two solutions at the coarser one's output points, over their size. It is the largest by default. */
export function relativeGap(coarse: Solver, fine: Solver, norm: Norm = (all) => Math.max(...all)): number {
  const points = combinations(coarse.axes.map(({ points }) => [...points]));
  const gaps = coarse.components.map((name) => {
    const size = Math.max(...fine.range(name).map(Math.abs)) || 1;
    return norm(points.map((point) => Math.abs(coarse.evaluate(name, point) - fine.evaluate(name, point)))) / size;
  });
  return Math.max(...gaps);
}

/** The order of the finest three runs. `runAt` gives none once a level is too costly, and the study ends when it `fits`. */
export function observed(
  runAt: (level: number) => Solver | undefined,
  fits: (order: number) => boolean,
  norm?: Norm,
): number {
  const gaps: number[] = [];
  let [coarse, order] = [runAt(0), Number.NaN];
  for (const level of range(1, 6)) {
    const fine = coarse && !fits(order) ? runAt(level) : undefined;
    const gap = coarse && fine ? relativeGap(coarse, fine, norm) : 0;
    if (!(gap > 1e-13)) break;
    order = Math.log2(gaps[gaps.length - 1] / gap);
    gaps.push(gap);
    coarse = fine;
  }
  return order;
}

/**
 * Whether halving the step on one grid of the twin shows this order. That needs no differences in time, so it reaches
 * errors too small for the probe of the error terms. The spans are tried in turn, until one is stable and resolved.
 */
export function showsOrderInTime(step: CompiledStep, order: number): boolean {
  const wave = new SmoothWave(step, 1, 1);
  const fits = (found: number) => Math.abs(found - order) < MARGIN / 2;
  return [2, 0.5, 0.1].some((span) => {
    const runAt = (level: number) =>
      stepped(step.twin.solver(8, wave.dials), 4 << level, span / wave.rate / (4 << level));
    return tried(() => fits(observed((level) => (level < 5 ? runAt(level) : undefined), fits))) === true;
  });
}

/** `limit` is the longest stable step on the grid. */
function testExpected(
  { value, evidence }: Claim<Orders>,
  step: CompiledStep,
  grid: Grid | undefined,
  limit: number,
): Outcome<Orders> {
  const { program } = step;
  const { space, time } = value.expected;
  const plain =
    !program.coupled &&
    !program.problem.boundary.some(Boolean) &&
    value.startup === null &&
    space === value.space &&
    time === value.time;
  if (evidence === "measured" || (plain && evidence === "checked"))
    return { evidence, value, note: "These are the interior orders, which a smooth solution shows." };
  const axes = program.problem.domain.length;
  if (!grid || value.along || listsKnots(program) || axes > COARSEST.length || program.plansSteps)
    throw new Unprobed("no short refinement fits this problem. `converge` makes a longer one");
  const module = step.shared("whole", () => step.compile(coupledProgram(program)));
  const highest = highestOrders(program.problem);
  const stiffness = highest.space / highest.time;
  // An explicit step shrinks with the cell as the period of the shortest wave does. The end rows may need a shorter one.
  const longest = (cells: number) => 0.4 * limit * Math.min(1, (grid.cells[0] / cells) ** stiffness);
  const solverOn = (cells: number) => module.createSolver({ cells: grid.cells.map(() => cells) });
  const run = (cells: number, span: number, steps: number) => {
    if (steps * cells ** axes > ALLOWANCE || span / steps > longest(cells)) return undefined;
    const solver = solverOn(cells);
    for (let n = 0; n < steps; n++) solver.step(solver.dt ?? span / steps);
    return solver;
  };
  const coarsest = COARSEST[axes - 1] * (program.requiredStep ? 2 : 1);
  const [finest, held] = [
    (axes > 1 ? 4 : 16) * coarsest,
    program.kind === "spectral" ? coarsest : (axes > 1 ? 2 : 8) * coarsest,
  ];
  const spanOn = (cells: number, steps: number) => Math.min(grid.span / 8, steps * longest(cells));
  const inH = Math.min(
    Math.max(FEWEST_STEPS, Math.ceil(grid.span / 8 / longest(finest))),
    Math.floor(ALLOWANCE / finest ** axes),
  );
  const studies: [name: string, order: unknown, (level: number) => Solver | undefined][] = program.requiredStep
    ? [["h", space, (k) => run(coarsest << k, 0, FEWEST_STEPS << k)]]
    : [
        ["h", space, (k) => run(coarsest << k, spanOn(finest, inH), inH)],
        ["dt", time, (k) => run(held, spanOn(held, FEWEST_STEPS), FEWEST_STEPS << k)],
      ];
  const found = studies.flatMap(([name, expected, runAt]) => {
    if (typeof expected !== "number") return [];
    const fits = (order: number) => order > expected - MARGIN;
    const order = observed(runAt, fits);
    return { fits: fits(order), words: `${Number.isNaN(order) ? "no order" : brief(order, 2)} in ${name}` };
  });
  const shown = `short refinement of the problem shows ${found.map(({ words }) => words).join(" and ")}`;
  return found.length > 0 && found.every(({ fits }) => fits)
    ? { evidence: "checked", note: `A ${shown}.` }
    : unchecked(`a ${shown}. Its grids may be too coarse, or its data too rough: \`converge\` makes a longer one`);
}

export const expectedOrders = (
  interior: Claim<Orders>,
  grid?: Grid,
  limit = Number.POSITIVE_INFINITY,
): Conjecture<Orders> => ({
  derived: interior.value,
  test: (step) => testExpected(interior, step, grid, limit),
});
