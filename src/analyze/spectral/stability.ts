/** Von Neumann's analysis for a global basis, in numbers: how a step changes a small wave on the frozen initial data. */

import { readLinearization } from "../../derive/program/linearize.ts";
import type { Posed, SpectralProgram } from "../../derive/program/program.ts";
import { range } from "../../derive/space/stencil.ts";
import { CELLS, valueAt } from "../../derive/spectral/statements.ts";
import { levelAt } from "../../derive/time/plan.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { jetsIn, ordersOf } from "../../model/jets.ts";
import { interpolationWeights } from "../../numerics/mesh/stencil.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { type Complex, modulus } from "../algebra/dense.ts";
import { eigenvalues } from "../algebra/eigenvalues.ts";
import type { Grid } from "../grid.ts";
import { type Dispersion, dispersionOf, MAX_FIELDS } from "../problem/dispersion.ts";
import type { Place } from "../problem/state.ts";
import type { Stability } from "../stability/stability.ts";
import { bisect } from "../stability/waves.ts";
import { precisionOf } from "../tableau/precision.ts";
import { stabilityPolynomials, tableauAt } from "../tableau/tableau.ts";
import { FourPointModel, POINTS } from "./four-point-model.ts";
import { initialAt, inRealFields } from "./frozen.ts";

interface Wave {
  place: Place;
  numbers: readonly number[];
}

/** The waves that are tried, as shares of the shortest. */
const SHARES = [1, 0.7, 0.45, 0.25, 0.1, 0.03];
const MAX_PLACES = 4;
const NUDGE = 1e-6;
/** Growth per step below this is the error of the differences that find it. */
const NOISE = 1e-4;

/**
 * The wave number whose symbol is as large as the eigenvalues of the highest derivative along an axis. For Chebyshev
 * points on [-1, 1] those reach 0.089 N^2 and 0.048 N^4 (Trefethen 2000, chapter 10).
 */
function shortestWave(
  program: SpectralProgram,
  dispersion: Dispersion<Posed>,
  { cells, spacings }: Grid,
  axis: number,
): number {
  const basis = program.axes[axis];
  const [count, h] = [cells[axis], spacings[axis]];
  if (basis.kind === "fourier") {
    const kept =
      basis.modes &&
      evaluate(basis.modes, (symbol) => (symbol === CELLS ? count : dispersion.state.parameters(symbol)));
    return (2 * Math.PI * (kept ?? count >> 1)) / (count * h);
  }
  const order = Math.max(
    1,
    ...jetsIn(...program.problem.equations.map(({ residual }) => residual)).map((jet) => ordersOf(jet)[axis]),
  );
  if (basis.kind === "chebyshev") return ((order > 1 ? Math.sqrt(0.048) : 0.089) * 2 * count) / h;
  const reach = (basis.order + order - 1) >> 1;
  const weights = interpolationWeights(range(-reach, reach), 0, order);
  const symbols = range(1, 16).map((i) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((part) =>
        weights.reduce((total, w, k) => total + w * part((k * i * Math.PI) / 16), 0),
      ),
    ),
  );
  return Math.max(...symbols) ** (1 / order) / h;
}

