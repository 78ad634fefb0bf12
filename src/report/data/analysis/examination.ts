/** Everything that `inspect` derives of a program on stencils, on elements or on a global basis, before any check. */

import type { Complex } from "../../../analyze/algebra/complex.ts";
import { rootsOf } from "../../../analyze/algebra/roots.ts";
import { termsByPowers } from "../../../analyze/check/accuracy/error-terms.ts";
import { analyzedFactors } from "../../../analyze/check/stability/factors.ts";
import { rateError, ratesOnGrid } from "../../../analyze/elements/orders.ts";
import type { Verdict } from "../../../analyze/findings.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { dispersionOf } from "../../../analyze/problem/dispersion.ts";
import { placeText } from "../../../analyze/problem/state.ts";
import { ratesOn, soleTableau } from "../../../analyze/spectral/stability.ts";
import { withSlowGrowth, withSlowWaves } from "../../../analyze/stability/stability.ts";
import { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import { numerically, Symbols, THETAS } from "../../../analyze/stability/symbolic/symbol.ts";
import { polynomialOfTableau, testPolynomials } from "../../../analyze/stability/test-equation.ts";
import type { Wave } from "../../../analyze/stability/waves.ts";
import { type Waves, wavesOn } from "../../../analyze/stability/waves.ts";
import { tableauxOf } from "../../../analyze/tableau/tableau.ts";
import { Truncation } from "../../../analyze/truncation/truncation.ts";
import { judge } from "../../../analyze/verdict.ts";
import type { LocalProgram, Program, SpectralProgram } from "../../../derive/program/program.ts";
import { hasSecondOrderLaw } from "../../../derive/rewrite/form.ts";
import { DT } from "../../../model/jets.ts";
import { resultOrReason } from "../../../symbolic/attempt.ts";
import type { Values } from "../../../symbolic/evaluate.ts";
import { once } from "../deferred.ts";
import type { Abbreviations } from "../notation/formulas.ts";
import { describeSpectralWaves, describeSpectrum, describeWaves } from "./curves.ts";
import type { Analysis } from "./evidence.ts";
import { familyErrors, familyFactor, familyLimit } from "./family.ts";
import { waveFindings } from "./findings.ts";
import { describeSpectralLimit, describeStepLimit } from "./limit.ts";
import { regionOf } from "./region.ts";
import type { RegionReport } from "./report.ts";
import { BY_STAGES, inapplicable, inapplicableParts, NO_TABLEAU, noteOf } from "./report.ts";
import { describeResiduals, describeStepError } from "./step-error.ts";
import { describeAmplification, describeStepStencil, tableauFactor } from "./von-neumann.ts";

const NUMERICAL_PARTS = ["stepStencil", "stepLimit", "waves", "region", "spectrum"] as const;

const timesStep = (rates: readonly Complex[], { dt }: Grid) => rates.map(([re, im]): Complex => [re * dt, im * dt]);

/** What stencils and elements share. The coefficients are frozen at the place where the waves that `counts` grow most. */
function onGrid(program: LocalProgram, grid: Grid, isChosen: boolean, counts = (_: Wave) => true) {
  const waves = once(() => wavesOn(program, grid));
  const place = once(() => waves().worstPlace(waves().all.filter(counts)));
  const branch = () => (place().shape ? ", for the branch that is least stable on monotone data" : "");
  const note = () =>
    noteOf(waves().places.length > 1 && `With the coefficients at ${placeText(place(), program.problem)}${branch()}.`);
  const spectrum = once(() => describeSpectrum(waves(), place(), isChosen));
  return {
    waves,
    place,
    note,
    radius: () => spectrum().radius,
    parts: { waves: once(() => ({ ...note(), ...describeWaves(waves(), place()) })), spectrum },
  };
}

/** `values` give the grid and a place. */
function regionOnStencils(rows: FrozenRows, waves: Waves, values: Values): RegionReport {
  const [polynomial, other] = testPolynomials(rows.program);
  if (!polynomial && rows.program.time.recurrence) return inapplicable(BY_STAGES).region;
  if (!polynomial || other)
    return inapplicable("The time rule does not treat all terms and nodes alike, so it has no region of its own.")
      .region;
  const inSpace = resultOrReason(() => numerically(new Symbols(rows).ofSpace()));
  if (typeof inSpace === "string") return regionOf(polynomial);
  const points = waves.lattice.flatMap((thetas) =>
    rootsOf(inSpace((symbol) => thetas[THETAS.indexOf(symbol)] ?? values(symbol))),
  );
  return regionOf(polynomial, points);
}

function stencilsOnGrid(
  rows: () => FrozenRows,
  program: LocalProgram,
  verdict: Verdict,
  grid: Grid,
  isChosen: boolean,
) {
  const isShort = ({ thetas }: Wave) => thetas[0] >= Math.PI / 2 && thetas.every((theta) => theta >= 0);
  const { waves, place, note, radius, parts } = onGrid(program, grid, isChosen, isShort);
  const values = (): Values => {
    const frozen = rows().values(waves().dispersion.state.at(place(), grid.spacings));
    return (symbol) => (symbol === DT ? grid.dt : frozen(symbol));
  };
  return {
    ...parts,
    stepStencil: () => describeStepStencil(rows(), values()),
    stepLimit: () => describeStepLimit(rows(), waves(), place()),
    region: () => ({ ...note(), ...regionOnStencils(rows(), waves(), values()) }),
    findings: () => waveFindings(verdict, waves(), place(), parts.waves(), radius),
    stability: () => verdict.stability && withSlowGrowth(verdict.stability, waves(), radius),
  };
}

function onStencils(program: LocalProgram, grid: Grid | undefined, isChosen: boolean, data: Abbreviations): Analysis {
  const { state } = dispersionOf(program);
  const truncation = new Truncation(state, "quick");
  const verdict = judge(program, grid, truncation);
  // The formulas give out names as they are written, so they are written together, and before anything else uses one.
  const formulas = once(() => {
    const rows = new FrozenRows(program);
    const thorough = truncation.byOffsets ? truncation : new Truncation(state, "thorough");
    const stepError = describeStepError(program, thorough, data);
    return { rows, thorough, stepError, ...describeAmplification(rows, data.text) };
  });
  const { stability, ...numerical } = grid
    ? stencilsOnGrid(() => formulas().rows, program, verdict, grid, isChosen)
    : {
        ...inapplicableParts("The boundary moves, and each step has its own grid.", ...NUMERICAL_PARTS),
        stability: undefined,
      };
  const errors = once(() => familyErrors(program, formulas().thorough, data));
  const family: Analysis["family"] = {
    stepError: errors,
    amplification() {
      const { rows, polynomial } = formulas();
      return grid && polynomial && familyFactor(rows, polynomial, grid);
    },
    stepLimit: (step) => grid && formulas().polynomial && familyLimit(formulas().rows, wavesOn(program, grid), step),
  };
  return {
    verdict,
    terms: termsByPowers(truncation.terms),
    stepTerms: () => termsByPowers(formulas().thorough.terms),
    factors: () => formulas().factors,
    stability,
    truncation: describeResiduals(program, verdict, truncation, data),
    writeFormulas: errors,
    ...(program.scheme.parameters.length > 0 && { family }),
    parts: { stepError: () => formulas().stepError, amplification: () => formulas().amplification, ...numerical },
  };
}

/** On elements a wave has a matrix for its factor, so most of the analysis is in numbers. */
function onElements(program: LocalProgram, grid: Grid | undefined, isChosen: boolean): Analysis {
  const verdict = judge(program, grid);
  const { stability } = verdict;
  const ofOrder = {
    ...inapplicableParts(
      "The errors of the rows of a cell largely cancel, so they do not show the order. The block symbol does.",
      "stepError",
    ),
    findings: () => [rateError(program) ?? []].flat().map((text) => ({ kind: "order" as const, text })),
  };
  if (!grid || !stability) {
    const tooLarge = "A cell has too many unknowns for its block symbol to be analyzed.";
    return { verdict, parts: { ...ofOrder, ...inapplicableParts(tooLarge, "amplification", "stepLimit", "waves") } };
  }
  const { waves, place, note, radius, parts } = onGrid(program, grid, isChosen);
  const [tableau, other] = tableauxOf(program);
  const sole = other || program.time.recurrence ? undefined : tableau;
  return {
    verdict,
    factors: () => sole && analyzedFactors(grid),
    stability: () => withSlowGrowth({ ...stability, shortestWave: undefined }, waves(), radius),
    parts: {
      ...ofOrder,
      ...parts,
      amplification: () =>
        tableauFactor(
          sole,
          "z is dt times an eigenvalue of the block symbol, which has one for each unknown of a cell.",
        ),
      stepLimit: () => describeStepLimit(undefined, waves(), place()),
      region() {
        const [polynomial, second] = testPolynomials(program);
        if (!polynomial || second || hasSecondOrderLaw(program.form)) return inapplicable(NO_TABLEAU).region;
        return { ...note(), ...regionOf(polynomial, timesStep(ratesOnGrid(program, place(), grid), grid)) };
      },
    },
  };
}

/** With a global basis there are no stencils, so the analysis is that of the time rule at the rates of the waves. */
function onBases(program: SpectralProgram, grid?: Grid): Analysis {
  const verdict = judge(program, grid);
  const stepLimit = once(() => describeSpectralLimit(program, grid));
  const tableau = soleTableau(program);
  return {
    verdict,
    // R(z) at the equation's own rates is just what the numerical analysis takes for a tableau.
    factors: () => tableau && grid && analyzedFactors(grid),
    stability() {
      const limit = stepLimit();
      return grid && verdict.stability && withSlowWaves(verdict.stability, "verdict" in limit ? limit : {}, grid.dt);
    },
    parts: {
      ...inapplicableParts("With a global basis, the error has no series in h.", "stepError"),
      amplification: () => tableauFactor(tableau, "z is dt times the rate of the wave in the linearized equation."),
      stepLimit,
      region: () =>
        tableau
          ? regionOf(polynomialOfTableau(tableau), grid && timesStep(ratesOn(program, grid), grid))
          : inapplicable(NO_TABLEAU).region,
      waves: () => (grid ? describeSpectralWaves(program, grid) : inapplicable("There is no grid.").waves),
    },
  };
}

/** A grid that `isChosen` by the user is worth a larger spectrum. `data` names the long pieces of data in the formulas. */
export function examine(program: Program, grid: Grid | undefined, isChosen: boolean, data: Abbreviations): Analysis {
  const analysis =
    program.kind === "spectral"
      ? onBases(program, grid)
      : program.space.elements
        ? onElements(program, grid, isChosen)
        : onStencils(program, grid, isChosen, data);
  if (!program.problem.steady) return analysis;
  // The stability of a step means nothing to a steady state.
  const blanks = inapplicableParts("The problem is steady.", "amplification", ...NUMERICAL_PARTS);
  const parts = { stepError: analysis.parts.stepError, ...blanks };
  return { ...analysis, parts, family: undefined, factors: undefined, stability: undefined };
}
