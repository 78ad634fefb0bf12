/** Runs one scheme on the grids that a refinement asks for, within the time that is allowed. */

import { gridOf } from "../../analyze/grid.ts";
import { judge } from "../../analyze/verdict.ts";
import { moduleOf } from "../compile/backend.ts";
import type { Compiled } from "../compile/compiled.ts";
import { Pairing } from "../compile/pairing.ts";
import { optionalNumber } from "../load/numbers.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { withSoundScheme } from "../run/advice.ts";
import { execute } from "../run/execute.ts";
import type { Observers, RunResult } from "../run/observers.ts";
import { stopsOf } from "../run/schedule.ts";
import { type RunnerOptions, repeated, sampled } from "./answer.ts";
import { spanOf } from "./options.ts";
import { paceOf, type Steps } from "./pace.ts";
import type { Refinable, Round } from "./refine.ts";
import { type SampledRun, Samples } from "./samples.ts";
import type { Choice, Shortlist } from "./shortlist.ts";

export class Runner {
  readonly tol: number;
  readonly start: number;
  /** Whether the error is measured in the mean. */
  readonly mean: boolean;
  private readonly stops: number[];
  private shared?: Promise<Compiled>;

  constructor(
    readonly choice: Choice,
    private readonly problem: ProblemInput,
    private readonly shortlist: Shortlist,
    private readonly options: RunnerOptions,
  ) {
    const [start, end] = spanOf(choice.program.problem, optionalNumber("until", options.until));
    this.stops = stopsOf(start, end, (!choice.program.problem.steady && options.at) || []);
    [this.start, this.tol] = [start, shortlist.demand.tol];
    this.mean = shortlist.sight.inTheMean(choice.program.scheme.space);
  }

  async task(coarsest: number): Promise<Refinable> {
    const { choice, tol, options } = this;
    let cells = coarsest;
    const { about } = moduleOf((await this.compiled(cells)).code);
    while (cells < about.minimumCells) cells *= 2;
    const { sight } = this.shortlist;
    const { space } = choice.program.scheme;
    const meshOf = (count: number) =>
      space.mesh &&
      gridOf(
        choice.program,
        about.periodic.map(() => count),
        1,
        1,
      );
    const derived = choice.order.space === "spectral" ? Number.POSITIVE_INFINITY : (choice.order.space ?? 2);
    return {
      tol,
      order: Math.min(derived, sight.broken ? 2 : derived, sight.limit(space, true).space),
      sight,
      mean: this.mean,
      blindness: (count) => sight.onGrid(count, space, meshOf(count)?.cellsNear),
      dimensions: about.periodic.length,
      start: this.start,
      cells,
      pace: paceOf(choice, this.start, this.stops, sight),
      run: (count, steps) => this.sampled(count, steps),
      secondsLeft: () => options.budget - options.watch.seconds(),
    };
  }

  /** The same run again, for observers. */
  repeat({ row, steps }: Round, observers: Observers): Promise<RunResult> {
    return repeated((hooks) => this.run(row.cells, steps, hooks), observers, this.options);
  }

  /** What the analysis says of the grid that was settled on. */
  doubts({ result: { cells, dt, adaptive, solver }, steps }: Round): string[] {
    const { program } = this.choice;
    if (solver.steady) return solver.doubts();
    if (program.plansSteps && !steps.set)
      return [`${this.choice.name} plans its own steps, and the estimate leaves their error out.`];
    const step = adaptive ? adaptive.shortest : dt;
    if (typeof step !== "number") return [];
    const verdict = judge(program, gridOf(program, [cells].flat(), step, this.shortlist.demand.span));
    const { faults = [] } = verdict;
    const warnings = withSoundScheme(program, { ...verdict, faults: [] });
    const known = this.choice.warnings;
    return warnings.filter((warning) => !(faults.includes(warning) && known.includes(warning)));
  }

  /** A problem that starts from another's result has that on one grid only. */
  private compiled(cells: number): Promise<Compiled> {
    const { choice, problem, shortlist, options } = this;
    const { from } = options;
    if (!this.shared || choice.program.problem.source)
      this.shared = new Pairing(choice.input, problem, { set: shortlist.set, from, cells: [cells] }).compiled();
    return this.shared;
  }

  private async run(cells: number, { set, ...steps }: Steps, observers: Observers): Promise<RunResult> {
    const { backend, threads, at } = this.options;
    const advise = () => ({ warnings: [], growthRate: this.choice.growthRate });
    const timing = { ...steps, at, until: this.options.until === undefined ? undefined : this.stops.at(-1) };
    const compiled = await this.compiled(cells);
    const options = { ...compiled.options, schemeParameters: { ...compiled.options.schemeParameters, ...set } };
    return execute(
      { ...compiled, options },
      { backend, threads, cells, advise, refining: true, ...timing, ...observers },
    );
  }

  private sampled(cells: number, steps: Steps): Promise<SampledRun> {
    // A scheme of first order may have a mesh that changes abruptly, across which curves would swing.
    const samples = new Samples(
      this.stops.length,
      this.mean ? "mean" : this.choice.order.space === 1 ? "straight" : "curved",
    );
    return sampled((observers) => this.run(cells, steps, observers), samples, this.options);
  }
}
