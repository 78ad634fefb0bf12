/**
 * The past of a field, as Caputo's derivative weighs it: the integral of u_t(s) (t - s)^(-order)/Gamma(1 - order) over the steps so far,
 * with u linear in each. The integral is linear in u, so it is taken of the coefficients, whatever the space.
 */
import { InputError } from "../errors.ts";
import { Gamma } from "../functions/gamma.ts";
import { addMultiple } from "../linear/vectors.ts";
import type { Archive } from "../state/archive.ts";

export interface MemoryDefinition {
  /** The order as the problem states it. Above 1, the field is a velocity, and takes the rest of the order. */
  order: number;
  velocity?: boolean;
  /** The field at the old level and at the new one. */
  current: Float64Array;
  next: Float64Array;
  /** Receives what the earlier steps add to the derivative at the new level. */
  history: Float64Array;
  /** Receives the derivative at the old level. */
  derivative?: Float64Array;
  /** The relative error that the kernel may have as a sum of exponentials. With 0, every step is kept and summed. */
  tolerance: number;
  /** The length of the problem's span of time. */
  span: number;
}

/** A way to keep the steps. */
interface Past {
  /** Takes in a step. The array is not changed until the next one. */
  add(increment: Float64Array, dt: number): void;
  /** Adds the steps so far to `history`, as they weigh after one more. */
  weigh(history: Float64Array, dt: number): void;
}

/** The exponentials hold their tolerance for this many spans. */
const HORIZON = 1000;

/** Takes a mode on by one step and adds it to the history, in one pass. */
function decayAndAdd(
  history: Float64Array,
  weight: number,
  mode: Float64Array,
  decay: number,
  gain: number,
  increment: Float64Array,
): void {
  // independent
  for (let j = 0; j < history.length; j++) {
    const value = decay * mode[j] + gain * increment[j];
    mode[j] = value;
    history[j] += weight * value;
  }
}

/** The sum as it is written. Step n costs n passes over the grid. */
class EveryStep implements Past {
  private readonly steps: { increment: Float64Array; dt: number }[] = [];

  constructor(private readonly order: number) {}

  add(increment: Float64Array, dt: number): void {
    this.steps.push({ increment: increment.slice(), dt });
  }

  weigh(history: Float64Array, next: number): void {
    const power = 1 - this.order;
    const scale = Gamma(1 + power);
    let age = next;
    for (const { increment, dt } of [...this.steps].reverse()) {
      // This is (age + dt)^power - age^power, which would cancel for the first of graded steps.
      addMultiple(history, (age ** power * Math.expm1(power * Math.log1p(dt / age))) / (dt * scale), increment);
      age += dt;
    }
  }
}

/**
 * The kernel is an integral of exp(-rate t) over all rates, and the trapezoidal rule in a suitable variable makes that a short sum
 * (McLean, Exponential sum approximations for t^(-beta), 2018). Each term has a mode, which a step updates in one pass. A mode that
 * dies within a step remembers nothing, so modes come and go with the length of the steps, which need not be known beforehand.
 */
class Exponentials implements Past {
  private readonly modes: Float64Array[] = [];
  private readonly terms: { rate: number; weight: number }[] = [];
  private last?: { increment: Float64Array; dt: number };
  /** The number of modes that have taken in the last step. */
  private updated = 0;
  private elapsed = 0;
  /** exp(-depth) is negligible. */
  private readonly depth: number;

  constructor(
    private readonly order: number,
    tolerance: number,
    private readonly horizon: number,
  ) {
    this.depth = 2 - Math.log(tolerance);
  }

  add(increment: Float64Array, dt: number): void {
    this.last = { increment, dt };
    this.updated = 0;
    this.elapsed += dt;
  }

  weigh(history: Float64Array, next: number): void {
    if (this.elapsed + next > this.horizon) {
      const remedy = "Lengthen the problem's `time`, or take the exact sum, with a tolerance of 0.";
      throw new InputError(`the history reaches only ${HORIZON} times the problem's span.`, remedy, ["until"]);
    }
    if (!this.last) return;
    const { modes, updated } = this;
    const { increment, dt } = this.last;
    let k = 0;
    for (; this.term(k).rate * Math.min(dt, next) < this.depth; k++) {
      const { rate, weight } = this.term(k);
      const gain = k < updated ? 0 : rate * dt > 1e-20 ? -Math.expm1(-rate * dt) / (rate * dt) : 1;
      modes[k] ??= new Float64Array(history.length);
      const decay = k < updated ? 1 : Math.exp(-rate * dt);
      decayAndAdd(history, weight * Math.exp(-rate * next), modes[k], decay, gain, increment);
    }
    this.updated = modes.length = k;
  }

  /** The terms are numbered from the slowest. The rate at x is exp(x - exp(-x))/horizon. */
  private term(k: number): { rate: number; weight: number } {
    const { order, depth, terms } = this;
    if (terms[k]) return terms[k];
    const spacing = Math.PI ** 2 / (depth + 2);
    const x = k * spacing - Math.log(depth / order);
    const logarithm = x - Math.exp(-x) - Math.log(this.horizon);
    const density = (Math.sin(Math.PI * order) / Math.PI) * Math.exp(order * logarithm) * (1 + Math.exp(-x));
    terms[k] = { rate: Math.exp(logarithm), weight: spacing * density };
    return terms[k];
  }
}

export class Memory {
  private readonly order: number;
  private readonly increment: Float64Array;
  private past: Past;

  constructor(private readonly definition: MemoryDefinition) {
    const { order, velocity, tolerance, span, current } = definition;
    const least = velocity ? 1 : 0;
    if (!(order > least && order <= least + 1)) {
      throw new InputError(
        `Caputo's derivative has the order ${order}, and this solver is derived for one between ${least} and ${least + 1}.`,
        "Change the order in the problem itself. Only one above 1 takes an initial u_t.",
      );
    }
    if (!(tolerance === 0 || (tolerance >= 1e-15 && tolerance <= 0.1))) {
      const remedy = "Give a number from 1e-15 to 0.1, or 0 for the exact sum.";
      throw new InputError(`the history cannot have the tolerance ${tolerance}.`, remedy);
    }
    this.order = order - least;
    this.increment = new Float64Array(current.length);
    this.past = tolerance ? new Exponentials(this.order, tolerance, HORIZON * span) : new EveryStep(this.order);
  }

  /** Fills the history for a step of this length. */
  recall(dt: number): void {
    this.past.weigh(this.definition.history.fill(0), dt);
  }

  /** Takes in the step that has just been solved, before its new level becomes the current one. */
  record(dt: number): void {
    const { increment, order } = this;
    const { current, next, history, derivative } = this.definition;
    increment.set(next);
    addMultiple(increment, -1, current);
    this.past.add(increment, dt);
    derivative?.set(history);
    if (derivative) addMultiple(derivative, dt ** -order / Gamma(2 - order), increment);
  }

  archive(archive: Archive): void {
    archive.pass([this.increment, this.definition.derivative, this.past]);
  }

  /** Goes on from the past of the same field in another model. */
  continueFrom({ order, past, definition: { derivative, tolerance } }: Memory): void {
    if (order !== this.order || tolerance !== this.definition.tolerance)
      throw new InputError(
        "these parameters change the order of a derivative, or how its past is kept.",
        "Create a new solver for them.",
        ["parameters"],
      );
    this.past = past;
    if (derivative) this.definition.derivative?.set(derivative);
  }
}
