/** The analysis, cut down to what a run uses. */

import { judgeAndCheck } from "../../analyze/check/verdict.ts";
import { type Grid, gridOf } from "../../analyze/grid.ts";
import { runaways } from "../../analyze/problem/blow-up.ts";
import { jumpFault, thinLayerWarnings } from "../../analyze/problem/jumps.ts";
import { pulseWarnings } from "../../analyze/problem/pulses.ts";
import { transportOn } from "../../analyze/problem/transport.ts";
import { soundOrders, type Verdict } from "../../analyze/verdict.ts";
import { derive } from "../../derive/derive.ts";
import { averagesData } from "../../derive/layered/layered.ts";
import type { Program } from "../../derive/program/program.ts";
import { inherit, isSpectral, readScheme, type Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { compiledStep } from "../compile/compile.ts";
import type { Advice, Extent } from "../compile/compiled.ts";
import { catalogue, library } from "../load/catalogue.ts";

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
function soundScheme({ scheme, problem }: Program, grid?: Grid): string | undefined {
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
export function withSoundScheme(program: Program, { warnings, faults }: Verdict, grid?: Grid): string[] {
  const sound = faults?.length && soundScheme(program, grid);
  return warnings.map((warning) => (sound && warning === faults.at(-1) ? `${warning} ${sound}` : warning));
}

export function adviceOn(program: Program, extent?: Extent): Advice {
  const grid = extent && gridOf(program, extent.cells, extent.dt, extent.span);
  const verdict = judgeAndCheck(compiledStep(program), grid);
  const warnings = withSoundScheme(program, verdict, grid);
  const transport = grid && program.kind === "stencil" ? transportOn(program, grid) : undefined;
  return {
    warnings: [
      ...(grid && !extent?.adaptive ? pulseWarnings(program.problem, grid) : []),
      ...(grid ? thinLayerWarnings(program, grid) : []),
      ...warnings,
    ],
    ...(transport && !transport.warning && { wiggles: transport.cause }),
    runaways: grid ? runaways(program, grid.dt) : [],
    growthRate: verdict.stability?.growthRate ?? 0,
    ...(verdict.stability?.unstable && { diagnosis: `As analyzed beforehand, ${warnings.at(-1)}` }),
  };
}
