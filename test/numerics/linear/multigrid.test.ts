import { compile } from "schemegen";
import { afterEach, describe, expect, test, vi } from "vitest";
import { Multigrid } from "../../../src/numerics/linear/multigrid/multigrid.ts";
import { SparseSystem } from "../../../src/numerics/linear/sparse.ts";
import { NO_COMPILER } from "../../emit/c/support.ts";
import { declare, distance, manufactured, maxError, splines, THOROUGH } from "../../support.ts";

afterEach(() => vi.restoreAllMocks());

/** What some work returns, with the cycles that it took in all and for each solve that took any. */
function counted(work) {
  const [cycle, solve, counts] = [Multigrid.prototype.solve, SparseSystem.prototype.solve, []];
  let cycles = 0;
  vi.spyOn(Multigrid.prototype, "solve").mockImplementation(function (b, x) {
    cycles++;
    cycle.call(this, b, x);
  });
  vi.spyOn(SparseSystem.prototype, "solve").mockImplementation(function (tolerance) {
    const [before, outcome] = [cycles, solve.call(this, tolerance)];
    if (cycles > before) counts.push(cycles - before);
    return outcome;
  });
  const result = work();
  vi.restoreAllMocks();
  return { result, cycles, most: Math.max(0, ...counts) };
}

describe("a matrix of fluxes between the cells of a box", () => {
  /** `conductivity` takes the place of a face and its axis. Zero lies beyond each side, unless the box is `periodic`. */
  function fill(system, cells, { conductivity = () => 1, periodic = false, shift = 0, scale = () => 1 }) {
    const strides = cells.map((_, axis) => cells.slice(0, axis).reduce((a, b) => a * b, 1));
    system.clear();
    for (let row = 0; row < system.size; row++) {
      const index = cells.map((n, axis) => Math.floor(row / strides[axis]) % n);
      system.add(row, shift * scale(row));
      for (const [axis, n] of cells.entries()) {
        for (const side of [-1, 1]) {
          const face = index.map((i, k) => (i + 0.5 + (k === axis ? side / 2 : 0)) / cells[k]);
          const [weight, next] = [conductivity(face, axis) * scale(row), index[axis] + side];
          system.add(row, weight);
          if (periodic || (next >= 0 && next < n))
            system.add(row + (((next + n) % n) - index[axis]) * strides[axis], -weight);
        }
      }
      system.endRow();
    }
    return system;
  }
  const systemOf = (cells) => {
    const size = cells.reduce((a, b) => a * b);
    return new SparseSystem(size, { block: 1, conditions: new Int32Array(size) });
  };
  /** Solves for a known vector, which is smooth and rough at once. Returns the cycles. */
  function cyclesOf(system) {
    const wanted = system.vector.map((_, i) => 1 + Math.sin(i * i) / 10);
    system.vector.set(wanted.map((_, i) => system.times(i, wanted)));
    const { result, cycles } = counted(() => system.solve(1e-13));
    expect(result).toBe("solved");
    expect(distance(system.vector, wanted)).toBeLessThan(1e-6);
    return cycles;
  }
  const cyclesOn = (cells, options = {}) => cyclesOf(fill(systemOf(cells), cells, options));
  const islands = (place) => (place.reduce((total, x) => total * Math.sin(10 * x), 1) > 0.1 ? 1e4 : 1);

  test.each([
    ["even", {}],
    ["periodic", { periodic: true, shift: 1e-4 }],
    ["with islands", { conductivity: islands }],
    ["anisotropic", { conductivity: ([x, y], axis) => (axis ? 1 : Math.exp(10 * (x - y))) }],
    ["with rows of any scale and sign", { scale: (row) => Math.sinh(9 * Math.sin(row + 1)) }],
  ])("takes few cycles on any grid: %s", (_, options) => {
    for (const cells of [[97, 101], [23, 19, 21], ...(THOROUGH ? [[293, 256]] : [])]) {
      const cycles = cyclesOn(cells, options);
      expect(cycles, String(cells)).toBeGreaterThan(0);
      expect(cycles, String(cells)).toBeLessThan(26);
    }
  });

  test.runIf(THOROUGH)("takes hardly more cycles for sixteen times the unknowns", () => {
    expect(cyclesOn([400, 400])).toBeLessThanOrEqual(cyclesOn([100, 100]) + 2);
  });

  test("is left to the factors if it is small, or if its diagonal dominates", () => {
    expect([cyclesOn([40, 40]), cyclesOn([100, 100], { shift: 1 })]).toEqual([0, 0]);
  });

  test("is solved by the factors where multigrid fails, which is tried again later", () => {
    const cells = [90, 90];
    const system = systemOf(cells);
    expect(cyclesOf(fill(system, cells, { shift: -0.05 }))).toBeGreaterThan(80);
    expect(cyclesOf(system)).toBe(0);
    // Each of these is too unlike the last for its factors to serve.
    const later = Array.from({ length: 10 }, (_, k) =>
      cyclesOf(fill(system, cells, { conductivity: (_, axis) => (axis === k % 2 ? 1 : 1e-4) })),
    );
    expect(later[0]).toBe(0);
    expect(later.at(-1)).toBeGreaterThan(0);
  });
});

