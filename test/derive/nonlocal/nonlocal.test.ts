import { expect, test } from "vitest";
import { compile, converge, inspect, run, solve } from "../../../src/index.ts";
import {
  declare,
  distance,
  failure,
  manufactured,
  maxError,
  periodic,
  spaceOrder,
  splines,
  THOROUGH,
  timeOrder,
} from "../../support.ts";

/** The first rows in the default mode, and all in the thorough one. */
const some = (count, rows) => (THOROUGH ? rows : rows.slice(0, count));
const WITH_TANK = { lumped: ["m"], initial: { u: "exact", m: "exact" } };
const LINE = { name: "line", domain: { x: [0, 1] }, time: [0, 1] };

/** Every kind of nonlocal term, in the equations and in the conditions. */
const tank = manufactured({
  ...WITH_TANK,
  equations: ["u_t = u_xx/10 + 3*u*(1 - integral(u^2)) + 2*m*at(u, 0.3)", "m_t = at(u_x, 0.55) - m"],
  domain: { x: [0, 1] },
  time: [0, 0.1],
  exact: { u: "1 + sin(2*x + 1 - 3*t)/2", m: "cos(5*t)" },
  boundary: { left: "u - m = exact", right: "u_x + integral(x*u) = exact" },
});

const ring = periodic({
  ...WITH_TANK,
  equations: ["u_t + diff(m*u, x) = u*integral(u^2)/9", "m_t = at(u, 0.3) - m"],
  exact: { u: "1 + sin(x + 1 - 3*t)/2", m: "cos(5*t)" },
});

test.each(
  some(3, [
    ["fd2-ros3p", tank, 3],
    ["fd2-bdf3", ring, 3],
    ["fourier-etdrk4", ring, 4],
    ["fd4-esdirk4", tank, 4],
    ["fd2-ars443", tank, 3],
    ["fd2-strang", tank, 2],
    ["fd2-rkc2", tank, 2],
    ["cubic-theta", tank, 2],
    ["chebyshev-radau", tank, 5],
  ]),
)("%s keeps its order in time", async (scheme, problem, order) => {
  expect(await timeOrder(scheme, problem, 12, 1 / 160)).toBeGreaterThan(order - 0.35);
});

test.each(
  some(2, [
    ["differences", declare({ differences: { order: 4 } }), tank, 4],
    ["Lagrange elements", "p2-galerkin", tank, 4],
    ["Galerkin splines", declare({ ...splines(3), galerkin: true }), tank, 4],
    ["collocated splines", "quintic-radau", tank, 4],
    ["volumes", "weno5-ssp3", ring, 5],
    ["discontinuous elements", "dg2-ssp3", ring, 3],
  ]),
)("%s keep their order in space", async (_, scheme, problem, order) => {
  expect(await spaceOrder(scheme, problem, 16, (cells) => 0.01 / cells)).toBeGreaterThan(order - 0.4);
});

test.each(["tank-and-wall", "nonlocal-reaction", "thermostat"])("%s meets its exact solution", async (problem) => {
  const { solver, warnings } = await run("chebyshev-radau", problem, { cells: 12, dt: 0.05 });
  expect(maxError(solver)).toBeLessThan(1e-8);
  expect(warnings).toEqual([]);
});

test("a rate in a condition is a tank at that end", async () => {
  const k = Math.PI / 4;
  const boundary = { left: "u_t = pi/4*u_x", right: "u = 0" };
  const problem = { ...LINE, equations: "u_t = u_xx", initial: { u: "sin(pi/4*(1 - x))" }, boundary };
  const solver = (await compile("p2-galerkin", problem)).createSolver({ cells: 16, dt: 0.05 }).advance();
  expect(solver.evaluate("u", 0)).toBeCloseTo(Math.exp(-k * k) * Math.sin(k), 7);
});

test("a mean that is taken out of a reaction keeps the mass to round-off", async () => {
  const equations = "u_t = u_xx/50 + u - u^3 - integral(u - u^3)";
  const problem = {
    ...LINE,
    equations,
    initial: { u: "x^2*(3 - 2*x)" },
    boundary: "periodic",
    invariants: { mass: "u" },
  };
  const solver = (await compile("fd2-cn", problem)).createSolver({ cells: 20, dt: 0.1 });
  const { mass } = solver.invariants();
  expect(solver.advance().invariants().mass).toBeCloseTo(mass, 13);
});

