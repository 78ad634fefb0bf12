/** A report as a tree of blocks, apart from any markup. The terminal's text, LaTeX and HTML are all printed from it. */
import type * as figureSet from "../plot/figures.ts";

/** A page is typeset, as LaTeX or as HTML. */
export type Medium = "terminal" | "page";

/** Mathematics in the syntax of declarations. The terminal shows `source`, and so does a page that cannot typeset it. */
export interface Formula {
  source: string;
  tex?: string;
}

/** Strings are plain text, and may come from a user. Words that differ between the media are given for each. */
export type Text = string | Formula | { terminal: Text; page: Text } | readonly Text[];

/** A summary marks a `doubtful` fact, to draw the eye to it. */
export type Fact<Value = Text | undefined | false> = readonly [name: string, value: Value, doubtful?: boolean];

export interface Table {
  kind: "table";
  head?: readonly Text[];
  rows: readonly (readonly Text[])[];
  /** The terminal aligns to the right the columns for which this holds. */
  numeric?(column: number): boolean;
  /** The terminal prints only this many rows, in columns that fit the others too. */
  shown?: number;
  /** A Butcher tableau has a rule after its first column, and another above its last row. */
  butcher?: boolean;
  /** The table is a matrix, which is shown as name = scale * rows. An empty entry is zero. */
  matrix?: { name: Text; scale?: Text };
  /** What is printed instead if the table is too wide for a page, or has more than `limit` characters in a line. */
  narrow?: readonly Block[];
  limit?: number;
}

/** In a matrix, the entry that stands for a run of rows. */
export const DOTS = "...";

/** The characters that fit in a line of a wide terminal. */
export const TERMINAL_WIDTH = 116;

export interface Part {
  kind: "part";
  title: Text;
  /** This follows the title in parentheses. The evidence for a claim stands here. */
  remark?: string;
  blocks: readonly Block[];
  /** The part is detail, which an HTML page shows on request. */
  folded?: boolean;
  /** The terminal cuts its long lines short, since JSON has them whole. */
  clipped?: boolean;
  /** The part only gathers others under a heading of a page. The terminal prints its blocks without it. */
  chapter?: boolean;
}

/** What any block may carry. */
export interface Marks {
  /** The block is left out of the other medium. */
  only?: Medium;
  /** In the terminal, the block continues the one before it, further in. */
  indented?: boolean;
  /** A page does not look for mathematics in its words. */
  verbatim?: boolean;
  /** In its formulas, a bare number in brackets is a node and no stage. */
  onGrid?: boolean;
}

/** The terminal has no figures, facts or warnings. A command writes the warnings to standard error. */
export type Block = Marks &
  (
    | Table
    | Part
    /** The terminal starts a line for each sentence. A page runs them together, and ends each with a full stop. */
    | { kind: "text" | "note" | "warning"; sentences: readonly Text[] }
    /** Each row is a line, which may wrap on a page. The terminal aligns the cells, and puts `sign` after the first. */
    | { kind: "lines"; rows: readonly (readonly Text[])[]; sign?: "=" | ":" }
    /** The few results that a reader looks for first. */
    | { kind: "facts"; facts: readonly Fact<Text>[] }
    /** The printer brings the code that draws, so that only HTML loads it. With `times`, a slider chooses among layers. */
    | { kind: "figures"; draw(plot: Plot): { pictures: readonly string[]; times?: readonly string[] } }
    /** Side by side, where there is room. */
    | { kind: "beside"; sides: readonly (readonly Block[])[] }
  );

type Plot = typeof figureSet;

/** The terminal prints the blocks alone. */
export interface Report {
  title: string;
  subtitle?: string;
  blocks: Blocks;
  /** The letters that a page uses for the indices of formulas, where they are not the usual ones. */
  letters?: Readonly<Record<string, string>>;
  /** The user's own names, those of them that take the index of a node, and the coordinates. */
  names?: Record<"all" | "indexed" | "axes", readonly string[]>;
}

/** Any depth of lists, with gaps for what is absent, so that every part of a report can be optional. */
export type Blocks = Block | undefined | null | false | "" | readonly Blocks[];

type Optional = Text | undefined | false;

export const present = (blocks: Blocks): Block[] =>
  Array.isArray(blocks) ? blocks.flatMap(present) : blocks ? [blocks as Block] : [];

