/** Makes one run of a sweep. It is given a compiled solver, so its thread loads the numerics and not the generator. */

import type { Settings } from "../../model/settings.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { Failure, Outcome } from "../../report/data/results/sweep.ts";
import { failureOf } from "../attempt.ts";
import type { Compiled } from "../compile/compiled.ts";
import { Pairing } from "../compile/pairing.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { largest } from "../run/distance.ts";
import { type ExecuteOptions, execute } from "../run/execute.ts";

type Pair = { scheme: SchemeInput; problem: ProblemInput; set: Settings; from?: string };

export interface Task {
  /** The place of its compiled module among those that the threads were given. */
  compiled: number;
  options: ExecuteOptions;
  probes: number[][];
  /** What it takes to analyze this run first. */
  analyze?: Pair;
  /** And to find its start, which is another problem's result on its own grid and for its own parameters. */
  start?: Pair;
}

/** An unstable run may stop short of blowing up. Without the analysis, growth by this factor is the only sign. */
const SUSPECT = 10;

async function measure(compiled: Compiled, { options, probes, analyze, start }: Task): Promise<Outcome> {
  const pairing = analyze && new Pairing(analyze.scheme, analyze.problem, analyze);
  const given =
    start && (await new Pairing(start.scheme, start.problem, start).starter())([options.cells ?? []].flat());
  let size = 0;
  const onStep = (solver: Solver) => {
    if (solver.steps === 0) size = largest(solver);
  };
  const { solver, dt, steps, t, errors, invariants, front, adaptive, findings, stopped, seconds, warnings } =
    await execute(compiled, {
      ...options,
      settings: { ...options.settings, given: given?.values },
      tabulated: true,
      onStep,
      advise: pairing?.advice.bind(pairing),
    });
  warnings.unshift(...(given?.warnings ?? []));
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
