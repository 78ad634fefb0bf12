/** The verdict on a grid and the step limit, held against what grows under the compiled step. */

import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import { harmless, limitBelow, RESOLVED } from "../stability/search.ts";
import { isUndecided, type Stability } from "../stability/stability.ts";
import type { WaveLimit } from "../stability/step-limit.ts";
import { undecidedText } from "../stability/wording.ts";
import { type Conjecture, type Outcome, unchecked } from "./claim.ts";
import { Growth, grows, type Sighting } from "./growth.ts";
import type { CompiledStep } from "./step.ts";

/** A limit is tried at this share of itself, and then at these multiples until something grows. */
const [BELOW, ABOVE] = [0.97, [1.03, 1.1]];
/** Where the equation itself grows by more than this in a step, a probe cannot tell that the scheme adds nothing. */
const MAX_DUE = 0.05;
const NO_RUN = "the solver does not run on the data of any probe";

function find(sightings: Iterable<Sighting>, test: (seen: Sighting) => boolean): Sighting | undefined {
  for (const seen of sightings) if (test(seen)) return seen;
  return undefined;
}

const anyGrowth = (growth: Growth, dt: number, ends: boolean) =>
  find(growth.sightings(dt, ends), (seen) => grows(seen));

/** Growth that would spoil a run with this step. Slower growth refutes nothing, since a verdict may leave it out. */
const harmful = (growth: Growth, dt: number, ends: boolean) =>
  find(growth.sightings(dt, ends), (seen) => grows(seen, harmless({ ...growth.grid, dt })));

const factorText = ({ value }: Sighting) => brief(Math.exp(value), value < 1e-4 ? 9 : value < 0.01 ? 6 : 4);

/** The longest step with no harmful growth, below one that has it. Undefined if the growth only fades as dt shrinks. */
function measuredLimit(growth: Growth, unstable: number, ends: boolean): number | undefined {
  const holds = (dt: number) => !harmful(growth, dt, ends);
  const limit = limitBelow(holds, unstable, 1e-9 * unstable, 7);
  const beyond = limit && harmful(growth, 1.2 * limit, ends);
  return beyond && beyond.value > 3 * (beyond.due + beyond.doubt + harmless({ ...growth.grid, dt: limit }))
    ? limit
    : undefined;
}

function verdictTest(derived: Stability, trusted: boolean, growth: Growth, step: CompiledStep): Outcome<Stability> {
  const { dt } = growth.grid;
  const { unstable, stepLimit, growthRate } = derived;
  const measuredGrowth = (seen: Sighting, cause: string): Outcome<Stability> => {
    const limit = step.program.requiredStep ? undefined : measuredLimit(growth, dt, true);
    const factor = Math.exp(seen.value);
    const mode = seen.of === "the problem" && growth.hasWaves ? "sides" : "wave";
    const amplification = mode === "wave" || !trusted ? factor : derived.amplification;
    return {
      evidence: "measured",
      value: { amplification, growthRate, unstable: { mode, factor }, ...(limit && { stepLimit: limit }) },
      note: `${cause} Under the compiled step a disturbance grows by ${factorText(seen)} a step.`,
    };
  };
  if (trusted && isUndecided(derived, dt)) return unchecked(undecidedText(derived));
  const confirmed = unstable && trusted && anyGrowth(growth, dt, true);
  if (confirmed) {
    const early = stepLimit ? harmful(growth, BELOW * stepLimit, true) : undefined;
    if (early?.faithful) return measuredGrowth(confirmed, "The derived step limit is too long, and is withheld.");
    return {
      evidence: "checked",
      note: `Under the compiled step a disturbance grows by ${factorText(confirmed)} a step.`,
    };
  }
  const all = [...growth.sightings(dt, true)];
  const broad = all.filter(({ of }) => of !== "one wave");
  if (broad.length === 0) return unchecked(NO_RUN);
  const cause =
    derived.branches && unstable
      ? "One branch of the scheme is unstable alone, which does not settle what they do together."
      : `The derived verdict ${trusted ? "is wrong" : "rests on a wrong result"}, and is withheld.`;
  const seen = find(all, (each) => each.faithful && grows(each, harmless(growth.grid))) ?? harmful(growth, dt, true);
  if (seen && (seen.faithful || !trusted)) return measuredGrowth(seen, cause);
  if (seen)
    return unchecked(
      "a disturbance grows on a simplified copy of the problem, which may not be true of the problem itself",
    );
  const resolution = Math.max(...broad.map(({ doubt }) => doubt));
  const atEnds = broad.some(({ of }) => of === "the problem");
  const unseen = !atEnds && step.program.problem.boundary.some(Boolean) ? " The ends were not probed." : "";
  const note = `Under the compiled step no disturbance outgrows the equation by more than ${brief(100 * resolution, 1)}% a step.${unseen}`;
  if (trusted && !unstable) return { evidence: "checked", note };
  const own = broad.filter(({ of }) => (of === "the problem") === (unstable?.mode !== "wave" || !growth.hasWaves));
  const plain =
    own.length > 0 &&
    own.every(({ faithful, due, doubt }) => faithful && Math.log(unstable?.factor ?? 1) > due + 3 * doubt);
  if (trusted && !growth.coversSuspect) return unchecked("the growth may lie where no probe was taken");
  if (trusted && !plain)
    return unchecked("the growth is too slow for a probe to see, or needs slopes that a uniform state lacks");
  const amplification = Math.exp(Math.max(...all.map(({ value }) => value)));
  return { evidence: "measured", value: { amplification, growthRate }, note: `${cause} ${note}` };
}

