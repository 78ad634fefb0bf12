/**
 * Staggering in time. The fields fall into two groups, each of which drives the other, and the groups advance in turn by
 * shares of the step. With the shares 1/2, 1, 1/2, one group is needed only at the half levels.
 */

import { DT, fieldSymbol, jetsIn, show } from "../../model/jets.ts";
import { hasNonlocal } from "../../model/scalars.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { add, div, type Expr, mul, ONE, sub, sum } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import type { Posed } from "../program/program.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { conditionsOf, type Evolution, evolutionsOf, type Form } from "../rewrite/form.ts";
import { bisected, linksOf } from "../staggered/places.ts";
import {
  asBalance,
  atLevel,
  atTime,
  type Balance,
  jetAt,
  type Level,
  mapLevels,
  NEW,
  OLD,
  type StagePlan,
} from "./plan.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "./stepping.ts";

const sharesOf = (scheme: Scheme): Expr[] =>
  (scheme.time.staggered ?? []).map((share, k) => within(["staggered", k], () => parse(share, schemeScope(scheme))));

export function readStaggered(scheme: Scheme): TimeRule {
  const shares = sharesOf(scheme);
  if (![0, 1].every((group) => areEqual(sum(shares.filter((_, k) => k % 2 === group)), ONE)))
    throw new InputError(
      "two groups of fields take these shares in turn, and those of each must add up to 1.",
      'Give a list such as ["1/2", 1, "1/2"].',
      ["staggered"],
    );
  return { description: `two groups of fields in turn, by ${shares.map(show).join(", ")} of a step`, tableaux: [] };
}

/** The group of each field that evolves. The problem's first field takes the second share. */
function groupsOf(form: Form): Map<string, number> {
  const evolving = evolutionsOf(form);
  const stored = evolving.flatMap(({ field, quantity }) =>
    jetsIn(quantity).map((jet) => [field, jet.field, false] as const),
  );
  // A field that a constraint sets goes with the fields that it is found from.
  const evolves = (field: string) => evolving.some((law) => law.field === field);
  const links = linksOf(form).map(({ field, jet }) => [field, jet.field, evolves(field)] as const);
  const sets = bisected(
    form.fields.map(({ name }) => name),
    [...stored, ...links],
  );
  const groups = new Map(sets.flatMap((set) => [...set].map(([name, side]) => [name, 1 - side] as const)));
  if (evolving.some(({ field }) => groups.get(field) === 0)) return groups;
  throw new InputError(
    "staggering in time needs two groups of fields that drive each other, as in a wave system, and the problem has one.",
    "Use a tableau, such as rk4.",
  );
}

/**
 * A group advances by the midpoint rule in its own fields, with the other group and the data held at that group's time.
 * So a wave system is explicit, and damping is averaged over the share.
 */
export function byStaggering(time: TimeRule, { scheme, problem, form }: Posed): Stepping {
  const shares = sharesOf(scheme);
  const groups = groupsOf(firstOrderForm({ ...problem, jump: undefined }));
  const groupOf = (field: string) => groups.get(field) ?? 1;
  // Where a condition or a constraint joins the groups, it must hold at the midpoint, which is then a level of its own.
  const joined =
    form.laws.some(({ kind }) => kind === "constraint") ||
    conditionsOf(form).some(
      ({ residual }) => hasNonlocal(residual) || new Set(jetsIn(residual).map(({ field }) => groupOf(field))).size > 1,
    );
  let latest = [OLD, OLD];
  const step = shares.flatMap((share, k): StagePlan[] => {
    const group = k % 2;
    const [from, other] = [latest[group], latest[1 - group]];
    const level = k === shares.length - 1 ? NEW : { name: String(k + 1), time: add(from.time, share) };
    latest = latest.with(group, level);
    const plan = (name: string, to: Level, length: Expr, rate: (law: Evolution) => Expr): StagePlan => ({
      kind: "solve",
      name,
      unknowns: [to],
      advance(law): Balance[] {
        const change = (e: Expr, since: Level) => sub(atLevel(e, to), atLevel(e, since));
        if (groupOf(law.field) !== group) return [asBalance(change(fieldSymbol(law.field), other))];
        return [{ storage: change(law.quantity, from), flux: mul(-1, length, DT, rate(law)) }];
      },
    });
    const name = `share ${k + 1}, for ${form.fields.flatMap(({ name }) => (groupOf(name) === group ? name : [])).join(", ")}`;
    if (joined) {
      const middle = { name: `${k + 1}m`, time: other.time };
      const atMiddle = ({ rate }: Evolution) => atLevel(rate, middle);
      return [plan(`the middle of ${name}`, middle, div(share, 2), atMiddle), plan(name, level, share, atMiddle)];
    }
    const averaged = ({ rate }: Evolution) =>
      mapLevels(atTime(rate, other.time), (jet) =>
        groupOf(jet.field) === group ? div(add(jetAt(jet, from), jetAt(jet, level)), 2) : jetAt(jet, other),
      );
    return [plan(name, level, share, averaged)];
  });
  return { ...ONE_STEP, form, time, step };
}
