/** Complex numbers in floating point. */

export type Complex = readonly [re: number, im: number];

export const modulus = ([re, im]: Complex): number => Math.hypot(re, im);
export const largestModulus = (all: readonly Complex[]): number => Math.max(0, ...all.map(modulus));
export const distance = (a: Complex, b: Complex): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const turned = (angle: number, size = 1): Complex => [size * Math.cos(angle), size * Math.sin(angle)];
export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const plus = ([a, b]: Complex, [c, d]: Complex): Complex => [a + c, b + d];

/** The divisor is scaled first, so that its square cannot overflow. */
export function quotient([re, im]: Complex, [x, y]: Complex): Complex {
  const length = Math.hypot(x, y);
  return [(re * (x / length) + im * (y / length)) / length, (im * (x / length) - re * (y / length)) / length];
}

/** The square root of a number that points the same way as `near`, so that their sum does not cancel. */
export function sqrtNear([re, im]: Complex, near: Complex): Complex {
  const [length, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
  const signed = near[0] * Math.cos(angle) + near[1] * Math.sin(angle) < 0 ? -length : length;
  return [signed * Math.cos(angle), signed * Math.sin(angle)];
}
