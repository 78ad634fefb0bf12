/** The kernels of a stage in two or three dimensions: loops over the inner nodes, for its residual and its matrix. */

import { type Contribution, innerMatrix } from "../derive/inner-matrix.ts";
import { blockOf } from "../derive/pattern.ts";
import type { Site } from "../derive/space/sites.ts";
import { onAxis } from "../derive/space/stencil.ts";
import type { Stage } from "../derive/system.ts";
import { AXES, alongAxis, COORDINATES, DT, isCoordinate, isJet, jetOf, T } from "../model/jets.ts";
import { add, div, type Expr, mul, type Sym, sum, ZERO } from "../symbolic/expr.ts";
import { dependsOn } from "../symbolic/traverse.ts";
import { block, type Code, plus, scaled } from "./code.ts";
import { type Context, local } from "./context.ts";
import { argumentNames, Invariants, Sequence } from "./schedule.ts";
import { perAxis } from "./spacing.ts";
import type { Weights } from "./weights.ts";

const varies = (symbol: Sym) => isCoordinate(symbol) || isJet(symbol);
const INDICES = AXES.map((axis) => `j${axis}`);

export class GridKernel {
  /** The arrays for values that vary along one axis only. They are made once, with the solver. */
  readonly tables = new Set<string>();
  readonly solver: string;
  readonly residual: Code;
  readonly matrices: Code;
  private readonly site: Site;
  private readonly axes: number[];

  constructor(
    private readonly context: Context,
    private readonly weights: Weights,
    stage: Stage,
    private readonly shell: string,
    private readonly name: string,
  ) {
    const [{ group, rows }] = stage.interior;
    const { solver, factors } = innerMatrix(context.system, stage);
    const diagonal = (r: number) =>
      sum(factors[0].filter(({ row }) => row === r).map(({ partial, weight }) => mul(partial, weight)));
    [this.site] = group.sites;
    this.axes = context.system.problem.domain.map((_, axis) => axis);
    this.solver = solver;
    const residuals = rows.map(({ residual }, r) => (solver === "diagonal" ? div(residual, diagonal(r)) : residual));
    this.residual = this.method("residual", "residual", residuals, new Map(), blockOf(context.system, stage));
    this.matrices = solver === "diagonal" ? [] : factors.flatMap((factor) => this.matrix(factor));
  }

  private matrix(contributions: readonly Contribution[]): Code {
    const { context, weights } = this;
    const partials = new Map<Sym, Expr>();
    const entries = new Map<string, Expr>();
    for (const { row, column, offsets, jet, partial, weight } of contributions) {
      const name = dependsOn(partial, varies) ? local(context.identifier(`dr${row}_d${context.name(jet)}`)) : undefined;
      const key = [row, column, ...offsets].join(", ");
      if (name) partials.set(name, partial);
      entries.set(key, add(entries.get(key) ?? ZERO, mul(name ?? partial, weight)));
    }
    const kept = [...entries].filter(([, entry]) => entry !== ZERO);
    const values = kept.map(([, entry]) =>
      weights.constants.hoist(entry, (symbol) => partials.has(symbol) || symbol === T || symbol === DT),
    );
    const used = new Map(
      [...partials].filter(([name]) => values.some((value) => dependsOn(value, (symbol) => symbol === name))),
    );
    const pattern = `pattern: [${kept.map(([key]) => `[${key}]`).join(", ")}],`;
    return block("{", [pattern, ...this.method("fill", "jacobian", values, used, values.length)], "},");
  }

  /** A method that writes some values for each inner node. `named` has parts of them that get a name first. */
  private method(
    title: string,
    array: string,
    given: readonly Expr[],
    named: ReadonlyMap<Sym, Expr>,
    width: number,
  ): Code {
    const { context } = this;
    const constants = new Invariants(context, "k");
    const along = this.axes.map((axis) => new Invariants(context, `a${AXES[axis]}`));
    const hoist = (e: Expr) => {
      const moves = (symbol: Sym) => varies(symbol) || named.has(symbol) || along.some((each) => each.has(symbol));
      return along.reduce(
        (inner, each, axis) => each.hoist(inner, (symbol) => moves(symbol) && symbol !== COORDINATES[axis]),
        constants.hoist(e, moves),
      );
    };
    const [values, parts] = [given.map(hoist), [...named.values()].map(hoist)];
    const sequence = new Sequence(context, [...parts, ...values], (symbol) => this.source(symbol));
    sequence.load(...parts, ...values);
    for (const [i, { name }] of [...named.keys()].entries())
      sequence.push(`const ${name} = ${sequence.value(parts[i])};`);
    for (const [i, value] of values.entries())
      sequence.push(`${array}[${plus(scaled("node", width), i)}] = ${sequence.value(value)};`);

    const table = (symbol: Sym, axis: number) => {
      const name = context.identifier(`${this.name}_${symbol.name}`);
      this.tables.add(`const ${name} = new Float64Array(grid.lengths[${axis}]);`);
      return `${name}[${INDICES[axis]}]`;
    };
    const tabulate = along.flatMap((each, axis) => {
      const stores = each.symbols.map((symbol) => `${table(symbol, axis)} = ${symbol.name};`);
      return stores.length
        ? this.loop(axis, [
            `const ${AXES[axis]} = ${this.source(COORDINATES[axis])};`,
            ...each.definitions(),
            ...stores,
          ])
        : [];
    });
    const node = `const node = ${this.axes.map((axis) => (axis ? `${perAxis("stride", axis)} * ` : "") + INDICES[axis]).join(" + ")};`;
    let loops: Code = [node, ...sequence.take()];
    for (const [axis, { symbols }] of along.entries()) {
      loops = this.loop(axis, [...symbols.map((symbol) => `const ${symbol.name} = ${table(symbol, axis)};`), ...loops]);
    }
    const head = `${title}(${[array, ...argumentNames(context, [T, DT], [...given, ...named.values()])].join(", ")}) {`;
    return block(
      head,
      [`const { from, to } = ${this.shell};`, ...constants.definitions(), ...tabulate, ...loops],
      "},",
    );
  }

  private loop(axis: number, body: Code): Code {
    const index = INDICES[axis];
    return block(`for (let ${index} = from[${axis}], last = to[${axis}]; ${index} <= last; ${index}++) {`, body);
  }

  private source(symbol: Sym): string | undefined {
    const { context, site, weights } = this;
    const axis = COORDINATES.indexOf(symbol);
    if (axis >= 0)
      return `${perAxis("mesh", axis)}.at(${plus(INDICES[axis], site.position.value.valueOf() - context.system.space.centre)})`;
    const jet = jetOf(symbol);
    if (!jet) return undefined;
    const array = context.array(jet.field, jet.level ?? "");
    // Differences guard against round-off along one axis that has a derivative, which is taken innermost.
    const order = this.axes.toSorted((a, b) => alongAxis(jet, a).x - alongAxis(jet, b).x);
    const apply = ([own, ...inner]: number[], index: string): string => {
      if (own === undefined) return `${array}[${index}]`;
      const step = (by: number) =>
        own && by ? `${index} ${by < 0 ? "-" : "+"} ${scaled(perAxis("stride", own), Math.abs(by))}` : plus(index, by);
      const code = weights.combined(
        onAxis(site.stencil(alongAxis(jet, own)), own),
        (by) => apply(inner, step(by)),
        inner.length === 0 && alongAxis(jet, own).x > 0,
      );
      return own === order[0] || /^\w+\[[^\]]*\]$/.test(code) ? code : `(${code})`;
    };
    return apply(order, "node");
  }
}
