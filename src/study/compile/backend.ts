/** The choice of what runs a module's loops. */

import { InputError } from "../../numerics/errors.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { BoundedMap, entryOf } from "../../symbolic/cache.ts";
import { host } from "../host.ts";
import type { Compiled, SolverModule } from "./compiled.ts";

export interface BackendOptions {
  /**
   * "wasm" runs the loops as WebAssembly, and "native" builds them with the system's C compiler. By default a run takes
   * "wasm" where that is faster, and otherwise "typescript".
   */
  backend?: "typescript" | "wasm" | "native";
  /** The most threads that the native back end uses on a large grid. By default, one for each core. */
  threads?: number | string;
}

const MAX_THREADS = 256;
/** By their back end and their text. A module that is used again keeps the machine code that has been compiled for it. */
const modules = new BoundedMap<string, SolverModule>(64);

export const moduleOf = (code: string): SolverModule => entryOf(modules, code, () => host.load(code));

async function translated(key: string, load: () => Promise<SolverModule>): Promise<SolverModule> {
  const module = modules.get(key) ?? (await load());
  modules.set(key, module);
  return module;
}

async function inWasm(source: string): Promise<SolverModule> {
  const { loadWasm, obstacle } = await import("../kernels/wasm.ts");
  const reason = obstacle();
  if (!reason) return translated(`wasm ${source}`, () => loadWasm(source));
  throw new InputError(`WebAssembly with vectors cannot run here: ${reason}.`, "Leave the back end out.", [
    "backend",
  ]).with({ code: "resources" });
}

export function isNative({ backend = "typescript" }: BackendOptions): boolean {
  if (["typescript", "wasm", "native"].includes(backend)) return backend === "native";
  throw new InputError(`there is no back end "${backend}".`, "Choose typescript, wasm or native.", ["backend"]);
}

export async function moduleOn(
  { code, source }: Pick<Compiled, "code" | "source">,
  options: BackendOptions,
): Promise<SolverModule> {
  const threads = options.threads === undefined ? undefined : Number(options.threads);
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
    const remedy = `Give a whole number from 1 to ${MAX_THREADS}.`;
    throw new InputError(`"${options.threads}" is no number of threads.`, remedy, ["threads"]);
  }
  if (isNative(options))
    return translated(`native ${threads} ${source}`, async () => (await host.native()).loadNative(source, { threads }));
  if (threads !== undefined && threads > 1)
    throw new InputError(
      `${options.backend === "wasm" ? "WebAssembly" : "TypeScript"} runs on one thread.`,
      "Choose the native back end, or leave this out.",
      ["threads"],
    );
  return options.backend === "wasm" ? inWasm(source) : moduleOf(code);
}

/** Below so many cells, the calls of WebAssembly cost what its vectors save. */
const FEWEST_CELLS = 2000;
/** What an explicit stage takes at a node in TypeScript, on the low side. */
const SECONDS_PER_WORK = 1e-9;
/** The seconds of TypeScript from which WebAssembly repays its translation, and from which it repays just its loading. */
export const REPAYS = { cold: 5, cached: 0.25 };
/** The steps that are assumed where they are not known beforehand. */
const FEW_STEPS = 100;

/** The module in WebAssembly, if that will take these steps in less time. Its results are the same to the last bit. */
export async function fasterModule(
  { source, vectorWork }: Pick<Compiled, "source" | "vectorWork">,
  { axes }: Solver,
  steps = FEW_STEPS,
  repays = REPAYS,
): Promise<SolverModule | undefined> {
  const cells = axes.reduce((count, axis) => count * axis.cells, 1);
  const seconds = SECONDS_PER_WORK * vectorWork * cells * steps;
  if (cells < FEWEST_CELLS || !(seconds >= repays.cached)) return undefined;
  const [{ isCached }, { obstacle }] = [await import("../kernels/link.ts"), await import("../kernels/wasm.ts")];
  const repaid = seconds >= repays.cold || modules.has(`wasm ${source}`) || (await isCached("wasm", source));
  return repaid && !obstacle() ? inWasm(source) : undefined;
}
