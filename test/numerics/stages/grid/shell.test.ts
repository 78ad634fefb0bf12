// The plain form solves every stage with one sparse matrix, and so checks the passes that do without it.
import { expect, test } from "vitest";
import { emitted } from "../../../../src/study/compile/compile.ts";
import { loadSource } from "../../../../src/study/compile/source.ts";
import { distance, largest, THOROUGH } from "../../../support.ts";

const box = (equation, boundary, { axes = ["x", "y"], ...rest } = {}) => ({
  name: "box",
  equations: [equation],
  domain: Object.fromEntries(axes.map((axis, k) => [axis, [0, 1 + k / 4]])),
  time: [0, 1],
  initial: {
    u: `1 + ${axes.map((axis, k) => `sin(${k + 2}*${axis} + 1)`).join("*")}`,
    ...(equation.includes("u_tt") && { u_t: "x" }),
  },
  boundary,
  ...rest,
});
const leapfrog = (order, space = {}) => ({
  name: "wide-leapfrog",
  extends: "fd2-leapfrog",
  order: { space: order, time: 2 },
  space: { differences: { order }, ...space },
});
const MIXED = { left: "u_x = 0", right: "u_x + 2*u = sin(t + y)", bottom: "u = x", top: "u = 0" };
const [WAVE, HEAT] = ["u_tt = laplacian(u)", "u_t = laplacian(u)/10 + u*(1 - u)"];
const SPACE = { axes: ["x", "y", "z"] };

const CASES = [
  ["walls, in place", leapfrog(6), box(WAVE, { all: "u = 0" }), /advances/],
  [
    "slopes, in place",
    leapfrog(2),
    box("u_tt = exp(x*y)*laplacian(u) - u^3", { all: "u_n = 0" }),
    /advances[^}]*covers/,
  ],
  ["stages between mixed sides", "fd4-rk4", box(HEAT, MIXED), /covers/],
  ...(THOROUGH
    ? [
        ["mixed sides", leapfrog(4), box(WAVE, MIXED), /covers/],
        [
          "a periodic axis",
          leapfrog(4),
          box(`${WAVE} + u_xy/2`, { left: "u = cos(t)", right: "u = 1", bottom: "periodic", top: "periodic" }),
          /advances/,
        ],
        ["an uneven mesh", leapfrog(4, { mesh: { map: "s*(1 + s)/2" } }), box(WAVE, { all: "u = t*x" }), /advances/],
        ["a condition that varies", "fd4-rk4", box(HEAT, { all: "u_n + (1 + x*y)*u = 0" }), /loose/],
        ["a slope whose factor varies", "fd4-rk4", box(HEAT, { all: "(1 + x*y)*u_n + u = 0" }), /loose/],
        ["radiation", "fd4-rk4", box(HEAT, { all: "u_n + u^4 = t" }), /covers.*loose/s],
        ["a source at walls", leapfrog(8), box(`${WAVE} - u^3`, { all: "u = 1 + x*t" }), /DirectStage.*loose/s],
        ["an oblique condition", "fd4-rk4", box(HEAT, { ...MIXED, left: "u_x + u_y/3 = 0" }), /shellForms/],
        ["penalties", "sbp4-rk4", box(HEAT, MIXED), /reads/],
        ["staggered fields", "yee", "maxwell-cavity", /covers/],
        ["walls in space", leapfrog(4), box(WAVE, { all: "u = 0" }, SPACE), /advances/],
        ["slopes in space", "fd4-rk4", box(HEAT, { all: "u_n = 1" }, SPACE), /covers/],
      ]
    : []),
];

test.each(CASES)("the shell is solved as its matrix would: %s", async (_, scheme, problem, form) => {
  const tuned = await emitted(scheme, problem, {});
  expect(tuned).toMatch(form);
  const cells = problem.domain?.z ? [9, 10, 8] : [21, 18];
  const [a, b] = await Promise.all(
    [tuned, await emitted(scheme, problem, { plain: true })].map(async (source) =>
      (await loadSource(source)).createSolver({ cells, dt: 0.001 }).advance(0.006),
    ),
  );
  const copy = a.clone();
  for (const solver of [a, b, copy]) solver.advance(0.012);
  for (const name of a.components) {
    expect(distance(a.values(name), b.values(name))).toBeLessThan(1e-11 * largest(b.values(name)));
    expect(copy.values(name)).toEqual(a.values(name));
  }
});

test.runIf(THOROUGH)("the sparse solve takes corners whose ghosts magnify a value 1e11 times", async () => {
  const tuned = await emitted(leapfrog(8), box(`${WAVE} - u^3`, { all: "u = 1 + x*t" }, SPACE), {});
  const [byPasses, byMatrix] = await Promise.all(
    [tuned, tuned.replaceAll("shellForms:", "unused:")].map(async (source) =>
      (await loadSource(source)).createSolver({ cells: 10, dt: 0.01 }).advance(0.04).values(),
    ),
  );
  expect(distance(byPasses, byMatrix)).toBeLessThan(1e-10 * largest(byPasses));
});

test("a constant between insulated sides stays one, to the last bit", async () => {
  const problem = box(WAVE, { all: "u_n = 0" }, { initial: { u: "1/3", u_t: "0" } });
  const { createSolver } = await loadSource(await emitted(leapfrog(6), problem, {}));
  expect(createSolver({ cells: 12, dt: 0.01 }).advance(0.2).range()).toEqual([1 / 3, 1 / 3]);
});

test("a step in place that overflows leaves the last good level", async () => {
  const { createSolver } = await loadSource(await emitted(leapfrog(6), box(WAVE, { all: "u = 0" }), {}));
  const [solver, again] = [0, 1].map(() => createSolver({ cells: 12, dt: 1 }));
  expect(() => solver.advance(1000)).toThrow(/not finite/);
  expect(solver.values()).toEqual(again.advance(solver.t).values());
});
