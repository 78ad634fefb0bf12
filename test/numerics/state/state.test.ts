import { readFileSync } from "node:fs";
import { compile } from "schemegen";
import { describe, expect, test } from "vitest";
import { loadSource, sourceOf } from "../../../src/study/compile/source.ts";
import { NO_COMPILER } from "../../emit/c/support.ts";
import { SCHEMES, solve, systemOf } from "../../emit/catalogue.ts";
import {
  ALL,
  distance,
  ENDS,
  expectOrder,
  manufactured,
  periodic,
  plane,
  receding,
  THOROUGH,
  WITH_VELOCITY,
} from "../../support.ts";

const bits = (solver) => String([solver.t, solver.steps, solver.components.map((name) => solver.own(name).values)]);
const after = (solver, steps, dt?) => {
  for (let n = 0; n < steps; n++) solver.step(dt);
  return solver;
};

/** A clone, a state that has been through JSON, and a return to that state all go on as the solver itself does. */
function expectExact(solver, fresh, go) {
  const [state, clone] = [solver.save(), solver.clone()];
  const wanted = bits(go(solver));
  expect(bits(go(clone))).toEqual(wanted);
  expect(bits(go(fresh.restore(JSON.parse(JSON.stringify(state)))))).toEqual(wanted);
  expect(bits(go(solver.restore(state)))).toEqual(wanted);
}

const [line, grid] = [
  { cells: 70, dt: 0.002 },
  { cells: 8, dt: 0.002 },
];
const floating = manufactured({
  equations: ["u_t = u_xx + p_x", "p_xx = u_x"],
  exact: { u: "sin(2*x - t)", p: "-cos(2*x - t)/2" },
  boundary: { all: ["u = exact", "p_x = exact"] },
});
const insulated = {
  ...plane,
  boundary: { left: "u_x = exact", right: "u = exact", bottom: "u_y = exact", top: "u_y + u = exact" },
};
const QUICK = [
  ["fd2-bdf3", manufactured(), line],
  ["fd4-rk4", manufactured({ boundary: ENDS.Robin }), { cells: 12, dt: 0.002 }],
  ["fd4-esdirk4", manufactured(), { cells: 70, tol: 1e-9 }],
  ["cubic-l1", "subdiffusion", line],
  ["chebyshev-radau", manufactured(), grid],
  ["fd2-cn", plane, grid],
];
const MORE = [
  ["muscl-ssp2", "dam-break", { cells: 40, cfl: 0.4 }],
  ["sav", "cahn-hilliard", line],
  ["besse", "schrodinger-soliton", line],
  ["fd2-rkc2", manufactured(), line],
  ["fd2-ros3p", periodic(), line],
  ["fd2-cn", floating, line],
  ["fd2-cn", manufactured({ time: [1e6, 1e6 + 1] }), line],
  ["cubic-stefan", receding, { cells: 40 }],
  ["p2-galerkin", plane, { cells: 4, dt: 0.01 }],
  ["cubic-cn-newton", insulated, grid],
  ["douglas", "heat-plate", grid],
  ["fd2-leapfrog", "wu-sine-gordon-kink-2d", grid],
  ["fourier-etdrk4", "kuramoto-sivashinsky", line],
  ...(NO_COMPILER ? [] : [["fd2-bdf2", manufactured(), { cells: 3000, dt: 0.002 }, "native"]]),
];

test.each([...QUICK, ...(THOROUGH ? MORE : [])])("%s is saved and restored exactly, case %#", async (...row) => {
  const [scheme, problem, options, backend] = row;
  const { createSolver } = await compile(scheme, problem, { backend });
  const solver = createSolver(options);
  for (const steps of [0, 1, 6]) {
    const untouched = bits(after(createSolver(options), steps + 4));
    expectExact(after(solver.reset(), steps), createSolver(options), (each) => after(each, 4));
    expect(bits(solver)).toEqual(untouched);
  }
});

test.runIf(ALL).each(SCHEMES)("so is %s of the catalogue", async (name) => {
  const module = await loadSource(sourceOf(await systemOf(name)));
  const [solver, other] = [0, 1].map(() => solve(module, [80, 16, 8]));
  const dt = solver.front ? undefined : (solver.dt ?? (solver.endTime - other.clone().reset().t) * 1e-4);
  const go = (each) => (each.stepping === "planned" ? each.advance(2 * each.t) : after(each, 4, dt));
  expectExact(solver, go(other), go);
});

