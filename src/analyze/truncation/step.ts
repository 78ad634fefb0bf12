/** The residual that a solution leaves in a whole step, once the levels inside the step have been found from it. */

import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { atLevel, NEW, stepOf } from "../../derive/time/plan.ts";
import { DT, fieldSymbol, type Jet, jetSymbol, jetsIn, rankOf, spaceDerivative } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { reaches, scalarOf } from "../../model/scalars.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { div, type Expr, factorial, mul, ONE, pow, sub, ZERO } from "../../symbolic/expr.ts";
import { expressionOf, type Polynomial } from "../../symbolic/sparse.ts";
import { inProblemFields } from "../step/equations.ts";
import { Defects } from "./defects.ts";
import { variation } from "./samples.ts";
import { constant, type Degrees, degreesOf, raised, type Series, times, timesGrade, upTo } from "./series.ts";
import type { Solutions } from "./solutions.ts";
import { type ExpansionOptions, keyOf, leadingPart, NO_DEFECTS, response, StepRows } from "./step-rows.ts";

/** The jets of a law's own field come before those of any other. */
const OTHER_FIELD = 100;

/**
 * What each row is a multiple of its law by: a `grade`, and the `inverse` of its coefficient. That shows in the row's response to
 * a wrong rate of change. With `ofLevel` the response is to a wrong new level, so that a residual is the error of that level.
 */
function unitsOf(rows: StepRows, ofLevel: boolean): { grade: Expr; inverse: Polynomial }[] {
  const { closing, program, solutions, taylor } = rows;
  const orders = new Map(closing.map(({ law }) => [law.field, leadingPart(law).order]));
  const expand = rows.expander(NO_DEFECTS, (field, k) => {
    if (ofLevel) return k === stepOf(NEW.name) ? variation(field) : ZERO;
    const order = orders.get(field) ?? 0;
    return div(mul(variation(field), pow(mul(k, rows.length), order)), factorial(order));
  });
  return closing.map((equation) => {
    const { law } = equation;
    const part = atValues(leadingPart(law).part, program.scheme.parameters);
    const rank = (jet: Jet) => rankOf(jet) + (jet.field === law.field ? 0 : OTHER_FIELD);
    const [jet = jetBehind(fieldSymbol(law.field))] = jetsIn(part).sort((a, b) => rank(a) - rank(b));
    const varied = jetSymbol({ ...jet, field: jetBehind(variation(jet.field)).field });
    const { grade, coefficient } = rows.leadingResponse(equation, expand, () => [varied]);
    const ofLaw = taylor
      .with((each) => constant(solutions.reduce(spaceDerivative(inProblemFields(program, each.field), each))))
      .expand(ofLevel ? ONE : differentiate(part, jetSymbol(jet)), upTo(0));
    const ofRow = mul(program.substeps, expressionOf(solutions.reduce(response(coefficient, varied))));
    return { grade, inverse: solutions.reduce(div(expressionOf(ofLaw.get(ONE) ?? new Map()), ofRow)) };
  });
}

export class StepExpansion {
  private readonly rows: StepRows;
  private readonly units: ReturnType<typeof unitsOf>;
  private readonly defects: Defects;
  /** The residuals are divided by this power of dt, so the defects are needed to that many more degrees. */
  private readonly orderInTime: number;

  /** For a stage of the start-up, a residual is the error of the new level itself, and not that of the equation. */
  constructor(program: LocalProgram, solutions: Solutions, options: ExpansionOptions = {}) {
    this.rows = new StepRows(program, solutions, options);
    this.units = unitsOf(this.rows, Boolean(options.start));
    this.defects = new Defects(this.rows);
    this.orderInTime = options.start ? 0 : Math.max(...this.rows.closing.map(({ law }) => leadingPart(law).order));
  }

  /** The residual for each law, scaled as the law itself is, and then for each carried number. The degrees of later calls must not fall. */
  residuals(precision: Degrees): Series[] {
    const { rows, defects } = this;
    defects.findUpTo(raised(precision, degreesOf(rows.taylor.leadingGrade(rows.length)), this.orderInTime));
    const expand = rows.expander(defects.of);
    const ofLaws = rows.closing.map((equation, i) => {
      const { grade, inverse } = this.units[i];
      const row = timesGrade(expand(equation, raised(precision, degreesOf(grade)))[0], pow(grade, -1));
      return times(rows.solutions, row, constant(inverse), precision);
    });
    // A carried number strays from what it stands for. One that builds on its old value adds that up, step by step.
    const ofNumbers = [...(rows.program.numbers?.next.values ?? [])].map(([number, next]) => {
      const accumulates = reaches(next, (symbol) => symbol === number);
      const miss = div(sub(next, atLevel(scalarOf(number).of, NEW)), accumulates ? DT : ONE);
      return rows.atOutput(miss, defects.of, precision);
    });
    return [...ofLaws, ...ofNumbers];
  }

  /** The defects of the levels that the sub-steps leave, as far as they have been found. */
  get betweenSubsteps(): Series[] {
    return this.rows.inner
      .filter(({ level }) => level === NEW)
      .flatMap((equation) => this.defects.of(keyOf(equation), 0) ?? []);
  }
}
