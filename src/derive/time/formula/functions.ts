/** The functions that a formula may call, beside those of any expression, and the context in which they are read. */

import { COORDINATES, T } from "../../../model/jets.ts";
import type { Operators } from "../../../model/problem/scope.ts";
import { complexAmong, laplacian, withArity } from "../../../model/problem/scope.ts";
import { overGrid } from "../../../model/scalars.ts";
import type { FormulaDeclaration } from "../../../model/scheme/schema.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { InputError } from "../../../numerics/errors.ts";
import { isReal } from "../../../symbolic/complex.ts";
import { expand } from "../../../symbolic/expand.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { call, isInteger, mul, ONE, sub, sum, sym, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import type { Scope } from "../../../symbolic/parse.ts";
import { print } from "../../../symbolic/print.ts";
import { substitute } from "../../../symbolic/traverse.ts";
import type { GradientFlow } from "../../carry/gradient-flow.ts";
import type { Evolution, Form, Law } from "../../rewrite/form.ts";
import { evolutionsOf } from "../../rewrite/form.ts";
import type { Match } from "../pattern.ts";
import { atLevel, levelAt, OLD } from "../plan.ts";
import type { FluxNames } from "./flux-names.ts";
import type { Gradients } from "./gradient.ts";
import type { InnerLevels } from "./levels.ts";
import { N } from "./levels.ts";
import type { Direction } from "./operators.ts";
import { compactLaplacian, diamondMean, pade, secondDifference, withOwnFactor } from "./operators.ts";
import { zigzagRate } from "./zigzag.ts";

/** The quantities that a scheme has formulas for, beside u. */
export interface CarriedNames {
  readonly names: readonly string[];
  /** The first-order form, with their fields. */
  readonly form: Form;
  value(name: string, law: Evolution): Expr | undefined;
  /** How many steps the levels of a quantity lie from the whole ones. */
  offset(name: string): Expr;
  /** A law's rate, in those quantities. */
  rate(law: Evolution): Expr;
  /** Writes velocities as the fields that carry them. */
  inFields(e: Expr): Expr;
}

/** All that a formula is read against. */
export interface FormulaContext {
  scheme: Scheme;
  declared: FormulaDeclaration;
  laws: readonly Law[];
  law: Evolution;
  parts: Match;
  dimensions: number;
  gradients: Gradients;
  levels?: InnerLevels;
  fluxes: FluxNames;
  flow: GradientFlow;
  carried?: CarriedNames;
  /** The fields that are complex. */
  complex: readonly string[];
  /** The reader of the same formula for another equation or axis. */
  readerFor(law: Evolution, more: Partial<FormulaContext>): Reader;
  /** Whether something else takes the other axes, as sweeps and `overAxes` do. */
  oneAxis?: boolean;
  /** The axis that x, j and h stand for, and -1 if they point down it. */
  axis?: number;
  sign?: number;
  /** Is told the reach of each difference that turns one-sided near an end. */
  onWindow?: (reach: number) => void;
}

/** Reads formulas for one law. */
export interface Reader {
  readonly context: FormulaContext;
  readonly scope: Scope;
  /** The axes in the order that the formula names them. */
  readonly axes: readonly number[];
  /** e at an index, which is a level or a node. */
  at(e: Expr, index: Expr): Expr;
}

/** A factor on whatever comes from the right side of the equation, so that the two sides can be told apart later. */
export const FLUX = sym("flux", "placeholder");

const MAX_OFFSET = 16;

/** An offset or an order as a number. `what` names it in the refusal. */
export function smallInteger(e: Expr, what: string): number {
  if (isInteger(e) && e.value.n <= MAX_OFFSET) return e.value.valueOf();
  throw new InputError(`${what} is ${print(e)}.`, `Give a whole number, up to ${MAX_OFFSET} in size.`);
}

/** Refuses a name that has one meaning for each axis, where the formula has not said which. */
export function requireOneAxis({ dimensions, oneAxis }: FormulaContext, name: string): void {
  if (dimensions > 1 && !oneAxis)
    throw new InputError(`there is a ${name} along each axis.`, "Put its terms in overAxes(...), which adds them up.");
}

