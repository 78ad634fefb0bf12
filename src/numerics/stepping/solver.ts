import { InputError, RunError } from "../errors.ts";
import { simplest } from "../functions/scan.ts";
import type { Model, Norms, PerAxis, Readout } from "../module/model.ts";
import { type About, Setup, type SolverOptions } from "../module/setup.ts";
import { Reader } from "../readout/reader.ts";
import { componentsOf } from "../readout/readout.ts";
import { StaggeredReader } from "../readout/staggered.ts";
import { type AdaptiveReport, Controller } from "./adaptive.ts";
import { Courant, type CourantReport } from "./courant.ts";
import { Grading } from "./graded.ts";
import { withRecurrence } from "./recurrence.ts";
import type { Stop } from "./rounds.ts";
import { SAME_STEP, Stepper } from "./stepper.ts";

const MAX_STEPS = 1e10;
/** Why a tolerance cannot choose the steps. */
const FIXED_STEPS = {
  equal: "is a multistep formula, which needs equal steps",
  ratio: "is derived for one ratio of dt to h",
  front: "finds each step from the moving boundary",
  planned: "plans its own steps",
};

/** Even steps no longer than dt that cover a span. Round-off in span/dt neither adds nor drops one. */
export function divideSpan(span: number, dt: number): { steps: number; dt: number } {
  const ratio = span / dt;
  const whole = Math.round(ratio);
  if (ratio > MAX_STEPS) throw new InputError(`this would take ${whole} steps.`, "Use a longer step.", ["dt"]);
  if (whole > 0 && Math.abs(ratio - whole) <= 1e-12 * whole) return { steps: whole, dt };
  const steps = Math.ceil(ratio);
  return { steps, dt: steps ? span / steps : dt };
}

/** The time from one moment to another. Where both are late their difference has few digits, so its simplest value is taken. */
export function timeBetween(from: number, to: number): number {
  const [span, doubt] = [to - from, Number.EPSILON * Math.abs(to)];
  return doubt > 1e-13 * Math.abs(span) && Number.isFinite(span) ? simplest(span - doubt, span + doubt) : span;
}

const readerOf = (model: Model): Readout =>
  model.readout ?? ([...model.fields.values()].some(({ at }) => at) ? new StaggeredReader(model) : new Reader(model));

/** A generated solver on one grid. It starts at the problem's initial time. */
export class Solver {
  private readonly stepper: Stepper;
  private readonly controller?: Controller;
  private readonly pace?: Courant;
  private readonly grading?: Grading;
  private reader: Readout;
  /** During a pause within a step, the share of that step's work that is done. */
  progress?: number;

  constructor(
    readonly about: About,
    private readonly build: (setup: Setup) => Model,
    private options: SolverOptions,
  ) {
    const setup = new Setup(about, options);
    const model = withRecurrence(build(setup));
    if (options.given && !setup.takesGiven)
      throw new InputError(
        `${about.problem} starts from its own formulas.`,
        "Leave this out, or give it `initialFrom`.",
        ["given"],
      );
    const { epoch = 0 } = model;
    const [start, end] = model.time;
    if (!(start < end))
      throw new InputError(`[${start + epoch}, ${end + epoch}] is not a span of time.`, "Put the start first.", [
        "time",
      ]);
    if (options.dt !== undefined || model.requiredStep !== undefined)
      this.checked(options.dt ?? model.requiredStep, model);
    this.reader = readerOf(model);
    this.stepper = new Stepper(model);
    if (model.grading !== undefined && model.grading !== 1) this.grading = new Grading(model.grading, model.time);
    if (options.cfl !== undefined) this.pace = this.paceOf(options.cfl);
    if (options.tol === undefined) return;
    if (model.memories || this.grading) {
      const remedy = "Give dt instead. `converge` shows the error of a step.";
      throw new InputError(
        `${about.scheme} keeps a history of its steps, and cannot try one and take it back.`,
        remedy,
        ["tol"],
      );
    }
    if (this.stepping !== "free") {
      const remedy = this.stepping === "equal" ? "Give dt instead, or use" : "Leave tol out, or use";
      throw new InputError(`${about.scheme} ${FIXED_STEPS[this.stepping]}.`, `${remedy} a scheme with a tableau.`, [
        "tol",
      ]);
    }
    this.controller = new Controller(this.stepper, options.tol, this.components, (name) => this.values(name));
  }

  get t(): number {
    return this.epoch + this.stepper.time;
  }

  /** The step that was given, or the one that the scheme requires. */
  get dt(): number | undefined {
    return this.stepper.model.requiredStep ?? this.options.dt;
  }

  /**
   * What the scheme allows: steps of any length ("free"), of one length ("equal"), or of the length that the grid sets
   * ("ratio"); or it finds them itself, from a moving boundary ("front") or from the final time ("planned").
   */
  get stepping(): "free" | "equal" | "ratio" | "front" | "planned" {
    const { front, march, requiredStep, startup } = this.stepper.model;
    if (front || march) return front ? "front" : "planned";
    return requiredStep !== undefined ? "ratio" : startup ? "equal" : "free";
  }

