// The analysis describes the step that runs. Each claim is set against runs, or against a formula from the literature.
import { compile, converge, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { gridOf } from "../../src/analyze/grid.ts";
import { dispersionOf } from "../../src/analyze/problem/dispersion.ts";
import { waveLimit } from "../../src/analyze/stability/step-limit.ts";
import { wavesOn } from "../../src/analyze/stability/waves.ts";
import { prepare } from "../../src/study/load/prepare.ts";
import { declare, expectOrder, maxError, splines, thinned } from "../support.ts";
import { differences, formula, math, model } from "./support.ts";

const file = (name) => `test/cases/${name}.yaml`;
const termsOf = ({ stepError }, scope, wanted) =>
  stepError.equations
    .flatMap(({ terms }) => terms.filter(wanted))
    .reduce((total, { formula }) => total + math.evaluate(formula, scope), 0);

describe("a factored matrix", () => {
  const CN = "u[n+1] = u + dt/2*(u_t + u_t[n+1])";
  const factored = (text, linearize, space = differences(2), rest = {}) =>
    declare(space, { formula: text, directions: "factors", ...rest }, { linearize });
  const heat = (exact, domain = { x: [0, 1], y: [0, 1] }) => ({
    name: "heat",
    equations: ["u_t = laplacian(u)"],
    manufactured: true,
    domain,
    time: [0, 0.5],
    initial: { u: "exact" },
    boundary: { all: ["u = exact"] },
    exact: { u: exact },
  });

  test("has Douglas's factor and splitting term, and no warning", async () => {
    const report = await inspect(file("doug"), file("heat2"), { cells: 8 });
    const scope = { dt: 0.3, h: 0.4, hy: 0.7, theta: 1.1, theta_y: 2.3 };
    const [a, b] = [(0.6 * Math.sin(0.55) ** 2) / 0.16, (0.6 * Math.sin(1.15) ** 2) / 0.49];
    expect(math.evaluate(report.amplification.factor, scope)).toBeCloseTo(((1 - a) * (1 - b)) / (1 + a) / (1 + b), 12);
    // On exp(x + 2y + 5t), the trapezoidal rule leaves -u_ttt/12 and the factors u_xxyyt/4.
    const jets = { dt: 1, u_ttt: 125, u_xxxxxx: 1, u_xxxxyy: 4, u_xxyyyy: 16, u_yyyyyy: 64 };
    expect(termsOf(report, jets, ({ dt }) => dt === 2)).toBeCloseTo(-125 / 12 + 20 / 4, 12);
    expect(report.order.expected).toEqual({ space: 2, time: 2 });
    expect(report.warnings).toEqual([]);
  });

  test.each([
    ["in three dimensions", factored(CN, "taylor"), "u_t = u_xx + 2*u_yy + u_zz/2 - 3*u", 3],
    ["with a correction", factored(CN, { rule: "taylor", corrections: 1 }), "u_t = u_xx + u_xy/2 + u_yy", 2],
    ["with splines", factored("u[n+1] = u + dt*u_t[n+1]", "taylor", splines(3)), "u_t = u_xx + u_yy - u", 2],
  ])("multiplies a wave as the solver does, %s", async (_, scheme, equation, axes) => {
    const names = ["x", "y", "z"].slice(0, axes);
    const problem = model(equation, {
      domain: Object.fromEntries(names.map((name) => [name, [0, 1]])),
      initial: { u: `cos(2*pi*(${names.map((name, k) => `${k + 1}*${name}`).join(" + ")}))` },
    });
    const solver = (await compile(scheme, problem)).createSolver({ cells: 8, dt: 0.02 });
    const { amplification } = await inspect(scheme, problem, { cells: 8, dt: 0.02 });
    const angle = Math.PI / 4;
    const scope = { dt: 0.02, h: 1 / 8, hy: 1 / 8, hz: 1 / 8, theta: angle, theta_y: 2 * angle, theta_z: 3 * angle };
    expect(math.re(math.evaluate(amplification.factor, scope))).toBeCloseTo(solver.advance(0.02).values()[0], 10);
  });

  test("does not converge with dt ~ h where the data vary at a corner, and says so", async () => {
    const { order, warnings } = await converge(file("doug"), heat("exp(-t)*cos(x + 2*y)"), { cells: 8, dt: 0.1 });
    expect(order.expected).toBe(0);
    expectOrder(order.observed, 0);
    expect(warnings.join()).toMatch("where two sides meet");
  });

  test("keeps its order where the data vary only between the corners", async () => {
    const problem = heat("cos(3*t)*sin(pi*x)*exp(y)");
    const { order, warnings } = await converge(file("doug"), problem, { cells: 8, dt: 0.1 });
    expectOrder(order.observed, 2);
    expect([order.expected, warnings]).toEqual([2, []]);
  });
});

describe("the error of a constraint", () => {
  const inSpace = async (scheme, sign = 1) =>
    termsOf(await inspect(scheme, file("heatp")), { h: 1, u_xxxxx: sign, u_xxxxxx: 1 }, ({ dt }) => dt === 0);

  test("gives the error that a run has", async () => {
    const constant = await inSpace(file("dq-rk4"));
    expect(constant).toBeCloseTo(12 / 1080, 14);
    const solver = (await compile(file("dq-rk4"), file("heatp"))).createSolver({ cells: 64, dt: 0.001 });
    expect(maxError(solver.advance()) / (constant * (Math.PI / 32) ** 4 * Math.exp(-1))).toBeCloseTo(1, 2);
  });

  const RULES = ["sdirk3", "gauss2", { formula: "u[n+1] = u + dt*u_t[n+1]" }, "radau3", "esdirk4"];
  test.each(thinned(RULES, 2).flatMap((time) => ["imposed", "averaged"].map((constraint) => [time, constraint])))(
    "is counted once under %j, %s",
    async (time, constraint) => {
      const scheme = declare(splines(3), time, { rewrite: { highestDerivative: 1, constraint } });
      // An averaged constraint is written with the other sign.
      expect(await inSpace(scheme, constraint === "averaged" ? -1 : 1)).toBeCloseTo(12 / 1080, 14);
    },
  );
});

test.each([
  ["muscl", "adv"],
  ["doug", "heat2"],
  ["dq-rk4", "heatp"],
  ["drp2", "adv"],
  ["weno", "burg"],
  ["lf", "adv"],
])("the compiled step bears out what is derived of %s", async (scheme, problem) => {
  const { evidence } = await inspect(file(scheme), file(problem));
  expect(evidence).toMatchObject({ order: "checked", stepError: "checked", stable: "checked", stepLimit: "checked" });
  expect(evidence.amplification).toBe(scheme === "muscl" ? "unchecked" : "checked");
});

describe("slow growth", () => {
  test.each([
    ["WENO", file("weno"), file("burg"), {}],
    ["central differences", formula("u[n+1] = u + dt*u_t"), file("adv"), { dt: 1e-4 }],
    [
      "Heun's method",
      declare(differences(2), {
        tableau: {
          A: [
            [0, 0],
            [1, 0],
          ],
          b: [0.5, 0.5],
        },
      }),
      file("adv"),
      {},
    ],
  ])("of %s has one verdict", async (_, scheme, problem, grid) => {
    const { stability, stepLimit, warnings } = await inspect(scheme, problem, grid);
    expect(stepLimit.verdict).toBe("unstable for every step");
    expect(stability).toMatchObject({ unstable: { mode: "wave", slow: true }, stepLimit: null });
    expect(warnings).toEqual([]);
  });

  test.each([
    ["the averaging of neighbours on a slope", file("lf"), file("burg")],
    ["terms of lower order at Courant number 1", "taylor-explicit-4", "encinas-quadratic"],
    ["steps too long for a reaction", "three-level-linearized", "wang-bai-turing-waves"],
    ["a coefficient that varies between neighbours", "lod-compact4-2d", "wu-sine-gordon-forced-2d", 0.02],
  ])("is not read into %s", async (_, scheme, problem, dt?) => {
    const { program } = await prepare(scheme, problem);
    const { state } = dispersionOf(program);
    const span = state.end - state.start;
    const cells = state.domain.map(() => 64);
    const step = program.requiredStep ? (state.domain[0].right - state.domain[0].left) / 64 : (dt ?? span / 100);
    const waves = wavesOn(program, gridOf(program, cells, step, span));
    expect(waveLimit(waves).verdict).toMatch(/^stable/);
  });

  test("just beyond a limit has one verdict", async () => {
    const dt = 0.50005 * (Math.PI / 8) ** 2;
    const { stability } = await inspect(formula("u[n+1] = u + dt*u_t"), file("heatp"), { cells: 16, dt });
    expect(stability.unstable.slow).toBe(true);
    expect(stability.stepLimit).toBeLessThan(dt);
  });
});

describe("a quotient of h and dt in the error", () => {
  const FILTERED = formula("u[n+1] = u + dt/2*(u_t + u_t[n+1]) - delta2(delta2(u, x), x)/16");
  const DU_FORT = formula("(u[n+1] - u[n-1])/(2*dt) = (u[j+1] - u[n+1] - u[n-1] + u[j-1])/h^2", { start: "exact" });

  test.each([
    ["h^2/dt", file("lf"), "adv", 1, { space: 1, time: 1 }, 0.001, 0.1],
    ["h^4/dt", FILTERED, "adv", 1, { space: 2, time: 2 }, 0.0005, 0.1],
    ["dt^2/h^2", DU_FORT, "heatp", 2, { space: 2, time: 1 }, 0.1, 0.02],
  ])(
    "%s sets the path and the orders, and a run warns where it dominates",
    async (_, scheme, name, along, expected, bad, good) => {
      const problem = file(name);
      expect((await inspect(scheme, problem)).order).toMatchObject({ along, expected });
      const { order } = await converge(scheme, problem, { cells: 32, dt: good, power: along, levels: 3 });
      expectOrder(order.observed, expected.space);
      expect(order.expected).toBe(expected.space);
      const warnings = async (dt) => (await run(scheme, problem, { cells: 32, dt })).warnings.join();
      expect(await warnings(bad)).toContain("times the other terms");
      expect(await warnings(good)).not.toContain("times the other terms");
    },
  );
});
