/** Von Neumann's analysis for a global basis, in numbers: how a step changes a small wave on the frozen initial data. */

import { readLinearization } from "../../derive/program/linearize.ts";
import type { SpectralProgram } from "../../derive/program/program.ts";
import { CELLS } from "../../derive/spectral/statements.ts";
import { familyOf } from "../../derive/time/recurrence.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { jetsIn, ordersOf } from "../../model/jets.ts";
import { residualsOf } from "../../model/problem/problem.ts";
import { interpolationWeights } from "../../numerics/mesh/stencil.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { range } from "../../symbolic/lists.ts";
import { type Complex, largestModulus, modulus, turned } from "../algebra/complex.ts";
import { polynomialAt } from "../algebra/polynomial.ts";
import type { Grid } from "../grid.ts";
import { dispersionOf, MAX_FIELDS } from "../problem/dispersion.ts";
import type { Place } from "../problem/state.ts";
import { seriesFactors } from "../series/factors.ts";
import { harmless, limitBelow } from "../stability/search.ts";
import type { Stability } from "../stability/stability.ts";
import { fixedTableau, recurrenceFactors } from "../tableau/recurrence.ts";
import { stabilityFunction, tableauxOf } from "../tableau/tableau.ts";

interface SpectralWave {
  place: Place;
  numbers: readonly number[];
}

/** The waves that are tried, as shares of the shortest. */
const SHARES = [1, 0.7, 0.45, 0.25, 0.1, 0.03];
const MAX_PLACES = 4;
/** Growth per step below this may come of freezing the data, or of the round-off of a repeated factor. */
const NOISE = 1e-4;

/**
 * The wave number whose symbol is as large as the eigenvalues of the highest derivative along an axis. For Chebyshev
 * points on [-1, 1] those reach 0.089 N^2 and 0.048 N^4 (Trefethen 2000, chapter 10).
 */
function shortestWave(program: SpectralProgram, { cells, spacings }: Grid, axis: number): number {
  const basis = program.axes[axis];
  const [count, h] = [cells[axis], spacings[axis]];
  if (basis.kind === "fourier") {
    const kept =
      basis.modes &&
      evaluate(basis.modes, (symbol) => (symbol === CELLS ? count : dispersionOf(program).state.parameters(symbol)));
    return (2 * Math.PI * (kept ?? count >> 1)) / (count * h);
  }
  const order = Math.max(1, ...jetsIn(...residualsOf(program.problem)).map((jet) => ordersOf(jet)[axis]));
  if (basis.kind === "chebyshev") return ((order > 1 ? Math.sqrt(0.048) : 0.089) * 2 * count) / h;
  const reach = (basis.order + order - 1) >> 1;
  const weights = interpolationWeights(range(-reach, reach), 0, order);
  const symbols = range(1, 16).map((i) => modulus(polynomialAt(weights, turned((i * Math.PI) / 16))));
  return Math.max(...symbols) ** (1 / order) / h;
}

function wavesOf(program: SpectralProgram, grid: Grid): SpectralWave[] {
  const { state, extremes } = dispersionOf(program);
  const shortest = program.axes.map((_, axis) => shortestWave(program, grid, axis));
  const stride = Math.ceil(extremes.length / MAX_PLACES);
  const places = extremes.length ? extremes.filter((_, k) => k % stride === 0) : [state.within([0.5])];
  // Waves in the angle are shortest on the innermost ring.
  const radius =
    program.axes[0].kind === "chebyshev" ? (0.62 * grid.spacings[0]) / grid.cells[0] : grid.spacings[0] / 2;
  if (program.problem.polar) places.push({ point: [state.domain[0].left + radius, 0], t: state.start });
  const directions = shortest.length > 1 ? [shortest, shortest.with(0, -shortest[0])] : [shortest];
  return places.flatMap((place) =>
    directions.flatMap((along, k) =>
      (k ? [1] : SHARES).map((share) => ({ place, numbers: along.map((each) => share * each) })),
    ),
  );
}

/** Why the stability of a program is not analyzed, if it is not. */
export function unanalyzed(program: SpectralProgram): string | undefined {
  if (program.plansSteps) return "The scheme plans its own steps, and their stability is not analyzed.";
  return dispersionOf(program).state.program.problem.fields.length > MAX_FIELDS
    ? `Stability is not analyzed for more than ${MAX_FIELDS} real fields.`
    : undefined;
}

