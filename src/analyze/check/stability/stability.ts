/** The verdict on a grid, compared with what grows under the compiled step. */

import { brief } from "../../figures.ts";
import type { Grid } from "../../grid.ts";
import { harmless } from "../../stability/search.ts";
import { isUndecided, type Stability } from "../../stability/stability.ts";
import { undecidedText } from "../../stability/wording.ts";
import { type Conjecture, type Outcome, unchecked } from "../claim.ts";
import { NO_RUN } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { BELOW_LIMIT, GrowthProbe, grows, type Observation } from "./growth.ts";

const factorText = ({ value }: Observation) => brief(Math.exp(value), value < 1e-4 ? 9 : value < 0.01 ? 6 : 4);
const growthText = (seen: Observation) => `Under the compiled step a disturbance grows by ${factorText(seen)} a step.`;

/** The verdict that takes the place of a wrong one, where a disturbance grows. */
function measuredGrowth(derived: Stability, trusted: boolean, probe: GrowthProbe, seen: Observation): Stability {
  const limit = probe.step.program.requiredStep ? undefined : probe.limitBelow(probe.grid.dt);
  const factor = Math.exp(seen.value);
  const mode = seen.of === "the problem" && probe.hasWaves ? "sides" : "wave";
  const amplification = mode === "wave" || !trusted ? factor : derived.amplification;
  return { amplification, growthRate: probe.rate, unstable: { mode, factor }, ...(limit && { stepLimit: limit }) };
}

/** Why the probes could have missed the growth that was derived, if they could. */
function blindSpot(unstable: NonNullable<Stability["unstable"]>, probe: GrowthProbe): string | undefined {
  if (!probe.coversSuspect) return "the growth may lie where no probe was taken";
  const needsProblem = unstable.mode !== "wave" || !probe.hasWaves;
  const relevant = probe.broad(probe.grid.dt).filter(({ of }) => (of === "the problem") === needsProblem);
  const wouldShow = ({ faithful, ofEquation, doubt }: Observation) =>
    faithful && Math.log(unstable.factor) > ofEquation + 3 * doubt;
  return relevant.length > 0 && relevant.every(wouldShow)
    ? undefined
    : "the growth is too slow for a probe to see, or needs slopes that a uniform state lacks";
}

function noGrowthText(broad: readonly Observation[], { program }: CompiledStep): string {
  const resolution = Math.max(...broad.map(({ doubt }) => doubt));
  const missesEnds = program.problem.boundary.some(Boolean) && broad.every(({ of }) => of !== "the problem");
  return `Under the compiled step no disturbance outgrows the equation by more than ${brief(100 * resolution, 1)}% a step.${missesEnds ? " The ends were not probed." : ""}`;
}

function testVerdict(derived: Stability, trusted: boolean, probe: GrowthProbe): Outcome<Stability> {
  const { dt } = probe.grid;
  const { unstable, stepLimit } = derived;
  const refutedBy = (seen: Observation, cause: string): Outcome<Stability> => ({
    evidence: "measured",
    value: measuredGrowth(derived, trusted, probe, seen),
    note: `${cause} ${growthText(seen)}`,
  });
  if (trusted && isUndecided(derived, dt)) return unchecked(undecidedText(derived));
  const confirmed = unstable && trusted && probe.growing(dt);
  if (confirmed)
    return stepLimit && probe.harmful(BELOW_LIMIT * stepLimit)?.faithful
      ? refutedBy(confirmed, "The derived step limit is too long, and is withheld.")
      : { evidence: "checked", note: growthText(confirmed) };

  const [all, broad] = [[...probe.observations(dt)], probe.broad(dt)];
  if (broad.length === 0) return unchecked(NO_RUN);
  const cause =
    derived.branches && unstable
      ? "One branch of the scheme is unstable alone, which does not settle what they do together."
      : `The derived verdict ${trusted ? "is wrong" : "rests on a wrong result"}, and is withheld.`;
  const seen = all.find((each) => each.faithful && grows(each, harmless(probe.grid))) ?? probe.harmful(dt);
  if (seen)
    return seen.faithful || !trusted
      ? refutedBy(seen, cause)
      : unchecked(
          "a disturbance grows on a simplified copy of the problem, which may not be true of the problem itself",
        );

  const note = noGrowthText(broad, probe.step);
  if (trusted && !unstable) return { evidence: "checked", note };
  const excuse = trusted && unstable && blindSpot(unstable, probe);
  if (excuse) return unchecked(excuse);
  const amplification = Math.exp(Math.max(...all.map(({ value }) => value)));
  return { evidence: "measured", value: { amplification, growthRate: probe.rate }, note: `${cause} ${note}` };
}

/** A verdict is not `trusted` if the factors behind it are refuted. It is then measured, whatever it says. */
export const verdictOn = (derived: Stability, grid: Grid, trusted = true): Conjecture<Stability> => ({
  derived,
  test: (step) => testVerdict(derived, trusted, new GrowthProbe(step, grid, derived.growthRate, true)),
});
