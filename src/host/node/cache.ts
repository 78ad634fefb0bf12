/** Work kept on disk. The cache only ever saves time: whatever is wrong with it, the run goes on without it. */

import { createHash, randomUUID } from "node:crypto";
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { attempt } from "../../study/attempt.ts";

const MAX_BYTES = 2 ** 28;
const MAX_FILES = 2000;
const PRUNE_EVERY = 50;
/** A draft this old, in milliseconds, was left by a process that was killed. */
const ABANDONED = 3_600_000;
/** The folder may be one that the user keeps other things in, so only such names are ever removed. */
const OURS = /^[0-9a-f]{64}\./;
const DRAFT = ".draft";

export const digest = (...parts: (string | Uint8Array)[]): string =>
  parts.reduce((hash, part) => hash.update(`${part.length}:`).update(part), createHash("sha256")).digest("hex");

/** What is in the folder gets run, so one that others can write to is not used. */
function privateFolder(): string {
  const { SCHEMEGEN_CACHE, XDG_CACHE_HOME } = process.env;
  const folder = SCHEMEGEN_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "schemegen");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = statSync(folder);
  if (process.getuid && (uid !== process.getuid() || mode & 0o022)) throw new Error("the cache is not private");
  return folder;
}

/** Removes abandoned drafts, and what has been unused for longest until the rest is within the limits. */
export function prune(maxFiles = MAX_FILES, maxBytes = MAX_BYTES): void {
  const folder = privateFolder();
  const files = readdirSync(folder)
    .filter((name) => OURS.test(name))
    .flatMap((name) => attempt(() => ({ name, stats: lstatSync(join(folder, name)) })) ?? [])
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let [count, bytes] = [0, 0];
  for (const { name, stats } of files) {
    const draft = name.includes(DRAFT);
    if (!draft) [count, bytes] = [count + 1, bytes + stats.size];
    if (draft ? Date.now() - stats.mtimeMs > ABANDONED : count > maxFiles || bytes > maxBytes)
      attempt(() => rmSync(join(folder, name)));
  }
}

const placeOf = (key: string, extension: string) => attempt(() => join(privateFolder(), digest(key) + extension));
const draftOf = (file: string, extension = "") => `${file}.${randomUUID()}${DRAFT}${extension}`;
const markUsed = (file: string) => attempt(() => utimesSync(file, new Date(), new Date()));
/** A checksum comes first, which shows a damaged entry or one under another's name. */
const sealed = (key: string, text: string) => `${digest(key, text)}\n${text}`;

export function recall(key: string): string | undefined {
  const file = placeOf(key, ".txt");
  const stored = file && attempt(() => readFileSync(file, "utf8"));
  const text = stored?.slice(stored.indexOf("\n") + 1);
  if (!file || text === undefined || sealed(key, text) !== stored) return undefined;
  markUsed(file);
  return text;
}

let writes = 0;

/** Another process sees the whole entry or none, even if this one is killed. */
export function remember(key: string, text: string): void {
  const file = placeOf(key, ".txt");
  if (!file) return;
  const draft = draftOf(file);
  try {
    if (writes++ % PRUNE_EVERY === 0) prune();
    writeFileSync(draft, sealed(key, text), { mode: 0o600 });
    renameSync(draft, file);
  } catch {
    attempt(() => rmSync(draft));
  }
}

export async function cached<T>(key: string | undefined, make: () => T | Promise<T>, keep = () => true): Promise<T> {
  const known = key && recall(key);
  if (known) return JSON.parse(known);
  const made = await make();
  if (key && keep()) remember(key, JSON.stringify(made));
  return made;
}

let scratch: string | undefined;

function scratchFolder(): string {
  if (scratch) return scratch;
  const folder = mkdtempSync(join(tmpdir(), "schemegen-"));
  process.once("exit", () => attempt(() => rmSync(folder, { recursive: true })));
  scratch = folder;
  return folder;
}

/**
 * The path of a whole file for this key, such as a shared library. If there is none, `make` is to write it at the path
 * that it is given. Without a usable cache, the file lasts as long as the process.
 */
export function cachedFile(key: string, extension: string, make: (path: string) => void): string {
  const checksum = (path: string) => digest(readFileSync(path));
  const entry = `${extension} file ${key}`;
  const file = placeOf(key, extension);
  const known = recall(entry);
  if (file && known && attempt(() => checksum(file)) === known) {
    markUsed(file);
    return file;
  }
  const inCache = file && draftOf(file, extension);
  const writable = inCache && attempt(() => writeFileSync(inCache, "", { mode: 0o600 }) ?? true);
  const draft = writable ? inCache : draftOf(join(scratchFolder(), digest(key)), extension);
  try {
    make(draft);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
  if (!file || !writable) return draft;
  const placed = attempt(() => {
    chmodSync(draft, 0o700);
    remember(entry, checksum(draft));
    renameSync(draft, file);
    return file;
  });
  return placed ?? draft;
}
