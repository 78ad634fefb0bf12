/** The twin with its data frozen at one place, and what the compiled step does there to one small wave. */

import { hasJets, jetName, jetOf, jetsIn, rankOf } from "../../model/jets.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import { inner, range } from "../../symbolic/lists.ts";
import { type Complex, distance, largestModulus, modulus } from "../algebra/complex.ts";
import { addRow } from "../algebra/dense.ts";
import { complexEigenvalues } from "../algebra/eigenvalues.ts";
import type { Place } from "../problem/state.ts";
import { type Estimate, Unprobed } from "./experiment.ts";
import { levelsOf } from "./orbit.ts";
import type { CompiledStep } from "./step.ts";
import { type Dials, dialName } from "./twin.ts";

/** The cells of a twin that carries one wave, by the number of axes. The lattice of the analysis fits on them. */
const CELLS = [96, 12, 12];
/** The height of a wave over that of its field. Its square and its round-off are then alike, for a nonlinear equation. */
const HEIGHT = 4e-6;
/** Two waves of other heights and phases that differ by this share show that the step is not linear in them. */
const NONLINEAR = 1e-3;

const norm = (a: readonly number[]) => Math.sqrt(inner(a, a));
/** A complex vector is held as real and imaginary parts in turn. */
const times = ([re, im]: Complex, a: readonly number[]) =>
  a.map((value, i) => re * value + (i % 2 ? im : -im) * a[i ^ 1]);
const minus = (a: readonly number[], b: readonly number[]) => a.map((value, i) => value - b[i]);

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

  /** Follows a wave in each free initial value in turn, for enough steps to show `count` factors. */
  response(wave: readonly number[], dt: number, count = 1): Response {
    const { program, dispersion } = this.step;
    const thetas = this.fitted(wave);
    const cells = CELLS[thetas.length - 1];
    const { fields } = dispersion.state.program.problem;
    // Only the problem's own fields are read, so a velocity that the scheme carries beside them takes as many levels again.
    const window =
      (program.depth + 1) * (program.form.fields.some(({ standsFor }) => standsFor?.t) ? 2 : 1) +
      Math.ceil(program.form.fields.filter(({ carried }) => carried).length / fields.length);
    // The start-up is no part of the step, and the first step brings a constrained field into line.
    const first = program.startup.length + Number(program.form.laws.some(({ kind }) => kind === "constraint"));
    const last = first + Math.max(count, 2 * window - 1);
    const angles = thetas.reduce(
      (all, theta) => range(0, cells - 1).flatMap((j) => all.map((a) => a + j * theta)),
      [0],
    );
    const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
    const sizes = fields.map((field) => this.levels.find(({ name }) => name === field)?.size ?? this.levels[0].size);
    const run = (dials: Dials) => {
      const solver = this.solver(cells, dials);
      const levels = range(0, last).map((n) => {
        if (n) solver.step(solver.dt ?? dt);
        return solver.components.map((name, k) => Array.from(solver.own(name).values, (value) => value / sizes[k]));
      });
      return levels.slice(first);
    };
    const still = run({});
    const isReal = sines.every((sine) => Math.abs(sine) < 1e-9);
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
        return run({ ...numbers, ...dials }).map((level, n) => {
          const changes = level.map((values, k) => minus(values, still[n][k]));
          const parts = changes.flatMap((change) => [inner(change, cosines), -inner(change, sines)]);
          return times([Math.cos(phase), -Math.sin(phase)], parts).map((part) => part / (height * angles.length));
        });
      });
    const height = this.step.isLinear ? 0.1 : HEIGHT;
    const [runs, others] = [amplitudes(height, isReal ? 0 : 0.4), amplitudes(0.7 * height, isReal ? 0 : 1.3)];
    const drifts = still.flatMap((level) => level.map((values, k) => Math.abs(values[0] - still[0][k][0])));
    if (!this.step.isLinear && Math.max(...drifts) > 1e-9)
      throw new Unprobed("no uniform state of the equations stays at rest");
    return new Response(thetas, runs, others, window, (10 * Number.EPSILON) / height);
  }
}

/** For each run and level, the complex amplitude of the wave in each field. */
type Runs = readonly (readonly number[])[][];

export class Response {
  /** The share of the amplitudes by which two sets of runs differ. */
  private readonly noise: number;
  private readonly size: number;

  /** `window` levels together fix the next one. */
  constructor(
    readonly thetas: readonly number[],
    private readonly runs: Runs,
    private readonly others: Runs,
    private readonly window: number,
    roundOff: number,
  ) {
    this.size = Math.max(...runs.flat().map(norm));
    this.noise =
      (roundOff + Math.max(...runs.flat().map((level, n) => norm(minus(level, others.flat()[n]))))) / this.size;
    if (!(this.size > 1e3 * roundOff && Number.isFinite(this.noise)))
      throw new Unprobed("the wave is lost in round-off");
  }

  get isLinear(): boolean {
    return this.noise < NONLINEAR;
  }

  /** Each factor G takes its own part out of the sequence, as y[n+1] - G y[n]. The share that is left should be noise. */
  remainder(factors: readonly Complex[]): Estimate {
    const left = this.runs.flatMap((run) =>
      factors.reduce(
        (levels, G) =>
          levels.slice(1).map((next, n) => minus(next, times(G, levels[n])).map((part) => part / (1 + modulus(G)))),
        run,
      ),
    );
    return { value: Math.max(...left.map(norm)) / this.size, doubt: this.noise };
  }

  factors(): Complex[] {
    return this.factorsIn(this.runs);
  }

  /** The largest |G| that the runs show. */
  radius(): Estimate {
    const [factors, others] = [this.runs, this.others].map((runs) => this.factorsIn(runs));
    const [value, other] = [factors, others].map(largestModulus);
    // Noise moves two close roots by more than it moves one, and a double root by its square root.
    const gap = Math.min(1, ...factors.flatMap((a, i) => factors.slice(0, i).map((b) => distance(a, b))));
    const moved = this.noise / Math.max(gap, Math.sqrt(this.noise));
    return { value, doubt: 5 * Math.abs(value - other) + 10 * moved * Math.max(value, 1) };
  }

  /** The eigenvalues of the map from each window of levels to the next, on the space that those span. */
  private factorsIn(runs: Runs): Complex[] {
    const stacked = (run: Runs[number], n: number) => run.slice(n, n + this.window).flat();
    const pairs = runs.flatMap((run) => range(0, this.window - 1).map((n) => [stacked(run, n), stacked(run, n + 1)]));
    const floor = Math.min(1e3 * this.noise, 0.1) * Math.max(...pairs.map(([from]) => norm(from)));
    const basis: number[][][] = [];
    for (;;) {
      const longest = pairs.reduce((a, b) => (norm(b[0]) > norm(a[0]) ? b : a));
      const length = norm(longest[0]);
      if (!(length > floor)) break;
      const units = [0, 1].map((im) => longest.map((vector) => times([(1 - im) / length, im / length], vector)));
      basis.push(...units);
      for (const pair of pairs) {
        const shares = units.map(([from]) => inner(from, pair[0]));
        for (const [k, unit] of units.entries()) for (const side of [0, 1]) addRow(pair[side], -shares[k], unit[side]);
      }
    }
    return complexEigenvalues(basis.map(([row]) => basis.map(([, image]) => inner(row, image))));
  }
}
