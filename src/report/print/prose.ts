/** Finds the mathematics in sentences that were written as plain text, such as a scheme's notes and the warnings. */
import { type Formula, formula } from "../document/blocks.ts";
import { texOf } from "./tex.ts";
import { GREEK } from "./tex-names.ts";

const NAME = String.raw`[A-Za-z]\w*`;
const atom = (depth: number): string => {
  const inner = depth ? atom(depth - 1) : "";
  const group = depth ? String.raw`|(?:${NAME})?\(-?${inner}(?: ?[-+*/^,] ?-?${inner})*\)` : "";
  return String.raw`(?:\d+(?:\.\d+)?(?:e[-+]?\d+)?(?!\w)${group}|\|${NAME}\||${NAME}(?:\[[\w+\-,/ ]*\]|(?![\w[])))`;
};
const ATOM = atom(4);
/** Operands joined by operators. A hyphen, a point or a quotation mark beside a word shows it to be no formula. */
const RUN = RegExp(
  String.raw`((?<![\w'’"\x60.\\/-])-?${ATOM}(?:(?:[*/^]| (?:[-+*/=<>]|[<>]=) )-?${ATOM})*(?![\w'’]|[-.][A-Za-z]))`,
);
const SYMBOL = RegExp(`^(?:[A-Za-z]|[dD][txyz]|h[yz]|${[...GREEK.values()].join("|")})(?:_\\w+)?$`);

function isMathematics(run: string, after: string): boolean {
  if (/[=<>^*[|]/.test(run) || /^(-\d|[\d.]+e)/.test(run)) return true;
  if (after.startsWith(" method")) return false;
  // These letters are words too, and a capital before a full stop is an initial.
  if (/^[aAI]$/.test(run)) return run !== "I" && /^( (and|or|is|of|has)\b|[,;)])/.test(after);
  if (/^[A-Z]$/.test(run) && after.startsWith(". ")) return false;
  const words = run.match(/[A-Za-z]\w*\(?/g) ?? [];
  return words.length
    ? words.every((word) => SYMBOL.test(word) || word.endsWith("(")) && !/^\w{2,}\([a-z]\)$/.test(run)
    : run.includes("/");
}

/** A sentence, split into its words and its formulas. */
export function prose(words: string): (string | Formula)[] {
  const runs = words.replace(/(?<=\d) x (?=\d)/g, " × ").split(RUN);
  const found: (string | Formula)[] = [""];
  for (const [k, run] of runs.entries()) {
    if (k % 2 && isMathematics(run, runs.slice(k + 1, k + 3).join("")) && texOf(run)) found.push(formula(run), "");
    else found[found.length - 1] += run;
  }
  return found.filter(Boolean);
}
