/** Steps chosen to meet a tolerance. The order of the scheme is measured and not given, since stiffness and data lower it. */

import { InputError, RunError } from "../../errors.ts";
import { largestOf } from "../../linear/vectors.ts";
import type { Model } from "../../module/model.ts";
import type { Archive } from "../../state/archive.ts";
import { ForcingMonitor } from "../forcing.ts";
import type { Stepper } from "../stepper.ts";
import { ErrorEstimator, ROUND_OFF } from "./estimator.ts";

export interface AdaptiveReport {
  tol: number;
  method: "embedded pair" | "step doubling";
  /** Trial steps that were too inaccurate, or could not be solved. */
  rejected: number;
  /** The lengths of the steps taken, which are 0 before the first. */
  shortest: number;
  longest: number;
  /** The relative round-off in a step, if it has exceeded the tolerance. */
  roundOff?: number;
}

/**
 * Shares of the time to be covered. The first step is short since a method that does not damp fast modes cannot see
 * its error in them either, and none is so long that its estimate rests on a few samples of the whole run.
 */
const [FIRST_STEP, LONGEST_STEP] = [1e-6, 0.1];
/** The share of the allowed error that each step aims at. */
const TARGET = 0.5;
const [MAX_GROWTH, MAX_CUT] = [5, 10];
/** The powers of TARGET/error by which a step grows, and by which a rejected one is cut. The order is not known, so both are cautious. */
const [GROWTH_POWER, CUT_POWER] = [1 / 5, 1 / 3];
/** A step is kept unless it can grow by this much, so that its matrix need not be factored again. */
const WORTH_GROWING = 1.15;
/**
 * A rough run ahead checks the size that is guessed for a field that starts from nothing. It has this tolerance and at most
 * so many `steps`, of which it takes only a few `after` the guess is confirmed.
 */
const SCOUT = { tol: 1e-2, after: 10, steps: 2000, runs: 8 };
/** A field that stays below this share of another may be nothing but round-off. */
const FAINT = 1e-10;
/** Round-off is measured after so many steps, and ten times sooner after a rejection. */
const PROBE_EVERY = 50;
/** Step doubling measures its order this often, and believes it up to 6. */
const MEASURE_EVERY = 12;
const MAX_GAIN = 2 ** 6 - 1;
/** The better solution of a pair is taken to be this many times more accurate than its estimate, as two half steps of order 4 are. */
const PAIR_GAIN = 2 ** 4 - 1;
/** Data vary quickly where they need steps of less than this share of the time to be covered. */
const QUICK_DATA = 0.05;

export class Controller {
  readonly report: AdaptiveReport;
  /** The length of the next step, or 0 before the first. */
  private proposal = 0;
  /** What was proposed after the first step from the last row of a table. The next row is likely to need the same. */
  private atRow = Number.POSITIVE_INFINITY;
  /** The error of the last step, over the allowed one. */
  private lastRatio = 0;
  /** The data have a pulse or a ripple here. */
  private quickData = false;
  /** The number of steps at which round-off was last measured. */
  private probed = Number.NEGATIVE_INFINITY;
  /** Richardson's 2^p - 1: how many times the error of the two half steps is smaller than the estimate. */
  private gain = 1;
  private readonly estimator: ErrorEstimator;
  private watched?: { model: Model; monitor?: ForcingMonitor };

  constructor(
    private readonly stepper: Stepper,
    tol: number,
    private readonly components: readonly string[],
    private readonly values: (name: string) => Float64Array,
  ) {
    if (!(typeof tol === "number" && tol >= ROUND_OFF && tol < 1))
      throw new InputError(`the tolerance is ${tol}.`, `Give a number from ${ROUND_OFF} to below 1.`, ["tol"]);
    const embedded = [...stepper.model.fields.values()].some((field) => field.embedded);
    this.report = { tol, method: embedded ? "embedded pair" : "step doubling", rejected: 0, shortest: 0, longest: 0 };
    this.estimator = new ErrorEstimator(stepper, this.report, components, values);
  }

  /** The largest magnitude that each measured quantity has had. */
  get sizes(): number[] {
    return this.estimator.sizes;
  }

