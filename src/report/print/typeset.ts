/** What LaTeX and HTML share: the blocks that a page shows, fitted to its width, and with TeX for their mathematics. */
import {
  type Block,
  mapBlock,
  type Part,
  pieces,
  plain,
  present,
  type Report,
  type Table,
  type Text,
} from "../document/blocks.ts";
import { prose } from "./prose.ts";
import { texOf } from "./tex.ts";

/** Characters that fit side by side on a printed page. */
const TABLE_WIDTH = 92;

function widthOf(text: Text): number {
  const cell = plain(text, "page");
  // A fraction stands on two lines.
  return /^-?\d+\/\d+$/.test(cell) ? 0.85 * Math.max(...cell.split("/").map(({ length }) => length)) : cell.length;
}

const fits = ({ rows, head = rows[0] }: Table) =>
  rows[0].reduce<number>(
    (sum, _, k) => sum + Math.max(...[head, ...rows].map((row) => widthOf(row[k] ?? ""))) + 3,
    0,
  ) <= TABLE_WIDTH;

const withStop = (sentence: Text): Text => (/[.:,?!]$/.test(plain(sentence, "page")) ? sentence : [sentence, "."]);

/** Each paragraph and each line becomes a single text. */
function joined(block: Block): Block {
  if ("sentences" in block)
    return { ...block, sentences: [block.sentences.map((each, k) => [k ? " " : "", withStop(each)])] };
  if (block.kind !== "lines") return block;
  const between = ["", block.sign === "=" ? " = " : ":\u2003", ". "];
  return { ...block, rows: block.rows.map((row) => [row.map((cell, k) => [between[k], cell])]) };
}

/** A part that has only notes, such as one that does not apply, is a note that starts with its title. */
function withoutEmptyHeading(part: Part): Block[] {
  const notes = part.blocks.flatMap((block) => (block.kind === "note" ? block.sentences : []));
  if (notes.length < part.blocks.length || (part.chapter && notes.length)) return [part];
  const title = [part.title, part.remark ? ` (${part.remark}).` : "."];
  return notes.length ? [{ kind: "note", sentences: [[title, notes.map((each) => [" ", each])]] }] : [];
}

/** Figures are kept only `withFigures`. */
export function typeset({ blocks, letters = {} }: Report, withFigures: boolean): Block[] {
  const withTex = (text: Text, verbatim: boolean): Text =>
    pieces(text)
      .flatMap((piece) => (typeof piece === "string" && !verbatim ? prose(piece) : piece))
      .map((piece) =>
        typeof piece === "string" ? piece : { ...piece, tex: piece.tex ?? texOf(piece.source, letters) },
      );
  const set = (all: readonly Block[], inherited = false): Block[] =>
    all.flatMap((block) => {
      if (block.only === "terminal" || (block.kind === "figures" && !withFigures)) return [];
      const verbatim = block.verbatim ?? inherited;
      if (block.kind === "table" && block.narrow && !fits(block)) return set(block.narrow, verbatim);
      const done = mapBlock(
        joined(block),
        (text) => withTex(text, verbatim),
        (inner) => set(inner, verbatim),
      );
      return done.kind === "part" ? withoutEmptyHeading(done) : done;
    });
  return set(present(blocks));
}
