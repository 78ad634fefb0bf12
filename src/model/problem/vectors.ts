/** `grad`, `div` and `dot`. A vector is a sum of components times unit vectors, which must be gone when a formula ends. */
import { InputError } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import { div, dot, type Expr, mul, ONE, pow, type Sym, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { AXES, COORDINATES } from "../jets.ts";

const UNITS = AXES.map((axis) => sym(`unit ${axis}`, "placeholder"));
const isUnit = (symbol: Sym) => UNITS.includes(symbol);
export const isVector = (e: Expr): boolean => dependsOn(e, isUnit);

export function requireScalar(e: Expr): Expr {
  if (!isVector(e)) return e;
  throw new InputError(
    "this has a vector where a number is needed.",
    "Use grad inside div(...), dot(..., ...) or abs(...), or write u_x and u_y.",
  );
}

/** The operators of vector calculus, built on a derivative along one axis. */
export function vectorCalculus(
  { dimensions, polar, radial }: { dimensions: number; polar: boolean; radial: number },
  along: (e: Expr, variable: Sym) => Expr,
) {
  const axes = COORDINATES.slice(0, dimensions);
  const [radius] = axes;
  // The length of a unit step in each coordinate, and the volume of a unit cell.
  const scales = axes.map((_, axis) => (polar && axis === 1 ? radius : ONE));
  const volume = pow(radius, polar ? 1 : radial);
  const componentsOf = (e: Expr): Expr[] => {
    // Where all points along the radius, a flux may be given by its one component.
    if (radial && !isVector(e)) return [e];
    const terms = collect(e, isUnit);
    if ([...terms.keys()].every((key) => key.kind === "sym")) return axes.map((_, k) => terms.get(UNITS[k]) ?? ZERO);
    throw new InputError("this needs a vector.", "Give a sum of multiples of grad(...), or write diff(e, x).");
  };
  return {
    components: componentsOf,
    grad: (e: Expr) => sum(axes.map((axis, k) => div(mul(along(requireScalar(e), axis), UNITS[k]), scales[k]))),
    div: (e: Expr) =>
      div(sum(componentsOf(e).map((part, k) => along(div(mul(volume, part), scales[k]), axes[k]))), volume),
    dot: (a: Expr, b: Expr) => dot(componentsOf(a), componentsOf(b)),
  };
}
