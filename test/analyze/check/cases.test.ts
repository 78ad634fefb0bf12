// Declarations whose analysis is easy to get wrong.
import { inspect } from "schemegen";
import { expect, test } from "vitest";
import { file } from "../support.ts";

test.each([
  ["muscl", "adv"],
  ["doug", "heat2"],
  ["dq-rk4", "heatp"],
  ["drp2", "adv"],
  ["weno", "burg"],
  ["lf", "adv"],
  ["ab3", "heatp"],
])("the compiled step bears out what is derived of %s", async (scheme, problem) => {
  const { evidence } = await inspect(file(scheme), file(problem));
  expect(evidence).toMatchObject({ order: "checked", stepError: "checked", stable: "checked", stepLimit: "checked" });
  expect(evidence.amplification).toBe(scheme === "muscl" ? "unchecked" : "checked");
});

test("a multistep formula that carries a velocity keeps its derived limit, dt <= h/2", async () => {
  const wave = { name: "wave", equations: "u_tt = u_xx", domain: { x: [0, 1] }, time: [0, 1], boundary: "periodic" };
  const problem = { ...wave, initial: { u: "sin(2*pi*x)", u_t: 0 } };
  const { stable, evidence, stepLimit } = await inspect("three-level-linearized", problem, { cells: 64, dt: 0.005 });
  expect([stable, evidence.stable, evidence.stepLimit]).toEqual([true, "checked", "checked"]);
  expect(stepLimit.dt).toBeCloseTo(1 / 128, 6);
});

test("the start of a reduced field does not pass for an error of first order", async () => {
  const wave = { name: "wave", equations: "i*u_t = -u_xx + cos(x)*u", domain: { x: [0, "2*pi"] }, time: [0, 1] };
  const problem = { ...wave, initial: { u: "exp(i*x)" }, boundary: "periodic" };
  const { order, warnings } = await inspect("keller-box", problem, { cells: 32 });
  expect([order.space, order.time, warnings]).toEqual([2, 2, []]);
});
