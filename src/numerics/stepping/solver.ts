import { InputError } from "../errors.ts";
import { copiedRows } from "../functions/table.ts";
import type { Model, Readout } from "../module/model.ts";
import { placement } from "../module/placement.ts";
import { type About, Setup, type SolverNames, type SolverOptions } from "../module/setup.ts";
import { Reader } from "../readout/reader.ts";
import { realNameOf } from "../readout/readout.ts";
import { StaggeredReader } from "../readout/staggered.ts";
import { type Move, Remesher } from "../remeshing/remesher.ts";
import { type Archive, Saving, withKeepers } from "../state/archive.ts";
import { assignValues } from "../state/coefficients.ts";
import { codeOf, hashOf, opened, type SolverState, STATE_FORMAT } from "../state/state.ts";
import { checkedValues, requireEnough, setLevels, type Values } from "../state/values.ts";
import { inProblemTime, withProblemTime } from "./clock.ts";
import { Grading } from "./graded.ts";
import { Integrator } from "./integrator.ts";
import { withRecurrence } from "./recurrence/recurrence.ts";
import { withSearch } from "./steady/search.ts";
import { checkedStep } from "./step-rules.ts";
import { Stepper } from "./stepper.ts";

export { divideSpan, timeBetween } from "./even-steps.ts";

const readerOf = (model: Model): Readout =>
  model.readout ?? ([...model.fields.values()].some(({ at }) => at) ? new StaggeredReader(model) : new Reader(model));

const gradingOf = ({ grading = 1, time }: Model) => (grading === 1 ? undefined : new Grading(grading, time));

type Numbers<Name extends string> = { readonly [Key in Name]?: number };

/** A generated solver on one grid. It starts at the problem's initial time. */
export class Solver<Names extends SolverNames = SolverNames> extends Integrator<Names> {
  /** The options that `reset` returns to. */
  private readonly created: SolverOptions;
  /** The cells along each axis at the start. */
  private readonly grid: readonly number[];
  private setup!: Setup;

  constructor(
    about: About,
    private readonly build: (setup: Setup) => Model,
    options: SolverOptions<Names>,
  ) {
    super(about);
    const { parameters, schemeParameters, functions, tables } = options as SolverOptions;
    // The caller may change its own records before a `reset`.
    this.created = {
      ...options,
      parameters: { ...parameters },
      schemeParameters: { ...schemeParameters },
      functions: { ...functions },
      tables: copiedRows(tables),
    };
    this.start(this.created);
    this.grid = this.stepper.model.axes.map(({ mesh }) => this.setup.adapted ?? mesh.cells);
  }

  /** Builds the model, and gives it the initial data, or else the level that an archive holds. */
  private start(options: SolverOptions, archive?: Archive): void {
    const { about } = this;
    const setup = new Setup(about, options);
    const model = this.modelOf(setup);
    if (options.given && !setup.takesGiven)
      throw new InputError(
        `${about.problem} starts from its own formulas.`,
        "Leave this out, or give it `initialFrom`.",
        ["given"],
      );
    const { epoch = 0, backwards } = model;
    const [start, end] = model.time;
    if (!(start < end))
      throw new InputError(
        `[${start + epoch}, ${epoch + (backwards ? -end : end)}] is not a span of time${backwards ? " that runs backwards" : ""}.`,
        `Keep the end ${backwards ? "before" : "after"} the start, as the problem has it.`,
        ["time"],
      );
    if (options.dt !== undefined || model.requiredStep !== undefined)
      checkedStep(model, about.scheme, options.dt ?? model.requiredStep);
    withProblemTime(model, () => this.begin(model, setup, options, archive));
  }

  /** Forgets all earlier steps, and goes on with a new model. */
  private begin(model: Model, setup: Setup, options: SolverOptions, archive?: Archive): void {
    const reader = readerOf(model);
    this.stepper = new Stepper(model, !archive);
    [this.reader, this.options, this.setup, this.grading] = [reader, options, setup, gradingOf(model)];
    this.leg = this.savedFindings = this.progress = this.stopped = undefined;
    if (archive) this.stepper.archive(archive);
    else for (const lookup of model.lookups ?? []) this.readings().check(lookup);
    this.remesher = this.remesherFor(options);
    if (!archive) this.remesher?.start();
    this.stopEvent = undefined;
    this.chooseStepControl();
  }

