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
import { groupBy } from "../../symbolic/lists.ts";
import { contains, dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import type { Context } from "../text/context.ts";
import { costAtPoint, endsInCall, isTest } from "./cost.ts";
import { Invariants } from "./schedule.ts";

/** Whether a symbol changes from one step to the next. */
export const evolves = (symbol: Sym): boolean => symbol === T || symbol === DT || isJet(symbol) || isScalar(symbol);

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
      const alongOthers = (factor: Expr) =>
        dependsOn(factor, (symbol) => isCoordinate(symbol) && symbol !== coordinate);
      const data = e.terms.filter((term) => !hasJets(term));
      const groups = groupBy(data, (term) => product(factorsOf(term).filter(alongOthers)));
      const joined = [...groups].map(([common, terms]) => mul(common, sum(terms.map((term) => div(term, common)))));
      return add(...e.terms.filter(hasJets), ...joined);
    },
    mapChildren(given, recurse),
  ),
);

/**
 * Replaces each costly function of two or three coordinates that never changes, and that tables along the axes cannot
 * give. `read` gives what stands for its entry in an array on the grid, if it gets one.
 */
export function withFixedParts(
  root: Expr,
  moves: (symbol: Sym) => boolean,
  read: (value: Expr) => Expr | undefined,
): Expr {
  const cost = costAtPoint((symbol) => (isCoordinate(symbol) ? 0 : undefined));
  const spansAxes = (e: Expr) => symbolsOf(e).filter(isCoordinate).length > 1;
  const isCostly = (e: Expr): boolean => spansAxes(e) && (endsInCall(e, cost) || childrenOf(e).some(isCostly));
  return memoized<Expr>((e, recurse) => {
    if (!spansAxes(e)) return e;
    const isFixed = !dependsOn(e, (symbol) => evolves(symbol) || moves(symbol)) && !isTest(e);
    return isFixed ? (isCostly(e) && read(e)) || e : mapChildren(e, recurse);
  })(root);
}

/** Parts of expressions that have a value at each point, each with an array of its own. */
export class Tables extends Invariants {
  /** The arrays are named after `owner`, and their entries after `prefix`. */
  constructor(
    context: Context,
    private readonly owner: string,
    prefix: string,
    worth: (e: Expr) => boolean,
  ) {
    super(context, prefix, worth);
  }

  /** The name of each array, with its value. */
  get entries(): { array: string; value: Expr }[] {
    return [...this.names].map(([value, symbol]) => ({ array: this.array(symbol), value }));
  }

  read(symbol: Sym, index: string): string | undefined {
    return this.has(symbol) ? `${this.array(symbol)}[${index}]` : undefined;
  }

  array({ name }: Sym): string {
    return this.context.identifier(`${this.owner}_${name}`);
  }
}
