/** The order and the stability of a multistep formula, from its polynomial on the test equation. */
import { evaluate } from "../../symbolic/evaluate.ts";
import { type Expr, mul, neg, pow, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { print } from "../../symbolic/print.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { type Complex, distance, largestModulus, modulus } from "../algebra/complex.ts";
import { polynomialAt } from "../algebra/polynomial.ts";
import { allRootsOf, rootsOf } from "../algebra/roots.ts";
import { brief } from "../figures.ts";
import { bisect } from "../stability/search.ts";
import { linearError, type TestPolynomial } from "../stability/test-equation.ts";

export interface MultistepReport {
  name: string;
  formula: string;
  kind: "explicit" | "implicit";
  steps: number;
  /** 2 for a formula in u_tt, whose test equation is u_tt = lambda^2 u. */
  orderInTime: 1 | 2;
  /** Entry [k][n] is the coefficient of G^k z^n in the equation for the factor G, with z = lambda dt. */
  polynomial: string[][];
  /** The part of that without z, and minus its part with the first power of the rate. */
  rho: string;
  sigma: string;
  /** 0 if it is inconsistent. A formula with higher derivatives has this order on linear problems. */
  order: number;
  /** C in the residual C dt^order times the next derivative, for the formula divided by dt sigma(1). */
  errorConstant?: string;
  /** The roots of rho, and whether none lies outside the unit circle or is repeated on it more often than the equation needs. */
  roots: Complex[];
  zeroStable: boolean;
  aStable: boolean;
  /** The half angle in degrees of the widest stable sector about the negative axis. */
  angle: number;
  /** How far it is stable from z = 0, along the negative axis and along the imaginary one. */
  realInterval: number | "unbounded";
  imaginaryInterval: number | "unbounded";
  warnings: string[];
}

const G = sym("G");
/** The distances from z = 0 at which a ray is tried. Growth that stays below the noise up to the first is not seen. */
const RADII = range(-60, 120).map((k) => 10 ** (k / 20));
const NOISE = 1e-11;
/** Roots this close are one repeated root, which round-off has split. */
const SAME_ROOT = 1e-4;

/** The largest |G| as a function of z. */
export function growthOf(polynomial: TestPolynomial): (z: Complex) => number {
  const numbers = polynomial.map((row) => row.map((e) => evaluate(e)));
  return (z) => {
    const c = numbers.map((row) => polynomialAt(row, z));
    return modulus(c[c.length - 1]) ? largestModulus(rootsOf(c)) : Number.POSITIVE_INFINITY;
  };
}

/** How far a formula is stable along the ray at this angle from the negative axis. */
function reachAlong(growth: (z: Complex) => number, degrees: number): number | "unbounded" {
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
  const excess = (r: number) => growth([-r * cosine, r * sine]) - 1;
  const unstable = RADII.findIndex((r) => excess(r) > NOISE);
  if (unstable < 0) return "unbounded";
  const reach = unstable && bisect((r) => excess(r) <= NOISE, RADII[unstable - 1], RADII[unstable], 40);
  // Growth that falls as a power of z only seems to end, where it sinks below the noise.
  return excess(1.01 * reach) > 100 * NOISE ? Number(reach.toPrecision(6)) : 0;
}

/** Why the roots of rho let an error grow however short the step, if they do. */
function rootFault(roots: readonly Complex[], most: number, slack: number): string | undefined {
  const text = ([re, im]: Complex) =>
    brief(re, 4) + (Math.abs(im) < SAME_ROOT ? "" : ` ${im < 0 ? "-" : "+"} ${brief(Math.abs(im), 4)}i`);
  const count = (root: Complex) => roots.filter((other) => distance(root, other) < SAME_ROOT).length;
  const outside = roots.find((root) => modulus(root) > 1 + (count(root) > 1 ? SAME_ROOT : 1e-9 + slack));
  if (outside) return `the root ${text(outside)} of rho lies outside the unit circle`;
  const repeated = roots.find((root) => modulus(root) > 1 - SAME_ROOT && count(root) > most);
  return repeated && `the root ${text(repeated)} of rho is repeated on the unit circle`;
}

/** `rounding` is the last place of the weights, if they are rounded decimals. */
export function describeMultistep(
  { name, formula, claimed = 0 }: { name: string; formula: string; claimed?: number },
  polynomial: TestPolynomial,
  orderInTime: 1 | 2,
  rounding = 0,
): MultistepReport {
  const slack = 100 * rounding;
  const column = (n: number) => polynomial.map((row) => row[n] ?? ZERO);
  const inG = (coefficients: readonly Expr[]) =>
    coefficients
      .flatMap((e, k) => (e === ZERO ? [] : print(mul(e, pow(G, k)))))
      .reverse()
      .join(" + ")
      .replaceAll("+ -", "- ") || "0";
  const error =
    Math.abs(evaluate(simplify(sum(column(0))))) <= slack ? linearError(polynomial, orderInTime, slack) : undefined;
  const order = Math.max(error?.order ?? 0, 0);
  const roots = allRootsOf(column(0).map((e) => [evaluate(e), 0]));
  const fault = rootFault(roots, orderInTime, slack);
  const exact = growthOf(polynomial);
  // Rounding moves the root at 1, which is no growth of the formula that was meant.
  const growth = (z: Complex) => exact(z) - (slack && Math.max(exact([0, 0]) - 1, 0));
  const [realInterval, imaginaryInterval] = [0, 90].map((degrees) => (fault ? 0 : reachAlong(growth, degrees)));
  const isStable = (degrees: number) => reachAlong(growth, degrees) === "unbounded";
  const first = realInterval === "unbounded" ? range(1, 18).find((k) => !isStable(5 * k)) : 0;
  const angle = first === undefined ? 90 : first && Number(bisect(isStable, 5 * first - 5, 5 * first, 12).toFixed(1));
  return {
    name,
    formula,
    kind: polynomial[polynomial.length - 1].slice(1).some((e) => e !== ZERO) ? "implicit" : "explicit",
    steps: polynomial.length - 1,
    orderInTime,
    polynomial: polynomial.map((row) => row.map((e) => print(e))),
    rho: inG(column(0)),
    sigma: inG(column(orderInTime).map(neg)),
    order,
    ...(error && order > 0 && { errorConstant: slack ? brief(evaluate(error.constant), 5) : print(error.constant) }),
    roots: roots.map(([re, im]) => [Number(re.toFixed(7)) || 0, Number(im.toFixed(7)) || 0]),
    zeroStable: !fault,
    aStable: first === undefined,
    angle,
    realInterval,
    imaginaryInterval,
    warnings: [
      ...(order ? [] : [`${name} is inconsistent, and does not converge. Check its weights.`]),
      ...(order && order < claimed
        ? [`${name} claims order ${claimed} and has order ${order}. Check its weights.`]
        : []),
      ...(fault ? [`${name} is not zero-stable, and does not converge: ${fault}.`] : []),
    ],
  };
}
