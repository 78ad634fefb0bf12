/**
 * Calculus on the solutions of a problem. Each equation is solved for its leading derivative, which is then replaced
 * wherever it arises, so that the jets that remain are independent.
 */

import {
  AXES,
  hasJets,
  isCoordinate,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  rankOf,
  T,
  totalDerivative,
  type Variable,
} from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { isScalar, overGrid, scalarOf } from "../../model/scalars.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { toDouble } from "../../symbolic/evaluate.ts";
import {
  add,
  baseOf,
  call,
  div,
  type Expr,
  factorsOf,
  isInteger,
  mul,
  neg,
  num,
  ONE,
  pow,
  product,
  type Sym,
  sub,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { solve, unitMatrix } from "../../symbolic/linear.ts";
import {
  type Accumulator,
  addTo,
  asTerm,
  expressionOf,
  Multiplier,
  type Polynomial,
  polynomialOf,
  termsWhere,
} from "../../symbolic/sparse.ts";
import { contains, dependsOn, mapChildren, mapSymbols, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { isVariation, type Sample } from "./samples.ts";

const VARIABLES: readonly Variable[] = [...AXES, "t"];
const NOTHING: Polynomial = new Map();

const isData = (e: Expr) => !hasJets(e) && dependsOn(e, (symbol) => symbol === T || isCoordinate(symbol));

/** The value of each equation's leading jet. Those with the most time derivatives choose their field first. */
function leadingJets({ equations }: Problem): [Jet, Expr][] {
  const ranked = equations
    .map(({ residual }) => ({ residual, jets: jetsIn(residual).sort((a, b) => b.t - a.t || rankOf(b) - rankOf(a)) }))
    .sort((a, b) => b.jets[0].t - a.jets[0].t);
  const leaders: Jet[] = [];
  for (const { jets } of ranked)
    leaders.push(...jets.filter((jet) => leaders.every(({ field }) => field !== jet.field)).slice(0, 1));
  const symbols = leaders.map(jetSymbol);
  // Only the rates are solved for together. The leader of a constraint is replaced in them like any other jet.
  const together = (i: number) => symbols.filter((_, j) => i === j || (leaders[i]?.t && leaders[j].t));
  const matrix = ranked.map(({ residual }, i) =>
    symbols.map((symbol) => (together(i).includes(symbol) ? differentiate(residual, symbol) : ZERO)),
  );
  const linear = matrix.every((row, i) => row.every((e) => !together(i).some((symbol) => contains(e, symbol))));

  const inverse = linear && leaders.length === ranked.length && solve(matrix, unitMatrix(ranked.length));
  if (!inverse) throw new Intractable("the equations cannot be solved for their highest derivatives");
  const rests = ranked.map(({ residual }, i) =>
    mapSymbols(residual, (symbol) => (together(i).includes(symbol) ? ZERO : undefined)),
  );
  return leaders.map((jet, i) => [jet, neg(add(...rests.map((rest, j) => mul(inverse[i][j], rest))))]);
}

export class Solutions extends Multiplier {
  private readonly leaders: [Jet, Expr][];
  private readonly pending = new Set<Expr>();
  private readonly derivatives = new Map<Polynomial, Partial<Record<Variable, Polynomial>>>();

  /** What vanishes at all the samples is taken to be zero. */
  constructor(
    private readonly problem: Problem,
    readonly samples: readonly Sample[],
    allowance: number,
  ) {
    super(allowance);
    this.leaders = leadingJets(problem);
  }

  /** A copy with no limit on the work, for a calculation that is known to be short. */
  afresh(): Solutions {
    return new Solutions(this.problem, this.samples, Number.POSITIVE_INFINITY);
  }

  /** Writes an expression in the independent jets. */
  readonly reduce: (e: Expr) => Polynomial = memoized<Polynomial>((e, recurse) => {
    const jet = jetOf(e);
    if (jet) return this.jet(jet);
    if (e.kind === "sum") return e.terms.reduce<Accumulator>((total, term) => addTo(total, recurse(term)), new Map());
    if (e.kind === "product")
      return e.factors.reduce(
        (total, f) => this.times(total, this.whole(recurse(f))),
        polynomialOf(num(e.coefficient)),
      );
    if (e.kind === "call" && e.name === "if") {
      const [test, yes, no] = e.args;
      const holds = this.indicator(expressionOf(recurse(test)));
      return holds.kind === "num" ? recurse(holds === ONE ? yes : no) : this.mix(holds, recurse(yes), recurse(no));
    }
    if (e.kind === "power" && isInteger(e.exponent)) {
      const [base, count] = [this.whole(recurse(e.base)), e.exponent.value.valueOf()];
      if (base.size > 1 && count > 0)
        return Array(count)
          .fill(base)
          .reduce((a, b) => this.times(a, b));
      const [monomial, scale] = asTerm(expressionOf(base));
      return polynomialOf(mul(pow(monomial, count), pow(num(scale), count)));
    }
    return polynomialOf(mapChildren(e, (child) => expressionOf(recurse(child))));
  });

  /** 1 or 0 for a test that all the samples agree on, and otherwise a function that is 1 where it holds. */
  indicator(test: Expr): Expr {
    const [first, ...others] = new Set(this.samples.map(({ value }) => Boolean(value(test))));
    return others.length ? call("if", test, 1, 0) : num(Number(first));
  }

  /** The integral over the domain, with other scalars and a common number taken out, so that like integrals are one variable. */
  integral(p: Polynomial): Polynomial {
    const groups = new Map<Expr, Accumulator>();
    for (const [monomial, coefficient] of this.pruned(p)) {
      const outside = product(factorsOf(monomial).filter((factor) => symbolsOf(factor).every(isScalar)));
      entryOf(groups, outside, () => new Map()).set(div(monomial, outside), coefficient);
    }
    const terms = [...groups].map(([outside, inside]) => {
      const scale = num(asTerm(termsOf(expressionOf(inside))[0])[1]);
      return mul(scale, outside, overGrid("integral", expressionOf(addTo(new Map(), inside, scale.value.inverse()))));
    });
    return polynomialOf(add(...terms));
  }

  /** What the integrals in an expression add to its derivative in time. */
  private throughIntegrals(e: Expr): Expr {
    const integrals = symbolsOf(e).filter((symbol) => isScalar(symbol) && scalarOf(symbol).kind === "integral");
    const rate = (symbol: Sym) => expressionOf(this.integral(this.derivative(this.reduce(scalarOf(symbol).of), "t")));
    return add(...integrals.map((symbol) => mul(differentiate(e, symbol), rate(symbol))));
  }

  mix(indicator: Expr, yes: Polynomial, no: Polynomial): Polynomial {
    return this.times(polynomialOf(indicator), yes, this.times(polynomialOf(sub(1, indicator)), no));
  }

  /** Makes one variable of the terms that are data alone. A long source is so never multiplied out. */
  whole(p: Polynomial): Polynomial {
    const data = termsWhere(p, (monomial) => !hasJets(monomial));
    if (data.size < 2 || ![...data.keys()].some(isData)) return p;
    const [joined, fields] = [expressionOf(data), termsWhere(p, hasJets)];
    return joined === ZERO ? fields : addTo(fields, new Map([asTerm(joined)]));
  }

  derivative(p: Polynomial, variable: Variable): Polynomial {
    const known = entryOf(this.derivatives, p, () => ({}));
    if (known[variable]) return known[variable];
    const total: Accumulator = new Map();
    for (const [monomial, coefficient] of p) {
      const part = this.ofMonomial[variable](monomial);
      this.spend(part.size);
      addTo(total, part, coefficient);
    }
    known[variable] = total;
    return total;
  }

  /**
   * Drops the terms that cancel through identities that the canonical form does not know, such as those of sine and
   * cosine. Terms can do so only if they agree in the jets that stand inside no function.
   */
  pruned(p: Polynomial): Polynomial {
    const atoms = [...p.keys()].flatMap(factorsOf).map(baseOf);
    const inside = new Set<Expr>(symbolsOf(...new Set(atoms.filter(({ kind }) => kind !== "sym"))));
    const isFree = (e: Expr) => e.kind === "sym" && isJet(e) && !inside.has(e);
    const groups = new Map<Expr, Accumulator>();
    for (const [monomial, coefficient] of p) {
      const key = product(factorsOf(monomial).filter((factor) => isFree(baseOf(factor))));
      entryOf(groups, key, () => new Map()).set(monomial, coefficient);
    }
    const kept = new Map([...groups.values()].flatMap((group) => (this.vanishes(group) ? [] : [...group])));
    return this.vanishes(kept) ? NOTHING : kept;
  }

  vanishes(p: Polynomial, samples = this.samples): boolean {
    const found = samples.map(({ value, size }) => {
      let [total, scale] = [0, 0];
      for (const [monomial, coefficient] of p) {
        total += toDouble(coefficient) * value(monomial);
        scale += Math.abs(toDouble(coefficient)) * size(monomial);
      }
      return { total, scale };
    });
    const finite = found.filter(({ scale }) => Number.isFinite(scale));
    return finite.length > 0 && finite.every(({ total, scale }) => Math.abs(total) <= 1e-11 * scale);
  }

  private readonly ofMonomial = Object.fromEntries(
    VARIABLES.map((variable) => [
      variable,
      memoized<Polynomial>((monomial, recurse) => {
        const [first, ...rest] = factorsOf(monomial);
        if (rest.length === 0)
          return this.whole(
            this.reduce(
              add(totalDerivative(monomial, variable), variable === "t" ? this.throughIntegrals(monomial) : ZERO),
            ),
          );
        const others = product(rest);
        const alone = (e: Expr): Polynomial => new Map([[e, ONE.value]]);
        return this.times(recurse(first), alone(others), this.times(alone(first), recurse(others)));
      }),
    ]),
  );

  private jet(jet: Jet): Polynomial {
    const symbol = jetSymbol(jet);
    if (isVariation(jet)) return jet.t ? NOTHING : polynomialOf(symbol);
    const beyond = (leader: Jet, variable: Variable) => (jet[variable] ?? 0) - (leader[variable] ?? 0);
    const rule = this.leaders.find(([own]) => own.field === jet.field && VARIABLES.every((v) => beyond(own, v) >= 0));
    if (!rule) return polynomialOf(symbol);
    if (this.pending.has(symbol) || this.pending.size > 200)
      throw new Intractable("the equations give their highest derivatives only in terms of each other");
    this.pending.add(symbol);
    const variable = VARIABLES.find((each) => beyond(rule[0], each) > 0);
    const value = variable
      ? this.derivative(this.reduce(jetSymbol({ ...jet, [variable]: (jet[variable] ?? 0) - 1 })), variable)
      : this.whole(this.reduce(rule[1]));
    this.pending.delete(symbol);
    return value;
  }
}
