/**
 * The real solutions of a system of polynomial equations, exactly. One unknown after another is eliminated by
 * pseudo-division, and the search forks wherever an equation factors or a divisor could vanish (Wu, 1984; Wang, 1993).
 */

import { Intractable, unlessRefused } from "../../symbolic/attempt.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { type Expr, HALF, type Sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { dependsOn, isConstant } from "../../symbolic/traverse.ts";
import {
  coefficients,
  degree,
  distinct,
  exponent,
  leading,
  type Poly,
  plus,
  power,
  primitive,
  Ring,
} from "../algebra/ring.ts";
import { type Branch, CANCELLED, membersOf, type Solution, type System } from "./members.ts";
import { closedRoots, realRoots } from "./radicals.ts";

/** The most multiplications of terms that one system may take. A million cost about a second. */
const ALLOWANCE = 2_000_000;

/** An equation that gives x. With a `root`, x is that number, and the equation serves to reduce higher powers of x. */
interface Link {
  x: number;
  f: Poly;
  root?: number;
}

interface Case {
  equations: readonly Poly[];
  nonzero: readonly Poly[];
  chain: readonly Link[];
  /** An unknown whose elimination has begun. */
  next?: number;
}

class Elimination {
  readonly ring: Ring;
  readonly start: Case;

  constructor(private readonly system: System) {
    const { equations, unknowns, positive } = system;
    const ring = new Ring([...unknowns], ALLOWANCE);
    const fractions = equations.map(ring.fractionOf);
    const divisors = [...fractions.map(([, bottom]) => bottom), ...(positive ? ring.fractionOf(positive) : [])];
    const others = ring.atoms.slice(unknowns.length);
    if (others.some((atom) => dependsOn(atom, (symbol) => unknowns.includes(symbol))))
      throw new Intractable(
        "a free parameter stands under a root or in a function, so the conditions are no polynomials",
      );
    const chain = others.filter(isConstant).map((atom) => {
      const x = ring.atoms.indexOf(atom);
      const isSurd = atom.kind === "power" && atom.base.kind === "num" && atom.exponent === HALF;
      const f = isSurd ? plus(power(x, 2), ring.fractionOf(atom.base)[0], -1n) : new Map();
      return { x, f, root: evaluate(atom) };
    });
    const nonzero = distinct(distinct(divisors.map(primitive)).flatMap((p) => ring.factors(p)));
    this.ring = ring;
    this.start = { equations: fractions.map(([top]) => top), nonzero, chain };
  }

  private unknownsIn(p: Poly, chain: readonly Link[]): number[] {
    const isOpen = (x: number) => x < this.system.unknowns.length && chain.every((link) => link.x !== x);
    return this.ring.variables(p).filter(isOpen);
  }

  /** The terms of p in numbers, gathered by their monomials in whatever is no number. */
  private inNumbers(p: Poly, chain: readonly Link[]) {
    const groups = new Map<string, { monomials: bigint[]; total: number; gross: number }>();
    const roots = this.ring.variables(p).map((x) => ({ x, root: chain.find((link) => link.x === x)?.root }));
    for (const [m, c] of p) {
      const key = roots.map(({ x, root }) => (root === undefined ? exponent(m, x) : 0)).join();
      const term = roots.reduce((value, { x, root = 1 }) => value * root ** exponent(m, x), Number(c));
      const { monomials = [], total = 0, gross = 0 } = groups.get(key) ?? {};
      groups.set(key, { monomials: [...monomials, m], total: total + term, gross: gross + Math.abs(term) });
    }
    return [...groups.values()];
  }

  /** p at the irrational numbers of a chain, with no coefficient that vanishes there. */
  reduced(p: Poly, chain: readonly Link[]): Poly {
    const roots = chain.filter(({ root }) => root !== undefined);
    const low = roots.reduceRight((q, { x, f }) => (f.size ? this.ring.remainder(q, f, x) : q), primitive(p));
    const kept = new Map(low);
    for (const { monomials, total, gross } of roots.length ? this.inNumbers(low, roots) : [])
      if (Math.abs(total) < CANCELLED * gross) for (const monomial of monomials) kept.delete(monomial);
    return kept;
  }

  private without(p: Poly, nonzero: readonly Poly[]): Poly {
    for (const divisor of nonzero) {
      const rest = this.ring.quotient(p, divisor);
      if (rest) return this.without(rest, nonzero);
    }
    return p;
  }

  /** The equation and the unknown that fork the least and keep the other equations short. */
  private pivot({ equations, nonzero, chain, next }: Case): Link {
    const options = equations.flatMap((f) => {
      const open = this.unknownsIn(f, chain);
      return open.flatMap((x) => {
        const forks = this.unknownsIn(this.without(leading(f, x), nonzero), chain).length > 0;
        const plain = degree(f, x) === 1 && this.unknownsIn(leading(f, x), chain).length === 0;
        const first = plain ? 0 : open.length === 1 || f.size === 1 ? 1 : 2;
        const highest = Math.max(...equations.map((g) => degree(g, x)));
        const costs = x === next ? [-1, degree(f, x)] : [first, degree(f, x), highest, plain ? x : Number(forks)];
        return { x, f, costs: [...costs, f.size, x] };
      });
    });
    const isCheaper = (a: number[], b: number[]) => (a.map((cost, k) => cost - b[k]).find(Boolean) ?? 0) < 0;
    const { x, f } = options.reduce((best, each) => (isCheaper(each.costs, best.costs) ? each : best));
    return { x, f };
  }

