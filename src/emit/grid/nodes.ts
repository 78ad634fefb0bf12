/** What the kernels of a grid share: values at a node, with all that varies along one axis or none taken out of the loops. */

import type { Row } from "../../derive/program/linearize.ts";
import type { Site } from "../../derive/space/sites.ts";
import { AXES, COORDINATES, DT, isCoordinate, isJet, jetOf, jetsIn } from "../../model/jets.ts";
import { MAX_NODES } from "../../numerics/mesh/box.ts";
import { div, type Expr, factorsOf, product, type Sym, ZERO } from "../../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { inDifferences } from "../loops/differences.ts";
import { withSharedFactors } from "../loops/factors.ts";
import { Loads } from "../loops/loads.ts";
import { Neighbours } from "../loops/neighbours.ts";
import { withFixedParts } from "../loops/parts.ts";
import { Invariants, Sequence } from "../loops/schedule.ts";
import { COST_OF_CALL, costAtPoint, evolves, gathered, separated } from "../loops/tables.ts";
import type { Weights } from "../loops/weights.ts";
import { block, type Code, comment, INDEPENDENT, plus, wordsIn } from "../text/code.ts";
import { type Context, local, shiftName } from "../text/context.ts";
import { rowsComment } from "../text/equations.ts";
import { perAxis } from "../text/spacing.ts";
import { along, ENDS, FROM, INDICES, loopAlong, nodeAt, TO } from "./loops.ts";
import { applied, offsetsOf } from "./product-stencil.ts";

/** The most arrays that a module spends on data that never change. */
const MAX_FIXED = 2;
/** An array as large as the grid costs memory and traffic, so few parts get one. */
const BUDGET = { most: 3, least: COST_OF_CALL, spanning: false };
/** Beyond this cost of a node, unrolling gains little. */
const CHEAP_NODE = 36;

export interface KernelScope {
  context: Context;
  weights: Weights;
  /** The name of the stage, after which its tables are named. */
  name: string;
  /** The equations that the kernels solve. */
  rows: readonly Row[];
  /** Gathers the arrays for values that vary along one axis only. They are made once, with the solver. */
  tables: Set<string>;
}

const varies = (symbol: Sym) => isCoordinate(symbol) || isJet(symbol);
const arranged = (e: Expr) => gathered(separated(e));

export class Nodes {
  readonly axes: number[];
  private readonly context: Context;
  private readonly constants: Invariants;
  private readonly perAxis: Invariants[];
  private readonly values: Expr[];
  /** The symbols that stand for an entry of an array of parts, and the code that fills those. */
  private readonly entries = new Map<Sym, { array: string; offsets: readonly number[] }>();
  private readonly filling: string[] = [];
  private masks = false;
  /** Its values are the same at every time, and need no array that is filled anew in each step. */
  timeless: boolean;

  constructor(
    private readonly scope: KernelScope,
    private readonly site: Site,
    given: readonly Expr[],
    /** Whether the kernel runs on the inner nodes in every step, so that arrays for its costly parts pay. */
    tabulates = false,
  ) {
    const { context } = scope;
    this.context = context;
    this.axes = context.program.problem.domain.map((_, axis) => axis);
    this.timeless = !given.some((e) => dependsOn(e, (symbol) => evolves(symbol) && symbol !== DT && !isJet(symbol)));
    this.constants = new Invariants(context, "k");
    this.perAxis = this.axes.map(
      (axis) => new Invariants(context, `a${AXES[axis]}`, (e) => dependsOn(e, isCoordinate)),
    );
    const moves = (symbol: Sym) => varies(symbol) || this.entries.has(symbol) || this.axisOf(symbol) >= 0;
    this.values = (tabulates ? this.withFixed(this.withShared(given)) : given.map(arranged)).map((e) =>
      this.perAxis.reduce(
        (inner, each, axis) => each.hoist(inner, (symbol) => moves(symbol) && symbol !== COORDINATES[axis]),
        this.constants.hoist(e, moves),
      ),
    );
  }

  /** Whether the checks that an engine makes in each turn of a loop weigh much beside the arithmetic. */
  get cheap(): boolean {
    const cost = costAtPoint((symbol) => {
      const jet = jetOf(symbol);
      return jet
        ? offsetsOf(this.site, this.axes, jet).length
        : this.axisOf(symbol) >= 0 || this.entries.has(symbol)
          ? 1
          : undefined;
    });
    return this.values.reduce((total, value) => total + cost(value), 0) <= CHEAP_NODE;
  }

