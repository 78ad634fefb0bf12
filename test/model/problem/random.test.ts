import { compile, converge, run } from "schemegen";
import { expect, test } from "vitest";
import { noise } from "../../../src/numerics/functions/noise.ts";
import { distance, failure, THOROUGH } from "../../support.ts";

const heat = (u) => ({
  name: "noisy",
  equations: "u_t = u_xx",
  parameters: { seed: 3 },
  domain: { x: [0, "2*pi"] },
  time: [0, 0.1],
  initial: { u },
  boundary: "periodic",
});

test.each([
  [1, 0.34],
  [2, 0.2],
  [3, 0.12],
])(
  "in %i dimensions the values have the mean 0 and the deviation %d, and two seeds are unrelated",
  (axes, deviation) => {
    const sample = (seed) =>
      Array.from({ length: 3000 }, (_, k) =>
        noise(seed, ...[2, 3, 5].slice(0, axes).flatMap((root) => [(k * Math.sqrt(root)) % 1, 1e5, 0])),
      );
    const [a, b] = [sample(1), sample(2)];
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    expect(Math.abs(mean(a))).toBeLessThan(deviation / 15);
    expect(Math.sqrt(mean(a.map((value) => value ** 2))) / deviation).toBeCloseTo(1, 1);
    expect(Math.abs(mean(a.map((value, k) => value * b[k])))).toBeLessThan(deviation ** 2 / 15);
  },
);

test("it is periodic where asked, and its derivatives are those of its values", () => {
  const at = (x, order) => noise(5, x, -8, order, 0.4, 3, 0);
  expect(at(1.3, 0)).toBeCloseTo(at(0.3, 0), 13);
  for (const order of [0, 1, 2])
    expect((at(0.3 + 1e-6, order) - at(0.3 - 1e-6, order)) / 2e-6 / at(0.3, order + 1)).toBeCloseTo(1, 6);
});

test("every grid samples one function, which diffuses as its Fourier series says", async () => {
  const { createSolver } = await compile("fd4-rk4", heat("random(seed, pi/8)"));
  const [coarse, fine] = [64, 128].map((cells) => createSolver({ cells, dt: 1e-3 }));
  const [start, x] = [fine.values(), fine.x];
  expect(
    distance(
      coarse.values(),
      start.filter((_, j) => j % 2 === 0),
    ),
  ).toBeLessThan(1e-14);
  expect(distance(start, createSolver({ cells: 128, parameters: { seed: 4 } }).values())).toBeGreaterThan(0.3);
  const kernel = (z) =>
    Array.from({ length: 41 }, (_, k) => Math.exp(-0.1 * (k - 20) ** 2) * Math.cos((k - 20) * z)).reduce(
      (a, b) => a + b,
    );
  const expected = x.map((here) => start.reduce((sum, value, j) => sum + (value * kernel(here - x[j])) / 128, 0));
  expect(distance(fine.advance().values(), expected)).toBeLessThan(1e-5);
  expect((await failure(compile("fd4-rk4", heat("random(x)")))).message).toMatch(/initial.u: random cannot read/);
});

test.runIf(THOROUGH)("a mixture that separates from noise converges, keeps its mass and loses energy", async () => {
  const { order } = await converge("fd2-cn", "spinodal-noise", { cells: 128, dt: 0.002, until: 0.02, levels: 2 });
  expect(order.observed).toBeCloseTo(2, 0);
  const {
    invariants: { mass, energy },
    solver,
  } = await run("fd2-flux", "spinodal-noise", { cells: 128, tol: 1e-3 });
  // The two phases are at the wells of the energy.
  expect(solver.range()).toEqual([expect.closeTo(-1, 0), expect.closeTo(1, 0)]);
  expect([mass.final - mass.initial, energy.final < energy.initial]).toEqual([expect.closeTo(0, 10), true]);
});
