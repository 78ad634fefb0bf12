/** For a plain module: loops and transforms that several statements take on different arrays become one function. */
import type { SpectralProgram } from "../../derive/program/program.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { arrowOf, type Code, wordsIn } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { type Arrays, MAKERS } from "./arrays.ts";
import { Routine } from "./loops.ts";
import type { Action, Operation } from "./operations.ts";

/** Fewer lines than this read better where they are. */
const LEAST_LINES = 5;
/** The parameters of a routine, with their types. A function that it calls must be given those that it uses. */
const PASSED = { t: "number", dt: "number", coefficients: "Float64Array", places: "number" };

/** Some operations, written in numbered operands. Those with the same `pattern` differ only in their `operands`. */
interface Candidate {
  operations: readonly Operation[];
  pattern: string;
  /** The names of the arrays and the constants, in the order of their numbers, and the code for each. */
  names: string[];
  operands: string[];
}

const listsIn = (action: Action): (readonly Operation[])[] => {
  if (action.kind === "routine") return [action.operations];
  if (action.kind === "solve") return [action.evaluate, action.linearize];
  return [...action.body, ...(action.kind === "if" ? action.otherwise : [])].flatMap(listsIn);
};

export class Repeats {
  /** For each pattern, the distinct lists of operands that it is used with. */
  private readonly uses = new Map<string, Map<string, string[]>>();

  constructor(
    private readonly context: Context<SpectralProgram>,
    private readonly arrays: Arrays,
    actions: readonly Action[],
  ) {
    for (const { pattern, operands } of actions.flatMap(listsIn).flatMap((list) => this.candidates(list)))
      entryOf(this.uses, pattern, () => new Map()).set(String(operands), operands);
  }

  /** A call for as many of the leading operations as other statements repeat, and the operations that remain. */
  share(operations: readonly Operation[]): [call: Code, rest: readonly Operation[]] {
    const { context, arrays } = this;
    const usesOf = ({ pattern }: Candidate) => [...(this.uses.get(pattern)?.values() ?? [])];
    const [best] = this.candidates(operations).sort((a, b) => usesOf(b).length - usesOf(a).length);
    if (!best || usesOf(best).length < 2) return [[], operations];
    const parameters = new Map<string, { name: string; type: string; operand: string }>();
    for (const [k, name] of best.names.entries()) {
      const maker = arrays.made.get(name);
      // An array that every use has in the same place needs no parameter.
      if (maker && usesOf(best).every((other) => other[k] === name)) continue;
      const stem = maker ? `array${parameters.size + 1}${maker === MAKERS.modes ? "Hat" : ""}` : name;
      parameters.set(name, {
        name: context.identifier(stem),
        type: maker ? "Float64Array" : "number",
        operand: best.operands[k],
      });
    }
    const routine = new Routine(context, arrays, true, (name) => parameters.get(name)?.name ?? name).add(
      best.operations,
    );
    const words = wordsIn(routine.lines);
    const passed = Object.entries(PASSED).flatMap(([name, type]) =>
      words.has(name) ? { name, type, operand: name } : [],
    );
    const given = [...parameters.values(), ...passed];
    const head = `(${given.map(({ name, type }) => `${name}: ${type}`).join(", ")})`;
    const heading = ["", "// Several of the statements below take this, each with its own arrays and numbers."];
    const name = context.define("common", arrowOf(head, routine.withLocals(routine.lines)), { heading });
    return [[`${name}(${given.map(({ operand }) => operand).join(", ")});`], operations.slice(best.operations.length)];
  }

  /** All the operations, and all but the last, which usually combines what they have found with the weights of a stage. */
  private candidates(all: readonly Operation[]): Candidate[] {
    return [all, all.slice(0, -1)].flatMap((operations) => {
      const numbered = new Map<string, string>();
      const rename = (name: string) => entryOf(numbered, name, () => `$${numbered.size}`);
      const { lines, constants } = new Routine(this.context, this.arrays, true, rename).add(operations);
      if (lines.length < LEAST_LINES) return [];
      const values = new Map([...constants.names].map(([value, { name }]) => [name, this.context.print(value)]));
      const names = [...numbered.keys()];
      return { operations, pattern: lines.join("\n"), names, operands: names.map((name) => values.get(name) ?? name) };
    });
  }
}
