/** Seeks the solution on ever finer grids. */

import { RunError } from "../../numerics/errors.ts";
import { capturingSchemes } from "../load/outline.ts";
import type { ProblemInput } from "../load/prepare.ts";
import type { Answer, RunnerOptions } from "./answer.ts";
import type { Appraisal } from "./appraisal.ts";
import { requireProbes, type SolveOptions } from "./options.ts";
import { Runner } from "./runner.ts";
import { search } from "./search.ts";
import { type Choice, Shortlist } from "./shortlist.ts";

/** The way out, where a scheme that does not capture a jump has met one. */
function captureHint({ sight: { front }, problem }: Shortlist, choice?: Appraisal): string | undefined {
  if (!(front?.discontinuous && front.capturable) || choice?.program.scheme.space.volumes) return undefined;
  const [name] = capturingSchemes(problem);
  return name
    ? `Here ${front.cause}, so use a scheme that captures shocks, such as ${name}.`
    : "To capture its shocks, write each equation in conservative form, as q_t + diff(flux, x) = source.";
}

const AT_A_JUMP =
  "The equation does not smooth the jump, and the mean error falls no faster than the cells shrink. Allow a larger tolerance or budget.";

function uncheckedStart({ program: { problem } }: Appraisal, { from }: SolveOptions): string[] {
  if (!problem.source || from !== undefined) return [];
  return [
    `the estimate leaves out the error of the start. To control that too, solve ${problem.source.name} with --out, and give that JSON file with --from.`,
  ];
}

/** `begin` hears the doubts of a scheme as its runs start. `relief` is asked once the grids prove costly, and may end the search. */
export async function onGrids(
  problem: ProblemInput,
  options: SolveOptions,
  begin: (doubts: readonly string[]) => RunnerOptions,
  relief?: () => Promise<Answer | undefined>,
): Promise<Answer> {
  const shortlist = await Shortlist.of(problem, options);
  requireProbes(shortlist.problem, options);
  let first: Choice | undefined;
  const runnerOf = (choice: Choice) => {
    first ??= choice;
    return new Runner(choice, problem, shortlist, begin(choice.doubts));
  };
  const found = await search(shortlist, runnerOf, options.onRefinement, relief).catch((error) => {
    const hint = error instanceof RunError && captureHint(shortlist, first);
    throw hint ? error.adding(hint) : error;
  });
  if (!("runner" in found)) return found;
  const { runner, dropped, ...outcome } = found;
  const { input, order, pacing, description, doubts } = runner.choice;
  return {
    ...outcome,
    input,
    tol: shortlist.demand.tol,
    steep: shortlist.sight.front?.cause,
    choice: { description, order, pacing, among: shortlist.size, dropped },
    mean: runner.mean,
    doubts: [...doubts, ...runner.doubts(found.best), ...uncheckedStart(runner.choice, options)],
    way: [runner.mean && AT_A_JUMP, captureHint(shortlist, runner.choice)].filter(Boolean).join(" "),
    repeat: (observers) => runner.repeat(found.best, observers),
  };
}
