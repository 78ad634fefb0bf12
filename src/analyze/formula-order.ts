/** The order of a formula, from the exact series of its residual on a linear equation of its form. */

import type { Evolution } from "../derive/rewrite/form.ts";
import { range, type Stencil } from "../derive/space/stencil.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import type { FormulaRule } from "../derive/time/formula-rule.ts";
import { stepOf } from "../derive/time/plan.ts";
import {
  alongAxis,
  DT,
  fieldSymbol,
  H,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  SPACINGS,
} from "../model/jets.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import { collect, expand } from "../symbolic/expand.ts";
import {
  add,
  baseOf,
  div,
  dot,
  type Expr,
  exponentOf,
  factorial,
  factorsOf,
  mul,
  num,
  ONE,
  pow,
  product,
  sqrt,
  sub,
  sum,
  ZERO,
} from "../symbolic/expr.ts";
import { coefficientsIn } from "../symbolic/polynomial.ts";
import { isZero, simplify } from "../symbolic/simplify.ts";
import { mapSymbols, substitute } from "../symbolic/traverse.ts";
import { atValues } from "./state.ts";

export interface FormulaOrder {
  /** Null if the formula has no offsets, and leaves the error in space to the stencils. */
  space: number | null;
  time: number;
  /** The residual has a term dt^a/h^b, which vanishes only if dt shrinks faster than h. */
  conditional?: string;
  /** The residual is constant * dt^time times the next time derivative, if it has that form. */
  constant?: Expr;
}

/** The degree to which exponentials are expanded. */
const DEGREE = 12;
/** The wave number along each axis, chosen so that no two terms cancel by chance. */
const WAVE = [num(3, 5), num(2, 7), num(4, 11)];

const exponential = (z: Expr) => sum(range(0, DEGREE).map((k) => div(pow(z, k), factorial(k))));

/** The real equation's derivatives with unit coefficients, and a different multiple of u for each named term. */
function modelOf(rule: FormulaRule, law: Evolution) {
  const linear = (e: Expr, k: number) =>
    add(
      mul(num(2 + k, 3), fieldSymbol(law.field)),
      ...jetsIn(e)
        .filter((jet) => rankOf(jet) && !jet.t)
        .map((jet) => jetSymbol({ ...jet, field: law.field })),
    );
  const { pattern } = rule;
  const parts = new Map(
    [...(pattern?.match(law) ?? [])].map(([name, e], k) => [
      name,
      pattern?.coefficients.includes(name) ? ONE : linear(e, k),
    ]),
  );
  const rate = pattern
    ? mapJets(pattern.rateOf(parts), (jet) => jetSymbol({ ...jet, field: law.field }))
    : linear(law.rate, 0);
  const model: Evolution = { ...law, quantity: fieldSymbol(law.field), rate };
  return { model, reader: rule.reader(model, { parts, laws: [model] }) };
}

/** The coefficient of each h^a dt^b. */
function termsIn(e: Expr) {
  return [...collect(expand(e), (symbol) => symbol === H || symbol === DT)]
    .filter(([, weight]) => !isZero(weight))
    .map(([monomial, weight]) => {
      const power = (base: Expr) =>
        evaluate(
          sum(
            factorsOf(monomial)
              .filter((factor) => baseOf(factor) === base)
              .map(exponentOf),
          ),
        );
      return { a: power(H), b: power(DT), weight };
    });
}

