/** `fit`: finds the parameters with which the probes of a problem come nearest to measurements. */
import { InputError, RunError } from "../../numerics/errors.ts";
import type { FitReport } from "../../report/data/results/fit.ts";
import { host } from "../host.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { doubtsAbout, rms } from "./doubts.ts";
import type { Linearization } from "./least-squares.ts";
import type { MeasurementInput } from "./measurements.ts";
import { type Method, methodFor, modelOf } from "./model.ts";
import { type FitOptions, readTask } from "./task.ts";

/** With several probes, the weights are found again this often. */
const REWEIGHTINGS = 3;

const correlationOf = ({ inverse, determined }: Linearization) =>
  inverse.map((row, i) =>
    row.map((entry, j) => (determined[i] && determined[j] ? entry / Math.sqrt(inverse[i][i] * inverse[j][j]) : null)),
  );

export async function fit(
  problem: ProblemInput,
  measurements: MeasurementInput,
  options: FitOptions,
): Promise<FitReport> {
  const { name: title, free, start, set, data, count, at } = await readTask(problem, measurements, options);
  const { leastSquares } = await import("./least-squares.ts");
  const { plot } = options;
  if (plot !== undefined && !/.\.svg$/i.test(plot))
    throw new InputError("the format is not known.", "End the name in .svg.", [], plot);
  const save = plot && (await host.target(plot, [problem, options.scheme, measurements]));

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
      ...{ problem: title, scheme: name, options: method.options },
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
    return {
      ...report,
      warnings: [...method.warnings.filter((each) => !each.startsWith("the condition")), ...doubtsAbout(report)],
    };
  }
}
