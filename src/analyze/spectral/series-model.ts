/** A program's own statements, run on series in dt, and the solution of its equations as such a series. */

import type { Form } from "../../derive/rewrite/form.ts";
import type { ModalStatement } from "../../derive/spectral/statements.ts";
import { atLevel, NEW, OLD, valueAt } from "../../derive/time/plan.ts";
import { DT, isJet, jetOf, T } from "../../model/jets.ts";
import type { Values } from "../../symbolic/evaluate.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { identity, solveInPlace } from "../algebra/dense.ts";
import { seriesEvaluator } from "./series-values.ts";
import { WaveSeries, WIDTH } from "./wave-series.ts";

const MAX_REPEATS = 1000;
/** Each round of a solve gains one degree in dt or in the wave. These further ones remove the error of the matrix. */
const SPARE_ROUNDS = 8;
const NUDGE = 1e-7;

export interface SeriesOptions {
  length: number;
  wave: readonly number[];
  start: number;
  volume: number;
  parameters: Values;
  /** The fields whose mean is free. */
  floating: readonly string[];
}

type Residuals = (value: (e: Expr) => WaveSeries) => WaveSeries[];

export class SeriesModel {
  /** The fields at each level, the coordinates, the data's wave, and the numbers that statements find. */
  readonly values = new Map<Expr, WaveSeries>();
  private readonly inverses = new Map<unknown, { inverse?: number[][]; powers: number[] }>();

  constructor(private readonly options: SeriesOptions) {
    this.values.set(DT, WaveSeries.of(options.length, [1], 1));
    this.setTime(0);
  }

  readonly held = (symbol: Sym): WaveSeries =>
    this.values.get(symbol) ??
    WaveSeries.of(this.options.length, [isJet(symbol) ? 0 : this.options.parameters(symbol)]);

  /** Sets t to that after some steps. */
  setTime(steps: number): void {
    const { length, start } = this.options;
    this.values.set(T, WaveSeries.sum([WaveSeries.of(length, [start]), this.held(DT).scaled(steps)]));
  }

  run(statements: readonly ModalStatement[]): void {
    for (const statement of statements) {
      const value = this.evaluator();
      if (statement.kind === "solve") {
        const { unknowns } = statement;
        for (const each of unknowns) this.values.set(each.value, value(each.start));
        const targets = unknowns.map((each) => each.value);
        this.solve(statement, targets, (now) => unknowns.map(({ equation }) => now(equation)));
      } else if (statement.kind === "if")
        this.run(value(statement.test).constant[0] ? statement.body : statement.otherwise);
      else if (statement.kind === "repeat") {
        const [count] = value(statement.count).constant;
        if (!(count <= MAX_REPEATS))
          for (const [key, each] of this.values) this.values.set(key, each.scaled(Number.NaN));
        for (let round = 0; round < count && count <= MAX_REPEATS; round++) {
          this.values.set(statement.counter, WaveSeries.of(this.options.length, [round]));
          this.run(statement.body);
        }
      } else {
        for (const [target, found] of [...statement.values].map(([each, e]) => [each, value(e)] as const))
          this.values.set(target, found);
      }
    }
  }

  /** Brings level n into line with the constraints, and gives each field's Taylor series from there, by Picard's iteration. */
  solution({ laws }: Form): Map<string, WaveSeries> {
    const constraints = laws.filter((law) => law.kind === "constraint");
    const constrained = constraints.map(({ field }) => valueAt(field, OLD.name));
    const atStart: Residuals = (value) => constraints.map(({ residual }) => value(atLevel(residual, OLD)));
    // These start far from their solution, so each round takes a new matrix.
    for (let round = 0; round < 2 * SPARE_ROUNDS && !this.iterate({}, constrained, atStart, 1); round++);
    const targets = laws.map(({ field }) => valueAt(field, NEW.name));
    for (const [k, { field }] of laws.entries()) this.values.set(targets[k], this.held(valueAt(field, OLD.name)));
    this.solve(laws, targets, (value) =>
      laws.map((law) => {
        if (law.kind === "constraint") return value(atLevel(law.residual, NEW));
        const rate = value(atLevel(law.rate, NEW));
        const integral = rate.with((power) => rate.at(power - 1).map((each) => each / (power || 1)));
        return value(atLevel(law.quantity, NEW))
          .minus(value(atLevel(law.quantity, OLD)))
          .minus(integral);
      }),
    );
    return new Map(laws.map(({ field }, k) => [field, this.held(targets[k])]));
  }

  private evaluator() {
    return seriesEvaluator({ ...this.options, held: this.held, known: this.values });
  }

  private solve(key: unknown, targets: readonly Sym[], equations: Residuals): void {
    if (this.iterate(key, targets, equations, this.options.length + SPARE_ROUNDS)) return;
    for (const target of targets) this.values.set(target, this.held(target).scaled(Number.NaN));
  }

  /**
   * Newton's method, with the matrix that the equations have as dt vanishes. That is the same in every step, so `key` keeps it.
   * The result says whether the values at dt = 0 have settled, without which no later power has.
   */
  private iterate(key: unknown, targets: readonly Sym[], equations: Residuals, rounds: number): boolean {
    const residuals = () =>
      equations(this.evaluator()).map((residual, k) => {
        const isFree = this.options.floating.includes(jetOf(targets[k])?.field ?? "");
        return isFree
          ? WaveSeries.sum([residual.minus(residual.ofMode(0)), this.held(targets[k]).ofMode(0)])
          : residual;
      });
    const matrix = this.inverses.get(key) ?? this.linearize(targets, residuals);
    this.inverses.set(key, matrix);
    const { inverse, powers } = matrix;
    let settled = false;
    for (const _ of range(1, rounds)) {
      const misses = residuals();
      if (misses.every((miss) => !miss.values.some(Boolean))) return true;
      settled = true;
      const sides = range(0, this.options.length - 1).map((power) =>
        misses.flatMap((miss, i) => miss.at(power + powers[i])),
      );
      for (const [k, target] of targets.entries()) {
        const correction = this.held(target).with((power) =>
          range(k * WIDTH, (k + 1) * WIDTH - 1).map((row) =>
            inverse ? inverse[row].reduce((total, w, j) => (w ? total + w * sides[power][j] : total), 0) : Number.NaN,
          ),
        );
        settled &&= Math.hypot(...correction.at(0)) <= 1e-12 * (1 + Math.hypot(...this.held(target).at(0)));
        this.values.set(target, this.held(target).minus(correction));
      }
    }
    return settled;
  }

  /** Each equation is taken at the lowest power of dt in which it feels an unknown. */
  private linearize(targets: readonly Sym[], residuals: () => WaveSeries[]) {
    const base = residuals();
    const columns = targets.flatMap((target) => {
      const own = this.held(target);
      const nudge = NUDGE * (Math.hypot(...own.at(0)) || 1);
      const changes = range(0, WIDTH - 1).map((j) => {
        this.values.set(target, WaveSeries.sum([own, WaveSeries.of(own.length, Array(j).fill(0).concat(nudge))]));
        return residuals().map((moved, i) =>
          moved
            .minus(base[i])
            .scaled(1 / nudge)
            .trimmed(),
        );
      });
      this.values.set(target, own);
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
