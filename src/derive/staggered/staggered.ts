/**
 * Staggered differences. A field that lies between the nodes holds at index j its value at j + 1/2. Each law is taken where
 * its own field lies, and is written in neighbouring values wherever it needs a field that lies elsewhere.
 */

import {
  AXES,
  fieldSymbol,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  ordersOf,
  rankOf,
  shiftOf,
  totalDerivative,
  withOrders,
} from "../../model/jets.ts";
import type { Divergence } from "../../model/problem/fluxes.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { add, type Expr, mul, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { mapSymbols, substitute } from "../../symbolic/traverse.ts";
import { dirichletOn } from "../boundary/end-knot.ts";
import { inFluxForm } from "../rewrite/conservative.ts";
import { Differences } from "../rewrite/differences.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import {
  bindsValues,
  constraint,
  type EndCondition,
  type Form,
  type Law,
  mapConditions,
  mapLaw,
  partsOf,
  prescribedValue,
  withRatesPutIn,
} from "../rewrite/form.ts";
import { type Geometry, geometryOf } from "../space/geometry.ts";
import { type Place, placesOf } from "./places.ts";

class StaggeredGrid {
  constructor(
    private readonly places: ReadonlyMap<string, Place>,
    private readonly order: number,
    private readonly geometry: Geometry,
    private readonly divergences: ReadonlyMap<Expr, Divergence>,
  ) {}

  placeOf(field: string): Place {
    return this.places.get(field) ?? [];
  }

  /** e at a place. If the rank of the derivatives around it is given, each value is marked with its class of terms. */
  takenAt(e: Expr, place: Place, rank?: number): Expr {
    return mapSymbols(this.geometry.placed(e, place), (symbol) => {
      const [jet, divergence] = [jetOf(symbol), this.divergences.get(symbol)];
      if (jet) return this.jetAt(rank === undefined ? jet : { ...jet, written: rank + rankOf(jet) }, place);
      return divergence && this.divergenceAt(divergence, place, rank);
    });
  }

  /** Along an axis on which the field's own points serve, the derivative is left to the stencils. */
  private jetAt(jet: Jet, place: Place, axis = 0): Expr {
    if (axis === place.length) return jetSymbol(jet);
    const home = this.placeOf(jet.field)[axis];
    const between = !Number.isInteger(place[axis] - home);
    const derivative = ordersOf(jet)[axis];
    const moved = (each: Jet, to: number) =>
      this.jetAt({ ...each, shift: shiftOf(each).with(axis, to - home) }, place, axis + 1);
    // On an uneven mesh, the weights of the stencils are those for the knots.
    if (!between && !(home && derivative && this.geometry.isUneven(axis))) return moved(jet, place[axis]);
    const across = withOrders(jet, ordersOf(jet).with(axis, 0));
    return this.central((to) => moved(across, to), axis, place[axis], derivative, between);
  }

  /** An odd derivative takes its flux half a cell away if any jet of the flux lies there. */
  private divergenceAt({ flux, axis, times }: Divergence, place: Place, rank?: number): Expr {
    const liesBetween = (jet: Jet) =>
      !Number.isInteger(place[axis] - this.placeOf(jet.field)[axis] - ordersOf(jet)[axis] / 2);
    const valueAt = (to: number) => this.takenAt(flux, place.with(axis, to), rank === undefined ? rank : rank + times);
    return this.central(valueAt, axis, place[axis], times, times % 2 === 1 && jetsIn(flux).some(liesBetween));
  }

  private central(valueAt: (to: number) => Expr, axis: number, centre: number, derivative: number, staggered: boolean) {
    const { geometry } = this;
    // The fields between the nodes lie exactly midway, however the mesh bends.
    const place = (offset: number) => geometry.at(axis, offset);
    return new Differences(axis, this.order, geometry).central(valueAt, derivative, centre, staggered, place);
  }
}

/** A condition is taken on its side. One that binds a value between the nodes is that field's, and fixes its ghost. */
function conditionOn(grid: StaggeredGrid, condition: EndCondition, axis: number): EndCondition {
  const offSide = jetsIn(condition.residual).find(({ field }) => grid.placeOf(field)[axis]);
  const field =
    bindsValues(condition) && offSide && !grid.placeOf(condition.field)[axis] ? offSide.field : condition.field;
  const residual = grid.takenAt(condition.residual, grid.placeOf(field).with(axis, 0));
  return { ...condition, field, residual, fixesGhost: Boolean(offSide) || !bindsValues(condition) };
}

