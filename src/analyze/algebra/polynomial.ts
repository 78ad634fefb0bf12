/** Polynomials with real coefficients in floating point, lowest coefficient first. */

import { range } from "../../symbolic/lists.ts";
import type { Complex } from "./complex.ts";

export const polynomialAt = (coefficients: readonly number[], [x, y]: Complex): Complex =>
  coefficients.reduceRight<Complex>(([re, im], each) => [re * x - im * y + each, re * y + im * x], [0, 0]);

/** The product of two polynomials. */
export const convolved = (a: readonly number[], b: readonly number[]): number[] =>
  range(0, a.length + b.length - 2).map((n) => a.reduce((total, value, i) => total + value * (b[n - i] ?? 0), 0));

/** A linear factor for each root that `isReal`, and a quadratic one for each conjugate pair. */
export const realFactors = (roots: readonly Complex[], isReal: (root: Complex) => boolean): number[][] =>
  roots.flatMap(([re, im]) => (isReal([re, im]) ? [[-re, 1]] : im > 0 ? [[re * re + im * im, -2 * re, 1]] : []));
