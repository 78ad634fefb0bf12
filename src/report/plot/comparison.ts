/** The work-precision chart. */
import type { Comparison } from "../data/results/comparison.ts";
import { lineChart } from "./lines.ts";

/** As many as have a colour of their own. */
const MAX_LINES = 10;

export function comparisonChart({ problem, norm, schemes }: Comparison): string {
  const best = schemes.length > MAX_LINES ? `, the best ${MAX_LINES} of ${schemes.length} schemes` : "";
  return lineChart({
    title: `${problem}: error against time${best}`,
    width: 760,
    height: 500,
    x: { label: "seconds", log: true },
    y: { label: `${norm} error`, log: true },
    series: schemes.slice(0, MAX_LINES).map(({ scheme, runs }) => ({
      label: scheme,
      x: runs.map(({ seconds }) => seconds),
      y: runs.map(({ error }) => error || Number.NaN),
      style: "marked",
    })),
  });
}
