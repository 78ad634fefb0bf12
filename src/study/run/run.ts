/** `run`: generates and compiles a solver, analyzes its step, and runs it. */

import type { Numeric, Setting } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import { detailFor } from "../compile/answers.ts";
import { moduleOf } from "../compile/backend.ts";
import type { CompileOptions } from "../compile/compile.ts";
import { Pairing } from "../compile/pairing.ts";
import { host } from "../host.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { quickNumber, quickNumbers } from "../load/quick-numbers.ts";
import { checkHistory } from "../options.ts";
import type { CheckpointOptions } from "./checkpoint.ts";
import { execute } from "./execute.ts";
import type { Observers, OutputOptions, RunResult } from "./observers.ts";

export interface RunOptions extends CompileOptions, Observers, OutputOptions, CheckpointOptions {
  /** The number of intervals: one for every axis, or one for each. A list of knots implies it. */
  cells?: Setting;
  /** The longest step, or a list of uneven steps. Left out where the scheme finds its own. */
  dt?: Setting;
  /** Chooses the steps, so that the error in time is about this share of the size of each field. */
  tol?: Numeric;
  /** Has the mesh follow the solution, to the same tolerance, as `mesh: adaptive` in the scheme does. */
  adapt?: boolean;
  /** Takes each step from this Courant number, and none longer than dt. */
  cfl?: Numeric;
  /** The end of the problem's span by default; for a list of steps, their sum. */
  until?: Numeric;
  /** Times for output. Steps are shortened to reach them exactly. */
  at?: Setting;
  /** For a problem that starts from another's result, the file of that result. */
  from?: string;
}

export async function run(scheme: SchemeInput, problem: ProblemInput, options: RunOptions): Promise<RunResult> {
  const started = performance.now();
  const cells = await quickNumbers("cells", options.cells);
  const steps = await quickNumbers("dt", options.dt);
  const at = await quickNumbers("at", options.at);
  const until = await quickNumber("until", options.until);
  const tol = await quickNumber("tol", options.tol);
  const cfl = await quickNumber("cfl", options.cfl);
  const isList = typeof options.dt === "object" || steps?.length !== 1 || String(options.dt).includes("[");
  const pairing = new Pairing(scheme, problem, { set: options.set, from: options.from, cells, adapt: options.adapt });
  if (options.adapt && tol === undefined)
    throw new InputError("a mesh adapts to a tolerance, and there is none.", "Give tol too.", ["adapt"]);
  const compiled = await pairing.compiled();
  const { adapts, probes } = moduleOf(compiled.code).about;
  const settings = tol && adapts ? { detail: await detailFor(problem, compiled.options.parameters, tol, until) } : {};
  checkHistory(options, compiled.steady, Boolean(probes));
  const generating = (performance.now() - started) / 1000;
  const dt = isList ? steps : steps[0];
  const advise = pairing.advice.bind(pairing);
  const inputs = [scheme, problem, options.from] as const;
  const outputs = [options.out ?? [], options.plot ?? [], options.history ?? []].flat();
  const keeps = options.checkpoint !== undefined || options.resume;
  const files = keeps ? await host.checkpoints(options, inputs, outputs) : undefined;
  const hasSeries = Boolean(
    options.plot?.length || options.history || (options.out?.length && (options.snapshots || at)),
  );
  const { recorded } = await host.recorder();
  const result = await recorded({ ...options, at, inputs }, (hooks) =>
    execute(compiled, { ...options, ...hooks, cells, dt, tol, cfl, until, at, settings, advise, files, hasSeries }),
  );
  result.seconds.generate += generating;
  return result;
}
