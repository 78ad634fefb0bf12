/** The arrays of a spectral solver: their names, their entries in a loop, and the tables among them. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { isWave, RUNNING, WAVES } from "../../derive/spectral/statements.ts";
import { COORDINATES, DT, isCoordinate, jetName, jetOf, T } from "../../model/jets.ts";
import { axisNames } from "../../model/problem/polar.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { type Parts, splitter } from "../../symbolic/complex.ts";
import { add, childrenOf, type Expr, I, mul, product, type Sym, sum, ZERO } from "../../symbolic/expr.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { contains, dependsOn, mapChildren, memoized } from "../../symbolic/traverse.ts";
import { isTest } from "../loops/cost.ts";
import { type Code, capital } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { list, record } from "../text/literal.ts";
import { isSlot, KNOWN, type Space, slotOf } from "./operations.ts";

export interface Table {
  name: string;
  space: Space;
  /** Real, and in the entries of the coordinates or the wave numbers. */
  value: Expr;
  perStep: boolean;
}

const isPosition = (symbol: Sym) => isWave(symbol) || isCoordinate(symbol);
const changes = (symbol: Sym) => symbol === T || symbol.scope === RUNNING || isSlot(symbol);

/** The code that makes an array for a field. */
export const MAKERS = { nodes: "grid.atNodes()", modes: "grid.inModes()" };

export class Arrays {
  /** The code that makes each array. */
  readonly made = new Map<string, string>();
  readonly tables = new Map<string, Table>();
  /** The symbols that stand for the entry of an array in a loop. */
  readonly entries = new Map<Sym, { array: string; index: string }>();
  /** The numbers that statements find. */
  readonly numbers = new Set<string>();
  private readonly splitters = new Map<Space, (e: Expr) => Parts>();

  constructor(private readonly context: Context<SpectralProgram>) {}

  name(symbol: Sym): string {
    const { space, holds } = slotOf(symbol);
    const stem = "purpose" in holds ? holds.purpose + (holds.index || "") : this.stemOf(holds);
    const name = this.context.identifier(stem + (space === "modes" ? "Hat" : ""), symbol);
    return this.declare(name, MAKERS[space]);
  }

  /** The array as code outside a routine reaches it. */
  reference(symbol: Sym): string {
    return (this.context.plain ? "" : "arrays.") + this.name(symbol);
  }

  declare(name: string, code: string): string {
    this.made.set(name, code);
    return name;
  }

  /** The definitions of all the arrays and numbers. A plain module lists those of one kind together. */
  get declarations(): Code {
    const zeros = Object.fromEntries([...this.numbers].map((name) => [name, 0]));
    const numbers = this.numbers.size ? [`const found = ${record(zeros)};`] : [];
    if (!this.context.plain) return [`const arrays = ${record(Object.fromEntries(this.made))};`, ...numbers];
    const kinds = [...groupBy([...this.made], ([, maker]) => maker)].map(([maker, alike]) => {
      const names = alike.map(([name]) => name);
      if (names.length === 1) return `const ${names[0]} = ${maker};`;
      return `const ${list(names)} =\n  Array.from({ length: ${names.length} }, () => ${maker});`;
    });
    return [...kinds, ...numbers];
  }

  entry(array: string, index = "j"): Sym {
    const symbol = local(`${array}[${index}]`);
    this.entries.set(symbol, { array, index });
    return symbol;
  }

  readonly isEntry = (symbol: Sym): boolean => this.entries.has(symbol);

  /** The real and, if it has one, the imaginary part of an array's entry. */
  entriesOf(symbol: Sym): Sym[] {
    const { space } = slotOf(symbol);
    const isComplex = space === "modes" || this.context.program.complex;
    return ["j", ...(isComplex ? [`${space} + j`] : [])].map((index) => this.entry(this.name(symbol), index));
  }

  number(symbol: Sym): Sym {
    this.numbers.add(symbol.name);
    return local(`found.${symbol.name}`);
  }

