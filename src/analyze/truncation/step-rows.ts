/**
 * The rows of a whole step as series in h and dt. The levels at whole steps hold a solution. Each level in between (a stage, an
 * iterate, the result of a sub-step) holds it plus a defect, which the caller supplies.
 */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { type Law, statedLaws } from "../../derive/rewrite/form.ts";
import { isWhole, NEW, OLD, stepOf } from "../../derive/time/plan.ts";
import { DT, hasJets, jetSymbol, jetsIn, mapJets } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect } from "../../symbolic/expand.ts";
import { call, type Expr, mul, neg, num, ONE, type Sym, sum, ZERO } from "../../symbolic/expr.ts";
import { expressionOf, type Polynomial } from "../../symbolic/sparse.ts";
import { dependsOn, substitute } from "../../symbolic/traverse.ts";
import { inProblemFields, substepLength } from "../step/equations.ts";
import {
  equationsOf,
  type GroupedEquation,
  type Solve,
  type StepEquation,
  unknownKey,
  unroll,
} from "../step/unrolled.ts";
import type { Case } from "./cases.ts";
import { movedPrograms, withoutRounding } from "./rounding.ts";
import { type Levels, outputSite, Rows } from "./rows.ts";
import { isVariation } from "./samples.ts";
import { constant, type Degrees, degreesOf, isStep, mapSeries, plus, type Series, truncated, upTo } from "./series.ts";
import type { Solutions } from "./solutions.ts";
import { D, Taylor } from "./taylor.ts";
import { decidedBy, unguarded } from "./ties.ts";

/** The defect of the level that has this key, in one version of the program. */
export type DefectOf = (key: string, version: number) => Series | undefined;
/** What is added to a field at the level n + k. */
type Disturbance = (field: string, k: number) => Expr;
/** The residual of an equation, in each version of the program. */
export type Expander = (equation: StepEquation, precision: Degrees) => Series[];

export interface ExpansionOptions {
  /** A stage of the start-up, to expand in place of the step. */
  start?: Stage;
  /** Decides the branches of a formula. */
  signs?: Case;
}

/** A row's leading response, and the leading term of a test, are sought up to this degree. */
const MAX_DEGREE = 8;

export const NO_DEFECTS: DefectOf = () => undefined;

/** The key of the level that an equation is solved for. */
export const keyOf = ({ law, level, solve }: StepEquation): string => unknownKey(solve, law.field, level.name);

/** The order of a law in time, and what it takes that derivative of. */
export function leadingPart(law: Law): { order: number; part: Expr } {
  if (law.kind === "constraint") return { order: 0, part: law.residual };
  return law.quantity === ZERO
    ? { order: 0, part: neg(law.rate) }
    : { order: law.secondOrder ? 2 : 1, part: law.quantity };
}

/** To first order in the variations, the coefficient of one of their jets. */
export const response = (p: Polynomial, jet: Sym): Expr =>
  mapJets(differentiate(expressionOf(p), jet), (each) => (isVariation(each) ? ZERO : undefined));

export class StepRows {
  /** The equations for the new level, and those for all that is found on the way. */
  readonly closing: readonly StepEquation[];
  readonly inner: readonly StepEquation[];
  readonly taylor: Taylor;
  /** The length of a sub-step. */
  readonly length: Expr;
  /** The rows of each version of the program: itself, and then those with its rounded decimals moved. */
  private readonly rows: readonly Rows[];
  /** An equation in each version, with its branches decided. */
  private readonly versions: Map<StepEquation, GroupedEquation[]>;
  private readonly exact = new Map<string, Series>();

  constructor(
    readonly program: LocalProgram,
    readonly solutions: Solutions,
    { start, signs }: ExpansionOptions,
  ) {
    const programs = [program, ...movedPrograms(program)];
    const equations = programs.map((each) => {
      const stages = start ? each.startup[program.startup.flat().indexOf(start)] : each.step;
      const numbered = (e: Expr) => substitute(atValues(e, each.scheme.parameters), DT, substepLength(each));
      return equationsOf(unroll(each, stages), numbered);
    });
    // A carried field follows the solution, and is found as a level in between is.
    const closes = ({ law, level, solve }: StepEquation) =>
      level === NEW &&
      solve.slots.get(NEW.name)?.steps === 1 &&
      statedLaws(program.form).some(({ field }) => field === law.field);
    this.closing = equations[0].filter(closes);
    this.inner = equations[0].filter((equation) => !closes(equation));
    this.requireNoLaggedField();
    this.taylor = new Taylor(solutions);
    this.rows = programs.map((each) => new Rows(each, this.taylor));
    this.length = substepLength(program);
    const decide = signs ? this.decider(signs) : (parts: GroupedEquation) => parts;
    this.versions = new Map(
      equations[0].map((equation, i) => [equation, equations.map((each) => decide(each[i].parts))]),
    );
  }

