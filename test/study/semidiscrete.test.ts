import { compile, semidiscrete } from "schemegen";
import { expect, test } from "vitest";
import { workspace } from "../cli/shell.ts";
import {
  declare,
  distance,
  failure,
  largest,
  manufactured,
  periodic,
  plane,
  splines,
  THOROUGH,
  WITH_VELOCITY,
} from "../support.ts";

const dense = ({ size, starts, columns, values }) =>
  Array.from({ length: size }, (_, i) => {
    const row = Array(size).fill(0);
    for (let e = starts[i]; e < starts[i + 1]; e++) row[columns[e]] = values[e];
    return row;
  });
const times = (matrix, v) => dense(matrix).map((row) => row.reduce((total, entry, j) => total + entry * v[j], 0));
const plus = (y, h, k) => y.map((value, i) => value + h * k[i]);

function rungeKutta({ initial, rate, time: [start, end] }, steps) {
  const h = (end - start) / steps;
  let y = initial;
  for (let n = 0, t = start; n < steps; t = start + ++n * h) {
    const a = rate(t, y);
    const b = rate(t + h / 2, plus(y, h / 2, a));
    const c = rate(t + h / 2, plus(y, h / 2, b));
    const d = rate(t + h, plus(y, h, c));
    y = y.map((value, i) => value + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
  }
  return y;
}

test("differences and linear elements have the matrices of the textbooks", async () => {
  const band = (side, middle) => [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => [middle, side, 0][Math.abs(i - j)]));
  const differences = await semidiscrete("fd2-cn", "heat-sine", { cells: 4, set: { kappa: 2 } });
  expect(dense(differences.mass()).flat()).toEqual(band(0, 1));
  expect(dense(differences.jacobian()).flat()).toEqual(band(32, -64));
  const elements = await semidiscrete(declare(splines(1, { galerkin: true })), "heat-sine", { cells: 4 });
  const mass = dense(elements.mass()).flat();
  // A row may be scaled, so both matrices are compared in units of this one.
  const unit = mass[0] / (4 / 24);
  expect(distance(mass, band(unit / 24, unit / 6))).toBeLessThan(1e-14);
  expect(distance(dense(elements.jacobian()).flat(), band(4 * unit, -8 * unit))).toBeLessThan(1e-12);
});

const brief = { time: [0, 0.02] };
const radiating = manufactured({ ...brief, boundary: { left: "u_x - u^3 = exact", right: "u_x + 3*u = exact" } });
const constrained = manufactured({
  ...brief,
  equations: ["u_t = u_xx + v", "v - v_xx = u"],
  exact: { u: "sin(2*x - t)", v: "sin(2*x - t)/5" },
  boundary: { all: ["u = exact", "v = exact"] },
});
const MORE = [
  [{ differences: { order: 2 } }, constrained],
  [{ differences: { order: 4 } }, { ...plane, time: [0, 0.005] }],
  [splines(3), manufactured({ ...brief, equations: ["u_tt = u_xx - sin(u)"], ...WITH_VELOCITY })],
  [splines(3), manufactured({ ...brief, equations: ["(2 + u^2)*u_t = u_xx"] })],
  [splines(3, { galerkin: true }), periodic(brief)],
  [{ basis: { bspline: 2, continuity: 0 }, galerkin: true }, radiating],
  [{ volumes: { reconstruct: "weno5", flux: "rusanov" } }, periodic(brief)],
  [{ chebyshev: true }, constrained],
  [
    { fourier: true },
    periodic({ ...brief, equations: ["i*u_t + u_xx + abs(u)^2*u = 0"], exact: { u: "exp(i*(x - t))" } }),
  ],
  [{ differences: { order: 2 } }, manufactured({ time: [1e6, 1e6 + 0.02] })],
];

test.each([[splines(3), radiating], [{ chebyshev: true }, radiating], ...(THOROUGH ? MORE : [])])(
  "another method reaches the scheme's own solution, and the matrices suit the right side, case %#",
  async (space, problem) => {
    const [scheme, cells] = [declare(space), 8];
    const system = await semidiscrete(scheme, problem, { cells });
    const [start, t] = system.time;
    const solver = (await compile(scheme, problem)).createSolver({ cells, dt: (t - start) / 20 }).advance();
    const y = rungeKutta(system, 40);
    for (const name of solver.components)
      expect(distance(system.solution(t, y).values(name), solver.values(name))).toBeLessThan(1e-8);

    const side = system.rightSide(t, y);
    expect(distance(times(system.mass(t, y), system.rate(t, y)), side)).toBeLessThan(1e-11 * largest(side));
    const v = y.map((_, i) => Math.sin(i * i));
    const slope = plus(system.rightSide(t, plus(y, 1e-6, v)), -1, system.rightSide(t, plus(y, -1e-6, v))).map(
      (each) => each / 2e-6,
    );
    expect(distance(times(system.jacobian(t, y), v), slope)).toBeLessThan(1e-6 * largest(slope));
  },
);

test("a function of the caller's needs its derivative only where the space does", async () => {
  const problem = {
    ...manufactured(brief),
    manufactured: false,
    functions: { "g(t)": 0 },
    boundary: { all: "u = g(t)" },
  };
  const options = { cells: 8, functions: { g: Math.sin } };
  const system = await semidiscrete("fd2-cn", problem, options);
  expect(system.solution(0.01, system.initial).values()[0]).toBeCloseTo(Math.sin(0.01), 14);
  expect(() => system.rate(0, [1, 2])).toThrow(/7 values/);
  expect((await failure(semidiscrete("quintic-radau", problem, options))).message).toMatch(/g_t/);
});

test.runIf(THOROUGH)(
  "a rate with no derivative at the start leaves the system whole, and a memory is refused",
  async () => {
    const problem = periodic({ equations: ["u_t = u_xx + sqrt(u)"], manufactured: false, initial: { u: 0 } });
    const { rate } = await semidiscrete("fd2-cn", problem, { cells: 4 });
    expect([...rate(0, [4, 4, 4, 4])]).toEqual([2, 2, 2, 2]);
    expect((await semidiscrete("muscl-ssp2", "dam-break", { cells: 12 })).size).toBe(24);
    expect((await failure(semidiscrete("cubic-l1", "subdiffusion", { cells: 8 }))).message).toMatch(/fractional/);
  },
);

test.runIf(THOROUGH)("the command writes Matrix Market files", () => {
  const { schemegen, read } = workspace();
  expect(schemegen("semidiscrete fd2-cn heat-sine --cells 3 -o ode").status).toBe(0);
  const [head, ...lines] = read("ode/jacobian.mtx").trim().split("\n");
  expect(head).toBe("%%MatrixMarket matrix coordinate real general");
  expect(
    distance(lines.join(" ").split(" ").map(Number), [2, 2, 4, 1, 1, -18, 1, 2, 9, 2, 1, 9, 2, 2, -18]),
  ).toBeLessThan(1e-13);
  expect(read("ode/initial.mtx")).toMatch(/array real general\n2 1\n0\.866/);
});
