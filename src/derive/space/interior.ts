/** The stencil of an interior row, whichever way the scheme weights its equations. */
import type { Scheme } from "../../model/scheme/scheme.ts";
import { assembledRow } from "./galerkin.ts";
import { Collocation } from "./sites.ts";
import type { Space } from "./space.ts";
import type { Stencil } from "./stencil.ts";

/**
 * What an interior row makes of a derivative with a constant coefficient. Galerkin weights need a polynomial basis.
 */
export function interiorStencil(scheme: Scheme, space: Space, derivative: number): Stencil {
  if (scheme.space.galerkin && space.shapes) return assembledRow(space, space.shapes, derivative);
  return new Collocation(space, scheme).interior.stencil({ x: derivative });
}
