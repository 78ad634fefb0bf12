/** What the tuned and the plain form of elements share. */
import type { Elements } from "../../derive/elements/space.ts";
import { SPACINGS } from "../../model/jets.ts";
import type { Region } from "../../numerics/elements/elements.ts";
import { type Expr, sym } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Context } from "../text/context.ts";
import { list, literal, literalMembers, record } from "../text/literal.ts";

/** On a face or a side, this takes the place of h: the width of the cells across it. */
export const WIDTH = sym("width", "grid");

export function withWidth({ faces, side }: Region, e: Expr): Expr {
  const across = faces ?? side?.[0];
  return across === undefined ? e : substitute(e, SPACINGS[across], WIDTH);
}

/** The definition of the space. `meshes` are the names of the meshes. */
export function elementsCode(
  context: Context,
  { weighting: _, ends, ...space }: Elements,
  meshes: readonly string[],
): string {
  const legend = ends.some(Boolean)
    ? ["// For each axis, end and field: the derivative that each condition is on."]
    : [];
  const definition = record(literalMembers(space), legend, { ends: literal(legend.length ? ends : []) });
  return `const ${context.identifier("elements")} = new ${context.imported("Elements")}(${list(meshes)}, ${definition});`;
}
