/** For a global basis, those parts of the analysis that do not rest on stencils. */

import { analyzedFactors } from "../analyze/check/factors.ts";
import { dispersionOf } from "../analyze/dispersion.ts";
import { type Complex, modulus } from "../analyze/eigenvalues.ts";
import { brief } from "../analyze/figures.ts";
import type { Grid } from "../analyze/grid.ts";
import { inRealFields } from "../analyze/spectral/frozen.ts";
import { ratesOn, soleTableau, spectralStability, unanalyzed } from "../analyze/spectral/stability.ts";
import type { Stability } from "../analyze/stability.ts";
import { describeTableau } from "../analyze/tableau.ts";
import { polynomialOfTableau } from "../analyze/test-equation.ts";
import { judge } from "../analyze/verdict.ts";

import type { SpectralSystem } from "../derive/program.ts";
import type { AnalysisReport } from "./analysis.ts";
import { regionOf, rounded } from "./curves.ts";
import { once } from "./deferred.ts";
import type { Analysis } from "./evidence.ts";
import { describeSpectralWaves } from "./spectral-waves.ts";

const without = (note: string) => ({ status: "not applicable", note }) as const;
const NO_TABLEAU = without("The step is not one tableau applied to the whole equation.");

/** A step that is not a tableau is tried with small changes to frozen data, which says little of very long steps. */
function describeLimit(system: SpectralSystem, grid?: Grid): AnalysisReport["stepLimit"] {
  const skipped = unanalyzed(system);
  if (skipped) return without(skipped);
  const tableau = soleTableau(system);
  if (!grid || !tableau) return NO_TABLEAU;
  const dispersion = dispersionOf(inRealFields(system));
  const at = (dt: number) => spectralStability(system, dispersion, { ...grid, dt });
  // An A-stable tableau is tried only with steps that resolve the equation's own growth. Any other has a limit to find.
  const fastest = Math.max(0, ...ratesOn(system, grid).map(modulus));
  const far =
    describeTableau(tableau).aStable || !fastest
      ? Math.min(16 * grid.span, 0.5 / at(grid.dt).growthRate)
      : 100 / fastest;
  const longest = Math.max(grid.dt, far);
  const { unstable, stepLimit } = at(longest);
  const scan = Array.from({ length: 25 }, (_, k) => (stepLimit ?? grid.dt) * 10 ** ((k - 14) / 10)).map((dt) => ({
    dt: rounded(dt),
    amplification: rounded(at(dt).amplification),
  }));
  if (!unstable)
    return { status: "numerical", note: `Tried up to dt = ${brief(longest)}.`, verdict: "stable for every step", scan };
  return stepLimit
    ? { status: "numerical", verdict: "stable up to a limit", dt: stepLimit, scan }
    : { status: "numerical", verdict: "unstable for every step", scan };
}

/** The verdict counts only growth that would harm the run. A report shows the limit too, and must count what that reveals. */
function withSlowGrowth(stability: Stability, limit: AnalysisReport["stepLimit"], dt: number): Stability {
  if (stability.unstable || !("verdict" in limit)) return stability;
  if (limit.verdict !== "unstable for every step" && dt <= (limit.dt ?? dt)) return stability;
  return {
    ...stability,
    unstable: { mode: "wave", factor: stability.amplification, slow: true },
    stepLimit: limit.dt ?? null,
  };
}

export function analyzeSpectral(system: SpectralSystem, grid?: Grid): Analysis {
  const verdict = judge(system, grid);
  const limit = once(() => describeLimit(system, grid));
  const tableau = soleTableau(system);
  const points = (on: Grid) =>
    ratesOn(system, on).flatMap(([re, im]) =>
      [im, -im].map((each): Complex => [rounded(re * on.dt, 6), rounded(each * on.dt, 6)]),
    );
  const parts: Analysis["parts"] = {
    stepError: () => ({ ...without("With a global basis, the error has no series in h."), equations: [] }),
    amplification: () =>
      tableau
        ? {
            status: "exact",
            note: "z is dt times the rate of the wave in the linearized equation.",
            factor: describeTableau(tableau).stabilityFunction,
            coefficients: {},
          }
        : { ...NO_TABLEAU, coefficients: {} },
    stepLimit: limit,
    region: () =>
      tableau
        ? { ...regionOf(polynomialOfTableau(tableau)), points: grid ? points(grid) : [] }
        : { ...NO_TABLEAU, re: [], im: [], modulus: [], points: [] },
    waves: () =>
      grid ? describeSpectralWaves(system, grid) : { ...without("There is no grid."), theta: [], branches: [] },
  };
  return {
    verdict,
    terms: [],
    stepTerms: () => [],
    // R(z) at the equation's own rates is just what the numerical analysis takes for a tableau.
    factors: () => tableau && grid && analyzedFactors(grid),
    stability: () => grid && verdict.stability && withSlowGrowth(verdict.stability, limit(), grid.dt),
    truncation: { space: {} },
    parts,
  };
}
