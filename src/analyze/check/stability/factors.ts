/** The amplification factors that were derived, compared with those of the compiled step on its frozen twin. */

import { onElements } from "../../../derive/elements/space.ts";
import type { Program } from "../../../derive/program/program.ts";
import { familyOf } from "../../../derive/time/recurrence.ts";
import { DT, isCoordinate, isLinear, T } from "../../../model/jets.ts";
import { residualsOf } from "../../../model/problem/problem.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import { dependsOn } from "../../../symbolic/traverse.ts";
import { type Complex, largestModulus, modulus } from "../../algebra/complex.ts";
import { brief, plural } from "../../figures.ts";
import type { Grid } from "../../grid.ts";
import { dispersionOf } from "../../problem/dispersion.ts";
import { OFF_CENTRE, type Place } from "../../problem/state.ts";
import { spectralFactors } from "../../spectral/stability.ts";
import { FrozenStep } from "../../step/frozen.ts";
import { factorsOfWave } from "../../tableau/recurrence.ts";
import { hasTies } from "../../truncation/ties.ts";
import { type Conjecture, type Outcome, unchecked } from "../claim.ts";
import { tried, Unprobed } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { FrozenTwin } from "../twin/frozen.ts";
import type { Response } from "../twin/response.ts";

/** One probe of a small wave. `values` has the data, the uniform state, h and dt; `twin` is the program that is run. */
export interface Probe {
  thetas: readonly number[];
  dt: number;
  values: Values;
  place: Place;
  twin(): Program;
}

export type Factors = (probe: Probe) => Complex[];

/** Waves as shares of pi, by the number of axes. A spectral scheme may drop the highest third, so the last is left out there. */
const WAVES = [
  [[0.15], [0.4], [0.6], [0.9]],
  [
    [1 / 6, 1 / 2],
    [1 / 2, -1 / 3],
    [5 / 6, 2 / 3],
  ],
  [
    [1 / 6, 1 / 2, -1 / 3],
    [5 / 6, 2 / 3, 1 / 2],
  ],
];
/** The share of a wave that right factors may leave, beside the noise. It allows for the error of close roots. */
const TOLERANCE = 1e-7;
/** A wave that grows faster than this in a step is not small for long. */
const MAX_FACTOR = 8;

/** The factors that the numerical analysis finds for the twin itself. */
export function analyzedFactors({ spacings }: Grid): Factors {
  let frozen: Factors | undefined;
  const analyze = (twin: Program): Factors => {
    if (twin.kind === "spectral") {
      const factors = spectralFactors(twin);
      const place = { point: spacings.map(() => 0), t: 0 };
      return ({ thetas, dt }) => factors({ place, numbers: thetas.map((theta, axis) => theta / spacings[axis]) }, dt);
    }
    const { state } = dispersionOf(twin);
    const step = new FrozenStep(state, spacings);
    return ({ thetas, dt }) => factorsOfWave(twin, step.forWave(state.places[0], dt)(thetas));
  };
  return (probe) => {
    frozen ??= analyze(probe.twin());
    return frozen(probe);
  };
}

const waveText = (thetas: readonly number[]) => thetas.map((theta) => brief(theta / Math.PI, 2)).join(", ");

/** The twin at a place of no special kind, where no coefficient vanishes by chance. If it does not stay at rest, its fields are set to 0. */
function twinFor(step: CompiledStep, { spacings, dt }: Grid): FrozenTwin {
  const place = step.dispersion.state.within(OFF_CENTRE);
  const twin = new FrozenTwin(step, place, spacings);
  const thetas = spacings.map(() => 1);
  const atRest = tried(() => twin.response(thetas, dt));
  return atRest instanceof Unprobed ? new FrozenTwin(step, place, spacings, 0) : twin;
}

