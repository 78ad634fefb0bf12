/**
 * The residual that a solution leaves in a whole step. The levels at whole steps hold that solution. Each level in
 * between (a stage, an iterate, the result of a sweep) holds it plus a defect, which is found from that level's own
 * equation, one degree at a time.
 */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { isSplit } from "../../derive/program/solves.ts";
import type { Law } from "../../derive/rewrite/form.ts";
import { NEW, OLD, stepOf } from "../../derive/time/plan.ts";
import {
  fieldSymbol,
  hasJets,
  type Jet,
  jetSymbol,
  jetsIn,
  mapJets,
  rankOf,
  spaceDerivative,
} from "../../model/jets.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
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
import { dependsOn } from "../../symbolic/traverse.ts";
import { atValues } from "../problem/state.ts";
import type { Case } from "./cases.ts";
import { inProblemFields, isWhole, type StepEquation, stepEquations, substepOf } from "./equations.ts";
import { movedPrograms, withoutRounding } from "./rounding.ts";
import { type Levels, type Parts, Rows } from "./rows.ts";
import { isProbe, probe } from "./samples.ts";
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

/** To first order in the probes, the coefficient of one of their jets. */
const response = (p: Polynomial, jet: Sym): Expr =>
  mapJets(differentiate(expressionOf(p), jet), (each) => (isProbe(each) ? ZERO : undefined));

export class StepExpansion {
  private readonly sweeps: number;
  /** By the key of each level in between, for each version of the system. */
  private readonly defects = new Map<string, Series[]>();
  private readonly closing: readonly StepEquation[];
  private readonly inner: readonly StepEquation[];
  private readonly taylor: Taylor;
  /** For each version of the system: itself, and then those with its decimals moved. */
  private readonly rows: readonly Rows[];
  /** An equation in each version, with its branches decided. */
  private readonly versions = new Map<StepEquation, Parts[]>();
  private readonly substep: Expr;
  private readonly exact = new Map<string, Series>();
  private readonly units: { grade: Expr; inverse: Polynomial }[];
  private readonly chord?: ReturnType<StepExpansion["linearized"]>;
  /** Expands an equation with the solution at every level. */
  private readonly onSolution: (equation: StepEquation, precision: Degrees) => Series[];
  private solvedTo = -1;

  /** A residual is the error of the new level itself, and not that of the equation. */
  private readonly local: boolean;

  /** `start` is a stage of the start-up, to expand in place of the step. `signs` decides the branches of a formula. */
  constructor(
    private readonly program: LocalProgram,
    private readonly solutions: Solutions,
    { start, signs }: { start?: Stage; signs?: Case } = {},
  ) {
    const programs = [program, ...movedPrograms(program)];
    const steps = programs.map((each) =>
      stepEquations(each, start ? each.startup[program.startup.flat().indexOf(start)] : each.step),
    );
    ({ sweeps: this.sweeps, closing: this.closing, inner: this.inner } = steps[0]);
    this.local = Boolean(start);
    this.taylor = new Taylor(solutions);
    this.rows = programs.map((each) => new Rows(each, this.taylor));
    this.substep = substepOf(program);
    const equations = steps.map(({ closing, inner }) => [...closing, ...inner]);
    const decide = signs ? this.decider(signs) : (parts: Parts) => parts;
    for (const [i, equation] of equations[0].entries())
      this.versions.set(
        equation,
        equations.map((each) => decide(each[i].parts)),
      );
    this.onSolution = this.expander(() => undefined);
    this.units = this.unitsOfRows();
    if (this.inner.length) this.chord = this.linearized();
  }

  /** For each law, scaled as the law itself is. The degrees of later calls must not fall. */
  residuals(precision: Degrees): Series[] {
    const order = Math.max(...this.closing.map(({ law }) => leadingPart(law).order));
    const needed = raised(precision, degreesOf(this.taylor.leadingGrade(this.substep)), this.local ? 0 : order);
    while (this.chord && this.solvedTo < needed.total) this.refine({ ...needed, total: ++this.solvedTo });
    const expand = this.expander((key, k) => this.defects.get(key)?.[k]);
    return this.closing.map((equation, i) => {
      const { grade, inverse } = this.units[i];
      const row = timesGrade(expand(equation, raised(precision, degreesOf(grade)))[0], pow(grade, -1));
      return times(this.solutions, row, constant(inverse), precision);
    });
  }

  /** The defects of the levels that the sweeps leave, as far as they have been found. */
  get betweenSweeps(): Series[] {
    return this.inner
      .filter(({ level }) => level === NEW)
      .flatMap(({ law, sweep }) => this.defects.get(this.keyOf(law.field, NEW.name, sweep) ?? "")?.[0] ?? []);
  }

  /** Levels at whole steps have no key. Those of one sweep share theirs, since they lie on one smooth function. */
  private keyOf(field: string, level: string, sweep: number): string | undefined {
    if (!isWhole(level)) return `${field} ${level} ${sweep}`;
    const phase = (((sweep + stepOf(level)) % this.sweeps) + this.sweeps) % this.sweeps;
    return phase ? `${field} ${phase}` : undefined;
  }

