/** Time levels, and the stage plans of which every time rule is made. A plan turns any law into equations between levels. */

import { DT, fieldSymbol, type Jet, jetSymbol, mapJets, T } from "../../model/jets.ts";
import { throughReductions } from "../../model/scalars.ts";
import { add, type Expr, mul, num, ONE, type Sym, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Constraint, Evolution, Law } from "../rewrite/form.ts";

export interface Level {
  name: string;
  /** Its time, as a fraction of the step. */
  time: Expr;
}

export const OLD: Level = { name: "n", time: ZERO };
export const NEW: Level = { name: "n+1", time: ONE };

/** The next level as the second weights of an embedded pair give it. */
export const EMBEDDED: Level = { name: "E", time: ONE };

/** The level n + k. */
export const levelAt = (k: number): Level => ({ name: `n${k > 0 ? "+" : ""}${k || ""}`, time: num(k) });

/** Whether a level is one of the n + k, and no stage or iterate. */
export const isWhole = (level = OLD.name): boolean => /^n([+-]\d+)?$/.test(level);

/** The k of a level n + k. */
export const stepOf = (level = OLD.name): number => Number(level.slice(1));

/** The increment from level n + k - 1 to level n + k, which is how a multistep solver stores its levels. */
export const incrementAt = (k: number): Level => ({ name: `Δ${levelAt(k).name}`, time: num(k) });

export const jetAt = (jet: Jet, { name }: Pick<Level, "name">): Sym => jetSymbol({ ...jet, level: name });

/** A field at the level of this name, or its derivative of order `t` in time. */
export const valueAt = (field: string, level: string, t = 0): Sym => jetSymbol({ field, x: 0, t, level });

/** As `mapJets`, for a change of levels, which holds inside an integral too. */
export const mapLevels = (e: Expr, replace: (jet: Jet) => Expr | undefined): Expr =>
  throughReductions(e, (each) => mapJets(each, replace));

/** e with its data taken later by this fraction of the step. */
export const atTime = (e: Expr, time: Expr): Expr =>
  throughReductions(e, (each) => substitute(each, T, add(T, mul(time, DT))));

/** e with its fields at a level, and its data at that level's time. */
export const atLevel = (e: Expr, level: Level): Expr => mapLevels(atTime(e, level.time), (jet) => jetAt(jet, level));

/**
 * Writes the levels as level n and increments. A second difference in time then cancels in symbols and not in
 * numbers, where its round-off would be divided by dt^2.
 */
export const inIncrements = (e: Expr): Expr =>
  mapLevels(e, (jet) => {
    if (!isWhole(jet.level)) return undefined;
    const k = stepOf(jet.level);
    const between = Array.from({ length: Math.abs(k) }, (_, i) => jetAt(jet, incrementAt(k > 0 ? i + 1 : -i)));
    return add(jetAt(jet, OLD), mul(Math.sign(k), sum(between)));
  });

/** The equation storage + flux = 0. A rule that lags or freezes terms applies to the flux, which carries the factor dt. */
export interface Balance {
  storage: Expr;
  flux: Expr;
}

/** The equation `residual` = 0, in which nothing is to be lagged. */
export const asBalance = (residual: Expr): Balance => ({ storage: residual, flux: ZERO });

export const residualOf = ({ storage, flux }: Balance): Expr => add(storage, flux);

export const mapBalance = ({ storage, flux }: Balance, map: (e: Expr) => Expr): Balance => ({
  storage: map(storage),
  flux: map(flux),
});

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
  /** The stage may be solved axis by axis, with an error that the scheme accepts. */
  factored?: boolean;
  combination?: Combination;
  /** The stage has the matrix of the earlier stage that finds this level. */
  matrixOf?: Level;
  /** The stage is solved by Newton's method, whatever the scheme's own linearization is. */
  converges?: boolean;
  /** The equations of a constraint, one for each unknown level. By default, it holds at each of those levels. */
  constrain?(law: Constraint): Expr[];
  /** The equations of a law that evolves, one for each unknown level. */
  advance(law: Evolution): Balance[];
}

/** The equations of any law in a stage. A boundary condition is a constraint, and holds at the time of each unknown level. */
export function balancesOf(plan: StagePlan, law: Law): Balance[] {
  if (law.kind === "evolution")
    return plan.advance(law).map((each) => (law.amend ? mapBalance(each, law.amend) : each));
  const holdingAt = (level: Level) =>
    law.discrete ? law.residual : (law.atLevels?.get(level.name) ?? atLevel(law.residual, level));
  return (plan.constrain?.(law) ?? plan.unknowns.map(holdingAt)).map(asBalance);
}

/** A stage that gives each evolving field a value, and leaves the conditions and constraints to hold as they must. */
export const imposing = (name: string, level: Level, value: (field: string) => Expr): StagePlan => ({
  kind: "solve",
  name,
  unknowns: [level],
  advance: ({ field }) => [asBalance(sub(atLevel(fieldSymbol(field), level), value(field)))],
});

/** A plan with each equation that it writes changed by `map`. Constraints that it leaves to the default stay as they are. */
export const mapEquations = ({ constrain, advance, ...plan }: StagePlan, map: (e: Expr) => Expr): StagePlan => ({
  ...plan,
  constrain: constrain && ((law) => constrain(law).map((e) => map(e))),
  advance: (law) => advance(law).map((balance) => mapBalance(balance, map)),
});

/** A plan that writes the equations of the constraints itself, so that `mapEquations` reaches those too. */
export const withConstraints = (plan: StagePlan): StagePlan => ({
  ...plan,
  constrain: (law) => balancesOf(plan, law).map(residualOf),
});

/** A plan in which some levels, given by their names, are replaced by others. */
export function withLevels(plan: StagePlan, levels: ReadonlyMap<string, Level>): StagePlan {
  const replaced = (level: Level) => levels.get(level.name) ?? level;
  const moved = (jet: Jet) => {
    const level = levels.get(jet.level ?? "");
    return level && jetAt(jet, level);
  };
  return {
    ...mapEquations(plan, (e) => mapLevels(e, moved)),
    unknowns: plan.unknowns.map(replaced),
    combination: undefined,
    matrixOf: plan.matrixOf && replaced(plan.matrixOf),
  };
}
