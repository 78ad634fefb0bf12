/** A tableau as it is reported: at the values of its parameters, and in their symbols. */

import { isBlind } from "../../derive/time/rosenbrock.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { show } from "../../model/jets.ts";
import type { Parameter } from "../../model/parameters.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { div, dot, type Expr, mul, neg, ONE, pow, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { print } from "../../symbolic/print.ts";
import { areEqual, isAlgebraic, simplify } from "../../symbolic/simplify.ts";
import { sizeOf } from "../../symbolic/size.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { concise } from "../algebra/concise.ts";
import { strongStability } from "./monotonicity.ts";
import { inArithmetic, precisionOf } from "./precision.ts";
import {
  algebraOf,
  isAStable,
  isImplicit,
  isSymplectic,
  orderOf,
  stabilityPolynomials,
  stageOrder,
  tableauAt,
  tableauWarnings,
} from "./tableau.ts";
import { treeOrder } from "./trees.ts";

interface Entries {
  name: string;
  A: string[][];
  /** Present for a Rosenbrock method. */
  Gamma?: string[][];
  b: string[];
  c: string[];
}

/** A tableau with its parameters as symbols. The stability function is one of `variable`, which is z unless a parameter is. */
export interface SymbolicTableau extends Entries {
  parameters: string[];
  variable: string;
  stabilityFunction?: string;
}

export interface TableauReport extends Entries {
  kind: "explicit" | "linearly implicit" | "diagonally implicit" | "fully implicit";
  /** Present if the entries are rounded or beyond exact arithmetic. The conditions then hold to this. */
  tolerance?: number;
  order: number;
  /** The first order condition that does not hold. */
  failedCondition?: string;
  /** For an embedded pair, its second weights and their order. `blind` ones agree with b on linear problems, and are not used. */
  embedded?: { b: string[]; order: number; blind?: true };
  /** The largest q with B(q) and C(q). */
  stageOrder: number;
  stabilityFunction: string;
  /** The limit of R for a large z, where that is finite and not 0. */
  atInfinity?: number;
  /** Present if the entries hold parameters. All else is for the values of those. */
  symbolic?: SymbolicTableau;
  aStable: boolean;
  lStable: boolean;
  symplectic: boolean;
  /** The multiple of Euler's step limit up to which it keeps the bounds that Euler's method keeps. Absent for Rosenbrock. */
  sspCoefficient?: number | "unbounded";
  warnings: string[];
}

/** Beyond this many stages, or parts in all the entries, R is too long to be of use in symbols. */
const [MAX_STAGES, MAX_SIZE] = [5, 160];

/** A Rosenbrock method is held with A + Gamma as its matrix, and is shown as it is declared. */
const entriesOf = ({ name, A, b, c, alpha }: Tableau, text: (e: Expr) => string): Entries => ({
  name,
  A: (alpha ?? A).map((row) => row.map(text)),
  ...(alpha && { Gamma: A.map((row, i) => row.map((entry, j) => text(simplify(sub(entry, alpha[i][j]))))) }),
  b: b.map(text),
  c: (alpha?.map((row) => simplify(sum(row))) ?? c).map(text),
});

/** p/(1 - a z), if that leaves no remainder. */
function deflated(p: readonly Expr[], a: Expr): Expr[] | undefined {
  const quotient: Expr[] = [];
  for (const c of p) quotient.push(simplify(dot([c, a], [ONE, quotient.at(-1) ?? ZERO])));
  return areEqual(quotient.at(-1) ?? ONE, ZERO) ? quotient.slice(0, -1) : undefined;
}

/** P/Q in lowest terms. Where A is triangular, Q is written as the product that its diagonal gives. */
function quotientText([P, Q]: readonly Expr[][], A: Tableau["A"], variable = "z"): string {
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

export function describeTableau(given: Tableau): TableauReport {
  const precision = precisionOf([given]);
  const { tolerance } = precision;
  const text = (e: Expr) => (tolerance ? precision.show(e) : concise(e));
  const algebra = algebraOf(precision);
  const { A, alpha } = given;
  const [P, Q] = stabilityPolynomials(precision);
  const [top, bottom] = [P, Q].map((p) =>
    p
      .flatMap((each, k) => (each === ZERO ? [] : k ? `${text(each)}*${print(pow(sym("z"), k))}` : print(each)))
      .join(" + ")
      .replaceAll("+ -", "- "),
  );
  const inNumbers = Q.length > 1 ? `${P.length > 1 ? `(${top})` : top}/(${bottom})` : top;
  const aStable = isAStable(P, Q, algebra);
  return {
    ...entriesOf(given, text),
    kind: !isImplicit(A)
      ? "explicit"
      : alpha
        ? "linearly implicit"
        : isImplicit(A, 1)
          ? "fully implicit"
          : "diagonally implicit",
    ...(tolerance && { tolerance }),
    ...orderOf(given),
    ...(given.embedded && {
      embedded: {
        b: given.embedded.b.map(text),
        order: treeOrder([{ ...given, b: given.embedded.b }]).order,
        ...(isBlind(given) && { blind: true as const }),
      },
    }),
    stageOrder: stageOrder(given),
    stabilityFunction: tolerance ? inNumbers : quotientText([P, Q], A),
    ...(Q.length > 1 && P.length === Q.length && { atInfinity: evaluate(div(P[P.length - 1], Q[Q.length - 1])) }),
    aStable,
    lStable: aStable && P.length < Q.length,
    symplectic: !alpha && isSymplectic(algebra),
    ...(!alpha && { sspCoefficient: strongStability(given, tolerance) }),
    warnings: tableauWarnings(given),
  };
}

export function symbolicTableau(tableau: Tableau): SymbolicTableau | undefined {
  const { A, b, c, alpha = [] } = tableau;
  const entries = [...A.flat(), ...b, ...c, ...alpha.flat()];
  const parameters = symbolsOf(...entries).flatMap((symbol) => (symbol.scope === "scheme" ? show(symbol) : []));
  if (!parameters.length) return undefined;
  let variable = "z";
  while (parameters.includes(variable)) variable = variable === "z" ? "zeta" : `${variable}bar`;
  const isSmall = b.length <= MAX_STAGES && entries.reduce((n, e) => n + sizeOf(e), 0) <= MAX_SIZE;
  const R = () => quotientText(stabilityPolynomials(inArithmetic([tableau])), A, variable);
  const stabilityFunction = isSmall && entries.every(isAlgebraic) ? unlessRefused(R) : undefined;
  return { ...entriesOf(tableau, (entry) => concise(entry)), parameters, variable, stabilityFunction };
}

export function describeDeclared(tableau: Tableau, parameters: readonly Parameter[]): TableauReport {
  const symbolic = symbolicTableau(tableau);
  return { ...describeTableau(tableauAt(tableau, parameters)), ...(symbolic && { symbolic }) };
}
