/** What each kind of design hands back, before the solutions are ranked. */
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import type { DesignSolution } from "../../report/data/results/design.ts";
import type { Bench } from "./bench.ts";
import type { Judged } from "./merits.ts";

/** Without a problem, solutions may hold on different models. The report takes these from the best. */
interface Context {
  bench: Bench;
  before(): Promise<Judged>;
  notes: string[];
}

export type Candidate = Omit<DesignSolution, "curves" | "declaration"> &
  Judged &
  Context & { declaration: ResolvedScheme };

export interface Outcome extends Context {
  candidates: Candidate[];
}

export const listed = (items: readonly (string | false | undefined)[]): string =>
  new Intl.ListFormat("en-GB").format(items.filter((item) => typeof item === "string"));