describe("a state", async () => {
  const { createSolver, about } = await compile("cubic-theta", "heat-sine");
  const options = { cells: 16, dt: 0.003 };

  test("that is saved on the way to a time reaches it by the same steps", () => {
    const states = [];
    const wanted = bits(createSolver(options).advance(0.1, (solver) => states.push(solver.save())));
    for (const state of states) expect(bits(createSolver(options).restore(state).advance(0.1))).toEqual(wanted);
  });

  test("is refused by another solver, which stays as it was", () => {
    const state = createSolver(options).step().save();
    const solver = createSolver({ cells: 8, dt: 0.01 }).step();
    const before = bits(solver);
    expect(() => solver.restore(state)).toThrow(/with 16 cells.*with 8 cells/);
    expect(() => solver.restore({})).toThrow(/no state/);
    expect(() => solver.restore({ ...solver.save(), bits: new Uint32Array(4) })).toThrow(/does not fit/);
    expect(bits(solver)).toEqual(before);
  });

  test("goes on under a new parameter of the scheme", () => {
    expect(about.defaults).toEqual({ parameters: { kappa: 1 }, schemeParameters: { theta: 0.5 } });
    const solver = createSolver({ cells: 200, dt: 0.01, schemeParameters: { theta: 1 } }).step();
    solver.setSchemeParameters({ theta: 0.5 }).step();
    const z = 0.01 * Math.PI ** 2;
    expect(solver.evaluate("u", 0.5)).toBeCloseTo((1 - z / 2) / (1 + z / 2) / (1 + z), 4);
    expect(solver.schemeParameters).toEqual({ theta: 0.5 });
    expect(solver.reset().schemeParameters).toEqual({ theta: 1 });
    expect(() => solver.setSchemeParameters({ beta: 1 })).toThrow(/no parameter "beta"/);
  });

  test("refuses values that do not fit", () => {
    const solver = createSolver(options);
    expect(() => solver.setValues({ u: [1, 2] })).toThrow(/2 values for 17 points/);
    expect(() => solver.setValues({ u: solver.x.map((x) => 1 / x) })).toThrow(/value 0 of u is Infinity/);
    expect(() => solver.setValues({ v: solver.x })).toThrow(/"v"/);
    expect(() => solver.setValues(solver.x)).toThrow(/name no field/);
  });
});

const SET = [
  ["fd2-bdf2", manufactured({ boundary: ENDS.Neumann }), 40],
  ["quintic-radau", manufactured(), 20],
];
const MORE_SET = [
  ["chebyshev-radau", manufactured(), 16],
  ["fourier-etdrk4", periodic({ equations: ["u_t + u*u_x = u_xx"] }), 16],
  ["hermite-gauss", periodic(), 40],
  ["p2-galerkin", manufactured(), 20],
  ["keller-box", manufactured(), 40],
  ["qsc-gauss", manufactured(), 20],
  ["cubic-cn-newton", plane, 12],
  ["fd4-rk4", insulated, 10],
];

test.each([...SET, ...(THOROUGH ? MORE_SET : [])])("%s goes on from values as from a formula", async (...row) => {
  const [scheme, problem, cells] = row;
  const { createSolver } = await compile(scheme, {
    ...problem,
    parameters: { a: 1 },
    initial: { u: `a*(${problem.exact.u})` },
  });
  const [wanted, solver] = [1, 0.5].map((a) => createSolver({ cells, dt: 0.001, parameters: { a } }));
  solver.setValues({ u: solver.exact("u") });
  expect(distance(solver.values(), solver.exact("u"))).toBeLessThan(1e-13);
  const [error, allowed] = [solver, wanted].map((each) => each.advance(0.05).errors().u.max);
  // Between the knots of elements the values are interpolated, which keeps the order and not the constant.
  expect(error).toBeLessThan((scheme === "p2-galerkin" ? 10 : 3) * allowed + 1e-12);
});

test("a formula that starts from the problem's own data takes two levels in their place", async () => {
  const wave = periodic({
    equations: ["u_tt = u_xx"],
    manufactured: false,
    exact: { u: "sin(x)*cos(t)" },
    ...WITH_VELOCITY,
  });
  const { createSolver } = await compile("fd2-leapfrog", wave);
  // At Courant number 1 the leapfrog rule is exact.
  const dt = Math.PI / 8;
  const solver = createSolver({ cells: 16, dt });
  const at = (t) => ({ u: solver.x.map((x) => Math.cos(2 * (x - t))) });
  expect(() => solver.setValues(at(0))).toThrow(/Give 2 levels/);
  expect(distance(after(solver.setValues(at(0), at(-dt)), 5).values(), at(5 * dt).u)).toBeLessThan(1e-13);
});

test.runIf(THOROUGH)(
  "a scheme that carries a quantity takes a new parameter, unless that defines the quantity",
  async () => {
    const waves = await compile("fd2-generalized-alpha", "iwata-sine-gordon");
    const [a, b, c] = [0.02, 0.01, 0.005].map((dt) =>
      waves.createSolver({ cells: 32, dt }).advance(0.2).setSchemeParameters({ rho: 0.2 }).advance(0.4).values(),
    );
    expectOrder(Math.log2(distance(a, b) / distance(b, c)), 2);
    const solver = (await compile("sav", "cahn-hilliard")).createSolver(line).step();
    expect(() => solver.setSchemeParameters({ C: 2 })).toThrow(/that C defines/);
    expect(solver.schemeParameters.C).toBe(1);
  },
);

test.runIf(THOROUGH)("a box scheme goes on from values with slopes of its own order", async () => {
  const { createSolver } = await compile("keller-box", "heat-sine");
  const [coarse, fine] = [40, 80].map((cells) => {
    const solver = createSolver({ cells, dt: 0.001 });
    solver.setValues({ u: solver.x.map((x) => Math.sin(2 * Math.PI * x)) });
    return distance(
      solver.values("u", 1),
      solver.x.map((x) => 2 * Math.PI * Math.cos(2 * Math.PI * x)),
    );
  });
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.9);
});

// The file stands for what users have stored, so it is never written again.
test("a state whose stages were kept in another layout goes on as it did then", async () => {
  const { state, later } = JSON.parse(readFileSync("test/numerics/state/earlier-state.json", "utf8"));
  const { createSolver } = await compile("fd4-rk4", "burgers-front");
  const solver = after(createSolver({ cells: 12, dt: 0.1 }).restore(state), 3);
  expect(solver.t / later.t).toBeCloseTo(1, 6);
  expect(distance(solver.values(), later.u)).toBeLessThan(1e-7);
});
