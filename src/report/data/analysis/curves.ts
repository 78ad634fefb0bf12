/** What a step does to waves, in numbers that can be drawn. */

import { type Complex, distance, modulus } from "../../../analyze/algebra/complex.ts";
import { rootsOf } from "../../../analyze/algebra/roots.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { type Dispersion, dispersionOf } from "../../../analyze/problem/dispersion.ts";
import { inRealFields } from "../../../analyze/problem/real-fields.ts";
import { type Place, State } from "../../../analyze/problem/state.ts";
import { spectralFactors } from "../../../analyze/spectral/stability.ts";
import type { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import { numerically, Symbols, THETAS } from "../../../analyze/stability/symbolic/symbol.ts";
import { testPolynomials } from "../../../analyze/stability/test-equation.ts";
import type { Waves } from "../../../analyze/stability/waves.ts";
import type { Posed, SpectralProgram } from "../../../derive/program/program.ts";
import { firstOrderForm } from "../../../derive/rewrite/first-order.ts";
import { DT } from "../../../model/jets.ts";
import { attempt } from "../../../symbolic/attempt.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import { decimal } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { regionOf } from "./region.ts";
import { type Branch, BY_STAGES, inapplicable, type RegionReport, rounded, type WavesReport } from "./report.ts";

const POINTS = 64;

/** Puts items in the order of their nearest targets, the closest pairs first, and any others after them. */
function matched<Item>(targets: readonly Item[], items: readonly Item[], gap: (a: Item, b: Item) => number): Item[] {
  const pairs = targets.flatMap((target, i) => items.map((item, j) => ({ i, j, gap: gap(target, item) })));
  const chosen = new Map<number, number>();
  for (const { i, j } of pairs.sort((a, b) => a.gap - b.gap))
    if (!chosen.has(i) && ![...chosen.values()].includes(j)) chosen.set(i, j);
  const others = items.filter((_, j) => ![...chosen.values()].includes(j));
  return [...targets.map((target, i) => items[chosen.get(i) ?? -1] ?? target), ...others];
}

/** Follows each root through a list of sets of roots. Continuing its slope keeps two that cross apart. */
function followed(sets: readonly Complex[][]): Complex[][] {
  const steps = [sets[0]];
  for (const roots of sets.slice(1)) {
    const [last, before = last] = steps.toReversed();
    const ahead = last.map(([re, im], k): Complex => [2 * re - before[k][0], 2 * im - before[k][1]]);
    steps.push(matched(ahead, roots, distance).slice(0, last.length));
  }
  return sets[0].map((_, k) => steps.map((roots) => roots[k]));
}

/** The angle by which each root turns a wave back, without jumps of a full turn. */
function phases(roots: readonly Complex[]): number[] {
  const angles: number[] = [];
  for (const root of roots) {
    const angle = -Math.atan2(Math.abs(root[1]) < 1e-12 * modulus(root) ? 0 : root[1], root[0]);
    const turns = Math.round(((angles.at(-1) ?? 0) - angle) / (2 * Math.PI + 1e-9));
    angles.push(angle + 2 * Math.PI * turns);
  }
  return angles.map((angle) => rounded(angle));
}

/** `reach` is the largest theta. */
export function describeWaves(
  waves: Pick<Waves, "grid" | "roots"> & { dispersion: Dispersion<Posed> },
  place: Place,
  reach = Math.PI,
): WavesReport {
  const { dt, spacings } = waves.grid;
  const theta = range(1, POINTS).map((k) => (reach * k) / POINTS);
  const rates = waves.dispersion.rates(place);
  const exact = followed(theta.map((each) => rates(each / spacings[0]).map(([re, im]): Complex => [re * dt, im * dt])));
  const sets = theta.map((each) => waves.roots({ place, thetas: spacings.map((_, axis) => (axis ? 0 : each)) }, dt));
  const factors = exact.map((rate) =>
    rate.map(([re, im]): Complex => [Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im)]),
  );
  // A root belongs to the mode of the equation that it follows on the long waves.
  const apart = (a: Complex[], b: Complex[]) =>
    a.slice(0, POINTS / 4).reduce((total, z, k) => total + distance(z, b[k]), 0);
  if (sets[0].length < Math.max(exact.length, 1)) return inapplicable("The step is singular.").waves;
  const branches = matched(factors, followed(sets), apart).map(
    (roots, k): Branch => ({
      modulus: roots.map((root) => rounded(modulus(root))),
      phase: phases(roots),
      ...(exact[k] && {
        exact: {
          modulus: exact[k].map(([re]) => rounded(Math.exp(re))),
          phase: exact[k].map(([, im]) => rounded(-im)),
        },
      }),
    }),
  );
  // A constraint leaves a root that is always zero.
  return {
    status: "numerical",
    theta,
    branches: branches.filter((each) => each.exact || Math.max(...each.modulus) > 1e-7),
  };
}

