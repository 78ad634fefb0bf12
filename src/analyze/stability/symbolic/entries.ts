/** The interior rows in symbols, linearized about a state that is the same at every node and level. */

import type { SiteGroup } from "../../../derive/boundary/layout.ts";
import { jetBehind } from "../../../derive/program/band-pattern.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { type Solve, solvesOf } from "../../../derive/program/solves.ts";
import { onAxis, type Stencil } from "../../../derive/space/stencil.ts";
import {
  alongAxis,
  COORDINATES,
  DT,
  isCoordinate,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  SPACINGS,
  show,
  T,
} from "../../../model/jets.ts";
import { Intractable } from "../../../symbolic/attempt.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import type { Values } from "../../../symbolic/evaluate.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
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
import {
  contains,
  dependsOn,
  isConstant,
  mapChildren,
  memoized,
  substitute,
  symbolsOf,
} from "../../../symbolic/traverse.ts";
import { atValues } from "../../problem/state.ts";
import { substepOf } from "../../truncation/equations.ts";
import { integrated, type Parts, symbolicSites } from "../../truncation/rows.ts";
import { isStep } from "../../truncation/series.ts";
import { asAnalyzed, betweenLevels, isComparison, isTie } from "../../truncation/ties.ts";

/** The weight of a row on the coefficient that is `offset` nodes away. `jet` gives its field, level and time derivative. */
export interface Entry {
  jet: Pick<Jet, "field" | "level" | "t">;
  offset: number[];
  weight: Polynomial;
}

interface StageRow {
  stage: Solve;
  field: string;
  level: string;
  entries: Entry[];
}

const STEPS = new Map<Expr, Sym>([[T, DT], ...COORDINATES.map((x, axis): [Expr, Sym] => [x, SPACINGS[axis]])]);
/** The names that the formulas of waves take for themselves. */
const RESERVED = /^(G|i|z|omega|theta(_[yz])?)$/;
/** A coefficient longer than this gets a name. */
const SHORT = 10;

/** Stands for a test that a uniform state does not decide. It drops out where the branches agree. */
const TIE = sym("tie", "placeholder");
const TIED = "the step branches on differences of nodes, and so is not linear even for a small wave";

/** The terms of a sum such as x + h or t + dt/2, less the step. */
function withoutOffsets(terms: readonly Expr[]): Expr[] {
  const steps = terms.flatMap((term) => (factorsOf(term).length === 1 && STEPS.get(factorsOf(term)[0])) || []);
  return terms.filter((term) => !steps.some((step) => isConstant(div(term, step))));
}

/** Takes the data at the row's own node. A coefficient that differed between its neighbours would make a wave seem to grow. */
export const atOwnNode = memoized<Expr>((e, recurse) => {
  if (!dependsOn(e, isCoordinate)) return e;
  return e.kind === "sum" ? sum(withoutOffsets(e.terms).map(recurse)) : mapChildren(e, recurse);
});

/** Takes every jet and all data at the row's own node and level. */
const frozen = memoized<Expr>((e, recurse) => {
  const jet = jetOf(e);
  if (jet) return jetSymbol({ ...jet, level: undefined, shift: undefined, plain: undefined });
  if (e.kind === "call" && betweenLevels(e)) return recurse(e.args[2]);
  if (isComparison(e) && isTie(sub(e.args[0], e.args[1]))) return TIE;
  if (e.kind === "call" && e.name === "sign" && isTie(e.args[0])) return TIE;
  if (e.kind === "power" && looksNegative(e.exponent) && isTie(e.base)) throw new Intractable(TIED);
  if (e.kind !== "sum") return mapChildren(e, recurse);
  return sum(withoutOffsets(e.terms).map(recurse));
});

export class FrozenRows {
  /** What each name stands for. */
  readonly coefficients = new Map<Sym, Expr>();
  private readonly names = new Map<Expr, Sym>();
  private readonly sites = new Map<SiteGroup, ReturnType<typeof symbolicSites>>();
  private stageRows?: StageRow[];

  constructor(readonly program: LocalProgram) {}

  /** Adds the named coefficients to the values of a place. */
  values(at: Values): Values {
    return (symbol) => {
      const meaning = this.coefficients.get(symbol);
      return meaning ? evaluate(meaning, at) : at(symbol);
    };
  }

