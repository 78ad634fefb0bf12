// Several unknowns a cell: Gauss collocation, and continuous and discontinuous Galerkin weights.
import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import {
  declare,
  distance,
  ENDS,
  expectOrder,
  failure,
  manufactured,
  maxError,
  periodic,
  plane,
  spaceOrder,
  TAU,
  THOROUGH,
  timeOrder,
  WITH_VELOCITY,
} from "../support.ts";

const gauss = (bspline, continuity) => ({ basis: { bspline, continuity }, collocate: "gauss" });
const galerkin = (bspline, continuity) => ({
  basis: { bspline, continuity },
  galerkin: true,
  ...(continuity < 0 && { flux: "rusanov" }),
});
const ring = (equations, initial, more = {}) => ({
  name: "ring",
  equations,
  domain: { x: [0, "2*pi"] },
  time: [0, 1],
  boundary: "periodic",
  initial,
  ...more,
});
const advection = ring("u_t + a*u_x = 0", { u: "exact" }, { parameters: { a: 1 }, exact: { u: "sin(x - a*t)" } });
const diffusion = ring("u_t = u_xx", { u: "exact" }, { exact: { u: "exp(-t)*sin(x)" } });
const solverOf = async (scheme, problem, options) => (await compile(scheme, problem)).createSolver(options);

/** The order of the error in L2, from the polynomials between the knots. */
async function orderInL2(scheme, problem, exact, dt) {
  const [coarse, fine] = await Promise.all(
    [12, 24].map(async (cells) => {
      const solver = (await solverOf(scheme, problem, { cells, dt })).advance();
      const points = Array.from({ length: 997 }, (_, i) => (TAU * i) / 997);
      return Math.hypot(...points.map((x) => solver.evaluate("u", x) - exact(x)));
    }),
  );
  return Math.log2(coarse / fine);
}

describe("the catalogue", () => {
  test("hermite-gauss has order 4, derived and observed", async () => {
    const { order, evidence } = await inspect("hermite-gauss", diffusion, { cells: 16 });
    expect([order.space, order.l2, order.time, evidence.order]).toEqual([4, 4, 5, "checked"]);
    expectOrder(await spaceOrder("hermite-gauss", manufactured({ boundary: ENDS.Robin }), 8, () => 1 / 32), 4);
  });

  test("p2-galerkin has the textbook's mass matrix, and its orders on diffusion and on advection", async () => {
    const { elementMatrices, order, findings } = await inspect("p2-galerkin", diffusion, { cells: 16 });
    expect([elementMatrices[0].scale, elementMatrices[0].rows.join(";")]).toEqual(["h/30", "4,2,-1;2,16,2;-1,2,4"]);
    expect([order.space, order.l2]).toEqual([4, 3]);
    // The eigenvalues of quadratic elements are too large by theta^4/720 (Strang and Fix, 1973).
    expect(findings.map(({ text }) => text).join()).toContain("1 + 0.00139*theta^4");
    expectOrder(await spaceOrder("p2-galerkin", manufactured({ boundary: ENDS.Neumann }), 8, () => 1 / 32), 4);
    expectOrder(await orderInL2("p2-galerkin", diffusion, (x) => Math.sin(x) / Math.E, 1 / 16), 3);

    const carried = await inspect("p2-galerkin", advection, { cells: 16 });
    expect([carried.order.space, carried.evidence.order]).toEqual([2, "checked"]);
    expect(carried.warnings.join()).toMatch(/claims order 4 in space and has order 2/);
    expectOrder(await spaceOrder("p2-galerkin", advection, 32, () => 1 / 32), 2);
  });

  test("dg2-ssp3 has order 3, and is stable up to a Courant number of 0.209", async () => {
    const { order, stepLimit, evidence } = await inspect("dg2-ssp3", advection, { cells: 16, dt: 0.01 });
    expect([order.space, order.l2, order.time]).toEqual([3, 3, 3]);
    expect(Math.floor((1000 * stepLimit.dt) / (TAU / 16))).toBe(209);
    expect(stepLimit.formula).toMatch(/^0\.209\d\*h\/abs\(a\)$/);
    expect([evidence.order, evidence.stepLimit, evidence.waves]).toEqual(["checked", "checked", "checked"]);
    expectOrder(await spaceOrder("dg2-ssp3", advection, 32, (cells) => 1 / cells), 3);
  });
});

