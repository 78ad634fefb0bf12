// Holds the manual to the product. The examples of each page run in a project that has the package installed:
// - a block marked `file=` is written to that file;
// - each `npx` or `node` line of an `sh` block must succeed;
// - a `text` block must be part of what was printed before it.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { MAIN, workspace } from "./cli/shell.ts";
import { THOROUGH } from "./support.ts";

const INDEX = join("docs", "index.md");
const MANUAL = readdirSync("docs", { recursive: true })
  .filter((file) => file.endsWith(".md"))
  .map((file) => join("docs", file));
const PAGES = ["README.md", ...MANUAL];
const PROGRAMS = { schemegen: MAIN, vitest: resolve("node_modules/vitest/vitest.mjs") };
const BLOCK = /^```(\w*)(?: file=(\S+))?\n([\s\S]*?)^```$/gm;

const proseOf = (page) => readFileSync(page, "utf8").replace(BLOCK, "");

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => ({
    file: file ? join(dirname(page), file) : page,
    anchor,
  }));

/** The anchors that GitHub gives to the headings of a page. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

// `npm test` runs the README and the tutorials. CI runs every page.
const RUN = PAGES.filter((page) => THOROUGH || /README|tutorials/.test(page));

test.each(RUN)("the examples of %s are true", (page) => {
  const text = readFileSync(page, "utf8");
  const { folder, path } = workspace({ "package.json": '{"type": "module"}' });
  mkdirSync(path("node_modules"));
  symlinkSync(resolve("."), path("node_modules/schemegen"), "junction");
  symlinkSync(resolve("node_modules/vitest"), path("node_modules/vitest"), "junction");
  let printed = "";
  for (const [, language, file, body] of text.matchAll(BLOCK)) {
    if (file) writeFileSync(path(file), body);
    else expect(["sh", "text", ""], "an example must be run").toContain(language);
    if (language === "text") expect(printed).toContain(body.trimEnd());
    for (const line of language === "sh" ? (body.match(/^(npx|node) .*/gm) ?? []) : []) {
      const [, program, ...args] = line.replaceAll('"', "").split(" ");
      const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAMS[program] ?? program, ...args], {
        cwd: folder,
        encoding: "utf8",
      });
      expect({ line, status }, stderr).toEqual({ line, status: 0 });
      // A page must show each warning that its examples give.
      for (const warning of stderr.match(/^.{1,40}/gm) ?? []) expect(text).toContain(warning);
      printed += stdout + stderr;
    }
  }
});

test.each(PAGES)("the links of %s lead to files and headings that exist", (page) => {
  const leads = ({ file, anchor }) => existsSync(file) && (!anchor || anchorsOf(file).includes(anchor));
  expect(linksOf(page).filter((link) => !leads(link))).toEqual([]);
});

test.each(PAGES)("the paths that %s names exist", (page) => {
  const paths = proseOf(page).match(/(?<=[` ])(src|test|schemes|schemas|templates|scripts|generated)\/[\w./-]*[\w/]/g);
  expect((paths ?? []).filter((path) => !existsSync(path))).toEqual([]);
});

test.each(PAGES)("the functions and types that %s places in a file are there", (page) => {
  const placed = [...proseOf(page).matchAll(/`(\w+)`\s+in\s+`(src\/[\w/-]+\.ts)`/g)];
  const isThere = ([, name, file]) => new RegExp(`\\b${name}\\b`).test(readFileSync(file, "utf8"));
  expect(placed.filter((each) => !isThere(each)).map(([words]) => words)).toEqual([]);
});

test("the index lists every page", () => {
  const listed = [INDEX, ...linksOf(INDEX).map(({ file }) => file)];
  expect(MANUAL.filter((page) => !listed.includes(page))).toEqual([]);
});
