/**
 * Truncated power series in dt and in the height of one wave on a constant. The wave's terms are kept to the second degree, the
 * least at which a derivative and a nonlinear term fail to commute. No product is aliased, so the product rule holds exactly.
 * Coefficients are complex doubles, since a scheme's own numbers may be rounded. One that truncation has lost is NaN.
 */
import type { Complex } from "../algebra/complex.ts";

/** The powers of exp(i k x) and of its conjugate in each term. */
const TERMS = [0, 1, 2].flatMap((degree) => Array.from({ length: degree + 1 }, (_, b) => [degree - b, b]));
const termOf = (a: number, b: number) => TERMS.findIndex(([p, q]) => p === a && q === b);
const PRODUCTS = TERMS.map(([a, b]) => TERMS.map(([c, d]) => termOf(a + c, b + d)));

/** The multiple of the wave number in each term. */
export const MODES = TERMS.map(([a, b]) => a - b);
/** The numbers that one power of dt takes: the real and the imaginary part of each term. */
export const WIDTH = 2 * TERMS.length;
/** A sum that is this small beside its terms is zero. */
const CANCELLED = 1e-13;

export class WaveSeries {
  /** `values` has the coefficients of dt^lowest and of the powers after it. */
  constructor(
    readonly values: Float64Array,
    readonly lowest = 0,
  ) {}

  /** A series of `length` powers, of which only the lowest has terms. */
  static of(length: number, terms: readonly number[], lowest = 0): WaveSeries {
    const values = new Float64Array(WIDTH * length);
    values.set(terms);
    return new WaveSeries(values, lowest);
  }

  static sum(items: readonly WaveSeries[]): WaveSeries {
    const terms = items.filter((each) => !each.isZero);
    if (terms.length < 2) return terms[0] ?? items[0];
    const lowest = Math.min(...terms.map((each) => each.lowest));
    const [total, gross] = [0, 1].map(() => new Float64Array(terms[0].values.length));
    for (const { values, lowest: own } of terms) {
      for (let i = 0, at = WIDTH * (own - lowest); at < total.length; i++, at++) {
        total[at] += values[i];
        gross[at] += Math.abs(values[i]);
      }
    }
    return new WaveSeries(
      total.map((value, i) => (Math.abs(value) < CANCELLED * gross[i] ? 0 : value)),
      lowest,
    );
  }

  get length(): number {
    return this.values.length / WIDTH;
  }

  get isZero(): boolean {
    return this.values.every((value) => value === 0);
  }

  /** The value at dt = 0 with no wave. */
  get constant(): Complex {
    const [re, im] = this.at(0);
    return [re, im];
  }

  /** The terms of one power of dt. */
  at(power: number): number[] {
    const from = WIDTH * (power - this.lowest);
    if (from >= this.values.length) return Array(WIDTH).fill(this.isZero ? 0 : Number.NaN);
    return from < 0 ? Array(WIDTH).fill(0) : [...this.values.subarray(from, from + WIDTH)];
  }

  /** The series whose power k has the terms that `terms` gives. */
  with(terms: (power: number) => readonly number[], lowest = 0): WaveSeries {
    return new WaveSeries(
      Float64Array.from(Array.from({ length: this.length }, (_, k) => terms(lowest + k)).flat()),
      lowest,
    );
  }

  /** The same series, from its first power that has a term. */
  trimmed(): WaveSeries {
    const skipped = Math.floor(this.values.findIndex((value) => value !== 0) / WIDTH);
    return skipped > 0 ? this.with((power) => this.at(power), this.lowest + skipped) : this;
  }

  minus(other: WaveSeries): WaveSeries {
    return WaveSeries.sum([this, other.scaled(-1)]);
  }

  scaled(factor: number): WaveSeries {
    return new WaveSeries(
      this.values.map((value) => factor * value),
      this.lowest,
    );
  }

  times({ values: b, lowest }: WaveSeries): WaveSeries {
    const a = this.values;
    const c = new Float64Array(a.length);
    for (let i = 0; i < a.length; i += 2) {
      if (a[i] === 0 && a[i + 1] === 0) continue;
      const power = i - (i % WIDTH);
      const places = PRODUCTS[(i % WIDTH) / 2];
      for (let j = 0; power + j < c.length; j += 2) {
        const place = places[(j % WIDTH) / 2];
        if (place < 0 || (b[j] === 0 && b[j + 1] === 0)) continue;
        const k = power + j - (j % WIDTH) + 2 * place;
        c[k] += a[i] * b[j] - a[i + 1] * b[j + 1];
        c[k + 1] += a[i] * b[j + 1] + a[i + 1] * b[j];
      }
    }
    return new WaveSeries(c, this.lowest + lowest);
  }

  conjugate(): WaveSeries {
    const mirrored = (_: number, i: number) => {
      const [a, b] = TERMS[(i % WIDTH) >> 1];
      return (i % 2 ? -1 : 1) * this.values[i - (i % WIDTH) + 2 * termOf(b, a) + (i % 2)];
    };
    return new WaveSeries(this.values.map(mirrored), this.lowest);
  }

  /** The terms of one multiple of the wave number. */
  ofMode(mode: number): WaveSeries {
    return new WaveSeries(
      this.values.map((value, i) => (MODES[(i % WIDTH) >> 1] === mode ? value : 0)),
      this.lowest,
    );
  }

  /** A function of the series, by its Taylor coefficients at the constant. */
  through(taylor: (n: number, at: Complex) => Complex): WaveSeries {
    const { length, constant } = this;
    if (this.trimmed().lowest < 0) return this.scaled(Number.NaN);
    const rest = this.with((power) => (power ? this.at(power) : this.at(0).fill(0, 0, 2)));
    const terms = [WaveSeries.of(length, taylor(0, constant))];
    for (let n = 1, power = rest; !power.isZero && n < length + 2; n++, power = power.times(rest))
      terms.push(power.times(WaveSeries.of(length, taylor(n, constant))));
    return WaveSeries.sum(terms);
  }

  power(exponent: number): WaveSeries {
    if (Number.isInteger(exponent) && exponent > 0 && exponent < 9)
      return exponent > 1 ? this.times(this.power(exponent - 1)) : this;
    const { values, lowest } = this.trimmed();
    if (this.isZero || !Number.isInteger(lowest * exponent))
      return this.scaled(exponent > 0 && this.isZero ? 0 : Number.NaN);
    let binomial = 1;
    const raised = new WaveSeries(values).through((n, [re, im]) => {
      binomial *= n ? (exponent - n + 1) / n : 1;
      const size = binomial * Math.hypot(re, im) ** (exponent - n);
      // A whole power of a real number stays real.
      if (im === 0 && (re > 0 || Number.isInteger(exponent))) return [binomial * re ** (exponent - n), 0];
      const angle = (exponent - n) * Math.atan2(im, re);
      return [size * Math.cos(angle), size * Math.sin(angle)];
    });
    return new WaveSeries(raised.values, lowest * exponent);
  }
}
