/** What the reader of a formula and its functions share. */

import type { FormulaDeclaration } from "../../../model/scheme/schema.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { isInteger, sym } from "../../../symbolic/expr.ts";
import type { Scope } from "../../../symbolic/parse.ts";
import { print } from "../../../symbolic/print.ts";
import type { GradientFlow } from "../../carry/gradient-flow.ts";
import type { Evolution, Form, Law } from "../../rewrite/form.ts";
import type { Match } from "../pattern.ts";
import type { FluxNames } from "./flux-names.ts";
import type { Gradients } from "./gradient.ts";
import type { InnerLevels } from "./levels.ts";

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
