/** Sweby's diagram: a limiter over the region of those that are of second order and add no variation. */
import { regionAt } from "../../analyze/volumes/limiter.ts";
import { range } from "../../symbolic/lists.ts";
import { lineChart } from "./lines.ts";

export function limiterFigures({ r, phi }: { r: readonly number[]; phi: readonly number[] }): string[] {
  const [x, y] = [range(0, 120), range(0, 84)].map((all) => all.map((k) => k / 40));
  const outside = (ratio: number, value: number) => Math.max(regionAt(ratio)[0] - value, value - regionAt(ratio)[1]);
  const region = {
    label: "TVD and of second order",
    x,
    y,
    values: y.map((value) => x.map((ratio) => outside(ratio, value))),
  };
  return [
    lineChart({
      title: "Sweby's diagram",
      x: { label: "r" },
      y: { label: "φ(r)", domain: [Math.min(0, ...phi.filter(Number.isFinite)) - 0.1, 2.4] },
      series: [{ label: "the limiter", x: r, y: phi, color: 1 }],
      region,
    }),
  ];
}