  /** The levels of a sweep with these defects, and with what `extra` adds to the levels n + k. */
  private levels(sweep: number, defect: (key: string) => Series | undefined, extra?: Extra): Levels {
    const { taylor, solutions, program } = this;
    return (field, level = OLD.name, precision) => {
      const onMesh = isWhole(level);
      const time = onMesh
        ? num(stepOf(level))
        : (this.inner.find((each) => each.level.name === level)?.level.time ?? ZERO);
      const later = call("exp", mul(atValues(time, program.scheme.parameters), this.substep, D.t));
      const name = `${field} ${time.id} ${Object.values(precision)}`;
      const value = constant(solutions.reduce(inProblemFields(program, field)));
      const exact = this.exact.get(name) ?? taylor.apply(later, () => value, precision);
      this.exact.set(name, exact);
      const own = defect(this.keyOf(field, level, sweep) ?? "");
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
    const expanders = Array.from({ length: this.sweeps }, (_, sweep) =>
      this.rows.map((rows, k) => rows.on(this.levels(sweep, (key) => defect(key, k), extra))),
    );
    return (equation: StepEquation, precision: Degrees) =>
      withoutRounding(
        (this.versions.get(equation) ?? []).map((parts, k) => expanders[equation.sweep][k](parts, precision)),
        this.solutions.samples,
      );
  }

  /** On a smooth solution, a branch goes by the sign of the leading term of what it tests. */
  private decider(signs: Case): (parts: Parts) => Parts {
    const expand = this.rows[0].on(this.levels(0, () => undefined));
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

  /** The lowest grade of a row at which it responds to any of these probes, and its coefficient there. */
  private leadingResponse(row: (precision: Degrees) => Series, probes: (p: Polynomial) => Sym[]) {
    const { solutions } = this;
    for (let total = 0; total <= MAX_SCALE; total++) {
      const found = [...row(upTo(total))]
        .filter(([, p]) => probes(p).some((jet) => !solutions.vanishes(solutions.reduce(response(p, jet)))))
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
      if (this.local) return k === stepOf(NEW.name) ? probe(field) : ZERO;
      return div(mul(probe(field), pow(mul(k, this.substep), order)), factorial(order));
    };
    const expand = this.expander(() => undefined, drift);
    return this.closing.map((equation) => {
      const { law } = equation;
      const part = atValues(leadingPart(law).part, this.program.scheme.parameters);
      const rank = (jet: Jet) => rankOf(jet) + (jet.field === law.field ? 0 : 100);
      const [jet = jetBehind(fieldSymbol(law.field))] = jetsIn(part).sort((a, b) => rank(a) - rank(b));
      const probed = jetSymbol({ ...jet, field: jetBehind(probe(jet.field)).field });
      const { grade, coefficient } = this.leadingResponse(
        (precision) => expand(equation, precision)[0],
        () => [probed],
      );
      const slope = this.taylor
        .with((each) =>
          constant(this.solutions.reduce(spaceDerivative(inProblemFields(this.program, each.field), each))),
        )
        .expand(this.local ? ONE : differentiate(part, jetSymbol(jet)), upTo(0));
      const unit = mul(this.sweeps, expressionOf(this.solutions.reduce(response(coefficient, probed))));
      return { grade, inverse: this.solutions.reduce(div(expressionOf(slope.get(ONE) ?? new Map()), unit)) };
    });
  }

  /** The inverse of the leading, underived response of the inner equations to the defects. */
  private linearized() {
    const keys = this.inner.map(({ law, level, sweep }) => this.keyOf(law.field, level.name, sweep) ?? "");
    const expand = this.expander((key) =>
      keys.includes(key) ? constant(this.solutions.reduce(probe(keys.indexOf(key)))) : undefined,
    );
    const probesIn = (p: Polynomial) => jetsIn(...p.keys()).filter(isProbe);
    const leading = this.inner.map((equation) =>
      this.leadingResponse(
        (precision) => expand(equation, precision)[0],
        (p) => probesIn(p).map(jetSymbol),
      ),
    );
    const inverse = solve(
      leading.map(({ coefficient }) => keys.map((_, j) => response(coefficient, probe(j)))),
      keys.map((_, i) => keys.map((_, j) => num(-Number(i === j)))),
    );
    if (!inverse) throw new Intractable("the levels inside the step are not determined point by point");
    return {
      keys,
      grades: leading.map(({ grade }) => grade),
      inverse: inverse.map((row) => row.map((entry) => constant(this.solutions.reduce(entry)))),
      pointwise: leading.every(({ coefficient }) => probesIn(coefficient).every((jet) => rankOf(jet) === 0)),
    };
  }

  /**
   * The part of an inner equation's residual that is reported for its law already. A law with no time derivative has
   * its error at all times, so a stage that also passed that error on to the other laws would count it twice.
   */
  private counted(equation: StepEquation, precision: Degrees, version: number): Series {
    const { law, level, stage } = equation;
    const last = this.closing.find((each) => each.law === law);
    if (!last || leadingPart(law).order || isSplit(stage)) return new Map();
    if (law.kind === "evolution") return this.onSolution(equation, precision)[version];
    const earlier = mul(sub(atValues(level.time, this.program.scheme.parameters), 1), this.substep, D.t);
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
