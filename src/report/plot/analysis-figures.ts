/** The pictures of an analysis. Each function gives none where it has no data. */

import type { Complex } from "../../analyze/algebra/complex.ts";
import { brief } from "../../analyze/figures.ts";
import { range } from "../../symbolic/lists.ts";
import type {
  RegionReport,
  SpectrumReport,
  StencilEntry,
  StepLimitReport,
  StepStencilReport,
  WavesReport,
} from "../data/analysis/report.ts";
import type { ConvergenceReport } from "../data/results/run.ts";
import type { StencilReport } from "../data/scheme/stencils.ts";
import { extent } from "./axis.ts";
import { lineChart, type Series } from "./lines.ts";
import { indexName, stencilChart } from "./stencil.ts";

/** A step with many fields and stages has more stencils than anyone would look at. */
const MAX_STENCILS = 8;
/** |G| = 1 up to this is on the edge of the region, and belongs to it. */
const NEUTRAL = 1e-7;
const GUIDE = "#9498a0";

/** The weights of each derivative, as whole numbers where they allow it. */
export function weightFigures(title: string, stencils: readonly StencilReport[]): string[] {
  const rows = stencils.toReversed();
  const nodes = rows.flatMap(({ offsets, scaled }, row) =>
    offsets.flatMap((offset, k) =>
      scaled[k] === "0" ? [] : { offset, row, weight: scaled[k].length < 9 ? scaled[k] : "" },
    ),
  );
  const names = rows.map(({ of }) => of);
  return nodes.length ? [stencilChart(title, names, nodes)] : [];
}

function levelFigures(title: string, entries: readonly StencilEntry[]): string[] {
  const levels = [...new Set(entries.toSorted((a, b) => a.time - b.time).map(({ level }) => level))];
  const node = ({ offset, value, unknown }: StencilEntry, row: number) => ({
    offset: offset[0],
    row,
    weight: brief(value),
    known: !unknown,
  });
  if (entries.every(({ offset }) => !offset[1] && !offset[2])) {
    const nodes = entries.map((entry) => node(entry, levels.indexOf(entry.level)));
    return [stencilChart(title, levels, nodes)];
  }
  const plane = entries.filter(({ offset }) => !offset[2]);
  const [low, high] = extent([[0], plane.map(({ offset }) => offset[1])]);
  const rows = range(low, high).map((offset) => indexName("k", offset));
  return levels.toReversed().map((name) => {
    const nodes = plane.filter(({ level }) => level === name).map((entry) => node(entry, entry.offset[1] - low));
    return stencilChart(`${title}, level ${name}${plane.length < entries.length ? ", plane l" : ""}`, rows, nodes);
  });
}

export function stepFigures({ rows }: StepStencilReport): string[] {
  const all = rows.flatMap(({ stage, equation, entries }) => {
    const fields = [...new Set(entries.map(({ field }) => field))];
    const several = rows.some((row) => row.stage === stage && row.equation !== equation);
    return fields.flatMap((name) =>
      levelFigures(
        `Weights of ${name} in ${stage}${several ? `, row ${equation}` : ""}`,
        entries.filter(({ field }) => field === name),
      ),
    );
  });
  return all.slice(0, MAX_STENCILS);
}

const dots = (label: string, points: readonly Complex[]): Series => ({
  label,
  x: points.map(([re]) => re),
  y: points.map(([, im]) => im),
  style: "dots",
  color: 1,
});

export function regionFigures({ re, im, modulus, points }: RegionReport): string[] {
  if (!modulus.length) return [];
  const [x, y] = [extent([re]), extent([im])];
  const seen = points.filter(([a, b]) => a >= x[0] && a <= x[1] && b >= y[0] && b <= y[1]);
  const unseen = seen.length < points.length ? ` (${points.length - seen.length} of ${points.length} lie outside)` : "";
  // A pole has no finite modulus to interpolate.
  const values = modulus.map((row) => row.map((size) => (Number.isFinite(size) ? Math.min(size, 2) : 2) - 1 - NEUTRAL));
  return [
    lineChart({
      title: "Stability region, in z = λ dt",
      x: { label: "Re z", domain: x },
      y: { label: "Im z", domain: y },
      equal: true,
      region: { label: "stable", x: re, y: im, values },
      series: points.length ? [dots(`waves of the grid${unseen}`, seen)] : [],
    }),
  ];
}

