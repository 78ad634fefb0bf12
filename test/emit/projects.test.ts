import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { generate } from "schemegen";
import ts from "typescript";
import { expect, test } from "vitest";
import { workspace } from "../cli/shell.ts";

test("a module compiles in a project made by tsc --init, and its exports keep their types", async () => {
  const { folder, path } = workspace({
    "package.json": '{"type": "module"}',
    "solver.ts": await generate("fd2-cn", "heat-sine"),
    "use.ts": `import { createSolver } from "./solver.js";
      export const t: number = createSolver({ cells: 8, dt: 0.1 }).t;
      // @ts-expect-error: the number of cells is a number.
      createSolver({ cells: true });`,
  });
  mkdirSync(path("node_modules"));
  symlinkSync(resolve("."), path("node_modules/schemegen"), "junction");
  const tsc = (...args) =>
    spawnSync(process.execPath, [resolve("node_modules/typescript/bin/tsc"), ...args], {
      cwd: folder,
      encoding: "utf8",
    });
  tsc("--init");
  expect(tsc("--noEmit")).toMatchObject({ status: 0, stdout: "" });
});

test("a standalone module runs once its types are erased", async () => {
  const source = await generate("fd2-cn", "heat-sine", { standalone: true });
  const notErasable = [];
  const visit = (node) => {
    if (ts.isParameterPropertyDeclaration(node, node.parent) || ts.isEnumDeclaration(node))
      notErasable.push(node.getText());
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("solver.ts", source, ts.ScriptTarget.Latest, true));
  expect(notErasable).toEqual([]);
  const { path } = workspace();
  writeFileSync(path("solver.mjs"), ts.transpile(source, { target: "esnext", module: "esnext" }));
  const { createSolver } = await import(path("solver.mjs"));
  expect(createSolver({ cells: 100, dt: 0.001 }).advance().errors().u.max).toBeLessThan(1e-3);
});
