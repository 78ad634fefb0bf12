/** Which schemes of the catalogue take a problem, and which of them the analysis favours. */
import type { Candidates } from "../../report/data/results/solution.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { Shortlist } from "./choice/shortlist.ts";
import type { CandidateOptions } from "./options.ts";

/** Every scheme of the catalogue: those that take the problem, the best first, and why each of the others does not. */
export async function candidates(problem: ProblemInput, options: CandidateOptions = {}): Promise<Candidates> {
  const shortlist = await Shortlist.of(problem, options);
  const all = await shortlist.all();
  const ranked = all.sort((a, b) => Number(b.sound) - Number(a.sound) || a.score - b.score);
  return {
    tol: shortlist.demand.tol,
    applicable: ranked.map(({ program, input, doubts, growthRate, score, ...candidate }) => candidate),
    refused: shortlist.refusals.map(({ name, error }) => ({ name, reason: error.reason, code: error.code })),
  };
}
