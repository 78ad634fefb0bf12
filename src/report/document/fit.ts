/** The report of a fit. */
import { brief, plural } from "../../analyze/figures.ts";
import type { FitReport } from "../data/results/fit.ts";
import { type Blocks, part, table, text } from "./blocks.ts";

export function fitBlocks({ problem, scheme, options, parameters, correlation, probes, runs }: FitReport): Blocks {
  const shown = (value: number | null, digits: number) => (value === null ? "unknown" : brief(value, digits));
  const names = Object.keys(parameters);
  const rows = Object.entries(parameters).map(([name, { value, standardError, gridError }]) => [
    name,
    brief(value, 7),
    shown(standardError, 2),
    shown(gridError, 1),
  ]);
  const residuals = Object.entries(probes).map(([name, { t, rms }]) => [name, String(t.length), brief(rms, 3)]);
  const pairs = correlation.map((row, k) => [names[k], ...row.map((value) => value?.toFixed(3) ?? "")]);
  const flags = Object.entries(options).map(([key, value]) => `--${key} ${value}`);
  return [
    text(`${problem}, fitted in ${plural(runs, "run")} of ${scheme} with ${flags.join(" ")}`),
    part("Parameters", table(["", "value", "standard error", "grid error"], rows)),
    part("Measurements", table(["", "count", "rms residual"], residuals)),
    names.length > 1 && part("Correlation", table(["", ...names], pairs)),
  ];
}
