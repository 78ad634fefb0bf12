/** What a search for the solution is given, and what it gives, whether its mesh is fixed or adapts. */

import type { SolutionReport } from "../../report/data/results/solution.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import type { SolveOptions } from "./options.ts";
import type { Refined } from "./refine/rounds.ts";
import type { Runner, RunnerOptions } from "./refine/runner.ts";

export interface Search {
  problem: ProblemInput;
  options: SolveOptions;
  /** Is called with the doubts about a scheme as its runs start. The first call starts the clock of the budget. */
  begin(doubts: readonly string[]): RunnerOptions;
  /** The schemes that have been given up so far. */
  dropped: SolutionReport["choice"]["dropped"];
}

export interface Answer extends Refined, Pick<SolutionReport, "tol" | "steep"> {
  input: SchemeInput;
  choice: Omit<SolutionReport["choice"], "options" | "dropped">;
  runner: Runner;
  doubts: string[];
  /** The way out of a shortfall, where that is known. */
  remedy?: string;
}
