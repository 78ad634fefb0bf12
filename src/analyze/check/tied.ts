/** The leading error with dt tied to h, held against what the compiled step leaves in the equations on ever finer grids. */

import { DT, H, jetOf } from "../../model/jets.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { brief } from "../figures.ts";
import { type Conjecture, unchecked } from "./claim.ts";
import { measuredEquations, Orbit, SmoothWave } from "./orbit.ts";
import { TimeDifferences } from "./time-differences.ts";

const GRIDS = [12, 16, 24, 32, 48, 64, 96, 192, 384];
/** The differences that measure a run's residual are this many orders more accurate than the term that is sought. */
const SHARPER = 6;
const [AGREES, DIFFERS] = [0.03, 0.5];

/** `terms` are the error of each field, of this order in h. `values` give whatever in them and in `tied` is not the grid's. */
export const tiedError = (
  terms: ReadonlyMap<string, Expr>,
  order: number,
  tied: Expr,
  values: Values,
): Conjecture<number> => ({
  derived: order,
  test(step) {
    const { problem, startup, depth } = step.program;
    if (problem.domain.length > 1) return unchecked("the probe has no equal cells in more dimensions");
    const wave = new SmoothWave(step, 1, 1);
    const count = new TimeDifferences(step, order + SHARPER).reach + 4 * startup.length * depth;
    const gaps = GRIDS.flatMap((cells) => {
      const onGrid: Values = (symbol) => (symbol === H ? wave.lengths[0] / cells : values(symbol));
      const orbit = new Orbit(step, wave, cells, count, evaluate(tied, onGrid), order + SHARPER);
      const at: Values = (symbol) => {
        const jet = jetOf(symbol);
        if (jet || symbol === DT) return jet ? orbit.jet(jet).value : orbit.dt;
        return Number.isNaN(onGrid(symbol)) ? orbit.data(symbol) : onGrid(symbol);
      };
      const shares = measuredEquations(step).flatMap(({ field, residual }) => {
        const [term, { value, doubt }] = [terms.get(field), orbit.residual(residual)];
        const claimed = term ? evaluate(term, at) : 0;
        return doubt < 0.1 * AGREES * Math.max(Math.abs(claimed), Math.abs(value)) && claimed
          ? Math.abs(1 + value / claimed)
          : [];
      });
      return shares.length ? Math.max(...shares) : [];
    });
    const best = Math.min(...gaps.slice(1).map((gap, k) => Math.max(gap, gaps[k])));
    if (best < AGREES) {
      const within = brief(100 * Math.max(best, 1e-9), 1);
      return {
        evidence: "checked",
        note: `The compiled step shows h^${order}, with the derived coefficient to within ${within}%.`,
      };
    }
    return gaps.length > 2 && Math.min(...gaps) > DIFFERS && startup.length === 0
      ? { evidence: "measured", value: 0, note: "The compiled step does not show the derived error." }
      : unchecked("round-off, the start or other terms hide the term in every run of the probe");
  },
});
