/** The values that one option of a sweep takes: lists and ranges. */
import { InputError } from "../numerics/errors.ts";
import { itemsOf, type Numeric, numberOf } from "./settings.ts";

/** One value, a list, or the same as text: "1,2,5", "0:0.1:1" by steps, "16:x2:256" by factors. */
export type ValueList = Numeric | readonly (Numeric | readonly Numeric[])[];
export type Value = number | string | number[];

export const MAX_RUNS = 100_000;

function range(text: string): number[] {
  const parts = text.split(":");
  const remedy = "Write start:step:end, as in 0:0.1:1, or start:xfactor:end, as in 16:x2:256.";
  if (parts.length !== 3) throw new InputError(`"${text}" is not a range.`, remedy);
  const [, factor] = /^\s*[x*×](.+)$/.exec(parts[1]) ?? [];
  const [start, step, end] = [parts[0], factor ?? parts[1], parts[2]].map(numberOf);
  const span = factor ? Math.log(end / start) / Math.log(step) : (end - start) / step;
  if (!(span >= 0 && Number.isFinite(span)) || (factor && step <= 0))
    throw new InputError(`"${text}" never reaches its end.`, remedy);
  const count = Math.floor(span + 1e-9) + 1;
  if (count > MAX_RUNS) throw new InputError(`"${text}" has ${count} values.`, `Give at most ${MAX_RUNS}.`);
  // Rounding makes the third tenth 0.3, and a zero on the way exactly zero.
  return Array.from({ length: count }, (_, k) => {
    const value = factor ? start * step ** k : start + k * step;
    const digits = factor ? 15 : 15 - Math.ceil(Math.log10(Math.abs(k * step) / Math.abs(value) || 1));
    return digits < 3 ? 0 : Number(value.toPrecision(Math.min(digits, 15)));
  });
}

/** `read` gives the value of an item that is no range. */
export function valuesOf(given: ValueList, read: (item: Numeric | readonly Numeric[]) => Value): Value[] {
  const items = typeof given === "object" ? given : itemsOf(given);
  const isRange = (item: unknown): item is string => typeof item === "string" && /^[^?]*:/.test(item);
  const values = items.flatMap((item): Value[] => (isRange(item) ? range(item) : [read(item)]));
  if (values.length === 0) throw new InputError("the list is empty.", "Give a value, or leave this out.");
  return values;
}

/** "64", or "64x32" with a count for each axis. */
export function cellsValue(item: Numeric | readonly Numeric[]): Value {
  const counts = (typeof item === "object" ? item : String(item).split(/[x×]/)).map(numberOf);
  return counts.length > 1 ? counts : counts[0];
}

/** A number, or a word that chooses among the forms of a scheme. */
export function settingValue(item: Numeric | readonly Numeric[]): Value {
  if (typeof item === "object") return item.map(numberOf);
  const text = String(item).trim();
  try {
    return numberOf(item);
  } catch (error) {
    if (/^\p{L}[\p{L}\d_ -]*$/u.test(text)) return text;
    throw error;
  }
}

/** Knots are a list in themselves, so several meshes are written "[0,0.4,1],[0,0.5,1]". */
export function meshesOf(given: ValueList): Value[] {
  const lists = typeof given === "string" ? (given.match(/\[[^\]]*\]/g) ?? [given]).map(itemsOf) : [given].flat();
  return (lists.every(Array.isArray) ? lists : [lists as Numeric[]]).map(settingValue);
}
