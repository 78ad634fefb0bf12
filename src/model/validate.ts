/** Checks data against a schema, and words the first fault for its author. */
import { z } from "zod";
import { InputError } from "../numerics/errors.ts";
import { plainName, suggest } from "../symbolic/spelling.ts";

/** A number, or a formula as text. */
export const formula = z.union([z.string(), z.number()]);
/** A list, or its only item. */
export const listOf = <T extends z.ZodType>(item: T) => z.union([z.array(item), item]);
export const asList = <T>(items: T | T[] | undefined): T[] =>
  Array.isArray(items) ? items : items === undefined ? [] : [items];

export function checkedName(text: string): string {
  const name = plainName(text);
  if (/^[A-Za-z][A-Za-z0-9_]*$/.test(name)) return name;
  throw new InputError(
    `${JSON.stringify(text)} is not a name.`,
    "Start with a letter; go on with letters, digits and _.",
  );
}

type Issue = z.core.$ZodIssue;
type Path = (string | number)[];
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

/** The keys that a schema allows at a path, over all the branches of its unions. */
function keysAt(schema: z.core.$ZodType, path: Path): string[] {
  if (schema instanceof z.ZodOptional) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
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

function explain(issues: Issue[], schema: z.ZodType, data: unknown, prefix: Path): InputError {
  // A misspelt key also shows up as a missing one; the misspelling is the useful half.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...prefix, ...(issue.path as Path)];
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    return new InputError("unknown key.", suggest(key, [...new Set(keysAt(schema, path))]), [...path, key]);
  }
  if (issue.code === "invalid_union") {
    const rightKind = issue.errors.filter(([first]) => first.path.length > 0 || expectation(first).length === 0);
    const [nearest] = rightKind.sort((a, b) => a.length - b.length);
    if (nearest) return explain(nearest, schema, data, path);
  }
  const value = path.reduce((parent, key) => (parent as Record<string | number, unknown> | undefined)?.[key], data);
  const expected = [...new Set(expectation(issue))].join(" or ");
  if (!expected)
    return new InputError(`${issue.message.replace(/^./, (c) => c.toLowerCase())}.`, "Stay within that limit.", path);
  const found =
    typeof value === "object" && value ? `a ${Array.isArray(value) ? "list" : "mapping"}` : JSON.stringify(value);
  return new InputError(value === undefined ? "this is missing." : `found ${found}.`, `Give ${expected}.`, path);
}

export function validate<T extends z.ZodType>(schema: T, data: unknown): z.output<T> {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  throw explain(result.error.issues, schema, data, []);
}
