import { within } from "../errors.ts";
import type { Norms, PerAxis, Readings, Readout } from "../module/model.ts";
import type { About, Name, SolverNames } from "../module/setup.ts";
import { LevelReadings } from "../readout/readings.ts";
import { componentsOf } from "../readout/readout.ts";
import { problemTime, withProblemTime } from "./clock.ts";
import type { Stepper } from "./stepper.ts";

/** The members of a solver that read its current level. */
export class Solution<Names extends SolverNames> {
  protected stepper!: Stepper;
  protected reader!: Readout;
  /** What a scheme that plans its steps had found when it was saved. */
  protected savedFindings?: Record<string, number>;

  constructor(readonly about: About) {}

  get t(): number {
    return this.problemTime(this.stepper.time);
  }

  /** 1, or -1 where the problem's time runs backwards. Steps have positive lengths either way. */
  get direction(): number {
    return this.stepper.model.backwards ? -1 : 1;
  }

  /** Whether the problem is steady. Its time then stands still, and `advance` finds the state from the current level. */
  get steady(): boolean {
    return Boolean(this.stepper.model.steady);
  }

  /** What is doubtful about a steady state, such as that it is not unique. Finding that out takes some solves. */
  doubts(): string[] {
    return this.stepper.model.doubts?.() ?? [];
  }

  /** The end of the problem's own span of time. */
  get endTime(): number {
    return this.problemTime(this.stepper.model.time[1]);
  }

  /** The number of steps taken so far. */
  get steps(): number {
    return this.stepper.steps;
  }

  /** The number of cells along x. */
  get cells(): number {
    return this.stepper.model.axes[0].mesh.cells;
  }

  /** The output points along x. */
  get x(): Float64Array {
    return this.reader.axes[0].points();
  }

  /** The cells and the output points along each axis. Lists of values have x running fastest. */
  get axes(): { cells: number; points: Float64Array }[] {
    return this.stepper.model.axes.map(({ mesh }, axis) => ({
      cells: mesh.cells,
      points: this.reader.axes[axis].points(),
    }));
  }

  /** The real quantities that make up the solution: each real field, and "re(u)" and "im(u)" for a complex one. */
  get components(): string[] {
    return componentsOf(this.about.fields, this.about.complex);
  }

  /** The x, y and z of every output point, where the grid turns or is polar; otherwise `axes` has them. */
  get positions(): Float64Array[] | undefined {
    return this.reader.positions?.(this.stepper.time);
  }

  /** What the scheme finds beside the fields, such as the frequency of a steady state. */
  get findings(): Record<string, number> | undefined {
    return this.savedFindings ?? this.stepper.model.findings?.();
  }

  /** The position of a moving boundary, and its error where the exact one is known. */
  get front(): { position: number; error?: number } | undefined {
    const { front, axes } = this.stepper.model;
    const position = axes[0].mesh.right;
    return front && { position, error: front.exact && Math.abs(position - front.exact(this.stepper.time)) };
  }

  /** A field, or one of its derivatives, at the output points. */
  values<Given extends string>(
    field: Name<Names["field"], Given> = this.about.fields[0],
    derivative: PerAxis = 0,
  ): Float64Array {
    return this.signed(field, this.reader.values(field, derivative, this.stepper.time));
  }

  /**
   * A field where it lies, with those points along each axis. On a staggered grid that may be between the output points, to
   * which `values` interpolates it.
   */
  own<Given extends string>(
    field: Name<Names["field"], Given> = this.about.fields[0],
  ): { points: Float64Array[]; values: Float64Array } {
    const reader = this.reader.of?.(field) ?? this.reader;
    return {
      points: reader.axes.map((axis) => axis.points()),
      values: this.signed(field, reader.values(field, 0, this.stepper.time)),
    };
  }

  /** A field, or one of its derivatives, at any point of the domain. */
  evaluate<Given extends string>(field: Name<Names["field"], Given>, point: PerAxis, derivative: PerAxis = 0): number {
    return this.signOf(field) * this.reader.evaluate(field, point, derivative, this.stepper.time);
  }

