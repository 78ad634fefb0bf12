import { InputError, RunError } from "../errors.ts";
import type { Forcing, Model } from "../module/model.ts";
import type { SolverNames, SolverOptions } from "../module/setup.ts";
import type { Remesher, RemeshingReport } from "../remeshing/remesher.ts";
import { inProblemTime, withProblemTime } from "./clock.ts";
import { Courant, type CourantReport } from "./courant.ts";
import { divideSpan, type Leg, stepsOf, timeBetween } from "./even-steps.ts";
import { ForcingMonitor } from "./forcing.ts";
import type { Grading } from "./graded.ts";
import type { Stop } from "./rounds.ts";
import { Solution } from "./solution.ts";
import { checkedStep, requireCourantSteps, requireFreeSteps, type StepKind, stepKindOf } from "./step-rules.ts";
import { StopEvent } from "./stop-event.ts";
import { type AdaptiveReport, Controller } from "./tolerance/controller.ts";

/** A row that bends a table by less than this share of its values ends no fixed step. */
const SLIGHT = 1e-6;
/** The members of a solver that integrate in time: they choose its steps and take them. */
export abstract class Integrator<Names extends SolverNames> extends Solution<Names> {
  protected options!: SolverOptions;
  protected controller?: Controller;
  protected remesher?: Remesher;
  protected courantSteps?: Courant;
  protected grading?: Grading;
  protected leg?: Leg;
  /** During a pause within a step, the share of that step's work that is done. */
  progress?: number;
  /** When the problem's condition to stop came to hold, if that has ended the last advance. Another one goes on from there. */
  stopped?: number;
  protected stopEvent?: StopEvent;
  private tableRows?: { model: Model; monitor: ForcingMonitor };

  /** The step that was given, or the one that the scheme requires. */
  get dt(): number | undefined {
    return this.stepper.model.requiredStep ?? this.options.dt;
  }

  /**
   * What the scheme allows: steps of any length ("free"), of one length ("equal"), or of the length that the grid sets
   * ("ratio"); or it finds them itself, from a moving boundary ("front") or from the final time ("planned").
   */
  get stepping(): StepKind {
    return stepKindOf(this.stepper.model);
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
    const { courantSteps, stepper } = this;
    return courantSteps && { ...courantSteps.report, step: withProblemTime(stepper.model, () => courantSteps.step) };
  }

  /** Takes one step: of dt if that is given, or else as the tolerance allows, or of the solver's own dt. */
  step(given?: number): this {
    const { stepper, controller, grading } = this;
    const { time: t, model } = stepper;
    const [start, end] = model.time;
    const dt = given ?? this.dt;
    try {
      const stopEvent = this.watchStop();
      stopEvent?.before();
      if (controller && given === undefined) this.stepWithin(controller, t < end ? end : 2 * t - start, dt);
      else if (this.courantSteps && given === undefined) this.courantSteps.take((step) => this.courantLimit(step, dt));
      else if (grading && given === undefined) stepper.take(grading.time(grading.even(t) + this.checkedStep(dt)) - t);
      else if (!model.front || dt !== undefined) stepper.take(this.checkedStep(dt));
      else if (!stepper.recede(model.front, Number.POSITIVE_INFINITY))
        throw new RunError(stepper.time, "the front has used up the mesh.");
      this.afterStep(stopEvent);
    } catch (error) {
      throw inProblemTime(stepper.model, error);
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
      const stopEvent = this.watchStop();
      stopEvent?.before();
      for (const solver of this.allSteps(sinceEpoch, longest, stop, leaps)) {
        if (this.progress === undefined) this.afterStep(stopEvent);
        yield solver;
        // The caller has restored or reset the solver meanwhile.
        if (this.stepper !== stepper) return yield* this.stepsTo(until, longest, stop, leaps);
        if (this.progress !== undefined) continue;
        if (this.stopped !== undefined) return;
        stopEvent?.before();
      }
    } catch (error) {
      throw inProblemTime(stepper.model, error);
    }
  }

  /** The watch on the problem's condition to stop, if it has one. */
  protected watchStop(): StopEvent | undefined {
    const { stepper } = this;
    if (!stepper.model.stop) return undefined;
    const mayRepeat = this.stepping === "free" && !stepper.model.memories;
    if (this.stopEvent?.stepper !== stepper)
      this.stopEvent = new StopEvent(stepper, () => stepper.model.stop?.(this.readings()) ?? Number.NaN, mayRepeat);
    return this.stopEvent;
  }

  private stepWithin(controller: Controller, until: number, longest?: number): void {
    if (this.remesher) this.remesher.take(controller, until, longest);
    else controller.take(until, longest);
  }

