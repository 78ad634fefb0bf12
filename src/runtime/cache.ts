/** Compiled modules on disk. The cache only ever saves time: whatever is wrong with it, the run goes on without it. */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { writeAtomically } from "./files.ts";

const digest = (...texts: string[]) => createHash("sha256").update(texts.join("\0")).digest("hex");

/** What is in the folder gets run, so one that others can write to is not used. */
function privateFolder(): string {
  const { SCHEMEGEN_CACHE, XDG_CACHE_HOME } = process.env;
  const folder = SCHEMEGEN_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "schemegen");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = statSync(folder);
  if (process.getuid && (uid !== process.getuid() || mode & 0o022)) throw new Error("the cache is not private");
  return folder;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** What `make` gives for this source, from the cache if it is there and whole. */
export async function cached(source: string, make: () => Promise<string>): Promise<string> {
  const file = attempt(() => join(privateFolder(), `${digest(source)}.cjs`));
  const sealed = (code: string) => `// ${digest(source, code)}\n${code}`;
  const stored = file && attempt(() => readFileSync(file, "utf8"));
  const found = stored?.slice(stored.indexOf("\n") + 1);
  if (found && sealed(found) === stored) return found;
  const code = await make();
  if (file) attempt(() => writeAtomically(file, sealed(code), 0o600));
  return code;
}
