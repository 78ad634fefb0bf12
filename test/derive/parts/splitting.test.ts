import { compile, inspect } from "schemegen";
import { expect, test } from "vitest";
import {
  declare,
  distance,
  ENDS,
  expectOrder,
  failure,
  manufactured,
  periodic,
  splines,
  THOROUGH,
  thinned,
  timeOrder,
} from "../../support.ts";

const FD2 = { differences: { order: 2 } };
const free = (equations, initial, more = {}) => ({
  name: "free",
  equations,
  domain: { x: [0, "2*pi"] },
  time: [0, 0.5],
  initial,
  boundary: "periodic",
  ...more,
});
const FISHER = free("u_t = u_xx/4 + u*(1 - u)", { u: "1/2 + sin(x)/3" });
const WAVE = free("i*u_t + u_xx + abs(u)^2*u = 0", { u: "1 + exp(i*x)/2" });
const strangOn = (space) => ({ name: "on", extends: "fd2-strang", space: { differences: undefined, ...space } });
const two = (split, reaction = { exact: true }, rest = { tableau: "gauss2" }, space = FD2, more = {}) =>
  declare(space, { parts: { reaction, rest }, split, ...more });
const STRANG = ["reaction(dt/2)", "rest(dt)", "reaction(dt/2)"];
const final = async (scheme, problem, dt, cells = 12) => {
  const solver = (await compile(scheme, problem)).createSolver({ cells, dt }).advance();
  return solver.components.flatMap((name) => [...solver.values(name)]);
};

test("exact flows give the splitting that is written by hand", async () => {
  const [n, dt] = [8, 0.25];
  const x = Array.from({ length: n }, (_, j) => (2 * Math.PI * j) / n);
  const logistic = (u) => u.map((v) => 1 / (1 + (1 / v - 1) * Math.exp(-dt / 2)));
  const modes = x.map((_, k) => k - n / 2);
  const kernel = (d) => modes.reduce((total, k) => total + (Math.exp((-k * k * dt) / 4) * Math.cos(k * d)) / n, 0);
  const diffuse = (u) => x.map((at) => u.reduce((total, v, j) => total + v * kernel(at - x[j]), 0));
  const step = (u) => logistic(diffuse(logistic(u)));
  const found = await final(two(STRANG, { exact: true }, { exact: true }, { fourier: true }), FISHER, dt, n);
  expect(distance(step(step(x.map((at) => 1 / 2 + Math.sin(at) / 3))), found)).toBeLessThan(1e-13);
});

const EXACT = [
  ["a cubic", free("u_t = u_xx + cos(x)*u - u^3", { u: "sin(x)" })],
  ["a phase", WAVE],
  ["a drift", free("u_tt = u_xx", { u: "sin(x)", u_t: "cos(2*x)" })],
];

test.each(THOROUGH ? EXACT : EXACT.slice(0, 1))(
  "the exact flow of %s is the limit of many small steps",
  async (_, problem) => {
    const split = [{ repeat: 8, steps: ["reaction(dt/8)"] }, "rest(dt)"];
    const small = await final(two(split, { tableau: "gauss3" }), problem, 0.25);
    expect(distance(small, await final(two(["reaction(dt)", "rest(dt)"]), problem, 0.25))).toBeLessThan(1e-10);
  },
);

const TRIPLE = {
  definitions: { w: "1/(2 - 2^(1/3))" },
  flows: { "strang(s)": ["reaction(s/2)", "rest(s)", "reaction(s/2)"] },
};

