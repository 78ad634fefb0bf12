/** The step limit: its value, its formula, and the condition that it sets on the problem's dimensionless numbers. */

import { largestModulus } from "../../../analyze/algebra/complex.ts";
import { concise } from "../../../analyze/algebra/concise.ts";
import { factored } from "../../../analyze/algebra/factored.ts";
import { modulusOf } from "../../../analyze/algebra/identities.ts";
import { isDesigned } from "../../../analyze/design/family.ts";
import { brief } from "../../../analyze/figures.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { type DimensionlessNumber, dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import type { Place } from "../../../analyze/problem/state.ts";
import { ratesOn, soleTableau, spectralStability, unanalyzed } from "../../../analyze/spectral/stability.ts";
import { RESOLVED } from "../../../analyze/stability/search.ts";
import type { Stability } from "../../../analyze/stability/stability.ts";
import { waveLimit } from "../../../analyze/stability/step-limit.ts";
import type { ClosedLimit } from "../../../analyze/stability/symbolic/closed-limit.ts";
import { closedLimit } from "../../../analyze/stability/symbolic/closed-limit.ts";
import type { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import type { Waves } from "../../../analyze/stability/waves.ts";
import { describeTableau } from "../../../analyze/tableau/describe.ts";
import { isStep } from "../../../analyze/truncation/series.ts";
import type { LocalProgram, SpectralProgram } from "../../../derive/program/program.ts";
import { familyOf } from "../../../derive/time/recurrence.ts";
import { DT, H, hasJets, isCoordinate, rankOf, SPACINGS, T } from "../../../model/jets.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import {
  call,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  mul,
  num,
  pow,
  product,
  sqrt,
} from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { simplify } from "../../../symbolic/simplify.ts";
import { dependsOn, isConstant } from "../../../symbolic/traverse.ts";
import type { AnalysisReport, StepLimitReport } from "./report.ts";
import { inapplicable, NO_TABLEAU, rounded } from "./report.ts";

const timesText = (constant: number, e: Expr): string => `${brief(constant, 4)}*${concise(e)}`.replace("*1/", "/");

/** A Courant number has the sign of its speed. */
function magnitudeOf({ symbol, value, orders, isRoot }: DimensionlessNumber) {
  const signed = (isRoot || orders.some((n) => n % 2)) && modulusOf(value, isStep) !== value;
  return signed ? call("abs", symbol) : symbol;
}

/** Where a problem has one number, a limit that was found in numbers is a value of it. */
function inSoleNumber(program: LocalProgram, dt: number, at: Values): string | undefined {
  const { sole } = dimensionlessOf(program);
  const value = sole && Math.abs(evaluate(sole.value, (symbol) => (symbol === DT ? dt : at(symbol))));
  return value ? `${concise(magnitudeOf(sole))} <= ${brief(value, 4)}` : undefined;
}

const isFixed = (e: Expr) => !dependsOn(e, (symbol) => !isConstant(symbol) && !isDesigned(symbol));

/** The inequality share <= 1, with its constants and the scheme's parameters on the right. The left must be a product of numbers. */
function inequalityOf(share: Expr, values: Values): { left: Expr; right: Expr } | undefined {
  const { coefficient, powers } = factored(share);
  const [fixed, varying] = [true, false].map((wanted) => [...powers].filter(([base]) => isFixed(base) === wanted));
  const hasNumbers = dependsOn(share, ({ scope }) => scope === "number");
  const hasWidths = dependsOn(share, (symbol) => SPACINGS.includes(symbol));
  if (!hasNumbers || hasWidths || !varying.every(([, power]) => power > 0)) return undefined;
  const [divisor, left] = [fixed, varying].map((each) => product(each.map(([base, power]) => pow(base, power))));
  const right = div(num(coefficient.inverse()), divisor);
  const sign = Math.sign(evaluate(right, values));
  return { left: mul(sign, left), right: mul(sign, right) };
}

/** That dt over its limit, or else the square of that, is at most 1. */
export function conditionOf({ formula, constant }: ClosedLimit, rows: FrozenRows, at: Values): string | undefined {
  const { numbers } = dimensionlessOf(rows.program);
  const hasRoot = factorsOf(formula).some((each) => !isConstant(each) && !isInteger(exponentOf(each)));
  for (const power of hasRoot ? [2] : [1, 2]) {
    const inequality = inequalityOf(rows.inNumbers(simplify(pow(div(DT, formula), power))), rows.values(at));
    if (!inequality) continue;
    const { left, right } = inequality;
    if (!isConstant(right)) return constant ? undefined : `${concise(left)} <= ${concise(right)}`;
    const root = numbers.find(({ symbol }) => left === pow(symbol, 2));
    const [side, bound] = root ? [magnitudeOf(root), sqrt(right)] : [left, right];
    const value = brief(evaluate(bound) * (constant ?? 1) ** (root ? power / 2 : power), 4);
    if (constant) return `${concise(side)} <= ${value}`;
    return `${concise(side)} <= ${concise(bound)}${bound.kind === "num" ? "" : ` = ${value}`}`;
  }
  return undefined;
}