/** Each wave is tried at the step of the grid, and at one that changes the wave. */
function probesOn(frozen: FrozenTwin, derived: Factors, step: CompiledStep, grid: Grid): Probe[] {
  const { program, dispersion } = step;
  const { place } = frozen;
  const tied = program.requiredStep && evaluate(program.requiredStep, frozen.values);
  const shares = WAVES[grid.spacings.length - 1].slice(0, program.kind === "spectral" ? -1 : undefined);
  return shares.flatMap((share) => {
    const thetas = frozen.fitted(share.map((each) => each * Math.PI));
    const numbers = thetas.map((theta, axis) => theta / grid.spacings[axis]);
    const probeAt = (dt: number): Probe => ({
      thetas,
      dt,
      place,
      values: (symbol) => (symbol === DT ? dt : frozen.values(symbol)),
      twin: () => step.twin.at(frozen.dials(2)),
    });
    // A very short step leaves every factor near 1, where right and wrong ones are alike.
    let changing = 0.6 / Math.max(1 / grid.span, dispersion.fastestRate([place], numbers));
    // On elements a wave has further factors, which belong to much shorter waves and may need a much shorter step.
    const outgrows = () => onElements(program.scheme) && largestModulus(derived(probeAt(changing))) > 2;
    for (let cuts = 0; cuts < 12 && outgrows(); cuts++) changing /= 3;
    return (tied ? [tied] : [grid.dt, changing]).map(probeAt);
  });
}

function testFactors(derived: Factors, step: CompiledStep, grid: Grid): Outcome<Factors | undefined> {
  const { program } = step;
  if (hasTies(program))
    return unchecked("they are those of one branch of the scheme, and a wave on a uniform state takes all branches");
  if (familyOf(program.scheme)?.given === 0)
    return unchecked(
      "a run chooses its stages from an estimate, and may take one more or one fewer. Give `stages` to check them",
    );
  const frozen = step.shared("frozen twin", () => twinFor(step, grid));
  const results = probesOn(frozen, derived, step, grid).map((probe) =>
    tried(() => {
      const factors = derived(probe);
      if (!factors.length || !factors.every((G) => modulus(G) < MAX_FACTOR))
        throw new Unprobed("every wave grows too fast to be followed");
      const key = JSON.stringify([probe.thetas, probe.dt, factors.length]);
      const response = step.shared(key, () => frozen.response(probe.thetas, probe.dt, factors.length));
      return { dt: probe.dt, response, ...response.remainder(factors) };
    }),
  );
  const seen = results.filter((result): result is Exclude<typeof result, Unprobed> => !(result instanceof Unprobed));
  if (seen.length === 0) throw results[0];
  const linear = seen.filter(({ response }) => response.isLinear);
  const wrong = seen.find(({ value, doubt }) => value > 20 * doubt + TOLERANCE);
  if (!wrong && 2 * linear.length > seen.length) {
    const error = brief(Math.max(1e-12, ...linear.map(({ value, doubt }) => Math.max(value, doubt))), 1);
    return {
      evidence: "checked",
      note: `The compiled step has these factors to within ${error}, in ${plural(linear.length, "run")} of a small wave.`,
    };
  }
  if (!wrong) return unchecked("the compiled step is not linear in a small wave, as where a limiter acts");
  const modulusText = ({ response }: { response: Response }) =>
    `${brief(response.radius().value, 6)} at theta/pi = ${waveText(response.thetas)}`;
  const moduli = seen.filter(({ dt }) => dt === (seen.some((each) => each.dt === grid.dt) ? grid.dt : wrong.dt));
  const note = `The derived factors are wrong, and are withheld. With dt = ${brief(moduli[0].dt)}, the largest |G| of the compiled step is ${moduli.map(modulusText).join("; ")}.`;
  return { evidence: "measured", value: undefined, note };
}

/**
 * Factors that are refuted leave no value, and the note has what was measured. The twin freezes data and sources, which
 * changes the factors of a scheme that differentiates them. So before the formulas are refuted, they are `rederived` for the twin.
 */
export const amplificationFactors = (
  derived: Factors,
  grid: Grid,
  rederived?: Factors,
): Conjecture<Factors | undefined> => ({
  derived,
  test(step) {
    const outcome = testFactors(derived, step, grid);
    const isFrozen = residualsOf(step.program.problem).some(
      (residual) => !isLinear(residual) || dependsOn(residual, (symbol) => symbol === T || isCoordinate(symbol)),
    );
    return outcome.evidence === "measured" && rederived && isFrozen ? testFactors(rederived, step, grid) : outcome;
  },
});
