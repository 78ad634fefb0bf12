/** Keys for the cache that change whenever the generator does. */

import { readdirSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import { attempt } from "../../study/attempt.ts";
import { digest } from "./cache.ts";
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
  // The command is a bundle that holds all its code. The library's is all of dist/, or of src/ under test.
  const [top, folder] = relative(packagePath(), fileURLToPath(import.meta.url)).split(sep);
  const code = folder === "cli" ? join(top, folder) : top;
  return digest(VERSION, [code, "templates", "schemes"].flatMap((folder) => stamps(packagePath(folder))).join("\n"));
});

/** There is no key for what is not plain data. */
export const keyOf = (...parts: unknown[]): string | undefined =>
  BUILD && attempt(() => digest(BUILD, serialize(parts)));
