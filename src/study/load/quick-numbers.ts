/** Numeric options, read without loading the parser if they are plain or have been seen before. */

import type { Setting } from "../../model/settings.ts";
import { host } from "../host.ts";

/** Fifteen digits are exact as a double, so these round just as the exact reading does. */
const PLAIN = /^(\d{1,15})(?:\/([1-9]\d{0,14}))?$|^\d{1,7}\.\d{1,8}$/;

function plain(item: unknown): number {
  if (typeof item !== "string") return typeof item === "number" ? item : Number.NaN;
  const [whole, top = whole, bottom = 1] = PLAIN.exec(item) ?? [];
  return Number(top) / Number(bottom);
}

const parsed = <T>(reader: "optionalNumber" | "optionalNumbers", name: string, given: Setting): Promise<T> =>
  host.cached(host.keyOf(reader, given), async () => (await import("./numbers.ts"))[reader](name, given) as T);

export async function quickNumber(name: string, given?: Setting): Promise<number | undefined> {
  if (given === undefined) return undefined;
  return Number.isFinite(plain(given)) ? plain(given) : parsed("optionalNumber", name, given);
}

export async function quickNumbers(name: string, given?: Setting): Promise<number[] | undefined> {
  if (given === undefined) return undefined;
  const numbers = (typeof given === "string" ? given.split(",") : [given].flat()).map(plain);
  return numbers.every(Number.isFinite) ? numbers : parsed("optionalNumbers", name, given);
}
