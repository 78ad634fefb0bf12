/**
 * The flux form of second order on layered media. An equation is integrated against the hat of each node, and a flux over
 * each cell. Away from the interfaces the means are samples, and the equations are those of rewrite/conservative.ts.
 */

import { hasJets, jetName, jetOf, jetSymbol, jetsIn, readJetName, T } from "../../model/jets.ts";
import { hasInterface, interfacesIn, isStill } from "../../model/problem/jumps.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import { AWAY_FROM_CENTRE } from "../../model/problem/radial.ts";
import { atEnds } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { call, div, type Expr, factorsOf, mul, ONE } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { multipleOf, rateOf } from "../rewrite/conservative.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { bindsValues, type Form, mapConditions } from "../rewrite/form.ts";
import { Shells } from "../rewrite/radial.ts";
import { EQUAL_CELLS, type Geometry } from "../space/geometry.ts";
import { NodeBalance, ORDER } from "./balance.ts";
import { orderAlong } from "./divergence-form.ts";
import { type Averager, over } from "./means.ts";
import { type Arranged, Medium, type Untreated } from "./medium.ts";
import { Resistances } from "./resistances.ts";

/** Whether a scheme averages the data in the cells that hold a break. */
export const averagesData = ({ space }: Pick<Scheme, "space">): boolean =>
  Boolean(space.differences?.conservative) &&
  space.differences?.order === ORDER &&
  !space.differences.staggered &&
  !space.stencils;

export class Layering {
  readonly averager: Averager;
  readonly untreated: Untreated[];
  /** The averaged form of each equation that has one. */
  readonly equations: readonly (Equation | undefined)[];
  private readonly initial: ReadonlyMap<string, Expr>;
  private readonly resistances: Resistances;

  private constructor(
    private readonly medium: Medium,
    classed: boolean,
    geometry: Geometry,
  ) {
    const { problem, averager, untreated } = medium;
    this.averager = averager;
    this.untreated = untreated;
    this.resistances = new Resistances(medium);
    const balance = new NodeBalance(medium, this.resistances, geometry, classed);
    this.equations = medium.equations.map((arranged, i) => this.averaged(problem.equations[i], arranged, balance));
    this.initial = new Map([...problem.initial].map(([name, value]) => [name, this.initialValue(name, value)]));
    for (const datum of averager.sampled) untreated.push({ datum, cause: "arrangement" });
  }

  /** The flux form is for real fields in a box, and a moving end would leave the tables behind. */
  static suits = ({ complex, polar, movingBoundary }: Problem): boolean => !complex.length && !polar && !movingBoundary;

  /** Undefined where the data have no interface. `classed` is for a scheme with classes of terms. */
  static of(problem: Problem, classed = false, geometry = EQUAL_CELLS): Layering | undefined {
    if (!Layering.suits(problem)) return undefined;
    const fluxForm = problem.fluxForm();
    const data = [
      ...[...problem.equations, ...atEnds(problem.boundary)].map(({ residual }) => residual),
      ...[...fluxForm.divergences.values()].map(({ flux }) => flux),
      ...[...problem.initial.values()].map((e) => substitute(e, T, problem.time[0])),
    ];
    const inside = (test: Expr) => !problem.radial || test !== AWAY_FROM_CENTRE;
    const layered = problem.domain.map((_, axis) => data.some((e) => interfacesIn(e, axis).some(inside)));
    if (!layered.includes(true)) return undefined;
    const shells = problem.radial ? new Shells(problem, geometry, true) : undefined;
    return new Layering(new Medium(problem, fluxForm, layered, shells), classed, geometry);
  }

  /** The form of the averaged problem, from the problem in flux form and its form. */
  applyTo(sampled: Problem, { boundary }: Form, scheme: Scheme): Form {
    const equations = sampled.equations.map((equation, i) => this.equations[i] ?? equation);
    const { laws, fields } = firstOrderForm({ ...sampled, equations }, scheme);
    const started = fields.map((field) => {
      const name = field.standsFor ? jetName(field.standsFor) : field.name;
      return { ...field, initial: this.initial.get(name) ?? field.initial };
    });
    // Which ends are degenerate is judged by numbers, which the tables do not have yet.
    const form = { laws, fields: started, boundary };
    // A condition on a flux is averaged along its side as the equation is, and takes the data from inside the domain.
    return mapConditions(form, (conditions, _, axis) =>
      conditions.map((condition) => {
        if (bindsValues(condition) || !hasInterface(condition.residual)) return condition;
        const field = form.fields.find(({ name }) => name === condition.field)?.standsFor?.field ?? condition.field;
        const along = over(this.medium.alongFor(field), axis, "point");
        return { ...condition, residual: this.averager.mean(condition.residual, along) };
      }),
    );
  }

