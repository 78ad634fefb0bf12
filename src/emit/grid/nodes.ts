/** What the kernels of a grid share: values at a node, with all that varies along one axis or none taken out of the loops. */

import type { Row } from "../../derive/program/linearize.ts";
import type { Site } from "../../derive/space/sites.ts";
import { AXES, COORDINATES, DT, isCoordinate, isJet, jetOf, jetsIn } from "../../model/jets.ts";
import { MAX_NODES } from "../../numerics/mesh/box.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { div, type Expr, factorsOf, isInteger, looksNegative, product, type Sym, ZERO } from "../../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { COST_OF_CALL, costAtPoint } from "../loops/cost.ts";
import { inDifferences } from "../loops/differences.ts";
import { withSharedFactors } from "../loops/factors.ts";
import { Loads } from "../loops/loads.ts";
import { Neighbours } from "../loops/neighbours.ts";
import { Invariants, Sequence } from "../loops/schedule.ts";
import { HERE, plusShift, type Shift } from "../loops/shifts.ts";
import { evolves, gathered, separated, Tables, withFixedParts } from "../loops/tables.ts";
import type { Weights } from "../loops/weights.ts";
import { block, type Code, comment, INDEPENDENT, perAxis, plus, wordsIn } from "../text/code.ts";
import { type Context, local, shiftName } from "../text/context.ts";
import { rowsComment } from "../text/equations.ts";
import { ENDS, FROM, INDICES, loopAlong, nodeAt, TO } from "./loops.ts";
import { applied, offsetsOf } from "./product-stencil.ts";

/** The most arrays that a module spends on data that never change. */
const MAX_FIXED = 2;
/** An array as large as the grid costs memory and traffic, so few parts get one. */
const BUDGET = { maxArrays: 3, minCost: COST_OF_CALL, spanning: false };
/** Beyond this cost of a node, unrolling gains little. */
const CHEAP_NODE = 36;

const MASK = `0x${MAX_NODES.toString(16)}`;

export interface KernelScope {
  context: Context;
  weights: Weights;
  /** The name of the stage, after which its tables are named. */
  name: string;
  site: Site;
  /** The equations that the kernels solve. */
  rows: readonly Row[];
  /** Gathers the arrays for values that vary along one axis only. They are made once, with the solver. */
  tables: Set<string>;
}

const varies = (symbol: Sym) => isCoordinate(symbol) || isJet(symbol);
const arranged = (e: Expr) => gathered(separated(e));

/** Whether e needs no parentheses as a term or a factor. */
const standsAlone = (e: Expr, as: "term" | "factor") =>
  e.kind === "product" ? as === "factor" || !looksNegative(e) : e.kind === "sym" || (isInteger(e) && !looksNegative(e));

/** Some values at each node of a box. */
export class Nodes {
  readonly axes: number[];
  private readonly context: Context;
  private readonly constants: Invariants;
  /** For each axis, the parts that vary along it alone. */
  private readonly perAxis: Tables[];
  private readonly values: Expr[];
  /** The symbols that stand for an entry of an array of parts, and the code that fills those. */
  private readonly entries = new Map<Sym, { array: string; offsets: readonly number[] }>();
  private readonly filling: string[] = [];
  private masks = false;
  /** Whether the values are the same at every time, and need no array that is filled anew in each step. */
  timeless: boolean;