  /** The parts of a formula in a loop. With `tabulate`, what stays the same from step to step is looked up. */
  parts(e: Expr, space: Space, tabulate = false): Parts {
    const split = entryOf(this.splitters, space, () => splitter((symbol) => this.partsOf(symbol, space)));
    return split(tabulate ? this.tabulated(e, space) : e);
  }

  /** What the arrays of a value are named after. */
  stemOf(value: Sym): string {
    const { field, t, level = "" } = jetOf(value) ?? { field: "", t: 0 };
    const name = jetName({ field, x: 0, t });
    if (level === KNOWN) return level + field;
    if (/^\d/.test(level)) return `${name}Stage${level}`;
    if (/^n([+-]\d+)?$/.test(level)) return name + ({ n: "Old", "n+1": "New" }[level] ?? `Back${level.slice(2)}`);
    if (/\W/.test(level)) return `${name}At${capital(level.replace(/\W+/g, "_"))}`;
    if (/^(data|given)$/.test(level)) return name + capital(level);
    return this.context.program.problem.fields.length > 1 ? `${level}_${field}` : level;
  }

  private partsOf(symbol: Sym, space: Space): Parts | undefined {
    const { context } = this;
    if (symbol.scope === RUNNING) return [this.number(symbol), ZERO];
    if (isSlot(symbol)) {
      const { holds } = slotOf(symbol);
      const real =
        space === "nodes" && !("purpose" in holds) && context.program.real.includes(jetOf(holds)?.field ?? "");
      const [re, im] = this.entriesOf(symbol);
      return [re, real || !im ? ZERO : im];
    }
    if (!isPosition(symbol)) return undefined;
    const axis = (isWave(symbol) ? WAVES : COORDINATES).indexOf(symbol);
    const letter = axisNames(context.program.problem)[axis];
    const wanted = isWave(symbol) ? `k${letter}` : `${letter}${space === "nodes" ? "Nodes" : "Modes"}`;
    const code = `grid.${space === "nodes" ? "coordinates" : "labels"}(${axis})`;
    const entry = this.entry(this.declare(context.identifier(wanted, code), code));
    return isWave(symbol) ? [ZERO, entry] : [entry, ZERO];
  }

  private tabulated(root: Expr, space: Space): Expr {
    const isTable = (e: Expr) => dependsOn(e, isPosition) && !dependsOn(e, changes);
    const lookUp = (e: Expr) => {
      const [re, im] = this.parts(e, space).map((value) => this.table(value, space));
      return add(re, mul(I, im));
    };
    return memoized<Expr>((e, recurse) => {
      if (!dependsOn(e, isPosition)) return e;
      // A table holds numbers, so a test stays in the loop.
      if (isTable(e) && e.kind !== "product" && !isTest(e)) return lookUp(e);
      if (e.kind !== "sum" && e.kind !== "product") return mapChildren(e, recurse);
      // The factors that are mere numbers stay out, so that multiples of a table share it.
      const combine = e.kind === "sum" ? sum : product;
      const fixed = childrenOf(e).filter(isTable);
      const [first] = fixed;
      const nothing = combine([]);
      return mapChildren(e, (child) =>
        child === first ? lookUp(combine(fixed)) : fixed.includes(child) ? nothing : recurse(child),
      );
    })(root);
  }

  private table(value: Expr, space: Space): Expr {
    if (value.kind === "sym" || !dependsOn(value, this.isEntry)) return value;
    const key = `${space} ${value.id}`;
    const count = [...this.tables.values()].filter((each) => each.space === space).length;
    const { name } = this.tables.get(key) ?? {
      name: this.context.identifier(`${space === "modes" ? "multiplier" : "profile"}${count + 1}`),
    };
    this.tables.set(key, { name, space, value, perStep: contains(value, DT) });
    return this.entry(this.declare(name, `new Float64Array(grid.${space})`));
  }
}
