// What the playground shows of a run whose time does not simply go forward.
import { compile } from "schemegen";
import { expect, test } from "vitest";
import { scenesOf } from "../../playground/worker/scenes.ts";

const line = { name: "line", domain: { x: [0, "pi"] }, boundary: { all: "u = 0" } };
const titlesOf = ({ pictures }) => pictures.map((svg) => /aria-label="([^"]*)"/.exec(svg)[1]);

/** The scenes up to the end, with a quarter of the span asked for each time. */
async function played(problem, options) {
  const { createSolver } = await compile("fd2-cn", { ...line, ...problem });
  const next = scenesOf([{ label: "mine", solver: createSolver({ cells: 16, ...options }) }]);
  const scenes = [];
  while (!scenes.at(-1)?.ended)
    scenes.push(next({ share: scenes.length && 0.25, quantity: "", width: 600, height: 400 }));
  return scenes;
}

test("a backward run goes from its later time to its earlier one, and draws its error over those", async () => {
  const problem = { equations: ["u_t + u_xx = 0"], time: [12, 10], initial: { u: "exact" } };
  const scenes = await played({ ...problem, exact: { u: "exp(t - 12)*sin(x)" } }, { dt: 0.05 });
  const last = scenes.at(-1);
  expect([scenes[0].t, last.t, last.progress, last.steady]).toEqual([12, 10, 1, false]);
  for (const { t, progress } of scenes) expect(progress).toBeCloseTo((12 - t) / 2, 12);
  expect(last.runs[0].error).toBeLessThan(2e-3);
  expect(titlesOf(last)).toEqual(["u", "Error in u", "Largest error"]);
  expect(last.pictures[2]).toMatch(/>10<\/text>.*>12<\/text>/);
});

test("a steady problem goes from its guess to its solution, and has no picture against time", async () => {
  const problem = { equations: ["u_xx + sin(x) = 0"], time: "steady", initial: { u: 0 }, exact: { u: "sin(x)" } };
  const last = (await played(problem)).at(-1);
  expect([last.steady, last.progress, last.runs[0].failure]).toEqual([true, 1, undefined]);
  // The error of central differences is h^2/12.
  expect(last.runs[0].error).toBeCloseTo((Math.PI / 16) ** 2 / 12, 4);
  expect(titlesOf(last)).toEqual(["u", "Error in u"]);
});
