import { InputError, RunError } from "../errors.ts";
import { simplest } from "../functions/scan.ts";
import type { Forcing, Model } from "../module/model.ts";
import type { SolverNames, SolverOptions } from "../module/setup.ts";
import type { Remesher, RemeshingReport } from "../remeshing/remesher.ts";
import { type AdaptiveReport, Controller } from "./adaptive.ts";
import { Courant, type CourantReport } from "./courant.ts";
import { Lookout } from "./forcing.ts";
import type { Grading } from "./graded.ts";
import { Halt } from "./halt.ts";
import type { Stop } from "./rounds.ts";
import { Solution } from "./solution.ts";
import { SAME_STEP } from "./stepper.ts";

const MAX_STEPS = 1e10;
/** A row that bends a table by less than this share of its values ends no fixed step. */
const SLIGHT = 1e-6;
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

/** Even steps towards one time. A solver that is stopped on the way goes on with the same ones, and so gives the same bits. */
interface Leg {
  /** On the clock on which the steps are even. */
  from: number;
  dt: number;
  steps: number;
  taken: number;
  reached: number;
  /** The time that it aims at, the longest step that it is allowed, and the grading. */
  course: string;
}

/** The members of a solver that choose its steps and take them. */
export abstract class Marcher<Names extends SolverNames> extends Solution<Names> {
  protected options!: SolverOptions;
  protected controller?: Controller;
  protected remesher?: Remesher;
  protected pace?: Courant;
  protected grading?: Grading;
  protected leg?: Leg;
  /** During a pause within a step, the share of that step's work that is done. */
  progress?: number;
  /** When the problem's condition to stop came to hold, if that has ended the last advance. Another one goes on from there. */
  stopped?: number;
  protected halt?: Halt;
  private rows?: { model: Model; lookout: Lookout };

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

  /** With an adaptive mesh: its knots now, and how it has changed so far. */
  get remeshing(): (RemeshingReport & { knots: Float64Array }) | undefined {
    const { mesh } = this.stepper.model.axes[0];
    return (
      this.remesher && { ...this.remesher.report, knots: new Float64Array(mesh.cells + 1).map((_, j) => mesh.at(j)) }
    );
  }

  /** With a Courant number: the steps so far, and the longest `step` that the current level allows. */
  get courant(): (CourantReport & { step: number }) | undefined {
    return this.pace && { ...this.pace.report, step: this.pace.step };
  }