/** Undefined for a formula that is not linear, and for sweeps, whose splitting error no single formula shows. */
export function formulaOrder(
  rule: FormulaRule,
  { scheme, stages }: DiscreteSystem,
  text = rule.declared.formula,
): FormulaOrder | undefined {
  const law = rule.form.laws.find((each) => each.kind === "evolution");
  if (!law || (rule.sweeps && stages.length > 1)) return undefined;
  const { model, reader } = modelOf(rule, law);
  const { storage, flux } = reader.equation(text ?? "");
  const isotropic = (e: Expr) =>
    mapSymbols(atValues(e, scheme.parameters), (symbol) => (SPACINGS.includes(symbol) ? H : undefined));
  const equation = isotropic(add(storage, flux));
  const offsets = jetsIn(equation).some(({ shift }) => shift);
  const [site] = stages[0].layout.groups[0].sites;
  const symbolOf = ({ first, weights }: Stencil, axis: number) =>
    sum(weights.map((weight, k) => mul(weight, exponential(mul(first + k, H, WAVE[axis])))));
  const exactly = (e: Expr) => mapJets(e, (jet) => product(ordersOf(jet).map((order, axis) => pow(WAVE[axis], order))));
  const truncated = (e: Expr) =>
    dot(
      coefficientsIn(expand(e), H)?.slice(0, DEGREE + 1) ?? [],
      range(0, DEGREE).map((k) => pow(H, k)),
    );
  const inSpace = (jet: Jet) => {
    if (!offsets) return exactly(jetSymbol(jet));
    const undivided = ordersOf(jet).map((order, axis) =>
      mul(pow(H, order), symbolOf(site.stencil(alongAxis(jet, axis)), axis)),
    );
    return div(
      undivided.reduce((a, b) => truncated(mul(expand(a), expand(b)))),
      pow(H, rankOf(jet)),
    );
  };
  const levels = new Map<number, Expr>();
  for (const [symbol, weight] of collect(equation, isJet)) {
    const jet = jetOf(symbol);
    if (!jet) return undefined;
    levels.set(stepOf(jet.level), expand(add(levels.get(stepOf(jet.level)) ?? ZERO, mul(weight, inSpace(jet)))));
  }
  const residualFor = (s: Expr) => {
    const e = sum([...levels].map(([k, inLevel]) => mul(inLevel, exponential(mul(k, DT, s)))));
    const { step } = rule.declared;
    return step ? substitute(e, DT, isotropic(reader.value(step))) : e;
  };
  const s = model.secondOrder ? sqrt(exactly(model.rate)) : exactly(model.rate);
  // A wrong rate of growth leaves a residual of order one, which sets the scale of the formula.
  const [unit] = termsIn(sub(residualFor(mul(2, s)), residualFor(s))).sort(
    (x, y) => x.a + x.b - y.a - y.b || y.a - x.a,
  );
  if (!unit) return { space: null, time: 0 };
  const terms = termsIn(residualFor(s))
    .map(({ a, b, weight }) => ({ a: a - unit.a, b: b - unit.b, weight }))
    .filter(({ a, b }) => a + b <= DEGREE - 4);
  const lowest = (powers: number[]) => Math.max(Math.min(DEGREE - 3, ...powers), 0);
  const inH = lowest(terms.filter(({ b }) => b <= 0).map(({ a }) => a));
  // The linear equation has no velocity in its terms, so the error of the real one's is counted apart.
  const velocities = rule.reader(law).velocityTerms(text ?? "");
  const powers = velocities.weights.flatMap((weight) => [...collect(weight, (symbol) => symbol === DT).keys()]);
  const estimated = powers.map(
    (power) => (power === ONE ? 0 : evaluate(exponentOf(power))) + velocities.order - unit.a - unit.b,
  );
  if (rule.declared.step) return { space: lowest([inH, ...estimated]), time: lowest([inH, ...estimated]) };
  const time = lowest([...estimated, ...terms.filter(({ a, b }) => a <= 0 && b >= 0).map(({ b }) => b)]);
  const mixed = terms.find(({ a, b }) => a * b < 0 && a + b <= 0);
  const pure = !rule.pattern && !offsets;
  const leading = terms.find(({ a, b }) => a === 0 && b === time)?.weight ?? ZERO;
  return {
    space: offsets ? inH : null,
    time,
    conditional: mixed && `dt^${mixed.b} * h^${mixed.a}`,
    constant: pure && leading !== ZERO ? simplify(div(leading, mul(unit.weight, pow(s, time)))) : undefined,
  };
}
