/** The pictures of a fit: each probe through its measurements, beside what is left over. */
import type { FitReport } from "../data/results/fit.ts";
import { lineChart, type Series } from "./lines.ts";
import { sheet } from "./svg.ts";

export function fitSheet({ problem, probes, against = "t" }: FitReport): string {
  const chart = (title: string, ...series: Series[]) => lineChart({ title, x: { label: against }, series });
  const pictures = Object.entries(probes).flatMap(([name, { t, measured, computed }]) => [
    chart(name, { label: "measured", x: t, y: measured, style: "dots" }, { label: "fitted", x: t, y: computed }),
    chart(`${name}: measured less fitted`, { x: t, y: measured.map((y, k) => y - computed[k]), style: "dots" }),
  ]);
  return sheet(`Fit of ${problem}`, pictures);
}
