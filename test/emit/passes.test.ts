// The fast kernels against the plain paths of the numerics, and against loops written by hand.
import { compile } from "schemegen";
import { expect, test, vi } from "vitest";
import { TridiagonalLines } from "../../src/numerics/linear/tridiagonal.ts";
import { loadSource, sourceOf } from "../../src/study/compile/source.ts";
import { prepare } from "../../src/study/load/prepare.ts";
import { declare, distance, ENDS, largest, manufactured, splines, WITH_VELOCITY } from "../support.ts";

const emitted = async (scheme, problem) => sourceOf((await prepare(scheme, problem)).program);

/** Runs a module as it is, and with the text that makes it fast replaced. */
async function expectSame(source, edits, ...runs) {
  for (const [fast] of edits) expect(source).toContain(fast);
  const plain = edits.reduce((text, [fast, slow]) => text.replaceAll(fast, slow), source);
  const modules = await Promise.all([source, plain].map((text) => loadSource(text)));
  for (const options of runs) {
    const [a, b] = modules.map(({ createSolver }) => createSolver(options).advance(12 * options.dt));
    for (const field of a.components)
      expect(distance(a.values(field), b.values(field)) / largest(b.values(field))).toBeLessThan(2e-12);
  }
}

const linearized = declare(splines(3), "trapezoid", { linearize: "taylor" });
const advection = manufactured({ equations: ["u_t + 3000*u*u_x = u_xx/1000"] });

test.each([
  ["three diagonals", "sweep(", linearized, manufactured({ boundary: ENDS.Robin })],
  ["three diagonals that need pivoting", "sweep(", linearized, advection],
  ["two fields", "factor(factors", linearized, "onarcan-brusselator"],
  ["coupled stages", "factor(factors", declare(splines(5), "gauss2"), manufactured()],
  ["five diagonals that need pivoting", "factor(factors", { ...linearized, space: splines(5) }, advection],
])(
  "rows that are eliminated as they are evaluated give the answer of pivoting: %s",
  async (_, kernel, scheme, problem) => {
    const source = await emitted(scheme, problem);
    expect(source).toContain(kernel);
    await expectSame(source, [["inner: {", "unused: {"]], { cells: 80, dt: 0.002 }, { cells: 81, dt: 0.002 });
  },
);

const box = (axes) => Object.fromEntries([...axes].map((axis, k) => [axis, [0, 1 + k / 4]]));
const wave = (equation, axes, u, rest = {}) =>
  manufactured({ equations: [equation], domain: box(axes), exact: { u }, ...WITH_VELOCITY, ...rest });

