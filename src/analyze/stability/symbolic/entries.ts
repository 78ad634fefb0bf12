/** The interior rows in symbols, linearized about a state that is the same at every node and level. */

import type { LocalProgram } from "../../../derive/program/program.ts";
import { DT, hasJets, isJet, type Jet, jetOf, jetSymbol, show } from "../../../model/jets.ts";
import { atValues } from "../../../model/parameters.ts";
import { isScalar, reduced, scalarOf } from "../../../model/scalars.ts";
import { Intractable } from "../../../symbolic/attempt.ts";
import { entryOf } from "../../../symbolic/cache.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import { collect, expand } from "../../../symbolic/expand.ts";
import {
  div,
  type Expr,
  factorsOf,
  looksNegative,
  mul,
  num,
  ONE,
  product,
  type Sym,
  sub,
  sum,
  sym,
  ZERO,
} from "../../../symbolic/expr.ts";
import {
  type Accumulator,
  addTo,
  asTerm,
  expressionOf,
  type Polynomial,
  polynomialOf,
} from "../../../symbolic/sparse.ts";
import { contains, dependsOn, isConstant, mapChildren, memoized, substitute } from "../../../symbolic/traverse.ts";
import { isModulus } from "../../algebra/identities.ts";
import { isDesigned } from "../../design/family.ts";
import { dimensionlessOf } from "../../problem/dimensionless.ts";
import { substepLength } from "../../step/equations.ts";
import { linearTerms, STEPS, withoutOffsets } from "../../step/linearized.ts";
import { integrated, symbolicSites } from "../../step/sites.ts";
import { exactCouplings } from "../../step/stencils.ts";
import { disturbedStep, equationsOf, type GroupedEquation, type StepEquation } from "../../step/unrolled.ts";
import { isStep } from "../../truncation/series.ts";
import { betweenLevels, isComparison, isTie } from "../../truncation/ties.ts";

/** The weight of a row on the coefficient that is `offset` nodes away. `jet` gives its field, level and time derivative. */
export interface Entry {
  jet: Pick<Jet, "field" | "level" | "t">;
  offset: number[];
  weight: Polynomial;
}

type StageRow = StepEquation & { entries: Entry[] };
/** The names that the formulas of waves take for themselves. */
const RESERVED = /^(G|i|z|omega|theta(_[yz])?)$/;
/** A coefficient longer than this gets a name. */
const SHORT = 10;

/** Stands for a test that a uniform state does not decide. It drops out where the branches agree. */
const TIE = sym("tie", "placeholder");
const TIED = "the step branches on differences of nodes, and so is not linear even for a small wave";

/** Takes every jet and all data at the row's own node and level. */
const frozen = memoized<Expr>((e, recurse) => {
  const jet = jetOf(e);
  if (jet) return jetSymbol({ ...jet, level: undefined, shift: undefined, lean: undefined, plain: undefined });
  if (e.kind === "sym" && isScalar(e)) {
    const scalar = scalarOf(e);
    return scalar.kind === "carried" ? recurse(scalar.of) : reduced(scalar, recurse(scalar.of));
  }
  if (e.kind === "call" && betweenLevels(e)) return recurse(e.args[2]);
  if (isComparison(e) && isTie(sub(e.args[0], e.args[1]))) return TIE;
  if (e.kind === "call" && e.name === "sign" && isTie(e.args[0])) return TIE;
  if (e.kind === "power" && looksNegative(e.exponent) && isTie(e.base)) throw new Intractable(TIED);
  if (e.kind !== "sum") return mapChildren(e, recurse);
  return sum(withoutOffsets(e.terms).map(recurse));
});

export class FrozenRows {
  private stageRows?: StageRow[];

  /** `coefficients` has what each name stands for. It may start with the names that a report has already. */
  constructor(
    readonly program: LocalProgram,
    readonly coefficients = new Map<Sym, Expr>(),
  ) {}

  /** e in the problem's dimensionless numbers. */
  inNumbers(e: Expr): Expr {
    return dimensionlessOf(this.program).inNumbers(e, (coefficient) => this.named(coefficient, false));
  }

