/** The data of an inspection, as one document shows them. */

import type { Letters } from "../../data/notation/letters.ts";
import { renamedIn, WAVE } from "../../data/notation/letters.ts";
import type { Inspected } from "../../data/notation/notation.ts";
import { documentLetters } from "../../data/notation/notation.ts";
import type { StepReport } from "../../data/step/report.ts";

export type Readable = Inspected & { letters: Letters };

/** More matrices, or more characters in their entries, are left to JSON. */
const [MAX_MATRICES, MAX_ENTRIES] = [6, 1300];

/** Those of some definitions that are named anywhere in the `parts`. */
export function usedIn(parts: unknown, definitions: Readonly<Record<string, string>> = {}): Record<string, string> {
  const words = new Set(JSON.stringify(parts).match(/\w+/g));
  return Object.fromEntries(Object.entries(definitions).filter(([name]) => words.has(name)));
}

/**
 * Each formula of the data is plain by itself, but in a document the wave's theta would
 * stand beside a scheme's weight theta, and the coefficients c[j] beside a speed c.
 */
export function forReading(report: Inspected): Readable {
  const amplification = report.amplification && { ...report.amplification, ...report.amplification.dimensionless };
  const { renamed = {} } = report.notation ?? {};
  const letters = documentLetters(report);
  const ofWave = Object.fromEntries(WAVE.filter((key) => !renamed[key]).map((key) => [key, letters[key]]));
  const wave = (text?: string) => text && renamedIn(text, ofWave);
  const ofZ = (text: string) => renamedIn(text, { z: letters.z });
  const { z, factor } = amplification ?? {};
  const parameters = Object.entries(report.parameters).map(([name, value]) => [
    renamed[`scheme.${name}`] ?? name,
    value,
  ]);
  return {
    ...report,
    letters,
    parameters: Object.fromEntries(parameters),
    operators: report.operators?.map((each) => ({ ...each, wavenumber: renamedIn(each.wavenumber, ofWave) })),
    tableaux: report.tableaux?.map((each) => ({ ...each, stabilityFunction: ofZ(each.stabilityFunction) })),
    amplification: amplification && {
      ...amplification,
      polynomial: wave(amplification.polynomial),
      // Without a polynomial, the factor is a tableau's stability function.
      factor: factor && !amplification.polynomial ? ofZ(factor) : wave(factor),
      z: z && ("value" in z ? { value: renamedIn(z.value, ofWave) } : { polynomial: renamedIn(z.polynomial, ofWave) }),
      longSteps: wave(amplification.longSteps),
      dissipation: wave(amplification.dissipation),
      dispersion: wave(amplification.dispersion)?.replace("(omega*dt", `(${letters.omega}*${letters.dt}`),
    },
  };
}

/** The step without matrices that would fill pages, and without the definitions that nothing then needs. */
function readableStep(step: StepReport): StepReport {
  const fits =
    Object.keys(step.matrices).length <= MAX_MATRICES && Object.values(step.entries).join().length <= MAX_ENTRIES;
  const solves = step.solves.map((solve) => ({ ...solve, system: undefined }));
  const kept = fits ? step : { ...step, solves, vectors: {}, matrices: {}, sums: {}, entries: {} };
  if (step.unknowns === "averages") return kept;
  const all = JSON.stringify({ ...kept, definitions: Object.values(kept.definitions) });
  const isUsed = (name: string) =>
    RegExp(`\\b${name.replace(/\[.*/, "\\[[^n(*]")}${name.includes("[") ? "" : "\\b"}`).test(all);
  const used = Object.entries(step.definitions).filter(([name]) => isUsed(name));
  return {
    ...kept,
    definitions: Object.fromEntries(used.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))),
  };
}

/** JSON has more rows than a document shows, and so names more data. */
export function withShownData(report: Readable): Readable {
  const { abbreviations, equations, stages, boundary = {}, derived } = report;
  const step = report.step && readableStep(report.step);
  const penalties = Object.values(boundary).map((end) => end.penalties);
  const claims = [report.truncation, report.stepError, report.amplification, report.stepLimit, report.family];
  return {
    ...report,
    step,
    abbreviations: usedIn([equations, step ?? stages, penalties, derived, claims], abbreviations),
  };
}
