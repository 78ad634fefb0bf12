/** The twin with its data frozen at one place, and what the compiled step does there to one small wave. */

import { hasJets, jetName, jetOf, jetsIn, rankOf } from "../../../model/jets.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import { inner, range } from "../../../symbolic/lists.ts";
import { turned } from "../../algebra/complex.ts";
import type { Place } from "../../problem/state.ts";
import { Unprobed } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { minus, Response, scaled } from "./response.ts";
import { levelsOf } from "./smooth-wave.ts";
import { type Dials, dialName } from "./twin.ts";

/** The cells of a twin that carries one wave, by the number of axes. The lattice of the analysis fits on them. */
const CELLS = [96, 12, 12];
/** The height of a wave over that of its field. Its square and its round-off are then alike, for a nonlinear equation. */
const HEIGHT = 4e-6;
/** The step is linear in a wave of any height if the equation is. */
const LINEAR_HEIGHT = 0.1;
/** A uniform state that moves by less than this share is at rest. */
const AT_REST = 1e-9;

export class FrozenTwin {
  /** The data at the place, and the fields as they are in the uniform state. */
  readonly values: Values;
  /** Whether the linearized equations are those of the place. A uniform state lacks the slopes that they may hold. */
  readonly faithful: boolean;
  private readonly levels: { name: string; size: number }[];
  private readonly uniform: Dials = {};

  /** The fields are `share` times their initial values at the place. */
  constructor(
    private readonly step: CompiledStep,
    readonly place: Place,
    private readonly spacings: readonly number[],
    share = 1,
  ) {
    const { state, coefficients } = step.dispersion;
    const { equations } = state.program.problem;
    const [levels, at] = [levelsOf(state), state.at(place, spacings)];
    const factors = coefficients.flat().map(({ coefficient }) => coefficient);
    if (jetsIn(...factors).some((jet) => !rankOf(jet) && !levels.some(({ field }) => field === jet.field)))
      throw new Unprobed("a coefficient depends on a field that a constraint sets");
    const bases = new Map(
      levels.map(({ name, field, symbol }) => [name, name === field ? share * at(symbol) || 0 : 0]),
    );
    this.values = (symbol) => {
      const jet = jetOf(symbol);
      return jet ? (bases.get(jetName({ ...jet, level: undefined })) ?? 0) : at(symbol);
    };
    this.faithful = factors.every((e) => !hasJets(e) || evaluate(e, at) === evaluate(e, this.values));
    this.levels = levels.map(({ name, base, height }) => ({ name, size: Math.abs(base) + height }));
    this.uniform[dialName("Time")] = place.t;
    for (const [axis, x] of place.point.entries()) this.uniform[dialName("Place", axis)] = x;
    for (const [name, base] of bases) this.uniform[dialName("Base", name)] = base;
    for (const [i, { residual }] of equations.entries())
      this.uniform[dialName("Source", i)] = evaluate(residual, this.values);
  }

  dials(cells: number): Dials {
    const lengths = this.spacings.map((h, axis) => [dialName("Length", axis), cells * h]);
    return { ...this.uniform, ...Object.fromEntries(lengths) };
  }

  solver(cells: number, dials: Dials = {}): Solver {
    return this.step.twin.solver(cells, { ...this.dials(cells), ...dials });
  }

  /** The nearest wave that fits on the twin. */
  fitted(thetas: readonly number[]): number[] {
    const unit = (2 * Math.PI) / CELLS[thetas.length - 1];
    return thetas.map((theta) => unit * Math.round(theta / unit));
  }

  /** The number of levels that together fix the next one. */
  private get window(): number {
    const { program, dispersion } = this.step;
    const { fields } = program.form;
    // Only the problem's own fields are read, so a velocity that the scheme carries beside them takes as many levels again.
    const stored = (program.depth + 1) * (fields.some(({ standsFor }) => standsFor?.t) ? 2 : 1);
    const carried = fields.filter((field) => field.carried).length;
    return stored + Math.ceil(carried / dispersion.state.program.problem.fields.length);
  }

  /** For each of some levels of a run, the values of each field over its size. */
  private run(dials: Dials, dt: number, steps: number): number[][][] {
    const { program, dispersion } = this.step;
    const sizes = dispersion.state.program.problem.fields.map(
      (field) => this.levels.find(({ name }) => name === field)?.size ?? this.levels[0].size,
    );
    // The start-up is no part of the step, and the first step brings a constrained field into line.
    const skipped = program.startup.length + Number(program.form.laws.some(({ kind }) => kind === "constraint"));
    const solver = this.solver(CELLS[this.spacings.length - 1], dials);
    const levels = range(0, skipped + steps).map((n) => {
      if (n) solver.step(solver.dt ?? dt);
      return solver.components.map((name, k) => Array.from(solver.own(name).values, (value) => value / sizes[k]));
    });
    return levels.slice(skipped);
  }

  /** Follows a wave in each free initial value in turn, for enough steps to show `count` factors. */
  response(wave: readonly number[], dt: number, count = 1): Response {
    const { isLinear } = this.step;
    const thetas = this.fitted(wave);
    const steps = Math.max(count, 2 * this.window - 1);
    const uniform = this.run({}, dt, steps);
    const drifts = uniform.flatMap((level) => level.map((values, k) => Math.abs(values[0] - uniform[0][k][0])));
    if (!isLinear && Math.max(...drifts) > AT_REST)
      throw new Unprobed("no uniform state of the equations stays at rest");

    const nodes = range(0, CELLS[thetas.length - 1] - 1);
    const angles = thetas.reduce((all, theta) => nodes.flatMap((j) => all.map((angle) => angle + j * theta)), [0]);
    const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
    const numbers = Object.fromEntries(
      thetas.map((theta, axis) => [dialName("Number", axis), theta / this.spacings[axis]]),
    );
    const amplitudes = (height: number, phase: number) =>
      this.levels.map(({ name, size }) => {
        const field = this.levels.find((each) => `${each.name}_t` === name);
        const dials = {
          [dialName("Height", name)]: height * (field ? field.size / dt : size),
          [dialName("Phase", name)]: phase,
        };
        return this.run({ ...numbers, ...dials }, dt, steps).map((level, n) => {
          const changes = level.map((values, k) => minus(values, uniform[n][k]));
          const parts = changes.flatMap((change) => [inner(change, cosines), -inner(change, sines)]);
          return scaled(turned(-phase), parts).map((part) => part / (height * angles.length));
        });
      });
    // The longest and the shortest wave have no sine, and so no phase.
    const phases = sines.every((sine) => Math.abs(sine) < 1e-9) ? [0, 0] : [0.4, 1.3];
    const height = isLinear ? LINEAR_HEIGHT : HEIGHT;
    const [runs, others] = [amplitudes(height, phases[0]), amplitudes(0.7 * height, phases[1])];
    return new Response(thetas, runs, others, this.window, (10 * Number.EPSILON) / height);
  }
}
