/** The analysis, cut down to what a run uses. */

import { runaways } from "../analyze/blow-up.ts";
import { judgeAndCheck } from "../analyze/check/verdict.ts";
import { type Grid, gridOf } from "../analyze/grid.ts";
import { jumpFault, thinLayerWarnings } from "../analyze/jumps.ts";
import { pulseWarnings } from "../analyze/pulses.ts";
import { transportOn } from "../analyze/transport.ts";
import { soundOrders, type Verdict } from "../analyze/verdict.ts";
import { derive } from "../derive/derive.ts";
import type { AnySystem } from "../derive/program.ts";
import { averagesData } from "../derive/rewrite/layered.ts";
import { inherit, isSpectral, readScheme, type Scheme } from "../model/scheme.ts";
import { InputError } from "../numerics/errors.ts";
import { catalogue, library } from "./catalogue.ts";
import { compiledStep } from "./compile.ts";
import type { Advice, Extent } from "./program.ts";

/** Of the schemes that take the problem, this many are analyzed. */
const MAX_TRIED = 4;

/** The catalogue's schemes for general use, those most like this one first. A paper's scheme comes after the plain ones. */
function alternativesTo({ name, order, time, space }: Scheme): Scheme[] {
  const shelf = library();
  const surplus = (other: Scheme) =>
    (["space", "time"] as const).map((kind) => Number(other.order?.[kind] ?? 0) - Number(order?.[kind] ?? 2));
  const distance = (other: Scheme) =>
    100 * Number(Boolean(other.source)) +
    surplus(other).reduce((total, more) => total + (more < 0 ? -10 * more : more), 0) +
    4 * Number(other.time.form !== time.form) +
    2 * Number(!other.space.basis !== !space.basis);
  return [...catalogue("scheme").keys()]
    .filter((other) => other !== name)
    .map((other) => readScheme(inherit(shelf.scheme(other), shelf), shelf))
    .filter((other) => !isSpectral(other) && !other.time.step)
    .sort((a, b) => distance(a) - distance(b));
}

/** A scheme of the catalogue that the same analysis finds no fault with, on the same problem and grid. */
function soundScheme({ scheme, problem }: AnySystem, grid?: Grid): string | undefined {
  let tried = 0;
  const jumps = jumpFault({ scheme, problem });
  for (const other of alternativesTo(scheme).filter((each) => !jumps || averagesData(each))) {
    try {
      const { space, time } = soundOrders(derive(other, problem), grid) ?? {};
      if (space && time) return `${other.name} is sound here, with order ${space} in space and ${time} in time.`;
      if (++tried === MAX_TRIED) break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** The warnings of a verdict. The last of those that only another scheme would mend names one, if the catalogue has it. */
export function withSoundScheme(system: AnySystem, { warnings, faults }: Verdict, grid?: Grid): string[] {
  const sound = faults?.length && soundScheme(system, grid);
  return warnings.map((warning) => (sound && warning === faults.at(-1) ? `${warning} ${sound}` : warning));
}

export function adviceOn(system: AnySystem, extent?: Extent): Advice {
  const grid = extent && gridOf(system, extent.cells, extent.dt, extent.span);
  const verdict = judgeAndCheck(compiledStep(system), grid);
  const warnings = withSoundScheme(system, verdict, grid);
  const transport = grid && system.kind === "stencil" ? transportOn(system, grid) : undefined;
  return {
    warnings: [
      ...(grid && !extent?.adaptive ? pulseWarnings(system.problem, grid) : []),
      ...(grid ? thinLayerWarnings(system, grid) : []),
      ...warnings,
    ],
    ...(transport && !transport.warning && { wiggles: transport.cause }),
    runaways: grid ? runaways(system, grid.dt) : [],
    growthRate: verdict.stability?.growthRate ?? 0,
    ...(verdict.stability?.unstable && { diagnosis: `As analyzed beforehand, ${warnings.at(-1)}` }),
  };
}