  /** Every interior row of the step, with the field and the level that it is solved for. */
  ofStages(): StageRow[] {
    const { form } = this.program;
    this.stageRows ??= solvesOf(this.program).flatMap((stage) =>
      form.laws.flatMap(({ field }, e) =>
        stage.unknowns.map(({ name }, k) => {
          const parts = stage.interior.map(({ group, rows }) => ({
            group,
            equation: rows[e * stage.unknowns.length + k].equation,
          }));
          return { stage, field, level: name, entries: this.entries(parts, substepOf(this.program)) };
        }),
      ),
    );
    return this.stageRows;
  }

  /** `substep` is what dt stands for in the row. */
  entries(parts: Parts, substep: Expr = DT): Entry[] {
    const { scheme, problem } = this.program;
    const found = new Map<string, Entry & { weight: Accumulator }>();
    const spread = ({ first, weights }: Stencil) =>
      weights.map((weight, k) => ({ at: first + k, weight: atValues(weight, scheme.parameters) }));
    for (const { group, equation: given } of parts) {
      const equation = asAnalyzed(given, scheme);
      const sites = this.sites.get(group) ?? symbolicSites(group, this.program);
      this.sites.set(group, sites);
      for (const symbol of symbolsOf(equation).filter(isJet)) {
        const { field, level, t } = jetBehind(symbol);
        const partial = atValues(frozen(differentiate(equation, symbol)), scheme.parameters);
        if (contains(partial, TIE)) throw new Intractable(TIED);
        const coefficient = substitute(this.named(partial), DT, substep);
        for (const site of sites) {
          const tests = site.test ? spread(site.test) : [{ at: 0, weight: ONE }];
          const terms = problem.domain.reduce(
            (all, _, axis) =>
              all.flatMap((term) =>
                spread(onAxis(site.stencil(alongAxis(jetBehind(symbol), axis)), axis)).map(({ at, weight }) => ({
                  ...term,
                  offset: [...term.offset, at - term.row],
                  weight: mul(term.weight, weight),
                })),
              ),
            tests.map(({ at, weight }) => ({ row: at, offset: [] as number[], weight: mul(coefficient, weight) })),
          );
          for (const { offset, weight } of terms) {
            const key = [field, level, t, offset].join(" ");
            const entry = found.get(key) ?? { jet: { field, level, t }, offset, weight: new Map() };
            const p = polynomialOf(expand(weight));
            addTo(entry.weight, group.points ? integrated(p, group.points) : p);
            found.set(key, entry);
          }
        }
      }
    }
    return [...found.values()].filter(({ weight }) => weight.size);
  }

  /** Names what multiplies each power of h and dt, if it is long or varies from place to place. */
  private named(e: Expr): Expr {
    const terms = [...collect(e, isStep)].map(([grade, given]) => {
      const whole = given.kind === "sum" && !dependsOn(given, (symbol) => !isJet(symbol)) ? expand(given) : given;
      const term = expressionOf(polynomialOf(whole));
      // Numbers, surds among them, stay outside, so that all stages share a name.
      const scale = product([num(asTerm(term)[1]), ...factorsOf(asTerm(term)[0]).filter(isConstant)]);
      const monomial = scale === ZERO ? ONE : div(term, scale);
      const varies = dependsOn(monomial, (symbol) => STEPS.has(symbol) || RESERVED.test(symbol.name));
      const long = !isConstant(monomial) && show(monomial).length > SHORT;
      return mul(grade, scale, varies || long ? this.name(monomial) : monomial);
    });
    return sum(terms);
  }

  private name(e: Expr): Sym {
    const { problem, form } = this.program;
    const taken = [...problem.parameters.map(({ symbol }) => symbol.name), ...form.fields.map(({ name }) => name)];
    const letter =
      [..."abcpq"].find((each) => !taken.some((name) => new RegExp(`^${each}\\d+$`).test(name))) ?? "frozen";
    const name = this.names.get(e) ?? sym(`${letter}${this.names.size + 1}`, "frozen");
    this.names.set(e, name);
    this.coefficients.set(name, e);
    return name;
  }
}
