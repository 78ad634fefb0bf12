/** Declarations as users keep them: YAML or JSON, which is data, or TypeScript, which is code. */
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { defineProblem, defineScheme } from "../model/define.ts";
import { InputError } from "../numerics/errors.ts";

type Path = InputError["path"];

export interface Document {
  data: unknown;
  /** Where an entry stands, as file:line:column if that is known. */
  place(path: Path): string;
}

export const CODE_FILE = /\.[cm]?[jt]s$/i;

/** Editors save UTF-8 or UTF-16, with or without a mark, and older ones Windows-1252. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Streaming makes Node 20 use the real Windows table, with its dashes and quotes, and not Latin-1.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

export function readText(file: string): string {
  try {
    return decode(readFileSync(file)).replace(/\r\n?/g, "\n").replaceAll("\u00a0", " ");
  } catch (error) {
    throw new InputError(
      `it cannot be read (${(error as NodeJS.ErrnoException).code}).`,
      "Check the path and its permissions.",
      [],
      file,
    );
  }
}

/** The deepest node on a path: its key, where it has one. */
function nodeAt(node: unknown, [key, ...rest]: Path): unknown {
  if (isSeq(node) && typeof key === "number") return nodeAt(node.items[key], rest) ?? node.items[key];
  const pair = isMap(node) && node.items.find((item) => isScalar(item.key) && String(item.key.value) === key);
  return pair ? (nodeAt(pair.value, rest) ?? pair.key) : undefined;
}

export function readDataFile(file: string): Document {
  const text = readText(file);
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false, logLevel: "silent", merge: true });
  const at = (offset: number) => `${file}:${lines.linePos(offset).line}:${lines.linePos(offset).col}`;
  const [fault] = document.errors;
  if (fault) {
    const { line, col } = lines.linePos(fault.pos[0]);
    const from = Math.max(col - 60, 0);
    const pointer = `\n    ${text.split("\n")[line - 1].slice(from, from + 100)}\n    ${" ".repeat(col - 1 - from)}^\n`;
    const remedy = "Indent with spaces, and put quotes round a formula that has any of : , [ ] { } # in it.";
    throw new InputError(`${fault.message}:${pointer}`, remedy, [], at(fault.pos[0]));
  }
  const place = (path: Path) => {
    const node = nodeAt(document.contents, path);
    return isNode(node) && node.range ? at(node.range[0]) : file;
  };
  try {
    // A key with nothing after it is taken as left out.
    return {
      data: document.toJS({ reviver: (key, value) => (value === null && /\D/.test(String(key)) ? undefined : value) }),
      place,
    };
  } catch (error) {
    throw new InputError(`${(error as Error).message}.`, "Write the entries out, without aliases.", [], file);
  }
}

export async function readCodeFile(file: string): Promise<Document> {
  const { createJiti } = await import("jiti");
  // The file's own folder need not have the package installed.
  const virtualModules = { schemegen: { defineProblem, defineScheme } };
  const jiti = createJiti(import.meta.url, {
    virtualModules,
    moduleCache: false,
    fsCache: false,
    tryNative: false,
    interopDefault: false,
  });
  let exported: Record<string, unknown>;
  try {
    exported = (await jiti.evalModule(readText(file), {
      filename: resolve(file),
      async: true,
      forceTranspile: true,
    })) as typeof exported;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = String((error as Error)?.message ?? error)
      .replace(/\s+/g, " ")
      .trim();
    throw new InputError(`it failed to load (${reason}).`, "Mend the code.", [], file);
  }
  const values = "default" in exported ? [exported.default] : "name" in exported ? [exported] : Object.values(exported);
  if (values.length !== 1)
    throw new InputError(
      "it has no default export.",
      "Write `export default defineScheme({...})`, or defineProblem.",
      [],
      file,
    );
  return { data: values[0], place: () => file };
}

/** Runs `read`, and gives an input error the place of its entry in the document that `choose` picks. */
export function placed<T>(choose: (error: InputError) => Document | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const document = error instanceof InputError && choose(error);
    if (!document) throw error;
    throw new InputError(error.reason, error.remedy, error.path, document.place(error.path));
  }
}
