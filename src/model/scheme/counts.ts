/**
 * The parameters that say how often some steps repeat. Only a Fourier basis keeps a loop as a loop. Anywhere else, and in a
 * splitting, it is written out as stages, so its count is fixed when the scheme is read.
 */

import type { Expr } from "../../symbolic/expr.ts";
import { plainName } from "../../symbolic/spelling.ts";
import { atValues, readParameters } from "../parameters.ts";
import type { Settings } from "../settings.ts";
import { withSettings } from "../settings.ts";
import { namesIn } from "./dependent.ts";
import type { ResolvedScheme, StepDeclaration } from "./schema.ts";

function countsIn(steps: readonly StepDeclaration[] = []): (string | number)[] {
  return steps.flatMap((step) => {
    if (typeof step === "string") return [];
    return [...("repeat" in step ? [step.repeat] : countsIn(step.else)), ...countsIn(step.steps)];
  });
}

/** The value of each of those parameters. `declared` has the numeric parameters, and `given` the settings. */
export function readCounts(
  { space, time }: ResolvedScheme,
  declared: Readonly<Record<string, string | number>>,
  given: Readonly<Record<string, unknown>>,
): Map<string, Expr> {
  if (space.fourier && !time.split) return new Map();
  const { steps, split, flows = {}, start, definitions = {} } = time;
  const lists = [steps, split, ...Object.values(flows), typeof start === "object" ? start.steps : []];
  const formulas = new Map(
    Object.entries({ ...definitions, ...declared }).map(([key, text]) => [plainName(key), text]),
  );
  // A count may use definitions and parameters, which may use others.
  const used = new Set(lists.flatMap((list) => countsIn(list)).flatMap(namesIn));
  for (const name of used) for (const inner of namesIn(formulas.get(name) ?? "")) used.add(inner);
  const entries = Object.entries(declared).filter(([key]) => used.has(plainName(key)));
  // A count that varies with the grid or the problem is left for the steps to refuse.
  const isOfScheme = (name: string) => entries.some(([key]) => plainName(key) === name);
  if (!entries.flatMap(([, text]) => namesIn(text)).every(isOfScheme)) return new Map();
  const parameters = withSettings(readParameters(Object.fromEntries(entries), "scheme"), given as Settings);
  return new Map(parameters.map(({ symbol }) => [symbol.name, atValues(symbol, parameters)]));
}
