/**
 * Truncated power series in dt and in the height of one wave on a constant. No product is aliased, so the product rule holds
 * exactly. Coefficients are complex doubles, since a scheme's own numbers may be rounded. One that truncation has lost is NaN.
 */
import { range } from "../../symbolic/lists.ts";
import type { Complex } from "../algebra/complex.ts";

/** A sum that is this small beside its terms is zero. */
const CANCELLED = 1e-13;
/** Higher whole powers are taken by the binomial series, and not by multiplying. */
const MAX_FACTORS = 8;

/**
 * The series that keep `length` powers of dt, and the terms of the wave up to `degree`. Those terms are 1, then e = exp(i k x)
 * and its conjugate, then the products of two of these, and so on.
 */
export class SeriesRing {
  /** The numbers that one power of dt takes: the real and the imaginary part of each term. */
  readonly width: number;
  /** The multiple of the wave number in each term. */
  readonly modes: number[];
  /** The term that is the product of two terms, or -1 if that is not kept; and the conjugate of each term. */
  readonly products: number[][];
  readonly conjugates: number[];

  constructor(
    readonly length: number,
    readonly degree: number,
  ) {
    const terms = range(0, degree).flatMap((total) => range(0, total).map((b) => [total - b, b]));
    const termOf = (a: number, b: number) => terms.findIndex(([p, q]) => p === a && q === b);
    this.width = 2 * terms.length;
    this.modes = terms.map(([a, b]) => a - b);
    this.products = terms.map(([a, b]) => terms.map(([c, d]) => termOf(a + c, b + d)));
    this.conjugates = terms.map(([a, b]) => termOf(b, a));
  }

  /** The series that has these terms times dt^power, and no others. */
  of(terms: readonly number[], power = 0): WaveSeries {
    const values = new Float64Array(this.width * this.length);
    values.set(terms);
    return new WaveSeries(this, values, power);
  }
}

export class WaveSeries {
  /** `values` has the coefficients of dt^lowest and of the powers after it. */
  constructor(
    readonly ring: SeriesRing,
    readonly values: Float64Array,
    readonly lowest = 0,
  ) {}

  static sum(items: readonly WaveSeries[]): WaveSeries {
    const terms = items.filter((each) => !each.isZero);
    if (terms.length < 2) return terms[0] ?? items[0];
    const [{ ring }] = terms;
    const lowest = Math.min(...terms.map((each) => each.lowest));
    const [total, gross] = [0, 1].map(() => new Float64Array(terms[0].values.length));
    for (const { values, lowest: own } of terms) {
      for (let i = 0, at = ring.width * (own - lowest); at < total.length; i++, at++) {
        total[at] += values[i];
        gross[at] += Math.abs(values[i]);
      }
    }
    return new WaveSeries(
      ring,
      total.map((value, i) => (Math.abs(value) < CANCELLED * gross[i] ? 0 : value)),
      lowest,
    );
  }

  get isZero(): boolean {
    return this.values.every((value) => value === 0);
  }

  /** The value at dt = 0 with no wave. */
  get constant(): Complex {
    const [re, im] = this.at(0);
    return [re, im];
  }

  /** Whether it has neither dt nor a wave in it. */
  get isNumber(): boolean {
    return this.lowest === 0 && this.values.every((value, i) => i < 2 || value === 0);
  }

  /** The terms of one power of dt. */
  at(power: number): number[] {
    const { width } = this.ring;
    const from = width * (power - this.lowest);
    if (from >= this.values.length) return Array(width).fill(this.isZero ? 0 : Number.NaN);
    return from < 0 ? Array(width).fill(0) : [...this.values.subarray(from, from + width)];
  }

  /** The series whose power k has the terms that `terms` gives. */
  with(terms: (power: number) => readonly number[], lowest = 0): WaveSeries {
    return new WaveSeries(
      this.ring,
      Float64Array.from(Array.from({ length: this.ring.length }, (_, k) => terms(lowest + k)).flat()),
      lowest,
    );
  }

