/** The kinds of time rule that a scheme may declare. Each comes to the same thing on a form, which is a `Stepping`. */

import type { Problem } from "../../model/problem/problem.ts";
import type { FormulaDeclaration } from "../../model/scheme/schema.ts";
import { isSpectral, oneOf, type Scheme } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { byCarrying, carries } from "../carry/stepping.ts";
import { bySplitting, readSplitting } from "../parts/splitting.ts";
import type { Posed } from "../program/program.ts";
import { hasDenseAxis } from "../spectral/limits.ts";
import { stepsOnStencils } from "../steps/on-stencils.ts";
import { readSteps } from "../steps/steps.ts";
import { byFormula, readFormula } from "./formula/stepping.ts";
import { byL1, readL1, requireMemory } from "./fractional.ts";
import { DEFAULT_FORM } from "./pattern.ts";
import { byRecurrence, readRecurrence } from "./recurrence-rule.ts";
import { byTableaux, readTableaux } from "./runge-kutta.ts";
import { byStaggering, readStaggered } from "./staggered.ts";
import type { Stepping, TimeRule } from "./stepping.ts";
import { ONE_STEP } from "./stepping.ts";
import { TIMELESS } from "./timeless.ts";

type Key = keyof Scheme["time"];

interface Kind {
  /** What messages call it. */
  name: string;
  /** The keys of `time` that it takes. */
  keys: readonly Key[];
  /** What can be known of the rule without a problem. */
  read(scheme: Scheme): TimeRule;
  /** `stated` is the problem as it was before the space rewrote it. */
  apply(time: TimeRule, posed: Posed, stated: Problem): Stepping;
}

/** The keys that formulas and steps have in common. */
const WRITTEN: readonly Key[] = ["form", "definitions", "start", "otherwise"];

/** Keys of steps that stored schemes may have beside a formula. They never had an effect there, so they get a warning. */
const IDLE_BESIDE_FORMULA: readonly Key[] = ["flows", "whole", "steady", "requires"];

function withIdleKeys(stepping: Stepping, { time }: Scheme): Stepping {
  const idle = IDLE_BESIDE_FORMULA.filter((key) => time[key]);
  const warnings = idle.map((key) => `time.${key} has no effect beside a formula. Remove it, or use steps.`);
  return { ...stepping, warnings: [...stepping.warnings, ...warnings] };
}

/** By the key that declares each. */
const RULES = {
  staggered: { name: "`staggered`", keys: ["staggered"], read: readStaggered, apply: byStaggering },
  l1: { name: "`l1`", keys: ["l1"], read: readL1, apply: byL1 },
  recurrence: { name: "a recurrence", keys: ["recurrence", "stages"], read: readRecurrence, apply: byRecurrence },
  split: {
    name: "a splitting",
    keys: ["split", "parts", "flows", "definitions"],
    read: (scheme): TimeRule => readSplitting(scheme, readTimeRule),
    apply: (time, posed, stated): Stepping => bySplitting(time, posed, (part) => steppingOf(part, stated)),
  },
  steps: {
    name: "steps",
    keys: ["steps", ...WRITTEN, "flows", "whole", "steady", "requires", "exponential"],
    read: ({ time }) => ({ description: `steps for ${time.form ?? DEFAULT_FORM}`, tableaux: [] }),
    apply: (time, posed, stated) =>
      isSpectral(posed.scheme) && !hasDenseAxis(posed)
        ? readSteps(time, posed, "coupled")
        : stepsOnStencils(time, posed, stated),
  },
  tableau: { name: "a tableau", keys: ["tableau", "terms"], read: readTableaux, apply: byTableaux },
  formula: {
    name: "a formula",
    keys: [
      "formula",
      ...WRITTEN,
      "levels",
      "carry",
      "keeps",
      "dissipates",
      "velocity",
      "step",
      "directions",
      "invariants",
      ...IDLE_BESIDE_FORMULA,
    ],
    read: readFormula,
    apply: (time, posed, stated) =>
      withIdleKeys(carries(posed.scheme) ? byCarrying(time, posed, stated) : byFormula(time, posed), posed.scheme),
  },
} satisfies Partial<Record<Key, Kind>>;

/** The kind of a scheme's rule. A key of any other kind is refused, since it would have no effect. */
function kindOf({ time }: Scheme): Kind {
  const declared = (["staggered", "l1", "recurrence", "split", "steps"] as const).find(
    (key) => time[key] || (key === "split" && time.parts),
  );
  const kind: Kind = RULES[declared ?? oneOf(time, ["tableau", "formula"])];
  const stray = (Object.keys(time) as Key[]).find((key) => time[key] !== undefined && !kind.keys.includes(key));
  if (!stray) return kind;
  const takes = (other: Kind) =>
    other.keys.includes(stray) && !(other === RULES.formula && IDLE_BESIDE_FORMULA.includes(stray));
  const others = Object.values<Kind>(RULES).flatMap((other) => (takes(other) ? other.name : []));
  const isRule = Object.hasOwn(RULES, stray);
  throw new InputError(
    `this does not go with ${kind.name}.`,
    isRule ? "Remove one of the two." : `Remove it, or use ${others.join(" or ")}.`,
    [stray],
  );
}

/** Places an error under `time`. One in a definition belongs there, whichever formula or step was being read. */
function inTime<Result>(read: () => Result): Result {
  try {
    return within(["time"], read);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [section, key] = error.path;
    const place = error.path.lastIndexOf("definitions");
    const isNested = section === "time" && key !== "parts" && place > 1;
    throw isNested ? error.with({ path: ["time", ...error.path.slice(place)] }) : error;
  }
}

/** What can be known of a scheme's rule without a problem. */
export const readTimeRule = (scheme: Scheme): TimeRule => inTime(() => kindOf(scheme).read(scheme));

/** The scheme with the rule under `otherwise`. Steps stay as they are, and it replaces only the flows and definitions that it names. */
function withOtherwise(scheme: Scheme, otherwise: FormulaDeclaration): Scheme {
  const { steps, flows, definitions } = scheme.time;
  const merged = {
    ...scheme.time,
    ...otherwise,
    otherwise: undefined,
    flows: { ...flows, ...otherwise.flows },
    definitions: { ...definitions, ...otherwise.definitions },
  };
  return { ...scheme, time: steps ? merged : otherwise };
}

/** The statements of a scheme's time rule. Where the problem is not of the rule's `form`, `otherwise` is tried. */
export function steppingOf(posed: Posed, stated: Problem): Stepping {
  const { scheme, form } = posed;
  const time = readTimeRule(scheme);
  requireMemory(posed);
  if (scheme.timeless) return { ...ONE_STEP, form, time, step: [TIMELESS] };
  try {
    return inTime(() => kindOf(scheme).apply(time, posed, stated));
  } catch (error) {
    const { otherwise } = scheme.time;
    if (!otherwise || !(error instanceof InputError) || error.code !== "form") throw error;
    return steppingOf({ ...posed, scheme: withOtherwise(scheme, otherwise) }, stated);
  }
}
