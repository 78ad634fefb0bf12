/**
 * The closure of finite differences. Central stencils reach into ghost values. A Dirichlet condition replaces the
 * equation at the end knot, any other condition fixes a ghost, and the remaining ghosts are extrapolated.
 * At a degenerate end, a condition of any kind replaces the equation.
 */
import { highestDerivative, jetsIn } from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { range } from "../../symbolic/lists.ts";
import {
  bindsValues,
  type Conditions,
  type EndCondition,
  type Form,
  type Law,
  mapSides,
  orderOf,
  type Unknown,
} from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { extraRows } from "./declared.ts";
import { dirichletOn, drivenBy, prescribedKnotRow } from "./end-knot.ts";
import {
  collocationLayout,
  collocationRow,
  conditionRow,
  type EndEquation,
  interleave,
  inwards,
  type Layout,
} from "./layout.ts";
import { linkOf } from "./partners.ts";
import { extrapolation } from "./smoothness.ts";

/**
 * Extrapolation of full order is unstable on wave and advection equations, but an end row may be less accurate
 * than the interior and still keep the global order. These degrees do, and the spectrum stays on the real or
 * imaginary axis up to order 8; test/derive/boundary/closures.test.ts holds them to both.
 */
export function extrapolationDegree(space: Space, equationOrder: number, conditions: readonly EndCondition[]): number {
  const conditionOrder = highestDerivative(jetsIn(...conditions.map(({ residual }) => residual)));
  const { closure: order = space.order, upwind } = space.own ?? {};
  const needsLowDegree = equationOrder <= 1 || (equationOrder === 2 && (order === 6 || upwind));
  return order - 1 + Math.max(conditionOrder, needsLowDegree ? 0 : 1);
}

/**
 * By the order of the equation, the order of differences from which a Dirichlet end is stable only with a rate row. That row is
 * the equation at the end, with the rate that the condition gives, and it fixes one ghost.
 */
const RATE_ROW_FROM: Record<number, number> = { 1: 6, 2: 8 };
/** A third derivative needs that row at the end that takes two of its three conditions, from ghosts of this degree on. */
const THIRD_RATE_DEGREE = 5;

function needsRateRow(space: Space, form: Form, side: Side, field: string, degree: number): boolean {
  const order = orderOf(form, field, 0);
  if (order !== 3) return (space.own?.closure ?? space.order) >= RATE_ROW_FROM[order];
  const [left, right] = SIDES.map((end) => form.boundary[0]?.[end].filter((each) => each.field === field).length ?? 0);
  return inwards(side) * (left - right) > 0 && degree >= THIRD_RATE_DEGREE;
}

/** Rows for all the ghosts of a field: the given ones for the innermost, and extrapolation for the others. */
export function ghostRows(
  space: Space,
  side: Side,
  field: string,
  given: EndEquation[],
  degree: number,
): EndEquation[] {
  if (given.length > space.centre) {
    throw new InputError(
      `${field} has more conditions at the ${side} end than ${space.description} have room for.`,
      "Remove the surplus, or raise the order.",
    );
  }
  return [
    ...range(0, space.centre - given.length - 1).map((i) => extrapolation(space, side, field, i, degree)),
    ...given,
  ];
}

/** The rows of one field at one end, from the outermost ghost to the end knot. `equation` is its law as that knot takes it. */
function endRows(
  scheme: Scheme,
  form: Form,
  sites: Collocation,
  side: Side,
  unknown: Unknown,
  equation: Law,
): EndEquation[] {
  const { space } = sites;
  const field = unknown.name;
  const site = sites.nearEnd(0, side);
  const all = form.boundary[0]?.[side] ?? [];
  const conditions = all.filter((condition) => condition.field === field);
  const absorbing = conditions.find(({ discrete }) => discrete);
  const onKnot =
    absorbing ?? dirichletOn(conditions, field) ?? conditions.find(bindsValues) ?? conditions.find((c) => c.degenerate);
  const onGhosts = conditions.filter((each) => each !== onKnot).map((each) => conditionRow(space, side, each));
  // A partner's value on the end follows from the link; or, where that is free, its first ghost does.
  const link = linkOf(form, all, field);
  const linkOnKnot = link?.shared.some(bindsValues) ? link.law : undefined;
  if (link && !linkOnKnot) onGhosts.push(collocationRow(sites.nearEnd(-1, side), link.law));

  // Central differences of order 2 bear the full degree on advection too, so they take it if any axis diffuses.
  const equationOrder = orderOf(form, field, space.order > 2 || space.own ? 0 : undefined);
  const degree = extrapolationDegree(space, equationOrder, absorbing ? [] : conditions);
  const declared = scheme.boundary?.dirichlet;
  const rule = declared ?? (needsRateRow(space, form, side, field, degree) ? "rate" : undefined);
  // The equation may serve elsewhere already: as the link of a partner, or inside a condition.
  const isEquationFree = conditions.every(
    (each) => !each.throughEquation && !each.degenerate && !(each.partner && equation.kind === "constraint"),
  );
  const rate =
    rule &&
    onKnot &&
    !absorbing &&
    isEquationFree &&
    prescribedKnotRow(form, all, field, site, rule, declared ? field : drivenBy(form, all, field));
  const optional = [...extraRows(scheme, space, side, unknown, conditions), ...(rate ? [rate] : [])];
  onGhosts.push(...optional.slice(0, Math.max(space.centre - onGhosts.length, 0)));

  const knot = onKnot ? conditionRow(space, side, onKnot) : collocationRow(site, linkOnKnot ?? equation);
  // An absorbing condition is the equation for the end node, centred on the node inside it.
  return [
    ...ghostRows(space, side, field, onGhosts, degree),
    absorbing ? { ...knot, site: sites.nearEnd(1, side) } : knot,
  ];
}

/** `window` is the reach of those differences in the time rule that turn one-sided near an end. */
export function differenceLayout(
  scheme: Scheme,
  form: Form,
  conditions: Conditions,
  sites: Collocation,
  window = 0,
): Layout {
  const skip = Math.max(1, sites.reach, window);
  const ends = mapSides(conditions, (_, side) => {
    const nearEnd = (law: Law, cells: number): Law =>
      cells < window && law.kind === "evolution" ? { ...law, room: { side, cells } } : law;
    const outer = form.fields.map((field, k) => endRows(scheme, form, sites, side, field, nearEnd(form.laws[k], 0)));
    const inner = range(1, skip - 1).flatMap((i) =>
      form.laws.map((law) => collocationRow(sites.nearEnd(i, side), nearEnd(law, i))),
    );
    return [...interleave(outer), ...inner];
  });
  return collocationLayout("ghost values", sites.space, form.laws, sites.interior, skip, ends);
}
