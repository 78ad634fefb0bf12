/**
 * What the numerical solution leaves in the differential equations. The compiled step takes a smooth wave through some
 * levels, whose derivatives at the origin of the twin are then put into the laws. To leading order, the result is minus the
 * truncation error.
 */

import type { Posed } from "../../derive/program/program.ts";
import { statedLaws } from "../../derive/rewrite/form.ts";
import { fieldSymbol, isJet, type Jet, jetName, jetOf, ordersOf, rankOf } from "../../model/jets.ts";
import { interpolationWeights } from "../../numerics/mesh/stencil.ts";
import { Solver } from "../../numerics/stepping/solver.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, evaluator, type Values } from "../../symbolic/evaluate.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { modulus } from "../algebra/complex.ts";
import { OFF_CENTRE, type Place, State } from "../problem/state.ts";
import { residualOf } from "../step/equations.ts";
import { plainLaw } from "../truncation/truncation.ts";
import { type Estimate, tried } from "./experiment.ts";
import type { CompiledStep } from "./step.ts";
import { TimeDifferences } from "./time-differences.ts";
import { type Dials, dialName, freeValues, moved } from "./twin.ts";

/** For each free initial value, a level and a height that keep a wave within the range of the problem's own data. */
export function levelsOf(state: State<Posed>) {
  return freeValues(state.program.problem).map((name, k) => {
    const field = name.replace(/_t$/, "");
    const symbol = fieldSymbol(field, 0, Number(field !== name));
    const values = state.places.map((place) => state.at(place)(symbol)).filter(Number.isFinite);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const base = high > low ? (low + high) / 2 + (low + high < 0 ? -0.3 : 0.3) * (high - low) : values[0] || 0.4;
    const height = Math.max(high > low ? 0.15 * (high - low) : 0, 0.1 * Math.abs(base));
    // The phases keep the origin away from the extrema and the inflections of the first few waves.
    return { name, field, symbol, base, height, phase: [0.8, 2.3, 0.65, 3.9, 5.5, 2.45, 0.95][k % 7] };
  });
}

/** A wave on the twin, long enough for the terms of lower order to have their say. */
export class SmoothWave {
  readonly dials: Dials = { [dialName("Live")]: 1 };
  readonly place: Place;
  readonly lengths: number[];
  /** The fastest rate at which the equations change the wave. */
  readonly rate: number;
  private state?: State<Posed>;

  /** `shorter` divides the length of the wave, and `lower` multiplies its height. */
  constructor(
    private readonly step: CompiledStep,
    shorter: number,
    lower: number,
  ) {
    const { dispersion } = step;
    const { state } = dispersion;
    const span = state.end - state.start;
    const place = state.within(OFF_CENTRE, state.timeAt(0.23));
    const longest = state.domain.map(({ left, right }, axis) => (2 * Math.PI * (1 + 0.23 * axis)) / (right - left));
    const relations = [place, ...dispersion.extremes].map((each) => dispersion.rates(each, longest));
    const rateOf = (times: number) => Math.max(1 / span, ...relations.flatMap((rates) => rates(times)).map(modulus));
    const multiples = range(0, 12).map((k) => 1.5 ** k);
    const times = shorter * (multiples.find((each) => rateOf(each) > 3 * rateOf(0)) ?? 1);
    [this.place, this.rate] = [place, rateOf(times)];
    this.lengths = longest.map((k) => (2 * Math.PI) / (times * k));
    const set = (kind: string, of: string | number, value: number) => (this.dials[dialName(kind, of)] = value);
    set("Time", "", place.t);
    for (const [axis, k] of longest.entries()) {
      set("Place", axis, place.point[axis]);
      set("Length", axis, this.lengths[axis]);
      set("Number", axis, times * k);
    }
    const levels = levelsOf(state);
    for (const { name, field, base, height, phase } of levels) {
      const speed = name !== field && 0.7 * this.rate * (levels.find((each) => each.name === field)?.height ?? 1);
      set("Base", name, speed ? 0.3 * lower * speed : base);
      set("Height", name, lower * (speed || height));
      set("Phase", name, phase);
    }
    // On a periodic grid, a constraint such as Poisson's equation takes only data of mean zero.
    const starts = () => tried(() => step.twin.solver(8, this.dials)) instanceof Solver;
    if (statedLaws(step.program.form).some(({ kind }) => kind === "constraint") && !step.shared("takes a mean", starts))
      for (const { name } of levels) set("Base", name, 0);
  }

  /** An integral or a largest value of the problem's own terms, over the twin's initial values. */
  scalar(symbol: Sym): number {
    this.state ??= new State(this.step.twin.at(this.dials));
    return this.state.scalar(symbol, 0, [], (values) => (each) => evaluate(moved(each), values));
  }

