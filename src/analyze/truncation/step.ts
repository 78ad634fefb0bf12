/**
 * The residual that a solution leaves in a whole step. The levels at whole steps hold that solution. Each level in
 * between (a stage, an iterate, the result of a sub-step) holds it plus a defect, which is found from that level's own
 * equation, one degree at a time.
 */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { isSplit } from "../../derive/program/solves.ts";
import { type Law, statedLaws } from "../../derive/rewrite/form.ts";
import { atLevel, isWhole, NEW, OLD, stepOf } from "../../derive/time/plan.ts";
import {
  DT,
  fieldSymbol,
  hasJets,
  type Jet,
  jetSymbol,
  jetsIn,
  mapJets,
  rankOf,
  spaceDerivative,
} from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { reaches, scalarOf } from "../../model/scalars.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  call,
  div,
  type Expr,
  factorial,
  mul,
  neg,
  num,
  ONE,
  pow,
  type Sym,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { solve } from "../../symbolic/linear.ts";
import { expressionOf, negative, type Polynomial } from "../../symbolic/sparse.ts";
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
import { isVariation, variation } from "./samples.ts";
import {
  constant,
  type Degrees,
  degreesOf,
  isStep,
  mapSeries,
  plus,
  raised,
  type Series,
  times,
  timesGrade,
  truncated,
  upTo,
} from "./series.ts";
import type { Solutions } from "./solutions.ts";
import { D, Taylor } from "./taylor.ts";
import { decidedBy, unguarded } from "./ties.ts";

type Defects = (key: string, version: number) => Series | undefined;
type Extra = (field: string, k: number) => Expr;

/** A row's leading response, and the leading term of a test, are sought up to this degree. */
const MAX_SCALE = 8;

/** The order of a law in time, and what it takes that derivative of. */
export function leadingPart(law: Law): { order: number; part: Expr } {
  if (law.kind === "constraint") return { order: 0, part: law.residual };
  return law.quantity === ZERO
    ? { order: 0, part: neg(law.rate) }
    : { order: law.secondOrder ? 2 : 1, part: law.quantity };
}

/** To first order in the variations, the coefficient of one of their jets. */
const response = (p: Polynomial, jet: Sym): Expr =>
  mapJets(differentiate(expressionOf(p), jet), (each) => (isVariation(each) ? ZERO : undefined));

export class StepExpansion {
  /** The defects by the key of each level in between, for each version of the program. */
  private readonly defects = new Map<string, Series[]>();
  /** The equations for the new level, and those for all that is found on the way. */
  private readonly closing: readonly StepEquation[];
  private readonly inner: readonly StepEquation[];
  private readonly taylor: Taylor;
  /** The rows of each version of the program: itself, and then those with its decimals moved. */
  private readonly rows: readonly Rows[];
  /** An equation in each version, with its branches decided. */
  private readonly versions: Map<StepEquation, GroupedEquation[]>;
  /** The length of a sub-step. */
  private readonly length: Expr;
  private readonly exact = new Map<string, Series>();
  private readonly units: { grade: Expr; inverse: Polynomial }[];
  private readonly chord?: ReturnType<StepExpansion["linearized"]>;
  /** Expands an equation with the solution at every level. */
  private readonly onSolution: (equation: StepEquation, precision: Degrees) => Series[];
  private solvedTo = -1;

  /** Whether a residual is the error of the new level itself, and not that of the equation. */
  private readonly local: boolean;

  /** `start` is a stage of the start-up, to expand in place of the step. `signs` decides the branches of a formula. */
  constructor(
    private readonly program: LocalProgram,
    private readonly solutions: Solutions,
    { start, signs }: { start?: Stage; signs?: Case } = {},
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
    const isCarried = ({ field }: Jet) => program.form.fields.some(({ name, carried }) => carried && name === field);
    const atRest = this.closing.flatMap(({ parts }) => parts.map(({ equation }) => equation));
    if (
      program.form.fields.some(({ carried }) => carried) &&
      jetsIn(...atRest.map((e) => collect(e, (symbol) => symbol === DT).get(ONE) ?? ZERO)).some(isCarried)
    )
      throw new Intractable("a carried field stands for an earlier level");
    this.local = Boolean(start);
    this.taylor = new Taylor(solutions);
    this.rows = programs.map((each) => new Rows(each, this.taylor));
    this.length = substepLength(program);
    const decide = signs ? this.decider(signs) : (parts: GroupedEquation) => parts;
    this.versions = new Map(
      equations[0].map((equation, i) => [equation, equations.map((each) => decide(each[i].parts))]),
    );
    this.onSolution = this.expander(() => undefined);
    this.units = this.unitsOfRows();
    if (this.inner.length) this.chord = this.linearized();
  }

