/** The `definitions` of a declaration: abbreviations, which may use each other in any order. */
import { InputError, within } from "../numerics/errors.ts";
import type { Expr } from "../symbolic/expr.ts";
import { checkedName } from "./validate.ts";

const KEY = "definitions";

/** Each definition is read when it is first used, since `read` may need a scope that holds the others. */
export class Definitions {
  /** The key of each name, as it was typed. */
  private readonly keys: ReadonlyMap<string, string>;
  private readonly values = new Map<string, Expr>();
  private readonly pending = new Set<string>();

  constructor(
    private readonly declared: Readonly<Record<string, string | number>> = {},
    private readonly read: (text: string | number) => Expr,
  ) {
    const names = Object.keys(declared).map((key) => [within([KEY, key], () => checkedName(key)), key] as const);
    const [, twice] = names.find(([name], k) => names.findIndex(([other]) => other === name) < k) ?? [];
    if (twice) throw new InputError("this name is given twice, in two spellings.", "Keep one.", [KEY, twice]);
    this.keys = new Map(names);
  }

  get names(): string[] {
    return [...this.keys.keys()];
  }

  has(name: string): boolean {
    return this.keys.has(name);
  }

  get(name: string): Expr | undefined {
    const key = this.keys.get(name);
    if (key === undefined || this.values.has(name)) return this.values.get(name);
    if (this.pending.has(name)) throw new InputError(`"${name}" is defined by itself.`, "Break the circle.");
    this.pending.add(name);
    try {
      this.values.set(name, this.read(this.declared[key]));
    } catch (error) {
      // The fault lies in the innermost definition, and not in those that use it.
      if (!(error instanceof InputError) || error.source || error.path[0] === KEY) throw error;
      throw error.with({ path: [KEY, key, ...error.path] });
    } finally {
      this.pending.delete(name);
    }
    return this.values.get(name);
  }

  /** Reads them all, so that a fault shows even in one that nothing uses. */
  check(): void {
    for (const name of this.names) this.get(name);
  }
}
