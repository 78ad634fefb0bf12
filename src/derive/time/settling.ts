/** A steady problem takes only the space of a scheme. */
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";

/** In place of its time rule, the scheme gets the step from which numerics/stepping/steady/search.ts builds its search. */
export function forProblem(scheme: Scheme, { steady }: Problem): Scheme {
  if (!steady) return scheme;
  const { boundary, order } = scheme;
  return {
    ...scheme,
    // A formula may hold differences in space, on which the order that the scheme claims then rests.
    order: scheme.time.formula || order?.space === undefined ? undefined : { space: order.space },
    time: { tableau: { A: [[1]], b: [1] } },
    linearize: "taylor",
    // A Dirichlet end that is collocated too would have two equations for one value.
    boundary: boundary?.dirichlet ? { ...boundary, dirichlet: "rate" } : boundary,
  };
}
