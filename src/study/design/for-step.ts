/** The design for the longest stable step. */

import { type Complex, modulus } from "../../analyze/algebra/complex.ts";
import { polynomialAt } from "../../analyze/algebra/polynomial.ts";
import { outlineOf, ratesOf } from "../../analyze/design/spectrum.ts";
import { LEAST_REACH, longestStep, type Method } from "../../analyze/design/step.ts";
import { brief, plural } from "../../analyze/figures.ts";
import { isLinearProblem } from "../../analyze/order/time-order.ts";
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import { type RegionReport, rounded } from "../../report/data/analysis/report.ts";
import { range } from "../../symbolic/lists.ts";
import { failureOf } from "../attempt.ts";
import { compile } from "../compile/compile.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { type Bench, benchOf, programOf, type Subject, UNDER_EULER } from "./bench.ts";
import { type Judged, meritsOf } from "./merits.ts";
import type { Candidate, Outcome } from "./outcome.ts";

/** The tableau meets the conditions of nonlinear problems up to this order. */
const NONLINEAR_ORDER = 3;
/** The picture of the region has this many intervals each way, and about this many points of the spectrum. */
const [LATTICE, DOTS] = [160, 200];
/** The trial of a method on its problem takes at most so many steps, and so many steps of a cell. */
const [TRIAL_STEPS, TRIAL_WORK] = [100, 1e6];

function regionOf({ reach, polynomial }: Method, points: readonly Complex[]): RegionReport {
  const left = reach * points.reduce((least, [re]) => Math.min(least, re), 0);
  const half = 0.6 * Math.max(-left, 2 * reach * points.reduce((most, [, im]) => Math.max(most, im), 0));
  const axis = range(0, LATTICE).map((k) => half * ((2 * k) / LATTICE - 1));
  const [re, im] = [left / 2, 0].map((centre) => axis.map((each) => rounded(centre + each, 6)));
  const shown = points.filter((_, k) => k % Math.ceil(points.length / DOTS) === 0);
  return {
    status: "numerical",
    re,
    im,
    modulus: im.map((y) => re.map((x) => rounded(Math.min(modulus(polynomialAt(polynomial, [x, y])), 2), 3))),
    points: shown.flatMap(([x, y]) =>
      [y, -y].map((each): Complex => [rounded(reach * x, 6), rounded(reach * each, 6)]),
    ),
  };
}

/** The spectrum speaks for small waves about the initial values. A long step may still be too long for the problem itself. */
async function failsOnProblem({ family, problem, set, grid }: Bench, declaration: ResolvedScheme, dt: number) {
  if (isLinearProblem(family.program)) return false;
  const { createSolver } = await compile(declaration, problem, { set: set.problem });
  const steps = Math.min(TRIAL_STEPS, Math.max(grid.span / dt, 10), TRIAL_WORK / grid.cells.reduce((a, b) => a * b));
  try {
    const solver = createSolver({ cells: [...grid.cells], dt });
    for (let n = 0; n < steps; n++) solver.step(dt);
    return false;
  } catch (error) {
    // The trial may run past the end of the problem's data.
    return failureOf(error) instanceof RunError;
  }
}

/** Where a method that was made for this order and this step `limit` falls short of them. */
function* doubtsAbout({ order: { time }, stepLimit }: Judged, order: number, limit: number, fails: boolean) {
  if ((time ?? order) < order)
    yield `order ${order} holds for linear problems only, and on this one the order in time is ${time}.`;
  if (fails)
    yield "a run of this problem fails near the step limit, which holds for small waves about the initial values. Take a shorter step, or fewer stages.";
  if (stepLimit !== null && stepLimit < 0.998 * limit)
    yield `the method was made for dt = ${brief(limit, 4)}, but the analysis of its step allows less.`;
}

export async function forStep(
  subject: Subject,
  problem: ProblemInput,
  stages: number,
  order: number,
): Promise<Outcome> {
  const bench = await benchOf(subject, problem);
  const { declaration, set, grid, family } = bench;
  if (family.program.memories)
    throw new InputError("an explicit tableau cannot take a fractional derivative.", "Design on another problem.");
  const before = () => meritsOf(bench, declaration);
  const rates = ratesOf(await programOf(subject, UNDER_EULER, problem, set.problem), { ...grid, dt: grid.dt / 73 });
  const { radius } = outlineOf(rates);
  if (!(radius > 0))
    throw new InputError(
      "no wave changes on this problem's initial values, so no step is limited.",
      "Take another problem.",
    );
  const method = longestStep(rates, stages, order);
  const kind = `${plural(stages, "stage")} and order ${order}`;
  if (!method) {
    const none = `No explicit method of ${kind} is stable on this spectrum, with dt = ${brief(LEAST_REACH / radius)} or more. Add a stage, or change the order.`;
    return { bench, before, candidates: [], notes: [none] };
  }
  const { reach, polynomial, A, b } = method;
  const designed = { ...declaration, time: { tableau: { A, b } }, linearize: undefined };
  // The new rule does not tie dt to h, even if the old one did.
  const untied = {
    ...bench,
    family: { ...family, step: undefined, program: { ...family.program, requiredStep: undefined } },
  };
  const limit = reach / radius;
  const merits = await meritsOf(untied, designed, 0.995 * limit);
  const fails = await failsOnProblem(bench, designed, 0.99 * Math.min(limit, merits.stepLimit ?? limit));
  const outline = rates.map(([re, im]): Complex => [re / radius, im / radius]);

  const candidate: Candidate = {
    ...{ values: {}, numbers: {}, free: {} },
    ...merits,
    stepLimit: merits.stepLimit && Math.min(merits.stepLimit, limit),
    ...(order > NONLINEAR_ORDER && { linearOnly: { linear: order, nonlinear: NONLINEAR_ORDER } }),
    polynomial,
    tableau: { A, b },
    declaration: designed,
    curves: () => ({ scan: merits.curves().scan, region: regionOf(method, outline) }),
    warnings: [...merits.warnings, ...doubtsAbout(merits, order, limit, fails)],
    bench,
    before,
    notes: [
      `With ${kind}, dt times the spectral radius reaches ${brief(reach, 4)}, which is ${brief(reach / stages)} for each stage.`,
      "The spectrum is that of the initial values on this grid. The method has no margin at its limit, so stay a little below.",
      ...(order === NONLINEAR_ORDER
        ? ["R(z) alone gives order 3 for linear problems only. This tableau has it on nonlinear ones too."]
        : []),
      ...(family.program.time.formula
        ? ["The tableau replaces the scheme's formula, and whatever that did in space."]
        : []),
    ],
  };
  return { bench, before, candidates: [candidate], notes: [] };
}
