/** Runs a module with its loops in WebAssembly. A kernel is compiled when it is first called. */
import type { Translation } from "../../emit/nests/translate.ts";
import { assemble, F64, Frame, f64, op } from "../../emit/wasm/binary.ts";
import { RESERVED } from "../../emit/wasm/layout.ts";
import type { placement } from "../../numerics/module/placement.ts";
import type { SolverModule } from "../compile/compiled.ts";
import { CONSTRUCTORS, Heap, inHeap, placeOf } from "./heap.ts";
import { type Bridge, Linker, numbersFor, translationsOf } from "./link.ts";

/** In operations: the least work that repays a call, and that which repays copying one byte there and back. */
const CALL_WORK = 4000;
const COPY_WORK = 2;

/** For tests: every nest runs in WebAssembly however short it is, and this hears of each call, and whether it was taken. */
export type Listener = (place: string, taken: boolean) => void;

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView) => new Uint8Array(buffer, byteOffset, byteLength);

const overlap = (a: ArrayBufferView, b: ArrayBufferView) =>
  a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;

class WasmBridge implements Bridge {
  readonly least: number;
  readonly numbers: Float64Array;
  readonly arrays: Bridge["arrays"] = [];
  private readonly modules: WebAssembly.Module[] = [];
  /** The first byte of each array in the heap, and the one after its last. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(
    private readonly translation: Translation,
    private readonly test?: { onCall: Listener; heap: Heap },
  ) {
    this.numbers = numbersFor(translation);
    this.least = test ? 0 : CALL_WORK;
  }

  call(kernel: number, work: number): number {
    const { arrays, test } = this;
    const { writes, place } = this.translation.kernels[kernel];
    let heap: Heap | undefined;
    for (let k = 0; k < writes.length && !heap; k++) heap = placeOf(arrays[k])?.heap;
    heap ??= test?.heap;
    const exit = heap ? this.callIn(heap, kernel, test ? Number.POSITIVE_INFINITY : work) : -1;
    // An array that stayed here would keep its heap alive.
    for (let k = 0; k < writes.length; k++) arrays[k] = undefined;
    test?.onCall(place, exit >= 0);
    return exit;
  }

  /** Arrays that lie outside the heap are copied there and back, if the work repays that. */
  private callIn(heap: Heap, kernel: number, work: number): number {
    const { arrays, starts, ends } = this;
    const { writes } = this.translation.kernels[kernel];
    let outside: number[] | undefined;
    let size = 8;
    for (let k = 0; k < writes.length; k++) {
      const array = arrays[k];
      const place = placeOf(array);
      starts[k] = place?.heap === heap ? place.start : RESERVED;
      ends[k] = place?.heap === heap ? place.end : RESERVED;
      if (!array || place?.heap === heap) continue;
      const isView = ArrayBuffer.isView(array);
      if (isView && !array.byteLength) continue;
      outside ??= [];
      outside.push(k);
      size += 8 + (isView ? array.byteLength : 8 * array.length);
    }
    if (!outside) return this.run(heap, kernel);

    let at = size * COPY_WORK <= work && heap.scratch(size);
    if (!at) return -1;
    const views: ArrayBufferView[] = [];
    for (const k of outside) {
      const array = arrays[k] ?? [];
      const view = ArrayBuffer.isView(array) ? array : Float64Array.from(array);
      const same = views.findIndex(
        (other) =>
          other && overlap(other, view) && other.byteOffset === view.byteOffset && other.byteLength === view.byteLength,
      );
      // Copies of views that overlap in part would not see each other's changes.
      if (same < 0 && views.some((other) => overlap(other, view))) return -1;
      views[k] = view;
      starts[k] = starts[same] ?? at;
      ends[k] = starts[k] + view.byteLength;
      heap.bytes.set(bytesOf(view), starts[k]);
      at += 8 * Math.ceil(view.byteLength / 8);
    }
    const exit = this.run(heap, kernel);
    for (const k of outside) if (writes[k]) bytesOf(views[k]).set(heap.bytes.subarray(starts[k], ends[k]));
    return exit;
  }

  private run(heap: Heap, kernel: number): number {
    const { numbers, starts, ends } = this;
    const { writes, code, numbers: count } = this.translation.kernels[kernel];
    let distinct = true;
    for (let k = 0; k < writes.length; k++) {
      heap.setAddress(k, starts[k]);
      for (let j = 0; writes[k] && j < writes.length; j++)
        distinct &&= j === k || ends[j] <= starts[k] || ends[k] <= starts[j];
    }
    this.modules[kernel] ??= new WebAssembly.Module(Uint8Array.from(atob(code), (letter) => letter.charCodeAt(0)));
    for (let k = 0; k < count; k++) heap.numbers[k] = numbers[k];
    const exit = heap.run(this.modules[kernel], distinct);
    for (let k = 0; k < count; k++) numbers[k] = heap.numbers[k];
    return exit;
  }
}

async function linked(source: string, linker: Linker): Promise<SolverModule> {
  const module = linker.link(await translationsOf("wasm", source));
  const hook = linker.loaded.get("/numerics/module/placement.ts")?.placement as typeof placement | undefined;
  if (hook) hook.around = inHeap;
  return module;
}

const shared = new Linker((translation) => new WasmBridge(translation), CONSTRUCTORS);

/** Why WebAssembly cannot run here, if it cannot. */
export function obstacle(): string | undefined {
  try {
    const body = op("f64x2.extract_lane", op("f64x2.splat", f64(0)));
    const probe = assemble("probe", new Map(), [{ parameters: [], result: F64, frame: new Frame(), body: [body, 0] }]);
    new WebAssembly.Module(Uint8Array.from(probe));
    new WebAssembly.Memory({ initial: 1 });
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

export function loadWasm(source: string, onCall?: Listener): Promise<SolverModule> {
  if (!onCall) return linked(source, shared);
  const test = { onCall, heap: new Heap(new WebAssembly.Memory({ initial: 256 })) };
  return linked(source, new Linker((translation) => new WasmBridge(translation, test), CONSTRUCTORS));
}
