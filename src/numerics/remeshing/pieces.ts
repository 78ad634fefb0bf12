/** The piecewise polynomials of a model in one dimension, and how well they resolve a field. */

import type { ElementAxis } from "../elements/axis.ts";
import { ElementReader } from "../elements/reader.ts";
import type { BSplines } from "../mesh/basis.ts";
import type { Splines } from "../mesh/splines.ts";
import type { Model } from "../module/model.ts";
import { measuredNames } from "../stepping/tolerance/estimator.ts";

/**
 * The error of a cell of width 1, where the highest derivative jumps by 1 from cell to cell. Discontinuous pieces leave a
 * Legendre polynomial, and the smoothest splines a Bernoulli polynomial. Other continuities are taken to lie in between.
 * With one unknown a cell even a wave of two cells has small jumps, so there the error is that of this shortest wave.
 */
function errorConstant({ degree, continuity, perCell }: Splines): number {
  if (perCell === 1) return 2 / Math.PI ** (degree + 1);
  let legendre = 1;
  for (let k = 1; k <= degree + 1; k++) legendre /= degree + 1 + k;
  const bernoulli = 2 / (2 * Math.PI) ** (degree + 1);
  return legendre * (bernoulli / legendre) ** ((continuity + 1) / degree);
}

export class Pieces {
  readonly splines: Splines;
  readonly knots: Float64Array;
  /** The coefficients of the fields whose error counts. */
  readonly measured: Float64Array[];
  /** For each cell, where its functions are stored, and their highest derivatives. */
  private readonly indices: Int32Array;
  private readonly highest: Float64Array;
  /** For each knot: the mean width of the cells beside it, and the error that a jump of 1 stands for. */
  readonly widths: Float64Array;
  private readonly weights: Float64Array;
  /** On elements. Otherwise the coefficients are those of stencils, after some `padding`. */
  readonly axis?: ElementAxis;
  readonly padding: number;

  constructor(readonly model: Model) {
    const { mesh, source } = model.axes[0];
    const { cells, periodic } = mesh;
    this.axis = model.readout instanceof ElementReader ? model.readout.elements.along[0] : undefined;
    const { splines: smoothest, padding = 0 } = source as BSplines;
    this.splines = this.axis?.splines ?? smoothest;
    this.padding = padding;
    this.measured = measuredNames(model).flatMap((name) => model.fields.get(name)?.current ?? []);
    const { splines } = this;
    const { degree, perCell } = splines;
    this.knots = new Float64Array(cells + 1).map((_, j) => mesh.at(j));
    this.indices = new Int32Array(cells * (degree + 1));
    this.highest = new Float64Array(cells * (degree + 1));
    for (let cell = 0, e = 0; cell < cells; cell++) {
      this.highest.set(splines.at(cell, 0, degree), e);
      for (let k = perCell * cell; k <= perCell * cell + degree; k++) this.indices[e++] = this.index(k);
    }
    const constant = errorConstant(splines);
    this.widths = new Float64Array(cells).map((_, j) => Math.sqrt(splines.width(j - 1) * splines.width(j)));
    this.weights = this.widths.map((width, j) => (j || periodic ? constant * width ** degree : 0));
  }

  /** A derivative of a field at the share s of a cell. */
  at(coefficients: Float64Array, cell: number, s: number, derivative: number): number {
    const values = this.splines.at(cell, s, derivative);
    let total = 0;
    for (let k = 0; k < values.length; k++) total += values[k] * coefficients[this.indices[cell * values.length + k]];
    return total;
  }

  /**
   * Raises the error at each knot to that of a field of some size. The jump of the highest derivative stands for the next
   * one, which the pieces lack, as in de Boor (1973), Good approximation by splines with variable knots II.
   */
  estimate(coefficients: Float64Array, size: number, errors: Float64Array): void {
    const { indices, highest, weights } = this;
    const [cells, count] = [weights.length, this.splines.degree + 1];
    for (let j = -1, before = 0; j < cells; j++) {
      const first = (j < 0 ? cells - 1 : j) * count;
      const reference = coefficients[indices[first]];
      let after = 0;
      for (let e = first + 1; e < first + count; e++) after += highest[e] * (coefficients[indices[e]] - reference);
      if (j >= 0) errors[j] = Math.max(errors[j], (weights[j] * Math.abs(after - before)) / size);
      before = after;
    }
    // A closure may forbid the jumps at the first knots, which then take the derivative that the next one shows.
    const { widths, splines } = this;
    for (let depth = this.axis || splines.mesh.periodic ? 0 : splines.degree >> 1; depth > 0; depth--)
      for (const [j, inner] of [
        [depth, depth + 1],
        [cells - depth, cells - depth - 1],
      ])
        errors[j] = Math.max(errors[j], errors[inner] * (widths[j] / widths[inner]) ** count || 0);
  }

  /** Where function k of the basis is stored. */
  index(k: number): number {
    return this.axis?.index(k) ?? k + this.padding;
  }
}
