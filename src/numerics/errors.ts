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

/** The kinds of bad input that a program can tell apart. Messages may be reworded, but codes stay. */
export type InputCode =
  /** An entry or an option is wrong or unsupported, in a way that has no code of its own. */
  | "invalid"
  /** A formula, or the YAML or JSON of a file, cannot be parsed. */
  | "syntax"
  /** No scheme, problem, tableau or paper has the given name. */
  | "not-found"
  /** A file cannot be read or written, or holds something that must not be replaced. */
  | "file"
  /** The equation does not have the `form` that the scheme's time rule is written for. */
  | "form"
  /** The scheme needs the potential of a force, and none is known in closed form. */
  | "no-potential"
  /** The machine lacks what the work needs: memory, or a C compiler. */
  | "resources";

/** The ways in which a run can fail. */
export type RunCode =
  /** The cause has no code of its own. */
  | "failed"
  /** The solution has overflowed, left the domain of a function, or grown beyond any meaning. */
  | "blow-up"
  /** A matrix is singular, or a constraint has no solution. */
  | "singular"
  /** An iteration, or the search for a steady state, did not converge. */
  | "no-convergence"
  /** The step has shrunk to nothing without meeting the tolerance. */
  | "step-too-small";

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
    readonly code: InputCode = "invalid",
  ) {
    const keys = path.map((key, i) => (typeof key === "number" ? `[${key}]` : i ? `.${key}` : key)).join("");
    super(`${[source, keys, reason].filter(Boolean).join(": ")} ${remedy}${mark ? excerpt(mark) : ""}`);
  }

  /** A copy in which some parts are replaced. */
  with(changes: Partial<Pick<InputError, "remedy" | "path" | "source" | "mark" | "code">>): InputError {
    const { reason, remedy, path, source, mark, code } = { ...this, ...changes };
    return new InputError(reason, remedy, path, source, mark, code);
  }
}

/** For a list of checks, each of which is one line. */
export function refuseIf(
  condition: unknown,
  reason: string,
  remedy: string,
  path?: readonly (string | number)[],
): void {
  if (condition) throw new InputError(reason, remedy, path);
}

/** The refusal to read or write a file. */
export const fileError = (file: string, reason: string, remedy: string): InputError =>
  new InputError(reason, remedy, [], file, undefined, "file");

/** Runs `read`, and amends any input error that it throws, unless that already names its file. */
function amending<T>(read: () => T, amended: (error: InputError) => InputError): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && !error.source ? amended(error) : error;
  }
}

/** Runs `read`, and places any input error that it throws under `keys`. */
export const within = <T>(keys: readonly (string | number)[], read: () => T): T =>
  amending(read, (error) => error.with({ path: [...keys, ...error.path] }));

/** Runs `read`, and names `source` as the origin of any input error that has none yet. */
export const blaming = <T>(source: string, read: () => T): T => amending(read, (error) => error.with({ source }));

/** A run that could not go on. The solver keeps its last good level. */
export class RunError extends Error {
  override readonly name = "RunError";

  constructor(
    /** NaN in a steady problem. */
    readonly t: number,
    readonly reason: string,
    readonly code: RunCode = "failed",
  ) {
    super(
      Number.isNaN(t)
        ? reason
        : `the run stopped at t = ${Number(t.toPrecision(Math.abs(t) < 1e4 ? 10 : 15))}: ${reason}`,
    );
  }

  /** A copy whose message has one more line. */
  adding(line: string): RunError {
    return new RunError(this.t, `${this.reason}\n${line}`, this.code);
  }
}

/** The result of a trial, or the error that has stopped it, for a caller that has something else to try. */
export function resultOrFailure<T>(trial: () => T): T | RunError {
  try {
    return trial();
  } catch (error) {
    if (error instanceof RunError) return error;
    throw error;
  }
}