  /** The residual for each law, scaled as the law itself is, and then for each carried number. The degrees of later calls must not fall. */
  residuals(precision: Degrees): Series[] {
    const order = Math.max(...this.closing.map(({ law }) => leadingPart(law).order));
    const needed = raised(precision, degreesOf(this.taylor.leadingGrade(this.length)), this.local ? 0 : order);
    while (this.chord && this.solvedTo < needed.total) this.refine({ ...needed, total: ++this.solvedTo });
    const expand = this.expander((key, k) => this.defects.get(key)?.[k]);
    const ofLaws = this.closing.map((equation, i) => {
      const { grade, inverse } = this.units[i];
      const row = timesGrade(expand(equation, raised(precision, degreesOf(grade)))[0], pow(grade, -1));
      return times(this.solutions, row, constant(inverse), precision);
    });
    return [...ofLaws, ...this.ofNumbers(precision)];
  }

  /** How far each carried number strays from what it stands for. One that builds on its old value adds that up, step by step. */
  private ofNumbers(precision: Degrees): Series[] {
    const { numbers, scheme, space } = this.program;
    if (!numbers) return [];
    const expand = this.rows[0].on(this.levels(this.closing[0].solve.slots, (key) => this.defects.get(key)?.[0]));
    const group: SiteGroup = { title: "", sites: [outputSite(space)], from: 0, to: 0, part: (e) => e };
    return [...numbers.next.values].map(([number, next]) => {
      const miss = div(
        sub(next, atLevel(scalarOf(number).of, NEW)),
        reaches(next, (symbol) => symbol === number) ? DT : ONE,
      );
      return expand([{ group, equation: substitute(atValues(miss, scheme.parameters), DT, this.length) }], precision);
    });
  }

  /** The defects of the levels that the sub-steps leave, as far as they have been found. */
  get betweenSubsteps(): Series[] {
    return this.inner
      .filter(({ level }) => level === NEW)
      .flatMap((equation) => this.defects.get(this.keyOf(equation))?.[0] ?? []);
  }

  private keyOf({ law, level, solve }: StepEquation): string {
    return unknownKey(solve, law.field, level.name);
  }

  /** The levels of a sub-step with these defects, and with what `extra` adds to the levels n + k. */
  private levels(slots: Solve["slots"], defect: (key: string) => Series | undefined, extra?: Extra): Levels {
    const { taylor, solutions, program } = this;
    return (field, level = OLD.name, precision) => {
      const onMesh = isWhole(level);
      const time = onMesh
        ? num(stepOf(level))
        : (this.inner.find((each) => each.level.name === level)?.level.time ?? ZERO);
      const later = call("exp", mul(atValues(time, program.scheme.parameters), this.length, D.t));
      const name = `${field} ${time.id} ${Object.values(precision)}`;
      const value = constant(solutions.reduce(inProblemFields(program, field)));
      const exact = entryOf(this.exact, name, () => taylor.apply(later, () => value, precision));
      const own = defect(unknownKey({ slots }, field, level));
      const added = onMesh && extra ? extra(field, stepOf(level)) : ZERO;
      return plus([
        exact,
        ...(own ? [taylor.apply(onMesh ? later : ONE, (each) => truncated(own, each), precision)] : []),
        ...(added === ZERO
          ? []
          : [taylor.with((jet) => constant(solutions.reduce(jetSymbol(jet)))).expand(added, precision)]),
      ]);
    };
  }

  private expander(defect: Defects, extra?: Extra) {
    const expanders = cached((slots: Solve["slots"]) =>
      this.rows.map((rows, k) => rows.on(this.levels(slots, (key) => defect(key, k), extra))),
    );
    return (equation: StepEquation, precision: Degrees) =>
      withoutRounding(
        (this.versions.get(equation) ?? []).map((parts, k) => expanders(equation.solve.slots)[k](parts, precision)),
        this.solutions.samples,
      );
  }

