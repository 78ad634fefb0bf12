/** What LaTeX and HTML share: the blocks that a page shows, fitted to its width, and with TeX for their mathematics. */
import {
  type Block,
  DOTS,
  type Marks,
  mapBlock,
  type Part,
  pieces,
  plain,
  present,
  type Report,
  type Table,
  type Text,
} from "../document/blocks.ts";
import { PAGE_WIDTH, texWidth } from "./display.ts";
import { prose } from "./prose.ts";
import { texOf } from "./tex.ts";

/** Characters that fit side by side on a printed page. */
const TABLE_WIDTH = 92;
/** Stands for what has no TeX. */
const UNSET = "#";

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

/** In a matrix, a fraction is small and a leading minus has no space around it. */
const cellWidth = (tex: string) =>
  (tex.startsWith("-") ? 0.8 : 0) + texWidth(tex.replace(/^-/, "")) * (/^-?\\frac\{\d+\}\{\d+\}$/.test(tex) ? 0.8 : 1);

/** A matrix that fits the page is a formula like any other. */
function asFormula(table: Table, matrix: NonNullable<Table["matrix"]>): Block | undefined {
  const tex = (text: Text) =>
    pieces(text)
      .map((piece) => (piece === DOTS ? "\\ddots" : typeof piece === "string" ? piece : (piece.tex ?? UNSET)))
      .join("");
  const rows = table.rows.map((row) => row.map(tex));
  const scale = matrix.scale ? tex(matrix.scale) : "";
  const head = `${tex(matrix.name)} = ${scale}`;
  const width = rows[0].reduce((sum, _, k) => sum + Math.max(...rows.map((row) => cellWidth(row[k]))) + 1, 0);
  const body = rows
    .map((row) => row.join(" & "))
    .join(rows.flat().join().includes("\\frac") ? " \\\\[3pt]\n" : " \\\\\n");
  if (texWidth(head) + width > PAGE_WIDTH || (head + body).includes(UNSET)) return undefined;
  const whole = { source: plain(matrix.name, "page"), tex: `${head}\\begin{bmatrix}\n${body}\n\\end{bmatrix}` };
  return { kind: "lines", rows: [[whole]] };
}

/** Figures are kept only `withFigures`. */
export function typeset({ blocks, letters, names }: Report, withFigures: boolean): Block[] {
  const withTex = (text: Text, { verbatim, onGrid }: Marks): Text =>
    pieces(text)
      .flatMap((piece) => (typeof piece === "string" && !verbatim ? prose(piece) : piece))
      .map((piece) =>
        typeof piece === "string"
          ? piece
          : { ...piece, tex: piece.tex ?? texOf(piece.source, { letters, names, onGrid }) },
      );
  const set = (all: readonly Block[], outer: Marks = {}): Block[] =>
    all.flatMap((block) => {
      if (block.only === "terminal" || (block.kind === "figures" && !withFigures)) return [];
      const marks = { verbatim: block.verbatim ?? outer.verbatim, onGrid: block.onGrid ?? outer.onGrid };
      if (block.kind === "table" && block.narrow && !block.matrix && !fits(block)) return set(block.narrow, marks);
      const done = mapBlock(
        joined(block),
        (text) => withTex(text, marks),
        (inner) => set(inner, marks),
      );
      if (done.kind === "table" && done.matrix) return asFormula(done, done.matrix) ?? done.narrow ?? [];
      return done.kind === "part" ? withoutEmptyHeading(done) : done;
    });
  return set(present(blocks));
}
