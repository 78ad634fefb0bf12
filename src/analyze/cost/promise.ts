/**
 * The work that a scheme promises on a problem, from its declaration alone. A derivation takes thousands of times longer,
 * so this count picks the few schemes that are worth one. It follows that of work.ts, and errs on the low side.
 */

import { COORDINATES, hasJets, isLinear, jetOf, jetSymbol, jetsIn, rankOf, T } from "../../model/jets.ts";
import { hasMemory } from "../../model/problem/caputo.ts";
import { extentOf, highestOrders, type Problem, residualsOf } from "../../model/problem/problem.ts";
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import { isSpectral } from "../../model/scheme/scheme.ts";
import type { TableauDeclaration } from "../../model/scheme/tableau-schema.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { type Expr, I, ZERO } from "../../symbolic/expr.ts";
import { corneredTable, keepsFluxes } from "../problem/jumps.ts";
import {
  type Demand,
  denseWork,
  likelyGrid,
  type Method,
  QUADRATURE,
  solveWork,
  surcharge,
  totalWork,
} from "./work.ts";

/** A declaration that has not been checked, with its tableau looked up. */
export type Outline = Pick<ResolvedScheme, "order" | "space" | "boundary" | "rewrite"> & {
  time: Omit<ResolvedScheme["time"], "tableau"> & { tableau?: Exclude<TableauDeclaration, string> };
};

