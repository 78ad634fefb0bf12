/** The frozen stencil and the amplification factor, as formulas. */

import { allRootsOf } from "../../analyze/algebra/roots.ts";
import type { Factors } from "../../analyze/check/factors.ts";
import { activeTableaux } from "../../analyze/order/time-order.ts";
import { State } from "../../analyze/problem/state.ts";
import { FrozenRows } from "../../analyze/stability/symbolic/entries.ts";
import {
  ANY_WAVE,
  conjugate,
  G,
  I,
  numerically,
  partsOf,
  Symbols,
  THETAS,
  Z,
} from "../../analyze/stability/symbolic/symbol.ts";
import { describeTableau, stabilityFunction } from "../../analyze/tableau/tableau.ts";
import { isStep } from "../../analyze/truncation/series.ts";
import { readLinearization } from "../../derive/program/linearize.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { solvesOf } from "../../derive/program/solves.ts";
import { isWhole, stepOf } from "../../derive/time/plan.ts";
import { DT, isLinear, show } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { attempt } from "../../symbolic/attempt.ts";
import { cached } from "../../symbolic/cache.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import {
  call,
  div,
  type Expr,
  factorsOf,
  looksNegative,
  mul,
  num,
  ONE,
  pow,
  product,
  sum,
} from "../../symbolic/expr.ts";
import { content, degreeIn } from "../../symbolic/simplify.ts";
import {
  type Accumulator,
  addTo,
  expressionOf,
  negative,
  type Polynomial,
  polynomialOf,
} from "../../symbolic/sparse.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { type AmplificationReport, BY_STAGES, inapplicable, rounded, type StepStencilReport } from "./analysis.ts";
import { joined } from "./formulas.ts";

const MAX_LENGTH = 4000;
/** A formula that only restates the polynomial is given if it is no longer than this. */
const SHORT = 400;

const isWave = (e: Expr) => dependsOn(e, (symbol) => THETAS.includes(symbol));

/** Each product of coefficients, times a function of the wave. */
const textOf = cached((p: Polynomial): string => {
  const groups = new Map<Expr, Expr[]>();
  for (const [monomial, coefficient] of p) {
    const rest = product(factorsOf(monomial).filter((factor) => !isWave(factor)));
    const wave = ANY_WAVE.reduce(
      (e, [sine, cosine], axis) =>
        degreeIn(e, sine) && degreeIn(e, cosine) ? div(mul(e, call("sin", THETAS[axis])), mul(2, sine, cosine)) : e,
      div(monomial, rest),
    );
    groups.set(rest, [...(groups.get(rest) ?? []), mul(num(coefficient), wave)]);
  }
  const degree = (wave: Expr) => ANY_WAVE.reduce((total, [sine]) => total + degreeIn(wave, sine), 0);
  const terms = [...groups]
    .sort(([a], [b]) => degreeIn(a, DT) - degreeIn(b, DT))
    .map(([rest, waves]) => {
      const [lowest] = waves.toSorted((a, b) => degree(a) - degree(b));
      const common = rest === ONE ? ONE : mul(looksNegative(lowest) ? -1 : 1, content(waves));
      return show(mul(rest, common, sum(waves.map((wave) => div(wave, common)))));
    });
  return joined(terms);
});

const bracketed = (p: Polynomial) => (/^[\w^]+$/.test(textOf(p)) ? textOf(p) : `(${textOf(p)})`);
const quotient = (top: Polynomial, bottom: Polynomial) =>
  textOf(bottom) === "1" || top.size === 0 ? textOf(top) : `${bracketed(top)}/${bracketed(bottom)}`;

/** Scaled so that the highest coefficient starts with 1, for long waves and short steps. */
function normalized(coefficients: readonly Polynomial[], symbols: Symbols): Polynomial[] {
  const cost = (monomial: Expr) =>
    1000 * Number(isWave(monomial)) + 10 * degreeIn(monomial, DT) + factorsOf(monomial).length;
  const [[monomial, coefficient]] = [...coefficients[coefficients.length - 1]].sort(([a], [b]) => cost(a) - cost(b));
  const plain = product(factorsOf(monomial).filter((factor) => !isWave(factor) && factor !== I));
  return coefficients.map((p) => symbols.times(p, polynomialOf(pow(mul(num(coefficient), plain), -1))));
}

const polynomialText = (coefficients: readonly Polynomial[], variable: Expr) =>
  coefficients
    .flatMap((p, k) => {
      if (p.size === 0) return [];
      const power = show(pow(variable, k));
      return k === 0 ? bracketed(p) : textOf(p) === "1" ? power : `${bracketed(p)}*${power}`;
    })
    .reverse()
    .join(" + ");

