/** The domain in which statements run on `WaveSeries`. It also gives the solution of the equations as such a series. */

import type { Program } from "../../derive/program/program.ts";
import type { Statement } from "../../derive/program/statements.ts";
import type { Form } from "../../derive/rewrite/form.ts";
import type { Solve } from "../../derive/spectral/statements.ts";
import { atLevel, NEW, OLD, valueAt } from "../../derive/time/plan.ts";
import { DT, isJet, jetOf, T } from "../../model/jets.ts";
import { entryOf } from "../../symbolic/cache.ts";
import type { Values } from "../../symbolic/evaluate.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { type Dense, identity, solveInPlace } from "../algebra/dense.ts";
import type { Domain } from "../step/walk.ts";
import { type SeriesSetting, seriesEvaluator } from "./formulas.ts";
import { WaveSeries } from "./wave-series.ts";

/** A wave has no ends, so a solve needs no conditions. */
type SeriesSolve = Pick<Solve, "kind" | "unknowns">;
export type SeriesStatement = Statement<SeriesSolve>;

/** Each round of a solve gains one degree in dt or in the wave. These further ones remove the error of the matrix. */
const SPARE_ROUNDS = 8;
const NEWTON_ROUNDS = 16;
/** The relative step of the differences that give the matrix, and the relative correction at which a solve has settled. */
const [NUDGE, SETTLED] = [1e-7, 1e-12];

export interface SeriesOptions extends Pick<SeriesSetting, "ring" | "wave" | "volume"> {
  /** The time of the first level n. */
  start: number;
  /** The variable of the series, or a number. */
  dt: WaveSeries;
  parameters: Values;
}

/** Equations for some values. */
interface System {
  targets: readonly Sym[];
  residuals(value: (e: Expr) => WaveSeries): WaveSeries[];
}

/** The inverse of the matrix of a system, where each equation is taken at one of these powers of dt. */
interface Chord {
  inverse?: Dense;
  powers: number[];
}

export class SeriesDomain implements Domain<SeriesSolve> {
  /** The fields at each level, the coordinates, the data's wave, and the numbers that statements find. */
  readonly values = new Map<Expr, WaveSeries>();
  private readonly chords = new Map<object, Chord>();

  constructor(
    private readonly program: Pick<Program, "form" | "floating">,
    private readonly options: SeriesOptions,
  ) {
    this.values.set(DT, options.dt);
    this.setTime(0);
  }

  readonly read = (symbol: Sym): WaveSeries =>
    this.values.get(symbol) ?? this.options.ring.of([isJet(symbol) ? 0 : this.options.parameters(symbol)]);

  /** Sets t to that after some steps. */
  setTime(steps: number): void {
    const { ring, start, dt } = this.options;
    this.values.set(T, WaveSeries.sum([ring.of([start]), dt.scaled(steps)]));
  }

  readonly formulas = {
    assign: (values: ReadonlyMap<Sym, Expr>) => {
      const value = this.evaluator();
      this.set(
        [...values.keys()],
        [...values.values()].map((e) => value(e)),
      );
    },
    numberOf: (e: Expr) => this.evaluator()(e).constant[0],
  };

  shift(sources: ReadonlyMap<string, string>): void {
    const atLevels = (levels: Iterable<string>) =>
      [...levels].flatMap((level) => this.program.form.fields.map(({ name }) => valueAt(name, level)));
    this.set(atLevels(sources.keys()), atLevels(sources.values()).map(this.read));
  }

  solve(solve: SeriesSolve): void {
    const { unknowns } = solve;
    this.formulas.assign(new Map(unknowns.map(({ value, start }) => [value, start])));
    const targets = unknowns.map(({ value }) => value);
    this.solveSystem(solve, { targets, residuals: (value) => unknowns.map(({ equation }) => value(equation)) });
  }

  /** Brings level n into line with the constraints, and gives each field's Taylor series from there, by Picard's iteration. */
  solution({ laws }: Form): Map<string, WaveSeries> {
    const constraints = laws.filter((law) => law.kind === "constraint");
    this.newton({
      targets: constraints.map(({ field }) => valueAt(field, OLD.name)),
      residuals: (value) => constraints.map(({ residual }) => value(atLevel(residual, OLD))),
    });
    const targets = laws.map(({ field }) => valueAt(field, NEW.name));
    this.set(
      targets,
      laws.map(({ field }) => this.read(valueAt(field, OLD.name))),
    );
    const residuals: System["residuals"] = (value) =>
      laws.map((law) => {
        if (law.kind === "constraint") return value(atLevel(law.residual, NEW));
        const rate = value(atLevel(law.rate, NEW));
        const integral = rate.with((power) => rate.at(power - 1).map((each) => each / (power || 1)));
        const change = value(atLevel(law.quantity, NEW)).minus(value(atLevel(law.quantity, OLD)));
        return change.minus(integral);
      });
    this.solveSystem(laws, { targets, residuals });
    return new Map(laws.map(({ field }, k) => [field, this.read(targets[k])]));
  }

