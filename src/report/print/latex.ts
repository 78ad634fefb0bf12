/** A report as a LaTeX article. It needs only amsmath and booktabs, so any part of it can be pasted into a paper. */
import { type Block, type Formula, pieces, type Report, type Table, type Text } from "../document/blocks.ts";
import { brokenLines, leftSide, PAGE_WIDTH, texWidth } from "./display.ts";
import { GREEK } from "./tex-names.ts";
import { typeset } from "./typeset.ts";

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
  '"': "''",
  // After \\ or \item, a bracket or a star would be read as an argument.
  "[": "{[}",
  "*": "{*}",
};

/** pdfLaTeX stops at a character that it has no glyph for, so those are written by their code. */
function escaped(text: string): string {
  return text
    .normalize()
    .replace(/(?<=[\s(])"|^"(?=\w)/g, "``")
    .replace(/[^\S\u2003]+/g, " ")
    .replace(/[^A-Za-z\d .,:;!?'`()\]+=/@-]/gu, (sign) => {
      if (SIGNS[sign]) return SIGNS[sign];
      if ("#$%&_{}".includes(sign)) return `\\${sign}`;
      if (GREEK.has(sign)) return `$\\${GREEK.get(sign)}$`;
      if (/[À-ÿĀ-ĥĨ-ıŁ-ňŌ-ťŨ-ž‘’“”]/u.test(sign)) return sign;
      return `{[}U+${sign.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`;
    });
}

const formulaLatex = ({ tex, source }: Formula, large: boolean) =>
  tex === undefined
    ? `\\texttt{${escaped(source).replace(/\{\*\}|\//g, "$&\\allowbreak{}")}}`
    : `$${large ? "\\displaystyle " : ""}${tex}$`;

const inline = (text: Text, large = false): string =>
  pieces(text)
    .map((piece) => (typeof piece === "string" ? escaped(piece) : formulaLatex(piece, large)))
    .join("");

const environment = (name: string, body: readonly string[], argument = "") =>
  [`\\begin{${name}}${argument}`, ...body, `\\end{${name}}`].join("\n");

function tabular({ head, rows, butcher }: Table): string {
  const line = (row: readonly Text[]) => `${row.map((cell) => inline(cell)).join(" & ")} \\\\`;
  const body = rows.map(line);
  const all = butcher
    ? body.toSpliced(-1, 0, "\\hline")
    : ["\\toprule", ...(head ? [line(head), "\\midrule"] : []), ...body, "\\bottomrule"];
  const table = environment("tabular", all, `{${butcher ? "c|" : "l"}${"c".repeat(rows[0].length - 1)}}`);
  return environment("center", ["\\renewcommand{\\arraystretch}{1.4}", table]);
}

/** An equation cannot break across pages, so it has at most this many lines. */
const MAX_LINES = 10;
/** Equations are aligned at their signs if no left side is wider than this, in ems. */
const NAME_WIDTH = 6;

/** The TeX of a line that is one equation and nothing else. */
function equationOf(line: Text): string | undefined {
  const all = pieces(line).map((piece) => (typeof piece !== "string" ? piece.tex : /^( = )?$/.exec(piece)?.[0]));
  return all.includes(undefined) || leftSide(all.join("")) === undefined ? undefined : all.join("");
}

function linesLatex(rows: readonly Text[]): string {
  const equations = rows.flatMap((line) => equationOf(line) ?? []);
  const lefts = equations.map((tex) => leftSide(tex) ?? "");
  const widest = Math.max(...lefts.map(texWidth));
  const broken = equations.map((tex, k) => {
    if (tex.includes("\\begin{bmatrix}")) return [tex];
    const [first, ...others] =
      widest <= NAME_WIDTH ? brokenLines(tex.slice(lefts[k].length), PAGE_WIDTH - widest) : brokenLines(tex);
    return [`${widest <= NAME_WIDTH ? `${lefts[k]} ` : ""}&${first}`, ...others.map((line) => `&\\quad ${line}`)];
  });
  // Inline mathematics breaks at its signs and across pages.
  if (equations.length < rows.length || broken.some(({ length }) => length > MAX_LINES))
    return environment("quote", [
      "\\raggedright\\leftskip=2em\\lineskiplimit=4pt\\lineskip=4pt",
      ...rows.map((line) => `\\hspace*{-2em}${inline(line, true)}\\par`),
    ]);
  const groups: string[][] = [];
  for (const lines of broken) {
    const last = groups.at(-1);
    if (last && last.length + lines.length <= MAX_LINES / 2) last.push(...lines);
    else groups.push(lines);
  }
  const bodyOfGroup = (lines: readonly string[]) =>
    lines.length > 1 ? environment("aligned", [lines.join(" \\\\\n")]) : lines[0].replace(/^([^&\n]*)&/, "$1");
  // A bmatrix takes ten columns, unless it is told of more.
  const columns = Math.max(...equations.flatMap((tex) => tex.split("\\\\").map((row) => row.split("&").length)));
  const counter = columns > 10 ? [`\\setcounter{MaxMatrixCols}{${columns}}%`] : [];
  return [...counter, ...groups.map((lines) => environment("equation", [bodyOfGroup(lines)]))].join("\n");
}

const HEADINGS = ["section", "subsection"];

function blockLatex(block: Block, depth: number): string {
  switch (block.kind) {
    case "figures":
      return "";
    case "lines":
      return linesLatex(block.rows);
    case "table":
      return tabular(block);
    case "facts":
      return block.facts.length
        ? tabular({ kind: "table", rows: block.facts.map(([name, value]) => [name, value]) })
        : "";
    case "beside":
      return bodyOf(block.sides.flat(), depth);
    case "part": {
      const title = inline(block.title) + (block.remark ? ` \\textnormal{\\small(${escaped(block.remark)})}` : "");
      // The innermost parts are too many and too short for headings.
      const heading = depth < HEADINGS.length ? `\\${HEADINGS[depth]}{${title}}` : `\\emph{${title}}\\par\\nopagebreak`;
      return `${heading}\n\n${bodyOf(block.blocks, depth + 1)}`;
    }
    default:
      return block.kind === "note" ? `{\\small ${inline(block.sentences)}\\par}` : inline(block.sentences);
  }
}

const bodyOf = (blocks: readonly Block[], depth: number): string =>
  blocks
    .map((block) => blockLatex(block, depth))
    .filter(Boolean)
    .join("\n\n")
    // An equation belongs to the paragraph before it.
    .replace(/(\\par\\nopagebreak)?\n\n(?=\\begin\{equation\}|\\setcounter)/g, "\n");

export function latexOf(report: Report, version: string): string {
  const { title, subtitle } = report;
  const heading = [`{\\LARGE ${escaped(title)}\\par}`, ...(subtitle ? [`\\medskip ${escaped(subtitle)}`] : [])];
  return [
    `% Made by schemegen ${version}.`,
    "\\documentclass{article}",
    "\\usepackage[T1]{fontenc}",
    "\\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}",
    "\\usepackage[margin=2.5cm]{geometry}",
    "\\usepackage{amsmath,booktabs}",
    "\\setlength{\\parindent}{0pt}\\setlength{\\parskip}{0.6em}",
    environment("document", [environment("center", heading), "", bodyOf(typeset(report, false), 0)]),
    "",
  ].join("\n");
}