test.each(some(1, ["fd2-bdf2", "chebyshev-radau"]))(
  "%s finds the right root on a step of 50 reaction times",
  async (scheme) => {
    const equations = "u_t = u_xx + 1000*u*(1 - integral(u))";
    const problem = { ...LINE, equations, initial: { u: "0.9 + cos(2*pi*x)/9" }, boundary: "periodic" };
    const solver = (await compile(scheme, problem)).createSolver({ cells: 8, dt: 0.05 }).advance();
    expect(solver.evaluate("u", 0.3)).toBeCloseTo(1, 6);
  },
);

test("a relay that has no solution over a step stops the run", async () => {
  const equations = "u_t = u_xx + (at(u, 0.5) < 0.05 ? 1 : 0)";
  const { createSolver } = await compile("fd2-cn", {
    ...LINE,
    equations,
    initial: { u: 0 },
    boundary: { all: "u = 0" },
  });
  expect(() => createSolver({ cells: 16, dt: 0.02 }).advance()).toThrow(/did not settle.*tanh/);
});

test("inspect names what it holds, and gives no verdict of stable", async () => {
  const report = await inspect("fd2-cn", "nonlocal-reaction");
  expect(report.held).toEqual({ I1: { term: "integral(u)", value: 0.2 } });
  expect([report.stable, report.evidence.stable]).toEqual([null, "unchecked"]);
});

test.each([
  [{ equations: ["u_t = u_xx", "m_t = u - m"] }, /has u, which varies in space. Write integral\(u\)/],
  [{ equations: ["u_t = u_xx + m_x", "m_t = -m"] }, /m is lumped, so it has no derivative in space/],
  [{ equations: ["u_t = u_xx + m", "integral(u) = 1"] }, /differentiate it in t/],
  [{ equations: ["u_t = u_xx", "m_t = at(u, 2)"] }, /at\(u, 2\) lies outside the domain/],
  [{ equations: ["u_t = u_xx", "m_t = at(u, m)"] }, /the point cannot depend on m/],
  [{ equations: ["u_t = u_xx + integral(u_t)", "m_t = -m"] }, /its own equation needs that/],
  [{ initial: { u: 0, m: "x" } }, /m is lumped, so it cannot depend on x/],
  [{ invariants: { total: "integral(u)" } }, /an invariant is a density/],
  [{ boundary: { left: "m = 0", right: "u = 0" } }, /has no field in it/],
])("%j is refused", async (change, message) => {
  const sound = { ...LINE, equations: ["u_t = u_xx", "m_t = -m"], lumped: "m", initial: { u: 0, m: 1 } };
  const error = await failure(compile("fd2-cn", { ...sound, boundary: { all: "u = m" }, ...change }));
  expect([error.name, error.message]).toEqual(["InputError", expect.stringMatching(message)]);
});

test.runIf(THOROUGH)("a front that is mapped to a fixed domain moves at its exact speed", async () => {
  const { probes } = await run(
    "chebyshev-radau",
    {
      ...LINE,
      equations: ["u_t = u_xx/s^2 + x*s_t/s*u_x", "s_t = -at(u_x, 1)/s"],
      lumped: "s",
      initial: { u: "exp(1 - x) - 1", s: 1 },
      boundary: { left: "u = exp(1 + t) - 1", right: "u = 0" },
    },
    { cells: 12, dt: 0.02 },
  );
  expect(probes.s).toBeCloseTo(2, 7);
});

test.runIf(THOROUGH)("an integral may be the whole condition, and may cover a part of the domain", async () => {
  const problem = manufactured({
    equations: "u_t = u_xx + integral(0.51 < x and x < 1.13 ? u : 0)",
    boundary: { left: "integral(u) = exact", right: "u = exact" },
  });
  expect(await spaceOrder(declare({ differences: { order: 4 } }), problem, 16)).toBeGreaterThan(3.6);
});

