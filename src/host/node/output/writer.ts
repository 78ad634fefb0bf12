/** What the formats of results have in common. */
import { extname } from "node:path";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import type { RunOutcome } from "../../../report/data/results/run.ts";
import { type Change, type Draft, exists, identityOf, isSpecial, realPath, requireReplaceable } from "../files.ts";
import type { Origin } from "./provenance.ts";

/** What made a result, and what came of it. */
export interface ResultRecord extends RunOutcome {
  format: 1;
  version: string;
  set: object;
  inputs: Record<string, Origin>;
  /** The name, the number of output points and the kind of each axis. */
  grid: { axes: readonly string[]; points: readonly number[]; periodic: readonly boolean[] };
}

/** What a writer is given. Each of its drafts is discarded for it, unless it was committed. */
export interface Destination {
  path: string;
  /** The most snapshots that it will be given. */
  snapshots: number;
  draft(path?: string): Draft;
  warn(warning: string): void;
}

export interface Writer {
  /** The other files that a result under `name` would write or remove. It refuses those that belong to no such result. */
  companions?(name: string): string[];
  /** Sees every level. */
  watch?(solver: Solver, until: number): void;
  /** Takes a snapshot. Where there are any, the last level is one of them. */
  add(solver: Solver): void;
  /** Drafts the last level and the record, and gives the changes that would store the result under a name. */
  finish(solver: Solver, record: ResultRecord): (name: string) => Change[];
}

/** More snapshots than this would crowd a picture, which then shows times of its own choice. */
export const MAX_STILLS = 12;

/** The path with `mark` before its extension. */
export const marked = (path: string, mark: string): string =>
  path.slice(0, path.length - extname(path).length) + mark + extname(path);

/** Long lists are written in parts of this many numbers, so that no copy of one is held as a whole. */
const PART = 1 << 14;

export function inParts(length: number, write: (from: number, to: number) => void): void {
  for (let from = 0; from < length; from += PART) write(from, Math.min(from + PART, length));
}

/**
 * For a format with no room for the record that every reader would accept, it lies beside the file.
 * A file that is written through a link may have a record under its own name too, which must not stay old.
 */
export function recordFiles(path: string): string[] {
  if (isSpecial(path)) return [];
  const [record, other] = [`${path}.json`, `${realPath(path)}.json`];
  if (!exists(path)) requireReplaceable(record, /^\{\s+"format"/, `is no record, and that of ${path} would go there`);
  return exists(other) && identityOf(other) !== identityOf(record) ? [record, other] : [record];
}

export const recordChanges = (path: string, { history, ...record }: ResultRecord): Change[] =>
  recordFiles(path).map((file) => [file, `${JSON.stringify(record, null, 2)}\n`]);
