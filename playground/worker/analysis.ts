/** The jobs that explain a scheme. Each pauses between its parts, where a newer job may take its place. */

import type { Inspected } from "../../src/report/data/notation/notation.ts";
import { type Blocks, chapter, facts, present, type Report } from "../../src/report/document/blocks.ts";
import { summaryOf } from "../../src/report/document/inspection/claims.ts";
import { inspectionReport } from "../../src/report/document/inspection/inspection.ts";
import { forReading } from "../../src/report/document/inspection/readable.ts";
import { htmlOf } from "../../src/report/print/html.ts";
import { sourceOf } from "../../src/study/compile/source.ts";
import { type Inspection, inspect } from "../../src/study/inspect/inspect.ts";
import { studiesAround } from "../../src/study/inspect/trial.ts";
import { latex } from "../../src/study/inspect/typeset.ts";
import { cellsOf } from "../../src/study/run/execute.ts";
import { BoundedMap, entryOf } from "../../src/symbolic/cache.ts";
import { type Contender, contendersOf, type State } from "../state.ts";
import { type Pair, pairOf } from "./pair.ts";

export interface Verdict {
  contender: Contender;
  name: string;
  /** The orders and the stability, as HTML. */
  summary: string;
  /** The longest stable step, if there is one. */
  limit?: number;
  unstable: boolean;
}

const inspections = new BoundedMap<string, Promise<Inspection>>(2);

function inspectionOf(state: State, { contender, scheme, problem, set, grid }: Pair): Promise<Inspection> {
  const key = JSON.stringify([state[contender], state.problem, set, grid()]);
  return entryOf(inspections, key, () => inspect(scheme, problem, { set, ...grid() }));
}

const markup = (blocks: Blocks, report?: Report) => htmlOf({ title: "", ...report, blocks }).body;

function verdictOf(contender: Contender, inspection: Inspection): Verdict {
  // Each part of an inspection is worked out when it is read, and a summary needs only these.
  const { scheme, parameters, notation, order, stable, stability, stepLimit, evidence } = inspection;
  const summarized = { parameters, notation, order, stable, stability, stepLimit, evidence } as Inspected;
  return {
    contender,
    name: scheme,
    summary: markup(facts(summaryOf(forReading(summarized)))),
    limit: stability?.stepLimit || (stepLimit && "dt" in stepLimit ? stepLimit.dt : undefined),
    unstable: Boolean(stability?.unstable),
  };
}

/** The verdict on each scheme, and what the open tab shows. */
export async function* analysis(
  state: State,
): AsyncGenerator<{ verdict?: Verdict; code?: string; sections?: string[] }> {
  const subject = await pairOf(state, state.subject);
  if (state.tab === "code") yield { code: sourceOf(subject.program, state.plain) };
  for (const contender of contendersOf(state)) {
    const inspection = await inspectionOf(state, await pairOf(state, contender));
    yield {};
    yield { verdict: verdictOf(contender, inspection) };
  }
  if (state.tab !== "analysis") return;
  const report = inspectionReport(await inspectionOf(state, subject));
  yield {};
  // The page replaces only the sections that have changed. It shows the summary by itself.
  const sections = present(report.blocks).filter(({ kind }) => kind !== "facts");
  yield { sections: sections.map((block) => markup(block, report)) };
}

/** A study of each scheme, as HTML, around the grid of the sliders. */
export async function* convergence(state: State): AsyncGenerator<string> {
  for (const contender of contendersOf(state)) {
    const pair = await pairOf(state, contender);
    const [solver, { dt }] = [await pair.solver(), pair.grid()];
    const sample = { solver, cells: cellsOf(solver), steps: pair.span / (solver.dt ?? pair.span / solver.cells) };
    const studies = await studiesAround(pair, sample, dt, await inspectionOf(state, pair));
    yield markup(chapter(solver.about.scheme, studies));
  }
}

/** The text of a file to save. */
export async function* written(state: State, what: "solver" | "latex"): AsyncGenerator<string> {
  const pair = await pairOf(state, state.subject);
  yield what === "solver" ? sourceOf(pair.program, state.plain) : latex(await inspectionOf(state, pair));
}
