/** Discrete gradients: the mean of a force over the segment between two levels, which is the potential's quotient. */
import { isJet, type Jet, jetSymbol, jetsIn, mapJets, rankOf } from "../../../model/jets.ts";
import type { Library } from "../../../model/scheme/scheme.ts";
import { InputError } from "../../../numerics/errors.ts";
import { gaussLegendre } from "../../../numerics/mesh/quadrature.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import { collect } from "../../../symbolic/expand.ts";
import {
  add,
  baseOf,
  call,
  decimal,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  mul,
  num,
  ONE,
  type Sym,
  sub,
  sum,
  sym,
  termsOf,
  ZERO,
} from "../../../symbolic/expr.ts";
import { coefficientsIn, integrate } from "../../../symbolic/polynomial.ts";
import { areEqual } from "../../../symbolic/simplify.ts";
import { substitute, symbolsOf } from "../../../symbolic/traverse.ts";

const ALONG = sym("along", "placeholder");
/** For the sine, six points are exact to round-off on segments up to about 1 long. */
const POINTS = 6;
/** A bound on the relative round-off of a difference of potentials. */
const ROUND_OFF = num(1, 10n ** 15n);

export class Gradients {
  /** The forces whose potential has no closed form. Their mean is a quadrature, exact only for short steps. */
  readonly approximate = new Set<Expr>();

  constructor(private readonly library: Library) {}

  /** The antiderivative of a product of functions of one jet. */
  private closedForm(force: Expr): { variable: Sym; value: Expr } | undefined {
    const [variable, ...others] = symbolsOf(force).filter(isJet);
    if (others.length) return undefined;
    // A product of powers of u, abs(u) and sign(u) is homogeneous, so Euler's relation integrates it.
    const degrees = factorsOf(force).map((factor) =>
      baseOf(factor) === call("sign", variable)
        ? ZERO
        : [variable, call("abs", variable)].includes(baseOf(factor))
          ? exponentOf(factor)
          : undefined,
    );
    const degree = degrees.every((each) => each !== undefined) ? add(1, ...degrees) : ZERO;
    const value = degree === ZERO ? this.library.antiderivative?.(force, variable) : div(mul(variable, force), degree);
    return value && areEqual(differentiate(value, variable), force) ? { variable, value } : undefined;
  }

  private eachProduct(e: Expr, map: (monomial: Expr) => Expr): Expr {
    return sum([...collect(e, isJet)].map(([monomial, weight]) => mul(weight, map(monomial))));
  }

  /** The mean of e between two levels. Its data stay at their own time. */
  between(e: Expr, from: string, to: string): Expr {
    const [a, b] = [from, to].map((level) => (jet: Jet) => jetSymbol({ ...jet, level }));
    return this.eachProduct(e, (monomial) => {
      const onSegment = mapJets(monomial, (jet) => add(a(jet), mul(ALONG, sub(b(jet), a(jet)))));
      if (coefficientsIn(onSegment, ALONG)) return integrate(onSegment, ALONG, ONE);
      const mean = sum(
        gaussLegendre(POINTS).map(({ node, weight }) =>
          mul(decimal(weight), substitute(onSegment, ALONG, decimal(node))),
        ),
      );
      const potential = this.closedForm(monomial);
      if (!potential) return this.approximate.add(monomial) && mean;
      // Quadrature has no cancellation, and stands unless the potential shows it to be wrong. The segment is then
      // long or has a kink in it, and the quotient is safe.
      const [before, after] = [a, b].map((level) => mapJets(potential.value, level));
      const [start, end] = [a, b].map((level) => mapJets(potential.variable, level));
      const sizes = [...termsOf(before), ...termsOf(after), mul(mean, start), mul(mean, end)].map((term) =>
        call("abs", term),
      );
      const miss = call("abs", sub(mul(mean, sub(end, start)), sub(after, before)));
      return call("if", call(">", miss, mul(ROUND_OFF, sum(sizes))), div(sub(after, before), sub(end, start)), mean);
    });
  }

  /** The share of one field in the potential of a force. For a polynomial it is integrated along the ray from zero. */
  potential(e: Expr, field: string): Expr {
    return this.eachProduct(e, (monomial) => {
      const [jet] = jetsIn(monomial);
      const value = jetSymbol({ field, x: 0, t: 0, level: jet?.level });
      const onRay = mapJets(monomial, (each) => mul(ALONG, jetSymbol(each)));
      if (coefficientsIn(onRay, ALONG)) return mul(value, integrate(onRay, ALONG, ONE));
      const found = rankOf(jet) ? undefined : this.closedForm(monomial);
      if (found?.variable !== value)
        throw new InputError("a force has no potential in closed form.", "Leave this invariant out.").with({
          code: "no-potential",
        });
      return sub(found.value, substitute(found.value, value, ZERO));
    });
  }
}
