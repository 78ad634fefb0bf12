/** Measures published cases. Those that look at one run, at whatever times, share it. */
import { type Case, type Measured, runOf } from "../../model/published.ts";
import { InputError } from "../../numerics/errors.ts";
import { divideSpan, type Solver } from "../../numerics/stepping/solver.ts";
import { failureOf } from "../attempt.ts";
import type { BackendOptions } from "../compile/backend.ts";
import { largest } from "../run/distance.ts";
import { CaseRuns } from "./case-runs.ts";
import { generalMeasure, type Measure, type Measurement } from "./measures.ts";

/** The cases that one run can serve together with `first`, in order of time. Stopping for one must not change the steps. */
function casesOnOneRun({ t: start, dt }: Solver, first: Case, cases: readonly Case[]): Case[] {
  const whole = (from: number, to: number) => dt !== undefined && (from === to || divideSpan(to - from, dt).dt === dt);
  const onSteps = cases.filter(({ until }) => until >= start && whole(start, until)).sort((a, b) => a.until - b.until);
  const chained = onSteps.every(({ until }, k) => !k || whole(onSteps[k - 1].until, until));
  return chained && onSteps.includes(first) ? onSteps : cases.filter(({ until }) => until === first.until);
}

export class Measurer {
  private readonly runs: CaseRuns;
  private readonly results = new Map<Case, Measured | Error>();

  /** `cases` are all that will be asked for. `extra` has measures beyond the general ones. */
  constructor(
    private readonly cases: readonly Case[],
    private readonly extra: Readonly<Record<string, Measure>> = {},
    backend?: BackendOptions["backend"],
  ) {
    this.runs = new CaseRuns(backend);
  }

  async measure(c: Case): Promise<Measured> {
    if (!this.results.has(c)) await this.run(c);
    const result = this.results.get(c) as Measured | Error;
    if (result instanceof Error) throw result;
    return result;
  }

  private async run(first: Case): Promise<void> {
    const solver = (await this.runs.of(first)).create();
    const alike = this.cases.filter((c) => !this.results.has(c) && runOf(c) === runOf(first));
    const initialSize = largest(solver);
    const measurements = new Map<Case, Measurement>();
    // A case that cannot be measured leaves the others on its run alone.
    const guarded = (c: Case, action: () => void) => {
      try {
        action();
      } catch (error) {
        this.results.set(c, failureOf(error));
        measurements.delete(c);
      }
    };
    for (const c of casesOnOneRun(solver, first, alike)) {
      const run = await this.runs.of(c);
      const measure = Object.hasOwn(this.extra, c.quantity) ? this.extra[c.quantity] : generalMeasure(c.quantity);
      guarded(c, () => {
        if (!measure) throw new InputError(`there is no measure "${c.quantity}".`, "Choose a general one.");
        measurements.set(c, measure(solver, run));
      });
    }
    const afterStep = () => {
      for (const [c, { afterStep }] of measurements) if (afterStep) guarded(c, afterStep);
    };
    let reached: number | undefined;
    for (const [c, measurement] of measurements) {
      guarded(c, () => {
        if (reached !== c.until) solver.advance(c.until, afterStep);
        reached = c.until;
        if (!measurements.delete(c)) return;
        // Round-off grows with the steps, and with the condition of a second difference.
        const share = Math.max(1e-13, 1e-16 * solver.steps, 1e-16 * solver.cells ** 2);
        this.results.set(c, { value: measurement.value(), roundOff: share * Math.max(initialSize, largest(solver)) });
      });
    }
  }
}
