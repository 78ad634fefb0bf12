/** `fit`: finds the parameters with which the probes of a problem come nearest to measurements. */
import { InputError } from "../../numerics/errors.ts";
import type { FitReport } from "../../report/data/results/fit.ts";
import { failureOf } from "../attempt.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { chartTarget } from "../options.ts";
import { doubtsAbout, rms } from "./doubts.ts";
import type { Linearization } from "./least-squares.ts";
import type { MeasurementInput } from "./measurements.ts";
import { type Method, methodFor, modelOf } from "./model.ts";
import { type FitOptions, readTask, type Task } from "./task.ts";

/** With several probes, the weights are found again this often. */
const REWEIGHTINGS = 3;

const correlationOf = ({ inverse, determined }: Linearization) =>
  inverse.map((row, i) =>
    row.map((entry, j) => (determined[i] && determined[j] ? entry / Math.sqrt(inverse[i][i] * inverse[j][j]) : null)),
  );

/** The least squares of one method, from some values on. Each probe's residuals are divided by its `scatter`. */
async function searchFrom(
  start: readonly number[],
  task: Task,
  method: Method,
  scatters: readonly number[],
  onRun: () => void,
) {
  const { data, count } = task;
  const { computed, name } = await modelOf(task, method, start);
  const weighted = (values: readonly number[], grid?: Method["grid"]) => {
    onRun();
    return computed(values, grid).flatMap((probe, k) => probe.map((y, i) => (y - data[k].values[i]) / scatters[k]));
  };
  if (!weighted(start).every(Number.isFinite))
    throw new InputError(
      "a probe is not finite at the time of a measurement.",
      "Check its formula, or start elsewhere.",
    );
  const residuals: typeof weighted = (values, grid) => {
    try {
      return weighted(values, grid);
    } catch (error) {
      failureOf(error);
      return Array<number>(count).fill(Number.NaN);
    }
  };
  // Steps that a tolerance or a Courant number chooses make the probes jitter as the parameters change.
  const { tol, cfl } = method.grid;
  const precision = tol ? tol / 100 : cfl ? 1e-8 : 1e-13;
  const found = await (await import("./least-squares.ts")).leastSquares(residuals, start, precision);
  const fitted = computed(found.values);
  const misfits = fitted.map((probe, k) => rms(probe.map((y, i) => y - data[k].values[i])));
  return {
    ...found,
    name,
    method,
    fitted,
    misfits,
    residualsOn: (grid: Method["grid"]) => residuals(found.values, grid),
  };
}

type Found = Awaited<ReturnType<typeof searchFrom>>;

/** Probes may differ in their units, so each is weighed by its own scatter once that is known. */
function needsNewWeights({ data, free }: Task, { misfits }: Found, scatters: readonly number[]): boolean {
  // The parameters can meet so few measurements exactly, which would give them an endless weight.
  if (data.some(({ t }) => t.length <= free.length)) return false;
  const ratios = misfits.map((each, k) => each / scatters[k]);
  return Math.min(...ratios) > 0 && Math.max(...ratios) > 1.1 * Math.min(...ratios);
}

/** Each value with its errors. That of the grid is how far the value would move with twice the cells and shorter steps. */
function parametersOf(
  { free, guess }: Task,
  { values, linear, residuals, residualsOn, method }: Found,
): FitReport["parameters"] {
  const { cells, dt, tol, cfl } = method.grid;
  const finer = {
    cells: cells && [cells].flat().map((each) => 2 * each),
    dt: dt && dt / 2,
    tol: tol && Math.max(tol / 10, 1e-13),
    cfl,
  };
  const shifts = linear.step(residualsOn(finer).map((each, i) => each - residuals[i]));
  const errors = linear.standardErrors(residuals);
  return Object.fromEntries(
    free.map((name, k) => {
      const figure = (value: number) => (linear.determined[k] && Number.isFinite(value) ? Math.abs(value) : null);
      return [
        name,
        { value: values[k], standardError: figure(errors[k]), gridError: figure(shifts[k]), start: guess[k] },
      ];
    }),
  );
}

export async function fit(
  problem: ProblemInput,
  measurements: MeasurementInput,
  options: FitOptions,
): Promise<FitReport> {
  const task = await readTask(problem, measurements, options);
  const { data, guess } = task;
  const save = await chartTarget(options.plot, [problem, options.scheme, measurements]);
  let [runs, scatters] = [0, data.map(({ values }) => rms(values) || 1)];
  const search = (start: readonly number[], method: Method) => searchFrom(start, task, method, scatters, () => runs++);

  let found = await search(guess, await methodFor(task, guess));
  // The grid that suited the first guess may not suit the answer.
  const method = await methodFor(task, found.values);
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const isSameMethod =
      method.scheme === found.method.scheme && JSON.stringify(method.grid) === JSON.stringify(found.method.grid);
    if (needsNewWeights(task, found, scatters)) scatters = found.misfits;
    else if (isSameMethod) break;
    found = await search(found.values, method);
  }

  const { fitted, misfits } = found;
  const report: FitReport = {
    problem: task.name,
    scheme: found.name,
    options: method.grid,
    ...(task.steady && { against: task.varied ?? "reading" }),
    parameters: parametersOf(task, found),
    correlation: correlationOf(found.linear),
    probes: Object.fromEntries(
      data.map(({ probe, t, values }, k) => [probe, { t, measured: values, computed: fitted[k], rms: misfits[k] }]),
    ),
    degreesOfFreedom: task.count - guess.length,
    converged: found.converged,
    runs,
    warnings: [],
  };
  save?.((await import("../../report/plot/fit.ts")).fitSheet(report));
  return { ...report, warnings: [...task.warnings, ...method.warnings, ...doubtsAbout(report)] };
}
