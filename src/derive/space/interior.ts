import type { Scheme } from "../../model/scheme.ts";
import { assembledRow, isPolynomial } from "./galerkin.ts";
import { Collocation } from "./sites.ts";
import type { Space } from "./space.ts";
import type { Stencil } from "./stencil.ts";

/**
 * What an interior row makes of a derivative with a constant coefficient. Galerkin weights that are found by
 * quadrature have no exact row, and this gives the basis's own stencil, whose error bounds theirs.
 */
export function interiorStencil(scheme: Scheme, space: Space, derivative: number): Stencil {
  if (scheme.space.galerkin && space.shapes && isPolynomial(space.shapes))
    return assembledRow(space, space.shapes, derivative);
  return new Collocation(space, scheme).interior.stencil({ x: derivative });
}
