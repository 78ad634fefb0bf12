/** What a fit is asked to do, checked before any run. */
import { plural } from "../../analyze/figures.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Numeric, Setting } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import { suggest } from "../../symbolic/spelling.ts";
import type { CompileOptions } from "../compile/compile.ts";
import { namesIn } from "../load/numbers.ts";
import { loadWithSettings, scopedSettings, spanOf } from "../load/posed.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { loadTables } from "../load/tables.ts";
import type { MeasurementInput, MeasurementOptions } from "./measurements.ts";

export interface FitOptions extends CompileOptions, MeasurementOptions {
  /** The parameters to find. Each starts from its value in the problem, or in `set`. */
  free: string | readonly string[];
  /** By default `solve` chooses one. */
  scheme?: SchemeInput;
  /** With these, the scheme runs as in `run`. Without them, `solve` finds the grid and the steps for `tol`. */
  cells?: Setting;
  dt?: Numeric;
  tol?: Numeric;
  /** An .svg file for the measurements and the fitted probes. */
  plot?: string;
}

export type Task = Awaited<ReturnType<typeof readTask>>;

export async function readTask(input: ProblemInput, measurements: MeasurementInput, options: FitOptions) {
  const set = scopedSettings(options?.set, Boolean(options?.scheme));
  const { document, problem } = await loadWithSettings(input, set);
  const { parameters, steady, backwards } = problem;
  const names = parameters.map(({ symbol }) => symbol.name);
  const free = namesIn(options?.free);
  const stray = free.find((name) => !names.includes(name));
  if (stray !== undefined || free.length === 0) {
    const reason = free.length ? `the problem has no parameter "${stray}".` : "no parameter is named.";
    throw new InputError(reason, suggest(stray ?? "", names), ["free"]);
  }
  if (problem.probes.size === 0)
    throw new InputError(
      "the problem has no `probes`.",
      'Say what was measured, as in `probes: {centre: "at(u, 0.5)"}`.',
    );
  if (problem.source)
    throw new InputError(
      "a fit cannot start from another problem's result.",
      "Give the initial values as formulas or tables.",
      ["initialFrom"],
    );
  const [start, end] = spanOf(problem);
  const { readMeasurements } = await import("./measurements.ts");
  const subject = {
    probes: [...problem.probes.keys()],
    span: steady ? undefined : ([Math.min(start, end), Math.max(start, end)] as const),
    fixed: names.filter((name) => !free.includes(name)),
    clock: (await loadTables(document)).clock,
  };
  const measured = readMeasurements(measurements, subject, options);
  const count = measured.data.reduce((sum, { t }) => sum + t.length, 0);
  const at = [...new Set(measured.data.flatMap(({ t }) => t))].sort((a, b) => (backwards ? b - a : a - b));
  if (count <= free.length || (!steady && at[at.length - 1] === start))
    throw new InputError(
      `${plural(count, "measurement")} cannot give ${plural(free.length, "parameter")} with errors.`,
      steady ? "Give more." : "Give more, after the start.",
    );
  return {
    ...{ ...measured, input, name: problem.name, steady: Boolean(steady), free, count },
    options: { ...options, set },
    /** The first guess of each free parameter. */
    guess: free.map((name) => parameterValues(parameters)(parameters[names.indexOf(name)].symbol)),
    /** The times of all the measurements, in the order of the run; or the values of the varied parameter. */
    at,
  };
}
