/**
 * The explicit method with the longest stable step on a spectrum. For a given step, |R| <= 1 is a convex condition on the
 * coefficients of R, so the longest is found by bisection (Ketcheson and Ahmadia, 2012).
 */

import { inner, range } from "../../symbolic/lists.ts";
import { type Complex, modulus, quotient } from "../algebra/complex.ts";
import { addRow, identity, solveInPlace } from "../algebra/dense.ts";
import { polynomialAt } from "../algebra/polynomial.ts";
import { bisect } from "../stability/search.ts";
import { orthogonalized } from "./projection.ts";
import { outlineOf } from "./spectrum.ts";

/** A step with dt times the spectral radius below this only seems stable, since its growth is too slow to show. */
export const LEAST_REACH = 0.3;
/** The step is shortened by the least of these shares that will do, so that |R| stays clear of 1 between the points too. */
const SAFETIES = [3e-5, 1e-4, 3e-4, 1e-3, 1e-2, 1e-1];
const MAX_EXCHANGES = 3000;
/** The search first takes one point of the spectrum in this many. */
const STRIDE = 17;
const DECIMALS = 13;

/** A real polynomial: its coefficients, and its real and imaginary parts at each point, by turns. */
interface Sampled {
  c: number[];
  values: number[];
}

export interface Method {
  /** dt times the spectral radius. */
  reach: number;
  /** The coefficients of R(z), the lowest first. */
  polynomial: number[];
  A: number[][];
  b: number[];
}

/** The coefficient of z^k in exp(z). */
export const taylorCoefficient = (k: number): number => (k ? taylorCoefficient(k - 1) / k : 1);

const sampled = (c: number[], points: readonly Complex[]): Sampled => ({
  c,
  values: points.flatMap((z) => polynomialAt(c, z)),
});

function combined(base: Sampled, weights: readonly number[], others: readonly Sampled[]): Sampled {
  const values = [...base.values];
  for (const [k, other] of others.entries()) addRow(values, weights[k], other.values);
  const length = Math.max(base.c.length, ...others.map(({ c }) => c.length));
  const entry = (n: number) => others.reduce((total, { c }, k) => total + weights[k] * (c[n] ?? 0), base.c[n] ?? 0);
  return { values, c: range(0, length - 1).map(entry) };
}

const scaled = ({ c, values }: Sampled, by: number): Sampled => ({
  c: c.map((a) => a * by),
  values: values.map((a) => a * by),
});

const sharesOf = ({ values }: Sampled, basis: readonly Sampled[]) =>
  orthogonalized(
    values,
    basis.map((each) => each.values),
  ).shares;

const restOf = (p: Sampled, basis: readonly Sampled[]) =>
  combined(
    p,
    sharesOf(p, basis).map((share) => -share),
    basis,
  );

/** Orthonormal polynomials that span z^from to z^to, by Arnoldi's process. The powers themselves are too nearly alike. */
function orthonormal(from: number, to: number, points: readonly Complex[]): Sampled[] {
  const basis: Sampled[] = [];
  let next = sampled([...Array(from).fill(0), 1], points);
  for (const _ of range(from, to)) {
    const rest = restOf(next, basis);
    const { c, values } = scaled(rest, 1 / Math.sqrt(inner(rest.values, rest.values)));
    basis.push({ c, values });
    const times = ([x, y]: Complex, i: number) => [
      x * values[2 * i] - y * values[2 * i + 1],
      x * values[2 * i + 1] + y * values[2 * i],
    ];
    next = { c: [0, ...c], values: points.flatMap(times) };
  }
  return basis;
}

/**
 * Weights with |base + sum of weight * basis| <= 1 - margin * room at each point, for some positive margin. Each tangent
 * to those circles is a linear constraint, and the dual simplex method takes in the one that is missed most, until none is.
 */
