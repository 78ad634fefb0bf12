/**
 * Runs a module with its loops in C, in this process and on the same arrays. The module's kernels are one library. Each
 * file of the numerics is another, which all solvers share, and which is built when the first of them imports it.
 */

import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { posix } from "node:path";
import { compileFunction } from "node:vm";
import type { LibraryHandle } from "koffi";
import type { Translation } from "../../../emit/c/translate.ts";
import * as errors from "../../../numerics/errors.ts";
import { MAX_MODULES } from "../../../study/compile/backend.ts";
import type { SolverModule } from "../../../study/compile/compiled.ts";
import { BoundedMap } from "../../../symbolic/cache.ts";
import { cached } from "../cache.ts";
import { keyOf } from "../fingerprint.ts";
import { readPackageFile } from "../package.ts";
import { buildLibrary } from "./native-build.ts";

export interface NativeOptions {
  threads?: number;
  /** For tests: every nest runs in C however short it is, in parts where it may, and with its indices checked. */
  checked?: boolean;
  /** In a checked run, hears of each call: the place of the loop, and whether C took it. */
  onCall?: (place: string, taken: boolean) => void;
}

/** In operations: the least work that repays a foreign call, and for a part that a thread may take. */
const CALL_WORK = 1000;
const PART_WORK = 150_000;
const MAX_PARTS = 64;

type Kernel = (...operands: unknown[]) => number;

type Translator = typeof import("./native-translate.ts");

const remembered = <T>(parts: unknown[], make: (translator: Translator) => T): Promise<T> =>
  cached(keyOf("native", ...parts), async () => make(await import("./native-translate.ts")));

const solverIn = (source: string, checked = false) =>
  remembered(["solver", source, checked], ({ translateSolver }) => translateSolver(source, checked));
const numericsIn = (checked = false) =>
  remembered(["numerics", checked], ({ translateNumerics }) => translateNumerics(checked));

const withHelpers = (c: string) => readPackageFile("templates/native.h") + c;

function open(path: string): LibraryHandle {
  try {
    return createRequire(import.meta.url)("koffi").load(path);
  } catch (error) {
    throw new errors.InputError(
      `the native kernels cannot be loaded: ${(error as Error).message.split("\n")[0]}.`,
      "Set SCHEMEGEN_CACHE to a folder from which programs may run, or leave the back end out.",
      ["backend"],
    ).with({ code: "resources" });
  }
}

/** The library that keeps the threads. It is held here, since it would be unloaded once nothing refers to it. */
let pool: LibraryHandle | undefined;

/** A foreign call takes 40 ns to find each array that it is given, so the address of one is asked for only once. */
const located = new WeakMap<ArrayBufferView, bigint>();

/** What the script of a translation knows as `$native`. Until it is connected, the loops run as JavaScript. */
class Bridge {
  connected = false;
  readonly numbers: Float64Array;
  readonly addresses: BigUint64Array;
  readonly least: number;
  private readonly threads: number;
  private readonly kernels: Kernel[] = [];
  /** The copies of plain arrays, which must outlive the call that they serve. */
  private readonly copies: Float64Array[] = [];
  private locate: (array: ArrayBufferView) => number | bigint = () => 0;
  private places = { numbers: 0n, addresses: 0n };

  constructor(
    private readonly translation: Translation,
    private readonly options: NativeOptions,
  ) {
    this.numbers = new Float64Array(translation.numbers + 1);
    this.addresses = new BigUint64Array(Math.max(1, ...translation.kernels.map(({ arrays }) => arrays)));
    this.least = options.checked ? 0 : CALL_WORK;
    this.threads = options.threads ?? availableParallelism();
  }

  /** The parts do not depend on the threads, so neither does the round-off. */
  parts(work: number, trips: number): number {
    if (this.options.checked) return 3;
    return work > 2 * PART_WORK ? Math.floor(Math.min(MAX_PARTS, work / PART_WORK, trips)) : 1;
  }

