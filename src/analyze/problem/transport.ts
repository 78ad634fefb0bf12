/**
 * Waves that the grid carries with too little diffusion to smooth a steep front. A central scheme answers such a front
 * with wiggles, although it is stable and consistent.
 */

import type { LocalProgram, Posed } from "../../derive/program/program.ts";
import { hasJets, jetSymbol, jetsIn, rankOf, T } from "../../model/jets.ts";
import { axisNames } from "../../model/problem/polar.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, evaluator } from "../../symbolic/evaluate.ts";
import { num } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import { interiorRows } from "../step/equations.ts";
import { readsNodes } from "../truncation/ties.ts";
import { missAt, statedSides } from "./agreement.ts";
import { type Dispersion, dispersionOf } from "./dispersion.ts";
import { jumpIn } from "./features/breaks.ts";
import { shockWarning } from "./shocks.ts";
import type { State } from "./state.ts";

/** Past this cell Péclet number, central differences weight a neighbour negatively and lose their maximum principle. */
const MONOTONE_PECLET = 2;
/** A jump below this share of its field leaves wiggles too small to speak of. */
const SMALL_JUMP = 0.01;

/**
 * The waves along an axis, each as b/h and d/h^2. A wave with the speed b and the diffusion d has the rate -i b k - d k^2,
 * so its rates at k = 1/h and 2/h give both for any system.
 */
export function carriedWaves(dispersion: Dispersion<Posed>, axis: number, h: number): [number, number][] {
  return dispersion.extremes.flatMap((place) => {
    const rates = dispersion.rates(place, [0, 0, 0].with(axis, 1));
    const [long, short] = [1, 2].map((k) => rates(k / h).sort((a, b) => a[1] - b[1]));
    return long.map(([re, im], branch): [number, number] => {
      const [shortRe, shortIm] = short[branch] ?? [];
      const diffusion = (re - shortRe) / 3;
      // The frequency of a dispersive wave is not in proportion to k, and its ripples belong to the solution.
      const carried = Math.abs(shortIm - 2 * im) < 0.1 * Math.abs(im);
      return [carried ? Math.abs(im) : 0, diffusion > 1e-9 * Math.abs(im) ? diffusion : 0];
    });
  });
}

/** The greatest cell Péclet number along an axis, which is infinite for a hyperbolic equation. */
const cellPeclet = (dispersion: Dispersion, axis: number, h: number): number =>
  Math.max(0, ...carriedWaves(dispersion, axis, h).map(([speed, diffusion]) => speed && speed / diffusion));

/** Where the initial data jump along an axis, in themselves or against a condition on a value. */
export function initialJump(state: State<Posed>, axis: number, h: number, small = SMALL_JUMP): string | undefined {
  const { problem } = state.program;
  // A first guess leaves no trace.
  if (problem.steady) return undefined;
  for (const [name, value] of problem.initial) {
    if (hasJets(value) || !problem.fields.includes(name)) continue;
    const size = state.largest(value);
    const at = jumpIn(problem, [substitute(value, T, problem.time[0])], { axis, above: small * size });
    if (at) return `the initial ${name} jumps at ${at}`;
  }
  for (const { axis: across, side, name, conditions } of statedSides(state)) {
    const place = state.onSide(across, side);
    for (const { residual, text } of across === axis ? conditions : []) {
      const weights = jetsIn(residual).map((jet) => ({
        rank: rankOf(jet),
        weight: Math.abs(evaluate(differentiate(residual, jetSymbol(jet)), state.at(place))) / h ** rankOf(jet),
      }));
      const onValue = weights.sort((a, b) => b.weight - a.weight)[0]?.rank === 0;
      if (onValue && missAt(residual, state, place, (each) => state.at(each)))
        return `a jump enters at the ${name} end, where the initial data miss "${text}"`;
    }
  }
  return undefined;
}

/** Whether nothing in the scheme leans upwind. A formula over offsets or a lopsided table may, and is judged by its result. */
function isCentral(program: LocalProgram, state: State, grid: Grid): boolean {
  const { space, time, scheme } = program;
  if (space.own?.upwind) return false;
  if (interiorRows(program).some(readsNodes) && time.formula && !scheme.space.differences?.conservative) return false;
  if ((space.kind !== "table" && !space.own) || space.smoothness < 1 || space.missing?.includes(1)) return true;
  const { weights } = space.own?.stencil({ x: 1 }) ?? space.stencil(num(0), 1);
  const slope = weights.map(evaluator(state.at(state.places[0], grid.spacings)));
  return slope.every((weight, k) => Math.abs(weight + slope[slope.length - 1 - k]) <= 1e-9 * Math.abs(weight));
}

export interface Transport {
  /** Why a front would leave wiggles on this grid, and the way out. */
  cause: string;
  /** The warning, where the data already hold such a front. */
  warning?: string;
  /** The warning is of a shock that the scheme moves at the wrong speed, which no finer grid mends. */
  misplacesShock: boolean;
  /** Whether there is no diffusion at all. */
  hyperbolic: boolean;
}

export function transportOn(program: LocalProgram, grid: Grid): Transport | undefined {
  const { kind, elements } = program.space;
  if (kind === "volumes" || elements?.degree === 0) return undefined;
  const dispersion = dispersionOf(program);
  const { state } = dispersion;
  const found = range(0, state.domain.length - 1).flatMap((axis): Transport[] => {
    const h = (state.domain[axis].right - state.domain[axis].left) / grid.cells[axis];
    const peclet = cellPeclet(dispersion, axis, h);
    if (!(peclet > MONOTONE_PECLET)) return [];
    const upwind = "a first-order upwind scheme or one with a limiter";
    const wiggling = elements?.continuity === -1 ? "a scheme with no limiter" : "a central scheme";
    const cause = Number.isFinite(peclet)
      ? `The cell Péclet number along ${axisNames(program.problem)[axis]} is ${brief(peclet)}, and ${wiggling} needs at most ${MONOTONE_PECLET} at a front or a layer. Use ${Math.ceil((grid.cells[axis] * peclet) / MONOTONE_PECLET - 1e-6)} cells or more, or ${upwind}.`
      : `The equation is hyperbolic, so nothing smooths a jump or a shock, and more cells do not lower the wiggles that ${wiggling} leaves there. Use ${upwind}.`;
    const central = isCentral(program, state, grid);
    const jump = central || program.space.own ? initialJump(state, axis, h) : undefined;
    const warning = central
      ? jump && `${jump}, so expect wiggles and overshoots. ${cause}`
      : program.problem.steady
        ? undefined
        : shockWarning(state, axis, grid.span, jump);
    const hyperbolic = !Number.isFinite(peclet);
    return [
      { cause, hyperbolic, misplacesShock: hyperbolic && !central && Boolean(warning), ...(warning && { warning }) },
    ];
  });
  return found.find(({ warning }) => warning) ?? found[0];
}
