/** A report as a LaTeX article. It needs only amsmath and booktabs, so any part of it can be pasted into a paper. */
import { type Block, type Formula, pieces, type Report, type Text } from "./blocks.ts";
import { GREEK } from "./tex-names.ts";

const SIGNS: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "$<$",
  ">": "$>$",
  "|": "$|$",
  "×": "$\\times$",
  "−": "$-$",
  "…": "\\dots{}",
  "–": "--",
  "—": "---",
  "\u2003": "\\quad ",
  '"': "\\texttt{\\char34}",
  // After \\ or \item, a bracket or a star would be read as an argument.
  "[": "{[}",
  "*": "{*}",
};

/** pdfLaTeX stops at a character that it has no glyph for, so those are written by their code. */
function escaped(text: string): string {
  return text
    .normalize()
    .replace(/[^\S\u2003]+/g, " ")
    .replace(/[^A-Za-z\d .,:;!?'`()\]+=/@-]/gu, (sign) => {
      if (SIGNS[sign]) return SIGNS[sign];
      if ("#$%&_{}".includes(sign)) return `\\${sign}`;
      if (GREEK.has(sign)) return `$\\${GREEK.get(sign)}$`;
      if (/[À-ÿĀ-ĥĨ-ıŁ-ňŌ-ťŨ-ž‘’“”]/u.test(sign)) return sign;
      return `{[}U+${sign.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`;
    });
}

const typeset = ({ tex, source }: Formula, large: boolean) =>
  tex === undefined
    ? `\\texttt{${escaped(source).replace(/\{\*\}|\//g, "$&\\allowbreak{}")}}`
    : `$${large ? "\\displaystyle " : ""}${tex}$`;

const inline = (text: Text, large = false): string =>
  pieces(text)
    .map((piece) => (typeof piece === "string" ? escaped(piece) : typeset(piece, large)))
    .join("");

const environment = (name: string, body: readonly string[], argument = "") =>
  [`\\begin{${name}}${argument}`, ...body, `\\end{${name}}`].join("\n");

function tabular({ head, rows, rule }: Extract<Block, { kind: "table" }>): string {
  const columns = Math.max(head?.length ?? 0, ...rows.map((row) => row.length));
  const line = (row: readonly Text[]) => `${row.map((cell) => inline(cell)).join(" & ")} \\\\`;
  const body = rows.flatMap((row, k) => [...(k === rule ? ["\\midrule"] : []), line(row)]);
  const all = ["\\toprule", ...(head ? [line(head), "\\midrule"] : []), ...body, "\\bottomrule"];
  const table = environment("tabular", all, `{l${"c".repeat(columns - 1)}}`);
  return environment("center", ["\\renewcommand{\\arraystretch}{1.4}", table]);
}

const HEADINGS = ["section", "subsection", "subsubsection*"];

function blockLatex(block: Block, depth: number): string {
  switch (block.kind) {
    case "figures":
      return "";
    case "lines":
      // Inline mathematics breaks at its signs, where a display would run off the page.
      return environment("quote", [
        "\\raggedright\\leftskip=2em\\lineskiplimit=4pt\\lineskip=4pt",
        ...block.lines.map((line) => `\\hspace*{-2em}${inline(line, true)}\\par`),
      ]);
    case "table":
      return tabular(block);
    case "facts":
      return block.facts.length
        ? tabular({ kind: "table", rows: block.facts.map(([name, value]) => [name, value]) })
        : "";
    case "beside":
      return bodyOf(block.sides.flat(), depth);
    case "part": {
      // Figures are left out, and so is a part that has nothing else but the notes on them.
      const kinds = new Set(block.blocks.map(({ kind }) => kind).filter((kind) => kind !== "note"));
      const body = kinds.size === 1 && kinds.has("figures") ? "" : bodyOf(block.blocks, depth + 1);
      return body && `\\${HEADINGS[Math.min(depth, 2)]}{${inline(block.heading ?? block.title)}}\n\n${body}`;
    }
    default:
      return block.kind === "note" ? `{\\small ${inline(block.text)}\\par}` : inline(block.text);
  }
}

const bodyOf = (blocks: readonly Block[], depth: number): string =>
  blocks
    .map((block) => blockLatex(block, depth))
    .filter(Boolean)
    .join("\n\n");

export function latexOf({ title, subtitle, blocks }: Report, version: string): string {
  const heading = [`{\\LARGE ${escaped(title)}\\par}`, ...(subtitle ? [`\\medskip ${escaped(subtitle)}`] : [])];
  return [
    `% Made by schemegen ${version}.`,
    "\\documentclass{article}",
    "\\usepackage[T1]{fontenc}",
    "\\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}",
    "\\usepackage[margin=2.5cm]{geometry}",
    "\\usepackage{amsmath,booktabs}",
    "\\setlength{\\parindent}{0pt}\\setlength{\\parskip}{0.6em}",
    environment("document", [environment("center", heading), "", bodyOf(blocks, 0)]),
    "",
  ].join("\n");
}
