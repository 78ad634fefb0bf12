/** The strong-stability coefficient of a Runge-Kutta method: its radius of absolute monotonicity (Kraaijevanger, 1991). */
import type { Tableau } from "../../derive/time/tableau.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { solveInPlace } from "../algebra/dense.ts";
import { bisect } from "../stability/search.ts";

/** A radius below the first of these is round-off, and one that reaches the second has no bound. */
const [NONE, UNBOUNDED] = [1e-3, 1e6];

/**
 * The multiple of Euler's step limit up to which each stage is a convex combination of Euler steps, and so keeps any bound
 * that those keep. For K = (A; b) and a radius r, the weights are (I + r K)^-1 times r K and times 1. `slack` is their round-off.
 */
export function strongStability({ A, b }: Tableau, slack = 0): number | "unbounded" {
  const K = [...A, b].map((row) => [...row.map((entry) => evaluate(entry)), 0]);
  const holds = (r: number) => {
    const left = K.map((row, i) => row.map((entry, j) => Number(i === j) + r * entry));
    const right = K.map((row) => [...row.map((entry) => r * entry), 1]);
    const least = -Math.max(slack, 1e-14) * Math.min(r, 1);
    return Boolean(solveInPlace(left, right)?.every((row) => row.every((weight) => weight >= least)));
  };
  let low = NONE;
  if (!holds(low)) return 0;
  while (low < UNBOUNDED && holds(2 * low)) low *= 2;
  return low < UNBOUNDED ? Number(bisect(holds, low, 2 * low, 40).toPrecision(6)) : "unbounded";
}
