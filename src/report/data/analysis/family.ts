/**
 * The analysis with the scheme's parameters left as symbols. The checks run on the member that the declared values give,
 * so a formula of the family stands only if it comes to that member's own.
 */

import { distance, largestModulus, modulus } from "../../../analyze/algebra/complex.ts";
import { concise } from "../../../analyze/algebra/concise.ts";
import { allRootsOf } from "../../../analyze/algebra/roots.ts";
import { check } from "../../../analyze/check/claim.ts";
import { limitOn } from "../../../analyze/check/stability.ts";
import { CompiledStep } from "../../../analyze/check/step.ts";
import { designSymbol, inSymbols, isDesigned, withValues } from "../../../analyze/design/family.ts";
import { interiorRows } from "../../../analyze/equations.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { dispersionOf } from "../../../analyze/problem/dispersion.ts";
import { OFF_CENTRE } from "../../../analyze/problem/state.ts";
import { waveLimit } from "../../../analyze/stability/step-limit.ts";
import { closedLimit } from "../../../analyze/stability/symbolic/closed-limit.ts";
import { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import { numerically, Symbols, THETAS } from "../../../analyze/stability/symbolic/symbol.ts";
import { type Waves, wavesOn } from "../../../analyze/stability/waves.ts";
import { type ErrorTerm, leadersOf, leadingTerms, semidiscrete } from "../../../analyze/truncation/leading.ts";
import { lastPlaceIn } from "../../../analyze/truncation/rounding.ts";
import { anySolution } from "../../../analyze/truncation/samples.ts";
import { Solutions } from "../../../analyze/truncation/solutions.ts";
import { StepExpansion } from "../../../analyze/truncation/step.ts";
import type { Truncation } from "../../../analyze/truncation/truncation.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { DT, show, withNames } from "../../../model/jets.ts";
import { atValues, parameterValues } from "../../../model/parameters.ts";
import { attempt } from "../../../symbolic/attempt.ts";
import { cached } from "../../../symbolic/cache.ts";
import type { Values } from "../../../symbolic/evaluate.ts";
import { add, div, type Expr, num, ONE, type Sym, sym, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { expressionOf, type Polynomial } from "../../../symbolic/sparse.ts";
import { dependsOn, isConstant, mapSymbols, symbolsOf } from "../../../symbolic/traverse.ts";
import { lettersOf } from "../notation.ts";
import { conditionOf } from "./limit.ts";
import type { FamilyReport } from "./report.ts";
import { equationsWith } from "./step-error.ts";
import { formulasOf, mapFormulas, polynomialOfRows } from "./von-neumann.ts";

/** The products of terms that the expansion may take. It is a small share of what the member's may. */
const ALLOWANCE = 15_000;
/** A longer formula shows nothing of how it depends on a parameter. */
const [MAX_TERMS, MAX_LENGTH] = [70, 700];

const symbolic = cached((program: LocalProgram) =>
  inSymbols(
    program,
    program.scheme.parameters.map(({ symbol }) => designSymbol(symbol.name)),
  ),
);
const declared = (e: Expr) => mapSymbols(e, (symbol) => (isDesigned(symbol) ? sym(symbol.name, "scheme") : undefined));
const freeIn = (all: readonly Polynomial[]): Sym[] =>
  symbolsOf(...all.flatMap((p) => [...p.keys()])).filter(isDesigned);

/** The result, unless the calculation is given up. */
function tractable<Result extends object>(calculate: () => Result | undefined): Result | undefined {
  const found = attempt(calculate);
  return typeof found === "object" ? found : undefined;
}

function termsInSymbols(program: LocalProgram, member: Truncation, solutions: Solutions): ErrorTerm[] {
  const family = symbolic(program);
  const most = (key: "h" | "dt" | "total") => Math.max(0, ...member.terms.map((term) => term[key]));
  const within = { h: most("h"), dt: most("dt"), total: most("total") };
  const isInRows = interiorRows(program).some((row) => dependsOn(row, ({ scope }) => scope === "scheme"));
  if (member.byOffsets || (isInRows && typeof member.whole === "object")) {
    const step = new StepExpansion(family, solutions);
    return leadingTerms(family, solutions, (precision) => step.residuals(precision), within).terms;
  }
  const inSpace = leadingTerms(family, solutions, semidiscrete(family, solutions), { ...within, dt: 0 });
  return leadersOf([...inSpace.terms, ...member.terms.filter(({ h }) => h === 0)]).terms;
}

/** The leading terms of the error. A term that vanishes for the member leads here, and hides the member's. */
export function familyErrors(program: LocalProgram, member: Truncation, shorten: (e: Expr) => Expr) {
  const { whole, terms: own } = member;
  if (!program.scheme.parameters.length || !own.length || (typeof whole === "object" && whole.forks?.length)) return;
  return tractable((): FamilyReport["stepError"] => {
    const samples = anySolution(dispersionOf(program).state);
    const solutions = new Solutions(program.problem, samples, ALLOWANCE);
    const terms = termsInSymbols(program, member, solutions);
    const agrees = ({ field, grade, coefficient }: ErrorTerm) => {
      const mine = declared(expressionOf(coefficient));
      const theirs = own.find((term) => term.field === field && term.grade === grade)?.coefficient ?? new Map();
      const tolerance = lastPlaceIn(program.scheme) ? 1e-3 : 1e-9;
      return samples.every(
        ({ value, size }) => Math.abs(value(mine) - value(expressionOf(theirs))) <= tolerance * size(mine),
      );
    };
    const free = freeIn(terms.map(({ coefficient }) => coefficient));
    if (!free.length || !terms.every(agrees)) return undefined;
    const equations = equationsWith(program, terms, solutions, shorten, true);
    return equations.some(({ residual }) => residual.length > MAX_LENGTH)
      ? undefined
      : { parameters: free.map(show), equations };
  });
}

const valuesOn = (rows: FrozenRows, program: LocalProgram, { spacings, dt }: Grid): Values => {
  const { state } = dispersionOf(program);
  const at = rows.values(state.at(state.within(OFF_CENTRE), spacings));
  return (symbol) => (symbol === DT ? dt : THETAS.includes(symbol) ? 1 + THETAS.indexOf(symbol) / 3 : at(symbol));
};

/** `member` is the polynomial whose roots were checked. */
export function familyFactor(rows: FrozenRows, member: readonly Polynomial[], grid: Grid) {
  const { program } = rows;
  if (!program.scheme.parameters.length || member.reduce((n, p) => n + p.size, 0) > MAX_TERMS) return;
  return tractable((): FamilyReport["amplification"] => {
    const family = new FrozenRows(symbolic(program), new Map(rows.coefficients));
    const c = polynomialOfRows(family);
    if (!freeIn(c).length || c.reduce((n, p) => n + p.size, 0) > MAX_TERMS) return undefined;
    const [mine, theirs] = [c, member].map((each) => allRootsOf(numerically(each)(valuesOn(family, program, grid))));
    // A triple root has only a third of its digits.
    if (!theirs.every((root) => mine.some((each) => distance(each, root) <= 1e-4 * (1 + modulus(root)))))
      return undefined;
    const derived = program.scheme.parameters.flatMap(({ symbol, value }) =>
      isConstant(value)
        ? []
        : { symbol: designSymbol(symbol.name), value: atValues(value, symbolic(program).scheme.parameters) },
    );
    const letters: Record<string, string> = lettersOf(program);
    const nameOf = ({ name, scope }: Sym) =>
      scope === "wave" ? name.replace(/^[A-Za-z]+/, (word) => letters[word]) : undefined;
    // A real factor shows its own modulus.
    const { dissipation, dispersion, ...all } = withNames(nameOf, () => formulasOf(c, family, derived));
    const formulas = mapFormulas(
      { ...all, ...(dispersion && { dispersion }), ...(dispersion && dissipation && { dissipation }) },
      (text) => text.replace(/^(\w+\()omega\*dt/, `$1${letters.omega}*${letters.dt}`),
    );
    if ((formulas.factor ?? formulas.polynomial ?? Object.values(formulas.z ?? {})[0]).length > MAX_LENGTH)
      return undefined;
    return {
      parameters: freeIn(c).map(show),
      renamed: Object.fromEntries(
        ["theta", "G", "z", "i", "omega"].flatMap((key) => (letters[key] === key ? [] : [[key, letters[key]]])),
      ),
      derived: derived.map(({ symbol }) => show(symbol)),
      ...formulas,
      coefficients: Object.fromEntries(
        [...family.coefficients].slice(rows.coefficients.size).map((each) => each.map(show)),
      ),
    };
  });
}

/** A member nearby whose shortest wave is stable for short steps, and grows at once beyond some step. */
function memberWithLimit(family: FrozenRows, program: LocalProgram, grid: Grid): LocalProgram | undefined {
  const shortest = new Symbols(
    family,
    grid.spacings.map(() => [ONE, ZERO]),
  ).ofStep();
  const [c, at] = [numerically(shortest), valuesOn(family, program, grid)];
  const members = freeIn(shortest).flatMap((symbol) => {
    const value = atValues(declared(symbol), program.scheme.parameters);
    return [div(value, 2), div(value, 4), add(value, num(1, 4))].map((other) =>
      withValues(program, (each) => (each === symbol ? other : undefined)),
    );
  });
  return members.find(({ scheme }) => {
    const own = parameterValues(scheme.parameters);
    const growth = (dt: number) =>
      largestModulus(
        allRootsOf(
          c((symbol) => (symbol === DT ? dt : isDesigned(symbol) ? own(declared(symbol) as Sym) : at(symbol))),
        ),
      );
    const steps = range(-10, 10).map((k) => grid.dt * 4 ** k);
    const first = steps.findIndex((dt) => !(growth(dt) <= 1 + 1e-6));
    return first > 0 && growth(4 * steps[first]) > 1.05;
  });
}

/** The limit is that of the wave that grows first, for the declared values or, if those have no limit, for some nearby. */
export function familyLimit(rows: FrozenRows, declaredWaves: Waves, step: CompiledStep) {
  const [{ program }, { grid }] = [rows, declaredWaves];
  if (!program.scheme.parameters.length || program.requiredStep || program.time.recurrence) return;
  return tractable((): FamilyReport["stepLimit"] => {
    const family = new FrozenRows(symbolic(program), new Map(rows.coefficients));
    const weights = family.ofStages().flatMap(({ entries }) => entries.map(({ weight }) => weight));
    if (!freeIn(weights).length || family.coefficients.size > rows.coefficients.size) return undefined;
    const member =
      waveLimit(declaredWaves).verdict === "stable for every step" ? memberWithLimit(family, program, grid) : program;
    const waves = member === program ? declaredWaves : member && wavesOn(member, grid);
    const { wave, dt, verdict } = waves ? waveLimit(waves) : { wave: undefined, dt: undefined, verdict: undefined };
    const closed = waves && wave && dt ? closedLimit(family, waves, { ...wave, dt }) : undefined;
    const free = closed && !closed.constant ? symbolsOf(closed.formula).filter(isDesigned) : [];
    if (!member || !waves || !wave || !verdict || !closed || !free.length) return undefined;
    const claim = limitOn({ verdict, dt: closed.dt }, grid, waves.growthRate);
    const evidence = member === program ? undefined : check(claim, new CompiledStep(member, step.compile)).evidence;
    if (evidence === "measured") return undefined;
    return {
      parameters: free.map(show),
      formula: concise(closed.formula),
      condition: conditionOf(closed, family, waves.dispersion.state.at(wave.place, grid.spacings)),
      wave: [...closed.thetas],
      principal: closed.principal,
      ...(evidence && {
        member: {
          values: Object.fromEntries(
            free.map((symbol) => [show(symbol), show(atValues(declared(symbol), member.scheme.parameters))]),
          ),
          evidence,
        },
      }),
    };
  });
}
