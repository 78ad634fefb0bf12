/** `fit`: finds the parameters for which a problem's probes come nearest to their measurements. */
import { plural } from "../../analyze/figures.ts";
import { parameterValues } from "../../model/parameters.ts";
import { itemsOf, type Numeric, type Setting, shareSettings, withSettings } from "../../model/settings.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { FitReport } from "../../report/data/fit.ts";
import { plainName, suggest } from "../../symbolic/spelling.ts";
import { moduleOn } from "../compile/backend.ts";
import type { CompileOptions } from "../compile/compile.ts";
import { Pairing } from "../compile/pairing.ts";
import { host } from "../host.ts";
import { optionalNumber, readCells } from "../load/numbers.ts";
import { loadProblem, type ProblemInput, type SchemeInput } from "../load/prepare.ts";
import { loadTables } from "../load/tables.ts";
import { run } from "../run/run.ts";
import { scheduleOf, slackOf } from "../run/schedule.ts";
import { scopedSettings, spanOf } from "../solve/options.ts";
import { solve } from "../solve/solve.ts";
import { type Linearization, leastSquares } from "./least-squares.ts";
import { type Measured, type MeasurementInput, type MeasurementOptions, readMeasurements } from "./measurements.ts";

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

interface Method {
  scheme: SchemeInput;
  options: FitReport["options"];
  warnings: string[];
}

const DEFAULT_TOL = 1e-5;
/** Parameters that are correlated beyond this are hardly told apart. */
const ENTANGLED = 0.99;
/** With several probes, the weights are found again this often. */
const REWEIGHTINGS = 3;

const rms = (items: readonly number[]) => Math.sqrt(items.reduce((sum, item) => sum + item * item, 0) / items.length);

/** The scheme and the grid for these values, and what a run on them has to say. */
async function methodFor(problem: ProblemInput, options: FitOptions, at: number[]): Promise<Method> {
  const { scheme, set, backend, threads } = options;
  const common = { set, backend, threads, at, until: at.at(-1) };
  const [cells, dt, tol] = [
    readCells(options.cells),
    optionalNumber("dt", options.dt),
    optionalNumber("tol", options.tol),
  ];
  if (!cells && dt === undefined) {
    const found = await solve(problem, { ...common, tol: tol ?? DEFAULT_TOL, schemes: scheme ? [scheme] : undefined });
    return { scheme: scheme ?? found.scheme, options: found.choice.options, warnings: found.warnings };
  }
  if (!scheme) throw new InputError("a grid needs a scheme.", "Name one, or leave out cells and dt.", ["scheme"]);
  const { warnings } = await run(scheme, problem, { ...common, cells, dt, tol });
  return { scheme, options: JSON.parse(JSON.stringify({ cells: cells?.[1] ? cells : cells?.[0], dt, tol })), warnings };
}

/** A function that runs the problem, and gives each measured probe at its own times. */
async function modelOf(problem: ProblemInput, method: Method, options: FitOptions, data: Measured[], at: number[]) {
  const compiled = await new Pairing(method.scheme, problem, { set: options.set }).compiled();
  const { createSolver, about } = await moduleOn(compiled, options);
  const computed = (parameters: Record<string, number>, grid = method.options): number[][] => {
    const solver = createSolver({
      ...compiled.options,
      ...grid,
      parameters: { ...compiled.options.parameters, ...parameters },
    });
    if (solver.stepping === "front")
      throw new InputError(`${about.scheme} cannot end its steps at the times of the measurements.`, "Use another.");
    const { step } = scheduleOf(solver, { ...grid, at, until: at.at(-1) });
    const slack = slackOf(solver.t, at[at.length - 1]);
    const levels = new Map<number, Record<string, number>>();
    for (const t of at) {
      // A condition to stop ends no fit.
      while (solver.t < t - slack) for (const _ of solver.stepsTo(t, solver.stepping === "equal" ? step : undefined));
      levels.set(t, solver.probes());
    }
    return data.map(({ probe, t }) => t.map((time) => levels.get(time)?.[probe] ?? Number.NaN));
  };
  return { computed, name: about.scheme };
}

function doubtsAbout({ parameters, correlation, probes, converged }: FitReport): string[] {
  const names = Object.keys(parameters);
  const lost = names.filter((name) => parameters[name].standardError === null);
  const entangled = names.flatMap((a, i) =>
    names.flatMap((b, j) => (j > i && Math.abs(correlation[i][j] ?? 0) > ENTANGLED ? `${a} and ${b}` : [])),
  );
  const coarse = names.filter(
    (name) => (parameters[name].gridError ?? 0) > (parameters[name].standardError ?? Infinity),
  );
  const patterned = Object.entries(probes).filter(([, { measured, computed }]) => {
    const left = measured.map((value, k) => value - computed[k]);
    // Durbin and Watson's ratio is 2 for independent errors, with a deviation of 2/sqrt(n).
    const ratio = (rms(left.slice(1).map((value, k) => value - left[k])) / rms(left)) ** 2;
    return ratio < Math.min(2 - 6 / Math.sqrt(left.length), 1.5);
  });
  return [
    !converged && "the search has not settled, and these are only the best values that it met. Start from other ones.",
    lost.length &&
      `the measurements do not determine ${lost.join(" and ")}: other values fit as well. Free fewer parameters, start elsewhere, or measure more.`,
    ...entangled.map(
      (pair) => `${pair} are correlated beyond ${ENTANGLED}, so the measurements hardly tell them apart.`,
    ),
    coarse.length &&
      `the grid error of ${coarse.join(" and ")} exceeds the standard error. Use a finer grid or a smaller tolerance.`,
    ...(coarse.length ? [] : patterned).map(
      ([name]) =>
        `the residuals of ${name} follow a pattern, so the standard errors are too small. The problem may miss something, or a better fit may lie elsewhere.`,
    ),
  ].filter((doubt) => typeof doubt === "string");
}

