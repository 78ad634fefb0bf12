/** Everything that `inspect` derives of a system of stencils. */
import { termsOf } from "../../analyze/check/verdict.ts";
import type { Grid } from "../../analyze/grid.ts";
import { dispersionOf } from "../../analyze/problem/dispersion.ts";
import { placeText } from "../../analyze/problem/state.ts";
import { withSlowGrowth } from "../../analyze/stability/stability.ts";
import { FrozenRows } from "../../analyze/stability/symbolic/entries.ts";
import { wavesOn } from "../../analyze/stability/waves.ts";
import { Truncation } from "../../analyze/truncation/truncation.ts";
import { judge, type Verdict } from "../../analyze/verdict.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { DT, show } from "../../model/jets.ts";
import type { Values } from "../../symbolic/evaluate.ts";
import type { AnalysisReport } from "./analysis.ts";
import { describeRegion, describeWaves } from "./curves.ts";
import { type Deferred, once } from "./deferred.ts";
import type { Analysis } from "./evidence.ts";
import { Abbreviations } from "./formulas.ts";
import { describeProgram, describeResiduals, type ProgramReport } from "./program.ts";
import { describeSpectrum, describeStepLimit, findingsOf } from "./stability.ts";
import { describeStepError } from "./step-error.ts";
import { describeAmplification, describeStepStencil } from "./von-neumann.ts";

type OnGrid = Deferred<Omit<AnalysisReport, "stepError" | "amplification">> & Pick<Analysis, "stability">;

/** The rows, which claim nothing, and the analysis, which may not be printed as it is. */
export interface Examination {
  report: Omit<ProgramReport, "abbreviations">;
  abbreviations(): ProgramReport["abbreviations"];
  analysis: Analysis;
}

const MOVING = { status: "not applicable", note: "The boundary moves, and each step has its own grid." } as const;
const WITHOUT_GRID: OnGrid = {
  stepStencil: () => ({ ...MOVING, rows: [] }),
  stepLimit: () => ({ ...MOVING }),
  waves: () => ({ ...MOVING, theta: [], branches: [] }),
  region: () => ({ ...MOVING, re: [], im: [], modulus: [], points: [] }),
  spectrum: () => ({ ...MOVING, cells: [], eigenvalues: [], radius: 0 }),
  findings: () => [],
  stability: () => undefined,
};

/** What needs one place is taken where the short waves grow most. */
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

/** `asked` says that the grid is the user's own, which is worth a larger spectrum. */
export function examine(program: LocalProgram, grid: Grid | undefined, asked: boolean): Examination {
  const { state } = dispersionOf(program);
  const truncation = new Truncation(state, "quick");
  const verdict = judge(program, grid, truncation);
  const data = new Abbreviations();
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
  return {
    report,
    abbreviations: () => formulas() && data.definitions,
    analysis: {
      verdict,
      terms: termsOf(truncation.terms),
      stepTerms: () => termsOf(formulas().thorough.terms),
      factors: () => formulas().factors,
      stability,
      truncation: residuals,
      parts: { stepError: () => formulas().stepError, amplification: () => formulas().amplification, ...numerical },
    },
  };
}
