/**
 * The dimensionless numbers of a problem on a grid. Each derivative in space gives one: its coefficient, times the powers
 * of dt and h that its term has beside the derivative in time. Two fields that drive each other share one.
 */

import type { Posed } from "../../derive/program/program.ts";
import { AXES, DT, type Jet, ordersOf, rankOf, SPACINGS, show } from "../../model/jets.ts";
import { axisNames } from "../../model/problem/polar.ts";
import { cached } from "../../symbolic/cache.ts";
import {
  call,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  looksNegative,
  mul,
  neg,
  num,
  pow,
  product,
  type Sym,
  sqrt,
  sym,
} from "../../symbolic/expr.ts";
import { sizeOf } from "../../symbolic/size.ts";
import { contains, mapChildren, memoized } from "../../symbolic/traverse.ts";
import { concise } from "../algebra/concise.ts";
import { asPower } from "../algebra/factored.ts";
import { isModulus, modulusOf, withoutEvenModuli } from "../algebra/identities.ts";
import { partialsOf } from "../step/linearized.ts";
import { isStep } from "../truncation/series.ts";

/** The product of the coefficients, times dt^steps, over the power of each axis's width that `orders` gives. */
interface Group {
  coefficients: Expr[];
  steps: number;
  orders: number[];
}

/** `symbol` is a group, or its square root. */
export interface DimensionlessNumber extends Group {
  symbol: Sym;
  isRoot: boolean;
  value: Expr;
}

/** The names of a Courant number, of a diffusion number and of any other. The first that is free is taken. */
const NAMES = [
  ["nu", "sigma", "Co"],
  ["r", "mu", "Fo"],
  ["mu", "eta", "Di"],
];
/** A coefficient of more parts than this gets no number, since a name would only hide it. */
const MAX_SIZE = 24;
const MAX_NUMBERS = 9;

const unsigned = (e: Expr) => (looksNegative(e) ? neg(e) : e);
const scaleOf = ({ steps, orders }: Group) => mul(pow(DT, steps), ...orders.map((n, axis) => pow(SPACINGS[axis], -n)));
const sizeIn = (e: Expr) => modulusOf(e, isStep);

/** The square root of a term, with the whole squares drawn out. */
function rootOf(e: Expr): Expr {
  const squares = factorsOf(e)
    .map(asPower)
    .map(([base, power]) => pow(base, power % 2 ? 0 : power / 2));
  const outside = mul(sqrt(num(coefficientOf(e.kind === "sum" ? num(1) : e))), ...squares);
  return mul(outside, sqrt(div(e, pow(outside, 2))));
}

function groupsOf({ problem }: Posed): Group[] {
  const couplings = problem.equations.flatMap(({ residual }) => {
    const partials = partialsOf(residual);
    const [lead] = partials.filter(([jet]) => jet.t && !rankOf(jet)).sort(([a], [b]) => b.t - a.t);
    const group = ([jet, partial]: [Jet, Expr]) => ({
      from: jet.field,
      to: lead[0].field,
      coefficients: [div(partial, lead[1])],
      steps: lead[0].t - jet.t,
      orders: ordersOf(jet),
    });
    return lead && !lead[0].integrated ? partials.filter(([jet]) => jet.t < lead[0].t && rankOf(jet)).map(group) : [];
  });
  const pairs = couplings.flatMap((a, k) =>
    couplings
      .filter((b, l) => l > k && a.from !== a.to && b.from === a.to && b.to === a.from)
      .filter((b) => String(a.orders) === String(b.orders) && ![a, b].some((c) => c.coefficients[0].kind === "sum"))
      .map((b) => ({
        coefficients: [...a.coefficients, ...b.coefficients],
        steps: a.steps + b.steps,
        orders: a.orders.map((n) => 2 * n),
      })),
  );
  return [...couplings.filter(({ from, to }) => from === to), ...pairs];
}

