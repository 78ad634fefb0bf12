/** The blocks of a report as HTML. */
import katex from "katex";
import { type Block, type Fact, type Formula, pieces, plain, type Report, type Text } from "../document/blocks.ts";
import * as plot from "../plot/figures.ts";
import { escaped } from "../plot/svg.ts";
import { typeset } from "./typeset.ts";

function formulaHtml({ tex, source }: Formula, large: boolean): string {
  if (tex === undefined) return `<code>${escaped(source)}</code>`;
  try {
    return katex.renderToString(large ? `\\displaystyle ${tex}` : tex, { strict: "ignore" });
  } catch (error) {
    if (error instanceof katex.ParseError) return formulaHtml({ source }, large);
    throw error;
  }
}

const inline = (text: Text, large = false): string =>
  pieces(text)
    .map((piece) => (typeof piece === "string" ? escaped(piece) : formulaHtml(piece, large)))
    .join("");

const each = <Item>(items: readonly Item[], write: (item: Item, k: number) => string) => items.map(write).join("");

const factHtml = ([name, value, doubtful]: Fact<Text>) =>
  `<div${doubtful ? ' class="doubtful"' : ""}><dt>${escaped(name)}</dt><dd>${inline(value)}</dd></div>`;

function slider(times: readonly string[]): string {
  const last = times.length - 1;
  const range = `<input type="range" min="0" max="${last}" value="${last}" aria-label="Time">`;
  const controls = `<button type="button">Play</button>${range}<output>${escaped(times[last])}</output>`;
  return `<div class="controls" data-times="${escaped(JSON.stringify(times))}">${controls}</div>`;
}

/** `depth` counts the parts around it. A section at depth 0 has the id "section-" and its place. */
function blockHtml(block: Block, place: number, depth = 0): string {
  switch (block.kind) {
    case "lines":
      return each(block.rows, (line) => `<div class="line">${inline(line, true)}</div>`);
    case "table": {
      const head = block.head
        ? `<thead><tr>${each(block.head, (cell) => `<th>${inline(cell)}</th>`)}</tr></thead>`
        : "";
      const rows = each(block.rows, (row) => `<tr>${each(row, (cell) => `<td>${inline(cell, true)}</td>`)}</tr>`);
      return `<div class="scroll"><table${block.butcher ? ' class="butcher"' : ""}>${head}<tbody>${rows}</tbody></table></div>`;
    }
    case "facts":
      return `<dl>${each(block.facts, factHtml)}</dl>`;
    case "figures": {
      const { pictures, times = [] } = block.draw(plot);
      const grid = `<div class="figures">${each(pictures, (svg) => `<figure>${svg}</figure>`)}</div>`;
      return times.length > 1 ? `<div class="frames">${slider(times)}${grid}</div>` : pictures.length ? grid : "";
    }
    case "beside": {
      const sides = each(block.sides, (side) => `<div>${each(side, (inner, k) => blockHtml(inner, k, depth))}</div>`);
      return `<div class="beside">${sides}</div>`;
    }
    case "part": {
      const body = each(block.blocks, (inner, k) => `${blockHtml(inner, k, depth + 1)}\n`);
      const title = inline(block.title) + (block.remark ? ` <small>(${escaped(block.remark)})</small>` : "");
      if (depth === 0) return `<section id="section-${place}"><h2>${title}</h2>\n${body}</section>`;
      const heading = `h${Math.min(depth + 2, 6)}`;
      return block.folded
        ? `<details><summary>${title}</summary>\n${body}</details>`
        : `<${heading}>${title}</${heading}>\n${body}`;
    }
    default:
      return `<p class="${block.kind}">${inline(block.sentences)}</p>`;
  }
}

/** The body of a page, and the sections that its menu links to. */
export function htmlOf(report: Report): { body: string; sections: { title: string; place: number }[] } {
  const blocks = typeset(report, true);
  return {
    body: blocks.map((block, place) => blockHtml(block, place)).join("\n"),
    sections: blocks.flatMap((block, place) =>
      block.kind === "part" ? { title: plain(block.title, "page"), place } : [],
    ),
  };
}
