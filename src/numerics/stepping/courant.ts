/** Steps that follow from a Courant number: dt times the sum over the axes of speed/width, where that is greatest. */
import { InputError, RunError } from "../errors.ts";
import type { Readout, Speeds } from "../module/model.ts";
import type { Archive } from "../state/archive.ts";
import type { Stepper } from "./stepper.ts";

/** A step is taken again if it ends with waves this many times too fast for it, as when an inflow sets in. */
const SURGE = 2;
/** Where nothing moves yet, the first step is this share of the span. No step is more than `SURGE` times the last. */
const AT_REST = 1e-3;
/** The states that are tried within the largest jump of a single field, whose fastest wave may lie between its ends. */
const WITHIN_JUMP = 16;

export interface CourantReport {
  cfl: number;
  shortest: number;
  longest: number;
}

/** For each output point, the reciprocal of the distance to its nearer neighbour. */
const closenessOf = (points: Float64Array): Float64Array =>
  points.map((x, j) => 1 / Math.min(x - (points[j - 1] ?? -Infinity), (points[j + 1] ?? Infinity) - x));

export class Courant {
  readonly report: CourantReport;
  private readonly saved: Float64Array[] = [];
  private readonly axes: { points: Float64Array; closeness: Float64Array }[];
  /** The rate that was found last, and the level that it belongs to. */
  private latest?: { rate: number; speeds: Speeds; steps: number };
  /** The longest step that was allowed last time. */
  private last = Number.POSITIVE_INFINITY;

  constructor(
    private readonly stepper: Stepper,
    cfl: number,
    private readonly reader: () => Readout,
  ) {
    if (!(typeof cfl === "number" && cfl > 0 && Number.isFinite(cfl)))
      throw new InputError(`the Courant number is ${cfl}.`, "Give a positive number, such as 0.4.", ["cfl"]);
    this.report = { cfl, shortest: Number.POSITIVE_INFINITY, longest: 0 };
    this.axes = reader().axes.map((axis) => ({ points: axis.points(), closeness: closenessOf(axis.points()) }));
    if (this.speeds.steady && this.rate() === 0) throw noWaves("with these parameters, no wave moves.");
  }

  archive(archive: Archive): void {
    archive.pass(this.report);
    this.last = archive.pass(this.last);
  }

  /** The longest step that the current level allows. */
  get step(): number {
    const [start, end] = this.stepper.model.time;
    const rate = this.rate();
    const first = this.last === Number.POSITIVE_INFINITY && rate === 0;
    return first ? AT_REST * (end - start) : Math.min(this.report.cfl / rate, SURGE * this.last);
  }

  /** Takes one step. `fitted` shortens it, so that a whole number of such steps reaches the time aimed at. */
  take(fitted: (longest: number) => number): void {
    const { stepper, report } = this;
    const undo = this.speeds.steady || stepper.model.startup ? undefined : stepper.save(this.saved);
    for (let longest = this.step; ; ) {
      const dt = fitted(longest);
      stepper.take(dt);
      const allowed = undo ? report.cfl / this.rate() : dt;
      if (!undo || dt <= SURGE * allowed) {
        this.last = longest;
        [report.shortest, report.longest] = [Math.min(report.shortest, dt), Math.max(report.longest, dt)];
        return;
      }
      undo();
      this.latest = undefined;
      longest = Math.max(allowed, dt / SURGE ** 3);
      if (stepper.time + longest === stepper.time)
        throw new RunError(stepper.time, "the waves have become too fast for any step.", "step-too-small");
    }
  }

  private get speeds(): Speeds {
    const { speeds } = this.stepper.model;
    if (!speeds) throw noWaves("the equations have no real wave speeds, to which a Courant number could refer.");
    return speeds;
  }

  private rate(): number {
    const { latest, speeds } = this;
    const { steps, time } = this.stepper;
    if (latest?.speeds === speeds && (speeds.steady || latest.steps === steps)) return latest.rate;
    const rate = this.greatest(speeds, time);
    if (!Number.isFinite(rate)) {
      const reason = "a wave speed is not finite. A depth, a density or a pressure may have fallen to 0 or below.";
      throw new RunError(time, reason, "blow-up");
    }
    this.latest = { rate, speeds, steps };
    return rate;
  }

  private greatest({ uses, rate }: Speeds, t: number): number {
    const { axes } = this;
    const fields = uses.map(({ field, derivatives }) => this.reader().values(field, derivatives, t));
    const inputs = [t, ...axes.flatMap(() => [0, 0]), ...fields.map(() => 0)];
    const first = 1 + 2 * axes.length;
    const place = (node: number) => {
      for (let a = 0, rest = node; a < axes.length; a++) {
        const { points, closeness } = axes[a];
        const j = rest % points.length;
        rest = (rest - j) / points.length;
        inputs[1 + a] = points[j];
        inputs[1 + axes.length + a] = closeness[j];
      }
    };
    const nodes = axes.reduce((count, { points }) => count * points.length, 1);
    let greatest = 0;
    for (let node = 0; node < nodes; node++) {
      place(node);
      for (let i = 0; i < fields.length; i++) inputs[first + i] = fields[i][node];
      greatest = Math.max(greatest, rate(...inputs));
    }
    if (fields.length !== 1) return greatest;
    const [values] = fields;
    let jump = 1;
    for (let node = 2; node < nodes; node++)
      if (Math.abs(values[node] - values[node - 1]) > Math.abs(values[jump] - values[jump - 1])) jump = node;
    place(jump);
    for (let k = 1; k < WITHIN_JUMP; k++) {
      inputs[first] = values[jump - 1] + (k / WITHIN_JUMP) * (values[jump] - values[jump - 1]);
      greatest = Math.max(greatest, rate(...inputs) || 0);
    }
    return greatest;
  }
}

const noWaves = (reason: string) => new InputError(reason, "Give dt instead, or a tolerance.", ["cfl"]);
