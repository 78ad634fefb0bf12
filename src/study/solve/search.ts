/** Tries the schemes in the order that the analysis gives, until one has been refined as far as it can go. */

import { type Demand, workOf } from "../../analyze/cost/work.ts";
import { brief } from "../../analyze/figures.ts";
import { carriageOf } from "../../analyze/problem/fronts.ts";
import type { Program } from "../../derive/program/program.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { Refinement, SolutionReport } from "../../report/data/results/solution.ts";
import { attempt } from "../attempt.ts";
import { type Answer, Stopped } from "./answer.ts";
import { type Round, refine } from "./refine.ts";
import type { Runner } from "./runner.ts";
import type { Choice, Shortlist } from "./shortlist.ts";

export interface Found {
  runner: Runner;
  best: Round;
  rows: Refinement[];
  /** Why the tolerance was not met. */
  shortfall?: string;
}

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

const totalOf = ({ space, time }: Refinement) => space + time;

/** Refines until it is done, or until `leave` says so. It throws if no grid is completed, or if fine grids fail. */
async function refined(runner: Runner, coarsest: number, leave: (rows: Refinement[]) => Promise<boolean>) {
  const rounds = refine(await runner.task(coarsest));
  const rows: Refinement[] = [];
  let best: Round | undefined;
  for (;;) {
    const next = await rounds.next().catch((error) => {
      if (best && error instanceof Stopped) return { done: true, value: error.message } as const;
      throw error;
    });
    if (next.done && best) return { runner, best, rows, shortfall: next.value };
    if (next.done) throw new RunError(runner.start, `${next.value}.`);
    const { row } = next.value;
    rows.push(row);
    // Finer is better until round-off takes over.
    if (!best || next.value.met || totalOf(row) <= totalOf(best.row) || totalOf(row) > NO_ROUND_OFF) best = next.value;
    if (await leave(rows)) return undefined;
  }
}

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

export async function search(
  shortlist: Shortlist,
  runnerOf: (choice: Choice) => Runner,
  onRefinement?: (scheme: string, refinement: Refinement) => void,
  relief?: () => Promise<Answer | undefined>,
): Promise<(Found & Pick<SolutionReport["choice"], "dropped">) | Answer> {
  let [relieve, relieved]: [typeof relief, Answer?] = [relief];
  const failures: FailedScheme[] = [];
  const dropped: SolutionReport["choice"]["dropped"] = [];
  let { demand } = shortlist;
  const inLayer: Demand = { ...demand, cells: FEWEST_UNEVEN, needs: "fitted mesh" };

  for (let next = await shortlist.best(); next; ) {
    const choice = next;
    const { name, program } = choice;
    const runner = runnerOf(choice);
    // A problem may need a finer grid than was foreseen, on which a step limit or a dense matrix costs too much.
    const outgrown = async (rows: Refinement[]) => {
      const row = rows[rows.length - 1];
      onRefinement?.(name, row);
      if (missesLayer(program, demand, row)) {
        const fitted = await shortlist.best(inLayer);
        if (fitted?.program.scheme.space.mesh) {
          dropped.push({ name, reason: `${row.cells} equal cells miss a thin layer.` });
          [demand, next] = [inLayer, fitted];
          return true;
        }
      }
      if (demand.seen || runner.mean || row.space < 4 * demand.tol || workOf(program, row) < COSTLY) return false;
      [relieve, relieved] = [undefined, await relieve?.()];
      relieved?.choice.dropped.push(...dropped, {
        name,
        reason: `${row.cells} cells that stay in place were too few.`,
      });
      if (relieved) return true;
      const harder = demandAfter(demand, rows);
      const rival = await shortlist.best(harder);
      if (!rival || rival.name === name || WORTH_CHANGING * rival.score > shortlist.appraised(choice, harder).score)
        return false;
      dropped.push({ name, reason: `${row.cells} cells were too few, and on more it is likely to be slower.` });
      [demand, next] = [harder, rival];
      return true;
    };
    try {
      const coarsest = program.scheme.space.mesh
        ? FEWEST_UNEVEN
        : Math.max(shortlist.demand.cells, 2 ** Math.floor(Math.log2(demand.cells / 4)));
      const outcome = await refined(runner, coarsest, outgrown);
      if (outcome) return { ...outcome, dropped };
      if (relieved) return relieved;
    } catch (error) {
      if (error instanceof Stopped)
        throw failures.length
          ? noSolution(failures)
          : new RunError(
              error.t,
              `${error.message}, before the first grid could be checked. Give a larger budget or an earlier end.`,
            );
      // A scheme with steps of its own may not reach the times that are asked for.
      const ofSteps = error instanceof InputError && ["at", "until", "dt", "cfl"].includes(String(error.path[0]));
      if (!(error instanceof RunError || ofSteps)) throw error;
      failures.push({ name, error });
      dropped.push({ name, reason: error.message });
      shortlist.drop(choice.input);
      next = failures.length < MAX_SCHEMES ? await shortlist.best(demand) : undefined;
    }
  }
  throw failures.length ? noSolution(failures) : shortlist.refusal;
}
