/** What a problem takes from elsewhere in its domain: integrals, and values at a point. */
import { InputError } from "../../numerics/errors.ts";
import { type Expr, mul } from "../../symbolic/expr.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { isJet, show, T } from "../jets.ts";
import { integralOf, isScalar, valueAtPoint } from "../scalars.ts";
import { requireScalar } from "./vectors.ts";

/** `integral(e)` and `at(e, x, y)`, for a domain with these axes and this `area` across them. Each gives a symbol of `scalars.ts`. */
export function nonlocalFunctions(axes: readonly string[], area: Expr): [string, (args: Expr[]) => Expr][] {
  const integral = (args: Expr[]) => {
    if (args.length === 1) return integralOf(mul(area, requireScalar(args[0])));
    const remedy = `Write integral(e), which is over the whole domain, or integral(${axes[0]} < 1/2 ? e : 0) for a part of it.`;
    throw new InputError(`integral is given ${args.length} arguments.`, remedy);
  };
  const at = ([e, ...point]: Expr[]) => {
    if (!e || point.length !== axes.length)
      throw new InputError(
        "at needs an expression and then a point.",
        `Write at(e, ${axes.join(", ")}), with numbers.`,
      );
    const moving = symbolsOf(...point).find((symbol) => isJet(symbol) || isScalar(symbol) || symbol.scope === T.scope);
    if (moving) throw new InputError(`the point cannot depend on ${show(moving)}.`, "Use numbers and parameters.");
    return valueAtPoint(requireScalar(e), point.map(requireScalar));
  };
  return Object.entries({ integral, at });
}
