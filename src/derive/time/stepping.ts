/** What a time rule comes to on a form: lists of statements, and what they ask of the steps. */

import type { Expr, Sym } from "../../symbolic/expr.ts";
import type { EnergyLaw } from "../carry/laws.ts";
import type { Assign, Statement } from "../program/statements.ts";
import type { Form } from "../rewrite/form.ts";
import type { Semilinear } from "../steps/semilinear.ts";
import type { FormulaRule } from "./formula/rule.ts";
import type { Level, StagePlan } from "./plan.ts";
import type { Recurrence } from "./recurrence.ts";
import type { Tableau } from "./tableau.ts";

/** One part of the equation, advanced alone over a share of the step. */
export interface Flow {
  part: string;
  share: Expr;
  /** On a problem, what advances it, unless that is a formula. */
  rule?: Tableau | "exact";
}

/** A rule as it was declared. */
export interface TimeRule {
  description: string;
  /** The tableau for each class of term; the last is for all that remain. Empty for a formula. */
  tableaux: readonly (readonly [terms: string, tableau: Tableau])[];
  /** In their place, tableaux with entries that depend on the grid or the problem. Only their rows can be analyzed. */
  dependent?: TimeRule["tableaux"];
  formula?: FormulaRule;
  /** Where this is present, `step` is Euler's step, which gives the slope of each of the recurrence's stages. */
  recurrence?: Recurrence;
  /** For steps, the parts of the equations that they are written in. */
  equations?: Semilinear;
  /** For a splitting, its flows in order. */
  flows?: readonly Flow[];
  /** Where parts run ahead of each other, the order in dt that the conditions of the levels in between allow. */
  atSides?: number;
}

/** A fractional derivative of one field of the form. */
export interface Remembered {
  field: string;
  /** The order in the problem's own field, which is above 1 where `field` is its velocity. */
  order: Expr;
  velocity: boolean;
  /** The level that holds what the earlier steps add at the new level. */
  history: string;
  /** For a centred equation, the level that holds the derivative at the old one. */
  derivative?: string;
}

interface Memories {
  kept: readonly Remembered[];
  tolerance: Expr;
  /** Absent where the steps are even. */
  grading?: Expr;
}

export interface Steady {
  until: Expr;
  limit: Expr;
  report: ReadonlyMap<string, Sym>;
}

/** What a time rule comes to on a form. Each list of statements but `fit` leads from level n to level n+1. */
export interface Stepping<S = Statement<StagePlan>> {
  /** The form that the rule advances, which keeps u_tt if the rule is written for that. */
  form: Form;
  time: TimeRule;
  /** Puts the initial values at level n. */
  fit: readonly S[];
  /** One list for each of the first sub-steps, in which the levels before n do not yet exist. */
  startup: readonly (readonly S[])[];
  step: readonly S[];
  /** For an embedded pair, what follows the step to find the new level by the other weights. */
  embedded?: S;
  /** In place of `embedded`, the stage that is that level already. */
  embeddedIn?: Level;
  /** For a recurrence, what makes each stage meet the conditions and constraints, where it does not by itself. */
  projection?: S;
  /** The number of levels before level n that are kept. */
  depth: number;
  /** Above 1, each statement of the step is a sub-step of its own along one axis, and takes an equal share of dt. */
  substeps: number;
  /** The one dt that the rule is derived for, if it has one. */
  requiredStep?: Expr;
  /** The rule takes no dt: it aims at one final time, or at a steady state. */
  plansSteps: boolean;
  steady?: Steady;
  /** The rule carries a quantity between the whole levels, which steps of unequal length would miss. */
  offLevel?: boolean;
  /** What the scheme keeps or dissipates. */
  laws?: readonly EnergyLaw[];
  /** The numbers that the scheme carries: their values after the fit, and after the last stage of a step. */
  numbers?: { start: Assign; next: Assign };
  /** For a rule that takes fractional derivatives, the histories that it reads. */
  memories?: Memories;
  warnings: readonly string[];
  /** What must hold of the parameters, each with what is wrong if it does not. */
  requirements: ReadonlyMap<Expr, string>;
}

/** What holds of a one-step rule with a free step. */
export const ONE_STEP = {
  fit: [],
  startup: [],
  depth: 0,
  substeps: 1,
  plansSteps: false,
  warnings: [],
  requirements: new Map<Expr, string>(),
} as const;
