// generated/ holds the plain solver of each catalogue scheme. `npm run generate` rewrites those that are stale.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { typeCheck } from "../src/host/node/compiler/typescript.ts";
import { loadSource, sourceOf } from "../src/study/compile/source.ts";
import { expectSame, SCHEMES, solve, systemOf } from "./emit/catalogue.ts";
import { thinned } from "./support.ts";

const RUN = thinned(SCHEMES, 5, 2);
const TYPE_CHECKED = thinned(SCHEMES, 32, 14);

// `npm run typecheck` checks the plain files all at once, which `generate` would do for each in turn.
test.each(SCHEMES)("generated/%s.ts is current, and agrees with the tuned form", async (name) => {
  const program = await systemOf(name);
  const plain = sourceOf(program, true);
  await expect(plain).toMatchFileSnapshot(`../generated/${name}.ts`);
  if (TYPE_CHECKED.includes(name)) typeCheck(sourceOf(program));
  if (!RUN.includes(name)) return;
  // From 64 nodes on, the tuned form eliminates the inner rows without pivoting.
  const run = async (source) => solve(await loadSource(source), [80, 20, 10]);
  expectSame(await run(plain), await run(sourceOf(program)));
});

test("generated/ holds nothing else", () => {
  expect(readdirSync("generated").filter((file) => !SCHEMES.includes(file.replace(/\.ts$/, "")))).toEqual([]);
});

test("a generated file runs as it is", async () => {
  const { createSolver } = await import("../generated/quintic-radau.ts");
  expect(createSolver({ cells: 200, dt: 0.02 }).advance().errors().u.max).toBeLessThan(1e-7);
});
