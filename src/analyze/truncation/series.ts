/** Truncated series in the widths of a cell and the step, whose coefficients are polynomials. */

import { DT, SPACINGS } from "../../model/jets.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { baseOf, type Expr, exponentOf, factorsOf, ONE } from "../../symbolic/expr.ts";
import { type Accumulator, addTo, type Multiplier, monomialProduct, type Polynomial } from "../../symbolic/sparse.ts";
import { memoized } from "../../symbolic/traverse.ts";

/** The coefficient of each product of powers of h and dt. Such a product is a grade. */
export type Series = ReadonlyMap<Expr, Polynomial>;

/** The degrees of a grade, the widths of all axes counting as h; or, as a precision, the highest that are kept. */
export interface Degrees {
  total: number;
  h: number;
  dt: number;
}

export const isStep = (e: Expr): boolean => e === DT || SPACINGS.some((spacing) => spacing === e);

export const degreesOf: (grade: Expr) => Degrees = memoized((grade) => {
  const [h, dt] = [false, true].map((inTime) =>
    factorsOf(grade).reduce((n, f) => n + (inTime === (baseOf(f) === DT) ? evaluate(exponentOf(f)) : 0), 0),
  );
  return { total: h + dt, h, dt };
});

export const LOWEST = degreesOf(ONE);
export const upTo = (total: number): Degrees => ({ total, h: Number.POSITIVE_INFINITY, dt: Number.POSITIVE_INFINITY });

/** a + times * b */
export const raised = (a: Degrees, b: Degrees, times = 1): Degrees => ({
  total: a.total + times * b.total,
  h: a.h + times * b.h,
  dt: a.dt + times * b.dt,
});

export const least = (all: readonly Degrees[]): Degrees =>
  all.reduce((a, b) => ({ total: Math.min(a.total, b.total), h: Math.min(a.h, b.h), dt: Math.min(a.dt, b.dt) }));

export function isKept(grade: Expr, precision: Degrees): boolean {
  const { total, h, dt } = degreesOf(grade);
  return total <= precision.total && h <= precision.h && dt <= precision.dt;
}

export const gradeProduct = (a: Expr, b: Expr): Expr => monomialProduct(a, b)[0];

export const mapSeries = (a: Series, map: (coefficient: Polynomial, grade: Expr) => Polynomial | undefined): Series =>
  new Map(
    [...a].flatMap(([grade, coefficient]) => {
      const mapped = map(coefficient, grade);
      return mapped?.size ? [[grade, mapped] as const] : [];
    }),
  );

export const truncated = (a: Series, precision: Degrees): Series =>
  mapSeries(a, (coefficient, grade) => (isKept(grade, precision) ? coefficient : undefined));

export const constant = (p: Polynomial): Series => new Map(p.size ? [[ONE, p]] : []);

export const timesGrade = (a: Series, grade: Expr): Series =>
  new Map([...a].map(([own, coefficient]) => [gradeProduct(own, grade), coefficient]));

/** Collects a series, one contribution to a coefficient at a time. */
export function gathered(fill: (at: (grade: Expr) => Accumulator) => void): Series {
  const total = new Map<Expr, Accumulator>();
  fill((grade) => entryOf(total, grade, () => new Map()));
  return mapSeries(total, (coefficient) => coefficient);
}

export function plus(all: readonly Series[]): Series {
  if (all.length === 1) return all[0];
  return gathered((at) => {
    for (const a of all) for (const [grade, coefficient] of a) addTo(at(grade), coefficient);
  });
}

export const times = (multiplier: Multiplier, a: Series, b: Series, precision: Degrees): Series =>
  gathered((at) => {
    for (const [g, p] of a) {
      for (const [f, q] of b) if (isKept(gradeProduct(g, f), precision)) multiplier.times(p, q, at(gradeProduct(g, f)));
    }
  });
