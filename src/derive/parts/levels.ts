/** The levels inside a step over parts: how far each part has carried them, and which of them are mere copies. */

import { DT, fieldSymbol, isJet, jetOf, jetSymbol, mapJets } from "../../model/jets.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { div, type Expr, mul, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import type { Evolution } from "../rewrite/form.ts";
import { jetAt, type Level, NEW, OLD, residualOf, type StagePlan, withLevels } from "../time/plan.ts";

/**
 * How far each part has carried a level. To first order, the level is u[n] + dt times the sum over the parts F of
 * `first` F[n]. Where all parts have come equally far, it is a mean of u[n] and u[n+1], plus dt times the sum of
 * `second` (F[n+1] - F[n]).
 */
export interface Progress {
  level: Level;
  first: readonly Expr[];
  second?: readonly Expr[];
  /** For each part, whether a stage takes it at this level. */
  taken?: readonly boolean[];
}

/** The weight of each jet in a stage's equation, or nothing if that is no sum of plain values with constant weights. */
function weightsOf(plan: StagePlan, probe: Evolution) {
  const terms = [...collect(residualOf(plan.advance(probe)[0]), isJet)].map(([monomial, weight]) => {
    const { field = "", level } = jetOf(monomial) ?? {};
    const part = [...(probe.parts?.keys() ?? [])].findIndex((name) => probe.parts?.get(name) === fieldSymbol(field));
    const plain = monomial === jetSymbol({ field, level, x: 0, t: 0 });
    const coefficient = expand(part < 0 ? weight : div(weight, DT));
    const isConstant = !dependsOn(coefficient, ({ scope }) => scope !== "scheme" && scope !== "constant");
    return plain && isConstant ? { part, level, weight: coefficient } : undefined;
  });
  return terms.every((term) => term !== undefined) ? terms : undefined;
}

/** Follows formulas on an equation whose parts are unknown functions. Gives nothing unless they are linear in those. */
export function progressOf(
  plans: readonly StagePlan[],
  field: string,
  names: readonly string[],
  present: readonly boolean[],
): Progress[] {
  const parts = new Map(names.map((name) => [name, fieldSymbol(`part ${name}`)]));
  const probe: Evolution = {
    kind: "evolution",
    field,
    quantity: fieldSymbol(field),
    rate: sum([...parts.values()]),
    parts,
  };
  const stages = unlessRefused(() => plans.map((plan) => weightsOf(plan, probe)));
  // The formulas may need more of an equation than the values of its parts.
  if (!stages) return [];
  // `first` is the weight of dt F[n] in a level, and `slope` that of dt^2 times the derivative of F in time.
  const zeros = names.map((): Expr => ZERO);
  const found = new Map([[OLD.name, { level: OLD, first: zeros, slope: zeros }]]);
  for (const [k, terms] of stages.entries()) {
    const [level] = plans[k].unknowns;
    const unknown = terms?.find((term) => term.part < 0 && term.level === level.name);
    const others = terms?.filter((term) => term !== unknown) ?? [];
    if (!unknown || others.some((term) => term.level !== level.name && !found.has(term.level ?? ""))) return [];
    const total = (key: "first" | "slope") =>
      names.map((_, p) => {
        const shares = others.map(({ part, weight, level: name = "" }) => {
          const from = found.get(name);
          if (part < 0) return mul(weight, from?.[key][p] ?? ZERO);
          return part === p ? mul(weight, key === "first" ? ONE : (from?.level ?? level).time) : ZERO;
        });
        return simplify(div(sum(shares), mul(-1, unknown.weight)));
      });
    found.set(level.name, { level, first: total("first"), slope: total("slope") });
  }
  const inner = [...found.values()].slice(1, -1);
  const together = inner.every(({ level, first }) =>
    first.every((each, p) => !present[p] || areEqual(each, level.time)),
  );
  const last = found.get(NEW.name)?.slope ?? zeros;
  return inner.map(({ level, first, slope }) => ({
    level,
    first,
    second: together ? slope.map((each, p) => simplify(sub(each, mul(level.time, last[p])))) : undefined,
    taken: names.map((_, p) => stages.flat().some((term) => term?.part === p && term.level === level.name)),
  }));
}

/** Leaves out each stage that only repeats the level before it, as that of a part which the equation lacks. */
export function withoutCopies(plans: readonly StagePlan[], laws: readonly Evolution[]): readonly StagePlan[] {
  const isCopy = (plan: StagePlan, k: number) => {
    const [[copy], [before] = []] = [plan.unknowns, plans[k - 1]?.unknowns];
    const at = (e: Expr, level: Level) => mapJets(e, (jet) => jetAt(jet, level));
    const repeats = (law: Evolution) =>
      plan
        .advance(law)
        .every((balance) => residualOf(balance) === sub(at(law.quantity, copy), at(law.quantity, before)));
    return before && areEqual(before.time, copy.time) && laws.every(repeats);
  };
  const k = plans.findIndex(isCopy);
  if (k < 0) return plans;
  const [[before], [copy]] = [plans[k - 1].unknowns, plans[k].unknowns];
  const merged = new Map([[before.name, copy]]);
  const named = plans.with(k - 1, { ...plans[k - 1], name: plans[k].name });
  return withoutCopies(
    named.toSpliced(k, 1).map((plan) => withLevels(plan, merged)),
    laws,
  );
}