/** On elements, the limit for u_t = a times one derivative of u is a constant times a power of h over a. */
function scaledLimit(dt: number, { dispersion: { coefficients, state }, grid }: Waves): string | undefined {
  const [[first, second, ...others], ...equations] = coefficients;
  const [inTime, inSpace] = first.jet.t ? [first, second] : [second, first];
  if (equations.length || others.length || grid.spacings.length > 1 || inTime?.jet.t !== 1) return undefined;
  if (!inSpace || rankOf(inTime.jet) || inSpace.jet.t) return undefined;
  const unit = div(mul(pow(H, rankOf(inSpace.jet)), inTime.coefficient), inSpace.coefficient);
  if (hasJets(unit) || dependsOn(unit, (symbol) => symbol === T || isCoordinate(symbol))) return undefined;
  const value = evaluate(unit, state.at(state.places[0], grid.spacings));
  const size = rankOf(inSpace.jet) % 2 ? modulusOf(unit, isStep) : mul(Math.sign(value), unit);
  return timesText(dt / Math.abs(value), size);
}

/** The largest |G| for steps from a twenty-fifth of `centre` to ten times that step. */
const scanAround = (centre: number, growth: (dt: number) => number): StepLimitReport["scan"] =>
  range(-14, 10)
    .map((k) => centre * 10 ** (k / 10))
    .map((dt) => ({ dt: rounded(dt), amplification: rounded(growth(dt)) }));

/** Elements have no `rows` in symbols. */
export function describeStepLimit(rows: FrozenRows | undefined, waves: Waves, place: Place): StepLimitReport {
  const { wave, ...found } = waveLimit(waves);
  const limit = wave && found.dt ? { ...wave, dt: found.dt } : undefined;
  // In three dimensions, a few waves must do for the curve.
  const coarse = waves.lattice.filter(
    (thetas) => thetas.length < 3 || thetas.every((theta) => theta >= 0 && theta % (Math.PI / 2) === 0),
  );
  const growth = (dt: number) =>
    Math.max(...coarse.map((thetas) => waves.growth({ place: limit?.place ?? place, thetas }, dt)));
  const scan = waves.program.requiredStep ? [] : scanAround(limit?.dt ?? waves.grid.dt, growth);
  if (!limit) return { status: "numerical", ...found, scan };
  const { verdict } = found;
  const closed = !rows || rows.program.time.recurrence ? undefined : closedLimit(rows, waves, limit);
  const at = waves.dispersion.state.at(limit.place, waves.grid.spacings);
  const condition =
    (closed && rows && conditionOf(closed, rows, at)) || inSoleNumber(waves.program, closed?.dt ?? limit.dt, at);
  if (!closed) {
    const formula = !rows && scaledLimit(limit.dt, waves);
    const wave = [...limit.thetas];
    return { status: "numerical", verdict, dt: limit.dt, wave, condition, scan, ...(formula && { formula }) };
  }
  const { formula, constant, principal, dt, thetas } = closed;
  return {
    status: constant || principal ? "numerical" : "exact",
    note: principal
      ? "The formula leaves out the terms of lower order, and holds as h vanishes."
      : "The formula is that of the wave that grows first on this grid, with these coefficients.",
    verdict,
    dt,
    wave: [...thetas],
    formula: constant ? timesText(constant, formula) : concise(formula),
    condition,
    scan,
  };
}

/** Only a tableau gets a limit. Any other step is tried with small changes to frozen data, which says little of very long steps. */
export function describeSpectralLimit(program: SpectralProgram, grid?: Grid): AnalysisReport["stepLimit"] {
  const skipped = unanalyzed(program);
  if (skipped) return inapplicable(skipped).stepLimit;
  const tableau = soleTableau(program);
  const family = familyOf(program.scheme);
  if (!grid || !(tableau || family)) return inapplicable(NO_TABLEAU).stepLimit;
  const at = (dt: number) => spectralStability(program, { ...grid, dt }) as Stability;
  // An A-stable tableau is tried only with steps that resolve the equation's own growth. Any other has a limit to find.
  const fastest = largestModulus(ratesOn(program, grid));
  const far =
    (tableau ? describeTableau(tableau).aStable : !family?.given) || !fastest
      ? Math.min(16 * grid.span, RESOLVED / at(grid.dt).growthRate)
      : Math.max(100, 2 * (family?.first.interval ?? 0)) / fastest;
  const longest = Math.max(grid.dt, far);
  const { unstable, stepLimit } = at(longest);
  const scan = scanAround(stepLimit ?? grid.dt, (dt) => at(dt).amplification);
  if (!unstable)
    return { status: "numerical", note: `Tried up to dt = ${brief(longest)}.`, verdict: "stable for every step", scan };
  return stepLimit
    ? { status: "numerical", verdict: "stable up to a limit", dt: stepLimit, scan }
    : { status: "numerical", verdict: "unstable for every step", scan };
}
