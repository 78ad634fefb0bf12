/** A time rule is a list of stages, each of which turns any law into equations between levels. */

import { DT, fieldSymbol, type Jet, jetSymbol, mapJets, T } from "../../model/jets.ts";
import { throughReductions } from "../../model/scalars.ts";
import { add, type Expr, mul, num, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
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
  /** It has the matrix of the earlier stage that finds this level. */
  matrixOf?: Level;
  /** It is solved by Newton's method, whatever the scheme's own linearization is. */
  converges?: boolean;
  /** What a constraint comes to for each unknown level, if not just its value there. */
  hold?(residual: Expr, law: Constraint): Expr[];
  /** One equation for each unknown level. */
  advance(law: Evolution): Balance[];
}

/** A stage that gives each evolving field a value, and leaves the conditions and constraints to hold as they must. */
export const imposing = (name: string, level: Level, value: (field: string) => Expr): StagePlan => ({
  kind: "solve",
  name,
  unknowns: [level],
  advance: ({ field }) => [{ storage: sub(atLevel(fieldSymbol(field), level), value(field)), flux: ZERO }],
});

/** As `mapJets`, for a change of levels, which holds inside an integral too. */
export const mapLevels = (e: Expr, replace: (jet: Jet) => Expr | undefined): Expr =>
  throughReductions(e, (each) => mapJets(each, replace));

/** The level n + k. */
export const levelAt = (k: number): Level => ({ name: `n${k > 0 ? "+" : ""}${k || ""}`, time: num(k) });

/** Whether a level is one of the n + k, and no stage or iterate. */
export const isWhole = (level = OLD.name): boolean => /^n([+-]\d+)?$/.test(level);

/** The k of a level n + k. */
export const stepOf = (level = OLD.name): number => Number(level.slice(1));

/** The increment from level n + k - 1 to level n + k, which is how a multistep solver stores its levels. */
export const incrementAt = (k: number): Level => ({ name: `Δ${levelAt(k).name}`, time: num(k) });

/**
 * Writes the levels as level n and increments. A second difference in time then cancels in symbols and not in
 * numbers, where its round-off would be divided by dt^2.
 */
export const inIncrements = (e: Expr): Expr =>
  mapLevels(e, (jet) => {
    if (!isWhole(jet.level)) return undefined;
    const k = stepOf(jet.level);
    const at = ({ name }: Level) => jetSymbol({ ...jet, level: name });
    const between = Array.from({ length: Math.abs(k) }, (_, i) => at(incrementAt(k > 0 ? i + 1 : -i)));
    return add(at(OLD), mul(Math.sign(k), sum(between)));
  });

export const atTime = (e: Expr, time: Expr): Expr =>
  throughReductions(e, (each) => substitute(each, T, add(T, mul(time, DT))));

export const atLevel = (e: Expr, level: Level): Expr =>
  mapLevels(atTime(e, level.time), (jet) => jetSymbol({ ...jet, level: level.name }));

/** A constraint, and so every boundary condition, holds at each unknown level at that level's own time. */
export const balancesOf = (plan: StagePlan, law: Law): Balance[] =>
  law.kind === "evolution"
    ? plan.advance(law)
    : (
        plan.hold?.(law.residual, law) ??
        plan.unknowns.map((level) =>
          law.discrete ? law.residual : (law.atLevels?.get(level.name) ?? atLevel(law.residual, level)),
        )
      ).map((storage) => ({ storage, flux: ZERO }));