export function spectrumFigures({ eigenvalues, radius }: SpectrumReport): string[] {
  if (!eigenvalues.length) return [];
  const reach = 1.15 * Math.max(radius, 1);
  const angles = range(0, 120).map((k) => (k * Math.PI) / 60);
  const circle: Series = { label: "unit circle", x: angles.map(Math.cos), y: angles.map(Math.sin), color: GUIDE };
  const [x, y] = ["Re G", "Im G"].map((label) => ({ label, domain: [-reach, reach] as const }));
  const series = [circle, dots("eigenvalues", eigenvalues)];
  return [lineChart({ title: "Spectrum of the step, with its end rows", x, y, equal: true, series })];
}

export function limitFigures({ scan, dt }: StepLimitReport): string[] {
  if (!scan.length) return [];
  const [steps, sizes] = [scan.map((each) => each.dt), scan.map((each) => each.amplification)];
  const [least, most] = extent([sizes]);
  // What matters is where the curve leaves 1, and not how far it goes.
  const domain = [Math.min(least, 1) - 0.1, Math.min(Math.max(most, 1), 3) + 0.1] as const;
  const series: Series[] = [{ label: "largest |G|", x: steps, y: sizes }];
  if (dt) series.push({ label: `limit, dt = ${brief(dt, 4)}`, x: [dt, dt], y: domain, style: "dashed" });
  return [lineChart({ title: "Amplification against the step", x: { label: "dt", log: true }, y: { domain }, series })];
}

export const THETA = { label: "θ, wave number × h" };
const QUARTERS = ["−π", "−3π/4", "−π/2", "−π/4", "0", "π/4", "π/2", "3π/4", "π"];

export function waveFigures({ theta, branches }: WavesReport): string[] {
  const ticks =
    Math.max(...theta) < 1.5 ? undefined : QUARTERS.map((text, k) => [((k - 4) * Math.PI) / 4, text] as const);
  const chart = (title: string, key: "modulus" | "phase") => {
    const series = branches.flatMap((branch): Series[] => {
      const curve = { x: theta, y: branch[key] };
      if (!branch.exact) return [{ ...curve, label: "scheme only", color: 2 }];
      const exact: Series = { label: "equation", x: theta, y: branch.exact[key], style: "dashed", color: 1 };
      return [{ ...curve, label: "scheme", color: 0 }, exact];
    });
    // Round-off would otherwise fill the picture of a scheme that neither damps nor moves its waves.
    const [low, high] = extent(series.map(({ y }) => y));
    const domain = high - low < 1e-5 ? ([low - 0.1, high + 0.1] as const) : undefined;
    return lineChart({
      title,
      x: { ...THETA, ticks, domain: extent([theta]) },
      y: { domain },
      series,
    });
  };
  if (!branches.length) return [];
  return [chart("Dissipation: |G| in one step", "modulus"), chart("Dispersion: the phase ω dt of one step", "phase")];
}

export function convergenceFigures({ runs, refine, order, norm }: ConvergenceReport): string[] {
  const inTime = refine === "time";
  const x = runs.map(({ cells, dt }) => (inTime ? Number(dt) : [cells].flat()[0]));
  const y = runs.map(({ error }) => error);
  const series: Series[] = [{ label: "observed", x, y, style: "marked" }];
  const { expected } = order;
  if (typeof expected === "number") {
    const slope = x.map((each) => (y[y.length - 1] / 2) * (each / x[x.length - 1]) ** (inTime ? expected : -expected));
    series.push({ label: `slope of order ${expected}`, x, y: slope, style: "dashed" });
  }
  const ticks = x.map((each) => [each, brief(each, inTime ? 3 : 9)] as const);
  return [
    lineChart({
      title: norm === "mean" ? "Mean error" : "Largest error",
      x: { label: inTime ? "dt" : "cells", log: true, ticks },
      y: { log: true },
      series,
    }),
  ];
}
