/** Reads files of data and of code as editors save them: UTF-8 or UTF-16, with or without a mark, or a code page. */

import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { resolve } from "node:path";
import { fileError } from "../../numerics/errors.ts";
import type { Text } from "../../study/host.ts";

const MAX_MEGABYTES = 4;

/** Stops at the limit, since a pipe or a device has no size to ask for. */
function readBytes(file: string, megabytes: number): Buffer {
  const buffer = Buffer.allocUnsafe(megabytes * 1e6 + 1);
  let length = 0;
  try {
    const handle = openSync(file, "r");
    try {
      for (let count = 1; count && length < buffer.length; length += count)
        count = readSync(handle, buffer, length, buffer.length - length, null);
    } finally {
      closeSync(handle);
    }
  } catch (error) {
    const reason = `it cannot be read (${(error as NodeJS.ErrnoException).code}).`;
    throw fileError(file, reason, "Check the path and its permissions.");
  }
  if (length < buffer.length) return buffer.subarray(0, length);
  throw fileError(file, `it is larger than ${megabytes} MB.`, "Check that this is the file you meant.");
}

function encodingOf(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}

function decode(bytes: Buffer): Text {
  const encoding = encodingOf(bytes);
  if (encoding) return { text: new TextDecoder(encoding).decode(bytes), garbled: [] };
  const garbled: string[] = [];
  // Each run of bytes beyond ASCII is judged alone, since pasting can leave one file in two encodings.
  const text = bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const piece = Buffer.from(run, "latin1");
    if (isUtf8(piece)) return piece.toString();
    // Streaming makes Node 20 use the real Windows table, with its dashes and quotes, and not Latin-1.
    const western = new TextDecoder("windows-1252").decode(piece, { stream: true });
    if (western.replace(/[\u00a0–—“”‘’«»·×²³°]/g, "").length > 2) garbled.push(western);
    return western;
  });
  return { text: text.replace(/^\ufeff/, ""), garbled };
}

export function readTextFile(file: string, megabytes = MAX_MEGABYTES): Text {
  const { text, garbled } = decode(readBytes(file, megabytes));
  return { text: text.replace(/\r\n?/g, "\n").replaceAll("\u00a0", " "), garbled };
}

export async function importFile(file: string, library: object): Promise<Record<string, unknown>> {
  const { createJiti } = await import("jiti");
  const jiti = createJiti(import.meta.url, {
    // The file's own folder need not have the package installed.
    virtualModules: { schemegen: library },
    moduleCache: false,
    fsCache: false,
    tryNative: false,
    interopDefault: false,
  });
  const options = { filename: resolve(file), async: true, forceTranspile: true };
  return (await jiti.evalModule(readTextFile(file).text, options)) as Record<string, unknown>;
}
