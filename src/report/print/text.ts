/** A report as plain text, laid out for a terminal. */
import { type Block, type Blocks, plain, present, type Table, type Text } from "../document/blocks.ts";

type Lines = readonly string[];

/** The characters that a clipped line keeps. */
const MAX_LENGTH = 400;

const clipped = (line: string): string =>
  line.length > MAX_LENGTH ? `${line.slice(0, line.lastIndexOf(" ", MAX_LENGTH))} ... (the rest is in --json)` : line;

const indent = (lines: Lines): Lines => lines.map((line) => line && `  ${line}`);

/** Columns aligned to the left, or to the right where `numeric` says so. */
function columns(rows: readonly Lines[], numeric?: Table["numeric"]): Lines {
  const widths: number[] = [];
  for (const row of rows) for (const [k, cell] of row.entries()) widths[k] = Math.max(widths[k] ?? 0, cell.length);
  return rows.map((row) =>
    row
      .map((cell, k) => (numeric?.(k) ? cell.padStart(widths[k]) : cell.padEnd(widths[k])))
      .join("  ")
      .trimEnd(),
  );
}

const words = (text: Text) => plain(text, "terminal");

function tableLines({ head, rows, numeric, butcher, matrix, narrow, limit, shown = rows.length }: Table): Lines {
  const cells = [...(head ? [head] : []), ...rows].map((row) => row.map(words));
  const lines = columns(butcher ? cells.map((row) => row.toSpliced(1, 0, "|")) : cells, numeric);
  const width = Math.max(...lines.map(({ length }) => length));
  if (narrow && limit && width > limit) return linesOf(narrow);
  if (matrix) {
    const name = `${words(matrix.name)} =${matrix.scale ? ` ${words(matrix.scale)} *` : ""}`;
    return [name, ...indent(lines.map((line) => `[ ${line.padEnd(width)} ]`))];
  }
  return butcher ? indent(lines.toSpliced(-1, 0, "-".repeat(width))) : lines.slice(0, shown + (head ? 1 : 0));
}

function blockLines(block: Block, outermost: boolean): Lines {
  switch (block.kind) {
    case "text":
    case "note":
      return block.sentences.map(words);
    case "lines": {
      const sign = block.sign ? `${block.sign} ` : "";
      return columns(block.rows.map((row) => row.map((cell, k) => (k === 1 ? sign : "") + words(cell))));
    }
    case "table":
      return tableLines(block);
    case "beside":
      return linesOf(block.sides.flat());
    case "part": {
      if (block.chapter) return linesOf(block.blocks, outermost);
      const body = linesOf(block.blocks).map((line) => (block.clipped ? clipped(line) : line));
      return body.length ? [words(block.title) + (block.remark ? ` (${block.remark})` : ""), ...indent(body)] : [];
    }
    default:
      return [];
  }
}

/** An empty line comes before each of the outermost blocks. */
const linesOf = (blocks: readonly Block[], outermost = false): Lines =>
  blocks.flatMap((block) => {
    const lines = block.only === "page" ? [] : blockLines(block, outermost);
    if (block.indented) return indent(lines);
    return outermost && lines[0] ? ["", ...lines] : lines;
  });

/** Users' text may hold control characters, which a terminal would obey. */
export const harmless = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, " ");

export const textOf = (blocks: Blocks): string =>
  `${harmless(linesOf(present(blocks), true).join("\n")).replace(/^\n+/, "")}\n`;
