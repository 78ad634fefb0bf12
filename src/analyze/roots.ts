import { Matrix } from "ml-matrix";
import { addComplex, type Complex, complexEigenvalues } from "./eigenvalues.ts";

/** The nonzero roots of a polynomial, lowest coefficient first. */
export function rootsOf(given: readonly Complex[]): Complex[] {
  const size = (z: Complex) => Math.hypot(...z);
  const c = given.slice(given.findIndex(size), given.findLastIndex(size) + 1);
  const degree = c.length - 1;
  if (degree < 1 || !c.flat().every(Number.isFinite)) return [];
  const [a, b] = c[degree];
  // The companion matrix is well scaled once the roots' geometric mean is 1.
  const scale = (size(c[0]) / size(c[degree])) ** (1 / degree);
  const companion = Matrix.zeros(2 * degree, 2 * degree);
  for (const [k, [re, im]] of c.slice(0, -1).entries()) {
    const divisor = -(a * a + b * b) * scale ** (degree - k);
    addComplex(companion, 0, degree - 1 - k, [(re * a + im * b) / divisor, (im * a - re * b) / divisor]);
    if (k > 0) addComplex(companion, k, k - 1, [1, 0]);
  }
  return complexEigenvalues(companion).map(([re, im]) => [re * scale, im * scale]);
}