  constructor(
    private readonly scope: KernelScope,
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
      (axis) => new Tables(context, scope.name, `a${AXES[axis]}`, (e) => dependsOn(e, isCoordinate)),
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
      if (jet) return offsetsOf(this.scope.site, this.axes, jet).length;
      return this.axisOf(symbol) >= 0 || this.entries.has(symbol) ? 1 : undefined;
    });
    return this.values.reduce((total, value) => total + cost(value), 0) <= CHEAP_NODE;
  }

  /** The offsets at which the values read each level. */
  reads(level: string): number[][] {
    return jetsIn(...this.values).flatMap((jet) =>
      jet.level === level ? offsetsOf(this.scope.site, this.axes, jet) : [],
    );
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

  /** The index of the first node of a row along x. `indices` stand for those of the loops. */
  rowStart(indices = INDICES): string {
    const terms = this.axes.slice(1).map((axis) => `${perAxis("stride", axis)} * ${indices[axis]}`);
    return terms.join(" + ");
  }

  node(indices = INDICES): string {
    return `${indices[0]} + ${this.rowStart(indices)}`;
  }

  /** An index, in a form that tells an engine that sums with it cannot overflow. */
  small(index: string): string {
    this.masks = true;
    return `(${index}) & ${MASK}`;
  }

  /**
   * The statements for the nodes at some shifts from `node`, and the number of parts that they share. `use` takes the code
   * for the values of each node in turn, which is fit to stand `as` a term or a factor.
   */
  at(
    loads: Loads,
    shifts: readonly Shift[],
    use: (values: string[], k: number) => Code,
    as?: "term" | "factor",
  ): { statements: Code; temporaries: number } {
    const { context } = this;
    const sources = new Map<Sym, string>();
    const values = withSharedFactors(inDifferences(this.values));
    const copies = shifts.map((shift, k) => {
      // Copies of one name are told apart by their place in the list, or by their shift along the axis of a table.
      const define = (name: string, code: string, axis?: number) => {
        const number = axis === undefined ? k : shift[axis];
        const symbol = local(
          shifts.length > 1 ? context.identifier(`${name}_${number}`, `copy ${name} ${number}`) : name,
        );
        sources.set(symbol, code);
        return symbol;
      };
      return values.map((value) => mapSymbols(value, (symbol) => this.symbolAt(symbol, loads, shift, define)));
    });
    const sequence = new Sequence(context, copies.flat(), (symbol) => sources.get(symbol));
    for (const [k, copy] of copies.entries()) {
      sequence.load(...copy);
      const codes = copy.map((value) => {
        const e = sequence.shortened(value);
        return !as || standsAlone(e, as) ? context.print(e, true) : `(${context.print(e, true)})`;
      });
      sequence.push(...use(codes, k));
    }
    return { statements: sequence.take(), temporaries: sequence.temporaries.size };
  }

  /** What stands for a symbol at a shift from `node`, if it varies. */
  private symbolAt(
    symbol: Sym,
    loads: Loads,
    shift: Shift,
    define: (name: string, code: string, axis?: number) => Sym,
  ): Sym | undefined {
    const { context, scope } = this;
    const index = (axis: number) => plus(INDICES[axis], shift[axis]);
    const [jet, axis, entry] = [jetOf(symbol), this.axisOf(symbol), this.entries.get(symbol)];
    if (scope.weights.axes.has(symbol)) return define(`${symbol.name}_at`, `${symbol.name}[${index(axis)}]`, axis);
    if (axis >= 0) return define(symbol.name, `${this.perAxis[axis].array(symbol)}[${index(axis)}]`, axis);
    if (entry) return local(loads.at(entry.array, plusShift(entry.offsets, shift)));
    if (!jet) return undefined;
    const valueAt = (offsets: Shift) => loads.at(context.arrayOf(jet), plusShift(offsets, shift));
    const { code, isName } = applied(scope.weights, this.scope.site, this.axes, jet, valueAt, index);
    return isName ? local(code) : define(context.name(symbol), code);
  }

  /** Loops over a box, which store each value of each node. */
  nest(store: (values: string[]) => Code, ends = ENDS): Code {
    const loads = this.loads();
    const { statements } = this.at(loads, [HERE], store);
    return this.around(loads.before(statements), ends);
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
    const { context, scope } = this;
    const tabulate = this.perAxis.flatMap((each, axis) => {
      const used = each.symbols.filter((symbol) => symbolsOf(...this.values).includes(symbol));
      const position = plus(INDICES[axis], scope.site.position.value.valueOf() - context.program.space.centre);
      for (const symbol of used)
        scope.tables.add(`const ${each.array(symbol)} = new Float64Array(grid.lengths[${axis}]);`);
      return used.length
        ? loopAlong(
            axis,
            [
              `const ${AXES[axis]} = ${perAxis("mesh", axis)}.at(${position});`,
              ...each.definitions(),
              ...used.map((symbol) => `${each.array(symbol)}[${INDICES[axis]}] = ${symbol.name};`),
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
          ...taken.map((name) => `const ${name} = box.${name} & ${MASK};`),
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
    const nodes = new Nodes(this.scope, values);
    const loops = nodes.nest((codes) => codes.map((code, k) => `${arrays[k]}[node] = ${code};`), ends);
    return [...nodes.preamble(ends), ...loops];
  }

  /** Gives arrays to the parts that neighbours share. */
  private withShared(given: readonly Expr[]): Expr[] {
    const array = (k: number) => this.context.identifier(`part${k + 1}`);
    const shared = new Neighbours(BUDGET, (k, shift) => this.entry(array(k), shift));
    const values = shared.share(given);
    for (const { title, arrays, values: parts, from, to } of shared.fills) {
      this.timeless = false;
      const ends = AXES.map((_, axis): [string, string] => [plus(FROM[axis], from[axis]), plus(TO[axis], to[axis])]);
      this.filling.push(...comment(title), ...block("{", this.fill(arrays.map(array), parts, ends)));
    }
    return values;
  }

  /** Gives arrays to costly data that never change. */
  private withFixed(given: readonly Expr[]): Expr[] {
    const { context } = this;
    const arrays = new Map<string, Expr>();
    const values = given.map((e) =>
      withFixedParts(
        separated(e),
        (symbol) => this.entries.has(symbol) || this.axisOf(symbol) >= 0,
        (value) => {
          if (!context.fixedParts.has(value) && context.fixedParts.size >= MAX_FIXED) return undefined;
          const array = entryOf(context.fixedParts, value, () => {
            const name = context.identifier(`data${context.fixedParts.size + 1}`, `fixed ${value.id}`);
            context.pending.push(`let ${context.identifier(`${name}Filled`)} = false;`);
            return name;
          });
          arrays.set(array, value);
          return this.entry(array, HERE);
        },
      ),
    );
    // The stages share these arrays, and some take the nodes on the sides too.
    const { centre, kind, phase } = context.program.space;
    const ends = ENDS.map((inner, axis): [string, string] =>
      kind === "differences" && !phase ? [`${centre}`, plus(`${perAxis("mesh", axis)}.cells`, centre)] : inner,
    );
    for (const [array, value] of arrays) {
      const filled = context.identifier(`${array}Filled`);
      this.filling.push(
        ...comment("What never changes"),
        ...block(`if (!${filled}) {`, [...this.fill([array], [value], ends), `${filled} = true;`]),
      );
    }
    return values.map(gathered);
  }

  /** The axis along which a symbol is read from a table, or -1. */
  private axisOf(symbol: Sym): number {
    return this.scope.weights.axes.get(symbol) ?? this.perAxis.findIndex((each) => each.has(symbol));
  }
}
