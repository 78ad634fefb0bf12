/** The frozen stencil and the amplification factor, as formulas. */

import { concise } from "../../../analyze/algebra/concise.ts";
import { factored } from "../../../analyze/algebra/factored.ts";
import { inWholeAngles } from "../../../analyze/algebra/identities.ts";
import type { Factors } from "../../../analyze/check/stability/factors.ts";
import { isDesigned } from "../../../analyze/design/family.ts";
import { activeTableaux } from "../../../analyze/order/time-order.ts";
import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import {
  factorsOfRows,
  hasStabilityFunction,
  polynomialOfRows,
  termCount,
} from "../../../analyze/stability/symbolic/amplification.ts";
import type { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import { byPowers, conjugate, G, partsOf, Symbols, Z } from "../../../analyze/stability/symbolic/symbol.ts";
import { disturbedStep } from "../../../analyze/step/unrolled.ts";
import { describeTableau } from "../../../analyze/tableau/describe.ts";
import { isWhole, stepOf } from "../../../derive/time/plan.ts";
import type { Tableau } from "../../../derive/time/tableau.ts";
import { DT, show } from "../../../model/jets.ts";
import { atValues, type Parameter } from "../../../model/parameters.ts";
import { resultOrReason } from "../../../symbolic/attempt.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import { distribute } from "../../../symbolic/expand.ts";
import { div, type Expr, neg, num, ONE, pow, product, type Sym, sum, termsOf, ZERO } from "../../../symbolic/expr.ts";
import { compareLists } from "../../../symbolic/lists.ts";
import { degreeIn } from "../../../symbolic/simplify.ts";
import { addTo, expressionOf, negative, type Polynomial, polynomialOf } from "../../../symbolic/sparse.ts";
import { contains, dependsOn } from "../../../symbolic/traverse.ts";
import type { AnalysisReport } from "./report.ts";
import {
  type AmplificationReport,
  BY_STAGES,
  inapplicable,
  NO_TABLEAU,
  noteOf,
  rounded,
  type StepStencilReport,
  type WaveFormulas,
} from "./report.ts";

const [MAX_LENGTH, MAX_TERMS] = [4000, 150];
/** A formula that only restates the polynomial is given if it is no longer than this. */
const SHORT = 400;
/** More terms than this leave no such formula short enough. */
const FEW_TERMS = 16;

/** Writes the formulas of some rows in the problem's dimensionless numbers. */
function writerFor(rows: FrozenRows) {
  const of = (p: Polynomial) => inWholeAngles(rows.inNumbers(expressionOf(p)));
  return {
    ratio: (top: Polynomial, bottom: Polynomial) => div(of(top), of(bottom)),
    polynomial: (c: readonly Polynomial[], variable: Sym) =>
      zerosText(sum(c.map((p, k) => distribute(of(p), pow(variable, k)))), variable),
  };
}

/** A polynomial without the factors that are free of its variable. */
function zerosText(polynomial: Expr, variable: Sym): string {
  const factors = [...factored(polynomial).powers].filter(([base]) => contains(base, variable));
  const whole = product(factors.map(([base, power]) => pow(base, power)));
  return concise(whole).startsWith("-") ? concise(neg(whole)) : concise(whole);
}

/** For one root, or for two that are each other's reciprocals. G = |G| exp(-i omega dt). */
function dissipationAndDispersion(
  c: readonly Polynomial[],
  symbols: Symbols,
  { ratio }: ReturnType<typeof writerFor>,
): Pick<AmplificationReport, "dissipation" | "dispersion"> {
  if (c.length === 2 && termCount(c) <= FEW_TERMS) {
    const square = symbols.times(c[1], conjugate(c[1]));
    const loss = symbols.cross(c[1], conjugate(c[1]), c[0], conjugate(c[0]));
    const [re, im] = partsOf(symbols.times(c[0], conjugate(c[1])));
    return {
      dissipation: concise(ONE, neg(ratio(loss, square))),
      ...(im.size > 0 && re.size > 0 && { dispersion: `tan(omega*dt) = ${concise(neg(ratio(im, re)))}` }),
    };
  }
  const areReciprocal =
    c.length === 3 && addTo(negative(c[0]), c[2]).size === 0 && c.every((p) => partsOf(p)[1].size === 0);
  if (!areReciprocal) return {};
  // The sum of the roots is 2 cos(omega dt) = -c[1]/c[2].
  const half = addTo(addTo(new Map(), c[2], num(1, 2).value), c[1], num(1, 4).value);
  return { dispersion: `sin(omega*dt/2)^2 = ${concise(ratio(half, c[2]))}` };
}

/** What a polynomial of several roots tends to as dt grows, if that is the same for every wave. */
function forLongSteps(c: readonly Polynomial[], derived: readonly Parameter[]): string | undefined {
  const whole = sum(c.map((p, k) => distribute(expressionOf(p), pow(G, k))));
  const top = c.length > 2 ? expressionOf(byPowers(polynomialOf(whole), DT).at(-1) ?? new Map()) : ZERO;
  if (!termsOf(top).some((term) => degreeIn(term, G) === c.length - 1) || top === whole) return undefined;
  const limit = atValues(top, derived);
  const isSameForAllWaves = (base: Expr) => !dependsOn(base, (symbol) => symbol !== G && !isDesigned(symbol));
  return [...factored(limit).powers.keys()].every((base) => isSameForAllWaves(base) || !contains(base, G))
    ? zerosText(limit, G)
    : undefined;
}

/** The formulas of the polynomial of some rows. `derived` are the parameters that follow from others. */
export function formulasOf(
  c: readonly Polynomial[],
  rows: FrozenRows,
  derived: readonly Parameter[] = [],
): WaveFormulas {
  const write = writerFor(rows);
  const root = c.length === 2 && concise(neg(write.ratio(c[0], c[1])));
  if (hasStabilityFunction(rows.program)) return { z: root ? { value: root } : { polynomial: write.polynomial(c, Z) } };
  const found = resultOrReason(() => ({
    ...dissipationAndDispersion(c, new Symbols(rows), write),
    longSteps: forLongSteps(c, derived),
  }));
  return {
    polynomial: write.polynomial(c, G),
    ...(root && { factor: root }),
    ...Object.fromEntries(
      Object.entries(typeof found === "object" ? found : {}).filter(([, text]) => text && text.length <= SHORT),
    ),
  };
}

/** Some formulas, each changed alike. */
export function mapFormulas({ z, ...others }: WaveFormulas, change: (text: string) => string): WaveFormulas {
  const changed = <Texts extends object>(texts: Texts) =>
    Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, change(text)])) as Texts;
  return { ...changed(others), ...(z && { z: changed(z) }) };
}

