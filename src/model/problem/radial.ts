/** Cylinders and spheres, whose fields depend on the radius alone. Inside, the radius has the symbol of x. */
import { InputError } from "../../numerics/errors.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { expand } from "../../symbolic/expand.ts";
import { call, div, type Expr, factorial, mul, ONE, PI, pow, sum, termsOf, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { degreeIn, isZero } from "../../symbolic/simplify.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { fieldSymbol, highestDerivative, jetsIn, X } from "../jets.ts";
import type { ProblemDeclaration } from "./schema.ts";

/** The power of the radius in an area. It is 0 for every other kind of coordinates. */
export const radialPower = ({ coordinates }: Pick<ProblemDeclaration, "coordinates">): number =>
  coordinates === "spherical" ? 2 : coordinates === "cylindrical" ? 1 : 0;

/** The area of a sphere, or of a cylinder of unit length, which weighs every integral over the domain. */
export const areaOf = (power: number): Expr => (power ? mul(2 * power, PI, pow(X, power)) : ONE);

/** The highest power of the radius that e divides by. */
export const poleOf = (e: Expr): number => Math.max(0, ...termsOf(expand(e)).map((term) => -degreeIn(term, X)));

/** The terms of a series that stand for data at the centre, where a scheme may take their derivatives too. */
const TERMS = 5;

/** The test that parts such data from their limit. It is no interface between layers. */
export const AWAY_FROM_CENTRE = call(">", X, 0);

/** Data such as sin(r)/r, with their limit at the centre. Data that have none stay as they are. */
export function withLimitAtCentre(e: Expr): Expr {
  const pole = poleOf(e);
  if (pole === 0 || !Number.isInteger(pole)) return e;
  const whole = expand(mul(pow(X, pole), expand(e)));
  const series = unlessRefused(() =>
    range(0, pole + TERMS - 1).map((k) => div(substitute(differentiate(whole, X, k), X, ZERO), factorial(k))),
  );
  const hasLimit = (terms: readonly Expr[]) =>
    terms.slice(0, pole).every((each) => isZero(each)) && Number.isFinite(evaluate(sum(terms), () => 0.5));
  if (!series || !unlessRefused(() => hasLimit(series))) return e;
  return call("if", AWAY_FROM_CENTRE, e, sum(series.slice(pole).map((each, k) => mul(each, pow(X, k)))));
}

/**
 * The conditions that keep the fields regular at the centre, beside those that are `given` there. A field is even in the
 * radius, unless its own value is divided by the radius squared, as a radial velocity's is.
 */
export function conditionsAtCentre(
  fields: readonly string[],
  residuals: readonly Expr[],
  given: readonly { text: string; residual: Expr }[],
): string[] {
  return fields.flatMap((field) => {
    const order = highestDerivative(jetsIn(...residuals).filter((jet) => jet.field === field));
    const odd = residuals.some((e) => poleOf(differentiate(e, fieldSymbol(field))) > 1);
    const own = given.filter(({ residual }) => jetsIn(residual).some((jet) => jet.field === field));
    const fixed = own.find(({ residual }) => jetsIn(residual).every(({ x }) => x === 0));
    if (fixed && order > 1 && !odd)
      throw new InputError(
        `"${fixed.text}" prescribes a value at the centre, which has no area to conduct through.`,
        "Leave `inner` out, or start the radius above 0.",
        ["inner"],
      );
    const vanishing = (k: number) => `${field}_${"r".repeat(2 * k + (odd ? 0 : 1))} = 0`.replace("_ ", " ");
    return own.length ? [] : Array.from({ length: order >> 1 }, (_, k) => vanishing(k));
  });
}
