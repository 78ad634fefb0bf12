/**
 * The step limit in closed form. The numerical limit shows which wave sets it. For that wave, the conditions for a root
 * to lie on the unit circle are solved for dt, and a solution stands only if it gives the numerical limit again.
 */

import { Fraction } from "fraction.js";
import { DT, H, SPACINGS } from "../../../model/jets.ts";
import { highestOrders } from "../../../model/problem/problem.ts";
import { resultOrReason } from "../../../symbolic/attempt.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import { expand } from "../../../symbolic/expand.ts";
import {
  baseOf,
  coefficientOf,
  div,
  type Expr,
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
} from "../../../symbolic/expr.ts";
import { combinations, range } from "../../../symbolic/lists.ts";
import { valueAndSlope } from "../../../symbolic/polynomial.ts";
import { content, simplify } from "../../../symbolic/simplify.ts";
import {
  type Accumulator,
  addTo,
  expressionOf,
  type Polynomial,
  polynomialOf,
  termsWhere,
} from "../../../symbolic/sparse.ts";
import { isConstant, mapSymbols } from "../../../symbolic/traverse.ts";
import { asPower } from "../../algebra/factored.ts";
import { inModuli, modulusOf } from "../../algebra/identities.ts";
import { degreesOf, isStep } from "../../truncation/series.ts";
import type { CriticalWave } from "../critical-wave.ts";
import { NOISE } from "../search.ts";
import type { Wave, Waves } from "../waves.ts";
import type { FrozenRows } from "./entries.ts";
import { ANY_WAVE, byPowers, conjugate, type Phase, partsOf, Symbols } from "./symbol.ts";

export interface ClosedLimit {
  /** The limit is this; or, if it is not exact, a rounded number times this. */
  formula: Expr;
  constant?: number;
  dt: number;
  thetas: readonly number[];
  /** The terms without derivatives are left out, so it holds as h vanishes. */
  principal: boolean;
}

/** The numerical limit allows for the equation's own growth, and so differs a little from the strict one. */
const AGREEMENT = 0.015;
/** The terms of lower order may matter this much. */
const ROUGHLY = 0.1;
const MAX_WAVES = 4;
const MAX_DEGREE = 4;

/** Each is zero where a root of the polynomial meets the unit circle: at 1, at -1, or by the test of Schur and Cohn. */
function* conditionsOn(coefficients: readonly Polynomial[], symbols: Symbols): Generator<Polynomial> {
  for (const sign of [-1, 1]) {
    const value = coefficients.reduce<Accumulator>((total, c, k) => addTo(total, c, num(sign ** k).value), new Map());
    yield partsOf(value)[0];
  }
  for (let p = coefficients; p.length > 1 && p.length <= MAX_DEGREE + 1; ) {
    const [n, given] = [p.length - 1, p];
    const next = range(1, n).map((k) =>
      symbols.cross(conjugate(given[n]), given[k], given[0], conjugate(given[n - k])),
    );
    yield next[n - 1];
    // If the roots mirror each other in the circle, they are all on it just while those of the derivative are inside.
    p = next.some(({ size }) => size) ? next : range(1, n).map((k) => addTo(new Map(), given[k], num(k).value));
  }
}

/** The root of an expression that is positive at these values, taken factor by factor where that keeps it short. */
function rootOf(e: Expr, degree: number): Expr {
  if (degree === 1) return e;
  const outside = factorsOf(e).filter((each) => baseOf(each).kind !== "sum" && asPower(each)[1] % degree === 0);
  const roots = product(outside.map(asPower).map(([base, power]) => pow(base, power / degree)));
  // Beside a sum, the number stays under the root, as in 1/sqrt(2*a - 4*b).
  const scale = factorsOf(e).some((each) => baseOf(each).kind === "sum") ? ONE : num(coefficientOf(e).abs());
  const inside = div(e, mul(scale, ...outside));
  const isReciprocal = inside.kind !== "num" && factorsOf(inside).every((each) => asPower(each)[1] < 0);
  const rest = isReciprocal ? pow(div(1, inside), num(-1, degree)) : pow(inside, num(1, degree));
  return mul(degree % 2 ? roots : modulusOf(roots, isStep), pow(scale, num(1, degree)), rest);
}

/** A rational root near `guess`, confirmed exactly; else that root in floating point. */
function rootNear(c: readonly Expr[], guess: number): Expr | number {
  const numbers = c.map((each) => evaluate(each));
  let root = guess;
  for (let i = 0; i < 80; i++) {
    const [value, slope] = valueAndSlope(numbers, root);
    if (slope) root -= value / slope;
  }
  if (!Number.isFinite(root) || root === 0) return Number.NaN;
  const short = num(new Fraction(root).simplify(1e-7 * Math.abs(root)));
  return simplify(sum(c.map((each, k) => mul(each, pow(short, k))))) === ZERO ? short : root;
}

/** The solution for dt of condition = 0 near `dt`, where the condition is a polynomial in a single group. */
function solved(
  condition: Polynomial,
  values: Values,
  dt: number,
): Pick<ClosedLimit, "formula" | "constant"> | undefined {
  const powers = byPowers(polynomialOf(inModuli(expressionOf(condition))), DT).map(expressionOf);
  const degree = powers.findIndex((e, k) => k > 0 && e !== ZERO);
  if (degree < 0 || powers.some((e, k) => e !== ZERO && k % degree)) return undefined;
  const c = powers.filter((_, k) => k % degree === 0);
  if (c.some((e) => e.kind === "sum" && e.terms.length > 40)) return undefined;
  // In r = dt^degree/scale, the condition must have numbers for its coefficients.
  const scale = simplify(div(c[0], c[1]));
  const numbers = c.map((e, k) => (k < 2 ? ONE : simplify(div(mul(e, pow(scale, k)), c[0]))));
  if (!numbers.every(isConstant)) return undefined;
  const size = evaluate(scale, values);
  const root = c.length === 2 ? num(-1) : rootNear(numbers, dt ** degree / size);
  if (!((typeof root === "number" ? root : evaluate(root)) * size > 0)) return undefined;
  if (typeof root !== "number") return { formula: rootOf(simplify(mul(root, scale)), degree) };
  const unit = simplify(mul(scale, Math.sign(size), num(ONE.value.div(coefficientOf(content([scale]))))));
  const formula = rootOf(unit, degree);
  return { formula, constant: (root * size) ** (1 / degree) / evaluate(formula, values) };
}

