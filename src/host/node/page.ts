/** A report as one HTML file that needs nothing else: its style, its script and its fonts are inside. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import Handlebars from "handlebars";
import type { Report } from "../../report/document/blocks.ts";
import { htmlOf } from "../../report/print/html.ts";
import { readPackageFile, VERSION } from "./package.ts";

/** The fonts that formulas use. KaTeX has a dozen more. */
const FONTS = /KaTeX_(?:Main-Regular|Math-Italic|Size\d-Regular)\.woff2/;

function formulaStyle(): string {
  const file = createRequire(import.meta.url).resolve("katex/dist/katex.min.css");
  const style = readFileSync(file, "utf8").replace(/@font-face\{[^}]*\}/g, (face) => {
    const [name] = FONTS.exec(face) ?? [];
    const data = name && readFileSync(join(dirname(file), "fonts", name), "base64");
    return data ? face.replace(/src:[^;}]*/, `src:url(data:font/woff2;base64,${data})`) : "";
  });
  return `/* The style and fonts of KaTeX (katex.org), under the MIT licence. */\n${style}`;
}

export function pageOf(report: Report): string {
  const { title, subtitle } = report;
  const { body, sections } = htmlOf(report);
  // A browser reads line ends as LF before it takes the hash that lets this script, and no other, run.
  const script = readPackageFile("templates/page.js").replaceAll("\r", "");
  return Handlebars.compile(readPackageFile("templates/page.hbs"))({
    title,
    subtitle,
    body,
    sections: sections.length > 2 ? sections : [],
    style: (body.includes('class="katex"') ? formulaStyle() : "") + readPackageFile("templates/page.css"),
    script,
    hash: createHash("sha256").update(script).digest("base64"),
    version: VERSION,
  });
}
