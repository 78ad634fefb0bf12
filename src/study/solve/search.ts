/** Tries schemes on fixed meshes, in the order that the analysis gives, until one has been refined as far as it can go. */

import { type Demand, workOf } from "../../analyze/cost/work.ts";
import { brief } from "../../analyze/figures.ts";
import { carriageOf } from "../../analyze/problem/fronts.ts";
import type { Program } from "../../derive/program/program.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { Refinement } from "../../report/data/results/solution.ts";
import { attempt } from "../attempt.ts";
import { moduleOf } from "../compile/backend.ts";
import { Pairing } from "../compile/pairing.ts";
import { optionalNumber } from "../load/numbers.ts";
import { spanOf } from "../load/posed.ts";
import { checkHistory } from "../options.ts";
import type { Answer, Search } from "./answer.ts";
import { type Choice, Shortlist } from "./choice/shortlist.ts";
import { finerRounds } from "./refine/fixed-mesh.ts";
import { GridPairs } from "./refine/grid-pairs.ts";
import { follow } from "./refine/rounds.ts";
import { Runner, Shortfall } from "./refine/runner.ts";
import { captureHint, doubtsAboutGrid, remedyFor } from "./remarks.ts";

/** A scheme, and what is asked of it. */
interface Trial {
  choice: Choice;
  demand: Demand;
}

/** Why a scheme is given up, and what takes its place. */
type Change = { reason: string } & ({ next: Trial } | { answer: Answer });

/** Tries an adaptive mesh, and gives its answer if that will do. */
type Adapt = () => Promise<Answer | undefined>;

interface FailedScheme {
  name: string;
  error: RunError | InputError;
}

/** After this many schemes have failed, the fault is taken to lie with the problem. */
const MAX_SCHEMES = 3;
/** A run of this much work takes about as long as it does to rank the schemes again. */
const COSTLY = 1e8;
/** A change of scheme must promise to be this many times faster. */
const WORTH_CHANGING = 4;
/** An estimate above this is not put down to round-off. */
const NO_ROUND_OFF = 1e-5;
/** A layer is given up on if these cells leave this error, and its Péclet number is this many times their count. */
const [FAIR_TRIAL, UNRESOLVED, LAYER_CELLS] = [256, 0.1, 4];
/** The first grid of a scheme with a mesh of its own. What equal cells would need says nothing of it. */
const FEWEST_UNEVEN = 16;

/** What the grids so far have shown. An order that has settled far below the scheme's is the solution's own limit. */
function demandAfter(demand: Demand, rows: readonly Refinement[]): Demand {
  const [last, before] = rows.toReversed();
  const orders = [last.order, before?.order].map((order) => order ?? Number.NaN);
  const settled = Math.abs(orders[0] - orders[1]) < 0.5 && orders[0] > 0.5 && orders[0] < 3;
  // A grid that fine may resolve a front, and then needs no scheme that captures it.
  return {
    ...demand,
    needs: undefined,
    cells: last.cells,
    seen: { error: last.space, ...(settled && { order: orders[0] }) },
  };
}

/** Whether equal cells have missed a layer at a side, which would take more of them than a fitted mesh of first order needs. */
function missesLayer({ problem, scheme }: Program, { tol, span, needs }: Demand, row: Refinement): boolean {
  if (needs || scheme.space.mesh || !problem.boundary.some(Boolean) || problem.domain.length > 1) return false;
  if (row.cells < FAIR_TRIAL || row.space < UNRESOLVED) return false;
  const peclet = attempt(() => carriageOf(problem, span, tol))?.peclet ?? 0;
  return Number.isFinite(peclet) && peclet > Math.max(1 / tol, LAYER_CELLS * row.cells);
}

function noSolution([first, ...others]: readonly FailedScheme[]): Error {
  if (first.error instanceof InputError) return first.error;
  const also = others.flatMap(({ name, error }) =>
    error instanceof RunError ? name + (Number.isNaN(error.t) ? "" : ` at t = ${brief(error.t, 6)}`) : [],
  );
  return first.error.adding(
    `${first.name} failed on one grid after another.${also.length ? ` So did ${also.join(" and ")}.` : ""}`,
  );
}

async function bestFor(shortlist: Shortlist, demand: Demand): Promise<Trial | undefined> {
  const choice = await shortlist.best(demand);
  return choice && { choice, demand };
}

