/** Equations as they were written, with each outermost `diff` and `laplacian` in space kept whole. */
import { within } from "../../numerics/errors.ts";
import { type Expr, num, ONE, type Sym, sub, sum, sym } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { AXES, COORDINATES, jetsIn, totalDerivative } from "../jets.ts";
import { diff, type Operators, readDerivative, withArity } from "./scope.ts";
import { requireScalar } from "./vectors.ts";

/** A derivative of a flux along one axis. */
export interface Divergence {
  flux: Expr;
  axis: number;
  times: number;
}

export interface FluxForm {
  /** For each equation, its left side minus its right side, with a placeholder for each divergence. */
  written: readonly Expr[];
  divergences: ReadonlyMap<Sym, Divergence>;
}

/** What the product rule makes of each divergence, away from any jump of its flux. */
export const expanded = (e: Expr, divergences: FluxForm["divergences"]): Expr =>
  mapSymbols(e, (symbol) => {
    const divergence = divergences.get(symbol);
    return divergence && totalDerivative(divergence.flux, AXES[divergence.axis], divergence.times);
  });

/** `diff` and `laplacian` that give placeholders, and enter what these stand for in `divergences`. */
function keepingFluxes(divergences: Map<Sym, Divergence>, dimensions: number): Operators {
  const inner = (e: Expr) =>
    mapSymbols(e, (symbol) => {
      const found = divergences.get(symbol);
      return found && diff([found.flux, COORDINATES[found.axis], num(found.times)]);
    });
  const keep = ([given = ONE, ...rest]: Expr[]): Expr => {
    const flux = inner(requireScalar(given));
    const { variable, times } = readDerivative(rest);
    const [axis, jets] = [COORDINATES.indexOf(variable), jetsIn(flux)];
    if (axis < 0 || times === 0 || jets.length === 0 || jets.some(({ t }) => t)) return diff([flux, ...rest]);
    const symbol = sym(`divergence ${divergences.size}`, "placeholder");
    divergences.set(symbol, { flux, axis, times });
    return symbol;
  };
  const laplacian = (e: Expr) => sum(COORDINATES.slice(0, dimensions).map((axis) => keep([e, axis, num(2)])));
  return [["diff", keep], withArity("laplacian", 1, laplacian)];
}

export function readFluxForm(
  texts: readonly string[],
  dimensions: number,
  scopeWith: (operators: Operators) => Scope,
): FluxForm {
  const divergences = new Map<Sym, Divergence>();
  const scope = scopeWith(keepingFluxes(divergences, dimensions));
  const read = (text: string) =>
    splitEquation(text)
      .map((side) => parse(side, scope))
      .reduce((left, right) => sub(left, right));
  return { written: texts.map((text, i) => within(["equations", i], () => read(text))), divergences };
}
