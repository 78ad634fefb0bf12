/** Taylor expansion of a discrete expression in h and dt, each part only as far as the whole needs it. */

import { mapLevels } from "../../derive/time/plan.ts";
import {
  AXES,
  DT,
  hasJets,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  SPACINGS,
  shiftInSpace,
  shiftOf,
  type Variable,
} from "../../model/jets.ts";
import { hasScalars, isScalar, reduced, type Scalar, scalarOf } from "../../model/scalars.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import {
  baseOf,
  type Call,
  call,
  childrenOf,
  div,
  dot,
  type Expr,
  exponentOf,
  factorial,
  factorsOf,
  isInteger,
  mul,
  num,
  ONE,
  type Power,
  pow,
  product,
  sub,
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { asTerm, expressionOf, type Polynomial, polynomialOf } from "../../symbolic/sparse.ts";
import { dependsOn, memoized, remembered, substitute } from "../../symbolic/traverse.ts";
import {
  constant,
  type Degrees,
  degreesOf,
  gathered,
  gradeProduct,
  isKept,
  isStep,
  LOWEST,
  least,
  mapSeries,
  plus,
  raised,
  type Series,
  times,
  timesGrade,
  truncated,
  upTo,
} from "./series.ts";
import type { Solutions } from "./solutions.ts";
import { readsNodes } from "./ties.ts";

const OPERATOR = "~operator";
/** Differentiation, as a symbol. An expression in these is an operator: exp(h*D) shifts by a cell. */
export const D = Object.fromEntries([...AXES, "t"].map((variable) => [variable, sym(variable, OPERATOR)]));

const readsFields = (e: Expr) => hasJets(e) || hasScalars(e);

const INNER = sym("inner", "placeholder");
class NoSeries extends Intractable {
  override readonly message = "a row has no power series in h and dt";
}

/** A monomial of an operator, as the derivatives that it takes and the factor that is left. */
const derivativesIn = memoized((monomial) => {
  const isOperator = (factor: Expr) => Object.values<Expr>(D).includes(baseOf(factor));
  const variables = factorsOf(monomial)
    .filter(isOperator)
    .flatMap((factor) => {
      const [base, count] = [baseOf(factor), evaluate(exponentOf(factor))];
      if (count < 0 || base.kind !== "sym") throw new Intractable("the basis cannot hold a constant");
      return Array<Variable>(count).fill(base.name as Variable);
    });
  return { variables, rest: product(factorsOf(monomial).filter((factor) => !isOperator(factor))) };
});

const taylorCoefficient = remembered(
  (outer: Expr, k: number): Expr => div(differentiate(outer, INNER, k), factorial(k)),
);

/** The terms of a sum as operators on as few expressions as may be, since those at other nodes are mere shifts. */
const byNode = memoized((e) => {
  const operators = new Map<Expr, Expr[]>();
  for (const term of childrenOf(e)) {
    const by = shiftOf(jetsIn(term)[0] ?? {});
    const back = by.map((cells) => -cells);
    const [base, weight] = asTerm(by.some(Boolean) ? shiftInSpace(term, back) : term);
    const shift = dot(
      by,
      AXES.map((axis, k) => mul(SPACINGS[k], D[axis])),
    );
    operators.set(base, [...(operators.get(base) ?? []), mul(num(weight), call("exp", shift))]);
  }
  return [...operators].map(([base, terms]) => ({ base, operator: sum(terms) }));
});

export class Taylor {
  private readonly known = new Map<string, Series>();
  /** Expands what has no jets. That does not depend on the levels, and so is shared. */
  private readonly data: Taylor;

  constructor(
    readonly solutions: Solutions,
    private readonly jet: (jet: Jet, precision: Degrees) => Series = () => new Map(),
    data?: Taylor,
    private readonly inside?: () => Taylor,
  ) {
    this.data = data ?? this;
  }

  /** An expansion that shares the work on the data, and takes these series for the jets. `inside` expands integrands. */
  with(jet: (jet: Jet, precision: Degrees) => Series, inside?: () => Taylor): Taylor {
    return new Taylor(this.solutions, jet, this.data, inside);
  }