/** A problem may need a finer grid than was foreseen, on which a step limit or a dense matrix costs too much. */
async function reconsider(
  shortlist: Shortlist,
  { choice, demand }: Trial,
  rows: readonly Refinement[],
  adapt?: Adapt,
): Promise<Change | undefined> {
  const { name, program } = choice;
  const row = rows[rows.length - 1];
  if (missesLayer(program, demand, row)) {
    const next = await bestFor(shortlist, { ...shortlist.demand, cells: FEWEST_UNEVEN, needs: "fitted mesh" });
    if (next?.choice.program.scheme.space.mesh) return { next, reason: `${row.cells} equal cells miss a thin layer.` };
  }
  const inMean = shortlist.data.isMeasuredInMean(program.scheme.space);
  if (demand.seen || inMean || row.space < 4 * demand.tol || workOf(program, row) < COSTLY) return undefined;
  const answer = await adapt?.();
  if (answer) return { answer, reason: `${row.cells} cells that stay in place were too few.` };
  const next = await bestFor(shortlist, demandAfter(demand, rows));
  if (
    !next ||
    next.choice.name === name ||
    WORTH_CHANGING * next.choice.score > shortlist.rated(choice, next.demand).score
  )
    return undefined;
  return { next, reason: `${row.cells} cells were too few, and on more it is likely to be slower.` };
}

function runnerFor(
  { input, program, order, growthRate, doubts }: Choice,
  shortlist: Shortlist,
  search: Search,
): Runner {
  const { problem, scheme } = program;
  const { from, until } = search.options;
  const pairing = new Pairing(input, search.problem, { set: shortlist.set, from });
  // A scheme of first order may have a mesh that changes abruptly, across which curves would swing.
  const between = order.space === 1 ? "straight" : "curved";
  return new Runner(
    {
      compiled: () => pairing.compiled(),
      settingsFor: async (cells) => (problem.source ? { given: (await pairing.starter())([cells]).values } : {}),
      span: spanOf(problem, optionalNumber("until", until)),
      steady: Boolean(problem.steady),
      growthRate,
      measure: shortlist.data.isMeasuredInMean(scheme.space) ? "mean" : between,
    },
    search.begin(doubts),
  );
}

/** Refines one scheme until it has the answer, or is to be given up. It throws if no grid is completed, or if fine grids fail. */
async function refine(
  trial: Trial,
  runner: Runner,
  shortlist: Shortlist,
  { options }: Search,
  adapt?: Adapt,
): Promise<Answer | Change> {
  const { choice, demand } = trial;
  const { name, input, program, description, order, pacing } = choice;
  const { tol } = demand;
  const { minimumCells } = moduleOf((await runner.subject.compiled()).code).about;
  let coarsest = program.scheme.space.mesh
    ? FEWEST_UNEVEN
    : Math.max(shortlist.demand.cells, 2 ** Math.floor(Math.log2(demand.cells / 4)));
  while (coarsest < minimumCells) coarsest *= 2;
  const rounds = finerRounds(new GridPairs(choice, shortlist.data, runner, tol), coarsest);
  const outcome = await follow(rounds, NO_ROUND_OFF, (rows) => {
    options.onRefinement?.(name, rows[rows.length - 1]);
    return reconsider(shortlist, trial, rows, adapt);
  });
  if ("reason" in outcome) return outcome;
  return {
    ...{ ...outcome, runner, input, tol },
    steep: shortlist.data.front?.cause,
    choice: { description, order, pacing, among: shortlist.size },
    doubts: [...choice.doubts, ...doubtsAboutGrid(choice, outcome.best, demand.span, options.from)],
    remedy: remedyFor(shortlist, choice),
  };
}

/** A scheme with steps of its own may not reach the times that are asked for, where another does. */
const isOfScheme = (error: unknown): error is FailedScheme["error"] =>
  error instanceof RunError ||
  (error instanceof InputError && ["at", "until", "dt", "cfl"].includes(String(error.path[0])));

/** `adapt` is tried once the grids prove costly, and may end the search. */
export async function onFixedMeshes(search: Search, adapt?: Adapt): Promise<Answer> {
  const { options, dropped } = search;
  const shortlist = await Shortlist.of(search.problem, options);
  checkHistory(options, Boolean(shortlist.problem.steady), shortlist.problem.probes.size > 0);
  const first = await bestFor(shortlist, shortlist.demand);
  if (!first) throw shortlist.refusal;
  const failures: FailedScheme[] = [];
  const withHint = (error: Error) => {
    const hint = captureHint(shortlist, first.choice);
    return hint && error instanceof RunError ? error.adding(hint) : error;
  };
  for (let trial: Trial | undefined = first; trial; ) {
    const { name, input } = trial.choice;
    const runner = runnerFor(trial.choice, shortlist, search);
    try {
      const outcome: Answer | Change = await refine(trial, runner, shortlist, search, adapt);
      if (!("reason" in outcome)) return outcome;
      dropped.push({ name, reason: outcome.reason });
      if ("answer" in outcome) return outcome.answer;
      trial = outcome.next;
    } catch (error) {
      if (error instanceof Shortfall)
        throw withHint(failures.length ? noSolution(failures) : error.before("the first grid could be checked"));
      if (!isOfScheme(error)) throw error;
      failures.push({ name, error });
      dropped.push({ name, reason: error.message });
      shortlist.drop(input);
      trial = failures.length < MAX_SCHEMES ? await bestFor(shortlist, trial.demand) : undefined;
    }
  }
  throw withHint(noSolution(failures));
}
