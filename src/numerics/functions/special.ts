/** Special functions of a real argument. Formula numbers refer to Abramowitz and Stegun (1964). */

export const sech = (z: number): number => 1 / Math.cosh(z);

/** The series 7.1.6, whose terms are all of one sign. */
export function erf(z: number): number {
  if (Math.abs(z) > 2) return Math.sign(z) * (1 - erfc(Math.abs(z)));
  let term = z;
  let total = z;
  for (let n = 1; Math.abs(term) > 1e-17 * Math.abs(total); n++) {
    term *= (2 * z * z) / (2 * n + 1);
    total += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-z * z) * total;
}

/** The continued fraction 7.1.14 in the tail, where 1 - erf would cancel. */
export function erfc(z: number): number {
  if (z <= 2) return 1 - erf(z);
  let tail = z;
  for (let n = 80; n > 0; n--) tail = z + n / 2 / tail;
  return Math.exp(-z * z) / (Math.sqrt(Math.PI) * tail);
}

/** The complete elliptic integral of the first kind, with m = k^2, by the arithmetic-geometric mean (17.6). */
export function ellipticK(m: number): number {
  if (m === 1) return Number.POSITIVE_INFINITY;
  let a = 1;
  let b = Math.sqrt(1 - m);
  while (Math.abs(a - b) > 1e-15 * a) {
    const mean = (a + b) / 2;
    b = Math.sqrt(a * b);
    a = mean;
  }
  return Math.PI / (a + b);
}

/** The Jacobi amplitude for m < 1, by descending through the arithmetic-geometric mean (16.4). */
function amplitude(z: number, a: number, b: number): number {
  if (!(Math.abs(a - b) > 1e-15 * a)) return (z * (a + b)) / 2;
  const phi = amplitude(2 * z, (a + b) / 2, Math.sqrt(a * b));
  return (phi + Math.asin(((a - b) / (a + b)) * Math.sin(phi))) / 2;
}

// For m > 1 these three use the reciprocal parameter (16.11).
export function sn(z: number, m: number): number {
  if (m > 1) return sn(z * Math.sqrt(m), 1 / m) / Math.sqrt(m);
  return m === 1 ? Math.tanh(z) : Math.sin(amplitude(z, 1, Math.sqrt(1 - m)));
}

export function cn(z: number, m: number): number {
  if (m > 1) return dn(z * Math.sqrt(m), 1 / m);
  return m === 1 ? sech(z) : Math.cos(amplitude(z, 1, Math.sqrt(1 - m)));
}

export function dn(z: number, m: number): number {
  return m > 1 ? cn(z * Math.sqrt(m), 1 / m) : Math.sqrt(1 - m + m * cn(z, m) ** 2);
}