  archive(archive: Archive): void {
    const { estimator } = this;
    archive.pass([this.report, estimator.noise, estimator.sizes, estimator.unsized, estimator.inflated]);
    [this.proposal, this.lastRatio, this.quickData] = archive.pass([this.proposal, this.lastRatio, this.quickData]);
    [this.atRow] = archive.pass([this.atRow]);
    [estimator.hiddenMode, this.probed, this.gain] = archive.pass([estimator.hiddenMode, this.probed, this.gain]);
  }

  /** Takes one step that is accurate enough. It is no longer than `longest`, and passes neither `until` nor a break in the data. */
  take(until: number, longest = Number.POSITIVE_INFINITY): void {
    if (this.estimator.unsized.length) this.scout(Math.max(until, this.stepper.model.time[1]));
    const { stepper, monitor } = this;
    const { time: t, model } = stepper;
    const horizon = until - model.time[0];
    if (!monitor) {
      this.stepTowards(until, horizon, longest, model.time[0]);
      return;
    }
    try {
      const { piece, end, stop, jumped } = monitor.enter(stepper, until);
      // A jump excites fast modes as rough initial data do.
      if (jumped) this.proposal = FIRST_STEP * horizon;
      const resolving = monitor.longestStep(t, piece);
      // Between two rows of a table the data are a straight line, however short.
      const whole = model.forcing?.tables && resolving >= piece[1] - t;
      this.quickData = resolving < QUICK_DATA * horizon && !whole;
      const onRow = model.forcing?.tables && t === piece[0] && !jumped && stepper.steps > 0;
      if (onRow) this.proposal = Math.min(this.proposal, this.atRow);
      if (stepper.time < end) this.stepTowards(end, horizon, Math.min(longest, resolving), piece[0]);
      if (onRow) this.atRow = this.proposal;
      if (stepper.time >= end) stepper.time = stop;
    } catch (error) {
      stepper.time = t;
      throw error;
    }
  }

  /** Keeps the monitor for a model on other knots, whose data are the same. */
  remeshed(old: Model): void {
    if (this.watched?.model === old) this.watched.model = this.stepper.model;
  }

  /** New parameters make a new model, whose data may break elsewhere. */
  get monitor(): ForcingMonitor | undefined {
    const { model } = this.stepper;
    const negligible = Math.max(this.report.tol / 100, ROUND_OFF);
    if (this.watched?.model !== model)
      this.watched = { model, monitor: model.forcing && new ForcingMonitor(model.forcing, model.time, negligible) };
    return this.watched.monitor;
  }

  /**
   * Finds how large the quantities that start from nothing will be. Beside a guess that is too large their errors would
   * count for nothing, and beside one far too small their first steps could never be accurate enough.
   */
  private scout(until: number): void {
    const { stepper, sizes, estimator } = this;
    const back = stepper.save();
    for (let run = 0; estimator.unsized.length && run < SCOUT.runs; run++) {
      const scout = new Controller(stepper, SCOUT.tol, this.components, this.values);
      scout.estimator.unsized = [];
      for (const k of estimator.unsized) scout.sizes[k] = sizes[k];
      const seen = sizes.map(() => 0);
      try {
        for (let left = SCOUT.steps; left > 0 && stepper.time < until; left--) {
          scout.take(until);
          for (const [k, values] of estimator.measured().entries()) seen[k] = Math.max(seen[k], largestOf(values));
          if (estimator.unsized.every((k) => seen[k] >= sizes[k])) left = Math.min(left, SCOUT.after);
        }
      } catch (error) {
        if (!(error instanceof RunError)) throw error;
      } finally {
        back();
      }
      const tooLarge = estimator.unsized.filter((k) => seen[k] < sizes[k] && seen[k] > FAINT * Math.max(...seen));
      for (const k of estimator.unsized)
        sizes[k] = tooLarge.includes(k) ? seen[k] / 10 : Math.max(sizes[k], 1e-6 * seen[k]);
      estimator.unsized = tooLarge;
    }
    estimator.unsized = [];
  }

