/** The rates on which an explicit method must be stable. */

import type { LocalProgram, Program } from "../../derive/program/program.ts";
import { InputError } from "../../numerics/errors.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import { type Complex, modulus } from "../algebra/complex.ts";
import type { Grid } from "../grid.ts";
import { ratesOn } from "../spectral/stability.ts";
import { spectrumOf } from "../stability/spectrum.ts";
import { wavesOn } from "../stability/waves.ts";
import { isAnalyzed } from "../step/frozen.ts";

/** The intervals between wave numbers from 0 to pi, by the number of axes. */
const WAVES = [720, 36, 10];
const MAX_UNKNOWNS = 260;
/** The directions in which the spectrum is joined to the origin, and the points on all those rays together. */
const [RAYS, RAY_POINTS] = [90, 4000];

/** Euler's factor is 1 + dt times the rate. A constraint leaves a factor of zero, which is no rate. */
function localRates(program: LocalProgram, grid: Grid): Complex[] {
  if (!isAnalyzed(program))
    throw new InputError(
      "the spectrum of this space is too large to analyze.",
      "Design on a problem in one dimension.",
    );
  const waves = wavesOn(program, grid);
  const count = WAVES[grid.cells.length - 1] >> (Number(Boolean(program.space.elements) && grid.cells.length > 1) * 2);
  const lattice = combinations(
    grid.cells.map((_, axis) => range(axis ? 1 - count : 0, count).map((k) => (Math.PI * k) / count)),
  );
  const ends = program.form.boundary.some(Boolean) && spectrumOf(waves, waves.places[0], MAX_UNKNOWNS);
  return [
    ...waves.places.flatMap((place) => lattice.flatMap((thetas) => waves.roots({ place, thetas }, grid.dt))),
    ...(typeof ends === "object" ? ends.eigenvalues : []),
  ].flatMap(([re, im]): Complex[] => (Math.hypot(re, im) > 1e-7 ? [[(re - 1) / grid.dt, im / grid.dt]] : []));
}

/**
 * The rates of all waves and of the modes of the ends, in the upper left quadrant. The program takes Euler's step. What the
 * equation itself makes grow is moved to the imaginary axis, since no method should damp it.
 */
export function ratesOf(program: Program, grid: Grid): Complex[] {
  const all = program.kind === "spectral" ? ratesOn(program, grid) : localRates(program, grid);
  return all.map(([re, im]) => [Math.min(re, 0), Math.abs(im)]);
}

/** The rates over the largest of them, with rays to the origin, so that every shorter step is stable too. */
export function outlineOf(rates: readonly Complex[], finer = 1): { radius: number; points: Complex[] } {
  const radius = rates.reduce((most, rate) => Math.max(most, modulus(rate)), 0);
  const scaled = rates.map(([re, im]): Complex => [re / radius, im / radius]).filter((z) => modulus(z) > 1e-6);
  const tips = new Map<number, Complex>();
  for (const z of scaled) {
    const direction = Math.round((2 * RAYS * Math.atan2(z[1], -z[0])) / Math.PI);
    if (modulus(z) > modulus(tips.get(direction) ?? [0, 0])) tips.set(direction, z);
  }
  // The extrema of the best polynomials crowd towards both ends of a ray.
  const count = Math.ceil((finer * RAY_POINTS) / tips.size);
  const shares = range(1, count).map((k) => Math.sin((Math.PI * k) / (2 * count)) ** 2);
  const rays = [...tips.values()].flatMap(([re, im]) => shares.map((share): Complex => [share * re, share * im]));
  const distinct = new Map([...scaled, ...rays].map((z) => [z.map((part) => Math.round(1e7 * part)).join(), z]));
  return { radius, points: [...distinct.values()] };
}
