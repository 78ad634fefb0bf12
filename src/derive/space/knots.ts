import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { within } from "../../numerics/errors.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import { S } from "./shapes.ts";

/** The scheme's own uneven mesh. With neither key it is uniform until a list of knots is given. */
export interface Knots {
  list?: readonly Expr[];
  /** The fraction of the domain at which knot s * cells lies. */
  map?: Expr;
}

export function readKnots(scheme: Scheme): Knots | undefined {
  const { mesh } = scheme.space;
  if (mesh === undefined) return undefined;
  if (mesh === "uneven") return {};
  if ("map" in mesh) return { map: within(["map"], () => parse(mesh.map, schemeScope(scheme, { s: S }))) };
  return { list: mesh.knots.map((knot, j) => within(["knots", j], () => parse(knot, schemeScope(scheme)))) };
}
