/** For which steps no wave grows. The verdict on a grid and the reported limit both come from here. */

import { cached } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { brief } from "../figures.ts";
import { criticalWave } from "./critical-wave.ts";
import { bisect, halvedBelow, harmless, NOISE, RESOLVED } from "./search.ts";
import { type Wave, Waves } from "./waves.ts";

export interface WaveLimit {
  verdict: "stable for every step" | "stable up to a limit" | "unstable for every step" | "stable at its own step";
  note?: string;
  /** The longest stable step, and the wave that grows first beyond it. */
  dt?: number;
  wave?: Wave;
}

/** The first unstable step from the grid's own upwards, or else the longest that was tried. Growth that is `excused` does not count. */
function climbToInstability(waves: Waves, excused = (_dt: number) => NOISE): { dt: number; unstable: boolean } {
  const { dt: given, span, spacings } = waves.grid;
  const shortest = spacings.map((h) => Math.PI / h);
  const fastest = waves.dispersion.fastestRate(waves.places, shortest);
  const longest = Math.max(given, 16 * span, fastest && 100 / fastest);
  // A step that does not resolve the equation's own growth says nothing of the scheme, but for the short waves that do not grow.
  const resolving = Math.max(given, RESOLVED / waves.growthRate);
  const isShortAndSteady = (wave: Wave) =>
    wave.thetas.every((theta) => theta === Math.PI) && waves.growth(wave, 1e-3 * given) < 1 + 1e-12;
  for (let dt = given; ; dt = Math.min(dt < resolving ? Math.min(8 * dt, resolving) : 2 * dt, longest)) {
    const among = dt > resolving ? waves.all.filter(isShortAndSteady) : waves.all;
    const unstable = among.length > 0 && waves.worst(dt, among).excess > excused(dt);
    if (unstable || dt === longest) return { dt, unstable };
  }
}

/**
 * A uniform state may grow at a rate that vanishes with dt, whatever h is. That is truncation error, and only what grows
 * faster sets a limit. Undefined if there is no such growth, if it harms this run, or if shorter waves always outgrow it.
 */
function beyondUniformGrowth(waves: Waves): WaveLimit | undefined {
  const uniform = waves.all.filter(({ thetas }) => thetas.every((theta) => theta === 0));
  const ofUniform = (dt: number) => Math.max(waves.worst(dt, uniform).excess, 0);
  if (ofUniform(waves.grid.dt) > harmless(waves.grid)) return undefined;
  const excused = (dt: number) => 2 * ofUniform(dt) + NOISE;
  const tried = climbToInstability(waves, excused);
  const stable = (dt: number) => waves.worst(dt).excess <= excused(dt);
  const low = halvedBelow(stable, 2 * (tried.unstable ? tried.dt : waves.grid.dt), 2e-14 * tried.dt);
  if (!low) return undefined;
  // The rate vanishes with dt if a tenth of the step leaves much less than a tenth of the growth.
  const vanishes = ofUniform(low) > 1e-12 && ofUniform(low / 10) < ofUniform(low) / 30;
  if (!(vanishes && waves.worst(low).excess <= 2 * ofUniform(low))) return undefined;
  const note = "A uniform state grows a little, at a rate that vanishes with dt whatever h is. That is not counted.";
  return tried.unstable
    ? { note, verdict: "stable up to a limit", dt: bisect(stable, low, 2 * low, 16) }
    : { note, verdict: "stable for every step" };
}

/** The limit of growth that sets in gently. Such growth ends below some step, whereas growth that only fades falls as a power of dt. */
function gentleLimit(waves: Waves, unstable: number): WaveLimit | undefined {
  const stable = (dt: number) => waves.worst(dt).excess <= NOISE;
  const low = halvedBelow(stable, unstable, 1e-14 * unstable);
  if (!low || waves.worst(low / 2).excess > 1e-13) return undefined;
  const shorter = range(2, 12)
    .map((k) => low / 2 ** k)
    .find((dt) => !stable(dt));
  const note = shorter ? { note: `Some shorter steps, near dt = ${brief(shorter, 2)}, are unstable too.` } : {};
  return { ...note, verdict: "stable up to a limit", dt: bisect(stable, low, 2 * low, 16) };
}

/** With dt tied to h, a growth that vanishes as both shrink comes from the terms of lower order, and stays bounded. */
function isStableAtOwnStep(waves: Waves, step: Expr): boolean {
  const { dispersion, grid } = waves;
  const { excess } = waves.worst(grid.dt);
  if (excess <= NOISE || excess > harmless(grid)) return excess <= NOISE;
  const spacings = grid.spacings.map((h) => h / 4);
  const dt = evaluate(step, dispersion.state.at(waves.places[0], spacings));
  return new Waves(waves.program, { ...grid, spacings, dt }).worst(dt).excess < (1.1 * excess * dt) / grid.dt;
}

function searchedLimit(waves: Waves): WaveLimit {
  const { requiredStep } = waves.program;
  if (requiredStep) {
    const verdict = isStableAtOwnStep(waves, requiredStep) ? "stable at its own step" : "unstable for every step";
    return { verdict, note: "The scheme ties dt to h." };
  }
  const tried = climbToInstability(waves);
  if (!tried.unstable) return { verdict: "stable for every step", note: `Tried up to dt = ${brief(tried.dt)}.` };
  const wave = criticalWave(waves, tried.dt);
  if (wave) return { verdict: "stable up to a limit", dt: wave.dt, wave };
  const note = "The growth fades as dt shrinks, and never ends.";
  return beyondUniformGrowth(waves) ?? gentleLimit(waves, tried.dt) ?? { verdict: "unstable for every step", note };
}

/** Steps too long for the equation's own growth may be stable and unstable by turns. The shortest limit is then the one. */
export const waveLimit = cached((waves: Waves): WaveLimit => {
  const found = searchedLimit(waves);
  for (let dt = RESOLVED / waves.growthRate; found.dt && dt < found.dt; dt *= 1.1) {
    const wave = waves.worst(dt).excess > harmless({ ...waves.grid, dt }) && criticalWave(waves, dt);
    if (wave) return { verdict: "stable up to a limit", dt: wave.dt, wave };
  }
  return found;
});