export function functionsOf({ context, axes }: Reader): Operators {
  const { scheme, law, dimensions, gradients, onWindow } = context;
  const direction = (variable: Expr): Direction => {
    if (variable === T) return "t";
    if (variable.kind === "sym" && COORDINATES.includes(variable)) return COORDINATES.indexOf(variable);
    throw new InputError(`${print(variable)} is no direction.`, "Give x or t.");
  };
  const level = (index: Expr) => smallInteger(sub(index, N), "a level's offset");
  return [
    withArity("laplacian", 1, (e) => laplacian(e, dimensions)),
    withArity("delta2", 2, (e, variable) => secondDifference(e, direction(variable))),
    ["pade", ([e = ZERO, ...variables]) => pade(e, variables.length ? variables.map(direction) : axes)],
    withArity("compact", 1, (e) => compactLaplacian(e, axes)),
    withArity("zigzag", 1, (e) => zigzagRate(e, law.field, scheme, dimensions)),
    withArity("own", 2, (e, value) => withOwnFactor(e, law.field, value)),
    withArity("gradient", 3, (e, from, to) => gradients.between(e, levelAt(level(from)).name, levelAt(level(to)).name)),
    withArity("potential", 1, (e) => gradients.potential(e, law.field)),
    withArity("diamond", 3, (e, order, newest) => {
      onWindow?.(Math.ceil(smallInteger(order, "the order") / 2) - 1);
      return diamondMean(e, smallInteger(order, "the order"), level(newest), law.room);
    }),
  ];
}

/** An argument that has not been read yet. */
type Unread = (scope: Scope) => Expr;

function onlyArgument(name: string, [argument, ...others]: Unread[]): Unread {
  if (argument && others.length === 0) return argument;
  throw new InputError(`${name} takes one argument.`, `Write ${name}(terms).`);
}

/** The functions that read their argument several times: once for each axis, or for each equation. */
export function macrosOf(reader: Reader): [string, (args: Unread[]) => Expr][] {
  const { context } = reader;
  const { law, laws, dimensions, fluxes, complex, readerFor, axis = 0, sign, oneAxis } = context;
  const scopeFor = (other: Evolution) => readerFor(other, { axis, sign, oneAxis }).scope;
  const overAxes = (args: Unread[]) => {
    const read = onlyArgument("overAxes", args);
    return sum(range(0, dimensions - 1).map((k) => read(readerFor(law, { axis: k, oneAxis: true }).scope)));
  };
  const jacobian = ([read, ...indices]: Unread[]) => {
    if (!read) throw new InputError("jacobian has nothing to multiply.", "Write jacobian(u[j+1] - u[j], j + 1/2).");
    requireOneAxis(context, "jacobian");
    const placed = (entry: Expr) =>
      indices.reduce((e, index) => reader.at(e, index(reader.scope)), atLevel(entry, OLD));
    const terms = fluxes.jacobianRow(law, axis).map(([field, entry]) => {
      const other = laws.find((each): each is Evolution => each.field === field) ?? law;
      return mul(FLUX, placed(entry), read(scopeFor(other)));
    });
    return sum(terms);
  };
  // A reduction is one number for the whole system, so it runs over the equations as well as the grid.
  const reduction = (kind: "integral" | "largest") => (args: Unread[]) => {
    const read = onlyArgument(kind, args);
    const terms = evolutionsOf(context).map((each) => substitute(read(scopeFor(each)), FLUX, ONE));
    if (!terms.every((e) => isReal(expand(e), complexAmong(complex))))
      throw new InputError(`this takes the ${kind} of complex values.`, "Take it of abs(...).");
    return overGrid(kind, kind === "integral" ? sum(terms) : terms.reduce((a, b) => call("if", call(">", a, b), a, b)));
  };
  return Object.entries({ overAxes, jacobian, integral: reduction("integral"), largest: reduction("largest") });
}
