// Rules that are written as steps, on splines and differences.
import { compile, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import { declare, distance, expectOrder, failure, periodic, splines, thinned, timeOrder } from "../../support.ts";

const FD2 = { differences: { order: 2 } };
const on = (space, name) => ({ name: "moved", extends: name, space: { fourier: false, ...space } });
const reacting = periodic({ equations: ["u_t + u*u_x = u_xx/2 - u^3/5"], time: [0, 0.5] });

const STRANG = {
  form: "u_t = stiff + N",
  flows: {
    "drift(s)": ["u = exp(s*L)*u; t = t + s"],
    "kick(s)": ["a = u + s/2*N(u)", "u = u + s*N(a)"],
  },
  steps: ["drift(dt/2)", "kick(dt)", "drift(dt/2)"],
};
const LIE = { ...STRANG, steps: ["kick(dt)", "drift(dt)"] };
const IMEX = { steps: ["u = (u + dt*N(u))/(1 - dt*L)"] };
const ETD2 = { steps: ["F = N(u)", "a = exp(dt*L)*u + dt*phi1(dt*L)*F", "u = a + dt*phi2(dt*L)*(N(a, t + dt) - F)"] };
const HEUN = { form: "u_t = F", steps: ["k = F(u)", "a = u + dt*k", "u = u + dt/2*(k + F(a, t + dt))"] };
const TWICE = { ...STRANG, steps: [{ repeat: 2, steps: ["drift(dt/4)", "kick(dt/2)", "drift(dt/4)"] }] };

test.each([
  ["Strang splitting", "differences", 2, STRANG, FD2],
  ...thinned(
    [
      ["Lie splitting", "differences", 1, LIE, FD2],
      ["Strang splitting", "cubic splines", 2, STRANG, splines(3)],
      ["Strang splitting", "Galerkin splines", 2, STRANG, splines(2, { galerkin: true })],
      ["an exponential rule", "differences", 2, ETD2, { differences: { order: 4 } }],
      ["a semi-implicit rule", "quintic splines", 1, IMEX, splines(5)],
      ["Heun's rule", "the flux form", 2, HEUN, { differences: { order: 2, conservative: true } }],
      ["a loop", "differences", 2, TWICE, FD2],
    ],
    3,
  ),
])("%s on %s has order %i, as derived", async (_, __, order, time, space) => {
  expectOrder(await timeOrder(declare(space, time), reacting, 16, 1 / 32), order);
  expect((await inspect(declare(space, time), reacting, { cells: 16 })).order.time).toBe(order);
});

test("a parameter may count the rounds of a loop, and m rounds are m steps", async () => {
  const rounds = { ...STRANG, steps: [{ repeat: "m", steps: ["drift(dt/m/2)", "kick(dt/m)", "drift(dt/m/2)"] }] };
  const scheme = declare(FD2, rounds, { parameters: { m: 1 } });
  const [looped, stepped] = await Promise.all(
    [2, 1].map(async (m) =>
      (await compile(scheme, reacting, { set: { m } })).createSolver({ cells: 8, dt: m / 8 }).advance(),
    ),
  );
  expect(distance(looped.values(), stepped.values())).toBeLessThan(1e-13);
  expect((await failure(compile(scheme, reacting, { set: { m: 1.5 } }))).message).toMatch(/repeated 3\/2 times/);
});

test("the catalogue's splitting moves to differences, where it keeps the mass of a wave function", async () => {
  const soliton = {
    name: "soliton",
    equations: "i*u_t + u_xx + 2*abs(u)^2*u = 0",
    domain: { x: [-16, 16] },
    time: [0, 0.5],
    exact: { u: "sech(x - t)*exp(i*(x/2 + 3*t/4))" },
    initial: { u: "exact" },
    boundary: "periodic",
    invariants: { mass: "abs(u)^2" },
  };
  const scheme = on({ differences: { order: 8 } }, "fourier-strang");
  const { createSolver } = await compile(scheme, soliton);
  const [coarse, fine] = [0.05, 0.025].map((dt) => createSolver({ cells: 256, dt }));
  const { mass } = fine.invariants();
  expectOrder(Math.log2(coarse.advance().errors().u.max / fine.advance().errors().u.max), 2);
  expect(fine.invariants().mass).toBeCloseTo(mass, 12);
});

test("an exponential rule gives on differences what it gives on a Fourier basis", async () => {
  const [local, global] = await Promise.all(
    [on({ differences: { order: 12 } }, "fourier-etdrk4"), "fourier-etdrk4"].map(async (scheme) =>
      (await compile(scheme, reacting)).createSolver({ cells: 48, dt: 1 / 16 }).advance(),
    ),
  );
  expect(distance(local.values(), global.values())).toBeLessThan(0.05 * global.errors().u.max);
});

test("between ends each value meets the conditions at its own time, and the order is not promised", async () => {
  const bounded = { ...reacting, domain: { x: [0, 1] }, boundary: { all: ["u = exact"] } };
  const same = await Promise.all(
    [HEUN, "heun"].map(async (time) =>
      (await run(declare(FD2, time), bounded, { cells: 8, dt: 0.005 })).solver.values(),
    ),
  );
  expect(distance(...same)).toBeLessThan(1e-13);
  const { warnings } = await run(declare(FD2, STRANG), bounded, { cells: 8, dt: 0.01 });
  expect(warnings).toEqual([expect.stringMatching(/conditions of the whole equation/)]);
});

test("splitting works in two dimensions, and with a constraint", async () => {
  const { errors } = await run(declare(FD2, STRANG), "test/cases/vortex.yaml", { cells: 12, dt: 0.25 });
  // The stencil slows the decay by the share h^2/12.
  expect(errors.w.max / ((2 * Math.exp(-0.2) * 0.2 * ((2 * Math.PI) / 12) ** 2) / 12)).toBeCloseTo(1, 1);
});

test.each([
  [["u = cos(dt*L)*u"], /polynomials in L with one inverse/],
  [["u = u/largest(abs(L*u))"], /L inside an integral or a largest value needs a global basis/],
])("%j is refused with its reason", async (steps, reason) => {
  expect((await failure(compile(declare(FD2, { steps }), reacting))).message).toMatch(reason);
});

test("differences that leave the parent's Fourier basis in place get a warning", async () => {
  const { warnings } = await run({ name: "beside", extends: "fourier-etdrk4", space: FD2 }, reacting, {
    cells: 32,
    dt: 0.1,
  });
  expect(warnings).toEqual([expect.stringMatching(/differences are not used.*fourier: false/)]);
});
