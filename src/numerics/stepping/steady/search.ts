/**
 * The search for a steady state. Newton's method comes first, with damping. Where that fails the equations are followed in
 * time with ever longer steps, as in the pseudo-transient continuation of Kelley and Keyes (1998).
 */

import { largestOf } from "../../linear/vectors.ts";
import type { Model } from "../../module/model.ts";
import { type Archive, enlist } from "../../state/archive.ts";
import { byNewton } from "./newton.ts";
import { byPseudoTime, type Found } from "./pseudo-time.ts";
import { type Level, largestShare, NUDGE, plus, STALLED, survival, Trials } from "./trials.ts";

const brief = (value: number) => Number(value.toPrecision(2));

/** Whether disturbances grow, at a rate within some decades of the slowest. Backward Euler shows that only with steps near it. */
function isUnstable(trials: Trials, level: Level): boolean {
  const sizes = trials.sizes(level);
  const lasts = (dt: number) => survival(trials, level, dt) > 0.1;
  let slowest = 1;
  while (slowest < 1e24 && lasts(slowest)) slowest *= 10;
  while (slowest > 1e-24 && !lasts(slowest / 10)) slowest /= 10;
  return [10, 100, 1e3, 1e4].some((shorter) => {
    let disturbance: Level | undefined = trials.noise(level, NUDGE, 0.3);
    for (let step = 0; disturbance && step < 12; step++) {
      const size = largestShare(disturbance, sizes);
      const scaled = plus(disturbance, NUDGE / size - 1, disturbance);
      disturbance = trials.remainder(level, scaled, slowest / shorter, level);
      if (step > 3 && largestShare(disturbance, sizes) < 1.02 * NUDGE) return false;
    }
    return Boolean(disturbance);
  });
}

class Search {
  private outcome?: Omit<Found, "level"> & { solves: number; vanishes: boolean };

  constructor(private readonly model: Model) {
    enlist(this);
  }

  archive(archive: Archive): void {
    [this.outcome] = archive.pass([this.outcome && { ...this.outcome }]);
  }

  *march(start: number): Generator<number> {
    const trials = new Trials(this.model);
    const direct = byNewton(trials, trials.guess);
    const { level, ...rest } = direct ? { level: direct } : byPseudoTime(trials);
    const vanishes = trials.guess.every((values, k) => largestOf(level[k]) <= 1e-12 * largestOf(values));
    trials.set(level);
    this.outcome = { ...rest, solves: trials.count, vanishes };
    yield start;
  }

  findings(): Record<string, number> {
    return { solves: this.outcome?.solves ?? 0 };
  }

  doubts(): string[] {
    if (!this.outcome) return [];
    const { free, imbalance = 0, vanishes } = this.outcome;
    const trials = new Trials(this.model);
    return [
      free &&
        "the steady state is not unique, as when no side holds a value. This is the one that the first guess comes to in time, so it keeps whatever the equations conserve.",
      imbalance > STALLED &&
        `the sources and the fluxes through the sides miss their balance by ${brief(imbalance)} of their size, which is left out. Unless that falls as the cells shrink, there is no steady state.`,
      vanishes &&
        "the steady state that was found is 0 everywhere. To look for another, change the guess under `initial`.",
      !free &&
        (this.model.steady?.evolves || !trials.linear) &&
        isUnstable(trials, trials.guess) &&
        "small disturbances of this steady state grow, so it would not last in time. Another guess under `initial` may find another state.",
    ].filter((doubt) => typeof doubt === "string");
  }
}

/** The model of a steady problem, with the search as its one step. Any other model stays as it is. */
export function withSearch(model: Model): Model {
  if (!model.steady) return model;
  const search = new Search(model);
  return {
    ...model,
    march: (start) => search.march(start),
    findings: () => search.findings(),
    doubts: () => search.doubts(),
  };
}