/** The wave whose sin(theta/2)^2 are the nearest simple fractions. */
const simpleWave = (thetas: readonly number[]): Fraction[] =>
  thetas.map((theta) => new Fraction(Math.sin(theta / 2) ** 2).simplify(0.004));

function phasesOf(squares: readonly Fraction[], thetas: readonly number[]): Phase[] {
  // For the longest waves, the conditions are taken in the limit.
  if (squares.every(({ n }) => n === 0n)) return squares.map(() => ANY_WAVE[0]);
  return squares.map((square, axis) => [mul(thetas[axis] < 0 ? -1 : 1, sqrt(num(square))), sqrt(sub(1, num(square)))]);
}

/** The terms that remain as h vanishes, with dt in proportion to h^order. */
function principalPart(coefficients: readonly Polynomial[], order: number): Polynomial[] {
  const weight = (monomial: Expr) => {
    const { h, dt } = degreesOf(product(factorsOf(monomial).filter((factor) => isStep(baseOf(factor)))));
    return h + order * dt;
  };
  const lowest = Math.min(...coefficients.flatMap((p) => [...p.keys()].map(weight)));
  return coefficients.map((p) => termsWhere(p, (monomial) => weight(monomial) < lowest + 1e-9));
}

export function closedLimit(rows: FrozenRows, waves: Waves, limit: CriticalWave): ClosedLimit | undefined {
  const { spacings } = waves.grid;
  const { place } = limit;
  const values = rows.values(waves.dispersion.state.at(place, spacings));
  const corners = combinations(spacings.map(() => [Math.PI, 0]));
  const square = spacings.length > 1 && spacings.every((each) => Math.abs(each / spacings[0] - 1) < 1e-12);
  const onSquare = (p: Polynomial) =>
    polynomialOf(expand(mapSymbols(expressionOf(p), (symbol) => (SPACINGS.includes(symbol) ? H : undefined))));
  // An explicit step is in proportion to h to the power of the order in space over that in time.
  const highest = highestOrders(rows.program.problem);
  const found: ClosedLimit[] = [];
  const tried = new Set<string>();
  // A wave that is still stable well beyond the limit cannot set it.
  const critical = corners.filter((thetas) => waves.rated({ place, thetas }, (1 + ROUGHLY) * limit.dt).excess > NOISE);
  for (const given of [limit.thetas, ...critical].slice(0, MAX_WAVES)) {
    const squares = simpleWave(given);
    if (tried.has(squares.join())) continue;
    tried.add(squares.join());
    const thetas = squares.map((each, axis) => 2 * Math.sign(given[axis]) * Math.asin(Math.sqrt(each.valueOf())));
    resultOrReason(() => {
      const symbols = new Symbols(rows, phasesOf(squares, given));
      const whole = symbols.ofStep();
      const variants = [whole, ...(square ? [whole.map(onSquare)] : [])];
      for (const coefficients of [
        ...variants,
        ...variants.map((each) => principalPart(each, highest.space / highest.time)),
      ]) {
        for (const condition of conditionsOn(coefficients, symbols)) {
          const closed = condition.size ? solved(byPowers(condition, ANY_WAVE[0][0])[0], values, limit.dt) : undefined;
          const dt = closed ? (closed.constant ?? 1) * evaluate(closed.formula, values) : Number.NaN;
          const principal = !variants.includes(coefficients);
          if (!closed || !(Math.abs(dt / limit.dt - 1) < (principal ? ROUGHLY : AGREEMENT))) continue;
          found.push({ ...closed, dt, thetas, principal });
          return;
        }
      }
    });
    const exact = found.find(
      (each) => !each.principal && isSharp(waves, { place, thetas: each.thetas }, each.dt, limit.dt),
    );
    if (exact) return exact;
    if (found.some(({ principal }) => principal)) break;
  }
  // The formula of a wave nearby, or of the principal part, still shows how the limit scales.
  const [near] = found.toSorted((a, b) => a.dt - b.dt);
  if (!near || near.principal) return near && { ...near, dt: limit.dt };
  const formula = product(factorsOf(near.formula).filter((factor) => !isConstant(factor)));
  if (factorsOf(formula).some((factor) => baseOf(factor).kind === "sum")) return undefined;
  return { ...near, formula, constant: limit.dt / evaluate(formula, values), dt: limit.dt, thetas: limit.thetas };
}

/** Whether no other wave has a shorter limit: none does by the numerical search, and none close by grows faster. */
function isSharp(waves: Waves, wave: Wave, dt: number, numerical: number): boolean {
  const below = dt * (1 - 1e-7);
  const own = Math.max(0, waves.rated(wave, below).excess) + 3e-7;
  const beside = wave.thetas.flatMap((theta, axis) =>
    [-2e-3, 2e-3].map((by) => ({ ...wave, thetas: wave.thetas.with(axis, theta + by) })),
  );
  // Newton's method may come to rest where |G| only comes close to 1.
  const touches = waves.growth(wave, dt) > 1 - 1e-5;
  return touches && dt <= numerical * (1 + 1e-4) && waves.worst(below, beside).excess <= own;
}