function wavesOf(program: SpectralProgram, dispersion: Dispersion<Posed>, grid: Grid): Wave[] {
  const { state, extremes } = dispersion;
  const shortest = program.axes.map((_, axis) => shortestWave(program, dispersion, grid, axis));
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

/** Why the stability of a system is not analyzed, if it is not. */
export function unanalyzed(program: SpectralProgram): string | undefined {
  if (program.plansSteps) return "The scheme plans its own steps, and their stability is not analyzed.";
  return inRealFields(program).problem.fields.length > MAX_FIELDS
    ? `Stability is not analyzed for more than ${MAX_FIELDS} real fields.`
    : undefined;
}

/** The tableau, if the step is that alone, applied to the whole linearized equation. */
export function soleTableau({ time, scheme }: SpectralProgram): Tableau | undefined {
  if (time?.tableaux.length !== 1 || !["newton", "fixed-point", "taylor"].includes(readLinearization(scheme).rule))
    return undefined;
  return tableauAt(time.tableaux[0][1], scheme.parameters);
}

/** The equation's own rates, from its long waves to the shortest of the grid. */
export function ratesOn(program: SpectralProgram, grid: Grid): Complex[] {
  const dispersion = dispersionOf(inRealFields(program));
  const [{ place, numbers }] = wavesOf(program, dispersion, grid);
  const rates = dispersion.rates(place, numbers);
  return range(1, 48).flatMap((k) => rates(k / 48));
}

/** R(z), in numbers. */
export function stabilityFunction(tableau: Tableau): (z: Complex) => Complex {
  const [P, Q] = stabilityPolynomials(precisionOf([tableau])).map((each) => each.map((e) => evaluate(e)));
  return ([x, y]) => {
    const [[a, b], [c, d]] = [P, Q].map((p) =>
      p.reduceRight<Complex>(([re, im], each) => [re * x - im * y + each, re * y + im * x], [0, 0]),
    );
    const size = Math.hypot(c, d);
    return size ? [(a * (c / size) + b * (d / size)) / size, (b * (c / size) - a * (d / size)) / size] : [Infinity, 0];
  };
}

/** A tableau's factor is its stability function at the equation's own rates. */
function byTableau(program: SpectralProgram, dispersion: Dispersion<Posed>) {
  const tableau = soleTableau(program);
  if (!tableau) return undefined;
  const R = stabilityFunction(tableau);
  return ({ place, numbers }: Wave, dt: number) =>
    dispersion
      .rates(
        place,
        numbers,
      )(1)
      .map(([re, im]) => R([re * dt, im * dt]));
}

/** For any other rule, the matrix of a step on the sine and the cosine in each part of each level that it reads. */
function byMiniature(program: SpectralProgram, { state }: Dispersion<Posed>) {
  const { form, depth, complex } = program;
  const fields = form.fields.map(({ name }) => name);
  const levels = range(-depth, 0).flatMap((k) =>
    fields.map((field) => [field, valueAt(field, levelAt(k).name)] as const),
  );
  const shapes = (complex ? [0, 1] : [0]).flatMap((part) =>
    [0, 1].map((shift) =>
      range(0, 2 * POINTS - 1).map((i) => (i >> 2 === part ? [1, 0, -1, 0][(i + shift) % POINTS] : 0)),
    ),
  );
  return ({ place, numbers }: Wave, dt: number) => {
    const model = new FourPointModel({
      complex,
      parameters: state.parameters,
      wave: numbers,
      points: Array(POINTS).fill(place.point),
    });
    const base = levels.map(([field]) => initialAt(state, form, place, field));
    const nudge = NUDGE * (Math.max(...base.map(modulus)) || 1);
    const columns = levels.flatMap((_, moved) =>
      shapes.map((shape) => {
        for (const [k, [, value]] of levels.entries())
          model.values.set(
            value,
            shape.map((share, i) => base[k][i >> 2] + (k === moved ? nudge * share : 0)),
          );
        model.step(program.step, fields, depth, place.t, dt);
        return levels.flatMap(([, value]) =>
          shapes.map((onto) => onto.reduce((total, w, i) => total + w * model.held(value)[i], 0) / (2 * nudge)),
        );
      }),
    );
    return columns.flat().every(Number.isFinite) ? columns : [];
  };
}

/** The factors by which a step multiplies the wave exp(i k x). */
export function factorsOf(
  program: SpectralProgram,
  dispersion: Dispersion<Posed>,
): (wave: Wave, dt: number) => Complex[] {
  const exact = byTableau(program, dispersion);
  if (exact) return exact;
  const matrixOf = byMiniature(program, dispersion);
  return (wave, dt) => {
    // The matrix has their conjugates too, for exp(-i k x). It commutes with the shift by a quarter of a wave, whose
    // eigenvalues are i and -i, so a large multiple of that shift moves the two sets apart.
    const matrix = matrixOf(wave, dt);
    const shift = 1 + Math.hypot(...matrix.flat());
    const moved = matrix.map((row, m) => row.map((entry, n) => entry + (n === (m ^ 1) ? (n - m) * shift : 0)));
    return eigenvalues(moved).flatMap(([re, im]): Complex[] => (im > 0 ? [[re, im - shift]] : []));
  };
}

export function spectralStability(program: SpectralProgram, dispersion: Dispersion<Posed>, grid: Grid): Stability {
  const { dt, span } = grid;
  const waves = wavesOf(program, dispersion, grid);
  const exact = byTableau(program, dispersion);
  const matrixOf = byMiniature(program, dispersion);
  const growth = (wave: Wave, step: number) =>
    Math.max(0, ...(exact?.(wave, step) ?? eigenvalues(matrixOf(wave, step))).map(modulus));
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
  const excess = (wave: Wave, step: number, factor = growth(wave, step)) => Math.log(factor) - 2 * growthRate * step;
  // Growth matters once it doubles an error over the run, or is plain in a single step.
  const harmless = (step: number) => Math.min(0.01, (Math.LN2 * step) / span);
  const growing = waves.filter((wave, k) => excess(wave, dt, factors[k]) > Math.max(NOISE, harmless(dt)));
  if (growing.length === 0) return { amplification, growthRate };
  const factor = Math.max(...growing.map((wave) => factors[waves.indexOf(wave)]));
  const unstable = { amplification, growthRate, unstable: { mode: "wave" as const, factor } };
  // Frozen data that oscillate lend a wave a little growth at any step, so only a tableau's limit is that of no growth.
  const stable = (step: number) => growing.every((wave) => excess(wave, step) <= (exact ? 1e-9 : harmless(step)));
  let low = dt / 2;
  for (; !stable(low); low /= 2) if (low < (exact ? 1e-14 * dt : 1e-7 * span)) return { ...unstable, stepLimit: null };
  const limit = bisect(stable, low, 2 * low, exact ? 12 : 4);
  const fades = exact && growing.every((wave) => excess(wave, 1.2 * limit) < 1e-6);
  return { ...unstable, stepLimit: fades ? null : limit };
}
