/**
 * Lists and records as source. Every item is code already, and may span lines. A literal stays on one line if it fits
 * there. Otherwise each long item gets a line, and short ones share theirs.
 */
import { block, type Code, quote } from "./code.ts";

type Item = string | number;

/**
 * A member that is false, empty or undefined is left out, so `key: isWanted && code` is an optional one.
 * The member `"...name": true` spreads another record.
 */
export type Members = Readonly<Record<string, Item | boolean | undefined>>;

/** In characters: the longest literal on one line, which leaves room for a key and an indent, and the longest short item. */
const MAX_INLINE = 104;
const MAX_SHORT = 36;

const isName = (text: string) => /^(?!(true|false|null)$)[A-Za-z_$][\w$]*$/.test(text);
const fits = (text: string, width: number) => text.length <= width && !text.includes("\n");
const isShort = (text: string) => fits(text, MAX_SHORT) && !text.includes("{");

/** The lines of some items, each with its comma. */
export function packed(items: readonly string[]): Code {
  const lines: string[] = [];
  for (const [k, item] of items.entries()) {
    const joined = `${lines.at(-1)} ${item},`;
    const shares = k > 0 && isShort(items[k - 1]) && isShort(item) && fits(joined, MAX_INLINE + 4);
    if (shares) lines[lines.length - 1] = joined;
    else lines.push(`${item},`);
  }
  return lines;
}

const itemsOf = (given: Members): string[] =>
  Object.entries(given).flatMap(([key, value]) => {
    if (value === undefined || value === false || value === "") return [];
    if (key.startsWith("...") && value === true) return key;
    if (isName(key)) return key === value ? key : `${key}: ${value}`;
    return `${/^(0|[1-9]\d{0,8})$/.test(key) ? key : quote(key)}: ${value}`;
  });

/** Some members of a record, as lines for its body. */
export const members = (given: Members): Code => packed(itemsOf(given));

export function list(items: Iterable<Item>): string {
  const texts = [...items].map(String);
  const line = `[${texts.join(", ")}]`;
  return fits(line, MAX_INLINE) ? line : block("[", packed(texts), "]").join("\n");
}

/** A list, or undefined for an optional member that would be empty. */
export const listIfAny = (items: readonly Item[]): string | undefined => (items.length ? list(items) : undefined);

export const quotedList = (texts: Iterable<string>): string => list([...texts].map(quote));

const isCode = (part: Members | Code): part is Code => Array.isArray(part);

/** Each part starts a line. Parts that are code, such as methods and comments, are taken as they are. */
export function record(...parts: (Members | Code)[]): string {
  const hasCode = parts.some((part) => isCode(part) && part.length > 0);
  const items = parts.flatMap((part) => (isCode(part) ? [] : itemsOf(part)));
  const line = items.length ? `{ ${items.join(", ")} }` : "{}";
  if (!hasCode && fits(line, MAX_INLINE)) return line;
  const body = parts.flatMap((part) => (isCode(part) ? part : members(part)));
  return block("{", body).join("\n");
}

/** A `Map` from texts to values. */
export function mapOf(entries: Iterable<readonly [key: string, value: string]>): string {
  const pairs = [...entries].map(([key, value]) => `[${quote(key)}, ${value}]`);
  return `new Map(${listIfAny(pairs) ?? ""})`;
}

/** Plain data as source. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return list(value.map(literal));
  if (typeof value === "object" && value) return record(literalMembers(value));
  return typeof value === "string" ? quote(value) : String(value);
}

export const literalMembers = (data: object): Members =>
  Object.fromEntries(Object.entries(data).map(([key, value]) => [key, value !== undefined && literal(value)]));
