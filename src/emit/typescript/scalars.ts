/** The code for the numbers that a step on stencils finds from the whole grid, or carries on. */

import { cutsOf, orderToKeep } from "../../derive/nonlocal/quadrature.ts";
import type { Stage } from "../../derive/program/program.ts";
import { reductionsIn } from "../../derive/program/scalars.ts";
import { OLD } from "../../derive/time/plan.ts";
import { hasJets, highestDerivative, type Jet, jetSymbol, jetsIn, ordersOf, show } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { type Reduction, scalarOf } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Sym } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { Sequence } from "../loops/schedule.ts";
import type { Weights } from "../loops/weights.ts";
import { arrowOf, block, type Code, comment, method, parametersOf, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { list, listIfAny, mapOf, quotedList, record } from "../text/literal.ts";
import { axesCode } from "./readout.ts";
import { unknownArrays } from "./stages.ts";

/** In characters, the longest reduction that a comment writes out. */
const MAX_SHOWN = 200;
const TIME = ["t", "dt"];

export class ScalarsCode {
  constructor(
    private readonly context: Context,
    private readonly weights: Weights,
  ) {}

  /** The name of the stage whose rows are solved by `solver`. If it has scalars, it is defined here, around that solver. */
  around(stage: Stage, solver: string): string {
    const { context } = this;
    const { known = [], coupled = [], affine } = stage.scalars ?? {};
    const carrying = this.carrying(stage);
    if (!stage.scalars && !carrying) return solver;
    if (context.program.front)
      throw new InputError(
        "a moving boundary goes with no integral, largest value or carried number.",
        "Use a tableau.",
      );
    const coupling = () =>
      record(
        {
          name: quote(stage.name),
          found: context.found,
          keys: quotedList(coupled.map((symbol) => context.scalarKey(symbol))),
          affine: String(affine),
        },
        {
          unknowns: unknownArrays(context, stage),
          start: unknownArrays(context, stage, stage.start?.name),
          base: stage.stored !== stage.unknowns && unknownArrays(context, stage, OLD.name),
        },
        method("find", TIME, this.find(coupled)),
      );
    const scalars = record(
      known.length ? method("before", TIME, this.find(known)) : [],
      { coupled: coupled.length > 0 && coupling() },
      carrying ? method("after", TIME, carrying) : [],
    );
    const code = `${context.imported("withScalars")}(${solver}, ${scalars})`;
    return context.define(`${solver}WithScalars`, code, { heading: [""] });
  }

  /** The model's `totals`, for what the scheme keeps or dissipates. */
  totals(): string | undefined {
    const entries = (this.context.program.laws ?? []).map(({ name, value }) => {
      const body = [...this.find(reductionsIn(value)), `return ${this.context.print(value)};`];
      return [name, arrowOf(`(${parametersOf(TIME, body)})`, body)] as const;
    });
    return entries.length ? mapOf(entries) : undefined;
  }

  /** The points of a probe's integral, if it has cells to part. Volumes stay flat in each, and so overshoot at no shock. */
  partedPoints(integral: Reduction): string | undefined {
    const { space, problem, front } = this.context.program;
    if (front || cutsOf(integral.of, problem.domain.length).cuts.flat().length === 0) return undefined;
    return this.recovery(integral, space.kind === "volumes" ? 1 : undefined);
  }

  /** The record of the scalars that the rest of the module uses, so this comes after it. */
  record(): Code {
    const { scalars, found } = this.context;
    const zeros = Object.fromEntries([...scalars.values()].map((key) => [key, 0]));
    return scalars.size ? [`const ${found} = ${record(zeros)};`] : [];
  }

  /** The statements that find some reductions, in turn. */
  private find(reductions: readonly Sym[]): Code {
    return reductions.map((symbol) => `${this.context.name(symbol)} = ${this.reduction(symbol)}(t, dt);`);
  }

  /** The statements that start the carried numbers after the initial fit, or advance them after the last stage. */
  private carrying(stage: Stage): Code | undefined {
    const { context } = this;
    const { fit, step, numbers } = context.program;
    const values = (stage === fit[0] ? numbers?.start : stage === step.at(-1) ? numbers?.next : undefined)?.values;
    if (!values) return undefined;
    // What the stages have found still holds. An integral that was solved for is more exact than one that is taken again.
    const found = (stage === fit[0] ? [] : step).flatMap(({ scalars }) =>
      scalars ? [...scalars.known, ...scalars.coupled] : [],
    );
    return [
      ...this.find(reductionsIn(...values.values()).filter((symbol) => !found.includes(symbol))),
      `${context.list(values.keys())} = ${context.list(values.values())};`,
    ];
  }

  /** Defines the function that takes a reduction, and returns its name. */
  private reduction(symbol: Sym): string {
    const { context } = this;
    const scalar = scalarOf(symbol);
    const { kind, of: integrand } = scalar;
    const isStated = scalar.kind !== "carried" && scalar.stated;
    const points = isStated ? this.recovery(scalar) : this.points();
    const sampled = (jet: Jet, slot: number) => {
      const shift = isStated ? context.program.form.fields.find(({ name }) => name === jet.field)?.at : jet.shift;
      const args = [slot, context.arrayOf(jet), context.byAxis(ordersOf(jet)), shift ? context.byAxis(shift) : []];
      return `${points}.sample(${args.flat().join(", ")})`;
    };
    const sources = new Map(jetsIn(integrand).map((jet, slot) => [jetSymbol(jet), sampled(jet, slot)]));
    for (const [axis, x] of context.coordinates.entries())
      if (contains(integrand, x)) sources.set(x, `${points}.coordinates(${axis})`);
    const valuesOf = (each: Sym) => context.identifier(`${context.name(each)}_values`);
    const sequence = new Sequence(context, [integrand], (each) =>
      sources.has(each) ? `${valuesOf(each)}[i]` : undefined,
    );
    const value = sequence.value(integrand);
    const volumes = context.identifier("volumes");
    const body = [
      `const ${volumes} = ${points}.volumes;`,
      ...[...sources].map(([each, code]) => `const ${valuesOf(each)} = ${code};`),
      `let total = ${kind === "largest" ? "Number.NEGATIVE_INFINITY" : 0};`,
      ...block(`for (let i = 0; i < ${volumes}.length; i++) {`, [
        ...sequence.take(),
        kind === "largest" ? `total = Math.max(total, ${value});` : `total += ${volumes}[i] * (${value});`,
      ]),
      "return total;",
    ];
    const code = arrowOf(`(${parametersOf(["t: number", "dt: number"], body)}): number`, body);
    const heading = ["", ...comment(show(symbol).length > MAX_SHOWN ? `${kind}(...)` : show(symbol))];
    return context.define(`${kind}Of`, code, { heading });
  }

  /** Defines the points for an integral or a value that the problem states, and returns their name. */
  private recovery(reduction: Reduction, order = orderToKeep(this.context.program)): string {
    const { context, weights } = this;
    const { space, step, problem } = context.program;
    const averages = space.kind === "volumes";
    const { cuts } = cutsOf(reduction.of, problem.domain.length);
    const [isCut, isData] = [cuts.flat().length > 0, !hasJets(reduction.of)];
    const isWeak = space.elements || step[0].layout.groups.some(({ points }) => points);
    // A weak form conserves what its own quadrature gives, but that misses the spikes of a derivative at the knots.
    const isWhole = highestDerivative(jetsIn(reduction.of)) <= (space.elements?.continuity ?? space.smoothness) + 1;
    if (reduction.kind !== "at" && isWeak && isWhole && !isCut && !isData) return this.points();
    const needsGauss = reduction.kind !== "at" && (isData || isCut || (averages && order > 2));
    const definition = record({
      stored: space.elements && `${this.points()}.stored`,
      axes: axesCode(context, weights),
      extra: space.extra,
      order,
      averages,
      at: reduction.kind === "at" && context.list(reduction.point),
      gauss: needsGauss && Math.ceil(order / 2) + Number(isData),
      cuts: isCut && list(cuts.map((along) => context.list(along))),
    });
    const name = reduction.kind === "at" ? "point" : "quadrature";
    return context.define(name, `new ${context.imported("Recovery")}(${definition})`, { heading: [""] });
  }

  /** Galerkin weights take integrals by their own quadrature, and all else at the output points. */
  private points(): string {
    const { context, weights } = this;
    const { space, step, form } = context.program;
    const define = (type: "ElementPoints" | "Points", argument: string) =>
      context.define("points", `new ${context.imported(type)}(${argument})`, {
        heading: ["", "// Where integrals and largest values are taken"],
      });
    if (space.elements) return define("ElementPoints", context.identifier("elements"));
    const { groups, shell = [] } = step[0].layout;
    const sidesWithoutGhosts = shell.flatMap((ends, axis) =>
      SIDES.flatMap((side, end) =>
        ends?.[side].some(({ rows }) => rows.length < form.fields.length) ? list([axis, end]) : [],
      ),
    );
    const gauss = groups.find(({ points }) => points)?.points;
    const axes = axesCode(context, weights, true);
    return define("Points", record({ axes, extra: space.extra, gauss, open: listIfAny(sidesWithoutGhosts) }));
  }
}