  expand(e: Expr, precision: Degrees): Series {
    if (this !== this.data && !readsFields(e)) return this.data.expand(e, precision);
    const room = raised(precision, this.floor(e), -1);
    if (Math.min(room.total, room.h, room.dt) < 0) return new Map();
    const key = `${e.id} ${precision.total} ${precision.h} ${precision.dt}`;
    return entryOf(this.known, key, () => this.compute(e, precision));
  }

  /** Applies an operator to a series, which is asked for to the precision that this leaves. `floor` bounds its degrees. */
  apply(operator: Expr, operand: (precision: Degrees) => Series, precision: Degrees, floor = LOWEST): Series {
    if (operator === ONE) return operand(precision);
    const terms = this.expand(operator, raised(precision, floor, -1));
    if (terms.size === 0) return terms;
    const series = operand(raised(precision, least([...terms.keys()].map(degreesOf)), -1));
    const { solutions } = this;
    return gathered((at) => {
      for (const [g, weights] of terms) {
        for (const [f, coefficient] of series) {
          for (const [monomial, weight] of isKept(gradeProduct(g, f), precision) ? weights : []) {
            const { variables, rest } = derivativesIn(monomial);
            const derivative = variables.reduce((p, variable) => solutions.derivative(p, variable), coefficient);
            solutions.times(new Map([[rest, weight]]), derivative, at(gradeProduct(g, f)));
          }
        }
      }
    });
  }

  /** The one grade of lowest degree in an expression. */
  leadingGrade(e: Expr): Expr {
    for (let total = this.floor(e).total; total <= 16; total++) {
      const [grade, other] = mapSeries(this.expand(e, upTo(total)), (p) => this.solutions.pruned(p)).keys();
      if (other) break;
      if (grade) return grade;
    }
    throw new NoSeries();
  }

  /** No term of e has lower degrees than these. */
  private readonly floor: (e: Expr) => Degrees = memoized<Degrees>((e, recurse) => {
    if (!dependsOn(e, isStep) && !readsNodes(e)) return LOWEST;
    if (isStep(e)) return degreesOf(e);
    if (e.kind === "sum") return least(e.terms.map(recurse));
    if (e.kind === "product") return e.factors.map(recurse).reduce((a, b) => raised(a, b));
    if (e.kind !== "power" || !isInteger(e.exponent)) return LOWEST;
    const count = e.exponent.value.valueOf();
    return raised(LOWEST, count > 0 ? recurse(e.base) : degreesOf(this.poleOf(e)), count);
  });

  /** The grade that a negative power divides by. */
  private poleOf({ base, exponent }: Power): Expr {
    if (!isInteger(exponent)) return ONE;
    return readsNodes(base) ? this.leadingGrade(base) : readsFields(base) ? ONE : this.data.leadingGrade(base);
  }

  private compute(e: Expr, precision: Degrees): Series {
    const { solutions } = this;
    const jet = jetOf(e);
    if (jet) return this.jet(jet, precision);
    if (e.kind === "sym" && isScalar(e)) return this.scalar(scalarOf(e), precision);
    if (!readsFields(e) && !dependsOn(e, isStep)) return constant(solutions.reduce(e));
    if (isStep(baseOf(e)) && isInteger(exponentOf(e))) return new Map([[e, polynomialOf(ONE)]]);
    if (e.kind === "sum") {
      return plus(
        byNode(e).map(({ base, operator }) =>
          this.apply(operator, (own) => this.expand(base, own), precision, this.floor(base)),
        ),
      );
    }
    if (e.kind === "product") return this.product([num(e.coefficient), ...e.factors], precision);
    if (e.kind === "call") return e.name === "if" ? this.branch(e, precision) : this.call(e, precision);
    if (e.kind !== "power") throw new NoSeries();
    if (isInteger(e.exponent) && e.exponent.value.s > 0n)
      return this.product(Array(e.exponent.value.valueOf()).fill(e.base), precision);
    if (readsFields(e.exponent) || dependsOn(e.exponent, isStep))
      return this.expand(call("exp", mul(e.exponent, call("log", e.base))), precision);
    const pole = this.poleOf(e);
    const inner = raised(precision, this.floor(e), -1);
    const base = timesGrade(this.expand(e.base, raised(inner, degreesOf(pole))), pow(pole, -1));
    return timesGrade(this.compose(pow(INNER, e.exponent), base, inner), pow(pole, e.exponent));
  }

