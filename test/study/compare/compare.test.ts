// Times differ from run to run, so these tests look only at errors, grids and arithmetic.

import { compile } from "schemegen";
import { expect, test } from "vitest";
import { frontier, ranked, secondsFor } from "../../../src/report/data/results/comparison.ts";
import { comparisonBlocks } from "../../../src/report/document/choice.ts";
import { textOf } from "../../../src/report/print/text.ts";
import { compare } from "../../../src/study/compare/compare.ts";
import { TimedRuns } from "../../../src/study/compare/timed-runs.ts";
import { distance, MAX } from "../../../src/study/run/distance.ts";
import { workspace } from "../../cli/shell.ts";
import { failure, manufactured, maxError } from "../../support.ts";

const problem = manufactured();
/** So long that only the error ends a ladder. */
const seconds = 1000;

test("each scheme, explicit or not, is refined to the error asked for, and every point is a true run", async () => {
  const { path, read } = workspace();
  const schemes = ["fd2-cn", "fd4-rk4", "quintic-radau"];
  const report = await compare(problem, { schemes, error: 1e-5, seconds, plot: path("chart.svg") });
  expect(report.schemes.map(({ scheme }) => scheme).sort()).toEqual(schemes);
  for (const { scheme, runs } of report.schemes) {
    const { createSolver } = await compile(scheme, problem);
    for (const { cells, dt, error } of runs) expect(maxError(createSolver({ cells, dt }).advance())).toBe(error);
    expect(runs.at(-1).error).toBeLessThan(1e-5 / 0.7);
    // Refining both h and dt every time would leave the fifth-order rule with far more steps than it needs.
    if (scheme === "quintic-radau") expect(runs.at(-1).steps).toBeLessThanOrEqual(16);
    expect(read("chart.svg")).toContain(scheme);
  }
  expect(textOf(comparisonBlocks(report))).toContain("against the exact solution");
});

test("a fine run stands in for the exact solution, with an estimate that covers its true error", async () => {
  const module = await compile("quintic-radau", problem);
  const ladder = new TimedRuns({ module }, { seconds: 0.02 });
  const { solver, error } = ladder.finest(MAX);
  expect(maxError(solver)).toBeLessThan(error + 1e-12);
  const coarse = (await compile("fd2-cn", problem)).createSolver({ cells: 10, dt: 1 / 32 }).advance();
  expect(Math.abs(distance(coarse, solver) - maxError(coarse))).toBeLessThan(error + 1e-12);
});

test("without an exact solution, the errors are those that it would have given", async () => {
  const heat = {
    ...problem,
    equations: ["u_t = u_xx"],
    manufactured: false,
    domain: { x: [0, "pi"] },
    exact: undefined,
  };
  const hidden = { ...heat, initial: { u: "sin(x)" }, boundary: { all: ["u = 0"] } };
  const { reference, schemes } = await compare(hidden, { schemes: ["fd2-cn"], error: 1e-4, seconds: 0.02 });
  for (const { cells, dt, steps, error } of schemes[0].runs) {
    const z = 2 * dt * ((cells / Math.PI) * Math.sin(Math.PI / (2 * cells))) ** 2;
    const truth = Math.abs(((1 - z) / (1 + z)) ** steps - Math.exp(-0.25));
    expect(Math.abs(error - truth)).toBeLessThan(reference.error + 1e-12);
  }
});

test("a run with a moving boundary is listed with the cells that it began with", async () => {
  const { schemes } = await compare("doedel-stefan-forced", { schemes: ["cubic-stefan"], error: 1e-4, seconds });
  const { createSolver } = await compile("cubic-stefan", "doedel-stefan-forced");
  const { cells, error } = schemes[0].runs.at(-1);
  expect(maxError(createSolver({ cells }).advance())).toBe(error);
});

test("the time to an error is read off the line between two runs, and ranks the schemes", () => {
  const runs = (...pairs) => frontier(pairs.map(([seconds, error]) => ({ seconds, error })));
  const steep = runs([100, 1e-8], [1, 1e-2], [50, 0.9e-2], [200, 1e-7]);
  expect(steep.map(({ seconds }) => seconds)).toEqual([1, 100]);
  expect([1, 1e-5, 1e-9].map((error) => secondsFor(steep, error))).toEqual([1, expect.closeTo(10, 12), undefined]);
  const entries = [runs([0.1, 1e-2], [1, 1e-4]), steep, runs([1, 1e-2], [10, 1e-8])].map((each, k) => ({
    scheme: k,
    runs: each,
  }));
  expect(ranked(entries).map(({ scheme }) => scheme)).toEqual([2, 1, 0]);
});

test.each([
  [{ seconds: 0 }, "seconds: 0 is not positive"],
  [{ plot: "chart.png" }, "End the name in .svg"],
  [{ top: 3 }, "top: it chooses the schemes, and some are named"],
  [{ until: -1 }, "until: t = -1 is not after the start, 0"],
  [{ schemes: ["fd2-nc"] }, 'Did you mean "fd2-cn"?'],
])("%j is refused", async (options, message) => {
  expect((await failure(compare(problem, { schemes: ["fd2-cn"], ...options }))).message).toContain(message);
});
