import { InputError, RunError } from "../errors.ts";
import type { Field, Front, Model } from "../module/model.ts";
import { type Archive, misfit } from "../state/archive.ts";
import { findFrontStep } from "./front.ts";

/** Steps that differ by less than this are the same step. */
export const SAME_STEP = 1e-9;

/** Takes a model from level to level. */
export class Stepper {
  time: number;
  steps = 0;
  /** The length of the last sub-step, or 0. */
  lastStep = 0;
  /** With `Model.sweeps`, a step has several of these. They tell how far the start-up has come. */
  private substeps = 0;
  private fields: Field[];

  /** Without `fits`, the initial data are not fitted, and the caller gives the level. */
  constructor(
    public model: Model,
    fits = true,
  ) {
    this.fields = [...model.fields.values()];
    this.time = model.time[0];
    if (fits) this.fit(model);
  }

  /** Gives a model the initial data. */
  fit(model: Model): void {
    model.fit.solve(this.time, 0);
    model.fit.release?.();
    if (!Object.values(model.numbers ?? {}).every(Number.isFinite))
      throw new RunError(
        this.time,
        "a number that the scheme carries has no finite start value, as when it is the root of a negative integral. See the scheme's notes for a parameter that mends it.",
        "blow-up",
      );
  }

  archive(archive: Archive): void {
    const { axes, numbers, memories = [] } = this.model;
    const arrays = this.fields.flatMap(({ current, past = [] }) => [current, ...past]);
    const layout = String([[...this.model.fields.keys()], arrays.map(({ length }) => length), memories.length]);
    if (archive.pass(layout) !== layout) throw misfit();
    archive.pass([arrays, numbers]);
    for (const memory of memories) memory.archive(archive);
    for (const { mesh } of axes) [mesh.cells, mesh.right] = archive.pass([mesh.cells, mesh.right]);
    [this.time, this.steps] = archive.pass([this.time, this.steps]);
    [this.lastStep, this.substeps] = archive.pass([this.lastStep, this.substeps]);
  }

  /** Has a multistep formula take its first steps again; or none of them, where its earlier levels are set, `spacing` apart. */
  restart(spacing: number): void {
    const { startup = [], sweeps, stages } = this.model;
    const count = sweeps ? stages.length : 1;
    [this.lastStep, this.substeps] = [spacing, spacing ? count * startup.length : 0];
  }

  /** Goes on with a model on other knots, which has been given its level. */
  adopt(model: Model): void {
    [this.model, this.fields] = [model, [...model.fields.values()]];
  }

  /** Goes on with another model of the same grid. */
  moveTo(model: Model): void {
    const fields = [...model.fields.values()];
    for (const [k, { current, past = [] }] of this.fields.entries()) {
      fields[k].current.set(current);
      for (const [i, increment] of past.entries()) fields[k].past?.[i].set(increment);
    }
    for (const [k, memory] of this.model.memories?.entries() ?? []) model.memories?.[k].continueFrom(memory);
    Object.assign(model.numbers ?? {}, this.model.numbers);
    this.time += (model.backwards ? -1 : 1) * ((this.model.epoch ?? 0) - (model.epoch ?? 0));
    [this.model, this.fields] = [model, fields];
  }

  take(dt: number): void {
    const { stages, sweeps, startup, memories } = this.model;
    const count = sweeps ? stages.length : 1;
    const substep = dt / count;
    if (startup && this.lastStep && Math.abs(substep - this.lastStep) > SAME_STEP * substep) {
      throw new InputError(
        `a multistep formula needs equal steps, and ${dt} follows ${this.lastStep * count}.`,
        "Use times that one dt divides, or a one-step scheme.",
        ["dt"],
      );
    }
    if (memories) for (const memory of memories) memory.recall(dt);
    for (let part = this.substeps % count; part < count; part++) {
      const first = startup?.[this.substeps];
      if (first || sweeps) (first ?? stages[part]).solve(this.time, substep);
      else for (let i = 0; i < stages.length; i++) stages[i].solve(this.time, substep);
      this.accept(substep, (first ?? stages[part]).advances);
    }
    this.steps++;
  }

  /** Takes one step, or up to `most` if its stage can take them at once. Returns how many. */
  takeSome(dt: number, most: number): number {
    const { stages, startup, memories, stop, lookups } = this.model;
    const isPlain = stages.length === 1 && !memories && !stop && !lookups && !startup?.[this.substeps];
    const count = most > 1 && isPlain && dt === this.lastStep ? stages[0].leap?.(this.time, dt, most) : 0;
    if (!count) this.take(dt);
    for (let step = 0; step < (count ?? 0); step++, this.steps++) this.accept(dt, true);
    return count || 1;
  }

  /** Moves the front back by one cell, unless that passes `until` or leaves too few cells. */
  recede(front: Front, until: number): boolean {
    const { mesh } = this.model.axes[0];
    const { cells, right } = mesh;
    if (cells <= front.minimumCells) return false;
    const speed = front.speed(this.time);
    let accepted = false;
    mesh.right = mesh.at(cells - 1);
    mesh.cells--;
    try {
      const dt = findFrontStep(this.model, front, this.time, speed);
      accepted = this.time + dt <= until + SAME_STEP * dt;
      if (accepted) {
        this.accept(dt);
        this.steps++;
      }
      return accepted;
    } finally {
      if (!accepted) [mesh.cells, mesh.right] = [cells, right];
    }
  }

  /** Copies the current level aside, and gives a function that returns to it. Not for a multistep formula. */
  save(store: Float64Array[] = []): () => void {
    const { time, steps, lastStep, substeps, fields } = this;
    const numbers = { ...this.model.numbers };
    for (const [k, { current }] of fields.entries()) {
      if (store[k]?.length !== current.length) store[k] = new Float64Array(current.length);
      store[k].set(current);
    }
    return () => {
      for (const [k, { current }] of fields.entries()) current.set(store[k]);
      Object.assign(this.model.numbers ?? {}, numbers);
      [this.time, this.steps, this.lastStep, this.substeps] = [time, steps, lastStep, substeps];
    };
  }

  /** Makes the level that the stages have found the current one, unless they have `advanced` to it themselves. */
  accept(dt: number, advanced = false): void {
    const { fields, model } = this;
    if (model.memories) for (const memory of model.memories) memory.record(dt);
    for (let k = 0; !advanced && k < fields.length; k++) {
      const { current, next, past } = fields[k];
      if (!past) current.set(next);
      else {
        for (let i = past.length - 1; i >= 0; i--) past[i].set(i ? past[i - 1] : next);
        for (let j = 0; j < current.length; j++) current[j] += next[j];
      }
    }
    this.time += dt;
    this.lastStep = dt;
    this.substeps++;
  }
}
