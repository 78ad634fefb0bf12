/** The backward differences that are kept of each value, the value itself included. */
const KEPT = 6;
/** A difference is used while the next is at most this share of it. */
const SHRINKING = 0.3;

/** Gives an iteration its first guess: the value of the polynomial through the solutions in the last steps, as far as those are smooth. */
export class Predictor {
  private readonly tables: Float64Array[];
  /** The sizes of the differences, of one unknown. */
  private readonly norms = new Float64Array(KEPT);
  private solutions = 0;
  private degree = 0;
  private t = Number.NaN;
  private dt = Number.NaN;

  constructor(private readonly unknowns: readonly Float64Array[]) {
    this.tables = unknowns.map(({ length }) => new Float64Array(KEPT * length));
  }

  /** The unknowns hold the solution of the step from t. */
  solved(t: number, dt: number): void {
    this.t = t;
    this.dt = dt;
  }

  /** Replaces the last solution by a guess at the next. False if there is none worth having. */
  guess(t: number, dt: number): boolean {
    const { unknowns, tables, norms } = this;
    const follows = Math.abs(t - this.t - dt) + Math.abs(dt - this.dt) < 1e-6 * dt;
    const degree = follows ? this.degree : 0;
    this.t = Number.NaN;
    this.solutions = follows ? this.solutions + 1 : 0;
    this.degree = Math.max(Math.min(this.solutions - 2, KEPT), 0);
    for (let k = 0; follows && k < unknowns.length; k++) {
      extrapolate(unknowns[k], tables[k], degree, norms);
      let smooth = 0;
      while (smooth < KEPT - 1 && norms[smooth + 1] <= SHRINKING * norms[smooth]) smooth++;
      if (smooth < KEPT - 1) this.degree = Math.min(this.degree, smooth);
    }
    return degree > 0;
  }
}

/** Newton's backward formula. */
function extrapolate(values: Float64Array, table: Float64Array, degree: number, norms: Float64Array): void {
  const { length } = values;
  const use2 = degree >= 2 ? 1 : 0;
  const use3 = degree >= 3 ? 1 : 0;
  const use4 = degree >= 4 ? 1 : 0;
  const use5 = degree >= 5 ? 1 : 0;
  const use6 = degree >= 6 ? 1 : 0;
  let norm1 = 0;
  let norm2 = 0;
  let norm3 = 0;
  let norm4 = 0;
  let norm5 = 0;
  let norm6 = 0;
  // independent
  for (let j = 0; j < length; j++) {
    const value = values[j];
    const d1 = value - table[j];
    const d2 = d1 - table[j + length];
    const d3 = d2 - table[j + 2 * length];
    const d4 = d3 - table[j + 3 * length];
    const d5 = d4 - table[j + 4 * length];
    const d6 = d5 - table[j + 5 * length];
    table[j] = value;
    table[j + length] = d1;
    table[j + 2 * length] = d2;
    table[j + 3 * length] = d3;
    table[j + 4 * length] = d4;
    table[j + 5 * length] = d5;
    values[j] = value + (d1 + use2 * d2 + use3 * d3 + use4 * d4 + use5 * d5 + use6 * d6);
    norm1 += Math.abs(d1);
    norm2 += Math.abs(d2);
    norm3 += Math.abs(d3);
    norm4 += Math.abs(d4);
    norm5 += Math.abs(d5);
    norm6 += Math.abs(d6);
  }
  norms[0] = norm1;
  norms[1] = norm2;
  norms[2] = norm3;
  norms[3] = norm4;
  norms[4] = norm5;
  norms[5] = norm6;
}