  /** An integral is expanded term by term. A largest value has no series, and counts as one constant at all levels. */
  private scalar(scalar: Scalar, precision: Degrees): Series {
    const { kind, of } = scalar;
    if (kind === "carried") return this.expand(of, precision);
    if (kind === "integral")
      return mapSeries((this.inside?.() ?? this).expand(of, precision), (p) => this.solutions.integral(p));
    const timeless = mapLevels(substitute(of, DT, ZERO), (jet) => jetSymbol({ ...jet, level: undefined }));
    return constant(polynomialOf(reduced(scalar, timeless)));
  }

  private product(factors: readonly Expr[], precision: Degrees): Series {
    const floors = factors.map(this.floor);
    const spare = floors.reduce((left, floor) => raised(left, floor, -1), precision);
    let [total, reached] = [constant(polynomialOf(ONE)), spare];
    for (const [i, factor] of factors.entries()) {
      const series = mapSeries(this.expand(factor, raised(spare, floors[i])), (p) => this.solutions.whole(p));
      reached = raised(reached, floors[i]);
      total = times(this.solutions, total, series, reached);
    }
    return total;
  }

  private call({ name, args: [first, ...others] }: Call, precision: Degrees): Series {
    if (others.some((arg) => readsFields(arg) || dependsOn(arg, isStep))) throw new NoSeries();
    return this.compose(call(name, INNER, ...others), this.expand(first, precision), precision);
  }

  /** Taylor's formula for a function of one series. */
  private compose(outer: Expr, inner: Series, precision: Degrees): Series {
    const { solutions } = this;
    const about = this.limit(inner);
    if (about === ZERO && outer.kind === "power") throw new NoSeries();
    const increment = mapSeries(inner, (p, grade) =>
      grade !== ONE && this.isSmall(grade) ? solutions.whole(p) : undefined,
    );
    const terms: Series[] = [];
    for (let power = constant(polynomialOf(ONE)); power.size; power = times(solutions, power, increment, precision)) {
      const coefficient = solutions.reduce(substitute(taylorCoefficient(outer, terms.length), INNER, about));
      terms.push(times(solutions, constant(coefficient), power, precision));
    }
    return plus(terms);
  }

  private isSmall(grade: Expr): boolean {
    return degreesOf(grade).h >= 0 && degreesOf(grade).dt >= 0;
  }

  /** The value of a series as h and dt vanish. */
  private limit(series: Series): Expr {
    if ([...series].some(([grade, p]) => !this.isSmall(grade) && !this.solutions.vanishes(p))) throw new NoSeries();
    return expressionOf(series.get(ONE) ?? new Map());
  }

  /** A test is taken in the limit. One that has none, as for the few nodes around a point source, fails almost everywhere. */
  private branch({ args: [test, yes, no] }: Call, precision: Degrees): Series {
    const inLimit = (e: Expr): Expr =>
      e.kind === "call" && TESTS.has(e.name)
        ? call(e.name, ...e.args.map(inLimit))
        : this.limit(this.expand(e, upTo(0)));
    let holds: Expr = ZERO;
    try {
      holds = this.solutions.indicator(inLimit(test));
    } catch (error) {
      if (!(error instanceof NoSeries)) throw error;
    }
    const share = (weight: Polynomial, e: Expr) =>
      weight.size
        ? [times(this.solutions, constant(weight), truncated(this.expand(e, precision), precision), precision)]
        : [];
    return plus([...share(polynomialOf(holds), yes), ...share(polynomialOf(sub(1, holds)), no)]);
  }
}
