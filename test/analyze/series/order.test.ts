// The order in time of any statements, from series in dt.
import { inspect } from "schemegen";
import { expect, test } from "vitest";
import { derivedOrder, orderOfRule } from "../../../src/analyze/series/order.ts";
import { judge } from "../../../src/analyze/verdict.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { declare, periodic, THOROUGH } from "../../support.ts";

const orderOf = async (time, problem, rest) =>
  derivedOrder((await prepare(declare({ fourier: true }, time, rest), problem)).program);
const of = (equations, initial = { u: "1 + sin(x)/2" }) =>
  periodic({ equations, initial, manufactured: false, exact: undefined });

const BURGERS = of("u_t = u_xx - u*u_x + sin(x + t)");
const WAVE = of("u_tt = u_xx - sin(u)", { u: "sin(x)", u_t: 0 });
const BDF3 = "11*u[n+1] - 18*u[n] + 9*u[n-1] - 2*u[n-2] = 6*dt*u_t[n+1]";
const TAYLOR = { formula: "u[n+1] = u[n] + dt*u_t[n] + dt^2/2*u_tt[n]" };
const twoStep = (right, taylor) => ({
  form: "u_tt = F",
  formula: `(u[n+1] - 2*u[n] + u[n-1])/dt^2 = ${right}`,
  start: { taylor },
});
const composition = (weights) => ({
  form: "u_t = stiff + phase",
  flows: {
    "kick(s)": ["u = exp(s*coefficient(phase, u))*u"],
    "strang(s)": ["kick(s/2)", "u = exp(s*L)*u", "kick(s/2)"],
  },
  steps: weights.map((weight) => `strang((${weight})*dt)`),
});
const SCHRODINGER = of("i*u_t + u_xx + abs(u)^2*u = 0");
// Solution A of Yoshida (1990), Physics Letters A 150, with his fifteen digits.
const YOSHIDA = [0.78451361047756, 0.235573213359357, -1.17767998417887];

test.each([
  ["BDF3", { formula: BDF3, start: { tableau: "rk4" } }, BURGERS, 3],
  ["BDF3 after Euler's steps", { formula: BDF3, start: { tableau: "euler" } }, BURGERS, 2],
  ["BDF3 from the exact solution", { formula: BDF3, start: "exact" }, periodic(), 3],
  [
    "the leapfrog, whose start oscillates",
    { formula: "u[n+1] = u[n-1] + 2*dt*u_t[n]", start: { taylor: 1 } },
    BURGERS,
    2,
  ],
  ["a wrong weight", { formula: "u[n+1] = u[n] + 2*dt*u_t[n]" }, BURGERS, 0],
  ["Numerov's formula", twoStep("(F[n+1] + 10*F[n] + F[n-1])/12", 4), WAVE, 4],
  ["Störmer's formula with a poor start", twoStep("F[n]", 1), WAVE, 1],
  ["Taylor's formula, which needs the product rule", TAYLOR, of("u_t = -u*u_x"), 2],
  ["Taylor's formula, which differentiates the data", TAYLOR, of("u_t = -(2 + sin(x))*u_x"), 2],
  ["a tableau with a nonlinear constraint", "radau2", of(["u_t = u_xx - w", "w + w^3 = u"]), 3],
  ["the triple jump", composition(["1/(2 - 2^(1/3))", "1 - 2/(2 - 2^(1/3))", "1/(2 - 2^(1/3))"]), SCHRODINGER, 4],
  [
    "Yoshida's composition",
    composition([...YOSHIDA, `1 - 2*(${YOSHIDA.join(" + ")})`, ...YOSHIDA.toReversed()]),
    SCHRODINGER,
    6,
  ],
  ["an exponential on a linear equation", { steps: ["u = exp(dt*L)*u"] }, of("u_t = u_xx + u_x"), null],
])("the order of %s", async (_, time, problem, order) => {
  expect(await orderOf(time, problem)).toBe(order);
});

test("two-stage tableaux have the order that their conditions give", async () => {
  let seed = 11;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return 1 + (seed % 8);
  };
  for (let trial = 0; trial < 6; trial++) {
    const [c, second] = [random(), trial % 2];
    const b = second ? `9/(2*${c})` : `9/(2*${c}) + 1/${50 * random()}`;
    const A = [
      [0, 0],
      [`${c}/9`, 0],
    ];
    expect(await orderOf({ tableau: { A, b: [`1 - (${b})`, b], c: [0, `${c}/9`] } }, BURGERS)).toBe(1 + second);
  }
});

test("the compiled step checks the derived order", async () => {
  const { order, evidence } = await inspect(declare({ fourier: true }, TAYLOR), of("u_t = -u*u_x"), { cells: 16 });
  expect([order.time, evidence.order]).toEqual([2, "checked"]);
});

test("the same series give the order of a rule on stencils", async () => {
  const onStencils = async (time, rest) =>
    orderOfRule((await prepare(declare({ differences: { order: 4 } }, time, rest), BURGERS)).program);
  expect(await onStencils({ formula: BDF3, start: { tableau: "rk4" } })).toBe(3);
  // One solve with lagged factors leaves an error of the first order, and a correction removes it.
  expect(await onStencils("midpoint", { linearize: "lagged" })).toBe(1);
  expect(await onStencils("midpoint", { linearize: { rule: "lagged", corrections: 1 } })).toBe(2);
});

test.runIf(THOROUGH)("an exponential rule that is too long to expand has its order on stencils", async () => {
  const space = { fourier: false, differences: { order: 2 } };
  const orderWith = async (exponential) => {
    const { program } = await prepare(
      { name: "etd", extends: "fourier-etdrk4", space, time: { exponential } },
      SCHRODINGER,
    );
    return judge(program).order.time;
  };
  expect([await orderWith("gauss3"), await orderWith("radau2")]).toEqual([4, 3]);
});