  private remesherFor({ tol = 0, detail }: SolverOptions): Remesher | undefined {
    const { adapted } = this.setup;
    if (!adapted) return undefined;
    // A tolerance that the steps refuse is refused before any mesh is sought for it.
    this.chooseStepControl();
    const move: Move = (knots, carry) => {
      const { stepper } = this;
      const options = { ...this.options, schemeParameters: { ...this.options.schemeParameters, knots } };
      const setup = new Setup(this.about, options);
      const [model, old] = [this.modelOf(setup), stepper.model];
      Object.assign(model.numbers ?? {}, old.numbers);
      carry(model);
      stepper.adopt(model);
      [this.reader, this.options, this.setup] = [readerOf(model), options, setup];
      this.controller?.remeshed(old);
      this.watchStop()?.before();
    };
    return new Remesher(this.stepper, tol, adapted, detail, move);
  }

  /** The value of each parameter of the problem. `about.defaults` has those that it was generated with. */
  get parameters(): Record<Names["parameter"], number> {
    return { ...this.setup.values.parameters } as Record<Names["parameter"], number>;
  }

  get schemeParameters(): Record<Names["schemeParameter"], number> {
    return { ...this.setup.values.schemeParameters } as Record<Names["schemeParameter"], number>;
  }

  /** Changes parameters of the problem, and goes on from the current solution. */
  setParameters(parameters: Numbers<Names["parameter"]>): this {
    return this.rebuild({ ...this.options, parameters: { ...this.options.parameters, ...parameters } });
  }

  /** Gives tables other rows, and goes on from the current solution. */
  setTables(tables: NonNullable<SolverOptions<Names>["tables"]>): this {
    const before = this.options;
    this.rebuild({ ...before, tables: { ...before.tables, ...copiedRows(tables) } });
    try {
      for (const lookup of this.stepper.model.lookups ?? []) if (!lookup.initial) this.readings().check(lookup);
    } catch (error) {
      this.rebuild(before);
      throw inProblemTime(this.stepper.model, error);
    }
    return this;
  }

  /** Changes parameters of the scheme, and goes on from the current solution. */
  setSchemeParameters(parameters: Numbers<Names["schemeParameter"]>): this {
    const { setup } = this;
    const read = () => this.components.map((name) => [name, this.own(name).values] as const);
    const before = read();
    return this.atomically(() => {
      this.rebuild({ ...this.options, schemeParameters: { ...this.options.schemeParameters, ...parameters } });
      const changes = (name: string) =>
        setup.values.schemeParameters[name] !== this.setup.values.schemeParameters[name];
      const defining = this.stepper.model.setting?.defining?.find(changes);
      if (defining)
        throw new InputError(
          `${this.about.scheme} carries a quantity that ${defining} defines.`,
          "Create a new solver for it.",
          ["schemeParameters"],
        );
      // With a parameter of the basis, the same coefficients stand for other values.
      const moved = read().some(([, values], k) => values.some((value, i) => value !== before[k][1][i]));
      if (moved) this.setValues(Object.fromEntries(before) as never);
    });
  }

  /**
   * Gives fields new values at the points of `own`, and goes on from those at the current time. A multistep formula starts
   * anew, unless it is also given its earlier levels, the latest first.
   */
  setValues(...levels: [now: Values<Names["field"]>, ...earlier: Values<Names["field"]>[]]): this {
    const { about, options, stepper } = this;
    if (!about.defaults) throw new InputError("this module is too old to be given values.", "Generate it again.");
    const given = levels.map((level) => checkedValues(level, (name) => this.own(name).values.length));
    for (const level of given) for (const [name, values] of level) level.set(name, this.signed(name, values));
    requireEnough(stepper, given, about.scheme);
    const { model } = stepper;
    const spacing = given.length > 1 ? this.checkedStep(this.dt) / (model.sweeps ? model.stages.length : 1) : 0;
    return this.atomically(() => {
      setLevels(this.rebuild(options).stepper, model, given, spacing);
      this.chooseStepControl();
    });
  }

