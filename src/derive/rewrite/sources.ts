import { COORDINATES, jetsIn, SPACINGS } from "../../model/jets.ts";
import type { Problem } from "../../model/problem.ts";
import { call, div, mul, product, sub, sum } from "../../symbolic/expr.ts";

/** Shares each point source among the nodes of its cell by linear weights. On a node it is 1/h^d there alone. */
export function withPointSources(problem: Problem): Problem {
  const equations = problem.equations.map((equation, i) => {
    const terms = problem.pointSources.flatMap(({ field, at, amplitude }) => {
      const evolving = problem.equations.findIndex(({ residual }) =>
        jetsIn(residual).some((jet) => jet.field === field && jet.t),
      );
      if (i !== (evolving < 0 ? problem.fields.indexOf(field) : evolving)) return [];
      const hats = at.map((centre, axis) => {
        const share = sub(1, div(call("abs", sub(COORDINATES[axis], centre)), SPACINGS[axis]));
        return div(call("if", call(">", share, 0), share, 0), SPACINGS[axis]);
      });
      return [mul(amplitude, product(hats))];
    });
    return terms.length ? { text: equation.text, residual: sub(equation.residual, sum(terms)) } : equation;
  });
  return { ...problem, equations };
}
