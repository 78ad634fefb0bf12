/** Stencils and small matrices, as a report gives them. */

import { factor } from "../../../analyze/algebra/factored.ts";
import { stencilDoubt } from "../../../analyze/truncation/rounding.ts";
import type { Stencil } from "../../../derive/space/stencil.ts";
import { factored } from "../../../derive/space/stencil.ts";
import type { ErrorTerm } from "../../../derive/space/truncation.ts";
import { fieldSymbol, H, show } from "../../../model/jets.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { mul, ONE, pow } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { sumText } from "../notation/formulas.ts";

export interface StencilReport {
  /** The derivative that it gives. */
  of: string;
  offsets: number[];
  weights: string[];
  /** The same, as a scale times whole numbers where the weights allow it. */
  scale: string;
  scaled: string[];
  /** The first terms of approximation - exact. */
  error?: string;
}

/** Drawing out a factor is no help where it leaves a weight of this many characters. */
const LONG_WEIGHT = 24;

export function describeStencil(of: string, stencil: Stencil, error?: readonly ErrorTerm[]): StencilReport {
  const { scale, weights } = factored(stencil);
  const isLong = weights.some((weight) => show(weight).length >= LONG_WEIGHT);
  return {
    of,
    offsets: range(1, weights.length).map((k) => stencil.first + k - 1),
    weights: stencil.weights.map((weight) => show(factor(weight))),
    scale: show(isLong ? ONE : scale),
    scaled: (isLong ? stencil.weights : weights).map((weight) => show(factor(weight))),
    error:
      error &&
      sumText(
        error.map(({ coefficient, order, derivative }) => [
          mul(coefficient, pow(H, order)),
          show(fieldSymbol("u", derivative)),
        ]),
      ),
  };
}

export const derivativeName = (x: number): string => show(fieldSymbol("u", x));

/** Whether a term of a stencil's error is more than the rounding of its weights explains. `unit` is their last place. */
export const exceedsRounding = (stencil: Stencil, unit: number) => (term: ErrorTerm) =>
  !(Math.abs(evaluate(term.coefficient)) < stencilDoubt(stencil, term.derivative, unit));

/** The matrix that gives derivative x, with the common factor of its entries drawn out. */
export function describeMatrix(x: number, matrix: readonly (readonly Expr[])[]) {
  const { scale, weights } = factored({ first: 0, weights: matrix.flat() });
  const rows = matrix.map((row, i) => row.map((_, k) => show(weights[i * row.length + k])));
  return { of: derivativeName(x), scale: show(scale), rows };
}
