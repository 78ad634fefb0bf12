/** A problem by itself, with the user's settings, for the studies that begin before there is a scheme. */

import { featuresOf } from "../../analyze/problem/features/features.ts";
import { asAnalyzed } from "../../derive/nonlocal/program.ts";
import { parameterValues } from "../../model/parameters.ts";
import { type Problem, statedTime } from "../../model/problem/problem.ts";
import { type Settings, shareSettings, withSettings } from "../../model/settings.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { timeBetween } from "../../numerics/stepping/solver.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { placed } from "./document.ts";
import { loadProblem, type ProblemInput } from "./prepare.ts";

/**
 * The settings, each with the name of its owner in front. The user does not know which scheme will run, so a bare name is
 * the problem's even if some scheme has it too.
 */
export function scopedSettings(set: Settings = {}, namesSchemes = false): Settings {
  const ofScheme = Object.keys(set).find((key) => key.startsWith("scheme."));
  if (ofScheme && !namesSchemes)
    throw new InputError(`${ofScheme} belongs to one scheme.`, "Name that scheme too.", ["set"]);
  const scoped = (key: string) => (/^(problem|scheme)\./.test(key) ? key : `problem.${key}`);
  return Object.fromEntries(Object.entries(set).map(([key, value]) => [scoped(key), value]));
}

export const problemSettings = (set: Settings = {}): Settings =>
  scopedSettings(Object.fromEntries(Object.entries(set).filter(([key]) => !key.startsWith("scheme."))));

/** The problem, with those of the settings that are not a scheme's as its defaults. */
export async function loadWithSettings(input: ProblemInput, set?: Settings) {
  const { document, problem } = await loadProblem(input);
  const names = problem.parameters.map(({ symbol }) => symbol.name);
  const shares = shareSettings(problemSettings(set), { scheme: [], problem: names });
  return { document, problem: { ...problem, parameters: withSettings(problem.parameters, shares.problem) } };
}

/** The start and the end of a run, as the user and the solver tell the time. */
export function spanOf(problem: Problem, until?: number): [number, number] {
  const { parameters, time, backwards, steady } = problem;
  const [start, last] = time.map((each) => statedTime(problem, evaluate(each, parameterValues(parameters))));
  const end = steady ? last : (until ?? last);
  if (backwards ? end < start : end > start) return [start, end];
  const [side, remedy] = backwards
    ? ["before", "Give an earlier time, since it runs backwards."]
    : ["after", "Give a later time."];
  throw new InputError(`t = ${end} is not ${side} the start, ${start}.`, remedy, ["until"]);
}

/** The problem as the analysis reads it, the length of its run, and the features of its data that matter at this tolerance. */
export async function posed(input: ProblemInput, set: Settings | undefined, tol: number, until?: number) {
  const { document, problem: stated } = await loadWithSettings(input, set);
  const problem = placed(document, () => asAnalyzed(stated));
  const span = Math.abs(timeBetween(...spanOf(problem, until)));
  return { problem, span, features: placed(document, () => blaming("problem", () => featuresOf(problem, span, tol))) };
}
