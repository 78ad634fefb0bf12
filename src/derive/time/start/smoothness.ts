/** Whether a Taylor start may differentiate the data. */

import { COORDINATES, hasJets, isCoordinate, T } from "../../../model/jets.ts";
import { isCall, switchesIn } from "../../../model/problem/jumps.ts";
import { extentOf } from "../../../model/problem/problem.ts";
import type { Problem } from "../../../model/problem/stated.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import type { Call, Expr } from "../../../symbolic/expr.ts";
import {
  baseOf,
  childrenOf,
  div,
  exponentOf,
  factorsOf,
  isInteger,
  looksNegative,
  sub,
  termsOf,
} from "../../../symbolic/expr.ts";
import { combinations, range } from "../../../symbolic/lists.ts";
import { dependsOn, memoized, substitute } from "../../../symbolic/traverse.ts";
import { hasMeans } from "../../layered/means.ts";
import type { Form } from "../../rewrite/form.ts";
import { partsOf } from "../../rewrite/form.ts";

/** The intervals along each axis at whose ends the data are sampled. */
const SAMPLES = 16;
/** A sample below this share of the largest may have a zero beside it. */
const NEAR_ZERO = 0.01;

const rootsIn = memoized<Expr[]>((e, recurse) => [
  ...new Set([...(e.kind === "power" && !isInteger(e.exponent) ? [e.base] : []), ...childrenOf(e).flatMap(recurse)]),
]);

/** What vanishes where a switch switches. A table is taken to have a corner everywhere. */
function gapOf(test: Call): Expr {
  const [a, b] = test.args;
  if (isCall(test, "abs", "sign")) return a;
  return sub(a, isCall(test, "floor", "ceil") ? test : (b ?? a));
}

const isDataInSpace = (e: Expr) => dependsOn(e, isCoordinate) && !hasJets(e);

/** The expressions at whose zeros e has a jump, a kink or a cusp in space. */
const breaksIn = (e: Expr): Expr[] => [
  ...rootsIn(e).filter(isDataInSpace),
  ...switchesIn(e).filter(isDataInSpace).map(gapOf),
];

/** A positive constant plus squares and exponentials, or an exponential alone. */
function isPlainlyPositive(e: Expr): boolean {
  const grows = (factor: Expr) => isCall(baseOf(factor), "exp", "cosh", "sech");
  const squared = (factor: Expr) => isInteger(div(exponentOf(factor), 2));
  const terms = termsOf(e);
  return (
    terms.every((term) => !looksNegative(term) && factorsOf(term).every((f) => grows(f) || squared(f))) &&
    terms.some((term) => factorsOf(term).every(grows))
  );
}

/** Whether the initial data and the coefficients have derivatives everywhere in the domain. */
export function isSmooth(form: Form, problem: Problem): boolean {
  const { parameters, box } = extentOf(problem);
  const points = combinations(
    box.map(([from, to]) => range(0, SAMPLES).map((i) => from + ((to - from) * i) / SAMPLES)),
  );
  const data = [
    ...form.fields.flatMap(({ initial, velocity }) => [initial, velocity ?? initial]),
    ...form.laws.flatMap(partsOf),
  ];
  if (data.some((e) => hasMeans(e))) return false;
  return data.flatMap(breaksIn).every((argument) => {
    if (isPlainlyPositive(argument)) return true;
    const atStart = substitute(argument, T, problem.time[0]);
    const values = points.map((point) =>
      evaluate(atStart, (symbol) => point[COORDINATES.indexOf(symbol)] ?? parameters(symbol)),
    );
    const largest = Math.max(...values.map(Math.abs));
    return values.every((value) => value * Math.sign(values[0]) > NEAR_ZERO * largest);
  });
}
