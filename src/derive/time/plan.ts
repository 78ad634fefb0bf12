/** A time rule is a list of stages, each of which turns any law into equations between levels. */

import { DT, jetSymbol, mapJets, T } from "../../model/jets.ts";
import { add, type Expr, mul, ONE, ZERO } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Evolution, Law } from "../rewrite/form.ts";
import type { FormulaTerm } from "./formula.ts";
import type { Tableau } from "./tableau.ts";

export interface Level {
  name: string;
  /** Its time, as a fraction of the step. */
  time: Expr;
}

export const OLD: Level = { name: "n", time: ZERO };
export const NEW: Level = { name: "n+1", time: ONE };

/** storage + flux = 0. A rule that lags or freezes terms applies to the flux, which carries the factor dt. */
export interface Balance {
  storage: Expr;
  flux: Expr;
}

export interface StagePlan {
  name: string;
  unknowns: readonly Level[];
  /** One equation for each unknown level. */
  advance(law: Evolution): Balance[];
}

export interface TimeRule {
  description: string;
  stages: readonly StagePlan[];
  /** The tableau for each class of term; the last is for all that remain. Empty for a formula. */
  tableaux: readonly (readonly [terms: string, tableau: Tableau])[];
  formula?: readonly FormulaTerm[];
}

export const atTime = (e: Expr, time: Expr): Expr => substitute(e, T, add(T, mul(time, DT)));

export const atLevel = (e: Expr, level: Level): Expr =>
  mapJets(atTime(e, level.time), (jet) => jetSymbol({ ...jet, level: level.name }));

/** A constraint, and so every boundary condition, holds at each unknown level at that level's own time. */
export const balancesOf = (plan: StagePlan, law: Law): Balance[] =>
  law.kind === "evolution"
    ? plan.advance(law)
    : plan.unknowns.map((level) => ({ storage: atLevel(law.residual, level), flux: ZERO }));
