/** A report for print or for the screen, apart from its markup. LaTeX and HTML are written from the same one. */

/** Typeset mathematics. `source` is shown where it cannot be typeset. */
export interface Formula {
  tex?: string;
  source: string;
  /** Its TeX was written directly, and does not follow from `source`. */
  fixed?: boolean;
}

/** Strings are plain text, and may come from a user. */
export type Text = string | Formula | readonly (string | Formula)[];

/** `doubtful` draws the eye to it. */
export type Fact<Value = Text | undefined | false> = readonly [name: string, value: Value, doubtful?: boolean];

export type Block =
  | { kind: "text" | "note" | "warning"; text: Text }
  /** Each starts a line of its own, and wraps. */
  | { kind: "lines"; lines: readonly Text[] }
  /** The first column names the rows. `rule` is a row above which a line is drawn. */
  | { kind: "table"; head?: readonly Text[]; rows: readonly (readonly Text[])[]; rule?: number }
  /** The few results that a reader looks for first. */
  | { kind: "facts"; facts: readonly Fact<Text>[] }
  /** SVG pictures, drawn only if they are shown. With `times`, a slider chooses among their layers. */
  | { kind: "figures"; draw(): { pictures: readonly string[]; times?: readonly string[] } }
  /** Side by side, where there is room. */
  | { kind: "beside"; sides: readonly (readonly Block[])[] }
  | Part;

export interface Part {
  kind: "part";
  title: string;
  /** The title with its mathematics typeset. */
  heading?: Text;
  blocks: readonly Block[];
  /** It is detail, which a page shows on request. */
  folded?: boolean;
}

export interface Report {
  title: string;
  subtitle?: string;
  blocks: readonly Block[];
}

/** Any depth of lists, with gaps for what is absent, so that every part of a report can be optional. */
export type Blocks = Block | undefined | null | false | "" | readonly Blocks[];

export const present = (blocks: Blocks): Block[] =>
  Array.isArray(blocks) ? blocks.flatMap(present) : blocks ? [blocks as Block] : [];

export const pieces = (text: Text): readonly (string | Formula)[] => [text].flat();

export const text = (...parts: (string | Formula)[]): Block => ({ kind: "text", text: parts });
export const note = (words?: Text): Blocks => words && { kind: "note", text: words };
export const warnings = (all: readonly string[]): Blocks =>
  all.map((each) => ({ kind: "warning", text: `Warning: ${each}` }));
export const lines = (all: readonly Text[]): Blocks => all.length > 0 && { kind: "lines", lines: all };
export const figures = (draw: () => readonly string[]): Block => ({
  kind: "figures",
  draw: () => ({ pictures: draw() }),
});

export const table = (head: readonly Text[] | undefined, rows: readonly (readonly Text[])[], rule?: number): Blocks =>
  rows.length > 0 && { kind: "table", head, rows, rule };

export const beside = (...sides: Blocks[]): Block => ({
  kind: "beside",
  sides: sides.map(present).filter((side) => side.length),
});

export const facts = (all: readonly Fact[]): Block => ({
  kind: "facts",
  facts: all.flatMap(([name, value, doubtful]) => (value ? [[name, value, doubtful] as const] : [])),
});

/** Nothing if it is empty. */
export function part(title: string, content: Blocks, folded = false): Blocks {
  const blocks = present(content);
  return blocks.length > 0 && { kind: "part", title, blocks, folded };
}