  /** The same series, from its first power that has a term. */
  trimmed(): WaveSeries {
    const skipped = Math.floor(this.values.findIndex((value) => value !== 0) / this.ring.width);
    return skipped > 0 ? this.with((power) => this.at(power), this.lowest + skipped) : this;
  }

  minus(other: WaveSeries): WaveSeries {
    return WaveSeries.sum([this, other.scaled(-1)]);
  }

  get realPart(): WaveSeries {
    return WaveSeries.sum([this, this.conjugate()]).scaled(1 / 2);
  }

  scaled(factor: number): WaveSeries {
    return new WaveSeries(
      this.ring,
      this.values.map((value) => factor * value),
      this.lowest,
    );
  }

  times({ values: b, lowest }: WaveSeries): WaveSeries {
    const [a, { width, products }] = [this.values, this.ring];
    const c = new Float64Array(a.length);
    for (let i = 0; i < a.length; i += 2) {
      if (a[i] === 0 && a[i + 1] === 0) continue;
      const power = i - (i % width);
      const places = products[(i % width) / 2];
      for (let j = 0; power + j < c.length; j += 2) {
        const place = places[(j % width) / 2];
        if (place < 0 || (b[j] === 0 && b[j + 1] === 0)) continue;
        const k = power + j - (j % width) + 2 * place;
        c[k] += a[i] * b[j] - a[i + 1] * b[j + 1];
        c[k + 1] += a[i] * b[j + 1] + a[i + 1] * b[j];
      }
    }
    return new WaveSeries(this.ring, c, this.lowest + lowest);
  }

  conjugate(): WaveSeries {
    const { width, conjugates } = this.ring;
    const mirrored = (_: number, i: number) =>
      (i % 2 ? -1 : 1) * this.values[i - (i % width) + 2 * conjugates[(i % width) >> 1] + (i % 2)];
    return new WaveSeries(this.ring, this.values.map(mirrored), this.lowest);
  }

  /** The terms of one multiple of the wave number. */
  ofMode(mode: number): WaveSeries {
    const { width, modes } = this.ring;
    return new WaveSeries(
      this.ring,
      this.values.map((value, i) => (modes[(i % width) >> 1] === mode ? value : 0)),
      this.lowest,
    );
  }

  /** A function of the series, by its Taylor coefficients at the constant. */
  through(taylor: (n: number, at: Complex) => Complex): WaveSeries {
    const { ring, constant } = this;
    if (this.trimmed().lowest < 0) return this.scaled(Number.NaN);
    const rest = this.with((power) => (power ? this.at(power) : this.at(0).fill(0, 0, 2)));
    const terms = [ring.of(taylor(0, constant))];
    for (let n = 1, power = rest; !power.isZero && n < ring.length + ring.degree; n++, power = power.times(rest))
      terms.push(power.times(ring.of(taylor(n, constant))));
    return WaveSeries.sum(terms);
  }

  power(exponent: number): WaveSeries {
    if (Number.isInteger(exponent) && exponent > 0 && exponent <= MAX_FACTORS)
      return exponent > 1 ? this.times(this.power(exponent - 1)) : this;
    const { values, lowest } = this.trimmed();
    if (this.isZero || !Number.isInteger(lowest * exponent))
      return this.scaled(exponent > 0 && this.isZero ? 0 : Number.NaN);
    let binomial = 1;
    const raised = new WaveSeries(this.ring, values).through((n, [re, im]) => {
      binomial *= n ? (exponent - n + 1) / n : 1;
      const size = binomial * Math.hypot(re, im) ** (exponent - n);
      // A whole power of a real number stays real.
      if (im === 0 && (re > 0 || Number.isInteger(exponent))) return [binomial * re ** (exponent - n), 0];
      const angle = (exponent - n) * Math.atan2(im, re);
      return [size * Math.cos(angle), size * Math.sin(angle)];
    });
    return new WaveSeries(this.ring, raised.values, lowest * exponent);
  }
}
