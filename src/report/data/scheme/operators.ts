/** A scheme's own stencils as its source writes them: on the values at the nodes, each with its error and its modified wavenumber. */

import { I, THETAS } from "../../../analyze/stability/symbolic/symbol.ts";
import { lastPlaceIn } from "../../../analyze/truncation/rounding.ts";
import { declaredOperators, mirrored, type Operator } from "../../../derive/space/operators.ts";
import { compose, IDENTITY, lastOf, onAxis, type Stencil, weightAt } from "../../../derive/space/stencil.ts";
import { leadingTerms } from "../../../derive/space/truncation.ts";
import { AXES, H, type Jet, jetSymbol, onlyAlong, SPACINGS, show, withOrders } from "../../../model/jets.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { add, call, type Expr, mul, ONE, pow, sub, sum, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { areEqual, isZero, simplify } from "../../../symbolic/simplify.ts";
import { sumText } from "../notation/formulas.ts";
import { describeStencil, exceedsRounding, type StencilReport } from "./stencils.ts";

/** The weights are those of the right side. The error is written as along x. */
export interface OperatorReport extends StencilReport {
  /** For a compact formula, the weights of the derivative on its left side. */
  left?: StencilReport;
  formula: string;
  /** What stands in place of (k*h)^derivative for a wave with k*h = theta. */
  wavenumber: string;
}

/** What a stencil does to exp(i j theta), over i^power. Its even part gives cosines, and its odd part sines. */
function onWave(stencil: Stencil, power: number): string {
  const turned = (weight: Expr, quarters: number) =>
    mul(quarters % 4 > 1 ? -1 : 1, quarters % 2 ? I : ONE, simplify(mul(weight, pow(H, power))));
  const wave = (name: string, k: number) => show(call(name, mul(k, THETAS[0])));
  const terms = range(0, Math.max(-stencil.first, lastOf(stencil))).flatMap((k): [Expr, string][] => {
    const [after, before] = [weightAt(stencil, k), weightAt(stencil, -k)];
    if (k === 0) return [[turned(after, 3 * power), ""]];
    return [
      [turned(add(after, before), 3 * power), wave("cos", k)],
      [turned(sub(after, before), 3 * power + 1), wave("sin", k)],
    ];
  });
  return sumText(terms.filter(([weight]) => weight !== ZERO));
}

/** A symmetric stencil of a first or second derivative, as a sum of the central differences of each width. */
function inDifferences(stencil: Stencil, jet: Jet, axis: number): string | undefined {
  const derivative = jet[AXES[axis]] ?? 0;
  const weight = (k: number) => weightAt(onAxis(stencil, axis), k);
  const widths = range(1, Math.max(-stencil.first, lastOf(stencil)));
  const isSymmetric = widths.every((k) => areEqual(weight(-k), mul((-1) ** derivative, weight(k))));
  if (derivative > 2 || !isSymmetric || !isZero(sum(stencil.weights))) return undefined;
  const at = (k: number) => show(jetSymbol({ ...withOrders(jet, []), shift: onlyAlong(axis, k) }));
  const terms = widths.map((k) => {
    const width = derivative === 1 ? mul(2 * k, SPACINGS[axis]) : pow(mul(k, SPACINGS[axis]), 2);
    const below = width.kind === "product" ? `(${show(width)})` : show(width);
    return [
      mul(weight(k), width),
      `(${at(k)} - ${derivative === 1 ? "" : `2*${at(0)} + `}${at(-k)})/${below}`,
    ] as const;
  });
  return sumText(terms.filter(([share]) => share !== ZERO));
}

function describeOperator(operator: Operator, jet: Jet, axis: number, unit: number): OperatorReport {
  const { left, dependent: right = operator.right } = operator;
  const derivative = jet[AXES[axis]] ?? 0;
  const mass = left.reduce(compose, IDENTITY);
  const side = (stencil: Stencil, of: Jet) =>
    sumText(
      onAxis(stencil, axis).weights.flatMap((weight, k) => {
        const shift = onlyAlong(axis, stencil.first + k);
        return weight === ZERO ? [] : [[weight, show(jetSymbol({ ...of, shift }))] as const];
      }),
    );
  const error = leadingTerms(right, mass, derivative, 2, ZERO, exceedsRounding(right, unit));
  const name = show(jetSymbol(jet));
  return {
    ...describeStencil(name, right, error),
    ...(left.length > 0 && { left: describeStencil(name, mass) }),
    formula: `${side(mass, jet)} = ${(left.length > 0 && inDifferences(right, jet, axis)) || side(right, withOrders(jet, []))}`,
    wavenumber: left.length ? `(${onWave(right, derivative)})/(${onWave(mass, 0)})` : onWave(right, derivative),
  };
}

export const describeOperators = (scheme: Scheme): OperatorReport[] =>
  declaredOperators(scheme).flatMap((operator) => {
    const { axis, derivative, upwind } = operator;
    return (upwind ? [1, -1] : [0]).map((way) => {
      const jet = withOrders({ field: "u", x: 0, t: 0, lean: onlyAlong(axis, way) }, onlyAlong(axis, derivative));
      return describeOperator(way < 0 ? mirrored(operator, derivative) : operator, jet, axis, lastPlaceIn(scheme));
    });
  });
