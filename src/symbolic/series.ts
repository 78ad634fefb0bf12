/** Laurent series in one symbol, with exact coefficients. */
import { InputError } from "../numerics/errors.ts";
import { differentiate } from "./differentiate.ts";
import { evaluate } from "./evaluate.ts";
import { collect } from "./expand.ts";
import {
  baseOf,
  div,
  type Expr,
  exponentOf,
  factorial,
  isInteger,
  mul,
  neg,
  num,
  ONE,
  pow,
  type Sym,
  sum,
  sym,
  ZERO,
} from "./expr.ts";
import { isZero, simplify } from "./simplify.ts";
import { contains, mapChildren, memoized, substitute } from "./traverse.ts";

/** The sum of coefficients[i] * z^(lowest + i). Nothing is known of later powers. */
interface Series {
  lowest: number;
  coefficients: Expr[];
}

const MAX_LENGTH = 64;
const end = (a: Series) => a.lowest + a.coefficients.length;
const at = (a: Series, power: number) => a.coefficients[power - a.lowest] ?? ZERO;

function build(lowest: number, limit: number, coefficient: (power: number) => Expr): Series {
  const all = Array.from({ length: Math.max(limit - lowest, 0) }, (_, i) => simplify(coefficient(lowest + i)));
  const first = all.findIndex((item) => !isZero(item));
  return first < 0 ? { lowest: limit, coefficients: [] } : { lowest: lowest + first, coefficients: all.slice(first) };
}

const plus = (items: Series[]): Series =>
  build(Math.min(...items.map((a) => a.lowest)), Math.min(...items.map(end)), (p) => sum(items.map((a) => at(a, p))));

const times = (a: Series, b: Series): Series =>
  build(a.lowest + b.lowest, Math.min(end(a) + b.lowest, end(b) + a.lowest), (p) =>
    sum(a.coefficients.map((item, i) => mul(item, at(b, p - a.lowest - i)))),
  );

function inverse({ lowest, coefficients: a }: Series): Series {
  if (a.length === 0) return { lowest: -MAX_LENGTH, coefficients: [] };
  const b = [simplify(pow(a[0], -1))];
  for (let n = 1; n < a.length; n++) b.push(simplify(mul(neg(b[0]), sum(b.map((item, k) => mul(item, a[n - k]))))));
  return { lowest: -lowest, coefficients: b };
}

function expandTo(e: Expr, z: Sym, length: number): Series {
  const monomial = (coefficient: Expr, power: number) =>
    build(power, power + length, (p) => (p === power ? coefficient : ZERO));
  return memoized<Series>((node, recurse) => {
    if (!contains(node, z)) return monomial(node, 0);
    if (node.kind === "sym") return monomial(ONE, 1);
    if (node.kind === "sum") return plus(node.terms.map(recurse));
    if (node.kind === "product") return [num(node.coefficient), ...node.factors].map(recurse).reduce(times);
    if (node.kind === "power" && isInteger(node.exponent)) {
      const count = node.exponent.value.valueOf();
      return Array(Math.abs(count))
        .fill(count < 0 ? inverse(recurse(node.base)) : recurse(node.base))
        .reduce(times);
    }
    // Anything else is a function of one inner series, taken by Taylor's formula about that series' constant.
    const w = sym("inner", "series");
    const inners = new Set<Expr>();
    const outer = mapChildren(node, (child) => (contains(child, z) && inners.add(child) ? w : child));
    const inner = recurse([...inners][0]);
    if (inners.size > 1 || inner.lowest < 0) {
      throw new InputError(`an expression has no power series in ${z.name}.`, "Use smooth functions of it.");
    }
    const increment = build(1, end(inner), (p) => at(inner, p));
    const terms: Series[] = [];
    for (let k = 0, power = monomial(ONE, 0); k < length; k++, power = times(power, increment)) {
      const coefficient = div(substitute(differentiate(outer, w, k), w, at(inner, 0)), factorial(k));
      terms.push(times(monomial(coefficient, 0), power));
    }
    return plus(terms);
  })(e);
}

export interface SeriesTerm {
  power: number;
  coefficient: Expr;
}

const known = new Map<string, Series>();

/** The nonzero terms of e about z = 0, up to and including z^highest. */
export function series(e: Expr, z: Sym, highest: number): SeriesTerm[] {
  const laurent = [...collect(e, (symbol) => symbol === z)].map(([key, coefficient]) => ({
    exponent: key === ONE ? ZERO : baseOf(key) === z ? exponentOf(key) : z,
    coefficient,
  }));
  if (laurent.every(({ exponent }) => isInteger(exponent))) {
    return laurent
      .map(({ exponent, coefficient }) => ({ power: evaluate(exponent), coefficient: simplify(coefficient) }))
      .filter(({ power, coefficient }) => power <= highest && !isZero(coefficient))
      .sort((a, b) => a.power - b.power);
  }
  const key = `${e.id} ${z.id}`;
  let result = known.get(key);
  // Cancellation uses up terms, so the working length grows until enough are left.
  for (let length = Math.max(highest, 0) + 1; !result || end(result) <= highest; ) {
    if (length > MAX_LENGTH)
      throw new InputError(`an expression has no power series in ${z.name}.`, "Check its denominators.");
    result = expandTo(e, z, length);
    length += Math.min(highest + 1 - end(result), 4);
  }
  known.set(key, result);
  const { lowest, coefficients } = result;
  return coefficients
    .map((coefficient, i) => ({ power: lowest + i, coefficient }))
    .filter(({ power, coefficient }) => power <= highest && !isZero(coefficient));
}
