/**
 * Eigenvalues by the shifted QR iteration. Steps have repeated eigenvalues on the unit circle, on which the
 * iteration of ml-matrix, having no limit, can run for ever.
 */

import { type Complex, sqrtNear } from "./complex.ts";
import { addComplex, type Dense, solveInPlace, zeros } from "./dense.ts";

const MAX_ITERATIONS = 60;

/** A complex matrix that similarity transformations bring to triangular form. */
class Similar {
  constructor(
    readonly re: number[][],
    readonly im: number[][],
  ) {}

  size(i: number, j: number): number {
    return Math.abs(this.re[i][j]) + Math.abs(this.im[i][j]);
  }

  /** Scales each row and column alike, so that fields of different units do not drown each other. */
  balance(): void {
    const { re, im } = this;
    for (let i = 0; i < 3 * re.length; i++) {
      const k = i % re.length;
      const [row, column] = [0, 1].map((side) =>
        re.reduce((total, _, j) => total + (j === k ? 0 : side ? this.size(j, k) : this.size(k, j)), 0),
      );
      // A mild imbalance is harmless, and a row of mere round-off must not be blown up.
      const power = Math.round(Math.log2(row / column) / 2);
      const factor = Math.abs(power) > 4 && Math.abs(power) < 20 ? 2 ** power : 1;
      for (const part of factor === 1 ? [] : [re, im]) {
        for (let j = 0; j < re.length; j++) {
          part[j][k] *= factor;
          part[k][j] /= factor;
        }
      }
    }
  }

  /**
   * The plane rotation of rows and columns k and k + 1, within `from` to `to`, that takes (a, b) to (r, 0). The rows are
   * zero before column `left`, and the columns below row `bottom`.
   */
  rotate(
    k: number,
    [ar, ai]: Complex,
    [br, bi]: Complex,
    from: number,
    to: number,
    left: number,
    bottom: number,
  ): void {
    const { re, im } = this;
    if (br === 0 && bi === 0) return;
    const r = Math.hypot(ar, ai, br, bi);
    const [cr, ci, sr, si] = [ar / r, ai / r, br / r, bi / r];
    const [upper, upperIm, lower, lowerIm] = [re[k], im[k], re[k + 1], im[k + 1]];
    for (let j = left; j <= to; j++) {
      const xr = upper[j];
      const xi = upperIm[j];
      const yr = lower[j];
      const yi = lowerIm[j];
      upper[j] = cr * xr + ci * xi + sr * yr + si * yi;
      upperIm[j] = cr * xi - ci * xr + sr * yi - si * yr;
      lower[j] = cr * yr - ci * yi - sr * xr + si * xi;
      lowerIm[j] = cr * yi + ci * yr - sr * xi - si * xr;
    }
    for (let i = from; i <= bottom; i++) {
      const row = re[i];
      const rowIm = im[i];
      const xr = row[k];
      const xi = rowIm[k];
      const yr = row[k + 1];
      const yi = rowIm[k + 1];
      row[k] = cr * xr - ci * xi + sr * yr - si * yi;
      rowIm[k] = cr * xi + ci * xr + sr * yi + si * yr;
      row[k + 1] = cr * yr + ci * yi - sr * xr - si * xi;
      rowIm[k + 1] = cr * yi - ci * yr - sr * xi + si * xr;
    }
  }

  /** Rotates entry (k + 1, j) away. It is then set to zero, since the iteration would magnify the round-off left in it. */
  annihilate(k: number, j: number, from: number, to: number, bottom = to): void {
    this.rotate(k, this.at(k, j), this.at(k + 1, j), from, to, j, bottom);
    [this.re[k + 1][j], this.im[k + 1][j]] = [0, 0];
  }

  at(i: number, j: number): Complex {
    return [this.re[i][j], this.im[i][j]];
  }

  /** Wilkinson's shift: the eigenvalue of the last 2 by 2 block that is nearer to its last entry. */
  shift(last: number): Complex {
    const [[ar, ai], [br, bi], [cr, ci], [dr, di]] = [
      this.at(last - 1, last - 1),
      this.at(last - 1, last),
      this.at(last, last - 1),
      this.at(last, last),
    ];
    const [pr, pi] = [(ar - dr) / 2, (ai - di) / 2];
    const [qr, qi] = [pr * pr - pi * pi + br * cr - bi * ci, 2 * pr * pi + br * ci + bi * cr];
    const [re, im] = sqrtNear([qr, qi], [pr, pi]);
    return [dr + pr - re, di + pi - im];
  }

  eigenvalues(): Complex[] {
    const n = this.re.length;
    if (n > 1) this.balance();
    for (let j = 0; j < n - 2; j++) for (let k = n - 2; k > j; k--) this.annihilate(k, j, 0, n - 1);
    for (let last = n - 1, tries = 0; last > 0; ) {
      let first = last;
      while (
        first > 0 &&
        this.size(first, first - 1) > 2e-16 * (this.size(first, first) + this.size(first - 1, first - 1))
      )
        first--;
      if (first > 0) [this.re[first][first - 1], this.im[first][first - 1]] = [0, 0];
      if (first === last || ++tries > MAX_ITERATIONS) {
        [last, tries] = [last - 1, 0];
        continue;
      }
      // Every tenth shift is arbitrary, to break a cycle.
      const [re, im] =
        tries % 10
          ? this.shift(last)
          : [this.re[last][last] + this.size(last, last - 1), this.size(last, last - 1) / 3];
      this.rotate(
        first,
        [this.re[first][first] - re, this.im[first][first] - im],
        this.at(first + 1, first),
        first,
        last,
        first,
        Math.min(first + 2, last),
      );
      for (let k = first + 1; k < last; k++) this.annihilate(k, k - 1, first, last, Math.min(k + 2, last));
    }
    return this.re.map((_, i) => this.at(i, i));
  }
}

export const eigenvalues = (real: Dense): Complex[] =>
  new Similar(
    real.map((row) => [...row]),
    zeros(real.length, real.length),
  ).eigenvalues();

/** Of a complex matrix that is held as `addComplex` holds it. */
export function complexEigenvalues(matrix: Dense): Complex[] {
  const n = matrix.length / 2;
  const [re, im] = [zeros(n, n), zeros(n, n)];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      re[i][j] = matrix[2 * i][2 * j];
      im[i][j] = matrix[2 * i + 1][2 * j];
    }
  }
  return new Similar(re, im).eigenvalues();
}

/** The real and the imaginary part of an eigenvector of a real matrix, by one step of inverse iteration. */
export function eigenvector(real: Dense, [re, im]: Complex): number[][] {
  const shifted = zeros(2 * real.length, 2 * real.length);
  for (const [i, row] of real.entries()) {
    for (const [j, entry] of row.entries()) addComplex(shifted, i, j, [entry, 0]);
    addComplex(shifted, i, i, [-re * (1 + 1e-10), -im * (1 + 1e-10)]);
  }
  const start = () => shifted.map((_, i) => [Math.sin(1 + i * i)]);
  const vector = (solveInPlace(shifted, start()) ?? start()).flat();
  return [0, 1].map((part) => vector.filter((_, i) => i % 2 === part));
}
