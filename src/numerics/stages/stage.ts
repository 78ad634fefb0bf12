import type { RunError } from "../errors.ts";
import { BandLU } from "../linear/band.ts";
import type { BandEnds } from "../linear/band-ends.ts";
import { BandSystem, SWEEP_NODES, SWEEP_PAUSE } from "../linear/band-system.ts";
import { FusedSweep, type SweepKernel, subtract } from "../linear/fused-sweep.ts";
import type { InnerKernels } from "../linear/swept-band.ts";
import { largestOf } from "../linear/vectors.ts";
import { fillPeriodic } from "../mesh/grid.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Archive } from "../state/archive.ts";
import { faultyRow } from "./diagnosis.ts";
import { ExplicitEnds } from "./explicit-ends.ts";
import { Gauge, meanWeights, withPin } from "./gauge.ts";
import { Iteration, type StageDefinition, type SystemView } from "./iteration.ts";

export interface BandStageDefinition extends StageDefinition {
  lower: number;
  upper: number;
  /** With floating unknowns: the number of rows at each end that are not those of the interior. */
  endRows?: readonly [left: number, right: number];
  /** Adds the residual, and the Jacobian if asked, to a cleared system. */
  assemble(system: BandSystem, t: number, dt: number, withJacobian: boolean): void;
  inner?: InnerKernels & {
    sweep?: SweepKernel;
    /** Gives the inner unknowns outright, and returns their sum. `assemble` then has only the end rows. */
    update?(t: number, dt: number): number;
  };
}

/** A stage in one dimension, where the matrix is a band. */
export class Stage extends Iteration {
  private system?: BandSystem;
  private readonly fused?: FusedSweep;
  private readonly ends?: ExplicitEnds;
  /** The solves that are still to pivot throughout, since a fused sweep has failed. */
  private pause = 0;
  /** The entries of an array beyond the number of cells. */
  private readonly extra: number;

  constructor(
    private readonly mesh: Mesh,
    private readonly definition: BandStageDefinition,
  ) {
    super(definition);
    const { unknowns, lower, upper, inner } = definition;
    const { length } = unknowns[0];
    this.jacobianCost = 1 + Math.max(...(inner?.below ?? [lower])) / 2;
    this.extra = length - mesh.cells;
    if (inner?.sweep && length >= SWEEP_NODES)
      this.fused = new FusedSweep({ block: 1, lower, upper }, inner, inner.sweep, length);
    if (inner?.update && !mesh.periodic)
      this.ends = new ExplicitEnds({ block: unknowns.length, lower, upper }, inner.ends);
  }

  override archive(archive: Archive): void {
    super.archive(archive);
    this.pause = archive.pass(this.pause);
    archive.pass(this.ends);
    if (!archive.pass(Boolean(this.system))) return;
    const system = this.system ?? this.allocate();
    const { inner, lower, upper } = this.definition;
    if (inner?.update) {
      // An explicit stage has no matrix but its end rows.
      const [left, right] = inner.ends.map((rows) => rows * (lower + upper + 1));
      archive.pass([system.jacobian.subarray(0, left), system.jacobian.subarray(system.jacobian.length - right)]);
      return;
    }
    if (!this.gauge) this.pin(system);
    archive.pass([system, this.gauge], [BandLU]);
  }

  override release(): void {
    this.system = undefined;
    this.factoredFor = Number.NaN;
  }

  protected override begin(): void {
    if (!this.definition.inner?.update) super.begin();
  }

  protected correct(t: number, dt: number, refresh: boolean): void {
    if (this.definition.inner?.update) {
      this.changes[0] = this.update(t, dt, refresh);
      return;
    }
    const { changes, fused } = this;
    const { unknowns, matrixOf } = this.definition;
    const lent = matrixOf instanceof Stage ? matrixOf.system : undefined;
    const system = lent ?? this.system ?? this.allocate();
    const block = unknowns.length;
    // A moving boundary shortens the system.
    const size = (this.mesh.cells + this.extra) * block;
    const resized = size !== system.size;
    if (resized) {
      system.widen();
      system.clearRows(0, system.residual.length, true);
    }
    system.size = size;
    if (fused && size >= SWEEP_NODES && --this.pause < 0 && this.sweep(fused, system, t, dt)) return;
    const withJacobian = !lent && (refresh || resized || Boolean(fused));
    const sweeps = withJacobian && system.triesSweep && !this.definition.floating;
    // A `factor` kernel evaluates the inner entries itself, so those are assembled only if it fails.
    const evaluating = sweeps && this.definition.inner?.factor ? system.swept : undefined;
    this.assemble(system, t, dt, withJacobian, evaluating?.ends);
    if (withJacobian && !(sweeps && system.factorBySweep(t, dt))) {
      if (evaluating) this.assemble(system, t, dt, true);
      this.pin(system);
      this.factor(system, t);
    }
    if (this.gauge) this.gauge.solve(system.residual, () => system.solve(), withJacobian);
    else system.solve();
    for (let k = 0; k < block; k++) changes[k] = subtract(unknowns[k], system.residual, block, k, 0, size / block);
  }

  protected systemView(): SystemView | undefined {
    const { system } = this;
    return system && { size: system.size, index: (place) => place, times: (row, x) => system.times(row, x) };
  }