  private set(targets: readonly Sym[], values: readonly WaveSeries[]): void {
    for (const [k, target] of targets.entries()) this.values.set(target, values[k]);
  }

  private evaluator() {
    return seriesEvaluator({ ...this.options, read: this.read, known: this.values });
  }

  /** The matrix at the start values serves most solves, and is the same in every step, so `key` keeps it. A failure leaves NaN. */
  private solveSystem(key: object, system: System): void {
    const { targets } = system;
    const [starts, rounds] = [targets.map(this.read), this.options.ring.length + SPARE_ROUNDS];
    const kept = entryOf(this.chords, key, () => this.chordOf(system));
    if (this.iterate(system, kept, rounds)) return;
    this.set(targets, starts);
    if (this.newton(system) && this.iterate(system, this.chordOf(system), rounds)) return;
    this.set(
      targets,
      starts.map((start) => start.scaled(Number.NaN)),
    );
  }

  /** For values that start far from their solution, each round takes a new matrix. */
  private newton(system: System): boolean {
    return range(1, NEWTON_ROUNDS).some(() => this.iterate(system, this.chordOf(system), 1));
  }

  /** A field with a free constant has its mean set to zero, in place of the mean of its equation. */
  private residualsOf({ targets, residuals }: System): WaveSeries[] {
    return residuals(this.evaluator()).map((residual, k) =>
      this.program.floating.includes(jetOf(targets[k])?.field ?? "")
        ? WaveSeries.sum([residual.minus(residual.ofMode(0)), this.read(targets[k]).ofMode(0)])
        : residual,
    );
  }

  /** The chord method. The result says whether the terms without dt have settled, without which no later power has. */
  private iterate(system: System, { inverse, powers }: Chord, rounds: number): boolean {
    const { length, width } = this.options.ring;
    let settled = false;
    for (const _ of range(1, rounds)) {
      const misses = this.residualsOf(system);
      if (misses.every((miss) => !miss.values.some(Boolean))) return true;
      if (!inverse) return false;
      settled = true;
      const sides = range(0, length - 1).map((power) => misses.flatMap((miss, i) => miss.at(power + powers[i])));
      for (const [k, target] of system.targets.entries()) {
        const [value, rows] = [this.read(target), inverse.slice(k * width, (k + 1) * width)];
        const correction = value.with((power) =>
          rows.map((row) => row.reduce((total, weight, j) => (weight ? total + weight * sides[power][j] : total), 0)),
        );
        settled &&= Math.hypot(...correction.at(0)) <= SETTLED * (1 + Math.hypot(...value.at(0)));
        this.values.set(target, value.minus(correction));
      }
      if (settled && length === 1) break;
    }
    return settled;
  }

  /** Each equation is taken at the lowest power of dt in which it feels an unknown. */
  private chordOf(system: System): Chord {
    const { ring } = this.options;
    const base = this.residualsOf(system);
    const columns = system.targets.flatMap((target) => {
      const value = this.read(target);
      const nudge = NUDGE * (Math.hypot(...value.at(0)) || 1);
      const changes = range(0, ring.width - 1).map((j) => {
        this.values.set(target, WaveSeries.sum([value, ring.of(Array(j).fill(0).concat(nudge))]));
        const differences = this.residualsOf(system).map((moved, i) => moved.minus(base[i]));
        return differences.map((difference) => difference.scaled(1 / nudge).trimmed());
      });
      this.values.set(target, value);
      return changes;
    });
    const powers = base.map((_, i) =>
      Math.min(...columns.flatMap((column) => (column[i].isZero ? [] : column[i].lowest))),
    );
    const entries = columns.map((column) => column.flatMap((change, i) => change.at(powers[i])));
    const rows = entries.map((_, i) => entries.map((column) => column[i]));
    return { inverse: powers.every(Number.isFinite) ? solveInPlace(rows, identity(rows.length)) : undefined, powers };
  }
}
