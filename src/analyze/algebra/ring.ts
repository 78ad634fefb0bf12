/** Polynomials in several variables with whole coefficients: division, common divisors and factors. */

import { entryOf } from "../../symbolic/cache.ts";
import { type Expr, isInteger, mul, num, pow, sum } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { Multiplier } from "../../symbolic/sparse.ts";
import { memoized } from "../../symbolic/traverse.ts";
import { convolved, realFactors } from "./polynomial.ts";
import { rootsOf } from "./roots.ts";

/** The coefficient of each monomial. A monomial packs its exponents into one number, so that a product is a sum. */
export type Poly = ReadonlyMap<bigint, bigint>;

const [BITS, HASH_BITS] = [12, 40];
/** Factors in one variable are sought among the subsets of at most this many roots. */
const MAX_ROOTS = 12;

const place = (x: number) => BigInt(HASH_BITS + BITS * x);
/**
 * The monomial of variable x. A Map hashes a large bigint by its lowest bits, so those get a number that differs for
 * each variable.
 */
const unit = (x: number) => (1n << place(x)) + BigInt(((x + 1) ** 3 * 7919) % 1_000_003);
const size = (n: bigint) => (n < 0n ? -n : n);
const leader = (p: Poly) => [...p.keys()].reduce((a, b) => (a - b > 0n ? a : b));

function wholeGcd(first: bigint, second: bigint): bigint {
  let [a, b] = [size(first), size(second)];
  while (b) [a, b] = [b, a % b];
  return a;
}

const whole = (n: bigint): Poly => new Map(n ? [[0n, n]] : []);
export const power = (x: number, n = 1): Poly => new Map([[unit(x) * BigInt(n), 1n]]);
export const exponent = (monomial: bigint, x: number): number => Number(BigInt.asUintN(BITS, monomial >> place(x)));
export const degree = (p: Poly, x: number): number => [...p.keys()].reduce((n, m) => Math.max(n, exponent(m, x)), 0);
const isWhole = (p: Poly) => p.size === Number(p.has(0n));

export function plus(a: Poly, b: Poly, scale = 1n, shift = 0n, total = new Map(a)): Map<bigint, bigint> {
  for (const [monomial, coefficient] of b) {
    const value = (total.get(monomial + shift) ?? 0n) + scale * coefficient;
    if (value) total.set(monomial + shift, value);
    else total.delete(monomial + shift);
  }
  return total;
}

/** The coefficients of x^0, x^1, ... */
export function coefficients(p: Poly, x: number): Poly[] {
  const [all, step] = [range(0, degree(p, x)).map(() => new Map<bigint, bigint>()), unit(x)];
  for (const [monomial, c] of p) all[exponent(monomial, x)].set(monomial - step * BigInt(exponent(monomial, x)), c);
  return all;
}

export const leading = (p: Poly, x: number): Poly => coefficients(p, x)[degree(p, x)];

/** The multiple of p whose coefficients are coprime, the first of them positive. */
export function primitive(p: Poly): Poly {
  if (!p.size) return p;
  const common = [...p.values()].reduce(wholeGcd, 0n) * ((p.get(leader(p)) ?? 0n) < 0n ? -1n : 1n);
  return common === 1n ? p : new Map([...p].map(([monomial, c]) => [monomial, c / common]));
}

export const distinct = (all: readonly Poly[]): Poly[] =>
  all.filter((p, k) => all.findIndex((q) => q.size === p.size && [...p].every(([m, c]) => q.get(m) === c)) === k);

/** Whatever in an expression is no sum, product or whole power becomes a variable. The work is limited by a count. */
export class Ring {
  private readonly work: Multiplier;
  private readonly known = new WeakMap<Poly, number[]>();

  constructor(
    readonly atoms: Expr[],
    allowance: number,
  ) {
    this.work = new Multiplier(allowance);
  }

