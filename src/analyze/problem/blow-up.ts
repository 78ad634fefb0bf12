/**
 * A source such as u^2 takes the solution to infinity in a finite time. A step with a fixed number of linear solves can
 * jump that pole and come out finite, so a run is told beforehand from which values on its step no longer follows.
 */

import type { Program } from "../../derive/program/program.ts";
import { fieldSymbol, jetSymbol, jetsIn, mapJets, rankOf } from "../../model/jets.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { div, type Expr, neg, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { contains } from "../../symbolic/traverse.ts";
import { dispersionOf } from "./dispersion.ts";

/** A value of a field, on either side of zero, past which it feeds its own growth faster than a step can follow. */
export interface Runaway {
  field: string;
  from: number;
}

/** The sizes of a field that are tried, from 2^40 down to 2^-40. */
const SIZES = range(-160, 160).map((k) => 2 ** (-k / 4));

/** There are no runaways for a step that is explicit or solved to convergence, since that overflows or fails at the pole. */
export function runaways(program: Program, dt: number): Runaway[] {
  if (program.kind !== "stencil" || program.step.every((stage) => stage.constantMatrix || stage.solves === "converge"))
    return [];
  return program.problem.equations.flatMap(({ residual }) => {
    const [lead] = jetsIn(residual)
      .filter((jet) => jet.t && rankOf(jet) === 0)
      .sort((a, b) => b.t - a.t);
    if (!lead) return [];
    const u = fieldSymbol(lead.field);
    const rate = neg(div(residual, differentiate(residual, jetSymbol(lead))));
    // Other fields and derivatives may hold the growth back, so only the field's own source is judged.
    const source = unlessRefused(() => mapJets(rate, (jet) => (jetSymbol(jet) === u ? undefined : ZERO))) ?? ZERO;
    const slope = differentiate(source, u);
    if (!contains(slope, u)) return [];
    const { state } = dispersionOf(program);
    const places = [0.25, 0.5, 0.75].flatMap((share) => [state.start, state.end].map((t) => state.within([share], t)));
    return [-1, 1].flatMap((sign) => {
      const thresholds = places.flatMap((place) => {
        const data = state.data(place);
        const at = (e: Expr, value: number) => evaluate(e, (symbol) => (symbol === u ? value : data(symbol)));
        const outruns = (value: number) => {
          const [tangent, chord] = [at(slope, value), (at(source, value) - at(source, 0)) / value];
          return chord === Number.POSITIVE_INFINITY || (chord > 0 && (tangent - chord) * dt ** lead.t > 1 / 2);
        };
        const last = SIZES.findIndex((size) => !outruns(sign * size));
        return last > 8 ? [SIZES[last - 1]] : [];
      });
      return thresholds.length ? [{ field: lead.field, from: sign * Math.min(...thresholds) }] : [];
    });
  });
}
