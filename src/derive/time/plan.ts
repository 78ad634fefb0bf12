/** A time rule is a list of stages, each of which turns any law into equations between levels. */

import { DT, fieldSymbol, jetSymbol, mapJets, T } from "../../model/jets.ts";
import { add, type Expr, mul, num, ONE, type Sym, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Statement } from "../program/statements.ts";
import type { Evolution, Form, Law } from "../rewrite/form.ts";
import type { Semilinear } from "../steps/semilinear.ts";
import type { FormulaRule } from "./formula-rule.ts";
import type { Tableau } from "./tableau.ts";

export interface Level {
  name: string;
  /** Its time, as a fraction of the step. */
  time: Expr;
}

export const OLD: Level = { name: "n", time: ZERO };
export const NEW: Level = { name: "n+1", time: ONE };

/** The next level as the second weights of an embedded pair give it. */
export const EMBEDDED: Level = { name: "E", time: ONE };

/** storage + flux = 0. A rule that lags or freezes terms applies to the flux, which carries the factor dt. */
export interface Balance {
  storage: Expr;
  flux: Expr;
}

/** Each equation of a tableau's stage, as a weighted sum of a law's quantity and of dt times the parts of its rate. */
export interface Combination {
  split(rate: Expr): Expr[];
  /** For each unknown level. A term with no `part` is of the quantity. */
  equations: readonly (readonly { level: Level; part?: number; weight: Expr }[])[];
}

/** A solve before any space has given it rows. */
export interface StagePlan {
  kind: "solve";
  name: string;
  unknowns: readonly Level[];
  /** It may be solved axis by axis, with an error that the scheme accepts. */
  factored?: boolean;
  combination?: Combination;
  /** One equation for each unknown level. */
  advance(law: Evolution): Balance[];
}

/** A rule as it was declared. */
export interface TimeRule {
  description: string;
  /** The tableau for each class of term; the last is for all that remain. Empty for a formula. */
  tableaux: readonly (readonly [terms: string, tableau: Tableau])[];
  formula?: FormulaRule;
  /** For steps, the parts of the equations that they are written in. */
  equations?: Semilinear;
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
  /** The number of levels before level n that are kept. */
  depth: number;
  /** Above 1, each statement of the step is a sub-step of its own along one axis, and takes an equal share of dt. */
  substeps: number;
  /** The one dt that the rule is derived for, if it has one. */
  requiredStep?: Expr;
  /** It takes no dt: it aims at one final time, or at a steady state. */
  plansSteps: boolean;
  steady?: Steady;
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
  requirements: new Map<Expr, string>(),
} as const;

/** A stage that gives each evolving field a value, and leaves the conditions and constraints to hold as they must. */
export const imposing = (name: string, level: Level, value: (field: string) => Expr): StagePlan => ({
  kind: "solve",
  name,
  unknowns: [level],
  advance: ({ field }) => [{ storage: sub(atLevel(fieldSymbol(field), level), value(field)), flux: ZERO }],
});

/** The level n + k. */
export const levelAt = (k: number): Level => ({ name: `n${k > 0 ? "+" : ""}${k || ""}`, time: num(k) });

/** The k of a level n + k. */
export const stepOf = (level = OLD.name): number => Number(level.slice(1));

/** The increment from level n + k - 1 to level n + k, which is how a multistep solver stores its levels. */
export const incrementAt = (k: number): Level => ({ name: `Δ${levelAt(k).name}`, time: num(k) });

/**
 * Writes the levels as level n and increments. A second difference in time then cancels in symbols and not in
 * numbers, where its round-off would be divided by dt^2.
 */
export const inIncrements = (e: Expr): Expr =>
  mapJets(e, (jet) => {
    const k = stepOf(jet.level);
    const at = ({ name }: Level) => jetSymbol({ ...jet, level: name });
    const between = Array.from({ length: Math.abs(k) }, (_, i) => at(incrementAt(k > 0 ? i + 1 : -i)));
    return add(at(OLD), mul(Math.sign(k), sum(between)));
  });

export const atTime = (e: Expr, time: Expr): Expr => substitute(e, T, add(T, mul(time, DT)));

export const atLevel = (e: Expr, level: Level): Expr =>
  mapJets(atTime(e, level.time), (jet) => jetSymbol({ ...jet, level: level.name }));

/** A constraint, and so every boundary condition, holds at each unknown level at that level's own time. */
export const balancesOf = (plan: StagePlan, law: Law): Balance[] =>
  law.kind === "evolution"
    ? plan.advance(law)
    : plan.unknowns.map((level) => ({
        storage: law.discrete ? law.residual : atLevel(law.residual, level),
        flux: ZERO,
      }));