  /** The numerator and the denominator of an expression. */
  readonly fractionOf: (e: Expr) => Poly[] = memoized<Poly[]>((e, recurse) => {
    const product = (all: Poly[][]) => [0, 1].map((k) => all.map((each) => each[k]).reduce((a, b) => this.times(a, b)));
    if (e.kind === "num") return [whole(e.value.s * e.value.n), whole(e.value.d)];
    if (e.kind === "product") return product([num(e.coefficient), ...e.factors].map(recurse));
    if (e.kind === "power" && isInteger(e.exponent)) {
      const raised = product(Array(Number(e.exponent.value.n)).fill(recurse(e.base)));
      return e.exponent.value.s < 0n ? raised.reverse() : raised;
    }
    if (e.kind !== "sum") {
      if (!this.atoms.includes(e)) this.atoms.push(e);
      return [power(this.atoms.indexOf(e)), whole(1n)];
    }
    return e.terms.map(recurse).reduce(([a, b], [c, d]) => {
      const common = this.times(this.gcd(b, d), whole([...b.values(), ...d.values()].reduce(wholeGcd)));
      const [forA, forC] = [d, b].map((each) => this.quotient(each, common) as Poly);
      return [plus(this.times(a, forA), this.times(c, forC)), this.times(b, forA)];
    });
  });

  expressionOf(p: Poly, value = (x: number) => this.atoms[x]): Expr {
    const used = this.variables(p);
    return sum([...p].map(([m, c]) => mul(num(c), ...used.map((x) => pow(value(x), exponent(m, x))))));
  }

  variables(p: Poly): number[] {
    return entryOf(this.known, p, () => {
      const all = [...p.keys()].reduce((a, b) => a | b, 0n);
      return [...this.atoms.keys()].filter((x) => exponent(all, x));
    });
  }

  times(a: Poly, b: Poly): Poly {
    // Long coefficients cost more than short ones.
    const words = (p: Poly) => 1 + ((p.values().next().value ?? 0n).toString(16).length >> 5);
    this.work.spend(10 + a.size * b.size * words(a) * words(b));
    const total = new Map<bigint, bigint>();
    for (const [monomial, c] of a) plus(total, b, c, monomial, total);
    return total;
  }

  /** a/b, if that leaves no remainder. */
  quotient(a: Poly, b: Poly): Poly | undefined {
    const [rest, result, first, used] = [new Map(a), new Map<bigint, bigint>(), leader(b), this.variables(b)];
    while (rest.size) {
      this.work.spend(b.size + (rest.size >> 3));
      const top = leader(rest);
      const [above, below] = [rest.get(top) ?? 0n, b.get(first) ?? 1n];
      if (above % below || used.some((x) => exponent(top, x) < exponent(first, x))) return undefined;
      result.set(top - first, above / below);
      plus(rest, b, -above / below, top - first, rest);
    }
    return result;
  }

  /** What is left of a, times a power of the leading coefficient of b, once b has taken away the high powers of x. */
  remainder(a: Poly, b: Poly, x: number): Poly {
    const [first, n] = [leading(b, x), degree(b, x)];
    let rest = a;
    while (rest.size && degree(rest, x) >= n)
      rest = plus(this.times(first, rest), this.times(leading(rest, x), b), -1n, unit(x) * BigInt(degree(rest, x) - n));
    return primitive(rest);
  }

  /** The greatest common divisor, up to a whole number. */
  gcd(a: Poly, b: Poly): Poly {
    if (isWhole(a) || isWhole(b)) return a.size && b.size ? whole(1n) : primitive(a.size ? a : b);
    for (const [p, q] of [[a, b] as const, [b, a] as const]) {
      const own = this.variables(p).find((x) => !this.variables(q).includes(x));
      if (own !== undefined) return this.content(p, own, q);
    }
    const x = this.lowest(a);
    let [f, g] = [a, b].map((p) => this.primitiveIn(p, x)).sort((p, q) => degree(q, x) - degree(p, x));
    while (g.size && degree(g, x)) [f, g] = [g, this.primitiveIn(this.remainder(f, g, x), x)];
    return primitive(this.times(this.gcd(this.content(a, x), this.content(b, x)), g.size ? whole(1n) : f));
  }

