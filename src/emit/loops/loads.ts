import { type Code, type Definitions, neededOf } from "../text/code.ts";
import { type Context, shiftName } from "../text/context.ts";

/** The coefficients that the body of a loop reads. Each is read once, since no engine merges reads of a typed array. */
export class Loads {
  private readonly loads = new Map<string, { name: string; array: string; offsets: readonly number[] }>();

  /** `index` gives the code for the index at some offsets from the loop's own. */
  constructor(
    private readonly context: Context,
    private readonly index: (offsets: readonly number[]) => string,
  ) {}

  /** The name of a coefficient, which is `wanted` if it has none yet. */
  at(array: string, offsets: readonly number[], wanted?: string): string {
    const read = this.read(array, offsets);
    const plain = array + (shiftName(offsets) || "_0");
    const name = this.loads.get(read)?.name ?? wanted ?? this.context.identifier(plain, `load ${plain}`);
    this.loads.set(read, { name, array, offsets });
    return name;
  }

  get reads(): Definitions {
    return new Map([...this.loads].map(([read, { name }]) => [name, read]));
  }

  /** Some statements, after the loads that they use. */
  before(statements: Code): Code {
    return [...neededOf(this.reads, statements), ...statements];
  }

  /**
   * For a loop whose turns run in order, where a coefficient whose next neighbour is read too is handed on from that.
   * These are the statements `before` the loop, and at the `top` and the `bottom` of its body.
   */
  sliding(axis = 0, step = 1): { before: Code; top: Definitions; bottom: Code } {
    const all = [...this.loads]
      .map(([read, { name, array, offsets }]) => {
        const next = this.loads.get(this.read(array, offsets.with(axis, offsets[axis] + step)));
        return { read, name, next: next?.name, offset: offsets[axis] };
      })
      .sort((a, b) => a.offset - b.offset);
    const handed = all.filter(({ next }) => next);
    return {
      before: handed.map(({ name, read }) => `let ${name} = ${read};`),
      top: new Map(all.filter(({ next }) => !next).map(({ name, read }) => [name, read])),
      bottom: handed.map(({ name, next }) => `${name} = ${next};`),
    };
  }

  private read(array: string, offsets: readonly number[]): string {
    return `${array}[${this.index(offsets)}]`;
  }
}
