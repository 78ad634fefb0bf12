import { InputError, RunError } from "./errors.ts";
import { findFrontStep } from "./front.ts";
import type { Field, Front, Model } from "./model.ts";
import { Reader } from "./reader.ts";
import { type About, Setup, type SolverOptions } from "./setup.ts";

export interface Norms {
  max: number;
  l2: number;
  rms: number;
}

const MAX_STEPS = 1e10;

/** Even steps no longer than dt that cover a span. Round-off in span/dt neither adds nor drops one. */
export function divideSpan(span: number, dt: number): { steps: number; dt: number } {
  const ratio = span / dt;
  const whole = Math.round(ratio);
  if (whole > 0 && Math.abs(ratio - whole) <= 1e-12 * whole) return { steps: whole, dt };
  const steps = Math.ceil(ratio);
  if (steps > MAX_STEPS) throw new InputError(`this would take ${steps} steps.`, "Use a longer step.", ["dt"]);
  return { steps, dt: steps ? span / steps : dt };
}

function checkedStep(dt: number | undefined): number {
  if (typeof dt === "number" && dt > 0 && Number.isFinite(dt)) return dt;
  throw new InputError(`the time step is ${dt ?? "missing"}.`, "Give a positive number.", ["dt"]);
}

/** A generated solver on one grid. It starts at the problem's initial time. */
export class Solver {
  private model: Model;
  private reader: Reader;
  private fieldList: Field[];
  private time: number;
  private count = 0;

  constructor(
    readonly about: About,
    private readonly build: (setup: Setup) => Model,
    private options: SolverOptions,
  ) {
    this.model = build(new Setup(about, options));
    this.reader = new Reader(this.model);
    this.fieldList = [...this.model.fields.values()];
    const [start, end] = this.model.time;
    if (!(start < end))
      throw new InputError(`[${start}, ${end}] is not a span of time.`, "Put the start first.", ["time"]);
    if (this.model.front && options.dt !== undefined) this.refuseStep();
    if (options.dt !== undefined) checkedStep(options.dt);
    this.time = start;
    this.model.fit.solve(start, 0);
  }

  get t(): number {
    return this.time;
  }

  /** The end of the problem's own span of time. */
  get endTime(): number {
    return this.model.time[1];
  }

  /** The number of steps taken so far. */
  get steps(): number {
    return this.count;
  }

  get cells(): number {
    return this.model.mesh.cells;
  }

  /** The output points. */
  get x(): Float64Array {
    return new Float64Array(this.reader.count).map((_, j) => this.reader.point(j));
  }

  /** The position of a moving boundary, and its error where the exact one is known. */
  get front(): { position: number; error?: number } | undefined {
    const { front, mesh } = this.model;
    return front && { position: mesh.right, error: front.exact && Math.abs(mesh.right - front.exact(this.time)) };
  }

  /** Takes one step, of the solver's own dt unless another is given. */
  step(dt = this.options.dt): this {
    const { front } = this.model;
    if (!front) this.take(checkedStep(dt));
    else if (dt !== undefined) this.refuseStep();
    else if (!this.recede(front, Number.POSITIVE_INFINITY))
      throw new RunError(this.time, "the front has used up the mesh.");
    return this;
  }

  /**
   * Steps to `until` exactly, shortening dt evenly if it must. With a moving boundary it stops at the last level
   * up to `until` instead.
   */
  advance(until = this.endTime, afterStep?: (solver: this) => void): this {
    const start = this.time;
    const slack = 1e-14 * Math.abs(start);
    if (!(until >= start - slack && Number.isFinite(until))) {
      throw new InputError(`the solver is at t = ${start} and cannot reach ${until}.`, "Give a later time.", ["until"]);
    }
    const { front } = this.model;
    if (front) {
      while (this.recede(front, until)) afterStep?.(this);
      return this;
    }
    const { steps, dt } = divideSpan(until - start > slack ? until - start : 0, checkedStep(this.options.dt));
    for (let n = 1; n <= steps; n++) {
      this.take(dt);
      this.time = n === steps ? until : start + n * dt;
      afterStep?.(this);
    }
    return this;
  }

  /** A field, or one of its derivatives in x, at the output points. */
  values(field = this.about.fields[0], derivative = 0): Float64Array {
    return this.reader.values(field, derivative);
  }

