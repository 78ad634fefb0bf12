/** The code of operations: loops over the nodes or the modes, and the calls between them. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Expr, mul, type Sym, ZERO } from "../../symbolic/expr.ts";
import { contains, mapSymbols } from "../../symbolic/traverse.ts";
import { Invariants, Sequence } from "../loops/schedule.ts";
import { block, type Code, INDEPENDENT, takenFrom } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import type { Arrays, Table } from "./arrays.ts";
import { type Operation, type Space, slotOf } from "./operations.ts";

type OfKind<K extends Operation["kind"]> = Extract<Operation, { kind: K }>;

const over = (space: Space, body: Code): Code => block(`for (let j = 0; j < ${space}; j++) {`, body);

export const transformCode = ({ from, to }: OfKind<"transform">, name: (array: Sym) => string): string =>
  `grid.${slotOf(to).space === "modes" ? "forward" : "inverse"}(${name(from)}, ${name(to)});`;

/** The body of one function. */
export class Routine {
  readonly constants: Invariants;
  readonly lines: string[] = [];

  /**
   * With `tabulate`, what no step changes is looked up in tables; code that runs once makes none. `rename` gives the name
   * under which the function knows each array and each of its constants.
   */
  constructor(
    private readonly context: Context<SpectralProgram>,
    private readonly arrays: Arrays,
    private readonly tabulate = false,
    private readonly rename = (name: string) => name,
  ) {
    this.constants = new Invariants(context, "k");
  }

  add(operations: readonly Operation[]): this {
    for (const operation of operations) this.lines.push(...this.codeOf(operation));
    return this;
  }

  fill(tables: readonly Table[]): this {
    for (const space of ["nodes", "modes"] as const) {
      const inSpace = tables.filter((table) => table.space === space);
      this.lines.push(...this.loop(space, new Map(inSpace.map(({ name, value }) => [this.arrays.entry(name), value]))));
    }
    return this;
  }

  get body(): Code {
    return this.withLocals([...this.constants.definitions(), ...this.lines]);
  }

  /** A tuned function takes its arrays into locals, since an engine would fetch a variable of the closure in each turn of a loop. */
  withLocals(body: Code): Code {
    const arrays = this.context.plain ? [] : this.arrays.made.keys();
    return [...takenFrom("grid", ["nodes", "modes"], body), ...takenFrom("arrays", arrays, body), ...body];
  }

  private codeOf(operation: Operation): Code {
    const name = (array: Sym) => this.rename(this.arrays.name(array));
    switch (operation.kind) {
      case "transform":
        return [transformCode(operation, name)];
      case "differentiate": {
        const { axis, order, from, to } = operation;
        return [`grid.differentiate(${axis}, ${order}, ${name(from)}, ${name(to)});`];
      }
      case "loop": {
        const { space, stores } = operation;
        const copies = [...stores].every(([, e]) => e.kind === "sym" && slotOf(e) && !stores.has(e));
        if (copies) return [...stores].map(([to, from]) => `${name(to)}.set(${name(from as Sym)});`);
        const entries = [...stores].flatMap(([target, e]) => {
          const values = this.parts(e, space);
          return this.arrays.entriesOf(target).map((entry, k) => [entry, values[k]] as const);
        });
        return this.loop(space, new Map(entries));
      }
      case "reduce":
        return this.reduction(operation);
      case "numbers": {
        const values = [...operation.values.values()].map((e) => this.parts(e)[0]);
        const targets = [...operation.values.keys()].map((target) => this.arrays.number(target).name);
        // The constants are found first, so each number is found from the others as they were.
        return values.map(
          (value, k) => `${targets[k]} = ${this.print(this.renamed(this.constants.named(value)), false)};`,
        );
      }
      case "coefficients":
        return this.coefficients(operation.values);
    }
  }

  private reduction({ by, of, point, into }: OfKind<"reduce">): Code {
    const [re, im] = this.parts(of);
    if (by === "largest" && im !== ZERO)
      throw new InputError("complex values have no largest.", "Take largest(abs(...)) or largest(re(...)).");
    const { shared, values } = this.turn([by === "largest" ? re : mul(this.quadrature(by, point), re)]);
    const term = this.print(values[0]);
    return [
      `let total = ${by === "largest" ? "Number.NEGATIVE_INFINITY" : 0};`,
      ...over("nodes", [...shared, by === "largest" ? `total = Math.max(total, ${term});` : `total += ${term};`]),
      `${this.arrays.number(into).name} = total;`,
    ];
  }

  /** The weight of a node in an integral, or in the value at a point. */
  private quadrature(by: string, point: readonly Expr[]): Sym {
    const { context, arrays } = this;
    const toOrder = by === "quadrature" ? ", true" : "";
    const code = point.length
      ? `grid.interpolation(${context.list(point)})`
      : `grid.volumes(${context.program.problem.polar}${toOrder})`;
    return arrays.entry(
      arrays.declare(point.length || toOrder ? context.identifier("weights", code) : "volumes", code),
    );
  }

  private coefficients(given: readonly Expr[]): Code {
    const place = this.rename(this.arrays.declare("place", "grid.places()"));
    const terms = given.flatMap((e, k) =>
      this.parts(e).flatMap((value, part) =>
        value === ZERO ? [] : { index: `2 * (${k} * places + ${place}[j])${part ? " + 1" : ""}`, value },
      ),
    );
    const { shared, values } = this.turn(terms.map(({ value }) => value));
    return over("nodes", [
      ...shared,
      ...terms.map(({ index }, k) => `coefficients[${index}] += ${this.print(values[k])};`),
    ]);
  }

  private loop(space: Space, stores: ReadonlyMap<Sym, Expr>): Code {
    if (stores.size === 0) return [];
    const { shared, values } = this.turn([...stores.values()]);
    const targets = [...stores.keys()].map((target) => this.renamed(target) as Sym);
    const [first, last]: string[][] = [[], []];
    for (const [k, target] of targets.entries()) {
      // An entry that a later value reads is stored only after that.
      const next =
        values.slice(k + 1).some((value) => contains(value, target)) && this.context.identifier(`next${k + 1}`);
      first.push(`${next ? `const ${next}` : target.name} = ${this.print(values[k])};`);
      if (next) last.push(`${target.name} = ${next};`);
    }
    return [...(this.context.plain ? [] : [INDEPENDENT]), ...over(space, [...shared, ...first, ...last])];
  }

  /** One turn of a loop: the statements for what some values share, and the values in the names of that. */
  private turn(given: readonly Expr[]): { shared: Code; values: Expr[] } {
    const hoisted = given.map((value) => this.renamed(this.constants.hoist(value, this.arrays.isEntry)));
    const sequence = new Sequence(this.context, hoisted);
    const values = hoisted.map((value) => sequence.shortened(value));
    return { shared: sequence.take(), values };
  }

  private renamed(e: Expr): Expr {
    const { arrays, constants, rename } = this;
    return mapSymbols(e, (symbol) => {
      const entry = arrays.entries.get(symbol);
      if (entry) return local(`${rename(entry.array)}[${entry.index}]`);
      return constants.has(symbol) ? local(rename(symbol.name)) : undefined;
    });
  }

  private parts(e: Expr, space: Space = "nodes") {
    return this.arrays.parts(e, space, this.tabulate);
  }

  private print(e: Expr, inLoop = true): string {
    return this.context.print(e, inLoop);
  }
}
