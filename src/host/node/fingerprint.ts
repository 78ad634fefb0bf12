/** Names for what a derivation depends on, found without reading a declaration's meaning. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import { attempt, digest } from "./cache.ts";
import { findFile, isCodeFile, type Kind } from "./locate.ts";
import { packagePath, VERSION } from "./package.ts";

function stamps(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return stamps(path);
    if (path.endsWith(".d.ts")) return [];
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return `${path} ${size} ${mtimeMs} ${ctimeMs}`;
  });
}

/**
 * The generator as it was loaded: its code, its templates, and the catalogue's schemes and tableaux, which are all that
 * a declaration can refer to. Any change to a file moves its change time, so none has to be read.
 */
const BUILD = attempt(() => {
  const code = dirname(dirname(fileURLToPath(import.meta.url)));
  return digest(VERSION, [code, packagePath("templates"), packagePath("schemes")].flatMap(stamps).join("\n"));
});

/** A key for the cache that also changes with the generator. There is none for what is not plain data. */
export const keyOf = (...parts: unknown[]): string | undefined =>
  BUILD && attempt(() => digest(BUILD, serialize(parts)));

/** What stands for a declaration in a key: the file with its content, or else the data. */
export function contentOf(kind: Kind, input: string | object): unknown {
  if (typeof input !== "string") return input;
  const file = findFile(kind, input);
  return [file, attempt(() => digest(readFileSync(file)))];
}

/** A file of code may import others, or look at anything at all, so only the data that it gives can stand for it. */
export async function settled<T extends object>(kind: Kind, input: string | T): Promise<string | T> {
  if (typeof input !== "string" || !isCodeFile(findFile(kind, input))) return input;
  const { data } = await (await import("../../study/load/catalogue.ts")).load(kind, input);
  // A problem that starts from another finds that beside its own file, and is never cached.
  return typeof data === "object" && data !== null && !("initialFrom" in data) ? (data as T) : input;
}