  /** Takes one step: of dt if that is given, or else as the tolerance allows, or of the solver's own dt. */
  step(given?: number): this {
    const { stepper, controller, grading } = this;
    const { time: t, model } = stepper;
    const [start, end] = model.time;
    const dt = given ?? this.dt;
    try {
      const halt = this.halting();
      halt?.before();
      if (controller && given === undefined) this.tolerated(controller, t < end ? end : 2 * t - start, dt);
      else if (this.pace && given === undefined) this.pace.take((step) => this.paced(step, dt));
      else if (grading && given === undefined) stepper.take(grading.time(grading.even(t) + this.checked(dt)) - t);
      else if (!model.front || dt !== undefined) stepper.take(this.checked(dt));
      else if (!stepper.recede(model.front, Number.POSITIVE_INFINITY))
        throw new RunError(stepper.time, "the front has used up the mesh.");
      this.stepped(halt);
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
    for (const _ of this.stepsTo(until, this.dt, undefined, !afterStep)) afterStep?.(this);
    return this;
  }

  /**
   * As `advance`, but it pauses after each step, so that a loop can wait for something or leave early.
   * A scheme that aims at one final time pauses only there, unless it is given a `stop` to listen to. It then pauses within
   * its step too, and once that is aborted, it ends at the first time at which it has a solution. One that `leaps` may take
   * several steps between pauses, which is faster on a large grid and gives the same bits.
   */
  *stepsTo(until = this.endTime, longest = this.dt, stop?: Stop, leaps = false): Generator<this, void> {
    const { epoch, endTime, stepper, direction } = this;
    const atEnd = until === endTime || this.steady;
    const sinceEpoch = atEnd ? stepper.model.time[1] : direction * (epoch ? timeBetween(epoch, until) : until);
    try {
      if (epoch && until === this.t) return;
      const { lookups = [], stop: margin } = stepper.model;
      if (margin && !stepper.steps && this.stopped === undefined && margin(this.readings()) >= 0) {
        this.stopped = this.t;
        return;
      }
      // Rows that end too soon are better refused now than at the end of a long run.
      for (const lookup of margin || !(sinceEpoch < Infinity) ? [] : lookups)
        if (!(lookup.ofFields || lookup.initial || lookup.still)) this.readings(sinceEpoch).check(lookup);
      const halt = this.halting();
      halt?.before();
      for (const solver of this.march(sinceEpoch, longest, stop, leaps)) {
        if (this.progress === undefined) this.stepped(halt);
        yield solver;
        // The caller has restored or reset the solver meanwhile.
        if (this.stepper !== stepper) return yield* this.stepsTo(until, longest, stop, leaps);
        if (this.progress !== undefined) continue;
        if (this.stopped !== undefined) return;
        halt?.before();
      }
    } catch (error) {
      throw this.dated(error);
    }
  }

  protected halting(): Halt | undefined {
    const { stepper } = this;
    if (!stepper.model.stop) return undefined;
    const mayRepeat = this.stepping === "free" && !stepper.model.memories;
    if (this.halt?.stepper !== stepper)
      this.halt = new Halt(stepper, () => stepper.model.stop?.(this.readings()) ?? Number.NaN, mayRepeat);
    return this.halt;
  }

  private tolerated(controller: Controller, until: number, longest?: number): void {
    if (this.remesher) this.remesher.take(controller, until, longest);
    else controller.take(until, longest);
  }

  private stepped(halt?: Halt): void {
    const found = halt?.after();
    this.stopped = found === undefined ? undefined : this.stated(found);
    this.checkTables();
  }

  /** `until` is on the model's clock. */
  private *march(until: number, longest?: number, stop?: Stop, leaps = false): Generator<this, void> {
    const { stepper } = this;
    const start = stepper.time;
    const { front, march } = stepper.model;
    const span = this.spanTo(until);
    if (march) {
      if (span) this.found = undefined;
      for (const reached of march(start, until, stop)) {
        if (typeof reached === "number") [stepper.time, stepper.steps] = [reached, stepper.steps + 1];
        else this.progress = reached.share;
        yield this;
        this.progress = undefined;
      }
    } else if (front) while (stepper.recede(front, until)) yield this;
    else if (this.controller) {
      while (this.spanTo(until) > 0) {
        this.tolerated(this.controller, until, longest);
        yield this;
      }
    } else if (span && this.stopsAtRows) {
      while (this.spanTo(until) > 0) {
        const { model } = stepper;
        if (this.rows?.model !== model)
          this.rows = { model, lookout: new Lookout(model.forcing as Forcing, model.time, SLIGHT) };
        const { end, stop: reached } = this.rows.lookout.enter(stepper, until);
        if (!(stepper.time < end && this.spanTo(end))) stepper.time = reached;
        else
          for (const _ of this.fixed(end, longest)) {
            if (stepper.time === end) stepper.time = reached;
            yield this;
            if (stepper.model !== model) break;
          }
      }
    } else yield* this.fixed(until, longest, leaps);
  }

  /** Whether steps of a given length, or of a Courant number, end at each break of the data. They do where those have tables. */
  get stopsAtRows(): boolean {
    const { forcing, memories } = this.stepper.model;
    return Boolean(forcing?.tables) && this.stepping === "free" && !memories && !this.grading;
  }

  /** A span that ends at a jump stops short of it by round-off, and so must the last stage of its last step. */
  private divided(span: number, longest: number): { steps: number; dt: number } {
    const { steps, dt } = divideSpan(span, longest);
    return { steps, dt: this.stopsAtRows && steps ? Math.min(dt, span / steps) : dt };
  }

  private *fixed(until: number, longest?: number, leaps = false): Generator<this, void> {
    const span = this.spanTo(until);
    if (!this.pace && (span || !this.grading)) yield* this.evenly(until, span, this.checked(longest), leaps);
    while (this.pace && this.spanTo(until) > 0) {
      let last = false;
      this.pace.take((step) => {
        const { steps, dt } = this.divided(this.spanTo(until), this.paced(step, longest));
        last = steps === 1;
        return dt;
      });
      if (last) this.stepper.time = until;
      yield this;
    }
  }

  private *evenly(until: number, span: number, longest: number, leaps: boolean): Generator<this, void> {
    const { stepper, grading } = this;
    const { requiredStep } = stepper.model;
    const course = `${until} ${longest} ${stepper.model.grading}`;
    const start = grading?.even(stepper.time) ?? stepper.time;
    const leg =
      this.leg?.course === course && this.leg.reached === stepper.time
        ? this.leg
        : {
            ...this.divided(grading ? grading.even(until) - start : span, longest),
            from: start,
            taken: 0,
            reached: stepper.time,
            course,
          };
    const { from, dt, steps } = leg;
    if (requiredStep && dt !== requiredStep) {
      const remedy = `End at t = ${this.stated(from + steps * requiredStep)}, or choose the cells to fit.`;
      throw new InputError(
        `${this.about.scheme} needs dt = ${requiredStep}, which does not divide the time span.`,
        remedy,
        ["until"],
      );
    }
    this.leg = leg;
    const timeAfter = (taken: number) =>
      taken === steps ? until : (grading?.time(from + taken * dt) ?? from + taken * dt);
    while (leg.taken < steps) {
      const step = grading ? timeAfter(leg.taken + 1) - stepper.time : dt;
      leg.taken += stepper.takeSome(step, leaps && !grading ? steps - leg.taken : 1);
      stepper.time = leg.reached = timeAfter(leg.taken);
      yield this;
    }
  }

  /** Lets a tolerance or a Courant number choose the steps from the current level on. */
  protected choosePace(): void {
    const { about, options } = this;
    const { model } = this.stepper;
    [this.pace, this.controller] = [undefined, undefined];
    if (model.steady) return;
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

  /** An error with the time of the problem in place of the model's. */
  private dated(error: unknown): unknown {
    return error instanceof RunError && (this.epoch || this.direction < 0)
      ? new RunError(this.stated(error.t), error.reason, error.code)
      : error;
  }

  private spanTo(until: number): number {
    const t = this.stepper.time;
    const slack = 1e-14 * Math.abs(t);
    if (until >= t - slack && Number.isFinite(until)) return until - t > slack ? until - t : 0;
    throw new InputError(
      `the solver is at t = ${this.t} and cannot reach ${this.stated(until)}.`,
      `Give ${this.direction < 0 ? "an earlier time, since it runs backwards" : "a later time"}.`,
      ["until"],
    );
  }

  protected checked(
    dt: number | undefined,
    { front, march, steady, requiredStep, startup } = this.stepper.model,
  ): number {
    const { scheme } = this.about;
    if (front) throw new InputError(`${scheme} finds each step from the moving boundary.`, "Leave dt out.", ["dt"]);
    if (steady) throw new InputError("a steady problem takes no steps.", "Leave dt out, and call `advance`.", ["dt"]);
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
