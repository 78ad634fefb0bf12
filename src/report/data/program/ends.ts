/** The rows at the sides of a domain. */

import type { Row } from "../../../derive/program/linearize.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import type { Site } from "../../../derive/space/sites.ts";
import { COORDINATES, jetSymbol, jetsIn, SPACINGS, show, X } from "../../../model/jets.ts";
import type { Side } from "../../../model/problem/sides.ts";
import { expand } from "../../../symbolic/expand.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { add, mul } from "../../../symbolic/expr.ts";
import { groupBy } from "../../../symbolic/lists.ts";
import { substitute } from "../../../symbolic/traverse.ts";
import type { Abbreviations } from "../notation/formulas.ts";
import { Coefficients, linearCondition, regularSites } from "./elimination.ts";

export interface EndReport {
  /** The rows that the end adds, from the outside in. */
  rows: { label: string; at: string }[];
  /** Where differences sum by parts, what the conditions add to the right side of the law of each field on the side. */
  penalties?: Record<string, string>;
  /** The outer coefficients, from the linear conditions. */
  eliminated: Record<string, string>;
  /** The sites that these reach, after elimination. */
  sites: { at: string; stencils: Record<string, string>; matrix: Record<string, string>[] }[];
}

const pointOf = ({ problem }: LocalProgram, axis: number, side: Side, { position }: Site) =>
  add(problem.domain[axis][side === "left" ? 0 : 1], mul(position, SPACINGS[axis]));

const pointText = (axis: number, point: Expr) => `${show(COORDINATES[axis])} = ${show(point)}`;

/** In one dimension, the linear conditions of an end and the rows that they reach. */
function eliminatedAt(program: LocalProgram, side: Side, data: Abbreviations): Pick<EndReport, "eliminated" | "sites"> {
  const [stage] = program.step;
  const coefficients = new Coefficients(side === "left" ? "" : "N", program, data);
  const others: { site: Site; rows: readonly Row[] }[] = [];
  for (const { end, rows } of stage.ends[side]) {
    const residual = linearCondition(end);
    if (residual) coefficients.eliminate(end.site, substitute(residual, X, pointOf(program, 0, side, end.site)), side);
    else others.push({ site: end.site, rows });
  }
  const { rows: inner } = stage.interior[0];
  const reached = regularSites(stage.layout, side, program.space.extra + 2)
    .filter((site) => inner.some(({ equation }) => coefficients.touches(site, equation)))
    .map((site) => ({ site, rows: inner }));
  const stencils = ({ site, rows }: (typeof others)[number]) =>
    jetsIn(...rows.map(({ equation }) => equation)).map((jet) => {
      const symbol = jetSymbol({ ...jet, level: undefined });
      return [show(symbol), coefficients.text(coefficients.at(site, symbol))];
    });
  return {
    eliminated: Object.fromEntries([...coefficients.eliminated].map(([name, e]) => [show(name), coefficients.text(e)])),
    sites: [...groupBy([...others, ...reached], ({ site }) => site.position).values()].map((here) => ({
      at: pointText(0, pointOf(program, 0, side, here[0].site)),
      stencils: Object.fromEntries(here.flatMap(stencils)),
      matrix:
        stage.unknowns.length > 1
          ? []
          : here.flatMap(({ site, rows }) => rows.map((row) => coefficients.matrixRow(row, site))),
    })),
  };
}

/** In more dimensions, and on elements, the rows are only listed, and their elimination is left to the solver. */
export function describeEnd(program: LocalProgram, axis: number, side: Side, data: Abbreviations): EndReport {
  const [{ layout }] = program.step;
  const { elements } = program.space;
  const isLine = program.problem.domain.length === 1 && !elements;
  const rows = isLine
    ? layout.ends[side]
    : elements
      ? layout.ends[side].filter(({ region }) => region?.side?.[0] === axis)
      : (layout.shell?.[axis]?.[side] ?? []).flatMap((layer) => layer.rows);
  const eliminated = isLine ? eliminatedAt(program, side, data) : { eliminated: {}, sites: [] };
  const penalties = rows.flatMap(({ penalty, law }) => (penalty ? [[law.field, data.text(expand(penalty))]] : []));
  return {
    rows: rows.map(({ label, site }) => ({ label, at: pointText(axis, pointOf(program, axis, side, site)) })),
    ...(penalties.length > 0 && { penalties: Object.fromEntries(penalties) }),
    ...eliminated,
  };
}
