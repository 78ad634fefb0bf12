/** A place in a line of text. */
export interface Mark {
  text: string;
  at: number;
}

/** The text round a mark, with a caret under it. */
function excerpt({ text, at }: Mark): string {
  const from = Math.max(at - 70, 0);
  const before = text.slice(from, at).replace(/[\p{M}\p{Cf}]/gu, "");
  return `\n    ${text.slice(from, from + 110).replace(/\s/g, " ")}\n    ${" ".repeat([...before].length)}^`;
}

/** Bad or unsupported input. The message names the place, the cause and a way out. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly reason: string,
    readonly remedy: string,
    /** The keys that lead to the faulty entry of a declaration. */
    readonly path: readonly (string | number)[] = [],
    /** The file, with its line where that is known. */
    readonly source?: string,
    /** The place in a formula; or, once the file is known, in its line. */
    readonly mark?: Mark,
  ) {
    const keys = path.map((key, i) => (typeof key === "number" ? `[${key}]` : i ? `.${key}` : key)).join("");
    super(`${[source, keys, reason].filter(Boolean).join(": ")} ${remedy}${mark ? excerpt(mark) : ""}`);
  }
}

/** Runs `read`, and places any input error that it throws under `keys`. */
export function within<T>(keys: readonly (string | number)[], read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || error.source) throw error;
    throw new InputError(error.reason, error.remedy, [...keys, ...error.path], undefined, error.mark);
  }
}

/** Runs `read`, and names `source` as the origin of any input error that has none yet. */
export function blaming<T>(source: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || error.source) throw error;
    throw new InputError(error.reason, error.remedy, error.path, source, error.mark);
  }
}

/** A run that could not go on. The solver keeps its last good level. */
export class RunError extends Error {
  override readonly name = "RunError";

  constructor(
    readonly t: number,
    readonly reason: string,
  ) {
    super(`the run stopped at t = ${Number(t.toPrecision(Math.abs(t) < 1e4 ? 10 : 15))}: ${reason}`);
  }
}