  /** The sum of what an explicit stage finds, which is finite if all of that is. */
  private update(t: number, dt: number, refresh: boolean): number {
    const { ends, mesh } = this;
    const { unknowns, start = unknowns, inner } = this.definition;
    const total = inner?.update?.(t, dt) ?? 0;
    const system = this.system ?? this.allocate();
    if (!ends) {
      const first = (inner?.ends[0] ?? 0) / unknowns.length;
      for (let k = 0; k < unknowns.length; k++) fillPeriodic(unknowns[k], unknowns[k].length, first, mesh.cells);
      return total;
    }
    this.assemble(system, t, dt, refresh);
    const failed = refresh ? ends.factor(system) : -1;
    if (failed >= 0) throw this.factorFailure(system, Math.floor(failed / unknowns.length), t);
    return total + ends.solve(system, unknowns, start);
  }

  /** Makes the matrix of floating unknowns regular. */
  private pin(system: BandSystem): void {
    const { floating, unknowns, endRows = [0, 0] } = this.definition;
    if (!floating) return;
    const block = unknowns.length;
    const [left, right] = endRows;
    const count = this.mesh.periodic ? this.mesh.cells : Math.floor((system.size - left - right) / block);
    this.gauge ??= new Gauge(
      floating.unknowns.map((k) => {
        const placement = {
          rows: Array.from({ length: count }, (_, j) => left + j * block + k),
          columns: Array.from(unknowns[k], (_, j) => j * block + k),
          weights: [...meanWeights(floating.axes[0], unknowns[k].length)],
          value: (j: number) => unknowns[k][j],
        };
        return withPin(placement, (row) => Math.round((row - k) / block) * block + k);
      }),
    );
    for (const { pin } of this.gauge.placements) pin.weight = system.pin(pin.row, pin.column);
  }

  protected override examine(t: number, dt: number): string | undefined {
    const { system, mesh } = this;
    const { unknowns, start, inner, lower, upper, base = inner?.update ? start : unknowns } = this.definition;
    if (!system) return undefined;
    this.begin();
    system.widen();
    this.assemble(system, t, dt, true);
    if (inner?.update) {
      // The inner rows of an explicit stage are never stored, so here they are written as the identity.
      inner.update(t, dt);
      for (let row = inner.ends[0]; row < system.size - inner.ends[1]; row++) {
        system.residual[row] = unknowns[row % unknowns.length][Math.floor(row / unknowns.length)];
        system.jacobian[row * (lower + upper + 1) + lower] = 1;
      }
    }
    return faultyRow(system, mesh, base ?? unknowns);
  }

  /** A sweep is so cheap that it takes a fresh matrix each time. False if that needs pivoting. */
  private sweep(fused: FusedSweep, system: BandSystem, t: number, dt: number): boolean {
    this.assemble(system, t, dt, true, fused.ends);
    const eliminated = fused.eliminate(system, t, dt);
    if (eliminated) this.changes[0] = fused.substitute(system, this.definition.unknowns[0]);
    this.pause = eliminated ? 0 : SWEEP_PAUSE;
    return eliminated;
  }

  /** Leaves out what a fused kernel evaluates between `ends`. */
  private assemble(system: BandSystem, t: number, dt: number, withJacobian: boolean, ends?: BandEnds): void {
    const { inner, unknowns } = this.definition;
    const { gap } = system;
    gap[0] = -1;
    if (ends && inner?.firstKnot !== undefined && ends.end(system.size) > ends.first) {
      gap[0] = inner.firstKnot + (ends.first - inner.ends[0]) / unknowns.length;
      gap[1] = inner.firstKnot + (ends.end(system.size) - inner.ends[0]) / unknowns.length;
    }
    if (withJacobian && gap[0] < 0 && !inner?.update) system.widen();
    if (inner?.firstKnot === undefined) system.clearRows(0, system.size, withJacobian);
    else {
      system.clearRows(0, inner.ends[0], withJacobian);
      system.clearRows(system.size - inner.ends[1], system.size, withJacobian);
    }
    this.definition.assemble(system, t, dt, withJacobian);
  }

  /** Factors with pivoting. Unknowns of vastly different sizes may only seem singular, so those are tried again in their units. */
  private factor(system: BandSystem, t: number): void {
    const { unknowns } = this.definition;
    let index = system.factor();
    if (index >= 0 && unknowns.length > 1) {
      system.units = Float64Array.from(unknowns, (unknown) => largestOf(unknown) || 1);
      index = system.factor();
    }
    if (index >= 0) throw this.factorFailure(system, index, t);
  }

  private factorFailure(system: BandSystem, index: number, t: number): RunError {
    return system.jacobian.every(Number.isFinite)
      ? this.singular(t, ` (at coefficient ${index} of ${system.size / this.definition.unknowns.length})`)
      : this.notFinite(t);
  }

  private allocate(): BandSystem {
    const { unknowns, lower, upper, inner } = this.definition;
    const { periodic, cells } = this.mesh;
    const block = unknowns.length;
    this.system = new BandSystem(
      { block, lower, upper },
      unknowns[0].length * block,
      periodic ? cells * block : 0,
      inner,
    );
    return this.system;
  }
}