  addressOf(array: ArrayBufferView | undefined): bigint {
    if (!array) return 0n;
    let address = located.get(array);
    if (address === undefined) {
      address = BigInt(this.locate(array));
      located.set(array, address);
    }
    return address;
  }

  copied(place: number, array: readonly number[] = []): bigint {
    this.copies[place] = Float64Array.from(array);
    return BigInt(this.locate(this.copies[place]));
  }

  call(kernel: number, parts: number): number {
    return this.kernels[kernel](this.places.numbers, parts, this.threads, this.places.addresses);
  }

  connect(): void {
    if (this.connected) return;
    const { checked, onCall } = this.options;
    const library = open(buildLibrary(withHelpers(this.translation.c), checked ? ["-O0"] : []));
    if (this.threads > 1 && !checked) {
      pool ??= open(buildLibrary(readPackageFile("templates/native-threads.c"), ["-pthread"]));
      library.func("void use_threads(void *)")(pool.func("void *spreader(void)")());
    }
    const strays = library.func("int take_strays(void)");
    this.locate = library.func("uintptr_t address_of(void *)");
    this.places = { numbers: this.addressOf(this.numbers), addresses: this.addressOf(this.addresses) };
    for (const { name, place } of this.translation.kernels) {
      const kernel = library.func(name, "int", ["uintptr_t", "int", "int", "uintptr_t"]);
      const watched: Kernel = (...operands) => {
        const exit = kernel(...operands);
        if (strays()) throw new Error(`the loop at ${place} reaches outside an array`);
        onCall?.(place, exit >= 0);
        return exit;
      };
      this.kernels.push(checked ? watched : kernel);
    }
    this.connected = true;
  }
}

function evaluate(path: string, script: string, bridge: Bridge, require: (name: string) => object, exports = {}) {
  compileFunction(script, ["exports", "require", "$native"], { filename: path })(exports, require, bridge);
  return exports;
}

/** The exports of the numerics, and the bridge of each file that has kernels. */
function link(files: Record<string, Translation>, options: NativeOptions) {
  const bridges = new Map<string, Bridge>();
  // Callers tell errors by their class, so those are not made anew.
  const loaded = new Map<string, object>([["/numerics/errors.ts", errors]]);
  const load = (path: string): object => {
    const known = loaded.get(path);
    if (known) return known;
    const [exports, bridge] = [{}, new Bridge(files[path], options)];
    loaded.set(path, exports);
    if (files[path].kernels.length) bridges.set(path, bridge);
    return evaluate(path, files[path].script, bridge, (name) => load(posix.join(posix.dirname(path), name)), exports);
  };
  return { exports: load("/numerics/index.ts"), bridges };
}

/** The numerics as they are linked for each number of threads. */
const linked = new Map<number | undefined, ReturnType<typeof link>>();
const modules = new BoundedMap<string, SolverModule>(MAX_MODULES);

export async function loadNative(source: string, options: NativeOptions = {}): Promise<SolverModule> {
  const { threads, checked } = options;
  const key = `${threads} ${source}`;
  const known = !checked && modules.get(key);
  if (known) return known;
  const solver = await solverIn(source, checked);
  const bridge = new Bridge(solver, options);
  bridge.connect();
  const numerics = (!checked && linked.get(threads)) || link(await numericsIn(checked), options);
  for (const path of solver.uses) numerics.bridges.get(path)?.connect();
  const module = evaluate("/solver.ts", solver.script, bridge, () => numerics.exports) as SolverModule;
  if (checked) return module;
  linked.set(threads, numerics);
  modules.set(key, module);
  return module;
}

/** All the C that a native run of this module builds, as one file. */
export async function sourceInC(source: string): Promise<string> {
  const [solver, numerics] = [await solverIn(source), await numericsIn()];
  return withHelpers([solver, ...solver.uses.map((path) => numerics[path])].map(({ c }) => c).join(""));
}