  /** A derivative of the initial values at the origin, if they give it. */
  initial(jet: Jet): number | undefined {
    const name = jetName({ field: jet.field, x: 0, t: jet.t });
    const [base, height, phase] = ["Base", "Height", "Phase"].map((kind) => this.dials[dialName(kind, name)]);
    if (base === undefined) return undefined;
    const scale = this.lengths.reduce(
      (total, length, axis) => total * ((2 * Math.PI) / length) ** ordersOf(jet)[axis],
      1,
    );
    return (rankOf(jet) ? 0 : base) + height * scale * Math.cos(phase + (rankOf(jet) * Math.PI) / 2);
  }
}

/** The equations whose residuals are measured, each with the field whose error terms it should show. */
export function measuredEquations({ program, dispersion }: CompiledStep): { field: string; residual: Expr }[] {
  if (program.kind === "spectral")
    return dispersion.state.program.problem.equations.map(({ residual }) => ({ field: "", residual }));
  return statedLaws(program.form).map((law) => ({ field: law.field, residual: residualOf(plainLaw(program, law)) }));
}

/** One run, read at its `count`-th level by differences of an order above `degree`. */
export class Orbit {
  readonly dt: number;
  private readonly levels: Map<string, Float64Array>[] = [];
  private readonly jets = new Map<string, Estimate>();
  private readonly inTime: TimeDifferences;
  /** For each field, the origin in cells from its first point along each axis. */
  private readonly origins = new Map<string, number[]>();
  readonly data: Values;

  constructor(
    step: CompiledStep,
    private readonly wave: SmoothWave,
    private readonly cells: number,
    count: number,
    longest: number,
    private readonly degree: number,
  ) {
    const { program, dispersion } = step;
    const solver = step.twin.solver(cells, wave.dials);
    this.dt = solver.dt ?? longest;
    this.inTime = new TimeDifferences(step, degree);
    const { reach } = this.inTime;
    const fields =
      program.kind === "stencil"
        ? program.form.fields
        : dispersion.state.program.problem.fields.map((name) => ({ name, standsFor: undefined }));
    const read = (name: string, standsFor?: Jet) => {
      const { points, values } = solver.own(standsFor?.t ? jetName(standsFor) : name);
      this.origins.set(
        name,
        points.map(([first], axis) => (-first * cells) / wave.lengths[axis]),
      );
      return values;
    };
    for (let n = 0; n <= count + reach; n++) {
      if (n) solver.step(this.dt);
      if (n >= count - reach)
        this.levels.push(new Map(fields.map(({ name, standsFor }) => [name, read(name, standsFor)])));
    }
    this.data = dispersion.state.data({ ...wave.place, t: wave.place.t + count * this.dt });
  }

  /** A derivative of the numerical solution at the origin. Its doubt is that of round-off. */
  jet(jet: Jet): Estimate {
    return entryOf(this.jets, jetName(jet), () => this.differenced(jet));
  }

  private differenced(jet: Jet): Estimate {
    const { cells } = this;
    let [nodes, weights] = [[0], [1]];
    for (const [axis, origin] of (this.origins.get(jet.field) ?? []).entries()) {
      const order = ordersOf(jet)[axis];
      const reach = order || origin ? ((order + 1) >> 1) + (this.degree >> 1) + 1 : 0;
      const around = range(-reach - Number(origin < 0), reach);
      const own = interpolationWeights(around, origin, order).map(
        (w) => w * (cells / this.wave.lengths[axis]) ** order,
      );
      nodes = nodes.flatMap((node) => around.map((j) => node + ((j + 9 * cells) % cells) * cells ** axis));
      weights = weights.flatMap((weight) => own.map((w) => weight * w));
    }
    const centre = this.levels[this.inTime.reach].get(jet.field)?.[0] ?? Number.NaN;
    let [value, squares] = [jet.t || rankOf(jet) ? 0 : centre, 0];
    for (const [n, inTime] of this.inTime.weights(jet.t).entries()) {
      const values = this.levels[n].get(jet.field) ?? [];
      for (let i = 0; inTime && i < nodes.length; i++) {
        const weight = (inTime * weights[i]) / this.dt ** jet.t;
        value += weight * (values[nodes[i]] - centre);
        squares += (weight * values[nodes[i]]) ** 2;
      }
    }
    return { value, doubt: Number.EPSILON * Math.sqrt(squares) };
  }

  residual(e: Expr): Estimate {
    const jets = new Map(
      symbolsOf(e)
        .filter(isJet)
        .map((symbol) => [symbol, this.jet(jetOf(symbol) as Jet)]),
    );
    const value = evaluator((symbol) => jets.get(symbol)?.value ?? this.data(symbol));
    const doubts = [...jets].map(([symbol, { doubt }]) => doubt * value(differentiate(e, symbol)));
    return { value: value(e), doubt: Math.hypot(...doubts) };
  }
}
