/**
 * The default closure for a basis that can be evaluated anywhere. Near an end it collocates at the Greville points
 * of the clamped knots, and each condition replaces the outermost point left. This keeps the interior order and a
 * real spectrum for diffusion, where not-a-knot rows or extra midpoints give complex eigenvalues.
 */
import { highestDerivative, jetsIn } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { type Num, num, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { type Conditions, type EndCondition, type Form, mapSides } from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import { pointAt, type Space } from "../space/space.ts";
import { collocationLayout, collocationRow, conditionRow, inwards, type Layout } from "./layout.ts";
import { linkOf } from "./partners.ts";

/** The position of the i-th point from an end. */
export function grevillePoint({ extra: degree, outputPhase: phase }: Space, side: Side, i: number): Num {
  return i < degree - 1
    ? num(inwards(side) * i * (i + 1), 2 * degree)
    : pointAt(inwards(side) * (i - (degree >> 1) + phase), 0);
}

export function grevilleLayout(form: Form, conditions: Conditions, sites: Collocation): Layout {
  const { space } = sites;
  const degree = space.extra;
  // In a corner, the rows of two axes stay independent only if the lowest derivative is the outermost.
  const rank = ({ residual }: EndCondition) => highestDerivative(jetsIn(residual));
  const byField = mapSides(conditions, (all) =>
    form.laws.map((law) => all.filter(({ field }) => field === law.field).sort((a, b) => rank(a) - rank(b))),
  );
  // From point degree - 1 on, point i is the regular site i - lead.
  const lead = degree >> 1;
  const count = Math.max(
    degree - 1,
    lead + sites.reach,
    ...[...byField.left, ...byField.right].map(({ length }) => length),
  );
  const ends = mapSides(byField, (ofFields, side) =>
    range(0, count - 1).flatMap((i) => {
      // An end row of a second-order equation may be two orders less accurate, less one for a condition on u_x.
      const loss = 2 - Math.min(highestDerivative(jetsIn(...conditions[side].map(({ residual }) => residual))), 1);
      const site =
        i < degree - 1 ? sites.atPoint(grevillePoint(space, side, i), side, loss) : sites.nearEnd(i - lead, side);
      return form.laws.map((law, e) => {
        if (ofFields[e][i]) return { ...conditionRow(space, side, ofFields[e][i]), site: sites.atPoint(ZERO, side) };
        const link = linkOf(form, conditions[side], law.field);
        return collocationRow(site, link?.shared[i] ? link.law : law);
      });
    }),
  );
  return collocationLayout("Greville points", space, form.laws, sites.interior, count - lead, ends);
}