  /** p without its factors that are free of x. */
  primitiveIn(p: Poly, x: number): Poly {
    return p.size ? primitive(this.quotient(p, this.content(p, x)) as Poly) : p;
  }

  /** Distinct factors. Those of degree 3 or more in each of several variables may not be irreducible. */
  factors(given: Poly): Poly[] {
    const p = primitive(given);
    if (isWhole(p)) return [];
    const used = this.variables(p);
    if (p.size === 1) return used.map((x) => power(x));
    const split = (by: Poly) => distinct([by, this.quotient(p, by) as Poly].flatMap((each) => this.factors(each)));
    for (const x of used) {
      const common = coefficients(p, x)[0].size ? this.content(p, x) : power(x);
      if (!isWhole(common)) return split(common);
    }
    const x = this.lowest(p);
    const c = coefficients(p, x);
    if (c.length === 2) return [p];
    const slope = c.reduce(
      (total, each, k) => (k ? plus(total, each, BigInt(k), unit(x) * BigInt(k - 1)) : total),
      whole(0n),
    );
    if (c.length === 3) {
      const [outside, inside] = this.squareIn(plus(this.times(c[1], c[1]), this.times(c[0], c[2]), -4n));
      const root = inside.size ? isWhole(inside) && wholeRoot(inside.get(0n) ?? 0n) : 0n;
      return root === false ? [p] : split(this.primitiveIn(plus(slope, outside, root), x));
    }
    const repeated = this.gcd(p, slope);
    const factor = isWhole(repeated) ? used.length === 1 && this.factorByRoots(p, x) : repeated;
    return factor ? split(factor) : [p];
  }

  /** Splits p as a^2 b, and returns a and b. */
  squareIn(p: Poly): Poly[] {
    let [outside, inside] = [whole(1n), p];
    for (const factor of this.factors(p)) {
      const divided = () => this.quotient(inside, this.times(factor, factor));
      for (let rest = divided(); rest; rest = divided()) [outside, inside] = [this.times(outside, factor), rest];
    }
    return [outside, inside];
  }

  private lowest(p: Poly): number {
    return this.variables(p).reduce((x, y) => (degree(p, y) < degree(p, x) ? y : x));
  }

  /** What the coefficients of the powers of x have in common with each other, and with `also`. */
  private content(p: Poly, x: number, also = whole(0n)): Poly {
    return [also, ...coefficients(p, x)].sort((a, b) => a.size - b.size).reduce((a, b) => this.gcd(a, b));
  }

  /** A factor in one variable is a product over some roots whose coefficients come out whole. Division confirms it. */
  private factorByRoots(p: Poly, x: number): Poly | undefined {
    const c = coefficients(p, x).map((each) => Number(each.get(0n) ?? 0n));
    const parts = realFactors(rootsOf(c.map((each) => [each, 0])), ([re, im]) => Math.abs(im) < 1e-9 * Math.abs(re));
    let products = [c.slice(-1)];
    for (const part of parts) {
      const next = products.map((q) => convolved(part, q));
      for (const q of next.filter((q) => q.length < c.length && q.every((a) => Math.abs(a - Math.round(a)) < 0.01))) {
        const factor = primitive(q.reduce((f, a, k) => plus(f, power(x, k), BigInt(Math.round(a))), whole(0n)));
        if (this.quotient(p, factor)) return factor;
      }
      if (parts.length <= MAX_ROOTS) products = [...products, ...next];
    }
    return undefined;
  }
}

/** The square root of a perfect square, by Heron's rule. */
function wholeRoot(n: bigint): bigint | false {
  let root = n;
  while (root > 0n && root * root > n) root = (root + n / root) / 2n;
  return root * root === n && root;
}
