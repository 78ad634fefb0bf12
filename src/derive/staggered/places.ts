/** Where each field of a staggered grid lies: along each axis, on the nodes or midway between them. */

import { type Jet, jetsIn, ordersOf, rankOf } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { type EndCondition, type Form, isDirichlet, partsOf } from "../rewrite/form.ts";
import { geometryOf } from "../space/geometry.ts";

/** Offsets from a node along each axis, in cells. */
export type Place = readonly number[];

/** A function of space as the values of a field of any form, which on a staggered grid are taken where the field lies. */
export const whereItLies = (scheme: Scheme, { fields }: Form, field: string, e?: Expr): Expr | undefined => {
  const at = fields.find(({ name }) => name === field)?.at;
  return e && at ? geometryOf(scheme).placed(e, at) : e;
};

/** A jet in the law of a field. */
interface Link {
  field: string;
  jet: Jet;
}

/**
 * The jets that the laws take, with those first that matter most to a wave: what a law holds under its time derivative,
 * then derivatives that two fields take of each other, then other derivatives, and last values.
 */
export function linksOf({ fields, laws }: Form): Link[] {
  const taken = laws.flatMap((law) => jetsIn(...partsOf(law)).map((jet) => ({ field: law.field, jet })));
  const isMutual = ({ field, jet }: Link) =>
    taken.some(
      (back) => back.field === jet.field && back.jet.field === field && `${ordersOf(back.jet)}` === `${ordersOf(jet)}`,
    );
  const urgency = (link: Link) => (rankOf(link.jet) ? 1 + Number(isMutual(link)) : 0);
  const stored = laws.flatMap((law) =>
    law.kind === "evolution" ? jetsIn(law.quantity).map((jet) => ({ field: law.field, jet })) : [],
  );
  return [...stored, ...taken.sort((a, b) => urgency(b) - urgency(a))].filter(({ field, jet }) =>
    fields.some(({ name }) => name === jet.field && name !== field),
  );
}

/**
 * Divides names in two sides, so that each pair is together or apart as it asks, unless earlier pairs have decided that.
 * There is one division for each set of names that the pairs connect, and its first name is on side 0.
 */
export function bisected(
  names: readonly string[],
  pairs: readonly (readonly [a: string, b: string, apart: boolean])[],
): Map<string, number>[] {
  let sets = names.map((name) => new Map([[name, 0]]));
  for (const [a, b, apart] of pairs) {
    const [first, second] = sets.filter((set) => set.has(a) || set.has(b));
    if (!second) continue;
    const sideIn = (set: Map<string, number>) => set.get(a) ?? set.get(b) ?? 0;
    const flip = sideIn(first) ^ sideIn(second) ^ Number(apart);
    for (const [name, side] of second) first.set(name, side ^ flip);
    sets = sets.filter((set) => set !== second);
  }
  return sets;
}

/** Whether a condition needs no interpolation at its side, if its field lies `between` the nodes or on them. */
const suits = (condition: EndCondition, axis: number, between: number): boolean =>
  Math.max(...jetsIn(condition.residual).map((jet) => ordersOf(jet)[axis])) % 2 === between;

/** For each field, its offset from the nodes along each axis: 0 or half a cell. */
export function placesOf(form: Form): Map<string, number[]> {
  const names = form.fields.map(({ name }) => name);
  const velocities = form.fields.flatMap(({ name, standsFor }) =>
    standsFor ? [[name, standsFor.field, false] as const] : [],
  );
  const links = linksOf(form);
  const axes = form.boundary.map((ends, axis) => {
    const pairs = links.map(({ field, jet }) => [field, jet.field, ordersOf(jet)[axis] % 2 === 1] as const);
    const conditions = SIDES.flatMap((side) => ends?.[side] ?? []).filter(
      ({ residual, implied }) => !implied && new Set(jetsIn(residual).map(({ field }) => field)).size === 1,
    );
    const sides = bisected(names, [...velocities, ...pairs]).flatMap((set) => {
      const stated = [...set.values()].includes(1) ? conditions.filter(({ field }) => set.has(field)) : [];
      // Value conditions decide by their majority, and then by the first of them. Conditions on slopes decide if there is none.
      const voters = stated.some(isDirichlet) ? stated.filter(isDirichlet) : stated;
      const votes = voters.map((each): number => (suits(each, axis, set.get(each.field) ?? 0) ? 1 : -1));
      const flip = Number((votes.reduce((a, b) => a + b, 0) || votes[0]) < 0);
      return [...set].map(([name, side]) => [name, side ^ flip] as const);
    });
    return new Map(sides);
  });
  return new Map(names.map((name) => [name, axes.map((sides) => (sides.get(name) ?? 0) / 2)]));
}
