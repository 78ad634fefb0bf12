import type { Step } from "../module/model.ts";

/** Several stages as one part of a step. */
export const inTurn = (...stages: readonly Step[]): Step => ({
  solve(t, dt) {
    for (const stage of stages) stage.solve(t, dt);
  },
});
