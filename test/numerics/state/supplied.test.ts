import { compile, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import { distance, expectOrder, failure, THOROUGH } from "../../support.ts";

const rod = {
  name: "rod",
  equations: ["u_t = diff(k(x)*u_x, x) + f(x, t) - r(u)"],
  functions: { "g(t)": "0", "f(x, t)": "0", "k(x)": "1", "r(v)": "v" },
  domain: { x: [0, 1] },
  time: [0, 0.2],
  initial: { u: "sin(x)" },
  boundary: { left: ["u = 0"], right: ["u = g(t)"] },
};
const written = {
  ...rod,
  equations: ["u_t = diff((1 + x^2)*u_x, x) + cos(x + 3*t) - u^3"],
  functions: undefined,
  boundary: { left: ["u = 0"], right: ["u = sin(1 + t)"] },
};
const functions = {
  g: (t) => Math.sin(1 + t),
  g_t: (t) => Math.cos(1 + t),
  f: (x, t) => Math.cos(x + 3 * t),
  f_t: (x, t) => -3 * Math.sin(x + 3 * t),
  k: (x) => 1 + x * x,
  k_x: (x) => 2 * x,
  r: (v) => v ** 3,
  r_v: (v) => 3 * v * v,
};

const MORE = ["fd4-rk4", "fd2-bdf2", "quintic-radau", "p2-galerkin", "muscl-ssp2", "sbp4-rk4", "fd2-strang"];

test.each(["fd2-ros3p", "chebyshev-radau", ...(THOROUGH ? MORE : [])])(
  "%s gives with the caller's functions what it gives with their formulas",
  async (scheme) => {
    const grid = { cells: 12, dt: 0.0005 };
    const wanted = (await compile(scheme, written)).createSolver(grid).advance().values();
    const found = (await compile(scheme, rod))
      .createSolver({ ...grid, functions })
      .advance()
      .values();
    expect(distance(found, wanted)).toBeLessThan(1e-13);
  },
);

test("a function is taken at each stage's time, so the order is kept", async () => {
  const problem = { ...rod, equations: ["u_t = u_xx/50 + f(x, t)"], domain: { x: [0, "2*pi"] }, boundary: "periodic" };
  const { createSolver } = await compile("fd4-rk4", problem);
  const f = (x, t) => Math.cos(x + 30 * t);
  const [a, b, c] = [0.02, 0.01, 0.005].map((dt) =>
    createSolver({ cells: 8, dt, functions: { f } }).advance().values(),
  );
  expectOrder(Math.log2(distance(a, b) / distance(b, c)), 4);
});

test("the formulas serve where no function is given, and in the analysis", async () => {
  const { createSolver, about } = await compile("fd2-cn", rod);
  const grid = { cells: 10, dt: 0.05 };
  const { solver } = await run("fd2-cn", rod, grid);
  expect(distance(createSolver(grid).advance().values(), solver.values())).toBeLessThan(1e-14);
  expect(about.functions).toEqual({ g: ["t"], f: ["x", "t"], k: ["x"], r: ["v"] });
  expect((await inspect("fd2-cn", rod)).order).toMatchObject({ space: 2, time: 2 });
});

test("faults in functions are named", async () => {
  const { createSolver } = await compile("fd2-cn", rod);
  const attempt = (given) => () => createSolver({ cells: 10, dt: 0.05, functions: given }).advance();
  expect(attempt({ q: Math.sin })).toThrow(/no function "q".*g, f, k, r/);
  expect(attempt({ g: 1 })).toThrow(/not a function/);
  expect(attempt({ g: () => undefined })).toThrow(/g\(.*\) gives undefined/);
  expect(attempt({ k_x: Math.sin })).toThrow(/Give k too/);
  const refusal = async (declared) => (await failure(compile("fd2-cn", { ...written, functions: declared }))).message;
  expect(await refusal({ g: "1" })).toMatch(/no name with its arguments/);
  expect(await refusal({ "u(t)": "1" })).toMatch(/"u" is taken/);
  expect(await refusal({ "g(t)": "x" })).toMatch(/functions.*g\(t\).*"x"/s);
});
