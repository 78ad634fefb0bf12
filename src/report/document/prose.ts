/** Finds the mathematics in sentences that were written as plain text, such as a scheme's notes and the warnings. */
import { type Block, type Formula, pieces, type Text } from "./blocks.ts";
import { formula } from "./tex.ts";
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
  // These letters are words too, and a capital before a full stop is an initial.
  if (/^[aAI]$/.test(run)) return run !== "I" && /^( (and|or|is|of|has)\b|[,;)])/.test(after);
  if (/^[A-Z]$/.test(run) && after.startsWith(". ")) return false;
  const words = run.match(/[A-Za-z]\w*\(?/g) ?? [];
  return words.length
    ? words.every((word) => SYMBOL.test(word) || word.endsWith("(")) && !/^\w{2,}\([a-z]\)$/.test(run)
    : run.includes("/");
}

/** A sentence, with each formula in it typeset. */
export function prose(words: string): (string | Formula)[] {
  const runs = words.replace(/(?<=\d) x (?=\d)/g, " × ").split(RUN);
  const found: (string | Formula)[] = [""];
  for (const [k, run] of runs.entries()) {
    const counts = k % 2 && isMathematics(run, runs.slice(k + 1, k + 3).join(""));
    const typeset = counts ? formula(run.replace(/\|(\w+)\|/g, "abs($1)")) : undefined;
    if (typeset?.tex) found.push(typeset, "");
    else found[found.length - 1] += run;
  }
  return found.filter(Boolean);
}

/** Typesets the mathematics in every sentence and heading, and typesets every formula anew by `rewrite`. */
export function withMathematics(blocks: readonly Block[], rewrite = (source: string) => formula(source)): Block[] {
  const set = (text: Text): Text =>
    pieces(text)
      .flatMap((piece) => (typeof piece === "string" ? prose(piece) : piece))
      .map((piece) => (typeof piece === "string" || piece.fixed ? piece : rewrite(piece.source)));
  return blocks.map((block): Block => {
    switch (block.kind) {
      case "figures":
        return block;
      case "lines":
        return { ...block, lines: block.lines.map(set) };
      case "table":
        return { ...block, head: block.head?.map(set), rows: block.rows.map((row) => row.map(set)) };
      case "facts":
        return { ...block, facts: block.facts.map(([name, value, doubtful]) => [name, set(value), doubtful]) };
      case "beside":
        return { ...block, sides: block.sides.map((side) => withMathematics(side, rewrite)) };
      case "part":
        return { ...block, heading: set(block.heading ?? block.title), blocks: withMathematics(block.blocks, rewrite) };
      default:
        return { ...block, text: set(block.text) };
    }
  });
}
