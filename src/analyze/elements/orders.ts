/** The orders of a scheme on elements. Those in space come from the block symbol, and those in time from the rule alone. */

import { deriveOnStencils } from "../../derive/derive.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { hasSecondOrderLaw, partsOf } from "../../derive/rewrite/form.ts";
import { isCoordinate, isLinear, T } from "../../model/jets.ts";
import { axisNames } from "../../model/problem/polar.ts";
import { highestOrders } from "../../model/problem/problem.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { cached } from "../../symbolic/cache.ts";
import { range } from "../../symbolic/lists.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { type Complex, distance, largestModulus, modulus, quotient } from "../algebra/complex.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import { findingsInTime, type TimeFindings } from "../order/in-time.ts";
import { claimFaults, joinedNotes, type OrderFindings } from "../order/orders.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { jumpFault } from "../problem/jumps.ts";
import { OFF_CENTRE, type Place } from "../problem/state.ts";
import { elementsIn } from "../step/elements.ts";
import { isAnalyzed } from "../step/frozen.ts";
import { Truncation } from "../truncation/truncation.ts";
import { BlockSymbol, type WaveErrors } from "./symbol.ts";

/** The angles over a cell at which errors are taken. Each is this much smaller than the last. */
const RATIO = 1.5;
const THETAS = range(0, 14).map((n) => 8.1 / RATIO ** n);

/** The symbols of one wave at a place, on finer and finer cells. The wave is short enough to feel the highest derivatives. */
function refined(program: LocalProgram, place: Place, axes: number): BlockSymbol[] {
  const { state } = dispersionOf(program);
  const [{ left, right }] = state.domain;
  const k = Math.max((2 * Math.PI) / (right - left), BlockSymbol.balance(state, place));
  const numbers = [k, 0.7 * k, 0.45 * k].slice(0, axes);
  return THETAS.map(
    (theta) =>
      new BlockSymbol(
        state,
        place,
        numbers,
        state.domain.map(() => theta / k),
      ),
  );
}

/**
 * A rate that is about as large as the wave's own. Its odd factors keep it from being an eigenvalue, at which a solve
 * would be singular.
 */
const scaleOf = ([, symbol]: readonly BlockSymbol[]) => 1.37 * (largestModulus(symbol.rates(0.7310586).exact) || 1);

/** The index of the last error that stands clear of round-off, which grows with the order of the derivatives. */
function reliable(errors: readonly number[], program: LocalProgram): number {
  const noise = (theta: number) => (1e-14 * program.space.order ** 2) / theta ** highestOrders(program.problem).space;
  const lost = errors.findIndex((error, n) => !(error > noise(Math.min(THETAS[n], 1))));
  return (lost < 0 ? errors.length : lost) - 1;
}

/** The power of h in some errors. Undefined where round-off hides it. */
function powerOf(errors: readonly number[], program: LocalProgram): number | undefined {
  const last = reliable(errors, program);
  const [coarse, fine] = [last - 1, last].map((n) => Math.log(errors[n - 1] / errors[n]) / Math.log(RATIO));
  // A high order meets round-off while the cells are still wide, and counts only if it has settled by then.
  const settled = THETAS[last] < 1 || [coarse, fine].every((power) => Math.abs(power - Math.round(fine)) < 0.45);
  return settled ? Math.round(fine) : undefined;
}

const placesOf = (program: LocalProgram): Place[] => {
  const { state, extremes } = dispersionOf(program);
  return [state.within(OFF_CENTRE), ...(isPlain(program) ? [] : extremes.slice(0, 2))];
};

/** Linear laws with constant coefficients and no source. */
const isPlain = ({ form }: LocalProgram) =>
  form.laws
    .flatMap(partsOf)
    .every((e) => isLinear(e) && !dependsOn(e, (symbol) => symbol === T || isCoordinate(symbol)));

function ordersInSpace(program: LocalProgram): Record<keyof WaveErrors, number | null> & { keepsFit: boolean } {
  const axes = isAnalyzed(program) ? program.problem.domain.length : 1;
  let keepsFit = hasSecondOrderLaw(program.form);
  const series = placesOf(program).flatMap((place) => {
    const symbols = refined(program, place, axes);
    const s = scaleOf(symbols);
    const { exact } = symbols[1].rates(s);
    // Diffusion soon removes what the initial fit leaves in short waves. Other equations keep it.
    keepsFit ||= exact.some(([re, im]) => -re <= 0.1 * Math.abs(im));
    const errors = [
      symbols.map((symbol) => symbol.forced(s, isPlain(program))),
      ...(keepsFit ? [symbols.map((symbol) => symbol.fitErrors())] : []),
    ];
    return errors.flatMap((all) => all[0].map((_, field) => all.map((fields) => fields[field])));
  });
  const lowest = (key: keyof WaveErrors) => {
    const powers = series.flatMap(
      (errors) =>
        powerOf(
          errors.map((each) => each?.[key]),
          program,
        ) ?? [],
    );
    return powers.length ? Math.max(Math.min(...powers), 0) : null;
  };
  return { atOutput: lowest("atOutput"), inL2: lowest("inL2"), keepsFit };
}

