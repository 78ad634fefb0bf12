/** What only a global basis can do, and what only local stencils can. */

import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { firstGiven } from "../../model/validate.ts";
import { InputError } from "../../numerics/errors.ts";

function requireSameAim({ time }: Scheme, { boundState }: Problem): void {
  if (Boolean(time.steady) === Boolean(boundState)) return;
  throw boundState
    ? new InputError("the problem seeks a bound state, and the scheme steps in time.", "Use a scheme with `steady`.")
    : new InputError(
        "the scheme seeks a steady state, and the problem has no `boundState`.",
        "Use a scheme that steps in time.",
      );
}

/** Whether a derivative along some axis is a matrix, and no number for each mode. */
export const hasDenseAxis = ({ scheme: { space }, problem }: { scheme: Scheme; problem: Problem }): boolean =>
  problem.boundary.some(Boolean) && Boolean(space.chebyshev || space.differences);

export function requireGlobal(scheme: Scheme, problem: Problem): void {
  const { steps, exponential, directions, step, whole, steady } = scheme.time;
  const dense = hasDenseAxis({ scheme, problem });
  const key = firstGiven({ exponential: !dense && exponential, directions, step });
  if (key) throw new InputError("this is for local stencils only.", "Remove it.", ["time", key]);
  if (steps && dense && (whole || steady))
    throw new InputError(
      "Fourier multipliers need every axis periodic.",
      "Use splines or differences, a tableau or a formula.",
    );
  const found = firstGiven({
    "a moving boundary": problem.movingBoundary,
    "a point source": problem.pointSources.length,
    "an absorbing side": problem.absorbing,
  });
  if (found) throw new InputError(`${found} needs local stencils.`, "Use a scheme with splines or plain differences.");
  requireSameAim(scheme, problem);
}

export function requireLocal(scheme: Scheme, problem: Problem): void {
  const { space, time } = scheme;
  const key = firstGiven({
    "space.axes": space.axes,
    "time.whole": time.whole,
    "time.steady": time.steady,
    "time.start.steps": !time.steps && typeof time.start === "object" && time.start.steps,
  });
  if (key)
    throw new InputError(
      "this needs a global basis.",
      "Declare `space: {fourier: true}`, or remove it.",
      key.split("."),
    );
  requireSameAim(scheme, problem);
  const found = firstGiven({ "polar coordinates": problem.polar, "values from another result": problem.source });
  if (found) throw new InputError(`${found} need a global basis.`, "Use a scheme with `fourier` or `chebyshev`.");
}