test.each([
  ["in the plane", "lod-compact4-2d", wave("u_tt = laplacian(u)", "xy", "sin(2*x - t)*cos(y + t)"), [23, 38]],
  ["in space", "lod-compact4-3d", wave("u_tt = laplacian(u)", "xyz", "sin(x + 2*y - z - t)"), [7, 19, 18]],
  [
    "where only some sweeps can",
    "lod-compact4-2d",
    wave("u_tt = (1 + x)*laplacian(u)", "xy", "sin(x - y - t)"),
    [9, 10],
  ],
])("a sweep of many lines gives the answer of the iteration's solve, %s", async (_, scheme, problem, cells) => {
  const source = await emitted(scheme, problem);
  // A plain stage ignores the kernel that sweeps.
  const plain = source.replace(/new DirectStage(?=\(shell, \{\s+name: "the sweep)/g, "new GridStage");
  expect(source).toContain("advances: true");
  expect(plain).not.toBe(source);
  await expectSame(
    source,
    [[source, `import { GridStage } from "schemegen/numerics";\n${plain.replace("  GridStage,\n", "")}`]],
    { cells, dt: 0.004 },
  );
});

/** Two more levels of u_tt = u_xx + u_yy + u_xy/2 - u^3, from two that a solver has given. */
function leapByHand([before, now], [nx, ny], dt, side) {
  const [h, hy] = [1 / nx, 1.25 / ny];
  const width = side ? nx + 1 : nx;
  const height = now.length / width;
  return now.map((u, node) => {
    const [i, j] = [node % width, Math.floor(node / width)];
    if (side && (i % nx === 0 || j % ny === 0)) return side(i * h, j * hy);
    const at = (a, b) => now[((i + a + width) % width) + width * ((j + b + height) % height)];
    const mixed = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / (4 * h * hy);
    const rate =
      (at(1, 0) - 2 * u + at(-1, 0)) / h ** 2 + (at(0, 1) - 2 * u + at(0, -1)) / hy ** 2 + mixed / 2 - u ** 3;
    return 2 * u - before[node] + dt * dt * rate;
  });
}

test.each([
  ["between moving sides", { all: ["u = sin(2*pi*x)*cos(8*pi*y/5) + t^2*(x + y)"] }],
  ["on a torus", "periodic"],
])("a step in place is the step by hand, %s", async (_, boundary) => {
  const problem = {
    ...wave("u_tt = u_xx + u_yy + u_xy/2 - u^3", "xy", "0", { boundary, manufactured: false, exact: undefined }),
    initial: { u: "sin(2*pi*x)*cos(8*pi*y/5)", u_t: "0" },
  };
  const source = await emitted("fd2-leapfrog", problem);
  expect(source).toContain("advances: true");
  const { createSolver } = await loadSource(source);
  const dt = 0.004;
  // The last strip has one, three and many rows.
  for (const cells of [
    [5, 4],
    [14, 34],
    [11, 35],
    [12, 45],
  ]) {
    const solver = createSolver({ cells, dt }).step();
    const levels = [0, 1, 2].map(() => solver.step().values().slice());
    const side = (x, y) => Math.sin(2 * Math.PI * x) * Math.cos(1.6 * Math.PI * y) + solver.t ** 2 * (x + y);
    expect(distance(levels[2], leapByHand(levels, cells, dt, boundary.all && side))).toBeLessThan(1e-13);
  }
});

test.each(["fd2-leapfrog", "lod-compact4-2d"])(
  "%s keeps its last good level, though it steps in place",
  async (scheme) => {
    const problem = wave("u_tt = laplacian(u) + sqrt(0.3005 - t)", "xy", "sin(x + y)", { manufactured: false });
    const { createSolver } = await compile(scheme, { ...problem, time: [0, 1] });
    const [failing, careful] = [0, 1].map(() => createSolver({ cells: 8, dt: 0.001 }));
    expect(() => {
      for (;;) failing.step();
    }).toThrow(/not finite/);
    expect(failing.steps).toBeGreaterThan(290);
    while (careful.t < failing.t - 1e-9) careful.step();
    expect(careful.t).toBeCloseTo(failing.t, 12);
    expect(failing.values()).toEqual(careful.values());
  },
);

const failing = (equation, u, rest = {}) =>
  manufactured({ equations: [equation], domain: { x: [0, 1] }, manufactured: false, exact: { u }, ...rest });

test.each([
  [
    "fd2-cn",
    failing("u_t = u_xx + log(u)", "0.6 - x"),
    /no finite value near x = 0\.625, where the solution is about -0\.025/,
  ],
  ["fd2-cn", failing("u_t = u_xx + 1e-200/u", "1e-200"), /infinite derivative by the solution near x = 0/],
  [
    "fd2-cn",
    failing("u_t = laplacian(u) + log(u)", "0.6 - r^2", {
      coordinates: "spherical",
      domain: { r: [0, 1] },
      boundary: { outer: "u = exact" },
    }),
    /no finite value near r = 0\.875/,
  ],
  ["fd4-rk4", failing("u_t = u_xx", "sin(pi*x)", { time: [0, 50] }), /has grown to .*unstable/],
])("a run that stops names the cause, case %#", async (scheme, problem, cause) => {
  const { createSolver } = await compile(scheme, problem);
  expect(() => createSolver({ cells: 8, dt: 0.125 }).advance()).toThrow(cause);
});

test.each([
  ["u_tt = laplacian(u) - x*y*u^3", "xy", [13, 37]],
  ["u_tt = laplacian(u) - y*z*u", "xyz", [11, 8, 20]],
  ["u_tt = u_yy + u_zz + u_yz/3", "xyz", [10, 7, 24]],
])("tiles give what plain loops do: %s", async (equation, axes, cells) => {
  const source = await emitted(
    "fd2-leapfrog",
    wave(equation, axes, `sin(2*x - t)*cos(y + 2*${axes.at(-1)} + t)`, { manufactured: false }),
  );
  await expectSame(source, [["if (bottom ===", "if (false && bottom ==="]], { cells, dt: 0.004 });
});

test("a costly value is found once for all the nodes that need it, and fixed data once for all steps", async () => {
  const problem = wave("u_tt = laplacian(u) - sinh(u)", "xy", "sin(2*x - t)*cos(y + t)");
  const shared = await compile("adi-compact4", problem);
  const bump = { ...problem, equations: ["u_tt = (1 + exp(-x*y))*laplacian(u)"] };
  const fixed = await compile("fd2-leapfrog", bump);
  /** The calls of a function for each node, in a step. */
  const calls = (name, { createSolver }) => {
    const solver = createSolver({ cells: 40, dt: 0.005 }).advance(0.1);
    const spy = vi.spyOn(Math, name);
    solver.step();
    const count = spy.mock.calls.length;
    spy.mockRestore();
    expect(solver.errors().u.max).toBeLessThan(name === "exp" ? 1e-5 : 1e-8);
    return count / 40 ** 2;
  };
  // Nine nodes need the derivative, in each of two factors: 18 calls would go on a single iteration.
  expect(calls("cosh", shared)).toBeLessThan(18);
  expect(calls("exp", fixed)).toBe(0);
});

// With one solve, no iteration makes up for a wrong factor.
const factored = { name: "factored-once", extends: "adi-compact4", linearize: "taylor" };

test.each([
  ["sweeps in place", "lod-compact4-2d", "u_tt = laplacian(u)"],
  ["factors that all lines share", factored, "u_tt = laplacian(u)"],
  ["factors that vary", factored, "u_tt = (1 + x*y)*laplacian(u) - u^3"],
])("lines side by side give the answer of pivoting each: %s", async (_, scheme, equation) => {
  const problem = wave(equation, "xy", "sin(2*x - t)*cos(y + t)", { manufactured: false });
  const { createSolver } = await compile(scheme, problem);
  const solve = () =>
    createSolver({ cells: [21, 19], dt: 0.02 })
      .advance(0.2)
      .values();
  const fast = solve();
  const spies = ["factor", "solveEach"].map((name) =>
    vi.spyOn(TridiagonalLines.prototype, name).mockReturnValue(false),
  );
  const pivoted = solve();
  const refusals = spies.flatMap((spy) => spy.mock.calls).length;
  vi.restoreAllMocks();
  expect(refusals).toBeGreaterThan(10);
  expect(distance(fast, pivoted)).toBeLessThan(1e-13);
});
