/**
 * A constraint that holds only derivatives of its field has a solution only if its source balances the flux through the
 * sides. This is checked by quadrature, where the constraint is a divergence and the flux is prescribed.
 */

import type { Posed } from "../../derive/program/program.ts";
import { partsOf, throughLaws } from "../../derive/rewrite/form.ts";
import {
  applyTo,
  COORDINATES,
  derivativeAlong,
  fieldSymbol,
  hasJets,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  spaceDerivative,
  T,
  totalDerivative,
} from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { atEnds, SIDES } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { boundsOf, type Interval } from "../../numerics/functions/interval.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import { cached } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { linearIn } from "../../symbolic/expand.ts";
import { div, type Expr, mul, neg, sum, ZERO } from "../../symbolic/expr.ts";
import { combinations } from "../../symbolic/lists.ts";
import { isZero } from "../../symbolic/simplify.ts";
import { tapeOf } from "../../symbolic/tape.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";
import { magnitude } from "./features/bounds.ts";
import type { State } from "./state.ts";

/** An imbalance above the first share of the data is refused. One above the second is removed, with a warning. */
const [REFUSED, NOTED] = [1e-3, 1e-9];
/** The Gauss points along an axis, by the number of axes. The three rules differ by about their error. */
const POINTS = [
  [400, 331, 277],
  [48, 41, 37],
  [14, 13, 11],
];

/** A function of space and t, to be integrated over the domain, or over a side, where its box is flat. */
interface Integral {
  value: Expr;
  box: Interval[];
}

/** The terms whose integrals add up to that of the constraint. None where the conditions do not give its flux. */
function balanceOf({ program: { problem }, domain }: State<Posed>, residual: Expr, field: string): Integral[] {
  const own = jetsIn(residual).filter((jet) => jet.field === field);
  const weights = own.map((jet) => differentiate(residual, jetSymbol(jet)));
  const adjoint = own.map((jet, k) => mul((-1) ** rankOf(jet), spaceDerivative(weights[k], jet)));
  if (jetsIn(...weights).some((jet) => jet.field === field) || !isZero(sum(adjoint))) return [];
  const box = domain.map(({ left, right }): Interval => [left, right]);
  const terms = [{ value: mapJets(residual, (jet) => (jet.field === field ? ZERO : undefined)), box }];
  for (const [axis, ends] of problem.boundary.entries()) {
    if (ends && own.some((jet) => rankOf(jet) > 2 || ordersOf(jet).filter(Boolean).length > 1)) return [];
    const along = (order: number) => derivativeAlong(field, axis, order);
    for (const [k, side] of ends ? SIDES.entries() : []) {
      const slope = ends?.[side].map((each) => linearIn(each.residual, along(1))).find((e) => e && e.slope !== ZERO);
      if (!slope) return [];
      const value = mul(k ? 1 : -1, differentiate(residual, along(2)), neg(div(slope.rest, slope.slope)));
      terms.push({ value, box: box.with(axis, [box[axis][k], box[axis][k]]) });
    }
  }
  return terms;
}

/** The sum of the integrals, as a mean over the domain and as a share of their sizes. Zero where quadrature cannot tell. */
function imbalance(state: State<Posed>, terms: readonly Integral[], t: number): { mean: number; share: number } {
  const { problem } = state.program;
  const variables = [...COORDINATES.slice(0, state.domain.length), T];
  let [size, mayMissSpike] = [0, false];
  const totals = POINTS[state.domain.length - 1].map((count) => {
    const rule = gaussLegendre(count);
    let total = 0;
    for (const { value, box } of terms) {
      const rules = box.map(([lo, hi]) =>
        lo === hi ? [[lo, 1]] : rule.map(({ node, weight }) => [lo + (hi - lo) * node, (hi - lo) * weight]),
      );
      const [bounds] = boundsOf(tapeOf([atValues(value, problem.parameters)], variables), [...box, [t, t]]);
      let peak = 0;
      for (const nodes of combinations(rules)) {
        const here = evaluate(value, state.data({ point: nodes.map(([x]) => x), t }));
        const weight = nodes.reduce((product, [, width]) => product * width, 1);
        total += weight * here;
        size += (weight * Math.abs(here)) / 3;
        peak = Math.max(peak, Math.abs(here));
      }
      // Bounds far above every sample may be a spike between them, which could be what balances the rest.
      mayMissSpike ||= magnitude(bounds) > 20 * peak;
    }
    return total;
  });
  const volume = state.domain.reduce((product, { left, right }) => product * (right - left), 1);
  const certain = !mayMissSpike && Math.abs(totals[0]) > 10 * (Math.max(...totals) - Math.min(...totals));
  return { mean: totals[0] / volume, share: certain ? Math.abs(totals[0]) / size : 0 };
}

/** Refuses data for which a constraint has no solution, and gives the warnings for those that are only doubtful. */
export const incompatibilities = cached((state: State<Posed>): readonly string[] => {
  const { problem, form } = state.program;
  const constraints = form.laws.filter(({ kind }) => kind === "constraint").map(({ field }) => field);
  const initial = (e: Expr) =>
    applyTo(e, (field) =>
      constraints.includes(field) ? undefined : form.fields.find(({ name }) => name === field)?.initial,
    );
  return problem.equations.flatMap(({ residual: written, continuous: residual = written }, i) => {
    const jets = jetsIn(residual);
    const [field, ...others] = new Set(jets.map((jet) => jet.field).filter((name) => constraints.includes(name)));
    const involved = jetsIn(residual, ...atEnds(problem.boundary).map((condition) => condition.residual));
    if (!field || others.length || problem.source || jets.some(({ t }) => t)) return [];
    if (involved.some((jet) => jet.field === field && rankOf(jet) === 0)) return [];
    const terms = balanceOf(state, residual, field);
    const atStart = terms.map(({ value, box }) => ({ value: initial(value), box }));
    if (terms.length === 0 || atStart.some(({ value }) => hasJets(value))) return [];
    const { mean, share } = imbalance(state, atStart, state.start);
    const fault = `its terms without ${field}${terms.length > 1 ? ", with the flux through the sides," : ""} have the mean ${brief(mean, 10)}`;
    if (share > REFUSED)
      throw new InputError(
        `no ${field} solves this equation: with the right side moved to the left, ${fault}, which must be 0.`,
        `Subtract that mean, or give ${field} a value on a side.`,
        ["equations", i],
      );
    if (share > NOTED) return [`the equation for ${field} has no exact solution: ${fault}. That mean is left out.`];
    return terms.length === 1 && drifts(state, terms[0], constraints)
      ? [
          `the source of ${field} gains a mean as time goes on, and its equation then has no periodic solution. Subtract that mean.`,
        ]
      : [];
  });
});

/** Whether the equations change the mean of a periodic source, as far as the initial data show it. */
function drifts(state: State<Posed>, { value, box }: Integral, constraints: readonly string[]): boolean {
  const { form, problem } = state.program;
  const areSolved = form.laws.every((law) => law.kind === "constraint" || law.quantity === fieldSymbol(law.field));
  if (!areSolved || jetsIn(...form.laws.flatMap(partsOf)).some(({ shift }) => shift)) return false;
  const rate = applyTo(throughLaws(form.laws, totalDerivative(value, "t"), ""), (field) =>
    constraints.includes(field)
      ? ZERO
      : substitute(form.fields.find(({ name }) => name === field)?.initial ?? ZERO, T, problem.time[0]),
  );
  return [0.3, 0.8].some((when) => imbalance(state, [{ value: rate, box }], state.timeAt(when)).share > REFUSED);
}