  /** The least and the greatest value of a field at the output points. */
  range<Given extends string>(field: Name<Names["field"], Given> = this.about.fields[0]): [number, number] {
    const [least, most] = this.reader.range(field, this.stepper.time);
    return this.signOf(field) < 0 ? [-most, -least] : [least, most];
  }

  /** Whether a field is as far from 0 as a value, on that side, at some output point. It is cheap while the field is far short. */
  reaches<Given extends string>(field: Name<Names["field"], Given>, value: number): boolean {
    if ((this.reader.bound?.(field) ?? Infinity) < 0.999 * Math.abs(value)) return false;
    const [least, most] = this.range(field);
    return value < 0 ? least <= value : most >= value;
  }

  /**
   * With a global basis, the size of a field's highest modes along each axis. It is small if the grid resolves the field.
   * One that is plainly below `negligible` is given as 0, which saves its transform.
   */
  tails<Given extends string>(
    field: Name<Names["field"], Given> = this.about.fields[0],
    negligible = 0,
  ): number[] | undefined {
    return this.reader.tails?.(field, negligible);
  }

  /** The exact solution at the output points, if the problem gives it. */
  exact<Given extends string>(field: Name<Names["field"], Given> = this.about.fields[0]): Float64Array | undefined {
    return this.reader.exact(field, this.stepper.time);
  }

  /** The error of each field whose exact solution is known. */
  errors(): Record<string, Norms> {
    const { model, time } = this.stepper;
    const all = withProblemTime(model, () =>
      this.about.fields.map((field) => [field, this.reader.errors(field, time)] as const),
    );
    return Object.fromEntries(all.flatMap(([field, norms]) => (norms ? [[field, norms]] : [])));
  }

  /** The integral of each density. One that spans two levels appears after the first step. */
  invariants(): Record<string, number> {
    const { model, lastStep } = this.stepper;
    const known = [...model.invariants].filter(([, { needsStep }]) => lastStep || !needsStep);
    return Object.fromEntries([
      ...known.map(([name, invariant]) => [name, this.reader.integral(invariant, this.stepper.time, lastStep)]),
      ...[...(model.totals ?? [])].map(([name, total]) => [name, total(this.stepper.time, lastStep)]),
    ]);
  }

  /** The value of each of the problem's probes. */
  probes(): Record<Names["probe"] & string, number> {
    const values = this.eachProbe((read, probe) => probe(read));
    withProblemTime(this.stepper.model, () => this.checkTables());
    return values;
  }

  /** The size that each probe would have if no part of it were small, or cancelled another. */
  probeScales(): Record<Names["probe"] & string, number> {
    return this.eachProbe((read, probe) => read.scaleOf(probe));
  }

  private eachProbe(find: (read: LevelReadings, probe: (read: Readings) => number) => number) {
    const [read, values] = [this.readings(), {} as Record<string, number>];
    for (const [name, probe] of this.stepper.model.probes ?? [])
      values[name] = within(["probes", name], () => find(read, probe));
    return values;
  }

  /** A quantity that holds no field can also be read at another time than that of the level. */
  protected readings(t = this.stepper.time): LevelReadings {
    return new LevelReadings(this.stepper.model, this.reader, t, this.stepper.lastStep);
  }

  /** Trial steps and ghosts may ask a table for anything. So a stray argument only prompts a check of the level itself. */
  protected checkTables(): void {
    const { lookups } = this.stepper.model;
    if (!lookups) return;
    for (const lookup of lookups)
      if (lookup.table.curve.strayed && !lookup.initial && !lookup.still) this.readings().check(lookup);
    for (const { table } of lookups) table.curve.strayed = false;
  }

  protected problemTime(time: number): number {
    return problemTime(this.stepper.model, time);
  }

  /** The model's velocities are derivatives by its clock, which may run backwards. */
  private signOf(field: string): number {
    return /^(?!abs\().*_t\)?$/.test(field) ? this.direction : 1;
  }

  protected signed(field: string, values: Float64Array): Float64Array {
    return this.signOf(field) < 0 ? values.map((value) => -value) : values;
  }

  protected get epoch(): number {
    return this.stepper.model.epoch ?? 0;
  }
}
