/**
 * What the numerical solution leaves in the differential equations. The compiled step takes a smooth wave through some
 * levels, whose derivatives at the origin of the twin are then put into the laws. To leading order, the result is minus the
 * truncation error.
 */

import { statedLaws } from "../../../derive/rewrite/form.ts";
import { isJet, type Jet, jetName, jetOf, ordersOf, rankOf } from "../../../model/jets.ts";
import { interpolationWeights } from "../../../numerics/mesh/stencil.ts";
import { entryOf } from "../../../symbolic/cache.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import { evaluator, type Values } from "../../../symbolic/evaluate.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { symbolsOf } from "../../../symbolic/traverse.ts";
import { residualOf } from "../../step/equations.ts";
import { plainLaw } from "../../truncation/truncation.ts";
import type { Estimate } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import type { SmoothWave } from "../twin/smooth-wave.ts";
import { TimeDifferences } from "./time-differences.ts";

/** The equations whose residuals are measured, each with the field whose error terms it should show. */
export function measuredEquations({ program, dispersion }: CompiledStep): { field: string; residual: Expr }[] {
  if (program.kind === "spectral")
    return dispersion.state.program.problem.equations.map(({ residual }) => ({ field: "", residual }));
  return statedLaws(program.form).map((law) => ({ field: law.field, residual: residualOf(plainLaw(program, law)) }));
}

/** One run of a smooth wave. Its derivatives at level `count` are taken by differences of an order above `degree`. */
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
    dt: number,
    private readonly degree: number,
  ) {
    const { program, dispersion } = step;
    const solver = step.twin.solver(cells, wave.dials);
    this.dt = solver.dt ?? dt;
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

  /** The nodes and the weights that give a derivative in space at the origin. A staggered field is interpolated to it. */
  private stencilOf(jet: Jet): { nodes: number[]; weights: number[] } {
    const { cells } = this;
    let [nodes, weights] = [[0], [1]];
    for (const [axis, origin] of (this.origins.get(jet.field) ?? []).entries()) {
      const order = ordersOf(jet)[axis];
      const reach = order || origin ? ((order + 1) >> 1) + (this.degree >> 1) + 1 : 0;
      const around = range(-reach - Number(origin < 0), reach);
      const along = interpolationWeights(around, origin, order).map(
        (w) => w * (cells / this.wave.lengths[axis]) ** order,
      );
      nodes = nodes.flatMap((node) => around.map((j) => node + ((j + 9 * cells) % cells) * cells ** axis));
      weights = weights.flatMap((weight) => along.map((w) => weight * w));
    }
    return { nodes, weights };
  }

  private differenced(jet: Jet): Estimate {
    const { nodes, weights } = this.stencilOf(jet);
    // Differences from one value are summed, which keeps the round-off of the weights out of the result.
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

  /** The value of an equation on the numerical solution. */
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
