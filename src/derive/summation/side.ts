/** The penalties of one side, and the two ways in which they reach the row of its end node. */

import {
  applyTo,
  COORDINATES,
  H,
  hasJets,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  swapAxes,
} from "../../model/jets.ts";
import { SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import { blaming, InputError, within } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, call, div, dot, type Expr, mul, ONE, type Sym, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { samplesOf } from "../boundary/samples.ts";
import type { Posed } from "../program/program.ts";
import { FACES } from "../rewrite/control-volume.ts";
import { type EndCondition, type Evolution, facing, type Law, mapLaw, partsOf } from "../rewrite/form.ts";
import { geometryOf } from "../space/geometry.ts";
import type { Stencil } from "../space/stencil.ts";
import { atLevel, balancesOf, type Level, levelAt, residualOf, type StagePlan, stepOf } from "../time/plan.ts";
import { atSide, type EndBlock } from "./operators.ts";
import { type EndNode, type Penalties, penaltiesOf } from "./penalties.ts";

/** The shares of a side, and of the span of time, at which a speed is looked at. The first decides an order. */
const SAMPLES = [[0.5, 0], ...range(0, 8).flatMap((k) => [0, 0.37, 0.71, 1].map((when) => [k / 8, when]))];

export const refusal = (reason: string, remedy: string) =>
  new InputError(reason, remedy, ["space", "differences", "summationByParts"]);

/** Stands for the amount by which the k-th condition of a side differs, at a level inside a step, from the problem's own. */
const correction = (k: number) => sym(`correction ${k}`, "placeholder");

export class PenalizedSide {
  private readonly conditions: readonly EndCondition[];
  /** They are written for a side across x. */
  private readonly penalties: Penalties;

  constructor(
    private readonly posed: Posed,
    block: EndBlock,
    private readonly axis: number,
    private readonly side: Side,
  ) {
    this.conditions = posed.form.boundary[axis]?.[side] ?? [];
    const turned = facing(posed.form, axis);
    const conditions = turned.boundary[0]?.[side] ?? [];
    const [first, slope] = [block.rows[0][0], block.slope].map((stencil) => atSide(stencil, 1, side));
    const length = mul(block.norm[0], H, this.stretch(first));
    const node: EndNode = {
      side,
      slope: { ...slope, weights: slope.weights.map((weight) => div(weight, this.stretch(slope))) },
      lengths: [length, div(mul(length, this.stretch(first)), this.stretch(slope))],
      samples: (e) => this.samples(swapAxes(e, axis)),
      residualOf: (condition) => add(condition.residual, correction(conditions.indexOf(condition))),
    };
    this.penalties = blaming("problem", () =>
      within(["boundary", sideName(axis, side)], () => penaltiesOf(turned, conditions, node)),
    );
  }

  /** The conditions that have a penalty, as they were written. */
  get texts(): string[] {
    return this.penalties.penalized.map(({ text }) => text);
  }

  /** The condition that holds outright, in the place of a field's equation. */
  imposedOn(field: string): EndCondition | undefined {
    const condition = this.penalties.imposed.find((each) => each.field === field);
    return condition && { ...condition, residual: swapAxes(condition.residual, this.axis) };
  }

  /** A law with the penalties, or the same object if it has none. `confined` is for a row that stands on other nodes too. */
  inLaw(law: Law, confined = false): Law {
    const term = (penalty?: Expr) => this.corrected(this.placed(penalty, confined), () => ZERO);
    const withDerivatives = mapLaw(law, (e) => mapSymbols(e, (symbol) => add(symbol, term(this.onDerivative(symbol)))));
    const changed =
      withDerivatives.kind === "evolution"
        ? { ...withDerivatives, rate: add(withDerivatives.rate, term(this.penalties.rates.get(law.field))) }
        : withDerivatives;
    return partsOf(changed).every((e, k) => e === partsOf(law)[k]) ? law : changed;
  }

  /**
   * An equation that one of the `plans` has made of a law, with the penalties. Each goes with the derivative that it
   * balances, at whatever level the stage takes that, and holds the condition that the time rule gives that level.
   */
  inEquation(equation: Expr, law: Evolution, plans: readonly StagePlan[], confined: boolean): Expr {
    const term = (penalty: Expr | undefined, level: Level) =>
      this.corrected(atLevel(this.placed(penalty, confined), level), (condition) => {
        const plan = plans.find(({ unknowns }) => unknowns.includes(level));
        const holding = plan && balancesOf(plan, condition)[plan.unknowns.indexOf(level)];
        return holding ? sub(residualOf(holding), atLevel(condition.residual, level)) : ZERO;
      });
    const levelNamed = (name?: string) =>
      plans.flatMap(({ unknowns }) => unknowns).find((level) => level.name === name) ?? levelAt(stepOf(name));
    const withDerivatives = mapJets(equation, (jet) => {
      const penalty = this.onDerivative(jetSymbol({ ...jet, level: undefined }));
      return penalty && add(jetSymbol(jet), term(penalty, levelNamed(jet.level)));
    });
    const onRate = this.penalties.rates.get(law.field);
    const levels = onRate ? [...new Set(jetsIn(equation).map(({ level }) => level))].map(levelNamed) : [];
    return add(
      withDerivatives,
      ...levels.map((level) => mul(this.weightOfTransport(equation, law, level), term(onRate, level))),
    );
  }

  /** The multiple that an equation holds, at one level, of the terms of a law's rate that carry waves across the side. */
  private weightOfTransport(equation: Expr, { rate }: Evolution, level: Level): Expr {
    const slopes = jetsIn(rate).filter((jet) => rankOf(jet) === 1 && ordersOf(jet)[this.axis] === 1);
    const [weight = ZERO, ...others] = slopes.map((jet) => {
      const slope = atLevel(jetSymbol(jet), level) as Sym;
      return simplify(div(differentiate(equation, slope), differentiate(atLevel(rate, level), slope)));
    });
    if (!hasJets(weight) && others.every((other) => areEqual(other, weight))) return weight;
    throw refusal(
      "this time rule takes apart the terms that carry waves through a side, and the penalty of a condition there balances only their sum.",
      "Keep the first derivatives of each equation in one part, with a Runge-Kutta tableau; or remove this key.",
    );
  }

  private onDerivative(jet: Expr): Expr | undefined {
    return this.penalties.derivatives.get(swapAxes(jet, this.axis));
  }

  /** A penalty in the problem's axes. If `confined`, it is zero unless the point half a cell further out lies beyond the side. */
  private placed(given: Expr | undefined, confined: boolean): Expr {
    const { axis, side, posed } = this;
    const outer = geometryOf(posed.scheme).at(axis, FACES[side]);
    const isOnSide = call(side === "left" ? "<" : ">", outer, posed.problem.domain[axis][SIDES.indexOf(side)]);
    const penalty = swapAxes(given ?? ZERO, axis);
    return confined ? call("if", isOnSide, penalty, 0) : penalty;
  }

  private corrected(penalty: Expr, correctionOf: (condition: EndCondition) => Expr): Expr {
    return mapSymbols(penalty, (symbol) => {
      const condition = this.conditions.find((_, k) => symbol === correction(k));
      return condition && correctionOf(condition);
    });
  }

  /** On an uneven mesh each difference is divided by the same difference of the knots, which is 1 on an even one. */
  private stretch({ first, weights }: Stencil): Expr {
    const { axis } = this;
    const geometry = geometryOf(this.posed.scheme);
    if (!this.posed.scheme.running || !geometry.isUneven(axis)) return ONE;
    const distances = weights.map((_, k) => swapAxes(sub(geometry.at(axis, first + k), COORDINATES[axis]), axis));
    return dot(weights, distances);
  }

  /** The values of an expression on the initial data, at some places and times along the side. */
  private samples(e: Expr): number[] {
    const { problem, form } = this.posed;
    const sample = samplesOf(problem, this.axis, this.side);
    const onData = applyTo(e, (name) => form.fields.find((field) => field.name === name)?.initial);
    return SAMPLES.map(([along, when]) => evaluate(onData, sample(along, when)));
  }
}
