/**
 * The branches that a smooth solution takes depend on the signs of a few of its derivatives. Each choice of those signs is
 * a case with an expansion of its own, and the cases are joined again in the function `sign`.
 */

import { hasJets, jetOf, rankOf } from "../../model/jets.ts";
import { isCall } from "../../model/problem/jumps.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { evaluator } from "../../symbolic/evaluate.ts";
import {
  baseOf,
  call,
  childrenOf,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  mul,
  num,
  ONE,
} from "../../symbolic/expr.ts";
import { addTo, asTerm, type Polynomial } from "../../symbolic/sparse.ts";
import { memoized } from "../../symbolic/traverse.ts";
import type { State } from "../problem/state.ts";
import { type ErrorTerm, type Leading, leadersOf } from "./leading.ts";
import { arbitrary } from "./samples.ts";
import { isStep } from "./series.ts";

/** So many solutions are tried that each of this many cases is all but sure to be met. */
const [SOLUTIONS, MAX_CASES] = [800, 64];

/** A solution with the values of the initial data at some place, and with derivatives and steps of any size. */
function arbitrarySolution(state: State, k: number): (e: Expr) => number {
  const share = (name: string) => (1e4 * arbitrary(`${k} ${name} ${k}`)) % 1;
  const place = state.within(["x", "y", "z"].map(share), state.timeAt(share("t")));
  const values = state.at(place);
  return evaluator((symbol) => {
    const jet = jetOf(symbol);
    if (!jet && !isStep(symbol)) return values(symbol);
    const size = 10 ** (2 * share(symbol.name) - 1);
    const signed = jet && share(`sign of ${symbol.name}`) < 0.5 ? -size : size;
    return (jet && !jet.t && !rankOf(jet) && values(symbol)) || signed;
  });
}

const branchesOnFields = memoized<boolean>(
  (e, recurse) => hasJets(e) && (isCall(e, "if", "abs", "sign") || childrenOf(e).some(recurse)),
);

export class Case {
  /** The signs that were asked for, in order. */
  readonly signs = new Map<Expr, number>();
  /** Where the equations branch themselves, only the ties of a row are decided. Its other branches must cancel theirs in symbols. */
  readonly tiesOnly: boolean;

  constructor(
    state: State,
    private readonly value: (e: Expr) => number,
  ) {
    this.tiesOnly = state.program.problem.equations.some(({ residual }) => branchesOnFields(residual));
  }

  /** The sign is taken factor by factor, so that all multiples of a derivative share one sign. */
  signOf(e: Expr): number {
    const [monomial, coefficient] = asTerm(e);
    return factorsOf(monomial).reduce((product, factor) => {
      const whole = isInteger(exponentOf(factor));
      if (isStep(baseOf(factor)) || (whole && this.value(exponentOf(factor)) % 2 === 0)) return product;
      const atom = whole ? baseOf(factor) : factor;
      this.signs.set(atom, signIn(this.value, atom));
      return product * signIn(this.value, atom);
    }, Number(coefficient.s));
  }
}

const signIn = (value: (e: Expr) => number, atom: Expr) => (value(atom) < 0 ? -1 : 1);

interface Solved {
  path: [atom: Expr, sign: number][];
  terms: ErrorTerm[];
}

/** The terms of cases that agree in their first `depth` signs. Each atom on which they part is added to `forks`. */
function joined(cases: readonly Solved[], depth: number, forks: Set<Expr>): ErrorTerm[] {
  if (cases.length === 1) return cases[0].terms;
  const [atom] = cases[0].path[depth];
  const sides = [1, -1].map((sign) => cases.filter(({ path }) => path[depth][1] === sign));
  if (sides.some(({ length }) => length === 0)) return joined(cases, depth + 1, forks);
  forks.add(atom);
  const merged: ErrorTerm[] = [];
  for (const [k, side] of sides.entries()) {
    for (const term of joined(side, depth + 1, forks)) {
      const signed: Polynomial = new Map(
        [...term.coefficient].map(([monomial, c]) => {
          const [product, scale] = asTerm(mul(k ? -1 : ONE, call("sign", atom), monomial));
          return [product, c.mul(scale)];
        }),
      );
      const at = merged.findIndex(({ field, grade }) => field === term.field && grade === term.grade);
      const half = num(1, 2).value;
      const coefficient = addTo(addTo(new Map(merged[at]?.coefficient), term.coefficient, half), signed, half);
      merged[at < 0 ? merged.length : at] = { ...term, coefficient };
    }
  }
  return merged;
}

/** The leading terms over all cases. The orders are those of the worst. */
export function overCases(state: State, expand: (own: Case) => Leading): Leading {
  const cases: Solved[] = [];
  for (let k = 0; k < SOLUTIONS; k++) {
    const value = arbitrarySolution(state, k);
    if (cases.some(({ path }) => path.every(([atom, sign]) => signIn(value, atom) === sign))) continue;
    if (cases.length === MAX_CASES) throw new Intractable("its branches make too many cases");
    const own = new Case(state, value);
    const found = expand(own);
    if (own.signs.size === 0) return found;
    cases.push({ path: [...own.signs], terms: found.terms });
  }
  const forks = new Set<Expr>();
  return { ...leadersOf(joined(cases, 0, forks)), forks: [...forks] };
}