/**
 * An equation on a side may take the slope of a field between the nodes that has no condition there, as for the stress along a
 * free surface. If another field's value is given and its equation has that slope too, that equation must set the ghost.
 */
function impliedSlopes(grid: StaggeredGrid, form: Form, conditions: readonly EndCondition[], axis: number) {
  const { laws } = form;
  const hasCondition = (field: string) => conditions.some((each) => each.field === field);
  const slopesIn = (law: Law) =>
    jetsIn(...partsOf(law)).flatMap((jet) => (ordersOf(jet)[axis] && grid.placeOf(jet.field)[axis] ? jet.field : []));
  const onSide = laws.filter(({ field }) => !grid.placeOf(field)[axis]);
  const open = new Set(onSide.filter(({ field }) => !hasCondition(field)).flatMap(slopesIn));
  return onSide.flatMap((law): EndCondition[] => {
    const given = dirichletOn(conditions, law.field);
    const value = given && prescribedValue(given);
    const field = slopesIn(law).find((each) => open.has(each) && !hasCondition(each));
    if (!value || !field || law.kind !== "evolution" || law.quantity !== fieldSymbol(law.field)) return [];
    open.delete(field);
    const residual = sub(
      substitute(law.rate, fieldSymbol(law.field), value),
      withRatesPutIn(totalDerivative(value, "t"), form),
    );
    const text = `the equation for ${law.field}, with ${law.field}_t from the condition`;
    return [{ ...constraint(field, residual), text, implied: true }];
  });
}

function requireOwnEnds({ boundary }: Scheme, problem: Problem): void {
  if (problem.absorbing || problem.movingBoundary || boundary?.extra || boundary?.fit || boundary?.dirichlet)
    throw new InputError(
      "absorbing sides, moving ones and a scheme's own end rows need every field on the nodes.",
      "Remove this key. An impedance condition, such as p = u, absorbs waves on a staggered grid.",
      ["space", "differences", "staggered"],
    );
}

export const isStaggered = ({ fields }: Pick<Form, "fields">): boolean => fields.some(({ at }) => at);

/** Beside the placeholder of a divergence, a multiple of this shows its jets while the equations are matched with their fields. */
const SHOWN = sym("shown", "placeholder");

/** Undefined if every field lies on the nodes. */
export function staggeredForm(scheme: Scheme, problem: Problem): Form | undefined {
  const { order = 0, conservative } = scheme.space.differences ?? {};
  const formOf = (each: Problem) => blaming("problem", () => firstOrderForm(each, scheme));
  const plain = formOf(conservative ? { ...problem, jump: undefined } : problem);
  const [places, geometry] = [placesOf(plain), geometryOf(scheme)];
  if (![...places.values()].flat().some(Boolean)) return undefined;
  requireOwnEnds(scheme, problem);
  const divergences = new Map<Expr, Divergence>();
  const written = inFluxForm(scheme, problem, (divergence, placeholder) => {
    divergences.set(placeholder, divergence);
    return add(placeholder, mul(SHOWN, totalDerivative(divergence.flux, AXES[divergence.axis], divergence.times)));
  });
  const grid = new StaggeredGrid(places, order, geometry, divergences);
  const laws = formOf(written).laws.map((law) =>
    mapLaw(law, (e) => {
      const inClasses = scheme.time.terms && law.kind === "evolution" && e !== law.quantity;
      return grid.takenAt(substitute(e, SHOWN, ZERO), grid.placeOf(law.field), inClasses ? 0 : undefined);
    }),
  );
  const stated = jetsIn(...plain.laws.flatMap(partsOf));
  const fields = plain.fields.map((field) => ({
    ...field,
    initial: geometry.placed(field.initial, places.get(field.name)),
    at: places.get(field.name),
    differenced: stated.filter((jet) => jet.field === field.name),
  }));
  return mapConditions({ ...plain, fields, laws }, (conditions, _, axis) =>
    [...conditions, ...impliedSlopes(grid, plain, conditions, axis)].map((condition) =>
      conditionOn(grid, condition, axis),
    ),
  );
}
