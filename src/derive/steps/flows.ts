/** A scheme's `flows`: lists of steps with a name and arguments, which `steps` and `split` call. */

import type { StepDeclaration } from "../../model/scheme/schema.ts";
import { itemsOf } from "../../model/settings.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { plainText } from "../../symbolic/spelling.ts";

/** The value of each argument of the flow that is being read. */
export type Arguments = ReadonlyMap<string, Expr>;

/** "kick(s, c)" as its name and its arguments. Any other text is a name alone. */
export function readCall(text: string): { name: string; args: string[] } {
  const [, name = text, inside] = /^(\w+) ?(?:\((.*)\))?$/.exec(plainText(text)) ?? [];
  return { name, args: inside?.trim() ? itemsOf(inside).map((arg) => String(arg).trim()) : [] };
}

export class Flows {
  private readonly byName = new Map<string, { key: string; parameters: string[] }>();
  private readonly active = new Set<string>();

  constructor(private readonly declared: Readonly<Record<string, StepDeclaration[]>> = {}) {
    for (const key of Object.keys(declared)) {
      const { name, args } = readCall(key);
      if (!/^\w+$/.test(name))
        throw new InputError("this is no flow.", "Write a name with its arguments, as in kick(s).", ["flows", key]);
      this.byName.set(name, { key, parameters: within(["flows", key], () => args.map(checkedName)) });
    }
  }

  get names(): string[] {
    return [...this.byName.keys()];
  }

  /** Hands the steps of a flow to `read`, with the values of its arguments. Undefined if no flow has this name. */
  call<Item>(
    name: string,
    values: () => Expr[],
    read: (steps: readonly StepDeclaration[], given: Arguments) => Item[],
  ): Item[] | undefined {
    const flow = this.byName.get(name);
    if (!flow) return undefined;
    const { key, parameters } = flow;
    const args = values();
    if (args.length !== parameters.length)
      throw new InputError(`${name} is given ${args.length} arguments.`, `Give it ${parameters.length}.`);
    if (this.active.has(name)) throw new InputError(`${name} calls itself.`, "Use `repeat`.");
    this.active.add(name);
    try {
      return read(this.declared[key], new Map(parameters.map((each, k) => [each, args[k]])));
    } catch (error) {
      // The fault is in the flow's own text, wherever it was called from.
      if (!(error instanceof InputError) || error.source) throw error;
      throw error.with({ path: ["time", "flows", key, ...error.path], source: "scheme" });
    } finally {
      this.active.delete(name);
    }
  }
}
