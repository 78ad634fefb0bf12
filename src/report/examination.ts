/** Everything that `inspect` derives of a system of stencils. */
import { dispersionOf } from "../analyze/dispersion.ts";
import { Truncation } from "../analyze/expansion/truncation.ts";
import { FrozenRows } from "../analyze/fourier/entries.ts";
import type { Grid } from "../analyze/grid.ts";
import { withSlowGrowth } from "../analyze/stability.ts";
import { placeText } from "../analyze/state.ts";
import { judge, type Verdict } from "../analyze/verdict.ts";
import { wavesOn } from "../analyze/waves.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import { DT, show } from "../model/jets.ts";
import type { Values } from "../symbolic/evaluate.ts";
import type { AnalysisReport } from "./analysis.ts";
import { describeRegion, describeWaves } from "./curves.ts";
import { type Deferred, once } from "./deferred.ts";
import { Abbreviations } from "./formulas.ts";
import { describeSpectrum, describeStepLimit, findingsOf, orderFindings } from "./stability.ts";
import { describeStepError } from "./step-error.ts";
import { describeSystem, type SystemReport } from "./system.ts";
import { describeAmplification, describeStepStencil } from "./von-neumann.ts";

type OnGrid = Deferred<Omit<AnalysisReport, "stepError" | "amplification"> & Pick<SystemReport, "stability">>;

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
function onGrid(rows: () => FrozenRows, system: DiscreteSystem, verdict: Verdict, grid: Grid, asked: boolean): OnGrid {
  const dispersion = dispersionOf(system);
  const waves = once(() => wavesOn(dispersion, grid));
  const place = once(() => {
    const short = waves().all.filter(({ thetas }) => thetas[0] >= Math.PI / 2 && thetas.every((theta) => theta >= 0));
    return waves().worst(grid.dt, short).place;
  });
  const values = (): Values => {
    const at = rows().values(dispersion.state.at(place(), grid.spacings));
    return (symbol) => (symbol === DT ? grid.dt : at(symbol));
  };
  const note = () => (waves().places.length > 1 ? { note: `With the coefficients at ${placeText(place())}.` } : {});
  const curves = once(() => ({ ...note(), ...describeWaves(waves(), place()) }));
  const spectrum = once(() => describeSpectrum(waves(), place(), asked));
  return {
    stepStencil: () => describeStepStencil(rows(), values()),
    stepLimit: () => describeStepLimit(rows(), waves(), place()),
    waves: curves,
    region: () => ({ ...note(), ...describeRegion(rows(), waves(), values()) }),
    spectrum,
    findings: () => findingsOf(verdict, waves(), place(), curves(), spectrum),
    stability: () =>
      verdict.stability && {
        cells: grid.cells,
        dt: grid.dt,
        ...withSlowGrowth(verdict.stability, waves(), () => spectrum().radius),
      },
  };
}

/** `asked` says that the grid is the user's own, which is worth a larger spectrum. `later` are the costly parts. */
export function examine(
  system: DiscreteSystem,
  grid: Grid | undefined,
  asked: boolean,
): {
  verdict: Verdict;
  report: SystemReport;
  later: Deferred<AnalysisReport & Pick<SystemReport, "abbreviations" | "stability">>;
} {
  const { state } = dispersionOf(system);
  const truncation = new Truncation(state, "quick");
  const verdict = judge(system, grid, truncation);
  const data = new Abbreviations();
  const report = describeSystem(system, verdict, truncation, data);
  // The formulas give out names as they are written, so they are written together, and before anything else uses one.
  const formulas = once(() => {
    const rows = new FrozenRows(system);
    const stepError = describeStepError(
      system,
      truncation.byOffsets ? truncation : new Truncation(state, "thorough"),
      data,
    );
    const amplification = describeAmplification(rows, (e) => show(data.shorten(e)));
    return { rows, stepError, amplification };
  });
  const { findings, ...numerical } = grid ? onGrid(() => formulas().rows, system, verdict, grid, asked) : WITHOUT_GRID;
  const later = {
    abbreviations: () => formulas() && data.definitions,
    stepError: () => formulas().stepError,
    amplification: () => formulas().amplification,
    ...numerical,
    findings: () => [...orderFindings(verdict), ...findings()],
  };
  return { verdict, report, later };
}
