import fc from "fast-check";
import { compile, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import { loadSource, sourceOf } from "../../../src/study/compile/source.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import {
  declare,
  distance,
  ENDS,
  expectOrder,
  failure,
  manufactured,
  maxError,
  plane,
  spaceOrder,
  splines,
  THOROUGH,
} from "../../support.ts";

const WAVY = { map: "s + sin(2*pi*s)/12" };
const BY_AXIS = { x: { map: "(s + s^2)/2" }, y: WAVY };
const differences = (order, mesh, conservative?) => ({ differences: { order, conservative }, mesh });
const fluxes = (overrides = {}) =>
  manufactured({
    equations: ["u_t + diff(u^2/2, x) = diff((2 + sin(x) + u/2)*u_x, x) + diff(u^3, x, 2)/9"],
    ...overrides,
  });
const sheet = { ...plane, equations: ["u_t + diff(u^2/2, y) = diff((2 + x*y)*u_x, x) + diff((3 + u)*u_y + u_x/2, y)"] };
const some = (rows) => (THOROUGH ? rows : rows.slice(0, 2));

test.each(
  some([
    ["differences", differences(2, BY_AXIS), plane, 2],
    ["the flux form", differences(2, BY_AXIS, true), sheet, 2],
    [
      "Neumann sides",
      differences(2, BY_AXIS),
      { ...plane, boundary: { left: "u_x = exact", right: "u_x = exact", bottom: "u = exact", top: "u_y = exact" } },
      2,
    ],
    ["one uneven axis", differences(2, { y: WAVY }), plane, 2],
    ["cubic splines", splines(3, { mesh: BY_AXIS }), plane, 2],
  ]),
)("%s on a mesh that is uneven along each axis", async (_, space, problem, order) => {
  expectOrder(await spaceOrder(declare(space, "trapezoid"), problem, 14, (n) => 0.1 / n), order);
});

test.each(
  some([
    [2, "periodic"],
    [2, "Robin"],
    [4, "periodic"],
    [4, "Dirichlet"],
  ]),
)("the flux form of order %i keeps it on an uneven mesh, with %s ends", async (order, ends) => {
  const problem = fluxes(
    ends === "periodic" ? { domain: { x: [0, "2*pi"] }, boundary: ends } : { boundary: ENDS[ends] },
  );
  expect(await spaceOrder(declare(differences(order, WAVY, true)), problem, 48)).toBeGreaterThan(order - 0.25);
});

test("the flux form conserves mass on any knots", async () => {
  const problem = {
    ...fluxes({ domain: { x: [0, 1] }, boundary: "periodic", time: [0, 0.01], invariants: { mass: "u" } }),
    equations: ["u_t + diff(u^2/2, x) = diff((2 + sin(2*pi*x) + u/2)*u_x, x)"],
    manufactured: false,
    exact: undefined,
    initial: { u: "1 + sin(2*pi*x)" },
  };
  const { createSolver } = await compile(declare(differences(2, "uneven", true), "midpoint"), problem);
  const widths = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 6, maxLength: 20 });
  const conserves = (parts) => {
    const sums = [0, ...parts.map((_, k) => parts.slice(0, k + 1).reduce((a, b) => a + b))];
    const solver = createSolver({ dt: 0.002, schemeParameters: { knots: sums.map((each) => each / sums.at(-1)) } });
    const before = solver.invariants().mass;
    expect(solver.advance().invariants().mass).toBeCloseTo(before, 12);
  };
  fc.assert(fc.property(widths, conserves), { numRuns: 30 });
});

test("three points are exact for a quadratic on listed knots, in three dimensions", async () => {
  const knots = [0, 0.1, 0.15, 0.4, 0.7, 1];
  const problem = manufactured({
    equations: ["u_t = laplacian(u) + u_z"],
    domain: { x: [0, 1], y: [0, 1], z: [0, 1] },
    time: [0, 0.002],
    exact: { u: "t + x^2*y - y^2*z + z^2*x" },
  });
  const { createSolver } = await compile(declare(differences(2, { knots }), "euler"), problem);
  const solver = createSolver({ dt: 0.0005 }).advance();
  expect([...solver.axes[2].points]).toEqual(knots);
  expect(maxError(solver)).toBeLessThan(1e-13);
});

