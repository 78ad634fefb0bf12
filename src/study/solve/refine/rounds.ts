/** Follows a refinement round by round, whether that refines a fixed mesh or tightens the tolerance of an adaptive one. */
import type { Refinement } from "../../../report/data/results/solution.ts";
import { type Round, Shortfall } from "./runner.ts";

export interface Refined {
  best: Round;
  rows: Refinement[];
  /** Why the tolerance was not met. */
  shortfall?: string;
}

const totalOf = ({ row }: Round) => row.space + row.time;

/**
 * Takes rounds until one meets the tolerance, or a `Shortfall` ends them, or `leave` gives a reason to. It throws if they
 * end before the first is complete. A later round is the better one, unless its estimate has grown and is below `roundOff`.
 */
export async function follow<Exit = never>(
  rounds: AsyncIterable<Round>,
  roundOff: number,
  leave: (rows: readonly Refinement[]) => Promise<Exit | undefined>,
): Promise<Refined | NoInfer<Exit>> {
  const rows: Refinement[] = [];
  let best: Round | undefined;
  try {
    for await (const round of rounds) {
      rows.push(round.row);
      if (!best || round.met || totalOf(round) <= totalOf(best) || totalOf(round) > roundOff) best = round;
      const exit = await leave(rows);
      if (exit || round.met) return exit ?? { best, rows };
    }
    throw new Shortfall("the grid cannot be made finer");
  } catch (error) {
    if (best && error instanceof Shortfall) return { best, rows, shortfall: error.message };
    throw error;
  }
}
