/** Checks data against a schema, and words the first fault for its author. */
import { z } from "zod";
import { InputError } from "../numerics/errors.ts";
import { nearMiss, plainName, plainText, suggest } from "../symbolic/spelling.ts";

/** A number, or a formula as text. */
export const formula = z.union([z.string(), z.number()]);
/** A list, or its only item. */
export const listOf = <T extends z.ZodType>(item: T) => z.union([z.array(item), item]);
export const asList = <T>(items: T | T[] | undefined): T[] =>
  Array.isArray(items) ? items : items === undefined ? [] : [items];

/** The first key whose entry is set. */
export const firstGiven = (entries: Readonly<Record<string, unknown>>): string | undefined =>
  Object.keys(entries).find((key) => entries[key]);

export function checkedName(text: string): string {
  const name = plainName(text);
  if (/^[A-Za-z][A-Za-z0-9_]*$/.test(name)) return name;
  const [, bare] = /^([A-Za-z]\w*) ?\(.*\)$/.exec(name) ?? [];
  throw new InputError(
    `${JSON.stringify(text)} is not a name.`,
    bare ? `Write ${bare} alone, here and where it is used.` : "Start with a letter; go on with letters, digits and _.",
  );
}

type Issue = z.core.$ZodIssue;
type Path = (string | number)[];
/** Ways out, by the keys of a path joined with points. The last key may be `*`. */
type Examples = Readonly<Record<string, string>>;
const KINDS = new Map(
  Object.entries({
    array: "a list",
    tuple: "a list",
    object: "a mapping",
    record: "a mapping",
    string: "text",
    int: "a whole number",
  }),
);

const TRUTHS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));
/** Keys that show a declaration to be of one kind. */
const OWN_KEYS = Object.entries({ problem: ["equations", "domain"], scheme: ["space"] });
/** The branches of a union can respell one value back and forth. */
const MAX_ROUNDS = 3;

/** The keys that a schema allows at a path, over all the branches of its unions. */
function keysAt(schema: z.core.$ZodType, path: Path): string[] {
  if (schema instanceof z.ZodOptional) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodArray && path.length) return keysAt(schema.element, path.slice(1));
  if (schema instanceof z.ZodRecord && path.length) return keysAt(schema.valueType, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  if (path.length === 0) return Object.keys(schema.shape);
  return Object.hasOwn(schema.shape, path[0]) ? keysAt(schema.shape[path[0]], path.slice(1)) : [];
}

function expectation(issue: Issue): string[] {
  if (issue.code === "invalid_type") return [KINDS.get(issue.expected) ?? `a ${issue.expected}`];
  if (issue.code === "invalid_value") return issue.values.map((value) => JSON.stringify(value));
  return issue.code === "invalid_union" ? issue.errors.flatMap(([first]) => expectation(first)) : [];
}

const valueAt = (data: unknown, path: Path): unknown =>
  path.reduce((parent, key) => (parent as Record<string | number, unknown> | undefined)?.[key], data);

function exampleFor(examples: Examples, path: Path): string | undefined {
  const key = [path.join("."), [...path.slice(0, -1), "*"].join(".")].find((each) => Object.hasOwn(examples, each));
  return key && examples[key];
}

function beyondLimit(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall, value: unknown, path: Path): InputError {
  const bound = issue.code === "too_big" ? `at most ${issue.maximum}` : `at least ${issue.minimum}`;
  if (Array.isArray(value)) return new InputError(`this has ${value.length} entries.`, `Give ${bound}.`, path);
  if (value === "") return new InputError("this is empty.", "Give some text.", path);
  return new InputError(`found ${value}.`, `Give ${bound}.`, path);
}

function unknownKey(keys: string[], known: string[], data: unknown, path: Path, examples: Examples): InputError {
  const [kind, ...more] = OWN_KEYS.filter(([, own]) => own.some((key) => valueAt(data, [key]) !== undefined));
  const other = path.length === 0 && more.length === 0 && kind?.[1].some((key) => keys.includes(key)) && kind;
  if (other) return new InputError(`this is a ${other[0]}.`, "Give the scheme first, and then the problem.");
  const [key] = keys;
  // One letter is a near miss of any other.
  const example = key.length < 2 || !nearMiss(key, known) ? exampleFor(examples, [...path, key]) : undefined;
  return new InputError("unknown key.", example ?? suggest(key, known), [...path, key]);
}