/** A verdict is not `trusted` if the factors behind it are refuted. It is then measured, whatever it says. */
export const verdictOn = (derived: Stability, grid: Grid, trusted = true): Conjecture<Stability> => ({
  derived,
  test: (step) => verdictTest(derived, trusted, new Growth(step, grid, derived.growthRate), step),
});

function limitTest(
  derived: WaveLimit,
  trusted: boolean,
  growth: Growth,
  step: CompiledStep,
  rate: number,
): Outcome<WaveLimit> {
  const { dt, span, spacings } = growth.grid;
  const { dispersion, program } = step;
  const { verdict, dt: limit } = derived;
  const runs = (each: number) => [...growth.sightings(each, false)].filter(({ of }) => of !== "one wave");
  const shortest = spacings.map((h) => Math.PI / h);
  const fastest = Math.max(1 / span, dispersion.fastestRate(dispersion.extremes, shortest));
  // A step that does not resolve the equation's own growth says nothing of the scheme.
  const longest = Math.max(dt, Math.min(Math.max(16 * span, 100 / fastest), RESOLVED / rate));
  const long = program.requiredStep ? [dt] : [...new Set([dt, longest])];
  const short = program.requiredStep ? [dt] : [0.6 / fastest, 0.2 / fastest];
  // Nothing may grow at the `calm` steps, and something must at the `wild` ones.
  const never = verdict === "unstable for every step";
  const calm = (limit ? [BELOW * limit] : never ? [] : long).filter((each) => runs(each).length);
  const wild = limit ? ABOVE.map((times) => times * limit) : never ? short : [];
  const early = calm.flatMap((each) => harmful(growth, each, false) ?? []);
  const growing = wild.filter(
    (each, k) => (!limit || k === 0 || !anyGrowth(growth, wild[0], false)) && anyGrowth(growth, each, false),
  );
  const confirmed = never ? growing.length === wild.length : calm.length > 0 && (!limit || growing.length > 0);
  if (trusted && confirmed && early.length === 0) {
    const list = (steps: readonly number[]) => `dt = ${steps.map((each) => brief(each)).join(", ")}`;
    const found = [
      calm.length && `no wave grows at ${list(calm)}`,
      growing.length && `a wave grows at ${list(growing)}`,
    ];
    return { evidence: "checked", note: `Under the compiled step ${found.filter(Boolean).join(", and ")}.` };
  }
  const beyond = wild.length && !growing.length ? runs((limit ? 1.5 : 1) * wild[0]) : [];
  const missing = beyond.length > 0 && beyond.every(({ faithful, due }) => faithful && due < MAX_DUE);
  const refuted = !trusted || missing || early.some(({ faithful }) => faithful);
  if (!refuted || runs(dt).length === 0)
    return unchecked(
      runs(dt).length ? "the equation's own growth, or slopes that a uniform state lacks, hide the limit" : NO_RUN,
    );
  const unstable = [...(limit && early.length ? calm : []), ...long].find((each) => harmful(growth, each, false));
  const found = unstable && !program.requiredStep ? measuredLimit(growth, unstable, false) : undefined;
  const stable = program.requiredStep ? "stable at its own step" : "stable for every step";
  const value: WaveLimit = found
    ? { verdict: "stable up to a limit", dt: found }
    : { verdict: unstable ? "unstable for every step" : stable };
  return {
    evidence: "measured",
    value,
    note: `The derived limit is withheld. This one is from runs of the compiled step, with dt up to ${brief(longest)}.`,
  };
}

/** `rate` is the fastest at which the linearized equation itself grows. */
export const limitOn = (derived: WaveLimit, grid: Grid, rate: number, trusted = true): Conjecture<WaveLimit> => ({
  derived,
  test: (step) => limitTest(derived, trusted, new Growth(step, grid, rate), step, rate),
});