/** For one root, or for two that are each other's reciprocals. G = |G| exp(-i omega dt). */
function waveFormulas(
  c: readonly Polynomial[],
  symbols: Symbols,
): Pick<AmplificationReport, "dissipation" | "dispersion"> {
  if (c.length === 2) {
    const square = symbols.times(c[1], conjugate(c[1]));
    const loss = symbols.cross(c[1], conjugate(c[1]), c[0], conjugate(c[0]));
    const [re, im] = partsOf(symbols.times(c[0], conjugate(c[1])));
    return {
      dissipation: loss.size ? `1 - ${textOf(square) === "1" ? bracketed(loss) : quotient(loss, square)}` : "1",
      ...(im.size > 0 && { dispersion: `tan(omega*dt) = ${quotient(im, negative(re))}` }),
    };
  }
  const mirrored = c.length === 3 && addTo(negative(c[0]), c[2]).size === 0 && c.every((p) => partsOf(p)[1].size === 0);
  const half: Accumulator = mirrored
    ? addTo(addTo(new Map(), c[2], num(1, 2).value), c[1], num(1, 4).value)
    : new Map();
  return mirrored ? { dispersion: `sin(omega*dt/2)^2 = ${quotient(half, c[2])}` } : {};
}

/** The roots of a polynomial in numbers, those at zero among them. */
function rootsAt(c: readonly Polynomial[], rows: FrozenRows): Factors {
  return ({ thetas, values }) => {
    const named = rows.values(values);
    return allRootsOf(numerically(c)((symbol) => thetas[THETAS.indexOf(symbol)] ?? named(symbol)));
  };
}

function formulasOf(rows: FrozenRows): Omit<AmplificationReport, "status" | "coefficients"> & { factors: Factors } {
  const { program } = rows;
  const symbols = new Symbols(rows);
  const tableaux = program.time.formula ? [] : activeTableaux(program);
  const [{ unknowns }, later] = program.step;
  // A fixed number of solves with another matrix than the Jacobian makes another method of the tableau.
  const { rule, solves } = readLinearization(program.scheme);
  const solved =
    rule === "taylor" || solves === "converge" || program.problem.equations.every(({ residual }) => isLinear(residual));
  if (program.time.recurrence || (solved && program.time.tableaux.length === 1 && (later || unknowns.length > 1))) {
    const c = normalized(symbols.ofSpace(), symbols);
    const z = c.length === 2 ? { value: quotient(negative(c[0]), c[1]) } : { polynomial: polynomialText(c, Z) };
    const factors: Factors = (probe) => rootsAt(c, rows)(probe).map(stabilityFunction(tableaux[0]));
    return { factor: describeTableau(tableaux[0]).stabilityFunction, z, factors };
  }
  const c = normalized(symbols.ofStep(), symbols);
  const derived = attempt(() => waveFormulas(c, symbols));
  return {
    factors: rootsAt(c, rows),
    polynomial: polynomialText(c, G),
    ...(c.length === 2 && { factor: quotient(negative(c[0]), c[1]) }),
    ...Object.fromEntries(
      Object.entries(typeof derived === "object" ? derived : {}).filter(([, text]) => text.length <= SHORT),
    ),
  };
}

/** The same formulas, derived for the twin of a probe. */
export function factorsOfTwin(): Factors {
  let factors: Factors | undefined;
  return (probe) => {
    const twin = probe.twin() as LocalProgram;
    const state = new State(twin);
    const own = state.at(state.places[0]);
    factors ??= formulasOf(new FrozenRows(twin)).factors;
    return factors({ ...probe, values: (symbol) => (isStep(symbol) ? probe.values(symbol) : own(symbol)) });
  };
}

/** `shorten` writes a frozen coefficient. `factors` gives the same formulas in numbers. */
export function describeAmplification(
  rows: FrozenRows,
  shorten: (e: Expr) => string,
): { amplification: AmplificationReport; factors?: Factors } {
  if (rows.program.time.recurrence && !activeTableaux(rows.program).length)
    return { amplification: inapplicable(BY_STAGES).amplification };
  const found = attempt(() => formulasOf(rows));
  // The stencil's coefficients are listed here too.
  attempt(() => rows.ofStages());
  const coefficients = Object.fromEntries([...rows.coefficients].map(([name, e]) => [show(name), shorten(e)]));
  if (typeof found === "string" || JSON.stringify(found).length > MAX_LENGTH) {
    const reason = typeof found === "string" ? found : "it is too long to write";
    return { amplification: { status: "not applicable", note: `There is no formula, since ${reason}.`, coefficients } };
  }
  const { factors, ...formulas } = found;
  const { step: stages, space } = rows.program;
  const notes = [
    ...(stages.every(({ linear, constantMatrix }) => linear && constantMatrix) && !rows.coefficients.size
      ? []
      : ["Coefficients and fields are frozen at any one point."]),
    ...(space.knots ? ["For equal cells."] : []),
  ];
  const note = notes.length > 0 && { note: notes.join(" ") };
  const status = rows.program.time.recurrence ? "numerical" : "exact";
  return { amplification: { status, ...note, ...formulas, coefficients }, factors };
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