function stableWeights(base: Sampled, basis: readonly Sampled[], room: readonly number[]): number[] | undefined {
  const n = basis.length;
  // The unknowns are the weights and then the margin, which is to be large. The other gains only break ties.
  const bound = 2 * Math.sqrt(room.length);
  const gains = [...range(1, n).map((k) => (1e-12 * Math.sqrt(k)) / bound), 1];
  const [rows, limits] = [identity(n + 1), [...Array(n).fill(bound), 1]];
  for (let round = 0; round < MAX_EXCHANGES; round++) {
    const inverse = solveInPlace(structuredClone(rows), identity(n + 1));
    const y = inverse?.map((row) => inner(row, limits));
    if (!inverse || !y || y[n] < 0) return undefined;
    const worstOf = (first: number, stride: number) => {
      let worst = { i: -1, margin: y[n] / 2, re: 0, im: 0 };
      for (let i = first; i < room.length; i += stride) {
        let [re, im] = [base.values[2 * i], base.values[2 * i + 1]];
        for (let k = 0; k < n; k++) {
          re += y[k] * basis[k].values[2 * i];
          im += y[k] * basis[k].values[2 * i + 1];
        }
        const margin = (1 - Math.sqrt(re * re + im * im)) / room[i];
        if (margin < worst.margin) worst = { i, margin, re, im };
      }
      return worst.i < 0 ? undefined : worst;
    };
    const worst = worstOf(round % STRIDE, STRIDE) ?? worstOf(0, 1);
    if (!worst) return y.slice(0, n);
    const { i, re, im } = worst;
    const along = ({ values }: Sampled) => (re * values[2 * i] + im * values[2 * i + 1]) / (Math.hypot(re, im) || 1);
    const row = [...basis.map(along), room[i]];
    const [duals, shares] = [gains, row].map((v) =>
      y.map((_, j) => v.reduce((total, a, k) => total + a * inverse[k][j], 0)),
    );
    const least = 1e-11 * Math.max(...shares);
    const ratios = shares.map((share, j) => (share > least ? Math.max(duals[j], 0) / share : Number.POSITIVE_INFINITY));
    const leaving = ratios.indexOf(Math.min(...ratios));
    [rows[leaving], limits[leaving]] = [row, 1 - along(base)];
  }
  return undefined;
}

/** A stability polynomial of this degree and order that is stable at the points, if there is one. */
function polynomialOn(all: readonly Complex[], stages: number, order: number) {
  // Near the origin, |R| differs from 1 only by a high power of z, and the margin must vanish as fast.
  const roomAt = (z: Complex) => Math.min(1, modulus(z)) ** (order + 2);
  const points = all.filter((z) => roomAt(z) > 1e-8);
  const series = range(0, order).map(taylorCoefficient);
  const basis = orthonormal(order + 1, stages, points);
  const base = restOf(sampled(series, points), basis);
  const weights = stableWeights(base, basis, points.map(roomAt));
  return weights && { R: combined(base, weights, basis), points };
}

/**
 * Many tableaux have one R(z). In this one, what each stage makes of a wave stays below 2, so the stages magnify neither
 * round-off nor the errors of boundary data. From order 3 on, the weights are 1/4 and 3/4, at the times 0 and 2/3: that
 * meets the one condition of order 3 that R does not.
 */
function tableauOf(R: Sampled, points: readonly Complex[], order: number): Pick<Method, "A" | "b"> {
  const stages = R.c.length - 1;
  const basis = orthonormal(1, stages - 1, points);
  const sizes = basis.map(({ c, values }) => values.reduce((most, a) => Math.max(most, Math.abs(a)), Math.abs(c[1])));
  const scales = basis.map(({ c }, k) => (c[1] < 0 ? -1 : 1) / sizes[k]);
  const one = sampled([1], points);
  const withoutConstant = (p: Sampled) => combined(p, [-p.c[0]], [one]);
  const overZ = (p: Sampled): Sampled => {
    const { c, values } = withoutConstant(p);
    return { c: c.slice(1), values: points.flatMap((z, i) => quotient([values[2 * i], values[2 * i + 1]], z)) };
  };
  /** The weights on the earlier stages with which a level comes to p(z) times the old one. */
  const rowOf = (p: Sampled) => {
    const slope = overZ(p);
    const shares = sharesOf(withoutConstant(slope), basis.slice(0, slope.c.length - 1));
    const weights = shares.map((share, k) => share / scales[k]);
    const row = [weights.reduce((left, weight) => left - weight, slope.c[0]), ...weights];
    return range(0, stages - 1).map((j) => Number((row[j] ?? 0).toFixed(DECIMALS)) || 0);
  };
  const A = [Array(stages).fill(0), ...basis.map((p, k) => rowOf(scaled(p, scales[k])))];
  if (order < 3) return { A, b: rowOf(R) };
  return { A: A.with(-1, rowOf(scaled(overZ(R), 4 / 3))), b: A[0].with(0, 1 / 4).with(-1, 3 / 4) };
}

/** The step is sought on an outline of the rates, and the method is then made on a finer one. Undefined if no step is worth having. */
export function longestStep(rates: readonly Complex[], stages: number, order: number): Method | undefined {
  const [coarse, fine] = [1, stages].map((finer) => outlineOf(rates, finer).points);
  const at = (reach: number, points = coarse) =>
    polynomialOn(
      points.map(([re, im]) => [reach * re, reach * im]),
      stages,
      order,
    );
  if (!at(LEAST_REACH)) return undefined;
  // No polynomial of first order reaches beyond 2 stages^2, by Markov's inequality.
  const longest = bisect((reach) => Boolean(at(reach)), LEAST_REACH, 2.01 * stages ** 2, 20);
  for (const reach of SAFETIES.map((share) => (1 - share) * longest)) {
    const found = at(reach, fine);
    if (found) return { reach, polynomial: found.R.c, ...tableauOf(found.R, found.points, order) };
  }
  return undefined;
}
