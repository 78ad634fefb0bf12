/** The stability function of an exact tableau, as it is written. */

import type { Tableau } from "../../derive/time/tableau.ts";
import { dot, type Expr, mul, neg, ONE, pow, sym, ZERO } from "../../symbolic/expr.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { concise } from "../algebra/concise.ts";

/** A tableau with its parameters as symbols. The stability function is one of `variable`, which is z unless a parameter is. */
export interface SymbolicTableau {
  name: string;
  parameters: string[];
  A: string[][];
  Gamma?: string[][];
  b: string[];
  c: string[];
  variable: string;
  stabilityFunction?: string;
}

/** p/(1 - a z), if that leaves no remainder. */
function deflated(p: readonly Expr[], a: Expr): Expr[] | undefined {
  const quotient: Expr[] = [];
  for (const c of p) quotient.push(simplify(dot([c, a], [ONE, quotient.at(-1) ?? ZERO])));
  return areEqual(quotient.at(-1) ?? ONE, ZERO) ? quotient.slice(0, -1) : undefined;
}

/** P/Q in lowest terms. Where A is triangular, Q is written as the product that its diagonal gives. */
export function quotientText([P, Q]: readonly Expr[][], A: Tableau["A"], variable = "z"): string {
  const z = sym(variable, "variable");
  const text = (p: readonly Expr[]) => concise(...p.map((c, k) => mul(c, pow(z, k))));
  const poles = new Map<Expr, number>();
  let [top, rest] = [P, Q];
  for (const a of A.map((row, i) => simplify(row[i])).filter((each) => each !== ZERO)) {
    const [above, below] = [deflated(top, a), deflated(rest, a)];
    if (!below) continue;
    if (!above) poles.set(a, (poles.get(a) ?? 0) + 1);
    [top, rest] = [above ?? top, below];
  }
  const factors = [
    ...[...poles].map(([a, power]) => `(${text([ONE, neg(a)])})${power > 1 ? `^${power}` : ""}`),
    ...(rest.length > 1 ? [`(${text(rest)})`] : []),
  ];
  if (!factors.length) return text(top);
  return `${top.length > 1 ? `(${text(top)})` : text(top)}/${factors.length > 1 ? `(${factors.join("*")})` : factors[0]}`;
}
