/** The member of a family whose modified wavenumber is nearest to the true one over a band (Tam and Webb, 1993). */

import type { LocalProgram } from "../../derive/program/program.ts";
import { highestOrders } from "../../model/problem/problem.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import { decimal, type Sym } from "../../symbolic/expr.ts";
import { inner, range } from "../../symbolic/lists.ts";
import { type Complex, distance } from "../algebra/complex.ts";
import { State } from "../problem/state.ts";
import { FrozenStep } from "../step/frozen.ts";
import { designSymbol, withValues } from "./family.ts";
import type { Solution } from "./members.ts";
import { leastSquares } from "./projection.ts";

const POINTS = 40;
const MAX_ROUNDS = 60;
/** The change of a parameter by which slopes are found. */
const NUDGE = 1e-5;
const DIGITS = 10;
const WIDENING = [0.3, 0.5, 0.7, 0.85, 1];

interface Tuned {
  solution: Solution;
  tuned: Sym[];
}

/** The error of one derivative over a band of kh. `model` takes Euler's step on the equation with that derivative alone. */
export class Band {
  readonly derivative: number;
  private readonly nodes = gaussLegendre(POINTS);

  constructor(
    private readonly model: LocalProgram,
    private readonly h: number,
    private readonly band: number,
  ) {
    this.derivative = highestOrders(model.problem).space;
  }

  /** What the stencils make of (kh)^derivative. Its imaginary part is that of a stencil that is not centred. */
  modified(values: ReadonlyMap<Sym, number> = new Map()): (theta: number) => Complex {
    const { h, derivative } = this;
    const known = (symbol: Sym) => (values.has(symbol) ? decimal(values.get(symbol) ?? 0) : undefined);
    const state = new State(withValues(this.model, known));
    const factors = new FrozenStep(state, [h]).forWave(state.places[0], h ** derivative);
    return (theta) =>
      factors([theta])
        .map(([re, im]): Complex => (derivative % 2 ? [-im, re - 1] : [1 - re, -im]))
        .reduce<Complex>(
          (a, b) => (distance(a, [theta ** derivative, 0]) < distance(b, [theta ** derivative, 0]) ? a : b),
          [Number.NaN, Number.NaN],
        );
  }

  /** The sum of their squares is the integral of the squared error. */
  misses(values?: ReadonlyMap<Sym, number>): number[] {
    if (![...(values?.values() ?? [])].every(Number.isFinite)) return [Number.NaN];
    const modified = this.modified(values);
    return this.nodes.flatMap(({ node, weight }) => {
      const [re, im] = modified(node * this.band);
      return [re - (node * this.band) ** this.derivative, im].map((miss) => miss * Math.sqrt(weight * this.band));
    });
  }

  error(values?: ReadonlyMap<Sym, number>): number {
    const misses = this.misses(values);
    return inner(misses, misses);
  }

  /** Whether any of these parameters changes the error. Each is moved by a different amount, so that they cannot cancel. */
  feels(names: readonly string[]): boolean {
    const [first, second] = [0.11, 0.17].map((by) =>
      this.error(new Map(names.map((name, k) => [designSymbol(name), by / (k + 1) + by * by]))),
    );
    return !(Math.abs(first - second) <= 1e-9 * first);
  }

  /**
   * The best member of a solution, with the parameters that affect its error. The band widens by stages, since a search
   * that starts far off may step over a pole of a compact formula.
   */
  best(solution: Solution): Tuned {
    return WIDENING.reduce<Tuned>(
      (found, share) => new Band(this.model, this.h, share * this.band).nearest(found.solution),
      { solution, tuned: [] },
    );
  }

  /** The nearest minimum, by the method of Gauss and Newton. */
  private nearest(solution: Solution): Tuned {
    const free = [...solution.free.keys()];
    const valuesAt = (x: readonly number[]) => {
      const at: Values = (symbol) => x[free.indexOf(symbol)] ?? solution.at(symbol);
      const given = [...solution.values].map(([symbol, e]) => [symbol, evaluate(e, at)] as const);
      return new Map([...[...free, ...solution.roots.keys()].map((symbol) => [symbol, at(symbol)] as const), ...given]);
    };
    let x = free.map(solution.at);
    let acting: number[] = [];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const slopes = x.map((value, k) => {
        const [above, below] = [NUDGE, -NUDGE].map((by) => this.misses(valuesAt(x.with(k, value + by))));
        return above.map((miss, i) => (miss - below[i]) / (2 * NUDGE));
      });
      const change = leastSquares(slopes, this.misses(valuesAt(x)));
      acting = [...x.keys()].filter((k) => change[k] !== undefined);
      const [from, least] = [x, this.error(valuesAt(x))];
      const excess = Math.max(1, ...from.map((value, k) => Math.abs(change[k] ?? 0) / (1 + Math.abs(value))));
      const tries = range(0, 20).map((n) => from.map((value, k) => value - (change[k] ?? 0) / (excess * 2 ** n)));
      x = tries.find((each) => this.error(valuesAt(each)) <= least * (1 + 1e-12)) ?? from;
      if (x.every((value, k) => Math.abs(value - from[k]) < 1e-11)) break;
    }
    const rounded = x.map((value, k) => (acting.includes(k) ? Number(value.toPrecision(DIGITS)) : value));
    const numbers = valuesAt(rounded);
    const chosen = [...solution.free].map(
      ([symbol, e], k) => [symbol, acting.includes(k) ? decimal(rounded[k]) : e] as const,
    );
    return {
      solution: { ...solution, free: new Map(chosen), at: (symbol) => numbers.get(symbol) ?? solution.at(symbol) },
      tuned: acting.map((k) => free[k]),
    };
  }
}