  private afterStep(stopEvent?: StopEvent): void {
    const found = stopEvent?.after();
    this.stopped = found === undefined ? undefined : this.problemTime(found);
    this.checkTables();
  }

  /** `until` is on the model's clock. */
  private *allSteps(until: number, longest?: number, stop?: Stop, leaps = false): Generator<this, void> {
    const { stepper } = this;
    const start = stepper.time;
    const { front, march } = stepper.model;
    const span = this.spanTo(until);
    if (march) {
      if (span) this.savedFindings = undefined;
      for (const reached of march(start, until, stop)) {
        if (typeof reached === "number") [stepper.time, stepper.steps] = [reached, stepper.steps + 1];
        else this.progress = reached.share;
        yield this;
        this.progress = undefined;
      }
    } else if (front) while (stepper.recede(front, until)) yield this;
    else if (this.controller) {
      while (this.spanTo(until) > 0) {
        this.stepWithin(this.controller, until, longest);
        yield this;
      }
    } else if (span && this.stopsAtRows) yield* this.rowByRow(until, longest);
    else yield* this.stepsOfGivenLength(until, longest, leaps);
  }

  /** Steps of a given length, which end at each break of the data. */
  private *rowByRow(until: number, longest?: number): Generator<this, void> {
    const { stepper } = this;
    while (this.spanTo(until) > 0) {
      const { model } = stepper;
      if (this.tableRows?.model !== model)
        this.tableRows = { model, monitor: new ForcingMonitor(model.forcing as Forcing, model.time, SLIGHT) };
      const { end, stop: reached } = this.tableRows.monitor.enter(stepper, until);
      if (!(stepper.time < end && this.spanTo(end))) {
        stepper.time = reached;
        continue;
      }
      for (const _ of this.stepsOfGivenLength(end, longest)) {
        if (stepper.time === end) stepper.time = reached;
        yield this;
        // New parameters may have moved the breaks.
        if (stepper.model !== model) break;
      }
    }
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

  /** The length is that of the Courant number if there is one, and else `longest`. */
  private *stepsOfGivenLength(until: number, longest?: number, leaps = false): Generator<this, void> {
    const span = this.spanTo(until);
    if (!this.courantSteps && (span || !this.grading))
      yield* this.evenly(until, span, this.checkedStep(longest), leaps);
    while (this.courantSteps && this.spanTo(until) > 0) {
      let last = false;
      this.courantSteps.take((step) => {
        const { steps, dt } = this.divided(this.spanTo(until), this.courantLimit(step, longest));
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
      const remedy = `End at t = ${this.problemTime(from + steps * requiredStep)}, or choose the cells to fit.`;
      throw new InputError(
        `${this.about.scheme} needs dt = ${requiredStep}, which does not divide the time span.`,
        remedy,
        ["until"],
      );
    }
    this.leg = leg;
    for (const _ of stepsOf(leg, stepper, until, grading, leaps)) yield this;
  }

  /** Lets a tolerance or a Courant number choose the steps from the current level on. */
  protected chooseStepControl(): void {
    const { about, options } = this;
    const { model } = this.stepper;
    [this.courantSteps, this.controller] = [undefined, undefined];
    if (model.steady) return;
    const { cfl, tol, dt = Number.POSITIVE_INFINITY } = options;
    if (cfl !== undefined) {
      requireCourantSteps(model, about.scheme, tol);
      this.courantSteps = new Courant(this.stepper, cfl, () => this.reader);
      // A multistep formula keeps the step that its initial values allow.
      if (this.stepping === "equal") this.options = { ...options, dt: Math.min(this.courantSteps.step, dt) };
    } else if (tol !== undefined) {
      requireFreeSteps(model, about.scheme);
      this.controller = new Controller(this.stepper, tol, this.components, (name) => this.values(name));
    }
  }

  /** The step to take where the Courant number allows `step`, and the caller `longest`. */
  private courantLimit(step: number, longest = Number.POSITIVE_INFINITY): number {
    return this.stepping === "equal" ? longest : Math.min(step, longest);
  }

  /** The time that is left, or 0 if that is round-off. */
  private spanTo(until: number): number {
    const t = this.stepper.time;
    const slack = 1e-14 * Math.abs(t);
    if (until >= t - slack && Number.isFinite(until)) return until - t > slack ? until - t : 0;
    throw new InputError(
      `the solver is at t = ${this.t} and cannot reach ${this.problemTime(until)}.`,
      `Give ${this.direction < 0 ? "an earlier time, since it runs backwards" : "a later time"}.`,
      ["until"],
    );
  }

  protected checkedStep(dt: number | undefined): number {
    return checkedStep(this.stepper.model, this.about.scheme, dt);
  }
}
