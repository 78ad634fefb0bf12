/** What a fit is asked to do, checked before any run. */
import { plural } from "../../analyze/figures.ts";
import { parameterValues } from "../../model/parameters.ts";
import { itemsOf, type Numeric, type Setting } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import { plainName, suggest } from "../../symbolic/spelling.ts";
import type { CompileOptions } from "../compile/compile.ts";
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

/** `at` has the times of all the measurements, in order. */
export async function readTask(problem: ProblemInput, measurements: MeasurementInput, options: FitOptions) {
  const set = scopedSettings(options?.set, Boolean(options?.scheme));
  const { document, problem: declared } = await loadWithSettings(problem, set);
  const names = declared.parameters.map(({ symbol }) => symbol.name);
  const free = [...new Set(itemsOf(options?.free ?? []).map((name) => plainName(String(name).trim())))];
  const stray = free.find((name) => !names.includes(name));
  if (stray !== undefined || free.length === 0) {
    const reason = free.length ? `the problem has no parameter "${stray}".` : "no parameter is named.";
    throw new InputError(reason, suggest(stray ?? "", names), ["free"]);
  }
  if (declared.probes.size === 0)
    throw new InputError(
      "the problem has no `probes`.",
      'Say what was measured, as in `probes: {centre: "at(u, 0.5)"}`.',
    );
  if (declared.steady)
    throw new InputError(
      "a fit takes measurements in time, and the problem is steady.",
      "Use `sweep` to vary a parameter.",
      ["time"],
    );
  if (declared.source)
    throw new InputError(
      "a fit cannot start from another problem's result.",
      "Give the initial values as formulas or tables.",
      ["initialFrom"],
    );
  const { parameters } = declared;
  const start = free.map((name) => parameterValues(parameters)(parameters[names.indexOf(name)].symbol));
  const [probes, span] = [[...declared.probes.keys()], spanOf(declared)];
  const { readMeasurements } = await import("./measurements.ts");
  const data = readMeasurements(
    measurements,
    { probes, span: [Math.min(...span), Math.max(...span)], clock: (await loadTables(document)).clock },
    options,
  );
  const count = data.reduce((sum, { t }) => sum + t.length, 0);
  const at = [...new Set(data.flatMap(({ t }) => t))].sort((a, b) => (declared.backwards ? b - a : a - b));
  if (count <= free.length || at[at.length - 1] === span[0])
    throw new InputError(
      `${plural(count, "measurement")} cannot give ${plural(free.length, "parameter")} with errors.`,
      "Give more, after the start.",
    );

  return { name: declared.name, free, start, set, data, count, at };
}
