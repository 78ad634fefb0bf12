import { latex, tableau } from "schemegen";
import { expect, test } from "vitest";

test.each([
  ["ros2", 2, true, 1],
  ["ros3p", 3, false, 2],
  ["rodas3", 3, true, 2],
])("%s has order %i", async (name, order, lStable, embedded) => {
  expect(await tableau(name)).toMatchObject({
    kind: "linearly implicit",
    order,
    aStable: true,
    lStable,
    embedded: { order: embedded },
  });
});

test("the conditions of a Rosenbrock tableau tell A from Gamma", async () => {
  const { A, Gamma, b } = await tableau("ros3p");
  // The sum of the two stays as it is, and with it the method on linear problems.
  const moved = { A: A.with(2, [2, 0, 0]), Gamma: Gamma.with(2, Gamma[2].with(0, `${Gamma[2][0]} - 1`)), b };
  expect(await tableau(moved)).toMatchObject({ order: 2, failedCondition: "b (c.c) = 4/3, not 1/3" });
});

test("Shampine's Rosenbrock method has order 4", async () => {
  const report = await tableau({
    A: [
      [0, 0, 0, 0],
      [1, 0, 0, 0],
      ["12/25", "3/25", 0, 0],
      ["12/25", "3/25", 0, 0],
    ],
    Gamma: [
      ["1/2", 0, 0, 0],
      [-2, "1/2", 0, 0],
      ["33/25", "3/5", "1/2", 0],
      ["-7/125", "-57/250", "-1/10", "1/2"],
    ],
    b: ["8/27", "1/8", 0, "125/216"],
  });
  expect(report.order).toBe(4);
});

test("a pair can have a lower order than either of its tableaux", async () => {
  expect(await tableau("fd2-ars443")).toMatchObject({ order: 3, warnings: [] });
  const { order, failedCondition, warnings } = await tableau({ implicit: "trapezoid", explicit: "explicit-midpoint" });
  expect([order, failedCondition]).toEqual([1, "b2 c = 1, not 1/2"]);
  expect(warnings).toHaveLength(1);
});

/** The method of order 2 with s stages whose coefficient is s - 1 (Ketcheson, 2008). */
const optimal = (s) => ({
  A: Array.from({ length: s }, (_, i) => Array.from({ length: s }, (_, j) => (j < i ? `1/${s - 1}` : 0))),
  b: Array(s).fill(`1/${s}`),
});

test.each([
  ["euler", 1],
  ["ssp3", 1],
  ["rk4", 0],
  ["explicit-midpoint", 0],
  ["trapezoid", 2],
  ["midpoint", 2],
  ["backward-euler", "unbounded"],
  [optimal(4), 3],
  [optimal(10), 9],
])("the strong-stability coefficient of %j is %s", async (input, coefficient) => {
  expect((await tableau(input)).sspCoefficient).toBe(coefficient);
});

/** The backward differentiation formula with k steps. */
function bdf(k) {
  const choose = (n, m) => (m ? (choose(n - 1, m - 1) * n) / m : 1);
  const terms = [];
  for (let j = 1; j <= k; j++) for (let m = 0; m <= j; m++) terms.push(`${(-1) ** m * choose(j, m)}/${j}*u[n+1-${m}]`);
  return { formula: `${terms.join(" + ")} = dt*u_t[n+1]` };
}

// The angles are in Hairer and Wanner (1996), section V.2.
test.each([
  [2, 90],
  [3, 86.03],
  [4, 73.35],
  [5, 51.84],
  [6, 17.84],
])("the backward formula of %i steps is stable within %d degrees", async (k, angle) => {
  const report = await tableau(bdf(k));
  expect(report).toMatchObject({ order: k, errorConstant: `-1/${k + 1}`, zeroStable: true, aStable: k === 2 });
  expect(Math.abs(report.angle - angle)).toBeLessThan(0.1);
});

test("rounded weights are judged to their own precision", async () => {
  const formula = "u[n+1] = 1.6363636*u[n] - 0.8181818*u[n-1] + 0.1818183*u[n-2] + 0.5454545*dt*u_t[n+1]";
  expect(await tableau({ formula })).toMatchObject({ order: 3, errorConstant: "-0.25", angle: 86, warnings: [] });
});

test("explicit formulas have their intervals", async () => {
  const third = await tableau("fd2-ab3");
  expect(third).toMatchObject({ kind: "explicit", steps: 3, order: 3, errorConstant: "3/8" });
  expect(third.realInterval).toBeCloseTo(6 / 11, 5);
  expect(third.imaginaryInterval).toBeCloseTo(0.7236, 4);
  expect(await tableau({ formula: "u[n+1] = u[n] + dt*(3*u_t[n] - u_t[n-1])/2" })).toMatchObject({
    realInterval: 1,
    imaginaryInterval: 0,
  });
  expect(await tableau({ formula: "u[n+1] = u[n-1] + 2*dt*u_t[n]" })).toMatchObject({
    realInterval: 0,
    imaginaryInterval: 1,
  });
  expect(await tableau("fd2-leapfrog")).toMatchObject({
    order: 2,
    errorConstant: "1/12",
    zeroStable: true,
    imaginaryInterval: 2,
  });
});

test.each([
  [bdf(7), /outside the unit circle/],
  [{ formula: "u[n+1] + 4*u[n] - 5*u[n-1] = dt*(4*u_t[n] + 2*u_t[n-1])" }, /root -5 of rho/],
  [{ formula: "u[n+1] + u[n] - u[n-1] - u[n-2] = 4*dt*u_t[n]" }, /root -1 of rho is repeated/],
  [{ formula: "u[n+1] = u[n] + 2*dt*u_t[n]" }, /inconsistent/],
])("a formula that cannot converge is warned of, in case %#", async (input, message) => {
  expect((await tableau(input)).warnings.join()).toMatch(message);
});

test.each(["ros3p", "fd2-ars222", "fd2-bdf3", "fd2-rkc2"])("the report on %s is typeset", async (name) => {
  expect(await latex(await tableau(name))).toMatch(/Order [23]/);
});
