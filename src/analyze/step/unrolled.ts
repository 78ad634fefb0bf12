/**
 * A step on stencils as a plain list of solves, in which every level has one meaning. The name "n" stands for other values in
 * each sub-step, so the step is walked once with names for its values. Matrices, symbols and expansions all read the result.
 */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { readLinearization } from "../../derive/program/linearize.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { isSplit, linearSolves } from "../../derive/program/solves.ts";
import type { Law } from "../../derive/rewrite/form.ts";
import { type Level, levelAt, NEW, OLD } from "../../derive/time/plan.ts";
import { cached } from "../../symbolic/cache.ts";
import { type Expr, ONE } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { takeStep } from "./walk.ts";

/** The values of all the fields at one level. */
export interface Slot {
  /** Slots share a key if they are the same level of different steps. */
  key: string;
  /** Which of those steps it belongs to. The level n that the step starts from has 0, and the one that it ends with 1. */
  steps: number;
}

/** Of the rows of a solve, only `equation` holds. */
export interface Solve extends Stage {
  /** What the name of each level means. The solves of a sub-step share this map. */
  slots: ReadonlyMap<string, Slot>;
}

export interface UnrolledStep {
  solves: Solve[];
  /** The levels n, n - 1, ... before the step, and after it. */
  before: Slot[];
  after: Slot[];
}

/** Each stage becomes the linear solves that run, unless it is to be kept `whole`. */
export function unroll(program: LocalProgram, stages: readonly Stage[], whole = (_: Stage) => false): UnrolledStep {
  const { depth, substeps } = program;
  const afterSubsteps = (count: number): Slot => {
    const steps = Math.floor(count / substeps);
    return { key: `n ${count - steps * substeps}`, steps };
  };
  const kept = range(0, depth).map((k) => levelAt(-k).name);
  const before = kept.map((_, k) => afterSubsteps(-k));
  const solves: Solve[] = [];
  let [slots, substep] = [new Map(kept.map((name, k) => [name, before[k]])), 0];
  takeStep(program, stages, {
    solve(stage) {
      for (const solve of whole(stage) ? [stage] : linearSolves(program, stage)) {
        for (const { name } of solve.unknowns)
          slots.set(name, name === NEW.name ? afterSubsteps(substep + 1) : { key: `${name} ${substep}`, steps: 0 });
        solves.push({ ...solve, slots });
      }
    },
    shift(sources) {
      slots = new Map([...sources].map(([level, source]) => [level, slots.get(source) as Slot]));
      substep++;
    },
  });
  return { solves, before, after: kept.map((name) => slots.get(name) as Slot) };
}

/**
 * The step that a small disturbance goes through. A stage's own equation already describes that if its solves have the true
 * Jacobian, or if there is only one, from level n.
 */
export const disturbedStep = cached((program: LocalProgram): UnrolledStep => {
  const exact = readLinearization(program.scheme).rule === "taylor";
  const whole = (stage: Stage) => (exact || (stage.solves === ONE && stage.start === OLD)) && !isSplit(stage);
  return unroll(program, program.step, whole);
});

/** Names a field at a level of a solve, alike in every solve and every step. */
export const unknownKey = ({ slots }: Pick<Solve, "slots">, field: string, level: string): string =>
  `${field} ${slots.get(level)?.key}`;

/** One equation, as what each group of sites takes of it. */
export type GroupedEquation = readonly { group: SiteGroup; equation: Expr }[];

export interface StepEquation {
  law: Law;
  solve: Solve;
  /** The level that the equation is solved for. */
  level: Level;
  parts: GroupedEquation;
}

/** The interior equations, one for each law and each unknown level, in the order in which they are solved. */
export const equationsOf = ({ solves }: UnrolledStep, map = (e: Expr) => e): StepEquation[] =>
  solves.flatMap((solve) =>
    solve.layout.laws.flatMap((law, e) =>
      solve.unknowns.map((level, k) => {
        const row = e * solve.unknowns.length + k;
        const parts = solve.interior.map(({ group, rows }) => ({ group, equation: map(rows[row].equation) }));
        return { law, solve, level, parts };
      }),
    ),
  );