  /** The offsets at which the values read each level. */
  reads(level: string): number[][] {
    return jetsIn(...this.values).flatMap((jet) => (jet.level === level ? offsetsOf(this.site, this.axes, jet) : []));
  }

  /** Takes the constant factor out of a lone value, and returns its code. */
  extractScale(): string | undefined {
    const [value] = this.values;
    const rest = product(factorsOf(value).filter((factor) => factor.kind !== "sym" || !this.constants.has(factor)));
    if (value === rest || value === ZERO) return undefined;
    this.values[0] = rest;
    return this.context.print(div(value, rest), true);
  }

  loads(): Loads {
    return new Loads(this.context, nodeAt);
  }

  /** `indices` stand for the loops' own. */
  node(indices = INDICES): string {
    return this.axes.map((axis) => (axis ? `${perAxis("stride", axis)} * ` : "") + indices[axis]).join(" + ");
  }

  /** An index, in a form that tells an engine that sums with it cannot overflow. */
  small(index: string): string {
    this.masks = true;
    return `${/^[\w.]+(\(.*\))?$/.test(index) ? index : `(${index})`} & 0x${MAX_NODES.toString(16)}`;
  }

  /**
   * The statements for the nodes at some shifts from `node`. `use` takes the code for the values of each in turn, which
   * is fit to stand `as` a term or a factor.
   */
  at(
    loads: Loads,
    shifts: readonly (readonly number[])[],
    use: (values: string[], k: number) => Code,
    as?: "term" | "factor",
  ): Code {
    const { context } = this;
    const sources = new Map<Sym, string>();
    const defined = (name: string, code: string) => {
      sources.set(local(name), code);
      return local(name);
    };
    const values = withSharedFactors(inDifferences(this.values));
    const copies = shifts.map((shift, k) => {
      const copy = (name: string, number: number) =>
        shifts.length > 1 ? context.identifier(`${name}_${number}`, `copy ${name} ${number}`) : name;
      const index = (axis: number) => plus(INDICES[axis], shift[axis]);
      const symbolAt = (symbol: Sym) => {
        const [jet, axis] = [jetOf(symbol), this.axisOf(symbol)];
        if (this.scope.weights.axes.has(symbol))
          return defined(copy(`${symbol.name}_at`, shift[axis]), `${symbol.name}[${index(axis)}]`);
        if (axis >= 0) return defined(copy(symbol.name, shift[axis]), `${this.table(symbol)}[${index(axis)}]`);
        const entry = this.entries.get(symbol);
        if (entry)
          return local(
            loads.at(
              entry.array,
              entry.offsets.map((by, own) => by + shift[own]),
            ),
          );
        if (!jet) return undefined;
        const valueAt = (offsets: number[]) =>
          loads.at(
            context.array(jet.field, jet.level ?? ""),
            offsets.map((by, own) => by + shift[own]),
          );
        const code = applied(this.scope.weights, this.site, this.axes, jet, valueAt, index);
        return /^[\w$]+$/.test(code) ? local(code) : defined(copy(context.name(symbol), k), code);
      };
      return values.map((value) => mapSymbols(value, symbolAt));
    });
    const sequence = new Sequence(context, copies.flat(), (symbol) => sources.get(symbol));
    for (const [k, values] of copies.entries()) {
      sequence.load(...values);
      const codes = values.map((value) => {
        const code = sequence.value(value);
        const tight = /^[\w$]+$/.test(code) || (value.kind === "product" && (as === "factor" || !code.startsWith("-")));
        return as && !tight ? `(${code})` : code;
      });
      for (const line of use(codes, k)) sequence.push(line);
    }
    return sequence.take();
  }

  /** Loops over a box, which store each value of each node. */
  nest(store: (values: string[]) => Code, ends = ENDS): Code {
    const loads = this.loads();
    const statements = this.at(loads, [along(0, 0)], store);
    return this.around([...loads.definitions(), ...statements], ends);
  }

  /** Loops over a box, about the statements for a node. */
  around(statements: Code, ends = ENDS): Code {
    return this.axes.reduce<Code>(
      (body, axis) => [
        ...(axis === 1 && this.axes.length > 2 ? [] : [INDEPENDENT]),
        ...loopAlong(axis, body, ...ends[axis]),
      ],
      [`const node = ${this.node()};`, ...statements],
    );
  }

