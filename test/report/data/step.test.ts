import { evaluate } from "mathjs";
import { compile, inspect, latex } from "schemegen";
import { expect, test } from "vitest";
import { inspectionReport } from "../../../src/report/document/inspection/inspection.ts";
import { textOf } from "../../../src/report/print/text.ts";
import {
  declare,
  distance,
  ENDS,
  manufactured,
  periodic,
  plane,
  splines,
  TAU,
  THOROUGH,
  WITH_VELOCITY,
} from "../../support.ts";
import { PrintedStep } from "./printed-step.ts";

const [N, dt] = [12, 0.01];
const LINEAR = { equations: ["u_t + u_x/2 = (1 + x/4)*u_xx/3 - u"], exact: { u: "sin(2*x - t)" } };
const HEAT = { ...LINEAR, equations: ["u_t = u_xx/3"] };
const UNFORCED = { ...HEAT, manufactured: false, exact: { u: "exp(-3*t)*sin(3*x)" } };
const BURGERS = { ...LINEAR, equations: ["u_t + u*u_x = u_xx/3"] };
const SYSTEM = {
  equations: ["u_t = u_xx + v_x", "v_t = v_xx/2 - u*v"],
  exact: { u: "sin(x - t)", v: "cos(x + t)" },
  initial: { u: "exact", v: "exact" },
  boundary: { all: ["u = exact", "v_x = exact"] },
};
const WAVES = { ...SYSTEM, equations: ["u_t = -v_x", "v_t = -2*u_x"], boundary: { all: ["u = exact"] } };
const order = (value, more) => ({ differences: { order: value, ...more } });
const BDF2 = { formula: "u[n+1] = 4/3*u[n] - u[n-1]/3 + 2/3*dt*u_t[n+1]", start: { tableau: "sdirk2" } };

const CASES = [
  ["differences", declare(order(2), "trapezoid"), manufactured(LINEAR)],
  ["Newton's method on splines", declare(splines(3), "trapezoid"), manufactured({ ...BURGERS, boundary: ENDS.Robin })],
  ["Galerkin's method", declare(splines(3, { galerkin: true }), "trapezoid"), manufactured(UNFORCED)],
  ["stages", declare(order(4), "heun"), manufactured({ ...HEAT, boundary: ENDS.Robin })],
  ["two steps", declare(order(2), BDF2), periodic(HEAT)],
  ...(THOROUGH
    ? [
        ...Object.values(ENDS).flatMap((boundary) => [
          ["wide differences", declare(order(4), "backward-euler"), manufactured({ ...LINEAR, boundary })],
          ["quintic splines", declare(splines(5), "trapezoid"), manufactured({ ...HEAT, boundary })],
          ["stages on splines", declare(splines(3), "sdirk2"), manufactured({ ...HEAT, boundary })],
        ]),
        ["one Newton step", declare(splines(5), "trapezoid", { linearize: "taylor" }), manufactured(BURGERS)],
        ["a lagged factor", declare(order(2), "trapezoid", { linearize: "lagged" }), manufactured(BURGERS)],
        ["Newton's method on differences", declare(order(2), "trapezoid"), manufactured(BURGERS)],
        ["Newton's method on two steps", declare(order(2), BDF2), manufactured(BURGERS)],
        [
          "a condition whose weights vary in time",
          declare(order(2), "trapezoid"),
          manufactured({ ...HEAT, boundary: { all: ["u_x - u/(3 + sin(9*t)) = exact"] } }),
        ],
        ["a quotient", declare(order(2), "trapezoid"), manufactured({ ...HEAT, equations: ["u_t = u_xx/(2 + u)"] })],
        [
          "a choice",
          declare(order(2), "heun"),
          manufactured({ ...UNFORCED, equations: ["u_t = u_xx/3 + (x < 1 ? 2 : 0)"] }),
        ],
        ["midpoints", declare(splines(2), "trapezoid"), manufactured(LINEAR)],
        ["compact differences", declare({ differences: { compact: [-1, 0, 1] } }, "trapezoid"), periodic(HEAT), 1],
        ["a system", declare(order(2), "trapezoid"), manufactured(SYSTEM)],
        ["a system on splines", declare(splines(3), "trapezoid"), manufactured(SYSTEM)],
        ["a staggered grid", declare(order(2, { staggered: true }), "trapezoid"), manufactured(WAVES)],
        ["summation by parts", "sbp4-rk4", manufactured(WAVES)],
        ["a basis with long weights", "tension-cn", manufactured(HEAT)],
        ["a formula in the grid values", "lax-wendroff", periodic({ ...LINEAR, equations: ["u_t + 2*u_x = 0"] })],
        ["leapfrog", "fd2-leapfrog", manufactured({ ...LINEAR, equations: ["u_tt = u_xx - u"], ...WITH_VELOCITY })],
      ]
    : []),
];

