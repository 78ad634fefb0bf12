/** The flows of a part that have a closed form. */

import { DT, fieldSymbol, hasJets, isJet, jetsIn, rankOf, T, totalDerivative } from "../../model/jets.ts";
import { hasNonlocal } from "../../model/scalars.ts";
import { isSpectral } from "../../model/scheme/scheme.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  call,
  div,
  type Expr,
  exponentOf,
  HALF,
  mul,
  neg,
  pow,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { isZero, simplify } from "../../symbolic/simplify.ts";
import { contains, isConstant } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import { type Evolution, evolutionsOf, throughLaws } from "../rewrite/form.ts";
import { operatorOn } from "../steps/semilinear.ts";
import { atLevel, imposing, NEW, OLD, type StagePlan } from "../time/plan.ts";
import { TERM_CLASSES } from "../time/terms.ts";

const grown = (rate: Expr) => call("exp", mul(DT, rate));

/** (exp(a dt) - 1)/a, written so that nothing cancels where a is small. */
function integrated(a: Expr): Expr {
  if (a === ZERO) return DT;
  const quotient = div(mul(call("tanh", mul(HALF, DT, a)), add(grown(a), 1)), a);
  return isConstant(a) ? quotient : call("if", call(">", call("abs", a), 0), quotient, DT);
}

/** u_t = a u + b u^p is linear in u^(1 - p), as Bernoulli found. */
function bernoulli({ field, rate }: Evolution): Expr | undefined {
  const u = fieldSymbol(field);
  const terms = collect(rate, isJet);
  const a = terms.get(u) ?? ZERO;
  const [[power, b] = [], ...others] = [...terms].filter(([monomial]) => monomial !== u);
  if (!power || !b || others.length || contains(rate, T)) return undefined;
  if (!hasJets(power)) return add(mul(u, grown(a)), mul(b, integrated(a)));
  const q = sub(exponentOf(power), 1);
  if (baseOf(power) !== u || hasJets(q)) return undefined;
  return mul(u, grown(a), pow(sub(1, mul(q, b, pow(u, q), integrated(mul(q, a)))), div(-1, q)));
}

/** The one stage that takes the laws of a part over dt, if it can be written down. */
export function exactFlow({ scheme, form, problem }: Posed): StagePlan | undefined {
  const laws = evolutionsOf(form);
  if (laws.some(({ quantity, field, rate }) => quantity !== fieldSymbol(field) || hasNonlocal(rate))) return undefined;
  const evolves = (e: Expr) => jetsIn(e).every((jet) => laws.some(({ field }) => field === jet.field));
  const isPointwise = (e: Expr) => jetsIn(e).every((jet) => !rankOf(jet) && !jet.shift);
  /** Whether the flow leaves each field in e as it is. */
  const rests = (e: Expr) => jetsIn(e).every((jet) => laws.find(({ field }) => field === jet.field)?.rate === ZERO);
  /** Whether the flow leaves e as it is. */
  const keeps = (e: Expr) =>
    evolves(e) &&
    (rests(e) ? !contains(e, T) : isPointwise(e) && isZero(throughLaws(laws, totalDerivative(e, "t"), "")));
  const hasModes = isSpectral(scheme) && !form.boundary.some(Boolean);
  const complex = problem.stated ? [] : problem.complex;

  /** The real or the imaginary part of a field whose phase turns at a rate that the flow keeps. */
  const turned = (field: string) => {
    const pair = problem.complex.map(partNames).find((names) => names.includes(field)) ?? [];
    const [re, im] = pair.map((name) => laws.find((law) => law.field === name));
    const speed = re && im && simplify(div(im.rate, re.quantity));
    if (!speed || !isZero(add(re.rate, mul(speed, im.quantity))) || !keeps(speed)) return undefined;
    const [own, other] = field === re.field ? [re.quantity, neg(im.quantity)] : [im.quantity, re.quantity];
    return add(mul(own, call("cos", mul(DT, speed))), mul(other, call("sin", mul(DT, speed))));
  };
  const turnsPhases = laws.every(
    ({ field, rate }) => TERM_CLASSES.get("phase")?.(rate, field)[1] === ZERO && !contains(rate, T),
  );

  const flowOf = (law: Evolution): Expr | undefined => {
    const { field, rate, quantity: u } = law;
    const terms = [...collect(rate, isJet)];
    if (rate === ZERO) return u;
    const multiplier = hasModes && operatorOn(field, rate);
    if (multiplier) return mul(u, grown(multiplier));
    const factor = sum(terms.map(([monomial, weight]) => div(mul(weight, monomial), u)));
    if (complex.length) return turnsPhases ? mul(u, grown(factor)) : undefined;
    if (keeps(rate)) return add(u, mul(DT, rate));
    if (!isPointwise(rate)) return undefined;
    return keeps(factor) ? mul(u, grown(factor)) : (turned(field) ?? bernoulli(law));
  };
  const values = new Map(laws.map((law) => [law.field, flowOf(law)]));
  if ([...values.values()].includes(undefined)) return undefined;
  return imposing("its exact flow", NEW, (field) => atLevel(values.get(field) ?? ZERO, OLD));
}
