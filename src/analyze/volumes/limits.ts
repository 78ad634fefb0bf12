/** What limits the order of finite volumes on a problem, beyond what their laws for small waves show; and what is doubtful. */
import type { LocalProgram, Posed } from "../../derive/program/program.ts";
import { conditionsOf, prescribedValue } from "../../derive/rewrite/form.ts";
import { neededPositive, type Volumes } from "../../derive/volumes/faces.ts";
import { closureOf, mirrorImage } from "../../derive/volumes/sides.ts";
import { volumesOf } from "../../derive/volumes/volumes.ts";
import { fluxJacobian } from "../../derive/waves/conservation.ts";
import { inQuantities } from "../../derive/waves/quantities.ts";
import { waveSpeeds } from "../../derive/waves/speeds.ts";
import { COORDINATES, fieldSymbol, hasJets, isCoordinate, isJet, jetOf, jetsIn, rankOf, T } from "../../model/jets.ts";
import { highestOrders, type Problem } from "../../model/problem/problem.ts";
import { SIDES, sideName } from "../../model/problem/sides.ts";
import { cached } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import { type Expr, mul, ONE } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { contains, dependsOn, substitute } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { jumpIn } from "../problem/features/breaks.ts";
import { limiterFacts, limiterFunction } from "./limiter.ts";

/** A product of averages, or a value at the middle of a face, misses the average by a term of this order. */
export const MIDPOINT_ORDER = 2;

export interface VolumeLimits {
  /** The order of the reconstruction. */
  order: number;
  /** Each term that is taken at a midpoint, and so has `MIDPOINT_ORDER`. */
  midpoints: string[];
  /** The side that allows the lowest order, if any does. */
  ends?: { order: number; cause: string };
  /** Where the initial data jump, if nothing diffuses. */
  carriesJump?: string;
  warnings: string[];
}

/** Whether taking the average of e and evaluating it on averages come to the same. */
const commutes = (e: Expr, across = isCoordinate): boolean =>
  [...collect(e, isJet)].every(
    ([monomial, weight]) => monomial === ONE || (jetOf(monomial) && !dependsOn(weight, across)),
  );

function midpointsOf({ law }: Volumes, { form }: LocalProgram): string[] {
  const { conserved, quantities } = inQuantities(law);
  const others = law.flatMap((balance) => [...collect(balance.remainder(), isJet)].map((term) => mul(...term)));
  const inexact = others.filter((term) => (conserved === law ? !commutes(term) : hasJets(term)));
  const differentiates = (term: Expr) => jetsIn(term).some(rankOf);
  const fluxes = conserved.flatMap(({ flux }) => flux.map((each, axis) => ({ each, axis })));
  const causes = {
    "diffusion that is not linear with constant coefficients": inexact.some(differentiates),
    "a source in the fields, which is taken of their averages": inexact.some((term) => !differentiates(term)),
    "one flux point a face":
      form.boundary.length > 1 &&
      fluxes.some(({ each, axis }) => !commutes(each, (x) => isCoordinate(x) && x !== COORDINATES[axis])),
    "a field that a constraint sets": form.laws.some(({ kind }) => kind === "constraint"),
    "a capacity that varies in space": quantities.some((quantity) => dependsOn(quantity, isCoordinate)),
  };
  return Object.entries(causes).flatMap(([cause, applies]) => (applies ? cause : []));
}

function endsOf(volumes: Volumes, program: LocalProgram): VolumeLimits["ends"] {
  const limits = program.form.boundary.flatMap((ends, axis) =>
    (ends ? SIDES : []).flatMap((side) => {
      const { wall, rules } = closureOf(volumes, program, axis, side);
      const name = `the ${sideName(axis, side)} side`;
      const odd = rules.flatMap(({ field, parity }) => (parity === -1 ? field : []));
      const mirrored = volumes.law.every((balance) => {
        const [rest, sign] = [balance.remainder(), odd.includes(balance.field) ? -1 : 1];
        const varies = [rest, balance.flux[axis]].some((e) => contains(e, COORDINATES[axis]));
        return !varies && areEqual(mirrorImage(rest, axis, odd), mul(sign, rest));
      });
      if (wall && mirrored && rules.every(({ parity }) => parity)) return [];
      if (rules.some(({ parity }) => parity === 1) && !mirrored)
        return { order: 1, cause: `the wall at ${name} mirrors the cells, and the sources have no such symmetry` };
      return rules.some(({ degree, parity }) => !parity && degree === 0)
        ? { order: 1, cause: `the ghosts at ${name} are level` }
        : { order: 2, cause: `the ghosts at ${name} lie on a straight line` };
    }),
  );
  return limits.toSorted((a, b) => a.order - b.order)[0];
}

const initialJump = (problem: Problem): string | undefined =>
  jumpIn(
    problem,
    [...problem.initial.values()].map((e) => substitute(e, T, problem.time[0])),
  );

