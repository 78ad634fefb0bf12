// Runs the built command as a user would, in a folder of its own.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const MAIN = resolve("dist/cli/main.js");

export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "schemegen-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  const schemegen = (line) =>
    spawnSync(process.execPath, [MAIN, ...line.split(" ")], { cwd: folder, encoding: "utf8" });
  return { folder, path, schemegen, read: (name) => readFileSync(path(name), "utf8") };
}
