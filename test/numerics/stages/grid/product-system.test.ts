// A module whose matrices are not marked as fixed solves them by the Krylov iteration, and so checks the solves by lines.
import { afterEach, expect, test, vi } from "vitest";
import { SparseSystem } from "../../../../src/numerics/linear/sparse.ts";
import { emitted } from "../../../../src/study/compile/compile.ts";
import { loadSource } from "../../../../src/study/compile/source.ts";
import { distance, largest, THOROUGH } from "../../../support.ts";

const HEAT = "u_t = laplacian(u)/10 + u*(1 - u) - u*u_x";
const box = (boundary, { axes = ["x", "y"], ...rest } = {}) => ({
  name: "box",
  equations: [HEAT],
  domain: Object.fromEntries(axes.map((axis) => [axis, [0, 1]])),
  time: [0, 1],
  initial: { u: `1 + ${axes.map((axis, k) => `sin(2*pi*${axis} + ${k + 1})`).join("*")}` },
  boundary,
  ...rest,
});
const splines = (bspline, space = {}) => ({
  name: "explicit-splines",
  space: { basis: { bspline }, ...space },
  time: { tableau: "ssp3" },
});
const UNEVEN = { mesh: { map: "s*(1 + s)/2" } };
const MIXED = { left: "u_x = 0", right: "u_x + 2*u = sin(t + y)", bottom: "u = x", top: "u_n = 1" };
const PAIR = {
  equations: ["u_t = laplacian(u)/10 - u*v", "v_t = laplacian(v)/5 + u^2"],
  initial: { u: "cos(x + y)", v: "1 + x*y" },
};
const SPACE = { axes: ["x", "y", "z"] };

const CASES = [
  ["compact differences between mixed sides", "lele6-rk4", box(MIXED)],
  ["periodic splines", splines(3), box("periodic")],
  ...(THOROUGH
    ? [
        ["a periodic axis", "lele6-rk4", box({ ...MIXED, left: "periodic", right: "periodic" })],
        ["an uneven mesh", splines(4, UNEVEN), box(MIXED)],
        ["a condition that varies along its side", "lele6-rk4", box({ all: "u_n + (1 + x*y)*u = 0" })],
        ["conditions that couple two fields", "lele6-rk4", box({ all: ["u_n = v", "v_n = u/2"] }, PAIR)],
        ["splines in space", splines(3, UNEVEN), box({ ...MIXED, front: "u = 1", back: "u_n = t" }, SPACE)],
      ]
    : []),
];

/** Solves with a step that changes. Gives the solver, and whether it took the Krylov iteration. */
async function solved(source, cells) {
  const krylov = vi.spyOn(SparseSystem.prototype, "solve").mockClear();
  const solver = (await loadSource(source)).createSolver({ cells, dt: 1e-4 });
  for (const dt of [1e-4, 1e-4, 2e-4, 1e-4]) solver.step(dt);
  return { solver, iterates: krylov.mock.calls.length > 0 };
}

async function compared(scheme, problem, cells) {
  const source = await emitted(scheme, problem, {});
  const { solver, iterates } = await solved(source, cells);
  const sparse = await solved(source.replaceAll("fixed: true", "fixed: false"), cells);
  expect(sparse.iterates).toBe(true);
  const copy = solver.clone();
  for (const each of [solver, sparse.solver, copy]) each.step(1e-4);
  for (const name of solver.components) {
    const expected = sparse.solver.values(name);
    expect(distance(solver.values(name), expected)).toBeLessThan(1e-11 * largest(expected));
    expect(copy.values(name)).toEqual(solver.values(name));
  }
  return { iterates };
}

afterEach(() => vi.restoreAllMocks());

test.each(CASES)("a product of bands is solved by lines, as the iteration would: %s", async (_, scheme, problem) => {
  expect(await compared(scheme, problem, problem.domain.z ? [9, 10, 8] : [15, 12])).toEqual({ iterates: false });
});

test("a fixed matrix that is no product is left to the iteration", async () => {
  const problem = box({ all: "u = 1" }, { equations: ["u_t - u_xxt - u_yyt = -u*u_x"] });
  expect(await compared(splines(3), problem, [15, 12])).toEqual({ iterates: true });
});