export function pieces(text: Text, medium: Medium = "page"): (string | Formula)[] {
  if (typeof text === "string" || "source" in text) return [text];
  return "page" in text ? pieces(text[medium], medium) : text.flatMap((each) => pieces(each, medium));
}

export const plain = (text: Text, medium: Medium): string =>
  pieces(text, medium)
    .map((piece) => (typeof piece === "string" ? piece : piece.source))
    .join("");

export const formula = (source: string): Formula => ({ source });
export const either = (terminal: Text, page: Text): Text => ({ terminal, page });
export const separated = (items: readonly Text[], by = ", "): Text => items.map((item, k) => [k ? by : "", item]);

function paragraph(kind: "text" | "note" | "warning", given: readonly Optional[]): Blocks {
  const sentences = given.filter((each): each is Text => Boolean(each));
  return sentences.length > 0 && { kind, sentences };
}

export const text = (...sentences: Optional[]): Blocks => paragraph("text", sentences);
export const note = (...sentences: Optional[]): Blocks => paragraph("note", sentences);
export const warnings = (all: readonly string[]): Blocks =>
  all.map((each) => paragraph("warning", [`Warning: ${each}`]));

export const labelled = (rows: readonly (readonly Text[])[], sign?: "=" | ":"): Blocks =>
  rows.length > 0 && { kind: "lines", rows, sign };
export const lines = (all: readonly Text[]): Blocks => labelled(all.map((line) => [line]));

/** A line for each name and its formula. */
export const definitions = (entries: Readonly<Record<string, string>> = {}, sign: "=" | ":" = "="): Blocks =>
  labelled(
    Object.entries(entries).map((entry) => entry.map(formula)),
    sign,
  );

/** The formula name = value, for each entry. */
export const assignments = (entries: Readonly<Record<string, string>> = {}): Formula[] =>
  Object.entries(entries).map((entry) => formula(entry.join(" = ")));

/** The options of a table that holds only numbers, and of one that holds none. */
export const [NUMBERS, WORDS] = [{ numeric: () => true }, { numeric: () => false }];

/** By default every column but the first holds numbers. */
export const table = (head: Table["head"], rows: Table["rows"], options?: Partial<Table>): Blocks =>
  rows.length > 0 && { kind: "table", head, rows, numeric: Boolean, ...options };

export const figures = (draw: (plot: Plot) => readonly string[]): Block => ({
  kind: "figures",
  draw: (plot) => ({ pictures: draw(plot) }),
});

export const beside = (...sides: Blocks[]): Block => ({
  kind: "beside",
  sides: sides.map(present).filter((side) => side.length),
});

export const facts = (all: readonly Fact[]): Block => ({
  kind: "facts",
  facts: all.flatMap(([name, value, doubtful]) => (value ? [[name, value, doubtful] as const] : [])),
});

/** A printer leaves out a part that has nothing to show. */
export const part = (title: Text, content: Blocks, options?: Partial<Part & Marks>): Block => ({
  kind: "part",
  title,
  blocks: present(content),
  ...options,
});
export const chapter = (title: string, content: Blocks): Block => part(title, content, { chapter: true });

export const marked = (marks: Marks, content: Blocks): Blocks =>
  present(content).map((block) => ({ ...block, ...marks }));
export const only = (medium: Medium, content: Blocks): Blocks => marked({ only: medium }, content);
export const indented = (content: Blocks): Blocks => marked({ indented: true }, content);

/** A block with each of its own texts changed, and each list of blocks inside it. */
export function mapBlock(block: Block, change: (text: Text) => Text, inner: (all: readonly Block[]) => Block[]): Block {
  switch (block.kind) {
    case "figures":
      return block;
    case "lines":
      return { ...block, rows: block.rows.map((row) => row.map(change)) };
    case "table": {
      const { head, rows, matrix, narrow } = block;
      const named = matrix && { name: change(matrix.name), scale: matrix.scale && change(matrix.scale) };
      const changed = rows.map((row) => row.map(change));
      return { ...block, head: head?.map(change), rows: changed, matrix: named, narrow: narrow && inner(narrow) };
    }
    case "facts":
      return { ...block, facts: block.facts.map(([name, value, doubtful]) => [name, change(value), doubtful]) };
    case "beside":
      return { ...block, sides: block.sides.map(inner) };
    case "part":
      return { ...block, title: change(block.title), blocks: inner(block.blocks) };
    default:
      return { ...block, sentences: block.sentences.map(change) };
  }
}
