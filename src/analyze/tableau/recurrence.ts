/** The properties of a recurrence of stages, from the Runge-Kutta methods that it gives. */

import type { Program } from "../../derive/program/program.ts";
import { familyOf } from "../../derive/time/recurrence.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import type { StageFamily, StageMethod } from "../../numerics/stepping/recurrence/stage-family.ts";
import { cached } from "../../symbolic/cache.ts";
import { decimal, type Expr, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { type Complex, largestModulus, modulus } from "../algebra/complex.ts";
import { treeOrder } from "./trees.ts";

export interface RecurrenceReport {
  equations: string[];
  /** The number of stages; or null where it is chosen in each step, from `least` up. */
  stages: number | null;
  least: number;
  order: number;
  /** For some numbers of stages, the length of the interval of the negative axis on which the method is stable. */
  intervals: { stages: number; interval: number }[];
}

/** Up to this many stages, a method is written out as a tableau. */
const FEW_STAGES = 12;
/** The round-off in the entries of such a tableau. */
const ROUND_OFF = 1e-14;
const SHOWN_STAGES = [5, 10, 100];

/** The weights that each stage has on all earlier slopes follow the recurrence too. */
function tableauOf({ weights, times, stages }: StageMethod): Tableau {
  const rows = [weights.map(() => 0)];
  for (const [j, [last, before, slope, firstSlope]] of weights.entries()) {
    const earlier = rows[Math.max(j - 1, 0)];
    rows.push(rows[j].map((a, k) => last * a + before * earlier[k] + (k === j ? slope : 0) + (k ? 0 : firstSlope)));
  }
  const rounding = new Map<Expr, number>();
  const entry = (value: number) => {
    const e = decimal(value);
    if (e !== ZERO) rounding.set(e, ROUND_OFF * Math.abs(value));
    return e;
  };
  const A = rows.map((row) => row.map(entry));
  return { name: `${stages} stages`, A: A.slice(0, -1), b: A[stages], c: times.slice(0, -1).map(entry), rounding };
}

/** The one tableau that the recurrence comes to, if its stages are given and few. */
export const fixedTableau = cached((scheme: Scheme): Tableau | undefined => {
  const family = familyOf(scheme);
  return family?.given && family.given <= FEW_STAGES ? tableauOf(family.first) : undefined;
});

/** Tableaux whose lowest order stands for that of the recurrence. Of many stages, a few smaller members are taken. */
export function sampleTableaux(family: StageFamily): Tableau[] {
  const { given, first } = family;
  const least = given > FEW_STAGES ? FEW_STAGES - 1 : first.stages;
  const counts = given === least ? [given] : [least, least + 1, Math.max(least, FEW_STAGES)];
  return [...new Set(counts)].map((stages) => tableauOf(family.with(stages)));
}

/** The factors of a step for these values of lambda dt. `reach` is dt times the spectral radius, if that is larger than they show. */
export function recurrenceFactors(family: StageFamily, values: readonly Complex[], reach: number): Complex[] {
  const method = family.chosen(Math.max(reach, largestModulus(values)));
  return values.map(([re, im]) => method.factor(re, im));
}

export function describeRecurrence(scheme: Scheme): RecurrenceReport | undefined {
  const family = familyOf(scheme);
  if (!family) return undefined;
  const { given, first } = family;
  const shown = given ? [given] : [...range(first.stages, first.stages + 1), ...SHOWN_STAGES];
  return {
    equations: (scheme.time.recurrence ?? []).flatMap((line) => line.split(";").flatMap((each) => each.trim() || [])),
    stages: given || null,
    least: first.stages,
    order: Math.min(...sampleTableaux(family).map((tableau) => treeOrder([tableau]).order)),
    intervals: [...new Set(shown)]
      .filter((stages) => stages >= first.stages)
      .map((stages) => ({ stages, interval: family.with(stages).interval })),
  };
}

/**
 * The factors of a step, from those of the program's own stages. For a recurrence these are Euler's, 1 + lambda dt, beside a
 * zero for each of the `idle` unknowns that constraints fix. By default, whatever is next to nothing counts as such.
 */
export function wholeFactors({ scheme }: Program, found: Complex[], reach = 0, idle?: number): Complex[] {
  const family = familyOf(scheme);
  if (!family) return found;
  const sizes = found.map(modulus).sort((a, b) => a - b);
  const isIdle = (G: Complex) => modulus(G) <= (idle === undefined ? 1e-9 : (sizes[idle - 1] ?? -1));
  const values = found.map((G): Complex => (isIdle(G) ? [0, 0] : [G[0] - 1, G[1]]));
  return recurrenceFactors(family, values, reach).map((G, k) => (isIdle(found[k]) ? found[k] : G));
}

/** The same for a wave, which has one factor for each law. */
export const factorsOfWave = (program: Program, found: Complex[], reach = 0): Complex[] =>
  wholeFactors(program, found, reach, program.form.laws.filter(({ kind }) => kind === "constraint").length);
