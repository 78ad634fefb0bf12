/** The one way that files are written: `checkTargets` before the work, drafts during it, and one `commit` after it. */

import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { fileError, InputError } from "../../numerics/errors.ts";
import { attempt } from "../../study/attempt.ts";
import { catalogue, findFile } from "./locate.ts";
import { isAlive, SELF } from "./owner.ts";
import { tableFilesOf } from "./tables.ts";

const MAX_DEPTH = 200;
const HEAD_BYTES = 1 << 16;

/** Runs `act`, and turns a refusal by the system into an error that names `path`. */
export function writing<T>(path: string, act: () => T, remedy = "Choose another path."): T {
  try {
    return act();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw fileError(path, `it cannot be written (${(error as NodeJS.ErrnoException).code}).`, remedy);
  }
}

/** Where a path leads, through links and `..`, even if the file or some of its folders do not exist yet. */
export function realPath(path: string, depth = 0): string {
  // The link to a pipe, such as /dev/stdout, leads to no path.
  if (fs.existsSync(path)) return attempt(() => fs.realpathSync.native(path)) ?? path;
  if (depth > MAX_DEPTH) throw fileError(path, "its links lead in a circle.", "Choose another path.");
  const folder = realPath(dirname(path), depth + 1);
  const link = attempt(() => fs.readlinkSync(join(folder, basename(path))));
  if (link === undefined) return join(folder, basename(path));
  return realPath(isAbsolute(link) ? link : folder + sep + link, depth + 1);
}

const statsOf = (path: string) => attempt(() => fs.statSync(realPath(path), { bigint: true }));

export const exists = (path: string): boolean => statsOf(path) !== undefined;
export const isSpecial = (path: string): boolean => statsOf(path)?.isFile() === false;

/** The same for all the names of one file, hard links included. */
export function identityOf(path: string): string {
  const stats = statsOf(path);
  return stats?.ino ? `${stats.dev}:${stats.ino}` : realPath(path);
}

/** The start of a plain file, which tells what kind it is. It is empty where there is nothing to lose. */
export function headOf(path: string): string {
  if (!statsOf(path)?.isFile()) return "";
  const bytes = Buffer.allocUnsafe(HEAD_BYTES);
  const descriptor = writing(path, () => fs.openSync(realPath(path), "r"));
  const length = fs.readSync(descriptor, bytes);
  fs.closeSync(descriptor);
  return bytes.toString("utf8", 0, length).trim();
}

/** The refusal to replace a file that `is` something else than what would be written there. */
export const occupied = (path: string, is: string): InputError =>
  fileError(path, `this file ${is}.`, "Choose another name, or remove it first; it has not been changed.");

/** A slip of the hand must not cost the user their own work, so a file is replaced only if its start has this `mark`. */
export function requireReplaceable(path: string, mark: RegExp, otherwise: string): void {
  const head = headOf(path);
  if (head && !mark.test(head)) throw occupied(path, otherwise);
}

const hiddenBeside = (real: string) =>
  join(dirname(real), `.${basename(real).slice(0, 50)}.${SELF}.${randomBytes(6).toString("hex")}.tmp`);

function removeAbandoned(folder: string): void {
  for (const name of attempt(() => fs.readdirSync(folder)) ?? []) {
    const [, owner] = /^\..*\.([\da-f-]+)\.[\da-f]{12}\.tmp$/s.exec(name) ?? [];
    if (owner && isAlive(owner) === false) attempt(() => fs.rmSync(join(folder, name)));
  }
}

/** The files that an input may stand for. As in reading, a name from the catalogue wins over a file that adds an extension. */
function filesBehind(input: unknown): string[] {
  if (typeof input !== "string") return tableFilesOf(input);
  const entries = (["scheme", "problem", "tableau"] as const).flatMap((kind) => catalogue(kind).get(input) ?? []);
  const files = entries.length ? entries : [attempt(() => findFile("problem", input)) ?? input];
  return [...files, ...files.flatMap(tableFilesOf)];
}

/**
 * Refuses paths that are inputs, that are one file, or that cannot be written, and makes their folders.
 * `inputs` are as the user gave them, so they may hold catalogue names and declarations too.
 */
