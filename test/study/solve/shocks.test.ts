// Discontinuous solutions are judged by their exact ones, in the mean.
import { solve } from "schemegen";
import { expect, test } from "vitest";
import { THOROUGH } from "../../support.ts";
import { JUMPS, steepened, trueError } from "./riemann.ts";

const names = Object.keys(JUMPS).filter((_, k) => THOROUGH || k % 4 === 2);

test.each(names)("%s is captured, and meets the tolerance in the mean", async (name) => {
  const [problem, options, answer] = JUMPS[name];
  const result = await solve(problem, { ...options, tol: 1e-2 });
  expect([result.met, result.norm]).toEqual([true, "mean"]);
  expect(trueError(result, answer)).toBeLessThan(1e-2);
});

test("a wave that has not yet broken is held to its largest error", async () => {
  const result = await solve("test/cases/burg.yaml", { tol: 1e-5 });
  expect([result.met, result.norm]).toEqual([true, "max"]);
  expect(trueError(result, steepened(0.5))).toBeLessThan(1e-5);
});

test.runIf(THOROUGH)("a layer that equal cells miss gets a mesh that fits it", async () => {
  const { met, solver } = await solve("test/cases/reactor.yaml", { tol: 1e-2, set: { Pe: 1e5 } });
  const [least, most] = solver.range("c");
  expect([met, least >= 0, most <= 1]).toEqual([true, true, true]);
});
