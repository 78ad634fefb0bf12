/** A problem as seen from a grid that turns: u(X, t) is the field at the point R(t) X. */
import { applyTo, COORDINATES, isJet, type Jet, jetOf, jetSymbol, T, totalDerivative } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { add, call, type Expr, isInteger, mul, pow, sub, sum, sym } from "../../symbolic/expr.ts";
import { dependsOn, mapChildren, mapSymbols, memoized, substitute } from "../../symbolic/traverse.ts";

const [X, Y] = COORDINATES;
const [COSINE, SINE] = ["cosine", "sine"].map((name) => sym(name, "placeholder"));
const turns = (e: Expr) => dependsOn(e, (symbol) => symbol === COSINE || symbol === SINE);

/** Drops the angle from whatever does not depend on it, such as x^2 + y^2, by cos^2 + sin^2 = 1. */
const withoutAngle = memoized<Expr>((e, recurse) => {
  if (!turns(e)) return e;
  const inner = mapChildren(e, recurse);
  if (inner.kind !== "sum" || !turns(inner)) return inner;
  const lower = memoized<Expr>((node, next) =>
    node.kind === "power" && node.base === SINE && isInteger(node.exponent) && node.exponent.value.valueOf() > 1
      ? mul(sub(1, pow(COSINE, 2)), next(pow(SINE, sub(node.exponent, 2))))
      : node.kind === "call"
        ? node
        : mapChildren(node, next),
  );
  const reduced = expand(lower(expand(inner)));
  return turns(reduced) ? inner : reduced;
});

export function inRotatingFrame(problem: Problem, rate: Expr): Problem {
  if (problem.turned) return problem;
  if (problem.boundary.slice(0, 2).some(Boolean) || problem.pointSources.length || problem.hamiltonian) {
    const remedy = "Make x and y periodic, with no point source or Hamiltonian; or remove this key.";
    throw new InputError("this box cannot turn.", remedy, ["rotatingFrame"]);
  }
  const d = totalDerivative;
  const aboutAxis = (e: Expr) => mul(rate, sub(mul(X, d(e, "y")), mul(Y, d(e, "x"))));
  const physical = (jet: Jet) => {
    let e: Expr = jetSymbol({ ...jet, x: 0, y: 0, t: 0 });
    for (let k = 0; k < jet.t; k++) e = add(d(e, "t"), aboutAxis(e));
    for (let k = 0; k < jet.x; k++) e = add(mul(COSINE, d(e, "x")), mul(SINE, d(e, "y")));
    for (let k = 0; k < (jet.y ?? 0); k++) e = sub(mul(COSINE, d(e, "y")), mul(SINE, d(e, "x")));
    return e;
  };
  const turned = (given: Expr) => {
    const e = mapSymbols(given, (symbol) => {
      const jet = jetOf(symbol);
      if (jet) return jet.level ? undefined : physical(jet);
      if (symbol === X) return add(mul(X, COSINE), mul(Y, SINE));
      return symbol === Y ? sub(mul(Y, COSINE), mul(X, SINE)) : undefined;
    });
    const terms = [...collect(e, isJet)].map(([monomial, weight]) => {
      const plain = withoutAngle(weight);
      // What the change of variables cancels does so only once it is multiplied out.
      return mul(withoutAngle(monomial), jetOf(monomial) && !turns(plain) ? expand(plain) : plain);
    });
    const angle = mul(rate, T);
    return substitute(substitute(sum(terms), COSINE, call("cos", angle)), SINE, call("sin", angle));
  };
  const each = (values: ReadonlyMap<string, Expr>) => new Map([...values].map(([name, e]) => [name, turned(e)]));
  const initial = each(problem.initial);
  for (const field of problem.fields) {
    const velocity = initial.get(`${field}_t`);
    // The field's own name stands for its initial values, so that a space may differentiate them as it does all else.
    if (velocity) initial.set(`${field}_t`, sub(velocity, aboutAxis(jetSymbol({ field, x: 0, t: 0 }))));
  }
  return {
    ...problem,
    turned: true,
    equations: problem.equations.map(({ text, residual }) => ({ text, residual: turned(residual) })),
    initial,
    exact: each(problem.exact),
    invariants: each(problem.invariants),
  };
}

/** A problem in a rotating frame, for a space that takes its initial values as formulas, so that they are differentiated exactly. */
export function onTurningStencils(problem: Problem, rate: Expr): Problem {
  const turned = inRotatingFrame(problem, rate);
  const initial = [...turned.initial].map(
    ([name, e]) => [name, applyTo(e, (field) => turned.initial.get(field))] as const,
  );
  return { ...turned, initial: new Map(initial) };
}