test("discontinuous quadratics agree with a hand-written scheme in Legendre's polynomials", async () => {
  const [cells, dt] = [10, 0.05];
  const h = TAU / cells;
  // The projection of sin(x), from the integrals of cos(w s) and sin(w s) times each polynomial over [-1, 1].
  const w = h / 2;
  const [sin, cos] = [Math.sin(w), Math.cos(w)];
  const shares = [sin / w, (3 * (sin - w * cos)) / w ** 2, (5 * ((w * w - 3) * sin + 3 * w * cos)) / w ** 3];
  let u = Array.from({ length: cells }, (_, j) =>
    shares.map((each, k) => each * Math[k === 1 ? "cos" : "sin"]((j + 0.5) * h)),
  );
  const euler = (v) =>
    v.map(([a, b, c], j) => {
      const [inflow, outflow] = [v.at(j - 1).reduce((x, y) => x + y), a + b + c];
      const rates = [inflow - outflow, 3 * (2 * a - inflow - outflow), 5 * (2 * b + inflow - outflow)];
      return v[j].map((each, k) => each + (dt * rates[k]) / h);
    });
  const blend = (share, v) => u.map((own, j) => own.map((each, k) => share * each + (1 - share) * v[j][k]));
  for (let n = 0; n < 20; n++) u = blend(1 / 3, euler(blend(3 / 4, euler(euler(u)))));
  const solver = (
    await solverOf(declare({ ...galerkin(2, -1), galerkin: { points: 8 } }, "ssp3"), advection, { cells, dt })
  ).advance();
  expect(
    distance(
      solver.values(),
      u.map(([a, , c]) => a - c / 2),
    ),
  ).toBeLessThan(1e-13);
});

test("a solution that lies in the space is found exactly, on random spaces, meshes and conditions", async () => {
  let seed = 14;
  const pick = (items) => {
    seed = (seed * 48271) % 2147483647;
    return items[seed % items.length];
  };
  for (let trial = 0; trial < (THOROUGH ? 16 : 5); trial++) {
    const degree = pick([3, 4, 5]);
    const space = pick([gauss(degree, 1), galerkin(degree, 0), galerkin(degree, pick([1, 2])), galerkin(degree, -1)]);
    const condition = () => [pick(["u = exact", "u_x = exact", "u_x + u^3/9 = exact"])];
    const problem = manufactured({
      equations: ["u_t + x*u_x = diff((1 + x/2)*u_x, x) - sin(u)"],
      boundary: { left: condition(), right: condition() },
      exact: { u: `(1 + t)*(x - 1)^${degree} + x/3` },
    });
    const scheme = declare({ ...space, mesh: { map: pick(["s", "s*(1 + s)/2", "sin(pi*s/2)"]) } }, "backward-euler");
    const solver = (await solverOf(scheme, problem, { cells: pick([5, 6, 7]), dt: 1 / 8 })).advance();
    const label = JSON.stringify([scheme.space, problem.boundary]);
    expect(maxError(solver), label).toBeLessThan(1e-11);
    expect(solver.evaluate("u", 1.234, 1), label).toBeCloseTo(1.25 * degree * 0.234 ** (degree - 1) + 1 / 3, 9);
  }
});

const clamped = ["u = exact", "u_x = exact"];
const beam = {
  equations: ["u_tt + u_xxxx = 0"],
  ...WITH_VELOCITY,
  boundary: { left: clamped, right: ["u_xx = exact", "u_xxx = exact"] },
};
const sliding = {
  equations: ["u_t = diff(u^3 - u, x, 2)/10 - u_xxxx/10"],
  boundary: { all: ["u_x = exact", "u_xxx = exact"] },
};
const split = {
  equations: ["u_t = -w_xx", "w = u_xx"],
  exact: { u: "sin(2*x - t)", w: "-4*sin(2*x - t)" },
  boundary: { all: clamped },
};
const inflow = { equations: ["u_t + (1 + x/3)*u_x = 0"], boundary: { left: ["u = exact"], right: [] } };
const curvature = { equations: ["u_t = diff(u_x/sqrt(1 + u_x^2/9), x)"] };
const poisson = periodic({
  equations: ["u_t + p_x*u_x = u_xx", "p_xx = u"],
  exact: { u: "sin(x - t)", p: "-sin(x - t)" },
});

test.each([
  ["a cantilever, with natural conditions", galerkin(3, 1), beam, 4],
  ["an outflow", gauss(3, 1), inflow, 4],
  ["a flux that is nonlinear in the slope", galerkin(2, 0), curvature, 4],
  ["a clamped equation that is split in two", galerkin(2, 0), split, 4],
  ["a field with a free constant", galerkin(2, 0), poisson, 4],
  ...(THOROUGH
    ? [
        ["a cantilever, collocated", gauss(5, 3), beam, 4],
        ["a slope that is held without its value", galerkin(3, 1), sliding, 4],
        ["a split equation, collocated", gauss(3, 1), split, 4],
        ["an inflow", galerkin(2, -1), inflow, 3],
        ["an interior penalty", galerkin(1, -1), { boundary: ENDS.Robin }, 2],
      ]
    : []),
])("%s", async (_, space, overrides, order) => {
  expectOrder(await spaceOrder(declare(space), manufactured(overrides), 12, () => 1 / 64), order);
});

