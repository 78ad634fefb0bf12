/**
 * The concave part of a gradient flow: the least linear term whose removal leaves a rate that damps every wave on every
 * uniform state. For u - u^3 that is u, which gives the splitting of Eyre (1998).
 */

import {
  applyTo,
  fieldSymbol,
  hasJets,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  show,
  totalDerivative,
} from "../../model/jets.ts";
import { valuesInside } from "../../model/problem/inside.ts";
import { markOf, type NamedParts } from "../../model/problem/parts.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { InputError } from "../../numerics/errors.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { add, call, decimal, div, type Expr, mul, ONE, pow, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { givenOutright } from "../boundary/partners.ts";
import { realProblem } from "../rewrite/complex.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import type { Evolution, Form } from "../rewrite/form.ts";
import { evolutionsOf } from "../rewrite/form.ts";

export const CONCAVE = "concave";

/** The uniform states that are tried, of either sign. The last is to show what grows without bound. */
const STATES = [...range(0, 64).map((k) => k / 16), 10, 100, 1e4].flatMap((size) => [size, -size]);
const ROUND_OFF = 1e-9;
/** The random waves on which convexity is tried. */
const TRIALS = 400;
/** Shares of the domain and of the span of time, spread evenly by the golden ratio. */
const PLACES = range(0, 8).map((k) => (k * 0.618034) % 1);

/** A rate with each field that a constraint gives outright put in. */
function closedRate(rate: Expr, { laws }: Form): Expr {
  const given = laws.map((law) => (law.kind === "constraint" ? givenOutright(law, law.residual) : undefined));
  const put = (e: Expr) => applyTo(e, (field) => given[laws.findIndex((law) => law.field === field)]);
  // One such field may be given in another, so they are put in as often as there are laws.
  return laws.reduce(put, rate);
}

/** The data and the parameters at some places and times. */
const placesIn = (problem: Problem): Values[] =>
  PLACES.map((share) => valuesInside(problem, Number.NaN, (axis) => (share * (axis + 2)) % 1));

const isEven = (jet: Jet) => ordersOf(jet).every((order) => order % 2 === 0);

/** On a wave, a jet of even orders is this sign times a positive multiple of its field. */
const signOf = (jet: Jet) => (-1) ** (rankOf(jet) / 2);

/** What a wave in the field of a jet adds to a rate through that jet, about a uniform state. */
const growthBy = (rate: Expr, jet: Jet) =>
  expand(
    mul(
      signOf(jet),
      mapJets(differentiate(rate, jetSymbol(jet)), (each) => (rankOf(each) ? ZERO : undefined)),
    ),
  );

class Bounds {
  constructor(
    private readonly places: readonly Values[],
    private readonly rate: Expr,
  ) {}

  /** The values of e over the places, and over the states at which the rate is defined. */
  private values(e: Expr, states = STATES): number[] {
    return this.places.flatMap((data) =>
      (hasJets(e) ? states : [0]).flatMap((state) => {
        const at: Values = (symbol) => (isJet(symbol) ? (rankOf(jetsIn(symbol)[0]) ? 0 : state) : data(symbol));
        return hasJets(e) && !Number.isFinite(evaluate(this.rate, at)) ? [] : [evaluate(e, at)];
      }),
    );
  }

  private isNegative = (e: Expr) => this.values(e).every((value) => !(value > 0));

  /** The larger of 0 and a bound on e over all uniform states, in the data and the parameters. */
  above(e: Expr): Expr {
    const terms = collect(e, isJet);
    const falls = this.isNegative(sub(e, terms.get(ONE) ?? ZERO));
    const bounds = [...terms].map(([monomial, weight]) => {
      if (monomial === ONE) return weight;
      if (falls || this.isNegative(mul(weight, monomial))) return ZERO;
      // b m + a m^2 is at most -b^2/(4 a), for negative a.
      const square = terms.get(pow(monomial, 2));
      if (square && this.isNegative(square)) return div(pow(weight, 2), mul(-4, square));
      // A function such as sin(u) is bounded by its samples, if the largest states add nothing to them.
      const [near, far] = [STATES.slice(0, -4), STATES].map((states) =>
        Math.max(...this.values(monomial, states).map(Math.abs)),
      );
      const everywhere = this.values(monomial).length === PLACES.length * STATES.length;
      if (everywhere && far <= 1.01 * near) return mul(call("abs", weight), decimal(Math.ceil(100 * far) / 100));
      throw new InputError(
        `no linear term makes the rest of the energy convex, since ${show(mul(weight, monomial))} in the slope of the rate has no bound.`,
        "Name the parts in the problem, as in `parts: {convex: u_xx - 2*u, concave: 2*u + u^2}`.",
        ["equations"],
        "problem",
      );
    });
    const bound = sum(bounds);
    if (this.isNegative(bound)) return ZERO;
    return this.isNegative(mul(-1, bound)) ? bound : call("if", call(">", bound, 0), bound, 0);
  }
}

function concavePart(law: Evolution, form: Form, problem: Problem): Expr {
  const rate = closedRate(law.rate, form);
  const bounds = new Bounds(placesIn(problem), rate);
  const shapes = new Set(
    jetsIn(rate)
      .filter(isEven)
      .map((jet) => jetSymbol({ ...jet, field: law.field })),
  );
  return sum(
    jetsIn(...shapes).map((jet) => {
      // The linear terms in the other fields count by their size, as in Gershgorin's discs.
      const others = form.fields.flatMap(({ name: field }) => {
        const tie = field === law.field ? undefined : collect(growthBy(rate, { ...jet, field }), isJet).get(ONE);
        return tie ? call("abs", tie) : [];
      });
      return mul(signOf(jet), bounds.above(add(growthBy(rate, jet), ...others)), jetSymbol(jet));
    }),
  );
}

/** The problem as if it had named its concave part. */
export function withConcavePart(stated: Problem): NamedParts<Problem> {
  const real = realProblem(stated);
  const form = firstOrderForm(real);
  const share = sub(markOf(CONCAVE), 1);
  const equations = stated.equations.map((equation) => {
    const { residual, balance } = equation;
    const rates = jetsIn(residual).filter((jet) => jet.t === 1 && !rankOf(jet));
    const { field } = rates[0] ?? {};
    // The two real parts of a complex field are taken alike.
    const realField = stated.complex.includes(field) && !stated.stated ? partNames(field)[0] : field;
    const law = form.laws.find((each) => each.field === realField);
    if (law?.kind !== "evolution" || rates.length > 1) return equation;
    const part = mul(
      share,
      mapJets(concavePart(law, form, real), (jet) => jetSymbol({ ...jet, field })),
    );
    const lead = differentiate(residual, fieldSymbol(field, 0, 1));
    const stored = balance ? differentiate(totalDerivative(balance.quantity, "t"), fieldSymbol(field, 0, 1)) : ONE;
    return {
      ...equation,
      residual: sub(residual, mul(simplify(div(lead, stored)), part)),
      balance: balance && { ...balance, rate: add(balance.rate, part) },
    };
  });
  return { names: [CONCAVE], marked: { ...stated, equations } };
}

/** Whether some wave grows under the rates of these fields. The trials go through states, wave numbers and mixtures of the fields. */
function letsWaveGrow(rates: readonly Expr[], fields: readonly string[], places: readonly Values[]): boolean {
  const slopes = rates.flatMap((rate, row) =>
    jetsIn(rate)
      .filter((jet) => isEven(jet) && fields.includes(jet.field))
      .map((jet) => ({ row, jet, growth: growthBy(rate, jet) })),
  );
  return range(0, TRIALS - 1).some((trial) => {
    // Weyl's sequences, one for each k, fill [0, 1) evenly.
    const pick = (k: number) => (trial * Math.sqrt(2 + 3 * k)) % 1;
    const waveNumber = 10 ** (4 * pick(0) - 2);
    const state = (field: string) => 4 * pick(2 * fields.indexOf(field) + 1) - 2;
    const amplitude = (row: number) => 2 * pick(2 * row + 4) - 1;
    const values: Values = (symbol) => {
      const jet = jetOf(symbol);
      return !jet ? places[trial % places.length](symbol) : rankOf(jet) ? 0 : state(jet.field);
    };
    const terms = slopes.map(
      ({ row, jet, growth }) =>
        amplitude(row) * amplitude(fields.indexOf(jet.field)) * evaluate(growth, values) * waveNumber ** rankOf(jet),
    );
    const defined = rates.every((rate) => Number.isFinite(evaluate(rate, values)));
    return defined && terms.reduce((a, b) => a + b, 0) > ROUND_OFF * Math.max(...terms.map(Math.abs), 0);
  });
}

/** Why an energy need not fall under a problem's convex and concave parts, as far as waves on uniform states show. */
export function convexityDoubt(problem: Problem): string | undefined {
  const { marked } = problem.parts?.names.includes(CONCAVE) ? problem.parts : withConcavePart(problem);
  const form = firstOrderForm(realProblem(problem));
  const laws = evolutionsOf(form);
  const evolves = (jet: Jet) => laws.some(({ field }) => field === jet.field);
  const mobility = laws.flatMap(({ rate }) =>
    jetsIn(rate).flatMap((jet) => (evolves(jet) ? [] : differentiate(rate, jetSymbol(jet)))),
  );
  if (mobility.some(hasJets))
    return "the mobility depends on the fields, and the two parts take it at different levels";
  const marks = problem.parts?.names.map(markOf) ?? [];
  const parameters = [...problem.parameters, ...[...marks, markOf(CONCAVE)].map((symbol) => ({ symbol, value: ONE }))];
  const concave = firstOrderForm(realProblem({ ...marked, parameters })).laws.flatMap((law) =>
    law.kind === "evolution" ? closedRate(differentiate(law.rate, markOf(CONCAVE)), form) : [],
  );
  const convex = laws.map(({ rate }, i) => sub(closedRate(rate, form), concave[i]));
  const grows = (rates: readonly Expr[]) =>
    letsWaveGrow(
      rates,
      laws.map(({ field }) => field),
      placesIn(problem),
    );
  if (grows(convex)) return "the part that is to be convex lets a wave grow";
  return grows(concave.map((e) => mul(-1, e))) ? "the part that is to be concave damps a wave" : undefined;
}
