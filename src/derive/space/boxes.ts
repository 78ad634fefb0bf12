/**
 * Linear splines that are collocated at the midpoints of a periodic mesh, as in a box scheme. On an even number of cells a
 * field can zigzag so as to vanish at every midpoint. Only a law with its slope, or one at the knots, rules that out.
 */

import { jetSymbol, jetsIn, mapJets, X } from "../../model/jets.ts";
import { matching } from "../../model/matching.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { add, type Expr, mul, sub } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { type Form, type Law, mapLaw, partsOf } from "../rewrite/form.ts";
import { geometryOf } from "./geometry.ts";

export const isPeriodicBox = ({ space }: Scheme, { boundary }: Form): boolean =>
  space.basis?.bspline === 1 && space.collocate === "midpoints" && !boundary[0];

const jetsOf = (law: Law) => jetsIn(...partsOf(law));
const isPointwise = (law: Law) => jetsOf(law).every(({ x }) => !x);

/** The form with each law that has no derivative in space, such as u_t = v, taken at the right knot of its cell. */
export function withPointwiseLawsOnKnots(scheme: Scheme, form: Form): Form {
  const knot = geometryOf(scheme).at(0, 0.5);
  const atKnot = (e: Expr) =>
    mapJets(substitute(e, X, knot), (jet) => add(jetSymbol(jet), mul(sub(knot, X), jetSymbol({ ...jet, x: 1 }))));
  const moved = (law: Law) => (law.kind === "evolution" ? { ...law, amend: atKnot } : mapLaw(law, atKnot));
  return { ...form, laws: form.laws.map((law) => (isPointwise(law) ? moved(law) : law)) };
}

/** For a zigzag that is left free even so. */
export function zigzagWarnings({ fields, laws }: Form): string[] {
  const seen = matching(laws.map((law) => jetsOf(law).flatMap(({ field, x }) => (x || isPointwise(law) ? field : []))));
  const free = fields.find(({ name }) => !seen.has(name));
  if (!free) return [];
  return [
    `${free.name} can zigzag so as to vanish at every midpoint, so on an even number of periodic cells the step is singular. Use an odd number, or another scheme.`,
  ];
}
