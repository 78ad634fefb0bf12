/** Error against time for several schemes. */
import { compareLists } from "../../../symbolic/lists.ts";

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
  /** Whether an error is the largest over the domain; or, for a discontinuous solution, the mean. */
  norm: "max" | "mean";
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
export function targetsOf(schemes: readonly Entry[]): number[] {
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
  return schemes.toSorted((a, b) => compareLists(times(a), times(b)));
}
