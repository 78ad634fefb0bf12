/**
 * Saves and restores whatever outlasts a step. Each class lists its own state once, in a method that serves both ways: it
 * assigns `archive.pass(x)` to x, which is x itself while saving, and the saved value while restoring. An object is saved by
 * the names of its fields, so those names are part of the format: see `KEEPERS_LAYOUT`.
 */
import { InputError } from "../errors.ts";

/** A part of a model that keeps something from step to step, such as a Jacobian or a predictor. */
export interface Keeper {
  archive(archive: Archive): void;
}

/** The shape of the saved values, as JSON holds it. Their numbers are kept apart, where they keep every bit. */
export type Shape =
  | null
  | boolean
  | string
  | ["number" | "code"]
  | ["again" | "reals" | "integers", number]
  | ["list", Shape[]]
  | ["record", kind: number, [string, Shape][]];

/** Classes that hold nothing but data, so that an instance can be made again without its constructor. */
type Kinds = readonly { prototype: object }[];

let building: Keeper[] | undefined;

/** A stage may be hidden in a closure of its module, so it makes itself known as it is built. */
export const enlist = (keeper: Keeper): void => void building?.push(keeper);

export function withKeepers<Built>(build: () => Built): Built & { keepers: readonly Keeper[] } {
  const [outer, keepers] = [building, [] as Keeper[]];
  building = keepers;
  try {
    return { ...build(), keepers };
  } finally {
    building = outer;
  }
}

export const misfit = (): InputError =>
  new InputError("this state does not fit the solver.", "Restore it into a solver of the module that saved it.");

export interface Archive {
  /** A matrix may depend on a function of the caller's that is another by now, so it is to be factored again. */
  readonly refactors?: boolean;
  /** Objects and arrays are restored in place, where they exist. Functions stay as they are. */
  pass<const Value>(value: Value, kinds?: Kinds): Value;
}

export class Saving implements Archive {
  readonly shapes: Shape[] = [];
  private readonly parts: ArrayLike<number>[] = [];
  private readonly seen = new Map<object, number>();

  pass<Value>(value: Value, kinds: Kinds = []): Value {
    this.shapes.push(this.shapeOf(value, kinds));
    return value;
  }

  /** As whole numbers, which JSON does not round, and among which it loses no NaN or sign of a zero. */
  get bits(): Uint32Array {
    const all = new Float64Array(this.parts.reduce((total, { length }) => total + length, 0));
    let at = 0;
    for (const part of this.parts) {
      all.set(part, at);
      at += part.length;
    }
    return new Uint32Array(all.buffer);
  }

  private shapeOf(value: unknown, kinds: Kinds): Shape {
    if (typeof value === "function") return ["code"];
    if (typeof value === "number") this.parts.push([value]);
    if (typeof value === "number") return ["number"];
    if (!value || typeof value !== "object") return (value ?? null) as Shape;
    const earlier = this.seen.get(value);
    if (earlier !== undefined) return ["again", earlier];
    this.seen.set(value, this.seen.size);
    if (value instanceof Float64Array || value instanceof Int32Array) {
      this.parts.push(value);
      return [value instanceof Int32Array ? "integers" : "reals", value.length];
    }
    if (Array.isArray(value)) return ["list", Array.from(value, (item) => this.shapeOf(item, kinds))];
    const kind = kinds.findIndex(({ prototype }) => prototype === Object.getPrototypeOf(value));
    return ["record", kind, Object.entries(value).map(([key, item]) => [key, this.shapeOf(item, kinds)])];
  }
}

export class Restoring implements Archive {
  private readonly numbers: Float64Array;
  private readonly seen: unknown[] = [];
  private passed = 0;
  private read = 0;

  constructor(
    private readonly shapes: readonly Shape[],
    bits: Uint32Array,
    readonly refactors: boolean,
  ) {
    this.numbers = new Float64Array(bits.buffer, bits.byteOffset, bits.length >> 1);
  }

  pass<Value>(value: Value, kinds: Kinds = []): Value {
    if (this.passed >= this.shapes.length) throw misfit();
    return this.restored(this.shapes[this.passed++], value, kinds) as Value;
  }

  private take(count: number): Float64Array {
    if (this.read + count > this.numbers.length) throw misfit();
    this.read += count;
    return this.numbers.subarray(this.read - count, this.read);
  }

  private restored(shape: Shape, present: unknown, kinds: Kinds): unknown {
    if (!Array.isArray(shape)) return shape ?? undefined;
    const remembered = <Made>(made: Made) => this.seen[this.seen.push(made) - 1] as Made;
    switch (shape[0]) {
      case "code":
        return present;
      case "number":
        return this.take(1)[0];
      case "again":
        return this.seen[shape[1]];
      case "list": {
        const list: unknown[] = remembered(Array.isArray(present) ? present : []);
        list.length = shape[1].length;
        for (const [k, item] of shape[1].entries()) list[k] = this.restored(item, list[k], kinds);
        return list;
      }
      case "record": {
        const record = remembered(present ?? Object.create((kinds[shape[1]] ?? Object).prototype));
        for (const [key, item] of shape[2]) {
          if (key in record && !Object.hasOwn(record, key)) throw misfit();
          record[key] = this.restored(item, record[key], kinds);
        }
        return record;
      }
      default: {
        const [Type, values] = [shape[0] === "reals" ? Float64Array : Int32Array, this.take(shape[1])];
        const array = remembered(present instanceof Type && present.length === shape[1] ? present : new Type(shape[1]));
        array.set(values);
        return array;
      }
    }
  }
}