test.each(
  some([
    ["explicit", declare(differences(2, BY_AXIS, true), "heun"), sheet],
    [
      "in factors",
      declare(differences(2, BY_AXIS), { formula: "u[n+1] = u[n] + dt/2*(u_t[n+1] + u_t[n])", directions: "factors" }),
      { ...plane, equations: ["u_t = u_xx + u_yy + u_y"] },
    ],
    ["of fourth order", declare(differences(4, BY_AXIS), "trapezoid"), plane],
  ]),
)("the plain and the tuned form of a scheme that is %s agree on an uneven grid", async (_, scheme, problem) => {
  const { program } = await prepare(scheme, { ...problem, time: [0, 0.001] });
  const values = async (plain) =>
    (await loadSource(sourceOf(program, plain))).createSolver({ cells: [12, 10], dt: 1e-4 }).advance();
  const [plain, tuned] = [await values(true), await values(false)];
  expect(distance(plain.values(), tuned.values())).toBeLessThan(1e-11);
  expect(maxError(tuned)).toBeLessThan(1e-3);
});

test("a map knows the cells, the problem's parameters and the side of a layer", async () => {
  const mesh = { definitions: { w: "1/2 + sign(peclet)*eps*cells" }, map: "s < 1/2 ? 2*s*w : w + (2*s - 1)*(1 - w)" };
  const problem = manufactured({
    equations: ["u_t + a*u_x = eps*u_xx"],
    parameters: { a: 1, eps: 0.01 },
    domain: { x: [0, 1] },
  });
  const { createSolver } = await compile(declare(differences(2, mesh)), problem);
  const middle = (cells, parameters) => createSolver({ cells, dt: 0.1, parameters }).x[cells / 2];
  expect(middle(8, {})).toBeCloseTo(0.58, 14);
  expect(middle(16, { a: -2, eps: 0.02 })).toBeCloseTo(0.18, 14);
});

test("the step limit on an uneven grid is that of its narrowest cells", async () => {
  const problem = { ...plane, equations: ["u_t = u_xx + u_yy"], domain: { x: [0, 1], y: [0, 1] } };
  const report = await inspect(declare(differences(2, { y: { map: "(s + s^2)/2" } }), "euler"), problem, {
    cells: 10,
    dt: 1e-4,
  });
  expect(report.stepLimit.dt).toBeCloseTo(0.5 / (0.1 ** -2 + 0.055 ** -2), 6);
});

test.each([1, -1])("on a fitted mesh the error falls as log(N)/N however thin the layer, with speed %i", async (a) => {
  const problem = manufactured({
    equations: [`u_t + ${a}*u_x = eps*u_xx`],
    parameters: { eps: 1 },
    domain: { x: [0, 1] },
    exact: { u: `exp(-t)*(sin(x) - exp((${a}*x - ${Math.max(a, 0)})/eps))` },
  });
  const constants: number[] = [];
  for (const eps of [1e-2, 1e-8])
    for (const cells of [64, 512]) {
      const { errors, warnings } = await run("shishkin-upwind", problem, { cells, dt: 0.01, set: { eps } });
      expect(warnings).toEqual([]);
      constants.push((errors.u.max * cells) / Math.log(cells));
    }
  expect(Math.max(...constants) / Math.min(...constants)).toBeLessThan(1.15);
});

test("offsets that are written for equal cells are refused", async () => {
  const formula = "u[n+1] = u[n] + dt*(u[j+1, n] - 2*u[j, n] + u[j-1, n])/h^2";
  const error = await failure(compile(declare(differences(2, WAVY), { formula }), manufactured()));
  expect(error.message).toMatch(/grid offsets need central differences on a uniform mesh/);
});