// Every scheme here is exact for these solutions, so all of the error is that of the solves.
const u = "(1 + t)*(1 + x^2 - x*y + y^2/2)";
const v = "(2 - t)*(x*y + y^2)";
const square = (overrides = {}) =>
  manufactured({
    equations: ["u_t = (1 + x*y)*u_xx + u_yy"],
    domain: { x: [0, 1], y: [0, 1] },
    time: [0, 1],
    exact: { u },
    ...overrides,
  });
const pair = (equations, boundary) =>
  square({ equations, boundary, exact: { u, v }, initial: { u: "exact", v: "exact" } });
const boundary = { left: "u_x = exact", right: "u_x + u = exact", bottom: "u = exact", top: "u_y = exact" };
const differences = (order, more = {}) => ({ differences: { order }, ...more });
const nonlinear = square({ equations: ["u_t = div((1 + u^2)*grad(u))"], boundary });
const options = { cells: [97, 90], dt: 0.05 };

const QUICK = [
  ["Newton's method, with sides of every kind", "fd2-cn", nonlinear],
  ["splines", "cubic-theta", square({ boundary })],
  ["coupled stages", declare(differences(2), "radau2"), square({ boundary })],
];
const MORE = [
  ["wide stencils", declare(differences(4), "trapezoid"), square({ boundary })],
  ["quintic splines", declare(splines(5), "trapezoid"), square()],
  ["elements", declare({ basis: { bspline: 2, continuity: 0 }, galerkin: true }, "trapezoid"), square()],
  ["a graded mesh", declare(differences(2, { mesh: { map: "(s + 9*s^3)/10" } }), "trapezoid"), square({ boundary })],
  ["convection", "fd2-cn", square({ equations: ["u_t + 60*u_x - 40*x*u_y = u_xx + u_yy"] })],
  ["a wave", "fd2-cn", square({ equations: ["u_tt = 100*(u_xx + u_yy)"], initial: { u: "exact", u_t: "exact" } })],
  [
    "fields with different sides",
    "fd2-cn",
    pair(["u_t = u_xx + u_yy - 10*v", "v_t = 3*(v_xx + v_yy) + 10*u"], {
      left: ["u = exact", "v_x = exact"],
      right: ["u = exact", "v_x = exact"],
      bottom: ["u_y = exact", "v = exact"],
      top: ["u = exact", "v = exact"],
    }),
  ],
  [
    "fields that diffuse only in each other's equation",
    "fd2-cn",
    pair(["u_t = -v_xx - v_yy", "v_t = u_xx + u_yy"], { all: ["u = exact", "v = exact"] }),
  ],
  [
    "a constraint with a free constant",
    "fd2-cn",
    square({
      equations: ["u_t = u_xx + u_yy + p_x", "p_xx + p_yy = u_x"],
      exact: { u, p: "(1 + t)*(x^2 - y^2 + x*y - 1/4)" },
      boundary: Object.fromEntries(
        Object.entries({ left: "x", right: "x", bottom: "y", top: "y" }).map(([side, axis]) => [
          side,
          ["u = exact", `p_${axis} = exact`],
        ]),
      ),
    }),
  ],
  [
    "a steady state",
    "fd2-cn",
    { ...nonlinear, time: "steady", initial: { u: 1 }, exact: { u: "1 + x^2 - x*y + y^2/2" } },
  ],
];

test.each([...QUICK, ...(THOROUGH ? MORE : [])])("multigrid serves %s", async (_, scheme, problem) => {
  const { createSolver } = await compile(scheme, problem, { backend: "typescript" });
  const steady = problem.time === "steady";
  const { result, most } = counted(() =>
    steady ? createSolver({ cells: options.cells }).advance() : createSolver(options).step(),
  );
  expect(maxError(result)).toBeLessThan(1e-9);
  expect(most).toBeGreaterThan(0);
  expect(most).toBeLessThan(32);
});

test("a state with the levels of multigrid goes on with the same bits", async () => {
  const { createSolver } = await compile("fd2-cn", nonlinear, { backend: "typescript" });
  const solver = createSolver(options).step();
  const state = solver.save();
  const wanted = solver.step().values().slice();
  for (const other of [createSolver(options), solver])
    expect(distance(other.restore(state).step().values(), wanted)).toBe(0);
});

test.runIf(THOROUGH).each(["wasm", ...(NO_COMPILER ? [] : ["native"])])("%s runs multigrid too", async (backend) => {
  const { createSolver } = await compile("fd2-cn", nonlinear, { backend });
  expect(maxError(createSolver(options).step().step())).toBeLessThan(1e-9);
});
