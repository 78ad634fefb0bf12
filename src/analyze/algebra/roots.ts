import { addComplex, type Complex, modulus, zeros } from "./dense.ts";
import { complexEigenvalues } from "./eigenvalues.ts";

/** The nonzero roots of a polynomial, lowest coefficient first. */
export function rootsOf(given: readonly Complex[]): Complex[] {
  const c = given.slice(given.findIndex(modulus), given.findLastIndex(modulus) + 1);
  const degree = c.length - 1;
  if (degree < 1 || !c.every(([re, im]) => Number.isFinite(re + im))) return [];
  const [a, b] = c[degree];
  const over = ([re, im]: Complex, [x, y]: Complex): Complex => {
    const length = Math.hypot(x, y);
    return [(re * (x / length) + im * (y / length)) / length, (im * (x / length) - re * (y / length)) / length];
  };
  if (degree === 1) return [over(c[0], [-a, -b])];
  if (degree === 2) {
    // The larger root has no cancellation, and the product of the two gives the other.
    const [[p, q], product] = [over(c[1], [-2 * a, -2 * b]), over(c[0], c[2])];
    const [re, im] = [p * p - q * q - product[0], 2 * p * q - product[1]];
    const [length, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
    const signed = p * Math.cos(angle) + q * Math.sin(angle) < 0 ? -length : length;
    const larger: Complex = [p + signed * Math.cos(angle), q + signed * Math.sin(angle)];
    return [larger, over(product, larger)];
  }
  // The companion matrix is well scaled once the roots' geometric mean is 1.
  const scale = (modulus(c[0]) / modulus(c[degree])) ** (1 / degree);
  const companion = zeros(2 * degree, 2 * degree);
  for (const [k, [re, im]] of c.slice(0, -1).entries()) {
    const divisor = -(a * a + b * b) * scale ** (degree - k);
    addComplex(companion, 0, degree - 1 - k, [(re * a + im * b) / divisor, (im * a - re * b) / divisor]);
    if (k > 0) addComplex(companion, k, k - 1, [1, 0]);
  }
  return complexEigenvalues(companion).map(([re, im]) => [re * scale, im * scale]);
}