/**
 * The output points may converge faster than the polynomials between them. With ends, diffusion keeps that where the
 * space has just the continuity that it needs; in more dimensions, one order of it (Douglas, Dupont and Wheeler, 1974).
 */
function orderWithEnds(program: LocalProgram, inside: number, keepsFit: boolean, l2: number): number {
  const { degree, continuity } = elementsIn(program);
  const { space: order } = highestOrders(program.problem);
  const { galerkin } = program.scheme.space;
  if (galerkin && order % 2) return Math.min(inside, l2 - (order >> 1));
  const fits = !keepsFit && order === (galerkin ? 2 : 1) * (continuity + 1);
  return Math.min(inside, !fits ? degree + 1 : program.problem.domain.length > 1 ? degree + 2 : inside);
}

/** The orders of the same time rule on central differences, whose rows can be expanded. */
function findingsOfRule({ scheme, problem }: LocalProgram): TimeFindings | undefined {
  return unlessRefused(() => {
    const { state } = dispersionOf(deriveOnStencils({ ...scheme, space: { differences: { order: 2 } } }, problem));
    return findingsInTime(state, new Truncation(state, "quick"));
  });
}

export function elementOrders(program: LocalProgram): OrderFindings {
  const { atOutput, inL2: l2, keepsFit } = ordersInSpace(program);
  const space = atOutput ?? l2;
  const inTime = findingsOfRule(program);
  const boundary =
    space !== null && program.form.boundary.some(Boolean) ? orderWithEnds(program, space, keepsFit, l2 ?? space) : null;
  const jump = jumpFault(program);
  const expected = { space: jump ? 1 : (boundary ?? space), time: inTime?.expected ?? null };
  const { time = null, startup = null, ...further } = inTime?.order ?? {};
  const order = { time, startup, space, boundary, expected, ...further, ...(l2 !== null && { l2 }) };
  const points = program.space.outputPhase ? "centres" : "knots";
  const remark = `on equal cells the order in space is ${atOutput === null ? "at least " : ""}${space} at the ${points}, where errors are taken, and ${l2 ?? "too high to be found"} in L2.`;
  const notes = joinedNotes(
    { faults: claimFaults(program.scheme, { space: atOutput, time: null }), remarks: space === null ? [] : [remark] },
    inTime,
    jump && { faults: [jump] },
  );
  return { order, terms: [], ...notes };
}

/** The rates of the waves that run along the diagonal of a grid. */
export function ratesOnGrid(program: LocalProgram, place: Place, { spacings, dt }: Grid): Complex[] {
  const { state } = dispersionOf(program);
  return range(0, 32).flatMap((n) => {
    const numbers = spacings.map((h) => (Math.PI * n) / 32 / h);
    return new BlockSymbol(state, place, numbers, spacings).rates(1.37 / dt).discrete;
  });
}

/** The leading error in the rate of a long wave along x: the real part changes its speed or decay, the imaginary part adds the other. */
export const rateError = cached((program: LocalProgram): string | undefined => {
  const symbols = refined(program, placesOf(program)[0], 1);
  const s = scaleOf(symbols);
  const errors = symbols.map((symbol): Complex => {
    const { discrete, exact } = symbol.rates(s);
    const [fastest = [0, 0]] = exact.sort((a, b) => Math.round((1e6 * (modulus(b) - modulus(a))) / s) || a[1] - b[1]);
    const [nearest = [Number.NaN, 0]] = discrete.sort((a, b) => distance(a, fastest) - distance(b, fastest));
    const [re, im] = quotient(nearest, fastest);
    return [re - 1, im];
  });
  const terms = [0, 1].flatMap((part) => {
    const sizes = errors.map((error) => Math.abs(error[part]));
    const [power, last] = [powerOf(sizes, program), reliable(sizes, program)];
    if (!power || THETAS[last] > 1) return [];
    // The next term of the series is two powers higher, and one extrapolation removes it.
    const [coarse, fine] = [last - 2, last - 1].map((n) => errors[n][part] / THETAS[n] ** power);
    const factor = fine + (fine - coarse) / (RATIO ** 2 - 1);
    return ` ${factor < 0 ? "-" : "+"} ${brief(Math.abs(factor))}${part ? "*i" : ""}*theta^${power}`;
  });
  return terms.length
    ? `By the block symbol (unchecked), the rate of a long wave along ${axisNames(program.problem)[0]} is the equation's own times 1${terms.join("")}, where theta is its angle over a cell.`
    : undefined;
});
