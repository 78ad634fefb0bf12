// Runs the examples of each page in a project that has the package installed. A block marked `file=` is written to
// that file, each `npx` line must succeed, and a `text` block must be part of what was printed before it.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { MAIN, workspace } from "./cli/shell.ts";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((file) => file.endsWith(".md"))
    .map((file) => join("docs", file)),
];
const PROGRAMS = { schemegen: MAIN, vitest: resolve("node_modules/vitest/vitest.mjs") };

test.each(PAGES)("%s is true", (page) => {
  const text = readFileSync(page, "utf8");
  const { folder, path } = workspace({ "package.json": '{"type": "module"}' });
  mkdirSync(path("node_modules"));
  symlinkSync(resolve("."), path("node_modules/schemegen"), "junction");
  symlinkSync(resolve("node_modules/vitest"), path("node_modules/vitest"), "junction");
  let printed = "";
  for (const [, language, file, body] of text.matchAll(/^```(\w*)(?: file=(\S+))?\n([\s\S]*?)^```$/gm)) {
    if (file) writeFileSync(path(file), body);
    else expect(["sh", "text", ""], "an example must be run").toContain(language);
    if (language === "text") expect(printed).toContain(body.trimEnd());
    for (const line of language === "sh" ? (body.match(/^npx .*/gm) ?? []) : []) {
      const [, compiled, ...args] = line.replaceAll('"', "").split(" ");
      const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAMS[compiled], ...args], {
        cwd: folder,
        encoding: "utf8",
      });
      expect({ line, status }, stderr).toEqual({ line, status: 0 });
      // A page must show each warning that its examples give.
      for (const warning of stderr.match(/^.{1,40}/gm) ?? []) expect(text).toContain(warning);
      printed += stdout + stderr;
    }
  }
  const links = [...text.matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, link]) => join(dirname(page), link));
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});
