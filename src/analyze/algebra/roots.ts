import { type Complex, modulus, quotient, sqrtNear } from "./complex.ts";
import { addComplex, zeros } from "./dense.ts";
import { complexEigenvalues } from "./eigenvalues.ts";

/** The nonzero roots of a polynomial, lowest coefficient first. */
export function rootsOf(given: readonly Complex[]): Complex[] {
  const c = given.slice(given.findIndex(modulus), given.findLastIndex(modulus) + 1);
  const degree = c.length - 1;
  if (degree < 1 || !c.every(([re, im]) => Number.isFinite(re + im))) return [];
  const [a, b] = c[degree];
  if (degree === 1) return [quotient(c[0], [-a, -b])];
  if (degree === 2) {
    // The larger root has no cancellation, and the product of the two gives the other.
    const [[p, q], product] = [quotient(c[1], [-2 * a, -2 * b]), quotient(c[0], c[2])];
    const [re, im] = sqrtNear([p * p - q * q - product[0], 2 * p * q - product[1]], [p, q]);
    const larger: Complex = [p + re, q + im];
    return [larger, quotient(product, larger)];
  }
  // The companion matrix is well scaled once the roots' geometric mean is 1.
  const scale = (modulus(c[0]) / modulus(c[degree])) ** (1 / degree);
  const companion = zeros(2 * degree, 2 * degree);
  for (const [k, coefficient] of c.slice(0, -1).entries()) {
    const divisor = -(scale ** (degree - k));
    addComplex(companion, 0, degree - 1 - k, quotient(coefficient, [a * divisor, b * divisor]));
    if (k > 0) addComplex(companion, k, k - 1, [1, 0]);
  }
  return complexEigenvalues(companion).map(([re, im]) => [re * scale, im * scale]);
}

/** The roots with those at zero among them. */
export const allRootsOf = (c: readonly Complex[]): Complex[] => [
  ...rootsOf(c),
  ...Array<Complex>(Math.max(c.findIndex(modulus), 0)).fill([0, 0]),
];
