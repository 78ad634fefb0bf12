/** The rate at which the derivatives in a term change the shortest wave of the grid, the one that alternates from node to node. */
import { alongAxis, jetSymbol, jetsIn, rankOf, SPACINGS, shiftOf } from "../../../model/jets.ts";
import { isSpectral, type Scheme } from "../../../model/scheme/scheme.ts";
import { InputError } from "../../../numerics/errors.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import { div, type Expr, mul, product, sum, ZERO } from "../../../symbolic/expr.ts";
import { simplify } from "../../../symbolic/simplify.ts";
import { onElements } from "../../elements/space.ts";
import { interiorStencil } from "../../space/interior.ts";
import { readSpace } from "../../space/space.ts";
import { onAxis } from "../../space/stencil.ts";

/** For kappa*u_xx on three points it is -4*kappa/h^2. Only the equation's own `field` counts. */
export function zigzagRate(e: Expr, field: string, scheme: Scheme, dimensions: number): Expr {
  const refuse = () =>
    new InputError(
      "`zigzag` is the rate of the wave that alternates on equal cells, and this space has no such wave.",
      "Use differences or B-splines on a uniform mesh.",
    );
  if (isSpectral(scheme) || onElements(scheme) || scheme.space.mesh || scheme.space.volumes) throw refuse();
  const jets = jetsIn(e).filter((jet) => jet.field === field);
  const space = readSpace(scheme, jets);
  const symbol = (order: number, axis: number) => {
    const { first, weights } = onAxis(interiorStencil(scheme, space, order), axis);
    return simplify(sum(weights.map((weight, k) => mul((-1) ** (first + k), weight))));
  };
  if (symbol(0, 0) === ZERO) throw refuse();
  // A value without a derivative is part of one only where the space has written that in neighbouring values.
  const terms = jets
    .filter((jet) => rankOf(jet) || jets.some(({ shift }) => shift))
    .map((jet) => {
      const factors = SPACINGS.slice(0, dimensions).map((_, axis) =>
        mul((-1) ** shiftOf(jet)[axis], div(symbol(alongAxis(jet, axis).x, axis), symbol(0, axis))),
      );
      return mul(differentiate(e, jetSymbol(jet)), product(factors));
    });
  return sum(terms);
}
