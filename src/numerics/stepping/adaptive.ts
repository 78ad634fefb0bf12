/** Steps chosen to meet a tolerance. The order of the scheme is measured and not given, since stiffness and data lower it. */
import { InputError, RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Model } from "../module/model.ts";
import type { Archive } from "../state/archive.ts";
import { Lookout } from "./forcing.ts";
import type { Stepper } from "./stepper.ts";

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
/** A step is kept unless it can grow by this much, so that its matrix need not be factored again. */
const WORTH_GROWING = 1.15;
/** A field that starts from nothing is measured against this share of the others, or of 1, until it outgrows it. */
const LEAST_SIZE = 1e-3;
/** A rough run ahead checks that guess. It has this tolerance, and ends `after` so many steps more once it has confirmed it. */
const SCOUT = { tol: 1e-2, after: 10, steps: 2000, runs: 8 };
/** A field that stays below this share of another may be nothing but round-off. */
const FAINT = 1e-10;
const ROUND_OFF = 1e-13;
/** Round-off is looked for this often, and sooner after a rejection. More than MAX_NOISE is something else. */
const [PROBE_EVERY, MAX_NOISE] = [50, 1e-6];
const HIDDEN_MODE = 1e-11;
/** Step doubling measures its order this often, and believes it up to 6. */
const MEASURE_EVERY = 12;
const MAX_GAIN = 2 ** 6 - 1;
/** The better solution of a pair is taken to be this many times more accurate than its estimate, as two half steps of order 4 are. */
const PAIR_GAIN = 2 ** 4 - 1;
/** Data vary quickly where they need steps of less than this share of the time to be covered. */
const QUICK_DATA = 0.05;

/** The two results of a trial step for one quantity, the better one first. */
type Pair = readonly [Float64Array, Float64Array];

/** The fields and their velocities. Fields that stand for derivatives in space follow from these. */
export function measuredNames({ fields }: Model): string[] {
  const derived = [...fields.values()].map(({ reduced }) => reduced?.name);
  return [...fields.keys()].filter((name) => !derived.includes(name) && !fields.get(name)?.carried);
}

