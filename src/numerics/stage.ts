import { Iteration, largest, type StageDefinition } from "./iteration.ts";
import type { Mesh } from "./mesh.ts";
import { BandSystem } from "./system.ts";

export interface BandStageDefinition extends StageDefinition {
  lower: number;
  upper: number;
  /** Adds the residual, and the Jacobian if asked, to a cleared system. */
  assemble(system: BandSystem, t: number, dt: number, withJacobian: boolean): void;
}

/** A stage in one dimension, where the matrix is a band. */
export class Stage extends Iteration {
  private readonly system: BandSystem;
  private readonly extra: number;

  constructor(
    private readonly mesh: Mesh,
    private readonly definition: BandStageDefinition,
  ) {
    super(definition);
    const { unknowns, lower, upper } = definition;
    const block = unknowns.length;
    this.extra = unknowns[0].length - mesh.cells;
    this.system = new BandSystem(
      { block, lower, upper },
      unknowns[0].length * block,
      mesh.periodic ? mesh.cells * block : 0,
    );
  }

  protected correct(t: number, dt: number, refresh: boolean): void {
    const { system, changes } = this;
    const { unknowns, assemble } = this.definition;
    const block = unknowns.length;
    // A moving boundary shortens the system.
    const size = (this.mesh.cells + this.extra) * block;
    const withJacobian = refresh || size !== system.size;
    system.size = size;
    system.residual.fill(0);
    if (withJacobian) system.jacobian.fill(0);
    assemble(system, t, dt, withJacobian);
    let index = withJacobian ? system.factor() : -1;
    if (index >= 0 && block > 1) {
      system.units = Float64Array.from(unknowns, (unknown) => largest(unknown) || 1);
      index = system.factor();
    }
    if (index >= 0) {
      throw system.jacobian.every(Number.isFinite)
        ? this.singular(t, ` (at coefficient ${index} of ${size / block})`)
        : this.notFinite(t);
    }
    system.solve();
    const { residual: correction } = system;
    for (let k = 0; k < block; k++) {
      const unknown = unknowns[k];
      let change = 0;
      for (let i = k, j = 0; i < size; i += block, j++) {
        unknown[j] -= correction[i];
        change = Math.max(change, Math.abs(correction[i]));
      }
      changes[k] = change;
    }
  }
}
