/** Upwinding after the product rule conserves nothing, so it moves a shock at the wrong speed, however fine the grid. */

import type { LocalProgram } from "../../derive/program/program.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { declaredFor } from "../../derive/space/operators.ts";
import { transportMatrix } from "../../derive/waves/conservation.ts";
import { waveSpeeds } from "../../derive/waves/speeds.ts";
import { AXES, hasJets, totalDerivative } from "../../model/jets.ts";
import { statedTime } from "../../model/problem/problem.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { brief } from "../figures.ts";
import type { State } from "./state.ts";

/** `jump` says where the data have one already. Otherwise a shock is expected when the first characteristics cross. */
export function shockWarning(
  state: State<LocalProgram>,
  axis: number,
  span: number,
  jump?: string,
): string | undefined {
  const { scheme, problem } = state.program;
  const declared = declaredFor(scheme, 1, axis);
  if (!declared?.upwind || declared.conservative) return undefined;
  const { slowest, fastest } = unlessRefused(() => waveSpeeds(transportMatrix(firstOrderForm(problem), axis))) ?? {};
  const slopes = [slowest, fastest].flatMap((speed) =>
    speed && hasJets(speed) ? totalDerivative(speed, AXES[axis]) : [],
  );
  const steepening = state.places.flatMap((place) => slopes.map((slope) => -evaluate(slope, state.at(place)) || 0));
  const breaks = 1 / Math.max(0, ...steepening);
  if (slopes.length === 0 || !(jump || breaks < span)) return undefined;
  const cause =
    jump ??
    `the initial data steepen into a shock at about t = ${brief(statedTime(state.program.problem, state.start + breaks), 2)}`;
  return `${cause}, and a stencil that acts after the product rule moves a shock at the wrong speed. Add \`conservative: true\` to the stencil of u_x.`;
}
