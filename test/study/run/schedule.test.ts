// Output on the way, progress and interruption.
import { run } from "schemegen";
import { expect, test } from "vitest";
import { Pairing } from "../../../src/study/compile/pairing.ts";
import { execute } from "../../../src/study/run/execute.ts";
import { failure, maxError } from "../../support.ts";

async function outputs(scheme, options, problem = "heat-sine") {
  const seen = [];
  const onOutput = async (solver) => {
    await Promise.resolve();
    seen.push([solver.t, maxError(solver)]);
  };
  const result = await run(scheme, problem, { cells: 32, until: 0.1, onOutput, ...options });
  return { ...result, times: seen.map(([t]) => t), worst: Math.max(...seen.map(([, error]) => error)) };
}

test("output comes at exactly the times asked for, in order, and at the end", async () => {
  const { times, worst, warnings } = await outputs("fd2-cn", { dt: 0.004, at: "0.07,0,1/30,0.07" });
  expect(times).toEqual([0, 1 / 30, 0.07, 0.1]);
  expect(worst).toBeLessThan(1e-3);
  expect(warnings).toEqual([expect.stringMatching(/between outputs/)]);
});

test("a multistep formula gets one step that reaches every time, or is refused before it starts", async () => {
  const { times, dt, worst } = await outputs("fd2-bdf2", { dt: 0.004, at: [0.01, 0.03] });
  expect([times, dt]).toEqual([[0.01, 0.03, 0.1], expect.closeTo(0.01 / 3, 12)]);
  expect(worst).toBeLessThan(2e-3);
  expect((await failure(outputs("fd2-bdf2", { dt: 0.004, at: "pi/100" }))).message).toMatch(/^at: .*equal steps/);
});

test("onStep sees every level, from the first", async () => {
  const seen = [];
  await outputs("fd2-cn", { dt: 0.05, onStep: ({ t }, until) => seen.push(t / until) });
  expect(seen).toEqual([0, 0.5, 1]);
});

test("listed steps stop where they end", async () => {
  expect((await outputs("fd2-cn", { dt: [0.01, 0.03, 0.06], at: 0.04 })).times).toHaveLength(2);
  expect((await failure(outputs("fd2-cn", { dt: [0.01, 0.03, 0.06], at: 0.05 }))).message).toMatch(/none of the/);
  expect((await failure(outputs("fd2-cn", { dt: 0.01, at: 0.2 }))).message).toMatch(/outside the run/);
});

test("a signal from the event loop ends a run with the solution so far", async () => {
  const controller = new AbortController();
  const onProgress = () => setTimeout(() => controller.abort());
  const result = await outputs("fd2-cn", { dt: 1e-10, signal: controller.signal, onProgress });
  expect(result).toMatchObject({ interrupted: true, times: [result.t] });
  expect(result.t).toBeCloseTo(result.steps * 1e-10, 14);
  expect(result.worst).toBeLessThan(1e-4);
});

test("a program is plain data, and gives what run gives", async () => {
  const set = { nu: "1/10" };
  const compiled = JSON.parse(JSON.stringify(await new Pairing("fd2-cn", "burgers-front", { set }).compiled()));
  const grid = { cells: 20, dt: 0.1 };
  expect((await execute(compiled, grid)).errors).toEqual(
    (await run("fd2-cn", "burgers-front", { ...grid, set })).errors,
  );
});
