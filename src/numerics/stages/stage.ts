import type { BandEnds } from "../linear/band-ends.ts";
import { BandSystem, SWEEP_NODES, SWEEP_PAUSE } from "../linear/band-system.ts";
import { FusedSweep, type SweepKernel, subtract } from "../linear/fused-sweep.ts";
import type { InnerKernels } from "../linear/swept-band.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { faultyRow } from "./diagnosis.ts";
import { Gauge, meanWeights } from "./gauge.ts";
import { Iteration, type Pinned, type StageDefinition } from "./iteration.ts";

export interface BandStageDefinition extends StageDefinition {
  lower: number;
  upper: number;
  /** With floating unknowns: the number of rows at each end that are not those of the interior. */
  endRows?: readonly [left: number, right: number];
  /** Adds the residual, and the Jacobian if asked, to a cleared system. */
  assemble(system: BandSystem, t: number, dt: number, withJacobian: boolean): void;
  inner?: InnerKernels & { sweep?: SweepKernel };
}

/** A stage in one dimension, where the matrix is a band. */
export class Stage extends Iteration {
  private held?: BandSystem;
  private readonly fused?: FusedSweep;
  private gauge?: Gauge;
  private pause = 0;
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
  }

  override release(): void {
    this.held = undefined;
    this.factoredFor = Number.NaN;
  }

  protected correct(t: number, dt: number, refresh: boolean): void {
    const { changes, fused } = this;
    const { unknowns, matrixOf } = this.definition;
    const lent = matrixOf instanceof Stage ? matrixOf.held : undefined;
    const system = lent ?? this.held ?? this.allocate();
    const block = unknowns.length;
    // A moving boundary shortens the system.
    const size = (this.mesh.cells + this.extra) * block;
    const resized = size !== system.size;
    if (resized) system.clearRows(0, system.residual.length, true);
    system.size = size;
    if (fused && size >= SWEEP_NODES && --this.pause < 0 && this.sweep(fused, system, t, dt)) return;
    const withJacobian = !lent && (refresh || resized || Boolean(fused));
    const sweeps = withJacobian && system.triesSweep && !this.definition.floating;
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

  protected pinned(): Pinned | undefined {
    const { gauge, held } = this;
    return gauge && held && { gauge, size: held.size, index: (place) => place, times: (row, x) => held.times(row, x) };
  }

  private pin(system: BandSystem): void {
    const { floating, unknowns, endRows = [0, 0] } = this.definition;
    if (!floating) return;
    const block = unknowns.length;
    const [left, right] = endRows;
    const count = this.mesh.periodic ? this.mesh.cells : Math.floor((system.size - left - right) / block);
    this.gauge ??= new Gauge(
      floating.unknowns.map((k) => {
        const rows = Array.from({ length: count }, (_, j) => left + j * block + k);
        const row = rows[count >> 1];
        return {
          rows,
          pin: { row, column: Math.round((row - k) / block) * block + k },
          columns: Array.from(unknowns[k], (_, j) => j * block + k),
          weights: [...meanWeights(floating.axes[0], unknowns[k].length)],
          value: (j) => unknowns[k][j],
        };
      }),
    );
    for (const { pin } of this.gauge.placements) pin.weight = system.pin(pin.row, pin.column);
  }

  protected override examine(t: number, dt: number): string | undefined {
    const { held, mesh } = this;
    const { unknowns, base = unknowns } = this.definition;
    if (!held) return undefined;
    this.begin();
    this.assemble(held, t, dt, true);
    return faultyRow(held, mesh, base);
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
    if (inner?.firstKnot === undefined) system.clearRows(0, system.size, withJacobian);
    else {
      system.clearRows(0, inner.ends[0], withJacobian);
      system.clearRows(system.size - inner.ends[1], system.size, withJacobian);
    }
    this.definition.assemble(system, t, dt, withJacobian);
  }

  private factor(system: BandSystem, t: number): void {
    const { unknowns } = this.definition;
    let index = system.factor();
    if (index >= 0 && unknowns.length > 1) {
      system.units = Float64Array.from(unknowns, (unknown) => largestOf(unknown) || 1);
      index = system.factor();
    }
    if (index < 0) return;
    throw system.jacobian.every(Number.isFinite)
      ? this.singular(t, ` (at coefficient ${index} of ${system.size / unknowns.length})`)
      : this.notFinite(t);
  }

  private allocate(): BandSystem {
    const { unknowns, lower, upper, inner } = this.definition;
    const { periodic, cells } = this.mesh;
    const block = unknowns.length;
    this.held = new BandSystem(
      { block, lower, upper },
      unknowns[0].length * block,
      periodic ? cells * block : 0,
      inner,
    );
    return this.held;
  }
}
