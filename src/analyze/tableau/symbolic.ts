/** A tableau whose entries hold a scheme's parameters, with those as symbols. */

import type { Tableau } from "../../derive/time/tableau.ts";
import { show } from "../../model/jets.ts";
import type { Parameter } from "../../model/parameters.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { type Expr, sub, sum } from "../../symbolic/expr.ts";
import { isAlgebraic } from "../../symbolic/simplify.ts";
import { sizeOf } from "../../symbolic/size.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { concise } from "../algebra/concise.ts";
import { EXACT } from "./arithmetic.ts";
import { quotientText, type SymbolicTableau } from "./formulas.ts";
import { describeTableau, stabilityPolynomials, type TableauReport, tableauAt } from "./tableau.ts";

/** Beyond this many stages, or parts in all the entries, R is too long to be of use. */
const [MAX_STAGES, MAX_SIZE] = [5, 160];

export function symbolicTableau({ name, A, b, c, alpha }: Tableau): SymbolicTableau | undefined {
  const entries = [...A.flat(), ...b, ...c, ...(alpha?.flat() ?? [])];
  const parameters = symbolsOf(...entries).flatMap((symbol) => (symbol.scope === "scheme" ? show(symbol) : []));
  if (!parameters.length) return undefined;
  let variable = "z";
  while (parameters.includes(variable)) variable = variable === "z" ? "zeta" : `${variable}bar`;
  const isSmall = b.length <= MAX_STAGES && entries.reduce((n, e) => n + sizeOf(e), 0) <= MAX_SIZE;
  const values = [{ A: A.map((row) => [...row]), b: [...b], c: [...c] }];
  const R = () => quotientText(stabilityPolynomials({ arithmetic: EXACT, values }), A, variable);
  const texts = (row: readonly Expr[]) => row.map((entry) => concise(entry));
  return {
    name,
    parameters,
    A: (alpha ?? A).map(texts),
    ...(alpha && { Gamma: A.map((row, i) => texts(row.map((entry, j) => sub(entry, alpha[i][j])))) }),
    b: texts(b),
    c: texts(alpha?.map(sum) ?? c),
    variable,
    stabilityFunction: isSmall && entries.every(isAlgebraic) ? unlessRefused(R) : undefined,
  };
}

/** A tableau at the values of the parameters, and in their symbols. */
export function describeDeclared(tableau: Tableau, parameters: readonly Parameter[]): TableauReport {
  const symbolic = symbolicTableau(tableau);
  return { ...describeTableau(tableauAt(tableau, parameters)), ...(symbolic && { symbolic }) };
}
