/** The frozen stencil and the amplification factor, as formulas. */

import { concise } from "../../../analyze/algebra/concise.ts";
import { factored } from "../../../analyze/algebra/factored.ts";
import { inWholeAngles, isWave } from "../../../analyze/algebra/identities.ts";
import { allRootsOf } from "../../../analyze/algebra/roots.ts";
import type { Factors } from "../../../analyze/check/factors.ts";
import { isDesigned } from "../../../analyze/design/family.ts";
import { activeTableaux } from "../../../analyze/order/time-order.ts";
import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import { State } from "../../../analyze/problem/state.ts";
import { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import {
  byPowers,
  conjugate,
  G,
  I,
  numerically,
  partsOf,
  Symbols,
  THETAS,
  Z,
} from "../../../analyze/stability/symbolic/symbol.ts";
import { describeTableau, stabilityFunction } from "../../../analyze/tableau/tableau.ts";
import { isStep } from "../../../analyze/truncation/series.ts";
import { readLinearization } from "../../../derive/program/linearize.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { solvesOf } from "../../../derive/program/solves.ts";
import { isWhole, stepOf } from "../../../derive/time/plan.ts";
import { DT, isLinear, show } from "../../../model/jets.ts";
import { atValues, type Parameter } from "../../../model/parameters.ts";
import { attempt } from "../../../symbolic/attempt.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import { distribute } from "../../../symbolic/expand.ts";
import {
  div,
  type Expr,
  factorsOf,
  mul,
  neg,
  num,
  ONE,
  pow,
  product,
  type Sym,
  sum,
  termsOf,
  ZERO,
} from "../../../symbolic/expr.ts";
import { degreeIn } from "../../../symbolic/simplify.ts";
import {
  type Accumulator,
  addTo,
  expressionOf,
  negative,
  type Polynomial,
  polynomialOf,
} from "../../../symbolic/sparse.ts";
import { contains, dependsOn } from "../../../symbolic/traverse.ts";
import {
  type AmplificationReport,
  BY_STAGES,
  inapplicable,
  rounded,
  type StepStencilReport,
  type WaveFormulas,
} from "./report.ts";

const [MAX_LENGTH, MAX_TERMS] = [4000, 150];
/** A formula that only restates the polynomial is given if it is no longer than this. */
const SHORT = 400;
/** More terms than this leave no such formula short enough. */
const FEW_TERMS = 16;

/** Scaled so that the highest coefficient starts with 1, for long waves and short steps. */
function normalized(coefficients: readonly Polynomial[], symbols: Symbols): Polynomial[] {
  const cost = (monomial: Expr) =>
    1000 * Number(isWave(monomial)) + 10 * degreeIn(monomial, DT) + factorsOf(monomial).length;
  const [[monomial, coefficient]] = [...coefficients[coefficients.length - 1]].sort(([a], [b]) => cost(a) - cost(b));
  const plain = product(factorsOf(monomial).filter((factor) => !isWave(factor) && factor !== I));
  return coefficients.map((p) => symbols.times(p, polynomialOf(pow(mul(num(coefficient), plain), -1))));
}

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
function waveFormulas(
  c: readonly Polynomial[],
  symbols: Symbols,
  { ratio }: ReturnType<typeof writerFor>,
): Pick<AmplificationReport, "dissipation" | "dispersion"> {
  if (c.length === 2 && c[0].size + c[1].size <= FEW_TERMS) {
    const square = symbols.times(c[1], conjugate(c[1]));
    const loss = symbols.cross(c[1], conjugate(c[1]), c[0], conjugate(c[0]));
    const [re, im] = partsOf(symbols.times(c[0], conjugate(c[1])));
    return {
      dissipation: concise(ONE, neg(ratio(loss, square))),
      ...(im.size > 0 && re.size > 0 && { dispersion: `tan(omega*dt) = ${concise(neg(ratio(im, re)))}` }),
    };
  }
  const mirrored = c.length === 3 && addTo(negative(c[0]), c[2]).size === 0 && c.every((p) => partsOf(p)[1].size === 0);
  const half: Accumulator = mirrored
    ? addTo(addTo(new Map(), c[2], num(1, 2).value), c[1], num(1, 4).value)
    : new Map();
  return mirrored ? { dispersion: `sin(omega*dt/2)^2 = ${concise(ratio(half, c[2]))}` } : {};
}

/** What a polynomial of several roots tends to as dt grows, if that is the same for every wave. */
function forLongSteps(c: readonly Polynomial[], derived: readonly Parameter[]): string | undefined {
  const whole = sum(c.map((p, k) => distribute(expressionOf(p), pow(G, k))));
  const top = c.length > 2 ? expressionOf(byPowers(polynomialOf(whole), DT).at(-1) ?? new Map()) : ZERO;
  if (!termsOf(top).some((term) => degreeIn(term, G) === c.length - 1) || top === whole) return undefined;
  const limit = atValues(top, derived);
  const isOwn = (base: Expr) => !dependsOn(base, (symbol) => symbol !== G && !isDesigned(symbol));
  return [...factored(limit).powers.keys()].every((base) => isOwn(base) || !contains(base, G))
    ? zerosText(limit, G)
    : undefined;
}

/** The roots of a polynomial in numbers, those at zero among them. */
function rootsAt(c: readonly Polynomial[], rows: FrozenRows): Factors {
  return ({ thetas, values }) => {
    const named = rows.values(values);
    return allRootsOf(numerically(c)((symbol) => thetas[THETAS.indexOf(symbol)] ?? named(symbol)));
  };
}

/** Whether the step is its tableau's stability function, of the rates that the discretization in space gives. */
function isByRates(program: LocalProgram): boolean {
  const [{ unknowns }, later] = program.step;
  // A fixed number of solves with another matrix than the Jacobian makes another method of the tableau.
  const { rule, solves } = readLinearization(program.scheme);
  const solved =
    rule === "taylor" || solves === "converge" || program.problem.equations.every(({ residual }) => isLinear(residual));
  return Boolean(
    program.time.recurrence || (solved && program.time.tableaux.length === 1 && (later || unknowns.length > 1)),
  );
}

/** The coefficients of the powers of z if the step goes by rates, and otherwise of G. */
export function polynomialOfRows(rows: FrozenRows): Polynomial[] {
  const symbols = new Symbols(rows);
  return normalized(isByRates(rows.program) ? symbols.ofSpace() : symbols.ofStep(), symbols);
}

/** The formulas of that polynomial. `derived` are the parameters that follow from others. */
export function formulasOf(
  c: readonly Polynomial[],
  rows: FrozenRows,
  derived: readonly Parameter[] = [],
): WaveFormulas {
  const write = writerFor(rows);
  const root = c.length === 2 && concise(neg(write.ratio(c[0], c[1])));
  if (isByRates(rows.program)) return { z: root ? { value: root } : { polynomial: write.polynomial(c, Z) } };
  const found = attempt(() => ({ ...waveFormulas(c, new Symbols(rows), write), longSteps: forLongSteps(c, derived) }));
  return {
    polynomial: write.polynomial(c, G),
    ...(root && { factor: root }),
    ...Object.fromEntries(
      Object.entries(typeof found === "object" ? found : {}).filter(([, text]) => text && text.length <= SHORT),
    ),
  };
}

/** The same in numbers. */
function factorsOfRows(c: readonly Polynomial[], rows: FrozenRows): Factors {
  if (!isByRates(rows.program)) return rootsAt(c, rows);
  return (probe) => rootsAt(c, rows)(probe).map(stabilityFunction(activeTableaux(rows.program)[0]));
}

/** The same formulas, derived for the twin of a probe. */
export function factorsOfTwin(): Factors {
  let factors: Factors | undefined;
  return (probe) => {
    const twin = probe.twin() as LocalProgram;
    const state = new State(twin);
    const own = state.at(state.places[0]);
    const rows = new FrozenRows(twin);
    factors ??= factorsOfRows(polynomialOfRows(rows), rows);
    return factors({ ...probe, values: (symbol) => (isStep(symbol) ? probe.values(symbol) : own(symbol)) });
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
  const polynomial = attempt(() => polynomialOfRows(rows));
  // The stencil's coefficients are listed here too.
  attempt(() => rows.ofStages());
  const isShort = typeof polynomial === "object" && polynomial.reduce((n, p) => n + p.size, 0) <= MAX_TERMS;
  const formulas = isShort && {
    ...(isByRates(program) && { factor: describeTableau(activeTableaux(program)[0]).stabilityFunction }),
    ...formulasOf(polynomial, rows),
  };
  const coefficients = Object.fromEntries([...rows.coefficients].map(([name, e]) => [show(name), shorten(e)]));
  if (!formulas || JSON.stringify(formulas).length > MAX_LENGTH) {
    const reason = typeof polynomial === "string" ? polynomial : "it is too long to write";
    return { amplification: { status: "not applicable", note: `There is no formula, since ${reason}.`, coefficients } };
  }
  const { step: stages, space } = rows.program;
  const notes = [
    ...(stages.every(({ linear, constantMatrix }) => linear && constantMatrix) && !rows.coefficients.size
      ? []
      : ["Coefficients and fields are frozen at any one point."]),
    ...(space.knots ? ["For equal cells."] : []),
  ];
  const note = notes.length > 0 && { note: notes.join(" ") };
  const status = rows.program.time.recurrence ? "numerical" : "exact";
  const plain = mapFormulas(formulas, (text) => dimensionlessOf(program).spelledOut(text));
  return {
    amplification: { status, ...note, ...plain, dimensionless: formulas, coefficients },
    factors: factorsOfRows(polynomial, rows),
    polynomial,
  };
}

/** `values` give the grid and a place. */
export function describeStepStencil(rows: FrozenRows, values: Values): StepStencilReport {
  const { program } = rows;
  const { scheme, substeps, time } = program;
  if (time.recurrence) return inapplicable("It grows with the number of stages.").stepStencil;
  const levels = solvesOf(program).flatMap(({ unknowns }) => unknowns);
  const timeOf = (level: string) =>
    isWhole(level)
      ? stepOf(level)
      : evaluate(atValues(levels.find(({ name }) => name === level)?.time ?? ONE, scheme.parameters));
  const found = attempt(() =>
    rows.ofStages().map(({ solve: stage, law, level: own, entries }) => ({
      stage: stage.name,
      equation: stage.unknowns.length > 1 ? `${law.field}[${own.name}]` : law.field,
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
        .sort((a, b) => b.time - a.time || (a.offset.map((by, axis) => by - b.offset[axis]).findLast(Boolean) ?? 0)),
    })),
  );
  return typeof found === "string"
    ? inapplicable(`It is not derived, since ${found}.`).stepStencil
    : { status: "exact", rows: found };
}
