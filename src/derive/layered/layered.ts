/**
 * The flux form of second order on layered media. An equation is integrated against the hat of each node, and a flux over
 * each cell. In a cell that holds an interface the flux is nearly constant while the slope is not, so the resistances of
 * its layers add up. In all other cells the means are samples, and the equations are those of conservative.ts.
 */

import {
  COORDINATES,
  hasJets,
  type Jet,
  jetName,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  readJetName,
  shiftAlong,
  T,
  X,
} from "../../model/jets.ts";
import type { Divergence, FluxForm } from "../../model/problem/fluxes.ts";
import { filmOn } from "../../model/problem/interfaces.ts";
import { hasInterface, interfacesIn, isStill } from "../../model/problem/jumps.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import { AWAY_FROM_CENTRE } from "../../model/problem/radial.ts";
import { atEnds, SIDES } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { collect, linearIn } from "../../symbolic/expand.ts";
import {
  add,
  call,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  HALF,
  mul,
  num,
  ONE,
  pow,
  product,
  type Sym,
  sub,
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { mapSymbols, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import { Differences, differenced, multipleOf, rateOf, withDivergences, writtenAs } from "../rewrite/conservative.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { bindsValues, type Form, mapConditions } from "../rewrite/form.ts";
import { Shells } from "../rewrite/radial.ts";
import { pointSourcesOf, sharedLinearly } from "../rewrite/sources.ts";
import { differencedOnKnots, onKnots } from "../rewrite/uneven-fluxes.ts";
import { type Geometry, geometryOf } from "../space/uneven.ts";
import {
  type Conductor,
  type DivergenceForm,
  divergenceForm,
  isSlope,
  orderAlong,
  reciprocal,
} from "./divergence-form.ts";
import { type Along, Averager } from "./means.ts";

const ORDER = 2;
/** The weight of a node's shell, which is no datum to average. */
const SHELL = sym("shell", "placeholder");

/** Why a jump of some datum would lower the order, although the scheme averages. */
export interface Untreated {
  datum: Expr;
  /** The jump must lie across this axis, or across any. */
  axis?: number;
  cause: "undiffused" | "arrangement" | "capacity" | "corner";
}

interface Arranged extends DivergenceForm {
  /** The highest time derivative of the field that the equation moves. */
  moved?: Jet;
  /** How it is averaged along each axis. */
  along: readonly Along[];
}

/** Whether a scheme averages the data in the cells that hold a break. */
export const averagesData = ({ space }: Pick<Scheme, "space">): boolean =>
  Boolean(space.differences?.conservative) &&
  space.differences?.order === ORDER &&
  !space.differences.staggered &&
  !space.stencils;

const over = (along: readonly Along[], axis: number, kind: Along["over"]) =>
  along.with(axis, kind === "left" || kind === "right" ? { ...along[axis], over: kind } : { over: kind });

export class Layering {
  readonly averager: Averager;
  readonly untreated: Untreated[] = [];
  /** The averaged form of each equation that has one. */
  readonly equations: readonly (Equation | undefined)[];
  private readonly initial: ReadonlyMap<string, Expr>;
  private readonly divergences: FluxForm["divergences"];
  private readonly shells?: Shells;
  private readonly arranged: readonly Arranged[];
  /** The values that are constant in a cell, each under a placeholder while the data are averaged. */
  private readonly held = new Map<Sym, { axis: number; value: Expr }>();
  private readonly series = new Map<Conductor, { slope: Expr; share: Expr; flux: Expr } | undefined>();

  private constructor(
    private readonly problem: Problem,
    { written, divergences }: FluxForm,
    layered: readonly boolean[],
    private readonly classed: boolean,
    private readonly geometry: Geometry,
  ) {
    this.averager = new Averager(layered);
    this.divergences = divergences;
    this.shells = problem.radial ? new Shells(problem, geometry, true) : undefined;
    const residuals = problem.equations.map((equation, i) => {
      const whole = mapSymbols(withDivergences(equation, written[i], divergences), (symbol) =>
        this.inShells(symbol) ? div(mul(symbol, pow(X, problem.radial)), SHELL) : undefined,
      );
      const shape = (centre: Expr, axis: number) =>
        this.isAveraged(orderAlong(whole, axis, divergences), axis)
          ? this.thinLayer(centre, axis)
          : sharedLinearly(centre, axis);
      return sub(whole, pointSourcesOf(problem, i, shape));
    });
    this.arranged = residuals.map((residual) => this.arrange(residual));
    this.equations = residuals.map((residual, i) => this.equation(residual, i));
    this.initial = new Map([...problem.initial].map(([name, value]) => [name, this.initialValue(name, value)]));
    for (const datum of this.averager.sampled) this.untreated.push({ datum, cause: "arrangement" });
  }

  /** The flux form is for real fields in a box, and a moving end would leave the tables behind. */
  static suits = ({ complex, polar, movingBoundary }: Problem): boolean => !complex.length && !polar && !movingBoundary;

  /** Undefined where the data have no interface. `classed` is for a scheme with classes of terms. */
  static of(problem: Problem, classed = false, geometry = geometryOf({ space: {} })): Layering | undefined {
    if (!Layering.suits(problem)) return undefined;
    const fluxForm = problem.fluxForm();
    const data = [
      ...[...problem.equations, ...atEnds(problem.boundary)].map(({ residual }) => residual),
      ...[...fluxForm.divergences.values()].map(({ flux }) => flux),
      ...[...problem.initial.values()].map((e) => substitute(e, T, problem.time[0])),
    ];
    const inside = (test: Expr) => !problem.radial || test !== AWAY_FROM_CENTRE;
    const layered = problem.domain.map((_, axis) => data.some((e) => interfacesIn(e, axis).some(inside)));
    return layered.includes(true) ? new Layering(problem, fluxForm, layered, classed, geometry) : undefined;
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
        const along = over(this.alongFor(field), axis, "point");
        return { ...condition, residual: this.averager.mean(condition.residual, along) };
      }),
    );
  }

  /** Gives each density the weights of its field's equation, so that what the scheme conserves is what is summed. */
  withDensities(problem: Problem): Problem {
    const weighted = (e: Expr) => this.averager.mean(e, this.alongFor(jetsIn(e).at(0)?.field));
    return { ...problem, invariants: new Map([...problem.invariants].map(([name, e]) => [name, weighted(e)])) };
  }

  private inShells(placeholder: Sym): boolean {
    const divergence = this.divergences.get(placeholder);
    return Boolean(divergence && this.shells?.takes(divergence));
  }

  /** The weights of the equation that conducts a field, or else moves it. */
  private alongFor(field?: string): readonly Along[] {
    const conducts = ({ conductors }: Arranged) => conductors.some(({ slope }) => jetOf(slope)?.field === field);
    const { arranged } = this;
    return (arranged.find(conducts) ?? arranged.find(({ moved }) => moved?.field === field) ?? arranged[0]).along;
  }

  /** Only a derivative of even order smooths what a jump in the data does to the solution. */
  private isAveraged(order: number, axis: number): boolean {
    return this.averager.layered[axis] && order > 0 && order % 2 === 0;
  }

  private thinLayer(centre: Expr, axis: number): Expr {
    const half = filmOn(this.problem.domain[axis]);
    const x = COORDINATES[axis];
    const inside = call("&&", call(">", x, sub(centre, half)), call("<", x, add(centre, half)));
    return call("if", inside, div(HALF, half), 0);
  }

  /** A still likeness of a coefficient: with the fields at their initial values, in the middle of the span. */
  private frozen(e: Expr): Expr {
    const { initial, time } = this.problem;
    const [only, ...others] = this.averager.split(e).values();
    if (only && others.length === 0 && hasInterface(only)) return only;
    return mapJets(substitute(e, T, mul(HALF, sum(time))), (jet) => {
      const value = rankOf(jet) || jet.t ? undefined : initial.get(jet.field);
      return value && !hasJets(value) ? substitute(value, T, time[0]) : ONE;
    });
  }

  private arrange(residual: Expr): Arranged {
    const [moved] = jetsIn(residual)
      .filter(({ t }) => t)
      .sort((a, b) => b.t - a.t || rankOf(a) - rankOf(b));
    const form = divergenceForm(residual, this.divergences, this.problem.domain.length, moved?.field);
    const along = form.orders.map((order, axis): Along => {
      if (!this.isAveraged(order, axis)) return { over: "point" };
      const conductor = form.conductors.find((each) => each.axis === axis);
      const hat = conductor && this.frozen(conductor.conductivity);
      return hat && hasInterface(hat, axis) ? { over: "hat", hat } : { over: "hat" };
    });
    return { ...form, moved, along };
  }

  /** The conductors whose fields have a kink that a derivative in e would cross. */
  private kinksIn(e: Expr): Conductor[] {
    const crosses = ({ slope, axis }: Conductor) =>
      jetsIn(e).some((jet) => jet.field === jetOf(slope)?.field && ordersOf(jet)[axis]);
    return this.arranged.flatMap(({ conductors }) => conductors.filter(crosses));
  }

  /** Notes that a term takes a derivative across the kinks of these conductors as if there were none. */
  private doubt(conductors: readonly Conductor[]): void {
    for (const { parts, axis } of conductors) this.untreated.push({ datum: sum(parts), axis, cause: "arrangement" });
  }

  /** Marks each value in e with the rank that it has after `times` more derivatives, which is its class of terms. */
  private marked(e: Expr, times: number): Expr {
    return this.classed ? mapJets(e, (jet) => writtenAs(jetSymbol(jet), rankOf(jet) + times)) : e;
  }

  private hold(value: Expr, axis: number): Sym {
    const symbol = sym(`held ${this.held.size}`, "placeholder");
    this.held.set(symbol, { axis, value });
    return symbol;
  }

  /** Puts back the values that are held along one axis, each as `place` takes it. */
  private released(e: Expr, axis: number, place = (value: Expr) => value): Expr {
    return mapSymbols(e, (symbol) => {
      const held = this.held.get(symbol);
      return held?.axis === axis ? place(held.value) : undefined;
    });
  }

  /** The reciprocal of a conductivity, with its still datum as a factor of its own if it has just one. */
  private resistance(conductivity: Expr): Expr {
    const terms = [...this.averager.split(conductivity)];
    const whole = terms.length === 1 ? mul(...terms[0]) : conductivity;
    return div(product(factorsOf(whole).map(reciprocal)), num(coefficientOf(whole)));
  }

  /**
   * The moment in diff(stiffness*u_xx, x, 2), if the stiffness has an interface. A second difference is the mean of u_xx
   * under a hat, where the moment is nearly constant.
   */
  private moment({ flux, times }: Divergence): Expr | undefined {
    const [jet, ...others] = jetsIn(flux);
    if (times !== 2 || others.length || jet.x !== 2 || this.problem.domain.length > 1) return undefined;
    const form = hasInterface(flux) ? linearIn(flux, jetSymbol(jet)) : undefined;
    if (!form || hasJets(form.slope)) return undefined;
    const mean = (e: Expr) => this.averager.mean(mul(e, this.resistance(form.slope)), [{ over: "hat" }]);
    return div(add(jetSymbol(jet), mean(form.rest)), mean(ONE));
  }

  /** e with each slope along an axis as it varies within a cell. */
  private withLocalSlopes(e: Expr, axis: number): Expr {
    const conductors = this.kinksIn(e).filter((each) => each.axis === axis);
    return mapSymbols(e, (symbol) => {
      const conductor = conductors.find(({ slope }) => slope === symbol);
      return conductor && this.inSeries(conductor)?.slope;
    });
  }

  /**
   * Integrates slope = (flux - drift)/conductivity over a cell, with the flux constant. `share` is how far that holds in
   * each cell, `flux` is the result, and `slope` is the slope within the cell that follows.
   */
  private inSeries(conductor: Conductor) {
    if (this.series.has(conductor)) {
      // Fields whose fluxes hold each other's slopes would need a matrix of resistances.
      if (!this.series.get(conductor)) this.doubt([conductor]);
      return this.series.get(conductor);
    }
    this.series.set(conductor, undefined);
    const { averager } = this;
    const { axis, conductivity } = conductor;
    const [{ along }] = this.arranged.filter(({ conductors }) => conductors.includes(conductor));
    const cell = over(along, axis, "cell");
    const resistance = this.resistance(conductivity);
    const drift = this.withLocalSlopes(conductor.drift, axis);
    const mean = (e: Expr) => this.released(averager.mean(e, cell), axis);
    const width = mean(ONE);
    const flux = div(add(mul(width, conductor.slope), mean(mul(drift, resistance))), mean(resistance));
    const share = averager.table("inSeries", this.frozen(conductivity), cell);
    const [heldShare, heldFlux, heldSlope] = [share, flux, conductor.slope].map((value) => this.hold(value, axis));
    const slope = add(mul(heldShare, sub(heldFlux, drift), resistance), mul(sub(1, heldShare), heldSlope));
    const found = { slope, share, flux: mul(width, flux) };
    this.series.set(conductor, found);
    return found;
  }

  /** 1 at the first node of an axis and -1 at its last, where the equation holds there, and otherwise 0. */
  private atEnd(axis: number): Expr {
    const { boundary, domain, fields } = this.problem;
    const signs = SIDES.map((side, k) => {
      const conditions = boundary[axis]?.[side];
      const values = conditions?.filter(({ residual }) => jetsIn(residual).every((jet) => rankOf(jet) === 0));
      if (!values || values.length >= fields.length) return ZERO;
      return call("if", call(k ? ">" : "<", this.geometry.at(axis, k - 0.5), domain[axis][k]), k ? -1 : 1, 0);
    });
    return sum(signs);
  }

  /** e in the middle of the cell before or after a node. */
  private between(e: Expr, axis: number, offset: number): Expr {
    const { geometry } = this;
    return (geometry.isUneven(axis) ? onKnots(axis, ORDER, geometry) : new Differences(axis, ORDER)).between(e, offset);
  }

  /** The length between two places, in cells from a node. */
  private width(axis: number, from: number, to: number): Expr {
    return sub(this.geometry.at(axis, to), this.geometry.at(axis, from));
  }

  /** At an end node the balance is of half a cell, whose outer flux is the one that the condition gives. */
  private divergence(conductor: Conductor, along: readonly Along[]): Expr {
    const { averager } = this;
    const { axis, parts } = conductor;
    const half = (e: Expr, side: "left" | "right") =>
      this.geometry.placed(this.marked(averager.mean(e, along.with(axis, { over: side })), 1));
    const { share = ZERO, flux = ZERO } = this.inSeries(conductor) ?? {};
    const staggered = parts.filter((part) => Differences.isStaggered({ flux: part, axis, times: 1 }));
    const atNodes = sum(parts.filter((part) => !staggered.includes(part)));
    const mixed = add(mul(share, flux), mul(sub(1, share), averager.mean(sum(staggered), over(along, axis, "cell"))));
    // With the slope factored out, its coefficient is one table of the kernel.
    const gathered = sum([...collect(mixed, (symbol) => symbol === conductor.slope)].map((term) => mul(...term)));
    const after = add(
      this.between(this.marked(gathered, 1), axis, 0.5),
      mul(
        this.between(sub(1, share), axis, 0.5),
        add(half(atNodes, "right"), shiftAlong(half(atNodes, "left"), axis, 1)),
      ),
    );
    const end = this.atEnd(axis);
    const outer =
      end === ZERO ? ZERO : mul(-2, end, this.marked(averager.mean(sum(parts), over(along, axis, "point")), 1));
    const change = add(mul(add(1, end), after), mul(sub(end, 1), shiftAlong(after, axis, -1)), outer);
    return div(mul(2, change), this.width(axis, -1, 1));
  }

  /** The mean of e under the hat of a node. A slope that has a kink is taken in each of the node's two cells. */
  private tested(e: Expr, along: readonly Along[]): Expr {
    const kinks = this.kinksIn(e);
    const axis = kinks.find((each) => along[each.axis].over === "hat")?.axis;
    if (axis === undefined) {
      this.doubt(kinks);
      return this.averager.mean(e, along);
    }
    const terms = collect(e, (symbol) => jetsIn(symbol).some((jet) => isSlope(jet, axis)));
    const level = terms.get(ONE) ?? ZERO;
    terms.delete(ONE);
    const given = sum([...terms].map((term) => mul(...term)));
    const sloped = this.withLocalSlopes(given, axis);
    const halves = SIDES.map((side, k) => {
      const mean = this.tested(sloped, over(along, axis, side));
      const sign = k ? 1 : -1;
      const placed = this.released(mean, axis, (value) => this.between(this.marked(value, 0), axis, sign / 2));
      const share = div(mul(2, this.width(axis, k - 1, k)), this.width(axis, -1, 1));
      return mul(add(1, mul(sign, this.atEnd(axis))), share, placed);
    });
    // In uncut cells, the halves add up to the usual central term only if it is linear in the slope.
    const halved = [...terms.keys()].every(jetOf) || this.kinksIn(given).some((each) => each.axis !== axis);
    const near = halved ? ONE : this.averager.table("breaks", ONE, along, axis);
    const central = mul(sub(1, near), this.averager.mean(given, along));
    return add(this.tested(level, along), mul(near, sum(halves)), central);
  }

  /** A term that is no conductor's. The flux of a divergence in it is averaged across its axis only. */
  private term(whole: Expr, coefficient: Expr, along: readonly Along[]): Expr {
    const { averager } = this;
    const discrete = mapSymbols(whole, (symbol) => {
      const divergence = this.divergences.get(symbol);
      if (!divergence) return undefined;
      const { flux, axis, times } = divergence;
      const across = over(along, axis, Differences.isStaggered(divergence) ? "cell" : "point");
      const mean = this.moment(divergence) ?? averager.mean(flux, across);
      const width = averager.mean(ONE, over(along, axis, "point"));
      const averaged = { ...divergence, flux: this.marked(mean, times) };
      if (this.shells?.takes(divergence)) return div(this.shells.outflow(averaged), width);
      if (!this.geometry.isUneven(axis)) return div(differenced(averaged, ORDER), width);
      return div(differencedOnKnots(averaged, ORDER, Differences.isStaggered(averaged), this.geometry), width);
    });
    return mul(this.tested(coefficient, along), discrete);
  }

  /** Notes the jumps that the means of an equation do not account for. */
  private findUntreated(residual: Expr, { orders, along, terms, conductors }: Arranged): void {
    const { divergences } = this;
    const fluxesIn = (e: Expr) => symbolsOf(e).flatMap((symbol) => divergences.get(symbol) ?? []);
    const note = (cause: Untreated["cause"], axis: number, data: readonly Expr[]) =>
      this.untreated.push(...data.map((datum) => ({ datum, axis, cause })));
    for (const { flux, axis } of fluxesIn(residual))
      this.doubt(this.kinksIn(flux).filter((kink) => kink.axis !== axis && hasInterface(flux, kink.axis)));
    for (const [axis, order] of orders.entries()) {
      // With no derivative along an axis and no other field, each line of nodes is a problem of its own.
      if (along[axis].over === "point" && (order > 0 || this.arranged.length > 1))
        note("undiffused", axis, [residual, ...fluxesIn(residual).map(({ flux }) => flux)]);
      for (const [whole, coefficient] of along[axis].over === "hat" ? terms : []) {
        const fluxes = fluxesIn(whole).filter(
          (each) => !this.moment(each) && (each.axis === axis || hasInterface(coefficient, axis)),
        );
        const highest = orderAlong(whole, axis, divergences) > 1 ? [coefficient] : [];
        note("arrangement", axis, [whole, ...highest, ...fluxes.map(({ flux }) => flux)]);
      }
    }
    for (const whole of terms.keys()) this.doubt(this.kinksIn(whole));
    // A conductivity that is a product of one factor for each axis leaves the solution such a product too.
    for (const { conductivity, axis } of conductors) {
      const jumping = factorsOf(conductivity).filter((factor) => hasInterface(factor, axis));
      for (const other of orders.keys()) if (other !== axis) note("corner", other, jumping);
    }
  }

  /** Undefined if the equation has nothing to average. */
  private equation(residual: Expr, i: number): Equation | undefined {
    const arranged = this.arranged[i];
    const { along, outer, conductors, terms, weigh } = arranged;
    const stated = this.problem.equations[i];
    this.findUntreated(residual, arranged);
    const data = [residual, ...symbolsOf(residual).flatMap((symbol) => this.divergences.get(symbol)?.flux ?? [])];
    if (!data.some((e) => hasInterface(e)) && this.kinksIn(residual).length === 0) return undefined;
    const parts = [
      ...conductors.map((conductor) => mul(outer, this.divergence(conductor, along))),
      ...[...terms].map(([whole, coefficient]) => this.term(whole, coefficient, along)),
    ];
    const discrete = substitute(sum(parts), SHELL, this.shells?.weight ?? ONE);
    const equation = { text: stated.text, residual: discrete, continuous: stated.residual };
    const stored = stated.balance?.quantity;
    const weight = stored && !jetOf(stored) && weigh(multipleOf(stated.residual, stored));
    if (!stored || !weight || !isStill(weight)) return equation;
    const quantity = this.averager.mean(mul(weight, stored), along);
    return { ...equation, balance: { quantity, rate: rateOf(quantity, discrete) } };
  }

  /** Near a jump of the initial data, a node starts with the value that gives it their content. */
  private initialValue(name: string, given: Expr): Expr {
    const { averager } = this;
    const value = substitute(given, T, this.problem.time[0]);
    const owner = this.arranged.find(({ moved }) => moved?.field === readJetName(name).field);
    if (!owner?.moved || !isStill(value)) return given;
    const { along, moved, terms, outer, orders } = owner;
    // A field that stays in place keeps its jump, and is a source with that jump to the fields that diffuse.
    if (
      orders.every((order) => order === 0) &&
      this.arranged.some((each) => each.along.some(({ over }) => over === "hat"))
    )
      this.untreated.push({ datum: value, cause: "undiffused" });
    if (!along.some((each, axis) => each.over === "hat" && hasInterface(value, axis))) return given;
    const stored = terms.get(jetSymbol(moved)) ?? ONE;
    const highest = [...terms].filter(([whole]) =>
      along.some((_, axis) => orderAlong(whole, axis, this.divergences) > 1),
    );
    if ([stored, outer, ...highest.map(([, coefficient]) => coefficient)].some(hasJets))
      this.untreated.push({ datum: value, cause: "capacity" });
    const capacity = this.frozen(stored);
    const mean = div(averager.mean(mul(capacity, value), along), averager.mean(capacity, along));
    return call("if", call(">", averager.table("jumps", value, along), 0), mean, value);
  }
}