/** A root cannot be followed from wave to wave once a step turns it by much more than this. */
const MAX_PHASE = 4 * Math.PI;

/** A step is tried on a wave about constant fields, so the equation must be linearized about the same ones. */
function levelled(program: Posed): Posed {
  const state = new State(program);
  const middle = state.data(state.within([0.5]));
  const values = [...program.problem.initial].map(([name, e]) => [name, evaluate(e, middle)] as const);
  const initial = new Map(values.map(([name, value]) => [name, decimal(Number.isFinite(value) ? value : 0)]));
  const problem = { ...program.problem, initial };
  return { ...program, problem, form: firstOrderForm(problem) };
}

/** With a global basis, all dissipation and dispersion come from the rule in time. */
export function describeSpectralWaves(program: SpectralProgram, grid: Grid): WavesReport {
  if (program.plansSteps) return inapplicable("The scheme plans its own steps.").waves;
  if (program.axes[0].kind !== "fourier") return inapplicable("The basis of the first axis is not one of waves.").waves;
  const dispersion = dispersionOf(levelled(inRealFields(program)));
  const place = dispersion.state.within([0.5]);
  const [factors, rates] = [spectralFactors(program, grid, dispersion), dispersion.rates(place)];
  const { spacings, dt } = grid;
  let reach = Math.PI;
  while (reach > 0.01 && rates(reach / spacings[0]).some(([, im]) => Math.abs(im) * dt > MAX_PHASE)) reach /= 2;
  const roots = ({ thetas }: { thetas: readonly number[] }) =>
    factors({ place, numbers: thetas.map((theta, axis) => theta / spacings[axis]) }, dt);
  const cut = reach < Math.PI ? " Shorter waves turn too fast to be followed." : "";
  const note = `The fields and the coefficients are those of the middle of the domain, taken as constant.${cut}`;
  return { note, ...describeWaves({ grid, dispersion, roots }, place, reach) };
}

/** `values` give the grid and a place. */
export function describeRegion(rows: FrozenRows, waves: Waves, values: Values): RegionReport {
  const [polynomial, other] = testPolynomials(rows.program);
  if (!polynomial && rows.program.time.recurrence) return inapplicable(BY_STAGES).region;
  if (!polynomial || other)
    return inapplicable("The time rule does not treat all terms and nodes alike, so it has no region of its own.")
      .region;
  const inSpace = attempt(() => numerically(new Symbols(rows).ofSpace()));
  const points = waves.lattice.flatMap((thetas) =>
    typeof inSpace === "string"
      ? []
      : rootsOf(
          inSpace((symbol) => thetas[THETAS.indexOf(symbol)] ?? (symbol === DT ? waves.grid.dt : values(symbol))),
        ),
  );
  const mirrored = points.flatMap(([re, im]) =>
    [im, -im].map((each): Complex => [rounded(re, 6), Math.abs(each) < 1e-12 * Math.abs(re) ? 0 : rounded(each, 6)]),
  );
  return { ...regionOf(polynomial), points: [...new Map(mirrored.map((point) => [point.join(), point])).values()] };
}