  /** Gives each density the weights of its field's equation, so that what the scheme conserves is what is summed. */
  withDensities(problem: Problem): Problem {
    const weighted = (e: Expr) => this.averager.mean(e, this.medium.alongFor(jetsIn(e).at(0)?.field));
    return { ...problem, invariants: new Map([...problem.invariants].map(([name, e]) => [name, weighted(e)])) };
  }

  /** Notes the jumps that the means of an equation do not account for. */
  private findUntreated({ residual, orders, along, terms, conductors }: Arranged): void {
    const { medium } = this;
    const note = (cause: Untreated["cause"], axis: number, data: readonly Expr[]) =>
      this.untreated.push(...data.map((datum) => ({ datum, axis, cause })));
    for (const { flux, axis } of medium.divergencesIn(residual))
      medium.noteCrossed(medium.kinksIn(flux).filter((kink) => kink.axis !== axis && hasInterface(flux, kink.axis)));
    for (const [axis, order] of orders.entries()) {
      // With no derivative along an axis and no other field, each line of nodes is a problem of its own.
      if (along[axis].over === "point" && (order > 0 || medium.equations.length > 1))
        note("undiffused", axis, [residual, ...medium.divergencesIn(residual).map(({ flux }) => flux)]);
      for (const [whole, coefficient] of along[axis].over === "hat" ? terms : []) {
        const fluxes = medium
          .divergencesIn(whole)
          .filter((each) => !this.resistances.moment(each) && (each.axis === axis || hasInterface(coefficient, axis)));
        const highest = orderAlong(whole, axis, medium.divergences) > 1 ? [coefficient] : [];
        note("arrangement", axis, [whole, ...highest, ...fluxes.map(({ flux }) => flux)]);
      }
    }
    for (const whole of terms.keys()) medium.noteCrossed(medium.kinksIn(whole));
    // A conductivity that is a product of one factor for each axis leaves the solution such a product too.
    for (const { conductivity, axis } of conductors) {
      const jumping = factorsOf(conductivity).filter((factor) => hasInterface(factor, axis));
      for (const other of orders.keys()) if (other !== axis) note("corner", other, jumping);
    }
  }

  /** Undefined if the equation has nothing to average. */
  private averaged(stated: Equation, arranged: Arranged, balance: NodeBalance): Equation | undefined {
    const { residual, along, weigh } = arranged;
    this.findUntreated(arranged);
    const data = [residual, ...this.medium.divergencesIn(residual).map(({ flux }) => flux)];
    if (!data.some((e) => hasInterface(e)) && this.medium.kinksIn(residual).length === 0) return undefined;
    const discrete = balance.residualOf(arranged);
    const equation = { text: stated.text, residual: discrete, continuous: stated.residual };
    const stored = stated.balance?.quantity;
    const weight = stored && !jetOf(stored) && weigh(multipleOf(stated.residual, stored));
    if (!stored || !weight || !isStill(weight)) return equation;
    const quantity = this.averager.mean(mul(weight, stored), along);
    return { ...equation, balance: { quantity, rate: rateOf(quantity, discrete) } };
  }

  /** Near a jump of the initial data, a node starts with the value that gives it their content. */
  private initialValue(name: string, given: Expr): Expr {
    const { averager, medium } = this;
    const value = substitute(given, T, medium.problem.time[0]);
    const owner = medium.equations.find(({ moved }) => moved?.field === readJetName(name).field);
    if (!owner?.moved || !isStill(value)) return given;
    const { along, moved, terms, outer, orders } = owner;
    // A field that stays in place keeps its jump, and is a source with that jump to the fields that diffuse.
    if (
      orders.every((order) => order === 0) &&
      medium.equations.some((each) => each.along.some(({ over }) => over === "hat"))
    )
      this.untreated.push({ datum: value, cause: "undiffused" });
    if (!along.some((each, axis) => each.over === "hat" && hasInterface(value, axis))) return given;
    const stored = terms.get(jetSymbol(moved)) ?? ONE;
    const highest = [...terms].filter(([whole]) =>
      along.some((_, axis) => orderAlong(whole, axis, medium.divergences) > 1),
    );
    if ([stored, outer, ...highest.map(([, coefficient]) => coefficient)].some(hasJets))
      this.untreated.push({ datum: value, cause: "capacity" });
    const capacity = medium.frozen(stored);
    const mean = div(averager.mean(mul(capacity, value), along), averager.mean(capacity, along));
    return call("if", call(">", averager.table("jumps", value, along), 0), mean, value);
  }
}
