/** The members of a family that have the highest order. */

import type { LocalProgram, Program } from "../../derive/program/program.ts";
import { H } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { Intractable, resultOrReason } from "../../symbolic/attempt.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { add, type Expr, mul, pow, type Sym, ZERO } from "../../symbolic/expr.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { contains, isConstant, mapSymbols } from "../../symbolic/traverse.ts";
import { isLinearProblem } from "../order/time-order.ts";
import {
  byExpansion,
  byFlows,
  byTrees,
  conditionsFor,
  designSymbol,
  type Family,
  type Ladder,
  systemOf,
} from "./family.ts";
import { includes, type Solution } from "./members.ts";
import { solutionsOf } from "./systems.ts";

/** With dt tied to h there is one order, which stands as that in space. */
export interface Reached {
  space: number;
  time: number;
}

export interface Optimum extends Reached {
  solution: Solution;
  /** The order in time on nonlinear problems, where the problem in hand is linear and cannot show it. */
  nonlinear?: number;
  /** Whether the parameters that a linear problem leaves free have been used to raise the order on nonlinear ones. */
  narrowed?: boolean;
}

export const isExpanded = (program: Program): program is LocalProgram =>
  program.kind === "stencil" && !program.space.elements;

const isPlainTableau = ({ time }: Program) => time.tableaux.length > 0 && !time.flows;

export const atSolution = (e: Expr, { values }: Pick<Solution, "values">): Expr =>
  simplify(mapSymbols(e, (symbol) => values.get(symbol)));

export class OrderSearch {
  readonly space?: Ladder;
  readonly time?: Ladder;
  /** The conditions in time on nonlinear problems, where those above are for linear ones. */
  private readonly general?: Ladder;
  private readonly known = new Map<string, boolean>();

  /**
   * `models` are the same scheme on plain differences, for a linear and for a nonlinear equation. They stand in where the
   * program cannot show the conditions in time. With `classical`, a tableau is held to all its conditions from the start.
   */
  constructor(
    private readonly family: Family,
    models: { linear?: Program; nonlinear?: Program } = {},
    classical = false,
  ) {
    const { program, step } = family;
    const inTime = (each?: Program) => (each && isExpanded(each) ? byExpansion(family, each, "time") : undefined);
    if (isExpanded(program)) this.space = byExpansion(family, program, step ? "tied" : "space");
    if (step || program.time.recurrence || program.memories) return;
    const linear = isLinearProblem(program);
    if (isPlainTableau(program)) {
      this.time = byTrees(family, linear && !classical);
      if (linear && !classical) this.general = byTrees(family, false);
    } else if (program.time.flows?.every(({ rule }) => rule)) {
      this.time = byFlows(family);
    } else {
      this.time = inTime(program) ?? inTime(models.linear);
      if (linear || !isExpanded(program)) this.general = inTime(models.nonlinear);
    }
  }

  /** Every solution of the conditions for these orders, but those that are special cases of others. */
  solutions({ space, time }: Reached, nonlinear = 0): Solution[] {
    const all = [...solutionsOf(systemOf(this.family, this.equations(space, time, nonlinear)))];
    all.sort((a, b) => b.free.size - a.free.size);
    return all.filter((b, k) => !all.slice(0, k).some((a) => includes(a, b)));
  }

  /** The pairs of orders that no other pair beats in both, up to `most`. None if no member is consistent. */
  highest(most = Number.POSITIVE_INFINITY): Reached[] {
    const climb = (from: number, ladder: Ladder | undefined, holds: (order: number) => boolean) => {
      let order = from;
      while (order < Math.min(most, ladder?.top ?? 0) && this.decided(() => holds(order + 1), order, ladder)) order++;
      return order;
    };
    const found: Reached[] = [];
    let space = 0;
    let time = climb(1, this.time, (order) => this.holds(1, order));
    for (; time > 0 && space < Math.min(most, this.space?.top ?? 1); time--) {
      if (!this.decided(() => this.holds(space + 1, time), space, this.space)) continue;
      space = climb(space + 1, this.space, (order) => this.holds(order, time));
      found.push({ space, time });
    }
    return found;
  }

  /** The solutions for a pair of orders. What a linear problem leaves free goes to the order on nonlinear ones. */
  optima(orders: Reached): Optimum[] {
    const { general } = this;
    let found = this.decided(() => this.solutions(orders), 0).map((solution): Optimum => ({ ...orders, solution }));
    const widest = found[0]?.solution.free.size;
    for (let nonlinear = 1; general && nonlinear <= orders.time; nonlinear++) {
      const narrower = resultOrReason(() => this.solutions(orders, nonlinear));
      if (typeof narrower === "string" || narrower.length === 0) break;
      const others = found.filter(({ solution }) => !narrower.some((each) => includes(solution, each)));
      const narrowed = narrower[0].free.size < widest;
      found = [...narrower.map((solution) => ({ ...orders, solution, nonlinear, narrowed })), ...others];
    }
    return found;
  }

  /**
   * A parameter that consistency fixes at some `value` can still act on the leading error, if it is `moved` from there
   * by c times a power of h. For each such parameter, `left` is the inconsistency at any other fixed value, and `error`
   * is the leading error once it is moved.
   */
  pinned({ solution, space }: Optimum) {
    const { problem, scheme } = this.family.program;
    const taken = [...problem.parameters, ...scheme.parameters].map(({ symbol }) => symbol.name);
    const c = designSymbol(["c", "C", "c0"].find((name) => !taken.includes(name)) ?? "constant");
    const [consistent, other] = this.solutions({ space: 1, time: 1 });
    const [[field, left] = []] = this.space?.terms?.(0) ?? [];
    if (other || !field || !left || contains(left, H) || space >= (this.space?.top ?? 0)) return [];
    return [...consistent.values].flatMap(([symbol, value]: [Sym, Expr]) => {
      const slope = isConstant(value) ? atSolution(differentiate(left, symbol), solution) : ZERO;
      if (slope === ZERO) return [];
      const lead = atSolution(this.space?.terms?.(space).get(field) ?? ZERO, solution);
      const values = new Map([...solution.values].filter(([each]) => each !== symbol));
      const moved = mul(c, pow(H, space));
      return {
        symbol,
        value,
        left: atSolution(left, { values }),
        moved: add(value, moved),
        error: add(lead, mul(moved, slope)),
      };
    });
  }

  private equations(space: number, time: number, nonlinear = 0): Expr[] {
    const all = [
      conditionsFor(this.space, space),
      conditionsFor(this.time, time),
      conditionsFor(this.general, nonlinear),
    ];
    return [...new Set(all.flat())];
  }

  private holds(space: number, time: number): boolean {
    const equations = this.equations(space, time);
    const key = equations.map(({ id }) => id).join();
    return entryOf(this.known, key, () => !solutionsOf(systemOf(this.family, equations)).next().done);
  }

  /** Turns a search that is given up into a refusal. `reached` is an order that is known to be within reach. */
  decided<Result>(search: () => Result, reached: number, ladder?: Ladder): Result {
    try {
      return search();
    } catch (error) {
      if (!(error instanceof Intractable)) throw error;
      const sought = ladder ? `order ${reached + 1} in ${ladder === this.time ? "time" : "space"}` : "the solutions";
      const lower = reached > 1 ? ` Order ${reached} is within reach: ask for it with --keep-order.` : "";
      throw new InputError(
        `the search for ${sought} is given up, since ${error.message}.`,
        `Free fewer parameters, let them enter more simply, or take a simpler problem.${lower}`,
        ["free"],
      ).with({ code: "resources" });
    }
  }
}