test("no water leaks through the walls of discontinuous elements", async () => {
  const basin = ring(
    ["h_t + diff(q, x) = 0", "q_t + diff(q^2/h + h^2/2, x) = 0"],
    { h: "1 + cos(x/2)/10", q: "sin(x/2)^3/10" },
    { boundary: { all: "q = 0" }, invariants: { mass: "h" } },
  );
  const solver = await solverOf("dg2-ssp3", basin, { cells: 6, dt: 0.05 });
  expect(solver.advance().invariants().mass).toBeCloseTo(TAU, 12);
});

test.each([
  ["a Rosenbrock tableau", galerkin(2, -1), { tableau: "ros3p" }, 3],
  ["an IMEX pair", galerkin(1, -1), { tableau: "ars222-explicit", terms: { diffusion: "ars222-implicit" } }, 2],
  [
    "a multistep formula",
    gauss(3, 1),
    { formula: "u[n+1] = u[n] + dt/2*(3*u_t[n] - u_t[n-1])", start: { tableau: "heun" } },
    2,
  ],
])("elements keep the order of %s", async (_, space, time, order) => {
  const problem = periodic({ equations: ["u_t + u_x/4 = u_xx/20 - u^3"] });
  expectOrder(await timeOrder(declare(space, time), problem, 8, 1 / 64), order);
});

describe("in more dimensions", () => {
  const boundary = { left: ["u = exact"], right: ["u_x + u = exact"], bottom: ["u_y = exact"], top: ["u_y = exact"] };

  test.each([
    ["Hermite collocation", gauss(3, 1), 4],
    ...(THOROUGH ? [["discontinuous linears", galerkin(1, -1), 2]] : []),
  ])("%s keeps its order", async (_, space, order) => {
    expectOrder(await spaceOrder(declare(space), { ...plane, boundary }, 6, () => 1 / 40), order);
  });

  test("ordinary B-splines give what their stencils give in one, where nothing varies along y", async () => {
    const scheme = declare({ basis: { bspline: 3 }, galerkin: true }, "trapezoid");
    const line = ring("u_t + u*u_x = u_xx/4", { u: "sin(x)" });
    const sheet = { ...line, equations: "u_t + u*u_x = laplacian(u)/4", domain: { ...line.domain, y: [0, 1] } };
    const [one, two] = [
      await solverOf(scheme, line, { cells: 9, dt: 0.25 }),
      await solverOf(scheme, sheet, { cells: [9, 4], dt: 0.25 }),
    ];
    expect(distance(one.advance().values(), two.advance().values().slice(18, 27))).toBeLessThan(1e-12);
  });

  test("a box holds a product of quadratics exactly", async () => {
    const box = manufactured({
      equations: ["u_t = laplacian(u)"],
      domain: { x: [0, 1], y: [0, 2], z: [1, 2] },
      boundary: { all: ["u = exact"], top: ["u_y = exact"] },
      exact: { u: "(1 + t)*x^2*y*z^2 + y^2" },
    });
    const solver = await solverOf(declare(galerkin(2, 0), "backward-euler"), box, { cells: [2, 3, 2], dt: 0.25 });
    expect(maxError(solver.advance())).toBeLessThan(1e-10);
  });
});

test.each([
  [gauss(3, 3), {}, /are one polynomial/],
  [{ basis: { bspline: 3, continuity: 1 } }, {}, /a cell has 2 unknowns/],
  [gauss(2, -1), {}, /nothing to join them/],
  [gauss(2, 0), {}, /needs u_xx, which takes a continuity of 1/],
  [gauss(4, 2), periodic(), /can vanish at every Gauss point/],
  [{ ...galerkin(2, 0), flux: "roe" }, {}, /joins discontinuous elements/],
  [{ fourier: true, flux: "roe" }, periodic(), /flux/],
  [{ ...galerkin(2, -1), flux: undefined }, {}, /Add `flux: rusanov`/],
  [galerkin(2, -1), periodic({ equations: ["u_t + u_x^2 = 0"] }), /nothing says how it passes/],
  [galerkin(2, -1), split, /need one on w/],
  [galerkin(2, 0), { equations: ["u_t = (x < 1 ? 1 : 2)*u_xx"] }, /coefficient of u_xx jumps/],
])("%j is refused where it cannot work", async (space, overrides, reason) => {
  expect((await failure(compile(declare(space), manufactured(overrides)))).message).toMatch(reason);
});
