/** A live run. It goes only as far as the page asks, so a pause costs nothing. */
import { countsIn } from "../../src/derive/program/statements.ts";
import { parameterValues } from "../../src/model/parameters.ts";
import { RunError } from "../../src/numerics/errors.ts";
import type { Solver } from "../../src/numerics/stepping/solver.ts";
import { columnsOf, snapshotOf } from "../../src/report/data/snapshots/snapshot.ts";
import { attempt } from "../../src/study/attempt.ts";
import { largest } from "../../src/study/run/distance.ts";
import { contendersOf, type Owner, type State } from "../state.ts";
import { MAX_CELLS, type Pair, pairOf } from "./pair.ts";
import { Painter, quantitiesOf } from "./pictures.ts";

/** What the sliders are made from. */
export interface Controls {
  /** Left out where the schemes choose their own. */
  span?: number;
  maxCells?: number;
  parameters: { owner: Owner; name: string; value: number; declared: number; whole: boolean }[];
}

export interface Request {
  /** The share of the span to advance by. */
  share: number;
  quantity: string;
  /** The room for the pictures, in pixels. */
  width: number;
  height: number;
  /** Asks for the solutions as CSV. */
  tables?: boolean;
}

export interface Scene {
  t: number;
  /** The share of the span that is done. */
  progress: number;
  ended: boolean;
  /** `growth` is the size of the solution over the size that it should have. */
  runs: { label: string; steps: number; error?: number; growth: number; failure?: string; table?: string }[];
  /** The probes of the first run, and what its scheme finds beside the fields. */
  readings: Record<string, number>;
  quantities: string[];
  /** There are none in the middle of a step. */
  pictures?: string[];
}

/** The milliseconds of steps between two pictures, for each run. */
const SLICE = 30;

function controlsOf(pairs: readonly Pair[]): Controls {
  const of = ({ program, declared }: Pair, part: "scheme" | "problem", owner: Owner) => {
    const [now, before] = [program, declared].map((each) => parameterValues(each[part].parameters));
    const counts = program.plansSteps ? countsIn(program.step) : [];
    return declared[part].parameters.map(({ symbol }) => ({
      owner,
      name: symbol.name,
      value: now(symbol),
      declared: before(symbol),
      whole: counts.includes(symbol),
    }));
  };
  return {
    span: pairs.find(({ takesStep }) => takesStep)?.span,
    maxCells: pairs.some(({ takesCells }) => takesCells)
      ? MAX_CELLS[pairs[0].program.problem.domain.length - 1]
      : undefined,
    parameters: [...of(pairs[0], "problem", "problem"), ...pairs.flatMap((pair) => of(pair, "scheme", pair.contender))],
  };
}

function tableOf(solver: Solver): string {
  const columns = columnsOf(snapshotOf(solver));
  const rows = Array.from(columns[0][1], (_, i) => `${solver.t},${columns.map(([, values]) => values[i])}\n`);
  return `t,${columns.map(([name]) => name)}\n${rows.join("")}`;
}

class Run {
  ended = false;
  failure?: string;
  private readonly steps: Iterator<unknown>;
  private readonly initial: number;
  private readonly start: number;
  private peak: number;

  constructor(
    readonly label: string,
    readonly solver: Solver,
  ) {
    this.steps = solver.stepsTo(solver.endTime, solver.dt, { aborted: false });
    this.start = solver.t;
    this.peak = this.initial = largest(solver);
  }

  /** The share of the span that is done. Time may run backwards, and a steady state has no span. */
  get done(): number {
    const { t, endTime } = this.solver;
    return (t - this.start) / (endTime - this.start) || Number(this.ended && !this.failure);
  }

  /** Goes on to a share of the span. It ends early where the solution has doubled, so that a blow-up unfolds over several pictures. */
  advance(until: number): void {
    const { solver } = this;
    const deadline = performance.now() + SLICE;
    try {
      while (!this.ended && this.done < until && performance.now() < deadline) {
        this.ended = Boolean(this.steps.next().done) || this.done >= 1;
        const size = solver.progress === undefined ? largest(solver) : 0;
        if (size <= 2 * this.peak) continue;
        this.peak = size;
        return;
      }
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      [this.ended, this.failure] = [true, error.message];
    }
  }

  report(tables?: boolean): Scene["runs"][number] {
    const { label, solver, failure } = this;
    const { steps } = solver;
    if (solver.progress !== undefined) return { label, steps, growth: 1 };
    // An exact solution may be singular at one time.
    const errors = Object.values(attempt(() => solver.errors()) ?? {}).map(({ max }) => max);
    const error = errors.length ? Math.max(...errors) : undefined;
    const growth = (error ?? largest(solver)) / (this.initial || 1);
    return { label, steps, error, growth, failure, table: tables ? tableOf(solver) : undefined };
  }
}

export async function* simulation(state: State): AsyncGenerator<{ controls?: Controls; scene?: Scene }, void, Request> {
  const pairs: Pair[] = [];
  for (const contender of contendersOf(state)) pairs.push(await pairOf(state, contender));
  let request = yield { controls: controlsOf(pairs) };

  const runs: Run[] = [];
  for (const pair of pairs) {
    const { name } = pair.program.scheme;
    runs.push(new Run(name === runs[0]?.label ? `${name} (2)` : name, await pair.solver()));
  }
  const [{ t: start, endTime: end }, quantities] = [runs[0].solver, quantitiesOf(runs[0].solver)];
  const painter = new Painter(runs);
  let clock = 0;
  for (;;) {
    clock += request.share;
    // Each run goes no further than those before it came, so that the pictures show one time.
    for (const run of request.share ? runs : []) {
      run.advance(clock);
      if (!run.ended) clock = Math.min(clock, run.done);
    }
    const reports = runs.map((run) => run.report(request.tables));
    const { solver, done } = runs.find(({ ended }) => !ended) ?? runs[0];
    const whole = runs.every(({ solver }) => solver.progress === undefined);
    if (whole) painter.record(reports.map(({ error }) => error));
    const shown = Math.max(quantities.indexOf(request.quantity), 0);
    const scene = {
      t: solver.t,
      progress: solver.progress ?? done,
      ended: runs.every(({ ended }) => ended),
      runs: reports,
      readings: whole ? { ...attempt(() => runs[0].solver.probes()), ...runs[0].solver.findings } : {},
      quantities,
      pictures: whole ? painter.draw(shown, request, [start, end]) : undefined,
    };
    request = yield { scene };
  }
}