  /** A field, or one of its derivatives in x, at any point of the domain. */
  evaluate(field: string, x: number, derivative = 0): number {
    return this.reader.evaluate(field, x, derivative);
  }

  /** The exact solution at the output points, if the problem gives it. */
  exact(field = this.about.fields[0]): Float64Array | undefined {
    const exact = this.model.exact.get(field);
    if (!exact) return undefined;
    const values = new Float64Array(this.reader.count);
    for (let j = 0; j < values.length; j++) values[j] = exact(this.reader.point(j), this.time);
    return values;
  }

  /** The error of each field whose exact solution is known. */
  errors(): Record<string, Norms> {
    const errors: Record<string, Norms> = {};
    for (const field of this.about.fields) {
      const exact = this.exact(field);
      if (!exact) continue;
      const values = this.values(field);
      let [max, weighted, squares] = [0, 0, 0];
      for (let j = 0; j < values.length; j++) {
        const error = values[j] - exact[j];
        max = Math.max(max, Math.abs(error));
        weighted += this.reader.width(j) * error * error;
        squares += error * error;
      }
      if (!Number.isFinite(max))
        throw new RunError(this.time, `the exact solution for ${field} is not finite. Check its formula.`);
      errors[field] = { max, l2: Math.sqrt(weighted), rms: Math.sqrt(squares / values.length) };
    }
    return errors;
  }

  /** Each density, integrated by the trapezoidal rule, or by the midpoint rule where the output is at midpoints. */
  invariants(): Record<string, number> {
    const { count } = this.reader;
    const hasEnds = count > this.cells;
    const integrals = [...this.model.invariants].map(([name, { uses, density }]) => {
      const columns = uses.map(([field, derivative]) => this.values(field, derivative));
      let total = 0;
      for (let j = 0; j < count; j++) {
        const share = hasEnds && (j === 0 || j === count - 1) ? 0.5 : 1;
        total += share * this.reader.width(j) * density(this.reader.point(j), this.time, ...columns.map((c) => c[j]));
      }
      return [name, total];
    });
    return Object.fromEntries(integrals);
  }

  /** Changes parameters of the problem, and goes on from the current solution. */
  setParameters(parameters: Readonly<Record<string, number>>): this {
    const options = { ...this.options, parameters: { ...this.options.parameters, ...parameters } };
    const model = this.build(new Setup(this.about, options));
    const { mesh } = this.model;
    if (model.mesh.left !== mesh.left || model.mesh.h !== mesh.h) {
      throw new InputError("these parameters move the domain.", "Create a new solver for them.", ["parameters"]);
    }
    [model.mesh.cells, model.mesh.right] = [mesh.cells, mesh.right];
    const fieldList = [...model.fields.values()];
    for (const [k, field] of fieldList.entries()) field.current.set(this.fieldList[k].current);
    [this.model, this.reader, this.fieldList, this.options] = [model, new Reader(model), fieldList, options];
    return this;
  }

  private take(dt: number): void {
    const { stages } = this.model;
    for (let i = 0; i < stages.length; i++) stages[i].solve(this.time, dt);
    this.accept(dt);
  }

  private accept(dt: number): void {
    const { fieldList } = this;
    for (let k = 0; k < fieldList.length; k++) fieldList[k].current.set(fieldList[k].next);
    this.time += dt;
    this.count++;
  }

  /** Moves the front back by one cell, unless that passes `until` or leaves too few cells. */
  private recede(front: Front, until: number): boolean {
    const { mesh } = this.model;
    const { cells, right } = mesh;
    if (cells <= front.minimumCells) return false;
    const speed = front.speed(this.time);
    let accepted = false;
    mesh.right = mesh.at(cells - 1);
    mesh.cells--;
    try {
      const dt = findFrontStep(this.model, front, this.time, speed);
      accepted = this.time + dt <= until + 1e-9 * dt;
      if (accepted) this.accept(dt);
      return accepted;
    } finally {
      if (!accepted) [mesh.cells, mesh.right] = [cells, right];
    }
  }

  private refuseStep(): never {
    throw new InputError(`${this.about.scheme} finds each step from the moving boundary.`, "Leave dt out.", ["dt"]);
  }
}