function numbersOf(program: Posed): DimensionlessNumber[] {
  const { problem, scheme } = program;
  const found = groupsOf(program)
    .map((group) => {
      const whole = unsigned(product(group.coefficients));
      const isRoot = group.steps === 2 && group.orders.every((n) => n % 2 === 0);
      const value = isRoot ? mul(rootOf(whole), rootOf(scaleOf(group))) : mul(whole, scaleOf(group));
      const ratio = group.orders.reduce((a, b) => a + b) / group.steps;
      const kind = (isRoot || group.steps === 1) && [1, 2].includes(ratio) ? ratio - 1 : 2;
      const axes = AXES.filter((_, axis) => group.orders[axis] && problem.domain.length > 1).join("");
      return { ...group, isRoot, value, kind, axes };
    })
    .filter(({ value }, k, all) => sizeOf(value) <= MAX_SIZE && all.findIndex((each) => each.value === value) === k)
    .sort((a, b) => a.kind - b.kind || a.axes.localeCompare(b.axes));
  // A report shows the scheme's own words too, and a limiter is a function of r.
  const taken = [
    ...[...problem.parameters, ...scheme.parameters, ...(scheme.dependent ?? [])].map(({ symbol }) => symbol.name),
    ...problem.fields,
    ...problem.functions.map(([name]) => name),
    ...(JSON.stringify([scheme.time, scheme.space]).match(/\w+/g) ?? []),
    ...axisNames(problem),
    ...(scheme.space.volumes ? ["r"] : []),
  ];
  const stems = NAMES.map((names, kind) => {
    const isFree = (stem: string) => !taken.some((name) => RegExp(`^${stem}_?\\d*(_[xyz]+)?$`).test(name));
    const stem = found.some((each) => each.kind === kind) && names.find(isFree);
    if (stem) taken.push(stem);
    return stem;
  });
  return (found.length > MAX_NUMBERS ? [] : found).flatMap((each) => {
    const alike = found.filter(({ kind, axes }) => kind === each.kind && axes === each.axes);
    const name = `${stems[each.kind]}${alike.length > 1 ? alike.indexOf(each) + 1 : ""}${each.axes && `_${each.axes}`}`;
    return stems[each.kind] ? { ...each, symbol: sym(name, "number") } : [];
  });
}

/** Whether a term has every factor of another, at least as often. */
function divides(part: Expr, term: Expr): boolean {
  const powers = new Map(factorsOf(term).map(asPower));
  return factorsOf(part)
    .map(asPower)
    .every(([base, power]) => (powers.get(base) ?? 0) / power >= 1);
}

const isNumber = (base: Expr): boolean =>
  isModulus(base) ? isNumber(base.args[0]) : base.kind === "sym" && base.scope === "number";

/** How many factors of a term are no numbers. */
const leftIn = (term: Expr) =>
  factorsOf(term)
    .map(asPower)
    .reduce((total, [base, power]) => total + (isNumber(base) ? 0 : Math.abs(power)), 0);

class Dimensionless {
  readonly numbers: readonly DimensionlessNumber[];

  /** The one number on which a wave's factor depends, if the problem has no other, and no term without a derivative. */
  readonly sole?: DimensionlessNumber;

  constructor(program: Posed) {
    this.numbers = numbersOf(program);
    const jets = program.problem.equations.flatMap(({ residual }) => partialsOf(residual).map(([jet]) => jet));
    const kinds = new Set(jets.map((jet) => [jet.t, ...ordersOf(jet)].join()));
    if (this.numbers.length === 1 && kinds.size === 2) [this.sole] = this.numbers;
  }

  /** What each name stands for. */
  get definitions(): Record<string, string> {
    return Object.fromEntries(this.numbers.map(({ symbol, value }) => [show(symbol), concise(value)]));
  }

  /** A formula with the definition of each number in place of its name. */
  spelledOut(text: string): string {
    const { definitions } = this;
    return text.replace(/(abs\()?\b(\w+)/g, (whole, bars, name, at) => {
      if (!Object.hasOwn(definitions, name)) return whole;
      return bars && text[at + whole.length] === ")" ? bars + definitions[name] : `${bars ?? ""}(${definitions[name]})`;
    });
  }

  /** e with the numbers in place of what they stand for. `named` gives a coefficient the name that it has in e. */
  inNumbers(e: Expr, named = (coefficient: Expr) => coefficient): Expr {
    const forms = this.numbers.flatMap((each): [name: Expr, value: Expr][] => {
      const { symbol, coefficients, isRoot, value } = each;
      const [whole, scale] = [product(coefficients), scaleOf(each)];
      const own = mul(looksNegative(whole) ? -1 : 1, ...coefficients.map(named), scale);
      const size = isRoot ? sizeIn(value) : mul(named(sizeIn(whole)), scale);
      return [
        [pow(symbol, isRoot ? 2 : 1), own],
        [symbol, value],
        [call("abs", symbol), size],
        ...(isRoot ? [] : [[call("abs", symbol), mul(named(call("abs", whole)), scale)] as [Expr, Expr]]),
        [pow(symbol, 2), pow(value, 2)],
      ];
    });
    // A quotient is exact, so the result is equal to the term whichever forms are taken.
    const reduced = memoized<Expr>((term, recurse) =>
      forms
        .filter(([, value]) => divides(value, term))
        .map(([name, value]) => mul(name, recurse(div(term, value))))
        .reduce((best, each) => (leftIn(each) < leftIn(best) ? each : best), term),
    );
    return memoized<Expr>((node, recurse) => {
      if (!contains(node, DT)) return node;
      const inner = mapChildren(node, recurse);
      return inner.kind === "product" ? reduced(withoutEvenModuli(inner)) : inner;
    })(e);
  }
}

export const dimensionlessOf = cached((program: Posed) => new Dimensionless(program));
