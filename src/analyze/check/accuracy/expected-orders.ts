/**
 * The orders to expect, which the ends and the start have a say in, compared with a short refinement of the problem itself.
 * Rough data or coarse grids may spoil such a study, so it can confirm an order but not refute one.
 */

import { coupledProgram } from "../../../derive/nonlocal/program.ts";
import { listsKnots } from "../../../derive/program/program.ts";
import { highestOrders } from "../../../model/problem/problem.ts";
import type { Grid } from "../../grid.ts";
import type { Orders } from "../../order/orders.ts";
import { type Claim, type Conjecture, type Outcome, unchecked } from "../claim.ts";
import { stepped } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { confirmOrder, MARGIN, type RefinementStudy } from "./refinement.ts";

/** The cells along each axis, by the number of axes: of the coarsest grid, and as its multiples, of the finest and of the one on which dt is refined. */
const GRIDS = [
  { coarsest: 16, finest: 16, fixed: 8 },
  { coarsest: 6, finest: 4, fixed: 2 },
];
const LEVELS = 7;
const FEWEST_STEPS = 8;
/** The most work that the finest run of a study may take, counted as nodes times steps. */
const ALLOWANCE = 40_000;
/** The runs cover at most this share of the problem's span, with steps of at most this share of the limit. */
const [SPAN_SHARE, LIMIT_SHARE] = [1 / 8, 0.4];

/** The runs that refine h, and those that refine dt. `limit` is the longest stable step on the grid. */
function studiesOf(step: CompiledStep, grid: Grid, limit: number): Record<"h" | "dt", RefinementStudy["runAt"]> {
  const { program } = step;
  const axes = grid.cells.length;
  const module = step.shared("whole", () => step.compile(coupledProgram(program)));
  const highest = highestOrders(program.problem);
  // An explicit step shrinks with the cell as the period of the shortest wave does. The end rows may need a shorter one.
  const longestStep = (cells: number) =>
    LIMIT_SHARE * limit * Math.min(1, (grid.cells[0] / cells) ** (highest.space / highest.time));
  const spanOn = (cells: number, steps: number) => Math.min(SPAN_SHARE * grid.span, steps * longestStep(cells));
  const run = (cells: number, span: number, steps: number) => {
    if (steps * cells ** axes > ALLOWANCE || span / steps > longestStep(cells)) return undefined;
    const solver = module.createSolver({ cells: grid.cells.map(() => cells) });
    return stepped(solver, steps, solver.dt ?? span / steps);
  };
  const { coarsest, ...multiples } = GRIDS[axes - 1];
  if (program.requiredStep) return { h: (k) => run((2 * coarsest) << k, 0, FEWEST_STEPS << k), dt: () => undefined };
  const finest = multiples.finest * coarsest;
  const fixed = program.kind === "spectral" ? coarsest : multiples.fixed * coarsest;
  const stableSteps = Math.max(FEWEST_STEPS, Math.ceil((SPAN_SHARE * grid.span) / longestStep(finest)));
  const steps = Math.min(stableSteps, Math.floor(ALLOWANCE / finest ** axes));
  return {
    h: (k) => run(coarsest << k, spanOn(finest, steps), steps),
    dt: (k) => run(fixed, spanOn(fixed, FEWEST_STEPS), FEWEST_STEPS << k),
  };
}

function testExpected(
  { value, evidence }: Claim<Orders>,
  step: CompiledStep,
  grid: Grid | undefined,
  limit: number,
): Outcome<Orders> {
  const { program } = step;
  const { space, time } = value.expected;
  const areInterior =
    !program.coupled &&
    !program.problem.boundary.some(Boolean) &&
    value.startup === null &&
    space === value.space &&
    time === value.time;
  if (evidence === "measured" || (areInterior && evidence === "checked"))
    return { evidence, value, note: "These are the interior orders, which a smooth solution shows." };
  if (!grid || value.along || listsKnots(program) || grid.cells.length > GRIDS.length || program.plansSteps)
    return unchecked("no short refinement fits this problem. `converge` makes a longer one");
  const studies = studiesOf(step, grid, limit);
  const expected = { h: space, dt: program.requiredStep ? null : time };
  const found = (["h", "dt"] as const).flatMap((name) => {
    const order = expected[name];
    if (typeof order !== "number") return [];
    // The observed order may be higher, where the steps are too short to be stiff.
    const { fits, words } = confirmOrder({ levels: LEVELS, runAt: studies[name] }, (seen) => seen > order - MARGIN, 2);
    return { fits, words: `${words} in ${name}` };
  });
  if (found.length === 0) return unchecked("no order is derived");
  const shown = `short refinement of the problem shows ${found.map(({ words }) => words).join(" and ")}`;
  return found.every(({ fits }) => fits)
    ? { evidence: "checked", note: `A ${shown}.` }
    : unchecked(`a ${shown}. Its grids may be too coarse, or its data too rough: \`converge\` makes a longer one`);
}

/** `limit` is the longest stable step on the grid. */
export const expectedOrders = (
  interior: Claim<Orders>,
  grid?: Grid,
  limit = Number.POSITIVE_INFINITY,
): Conjecture<Orders> => ({
  derived: interior.value,
  test: (step) => testExpected(interior, step, grid, limit),
});