  /** Equations that are expanded by one such function share their work. */
  expander(defectOf: DefectOf, disturbance?: Disturbance): Expander {
    const expanders = cached((slots: Solve["slots"]) =>
      this.rows.map((rows, k) => rows.on(this.levels(slots, (key) => defectOf(key, k), disturbance))),
    );
    return (equation, precision) =>
      withoutRounding(
        (this.versions.get(equation) ?? []).map((parts, k) => expanders(equation.solve.slots)[k](parts, precision)),
        this.solutions.samples,
      );
  }

  /** Expands a formula in the levels of the last sub-step, at the point where values are reported. */
  atOutput(e: Expr, defectOf: DefectOf, precision: Degrees): Series {
    const { scheme, space } = this.program;
    const expand = this.rows[0].on(this.levels(this.closing[0].solve.slots, (key) => defectOf(key, 0)));
    const group: SiteGroup = { title: "", sites: [outputSite(space)], from: 0, to: 0, part: (each) => each };
    return expand([{ group, equation: substitute(atValues(e, scheme.parameters), DT, this.length) }], precision);
  }

  /** The lowest grade at which an equation responds to any of these variations, and its coefficient there. */
  leadingResponse(equation: StepEquation, expand: Expander, variations: (p: Polynomial) => Sym[]) {
    const { solutions } = this;
    for (let total = 0; total <= MAX_DEGREE; total++) {
      const found = [...expand(equation, upTo(total))[0]]
        .filter(([, p]) => variations(p).some((jet) => !solutions.vanishes(solutions.reduce(response(p, jet)))))
        .sort(([a], [b]) => degreesOf(a).total - degreesOf(b).total || degreesOf(b).h - degreesOf(a).h);
      if (found.length) return { grade: found[0][0], coefficient: found[0][1] };
    }
    throw new Intractable("a row does not determine its level");
  }

  /** A carried field that stays in the equations as dt vanishes is an earlier level by another name, and has no expansion here. */
  private requireNoLaggedField(): void {
    const carried = this.program.form.fields.flatMap(({ name, carried }) => (carried ? [name] : []));
    const equations = carried.length ? this.closing.flatMap(({ parts }) => parts.map(({ equation }) => equation)) : [];
    const withoutDt = equations.map((e) => collect(e, (symbol) => symbol === DT).get(ONE) ?? ZERO);
    if (jetsIn(...withoutDt).some(({ field }) => carried.includes(field)))
      throw new Intractable("a carried field stands for an earlier level");
  }

  /** The levels of a sub-step, as series about the time of its level n. */
  private levels(
    slots: Solve["slots"],
    defectOf: (key: string) => Series | undefined,
    disturbance?: Disturbance,
  ): Levels {
    const { taylor, solutions, program } = this;
    return (field, level = OLD.name, precision) => {
      const whole = isWhole(level);
      const time = whole
        ? num(stepOf(level))
        : (this.inner.find((each) => each.level.name === level)?.level.time ?? ZERO);
      const later = call("exp", mul(atValues(time, program.scheme.parameters), this.length, D.t));
      const name = `${field} ${time.id} ${Object.values(precision)}`;
      const value = constant(solutions.reduce(inProblemFields(program, field)));
      const terms = [entryOf(this.exact, name, () => taylor.apply(later, () => value, precision))];
      // The defect of a whole level serves several sub-steps, so it is held at that level's own time.
      const defect = defectOf(unknownKey({ slots }, field, level));
      if (defect) terms.push(taylor.apply(whole ? later : ONE, (each) => truncated(defect, each), precision));
      const added = whole && disturbance ? disturbance(field, stepOf(level)) : ZERO;
      if (added !== ZERO)
        terms.push(taylor.with((jet) => constant(solutions.reduce(jetSymbol(jet)))).expand(added, precision));
      return plus(terms);
    };
  }

  /** On a smooth solution, a branch goes by the sign of the leading term of what it tests. */
  private decider(signs: Case): (parts: GroupedEquation) => GroupedEquation {
    const expand = this.rows[0].on(this.levels(new Map(), () => undefined));
    const signOf = (group: SiteGroup, equation: Expr) => {
      if (!hasJets(equation) && !dependsOn(equation, isStep)) return undefined;
      for (let total = 0; total <= MAX_DEGREE; total++) {
        const series = mapSeries(expand([{ group, equation }], upTo(total)), (p) => this.solutions.pruned(p));
        const lowest = Math.min(...[...series.keys()].map((grade) => degreesOf(grade).total));
        const leading = [...series].filter(([grade]) => degreesOf(grade).total === lowest);
        if (leading.length === 0) continue;
        const inLimit = leading.every(([grade]) => grade === ONE);
        if (inLimit && (signs.tiesOnly || !hasJets(equation))) return undefined;
        return signs.signOf(sum(leading.map(([grade, p]) => mul(grade, expressionOf(p)))));
      }
      return 0;
    };
    return (parts) =>
      parts.map(({ group, equation }) => ({
        group,
        equation: decidedBy((e) => signOf(group, e))(unguarded(equation)),
      }));
  }
}
