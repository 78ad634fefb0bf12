/** Point sources as terms of the equations. */
import { COORDINATES, jetsIn, SPACINGS } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { call, div, type Expr, mul, product, sub, sum, ZERO } from "../../symbolic/expr.ts";

/** A unit source along one axis, shared among the nodes of its cell by linear weights. On a node it is 1/h there alone. */
export function sharedLinearly(centre: Expr, axis: number): Expr {
  const share = sub(1, div(call("abs", sub(COORDINATES[axis], centre)), SPACINGS[axis]));
  return div(call("if", call(">", share, 0), share, 0), SPACINGS[axis]);
}

/** The point sources of equation i, each as a product of one `shape` for each axis. */
export function pointSourcesOf(problem: Problem, i: number, shape = sharedLinearly): Expr {
  const sources = problem.pointSources.filter(({ field }) => {
    const evolving = problem.equations.findIndex(({ residual }) =>
      jetsIn(residual).some((jet) => jet.field === field && jet.t),
    );
    return i === (evolving < 0 ? problem.fields.indexOf(field) : evolving);
  });
  return sum(
    sources.map(({ at, amplitude }) => mul(amplitude, product(at.map((centre, axis) => shape(centre, axis))))),
  );
}

export function withPointSources(problem: Problem): Problem {
  const equations = problem.equations.map((equation, i) => {
    const sources = pointSourcesOf(problem, i);
    return sources === ZERO ? equation : { text: equation.text, residual: sub(equation.residual, sources) };
  });
  return { ...problem, equations };
}
