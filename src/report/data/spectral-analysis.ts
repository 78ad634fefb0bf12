/** For a global basis, those parts of the analysis that do not rest on stencils. */

import type { Complex } from "../../analyze/algebra/complex.ts";
import { largestModulus } from "../../analyze/algebra/complex.ts";
import { analyzedFactors } from "../../analyze/check/factors.ts";
import { brief } from "../../analyze/figures.ts";
import type { Grid } from "../../analyze/grid.ts";
import { ratesOn, soleTableau, spectralStability, unanalyzed } from "../../analyze/spectral/stability.ts";
import type { Stability } from "../../analyze/stability/stability.ts";
import { withSlowWaves } from "../../analyze/stability/stability.ts";
import { polynomialOfTableau } from "../../analyze/stability/test-equation.ts";
import { describeTableau } from "../../analyze/tableau/tableau.ts";
import { judge } from "../../analyze/verdict.ts";
import type { SpectralProgram } from "../../derive/program/program.ts";
import type { AnalysisReport } from "./analysis.ts";
import { regionOf, rounded } from "./curves.ts";
import { once } from "./deferred.ts";
import type { Analysis } from "./evidence.ts";
import { describeSpectralWaves } from "./spectral-waves.ts";

const without = (note: string) => ({ status: "not applicable", note }) as const;
const NO_TABLEAU = without("The step is not one tableau applied to the whole equation.");

/** A step that is not a tableau is tried with small changes to frozen data, which says little of very long steps. */
function describeLimit(program: SpectralProgram, grid?: Grid): AnalysisReport["stepLimit"] {
  const skipped = unanalyzed(program);
  if (skipped) return without(skipped);
  const tableau = soleTableau(program);
  if (!grid || !tableau) return NO_TABLEAU;
  const at = (dt: number) => spectralStability(program, { ...grid, dt }) as Stability;
  // An A-stable tableau is tried only with steps that resolve the equation's own growth. Any other has a limit to find.
  const fastest = largestModulus(ratesOn(program, grid));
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

export function analyzeSpectral(program: SpectralProgram, grid?: Grid): Analysis {
  const verdict = judge(program, grid);
  const limit = once(() => describeLimit(program, grid));
  const tableau = soleTableau(program);
  const points = (on: Grid) =>
    ratesOn(program, on).flatMap(([re, im]) =>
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
      grid ? describeSpectralWaves(program, grid) : { ...without("There is no grid."), theta: [], branches: [] },
  };
  return {
    verdict,
    terms: [],
    stepTerms: () => [],
    // R(z) at the equation's own rates is just what the numerical analysis takes for a tableau.
    factors: () => tableau && grid && analyzedFactors(grid),
    stability() {
      const found = limit();
      return grid && verdict.stability && withSlowWaves(verdict.stability, "verdict" in found ? found : {}, grid.dt);
    },
    truncation: { space: {} },
    parts,
  };
}
