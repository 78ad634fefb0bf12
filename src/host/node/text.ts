/** Text files as editors save them: UTF-8 or UTF-16, with or without a mark, or a code page. */
import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { fileError } from "../../numerics/errors.ts";

export interface Text {
  text: string;
  /** Pieces that were read as Windows-1252, and look like no Western text. */
  garbled: string[];
}

const MAX_MEGABYTES = 4;

/** Stops at the limit, since a pipe or a device has no size to ask for. */
function readBytes(file: string): Buffer {
  const buffer = Buffer.allocUnsafe(MAX_MEGABYTES * 1e6 + 1);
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
  throw fileError(file, `it is larger than ${MAX_MEGABYTES} MB.`, "Check that this is the file you meant.");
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

export function readTextFile(file: string): Text {
  const { text, garbled } = decode(readBytes(file));
  return { text: text.replace(/\r\n?/g, "\n").replaceAll("\u00a0", " "), garbled };
}