  /** The cases with no equation left. */
  *cases(given: Case): Generator<Case> {
    const { ring } = this;
    const { chain } = given;
    const isOpen = (p: Poly) => this.unknownsIn(p, chain).length > 0;
    const assumed = given.nonzero.map((p) => this.reduced(p, chain));
    if (assumed.some(({ size }) => size === 0)) return;
    const nonzero = distinct(assumed.filter(isOpen));
    const left = given.equations.map((p) => this.reduced(p, chain)).filter(({ size }) => size);
    const equations = distinct(left.map((p) => primitive(this.without(p, nonzero))));
    const now = { ...given, equations, nonzero };
    if (!equations.every(isOpen)) return;
    if (equations.length === 0) return yield now;

    const { x, f } = this.pivot(now);
    const others = equations.filter((g) => g !== f);
    const factors = ring.factors(f);
    if (factors.length > 1 || degree(factors[0], x) < degree(f, x)) {
      const open = factors.filter(isOpen);
      for (const [k, factor] of open.entries())
        yield* this.cases({ ...now, equations: [factor, ...others], nonzero: [...nonzero, ...open.slice(0, k)] });
      return;
    }
    const [first, n] = [leading(f, x), degree(f, x)];
    const doubtful = ring.factors(this.without(first, nonzero)).filter(isOpen);
    const safe = [...nonzero, ...doubtful];
    const rests = others.map((g) => ring.remainder(g, f, x));
    const isNumber = (y: number) => y === x || chain.some((link) => link.x === y);
    if (n > 1 && rests.some((g) => degree(g, x) && this.unknownsIn(g, chain).length === 1)) {
      yield* this.cases({ equations: [f, ...rests], nonzero: safe, chain, next: x });
    } else if (n > 1 && ring.variables(f).every(isNumber)) {
      for (const root of realRoots(coefficients(f, x).map((c) => this.inNumbers(c, chain)[0]?.total ?? 0)))
        yield* this.cases({ equations: rests, nonzero, chain: [...chain, { x, f, root }] });
    } else if (rests.some((g) => degree(g, x))) {
      yield* this.cases({ equations: [f, ...rests], nonzero: safe, chain, next: x });
    } else {
      const moved = safe.map((p) => (n === 1 ? ring.remainder(p, f, x) : p));
      const split = moved.flatMap((p, k) => (p.size && degree(safe[k], x) ? ring.factors(p) : [p]));
      yield* this.cases({ equations: rests, nonzero: split, chain: [...chain, { x, f }] });
    }
    const lower = plus(f, ring.times(first, power(x, n)), -1n);
    for (const [k, factor] of doubtful.entries())
      yield* this.cases({ equations: [factor, lower, ...others], nonzero: safe.slice(0, nonzero.length + k), chain });
  }
}

/** Substitutes back along a chain. Its numbers come first, since the other links may hold them. */
function branchesOf(elimination: Elimination, { chain }: Case, unknowns: readonly Sym[]): Branch[] {
  const { ring } = elimination;
  const links = chain.filter(({ x }) => x < unknowns.length);
  const ordered = [...links.filter((link) => "root" in link), ...links.filter((link) => !("root" in link)).reverse()];
  const linear: Link[] = [];
  let branches: Branch[] = [{ values: new Map(), roots: [] }];
  for (const { x, f, root } of ordered) {
    const inserted = linear.reduce((p, link) => ring.remainder(p, link.f, link.x), f);
    const own = root === undefined ? ring.primitiveIn(elimination.reduced(inserted, chain), x) : f;
    if (degree(own, x) === 0) return [];
    if (degree(own, x) === 1) linear.push({ x, f: own });
    const symbol = unknowns[x];
    branches = branches.flatMap(({ values, roots }) => {
      const found = unlessRefused((): Branch[] => {
        const value = (y: number) => values.get(unknowns[y]) ?? ring.atoms[y];
        const c = coefficients(own, x).map((p) => simplify(ring.expressionOf(p, value)));
        const isMeant = (e: Expr) => root === undefined || Math.abs(evaluate(e) - root) <= 1e-7 * Math.abs(root);
        const closed = closedRoots(c, ring)?.filter(isMeant);
        if (closed && (closed.length || root === undefined))
          return closed.map((e) => ({ values: new Map([...values, [symbol, e]]), roots }));
        const picks =
          root === undefined ? range(0, c.length - 2).map((k) => (real: number[]) => real[k]) : [() => root];
        return picks.map((pick) => ({ values, roots: [...roots, { symbol, c, pick }] }));
      });
      return found ?? [];
    });
  }
  return branches;
}

/** The solutions are found one by one, so asking whether there is any costs less than asking for all. */
export function* solutionsOf(system: System): Generator<Solution> {
  const elimination = new Elimination(system);
  for (const found of elimination.cases(elimination.start)) {
    const nonzero = [...elimination.start.nonzero, ...found.nonzero].map((p) => elimination.ring.expressionOf(p));
    for (const branch of branchesOf(elimination, found, system.unknowns)) {
      const members = membersOf(branch, nonzero, system);
      const { value: solution } = members.next();
      if (solution) yield { ...solution, others: () => members };
    }
  }
}
