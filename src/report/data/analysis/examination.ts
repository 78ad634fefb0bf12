/** Everything that `inspect` derives of a program. */

import { termsByPowers } from "../../../analyze/check/error-terms.ts";
import { analyzedFactors } from "../../../analyze/check/factors.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { dispersionOf } from "../../../analyze/problem/dispersion.ts";
import { placeText } from "../../../analyze/problem/state.ts";
import { ratesOn, soleTableau } from "../../../analyze/spectral/stability.ts";
import { withSlowGrowth, withSlowWaves } from "../../../analyze/stability/stability.ts";
import { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import { polynomialOfTableau } from "../../../analyze/stability/test-equation.ts";
import { wavesOn } from "../../../analyze/stability/waves.ts";
import { Truncation } from "../../../analyze/truncation/truncation.ts";
import { judge, type Verdict } from "../../../analyze/verdict.ts";
import type { LocalProgram, Program, SpectralProgram } from "../../../derive/program/program.ts";
import { DT, show } from "../../../model/jets.ts";
import type { Values } from "../../../symbolic/evaluate.ts";
import { type Deferred, once } from "../deferred.ts";
import { Abbreviations } from "../formulas.ts";
import { describeProgram, describeResiduals, type ProgramReport } from "../program/program.ts";
import { describeRegion, describeSpectralWaves, describeWaves } from "./curves.ts";
import { analyzeElements } from "./elements.ts";
import type { Analysis } from "./evidence.ts";
import { familyErrors, familyFactor, familyLimit } from "./family.ts";
import { pointsOf, regionOf } from "./region.ts";
import { type AnalysisReport, inapplicable } from "./report.ts";
import {
  describeSpectralLimit,
  describeSpectrum,
  describeStepLimit,
  findingsOf,
  NO_TABLEAU,
  tableauFactor,
} from "./stability.ts";
import { describeStepError } from "./step-error.ts";
import { describeAmplification, describeStepStencil } from "./von-neumann.ts";

type OnGrid = Deferred<Omit<AnalysisReport, "stepError" | "amplification">> & Pick<Analysis, "stability">;

/** The rows, which claim nothing, and the analysis, which may not be printed as it is. */
export interface Examination {
  report: Omit<ProgramReport, "abbreviations">;
  abbreviations(): ProgramReport["abbreviations"];
  analysis: Analysis;
}

const MOVING = inapplicable("The boundary moves, and each step has its own grid.");
const WITHOUT_GRID: OnGrid = {
  stepStencil: () => MOVING.stepStencil,
  stepLimit: () => MOVING.stepLimit,
  waves: () => MOVING.waves,
  region: () => MOVING.region,
  spectrum: () => MOVING.spectrum,
  findings: () => [],
  stability: () => undefined,
};

/** The parts that need frozen coefficients take them at the place where the short waves grow most. */
function onGrid(rows: () => FrozenRows, program: LocalProgram, verdict: Verdict, grid: Grid, asked: boolean): OnGrid {
  const dispersion = dispersionOf(program);
  const waves = once(() => wavesOn(program, grid));
  const place = once(() => {
    const short = waves().all.filter(({ thetas }) => thetas[0] >= Math.PI / 2 && thetas.every((theta) => theta >= 0));
    return waves().worst(grid.dt, short).place;
  });
  const values = (): Values => {
    const at = rows().values(dispersion.state.at(place(), grid.spacings));
    return (symbol) => (symbol === DT ? grid.dt : at(symbol));
  };
  const branch = () => (place().shape ? ", for the branch that is least stable on monotone data" : "");
  const note = () =>
    waves().places.length > 1 ? { note: `With the coefficients at ${placeText(place())}${branch()}.` } : {};
  const curves = once(() => ({ ...note(), ...describeWaves(waves(), place()) }));
  const spectrum = once(() => describeSpectrum(waves(), place(), asked));
  return {
    stepStencil: () => describeStepStencil(rows(), values()),
    stepLimit: () => describeStepLimit(rows(), waves(), place()),
    waves: curves,
    region: () => ({ ...note(), ...describeRegion(rows(), waves(), values()) }),
    spectrum,
    findings: () => findingsOf(verdict, waves(), place(), curves(), spectrum),
    stability: () => verdict.stability && withSlowGrowth(verdict.stability, waves(), () => spectrum().radius),
  };
}

/** With a global basis there are no stencils, so the analysis is that of the time rule at the rates of the waves. */
function onBases(program: SpectralProgram, grid?: Grid): Analysis {
  const verdict = judge(program, grid);
  const limit = once(() => describeSpectralLimit(program, grid));
  const tableau = soleTableau(program);
  const parts: Analysis["parts"] = {
    stepError: () => inapplicable("With a global basis, the error has no series in h.").stepError,
    amplification: () => tableauFactor(tableau, "z is dt times the rate of the wave in the linearized equation."),
    stepLimit: limit,
    region: () =>
      tableau
        ? { ...regionOf(polynomialOfTableau(tableau)), points: grid ? pointsOf(ratesOn(program, grid), grid.dt) : [] }
        : NO_TABLEAU.region,
    waves: () => (grid ? describeSpectralWaves(program, grid) : inapplicable("There is no grid.").waves),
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

/** The examination of a steady problem, to which the stability of a step is nothing. */
export function withoutSteps({ analysis, ...rest }: Examination): Examination {
  const { stepError, ...none } = inapplicable("The problem is steady.");
  const blanks = Object.fromEntries(Object.entries(none).map(([key, part]) => [key, () => part]));
  const parts = { ...analysis.parts, ...blanks, findings: () => [] };
  return {
    ...rest,
    analysis: { ...analysis, parts, family: undefined, factors: () => undefined, stability: () => undefined },
  };
}

/** `asked` says that the grid is the user's own, which is worth a larger spectrum. */
export function examine(
  program: Program,
  grid: Grid | undefined,
  asked: boolean,
  data = new Abbreviations(),
): Examination {
  if (program.kind === "spectral" || program.space.elements)
    return {
      report: describeProgram(program, data),
      abbreviations: () => data.definitions,
      analysis: program.kind === "spectral" ? onBases(program, grid) : analyzeElements(program, grid, asked),
    };
  const { state } = dispersionOf(program);
  const truncation = new Truncation(state, "quick");
  const verdict = judge(program, grid, truncation);
  const residuals = describeResiduals(program, verdict, truncation, data);
  const report = describeProgram(program, data);
  // The formulas give out names as they are written, so they are written together, and before anything else uses one.
  const formulas = once(() => {
    const rows = new FrozenRows(program);
    const thorough = truncation.byOffsets ? truncation : new Truncation(state, "thorough");
    const stepError = describeStepError(program, thorough, data);
    return { rows, thorough, stepError, ...describeAmplification(rows, (e) => show(data.shorten(e))) };
  });
  const { stability, ...numerical } = grid
    ? onGrid(() => formulas().rows, program, verdict, grid, asked)
    : WITHOUT_GRID;
  const errors = once(() => familyErrors(program, formulas().thorough, data.shorten));
  const family: Analysis["family"] = {
    stepError: errors,
    amplification() {
      const { rows, polynomial } = formulas();
      return grid && polynomial && familyFactor(rows, polynomial, grid);
    },
    stepLimit: (step) => grid && formulas().polynomial && familyLimit(formulas().rows, wavesOn(program, grid), step),
  };
  return {
    report,
    abbreviations: () => (errors() ?? formulas()) && data.definitions,
    analysis: {
      verdict,
      terms: termsByPowers(truncation.terms),
      stepTerms: () => termsByPowers(formulas().thorough.terms),
      factors: () => formulas().factors,
      stability,
      truncation: residuals,
      ...(program.scheme.parameters.length > 0 && { family }),
      parts: { stepError: () => formulas().stepError, amplification: () => formulas().amplification, ...numerical },
    },
  };
}