  /** Adds the same noise at every call, of up to `size`, to each value. It is for tests of stability, and starts nothing anew. */
  perturb(size: number): this {
    const { model } = this.rebuild(this.options).stepper;
    const before = new Map(Array.from(model.fields, ([name, { current }]) => [name, current.slice()]));
    for (const { current } of model.fields.values()) current.fill(0);
    for (const name of this.components) {
      const noise = this.own(name).values.map((_, i) => (size * hashOf(`${i * i} ${name} ${i}`)) / 2 ** 31);
      assignValues(model, realNameOf(name), noise);
    }
    // An earlier level, such as u[n-1], gets the noise of its field, since a difference would act as a velocity.
    for (const [name, { current }] of model.fields)
      if (name.includes("[")) current.set(model.fields.get(name.replace(/\[.*/, ""))?.current ?? []);
    for (const [name, { current }] of model.fields)
      current.set(current.map((noise, i) => noise + Number(before.get(name)?.[i])));
    return this;
  }

  /** All that later steps depend on. Saving changes nothing. */
  save(): SolverState {
    if (this.progress !== undefined) throw new InputError("the solver is within a step.", "Save it after that.");
    const { about, t, steps, grid } = this;
    const { dt, tol, cfl, parameters, schemeParameters } = this.options;
    const archive = new Saving();
    this.stepper.archive(archive);
    this.archive(archive, true);
    return {
      format: STATE_FORMAT,
      scheme: about.scheme,
      problem: about.problem,
      cells: [...grid],
      t,
      steps,
      options: JSON.parse(JSON.stringify({ dt, tol, cfl, parameters, schemeParameters })),
      code: codeOf(this.build),
      shapes: archive.shapes,
      bits: archive.bits,
    };
  }

  /** Returns to a state that a solver of this module and grid has saved, with its parameters and its choice of steps. */
  restore(state: SolverState): this {
    const archive = opened(state, this.about, this.grid);
    const { functions, tables, given, detail } = this.options;
    const options = { ...state.options, cells: this.grid, functions, tables, given, detail };
    const before = { ...this };
    try {
      this.start(options, archive);
      this.archive(archive, state.code === codeOf(this.build));
    } catch (error) {
      Object.assign(this, before);
      throw error;
    }
    this.options = options;
    return this;
  }

  /** Another solver in the same state, which shares no array with this one. */
  clone(): this {
    return (Object.assign(Object.create(Object.getPrototypeOf(this)), this) as this).restore(this.save());
  }

  /** Returns to the state in which it was created, with the parameters that it had then. */
  reset(): this {
    this.start(this.created);
    return this;
  }

  /** Saves or restores all but the level. Kept matrices and predictors serve only the code that has made them. */
  private archive(archive: Archive, sameCode: boolean): void {
    const { march, keepers = [] } = this.stepper.model;
    [this.leg, this.savedFindings] = archive.pass([this.leg, march && this.steps ? this.findings : undefined]);
    if (this.stepper.model.stop) [this.stopped] = archive.pass([this.stopped]);
    this.watchStop()?.archive(archive);
    this.controller?.archive(archive);
    this.courantSteps?.archive(archive);
    this.remesher?.archive(archive);
    if (!sameCode) return;
    this.controller?.monitor?.archive(archive);
    for (const keeper of keepers) keeper.archive(archive);
  }

  /** Makes a change, or if that is refused, none of it. */
  private atomically(change: () => void): this {
    const before = this.save();
    try {
      change();
    } catch (error) {
      this.restore(before);
      throw inProblemTime(this.stepper.model, error);
    }
    return this;
  }

  private modelOf(setup: Setup): Model {
    const model = placement.around(setup.size, () => withKeepers(() => withSearch(withRecurrence(this.build(setup)))));
    if (this.about.axes) model.axes[0].mesh.coordinate = this.about.axes[0];
    return model;
  }

  /** Goes on from the current level with a new model. */
  private rebuild(options: SolverOptions): this {
    const setup = new Setup(this.about, options);
    const [model, old] = [this.modelOf(setup), this.stepper.model];
    const lengths = ({ fields }: Model) => String(Array.from(fields.values(), ({ current }) => current.length));
    for (const [axis, { mesh }] of old.axes.entries()) {
      const fresh = model.axes[axis].mesh;
      let moves = fresh.left !== mesh.left || fresh.h !== mesh.h || lengths(model) !== lengths(old);
      for (let j = 1; j < mesh.cells && !moves; j++) moves = fresh.at(j) !== mesh.at(j);
      if (moves)
        throw new InputError("these parameters move the domain or its knots.", "Create a new solver for them.", [
          "parameters",
        ]);
      [fresh.cells, fresh.right] = [mesh.cells, mesh.right];
    }
    const grading = gradingOf(model);
    this.stepper.moveTo(model);
    [this.reader, this.options, this.setup, this.grading] = [readerOf(model), options, setup, grading];
    return this;
  }
}