/** The tableau, if the step is that alone, applied to the whole linearized equation. */
export function soleTableau(program: SpectralProgram): Tableau | undefined {
  if (program.time.recurrence) return fixedTableau(program.scheme);
  const [tableau, other] = tableauxOf(program);
  return !other && ["newton", "fixed-point", "taylor"].includes(readLinearization(program.scheme).rule)
    ? tableau
    : undefined;
}

/** The equation's own rates, from its long waves to the shortest of the grid. */
export function ratesOn(program: SpectralProgram, grid: Grid): Complex[] {
  const [{ place, numbers }] = wavesOf(program, grid);
  const rates = dispersionOf(program).rates(place, numbers);
  return range(1, 48).flatMap((k) => rates(k / 48));
}

/** The factors by which a step multiplies the wave exp(i k x). A recurrence takes the stages that the `grid` needs. */
export function spectralFactors(
  program: SpectralProgram,
  grid?: Grid,
  dispersion = dispersionOf(program),
): (wave: SpectralWave, dt: number) => Complex[] {
  const [family, tableau] = [familyOf(program.scheme), soleTableau(program)];
  // A tableau's factor is its stability function at the equation's own rates, and so is that of a recurrence.
  const timesRates = ({ place, numbers }: SpectralWave, dt: number) =>
    dispersion
      .rates(
        place,
        numbers,
      )(1)
      .map(([re, im]): Complex => [re * dt, im * dt]);
  if (family) {
    const radius = grid ? largestModulus(wavesOf(program, grid).flatMap((wave) => timesRates(wave, 1))) : 0;
    return (wave, dt) => recurrenceFactors(family, timesRates(wave, dt), radius * dt);
  }
  const R = tableau && stabilityFunction(tableau);
  return (wave, dt) =>
    R ? timesRates(wave, dt).map((z) => R(z)) : seriesFactors(program, dispersion.state, wave.place, wave.numbers, dt);
}

export function spectralStability(program: SpectralProgram, grid: Grid): Stability | undefined {
  if (unanalyzed(program)) return undefined;
  const { dt, span } = grid;
  const dispersion = dispersionOf(program);
  const [waves, factorsAt] = [wavesOf(program, grid), spectralFactors(program, grid)];
  const exact = soleTableau(program) ?? program.time.recurrence;
  const growth = (wave: SpectralWave, step: number) => largestModulus(factorsAt(wave, step));
  const samples = [0, ...range(0, 24).map((i) => 1.5 ** -i)];
  const growthRate = Math.max(
    0,
    ...waves
      .filter((_, k) => k === 0 || waves[k - 1].place !== waves[k].place)
      .map(({ place, numbers }) => dispersion.growthRate(place, samples, numbers))
      .filter(Number.isFinite),
  );
  const factors = waves.map((wave) => growth(wave, dt));
  const amplification = Math.max(...factors);
  // Statements that fail on every wave give no factors at all, which must not pass for perfect damping.
  if (!exact && amplification === 0 && waves.every((wave) => factorsAt(wave, dt).length === 0)) return undefined;
  const excess = (wave: SpectralWave, step: number, factor = growth(wave, step)) =>
    Math.log(factor) - 2 * growthRate * step;
  const growing = waves.filter((wave, k) => excess(wave, dt, factors[k]) > harmless(grid, NOISE));
  if (growing.length === 0) return { amplification, growthRate };
  const factor = Math.max(...growing.map((wave) => factors[waves.indexOf(wave)]));
  const unstable = { amplification, growthRate, unstable: { mode: "wave" as const, factor } };
  // Frozen data that oscillate lend a wave a little growth at any step, so only a tableau's limit is that of no growth.
  const stable = (step: number) =>
    growing.every((wave) => excess(wave, step) <= (exact ? 1e-9 : harmless({ dt: step, span }, 0)));
  const limit = limitBelow(stable, dt, exact ? 1e-14 * dt : 1e-7 * span, exact ? 12 : 4);
  const fades = !limit || (exact && growing.every((wave) => excess(wave, 1.2 * limit) < 1e-6));
  return { ...unstable, stepLimit: fades ? null : limit };
}
