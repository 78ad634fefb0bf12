// Builds what a browser needs: the module that holds the catalogue and the templates, and the playground with the manual,
// as static files. The argument is a folder for a copy of those files.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, posix, sep } from "node:path";
import { build } from "esbuild";
import { Marked } from "marked";
import { notices } from "./bundle.js";

const SITE = "dist/playground";

const read = (file) => readFileSync(file, "utf8");
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((file) => posix.join(folder, ...file.split(sep)));

function write(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

function bundleFiles() {
  const files = ["schemes", "problems", "templates"].flatMap(filesIn).filter((file) => /\.(yaml|csv|hbs)$/.test(file));
  const texts = JSON.stringify(Object.fromEntries(files.map((file) => [file, read(file)])));
  // Only the comments that mark a loop mean anything to the translator.
  const bare = (file) => read(file).replace(/^ *(\/\*\*[\s\S]*?\*\/|\/\/ (?!independent|unrolled).*)$|^ +/gm, "");
  const sources = JSON.stringify(
    Object.fromEntries(
      filesIn("src/numerics")
        .filter((file) => file.endsWith(".ts"))
        .map((file) => [file.slice("src".length), bare(file)]),
    ),
  );
  const { version } = JSON.parse(read("package.json"));
  write("dist/bundled.js", `export const version = "${version}";\nexport const texts = ${texts};\n`);
  write("dist/sources.js", `export const sources = ${sources};\n`);
}

/** zod holds its messages in every language, and a bundler cannot see that only English is used. */
const englishOnly = {
  name: "english-only",
  setup: ({ onLoad }) => onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: "export {};" })),
};

const TRANSLATOR = "src/host/browser/translator.ts";
/** The translator stays out of the first load, as a file of its own. */
const translatorApart = {
  name: "translator-apart",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/translator\.ts$/ }, () => ({ path: "./translator.js", external: true })),
};

async function buildPlayground() {
  const common = { outdir: SITE, bundle: true, minify: true, metafile: true, legalComments: "none" };
  const translator = await build({ ...common, entryPoints: [TRANSLATOR], format: "esm" });
  const built = await build({
    entryPoints: [
      { in: "playground/page/main.ts", out: "playground" },
      { in: "playground/style.css", out: "playground" },
      { in: "playground/worker/main.ts", out: "worker" },
      { in: "playground/manual.css", out: "manual/manual" },
    ],
    ...common,
    // Every browser that runs the page takes the first of the three formats of KaTeX's fonts.
    loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
    plugins: [englishOnly, translatorApart],
    assetNames: "fonts/[name]",
  });
  cpSync("playground/index.html", `${SITE}/index.html`);
  write(`${SITE}/THIRD-PARTY-NOTICES.txt`, notices([built, translator]).flat().join("\n\n"));
}

/** The anchor that GitHub gives to a heading, which the links of the manual use. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d _-]/gu, "")
    .replaceAll(" ", "-");

const markdown = new Marked({
  renderer: {
    heading({ text, depth, tokens }) {
      return `<h${depth} id="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    // The site has no copy of the source, so a link to a file of it becomes plain words.
    link({ href, tokens }) {
      const words = this.parser.parseInline(tokens);
      if (!/^https:|^#|\.(md|png|svg)(#|$)/.test(href)) return words;
      return `<a href="${href.replace(/^(?!https:)(.*)\.md/, "$1.html")}">${words}</a>`;
    },
  },
});

function buildManual() {
  cpSync("docs/images", `${SITE}/manual/docs/images`, { recursive: true });
  for (const page of ["README.md", ...filesIn("docs").filter((file) => file.endsWith(".md"))]) {
    const up = "../".repeat(page.split("/").length - 1);
    const body = markdown.parse(read(page));
    const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${/<h1.*?>(.*)<\/h1>/.exec(body)[1].replace(/<.*?>/g, "")}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${up}manual.css">
<nav><a href="${up}README.html">schemegen</a><a href="${up}docs/index.html">Manual</a><a href="${up}../">Playground</a></nav>
<main>
${body}</main>
`;
    write(`${SITE}/manual/${page.replace(/\.md$/, ".html")}`, html);
  }
}

rmSync(SITE, { recursive: true, force: true });
bundleFiles();
await buildPlayground();
buildManual();
if (process.argv[2]) cpSync(SITE, process.argv[2], { recursive: true });
