/** What the parts of an inspection's report share. */
import type { Standing } from "../data/analysis.ts";
import type { ClaimsReport } from "../data/evidence.ts";
import type { Letters, Notation } from "../data/notation.ts";
import type { ProgramReport } from "../data/program.ts";
import type { SchemeReport } from "../data/scheme.ts";
import type { Listing } from "../data/spectral.ts";
import { type Blocks, note } from "./blocks.ts";

export type Inspected = SchemeReport &
  Partial<ProgramReport & ClaimsReport & Record<"listings" | "derived", Listing[]>>;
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