function explain(issues: Issue[], schema: z.ZodType, data: unknown, prefix: Path, examples: Examples): InputError {
  // A misspelt key also shows up as a missing one; the misspelling is the useful half.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...prefix, ...(issue.path as Path)];
  if (issue.code === "unrecognized_keys")
    return unknownKey(issue.keys, [...new Set(keysAt(schema, path))], data, path, examples);
  if (issue.code === "invalid_union") {
    const rightKind = issue.errors.filter(([first]) => first.path.length > 0 || expectation(first).length === 0);
    const [nearest] = rightKind.sort((a, b) => a.length - b.length);
    if (nearest) return explain(nearest, schema, data, path, examples);
  }
  const value = valueAt(data, path);
  if (issue.code === "too_big" || issue.code === "too_small") return beyondLimit(issue, value, path);
  const choices = [...new Set(expectation(issue))];
  if (!choices.length) return new InputError(`${issue.message.replace(/^./, (c) => c.toLowerCase())}.`, "", path);
  const give = exampleFor(examples, path) ?? `Give ${choices.join(" or ")}.`;
  if (value === undefined || value === null)
    return new InputError(path.length ? "this is missing." : "this is empty.", give, path);
  if (typeof value === "object")
    return new InputError(`found a ${Array.isArray(value) ? "list" : "mapping"}.`, give, path);
  if (typeof value !== "string") return new InputError(`found ${String(value)}.`, give, path);
  const words = choices.filter((choice) => choice.startsWith('"')).map((choice) => choice.slice(1, -1));
  const meant = nearMiss(value, words);
  const hint = meant ? `Did you mean "${meant}"?` : /^\w+:\S/.test(value) ? "Put a space after the colon." : give;
  return new InputError(`found ${JSON.stringify(value.slice(0, 60))}.`, hint, path);
}

/** What a value must mean, where it is only spelt as another kind: "3" for 3, 2024 for a name, Yes for true. */
function intended(issue: Issue, value: unknown): unknown {
  if (typeof value !== "string" && !Number.isFinite(value)) return undefined;
  const word = plainText(String(value)).toLowerCase();
  const truth = TRUTHS.get(word);
  if (issue.code === "invalid_value")
    return issue.values.find((each) => each === truth || String(each).toLowerCase() === word);
  if (issue.code !== "invalid_type") return undefined;
  if (issue.expected === "string") return String(value);
  if (issue.expected === "boolean") return truth;
  return issue.expected === "number" && /^[-+]?\d+(\.\d*)?(e[-+]?\d+)?$/.test(word) ? Number(word) : undefined;
}

function withValue(data: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const item = withValue(valueAt(data, [key]), rest, value);
  return Array.isArray(data) ? data.with(Number(key), item) : { ...(data as object), [key]: item };
}

/** A copy of the data with each such value respelt; the data themselves if there is none. */
function respelt(issues: Issue[], data: unknown, prefix: Path): unknown {
  return issues.reduce((current, issue) => {
    const path = [...prefix, ...(issue.path as Path)];
    if (issue.code === "invalid_union") return respelt(issue.errors.flat(), current, path);
    const value = intended(issue, valueAt(current, path));
    return value === undefined ? current : withValue(current, path, value);
  }, data);
}

export function validate<T extends z.ZodType>(schema: T, given: unknown, examples: Examples = {}): z.output<T> {
  let data = given;
  for (let round = 0; ; round++) {
    const result = schema.safeParse(data);
    if (result.success) return result.data;
    const next = round < MAX_ROUNDS ? respelt(result.error.issues, data, []) : data;
    if (next === data) throw explain(result.error.issues, schema, data, [], examples);
    data = next;
  }
}