/** One step of the printed tableau, on the printed system that is discrete in space. */
function takeStages(printed, system, { A, b, c }) {
  const number = (text) => printed.value(text, 0, "n");
  const [[stored], rates] = [printed.sides(system, "n"), []];
  for (const [i, row] of [...A, b].entries()) {
    const level = i < A.length ? `(${i})` : "n+1";
    printed.times[level] = printed.times.n + number(c[i] ?? "1") * dt;
    printed.solve(level, () => {
      const [left, right] = printed.sides(system, level);
      const gain = (k) => [...rates, right].reduce((all, rate, m) => all + number(row[m] ?? "0") * rate[k], 0);
      return left.map((value, k) => value - stored[k] - dt * gain(k));
    });
    rates.push(printed.sides(system, level)[1]);
  }
}

test.each(CASES)("the printed matrices take the solver's step: %s", async (_, scheme, problem, rows = 3) => {
  const report = await inspect(scheme, problem);
  const solver = (await compile(scheme, problem)).createSolver({ cells: N, dt }).step().step();
  const isPeriodic = problem.boundary === "periodic";
  const [left, h] = isPeriodic ? [0, TAU / N] : [0.2, 1.5 / N];
  const constants = { h, dt, ...Object.fromEntries(Object.entries(report.parameters).map(([k, v]) => [k, Number(v)])) };
  const printed = new PrintedStep(report, { N, h, left, periodic: isPeriodic, constants });
  printed.read("n-1", solver, rows);
  printed.read("n", solver.step(), rows);
  printed.read("n+1", solver.step(), rows);
  const wanted = printed.vectorAt("n+1");
  const [{ equations, system, iteration }] = report.step.solves;
  if (report.step.stages) takeStages(printed, system, report.tableaux[0]);
  else {
    for (const equation of equations)
      expect(printed.value(`${equation.replace(" = ", " - (")})`, N / 2)).toBeCloseTo(0, 8);
    // The solution is a fixed point of each solve.
    if (iteration) [printed.levels["*"], printed.times["*"]] = [printed.levels["n+1"], printed.times["n+1"]];
    printed.solve("n+1", () => {
      const [left, right] = printed.sides(system, "n+1");
      return left.map((value, k) => value - right[k]);
    });
  }
  expect(distance(wanted, printed.vectorAt("n"))).toBeGreaterThan(1e-3);
  expect(distance(wanted, printed.vectorAt("n+1"))).toBeLessThan(1e-9);
});

test.runIf(THOROUGH)("in two dimensions, the solver's levels meet the printed equation", async () => {
  const problem = { ...plane, manufactured: false };
  const { step, numbers } = await inspect("fd2-cn", problem);
  const solver = (await compile("fd2-cn", problem)).createSolver({ cells: [12, 8], dt });
  const levels = { n: solver.values().slice(), "n+1": solver.step().values().slice() };
  const grid = { dt, h: 0.1, hy: 0.125, j: 5, k: 3 };
  const used = (text) => text.replace(/\w+/g, (name) => (numbers[name] ? `(${numbers[name]})` : name));
  const sides = used(step.solves[0].equations[0])
    .replace(/u\[(.*?),(.*?),(.*?)\]/g, (_, j, k, n) => `(${levels[n][evaluate(`${j} + 13*(${k})`, grid)]})`)
    .replaceAll("x[j]", "0.7")
    .split(" = ")
    .map((side) => evaluate(side, grid));
  expect(Math.abs(sides[0])).toBeGreaterThan(0.1);
  expect(sides[0]).toBeCloseTo(sides[1], 10);
});

const heat = (more = {}) => ({
  name: "rod",
  equations: ["u_t = u_xx"],
  domain: { x: [0, 1] },
  time: [0, 0.1],
  initial: { u: "sin(pi*x)" },
  boundary: { all: ["u = 0"] },
  ...more,
});

test("Crank-Nicolson is one equation and two matrices, in the terminal and in LaTeX", async () => {
  const report = await inspect("fd2-cn", heat(), { cells: 8 });
  expect(report.step.solves[0].system).toEqual(["A*u[n+1] = B*u[n]"]);
  expect(textOf(inspectionReport(report).blocks)).toMatch(/hold u\[1\] to u\[N-1\].*A =\n( +\[ .{9,80} \]\n){5} +B =/s);
  const page = await latex(report);
  expect(page).toMatch(/\\begin\{equation\}\nu_\{j\}\^\{n\+1\} - .* = u_\{j\}\^\{n\} \+ .*\n\\end\{equation\}/);
  expect(page).toMatch(/\\begin\{equation\}\nA = \\begin\{bmatrix\}/);
});

test("the symbols of the step give way to a problem's names", async () => {
  const parameters = { A: 1, B: 1, b: 1, j: 1, n: 1, N: 1, u0: 1, k1: 1, k_1: 1 };
  const problem = heat({ equations: ["u_t = A*B*b*j*n*N*k1*k_1*u_xx"], parameters, boundary: { all: ["u = u0"] } });
  const report = await inspect("fd2-cn", problem, { cells: 8 });
  expect(report.step.solves[0].system).toEqual(["P*u[n+1] = E*u[n] + e"]);
  const page = await latex(report);
  expect(page).toContain("u_{J-1}^{m+1}");
  expect(page).toContain(String.raw`u_{0} = \mathrm{u0}`);
  expect(page).toContain(String.raw`k_{1}\,\mathrm{k\_1}`);
  expect(page).not.toMatch(/[_^]\{[jnN][-+}]/);
});
