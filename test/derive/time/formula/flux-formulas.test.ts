// Formulas that name the problem's flux, against their facts and against steps that are written by hand.
import { compile, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import { formula, math } from "../../../analyze/support.ts";
import {
  distance,
  expectOrder,
  failure,
  manufactured,
  periodic,
  plane,
  spaceOrder,
  TAU,
  THOROUGH,
} from "../../../support.ts";

const [CELLS, DT] = [16, 0.1];
const RATIO = DT / (TAU / CELLS);
const water = periodic({
  equations: ["h_t + diff(q, x) = 0", "q_t + diff(q^2/h + h^2/2, x) = -q/5"],
  initial: { h: "exact", q: "exact" },
  exact: { h: "2 + sin(x - t)/3", q: "cos(x + t)" },
});
const still = { ...water, equations: water.equations.map((each) => each.replace("-q/5", "0")), manufactured: false };

const flux = ([h, q]) => [q, (q * q) / h + (h * h) / 2];
const mix = (...pairs) => [0, 1].map((k) => pairs.reduce((total, [weight, state]) => total + weight * state[k], 0));
const centred = (left, u, right) => mix([1, u], [-RATIO / 2, flux(right)], [RATIO / 2, flux(left)]);
/** The Jacobian midway between two states, times the difference of their fluxes. */
function carried(a, b) {
  const [[h, q], [dh, dq]] = [mix([0.5, a], [0.5, b]), mix([1, flux(b)], [-1, flux(a)])];
  return [dq, (h - (q / h) ** 2) * dh + ((2 * q) / h) * dq];
}
const predicted = (u, right) => mix([1, u], [-RATIO, flux(right)], [RATIO, flux(u)]);
const speed = ([h, q]) => Math.abs(q / h) + Math.sqrt(h);

test.each([
  ["lax-friedrichs", "lax-friedrichs", (left, _, right) => centred(left, mix([0.5, left], [0.5, right]), right)],
  [
    "maccormack",
    "maccormack",
    (left, u, right) => {
      const [before, own] = [predicted(left, u), predicted(u, right)];
      return mix([0.5, u], [0.5, own], [-RATIO / 2, flux(own)], [RATIO / 2, flux(before)]);
    },
  ],
  [
    "a formula with the Jacobian",
    formula("u[n+1] = u - dt/h*(F[j] - F[j-1])", {
      definitions: { F: "(flux[j] + flux[j+1])/2 - dt/(2*h)*jacobian(flux[j+1] - flux[j], j + 1/2)" },
    }),
    (left, u, right) =>
      mix([1, centred(left, u, right)], [RATIO ** 2 / 2, carried(u, right)], [-(RATIO ** 2) / 2, carried(left, u)]),
  ],
  [
    "a formula with the speed",
    formula("u[n+1] = u - dt/h*(F[j] - F[j-1])", {
      definitions: { F: "(flux[j] + flux[j+1] - max(speed[j], speed[j+1])*(u[j+1] - u[j]))/2" },
    }),
    (left, u, right) => {
      const [a, b] = [left, right].map((other) => (RATIO * Math.max(speed(u), speed(other))) / 2);
      return mix([1, centred(left, u, right)], [a, left], [-a - b, u], [b, right]);
    },
  ],
])("a step of %s on shallow water is the one written by hand", async (_, scheme, step) => {
  const solver = (await compile(scheme, still)).createSolver({ cells: CELLS, dt: DT });
  const states = () => Array.from({ length: CELLS }, (_, j) => [solver.values("h")[j], solver.values("q")[j]]);
  const wanted = states().map((u, j, all) => step(all.at(j - 1), u, all[(j + 1) % CELLS]));
  solver.step(DT);
  expect(distance(states().flat(), wanted.flat())).toBeLessThan(1e-13);
});

const windy = { ...plane, equations: "u_t + u*u_x + (x - 0.7)*u_y = (u_xx + u_yy)/50" };
const inflow = manufactured({ equations: "u_t + (1 + x/4)*u_x = -u", boundary: { left: "u = exact", right: [] } });

test.each([
  ["lax-friedrichs", "an inflow", inflow, 128, 1],
  ["lax-wendroff", "a system with sources", water, 32, 2],
  ["maccormack", "an inflow", inflow, 32, 2],
  ...(THOROUGH ? ["lax-wendroff", "maccormack"].map((name) => [name, "a rectangle", windy, 16, 2]) : []),
])("%s has its order on %s", async (name, _, problem, cells, order) =>
  expectOrder(await spaceOrder(name, problem, cells, (count) => 0.25 / count), order),
);

const [h, dt, theta] = [TAU / 64, 0.02, 1.1];
const factsAt = async (name, a) => {
  const report = await inspect(name, "test/cases/adv.yaml", { cells: 64, dt, set: { a } });
  expect(report.stepLimit.dt).toBeCloseTo(h / Math.abs(a), 6);
  expect(report.evidence).toMatchObject({ stepError: "checked", amplification: "checked", stepLimit: "checked" });
  const at = (text) => math.evaluate(text, { a, h, dt, theta, u_x: 0, u_xx: 1, u_xxx: 0, u_xxxx: 0 });
  return { report, at, nu: (a * dt) / h };
};

test("lax-friedrichs has the diffusion h^2 (1 - nu^2)/(2 dt)", async () => {
  const { report, at, nu } = await factsAt("lax-friedrichs", -2);
  expect(at(report.stepError.equations[0].modified.split("=")[1])).toBeCloseTo((h ** 2 * (1 - nu ** 2)) / (2 * dt), 12);
});

test.each([
  ["lax-wendroff", 1],
  ["maccormack", -2],
])("%s has order 2, and damps as 4 nu^2 (1 - nu^2) sin(theta/2)^4", async (name, a) => {
  const { report, at, nu } = await factsAt(name, a);
  expect(report.order).toMatchObject({ space: 2, time: 2 });
  expect(1 - at(report.amplification.dissipation)).toBeCloseTo(
    4 * nu ** 2 * (1 - nu ** 2) * Math.sin(theta / 2) ** 4,
    12,
  );
});

test("a dam breaks to the right plateau", async () => {
  const { solver } = await run("lax-friedrichs", "test/cases/dam.yaml", { cells: 400, dt: 0.004 });
  // Stoker's depth between the rarefaction and the bore, for the depths 2 and 1.
  expect(solver.values("h")[210]).toBeCloseTo(1.4538, 2);
});

test("in the plane, a flux must say its axis", async () => {
  const scheme = formula("u[n+1] = u - dt/h*(flux[j] - flux[j-1])");
  expect((await failure(compile(scheme, windy))).message).toMatch(/a flux along each axis.*overAxes/s);
});
