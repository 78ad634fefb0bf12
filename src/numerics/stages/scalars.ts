/** A stage whose rows hold numbers that come from the whole grid. */
import type { Step } from "../module/model.ts";
import { CoupledStage, type Coupling } from "./coupled.ts";

export interface ScalarsDefinition {
  /** Finds the numbers that known levels give. */
  before?(t: number, dt: number): void;
  coupled?: Coupling;
  /** Sets the numbers that the scheme carries on. */
  after?(t: number, dt: number): void;
}

export function withScalars(stage: Step, { before, coupled, after }: ScalarsDefinition): Step {
  const whole = coupled ? new CoupledStage(stage, coupled) : stage;
  return {
    advances: stage.advances,
    renew: after,
    release: () => stage.release?.(),
    solve(t, dt) {
      before?.(t, dt);
      whole.solve(t, dt);
      after?.(t, dt);
    },
  };
}
