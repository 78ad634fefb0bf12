/** Makes one run of a sweep. It is given a compiled solver, so its thread seldom loads the generator. */

import type { Settings } from "../../model/settings.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { Failure, Outcome } from "../../report/data/results/sweep.ts";
import { failureOf } from "../attempt.ts";
import { detailFor } from "../compile/answers.ts";
import { moduleOf } from "../compile/backend.ts";
import type { Compiled } from "../compile/compiled.ts";
import { Pairing } from "../compile/pairing.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { largest } from "../run/distance.ts";
import { type ExecuteOptions, execute } from "../run/execute.ts";

export interface Task {
  /** The place of its compiled module among those that the threads were given. */
  compiled: number;
  options: ExecuteOptions;
  probes: number[][];
  analyze?: boolean;
  /** It is given only to a run that needs the generator: to be analyzed, for its start, or for its adaptive mesh. */
  pair?: { scheme: SchemeInput; problem: ProblemInput; set: Settings; from?: string };
}

/** An unstable run may stop short of blowing up. Without the analysis, growth by this factor is the only sign. */
const SUSPECT = 10;

/** What the generator finds for this run's own grid and parameters. */
async function derivedFor({ code, hasSource }: Compiled, { pair, analyze, options }: Task) {
  if (!pair) return {};
  const { cells = [], tol, until, settings } = options;
  const pairing = new Pairing(pair.scheme, pair.problem, pair);
  return {
    advise: analyze ? pairing.advice.bind(pairing) : undefined,
    start: hasSource ? (await pairing.starter())([cells].flat()) : undefined,
    detail:
      tol && moduleOf(code).about.adapts ? await detailFor(pair.problem, settings?.parameters, tol, until) : undefined,
  };
}

async function measure(compiled: Compiled, task: Task): Promise<Outcome> {
  const { options, probes, analyze } = task;
  const { advise, start, detail } = await derivedFor(compiled, task);
  const settings = { ...options.settings, given: start?.values, detail };
  let size = 0;
  const onStep = (solver: Solver) => {
    if (solver.steps === 0) size = largest(solver);
  };
  const { solver, dt, steps, t, errors, invariants, front, adaptive, findings, stopped, seconds, warnings } =
    await execute(compiled, { ...options, settings, tabulated: true, onStep, advise });
  warnings.unshift(...(start?.warnings ?? []));
  const final = largest(solver);
  const isRight = compiled.hasExact && Object.values(errors).every(({ max }) => max < final / 2);
  if (!analyze && !solver.steady && !isRight && size > 0 && final > SUSPECT * size)
    warnings.push(`the solution has grown over ${SUSPECT} times. --analyze tells whether the step is stable.`);
  const each = <T>(read: (component: string) => T) =>
    Object.fromEntries(solver.components.map((component) => [component, read(component)]));
  return {
    ...(typeof dt === "number" && { step: dt }),
    steps,
    t,
    errors,
    invariants,
    ranges: each((component) => solver.range(component)),
    ...((probes.length > 0 || solver.about.probes) && {
      probes: {
        ...(probes.length > 0 && each((component) => probes.map((point) => solver.evaluate(component, point)))),
        ...solver.probes(),
      },
    }),
    ...(stopped && { stopped }),
    ...(front && { front }),
    ...(adaptive && { adaptive }),
    ...(findings && { findings }),
    seconds: Number(seconds.solve.toPrecision(4)),
    warnings,
  };
}

export const outcomeOf = (modules: readonly Compiled[], task: Task): Promise<Outcome | Failure> =>
  measure(modules[task.compiled], task).catch((error) => {
    const { message, code } = failureOf(error);
    return { error: message, code };
  });
