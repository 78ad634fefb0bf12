/** For a plain module: loops and transforms that several statements take on different arrays become one function. */
import type { SpectralProgram } from "../../derive/program/program.ts";
import { block, type Code, wordsIn } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import type { Arrays } from "./arrays.ts";
import { Routine } from "./loops.ts";
import type { Action, Operation } from "./operations.ts";

/** Fewer lines than this read better where they are. */
const LEAST_LINES = 5;
const WORD = /(?<![.\w])[\w$]+/g;
/** The parameters of a routine, which a function that it calls must be given. */
const PASSED = ["t", "dt", "coefficients", "places"];

const listsIn = (action: Action): (readonly Operation[])[] => {
  if (action.kind === "routine") return [action.operations];
  if (action.kind === "solve") return [action.evaluate, action.linearize];
  return [...action.body, ...(action.kind === "if" ? action.otherwise : [])].flatMap(listsIn);
};

export class Repeats {
  /** For each pattern of code, the operands that it is used with, by their text. */
  private readonly uses = new Map<string, Map<string, string[]>>();

  constructor(
    private readonly context: Context<SpectralProgram>,
    private readonly arrays: Arrays,
    actions: readonly Action[],
  ) {
    for (const { pattern, operands } of actions.flatMap(listsIn).flatMap((list) => this.candidates(list)))
      this.uses.set(pattern, (this.uses.get(pattern) ?? new Map()).set(String(operands), operands));
  }

  /** A call for as many of the leading operations as other statements repeat, and the operations that remain. */
  share(operations: readonly Operation[]): [call: Code, rest: readonly Operation[]] {
    const usesOf = ({ pattern }: { pattern: string }) => [...(this.uses.get(pattern)?.values() ?? [])];
    const [best] = this.candidates(operations).sort((a, b) => usesOf(b).length - usesOf(a).length);
    if (!best || usesOf(best).length < 2) return [[], operations];
    const { context, arrays } = this;
    const { routine, words, operands, count } = best;
    const parameters = new Map<string, { name: string; type: string; operand: string }>();
    for (const [k, word] of words.entries()) {
      const isArray = arrays.made.has(word);
      if (isArray && usesOf(best).every((other) => other[k] === word)) continue;
      const own = isArray
        ? `array${parameters.size + 1}${arrays.made.get(word) === "grid.inModes()" ? "Hat" : ""}`
        : "";
      const type = isArray || word === "coefficients" ? "Float64Array" : "number";
      parameters.set(word, { name: own ? context.identifier(own) : word, type, operand: operands[k] });
    }
    const given = [...parameters.values()];
    const lines = routine.lines.map((line) => line.replace(WORD, (word) => parameters.get(word)?.name ?? word));
    const head = `(${given.map(({ name, type }) => `${name}: ${type}`).join(", ")}): void => {`;
    const heading = ["", "// Several of the statements below take this, each with its own arrays and numbers."];
    const name = context.define("common", block(head, [...routine.locals(lines), ...lines]), { heading });
    return [[`${name}(${given.map(({ operand }) => operand).join(", ")});`], operations.slice(count)];
  }

  /** All the operations, and all but the last, which usually combines what they have found with the weights of a stage. */
  private candidates(operations: readonly Operation[]) {
    return [operations.length, operations.length - 1].flatMap((count) => {
      const routine = new Routine(this.context, this.arrays, true).add(operations.slice(0, count));
      if (routine.lines.length < LEAST_LINES) return [];
      const constants = new Map([...routine.constants.names].map(([value, { name }]) => [name, value]));
      const varies = (word: string) => this.arrays.made.has(word) || constants.has(word) || PASSED.includes(word);
      const words = [...wordsIn(routine.lines)].filter(varies);
      const pattern = routine.lines
        .join("\n")
        .replace(WORD, (word) => (varies(word) ? `$${words.indexOf(word)}` : word));
      const operands = words.map((word) => {
        const value = constants.get(word);
        return value ? this.context.print(value) : word;
      });
      return { routine, words, pattern, operands, count };
    });
  }
}