test.runIf(THOROUGH)("a study of dt alone says why a condition that is only an integral lowers the order", async () => {
  const warningsWith = async (left) => {
    const problem = manufactured({ equations: "u_t = u_xx", boundary: { left, right: "u = exact" } });
    return (await converge("fd2-cn", problem, { cells: 8, dt: 1 / 16, refine: "time" })).warnings.join();
  };
  expect(await warningsWith("integral(u) = exact")).toMatch(/only to the order p of the quadrature/);
  expect(await warningsWith("u - integral(u)/4 = exact")).not.toMatch(/quadrature/);
});

test.runIf(THOROUGH)("in a plane, with a rate in a condition on one side", async () => {
  const problem = manufactured({
    ...WITH_TANK,
    equations: ["u_t = u_xx + u_yy + integral(u^2)", "m_t = at(u_y, 0.3, 0.4) - m"],
    domain: { x: [0, 1], y: [0, 1] },
    time: [0, 0.05],
    exact: { u: "sin(2*x + 1 - 3*t)*cos(y + 0.3)", m: "cos(5*t)" },
    boundary: { left: "u - m = exact", right: "u_t + u_x = exact", bottom: "u = exact", top: "u = exact" },
  });
  expect(await spaceOrder("fd2-cn", problem, 12, (cells) => 0.05 / cells)).toBeGreaterThan(1.7);
  expect((await failure(compile("p2-galerkin", problem))).message).toMatch(/needs plain differences/);
});

test.runIf(THOROUGH)("a solver that is restored goes on to the same bits", async () => {
  const { createSolver } = await compile("fd2-cn", tank);
  const [first, second] = [0, 1].map(() => createSolver({ cells: 12, dt: 0.01 }));
  second.restore(first.advance(0.05).save());
  expect(distance(first.advance().values(), second.advance().values())).toBe(0);
});

test.runIf(THOROUGH)("a wrong exact solution is noticed through its integral", async () => {
  const problem = {
    ...LINE,
    equations: "u_t = u_xx + integral(u)",
    initial: { u: "exact" },
    boundary: { all: "u_x = 0" },
  };
  const warningsOf = async (u) =>
    (await run("fd2-cn", { ...problem, exact: { u } }, { cells: 8, dt: 0.1 })).warnings.join();
  expect(await warningsOf("exp(t) + exp(-pi^2*t)*cos(pi*x)")).toBe("");
  expect(await warningsOf("1 + exp(-pi^2*t)*cos(pi*x)")).toMatch(/does not solve/);
});

test.runIf(THOROUGH)("a slope at an end costs Galerkin splines the order that is expected", async () => {
  const scheme = declare({ ...splines(3), galerkin: true });
  const { order } = await converge(scheme, "tank-and-wall", { cells: 8, dt: 0.01, refine: "space" });
  expect([order.expected, Math.round(order.observed)]).toEqual([3, 3]);
});

test.runIf(THOROUGH)("a room behind a layered wall settles where the resistances put it", async () => {
  const { probes } = await solve({
    name: "room",
    equations: ["rc*T_t = diff(k*T_x, x)", "3e4*room_t = 8*(at(T, 0.3) - room) + 5"],
    lumped: "room",
    definitions: { k: "x < 0.1 ? 0.04 : 1.4", rc: "x < 0.1 ? 30*1400 : 2300*880" },
    domain: { x: [0, 0.3] },
    time: [0, 3e7],
    initial: { T: 288, room: 288 },
    boundary: { left: "k*T_x = 25*(T - 273)", right: "-k*T_x = 8*(T - room)" },
  });
  expect(probes.room).toBeCloseTo(273 + 5 * (1 / 25 + 0.1 / 0.04 + 0.2 / 1.4 + 1 / 8), 5);
});

test.runIf(THOROUGH)("Gauss collocation starts although its points fix the integral in a condition", async () => {
  const problem = manufactured({ boundary: { left: "integral(u) = exact", right: "u = exact" } });
  expect(await spaceOrder("hermite-gauss", problem, 8)).toBeGreaterThan(3.5);
});

test.runIf(THOROUGH)("the box scheme holds a lumped unknown on an even number of periodic cells", async () => {
  expect(await spaceOrder("keller-box", ring, 16, (cells) => 0.25 / cells)).toBeGreaterThan(1.8);
});
