/** The analysis of a scheme on elements. A wave has a matrix for its factor there, so most of it is in numbers. */

import { modulusOf } from "../../../analyze/algebra/identities.ts";
import { analyzedFactors } from "../../../analyze/check/factors.ts";
import { rateError, ratesOnGrid } from "../../../analyze/elements/orders.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { placeText } from "../../../analyze/problem/state.ts";
import { withSlowGrowth } from "../../../analyze/stability/stability.ts";
import { testPolynomials } from "../../../analyze/stability/test-equation.ts";
import { type Waves, wavesOn } from "../../../analyze/stability/waves.ts";
import { tableauxOf } from "../../../analyze/tableau/tableau.ts";
import { isStep } from "../../../analyze/truncation/series.ts";
import { judge } from "../../../analyze/verdict.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { hasSecondOrderLaw } from "../../../derive/rewrite/form.ts";
import { H, hasJets, isCoordinate, rankOf, T } from "../../../model/jets.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import { div, mul, pow } from "../../../symbolic/expr.ts";
import { dependsOn } from "../../../symbolic/traverse.ts";
import { once } from "../deferred.ts";
import { describeWaves } from "./curves.ts";
import type { Analysis } from "./evidence.ts";
import { timesText } from "./limit.ts";
import { pointsOf, regionOf } from "./region.ts";
import { inapplicable, type StepLimitReport } from "./report.ts";
import { describeSpectrum, describeStepLimit, NO_TABLEAU, tableauFactor } from "./stability.ts";

const NO_SERIES = inapplicable(
  "The errors of the rows of a cell largely cancel, so they do not show the order. The block symbol does.",
);
const TOO_LARGE = inapplicable("A cell has too many unknowns for its block symbol to be analyzed.");

/** For u_t = a times one derivative of u, a limit is a constant times a power of h over a. */
function withFormula(found: StepLimitReport, { dispersion: { coefficients, state }, grid }: Waves): StepLimitReport {
  const [[first, second, ...others], ...equations] = coefficients;
  const [inTime, inSpace] = first.jet.t ? [first, second] : [second, first];
  if (!found.dt || equations.length || others.length || grid.spacings.length > 1 || inTime?.jet.t !== 1) return found;
  if (!inSpace || rankOf(inTime.jet) || inSpace.jet.t) return found;
  const unit = div(mul(pow(H, rankOf(inSpace.jet)), inTime.coefficient), inSpace.coefficient);
  if (hasJets(unit) || dependsOn(unit, (symbol) => symbol === T || isCoordinate(symbol))) return found;
  const value = evaluate(unit, state.at(state.places[0], grid.spacings));
  const size = rankOf(inSpace.jet) % 2 ? modulusOf(unit, isStep) : mul(Math.sign(value), unit);
  return { ...found, formula: timesText(found.dt / Math.abs(value), size) };
}

export function analyzeElements(program: LocalProgram, grid: Grid | undefined, asked: boolean): Analysis {
  const verdict = judge(program, grid);
  const common = { verdict, terms: [], stepTerms: () => [], truncation: { space: {} } };
  const stepError = () => NO_SERIES.stepError;
  const findings = () => [rateError(program) ?? []].flat().map((text) => ({ kind: "order" as const, text }));
  const { stability } = verdict;
  if (!grid || !stability) {
    const { amplification, stepLimit, waves } = TOO_LARGE;
    const parts = {
      stepError,
      findings,
      amplification: () => amplification,
      stepLimit: () => stepLimit,
      waves: () => waves,
    };
    return { ...common, factors: () => undefined, stability: () => undefined, parts };
  }
  const waves = wavesOn(program, grid);
  const place = once(() => waves.worst(grid.dt).place);
  const note = () => (waves.places.length > 1 ? { note: `With the coefficients at ${placeText(place())}.` } : {});
  const spectrum = once(() => describeSpectrum(waves, place(), asked));
  const [tableau, other] = tableauxOf(program);
  const sole = other || program.time.recurrence ? undefined : tableau;
  const region = () => {
    const [polynomial, second] = testPolynomials(program);

    if (!polynomial || second || hasSecondOrderLaw(program.form)) return NO_TABLEAU.region;
    const points = pointsOf(ratesOnGrid(program, place(), grid), grid.dt);
    return { ...note(), ...regionOf(polynomial), points };
  };
  return {
    ...common,
    factors: () => sole && analyzedFactors(grid),
    stability: () => withSlowGrowth({ ...stability, shortestWave: undefined }, waves, () => spectrum().radius),
    parts: {
      stepError,
      amplification: () =>
        tableauFactor(
          sole,
          "z is dt times an eigenvalue of the block symbol, which has one for each unknown of a cell.",
        ),
      stepLimit: () => withFormula(describeStepLimit(undefined, waves, place()), waves),
      waves: once(() => ({ ...note(), ...describeWaves(waves, place()) })),
      region,
      spectrum,
      findings,
    },
  };
}
