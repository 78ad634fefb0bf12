import { compile, run } from "schemegen";
import { expect, test } from "vitest";
import { expectOrder, periodic, splines, THOROUGH, thinned, timeOrder } from "../../support.ts";

const flow = (equations, more = {}) => ({
  name: "flow",
  equations,
  domain: { x: [0, "2*pi"] },
  time: [0, 1000],
  initial: { u: "0.1 + 0.7*cos(x) + 0.2*cos(5*x)" },
  boundary: "periodic",
  ...more,
});
const on = (space) => ({ name: "on", extends: "eyre", space: { differences: undefined, ...space } });
const FLUX = { differences: { order: 2, conservative: true } };
const ALLEN_CAHN = "u_t = u_xx/10 + u - u^3";
const CAHN_HILLIARD = "u_t = diff(u^3 - u - u_xx/10, x, 2)";
const WITH_POTENTIAL = ["u_t = laplacian(mu)", "mu = u^3 - u - laplacian(u)/10"];
const WALLS = { boundary: { all: ["u_n = 0", "mu_n = 0"] } };

test.each([ALLEN_CAHN, CAHN_HILLIARD])(
  "the discrete free energy of %s falls for every dt, and is reported",
  async (equation) => {
    const [cells, { createSolver }] = [32, await compile("eyre", flow(equation))];
    const h = (2 * Math.PI) / cells;
    const energy = (u) =>
      h * u.reduce((total, v, j) => total + ((u[(j + 1) % cells] - v) / h) ** 2 / 20 + (v * v - 1) ** 2 / 4, 0);
    for (const dt of [0.01, 1, 100]) {
      const solver = createSolver({ cells });
      for (let n = 0, before = energy(solver.values()); n < 8; n++) {
        solver.step(dt);
        expect(energy(solver.values())).toBeLessThan(before);
        before = energy(solver.values());
        expect(solver.invariants().energy).toBeCloseTo(before, 10);
      }
    }
  },
);

const KEPT = [
  [FLUX, flow(WITH_POTENTIAL, WALLS)],
  [splines(2, { galerkin: true }), flow(WITH_POTENTIAL, WALLS)],
  [{ fourier: true }, flow(WITH_POTENTIAL)],
  [FLUX, flow("u_t = -0.7*u - 2*u_xx - u_xxxx + u^2 - u^3")],
  [FLUX, flow(["u_t = u_xx + 2*v - u^3", "v_t = v_xx + 2*u - v^3"], { initial: { u: "cos(x)", v: "1/2 - sin(x)" } })],
  [FLUX, flow(WITH_POTENTIAL, { ...WALLS, domain: { x: [0, "pi"], y: [0, 2] }, initial: { u: "cos(x)*cos(pi*y)/2" } })],
];

test.each(THOROUGH ? KEPT : thinned(KEPT, 2))(
  "the scheme's own energy falls at a long step, case %#",
  async (space, problem) => {
    const solver = (await compile(on(space), problem)).createSolver({ cells: 16 });
    const energies = [solver.invariants().energy];
    for (let n = 1; n < 5; n++) {
      solver.step(20);
      energies.push(solver.invariants().energy);
      expect(energies[n]).toBeLessThan(energies[n - 1]);
    }
    expect((await run(on(space), problem, { cells: 16, dt: 1, until: 1 })).warnings.join()).not.toMatch(/is lost/);
  },
);

test.each([
  [{ differences: { order: 2 } }, flow(CAHN_HILLIARD), /product rule/],
  [FLUX, flow(ALLEN_CAHN, { parts: { convex: "u_xx/10 + u", concave: "-u^3" } }), /to be convex lets a wave grow/],
  [FLUX, flow(ALLEN_CAHN, { parts: { convex: "u_xx/10", concave: "u - u^3" } }), /to be concave damps a wave/],
  [FLUX, flow(["u_t = diff((1 + u^2)*mu_x, x)", WITH_POTENTIAL[1]]), /mobility depends on the fields/],
])("the law is said to be lost, case %#", async (space, problem, cause) => {
  const { warnings } = await run(on(space), problem, { cells: 16, dt: 0.01, until: 0.01 });
  expect(warnings.find((each) => each.includes("is lost"))).toMatch(cause);
});

test("eyre has order 1", async () => {
  expectOrder(await timeOrder("eyre", periodic({ equations: ALLEN_CAHN }), 16, 1 / 32), 1);
});
