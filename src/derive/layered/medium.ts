/** The equations of a problem in layers, each arranged for averaging, with the weights that it is averaged by. */

import { COORDINATES, hasJets, type Jet, jetOf, jetsIn, mapJets, ordersOf, rankOf, T, X } from "../../model/jets.ts";
import type { Divergence, FluxForm } from "../../model/problem/fluxes.ts";
import { filmOn } from "../../model/problem/interfaces.ts";
import { hasInterface } from "../../model/problem/jumps.ts";
import type { Problem } from "../../model/problem/stated.ts";
import { add, call, div, type Expr, HALF, mul, ONE, pow, sub, sum, sym } from "../../symbolic/expr.ts";
import { mapSymbols, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import { withDivergences } from "../rewrite/conservative.ts";
import type { Shells } from "../rewrite/radial.ts";
import { pointSourcesOf, sharedLinearly } from "../rewrite/sources.ts";
import { type Conductor, type DivergenceForm, divergenceForm, orderAlong } from "./divergence-form.ts";
import { type Along, Averager } from "./means.ts";

/** Stands for the weight of a node's shell, which is no datum to average. */
export const SHELL = sym("shell", "placeholder");

/** Why a jump of some datum would lower the order, although the scheme averages. */
export interface Untreated {
  datum: Expr;
  /** The jump must lie across this axis, or across any. */
  axis?: number;
  cause: "undiffused" | "arrangement" | "capacity" | "corner";
}

export interface Arranged extends DivergenceForm {
  /** The equation with a placeholder for each divergence, and with its point sources. */
  residual: Expr;
  /** The highest time derivative of the field that the equation moves. */
  moved?: Jet;
  /** How it is averaged along each axis. */
  along: readonly Along[];
}

export class Medium {
  readonly averager: Averager;
  readonly divergences: FluxForm["divergences"];
  readonly equations: readonly Arranged[];
  readonly untreated: Untreated[] = [];

  /** `layered` says for each axis whether any data break along it. */
  constructor(
    readonly problem: Problem,
    { written, divergences }: FluxForm,
    layered: readonly boolean[],
    readonly shells?: Shells,
  ) {
    this.averager = new Averager(layered);
    this.divergences = divergences;
    this.equations = problem.equations.map((equation, i) => {
      const whole = mapSymbols(withDivergences(equation, written[i], divergences), (symbol) => {
        const divergence = divergences.get(symbol);
        return divergence && shells?.takes(divergence) ? div(mul(symbol, pow(X, problem.radial)), SHELL) : undefined;
      });
      const shape = (centre: Expr, axis: number) =>
        this.isAveraged(orderAlong(whole, axis, divergences), axis)
          ? this.thinLayer(centre, axis)
          : sharedLinearly(centre, axis);
      return this.arrange(sub(whole, pointSourcesOf(problem, i, shape)));
    });
  }

  /** The divergences whose placeholders e holds. */
  divergencesIn(e: Expr): Divergence[] {
    return symbolsOf(e).flatMap((symbol) => this.divergences.get(symbol) ?? []);
  }

  /** The weights of the equation that conducts a field, or else moves it. */
  alongFor(field?: string): readonly Along[] {
    const conducts = ({ conductors }: Arranged) => conductors.some(({ slope }) => jetOf(slope)?.field === field);
    const { equations } = this;
    return (equations.find(conducts) ?? equations.find(({ moved }) => moved?.field === field) ?? equations[0]).along;
  }

  /** A coefficient as a function of place alone: with the fields at their initial values, in the middle of the span. */
  frozen(e: Expr): Expr {
    const { initial, time } = this.problem;
    const [only, ...others] = this.averager.split(e).values();
    if (only && others.length === 0 && hasInterface(only)) return only;
    return mapJets(substitute(e, T, mul(HALF, sum(time))), (jet) => {
      const value = rankOf(jet) || jet.t ? undefined : initial.get(jet.field);
      return value && !hasJets(value) ? substitute(value, T, time[0]) : ONE;
    });
  }

  /** The conductors whose fields have a kink that a derivative in e would cross. */
  kinksIn(e: Expr): Conductor[] {
    const crosses = ({ slope, axis }: Conductor) =>
      jetsIn(e).some((jet) => jet.field === jetOf(slope)?.field && ordersOf(jet)[axis]);
    return this.equations.flatMap(({ conductors }) => conductors.filter(crosses));
  }

  /** Notes that a term takes a derivative across the kinks of these conductors as if there were none. */
  noteCrossed(conductors: readonly Conductor[]): void {
    for (const { parts, axis } of conductors) this.untreated.push({ datum: sum(parts), axis, cause: "arrangement" });
  }

  /** Only a derivative of even order smooths what a jump in the data does to the solution. */
  private isAveraged(order: number, axis: number): boolean {
    return this.averager.layered[axis] && order > 0 && order % 2 === 0;
  }

  /** A unit point source as a very thin layer, which the means then share out among the nodes. */
  private thinLayer(centre: Expr, axis: number): Expr {
    const half = filmOn(this.problem.domain[axis]);
    const x = COORDINATES[axis];
    const inside = call("&&", call(">", x, sub(centre, half)), call("<", x, add(centre, half)));
    return call("if", inside, div(HALF, half), 0);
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
    return { ...form, residual, moved, along };
  }
}
