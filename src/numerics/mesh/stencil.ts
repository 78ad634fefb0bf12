import type { Entries } from "./tensor.ts";

/** Weights on consecutive coefficients, starting `first` places after a knot's index. */
export class Stencil {
  readonly weights: Float64Array;
  /** The sum of the weights; exactly zero where it is round-off. */
  readonly total: number;

  constructor(
    readonly first: number,
    weights: ArrayLike<number>,
  ) {
    this.weights = Float64Array.from(weights);
    const total = this.weights.reduce((a, b) => a + b, 0);
    const size = this.weights.reduce((a, b) => a + Math.abs(b), 0);
    this.total = Math.abs(total) < 1e-15 * size ? 0 : total;
  }

  /** Works on differences, so that the large weights of a derivative do not magnify round-off. */
  apply(coefficients: Float64Array, knot: number): number {
    const { weights } = this;
    const start = knot + this.first;
    const reference = coefficients[start + (weights.length >> 1)];
    let value = 0;
    for (let k = 0; k < weights.length; k++) value += weights[k] * (coefficients[start + k] - reference);
    return value + this.total * reference;
  }

  /** This stencil without an outer weight that vanishes, as one of a spline's does at a knot. */
  trimmed(): Stencil {
    const { weights } = this;
    const negligible = 1e-14 * Math.max(...weights.map(Math.abs));
    const skip = Math.abs(weights[0]) < negligible ? 1 : 0;
    const keep = weights.length - (Math.abs(weights[weights.length - 1]) < negligible ? 1 : 0);
    return new Stencil(this.first + skip, weights.subarray(skip, keep));
  }

  /** The coefficients that it reads at a knot, with their weights. */
  entries(knot: number): Entries {
    return Array.from(this.weights, (weight, k) => [knot + this.first + k, weight] as const).filter(
      ([, weight]) => weight,
    );
  }

  times(factor: number): Stencil {
    return new Stencil(
      this.first,
      this.weights.map((weight) => weight * factor),
    );
  }
}

/** The stencil that takes the coefficient at its knot as it is. */
export const IDENTITY = new Stencil(0, [1]);

/** Weights of the derivative at x of the polynomial through `nodes`, by the recurrence of Fornberg (1988). */
export function interpolationWeights(nodes: readonly number[], x: number, derivative: number): number[] {
  return nodes.map((node, i) => {
    const derivatives = Array.from({ length: derivative + 1 }, (_, k): number => (k === 0 ? 1 : 0));
    for (const [j, other] of nodes.entries()) {
      if (j === i) continue;
      for (let k = derivative; k >= 0; k--) {
        derivatives[k] = ((x - other) * derivatives[k] + (k ? k * derivatives[k - 1] : 0)) / (node - other);
      }
    }
    return derivatives[derivative];
  });
}
