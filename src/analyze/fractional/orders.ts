/** The order in time of the L1 rule: on a smooth solution, and on the problem's own, which may start like a power of t. */

import { readLinearization } from "../../derive/program/linearize.ts";
import type { Posed, Program } from "../../derive/program/program.ts";
import { declaredL1 } from "../../derive/time/fractional.ts";
import { DT, isLinear, type Jet, jetSymbol, jetsIn, T } from "../../model/jets.ts";
import { residualsOf } from "../../model/problem/problem.ts";
import { atEnds } from "../../model/problem/sides.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, call, div, type Expr, mul, neg, pow, ZERO } from "../../symbolic/expr.ts";
import { powersIn } from "../../symbolic/fractional.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { grossSize, type State } from "../problem/state.ts";

export interface FractionalOrders {
  smooth: number;
  /** At a fixed time after the start. */
  expected: number;
  /** The order in time of the equations. */
  highest: number;
  /** The power of t with which the solution starts, and the grading that makes up for it. */
  start?: { power: number; grading: number };
}

/** Sums of decimals leave digits that an order does not have. */
const tidy = (order: number) => Number(order.toFixed(10));
const isWhole = (value: number) => Number.isInteger(tidy(value));

const derivativesIn = (e: Expr) => jetsIn(e).filter(({ t }) => t);
const lackOf = ({ integrated = ZERO }: Jet, state: State<Posed>) => evaluate(integrated, state.parameters);
const isCentred = (residual: Expr, { program }: State<Posed>) =>
  Boolean(declaredL1(program.scheme).centred) || derivativesIn(residual).some(({ t }) => t > 1);

/** The line between two levels misses u by dt^2 and u_t by dt. An integral of order mu gains dt^mu, and so does a mean of both ends. */
export const orderOfJet = (jet: Jet, residual: Expr, state: State<Posed>): number =>
  tidy(!jet.integrated && isCentred(residual, state) ? 2 : 1 + lackOf(jet, state));

/**
 * What the rule adds to a derivative in time, on even steps. The misses of the steps before, summed with the weights of the
 * integral, come to a value of Riemann's zeta function, which `zeta` writes. For a whole derivative that is -1/2.
 */
export function errorOfJet(jet: Jet, residual: Expr, zeta: (s: Expr) => Expr): Expr {
  const { integrated: mu = ZERO } = jet;
  const constant = mu === ZERO ? div(-1, 2) : div(zeta(neg(mu)), call("Gamma", add(1, mu)));
  const next = jetSymbol({ ...jet, t: jet.t + 1, integrated: undefined });
  return mul(differentiate(residual, jetSymbol(jet)), constant, pow(DT, add(1, mu)), next);
}

/** The iterate starts dt from the solution. Newton's step squares that, and any other gains a factor dt^order. */
function orderOfSolves({ scheme }: Program, state: State<Posed>, highest: number): number {
  const { rule, solves } = readLinearization(scheme);
  const { problem } = state.program;
  if (solves === "converge" || residualsOf(problem).every(isLinear)) return 2;
  return rule === "taylor" ? 2 : 1 + (evaluate(solves, state.parameters) - 1) * Math.min(highest, 1);
}

/**
 * The lowest power of t in the solution that is not whole. Without `exact`, an equation of order alpha turns t^e on its right
 * side into t^(e + alpha), and e is 0 unless the initial data are at rest.
 */
function lowestPower(residual: Expr, order: number, state: State<Posed>): number {
  const { exact, boundary } = state.program.problem;
  const rough = (e: Expr) =>
    powersIn(e, T)
      .map((power) => evaluate(power, state.parameters))
      .filter((power) => power > -1 && !isWhole(power));
  const known = derivativesIn(residual).map(({ field }) => exact.get(field));
  if (known.every((e) => e !== undefined)) return Math.min(...known.flatMap(rough));
  const moves = state.places
    .map((place) => state.at(place))
    .some((at) => Math.abs(evaluate(residual, at)) > 1e-9 * grossSize(residual, at));
  const sources = [...rough(residual), ...(moves && !isWhole(order) ? [0] : [])];
  return Math.min(
    ...sources.map((power) => power + order),
    ...atEnds(boundary).flatMap((each) => rough(each.residual)),
  );
}

export function fractionalOrders(program: Program): FractionalOrders {
  const { state } = dispersionOf(program);
  const { grading: declared } = program.memories ?? {};
  const grading = declared ? evaluate(declared, state.parameters) : 1;
  const equations = residualsOf(state.program.problem)
    .filter((residual) => derivativesIn(residual).length)
    .map((residual) => {
      const jets = derivativesIn(residual);
      const order = Math.max(...jets.map((jet) => jet.t - lackOf(jet, state)));
      const power = lowestPower(residual, order, state);
      // The first step misses the integral of the derivative by its own length to this power, and all later levels remember that.
      const miss = power + 1 - order;
      // On even steps a centred equation is the trapezoidal rule for that integral, which takes a constant exactly.
      const spared = grading === 1 && isCentred(residual, state) && isWhole(miss);
      const rule = Math.min(...jets.map((jet) => orderOfJet(jet, residual, state)));
      return { order, power, miss, rule, atStart: spared ? miss + order : grading * miss };
    });
  const highest = Math.max(...equations.map(({ order }) => order));
  const smooth = tidy(Math.min(orderOfSolves(program, state, highest), ...equations.map(({ rule }) => rule)));
  const [{ power, miss, atStart }] = equations.sort((a, b) => a.atStart - b.atStart || 0);
  const expected = tidy(Math.max(Math.min(smooth, atStart), 0));
  return { smooth, expected, highest, ...(expected < smooth && { start: { power, grading: smooth / miss } }) };
}
