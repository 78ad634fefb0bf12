/** A plugin for Vite and Vitest, which derives a solver when it is imported, and writes down its types. */
import { readFileSync } from "node:fs";
import { isAbsolute, join, resolve, sep } from "node:path";
import { InputError } from "../../numerics/errors.ts";
import { attempt } from "../../study/attempt.ts";
import { host, useHost } from "../../study/host.ts";
import { commit, occupied } from "./files.ts";
import { findFile } from "./locate.ts";

export interface PluginOptions {
  /** The file that gets the types of the solvers, from the project's root; `solvers.d.ts` by default, or false for none. */
  types?: string | false;
}

/** What the hooks use of their context. The package does not depend on Vite, not even for its types. */
interface Context {
  addWatchFile(file: string): void;
  warn(message: string): void;
}

const PREFIX = "schemegen:";
/** Other plugins leave alone a module whose name starts with a null. */
const VIRTUAL = `\0${PREFIX}`;
const HEADER = "// The plugin schemegen/vite writes this file as solvers are imported.\n";

const declarationOf = (specifier: string, names = "export type Names = SolverNames;") =>
  `declare module ${JSON.stringify(specifier)} {
  import type { About, Solver, SolverNames, SolverOptions } from "schemegen/numerics";
  ${names.replaceAll("\n", "\n  ")}
  export const about: About;
  export function createSolver(options: SolverOptions<Names>): Solver<Names>;
}
`;

/** The declarations of other solvers are kept, since a run of one test file sees only its own. */
function declare(file: string, specifier: string, names?: string): void {
  const before = attempt(() => readFileSync(file, "utf8").replaceAll("\r", "")) ?? HEADER;
  if (!before.startsWith(HEADER)) throw occupied(file, "is not a file of solvers' types");
  const all = [...before.split(/^(?=declare module )/m).slice(1), declarationOf(`${PREFIX}*`)];
  const bySpecifier = new Map(
    [...all, declarationOf(specifier, names)].map((text) => [/["'](.*)["']/.exec(text)?.[1], text.trimEnd()]),
  );
  const after = `${[HEADER.trimEnd(), ...[...bySpecifier.values()].sort()].join("\n\n")}\n`;
  if (after !== before) commit([[file, after]]);
}

/** A path may hold a plus sign too, so each is tried as the one that parts the two names. */
function filesOf(specifier: string, importer: string): [scheme: string, problem: string] {
  const pair = specifier.slice(PREFIX.length);
  const example = `Write "${PREFIX}./scheme.yaml+./problem.yaml". Each is a path, or a name of the catalogue.`;
  let refusal: unknown = new InputError(`"${specifier}" does not name a scheme and a problem.`, example);
  for (const { index } of pair.matchAll(/(?<=.)\+(?=.)/g)) {
    try {
      return [findFile("scheme", pair.slice(0, index), importer), findFile("problem", pair.slice(index + 1), importer)];
    } catch (error) {
      refusal = error;
    }
  }
  throw refusal;
}

/** The source of a solver. Each file that is read for it is watched, even if it is faulty, so that its repair is seen. */
async function sourceFor(context: Context, scheme: string, problem: string): Promise<string> {
  const { emitted } = await import("../../study/compile/compile.ts");
  const unwatched = host;
  const watched = (file: string) => {
    if (!file.includes("node_modules")) context.addWatchFile(resolve(file).replaceAll(sep, "/"));
    return file;
  };
  useHost({
    ...host,
    readTyped: (file) => unwatched.readTyped(watched(file)),
    importFile: (file, library) => unwatched.importFile(watched(file), library),
    readTable(path, beside) {
      const table = unwatched.readTable(path, beside);
      watched(table.file);
      return table;
    },
  });
  try {
    return await emitted(scheme, problem, { onWarning: (warning) => context.warn(warning) });
  } finally {
    useHost(unwatched);
  }
}

/** Bad input is told in its own words, with no trace of the plugin's calls. */
async function reported<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? Object.assign(error, { stack: "" }) : error;
  }
}

export function solverPlugin({ types = "solvers.d.ts" }: PluginOptions = {}) {
  let root = process.cwd();
  /** The modules that each specifier has stood for. In two folders, one specifier may name different files. */
  const modules = new Map<string, Set<string>>();
  const namesIn = new Map<string, string | undefined>();
  /** Derivations take turns, since each has its own host. */
  let turn: Promise<unknown> = Promise.resolve();

  function writeTypes(): void {
    if (types === false) return;
    for (const [specifier, ids] of modules) {
      const known = new Set([...ids].flatMap((id) => namesIn.get(id) ?? []));
      if (known.size) declare(resolve(root, types), specifier, known.size === 1 ? [...known][0] : undefined);
    }
  }

  return {
    name: "schemegen",
    enforce: "pre" as const,
    // Vite's search for dependencies does not look into a solver, and would reload the page on meeting this one.
    config: () => ({ optimizeDeps: { include: ["schemegen/numerics"] } }),
    configResolved(config: { root: string }): void {
      root = config.root;
    },

    async resolveId(specifier: string, importer?: string): Promise<string | undefined> {
      if (!specifier.startsWith(PREFIX)) return undefined;
      const beside = importer && isAbsolute(importer) ? importer : join(root, "index");
      const files = await reported(() => filesOf(specifier, beside));
      const id = VIRTUAL + Buffer.from(JSON.stringify(files)).toString("base64url");
      modules.set(specifier, (modules.get(specifier) ?? new Set<string>()).add(id));
      await reported(writeTypes);
      return id;
    },

    async load(this: Context, id: string): Promise<string | undefined> {
      if (!id.startsWith(VIRTUAL)) return undefined;
      const [scheme, problem] = JSON.parse(Buffer.from(id.slice(VIRTUAL.length), "base64url").toString());
      const derived = turn.then(() => reported(() => sourceFor(this, scheme, problem)));
      turn = derived.catch(() => {});
      const source = await derived;
      namesIn.set(id, /^export interface Names \{$.*?^\}/ms.exec(source)?.[0]);
      await reported(writeTypes);
      const { transform } = await import("sucrase");
      return transform(source, { transforms: ["typescript"], disableESTransforms: true }).code;
    },
  };
}