/** `shorten` writes a frozen coefficient. `factors` gives the same formulas in numbers. */
export function describeAmplification(
  rows: FrozenRows,
  shorten: (e: Expr) => string,
): { amplification: AmplificationReport; factors?: Factors; polynomial?: Polynomial[] } {
  const { program } = rows;
  if (program.time.recurrence && !activeTableaux(program).length)
    return { amplification: inapplicable(BY_STAGES).amplification };
  const polynomial = resultOrReason(() => polynomialOfRows(rows));
  // The stencil's coefficients are listed here too.
  resultOrReason(() => rows.ofStages());
  const isShort = typeof polynomial === "object" && termCount(polynomial) <= MAX_TERMS;
  const formulas = isShort && {
    ...(hasStabilityFunction(program) && { factor: describeTableau(activeTableaux(program)[0]).stabilityFunction }),
    ...formulasOf(polynomial, rows),
  };
  const coefficients = Object.fromEntries([...rows.coefficients].map(([name, e]) => [show(name), shorten(e)]));
  if (!formulas || JSON.stringify(formulas).length > MAX_LENGTH) {
    const reason = typeof polynomial === "string" ? polynomial : "it is too long to write";
    return { amplification: { status: "not applicable", note: `There is no formula, since ${reason}.`, coefficients } };
  }
  const isConstant = program.step.every(({ linear, constantMatrix }) => linear && constantMatrix);
  const note = noteOf(
    !(isConstant && rows.coefficients.size === 0) && "Coefficients and fields are frozen at any one point.",
    program.space.knots && "For equal cells.",
  );
  const status = program.time.recurrence ? "numerical" : "exact";
  const plain = mapFormulas(formulas, (text) => dimensionlessOf(program).spelledOut(text));
  return {
    amplification: { status, ...note, ...plain, dimensionless: formulas, coefficients },
    factors: factorsOfRows(polynomial, rows),
    polynomial,
  };
}

/** The amplification factor as R(z), where one tableau takes the whole equation. `note` says what z is. */
export const tableauFactor = (tableau: Tableau | undefined, note: string): AnalysisReport["amplification"] =>
  tableau
    ? { status: "exact", note, factor: describeTableau(tableau).stabilityFunction, coefficients: {} }
    : inapplicable(NO_TABLEAU).amplification;

/** `values` give the grid and a place. */
export function describeStepStencil(rows: FrozenRows, values: Values): StepStencilReport {
  const { program } = rows;
  const { scheme, substeps, time } = program;
  if (time.recurrence) return inapplicable("It grows with the number of stages.").stepStencil;
  const levels = disturbedStep(program).solves.flatMap(({ unknowns }) => unknowns);
  const timeOf = (level: string) =>
    isWhole(level)
      ? stepOf(level)
      : evaluate(atValues(levels.find(({ name }) => name === level)?.time ?? ONE, scheme.parameters));
  const found = resultOrReason(() =>
    rows.ofStages().map(({ solve: stage, law, level: solved, entries }) => ({
      stage: stage.name,
      equation: stage.unknowns.length > 1 ? `${law.field}[${solved.name}]` : law.field,
      entries: entries
        .map(({ jet: { field, level = "" }, offset, weight }) => ({
          field,
          offset,
          level,
          time: timeOf(level) / substeps,
          unknown: stage.unknowns.some(({ name }) => name === level),
          weight: show(expressionOf(weight)),
          value: rounded(evaluate(expressionOf(weight), values), 15),
        }))
        .sort((a, b) => b.time - a.time || compareLists(a.offset.toReversed(), b.offset.toReversed())),
    })),
  );
  return typeof found === "string"
    ? inapplicable(`It is not derived, since ${found}.`).stepStencil
    : { status: "exact", rows: found };
}