export function checkTargets(paths: readonly string[], inputs: readonly unknown[] = []): void {
  if (paths.length === 0) return;
  const taken = new Map(inputs.flatMap(filesBehind).map((file) => [identityOf(file), `is the input ${file}`]));
  for (const path of paths) {
    const use = taken.get(identityOf(path));
    if (use) throw fileError(path, `this file would be written, and it ${use}.`, "Choose another name.");
    if (!isSpecial(path)) taken.set(identityOf(path), `is also written as ${path}`);
  }
  const folders = new Map(paths.filter((path) => !isSpecial(path)).map((path) => [dirname(realPath(path)), path]));
  for (const [folder, path] of folders) {
    writing(path, () => fs.mkdirSync(folder, { recursive: true }));
    writing(path, () => fs.accessSync(folder, fs.constants.W_OK));
    removeAbandoned(folder);
  }
  for (const path of paths)
    writing(path, () => {
      const real = realPath(path);
      const stats = fs.statSync(real, { throwIfNoEntry: false });
      // To open a pipe and close it again would end its reader.
      if (stats?.isFIFO()) fs.accessSync(real, fs.constants.W_OK);
      else if (stats) fs.closeSync(fs.openSync(real, "r+"));
    });
}

const unfinished = new Set<Draft>();
process.once("exit", () => {
  for (const draft of unfinished) draft.discard();
});

/** A file that is written in parts, under a hidden name until it is committed. */
export class Draft {
  private descriptor?: number;
  /** Renaming would replace a pipe or a device, so those have no hidden name and are written through. */
  readonly hidden?: string;

  constructor(private readonly path: string) {
    const real = realPath(path);
    this.hidden = isSpecial(real) ? undefined : hiddenBeside(real);
    // A private file stays private when it is replaced.
    const mode = attempt(() => fs.statSync(real).mode);
    this.descriptor = writing(path, () => fs.openSync(this.hidden ?? real, this.hidden ? "wx+" : "w", mode));
    unfinished.add(this);
  }

  write(data: string | Uint8Array): void {
    writing(this.path, () => fs.writeFileSync(this.descriptor as number, data));
  }

  /** Reads back `length` bytes of what was written. */
  read(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    writing(this.path, () => fs.readSync(this.descriptor as number, bytes, 0, length, position));
    return bytes;
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) writing(this.path, () => fs.closeSync(descriptor));
  }

  /** Does nothing to a draft that has been committed. */
  discard(): void {
    attempt(() => this.close());
    attempt(() => this.hidden && fs.rmSync(this.hidden));
    unfinished.delete(this);
  }
}

/** A path and its new content. With none, the file is removed. */
export type Change = readonly [path: string, content?: Draft | string | readonly Uint8Array[]];

/** Makes all the changes or none. A reader finds each file either old or new. The caller discards its own drafts. */
export function commit(changes: readonly Change[]): void {
  const [undo, cleanUp]: (() => void)[][] = [[], []];
  const stage = (path: string, content: string | readonly Uint8Array[]) => {
    const draft = new Draft(path);
    cleanUp.push(() => draft.discard());
    for (const part of typeof content === "string" ? [content] : content) draft.write(part);
    return draft;
  };
  const replace = (real: string, hidden?: string) => {
    const old = fs.existsSync(real) && hiddenBeside(real);
    if (old) cleanUp.push(() => fs.rmSync(old));
    // Some file systems have no hard links.
    if (old && !attempt(() => fs.linkSync(real, old) ?? true)) fs.copyFileSync(real, old);
    if (hidden) move(hidden, real);
    else fs.rmSync(real, { force: true });
    undo.push(() => {
      if (hidden) attempt(() => (old ? fs.linkSync(real, hidden) : move(real, hidden)));
      if (old) fs.renameSync(old, real);
    });
  };
  try {
    const drafts = changes.map(([path, content]) =>
      content === undefined || content instanceof Draft ? content : stage(path, content),
    );
    for (const draft of drafts) draft?.close();
    for (const [k, [path]] of changes.entries()) {
      // To remove a link is not to remove the file that it leads to.
      if (!drafts[k]) writing(path, () => replace(join(realPath(dirname(path)), basename(path))));
      else if (drafts[k].hidden) writing(path, () => replace(realPath(path), drafts[k]?.hidden));
    }
  } catch (error) {
    undo.reverse().forEach(attempt);
    throw error;
  } finally {
    cleanUp.forEach(attempt);
  }
}

/** A draft may lie on another device than its final name, if the path that it was begun for is a link. */
function move(from: string, to: string): void {
  try {
    fs.renameSync(from, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    fs.copyFileSync(from, to);
  }
}
