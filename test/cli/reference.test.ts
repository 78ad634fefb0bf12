// The two reference pages name every command, flag and export.
import { readdirSync, readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";

test("docs/reference/commands.md has every command and flag", async () => {
  const page = readFileSync("docs/reference/commands.md", "utf8");
  const files = readdirSync("src/cli").filter((file) => file !== "main.ts");
  const modules = await Promise.all(files.map((file) => import(`../../src/cli/${file.slice(0, -3)}.ts`)));
  const commands = modules.flatMap(Object.values).filter((value) => value instanceof Command);
  const words = commands.flatMap((command) => [`\`${command.name()}`, ...command.options.map(({ long }) => long)]);
  expect(commands.length).toBeGreaterThan(10);
  expect(words.filter((word) => !new RegExp(`${word}[ \`=]`).test(page))).toEqual([]);
});

test("docs/reference/library.md has every export", () => {
  const page = readFileSync("docs/reference/library.md", "utf8");
  const source = ["src/index.ts", "src/study/library.ts"].map((file) => readFileSync(file, "utf8")).join("");
  const names = source.match(/(?<=^export const )\w+|(?<=^export (type )?\{[^}]*)\w+(?=,| \})/gm);
  expect(names).toContain("solve");
  expect(names.filter((name) => !new RegExp(`\`${name}[(\`]`).test(page))).toEqual([]);
});