  /** Adds the named coefficients to the values of a place, and the parameters that are left as symbols. */
  values(at: Values): Values {
    return (symbol) => {
      const meaning = this.coefficients.get(symbol);
      return meaning
        ? evaluate(meaning, this.values(at))
        : at(isDesigned(symbol) ? sym(symbol.name, "scheme") : symbol);
    };
  }

  /** Every interior equation of the step, with its entries. */
  ofStages(): StageRow[] {
    const length = substepLength(this.program);
    this.stageRows ??= equationsOf(disturbedStep(this.program)).map((each) => ({
      ...each,
      entries: this.entries(each.parts, length),
    }));
    return this.stageRows;
  }

  /** `substep` is what dt stands for in the row. */
  entries(parts: GroupedEquation, substep: Expr = DT): Entry[] {
    const { scheme, problem } = this.program;
    const found = new Map<string, Entry & { weight: Accumulator }>();
    for (const { group, equation } of parts) {
      for (const { jet, partial: derivative } of linearTerms(this.program, [equation])) {
        const { field, level, t } = jet;
        const partial = atValues(frozen(derivative), scheme.parameters);
        if (contains(partial, TIE)) throw new Intractable(TIED);
        const coefficient = substitute(this.named(partial), DT, substep);
        const sites = symbolicSites(group, this.program);
        for (const { by: offset, weight } of sites.flatMap((site) =>
          exactCouplings(site, problem.domain.length, jet),
        )) {
          const key = [field, level, t, offset].join(" ");
          const entry = entryOf(found, key, () => ({ jet: { field, level, t }, offset, weight: new Map() }));
          const p = polynomialOf(expand(mul(coefficient, ...weight.map((each) => atValues(each, scheme.parameters)))));
          addTo(entry.weight, group.points ? integrated(p, group.points) : p);
        }
      }
    }
    return [...found.values()].filter(({ weight }) => weight.size);
  }

  /** Names what multiplies each power of h, dt and the scheme's parameters, if it is long or varies from place to place. */
  private named(e: Expr, coins = true): Expr {
    const terms = [...collect(e, (symbol) => isStep(symbol) || isDesigned(symbol))].map(([grade, given]) => {
      // The parts of a split flux, a + abs(a) and a - abs(a), cancel only if they share their names.
      if (given.kind === "sum" && given.terms.flatMap(factorsOf).some(isModulus))
        return mul(grade, sum(given.terms.map((term) => this.named(term, coins))));
      const whole = given.kind === "sum" && !dependsOn(given, (symbol) => !isJet(symbol)) ? expand(given) : given;
      const term = expressionOf(polynomialOf(whole));
      // Numbers, surds among them, stay outside, so that all stages share a name.
      const scale = product([num(asTerm(term)[1]), ...factorsOf(asTerm(term)[0]).filter(isConstant)]);
      const monomial = scale === ZERO ? ONE : div(term, scale);
      const varies = dependsOn(monomial, (symbol) => STEPS.has(symbol) || RESERVED.test(symbol.name));
      const long = show(monomial).length > SHORT || (monomial.kind === "sum" && !hasJets(monomial));
      return mul(grade, scale, varies || (long && !isConstant(monomial)) ? this.name(monomial, coins) : monomial);
    });
    return sum(terms);
  }

  private name(e: Expr, coins: boolean): Expr {
    const [known] = [...this.coefficients].find(([, meaning]) => meaning === e) ?? [];
    if (known || !coins) return known ?? e;
    const { problem, form, scheme } = this.program;
    const taken = [
      ...problem.parameters.map(({ symbol }) => symbol.name),
      ...form.fields.map(({ name }) => name),
      ...(JSON.stringify([scheme.time, scheme.space]).match(/\w+/g) ?? []),
    ];
    const letter =
      [..."abcpq"].find((each) => !taken.some((name) => new RegExp(`^${each}\\d+$`).test(name))) ?? "frozen";
    const name = sym(`${letter}${this.coefficients.size + 1}`, "frozen");
    this.coefficients.set(name, e);
    return name;
  }
}
