import { EigenvalueDecomposition, Matrix } from "ml-matrix";

export type Complex = readonly [re: number, im: number];

/** Adds to entry (i, j) of a complex matrix that is held as a real one of twice the size. */
export function addComplex(matrix: Matrix, i: number, j: number, [re, im]: Complex): void {
  for (const [down, across, value] of [
    [0, 0, re],
    [1, 1, re],
    [1, 0, im],
    [0, 1, -im],
  ]) {
    matrix.set(2 * i + down, 2 * j + across, matrix.get(2 * i + down, 2 * j + across) + value);
  }
}

export function eigenvalues(matrix: Matrix): Complex[] {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return realEigenvalues.map((re, i) => [re, imaginaryEigenvalues[i]]);
}

/** The nonzero roots of a polynomial, lowest coefficient first, together with their conjugates. */
export function rootsAndConjugates(given: readonly Complex[]): Complex[] {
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
  return eigenvalues(companion).map(([re, im]) => [re * scale, im * scale]);
}