/** A formula does not show its limit on the step as a tableau does, and is slow to derive, so it must promise more. */
const UNFORESEEN = 3;

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** The levels that each stage solves for together. An explicit stage has none. */
function stagesOf({ split, tableau, formula = "" }: Outline["time"]): number[] {
  const isZero = (entry: unknown) => Number(entry ?? 0) === 0;
  if (split) return split.map(() => 2);
  if (!tableau) return [/_t+\[n\+1|=.*n\+1|pade/.test(String(formula)) ? 1 : 0];
  if ("theta" in tableau) return [1];
  if ("nodes" in tableau) return [tableau.nodes.filter((node) => !isZero(node)).length];
  const A = tableau.Gamma ?? tableau.A;
  if (A.some((row, i) => !row.slice(i + 1).every(isZero))) return [A.filter((row) => !row.every(isZero)).length];
  return A.flatMap((row, i) => (row.every(isZero) && A.length > 1 ? [] : isZero(row[i]) ? 0 : 1));
}

/** Whether the declaration speaks of the same kind of problem. One that does not is derived only as a last resort. */
export function suits({ space, time, boundary }: Outline, problem: Problem): boolean {
  const bounded = problem.boundary.some(Boolean);
  return (
    !(/_tt\b/.test(time.form ?? "") && !time.otherwise && highestOrders(problem).time < 2) &&
    !(space.fourier && !space.chebyshev && !space.differences && !space.axes && bounded) &&
    !(space.energy && !problem.hamiltonian) &&
    !(problem.absorbing && !boundary?.absorbing) &&
    (keepsFluxes(space) || !corneredTable(problem)) &&
    !(problem.jump && !space.differences?.conservative) &&
    !(problem.polar && !isSpectral({ space })) &&
    // A steady problem takes only the space, and any other rule than a tableau may hold a part of that.
    !(problem.steady && !time.tableau) &&
    (space.mesh === "interfaces") === (problem.interfaces.length > 0 && problem.pointSources.length === 0) &&
    !time.l1 === !hasMemory(problem) &&
    !time.steady === !problem.boundState &&
    !boundary?.moving === !problem.movingBoundary
  );
}

/** Schemes of one family tend to be refused for the same reason, and to break their promise alike. */
export const familyOf = ({ space, time, boundary, rewrite }: Outline): string =>
  JSON.stringify([space, boundary, rewrite, time.form, time.step, time.formula, stagesOf(time).some(Boolean)]);

/** The rate of the fastest wave on a grid, from the size of the terms at the middle of the domain, at the start. */
export function fastestRate(problem: Problem): (cells: number) => number {
  const { parameters, box: domain, start } = extentOf(problem);
  const atMiddle = (e: Expr): number =>
    evaluate(e, (symbol) => {
      const [ends, jet] = [domain[COORDINATES.indexOf(symbol)], jetOf(symbol)];
      if (ends) return 0.47 * ends[0] + 0.53 * ends[1];
      if (!jet) return symbol === T ? start : symbol === I ? 1 : parameters(symbol);
      const initial = problem.initial.get(jet.field) ?? ZERO;
      return jet.t || rankOf(jet) || hasJets(initial) ? 0 : atMiddle(initial);
    });
  const length = Math.max(...domain.map(([lo, hi]) => hi - lo));
  const evolving = jetsIn(...residualsOf(problem)).filter(({ t }) => t);
  const rows = problem.equations.map(({ residual }) => {
    const terms = jetsIn(residual).map((jet) => ({
      ...jet,
      size: Math.abs(atMiddle(differentiate(residual, jetSymbol(jet)))) || 0,
    }));
    const order = Math.max(...terms.map(({ t }) => t));
    const own = terms.find(({ t, field }) => (order ? t === order : !evolving.some((jet) => jet.field === field)));
    return { terms, order, field: own?.field };
  });
  return (cells) => {
    const sizeOf = ({ terms }: (typeof rows)[number], field: string | undefined, order: number) =>
      total(
        terms.map((jet) =>
          jet.field === field && jet.t === order ? jet.size * ((2 * cells) / length) ** rankOf(jet) : 0,
        ),
      );
    // A field drives itself, or drives another that drives it in turn.
    const rates = rows.flatMap((a) =>
      rows.map((b) => {
        const gain =
          (sizeOf(a, b.field, 0) * sizeOf(b, a.field, 0)) / sizeOf(a, a.field, a.order) / sizeOf(b, b.field, b.order);
        return a.order + b.order ? gain ** (1 / (a.order + b.order)) : 0;
      }),
    );
    return Math.max(0, ...rates.filter(Number.isFinite));
  };
}

/** `rate` is the problem's `fastestRate`, which limits the step of an explicit scheme. */
export function promisedWork(
  outline: Outline,
  problem: Problem,
  demand: Demand,
  rate: (cells: number) => number,
): number {
  const { space, order } = outline;
  const time: Outline["time"] = problem.steady ? { tableau: { theta: 1 } } : outline.time;
  const { tableau } = time;
  const [dimensions, fields, stages] = [problem.domain.length, problem.fields.length, stagesOf(time)];
  const planned = problem.steady || time.step || time.whole || time.steady || outline.boundary?.moving;
  const pacing = planned ? "scheme" : time.start ? "equal steps" : "tolerance";
  const method: Method = {
    dimensions,
    pacing,
    doubles: pacing === "tolerance" && !(tableau && "embedded" in tableau),
  };
  const degree = space.differences?.order ?? space.basis?.bspline ?? 2;
  const continuity = space.basis?.continuity;
  const claimed = {
    space: order?.space ?? (isSpectral(outline) && !space.differences ? ("spectral" as const) : degree),
    time: order?.time ?? (tableau && "order" in tableau ? tableau.order : undefined) ?? 2,
  };
  // Finite volumes have order 2 beside most sides, and wherever they take a function of averages.
  if (
    space.volumes &&
    (demand.needs || problem.boundary.some(Boolean) || highestOrders(problem).space > 1 || dimensions > 1)
  )
    claimed.space = 2;
  const { cells, steps } = likelyGrid(method, claimed, demand);
  const explicit = !time.steps && !stages.some(Boolean);
  const stable = explicit ? (demand.span * rate(cells)) / Math.min(stages.length + 1, 3) : 0;

  const points = space.differences
    ? degree + 1
    : Math.max(degree, 3) + (space.galerkin ? degree + 1 : space.cancel ? 2 : 0);
  const reach = space.differences ? 1 + dimensions * degree : points ** dimensions;
  const places = problem.boundary.reduce((count, ends) => count * (!ends ? 1 : space.differences ? 3 : cells), 1);
  const linear = residualsOf(problem).every(isLinear);
  const stageWork = (levels: number) => {
    if (isSpectral(outline)) return levels ? denseWork(levels * fields, places, linear ? 1 : 8, true) / 2 : 2 * fields;
    const work = levels ? solveWork(levels, reach, dimensions > 1 && !time.directions, linear ? 1 : 3, true) : 1;
    const inCell = (degree - (continuity ?? degree - 1)) ** dimensions;
    return work * fields * inCell * highestOrders(problem).time * (space.galerkin || inCell > 1 ? QUADRATURE : 1);
  };
  const step = time.steps ? 2 * fields * time.steps.length : total(stages.map(stageWork));
  return totalWork(
    method,
    { cells, steps: problem.steady ? 1 : Math.max(steps, stable) },
    step * surcharge(outline, demand) * (time.formula || time.recurrence ? UNFORESEEN : 1),
  );
}
