/**
 * The analysis with the scheme's parameters left as symbols. The checks run on the member that the declared values give,
 * so a formula of the family stands only if it comes to that member's own.
 */

import type { LocalProgram } from "../derive/program/program.ts";
import { DT } from "../model/jets.ts";
import { atValues, parameterValues } from "../model/parameters.ts";
import { cached } from "../symbolic/cache.ts";
import type { Values } from "../symbolic/evaluate.ts";
import type { Expr, Sym } from "../symbolic/expr.ts";
import { add, div, num, ONE, sym, ZERO } from "../symbolic/expr.ts";
import { range } from "../symbolic/lists.ts";
import type { Polynomial } from "../symbolic/sparse.ts";
import { expressionOf } from "../symbolic/sparse.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../symbolic/traverse.ts";
import { distance, largestModulus, modulus } from "./algebra/complex.ts";
import { allRootsOf } from "./algebra/roots.ts";
import { designSymbol, inSymbols, isDesigned, withValues } from "./design/family.ts";
import type { Grid } from "./grid.ts";
import { dispersionOf } from "./problem/dispersion.ts";
import { OFF_CENTRE } from "./problem/state.ts";
import { waveLimit } from "./stability/step-limit.ts";
import { polynomialOfRows, termCount } from "./stability/symbolic/amplification.ts";
import { closedLimit } from "./stability/symbolic/closed-limit.ts";
import { FrozenRows } from "./stability/symbolic/entries.ts";
import { numerically, Symbols, THETAS } from "./stability/symbolic/symbol.ts";
import { type Waves, wavesOn } from "./stability/waves.ts";
import { interiorRows } from "./step/equations.ts";
import type { ErrorTerm } from "./truncation/leading.ts";
import { leadersOf, leadingTerms, semidiscrete } from "./truncation/leading.ts";
import { lastPlaceIn } from "./truncation/rounding.ts";
import { anySolution } from "./truncation/samples.ts";
import { Solutions } from "./truncation/solutions.ts";
import { StepExpansion } from "./truncation/step.ts";
import type { Truncation } from "./truncation/truncation.ts";

/** The products of terms that the expansion may take. It is a small share of what the member's may. */
const ALLOWANCE = 15_000;

const symbolicOf = cached((program: LocalProgram) =>
  inSymbols(
    program,
    program.scheme.parameters.map(({ symbol }) => designSymbol(symbol.name)),
  ),
);

/** The family's rows, which go on with the names that the member's have given. */
const rowsOfFamily = ({ program, coefficients }: FrozenRows) =>
  new FrozenRows(symbolicOf(program), new Map(coefficients));

/** An expression with the scheme's parameters in place of the family's symbols. */
export const asDeclared = (e: Expr): Expr =>
  mapSymbols(e, (symbol) => (isDesigned(symbol) ? sym(symbol.name, "scheme") : undefined));

const freeIn = (all: readonly Polynomial[]): Sym[] =>
  symbolsOf(...all.flatMap((p) => [...p.keys()])).filter(isDesigned);

