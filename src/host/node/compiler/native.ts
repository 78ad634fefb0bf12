/**
 * Runs a module with its loops in C, in this process and on the same arrays. The module's kernels are one library. Each
 * kernel of the numerics is another, which all solvers share, and which is built when the first of them calls it.
 */

import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { LibraryHandle } from "koffi";
import type { PrintedKernel, Translation } from "../../../emit/nests/translate.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { SolverModule } from "../../../study/compile/compiled.ts";
import { type Bridge, Linker, MODULE, numbersFor, translationsOf } from "../../../study/kernels/link.ts";
import { entryOf } from "../../../symbolic/cache.ts";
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

const inC = (kernels: readonly PrintedKernel[]) =>
  readPackageFile("templates/native.h") + kernels.map(({ place, code }) => `\n/* ${place} */\n${code}\n`).join("");

function open(path: string): LibraryHandle {
  try {
    return createRequire(import.meta.url)("koffi").load(path);
  } catch (error) {
    throw new InputError(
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

class NativeBridge implements Bridge {
  readonly least: number;
  readonly numbers: Float64Array;
  readonly arrays: Bridge["arrays"] = [];
  private readonly addresses: BigUint64Array;
  private readonly threads: number;
  private readonly kernels: Kernel[] = [];
  /** The copies of plain arrays, which must outlive the call that they serve. */
  private readonly copies: Float64Array[] = [];
  private locate: (array: ArrayBufferView) => number | bigint = () => 0;
  private places = { numbers: 0n, addresses: 0n };

  /** With `atOnce`, all the kernels are built now, so that a compiler's fault shows before the run. */
  constructor(
    private readonly translation: Translation,
    private readonly options: NativeOptions,
    atOnce: boolean,
  ) {
    this.numbers = numbersFor(translation);
    this.addresses = new BigUint64Array(Math.max(1, ...translation.kernels.map(({ writes }) => writes.length)));
    this.least = options.checked ? 0 : CALL_WORK;
    this.threads = options.threads ?? availableParallelism();
    if (atOnce) this.connect(translation.kernels);
  }

  call(kernel: number, work: number, trips: number): number {
    const { arrays, addresses, options } = this;
    const { kernels } = this.translation;
    if (!this.kernels[kernel]) this.connect(options.checked ? kernels : [kernels[kernel]]);
    for (let k = 0; k < kernels[kernel].writes.length; k++) {
      const array = arrays[k];
      addresses[k] = !array ? 0n : ArrayBuffer.isView(array) ? this.addressOf(array) : this.copied(k, array);
    }
    // The parts do not depend on the threads, so neither does the round-off.
    const parts = work > 2 * PART_WORK ? Math.floor(Math.min(MAX_PARTS, work / PART_WORK, trips)) : 1;
    const exit = this.kernels[kernel](
      this.places.numbers,
      options.checked ? 3 : parts,
      this.threads,
      this.places.addresses,
    );
    for (let k = 0; k < arrays.length; k++) arrays[k] = undefined;
    return exit;
  }

  private addressOf(array: ArrayBufferView): bigint {
    let address = located.get(array);
    if (address === undefined) {
      address = BigInt(this.locate(array));
      located.set(array, address);
    }
    return address;
  }

  private copied(place: number, array: readonly number[]): bigint {
    this.copies[place] = Float64Array.from(array);
    return BigInt(this.locate(this.copies[place]));
  }

  private connect(kernels: readonly PrintedKernel[]): void {
    const { checked, onCall } = this.options;
    const library = open(buildLibrary(inC(kernels), checked ? ["-O0"] : []));
    if (this.threads > 1 && !checked) {
      pool ??= open(buildLibrary(readPackageFile("templates/native-threads.c"), ["-pthread"]));
      library.func("void use_threads(void *)")(pool.func("void *spreader(void)")());
    }
    const strays = library.func("int take_strays(void)");
    this.locate = library.func("uintptr_t address_of(void *)");
    this.places = { numbers: this.addressOf(this.numbers), addresses: this.addressOf(this.addresses) };
    for (const each of kernels) {
      const kernel = library.func(each.name, "int", ["uintptr_t", "int", "int", "uintptr_t"]);
      const watched: Kernel = (...operands) => {
        const exit = kernel(...operands);
        if (strays()) throw new Error(`the loop at ${each.place} reaches outside an array`);
        onCall?.(each.place, exit >= 0);
        return exit;
      };
      this.kernels[this.translation.kernels.indexOf(each)] = checked ? watched : kernel;
    }
  }
}

const linkerFor = (options: NativeOptions) =>
  new Linker((translation, path) => new NativeBridge(translation, options, path === MODULE));

/** The numerics as they are linked for each number of threads. */
const linkers = new Map<number | undefined, Linker>();

export async function loadNative(source: string, options: NativeOptions = {}): Promise<SolverModule> {
  const { threads, checked } = options;
  if (checked) return linkerFor(options).link(await translationsOf("checked", source));
  return entryOf(linkers, threads, () => linkerFor(options)).link(await translationsOf("c", source));
}

/** All the C that a native run of this module may build, as one file. */
export const sourceInC = async (source: string): Promise<string> =>
  inC([...(await translationsOf("c", source)).values()].flatMap(({ kernels }) => kernels));