test.each([
  ["Lie's splitting", two(["reaction(dt)", "rest(dt)"]), FISHER, 1],
  [
    "a formula for a part",
    two(STRANG, { tableau: "ros3p" }, { formula: "u[n+1] = u + dt/2*(u_t + u_t[n+1])" }),
    FISHER,
    2,
  ],
  [
    "Yoshida's composition",
    two(
      ["strang(w*dt)", "strang((1 - 2*w)*dt)", "strang(w*dt)"],
      { exact: true },
      { exact: true },
      { fourier: true },
      TRIPLE,
    ),
    WAVE,
    4,
  ],
])("%s has its order, derived and observed", async (_, scheme, problem, order) => {
  const [a, b, c] = await Promise.all([32, 64, 128].map((steps) => final(scheme, problem, 1 / steps)));
  expectOrder(Math.log2(distance(a, b) / distance(b, c)), order);
  expect((await inspect(scheme, problem)).order.expected.time).toBe(order);
});

const SPACES = [
  FD2,
  { differences: { order: 2, conservative: true } },
  { fourier: true },
  splines(2, { galerkin: true }),
  { volumes: { reconstruct: "weno5", flux: "rusanov" } },
  splines(3),
];
const MIXED = "u_t + diff(u^2/2, x) = u_xx/2 - u^3";

test.each(THOROUGH ? SPACES : thinned(SPACES, 3))("fd2-strang has order 2 on %j", async (space) => {
  expectOrder(await timeOrder(strangOn(space), periodic({ equations: MIXED }), 24, 1 / 32), 2);
});

test.each(THOROUGH ? Object.keys(ENDS) : ["Dirichlet"])(
  "fd2-strang keeps order 2 with moving %s data",
  async (kind) => {
    expectOrder(
      await timeOrder("fd2-strang", manufactured({ equations: MIXED, boundary: ENDS[kind] }), 48, 1 / 128),
      2,
    );
  },
);

test.runIf(THOROUGH)(
  "where the data do not give a part at the sides, the order to expect is 1, with a warning",
  async () => {
    const { order, warnings } = await inspect(strangOn(SPACES[1]), manufactured({ equations: MIXED }));
    expect([order.time, order.expected.time]).toEqual([2, 1]);
    expect(warnings.join()).toMatch(/can lower the order in time to 1 near the sides/);
  },
);

test("the leading error of fd2-strang is its parts' commutators", async () => {
  const { stepError, evidence } = await inspect("fd2-strang", FISHER, { cells: 16, dt: 0.05 });
  // exp(A/2) exp(B) exp(A/2) = exp(A + B - [A, [A, B]]/24 + [B, [B, A]]/12 + ...), and the residual is minus that.
  expect(stepError.note).toContain(
    "it equals dt^2*(1/24*[reaction, [reaction, rest]] - 1/12*[[reaction, rest], rest])",
  );
  expect(evidence.stepError).toBe("checked");
  const mixed = await inspect(two(STRANG, { tableau: "heun" }), FISHER);
  expect(mixed.stepError.note).toMatch(/^With exact flows, the term in dt would be/);
  const linear = await inspect("fd2-strang", free("u_t = u_xx - u", { u: "sin(x)" }));
  expect([linear.order.time, linear.stepError.note]).toEqual([3, expect.stringMatching(/^The parts commute/)]);
});

test.each([
  [two(["reaction(dt/2)", "rest(dt)"]), /the spans of reaction add up to dt\/2/],
  [two(["reaction(dt)", "rst(dt)"]), /"rst" is no part and no flow.*rest/s],
  [two(["reaction(1)", "rest(dt)"]), /no multiple of dt/],
  [two(["a(dt)"], undefined, undefined, FD2, { flows: { "a(s)": ["a(s)"] } }), /a calls itself/],
  [two(STRANG, undefined, { exact: true }), /time.parts.rest.exact: the flow of rest has no closed form/],
  [two(STRANG, undefined, { formula: "u[n+1] = u[n-1] + 2*dt*u_t" }), /time.parts.rest.*one step/s],
  [two(STRANG, undefined, { tableau: "rk5" }), /time.parts.rest.tableau/],
])("splitting refusal %#", async (scheme, message) => {
  expect((await failure(compile(scheme, FISHER))).message).toMatch(message);
});