  /** What the loops between some `ends` share. */
  private preamble(ends = ENDS): Code {
    const { context, scope, site } = this;
    const tabulate = this.perAxis.flatMap((each, axis) => {
      const used = each.symbols.filter((symbol) => symbolsOf(...this.values).includes(symbol));
      const position = plus(INDICES[axis], site.position.value.valueOf() - context.program.space.centre);
      for (const symbol of used)
        scope.tables.add(`const ${this.table(symbol)} = new Float64Array(grid.lengths[${axis}]);`);
      return used.length
        ? loopAlong(
            axis,
            [
              `const ${AXES[axis]} = ${perAxis("mesh", axis)}.at(${position});`,
              ...each.definitions(),
              ...used.map((symbol) => `${this.table(symbol)}[${INDICES[axis]}] = ${symbol.name};`),
            ],
            ...ends[axis],
          )
        : [];
    });
    return [...this.constants.definitions(), ...tabulate];
  }

  /** A kernel on a `box` of nodes. Its `purpose` leads in to the equations. */
  kernel(title: string, purpose: string, parameters: readonly string[], loops: Code): Code {
    const { context, scope } = this;
    const body = [...this.filling, ...this.preamble(), ...loops];
    const words = wordsIn(body);
    const ends = this.axes.flatMap((axis) => [FROM[axis], TO[axis]]).filter((name) => words.has(name));
    const strides = this.axes.slice(1).map((axis) => perAxis("stride", axis));
    const taken = [...strides.filter((name) => words.has(name)), ...ends];
    const start = this.masks
      ? [
          ...comment("The masks change no index. They tell an engine that sums of indices cannot overflow."),
          ...taken.map((name) => `const ${name} = ${this.small(`box.${name}`)};`),
        ]
      : [`const { ${taken.join(", ")} } = box;`];
    return [
      ...rowsComment(purpose, scope.rows),
      ...context.kernel(title, [...parameters, "t", "dt", "box"], [...start, ...body], scope.weights.constants.symbols),
    ];
  }

  private entry(array: string, offsets: readonly number[]): Sym {
    const symbol = local(`${array}${shiftName(offsets)} entry`);
    this.context.arrays.add(array);
    this.entries.set(symbol, { array, offsets });
    return symbol;
  }

  /** A block that stores some values at each node between some ends. */
  private fill(arrays: readonly string[], values: readonly Expr[], ends = ENDS): Code {
    const nodes = new Nodes(this.scope, this.site, values);
    const loops = nodes.nest((codes) => codes.map((code, k) => `${arrays[k]}[node] = ${code};`), ends);
    return [...nodes.preamble(ends), ...loops];
  }

  private withShared(given: readonly Expr[]): Expr[] {
    const array = (k: number) => this.context.identifier(`part${k + 1}`);
    const shared = new Neighbours(BUDGET, (k, shift) => this.entry(array(k), shift));
    const values = shared.parts(shared.fluxes(given));
    for (const { title, places, values: parts, from, to } of shared.fills) {
      this.timeless = false;
      const ends = AXES.map((_, axis): [string, string] => [plus(FROM[axis], from[axis]), plus(TO[axis], to[axis])]);
      const loops = this.fill(places.map(array), parts, ends);
      const scoped = loops[0].startsWith("const ") ? block("{", loops) : loops;
      this.filling.push(...comment(title), ...scoped);
    }
    return values;
  }

  private withFixed(given: readonly Expr[]): Expr[] {
    const { context } = this;
    const arrays = new Map<string, Expr>();
    const values = given.map((e) =>
      withFixedParts(
        separated(e),
        (symbol) => this.entries.has(symbol) || this.axisOf(symbol) >= 0,
        (value) => {
          if (!context.fixedParts.has(value) && context.fixedParts.size >= MAX_FIXED) return undefined;
          const array = context.identifier(`data${context.fixedParts.add(value).size}`, `fixed ${value.id}`);
          arrays.set(array, value);
          return this.entry(array, along(0, 0));
        },
      ),
    );
    // The stages share these arrays, and some take the nodes on the sides too.
    const { centre, kind, phase } = context.program.space;
    const ends = ENDS.map((own, axis): [string, string] =>
      kind === "differences" && !phase ? [`${centre}`, plus(`${perAxis("mesh", axis)}.cells`, centre)] : own,
    );
    for (const [array, value] of arrays) {
      const filled = context.identifier(`${array}Filled`);
      context.flags.add(filled);
      this.filling.push(
        ...comment("What never changes"),
        ...block(`if (!${filled}) {`, [...this.fill([array], [value], ends), `${filled} = true;`]),
      );
    }
    return values.map(gathered);
  }

  private axisOf(symbol: Sym): number {
    return this.scope.weights.axes.get(symbol) ?? this.perAxis.findIndex((each) => each.has(symbol));
  }

  private table({ name }: Sym): string {
    return this.context.identifier(`${this.scope.name}_${name}`);
  }
}
