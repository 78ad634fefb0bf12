/** The code for the numbers that a step on stencils finds from the whole grid, or carries on. */

import { cutsOf, orderToKeep } from "../../derive/nonlocal/quadrature.ts";
import type { Stage } from "../../derive/program/program.ts";
import { reductionsIn } from "../../derive/program/scalars.ts";
import { OLD } from "../../derive/time/plan.ts";
import { COORDINATES, hasJets, highestDerivative, jetSymbol, jetsIn, ordersOf, show } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { type Reduction, scalarOf } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { Sequence } from "../loops/schedule.ts";
import type { Weights } from "../loops/weights.ts";
import { block, type Code, comment, parametersOf, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { axesCode } from "./readout.ts";

const LONG = 200;

export class ScalarsCode {
  constructor(
    private readonly context: Context,
    private readonly weights: Weights,
  ) {}

  /** The statements that find some reductions, in turn. */
  find(reductions: readonly Sym[]): Code {
    return reductions.map((symbol) => `${this.context.name(symbol)} = ${this.reduction(symbol)}(t, dt);`);
  }

  /** The name of a stage whose `rows` have this name. If it has scalars, it is defined here, around those rows. */
  around(stage: Stage, rows: string): string {
    const { context } = this;
    const { fit, step, numbers, form, front } = context.program;
    const after = (stage === fit[0] ? numbers?.start : stage === step.at(-1) ? numbers?.next : undefined)?.values;
    if (!stage.scalars && !after) return rows;
    if (front)
      throw new InputError(
        "a moving boundary goes with no integral, largest value or carried number.",
        "Use a tableau.",
      );
    const arrays = (level?: string) =>
      form.fields.flatMap(({ name }) => stage.stored.map((own) => context.array(name, level ?? own.name))).join(", ");
    const { known = [], coupled = [], affine } = stage.scalars ?? {};
    const method = (name: string, body: Code) =>
      body.length ? block(`${name}(${parametersOf(["t", "dt"], body)}) {`, body, "},") : [];
    const keys = coupled.map((symbol) => quote(context.name(symbol).split(".")[1]));
    const coupling = [
      `name: ${quote(stage.name)}, ${context.found === "found" ? "found" : `found: ${context.found}`}, keys: [${keys.join(", ")}], affine: ${affine},`,
      `unknowns: [${arrays()}], start: [${arrays(stage.start?.name)}],`,
      ...(stage.stored === stage.unknowns ? [] : [`base: [${arrays(OLD.name)}],`]),
      ...method("find", this.find(coupled)),
    ];
    const list = (items: Iterable<Expr>) => `[${[...items].map((e) => context.print(e)).join(", ")}]`;
    // What the stages have found still holds. An integral that was solved for is more exact than one that is taken again.
    const found = (stage === fit[0] ? [] : step).flatMap(({ scalars }) =>
      scalars ? [...scalars.known, ...scalars.coupled] : [],
    );
    const last = after && [
      ...this.find(reductionsIn(...after.values()).filter((symbol) => !found.includes(symbol))),
      `${list(after.keys())} = ${list(after.values())};`,
    ];
    const members = [
      ...method("before", this.find(known)),
      ...(coupled.length ? block("coupled: {", coupling, "},") : []),
      ...method("after", last ?? []),
    ];
    const code = block(`${context.imported("withScalars")}(${rows}, {`, members, "})");
    return context.define(`${rows}WithScalars`, code, { heading: [""] });
  }

  /** The member `totals`, for what the scheme keeps or dissipates. */
  totals(): Code {
    const entries = (this.context.program.laws ?? []).flatMap(({ name, value }) => {
      const body = [...this.find(reductionsIn(value)), `return ${this.context.print(value)};`];
      return block(`[${quote(name)}, (${parametersOf(["t", "dt"], body)}) => {`, body, "}],");
    });
    return entries.length ? block("totals: new Map([", entries, "]),") : [];
  }

  /** Defines the function that takes a reduction, and returns its name. */
  private reduction(symbol: Sym): string {
    const { context } = this;
    const scalar = scalarOf(symbol);
    const { kind, of } = scalar;
    const stated = scalar.kind !== "carried" && scalar.stated;
    const points = stated ? this.recovery(scalar) : this.points();
    const axes = [...context.program.problem.domain.keys()];
    const along = (items: readonly number[]) => `[${items.slice(0, axes.length).join(", ")}]`;
    const sources = new Map<Sym, string>([
      ...jetsIn(of).map((jet, slot): [Sym, string] => {
        const operands = [slot, context.array(jet.field, jet.level ?? ""), along(ordersOf(jet))];
        const shift = stated ? context.program.form.fields.find(({ name }) => name === jet.field)?.at : jet.shift;
        return [jetSymbol(jet), `${points}.sample(${[...operands, ...(shift ? [along(shift)] : [])].join(", ")})`];
      }),
      ...axes
        .filter((axis) => contains(of, COORDINATES[axis]))
        .map((axis): [Sym, string] => [COORDINATES[axis], `${points}.coordinates(${axis})`]),
    ]);
    const listOf = (each: Sym) => context.identifier(`${context.name(each)}_values`);
    const sequence = new Sequence(context, [of], (each) => (sources.has(each) ? `${listOf(each)}[i]` : undefined));
    const value = sequence.value(of);
    const volumes = context.identifier("volumes");
    const body = [
      `const ${volumes} = ${points}.volumes;`,
      ...[...sources].map(([each, code]) => `const ${listOf(each)} = ${code};`),
      `let total = ${kind === "largest" ? "Number.NEGATIVE_INFINITY" : 0};`,
      ...block(`for (let i = 0; i < ${volumes}.length; i++) {`, [
        ...sequence.take(),
        kind === "largest" ? `total = Math.max(total, ${value});` : `total += ${volumes}[i] * (${value});`,
      ]),
      "return total;",
    ];
    const code = block(`(${parametersOf(["t: number", "dt: number"], body)}): number => {`, body);
    const heading = ["", ...comment(show(symbol).length > LONG ? `${kind}(...)` : show(symbol))];
    return context.define(`${kind}Of`, code, { heading });
  }

  /** The points of a probe's integral, if it has cells to part. Volumes stay flat in each, and so overshoot at no shock. */
  parted(integral: Reduction): string | undefined {
    const { space, problem, front } = this.context.program;
    if (front || cutsOf(integral.of, problem.domain.length).cuts.flat().length === 0) return undefined;
    return this.recovery(integral, space.kind === "volumes" ? 1 : undefined);
  }

  /** The points of an integral or a value that the problem states. */
  private recovery(reduction: Reduction, order = orderToKeep(this.context.program)): string {
    const { context, weights } = this;
    const { space, step, problem } = context.program;
    const list = (items: readonly Expr[]) => `[${items.map((e) => context.print(e)).join(", ")}]`;
    const averages = space.kind === "volumes";
    const { cuts } = cutsOf(reduction.of, problem.domain.length);
    const [isCut, isData] = [cuts.flat().length > 0, !hasJets(reduction.of)];
    const isWeak = space.elements || step[0].layout.groups.some(({ points }) => points);
    // A weak form conserves what its own quadrature gives, but that misses the spikes of a derivative at the knots.
    const isWhole = highestDerivative(jetsIn(reduction.of)) <= (space.elements?.continuity ?? space.smoothness) + 1;
    if (reduction.kind !== "at" && isWeak && isWhole && !isCut && !isData) return this.points();
    const gauss = isData || isCut || (averages && order > 2) ? Math.ceil(order / 2) + Number(isData) : 0;
    const rule = reduction.kind === "at" ? [`at: ${list(reduction.point)}`] : gauss ? [`gauss: ${gauss}`] : [];
    const members = [
      `extra: ${space.extra}, order: ${order}`,
      ...(space.elements ? [`stored: ${this.points()}.stored`] : []),
      ...(averages ? ["averages: true"] : []),
      ...rule,
      ...(isCut ? [`cuts: [${cuts.map(list).join(", ")}]`] : []),
    ];
    const code = [...axesCode(context, weights), `${members.join(", ")},`];
    const name = reduction.kind === "at" ? "point" : "quadrature";
    return context.define(name, block(`new ${context.imported("Recovery")}({`, code, "})"), { heading: [""] });
  }

  /** Galerkin weights take integrals by their own quadrature, and all else at the output points. */
  private points(): string {
    const { context, weights } = this;
    const { space, step } = context.program;
    const heading = ["", "// Where integrals and largest values are taken"];
    if (space.elements)
      return context.define("points", [`new ${context.imported("ElementPoints")}(${context.identifier("elements")})`], {
        heading,
      });
    const { groups, shell = [] } = step[0].layout;
    const gauss = groups.find(({ points }) => points)?.points;
    const fields = context.program.form.fields.length;
    const open = shell.flatMap((ends, axis) =>
      SIDES.flatMap((side, end) => (ends?.[side].some(({ rows }) => rows.length < fields) ? `[${axis}, ${end}]` : [])),
    );
    const members = [
      ...axesCode(context, weights, true),
      `extra: ${space.extra},${gauss ? ` gauss: ${gauss},` : ""}${open.length ? ` open: [${open.join(", ")}],` : ""}`,
    ];
    return context.define("points", block(`new ${context.imported("Points")}({`, members, "})"), { heading });
  }
}

/** The record of the scalars that the rest of the module uses, so this comes after it. */
export function foundCode(context: Context): Code {
  const entries = [...context.scalars.values()].map((key) => `${key}: 0`);
  return entries.length ? [`const ${context.found} = { ${entries.join(", ")} };`] : [];
}
