/** The gamma function, and Mittag-Leffler's, which is to fractional derivatives what the exponential is to whole ones. */

/** Stirling's series (Abramowitz and Stegun, 6.1.40), once the recurrence has taken the argument to where that is exact. */
export function Gamma(z: number): number {
  if (!(z > -200 && z < 172)) return z >= 172 ? Number.POSITIVE_INFINITY : Number.NaN;
  let shifted = z;
  let divisor = 1;
  while (shifted < 20) divisor *= shifted++;
  const w = 1 / (shifted * shifted);
  const tail = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / shifted;
  const root = shifted ** (shifted / 2 - 0.25);
  const value = (Math.sqrt(2 * Math.PI) * root * Math.exp(tail - shifted) * root) / divisor;
  return Number.isInteger(z) ? Math.round(value) : value;
}

/** The points on each half of the contour. */
const NODES = 18;

/**
 * The sum of z^k/Gamma(a k + b), for 0 < a <= 2. Where its terms would cancel, it is found as the inverse of the Laplace transform
 * s^(a-b)/(s^a - z) at t = 1, on the parabola of Weideman and Trefethen, Math. Comp. 76 (2007). The poles are taken out first, so
 * it does not matter on which side of the parabola they lie.
 */
export function mittagLeffler(z: number, a: number, b: number): number {
  if (!(a > 0 && a <= 2)) return Number.NaN;
  const radius = Math.abs(z) ** (1 / a);
  let total = 0;
  if (radius <= Math.max(1, b)) {
    for (let k = 0; a * k + b < 2 * Math.abs(b) + 25; k++) total += z ** k / Gamma(a * k + b);
    return total;
  }
  // A positive z has one real pole, which counts as a pair of half the weight. A negative one has a pair if a is above 1.
  const angle = z > 0 ? 0 : Math.PI / a;
  const size = z > 0 || a > 1 ? radius ** (1 - b) / (z > 0 ? 2 * a : a) : 0;
  const poleRe = size ? radius * Math.cos(angle) : 0;
  const poleIm = size ? radius * Math.sin(angle) : 0;
  const scale = (Math.PI * NODES) / 12;
  for (let k = 0; k < NODES; k++) {
    const u = (3 * (k + 0.5)) / NODES;
    const modulus = scale * (1 + u * u);
    const phase = 2 * Math.atan(u);
    const re = scale * (1 - u * u);
    const im = 2 * scale * u;
    // Each quotient is multiplied by exp(s) ds/(2 pi i), whose phase is this, and only the real part is kept.
    const turn = im + phase / 2;
    const power = modulus ** a;
    const value =
      quotient(
        modulus ** (a - b),
        turn + (a - b) * phase,
        power * Math.cos(a * phase) - z,
        power * Math.sin(a * phase),
      ) -
      quotient(size, turn + (1 - b) * angle, re - poleRe, im - poleIm) -
      quotient(size, turn - (1 - b) * angle, re - poleRe, im + poleIm);
    total += value * Math.exp(re) * Math.hypot(1, u);
  }
  return (6 * scale * total) / (Math.PI * NODES) + 2 * size * Math.exp(poleRe) * Math.cos(poleIm + (1 - b) * angle);
}

/** The real part of size * exp(i phase) / (re + i im). */
const quotient = (size: number, phase: number, re: number, im: number): number =>
  size && (size * (re * Math.cos(phase) + im * Math.sin(phase))) / (re * re + im * im);