const correlationOf = ({ inverse, determined }: Linearization) =>
  inverse.map((row, i) =>
    row.map((entry, j) => (determined[i] && determined[j] ? entry / Math.sqrt(inverse[i][i] * inverse[j][j]) : null)),
  );

export async function fit(
  problem: ProblemInput,
  measurements: MeasurementInput,
  options: FitOptions,
): Promise<FitReport> {
  const { document, problem: declared } = await loadProblem(problem);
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
  if (declared.source)
    throw new InputError(
      "a fit cannot start from another problem's result.",
      "Give the initial values as formulas or tables.",
      ["initialFrom"],
    );
  const { plot } = options;
  if (plot !== undefined && !/.\.svg$/i.test(plot))
    throw new InputError("the format is not known.", "End the name in .svg.", [], plot);
  const save = plot && (await host.target(plot, [problem, options.scheme, measurements]));

  const set = scopedSettings({ set: options.set, schemes: options.scheme ? [options.scheme] : undefined });
  const own = Object.fromEntries(Object.entries(set).filter(([key]) => key.startsWith("problem.")));
  const parameters = withSettings(declared.parameters, shareSettings(own, { scheme: [], problem: names }).problem);
  const start = free.map((name) => parameterValues(parameters)(parameters[names.indexOf(name)].symbol));
  const [probes, span] = [[...declared.probes.keys()], spanOf({ ...declared, parameters })];
  const data = readMeasurements(measurements, { probes, span, clock: (await loadTables(document)).clock }, options);
  const count = data.reduce((sum, { t }) => sum + t.length, 0);
  const at = [...new Set(data.flatMap(({ t }) => t))].sort((a, b) => a - b);
  if (count <= free.length || !(at[at.length - 1] > span[0]))
    throw new InputError(
      `${plural(count, "measurement")} cannot give ${plural(free.length, "parameter")} with errors.`,
      "Give more, after the start.",
    );

  const named = (values: readonly number[], prefix = "") =>
    Object.fromEntries(free.map((name, k) => [prefix + name, values[k]]));
  const methodAt = (values: readonly number[]) =>
    methodFor(problem, { ...options, set: { ...set, ...named(values, "problem.") } }, at);
  let [values, runs, method] = [start, 0, await methodAt(start)];
  // Probes may differ in their units, so each is weighed by its own scatter once that is known.
  let scatters = data.map((each) => rms(each.values) || 1);
  for (let round = 0; ; round++) {
    const { computed, name } = await modelOf(problem, method, { ...options, set }, data, at);
    const residuals = (trial: readonly number[], grid?: Method["options"]) => {
      runs++;
      try {
        return computed(named(trial), grid).flatMap((own, k) =>
          own.map((y, i) => (y - data[k].values[i]) / scatters[k]),
        );
      } catch (error) {
        if (!(error instanceof RunError || error instanceof InputError) || (!grid && String(trial) === String(values)))
          throw error;
        return Array<number>(count).fill(Number.NaN);
      }
    };
    if (!residuals(values).every(Number.isFinite))
      throw new InputError(
        "a probe is not finite at the time of a measurement.",
        "Check its formula, or start elsewhere.",
      );
    const { cells, dt, tol, cfl } = method.options;
    const found = await leastSquares(residuals, values, tol ? tol / 100 : cfl ? 1e-8 : 1e-13);
    const fitted = computed(named(found.values));
    const left = fitted.map((own, k) => rms(own.map((y, i) => y - data[k].values[i])));
    const ratios = left.map((each, k) => each / scatters[k]);
    const reweigh = round < REWEIGHTINGS && Math.min(...ratios) > 0 && Math.max(...ratios) > 1.1 * Math.min(...ratios);
    values = found.values;
    // The grid that suited the start may not suit the answer.
    const used = method;
    if (round === 0) method = await methodAt(values);
    if (reweigh) scatters = left;
    if (reweigh || method.scheme !== used.scheme || JSON.stringify(method.options) !== JSON.stringify(used.options))
      continue;

    const { linear } = found;
    const finer = {
      cells: cells && [cells].flat().map((each) => 2 * each),
      dt: dt && dt / 2,
      tol: tol && Math.max(tol / 10, 1e-13),
      cfl,
    };
    const shift = linear.step(
      residuals(values, finer as Method["options"]).map((each, i) => each - found.residuals[i]),
    );
    const errors = linear.standardErrors(found.residuals);
    const figure = (value: number, k: number) =>
      linear.determined[k] && Number.isFinite(value) ? Math.abs(value) : null;
    const report: FitReport = {
      ...{ problem: declared.name, scheme: name, options: method.options },
      parameters: Object.fromEntries(
        free.map((each, k) => [
          each,
          { value: values[k], standardError: figure(errors[k], k), gridError: figure(shift[k], k), start: start[k] },
        ]),
      ),
      correlation: correlationOf(linear),
      probes: Object.fromEntries(
        data.map(({ probe, t, values: measured }, k) => [probe, { t, measured, computed: fitted[k], rms: left[k] }]),
      ),
      ...{ degreesOfFreedom: count - free.length, converged: found.converged, runs, warnings: [] },
    };
    if (save) save((await import("../../report/plot/fit.ts")).fitSheet(report));
    return { ...report, warnings: [...method.warnings, ...doubtsAbout(report)] };
  }
}
