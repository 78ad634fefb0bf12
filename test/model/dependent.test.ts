import { compile, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import { differences, model } from "../analyze/support.ts";
import { declare, distance, expectOrder, failure, spaceOrder } from "../support.ts";

const CRANDALL = { parameters: { theta: "1/2 - h^2/(12*kappa*dt)" } };
const byTableau = declare(differences(2), { tableau: { theta: "theta" } }, CRANDALL);
const formula = "u[n+1] = u[n] + dt*(theta*u_t[n+1] + (1 - theta)*u_t[n])";
const stencil = (u_x, parameters = { nu: "a*dt/h" }) => declare({ stencils: { u_x } }, "euler", { parameters });
const CENTRAL = { offsets: [-1, 0, 1], weights: ["-(1 + nu)/2", "nu", "(1 - nu)/2"] };
const heat = model("u_t = kappa*u_xx", {
  parameters: { kappa: "1/50" },
  exact: { u: "exp(-4*pi^2*kappa*t)*sin(2*pi*x)" },
});
const bar = { ...heat, boundary: { all: ["u = 0"] } };
const advection = (a) => model("u_t + a*u_x = 0", { parameters: { a }, exact: { u: "sin(2*pi*(x - a*t))" } });

/** The values after steps of three lengths. */
async function afterSteps(scheme, problem, options = {}, parameters = {}) {
  const solver = (await compile(scheme, problem, options)).createSolver({ cells: 16, dt: 1, parameters });
  for (const t of [0.02, 0.05, 0.06]) solver.advance(t);
  return solver.values();
}

test.each([
  ["a tableau", byTableau, heat],
  ["a formula", declare(differences(2), { formula }, CRANDALL), bar],
])("Crandall's weight gives order 4 in %s", async (_, scheme, problem) => {
  const { order, evidence } = await inspect(scheme, problem);
  expect([order.space, order.time, order.expected.space]).toEqual([4, 2, 4]);
  expect([evidence.order, evidence.stepError]).toEqual(["checked", "checked"]);
  expectOrder(await spaceOrder(scheme, problem, 16, (cells) => 4 / cells ** 2), 4);
});

test("the weight follows the step and the problem's parameters, and so equals a mass matrix", async () => {
  const set = { w: "1/12", theta: "1/2" };
  const [found, wanted] = [
    await afterSteps(byTableau, heat, {}, { kappa: 0.3 }),
    await afterSteps("test/cases/mass.yaml", heat, { set }, { kappa: 0.3 }),
  ];
  expect(distance(found, wanted)).toBeLessThan(1e-13);
  expect((await run(byTableau, bar, { cells: 32, tol: 1e-6 })).errors.u.max).toBeLessThan(2e-5);
});

test.each([
  ["central", CENTRAL],
  ["conservative", { ...CENTRAL, conservative: true }],
])("%s weights in the Courant number give Lax and Wendroff's scheme", async (_, u_x) => {
  const wanted = await afterSteps("lax-wendroff", advection(-1.5));
  expect(distance(await afterSteps(stencil(u_x), advection(-1.5)), wanted)).toBeLessThan(1e-13);
  const { order, evidence } = await inspect(stencil(u_x), advection(1));
  expect([order.space, order.time, evidence.stepError]).toEqual([2, 2, "checked"]);
});

test("upwind weights are mirrored, and keep their order between ends", async () => {
  const weights = ["(1 - nu)/2", "nu - 2", "(3 - nu)/2"];
  const scheme = stencil({ offsets: [-2, -1, 0], weights, upwind: true }, { nu: "abs(a)*dt/h" });
  const inflow = { ...advection(-1), boundary: { left: [], right: ["u = exact"] } };
  for (const problem of [advection(-1), inflow])
    expectOrder(await spaceOrder(scheme, problem, 64, (cells) => 0.5 / cells), 2);
});

test("a setting may make a parameter dependent, or a number", async () => {
  const theta = "1/2 + h^2/(12*kappa*dt)";
  expect((await inspect("cubic-theta", heat, { set: { theta } })).order.space).toBe(4);
  expect((await inspect(byTableau, heat, { set: { theta: 1 } })).order).toMatchObject({ space: 2, time: 1 });
});

test.each([
  [byTableau, advection(1), {}, 'unknown name "kappa"'],
  [{ ...byTableau, space: { ...differences(2), mesh: { map: "s^2" } } }, bar, {}, "even mesh"],
  ["test/cases/mass.yaml", heat, { w: "kappa*dt/h^2" }, "w depends on dt"],
  [stencil({ ...CENTRAL, compact: [-1, 0, 1] }), advection(1), {}, "nu depends on dt, h, a"],
  [{ ...stencil(CENTRAL), time: { formula: "u[n+1] = u[n] - dt*u_x[n]" } }, advection(1), {}, "Write that difference"],
])("what cannot follow such a parameter refuses it (%#)", async (scheme, problem, set, words) => {
  expect((await failure(inspect(scheme, problem, { set }))).message).toContain(words);
});
