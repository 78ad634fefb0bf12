/** The pass that takes costly parts out of a loop, into arrays that are filled less often than the loop runs. */
import { COORDINATES, DT, hasJets, isCoordinate, isJet, T } from "../../model/jets.ts";
import { isScalar } from "../../model/scalars.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  add,
  call,
  childrenOf,
  div,
  type Expr,
  factorsOf,
  isInteger,
  mul,
  ONE,
  product,
  type Sym,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { contains, dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import type { Context } from "../text/context.ts";
import { Invariants } from "./schedule.ts";

/** Whether a symbol changes from one step to the next. */
export const evolves = (symbol: Sym): boolean => symbol === T || symbol === DT || isJet(symbol) || isScalar(symbol);

/** Costs count multiplications. A part is worth a table from this cost on, which is about that of reading one. */
export const COST_OF_READ = 4;
export const COST_OF_CALL = 20;
const CHEAP = new Set(["abs", "sign", "if", ...TESTS]);

/** What it costs to evaluate e at a point. `costOf` gives that of a symbol, and nothing for one that is constant. */
export function costAtPoint(costOf: (symbol: Sym) => number | undefined): (e: Expr) => number {
  return memoized<number>((e, recurse) => {
    if (!dependsOn(e, (symbol) => costOf(symbol) !== undefined)) return 0;
    if (e.kind === "sym") return costOf(e) ?? 0;
    const parts = childrenOf(e).reduce((total, child) => total + recurse(child), 0);
    if (e.kind === "call") return parts + (CHEAP.has(e.name) ? 1 : COST_OF_CALL);
    if (e.kind !== "power") {
      // All that is constant in a sum or a product is hoisted as one number.
      const moving = childrenOf(e).filter((child) => dependsOn(child, (symbol) => costOf(symbol) !== undefined));
      const scaled = moving.length < childrenOf(e).length || (e.kind === "product" && !e.coefficient.abs().equals(1));
      return parts + moving.length - Number(!scaled);
    }
    return parts + (!isInteger(e.exponent) ? COST_OF_CALL : e.exponent.value.s < 0n ? COST_OF_READ : 1);
  });
}

/** A form that costs more than this is not multiplied out, since that could take long and would hardly pay. */
const WORTH_EXPANDING = 24;

/** Multiplies out, if that leaves less to do for each point. It may cancel worse, which a matrix can bear but no residual. */
export function cheapest(e: Expr, varies: (symbol: Sym) => boolean): Expr {
  const cost = costAtPoint((symbol) => (varies(symbol) ? 0 : undefined));
  if (cost(e) > WORTH_EXPANDING || !isPolynomial(e, varies)) return e;
  const expanded = sum([...collect(e, varies)].map((term) => mul(...term)));
  return cost(expanded) < cost(e) ? expanded : e;
}

const isPolynomial = (e: Expr, varies: (symbol: Sym) => boolean): boolean =>
  e.kind === "power"
    ? !dependsOn(e, varies) || (e.base.kind === "sym" && isInteger(e.exponent))
    : (e.kind !== "call" || !dependsOn(e, varies)) && childrenOf(e).every((child) => isPolynomial(child, varies));

/**
 * Splits each wave, such as sin(x + y - t), into products of functions of one variable each. Exponentials stay whole,
 * since a factor of one could overflow where the product does not.
 */
export const separated: (e: Expr) => Expr = memoized<Expr>((given, recurse) => {
  const e = mapChildren(given, recurse);
  if (e.kind !== "call" || (e.name !== "sin" && e.name !== "cos") || dependsOn(e, isJet)) return e;
  if (!dependsOn(e, isCoordinate) || symbolsOf(e).filter(isCoordinate).length + Number(dependsOn(e, evolves)) < 2)
    return e;
  const terms = [...collect(e.args[0], isCoordinate)];
  const [axis] = COORDINATES.filter((coordinate) => contains(e, coordinate));
  const own = sum(terms.filter(([monomial]) => contains(monomial, axis)).map((term) => mul(...term)));
  const rest = sum(
    terms.filter(([monomial]) => monomial === ONE || !contains(monomial, axis)).map((term) => mul(...term)),
  );
  if (rest === ZERO || dependsOn(own, (symbol) => evolves(symbol) || (isCoordinate(symbol) && symbol !== axis)))
    return e;
  const [sine, cosine] = [recurse(call("sin", rest)), recurse(call("cos", rest))];
  return e.name === "sin"
    ? add(mul(call("sin", own), cosine), mul(call("cos", own), sine))
    : sub(mul(call("cos", own), cosine), mul(call("sin", own), sine));
});

/** Joins the terms of a sum of data that differ along one axis only: f(x) g(y) + F(x) g(y) becomes (f + F)(x) g(y). */
export const gathered: (e: Expr) => Expr = memoized<Expr>((given, recurse) =>
  COORDINATES.reduce(
    (e, coordinate) => {
      if (e.kind !== "sum") return e;
      const isOwn = (factor: Expr) => !dependsOn(factor, (symbol) => isCoordinate(symbol) && symbol !== coordinate);
      const groups = new Map<Expr, Expr[]>();
      for (const term of childrenOf(e).filter((each) => !hasJets(each))) {
        const key = product(factorsOf(term).filter((factor) => factor.kind !== "num" && !isOwn(factor)));
        groups.set(key, [...(groups.get(key) ?? []), div(term, key)]);
      }
      return add(...childrenOf(e).filter(hasJets), ...[...groups].map(([key, parts]) => mul(key, sum(parts))));
    },
    mapChildren(given, recurse),
  ),
);

/** Parts of expressions that have a value at each point, each with an array of its own. */
export class Tables {
  private readonly parts: Invariants;

  /** The arrays are named after `owner`, and their entries after `prefix`. */
  constructor(
    private readonly context: Context,
    private readonly owner: string,
    prefix: string,
    worth: (e: Expr) => boolean,
  ) {
    this.parts = new Invariants(context, prefix, worth);
  }

  hoist(e: Expr, varies: (symbol: Sym) => boolean): Expr {
    return this.parts.hoist(e, varies);
  }

  has(symbol: Sym): boolean {
    return this.parts.has(symbol);
  }

  /** The name of each array, with its value and the symbol that stands for it. */
  get entries(): { array: string; value: Expr; symbol: Sym }[] {
    return [...this.parts.names].map(([value, symbol]) => ({ array: this.array(symbol), value, symbol }));
  }

  read(symbol: Sym, index: string): string | undefined {
    return this.has(symbol) ? `${this.array(symbol)}[${index}]` : undefined;
  }

  private array({ name }: Sym): string {
    return this.context.identifier(`${this.owner}_${name}`);
  }
}