  /** On a smooth solution, a branch goes by the sign of the leading term of what it tests. */
  private decider(signs: Case): (parts: GroupedEquation) => GroupedEquation {
    const expand = this.rows[0].on(this.levels(new Map(), () => undefined));
    const signOf = (group: SiteGroup, equation: Expr) => {
      if (!hasJets(equation) && !dependsOn(equation, isStep)) return undefined;
      for (let total = 0; total <= MAX_SCALE; total++) {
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

  /** The lowest grade of a row at which it responds to any of these variations, and its coefficient there. */
  private leadingResponse(row: (precision: Degrees) => Series, variations: (p: Polynomial) => Sym[]) {
    const { solutions } = this;
    for (let total = 0; total <= MAX_SCALE; total++) {
      const found = [...row(upTo(total))]
        .filter(([, p]) => variations(p).some((jet) => !solutions.vanishes(solutions.reduce(response(p, jet)))))
        .sort(([a], [b]) => degreesOf(a).total - degreesOf(b).total || degreesOf(b).h - degreesOf(a).h);
      if (found.length) return { grade: found[0][0], coefficient: found[0][1] };
    }
    throw new Intractable("a row does not determine its level");
  }

  /** What each row is a multiple of its law by. That shows in its response to a wrong rate of change. */
  private unitsOfRows() {
    const orders = new Map(this.closing.map(({ law }) => [law.field, leadingPart(law).order]));
    const drift = (field: string, k: number) => {
      const order = orders.get(field) ?? 0;
      if (this.local) return k === stepOf(NEW.name) ? variation(field) : ZERO;
      return div(mul(variation(field), pow(mul(k, this.length), order)), factorial(order));
    };
    const expand = this.expander(() => undefined, drift);
    return this.closing.map((equation) => {
      const { law } = equation;
      const part = atValues(leadingPart(law).part, this.program.scheme.parameters);
      const rank = (jet: Jet) => rankOf(jet) + (jet.field === law.field ? 0 : 100);
      const [jet = jetBehind(fieldSymbol(law.field))] = jetsIn(part).sort((a, b) => rank(a) - rank(b));
      const varied = jetSymbol({ ...jet, field: jetBehind(variation(jet.field)).field });
      const { grade, coefficient } = this.leadingResponse(
        (precision) => expand(equation, precision)[0],
        () => [varied],
      );
      const slope = this.taylor
        .with((each) =>
          constant(this.solutions.reduce(spaceDerivative(inProblemFields(this.program, each.field), each))),
        )
        .expand(this.local ? ONE : differentiate(part, jetSymbol(jet)), upTo(0));
      const unit = mul(this.program.substeps, expressionOf(this.solutions.reduce(response(coefficient, varied))));
      return { grade, inverse: this.solutions.reduce(div(expressionOf(slope.get(ONE) ?? new Map()), unit)) };
    });
  }

  /** The inverse of the leading, underived response of the inner equations to the defects. */
  private linearized() {
    const keys = this.inner.map((equation) => this.keyOf(equation));
    const expand = this.expander((key) =>
      keys.includes(key) ? constant(this.solutions.reduce(variation(keys.indexOf(key)))) : undefined,
    );
    const variationsIn = (p: Polynomial) => jetsIn(...p.keys()).filter(isVariation);
    const leading = this.inner.map((equation) =>
      this.leadingResponse(
        (precision) => expand(equation, precision)[0],
        (p) => variationsIn(p).map(jetSymbol),
      ),
    );
    const inverse = solve(
      leading.map(({ coefficient }) => keys.map((_, j) => response(coefficient, variation(j)))),
      keys.map((_, i) => keys.map((_, j) => num(-Number(i === j)))),
    );
    if (!inverse) throw new Intractable("the levels inside the step are not determined point by point");
    return {
      keys,
      grades: leading.map(({ grade }) => grade),
      inverse: inverse.map((row) => row.map((entry) => constant(this.solutions.reduce(entry)))),
      pointwise: leading.every(({ coefficient }) => variationsIn(coefficient).every((jet) => rankOf(jet) === 0)),
    };
  }

  /**
   * The part of an inner equation's residual that is reported for its law already. A law with no time derivative has
   * its error at all times, so a stage that also passed that error on to the other laws would count it twice.
   */
  private counted(equation: StepEquation, precision: Degrees, version: number): Series {
    const { law, level } = equation;
    const last = this.closing.find((each) => each.law === law);
    if (!last || leadingPart(law).order || isSplit(equation.solve)) return new Map();
    if (law.kind === "evolution") return this.onSolution(equation, precision)[version];
    const earlier = mul(sub(atValues(level.time, this.program.scheme.parameters), 1), this.length, D.t);
    return this.taylor.apply(call("exp", earlier), (own) => this.onSolution(last, own)[version], precision);
  }

  /** Finds the defects of one degree. A derivative in the leading response takes a further round for each link of its chain. */
  private refine(precision: Degrees): void {
    if (!this.chord) return;
    const { keys, grades, inverse, pointwise } = this.chord;
    for (let round = 0; round <= keys.length + 1; round++) {
      const expand = this.expander((key, k) => this.defects.get(key)?.[k]);
      const versions = this.inner.map((equation, i) => {
        const needed = raised(precision, degreesOf(grades[i]));
        return expand(equation, needed).map((row, k) =>
          mapSeries(
            timesGrade(plus([row, mapSeries(this.counted(equation, needed, k), negative)]), pow(grades[i], -1)),
            (p, grade) => (degreesOf(grade).total === precision.total ? this.solutions.pruned(p) : undefined),
          ),
        );
      });
      const residuals = versions.map(([own]) => own);
      if (residuals.every(({ size }) => size === 0)) return;
      if (residuals.some((series) => [...series.keys()].map(degreesOf).some(({ h, dt }) => h < 0 || dt < 0))) break;
      for (const [j, key] of keys.entries()) {
        const corrected = this.rows.map((_, k) => {
          const change = plus(versions.map((each, i) => times(this.solutions, inverse[j][i], each[k], precision)));
          return plus([this.defects.get(key)?.[k] ?? new Map(), mapSeries(change, (p) => this.solutions.pruned(p))]);
        });
        this.defects.set(key, corrected);
      }
      if (pointwise && precision.total > 0) return;
    }
    throw new Intractable("the levels inside the step are not determined point by point");
  }
}
