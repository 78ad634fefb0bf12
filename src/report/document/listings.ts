/** The steps of a scheme with a global basis, as a paper lists an algorithm. */
import type { Listing } from "../data/spectral.ts";
import { type Blocks, lines, part, type Text, text } from "./blocks.ts";
import { formula } from "./tex.ts";

/** A longer list is detail. */
const SHORT = 12;

function statement(line: string): Text {
  const words = line.trimStart();
  const indent = "\u2003".repeat(line.length - words.length);
  const [, lead, condition, end] = /^(repeat |if )(.*?)( times:|:)$/.exec(words) ?? [];
  if (lead) return [indent + lead, formula(condition), end];
  if (words.endsWith(":")) return indent + words;
  return words.split(/; */).flatMap((each, k) => [k ? ";\u2003" : indent, formula(each)]);
}

export const listingBlocks = ({ title, lines: all, prose }: Listing): Blocks =>
  part(title, prose ? all.map((each) => text(each)) : lines(all.map(statement)), all.length > SHORT);
