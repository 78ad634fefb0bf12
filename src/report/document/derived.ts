/** What the parts of an inspection's report share. */
import type { Standing } from "../analysis.ts";
import type { ClaimsReport } from "../evidence.ts";
import type { Letters, Notation } from "../notation.ts";
import type { SchemeReport } from "../scheme.ts";
import type { Listing } from "../spectral.ts";
import type { SystemReport } from "../system.ts";
import { type Blocks, note } from "./blocks.ts";

export type Inspected = SchemeReport & Partial<SystemReport & ClaimsReport & Record<"listings" | "derived", Listing[]>>;
export type Derived = Inspected & { letters: Letters; notation?: Notation };

/** A formula of more characters is detail. */
export const SHORT = 700;

export const sentence = (words: string) => words.replace(/^./, (first) => first.toUpperCase()).replace(/[^.]$/, "$&.");

export const standing = (found?: Standing): Blocks =>
  found &&
  note(
    [found.status === "numerical" && "This is numerical.", found.note && sentence(found.note)]
      .filter(Boolean)
      .join(" "),
  );
