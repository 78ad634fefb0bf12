/** A reconstruction gives the values at the two faces of a cell, from the averages of the cells around it. */
import { H, hasJets, jetsIn, shiftOf } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Side } from "../../model/problem/sides.ts";
import { named, type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import type { ReconstructionDeclaration } from "../../model/scheme/volumes-schema.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, evaluator } from "../../symbolic/evaluate.ts";
import {
  add,
  baseOf,
  call,
  coefficientOf,
  decimal,
  div,
  dot,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  looksNegative,
  mul,
  num,
  ONE,
  pow,
  sub,
  sum,
  sym,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse } from "../../symbolic/parse.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { mapChildren, mapSymbols, memoized, substitute } from "../../symbolic/traverse.ts";
import { type Edges, linearWeights, smoothness, weightsOnCells } from "./weno.ts";

export const RATIO = sym("r", "reconstruction");
const [SHARE, BETA, TAU] = ["d", "beta", "tau"].map((name) => sym(name, RATIO.scope));

/** Below this a difference counts as 0. A ratio with it, and the square of that, then stay within a double's range. */
const LEAST_DIFFERENCE = decimal(1e-100);

/** Equal cells, in units of their width. */
export const EVEN: Edges = (offset) => num(2 * offset, 2);

export interface Reconstruction {
  /** The order on smooth data, away from extrema. */
  order: number;
  /** The cells that it reads on each side. */
  reach: number;
  /** For a limiter, its formula in `RATIO`. */
  limiter?: Expr;
  /** Its slope at r = 1; or at a kink, those on the two sides. */
  tangents?: readonly Expr[];
  /** For WENO, the formula of a weight. */
  weight?: Expr;
  /** The value at one face of cell 0. `width` is that cell's. */
  face(side: Side, average: (offset: number) => Expr, edges: Edges, width: Expr): Expr;
  /** The same on equal cells, for data that are smooth and have no extremum. A limiter is then its mean tangent. */
  smooth(side: Side, average: (offset: number) => Expr, tangent?: Expr): Expr;
}

const toward = (side: Side) => (side === "left" ? -0.5 : 0.5);

/** The formula of a limiter that holds about one ratio, at the present values of the parameters. */
function pieceAt(limiter: Expr, ratio: number, { parameters }: Pick<Scheme, "parameters">): Expr {
  const values = parameterValues(parameters);
  const numberOf = evaluator((symbol) => (symbol === RATIO ? ratio : values(symbol)));
  return memoized<Expr>((e, recurse) => {
    if (e.kind !== "call" || !["if", "sign", "abs"].includes(e.name)) return mapChildren(e, recurse);
    const sign = Math.sign(numberOf(e.args[0]));
    return e.name === "if" ? recurse(e.args[sign ? 1 : 2]) : mul(sign, e.name === "abs" ? recurse(e.args[0]) : 1);
  })(limiter);
}

function limited(limiter: Expr, scheme: Scheme): Reconstruction {
  const pieces = [1 - 1e-9, 1 + 1e-9].map((ratio) => pieceAt(limiter, ratio, scheme));
  const [values, tangents] = [0, 1].map((times) => [
    ...new Set(pieces.map((piece) => simplify(substitute(differentiate(piece, RATIO, times), RATIO, ONE)))),
  ]);
  const [value, mean] = [values, tangents].map((all) => div(sum(all), all.length));
  const atOne = evaluate(value, parameterValues(scheme.parameters));
  if (!Number.isFinite(atOne)) throw new InputError("this has no value at r = 1.", "Check the formula.");
  return {
    order: Math.abs(atOne - 1) < 1e-12 ? 2 : 1,
    reach: limiter === ZERO ? 0 : 1,
    limiter,
    tangents,
    face(side, average, edges) {
      // Each difference is scaled to the change that it makes over the cell itself.
      const [behind, ahead] = [-1, 0].map((k) =>
        mul(
          div(mul(2, sub(edges(0.5), edges(-0.5))), sub(edges(k + 1.5), edges(k - 0.5))),
          sub(average(k + 1), average(k)),
        ),
      );
      const change = ahead === ZERO ? ZERO : mul(substitute(limiter, RATIO, div(behind, ahead)), ahead);
      const slope = call("if", call(">", call("abs", ahead), LEAST_DIFFERENCE), change, 0);
      return add(average(0), mul(EVEN(toward(side)), slope));
    },
    smooth(side, average, tangent = mean) {
      const [behind, ahead] = [-1, 0].map((k) => sub(average(k + 1), average(k)));
      return add(average(0), mul(EVEN(toward(side)), add(mul(value, ahead), mul(tangent, sub(behind, ahead)))));
    },
  };
}

const offsetOf = (term: Expr) => Math.min(...jetsIn(term).map((jet) => shiftOf(jet).reduce((a, b) => a + b)));

/** The least coefficient of some terms. It does not depend on their order, which differs between the faces of a cell. */
function unitOf(terms: readonly Expr[]): Expr {
  const size = (term: Expr) => coefficientOf(term).abs();
  const [least = ONE] = terms.filter(hasJets).sort((a, b) => size(a).compare(size(b)) || offsetOf(a) - offsetOf(b));
  return num(coefficientOf(least));
}

/** The same weight, with the least coefficient taken out of each sum that it raises to a whole power. */
function withUnitsOut(weight: Expr): Expr {
  const factors = factorsOf(weight).map((factor) => {
    const [base, exponent] = [baseOf(factor), exponentOf(factor)];
    if (base.kind !== "sum" || !isInteger(exponent)) return factor;
    const unit = unitOf(base.terms);
    return mul(pow(unit, exponent), pow(div(base, unit), exponent));
  });
  return mul(num(coefficientOf(weight)), ...factors);
}

/** Only the ratios of weights count. So one coefficient can be 1, and a middle weight that is a reciprocal a number. */
function inLowestTerms(given: readonly Expr[]): Expr[] {
  const weights = given.map(withUnitsOut);
  const middle = factorsOf(weights[weights.length >> 1]);
  const isReciprocal = middle.every((factor) => looksNegative(exponentOf(factor)));
  const common = mul(unitOf(weights), ...(isReciprocal ? middle : []));
  return weights.map((weight) => div(weight, common));
}

/**
 * A weighted mean in few multiplications, as the middle value and a correction. The gaps between WENO's candidates are
 * multiples of the same differences at both faces of a cell, so a kernel finds them once.
 */
function weightedMean(weights: readonly Expr[], values: readonly Expr[]): Expr {
  const middle = values[values.length >> 1];
  const shares = inLowestTerms(weights);
  const corrections = values.map((value, k) => {
    const gap = sub(value, middle);
    const unit = unitOf(termsOf(gap));
    return mul(unit, shares[k], div(gap, unit));
  });
  return add(middle, div(sum(corrections), sum(shares)));
}

function weighted(order: number, weight: Expr): Reconstruction {
  const size = (order + 1) / 2;
  return {
    order,
    reach: size - 1,
    weight,
    face(side, average, edges, width) {
      const x = edges(toward(side));
      const stencils = range(1 - size, 0).map((first) => ({
        first,
        values: range(first, first + size - 1).map(average),
      }));
      const betas = stencils.map(({ first, values }) => smoothness(edges, first, values));
      const tau = call("abs", sub(betas[0], betas[size - 1]));
      const weights = linearWeights(edges, size, x).map((share, k) => {
        const meanings = new Map([
          [SHARE, share],
          [BETA, betas[k]],
          [TAU, tau],
          [H, width],
        ]);
        return mapSymbols(weight, (symbol) => meanings.get(symbol));
      });
      // Taken as changes from the average, the candidates keep a constant to the last bit.
      const changes = stencils.map(({ first, values }) =>
        dot(
          weightsOnCells(edges, first, size, x),
          values.map((value) => sub(value, average(0))),
        ),
      );
      return add(average(0), weightedMean(weights, changes));
    },
    smooth: (side, average) =>
      dot(weightsOnCells(EVEN, 1 - size, order, EVEN(toward(side))), range(1 - size, size - 1).map(average)),
  };
}

export function readReconstruction(scheme: Scheme, given: ReconstructionDeclaration): Reconstruction {
  const declared = named(given, scheme.library.reconstructions(), "reconstruction");
  if ("limiter" in declared)
    return within(["limiter"], () => limited(parse(declared.limiter, schemeScope(scheme, { r: RATIO })), scheme));
  if (declared.weno % 2 === 0)
    throw new InputError("the order of WENO is odd.", `Use ${declared.weno - 1} or ${declared.weno + 1}.`, ["weno"]);
  const weight = within(["weight"], () =>
    parse(declared.weight, schemeScope(scheme, { d: SHARE, beta: BETA, tau: TAU, h: H })),
  );
  const parameters = parameterValues(scheme.parameters);
  const [one, two] = [0.2, 0.4].map((share) =>
    evaluate(weight, (symbol) =>
      symbol === SHARE ? share : symbol === H ? 0.1 : symbol.scope === BETA.scope ? 0 : parameters(symbol),
    ),
  );
  if (!(one > 0 && Math.abs(two / one - 2) < 1e-12)) {
    throw new InputError(
      "on constant data this is no positive multiple of the linear weight d.",
      "Write it as d times a function of beta that is finite at 0, such as d/(1e-6 + beta)^2.",
      ["weight"],
    );
  }
  return weighted(declared.weno, weight);
}