function termsInSymbols(program: LocalProgram, member: Truncation, solutions: Solutions): ErrorTerm[] {
  const family = symbolicOf(program);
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

/** The leading terms of the family's error, and the parameters that are `free` in them. */
export function familyTerms(program: LocalProgram, member: Truncation) {
  const hasForks = typeof member.whole === "object" && member.whole.forks?.length;
  if (!program.scheme.parameters.length || !member.terms.length || hasForks) return undefined;
  const samples = anySolution(dispersionOf(program).state);
  const solutions = new Solutions(program.problem, samples, ALLOWANCE);
  const terms = termsInSymbols(program, member, solutions);
  const tolerance = lastPlaceIn(program.scheme) ? 1e-3 : 1e-9;
  const agrees = ({ field, grade, coefficient }: ErrorTerm) => {
    const ofFamily = asDeclared(expressionOf(coefficient));
    const term = member.terms.find((each) => each.field === field && each.grade === grade);
    const ofMember = expressionOf(term?.coefficient ?? new Map());
    return samples.every(
      ({ value, size }) => Math.abs(value(ofFamily) - value(ofMember)) <= tolerance * size(ofFamily),
    );
  };
  const free = freeIn(terms.map(({ coefficient }) => coefficient));
  return free.length && terms.every(agrees) ? { terms, solutions, free } : undefined;
}

/** The values for a wave of no special length, at a place of no special symmetry. */
function genericValues(rows: FrozenRows, program: LocalProgram, { spacings, dt }: Grid): Values {
  const { state } = dispersionOf(program);
  const frozen = rows.values(state.at(state.within(OFF_CENTRE), spacings));
  return (symbol) => (symbol === DT ? dt : THETAS.includes(symbol) ? 1 + THETAS.indexOf(symbol) / 3 : frozen(symbol));
}

/** The family's polynomial for the amplification factors, if it has at most `maxTerms`. `member` is that of the `rows`. */
export function familyPolynomial(rows: FrozenRows, member: readonly Polynomial[], grid: Grid, maxTerms: number) {
  if (termCount(member) > maxTerms) return undefined;
  const family = rowsOfFamily(rows);
  const polynomial = polynomialOfRows(family);
  const free = freeIn(polynomial);
  if (!free.length || termCount(polynomial) > maxTerms) return undefined;
  const values = genericValues(family, rows.program, grid);
  const [ofFamily, ofMember] = [polynomial, member].map((each) => allRootsOf(numerically(each)(values)));
  // A triple root has only a third of its digits.
  const agrees = ofMember.every((root) => ofFamily.some((each) => distance(each, root) <= 1e-4 * (1 + modulus(root))));
  return agrees ? { family, polynomial, free } : undefined;
}

/** A member nearby whose shortest wave is stable for short steps, and grows at once beyond some step. */
function memberWithLimit(family: FrozenRows, program: LocalProgram, grid: Grid): LocalProgram | undefined {
  const shortest = new Symbols(
    family,
    grid.spacings.map(() => [ONE, ZERO]),
  ).ofStep();
  const [polynomial, generic] = [numerically(shortest), genericValues(family, program, grid)];
  const members = freeIn(shortest).flatMap((symbol) => {
    const value = atValues(asDeclared(symbol), program.scheme.parameters);
    return [div(value, 2), div(value, 4), add(value, num(1, 4))].map((other) =>
      withValues(program, (each) => (each === symbol ? other : undefined)),
    );
  });
  return members.find(({ scheme }) => {
    const ofMember = parameterValues(scheme.parameters);
    const values: Values = (symbol) => (isDesigned(symbol) ? ofMember(asDeclared(symbol) as Sym) : generic(symbol));
    const growth = (dt: number) =>
      largestModulus(allRootsOf(polynomial((symbol) => (symbol === DT ? dt : values(symbol)))));
    const steps = range(-10, 10).map((k) => grid.dt * 4 ** k);
    const first = steps.findIndex((dt) => !(growth(dt) <= 1 + 1e-6));
    return first > 0 && growth(4 * steps[first]) > 1.05;
  });
}

/** The limit of the wave that grows first. The `waves` are the declared member's or, if that has no limit, those of one nearby. */
export function limitInSymbols(rows: FrozenRows, declared: Waves) {
  const { program, grid } = declared;
  if (program.requiredStep || program.time.recurrence) return undefined;
  const family = rowsOfFamily(rows);
  const weights = family.ofStages().flatMap(({ entries }) => entries.map(({ weight }) => weight));
  if (!freeIn(weights).length || family.coefficients.size > rows.coefficients.size) return undefined;
  const member =
    waveLimit(declared).verdict === "stable for every step" ? memberWithLimit(family, program, grid) : program;
  if (!member) return undefined;
  const waves = member === program ? declared : wavesOn(member, grid);
  const { wave, dt, verdict } = waveLimit(waves);
  if (!wave || !dt) return undefined;
  const closed = closedLimit(family, waves, { ...wave, dt });
  if (!closed || closed.constant) return undefined;
  const free = symbolsOf(closed.formula).filter(isDesigned);
  return free.length ? { family, free, waves, place: wave.place, verdict, closed } : undefined;
}
