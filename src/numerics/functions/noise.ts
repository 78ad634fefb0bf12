/** A smooth random function of position, which is the same on every grid and every machine: it takes no library function. */

/** The degree of the B-splines that join the random values of a lattice. */
const DEGREE = 7;

/** Murmur3's finalizer, by which each bit of a whole number changes about half of all bits. */
function mixed(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** The points of the lattice that reach a share of an axis, with a derivative of the B-spline of each. */
function along(share: number, spacings: number, derivative: number): { points: number[]; weights: number[] } {
  if (spacings === 0) return { points: [0], weights: [1] };
  const count = Math.max(Math.round(Math.abs(spacings)), 1);
  const first = Math.floor(share * count);
  const within = share * count - first;
  const weights = [Number(derivative <= DEGREE)];
  for (let degree = 1; degree <= DEGREE; degree++) {
    weights.push(0);
    for (let k = degree; k >= 0; k--) {
      const [here, before] = [weights[k], k ? weights[k - 1] : 0];
      weights[k] =
        degree > DEGREE - derivative
          ? count * (before - here)
          : ((within + degree - k) * before + (k + 1 - within) * here) / degree;
    }
  }
  const points = weights.map((_, k) => (spacings < 0 ? (((first + k) % count) + count) % count : first + k));
  return { points, weights };
}

/**
 * A mean of values that are uniform between -1 and 1. For each axis it takes the share of that axis, the number of spacings of
 * the lattice, and the order of a derivative by the share. The number is negative on a periodic axis, and 0 on one that is absent.
 */
export function noise(seed: number, ...axes: number[]): number {
  const [x, y, z] = [0, 3, 6].map((k) => along(axes[k], axes[k + 1] ?? 0, axes[k + 2]));
  const start = mixed(mixed(Math.floor(seed) + 1) ^ ((seed - Math.floor(seed)) * 2 ** 32));
  let total = 0;
  for (let k = 0; k < z.points.length; k++) {
    const plane = mixed(start + z.points[k]);
    for (let j = 0; j < y.points.length; j++) {
      const line = mixed(plane + y.points[j]);
      for (let i = 0; i < x.points.length; i++)
        total += z.weights[k] * y.weights[j] * x.weights[i] * mixed(line + Math.imul(x.points[i], 0x9e3779b1));
    }
  }
  return total / 2 ** 31;
}
