/**
 * The closure of finite differences. Central stencils reach into ghost values. A Dirichlet condition replaces the
 * equation at the end knot, any other condition fixes a ghost, and the remaining ghosts are extrapolated.
 * At a degenerate end, a condition of any kind replaces the equation.
 */
import { highestDerivative, jetsIn } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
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
} from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { declaredRows, overlap } from "./declared.ts";
import { dirichletOn, drivenBy, prescribedKnotRow } from "./end-knot.ts";
import { interleave } from "./ghosts.ts";
import { collocationLayout, collocationRow, conditionRow, type EndEquation, type Layout } from "./layout.ts";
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
  const lowest = equationOrder <= 1 || (equationOrder === 2 && (order === 6 || upwind));
  return order - 1 + Math.max(conditionOrder, lowest ? 0 : 1);
}

/** From these orders on, a Dirichlet end is stable only if the equation there fixes one ghost. */
const needsRateRow = (space: Space, equationOrder: number) =>
  (space.own?.closure ?? space.order) >= [Number.NaN, 6, 8][equationOrder];

/** So it is for a third derivative, at the end that takes two of its three conditions, once the ghosts are of this degree. */
const THIRD_RATE_DEGREE = 5;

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

/** `window` is the reach of those differences in the time rule that turn one-sided near an end. */
export function differenceLayout(
  scheme: Scheme,
  form: Form,
  conditions: Conditions,
  sites: Collocation,
  window = 0,
): Layout {
  const { space } = sites;
  const skip = Math.max(1, sites.reach, window);
  const ends = mapSides(conditions, (all, side) => {
    const site = sites.nearEnd(0, side);
    const near = (law: Law, cells: number): Law =>
      cells < window && law.kind === "evolution" ? { ...law, room: { side, cells } } : law;
    const slots = form.fields.map((unknown, index) => {
      const field = unknown.name;
      const own = all.filter((condition) => condition.field === field);
      const absorbing = own.find(({ discrete }) => discrete);
      const dirichlet = absorbing ?? dirichletOn(own, field) ?? own.find(bindsValues) ?? own.find((c) => c.degenerate);
      const given = own.filter((condition) => condition !== dirichlet).map((c) => conditionRow(space, side, c));
      const extra = declaredRows(scheme, "extra", space, side, unknown).filter(
        ({ law }) => !own.some((c) => overlap(c, law)),
      );
      // A partner's value on the end follows from the link; or, where that is free, its first ghost does.
      const link = linkOf(form, all, field);
      const onEnd = link?.shared.some(bindsValues);
      if (link && !onEnd) given.push(collocationRow(sites.nearEnd(-1, side), link.law));
      const lends = own.some(({ partner }) => partner) && form.laws[index].kind === "constraint";
      const order = orderOf(form, field);
      const degree = extrapolationDegree(space, order, absorbing ? [] : own);
      const opposite = conditions[side === "left" ? "right" : "left"].filter((condition) => condition.field === field);
      const ofThird = order === 3 && own.length > opposite.length && degree >= THIRD_RATE_DEGREE;
      const rule = scheme.boundary?.dirichlet ?? (ofThird || needsRateRow(space, order) ? "rate" : undefined);
      const rate =
        dirichlet &&
        !absorbing &&
        !lends &&
        rule &&
        !own.some(({ throughEquation, degenerate }) => throughEquation || degenerate) &&
        prescribedKnotRow(
          form,
          all,
          field,
          site,
          rule,
          scheme.boundary?.dirichlet ? field : drivenBy(form, all, field),
        );
      given.push(...[...extra, ...(rate ? [rate] : [])].slice(0, Math.max(space.centre - given.length, 0)));
      const ghosts = ghostRows(space, side, field, given, degree);
      const law = link && onEnd ? link.law : form.laws[index];
      const knot = dirichlet ? conditionRow(space, side, dirichlet) : collocationRow(site, near(law, 0));
      // An absorbing condition is the equation for the end node, centred on the node inside it.
      return { field, side, rows: [...ghosts, absorbing ? { ...knot, site: sites.nearEnd(1, side) } : knot] };
    });
    const inner = range(1, skip - 1).flatMap((i) =>
      form.laws.map((law) => collocationRow(sites.nearEnd(i, side), near(law, i))),
    );
    return [...interleave(slots), ...inner];
  });
  return collocationLayout("ghost values", space, form.laws, sites.interior, skip, ends);
}
