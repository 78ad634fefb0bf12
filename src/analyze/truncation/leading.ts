/** The search for the leading terms of a residual, degree by degree. */

import type { LocalProgram } from "../../derive/program/program.ts";
import { statedLaws } from "../../derive/rewrite/form.ts";
import { toDouble } from "../../symbolic/evaluate.ts";
import { type Expr, ONE, pow } from "../../symbolic/expr.ts";
import { expressionOf, type Polynomial } from "../../symbolic/sparse.ts";
import { inProblemFields, residualOf, sharedOut } from "../step/equations.ts";
import { lastPlaceIn, movedPrograms, withoutRounding } from "./rounding.ts";
import { Rows } from "./rows.ts";
import { constant, type Degrees, degreesOf, raised, type Series, times, timesGrade, upTo } from "./series.ts";
import type { Solutions } from "./solutions.ts";
import { Taylor } from "./taylor.ts";

/** coefficient * grade, in the equation of one field. */
export interface ErrorTerm extends Degrees {
  field: string;
  grade: Expr;
  coefficient: Polynomial;
}

export interface Leading {
  terms: ErrorTerm[];
  /** The orders in h and in dt. */
  space: number | null;
  time: number | null;
  /** The expressions whose signs choose among the branches of a row. The terms hold where none of them vanishes. */
  forks?: Expr[];
}

/** For each law, the residual of a solution. */
export type Residuals = (precision: Degrees) => Series[];

const MAX_DEGREE = 20;
const MAX_QUOTIENT = 11;

/** The lowest power of one variable that no power of the other helps. Null if there is none. */
export function orderIn(terms: readonly Pick<Degrees, "h" | "dt">[], own: "h" | "dt"): number | null {
  const other = own === "h" ? "dt" : "h";
  const powers = terms.filter((term) => term[other] <= 0 && (term[own] >= 0 || own === "h")).map((term) => term[own]);
  return powers.length ? Math.max(Math.min(...powers), 0) : null;
}

/** The terms that no other hides, and their orders. */
export function leadersOf(terms: readonly ErrorTerm[]): Leading {
  const hides = (a: ErrorTerm, b: ErrorTerm) =>
    a.h >= 0 && a.dt >= 0 && a.h <= b.h && a.dt <= b.dt && a.total < b.total;
  return {
    terms: terms.filter((term) => !terms.some((other) => hides(other, term))).sort((a, b) => a.dt - b.dt || a.h - b.h),
    space: orderIn(terms, "h"),
    time: orderIn(terms, "dt"),
  };
}

/**
 * Raises the degree until a term in h alone and one in dt alone are found. A mixed term of still higher degree is
 * smaller than their sum. `within` caps the powers that are looked at, and 0 leaves a variable out.
 */
export function leadingTerms(
  { form, scheme }: LocalProgram,
  solutions: Solutions,
  residuals: Residuals,
  within: Partial<Degrees> = {},
): Leading {
  const box = { ...upTo(MAX_DEGREE), ...within };
  const terms: ErrorTerm[] = [];
  // Rounded weights support only so many digits of a coefficient, so it is written as the simplest fraction that has them.
  const unit = lastPlaceIn(scheme);
  const shortened = (p: Polynomial): Polynomial =>
    unit ? new Map([...p].map(([e, c]) => [e, c.simplify(Math.min(unit, 1e-4 * Math.abs(toDouble(c))))])) : p;
  const gather = (precision: Degrees) => {
    for (const [i, series] of residuals(precision).entries()) {
      for (const [grade, p] of series) {
        const degrees = degreesOf(grade);
        const coefficient =
          degrees.total === precision.total || precision.total === 0 ? solutions.pruned(p) : undefined;
        if (coefficient?.size)
          terms.push({
            ...degrees,
            field: statedLaws(form)[i]?.field ?? "",
            grade,
            coefficient: shortened(coefficient),
          });
      }
    }
  };
  let total = 0;
  for (; total <= box.total; total++) {
    gather({ ...box, total });
    // Multiples of a term that has been found are of no interest.
    for (const { h, dt } of terms) {
      if (dt === 0) box.h = Math.min(box.h, h - 1);
      if (h === 0) box.dt = Math.min(box.dt, dt - 1);
    }
    const [space, time] = [box.h <= 0 ? 0 : orderIn(terms, "h"), box.dt <= 0 ? 0 : orderIn(terms, "dt")];
    if (Math.min(box.h, box.dt) < 0 || (space !== null && time !== null && total >= Math.max(space, time))) break;
  }
  // A term such as h^6/dt outgrows all others as the step shrinks, however high its degree.
  const open = () =>
    within.h === undefined && within.dt === undefined && terms.every(({ h, dt }) => dt >= 0 && h + dt > 0);
  while (open() && ++total <= MAX_QUOTIENT) gather({ ...upTo(total), dt: -1 });
  return leadersOf(terms);
}

/** The residuals of the discretization in space alone, with time left continuous. */
export function semidiscrete(program: LocalProgram, solutions: Solutions): Residuals {
  const all = [program, ...movedPrograms(program)].map((each) => inSpaceAlone(each, solutions));
  return (precision) => {
    const found = all.map((residuals) => residuals(precision));
    const versionsOf = (law: number) => found.map((each) => each[law]);
    return found[0].map((_, law) => withoutRounding(versionsOf(law), solutions.samples)[0]);
  };
}

function inSpaceAlone(program: LocalProgram, solutions: Solutions): Residuals {
  const rows = new Rows(program, new Taylor(solutions));
  const expand = rows.on((field) => constant(solutions.reduce(inProblemFields(program, field))));
  // A row that weights its sites is that multiple of its law.
  const [[grade, weight]] = [...expand(sharedOut(program, ONE), upTo(4))].sort(
    ([a], [b]) => degreesOf(a).h - degreesOf(b).h,
  );
  const inverse = constant(solutions.reduce(pow(expressionOf(weight), -1)));
  const equations = statedLaws(program.form).map((law) => sharedOut(program, residualOf(law)));
  return (precision) =>
    equations.map((parts) => {
      const row = timesGrade(expand(parts, raised(precision, degreesOf(grade))), pow(grade, -1));
      return times(solutions, row, inverse, precision);
    });
}
