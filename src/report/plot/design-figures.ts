/** The curves of a scheme before and after its design. */

import type { Branch } from "../data/analysis/report.ts";
import type { Merits } from "../data/results/design.ts";
import { regionFigures, THETA } from "./analysis-figures.ts";
import { lineChart, type Series } from "./lines.ts";

type Curves = NonNullable<Merits["curves"]>;

export function designFigures(before: Curves = {}, after: Curves = {}, band?: number): string[] {
  const both = (curve: (curves: Curves) => Pick<Series, "x" | "y"> | undefined): Series[] =>
    [before, after].flatMap((curves, k) => {
      const found = curve(curves);
      return found?.x.length ? { ...found, label: k ? "after" : "before", color: 1 - k } : [];
    });
  const exact = (x: number[], y: number[], label = "equation"): Series => ({ label, x, y, style: "dashed", color: 2 });
  const charts: string[] = [];
  if (after.modified) {
    const { theta } = after.modified;
    const edge = band ? [{ ...exact([band, band], [0, Math.PI], "edge of the band"), color: 3 }] : [];
    const series = both(({ modified }) => modified && { x: modified.theta, y: modified.wavenumber });
    charts.push(
      lineChart({ title: "Modified wavenumber × h", x: THETA, series: [...series, exact(theta, theta), ...edge] }),
    );
  }
  // Of a pair of waves, the one that moves to the right is drawn.
  const principal = ({ waves }: Curves) =>
    waves?.branches.findLast((branch) => branch.exact && branch.exact.phase[0] >= 0);
  const miss = ({ modulus, phase, exact: wave }: Branch) =>
    modulus.map((size, k) => {
      const [turn, wanted] = [phase[k] - (wave?.phase[k] ?? 0), wave?.modulus[k] ?? 0];
      const gap = Math.hypot(size * Math.cos(turn) - wanted, size * Math.sin(turn));
      // The curves are kept to nine digits.
      return gap > 1e-8 ? gap : Number.NaN;
    });
  const errors = both((curves) => {
    const branch = principal(curves);
    return branch && curves.waves && { x: curves.waves.theta, y: miss(branch) };
  });
  if (errors.length > 1 && errors.some(({ y }) => Array.from(y).some(Number.isFinite)))
    charts.push(lineChart({ title: "Error of G in one step", x: THETA, y: { log: true }, series: errors }));
  const growth = both(({ scan }) => scan && { x: scan.map(({ dt }) => dt), y: scan.map((each) => each.amplification) });
  if (growth.length)
    charts.push(
      lineChart({
        title: "Largest |G| against the step",
        x: { label: "dt", log: true },
        y: { domain: [0, 2] },
        series: growth,
      }),
    );
  return [...charts, ...(after.region ? regionFigures(after.region) : [])];
}
