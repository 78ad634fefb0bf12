/** The polynomial that a report gives for the amplification factors, and the factors that it stands for. */

import { readLinearization } from "../../../derive/program/linearize.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { DT, isLinear } from "../../../model/jets.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { factorsOf, mul, num, pow, product } from "../../../symbolic/expr.ts";
import { degreeIn } from "../../../symbolic/simplify.ts";
import type { Polynomial } from "../../../symbolic/sparse.ts";
import { polynomialOf } from "../../../symbolic/sparse.ts";
import { isWave } from "../../algebra/identities.ts";
import { allRootsOf } from "../../algebra/roots.ts";
import type { Factors } from "../../check/stability/factors.ts";
import { activeTableaux } from "../../order/time-order.ts";
import { State } from "../../problem/state.ts";
import { stabilityFunction } from "../../tableau/tableau.ts";
import { isStep } from "../../truncation/series.ts";
import { FrozenRows } from "./entries.ts";
import { I, numerically, Symbols, THETAS } from "./symbol.ts";

/** The number of terms in all the coefficients of a polynomial. */
export const termCount = (coefficients: readonly Polynomial[]): number =>
  coefficients.reduce((count, { size }) => count + size, 0);

/** Scaled so that the highest coefficient starts with 1, for long waves and short steps. */
function normalized(coefficients: readonly Polynomial[], symbols: Symbols): Polynomial[] {
  const cost = (monomial: Expr) =>
    1000 * Number(isWave(monomial)) + 10 * degreeIn(monomial, DT) + factorsOf(monomial).length;
  const [[monomial, coefficient]] = [...coefficients[coefficients.length - 1]].sort(([a], [b]) => cost(a) - cost(b));
  const plain = product(factorsOf(monomial).filter((factor) => !isWave(factor) && factor !== I));
  return coefficients.map((p) => symbols.times(p, polynomialOf(pow(mul(num(coefficient), plain), -1))));
}

/** Whether G is R(z), where R is the stability function of the step's tableau and z/dt an eigenvalue in space. */
export function hasStabilityFunction(program: LocalProgram): boolean {
  const [{ unknowns }, later] = program.step;
  // A fixed number of solves with another matrix than the Jacobian makes another method of the tableau.
  const { rule, solves } = readLinearization(program.scheme);
  const solved =
    rule === "taylor" || solves === "converge" || program.problem.equations.every(({ residual }) => isLinear(residual));
  return Boolean(
    program.time.recurrence || (solved && program.time.tableaux.length === 1 && (later || unknowns.length > 1)),
  );
}

/** The coefficients of the powers of z if the step has a stability function, and otherwise of G. */
export function polynomialOfRows(rows: FrozenRows): Polynomial[] {
  const symbols = new Symbols(rows);
  return normalized(hasStabilityFunction(rows.program) ? symbols.ofSpace() : symbols.ofStep(), symbols);
}

/** The factors that this polynomial gives in numbers, those at zero among them. */
export function factorsOfRows(polynomial: readonly Polynomial[], rows: FrozenRows): Factors {
  const { program } = rows;
  return ({ thetas, values }) => {
    const frozen = rows.values(values);
    const roots = allRootsOf(numerically(polynomial)((symbol) => thetas[THETAS.indexOf(symbol)] ?? frozen(symbol)));
    return hasStabilityFunction(program) ? roots.map(stabilityFunction(activeTableaux(program)[0])) : roots;
  };
}

/** The same factors, derived anew for the twin on which a probe runs. */
export function factorsOfTwin(): Factors {
  let factors: Factors | undefined;
  return (probe) => {
    const twin = probe.twin() as LocalProgram;
    const state = new State(twin);
    const ofTwin = state.at(state.places[0]);
    const rows = new FrozenRows(twin);
    factors ??= factorsOfRows(polynomialOfRows(rows), rows);
    return factors({ ...probe, values: (symbol) => (isStep(symbol) ? probe.values(symbol) : ofTwin(symbol)) });
  };
}
