/** Caputo's derivative from 0 in closed form. Each formula is that of a power, applied to a series term by term. */
import { InputError } from "../numerics/errors.ts";
import { collect, linearIn } from "./expand.ts";
import {
  add,
  baseOf,
  call,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  mul,
  neg,
  num,
  ONE,
  pow,
  product,
  type Sym,
  sub,
  sum,
  ZERO,
} from "./expr.ts";
import { print } from "./print.ts";
import { contains, mapChildren, memoized } from "./traverse.ts";

/** weight * t^(b-1) * E(rate * t^a), where E is Mittag-Leffler's function for a and b. A power has the rate 0. */
interface Series {
  weight: Expr;
  rate: Expr;
  a: Expr;
  b: Expr;
}

/** The exponential, the sine and the cosine of a linear argument, and their hyperbolic kin. */
function ofLinear(name: string, { slope, rest }: { slope: Expr; rest: Expr }): Series[] | undefined {
  if (name === "exp") return [{ weight: call("exp", rest), rate: slope, a: ONE, b: ONE }];
  const [partner, sign] =
    ({ sin: ["cos", 1], cos: ["sin", -1], sinh: ["cosh", 1], cosh: ["sinh", 1] } as const)[name] ?? [];
  if (!partner) return undefined;
  const even = { rate: name.endsWith("h") ? pow(slope, 2) : neg(pow(slope, 2)), a: num(2) };
  return [
    { ...even, weight: call(name, rest), b: ONE },
    { ...even, weight: mul(sign, slope, call(partner, rest)), b: num(2) },
  ];
}

/** The power of t in a product, and its other factors. */
function split(e: Expr, t: Sym): [power: Expr, rest: Expr] {
  const powers = factorsOf(e).filter((factor) => baseOf(factor) === t && !contains(exponentOf(factor), t));
  return [sum(powers.map(exponentOf)), div(e, product(powers))];
}

function seriesOf(monomial: Expr, t: Sym): Series[] | undefined {
  const [power, rest] = split(monomial, t);
  const b = add(power, 1);
  if (rest === ONE) return [{ weight: call("Gamma", b), rate: ZERO, a: ONE, b }];
  if (rest.kind !== "call") return undefined;
  if (rest.name !== "mittagLeffler") {
    const linear = power === ZERO && linearIn(rest.args[0], t);
    return linear ? ofLinear(rest.name, linear) : undefined;
  }
  const [terms, ...others] = collect(rest.args[0], (symbol) => symbol === t);
  const fits = terms && others.length === 0 && terms[0] === pow(t, rest.args[1]) && rest.args[2] === b;
  return fits ? [{ weight: ONE, rate: terms[1], a: rest.args[1], b }] : undefined;
}

/** Writes (c t)^p as c^p t^p and (t^p)^q as t^(p q), which holds since t is not negative. */
const inPowers = (root: Expr, t: Sym): Expr =>
  memoized<Expr>((e, recurse) => {
    const inner = mapChildren(e, recurse);
    if (inner.kind !== "power" || contains(inner.exponent, t)) return inner;
    const [power, rest] = split(inner.base, t);
    return power === ZERO ? inner : mul(pow(t, mul(power, inner.exponent)), pow(rest, inner.exponent));
  })(root);

/** The derivative of e in t. `whole` is the order rounded up, and the powers of t below it have no derivative. */
export function caputoOf(e: Expr, t: Sym, order: Expr, whole: number): Expr {
  const derivative = ({ weight, rate, a, b }: Series): Expr => {
    if (weight === ZERO) return ZERO;
    if (isInteger(b) && b.value.gte(1) && b.value.lte(whole))
      return derivative({ weight: mul(weight, rate), rate, a, b: add(a, b) });
    const lowered = sub(b, order);
    const series =
      rate === ZERO ? pow(call("Gamma", lowered), -1) : call("mittagLeffler", mul(rate, pow(t, a)), a, lowered);
    return mul(weight, pow(t, sub(lowered, 1)), series);
  };
  const terms = [...collect(inPowers(e, t), (symbol) => symbol === t)].map(([monomial, coefficient]) => {
    const series = seriesOf(monomial, t);
    if (series) return mul(coefficient, sum(series.map(derivative)));
    throw new InputError(
      `Caputo's derivative of ${print(monomial).slice(0, 100)} is not known in closed form.`,
      "Use a sum of powers of the time since the start, or of exp, sin, cos and mittagLeffler of it; or write the source yourself.",
    );
  });
  return sum(terms);
}

/** The powers of t in e that are not plainly whole. They say how smoothly e starts. */
export const powersIn = (root: Expr, t: Sym): Expr[] =>
  memoized<Expr[]>((e, recurse) => {
    if (!contains(e, t)) return [];
    return [...collect(e, (symbol) => symbol === t).keys()].flatMap((monomial) => {
      const [power, rest] = split(monomial, t);
      const inner = factorsOf(rest).flatMap((factor) => (factor.kind === "call" ? factor.args : [baseOf(factor)]));
      return [
        power,
        ...inner
          .filter((each) => each !== e)
          .flatMap(recurse)
          .map((each) => add(each, power)),
      ].filter((each) => !isInteger(each));
    });
  })(inPowers(root, t));
