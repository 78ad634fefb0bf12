// schemas/ holds what the checks of declarations give. `npx vitest run test/schemas --update` writes it again.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { scaffold } from "schemegen";
import { expect, test } from "vitest";
import { prepare } from "../../src/study/load/prepare.ts";
import { workspace } from "../cli/shell.ts";
import { schemas } from "./build.ts";

const BIOME = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");

test.each(["problem", "scheme", "tableau"])("the JSON Schema of a %s is current", async (kind) => {
  const file = `schemas/${kind}.json`;
  const input = JSON.stringify(schemas()[kind]);
  const text = execFileSync(process.execPath, [BIOME, "format", `--stdin-file-path=${file}`], { input });
  await expect(String(text)).toMatchFileSnapshot(`../../${file}`);
});

test.each([
  ["yaml", {}, {}],
  ["json", {}, {}],
  ["yaml", { from: "quintic-cn" }, { from: "cahn-hilliard" }],
  ["ts", {}, {}],
])("new files in %s name their schemas, and can be derived, case %#", async (format, scheme, problem) => {
  const texts = {
    scheme: await scaffold("mine", { format, ...scheme }),
    problem: await scaffold("mine", { format, problem: true, ...problem }),
  };
  for (const [kind, text] of format === "ts" ? [] : Object.entries(texts)) {
    const [, location] = /\$schema(?:=|": ")([^"\n]+)/.exec(text);
    expect(JSON.parse(readFileSync(new URL(location), "utf8")).title).toBe(`A schemegen ${kind}`);
  }
  const { path } = workspace({ [`s.${format}`]: texts.scheme, [`p.${format}`]: texts.problem });
  const { program } = await prepare(path(`s.${format}`), path(`p.${format}`));
  expect([program.scheme.name, program.problem.name]).toEqual(["mine", "mine"]);
});
