/** A step as the linear solves that run: each of a fixed count, and each factor of a factored matrix, is a stage of its own. */

import { AXES, type Jet, jetSymbol, mapJets, ordersOf, shiftOf } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, type Expr, mul, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { mapSides } from "../rewrite/form.ts";
import { incrementAt, jetAt, levelAt, OLD } from "../time/plan.ts";
import { jetBehind } from "./band-pattern.ts";
import type { Row } from "./linearize.ts";
import type { LocalProgram, Stage } from "./program.ts";

/** Further solves change no term of an order that is looked for. */
const MAX_SOLVES = 12;

/** Whether the step that runs has the product of the factors for its matrix, with no iteration that removes the difference. */
export const isSplit = ({ matrix, solves }: Stage): boolean =>
  solves !== "converge" && (matrix?.factors.length ?? 0) > 1;

/** Writes increments as differences of levels again. */
function inLevels(e: Expr, depth: number): Expr {
  const steps = new Map(range(-depth, 1).map((k) => [incrementAt(k).name, k]));
  return mapJets(e, (jet) => {
    const k = steps.get(jet.level ?? "");
    const at = (step: number) => jetSymbol({ ...jet, level: levelAt(step).name });
    return k === undefined ? undefined : sub(at(k), at(k - 1));
  });
}

/** A jet with its weights summed over all axes but one, as in a factor of `innerMatrix`. With no axis, over all. */
const lumped = (jet: Jet, axis?: number): Expr =>
  ordersOf(jet).some((order, k) => order && k !== axis)
    ? ZERO
    : jetSymbol({ ...jet, shift: AXES.map((_, k) => (k === axis ? shiftOf(jet)[k] : 0)) });

/**
 * A solve is J (x' - x) = -r(x). With factors J is A S^-1 B, where A and B are lumped along one axis each and S along none.
 * That is two solves: A (y - x) = -r(x), and B (x' - x) = S (y - x). Of the rows that result, only `equation` holds.
 */
export function linearSolves(program: LocalProgram, stage: Stage): Stage[] {
  const { scheme, depth, problem } = program;
  const { unknowns, solves, linear, start } = stage;
  const split = isSplit(stage);
  if (solves === "converge" || (linear && !split)) return [stage];
  const axes = split ? [...problem.domain.keys()] : [undefined];
  const count = axes.length * Math.min(evaluate(solves, parameterValues(scheme.parameters)), MAX_SOLVES);
  const nameOf = (level: string | undefined, k: number) => `${level}${k < count ? `'${k}` : ""}`;
  const iterate = (jet: Jet, k: number): Expr => {
    if (k) return jetSymbol({ ...jet, level: nameOf(jet.level, k) });
    const old = jetAt(jet, OLD);
    return start === OLD ? old : add(old, jetSymbol({ ...jet, level: start?.name }));
  };
  const at = (e: Expr, k: number) =>
    inLevels(
      mapJets(inLevels(e, depth), (jet) =>
        unknowns.some(({ name }) => name === jet.level) ? iterate(jet, k) : undefined,
      ),
      depth,
    );
  return range(1, count).map((k) => {
    const place = (k - 1) % axes.length;
    const from = k - 1 - place;
    const times = ({ jacobian }: Row, to: number, read: (jet: Jet) => Expr) =>
      sum(
        [...jacobian].map(([symbol, partial]) => {
          const jet = read(jetBehind(symbol));
          return mul(at(partial, from), sub(at(jet, to), at(jet, from)));
        }),
      );
    const whole = (row: Row) => ({ ...row, equation: add(at(row.residual, from), times(row, k, jetSymbol)) });
    const factor = (row: Row) => ({
      ...row,
      equation: sub(
        times(row, k, (jet) => lumped(jet, axes[place])),
        place ? times(row, k - 1, lumped) : mul(-1, at(row.residual, from)),
      ),
    });
    return {
      ...stage,
      name: count > 1 ? `${stage.name}, solve ${k}` : stage.name,
      unknowns: k < count ? unknowns.map((level) => ({ ...level, name: nameOf(level.name, k) })) : unknowns,
      interior: stage.interior.map(({ group, rows }) => ({ group, rows: rows.map(split ? factor : whole) })),
      ends: mapSides(stage.ends, (ends) => ends.map(({ end, rows }) => ({ end, rows: rows.map(whole) }))),
      shell: new Map([...stage.shell].map(([law, rows]) => [law, rows.map(whole)])),
    };
  });
}
