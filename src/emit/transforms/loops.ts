/** The code of operations. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Expr, mul, type Sym, ZERO } from "../../symbolic/expr.ts";
import { Invariants, Sequence } from "../loops/schedule.ts";
import { block, type Code, INDEPENDENT, parametersOf, takenFrom } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { type Arrays, isEntry, type Table } from "./arrays.ts";
import { type Operation, type Space, slotOf } from "./operations.ts";

const over = (space: Space, body: Code): Code => block(`for (let j = 0; j < ${space}; j++) {`, body);

export const transformCode = ({ from, to }: Record<"from" | "to", Sym>, name: (array: Sym) => string): string =>
  `grid.${slotOf(to).space === "modes" ? "forward" : "inverse"}(${name(from)}, ${name(to)});`;

/** The body of one function. */
export class Routine {
  readonly constants: Invariants;
  readonly lines: string[] = [];

  /** With `tabulate`, what no step changes is looked up in tables. Code that runs once makes none. */
  constructor(
    private readonly context: Context<SpectralProgram>,
    private readonly arrays: Arrays,
    private readonly tabulate = false,
  ) {
    this.constants = new Invariants(context, "k");
  }

  add(operations: readonly Operation[]): this {
    for (const operation of operations) this.lines.push(...this.codeOf(operation));
    return this;
  }

  fill(tables: readonly Table[]): this {
    for (const space of ["nodes", "modes"] as const) {
      const own = tables.filter((table) => table.space === space);
      this.lines.push(
        ...this.loop(
          space,
          own.map(({ name, value }) => [`${name}[j]`, value]),
        ),
      );
    }
    return this;
  }

  /** `head` is given a function that lists parameters, with the unused ones marked. */
  code(head: (parameters: (...names: string[]) => string) => string, tail = "}"): Code {
    const body = [...this.constants.definitions(), ...this.lines];
    return block(
      head((...names) => parametersOf(names, body)),
      [...this.locals(body), ...body],
      tail,
    );
  }

  /** A tuned function takes its arrays into locals, since an engine would fetch a variable of the closure in each turn of a loop. */
  locals(body: Code): Code {
    const arrays = this.context.plain ? [] : this.arrays.made.keys();
    return [...takenFrom("grid", ["nodes", "modes"], body), ...takenFrom("arrays", arrays, body)];
  }

  private codeOf(operation: Operation): Code {
    const { arrays, context } = this;
    const parts = (e: Expr, space: Space = "nodes") => arrays.parts(e, space, this.tabulate);
    switch (operation.kind) {
      case "transform":
        return [transformCode(operation, (symbol) => arrays.name(symbol))];
      case "differentiate": {
        const { axis, order, from, to } = operation;
        return [`grid.differentiate(${axis}, ${order}, ${arrays.name(from)}, ${arrays.name(to)});`];
      }
      case "loop": {
        const { space, stores } = operation;
        const copies = [...stores].every(([, e]) => e.kind === "sym" && slotOf(e) && !stores.has(e));
        if (copies)
          return [...stores].map(([to, from]) => `${arrays.name(to)}.set(${arrays.name(from as typeof to)});`);
        return this.loop(
          space,
          [...stores].flatMap(([target, e]) => {
            const values = parts(e, space);
            return arrays.places(target).map((place, k) => [place, values[k]] as const);
          }),
        );
      }
      case "reduce": {
        const [re, im] = parts(operation.of);
        if (operation.by === "largest" && im !== ZERO)
          throw new InputError("complex values have no largest.", "Take largest(abs(...)) or largest(re(...)).");
        const volumes = () => {
          const point = operation.point.map((e) => context.print(e)).join(", ");
          const toOrder = operation.by === "quadrature" ? ", true" : "";
          const code = point
            ? `grid.interpolation([${point}])`
            : `grid.volumes(${context.program.problem.polar}${toOrder})`;
          return local(
            `${arrays.declare(point || toOrder ? context.identifier("weights", code) : "volumes", code)}[j]`,
          );
        };
        const [start, line] =
          operation.by === "largest"
            ? ["Number.NEGATIVE_INFINITY", this.each([re], ([value]) => [`total = Math.max(total, ${value});`])]
            : ["0", this.each([mul(volumes(), re)], ([value]) => [`total += ${value};`])];
        return [`let total = ${start};`, ...over("nodes", line), `${arrays.number(operation.into).name} = total;`];
      }
      case "numbers": {
        const values = [...operation.values.values()].map((e) => parts(e)[0]);
        const targets = [...operation.values.keys()].map((target) => arrays.number(target).name);
        // The constants are found first, so each number is found from the others as they were.
        return values.map((value, k) => `${targets[k]} = ${context.print(this.constants.named(value))};`);
      }
      case "coefficients": {
        const place = arrays.declare("place", "grid.places()");
        const entries = operation.values.flatMap((e, k) =>
          parts(e).flatMap((value, part) =>
            value === ZERO
              ? []
              : [[`coefficients[2 * (${k} * places + ${place}[j])${part ? " + 1" : ""}]`, value] as const],
          ),
        );
        const values = entries.map(([, value]) => value);
        return over(
          "nodes",
          this.each(values, (codes) => codes.map((code, k) => `${entries[k][0]} += ${code};`)),
        );
      }
    }
  }

  /** The lines of one turn of a loop: those that the values share, and then those that `use` makes of them. */
  private each(values: readonly Expr[], use: (codes: string[]) => Code): Code {
    const hoisted = values.map((value) => this.constants.hoist(value, isEntry));
    const sequence = new Sequence(this.context, hoisted);
    const codes = hoisted.map((value) => sequence.value(value));
    return [...sequence.take(), ...use(codes)];
  }

  private loop(space: Space, stores: readonly (readonly [place: string, value: Expr])[]): Code {
    if (stores.length === 0) return [];
    const body = this.each(
      stores.map(([, value]) => value),
      (codes) => {
        // An entry that a later value reads is stored only after that.
        const waits = stores.map(([place], k) => codes.slice(k + 1).some((code) => code.includes(place)));
        const held = (k: number) => this.context.identifier(`next${k + 1}`);
        return [
          ...codes.map((code, k) => (waits[k] ? `const ${held(k)} = ${code};` : `${stores[k][0]} = ${code};`)),
          ...stores.flatMap(([place], k) => (waits[k] ? [`${place} = ${held(k)};`] : [])),
        ];
      },
    );
    return [...(this.context.plain ? [] : [INDEPENDENT]), ...over(space, body)];
  }
}
