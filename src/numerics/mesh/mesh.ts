import { InputError } from "../errors.ts";
import { interpolationWeights, Stencil } from "./stencil.ts";

/** The knots of an interval. Positions count cells from the left end: 2.5 is the middle of the third cell. */
export class Mesh {
  /** The mean width of a cell. */
  readonly h: number;
  /** What messages call a position. */
  coordinate = "x";
  private readonly knots?: Float64Array;
  /** The cell in which a point was last found. */
  private latest = 0;

  constructor(
    readonly left: number,
    public right: number,
    /** A moving boundary lowers this as it recedes. */
    public cells: number,
    readonly periodic: boolean,
    knots?: readonly number[],
  ) {
    if (!(left < right && Number.isFinite(right - left))) {
      throw new InputError(
        `the domain [${left}, ${right}] is not an interval.`,
        "Give two finite ends, the lower first.",
      );
    }
    this.h = (right - left) / cells;
    if (!knots) return;
    const near = (a: number, b: number) => Math.abs(a - b) <= 1e-12 * Math.max(-left, right, right - left);
    if (!near(knots[0], left) || !near(knots[cells], right)) {
      const span = `from ${knots[0]} to ${knots[cells]}`;
      throw new InputError(`the knots run ${span}.`, `Make them span the domain [${left}, ${right}].`);
    }
    const fault = knots.findIndex((knot, j) => j > 0 && !(knot > knots[j - 1]));
    if (fault > 0)
      throw new InputError(`knot ${knots[fault]} follows ${knots[fault - 1]}.`, "Make the knots increase.");
    this.knots = Float64Array.from(knots);
  }

  get uniform(): boolean {
    return this.knots === undefined;
  }

  /** Beyond an end the knots go on as their mirror image, or periodically. */
  at(position: number): number {
    const { knots, cells, left, right } = this;
    if (!knots) return position === cells ? right : left + position * this.h;
    if (position < 0) return this.periodic ? this.at(position + cells) - (right - left) : 2 * left - this.at(-position);
    if (position > cells) {
      return this.periodic ? this.at(position - cells) + (right - left) : 2 * right - this.at(2 * cells - position);
    }
    const j = Math.floor(position);
    return j === position ? knots[j] : knots[j] + (position - j) * (knots[j + 1] - knots[j]);
  }

  /** A point that a user asks for, brought into the domain by whole periods or by round-off. */
  within(x: number): number {
    const { left, right, periodic } = this;
    const length = right - left;
    const wrapped = periodic ? x - length * Math.floor((x - left) / length) : x;
    if (wrapped >= left - 1e-12 * length && wrapped <= right + 1e-12 * length)
      return Math.min(Math.max(wrapped, left), right);
    throw new InputError(`${x} is outside the domain.`, `Choose a point of [${left}, ${right}].`);
  }

  /** The point some cells from x, which is a knot or the middle of a cell, and may lie beyond an end. */
  beside(x: number, cells: number): number {
    return this.at(Math.round(2 * this.position(x)) / 2 + cells);
  }

  /** The position of a point that may lie beyond an end. */
  position(x: number): number {
    return this.between(x, -this.cells, 2 * this.cells);
  }

  /** The position of a point of the domain. */
  locate(x: number): number {
    return this.between(x, 0, this.cells);
  }

  private between(x: number, first: number, last: number): number {
    // A loop over the nodes asks for much the same place each time.
    const { latest } = this;
    const near = latest - 2 >= first && latest + 2 <= last && this.at(latest - 2) <= x && x < this.at(latest + 2);
    let low = near ? latest - 2 : first;
    let high = near ? latest + 2 : last;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.at(middle) <= x) low = middle;
      else high = middle;
    }
    this.latest = low;
    return low + (x - this.at(low)) / (this.at(high) - this.at(low));
  }

  /**
   * The derivative that the chain rule gives from differences for equal cells: the first, or with `second` the second, which
   * must span the first. Knot 0 is stored at index `ghosts`.
   */
  mapped(knot: number, ghosts: number, first: Stencil, second?: Stencil): Stencil {
    const ofKnots = ({ first: from, weights }: Stencil) =>
      weights.reduce((total, weight, k) => total + weight * (this.at(knot + from - ghosts + k) - this.at(knot)), 0);
    const stretch = ofKnots(first);
    if (!(stretch > 0))
      throw new InputError(
        `near ${this.at(knot)} the cells change too abruptly in width for differences that sum by parts.`,
        "Use a smoother mesh, more cells, or order 2.",
      );
    if (!second) return first.times(1 / stretch);
    const bend = ofKnots(second) / stretch;
    const slope = (k: number) => first.weights[second.first - first.first + k] ?? 0;
    return new Stencil(
      second.first,
      second.weights.map((weight, k) => (weight - bend * slope(k)) / stretch ** 2),
    );
  }

  /** A difference at `knot + position`, on `count` knots from `knot + first`. Knot 0 is stored at index `ghosts`. */
  difference(
    knot: number,
    position: number,
    derivative: number,
    first: number,
    count: number,
    ghosts: number,
  ): Stencil {
    const nodes = Array.from({ length: count }, (_, k) => this.at(knot + first + k));
    return new Stencil(first + ghosts, interpolationWeights(nodes, this.at(knot + position), derivative));
  }
}