  /** With a tolerance, how the steps have been chosen so far. */
  get adaptive(): AdaptiveReport | undefined {
    return this.controller && { ...this.controller.report };
  }

  /** With a Courant number: the steps so far, and the longest `step` that the current level allows. */
  get courant(): (CourantReport & { step: number }) | undefined {
    return this.pace && { ...this.pace.report, step: this.pace.step };
  }

  /** The end of the problem's own span of time. */
  get endTime(): number {
    return this.epoch + this.stepper.model.time[1];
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
    return this.stepper.model.findings?.();
  }

  /** The position of a moving boundary, and its error where the exact one is known. */
  get front(): { position: number; error?: number } | undefined {
    const { front, axes } = this.stepper.model;
    const position = axes[0].mesh.right;
    return front && { position, error: front.exact && Math.abs(position - front.exact(this.stepper.time)) };
  }

  /** Takes one step: of dt if that is given, or else as the tolerance allows, or of the solver's own dt. */
  step(given?: number): this {
    const { stepper, controller, grading } = this;
    const { time: t, model } = stepper;
    const [start, end] = model.time;
    const dt = given ?? this.dt;
    try {
      if (controller && given === undefined) controller.take(t < end ? end : 2 * t - start, dt);
      else if (this.pace && given === undefined) this.pace.take((step) => this.paced(step, dt));
      else if (grading && given === undefined) stepper.take(grading.time(grading.even(t) + this.checked(dt)) - t);
      else if (!model.front || dt !== undefined) stepper.take(this.checked(dt));
      else if (!stepper.recede(model.front, Number.POSITIVE_INFINITY))
        throw new RunError(stepper.time, "the front has used up the mesh.");
    } catch (error) {
      throw this.dated(error);
    }
    return this;
  }

  /**
   * Steps to `until` exactly, shortening dt evenly if it must. With a moving boundary it stops at the last level
   * up to `until` instead.
   */
  advance(until = this.endTime, afterStep?: (solver: this) => void): this {
    for (const _ of this.stepsTo(until)) afterStep?.(this);
    return this;
  }

  /**
   * As `advance`, but it pauses after each step, so that a loop can wait for something or leave early.
   * A scheme that aims at one final time pauses only there, unless it is given a `stop` to listen to. It then pauses within
   * its step too, and once that is aborted, it ends at the first time at which it has a solution.
   */
  *stepsTo(until = this.endTime, longest = this.dt, stop?: Stop): Generator<this, void> {
    const { epoch, endTime, stepper } = this;
    const sinceEpoch = !epoch ? until : until === endTime ? stepper.model.time[1] : timeBetween(epoch, until);
    try {
      if (!epoch || until !== this.t) yield* this.march(sinceEpoch, longest, stop);
    } catch (error) {
      throw this.dated(error);
    }
  }

  /** `until` is on the model's clock. */
  private *march(until: number, longest?: number, stop?: Stop): Generator<this, void> {
    const { stepper, epoch } = this;
    const start = stepper.time;
    const { front, march, requiredStep } = stepper.model;
    const span = this.spanTo(until);
    if (march) {
      for (const reached of march(start, until, stop)) {
        if (typeof reached === "number") [stepper.time, stepper.steps] = [reached, stepper.steps + 1];
        else this.progress = reached.share;
        yield this;
        this.progress = undefined;
      }
    } else if (front) while (stepper.recede(front, until)) yield this;
    else if (this.controller) {
      while (this.spanTo(until) > 0) {
        this.controller.take(until, longest);
        yield this;
      }
    } else if (this.pace) {
      while (this.spanTo(until) > 0) {
        let last = false;
        this.pace.take((step) => {
          const { steps, dt } = divideSpan(this.spanTo(until), this.paced(step, longest));
          last = steps === 1;
          return dt;
        });
        if (last) stepper.time = until;
        yield this;
      }
    } else if (this.grading) {
      for (const t of span ? this.gradedLevels(this.grading, until, this.checked(longest)) : []) {
        stepper.take(t - stepper.time);
        stepper.time = t;
        yield this;
      }
    } else {
      const { steps, dt } = divideSpan(span, this.checked(longest));
      if (requiredStep && dt !== requiredStep) {
        const remedy = `End at t = ${epoch + start + steps * requiredStep}, or choose the cells to fit.`;
        throw new InputError(
          `${this.about.scheme} needs dt = ${requiredStep}, which does not divide the time span.`,
          remedy,
          ["until"],
        );
      }
      for (let n = 1; n <= steps; n++) {
        stepper.take(dt);
        stepper.time = n === steps ? until : start + n * dt;
        yield this;
      }
    }
  }

  private *gradedLevels(grading: Grading, until: number, longest: number): Generator<number, void> {
    const from = grading.even(this.stepper.time);
    const { steps, dt } = divideSpan(grading.even(until) - from, longest);
    for (let n = 1; n <= steps; n++) yield n === steps ? until : grading.time(from + n * dt);
  }

  /** A field, or one of its derivatives, at the output points. */
  values(field = this.about.fields[0], derivative: PerAxis = 0): Float64Array {
    return this.reader.values(field, derivative, this.stepper.time);
  }

