/** The reconstruction and the flux of finite volumes, in an inspection. */
import type { Evidence } from "../../../analyze/check/claim.ts";
import { brief, capitalized } from "../../../analyze/figures.ts";
import type { VolumesReport } from "../../data/scheme/volumes.ts";
import { type Blocks, figures, formula, labelled, lines, note, part, text } from "../blocks.ts";
import { stencilBlocks } from "../formulas.ts";

function limiterBlocks(limiter: NonNullable<VolumesReport["limiter"]>, evidence?: Evidence): Blocks {
  const { tvd, courantLimit = 0, secondOrder, inRegion, symmetric } = limiter;
  return part(
    "Limiter",
    [
      lines([formula(`phi = ${limiter.formula}`)]),
      text(
        tvd
          ? `It is total-variation diminishing: on one equation, Euler's method adds no variation up to a Courant number of ${brief(courantLimit, 4)}. A tableau multiplies that by its strong-stability coefficient`
          : "It is not total-variation diminishing, so a jump may leave wiggles at any step",
        secondOrder
          ? "It is of second order, away from extrema"
          : ["It is of first order only, since ", formula("phi"), " is not 1 at ", formula("r = 1")],
        `It lies ${inRegion ? "within" : "outside"} Sweby's region`,
        !symmetric && "It treats left and right differently",
      ),
      figures((plot) => plot.limiterFigures(limiter.curve)),
    ],
    { remark: evidence },
  );
}

function wenoBlocks(
  { weight, linearWeights, candidates, smoothness }: NonNullable<VolumesReport["weno"]>,
  letter: string,
): Blocks {
  return [
    part("Values at the right face of cell j", stencilBlocks(candidates, false, letter)),
    part(
      ["Their weights, in proportion to ", formula(weight)],
      [
        labelled(
          linearWeights.map((share, k) => [formula(`d_${k} = ${share}`), formula(`beta_${k} = ${smoothness[k]}`)]),
        ),
      ],
    ),
  ];
}

/** `letter` names the averages. */
export function volumesBlocks(
  { order, limiter, weno, slopes, flux, variables }: VolumesReport,
  space: string,
  letter: string,
  ofLimiter?: Evidence,
): Blocks {
  const linear = weno
    ? "With the linear weights"
    : [slopes.length > 1 ? "With the two tangents at " : "With the tangent at ", formula("r = 1")];
  return [
    part(capitalized(space), [
      text(
        `The reconstruction has order ${order}, and acts on the ${variables === "conserved" ? "conserved fields one by one" : "strengths of the waves"}`,
      ),
      limiter && limiterBlocks(limiter, ofLimiter),
      weno && wenoBlocks(weno, letter),
    ]),
    part("Numerical flux", lines(flux.map(formula))),
    slopes.length > 0 &&
      part("The slope that a smooth wave to the right sees", [
        stencilBlocks(slopes, true, letter),
        note([
          linear,
          `. The factors of a step are those of ${slopes.length > 1 ? "their mean" : "this stencil"}, for small waves.`,
        ]),
      ]),
  ];
}
