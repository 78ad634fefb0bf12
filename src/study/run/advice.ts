/** The analysis, cut down to what a run uses. */

import { judgeAndCheck } from "../../analyze/check/verdict.ts";
import type { Outline } from "../../analyze/cost/promise.ts";
import { pacingOf } from "../../analyze/cost/work.ts";
import { type Grid, gridOf } from "../../analyze/grid.ts";
import { runaways } from "../../analyze/problem/blow-up.ts";
import { jumpFault, thinLayerWarnings } from "../../analyze/problem/jumps.ts";
import { pulseWarnings } from "../../analyze/problem/pulses.ts";
import type { Transport } from "../../analyze/problem/transport.ts";
import { soundOrders, type Verdict } from "../../analyze/verdict.ts";
import { positivityHint } from "../../analyze/volumes/limits.ts";
import { derive } from "../../derive/derive.ts";
import { averagesData } from "../../derive/layered/layered.ts";
import type { Program } from "../../derive/program/program.ts";
import { isSpectral, readScheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Advice, Extent } from "../compile/compiled.ts";
import { compiledStep } from "../compile/source.ts";
import { library } from "../load/catalogue.ts";
import { capturingSchemes, suitedSchemes } from "../load/outline.ts";

/** Of the schemes that take the problem, this many are analyzed. */
const MAX_TRIED = 4;

/** A scheme of the catalogue that the same analysis finds no fault with, on the same problem and grid. */
function soundScheme({ scheme, problem }: Program, grid?: Grid): string | undefined {
  let tried = 0;
  const jumps = jumpFault({ scheme, problem });
  // The advice should hold for the user's own cells and dt, which mean something else to the schemes left out here.
  const alike = (other: Outline) => !isSpectral(other) && !other.time.step && (!jumps || averagesData(other));
  const demand = grid && { cells: grid.cells[0], span: grid.span };
  for (const name of suitedSchemes(problem, alike, demand).filter((each) => each !== scheme.name)) {
    try {
      const other = readScheme(library().scheme(name), library());
      const { space, time } = soundOrders(derive(other, problem.holding?.whole ?? problem), grid) ?? {};
      if (space && problem.steady) return `${other.name} is sound here, with order ${space}.`;
      if (space && time) return `${other.name} is sound here, with order ${space} in space and ${time} in time.`;
      if (++tried === MAX_TRIED) break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** What is said of a steep front, with the schemes of the catalogue that carry one without wiggles. */
function withMonotoneScheme(words: string, { scheme, problem }: Program, { hyperbolic, cause }: Transport): string {
  // A shock needs a conservative scheme as well. With diffusion, upwinding on two points is enough.
  const upwind = (fitted: boolean) =>
    suitedSchemes(
      problem,
      ({ space: { stencils, mesh } }) =>
        stencils?.u_x?.upwind && stencils.u_x.offsets?.length === 2 && !mesh !== fitted,
    )[0];
  const others = (...names: (string | false | undefined)[]) =>
    names.filter((name) => name && name !== scheme.name).join(" or ");
  const [capturing] = capturingSchemes(problem);
  if (!words.endsWith(cause)) return capturing ? words.replace(/\.$/, `, or use ${capturing}.`) : words;
  const monotone = others(!hyperbolic && upwind(false), capturing);
  const fitted = others(!hyperbolic && problem.domain.length === 1 && problem.boundary.some(Boolean) && upwind(true));
  const named = monotone ? words.replace(/\.$/, `, such as ${monotone}.`) : words;
  return fitted ? `${named} ${fitted} also resolves a layer at the outflow.` : named;
}

/** The warnings of a verdict. The last of those that only another scheme would mend names one, if the catalogue has it. */
export function withSoundScheme(program: Program, { warnings, faults, transport }: Verdict, grid?: Grid): string[] {
  const sound = faults?.length && soundScheme(program, grid);
  return warnings.map((warning) => {
    if (warning === transport?.warning) return withMonotoneScheme(warning, program, transport);
    return sound && warning === faults.at(-1) ? `${warning} ${sound}` : warning;
  });
}

/** An adaptive mesh sees how well its pieces could approximate the solution, which collocation may fall short of. */
function meshWarnings({ scheme: { space } }: Program, { order }: Verdict): string[] {
  const [ofScheme, pieces] = [Number(order.expected.space), (space.basis?.bspline ?? 0) + 1];
  if (space.mesh !== "adaptive" || !(ofScheme > 0 && ofScheme < pieces)) return [];
  return [
    `the mesh adapts to an error of order ${pieces}, and the scheme has order ${ofScheme} here, so its error may be far above the tolerance. \`solve --adapt\` measures it.`,
  ];
}

export function adviceOn(program: Program, extent?: Extent): Advice {
  const grid = extent && gridOf(program, extent.cells, extent.dt, extent.span);
  const verdict = judgeAndCheck(compiledStep(program), grid);
  const warnings = withSoundScheme(program, verdict, grid);
  const { transport } = verdict;
  const elements = program.kind === "stencil" ? program.space.elements : undefined;
  const unknowns = elements ? elements.degree - elements.continuity : 1;
  // An adaptive mesh is told of thin layers, and resolves them whatever cells it starts from.
  const followsData = extent?.adaptive && program.scheme.space.mesh === "adaptive";
  const oneStep = pacingOf(program) === "tolerance";
  return {
    warnings: [
      ...(grid && !extent?.adaptive ? pulseWarnings(program.problem, grid, oneStep) : []),
      ...(grid && !followsData ? thinLayerWarnings(program, grid) : []),
      ...(extent?.adaptive ? meshWarnings(program, verdict) : []),
      ...warnings,
    ],
    ...(transport &&
      !transport.warning && { wiggles: { cause: withMonotoneScheme(transport.cause, program, transport), unknowns } }),
    hint: positivityHint(program),
    runaways: grid ? runaways(program, grid.dt) : [],
    growthRate: verdict.stability?.growthRate ?? 0,
    ...(verdict.stability?.unstable && { diagnosis: `As analyzed beforehand, ${warnings.at(-1)}` }),
  };
}
