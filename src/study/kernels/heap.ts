/**
 * The memory in which one model's arrays lie, where WebAssembly can reach them. It never grows, since that would detach
 * them, and nothing in it is freed: it goes as a whole with the last of its arrays. Pages that are not touched cost nothing.
 */
import { ADDRESSES, DISTINCT, IMPORTS, RESERVED } from "../../emit/wasm/layout.ts";
import type { Model } from "../../numerics/module/model.ts";
import { attempt } from "../attempt.ts";

const PAGE = 2 ** 16;
const MAX_PAGES = 2 ** 16 - 1;
/** The room that is set aside, in bytes. What does not fit lies outside, and its loops stay JavaScript. */
const [LEAST, PER_CELL] = [2 ** 23, 2048];
/** Arrays a power of two apart would compete for the same few lines of the cache. */
const [LINE, STAGGER] = [64, 576];
/** A stage has made its lasting arrays after so many solves. Later ones would only fill the heap. */
const SETTLED = 16;

const heaps = new WeakMap<ArrayBufferLike, Heap>();
/** An array is slow to say where it lies, so it is asked only once. */
const places = new WeakMap<object, { heap?: Heap; start: number; end: number }>();

export function placeOf(array?: object) {
  let place = array && places.get(array);
  if (!place && ArrayBuffer.isView(array)) {
    place = { heap: heaps.get(array.buffer), start: array.byteOffset, end: array.byteOffset + array.byteLength };
    places.set(array, place);
  }
  return place;
}

export class Heap {
  readonly numbers: Float64Array;
  readonly words: Uint32Array;
  readonly bytes: Uint8Array;
  private readonly instances = new WeakMap<WebAssembly.Module, () => number>();
  private top = RESERVED;
  private spare = { at: 0, size: 0 };

  constructor(private readonly memory: WebAssembly.Memory) {
    const { buffer } = memory;
    this.numbers = new Float64Array(buffer, 0, DISTINCT / 8);
    this.words = new Uint32Array(buffer, 0, RESERVED / 4);
    this.bytes = new Uint8Array(buffer);
    heaps.set(buffer, this);
  }

  /** The address of so many bytes of zeros, or 0 if there is no room. */
  allocate(size: number): number {
    const at = this.top;
    const end = at + LINE * Math.ceil(size / LINE) + (size > PAGE / 16 ? STAGGER : 0);
    if (end > this.bytes.length) return 0;
    this.top = end;
    return at;
  }

  /** The same for room that lasts only through one call. */
  scratch(size: number): number {
    if (size > this.spare.size) {
      const wanted = Math.max(size, 2 * this.spare.size);
      const at = this.allocate(wanted);
      if (!at) return 0;
      this.spare = { at, size: wanted };
    }
    return this.spare.at;
  }

  /** Calls a kernel on the numbers and the addresses that are in place. */
  run(module: WebAssembly.Module, distinct: boolean): number {
    let kernel = this.instances.get(module);
    if (!kernel) {
      kernel = new WebAssembly.Instance(module, { host: { ...IMPORTS, memory: this.memory } }).exports
        .kernel as () => number;
      this.instances.set(module, kernel);
    }
    this.words[DISTINCT / 4] = Number(distinct);
    return kernel();
  }

  setAddress(array: number, address: number): void {
    this.words[ADDRESSES / 4 + array] = address;
  }
}

/** The heap in which new arrays are placed. There is none while a solver is read, so users get ordinary arrays. */
let open: Heap | undefined;

function within<T>(heap: Heap | undefined, work: () => T): T {
  const before = open;
  open = heap;
  try {
    return work();
  } finally {
    open = before;
  }
}

/** The constructors of typed arrays, as the scripts see them. */
export const CONSTRUCTORS = Object.fromEntries(
  [Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array].map((Type) => {
    const construct = (_: unknown, given: unknown[]) => {
      const [length] = given as [number];
      const at = open && Number.isInteger(length) && length > 0 && open.allocate(length * Type.BYTES_PER_ELEMENT);
      return Reflect.construct(Type, at ? [open?.bytes.buffer, at, length] : given);
    };
    return [Type.name, new Proxy(Type, { construct })];
  }),
);

/** Builds a model in a heap of its own, where its stages also put what they make in their first solves. */
export function inHeap(cells: number, build: () => Model): Model {
  const pages = Math.min(MAX_PAGES, Math.ceil((LEAST + PER_CELL * cells) / PAGE));
  // A system that counts untouched pages may still grant a part of them.
  const memory = [pages, Math.ceil(pages / 8)].reduce<WebAssembly.Memory | undefined>(
    (granted, initial) => granted ?? attempt(() => new WebAssembly.Memory({ initial, maximum: initial })),
    undefined,
  );
  const heap = memory && new Heap(memory);
  const model = within(heap, build);
  for (const stage of new Set([model.fit, ...(model.startup ?? []), ...model.stages])) {
    const { solve } = stage;
    let solves = 0;
    stage.solve = (...given) => {
      if (++solves === SETTLED) stage.solve = solve;
      return within(heap, () => solve.apply(stage, given));
    };
  }
  return model;
}
