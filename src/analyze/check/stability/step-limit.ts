/** The step limit of the waves, compared with what grows under the compiled step just below and above it. */

import { brief } from "../../figures.ts";
import type { Grid } from "../../grid.ts";
import { RESOLVED } from "../../stability/search.ts";
import type { WaveLimit } from "../../stability/step-limit.ts";
import { type Conjecture, type Outcome, unchecked } from "../claim.ts";
import { NO_RUN } from "../experiment.ts";
import { BELOW_LIMIT, GrowthProbe } from "./growth.ts";

/** A limit is tried at these multiples of itself in turn, until something grows. */
const ABOVE_LIMIT = [1.03, 1.1];
/** If nothing grows at this multiple of a step that should be unstable, the limit is wrong. */
const FAR_ABOVE = 1.5;
/** Where the equation itself grows by more than this in a step, a probe cannot tell that the scheme adds nothing. */
const MAX_OF_EQUATION = 0.05;

/** The steps that stand for "every step": short ones that resolve the fastest wave, and long ones that are far beyond it. */
function extremeSteps({ step, grid: { dt, span, spacings }, rate }: GrowthProbe) {
  const { dispersion, program } = step;
  const shortestWave = spacings.map((h) => Math.PI / h);
  const fastest = Math.max(1 / span, dispersion.fastestRate(dispersion.extremes, shortestWave));
  // A step that does not resolve the equation's own growth says nothing of the scheme.
  const longest = Math.max(dt, Math.min(Math.max(16 * span, 100 / fastest), RESOLVED / rate));
  return program.requiredStep
    ? { short: [dt], long: [dt], longest }
    : { short: [0.6 / fastest, 0.2 / fastest], long: [...new Set([dt, longest])], longest };
}

/** The limit that runs show, from the first of these steps at which a wave grows. */
function measuredLimit(probe: GrowthProbe, steps: readonly number[]): WaveLimit {
  const { requiredStep } = probe.step.program;
  const unstable = steps.find((dt) => probe.harmful(dt));
  if (!unstable) return { verdict: requiredStep ? "stable at its own step" : "stable for every step" };
  const limit = requiredStep ? undefined : probe.limitBelow(unstable);
  return limit ? { verdict: "stable up to a limit", dt: limit } : { verdict: "unstable for every step" };
}

function testLimit({ verdict, dt: limit }: WaveLimit, trusted: boolean, probe: GrowthProbe): Outcome<WaveLimit> {
  const { short, long, longest } = extremeSteps(probe);
  const neverStable = verdict === "unstable for every step";
  const runs = (dt: number) => probe.broad(dt).length > 0;
  // By the claim, nothing grows at the `stable` steps, and something does at the `unstable` ones.
  const stable = (limit ? [BELOW_LIMIT * limit] : neverStable ? [] : long).filter(runs);
  const unstable = limit ? ABOVE_LIMIT.map((times) => times * limit) : neverStable ? short : [];
  const unexpected = stable.flatMap((dt) => probe.harmful(dt) ?? []);
  const grows = (dt: number) => probe.growing(dt);
  const growing = limit ? [unstable.find(grows) ?? []].flat() : unstable.filter(grows);
  const confirmed = neverStable
    ? growing.length === unstable.length
    : stable.length > 0 && (!limit || growing.length > 0);
  if (trusted && confirmed && unexpected.length === 0) {
    const list = (steps: readonly number[]) => `dt = ${steps.map((each) => brief(each)).join(", ")}`;
    const found = [
      stable.length && `no wave grows at ${list(stable)}`,
      growing.length && `a wave grows at ${list(growing)}`,
    ];
    return { evidence: "checked", note: `Under the compiled step ${found.filter(Boolean).join(", and ")}.` };
  }

  if (!runs(probe.grid.dt)) return unchecked(NO_RUN);
  const beyond = unstable.length && !growing.length ? probe.broad((limit ? FAR_ABOVE : 1) * unstable[0]) : [];
  const lacksGrowth =
    beyond.length > 0 && beyond.every(({ faithful, ofEquation }) => faithful && ofEquation < MAX_OF_EQUATION);
  if (trusted && !lacksGrowth && !unexpected.some(({ faithful }) => faithful))
    return unchecked("the equation's own growth, or slopes that a uniform state lacks, hide the limit");
  return {
    evidence: "measured",
    value: measuredLimit(probe, [...(limit && unexpected.length ? stable : []), ...long]),
    note: `The derived limit is withheld. This one is from runs of the compiled step, with dt up to ${brief(longest)}.`,
  };
}

/** `rate` is the fastest at which the linearized equation itself grows. */
export const limitOn = (derived: WaveLimit, grid: Grid, rate: number, trusted = true): Conjecture<WaveLimit> => ({
  derived,
  test: (step) => testLimit(derived, trusted, new GrowthProbe(step, grid, rate, false)),
});
