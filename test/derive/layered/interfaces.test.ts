import { compile, solve } from "schemegen";
import { expect, test } from "vitest";
import { knotsThrough } from "../../../src/numerics/mesh/through.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { declare, failure, maxError, spaceOrder, THOROUGH } from "../../support.ts";

/** Two layers whose flux is 2 exp(-t) sin(2x) throughout. */
const joint = (x, more = {}) => ({
  name: "joint",
  equations: "c*T_t = div(k*grad(T))",
  parameters: { a: 0.37, R: 0.5 },
  definitions: { k: `${x} < a ? 1 : 5`, c: `${x} < a ? 2 : 0.5` },
  domain: { [x]: [0, 1] },
  interfaces: [{ [x]: "a", resistance: "R" }],
  time: [0, 0.25],
  initial: { T: "exact" },
  boundary: { all: `k*T_${x} + T = exact` },
  manufactured: true,
  exact: { T: `exp(-t)*(${x} < a ? -cos(2*${x}) : (cos(2*a) - cos(2*${x}))/5 - cos(2*a) + 2*R*sin(2*a))` },
  ...more,
});

/** The resistances of a unit length of the pipe, in series. */
const pipeLoss = (R) =>
  (130 * 2 * Math.PI) /
  (Math.log(55 / 50) / 50 + R / 0.055 + Math.log(90 / 55) / 0.04 + 0.01 / 0.09 + Math.log(91 / 90) / 200 + 1 / 0.91);

test("the loss of a lagged pipe is that of its resistances in series", async () => {
  const { createSolver } = await compile("fd2-layers", "lagged-pipe");
  for (const R of [0, 0.02, 3]) {
    const solver = createSolver({ cells: 128, parameters: { R } }).advance();
    const { loss } = solver.probes();
    expect(loss / pipeLoss(R)).toBeCloseTo(1, 4);
    const jump = solver.evaluate("T", 0.055) - solver.evaluate("T", 0.055 + 1e-9);
    expect(jump).toBeCloseTo((R * loss) / (2 * Math.PI * 0.055), 3);
  }
});

const stretched = declare({ differences: { order: 2, conservative: true }, mesh: { map: "s*(1 + s)/2" } });
const sheet = {
  domain: { x: [0, 1], y: [0, 1] },
  boundary: { left: "T = exact", right: "T = exact", top: "T_y = 0", bottom: "T_y = 0" },
};

test.each([
  ["a sphere", "fd2-layers", joint("r", { coordinates: "spherical" })],
  ...(THOROUGH
    ? [
        ["a wall", "fd2-layers", joint("x")],
        ["a cylinder", "fd2-layers", joint("r", { coordinates: "cylindrical" })],
        ["a sheet", "fd2-layers", joint("x", sheet)],
        ["a wall with equal cells", "fd2-flux", joint("x")],
        ["a wall with a mesh that ignores it", stretched, joint("x")],
      ]
    : []),
])("a contact keeps order 2 in %s", async (_, scheme, problem) => {
  expect(await spaceOrder(scheme, problem, 16, () => 1 / 16)).toBeGreaterThan(1.7);
});

test.runIf(THOROUGH)("a conductivity may depend on the field, and solve needs no help", async () => {
  // T + T^2/2 falls with the slope q on both sides of a contact at which T jumps from 2 to 1.
  const problem = {
    name: "kirchhoff",
    equations: "diff((1 + T)*T_x, x) = 0",
    domain: { x: [0, 1] },
    interfaces: [{ x: 0.3, resistance: 1 }],
    time: "steady",
    initial: { T: 1 },
    boundary: { all: "T = exact" },
    exact: { T: "sqrt((x < 0.3 ? 9 : 4) - 2*(x - 0.3)) - 1" },
  };
  const { scheme, met, cells, solver, warnings } = await solve(problem, { tol: 1e-6 });
  expect([scheme, met, cells < 2000, maxError(solver) < 2e-6, warnings]).toEqual(["fd2-layers", true, true, true, []]);
});

test("a mesh has its places as knots, and keeps its knots when the cells are doubled", () => {
  for (let trial = 1; trial < 40; trial++) {
    const at = Array.from({ length: trial % 5 }, (_, k) => ((trial + k * k) * Math.SQRT2) % 1);
    const places = at.flatMap((x, k) => (k % 2 ? x : [x - 1e-8, x + 1e-8]));
    const [coarse, fine] = [1, 2].map((times) => knotsThrough(places, 0, 1, times * (8 + trial)));
    expect([coarse.length, fine.length]).toEqual([9 + trial, 17 + 2 * trial]);
    expect([places.every((x) => coarse.includes(x)), coarse.every((x) => fine.includes(x))]).toEqual([true, true]);
    expect(fine.every((x, j) => !j || x > fine[j - 1])).toBe(true);
  }
});

test.each([
  ["fd2-layers", { interfaces: [{ x: 2 }] }, /interfaces\[0\].x: 2 is not inside/],
  ["fd2-layers", { interfaces: [{ y: 0.5 }] }, /its place on one axis/],
  ["fd2-layers", { interfaces: [{ x: 0.5, resistance: -1 }] }, /cannot be negative/],
  ["fd2-layers", { interfaces: [{ x: 0.5, resistance: { u: 1 } }] }, /"u" is not a field/],
  ["fd2-layers", { equations: "T_t = k*T_xx" }, /no equation has a flux of T/],
  ["quintic-radau", {}, /jumps at a contact resistance. fd2-layers takes/],
])("%s refuses %j", async (scheme, change, message) => {
  expect((await failure(compile(scheme, joint("x", change)))).message).toMatch(message);
});

test("advection across a contact is warned of, unless it stands in the flux or ends at the contact", async () => {
  const warns = async (equations) => {
    const { program } = await prepare("fd2-layers", joint("x", { equations }));
    return program.warnings.some((warning) => /T_x stands outside the flux/.test(warning));
  };
  expect(await warns("c*T_t + T_x = diff(k*T_x, x)")).toBe(true);
  expect(await warns("c*T_t = diff(k*T_x - T, x)")).toBe(false);
  expect(await warns("c*T_t + (x < a ? 1 : 0)*T_x = diff(k*T_x, x)")).toBe(false);
});
