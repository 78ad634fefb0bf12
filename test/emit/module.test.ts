import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { compile, generate } from "schemegen";
import { expect, test, vi } from "vitest";
import { BandLU } from "../../src/numerics/linear/band.ts";
import { declare, manufactured, maxError, periodic, splines, THOROUGH } from "../support.ts";
import { formulas } from "../symbolic/formulas.ts";

test("emitted arithmetic has the value of its formula", async () => {
  await fc.assert(
    fc.asyncProperty(formulas, async ({ text, value }) => {
      const problem = periodic({
        equations: [`u_t = ${text}`],
        manufactured: false,
        exact: undefined,
        initial: { u: "1 + sin(x)/4" },
        definitions: { a: "u" },
        parameters: { b: 0.7 },
      });
      const solver = (await compile(declare({ differences: { order: 2 } }, "euler"), problem)).createSolver({
        cells: 4,
        dt: 1,
      });
      const wanted = solver.values().map((u) => u + value(u, 0.7));
      for (const [j, u] of solver.step().values().entries()) expect(u).toBeCloseTo(wanted[j], 9);
    }),
    { numRuns: 60 },
  );
});

test("users' names win over built-in ones and over the module's own", async () => {
  const names =
    "gamma beta lambda h dt N E class mesh j k1 w1 s1 Math uOld u_old setup basis constructor step sech in".split(" ");
  const problem = manufactured({
    equations: [`u_t = (${names.join(" + ")})*u_xx - tanh(u)`],
    parameters: Object.fromEntries(names.map((name, i) => [name, 0.01 * (i + 1)])),
  });
  const scheme = declare(splines(5), { tableau: { theta: "lambda" } }, { parameters: { lambda: 0.5 } });
  await generate(scheme, problem);
  expect(maxError((await compile(scheme, problem)).createSolver({ cells: 32, dt: 0.001 }).advance())).toBeLessThan(
    1e-5,
  );
});

test("fields may be named as the module's own variables are", async () => {
  const problem = periodic({
    equations: ["h_t = h_xx + row", "row_t = -h"],
    initial: { h: "exact", row: "exact" },
    exact: { h: "sin(x + t)", row: "cos(x)" },
    invariants: { mass: "h*row + h_t" },
  });
  await generate("quintic-radau", problem);
  expect(
    maxError((await compile("quintic-radau", problem)).createSolver({ cells: 32, dt: 0.01 }).advance()),
  ).toBeLessThan(1e-5);
});

test("users' text stays text", async () => {
  const text = '*/ "`0` \n globalThis.escaped = 1; \u2028 globalThis.escaped = 1; {{x}} \n@ts-expect-error \\';
  const [scheme, problem] = [
    { ...declare(splines(3), "euler"), name: text, description: text },
    manufactured({ name: text, description: text }),
  ];
  await generate(scheme, problem);
  const { about } = await compile(scheme, problem);
  expect([about.scheme, about.problem, globalThis.escaped]).toEqual([text, text, undefined]);
});

test.each([
  "1 ? x : 2",
  "(2 == 3) + (x > 1 ? 1 : 2 == 5)",
  "(x > 1) == 2 ? -x^7 : mod(x, 2)",
  "max(x, 1, t)*erf(x)*1e300/1e299",
])("the formula %s type-checks", async (u) => {
  expect(await generate("fd2-cn", periodic({ manufactured: false, initial: { u } }))).toContain("createSolver");
});

test("a standalone module imports nothing and gives the same numbers", async () => {
  const source = await generate("trig-cubic-cn", "burgers-front", { standalone: true });
  expect(source).not.toMatch(/^import /m);
  const folder = mkdtempSync(join(tmpdir(), "schemegen-"));
  writeFileSync(join(folder, "solver.ts"), source);
  const modules = [await import(join(folder, "solver.ts")), await compile("trig-cubic-cn", "burgers-front")];
  rmSync(folder, { recursive: true });
  const [alone, linked] = modules.map(({ createSolver }) => createSolver({ cells: 30, dt: 0.1 }).advance().values());
  expect(alone).toEqual(linked);
});

test("a constant matrix is factored once", async () => {
  const solver = (await compile("quintic-radau", "heat-sine")).createSolver({ cells: 16, dt: 0.001 });
  const factor = vi.spyOn(BandLU.prototype, "factor");
  solver.advance();
  expect(factor).toHaveBeenCalledTimes(1);
  factor.mockRestore();
});

test("kernels make no arrays, objects or closures", async () => {
  const kernels = (await generate("cubic-galerkin-4", "irk-klein-gordon-tangent")).match(
    /(?<=assemble\(.*\n)[\s\S]*?\n {4}\},/g,
  );
  expect(kernels).toHaveLength(2);
  for (const kernel of kernels) expect(kernel.replace(/\/\/.*/g, "")).not.toMatch(/\bnew |=>|= \[|= \{/);
});

test.runIf(THOROUGH)("a parameter may have the name of a global that a module uses", async () => {
  const problem = periodic({ equations: ["u_t = u_xx - Number*u^2"], parameters: { Number: 1 } });
  const { createSolver } = await compile("fourier-etdrk4", problem);
  await generate("fourier-etdrk4", problem);
  expect(maxError(createSolver({ cells: 32, dt: 0.001 }).advance(0.01))).toBeLessThan(1e-6);
});