  /**
   * A field where it lies, with those points along each axis. On a staggered grid that may be between the output points, to
   * which `values` interpolates it.
   */
  own(field = this.about.fields[0]): { points: Float64Array[]; values: Float64Array } {
    const reader = this.reader.of?.(field) ?? this.reader;
    return { points: reader.axes.map((axis) => axis.points()), values: reader.values(field, 0, this.stepper.time) };
  }

  /** A field, or one of its derivatives, at any point of the domain. */
  evaluate(field: string, point: PerAxis, derivative: PerAxis = 0): number {
    return this.reader.evaluate(field, point, derivative, this.stepper.time);
  }

  /** The least and the greatest value of a field at the output points. */
  range(field = this.about.fields[0]): [number, number] {
    return this.reader.range(field, this.stepper.time);
  }

  /** With a global basis, the size of a field's highest modes along each axis. It is small if the grid resolves it. */
  tails(field = this.about.fields[0]): number[] | undefined {
    return this.reader.tails?.(field);
  }

  /** The exact solution at the output points, if the problem gives it. */
  exact(field = this.about.fields[0]): Float64Array | undefined {
    return this.reader.exact(field, this.stepper.time);
  }

  /** The error of each field whose exact solution is known. */
  errors(): Record<string, Norms> {
    const all = this.about.fields.map((field) => [field, this.reader.errors(field, this.stepper.time)] as const);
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

  /** Changes parameters of the problem, and goes on from the current solution. */
  setParameters(parameters: Readonly<Record<string, number>>): this {
    const options = { ...this.options, parameters: { ...this.options.parameters, ...parameters } };
    const model = withRecurrence(this.build(new Setup(this.about, options)));
    for (const [axis, { mesh }] of this.stepper.model.axes.entries()) {
      const fresh = model.axes[axis].mesh;
      if (fresh.left !== mesh.left || fresh.h !== mesh.h)
        throw new InputError("these parameters move the domain.", "Create a new solver for them.", ["parameters"]);
      [fresh.cells, fresh.right] = [mesh.cells, mesh.right];
    }
    this.stepper.moveTo(model);
    [this.reader, this.options] = [readerOf(model), options];
    return this;
  }

  private paceOf(cfl: number): Courant {
    const { options, stepping, stepper } = this;
    const refuse = (reason: string) => new InputError(reason, "Leave cfl out.", ["cfl"]);
    if (options.tol !== undefined) throw refuse("a tolerance and a Courant number cannot both choose the steps.");
    if (stepper.model.memories || this.grading) throw refuse("with a fractional derivative, a wave has no speed.");
    if (stepping !== "free" && stepping !== "equal") throw refuse(`${this.about.scheme} ${FIXED_STEPS[stepping]}.`);
    const pace = new Courant(stepper, cfl, () => this.reader);
    // A multistep formula keeps the step that its initial values allow.
    if (stepping === "equal") this.options = { ...options, dt: Math.min(pace.step, options.dt ?? Infinity) };
    return pace;
  }

  /** The step to take where the Courant number allows `step`, and the caller `longest`. */
  private paced(step: number, longest = Number.POSITIVE_INFINITY): number {
    return this.stepping === "equal" ? longest : Math.min(step, longest);
  }

  private get epoch(): number {
    return this.stepper.model.epoch ?? 0;
  }

  /** An error with the time of the problem in place of the model's. */
  private dated(error: unknown): unknown {
    return error instanceof RunError && this.epoch
      ? new RunError(this.epoch + error.t, error.reason, error.code)
      : error;
  }

  private spanTo(until: number): number {
    const t = this.stepper.time;
    const slack = 1e-14 * Math.abs(t);
    if (until >= t - slack && Number.isFinite(until)) return until - t > slack ? until - t : 0;
    throw new InputError(
      `the solver is at t = ${this.t} and cannot reach ${this.epoch + until}.`,
      "Give a later time.",
      ["until"],
    );
  }

  private checked(dt: number | undefined, { front, march, requiredStep, startup } = this.stepper.model): number {
    const { scheme } = this.about;
    if (front) throw new InputError(`${scheme} finds each step from the moving boundary.`, "Leave dt out.", ["dt"]);
    if (march) throw new InputError(`${scheme} plans its own steps.`, "Leave dt out, and advance to the end.", ["dt"]);
    if (!(typeof dt === "number" && dt > 0 && Number.isFinite(dt))) {
      const cause =
        requiredStep === undefined
          ? `Give a positive number${dt === undefined && !startup ? ", or a tolerance `tol` that chooses the steps" : ""}.`
          : `${scheme} takes it from the equation's coefficients; check their signs.`;
      throw new InputError(`the time step is ${dt ?? "missing"}.`, cause, ["dt"]);
    }
    if (requiredStep === undefined || Math.abs(dt - requiredStep) <= SAME_STEP * dt) return requiredStep ?? dt;
    throw new InputError(
      `${scheme} is derived for one ratio of dt to h, which here makes dt = ${requiredStep}.`,
      "Leave dt out.",
      ["dt"],
    );
  }
}
