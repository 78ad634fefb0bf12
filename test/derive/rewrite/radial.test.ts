// Cylinders and spheres, against exact solutions and what they conserve.
import { run } from "schemegen";
import { expect, test } from "vitest";
import { declare, expectOrder, failure, spaceOrder, splines, THOROUGH, WITH_VELOCITY } from "../../support.ts";

const ball = (rest) => ({
  name: "ball",
  coordinates: "spherical",
  equations: "u_t = laplacian(u)",
  domain: { r: [0, 1] },
  time: [0, 0.05],
  initial: { u: "exact" },
  boundary: { outer: "u = exact" },
  ...rest,
});
const rod = ball({
  coordinates: "cylindrical",
  boundary: { outer: "u_n + u = exact" },
  exact: { u: "exp(-r^2/(4*t + 1))/(4*t + 1)" },
});
const FLUX = { differences: { order: 2, conservative: true } };
const VOLUMES = { volumes: { reconstruct: "minmod", flux: "rusanov" } };
const ELEMENTS = { basis: { bspline: 2, continuity: 0 }, galerkin: true };
const UNEVEN = { ...FLUX, mesh: { map: "s*(1 + s)/2" } };

test.each(
  [
    ["the flux form", FLUX, 2],
    ["differences", { differences: { order: 2 } }, 2],
    ["finite volumes", VOLUMES, 2],
    ["an uneven mesh", UNEVEN, 2],
    ["summation by parts", { differences: { order: 2, summationByParts: true } }, 2],
    ["splines", splines(5), 4],
    ["Galerkin's method", splines(3, { galerkin: true }), 4],
  ].slice(0, THOROUGH ? undefined : 2),
)("%s keeps the order at a centre", async (_, space, order) => {
  expectOrder(await spaceOrder(declare(space), "cooling-sphere", 16), order);
  expectOrder(await spaceOrder(declare(space), rod, 32, () => 1 / 1024), order);
});

test.each([
  ["shells", FLUX, "1 + u^2"],
  ["layers", FLUX, "(r < 0.63 ? 1 : 1/10)"],
  ["uneven shells", UNEVEN, "1 + r"],
  ["finite volumes", VOLUMES, "1 + r"],
  ["elements", ELEMENTS, "1 + r"],
])("an insulated sphere keeps its heat in %s", async (_, space, k) => {
  const problem = ball({
    equations: `u_t = div((${k})*grad(u))`,
    initial: { u: "cos(pi*r)" },
    boundary: { all: "u_r = 0" },
    invariants: { heat: "u" },
  });
  const { initial, final } = (await run(declare(space, "radau2"), problem, { cells: 16, dt: 0.01 })).invariants.heat;
  expect(initial).toBeCloseTo(-8 / Math.PI, 1);
  expect(final).toBeCloseTo(initial, 11);
});

test("a coated sphere comes to its steady state", async () => {
  const problem = ball({
    equations: "u_t = div((r < 0.63 ? 1 : 1/10)*grad(u)) + 6",
    time: [0, 30],
    initial: { u: 0 },
    boundary: { outer: "u = 0" },
    exact: { u: "r < 0.63 ? 0.63^2 - r^2 + 10*(1 - 0.63^2) : 10*(1 - r^2)" },
  });
  for (const cells of [20, 80])
    expect((await run("fd2-flux", problem, { cells, dt: 0.5 })).errors.u.max * cells ** 2).toBeLessThan(12);
});

test("a standing wave passes the centre for ten periods", async () => {
  const wave = { equations: "u_tt = laplacian(u)", time: [0, 20], exact: { u: "cos(pi*t)*sin(pi*r)/r" } };
  const { errors } = await run("fd4-rk4", ball({ ...wave, ...WITH_VELOCITY }), { cells: 40, dt: 1 / 80 });
  expect(errors.u.max).toBeLessThan(1e-5);
});

test("a gas at rest stays so, and a blast keeps its mass and energy", async () => {
  const gas = ball({
    equations: ["rho_t + div(m) = 0", "m_t + div(m^2/rho) + diff(p, r) = 0", "E_t + div((E + p)*m/rho) = 0"],
    parameters: { drop: 0.9 },
    definitions: { p: "0.4*(E - m^2/(2*rho))" },
    time: [0, 0.5],
    initial: { rho: "r < 0.4 ? 1 : 1 - drop", m: 0, E: "r < 0.4 ? 1 : 1 - drop" },
    boundary: { inner: "m = 0", outer: "m = 0" },
    invariants: { mass: "rho", energy: "E" },
  });
  const calm = await run("muscl-ssp2", gas, { cells: 50, cfl: 0.4, set: { drop: 0 } });
  expect(calm.solver.range("m")).toEqual([expect.closeTo(0, 13), expect.closeTo(0, 13)]);
  const { invariants, warnings } = await run("muscl-ssp2", gas, { cells: 50, cfl: 0.4 });
  for (const { initial, final } of Object.values(invariants)) expect(final).toBeCloseTo(initial, 12);
  expect(warnings).toEqual([]);
});

test.each([
  [{ boundary: { inner: "u = 1", outer: "u = 0" } }, /no area to conduct through/],
  [{ domain: { r: [-1, 1] } }, /cannot be negative/],
  [{ domain: { x: [0, 1] } }, /Give r, and no other/],
  [{ domain: { r: [1, 2] } }, /inner end is not mentioned/],
  [{ boundary: "periodic" }, /cannot be periodic/],
])("%j is refused", async (change, words) => {
  const problem = ball({ exact: { u: "r^2 + 6*t" }, ...change });
  expect((await failure(run("fd2-cn", problem, { cells: 8, dt: 0.01 }))).message).toMatch(words);
});

test.each(["u_xx", "linear"])("on shells, the class %s takes the diffusion, so long steps are stable", async (name) => {
  const time = { tableau: "ars222-explicit", terms: { [name]: "ars222-implicit" } };
  const { errors } = await run({ name: "imex", space: FLUX, time }, rod, { cells: 64, dt: 0.005 });
  expect(errors.u.max).toBeLessThan(1e-4);
});

test("on an uneven mesh, a source that is 0/0 at the centre is not taken there", async () => {
  const problem = ball({ exact: { u: "exp(-t)*cos(r)" }, manufactured: true });
  const { errors } = await run(declare(UNEVEN), problem, { cells: 20, dt: 0.01 });
  expect(errors.u.max).toBeLessThan(1e-3);
});

test("a source from which the radius cancels leaves the centre its balance", async () => {
  const problem = ball({ exact: { u: "exp(-r^2)*(1 + t)" }, manufactured: true, time: [0, 1e-6] });
  const { errors } = await run(declare(FLUX), problem, { cells: 10, dt: 1e-6 });
  expect(errors.u.max).toBeLessThan(1e-6);
});

test.runIf(THOROUGH)("uneven finite volumes average a source that divides by the radius", async () => {
  const problem = ball({ exact: { u: "exp(-t)*cos(r)" }, manufactured: true });
  expectOrder(await spaceOrder(declare({ ...VOLUMES, mesh: UNEVEN.mesh }), problem, 16), 2);
});

test.runIf(THOROUGH)("summation by parts gives the velocity of a wave its condition at the centre", async () => {
  const problem = ball({
    equations: "u_tt = laplacian(u)",
    initial: WITH_VELOCITY.initial,
    exact: { u: "cos(t)*exp(-r^2)" },
    manufactured: true,
  });
  expectOrder(await spaceOrder(declare({ differences: { order: 2, summationByParts: true } }), problem, 32), 2);
});