/** A speed that rises and falls within a jump is missed at its two ends, and a compound wave may then come out wrong. */
function convexityWarnings({ law }: Volumes, program: LocalProgram): string[] {
  if (law.length > 1) return [];
  const { state } = dispersionOf(program);
  const { problem, form } = program;
  const [{ field, flux }] = law;
  const u = fieldSymbol(field);
  const given = conditionsOf(form).flatMap((each) => prescribedValue(each) ?? []);
  const initial = state.places.map((place) => state.at(place)(u)).filter(Number.isFinite);
  const all = [...initial, ...given.map((value) => evaluate(value, state.data(state.places[0])))];
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const bends = flux.some((each) => {
    const [bend, at] = [differentiate(each, u, 2), state.at(state.within([0.43]))];
    const signs = range(1, 31).map((k) =>
      Math.sign(evaluate(bend, (s) => (s === u ? low + ((high - low) * k) / 32 : at(s)))),
    );
    return signs.includes(1) && signs.includes(-1);
  });
  const enters = high - low > 1.01 * (Math.max(...initial) - Math.min(...initial));
  if (!bends || !(enters || initialJump(problem))) return [];
  return [
    `the flux is not convex for ${field} between ${brief(low)} and ${brief(high)}, so the speeds on the two sides of a jump can miss the waves within it. Compare the result with that of a limiter of 0 on a fine grid.`,
  ];
}

function warningsOf(volumes: Volumes, program: LocalProgram): string[] {
  const { law, scheme, reconstruction } = volumes;
  const { conserved } = inQuantities(law);
  const axes = [...program.form.boundary.keys()];
  const walled = axes.some(
    (axis) =>
      program.form.boundary[axis] &&
      SIDES.some((side) => closureOf(volumes, program, axis, side).rules.some(({ parity }) => parity === 1)),
  );
  const { limiter } = reconstruction;
  return [
    ...(axes.some((axis) => !waveSpeeds(fluxJacobian(conserved, axis)).fans)
      ? ["the wave speeds have no closed form, so the flux takes bounds on them, which smear more."]
      : []),
    ...(walled && limiter && !limiterFacts(limiterFunction(limiter, scheme)).symmetric
      ? ["the limiter treats left and right differently, so a little may leak through a wall."]
      : []),
    ...convexityWarnings(volumes, program),
  ];
}

export const volumeLimits = cached((program: LocalProgram): VolumeLimits => {
  const volumes = volumesOf(program);
  return {
    order: volumes.reconstruction.order,
    midpoints: midpointsOf(volumes, program),
    ends: endsOf(volumes, program),
    carriesJump: highestOrders(program.problem).space === 1 ? initialJump(program.problem) : undefined,
    warnings: warningsOf(volumes, program),
  };
});

/** The order that the sides allow, at most that of the interior. Null for a periodic problem. */
export function endOrder(program: LocalProgram, interior: number): { order: number; cause?: string } | null {
  const { ends } = volumeLimits(program);
  if (!program.form.boundary.some(Boolean)) return null;
  return ends && ends.order < interior ? ends : { order: interior };
}

/** Says where the order falls short of the reconstruction's. That is in the nature of the method, and no fault. */
export function limitRemarks(program: LocalProgram, interior: number | null): string[] {
  const { order, midpoints, carriesJump } = volumeLimits(program);
  if (!interior) return [];
  const causes = interior === MIDPOINT_ORDER && midpoints.length ? midpoints : ["the differences for diffusion"];
  const ends = endOrder(program, interior);
  return [
    ...(interior < order
      ? [
          `the order in space is ${interior}, and not the reconstruction's ${order}, because of ${causes.join("; and of ")}.`,
        ]
      : []),
    ...(carriesJump
      ? [
          `the initial data jump at ${carriesJump}. The mean error then has order 1 at best, and the largest does not fall.`,
        ]
      : []),
    ...(ends?.cause
      ? [`${ends.cause}, so the cells beside it have order ${ends.order} unless the solution is level there.`]
      : []),
  ];
}

/** The way out of a run that fails because a face has left the states that the equations allow. */
export function positivityHint({ scheme, problem }: Posed): string | undefined {
  if (!scheme.space.volumes || scheme.space.volumes.positive) return undefined;
  const { law, reconstruction } = volumesOf({ scheme, problem });
  const way = scheme.choices.has("positive") ? "`--set positive=yes`" : "`positive: true` under `volumes`";
  return reconstruction.reach && neededPositive(law).length
    ? `Near a vacuum, a slope can take a face below 0. ${way} prevents that.`
    : undefined;
}

/**
 * Whether the equations are linear with constant coefficients. The laws for small waves then give the leading error
 * exactly.
 */
export const hasConstantCoefficients = ({ equations }: Problem): boolean =>
  equations.every(({ residual }) => commutes(residual));
