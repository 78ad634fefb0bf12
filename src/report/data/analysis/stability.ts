/** The step limit, the spectrum, and what they show. */

import { largestModulus } from "../../../analyze/algebra/complex.ts";
import { concise } from "../../../analyze/algebra/concise.ts";
import { brief, capitalized } from "../../../analyze/figures.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { keptDerivatives } from "../../../analyze/problem/involutions.ts";
import type { Place } from "../../../analyze/problem/state.ts";
import { ratesOn, soleTableau, spectralStability, unanalyzed } from "../../../analyze/spectral/stability.ts";
import { NOISE, RESOLVED } from "../../../analyze/stability/search.ts";
import { spectrumOf } from "../../../analyze/stability/spectrum.ts";
import { decoupling, type Stability } from "../../../analyze/stability/stability.ts";
import { waveLimit } from "../../../analyze/stability/step-limit.ts";
import { closedLimit } from "../../../analyze/stability/symbolic/closed-limit.ts";
import type { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import { sameRoots, type Waves } from "../../../analyze/stability/waves.ts";
import { describeTableau } from "../../../analyze/tableau/tableau.ts";
import type { Verdict } from "../../../analyze/verdict.ts";
import type { SpectralProgram } from "../../../derive/program/program.ts";
import { familyOf } from "../../../derive/time/recurrence.ts";
import type { Tableau } from "../../../derive/time/tableau.ts";
import { range } from "../../../symbolic/lists.ts";
import { conditionOf, inSoleNumber, timesText } from "./limit.ts";
import {
  type AnalysisReport,
  type Finding,
  inapplicable,
  rounded,
  type SpectrumReport,
  type StepLimitReport,
  type WavesReport,
} from "./report.ts";

/** The unknowns of a spectrum, and of one on a grid that was asked for. */
const [UNKNOWNS, UNKNOWNS_ASKED] = [140, 260];

/** The largest |G| for steps from a twenty-fifth of `centre` to ten times that step. */
const scanAround = (centre: number, growth: (dt: number) => number): StepLimitReport["scan"] =>
  range(-14, 10)
    .map((k) => centre * 10 ** (k / 10))
    .map((dt) => ({ dt: rounded(dt), amplification: rounded(growth(dt)) }));

/** Without `rows`, no closed form is sought. */
export function describeStepLimit(rows: FrozenRows | undefined, waves: Waves, place: Place): StepLimitReport {
  const { wave, ...found } = waveLimit(waves);
  const limit = wave && found.dt ? { ...wave, dt: found.dt } : undefined;
  const coarse = waves.lattice.filter(
    (thetas) => thetas.length < 3 || thetas.every((theta) => theta >= 0 && theta % (Math.PI / 2) === 0),
  );
  const growth = (dt: number) =>
    Math.max(...coarse.map((thetas) => waves.growth({ place: limit?.place ?? place, thetas }, dt)));
  const scan = waves.program.requiredStep ? [] : scanAround(limit?.dt ?? waves.grid.dt, growth);
  if (!limit) return { status: "numerical", ...found, scan };
  const { verdict } = found;
  const closed = !rows || rows.program.time.recurrence ? undefined : closedLimit(rows, waves, limit);
  const at = waves.dispersion.state.at(limit.place, waves.grid.spacings);
  const condition =
    (closed && rows && conditionOf(closed, rows, at)) || inSoleNumber(waves.program, closed?.dt ?? limit.dt, at);
  if (!closed) return { status: "numerical", verdict, dt: limit.dt, wave: [...limit.thetas], condition, scan };
  const { formula, constant, principal, dt, thetas } = closed;
  return {
    status: constant || principal ? "numerical" : "exact",
    note: principal
      ? "The formula leaves out the terms of lower order, and holds as h vanishes."
      : "The formula is that of the wave that grows first on this grid, with these coefficients.",
    verdict,
    dt,
    wave: [...thetas],
    formula: constant ? timesText(constant, formula) : concise(formula),
    condition,
    scan,
  };
}

export const NO_TABLEAU = inapplicable("The step is not one tableau applied to the whole equation.");

/** The amplification factor as R(z), where one tableau takes the whole equation. `note` says what z is. */
export const tableauFactor = (tableau: Tableau | undefined, note: string): AnalysisReport["amplification"] =>
  tableau
    ? { status: "exact", note, factor: describeTableau(tableau).stabilityFunction, coefficients: {} }
    : NO_TABLEAU.amplification;

/** Only a tableau gets a limit. Any other step is tried with small changes to frozen data, which says little of very long steps. */
export function describeSpectralLimit(program: SpectralProgram, grid?: Grid): AnalysisReport["stepLimit"] {
  const skipped = unanalyzed(program);
  if (skipped) return inapplicable(skipped).stepLimit;
  const tableau = soleTableau(program);
  const family = familyOf(program.scheme);
  if (!grid || !(tableau || family)) return NO_TABLEAU.stepLimit;
  const at = (dt: number) => spectralStability(program, { ...grid, dt }) as Stability;
  // An A-stable tableau is tried only with steps that resolve the equation's own growth. Any other has a limit to find.
  const fastest = largestModulus(ratesOn(program, grid));
  const far =
    (tableau ? describeTableau(tableau).aStable : !family?.given) || !fastest
      ? Math.min(16 * grid.span, RESOLVED / at(grid.dt).growthRate)
      : Math.max(100, 2 * (family?.first.interval ?? 0)) / fastest;
  const longest = Math.max(grid.dt, far);
  const { unstable, stepLimit } = at(longest);
  const scan = scanAround(stepLimit ?? grid.dt, (dt) => at(dt).amplification);
  if (!unstable)
    return { status: "numerical", note: `Tried up to dt = ${brief(longest)}.`, verdict: "stable for every step", scan };
  return stepLimit
    ? { status: "numerical", verdict: "stable up to a limit", dt: stepLimit, scan }
    : { status: "numerical", verdict: "unstable for every step", scan };
}

export function describeSpectrum(waves: Waves, place: Place, asked: boolean): SpectrumReport {
  const found = spectrumOf(waves, place, asked ? UNKNOWNS_ASKED : UNKNOWNS);
  if (typeof found === "string") return inapplicable(`It is not computed, since ${found}.`).spectrum;
  const { cells, eigenvalues } = found;
  const notes = [
    ...(waves.program.form.boundary.some(Boolean) ? [] : ["With no ends, the modes are the grid's waves."]),
    ...(place.shape ? ["They are those of one branch of the scheme, on monotone data."] : []),
    ...(cells.join() === waves.grid.cells.join() ? [] : ["The grid is cut down to fewer cells of the same width."]),
  ];
  return {
    status: "numerical",
    ...(notes.length > 0 && { note: notes.join(" ") }),
    cells,
    eigenvalues: eigenvalues.map(([re, im]) => [rounded(re), rounded(im)]),
    radius: largestModulus(eigenvalues),
  };
}

export const orderFindings = ({ remarks = [] }: Verdict): Finding[] =>
  remarks.map((text) => ({ kind: "order", text: capitalized(text) }));

export function findingsOf(
  verdict: Verdict,
  waves: Waves,
  place: Place,
  curves: WavesReport,
  spectrum: () => SpectrumReport,
) {
  const { dt, spacings } = waves.grid;
  const { decoupled, shortestWave, unstable } = verdict.stability ?? {};
  const findings: Finding[] = decoupled ? [{ kind: "decoupled", text: capitalized(decoupling(decoupled)) }] : [];
  findings.push(...keptDerivatives(waves.program).map((text) => ({ kind: "law" as const, text })));
  const generic = [0.7, 0.9, 1.3].slice(0, spacings.length);
  const [plain, zigzag] = [0, Math.PI].map((by) =>
    waves.roots({ place, thetas: generic.map((theta) => theta + by) }, dt),
  );
  const flipped = zigzag.map(([re, im]) => [-re, -im] as const);
  if (!decoupled && plain.length > 1 && sameRoots(plain, flipped, 1e-12) && !sameRoots(plain, zigzag, 1e-12)) {
    const text = "The nodes form two lattices in space and time, like the colours of a checkerboard, that never meet.";
    findings.push({ kind: "checkerboard", text });
  }
  const physical = curves.branches.flatMap(({ exact }) => exact?.modulus.slice(-1) ?? []);
  const shortest = Math.abs(shortestWave ?? 0);
  if (shortestWave && shortest > 0.9 && shortest <= 1 + 1e-9 && physical.length && Math.max(...physical) < 0.5) {
    findings.push({
      kind: "hardly damped",
      text: `The shortest wave is hardly damped: a step multiplies it by ${brief(shortestWave, 6)}, and the equation by ${brief(Math.max(...physical))}. Rough data will leave wiggles.`,
    });
  }
  if (curves.branches.some(({ exact, modulus }) => !exact && modulus[0] > 0.99))
    findings.push({
      kind: "parasitic",
      text: "The scheme has a mode that the equation lacks, and does not damp its long waves.",
    });
  if (
    !unstable &&
    spacings.length > 1 &&
    waves.worst(dt).excess <= NOISE &&
    spectrum().radius > waves.allowed(dt, 1e-3)
  ) {
    findings.push({
      kind: "growing",
      text: `With its end rows, the step has a mode that grows by ${brief(spectrum().radius, 6)}, though no wave does.`,
    });
  }
  return findings;
}
