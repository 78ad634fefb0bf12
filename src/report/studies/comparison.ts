/** Error against time for several schemes, as data and as text. */
import { brief } from "../../analyze/figures.ts";
import { type Lines, section, table } from "../print/layout.ts";

export interface Timed {
  cells: number | number[];
  dt: number | null;
  steps: number;
  seconds: number;
  /** The largest of any field, at the final time. */
  error: number;
}

export interface Entry {
  scheme: string;
  /** Those that are clearly more accurate than every faster run of the scheme, fastest first. */
  runs: Timed[];
  warnings: string[];
}

export interface Comparison {
  problem: string;
  /** The fine run that stands in for an exact solution, with an estimate of its own error. */
  reference?: Pick<Timed, "cells" | "dt" | "error"> & { scheme: string };
  /** The most accurate first. */
  schemes: Entry[];
  leftOut: { scheme: string; reason: string }[];
  warnings: string[];
}

/** A slower run is shown only if it leaves less of the error than this. Otherwise it has refined the wrong variable. */
const WORTHWHILE = 0.7;

export function frontier(runs: readonly Timed[]): Timed[] {
  const kept: Timed[] = [];
  for (const run of runs.toSorted((a, b) => a.seconds - b.seconds))
    if (!kept.length || run.error < WORTHWHILE * kept[kept.length - 1].error) kept.push(run);
  return kept;
}

/** The time to reach an error, between the runs on either side of it as a straight line on the chart. */
export function secondsFor(runs: readonly Timed[], error: number): number | undefined {
  const k = runs.findIndex((run) => run.error <= error);
  const [before, after] = [runs[k - 1], runs[k]];
  if (!before || after.error === 0) return after?.seconds;
  const share = Math.log(before.error / error) / Math.log(before.error / after.error);
  return before.seconds * (after.seconds / before.seconds) ** share;
}

/** Powers of ten from the least error reached up to the greatest, about five of them. */
function targetsOf(schemes: readonly Entry[]): number[] {
  const powers = schemes.flatMap(({ runs }) => runs.map(({ error }) => Math.log10(error))).filter(Number.isFinite);
  if (!powers.length) return [0];
  const least = Math.ceil(Math.min(...powers));
  const most = Math.max(Math.floor(Math.max(...powers)) - 1, least);
  const step = Math.ceil((most - least + 1) / 5);
  return Array.from({ length: Math.floor((most - least) / step) + 1 }, (_, k) =>
    Number(`1e${least + k * step}`),
  ).reverse();
}

/** By the smallest target that each reaches, and then by the time that takes. */
export function ranked(schemes: readonly Entry[]): Entry[] {
  const targets = targetsOf(schemes).reverse();
  const times = ({ runs }: Entry) => targets.map((target) => secondsFor(runs, target) ?? Number.MAX_VALUE);
  return schemes.toSorted(
    (a, b) =>
      times(a)
        .map((time, k) => time - times(b)[k])
        .find(Boolean) ?? 0,
  );
}

/** Each remark once, with the schemes that it is about. */
function grouped(remarks: readonly (readonly [scheme: string, text: string])[], all?: number): Lines {
  return [...new Set(remarks.map(([, text]) => text))].map((text) => {
    const names = remarks.filter((remark) => remark[1] === text).map(([scheme]) => scheme);
    return names.length === all && all > 1 ? `all: ${text}` : `${names.join(", ")}: ${text}`;
  });
}

const grid = ({ cells, dt }: Pick<Timed, "cells" | "dt">) => [[cells].flat().join("x"), dt ? brief(dt, 4) : "-"];

export function comparisonText({ problem, reference, schemes, leftOut }: Comparison): Lines {
  const targets = targetsOf(schemes);
  const rows = schemes.map(({ scheme, runs }) => {
    const best = runs[runs.length - 1];
    const times = targets.map((target) => secondsFor(runs, target)?.toPrecision(2) ?? "-");
    return [scheme, ...times, best.error.toExponential(2), ...grid(best)];
  });
  const head = ["scheme", ...targets.map((target) => target.toExponential(0)), "least error", "cells", "dt"];
  const doubts = schemes.flatMap(({ scheme, warnings }) => warnings.map((each) => [scheme, each] as const));
  const [cells, dt] = reference ? grid(reference) : [];
  const against = reference
    ? `${reference.scheme} with ${cells} cells and dt = ${dt}, whose own error is under about ${brief(reference.error, 1)}`
    : "the exact solution";
  return [
    ...section(`${problem}: seconds to reach each max error`, table([head, ...rows], Boolean)),
    "",
    `Errors are measured against ${against}.`,
    ...section("Doubtful", grouped(doubts, schemes.length)),
    ...section("Left out", grouped(leftOut.map(({ scheme, reason }) => [scheme, reason.split("\n")[0]]))),
  ];
}
