/** The formulas that hold the scheme's parameters as symbols. */

import { concise } from "../../../analyze/algebra/concise.ts";
import { check } from "../../../analyze/check/claim.ts";
import { limitOn } from "../../../analyze/check/stability/step-limit.ts";
import { CompiledStep } from "../../../analyze/check/step.ts";
import { designSymbol } from "../../../analyze/design/family.ts";
import { asDeclared, familyPolynomial, familyTerms, limitInSymbols } from "../../../analyze/family.ts";
import type { Grid } from "../../../analyze/grid.ts";
import type { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import type { Waves } from "../../../analyze/stability/waves.ts";
import type { Truncation } from "../../../analyze/truncation/truncation.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { show, withNames } from "../../../model/jets.ts";
import type { Parameter } from "../../../model/parameters.ts";
import { atValues } from "../../../model/parameters.ts";
import { resultOrReason } from "../../../symbolic/attempt.ts";
import type { Sym } from "../../../symbolic/expr.ts";
import type { Polynomial } from "../../../symbolic/sparse.ts";
import { isConstant } from "../../../symbolic/traverse.ts";
import type { Abbreviations } from "../notation/formulas.ts";
import { lettersOf } from "../notation/letters.ts";
import { conditionOf } from "./limit.ts";
import type { FamilyReport } from "./report.ts";
import { equationsWith } from "./step-error.ts";
import { formulasOf, mapFormulas } from "./von-neumann.ts";

/** A longer formula shows nothing of how it depends on a parameter. */
const [MAX_TERMS, MAX_LENGTH] = [70, 700];

/** The result, unless the calculation is given up. */
function tractable<Result extends object>(calculate: () => Result | undefined): Result | undefined {
  const found = resultOrReason(calculate);
  return typeof found === "object" ? found : undefined;
}

/** The leading terms of the error. A term that vanishes for the member leads here, and hides the member's. */
export const familyErrors = (program: LocalProgram, member: Truncation, data: Abbreviations) =>
  tractable((): FamilyReport["stepError"] => {
    const found = familyTerms(program, member);
    if (!found) return undefined;
    const equations = equationsWith(program, found.terms, found.solutions, data, true);
    const isShort = equations.every(({ residual }) => residual.length <= MAX_LENGTH);
    return isShort ? { parameters: found.free.map(show), equations } : undefined;
  });

/** The formulas of a family's polynomial, with other letters for the symbols of a wave that a parameter takes. */
function inLetters(polynomial: Polynomial[], rows: FrozenRows, derived: Parameter[], letters: Record<string, string>) {
  const nameOf = ({ name, scope }: Sym) =>
    scope === "wave" ? name.replace(/^[A-Za-z]+/, (word) => letters[word]) : undefined;
  const { dissipation, dispersion, ...others } = withNames(nameOf, () => formulasOf(polynomial, rows, derived));
  // A real factor, which has no dispersion, shows its own modulus.
  return mapFormulas({ ...others, ...(dispersion && { dispersion, ...(dissipation && { dissipation }) }) }, (text) =>
    text.replace(/^(\w+\()omega\*dt/, `$1${letters.omega}*${letters.dt}`),
  );
}

/** `member` is the polynomial whose roots were checked. */
export const familyFactor = (rows: FrozenRows, member: readonly Polynomial[], grid: Grid) =>
  tractable((): FamilyReport["amplification"] => {
    const found = familyPolynomial(rows, member, grid, MAX_TERMS);
    if (!found) return undefined;
    const { family, polynomial, free } = found;
    const derived = rows.program.scheme.parameters
      .filter(({ value }) => !isConstant(value))
      .map(({ symbol, value }) => ({
        symbol: designSymbol(symbol.name),
        value: atValues(value, family.program.scheme.parameters),
      }));
    const letters: Record<string, string> = lettersOf(rows.program);
    const formulas = inLetters(polynomial, family, derived, letters);
    const main = formulas.factor ?? formulas.polynomial ?? Object.values(formulas.z ?? {})[0];
    if (main.length > MAX_LENGTH) return undefined;
    const renamed = ["theta", "G", "z", "i", "omega"].filter((key) => letters[key] !== key);
    const added = [...family.coefficients].slice(rows.coefficients.size);
    return {
      parameters: free.map(show),
      renamed: Object.fromEntries(renamed.map((key) => [key, letters[key]])),
      derived: derived.map(({ symbol }) => show(symbol)),
      ...formulas,
      coefficients: Object.fromEntries(added.map((each) => each.map(show))),
    };
  });

/** A limit that was found for other values than the declared ones is checked on the step that those give. */
export const familyLimit = (rows: FrozenRows, declaredWaves: Waves, step: CompiledStep) =>
  tractable((): FamilyReport["stepLimit"] => {
    const found = limitInSymbols(rows, declaredWaves);
    if (!found) return undefined;
    const { family, free, waves, place, verdict, closed } = found;
    const { program: member, grid } = waves;
    const claim = limitOn({ verdict, dt: closed.dt }, grid, waves.growthRate);
    const evidence =
      waves === declaredWaves ? undefined : check(claim, new CompiledStep(member, step.compile)).evidence;
    if (evidence === "measured") return undefined;
    const values = free.map((symbol) => [show(symbol), show(atValues(asDeclared(symbol), member.scheme.parameters))]);
    return {
      parameters: free.map(show),
      formula: concise(closed.formula),
      condition: conditionOf(closed, family, waves.dispersion.state.at(place, grid.spacings)),
      wave: [...closed.thetas],
      principal: closed.principal,
      ...(evidence && { member: { values: Object.fromEntries(values), evidence } }),
    };
  });
