/** What a limiter's formula says of the total variation and of the order. It is sampled over all ratios. */
import { RATIO } from "../../derive/volumes/reconstruction.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";

const SLACK = 1e-9;
/** Ratios of both signs: densely near 1, and from 1e-9 to 1e9. */
const RATIOS = [...range(-180, 180).map((k) => 10 ** (k / 20)), ...range(1, 400).map((k) => k / 100)].flatMap((r) => [
  r,
  -r,
]);

export interface LimiterFacts {
  /** Whether one step of Euler's method on a single equation adds no variation, at a Courant number up to `courantLimit`. */
  tvd: boolean;
  courantLimit?: number;
  secondOrder: boolean;
  /** Whether it lies in Sweby's region, which is that of the limiters that are both. */
  inRegion: boolean;
  /** Whether it treats left and right alike: phi(r) = r phi(1/r). */
  symmetric: boolean;
}

export function limiterFunction(limiter: Expr, { parameters }: Pick<Scheme, "parameters">): (r: number) => number {
  const values = parameterValues(parameters);
  return (r) => evaluate(limiter, (symbol) => (symbol === RATIO ? r : values(symbol)));
}

/** The edges of Sweby's region (SIAM J. Numer. Anal. 21, 1984): between the two linear schemes, and below 2 and 2r. */
export const regionAt = (r: number): [low: number, high: number] =>
  r > 0 ? [Math.min(r, 1), Math.min(Math.max(r, 1), 2 * r, 2)] : [0, 0];

/**
 * A step adds to a cell its upwind difference times -nu (1 + (a - b)/2), where a and b are a phi and a phi/r of two
 * neighbours. By Harten's lemma the variation cannot grow while that factor lies between -1 and 0.
 */
export function limiterFacts(phi: (r: number) => number): LimiterFacts {
  const [values, quotients] = [RATIOS.map(phi), RATIOS.map((r) => phi(r) / r)].map((all) => [0, ...all]);
  const spread = Math.max(Math.max(...values) - Math.min(...quotients), Math.max(...quotients) - Math.min(...values));
  const tvd = spread <= 2 + SLACK;
  return {
    tvd,
    ...(tvd && { courantLimit: Number((1 / (1 + spread / 2)).toPrecision(6)) }),
    secondOrder: Math.abs(phi(1) - 1) < SLACK,
    inRegion: RATIOS.every((r) => phi(r) >= regionAt(r)[0] - SLACK && phi(r) <= regionAt(r)[1] + SLACK),
    symmetric: RATIOS.every((r) => Math.abs(phi(r) - r * phi(1 / r)) <= SLACK * (1 + Math.abs(r))),
  };
}
