/** A stencil as textbooks draw it: a node at each point that it reaches, with its weight. */
import { indexText } from "../data/notation/formulas.ts";
import { extent } from "./axis.ts";
import { framed } from "./frame.ts";
import { paletteColor } from "./lines.ts";
import { element, label, textWidth } from "./svg.ts";

export interface StencilNode {
  offset: number;
  /** A place in `rows`. */
  row: number;
  weight: string;
  /** Known values are drawn hollow. */
  known?: boolean;
}

/** "j", "j+1" and so on. */
export const indexName = (index: string, offset: number): string => indexText(index, offset).replace("-", "−");

const circle = (cx: number, cy: number, known = false) =>
  element("circle", {
    cx,
    cy,
    r: 6,
    stroke: paletteColor(0),
    "stroke-width": 2,
    fill: known ? "none" : paletteColor(0),
  });

/** `rows` name the lines of nodes, from the bottom up. */
export function stencilChart(title: string, rows: readonly string[], nodes: readonly StencilNode[]): string {
  const [first, last] = extent([[-1, 1], nodes.map(({ offset }) => offset)]);
  const offsets = Array.from({ length: Math.floor(last - first) + 1 }, (_, k) => first + k);
  const column = Math.max(36, ...nodes.map(({ weight }) => textWidth(weight) + 8));
  const kinds = nodes.some(({ known }) => known) ? [false, true] : [];
  const chart = {
    title,
    x: { ticks: offsets.map((offset) => [offset, indexName("j", offset)] as const) },
    y: { ticks: rows.map((name, row) => [row, name] as const) },
    width: Math.max(480, 110 + column * offsets.length),
    height: 70 + 56 * Math.max(rows.length, 2),
  };
  return framed(chart, {
    domains: [
      [first - 0.5, last + 0.5],
      [-0.4, rows.length - 0.4],
    ],
    legend: kinds.map((known) => ({ label: known ? "known" : "solved for", swatch: circle(9, 0, known) })),
    draw: ({ x, y }) =>
      nodes
        .map(({ offset, row, weight, known }) => {
          const text = label(weight.replace(/-/g, "−"), x(offset), y(row) - 13, { "text-anchor": "middle" });
          return circle(x(offset), y(row), known) + text;
        })
        .join(""),
  });
}
