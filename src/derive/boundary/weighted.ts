/** Closures where each row weights several sites. The interior fills every row, and the end rows replace the outermost. */
import { highestDerivative, jetsIn } from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { neg, num, ZERO } from "../../symbolic/expr.ts";
import { solve } from "../../symbolic/linear.ts";
import { range } from "../../symbolic/lists.ts";
import { type Conditions, type EndCondition, type Form, mapSides } from "../rewrite/form.ts";
import { galerkinGroups } from "../space/galerkin.ts";
import type { Shapes } from "../space/shapes.ts";
import type { Collocation } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { weightAt } from "../space/stencil.ts";
import { fillSlots, type Slot } from "./ghosts.ts";
import { conditionRow, type EndRow, type Layout, NO_ENDS, type Transfer } from "./layout.ts";

/** The index of the `depth`-th coefficient from an end, less that of the end knot. */
const indexFrom = (space: Space, side: Side, depth: number) => (side === "left" ? depth : space.extra - 1 - depth);

function conditionSlots(space: Space, form: Form, conditions: Conditions): Slot[] {
  return form.fields.flatMap(({ name: field }) =>
    SIDES.map((side) => ({
      field,
      side,
      rows: conditions[side].filter((c) => c.field === field).map((c) => conditionRow(space, side, c)),
    })),
  );
}

function replacingRows(space: Space, form: Form, slots: readonly Slot[]): Record<Side, EndRow[]> {
  return mapSides(NO_ENDS, (_, side) =>
    slots
      .filter((slot) => slot.side === side)
      .flatMap(({ rows }, e) =>
        rows.map((row, depth) => ({ ...row, row: indexFrom(space, side, depth) * form.laws.length + e })),
      ),
  );
}

/** Combines the test functions at an end so that they satisfy the conditions with zero data. */
function constrainTests(
  space: Space,
  side: Side,
  conditions: readonly EndCondition[],
  rowOf: (depth: number) => number,
): Transfer[] {
  const matrix = conditions.map(({ residual, field }) => {
    const jets = jetsIn(residual);
    const ofField = jets.filter((jet) => jet.field === field);
    const stencil = space.stencil(num(0), highestDerivative(ofField.length ? ofField : jets), side);
    return range(0, space.extra).map((depth) => weightAt(stencil, indexFrom(space, side, depth) - space.centre));
  });
  const count = conditions.length;
  const shares = solve(
    matrix.map((row) => row.slice(0, count)),
    matrix.map((row) => row.slice(count)),
  );
  if (!shares) {
    throw new InputError(
      `the conditions at the ${side} end do not fix the outer coefficients of ${space.description}.`,
      "Remove a repeated condition, or use a basis of higher degree.",
    );
  }
  return shares
    .flatMap((row, i) => row.map((share, k) => ({ from: rowOf(i), to: rowOf(count + k), factor: neg(share) })))
    .filter(({ factor }) => factor !== ZERO);
}

export function galerkinLayout(scheme: Scheme, form: Form, space: Space, shapes: Shapes): Layout {
  const declared = typeof scheme.space.galerkin === "object" ? scheme.space.galerkin : {};
  const { laws } = form;
  const [conditions] = form.boundary;
  const groups = galerkinGroups(space, shapes, declared.points ?? shapes.length + 1, !conditions);
  if (!conditions) return { closure: "periodic", laws, groups, rowShift: 0, ends: NO_ENDS };
  const dropped = declared.ends === "dropped";
  const transfers = mapSides(conditions, (all, side) =>
    (dropped ? [] : laws).flatMap((law, e) => {
      const stated = all.filter(({ field }) => field === law.field);
      return constrainTests(space, side, stated, (depth) => indexFrom(space, side, depth) * laws.length + e);
    }),
  );
  const closure = dropped ? "the outer test functions dropped" : "test functions that satisfy the conditions";
  return {
    closure,
    laws,
    groups,
    rowShift: 0,
    ends: replacingRows(space, form, conditionSlots(space, form, conditions)),
    transfers,
  };
}

/**
 * Weights the collocation rows by the basis's own knot values. With constant coefficients the rows then hold knot
 * values only, and the modes that vanish at every knot, which may grow, drop out of the time stepping.
 */
export function nodalLayout(form: Form, conditions: Conditions, sites: Collocation): Layout {
  const { space } = sites;
  const site = { ...sites.interior, test: space.stencil(num(0), 0) };
  const incomplete = site.test.weights.length - 1;
  const slots = conditionSlots(space, form, conditions);
  if (sites.reach || slots.some(({ rows }) => rows.length > incomplete)) {
    throw new InputError("the nodal form has no room for these end rows.", "Remove `nodal` from the scheme.");
  }
  for (const slot of slots) fillSlots(space, [slot], incomplete);
  return {
    closure: "nodal form",
    laws: form.laws,
    groups: [{ title: "Knots, weighted by the basis", sites: [site], from: 0, to: 0, part: (e) => e }],
    rowShift: 0,
    ends: replacingRows(space, form, slots),
    transfers: NO_ENDS,
  };
}
