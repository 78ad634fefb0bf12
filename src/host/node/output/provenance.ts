/** What a result was made from. A name alone would not tell one edit of a file from the next. */

import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { attempt } from "../../../study/attempt.ts";
import type { RecordingOptions } from "../../../study/run/observers.ts";
import { findFile } from "../locate.ts";
import { tableFilesOf } from "../tables.ts";

/** A catalogue name or a path, with the checksum of its file; or the data that a program gave. */
export type Origin = { given: string; sha256?: string } | { declaration: unknown };

/** A pipe has been read already, and gives no checksum. */
const checksum = (file: string) =>
  statSync(file).isFile() ? createHash("sha256").update(readFileSync(file)).digest("hex") : undefined;

export function originsOf([scheme, problem, from]: RecordingOptions["inputs"]): Record<string, Origin> {
  const origin = (input: string | object, find: (name: string) => string): Origin =>
    typeof input === "string" ? { given: input, sha256: attempt(() => checksum(find(input))) } : { declaration: input };
  return {
    scheme: origin(scheme, (name) => findFile("scheme", name)),
    problem: origin(problem, (name) => findFile("problem", name)),
    ...Object.fromEntries(
      tableFilesOf(typeof problem === "string" ? findFile("problem", problem) : problem).map((file) => [
        `table ${file}`,
        origin(file, String),
      ]),
    ),
    ...(from !== undefined && { from: origin(from, String) }),
  };
}
