// Designs whose answers are in the literature.
import { design, run } from "schemegen";
import { expect, test } from "vitest";
import { expectOrder, spaceOrder } from "../../support.ts";
import { ADVECTION, COMPACT, designed, EULER, family, growthOf, HEAT, MASS, THREE_POINTS } from "./support.ts";

const CHECKED = { order: "checked", waves: "checked", stability: "checked" };
const TIE = "dt = r*h^2";

async function onlySolution(report) {
  const { solutions } = await report;
  expect(solutions).toHaveLength(1);
  expect(solutions[0].evidence).toEqual(CHECKED);
  return solutions[0];
}

test.each([
  ["diffusion", "1/12", HEAT],
  ["advection", "1/6", ADVECTION],
])("the mass weight of order 4 on %s is %s", async (_, w, problem) => {
  const { values, order } = await onlySolution(design(MASS, problem, { free: "w" }));
  expect({ values, order }).toEqual({ values: { w }, order: { space: 4, time: 2 } });
});

test("the theta method has order 4 for any r, and its declaration follows the grid", async () => {
  const found = await onlySolution(design(MASS, HEAT, { free: "theta", tie: TIE, set: { w: 0 } }));
  expect(found).toMatchObject({ values: { theta: "1/2 - 1/(12*r)" }, order: { space: 4 } });
  expect(found.numbers).toEqual({});
  expectOrder(await spaceOrder(found.declaration, HEAT, 16, (cells) => 32 / cells ** 2), 4);
});

test("a weight that follows r is designed, although r cancels from it at the declared theta", async () => {
  const { order } = await onlySolution(design(MASS, HEAT, { free: "w,theta", tie: TIE, keepOrder: 4 }));
  expect(order.space).toBe(4);
});

test("the theta method has order 6 at r = 1/sqrt(20)", async () => {
  const { numbers, order } = await onlySolution(design(MASS, HEAT, { free: "theta,r", tie: TIE, set: { w: 0 } }));
  expect(order.space).toBe(6);
  expect(numbers.r).toBeCloseTo(1 / Math.sqrt(20), 14);
  expect(numbers.theta).toBeCloseTo(1 / 2 - Math.sqrt(20) / 12, 14);
});

test("Euler's method has order 4 at r = 1/6", async () => {
  const found = await onlySolution(design(EULER, HEAT, { free: "r", tie: TIE }));
  expect(found).toMatchObject({ values: { r: "1/6" }, order: { space: 4 }, stable: true });
  expect(found.errorConstant.space).toBeCloseTo(1 / 540, 14);
});

test("five and seven points give Lele's formula of order 10", async () => {
  const { values, order } = await onlySolution(designed(COMPACT, ADVECTION));
  expect(values).toEqual({ alpha: "1/2", beta: "1/20", a: "17/12", b: "101/150", c: "1/100" });
  expect(order.space).toBe(10);
});

test("of the two SDIRK methods of order 3, the A-stable one comes first", async () => {
  const A = [
    ["gamma", 0],
    ["1 - 2*gamma", "gamma"],
  ];
  const { solutions } = await designed(family({ gamma: 0 }, THREE_POINTS, { tableau: { A, b: ["1/2", "1/2"] } }), HEAT);
  expect(solutions).toMatchObject([
    { values: { gamma: "1/2 + sqrt(3)/6" }, order: { time: 3 }, aStable: true },
    { values: { gamma: "1/2 - sqrt(3)/6" }, order: { time: 3 }, aStable: false },
  ]);
});

test.each([
  ["pi/2", [0.79926643, -0.18941314, 0.02651995]],
  [1.1, [0.77088238, -0.1667059, 0.02084314]],
])("seven points of order 4 have Tam and Webb's weights for the band %s", async (band, weights) => {
  const u_x = { offsets: [-3, -2, -1, 0, 1, 2, 3], weights: ["-a3", "-a2", "-a1", 0, "a1", "a2", "a3"] };
  const seven = family({ a1: "3/4", a2: "-3/20", a3: "1/60" }, { stencils: { u_x } }, "rk4");
  const report = await designed(seven, undefined, { for: "dispersion", band, keepOrder: 4 });
  const { numbers, order, dispersionError, curves } = await onlySolution(report);
  expect(Object.values(numbers)).toEqual(weights.map((weight) => expect.closeTo(weight, 8)));
  expect(order.space).toBe(4);
  expect(dispersionError).toBeLessThan(report.before.dispersionError / 10);
  expect(curves.modified.wavenumber[32]).toBeCloseTo(2 * (weights[0] - weights[2]), 6);
});

test.each([
  [3, 1, 18],
  [5, 2, 19.46],
])("%i stages of order %i reach %f on the negative axis", async (stages, keepOrder, reach) => {
  const found = await onlySolution(design(EULER, HEAT, { for: "step", stages, keepOrder, cells: 32 }));
  const radius = 4 / (Math.PI / 16) ** 2;
  expect(found.stepLimit * radius).toBeCloseTo(reach, 2);
  expect(found.order.time).toBe(keepOrder);
  expect(found.error.space).toBe("-h^2*u_xxxx/12");
  for (let z = 0; z < found.stepLimit * radius; z += 0.01)
    expect(Math.abs(growthOf(found.tableau, -z))).toBeLessThanOrEqual(1);
  const dt = 0.999 * found.stepLimit;
  const { errors } = await run(found.declaration, HEAT, { cells: 32, dt, until: 400 * dt });
  expect(errors.u.max).toBeLessThan(1e-10);
});

test("the extended cubic is consistent only for lambda = 0, and c h^2 acts on its error", async () => {
  const { solutions, notes } = await design("extended-cubic-cn", HEAT, { free: "lambda" });
  expect(solutions).toMatchObject([{ values: { lambda: "0" }, order: { space: 2 } }]);
  expect(notes[0]).toMatch(
    /Only lambda = 0 is consistent.* lambda = h\^2\*c acts .* h\^2\*u_xxxx\/12 - h\^2\*c\*u_xx\/2/,
  );
});
