/** The names and the exact stencils of each axis. */
import type { Stencil } from "../derive/space/stencil.ts";
import { AXES, H, SPACINGS } from "../model/jets.ts";
import { substitute } from "../symbolic/traverse.ts";

/** "mesh", "meshY", "meshZ". */
export const perAxis = (name: string, axis: number): string => (axis ? name + AXES[axis].toUpperCase() : name);

/** Stencils are derived along x. */
export const onAxis = ({ first, weights }: Stencil, axis: number): Stencil => ({
  first,
  weights: weights.map((weight) => substitute(weight, H, SPACINGS[axis])),
});
