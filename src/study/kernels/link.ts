/** Loads a module whose loops are kernels, with a copy of the numerics whose loops are kernels too. */
import type { Translation } from "../../emit/nests/translate.ts";
import * as errors from "../../numerics/errors.ts";
import { entryOf } from "../../symbolic/cache.ts";
import type { SolverModule } from "../compile/compiled.ts";
import { host } from "../host.ts";
import type { Language } from "./translator.ts";

/** What the script of a translation knows as `$bridge`. */
export interface Bridge {
  /** The least work, in operations, that repays a call. */
  readonly least: number;
  readonly numbers: Float64Array;
  readonly arrays: (ArrayBufferView | readonly number[] | undefined)[];
  /** Runs a kernel on those. It gives the exit that was taken, or -1 if the loop is left to JavaScript. */
  call(kernel: number, work: number, trips: number): number;
}

export const MODULE = "/solver.ts";
/** Callers tell errors by their class, so those are not made anew. */
const ERRORS = "/numerics/errors.ts";

export const numbersFor = ({ kernels }: Translation): Float64Array =>
  new Float64Array(Math.max(0, ...kernels.map(({ numbers }) => numbers)) + 1);

/** Equal strings may be held in different ways, which their bytes are not. */
const keyOf = (language: Language, path: string, source?: string) =>
  host.keyOf("kernels", language, path, new TextEncoder().encode(source));

export const isCached = (language: Language, source: string): Promise<unknown> =>
  host.cached(
    keyOf(language, MODULE, source),
    () => false,
    () => false,
  );

const translated = (language: Language, path: string, source?: string): Promise<Translation> =>
  host.cached(keyOf(language, path, source), async () => (await host.translator()).translate(language, path, source));

const numerics = new Map<string, Promise<Translation>>();

/** The translations of a module and of the files that it reaches, by their paths. */
export async function translationsOf(language: Language, source: string): Promise<Map<string, Translation>> {
  const files = new Map([[MODULE, await translated(language, MODULE, source)]]);
  for (const { imports } of files.values()) {
    for (const path of Object.values(imports).flatMap(Object.values))
      if (path !== ERRORS && !files.has(path))
        files.set(path, await entryOf(numerics, language + path, () => translated(language, path)));
  }
  return files;
}

/** One copy of the numerics, which its modules share. */
export class Linker {
  readonly loaded = new Map<string, Record<string, unknown>>([[ERRORS, errors]]);

  constructor(
    private readonly bridgeOf: (translation: Translation, path: string) => Bridge,
    /** What the scripts see in place of globals of these names. */
    private readonly globals: Record<string, unknown> = {},
  ) {}

  link(files: ReadonlyMap<string, Translation>): SolverModule {
    const evaluate = (path: string): Record<string, unknown> => {
      const translation = files.get(path) as Translation;
      const load = (file: string) => entryOf(this.loaded, file, () => evaluate(file));
      const require = (name: string) =>
        Object.fromEntries(
          Object.entries(translation.imports[name] ?? {}).map(([each, file]) => [each, load(file)[each]]),
        );
      const scope = { ...this.globals, exports: {}, require, $bridge: this.bridgeOf(translation, path) };
      new Function(...Object.keys(scope), `${translation.script}\n//# sourceURL=${path}`)(...Object.values(scope));
      return scope.exports;
    };
    return evaluate(MODULE) as unknown as SolverModule;
  }
}
