/**
 * Eigenvalues by the shifted QR iteration. Steps have repeated eigenvalues on the unit circle, on which ml-matrix's
 * own iteration, having no limit, can run for ever.
 */
import { LuDecomposition, Matrix } from "ml-matrix";

export type Complex = readonly [re: number, im: number];

const MAX_ITERATIONS = 60;

/** Adds to entry (i, j) of a complex matrix that is held as a real one of twice the size. */
export function addComplex(matrix: Matrix, i: number, j: number, [re, im]: Complex): void {
  const add = (down: number, across: number, value: number) =>
    matrix.set(2 * i + down, 2 * j + across, matrix.get(2 * i + down, 2 * j + across) + value);
  add(0, 0, re);
  add(1, 1, re);
  add(1, 0, im);
  add(0, 1, -im);
}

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

  /** The plane rotation of rows and columns k and k + 1, within `from` to `to`, that takes (a, b) to (r, 0). */
  rotate(k: number, [ar, ai]: Complex, [br, bi]: Complex, from: number, to: number): void {
    const { re, im } = this;
    const r = Math.hypot(ar, ai, br, bi);
    if (br === 0 && bi === 0) return;
    const [cr, ci, sr, si] = [ar / r, ai / r, br / r, bi / r];
    for (let j = from; j <= to; j++) {
      const [xr, xi, yr, yi] = [re[k][j], im[k][j], re[k + 1][j], im[k + 1][j]];
      re[k][j] = cr * xr + ci * xi + sr * yr + si * yi;
      im[k][j] = cr * xi - ci * xr + sr * yi - si * yr;
      re[k + 1][j] = cr * yr - ci * yi - sr * xr + si * xi;
      im[k + 1][j] = cr * yi + ci * yr - sr * xi - si * xr;
    }
    for (let i = from; i <= to; i++) {
      const [xr, xi, yr, yi] = [re[i][k], im[i][k], re[i][k + 1], im[i][k + 1]];
      re[i][k] = cr * xr - ci * xi + sr * yr - si * yi;
      im[i][k] = cr * xi + ci * xr + sr * yi + si * yr;
      re[i][k + 1] = cr * yr + ci * yi - sr * xr - si * xi;
      im[i][k + 1] = cr * yi - ci * yr - sr * xi + si * xr;
    }
  }

  /** Rotates entry (k + 1, j) away. It is then set to zero, since the iteration would magnify the round-off left in it. */
  annihilate(k: number, j: number, from: number, to: number): void {
    this.rotate(k, this.at(k, j), this.at(k + 1, j), from, to);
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
    const [length, angle] = [Math.sqrt(Math.hypot(qr, qi)), Math.atan2(qi, qr) / 2];
    const sign = pr * Math.cos(angle) + pi * Math.sin(angle) < 0 ? length : -length;
    return [dr + pr + sign * Math.cos(angle), di + pi + sign * Math.sin(angle)];
  }

  eigenvalues(): Complex[] {
    const n = this.re.length;
    this.balance();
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
      );
      for (let k = first + 1; k < last; k++) this.annihilate(k, k - 1, first, last);
    }
    return this.re.map((_, i) => this.at(i, i));
  }
}

export const eigenvalues = (real: Matrix): Complex[] =>
  new Similar(real.to2DArray(), Matrix.zeros(real.rows, real.rows).to2DArray()).eigenvalues();

/** Of a complex matrix that is held as `addComplex` holds it. */
export function complexEigenvalues(matrix: Matrix): Complex[] {
  const indices = Array.from({ length: matrix.rows / 2 }, (_, i) => 2 * i);
  const [re, im] = [0, 1].map((down) => indices.map((i) => indices.map((j) => matrix.get(i + down, j))));
  return new Similar(re, im).eigenvalues();
}

/** The real and the imaginary part of an eigenvector of a real matrix, by one step of inverse iteration. */
export function eigenvector(real: Matrix, [re, im]: Complex): number[][] {
  const shifted = Matrix.zeros(2 * real.rows, 2 * real.rows);
  for (let i = 0; i < real.rows; i++) {
    for (let j = 0; j < real.rows; j++)
      addComplex(shifted, i, j, i === j ? [real.get(i, j) - re * (1 + 1e-10), -im * (1 + 1e-10)] : [real.get(i, j), 0]);
  }
  const start = Matrix.columnVector(Array.from({ length: shifted.rows }, (_, i) => Math.sin(1 + i * i)));
  const factors = new LuDecomposition(shifted);
  const vector = (factors.isSingular() ? start : factors.solve(start)).getColumn(0);
  return [0, 1].map((part) => vector.filter((_, i) => i % 2 === part));
}