  /** `since` is the start or the last break, just after which very short steps are no sign of trouble. */
  private stepTowards(until: number, horizon: number, longest: number, since: number): void {
    const { stepper, report, estimator } = this;
    const { time: t, steps } = stepper;
    const left = until - t;
    // A shorter step would be lost in the round-off of the time, or would never cover the span.
    const least = Math.max(1e-15 * Math.abs(t), 1e-12 * (t - since), 1e-18 * horizon);
    let wanted = Math.max(Math.min(this.proposal || FIRST_STEP * horizon, LONGEST_STEP * horizon, longest), least);
    let cause: RunError | undefined;
    for (let first = true; wanted >= Math.min(least, left); first = false) {
      // Two even steps are better than a full one and a sliver.
      const dt = left <= wanted * (1 + 1e-9) ? left : Math.min(wanted, left / 2);
      if (steps - this.probed >= PROBE_EVERY / (first ? 1 : 10)) this.probe(dt);
      const halved = !estimator.paired && (steps + 1) % MEASURE_EVERY === 0 ? estimator.errorsOf(dt / 2) : [];
      const trial = estimator.trial(dt);
      this.measureGain(trial.errors, halved);
      const allowed = this.allowed(dt / horizon);
      const ratio = Math.max(...trial.errors.map((error, k) => error / Math.max(allowed, estimator.noise[k])));
      if (ratio <= 1) {
        estimator.accept(dt, trial);
        report.shortest = Math.min(report.shortest || dt, dt);
        report.longest = Math.max(report.longest, dt);
        stepper.time = dt === left ? until : t + dt;
        const factor = Math.min(this.growth(ratio), first ? MAX_GROWTH : 1);
        const next = factor > 1 && factor < WORTH_GROWING ? dt : dt * factor;
        // A step that was cut short for an output says little about the next.
        this.proposal = dt < wanted && factor > 1 ? Math.max(next, wanted) : next;
        return;
      }
      estimator.reject();
      report.rejected++;
      cause = trial.cause;
      wanted = dt * (Number.isFinite(ratio) ? Math.max((TARGET / ratio) ** CUT_POWER, 1 / MAX_CUT) : 1 / 4);
    }
    throw stalled(t, wanted, cause);
  }

  /** An error that is rising holds the step back, as in Gustafsson (1991). Else it would swing about a limit of stability. */
  private growth(ratio: number): number {
    const rising = this.lastRatio > 0 && ratio > Math.max(this.lastRatio, TARGET / 10);
    const restraint = rising ? Math.max((this.lastRatio / ratio) ** 0.1, 0.7) : 1;
    this.lastRatio = ratio;
    return restraint * (TARGET / ratio) ** GROWTH_POWER;
  }

  /**
   * With step doubling the tolerance is shared out over the time, with a little more for the first steps, where rough data need
   * very short ones. A pair goes on with its higher order, so each estimate may reach the tolerance. Not so where the data vary
   * quickly: both sets of weights integrate those nearly alike, and the errors of a ripple add up over its periods.
   */
  private allowed(share: number): number {
    const { report, stepper } = this;
    const shared = report.tol * Math.max(share, 0.1 / (stepper.steps + 1));
    if (!this.estimator.paired) return this.gain * shared;
    return this.quickData ? Math.min(report.tol / 4, PAIR_GAIN * shared) : report.tol;
  }

  private probe(dt: number): void {
    const { report } = this;
    const roundOff = this.estimator.measureNoise(dt);
    this.probed = this.stepper.steps;
    if (roundOff > (report.roundOff ?? report.tol)) report.roundOff = roundOff;
  }

  /** Halving the step divides the estimate by 2^(p + 1). */
  private measureGain(errors: readonly number[], halved: readonly number[]): void {
    const gains = halved.flatMap((error, k) => (error > this.estimator.noise[k] ? errors[k] / error / 2 - 1 : []));
    const gain = Math.min(...gains);
    if (Number.isFinite(gain)) this.gain = Math.min(Math.max(gain, 1), MAX_GAIN);
  }
}

function stalled(t: number, dt: number, cause?: RunError): RunError {
  const reason = cause
    ? `Even then, ${cause.reason}`
    : "Likely causes: a solution that blows up, data that jump, or a tolerance too tight for round-off.";
  return new RunError(
    t,
    `the step has shrunk to ${dt.toExponential(1)} without meeting the tolerance. ${reason}`,
    "step-too-small",
  );
}
