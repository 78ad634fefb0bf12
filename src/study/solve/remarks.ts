/** What `solve` has to say of a scheme on a fixed mesh, beside its estimate. */

import { gridOf } from "../../analyze/grid.ts";
import { judge } from "../../analyze/verdict.ts";
import { capturingSchemes } from "../load/outline.ts";
import { withSoundScheme } from "../run/advice.ts";
import type { Rating } from "./choice/rating.ts";
import type { Shortlist } from "./choice/shortlist.ts";
import type { Round } from "./refine/runner.ts";

/** The way out, where a scheme that does not capture a jump has met one. */
export function captureHint({ data: { front }, problem }: Shortlist, { program }: Rating): string | undefined {
  if (!(front?.discontinuous && front.capturable) || program.scheme.space.volumes) return undefined;
  const [name] = capturingSchemes(problem);
  return name
    ? `Here ${front.cause}, so use a scheme that captures shocks, such as ${name}.`
    : "To capture its shocks, write each equation in conservative form, as q_t + diff(flux, x) = source.";
}

const AT_A_JUMP =
  "The equation does not smooth the jump, and the mean error falls no faster than the cells shrink. Allow a larger tolerance or budget.";

/** What to do if the scheme falls short of the tolerance. It is empty unless the solution has a jump. */
export const remedyFor = (shortlist: Shortlist, scheme: Rating): string =>
  [shortlist.data.isMeasuredInMean(scheme.program.scheme.space) && AT_A_JUMP, captureHint(shortlist, scheme)]
    .filter(Boolean)
    .join(" ");

/** What the analysis says of the grid that was settled on, and what the estimate leaves out. */
export function* doubtsAboutGrid(
  { name, program, warnings: known }: Rating,
  { result, steps }: Round,
  span: number,
  from?: string,
): Generator<string> {
  const { cells, adaptive, solver } = result;
  const step = adaptive ? adaptive.shortest : result.dt;
  if (solver.steady) yield* solver.doubts();
  else if (program.plansSteps && !steps.set)
    yield `${name} plans its own steps, and the estimate leaves their error out.`;
  else if (typeof step === "number") {
    const { faults = [], ...verdict } = judge(program, gridOf(program, [cells].flat(), step, span));
    // The refinement has made up for the faults that were known beforehand.
    yield* withSoundScheme(program, verdict).filter(
      (warning) => !(faults.includes(warning) && known.includes(warning)),
    );
  }
  const { source } = program.problem;
  if (source && from === undefined)
    yield `the estimate leaves out the error of the start. To control that too, solve ${source.name} with --out, and give that JSON file with --from.`;
}