export class Controller {
  readonly report: AdaptiveReport;
  private proposal = 0;
  /** What was proposed after the first step from the last row of a table. The next row is likely to need the same. */
  private atRow = Number.POSITIVE_INFINITY;
  private lastRatio = 0;
  /** The data have a pulse or a ripple here. */
  private hurried = false;
  /** Coefficients are quicker to compare than values, and as good unless they hide a mode. */
  private hiddenMode = false;
  /** Takes back a trial by step doubling. */
  private undo?: () => void;
  /** No step is asked to be more accurate than this, in each quantity. */
  private noise: number[] = [];
  private probed = Number.NEGATIVE_INFINITY;
  /** Richardson's 2^p - 1: how many times the error of the two half steps is smaller than the estimate. */
  private gain = 1;
  /** The largest magnitude that each measured quantity has had. */
  readonly sizes: number[];
  /** The quantities that start from nothing, until their sizes have been scouted. */
  private unsized: number[];
  /** A steep flux makes the coefficients beyond an end far larger than the field, whose size they then do not tell. */
  private readonly inflated: boolean[] = [];
  private readonly rough: Float64Array[] = [];
  private readonly saved: Float64Array[] = [];
  private watched?: { model: Model; lookout?: Lookout };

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
    const sizes = this.measured().map((values) => largestOf(values));
    const most = Math.max(...sizes);
    const isNothing = (size: number) => size < ROUND_OFF * Math.max(most, 1);
    this.sizes = sizes.map((size) => (isNothing(size) ? LEAST_SIZE * (isNothing(most) ? 1 : Math.min(most, 1)) : size));
    this.unsized = sizes.flatMap((size, k) => (isNothing(size) ? k : []));
  }

  archive(archive: Archive): void {
    archive.pass([this.report, this.noise, this.sizes, this.unsized, this.inflated]);
    [this.proposal, this.lastRatio, this.hurried] = archive.pass([this.proposal, this.lastRatio, this.hurried]);
    [this.atRow] = archive.pass([this.atRow]);
    [this.hiddenMode, this.probed, this.gain] = archive.pass([this.hiddenMode, this.probed, this.gain]);
  }

  /** Takes one step that is accurate enough. It is no longer than `longest`, and passes neither `until` nor a break in the data. */
  take(until: number, longest = Number.POSITIVE_INFINITY): void {
    if (this.unsized.length) this.scout(Math.max(until, this.stepper.model.time[1]));
    const { stepper, lookout } = this;
    const { time: t, model } = stepper;
    const horizon = until - model.time[0];
    if (!lookout) {
      this.stepTowards(until, horizon, longest, model.time[0]);
      return;
    }
    try {
      const { piece, end, stop, jumped } = lookout.enter(stepper, until);
      // A jump excites fast modes as rough initial data do.
      if (jumped) this.proposal = FIRST_STEP * horizon;
      const resolving = lookout.longestStep(t, piece);
      // Between two rows of a table the data are a straight line, however short.
      const whole = model.forcing?.tables && resolving >= piece[1] - t;
      this.hurried = resolving < QUICK_DATA * horizon && !whole;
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

  /** The data are the same on other knots. */
  remeshed(old: Model): void {
    if (this.watched?.model === old) this.watched.model = this.stepper.model;
  }

  /** New parameters make a new model, whose data may break elsewhere. */
  get lookout(): Lookout | undefined {
    const { model } = this.stepper;
    const negligible = Math.max(this.report.tol / 100, ROUND_OFF);
    if (this.watched?.model !== model)
      this.watched = { model, lookout: model.forcing && new Lookout(model.forcing, model.time, negligible) };
    return this.watched.lookout;
  }

  /**
   * Finds how large the quantities that start from nothing will be. Beside a guess that is too large their errors would
   * count for nothing, and beside one far too small their first steps could never be accurate enough.
   */
  private scout(until: number): void {
    const { stepper, sizes } = this;
    const back = stepper.save();
    for (let run = 0; this.unsized.length && run < SCOUT.runs; run++) {
      const scout = new Controller(stepper, SCOUT.tol, this.components, this.values);
      scout.unsized = [];
      for (const k of this.unsized) scout.sizes[k] = sizes[k];
      const seen = sizes.map(() => 0);
      try {
        for (let left = SCOUT.steps; left > 0 && stepper.time < until; left--) {
          scout.take(until);
          for (const [k, values] of this.measured().entries()) seen[k] = Math.max(seen[k], largestOf(values));
          if (this.unsized.every((k) => seen[k] >= sizes[k])) left = Math.min(left, SCOUT.after);
        }
      } catch (error) {
        if (!(error instanceof RunError)) throw error;
      } finally {
        back();
      }
      const tooLarge = this.unsized.filter((k) => seen[k] < sizes[k] && seen[k] > FAINT * Math.max(...seen));
      for (const k of this.unsized) sizes[k] = tooLarge.includes(k) ? seen[k] / 10 : Math.max(sizes[k], 1e-6 * seen[k]);
      this.unsized = tooLarge;
    }
    this.unsized = [];
  }

  /** `since` is the start or the last break, just after which very short steps are no sign of trouble. */
  private stepTowards(until: number, horizon: number, longest: number, since: number): void {
    const { stepper, report } = this;
    const { time: t, steps } = stepper;
    const left = until - t;
    const least = Math.max(1e-15 * Math.abs(t), 1e-12 * (t - since), 1e-18 * horizon);
    let wanted = Math.max(Math.min(this.proposal || FIRST_STEP * horizon, LONGEST_STEP * horizon, longest), least);
    let cause: RunError | undefined;
    for (let first = true; wanted >= Math.min(least, left); first = false) {
      // Two even steps are better than a full one and a sliver.
      const dt = left <= wanted * (1 + 1e-9) ? left : Math.min(wanted, left / 2);
      if (steps - this.probed >= PROBE_EVERY / (first ? 1 : 10)) this.probe(dt);
      const halved = !this.paired && (steps + 1) % MEASURE_EVERY === 0 ? this.errorsOf(dt / 2) : [];
      const trial = this.trial(dt);
      this.measureGain(trial.errors, halved);
      const allowed = this.allowed(dt / horizon);
      const ratio = Math.max(...trial.errors.map((error, k) => error / Math.max(allowed, this.noise[k])));
      if (ratio <= 1) {
        this.accept(dt, trial.pairs);
        stepper.time = dt === left ? until : t + dt;
        const factor = Math.min(this.growth(ratio), first ? MAX_GROWTH : 1);
        const next = factor > 1 && factor < WORTH_GROWING ? dt : dt * factor;
        // A step that was cut short for an output says little about the next.
        this.proposal = dt < wanted && factor > 1 ? Math.max(next, wanted) : next;
        return;
      }
      this.undo?.();
      report.rejected++;
      cause = trial.cause;
      wanted = dt * (Number.isFinite(ratio) ? Math.max((TARGET / ratio) ** (1 / 3), 1 / MAX_CUT) : 1 / 4);
    }
    throw stalled(t, wanted, cause);
  }

  private get paired(): boolean {
    return this.report.method === "embedded pair";
  }

  /** An error that is rising holds the step back, as in Gustafsson (1991). Else it would swing about a limit of stability. */
  private growth(ratio: number): number {
    const rising = this.lastRatio > 0 && ratio > Math.max(this.lastRatio, TARGET / 10);
    const restraint = rising ? Math.max((this.lastRatio / ratio) ** 0.1, 0.7) : 1;
    this.lastRatio = ratio;
    return restraint * (TARGET / ratio) ** 0.2;
  }

  /**
   * With step doubling the tolerance is shared out over the time, with a little more for the first steps, where rough data need
   * very short ones. A pair goes on with its higher order, so each estimate may reach the tolerance. Not so where the data vary
   * quickly: both sets of weights integrate those nearly alike, and the errors of a ripple add up over its periods.
   */
  private allowed(share: number): number {
    const { report, stepper } = this;
    const shared = report.tol * Math.max(share, 0.1 / (stepper.steps + 1));
    if (!this.paired) return this.gain * shared;
    return this.hurried ? Math.min(report.tol / 4, PAIR_GAIN * shared) : report.tol;
  }

  /** What remains of an estimate in a far shorter step is round-off, as in a field that is a derivative of another. */
  private probe(dt: number): void {
    const { report } = this;
    let found = this.errorsOf(1e-6 * dt);
    // The second weights of a pair need a mass matrix that can be inverted, which not all end rows give.
    if (this.paired && this.stepper.steps === 0 && !found.every((error) => error < MAX_NOISE)) {
      report.method = "step doubling";
      found = this.errorsOf(1e-6 * dt);
    }
    // End rows that the initial fit does not meet leave a mode that is zero at the knots and flips at every step.
    if (!this.hiddenMode && !this.paired && found.some((error) => error > HIDDEN_MODE)) {
      this.compareValues();
      found = this.errorsOf(1e-6 * dt);
    }
    const errors = found.map((error) => (error < MAX_NOISE ? error : 0));
    this.noise = errors.map((error) => Math.max(8 * error, ROUND_OFF));
    this.probed = this.stepper.steps;
    const most = Math.max(...errors);
    if (most > (report.roundOff ?? report.tol)) report.roundOff = most;
  }

  private compareValues(): void {
    const before = this.measured().map((coefficients) => largestOf(coefficients));
    this.hiddenMode = true;
    this.rough.length = 0;
    for (const [k, values] of this.measured().entries()) this.sizes[k] *= largestOf(values) / before[k] || 1;
  }

  /** Halving the step divides the estimate by 2^(p + 1). */
  private measureGain(errors: readonly number[], halved: readonly number[]): void {
    const gains = halved.flatMap((error, k) => (error > this.noise[k] ? errors[k] / error / 2 - 1 : []));
    const gain = Math.min(...gains);
    if (Number.isFinite(gain)) this.gain = Math.min(Math.max(gain, 1), MAX_GAIN);
  }

  private errorsOf(dt: number): number[] {
    const { errors } = this.trial(dt);
    this.undo?.();
    return errors;
  }

  /** The relative error of each quantity in a step of dt. It is infinite if the equations cannot be solved. */
  private trial(dt: number): { errors: number[]; pairs: Pair[]; cause?: RunError } {
    const { sizes } = this;
    try {
      const pairs = this.paired ? this.byPair(dt) : this.byDoubling(dt);
      return {
        pairs,
        errors: pairs.map(
          ([good, rough], k) => largestOf(good, rough) / Math.max(sizes[k], this.inflated[k] ? 0 : largestOf(good)),
        ),
      };
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      return { errors: sizes.map(() => Number.POSITIVE_INFINITY), pairs: [], cause: error };
    }
  }

  private byPair(dt: number): Pair[] {
    const { model, time } = this.stepper;
    for (const stage of model.stages) stage.solve(time, dt);
    model.embedded?.solve(time, dt);
    return measuredNames(model).flatMap((name) => {
      const field = model.fields.get(name);
      return field?.embedded ? [[field.next, field.embedded] as const] : [];
    });
  }

  private byDoubling(dt: number): Pair[] {
    const { stepper, rough } = this;
    this.undo = stepper.save(this.saved);
    stepper.take(dt);
    for (const [k, values] of this.measured().entries()) {
      if (rough[k]?.length !== values.length) rough[k] = new Float64Array(values.length);
      rough[k].set(values);
    }
    this.undo();
    stepper.take(dt / 2);
    stepper.take(dt / 2);
    stepper.steps--;
    return this.measured().map((values, k) => [values, rough[k]]);
  }

  private accept(dt: number, pairs: readonly Pair[]): void {
    const { stepper, report, sizes } = this;
    if (this.paired) {
      stepper.accept(dt);
      stepper.steps++;
    }
    const { model } = stepper;
    for (const [k, [good]] of pairs.entries()) {
      const size = largestOf(good);
      const valued = size > sizes[k] && !model.readout?.assign ? largestOf(this.values(measuredNames(model)[k])) : size;
      this.inflated[k] = size > 4 * valued;
      sizes[k] = Math.max(sizes[k], this.inflated[k] ? valued : size);
    }
    report.shortest = Math.min(report.shortest || dt, dt);
    report.longest = Math.max(report.longest, dt);
  }

  /** The coefficients of a global basis are never as good as values. */
  private measured(): Float64Array[] {
    const { model } = this.stepper;
    if (model.readout?.assign) return this.components.map(this.values);
    const names = measuredNames(model);
    return this.hiddenMode ? names.map(this.values) : names.flatMap((name) => model.fields.get(name)?.current ?? []);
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
