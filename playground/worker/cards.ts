/** The cards of the gallery. Each picture is drawn from a run when it is first seen, so none can be out of date. */

import { InputError, RunError } from "../../src/numerics/errors.ts";
import type { Solver } from "../../src/numerics/stepping/solver.ts";
import { viewsOf } from "../../src/report/data/snapshots/frames.ts";
import type { Surface } from "../../src/report/data/snapshots/surface.ts";
import { spaceTimeOf } from "../../src/report/data/snapshots/surface.ts";
import { thumbnail } from "../../src/report/plot/map.ts";
import type { Kind } from "../../src/study/host.ts";
import { host } from "../../src/study/host.ts";
import { inspect } from "../../src/study/inspect/inspect.ts";
import { suitedSchemes } from "../../src/study/load/outline.ts";
import { loadProblem } from "../../src/study/load/prepare.ts";
import table from "../gallery.txt";
import { START, type State } from "../state.ts";
import { pairOf } from "./pair.ts";
import { errorIn } from "./pictures.ts";

export type Entry = "scheme" | "problem";
export type Opening = Pick<State, Entry | "cells" | "dt">;

const [WIDTH, HEIGHT] = [176, 99];
/** The milliseconds of steps for one picture. A run that needs more is shown as far as it came. */
const PATIENCE = 1500;
/** The cells along each axis of a run that the table does not list, by the number of axes. */
const CELLS = [128, 48, 16];

const LISTED = (table.match(/^\w.*/gm) ?? []).map((line) => {
  const [problem, scheme, cells, dt = START.dt] = line.trim().split(/ +/);
  return { problem, scheme, cells: Number(cells), dt: Number(dt) };
});

/** An editor shows few lines, so the prose goes last. The line that ties a file to its schema means nothing here. */
function textOf(kind: Kind, name: string): string {
  const text = `${host
    .read(host.find(kind, name))
    .replace(/^# yaml-language-server.*\n/, "")
    .trimEnd()}\n`;
  const prose = /^(description|source|notes):.*\n([ -].*\n)*/gm;
  return `${text.replace(prose, "")}\n${text.match(prose)?.join("") ?? ""}`;
}

/** The names of the catalogue, with those of the table first and in its order. */
function namesOf(kind: Kind): string[] {
  const listed = kind === "scheme" || kind === "problem" ? LISTED.map((run) => run[kind]) : [];
  return [...new Set([...listed.filter((name) => host.catalogue(kind).has(name)), ...host.catalogue(kind).keys()])];
}

/** The text of each entry of the catalogue, by its name. */
export async function* catalogue(kind: Kind): AsyncGenerator<Map<string, string>> {
  yield new Map(namesOf(kind).map((name) => [name, textOf(kind, name)]));
}

const textsOf = (names: Record<Entry, string>) => ({
  scheme: textOf("scheme", names.scheme),
  problem: textOf("problem", names.problem),
});

/** A run of the two that is stable, and takes its first steps. */
async function tried(texts: Record<Entry, string>): Promise<Opening> {
  const { program, span } = await pairOf({ ...START, ...texts }, "scheme");
  const state = { ...START, ...texts, cells: CELLS[program.problem.domain.length - 1], dt: Math.abs(span) / 200 || 1 };
  const { scheme, problem, grid } = await pairOf(state, "scheme");
  const { stability } = await inspect(scheme, problem, grid());
  if (stability?.unstable && !stability.stepLimit) throw new RunError(0, "no step is stable.");
  const dt = Number(Math.min(state.dt, 0.6 * (stability?.stepLimit || Infinity)).toPrecision(2));
  surfaceOf(await (await pairOf({ ...state, dt }, "scheme")).solver(), false, PATIENCE / 10);
  return { ...texts, cells: state.cells, dt };
}

/** The run that shows an entry off: the first of the table that names it, or else one with the first partner that serves. */
async function openingOf(kind: Entry, name: string): Promise<Opening | undefined> {
  const isKnown = (run: Record<Entry, string>) =>
    host.catalogue("scheme").has(run.scheme) && host.catalogue("problem").has(run.problem);
  const listed = LISTED.find((run) => run[kind] === name && isKnown(run));
  if (listed) return { ...listed, ...textsOf(listed) };
  // The table ends with the plain problems that most schemes take.
  const problems = new Set([...LISTED.toReversed().map(({ problem }) => problem), ...namesOf("problem")]);
  const pairs =
    kind === "scheme"
      ? [...problems].map((problem) => ({ scheme: name, problem }))
      : suitedSchemes((await loadProblem(name)).problem, () => true).map((scheme) => ({ scheme, problem: name }));
  for (const names of pairs) {
    try {
      return await tried(textsOf(names));
    } catch (error) {
      if (!(error instanceof InputError || error instanceof RunError)) throw error;
    }
  }
  return undefined;
}

/** The solution or its error: on a line at each time, and otherwise in the plane at the end. */
function surfaceOf(solver: Solver, ofError: boolean, patience: number): Surface {
  const view = () => viewsOf(solver, ofError ? errorIn(solver) : undefined)[0];
  const [start, deadline] = [solver.t, performance.now() + patience];
  const rows: { t: number; x: Float64Array; y: Float64Array }[] = [];
  // A steady state has no time, so its first guess and its result stand one apart.
  const keep = () => {
    const seen = solver.axes.length === 1 && view();
    if (seen && "curve" in seen) rows.push({ t: solver.t === start ? start + rows.length : solver.t, ...seen.curve });
  };
  keep();
  const stop = { aborted: false };
  for (const _ of solver.stepsTo(solver.endTime, solver.dt, stop)) {
    stop.aborted = performance.now() > deadline;
    if (solver.progress !== undefined) continue;
    if (stop.aborted) break;
    if ((solver.t - start) / (solver.endTime - start) >= rows.length / HEIGHT) keep();
  }
  const last = view();
  if ("surface" in last) return last.surface;
  if (solver.t !== rows.at(-1)?.t || rows.length < 2) keep();
  return spaceTimeOf(rows);
}

export async function* opening(kind: Entry, name: string): AsyncGenerator<Opening | undefined> {
  yield openingOf(kind, name);
}

/** A PNG image, as a data URL. Schemes that solve one problem differ only in their errors, so those are shown. */
export async function* picture(kind: Entry, name: string): AsyncGenerator<string | undefined> {
  const found = await openingOf(kind, name);
  const solver = found && (await (await pairOf({ ...START, ...found }, "scheme")).solver());
  yield solver && thumbnail(surfaceOf(solver, kind === "scheme", PATIENCE), WIDTH, HEIGHT);
}
