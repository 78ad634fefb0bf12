/**
 * A conserved gradient flow, u_t = laplacian(L u + f(u)), as two equations with the bracket for a field of its own. The product
 * rule would spoil the symmetry that an energy law rests on, and two equations of lower order need no product rule.
 */

import {
  fieldSymbol,
  isJet,
  isLinear,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  onlyAlong,
  ordersOf,
  rankOf,
  show,
  spaceDerivative,
  withOrders,
} from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { laplacian } from "../../model/problem/scope.ts";
import type { Condition } from "../../model/problem/sides.ts";
import { namesOf, unusedName } from "../../model/problem/stated.ts";
import { blaming } from "../../numerics/errors.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect, expand, zeroIn } from "../../symbolic/expand.ts";
import { add, type Expr, mul, ONE, sub, ZERO } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { type Evolution, mapSides } from "../rewrite/form.ts";
import type { Gradients } from "../time/formula/gradient.ts";

const withoutFields = (e: Expr) => collect(e, isJet).get(ONE) ?? ZERO;

/** The mu for which a nonlinear rate is laplacian(mu) plus a source, if it has derivatives in it and they are linear. */
export function underLaplacian({ field, rate }: Evolution, dimensions: number, gradients: Gradients): Expr | undefined {
  const terms = sub(rate, withoutFields(rate));
  if (isLinear(terms) || jetsIn(terms).every((jet) => rankOf(jet) < 4)) return undefined;
  const slope = mapJets(differentiate(terms, fieldSymbol(field, 2)), (jet) => (rankOf(jet) ? ZERO : undefined));
  let mu = unlessRefused(() => gradients.potential(slope, field));
  if (!mu) return undefined;
  // Long division by the Laplacian, from the term with the most derivatives along x.
  for (;;) {
    const left = [...collect(expand(sub(terms, laplacian(mu, dimensions))), isJet)];
    const [jet, weight] =
      left
        .flatMap(([monomial, weight]) => (jetOf(monomial) ? [[jetOf(monomial) as Jet, weight] as const] : []))
        .sort(([a], [b]) => rankOf(b) - rankOf(a) || b.x - a.x)[0] ?? [];
    if (!jet || !weight || jet.x < 2) return areEqual(laplacian(mu, dimensions), terms) ? mu : undefined;
    mu = add(mu, mul(weight, jetSymbol({ ...jet, x: jet.x - 2 })));
  }
}

/** The conditions of one side, with their derivatives past the first taken from `relation`, which defines mu. */
function inPotential(conditions: readonly Condition[], field: string, axis: number, relation: Expr): Condition[] {
  const normal = (order: number) => withOrders({ field, x: 0, t: 0 }, onlyAlong(axis, order));
  const solved = (e: Expr, jet: Jet) => zeroIn(e, jetSymbol(jet));
  // A condition that gives u or its normal derivative gives their derivatives along the side too.
  const given = [0, 1].map((order) =>
    conditions
      .flatMap(({ residual }) => (jetsIn(residual).length === 1 && solved(residual, normal(order))) || [])
      .at(0),
  );
  const along = (jet: Jet) => withOrders(jet, ordersOf(jet).with(axis, 0));
  const replaced = (e: Expr, value: (order: number) => Expr | undefined) =>
    mapJets(e, (jet) => {
      const found = jet.field === field ? value(ordersOf(jet)[axis]) : undefined;
      return found && spaceDerivative(found, along(jet));
    });
  return conditions.map(({ text, residual }) => {
    const lowered = replaced(residual, (order) =>
      order < 2 ? undefined : solved(spaceDerivative(relation, normal(order - 2)), normal(order)),
    );
    return { text, residual: lowered === residual ? residual : expand(replaced(lowered, (order) => given[order])) };
  });
}

function withPotential(problem: Problem, { field, rate }: Evolution, mu: Expr, wanted: string): Problem {
  const name = unusedName(wanted, namesOf(problem));
  const k = problem.equations.findIndex(({ residual }) => jetsIn(residual).some((jet) => jet.t && jet.field === field));
  const flow = sub(
    fieldSymbol(field, 0, 1),
    add(laplacian(fieldSymbol(name), problem.domain.length), withoutFields(rate)),
  );
  const relation = sub(fieldSymbol(name), mu);
  const equations = [
    ...problem.equations.with(k, { text: `${field}_t = laplacian(${name})`, residual: flow }),
    { text: `${name} = ${show(mu)}`, residual: relation },
  ];
  const fluxForm = () => {
    const { written, divergences } = problem.fluxForm();
    return { written: [...written.with(k, flow), relation], divergences };
  };
  const boundary = problem.boundary.map(
    (ends, axis) => ends && mapSides(ends, (conditions) => inPotential(conditions, field, axis, relation)),
  );
  return { ...problem, fields: [...problem.fields, name], equations, fluxForm, boundary };
}

/** The problem with a field for each such mu. */
export function withChemicalPotentials(given: Problem, gradients: Gradients): Problem {
  let problem = given;
  for (const law of given.complex.length ? [] : blaming("problem", () => firstOrderForm(given)).laws) {
    if (law.kind !== "evolution" || law.quantity !== fieldSymbol(law.field)) continue;
    const mu = underLaplacian(law, given.domain.length, gradients);
    if (mu) problem = withPotential(problem, law, mu, given.fields.length > 1 ? `mu${law.field}` : "mu");
  }
  return problem;
}
