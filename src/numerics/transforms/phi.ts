/**
 * The functions of exponential integrators: phi_0 = exp, and phi_k(z) = (phi_(k-1)(z) - 1/(k-1)!)/z. That recurrence
 * cancels near zero, where the series of z^j/(j + k)! takes over.
 */

const inverseFactorial = (k: number): number => (k > 1 ? inverseFactorial(k - 1) / k : 1);

function phi(k: number, x: number, y: number, imaginary: boolean): number {
  const square = x * x + y * y;
  let re = 0;
  let im = 0;
  if (square < k * k) {
    const terms = 18 + 4 * k;
    for (let j = terms; j >= 0; j--) {
      const next = 1 + (re * x - im * y) / (k + j + 1);
      im = (re * y + im * x) / (k + j + 1);
      re = next;
    }
    return (imaginary ? im : re) * inverseFactorial(k);
  }
  re = Math.exp(x) * Math.cos(y);
  im = Math.exp(x) * Math.sin(y);
  for (let j = 0; j < k; j++) {
    const rest = re - inverseFactorial(j);
    re = (rest * x + im * y) / square;
    im = (im * x - rest * y) / square;
  }
  return imaginary ? im : re;
}

/** The parts of phi_k(x + iy). */
export const phiRe = (k: number, x: number, y: number): number => phi(k, x, y, false);
export const phiIm = (k: number, x: number, y: number): number => phi(k, x, y, true);

/** A square matrix by rows, with each entry as its real and its imaginary part. */
type ComplexMatrix = number[];

function matrixProduct(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const n = Math.sqrt(a.length / 2);
  const c = a.map(() => 0);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < n; k++) {
        const p = 2 * (i * n + k);
        const q = 2 * (k * n + j);
        c[2 * (i * n + j)] += a[p] * b[q] - a[p + 1] * b[q + 1];
        c[2 * (i * n + j) + 1] += a[p] * b[q + 1] + a[p + 1] * b[q];
      }
    }
  }
  return c;
}

/** phi_0 to phi_highest, by a series for A/2^s and the doubling formula of Skaflestad and Wright (2009). */
function matrixPhis(highest: number, given: ComplexMatrix): ComplexMatrix[] {
  const n = Math.sqrt(given.length / 2);
  const plusIdentity = (a: ComplexMatrix, weight: number) => a.map((v, p) => (p % (2 * n + 2) ? v : v + weight));
  // The norm of the square is the measure, since a wave's two fields can differ greatly in scale.
  const size = Math.sqrt(matrixProduct(given, given).reduce((total, v) => total + Math.abs(v), 0));
  const doublings = Number.isFinite(size) ? Math.max(0, Math.ceil(Math.log2(2 * size))) : 0;
  const a = given.map((v) => v / 2 ** doublings);
  let phis: ComplexMatrix[] = [];
  let tail = a.map(() => 0);
  for (let k = highest + 16; k >= 0; k--) {
    tail = plusIdentity(matrixProduct(a, tail), inverseFactorial(k));
    if (k <= highest) phis[k] = tail;
  }
  for (let round = 0; round < doublings; round++) {
    const before = phis;
    phis = before.map((half, k) =>
      matrixProduct(before[0], half).map((value, p) => {
        let total = value;
        for (let j = 1; j <= k; j++) total += before[j][p] * inverseFactorial(k - j);
        return total / 2 ** k;
      }),
    );
  }
  return phis;
}

/** The entries of one matrix are asked for one by one, in turn with those of a few others. */
const recentMatrices: { matrix: ComplexMatrix; phis: ComplexMatrix[] }[] = [];
const REMEMBERED = 8;
const USUAL_ORDER = 3;

/** Number `index` of phi_k(A), where both are laid out by rows, each entry as its real and its imaginary part. */
export function matrixPhi(k: number, index: number, ...matrix: number[]): number {
  let found = recentMatrices.find(
    (each) =>
      each.phis.length > k && each.matrix.length === matrix.length && each.matrix.every((v, p) => v === matrix[p]),
  );
  if (!found) {
    found = { matrix, phis: matrixPhis(Math.max(k, USUAL_ORDER), matrix) };
    recentMatrices.splice(REMEMBERED);
    recentMatrices.unshift(found);
  }
  return found.phis[k][index];
}
