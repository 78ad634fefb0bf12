// Families of every kind, against known methods and observed orders; and the answers where there is nothing to find.
import { design, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { workspace } from "../../cli/shell.ts";
import { expectOrder, failure, THOROUGH, timeOrder, WITH_VELOCITY } from "../../support.ts";
import {
  ADVECTION,
  alike,
  COMPACT,
  designed,
  EULER,
  family,
  growthOf,
  HEAT,
  MASS,
  model,
  NONLINEAR,
  THREE_POINTS,
} from "./support.ts";

const WAVE = model("u_tt = u_xx", "sin(x - t)", WITH_VELOCITY);
const PLATE = model("u_t = u_xx + u_yy", "exp(-2*t)*sin(x)*sin(y)", { domain: { x: [0, "2*pi"], y: [0, "2*pi"] } });

const inTime = (parameters, time) => family(parameters, THREE_POINTS, time);
const multistep = (parameters, formula) => inTime(parameters, { formula, start: { tableau: "radau3" } });
const TWO_STEPS = multistep({ a: 0, b: 1, c: 2, d: 0 }, "u[n+1] = a*u[n] + b*u[n-1] + dt*(c*u_t[n] + d*u_t[n-1])");

function explicit(stages) {
  const numbers = Array.from({ length: stages }, (_, i) => i + 1);
  const [A, b] = [numbers.map((i) => numbers.map((j) => (j < i ? `a${i}${j}` : 0))), numbers.map((i) => `b${i}`)];
  return inTime(alike([...A.flat().filter(Boolean), ...b].join(), "1/3"), { tableau: { A, b } });
}

test.each([
  [{ free: "x" }, /no numerical parameter "x"/],
  [{}, /no parameter is freed.*w, theta/],
  [{ free: "w", tie: "dt = h + h^2" }, /tie: this does not make dt a multiple/],
  [{ free: "w", for: "dispersion", band: 4 }, /band: .*at most pi/],
  [{ free: "theta", for: "dispersion", band: 1 }, /theta cannot change the modified wavenumber/],
  [{ for: "step", stages: 2, keepOrder: 3 }, /needs a stage for each order/],
])("%j is refused", async (options, message) => {
  expect((await failure(design(MASS, HEAT, options))).message).toMatch(message);
});

test.runIf(THOROUGH)("a family with no solution gets the term that is in the way", async () => {
  const { solutions, notes } = await design(EULER, PLATE, { free: "r", tie: "dt = r*h^2", cells: 8 });
  expect(solutions).toEqual([]);
  expect(notes[0]).toMatch(/no real value of r can raise it.*r\*u_xxyy/);
});

describe.runIf(THOROUGH)("other families", () => {
  test.each([
    [
      "a biased compact stencil",
      family(
        alike("l,a,b,c", "1/2"),
        {
          stencils: {
            u_x: { offsets: [-1, 0, 1], weights: ["a", "b", "c"], compact: [-1, 0], compactWeights: ["l", 1] },
          },
        },
        "rk4",
      ),
      ADVECTION,
      { values: { l: "1/2", a: "-5/4", b: "1", c: "1/4" }, order: { space: 3 }, stable: true },
    ],
    [
      "Numerov's method",
      inTime(
        { b: 0 },
        {
          form: "u_tt = F",
          formula: "u[n+1] = 2*u[n] - u[n-1] + dt^2*(b*F[n+1] + (1 - 2*b)*F[n] + b*F[n-1])",
          start: { taylor: 4 },
        },
      ),
      WAVE,
      { values: { b: "1/12" }, order: { time: 4 }, errorConstant: { time: expect.closeTo(-1 / 240, 12) } },
    ],
    [
      "the backward differences of three steps",
      multistep(alike("a,b,c,d", 0), "u[n+1] = a*u[n] + b*u[n-1] + c*u[n-2] + dt*d*u_t[n+1]"),
      HEAT,
      { values: { a: "18/11", b: "-9/11", c: "2/11", d: "6/11" }, order: { time: 3 } },
    ],
    [
      "the limiter of order 3",
      family({ k: 0 }, { volumes: { reconstruct: { limiter: "((1 - k)*r + 1 + k)/2" }, flux: "rusanov" } }, "ssp3"),
      ADVECTION,
      { values: { k: "1/3" }, order: { space: 3 } },
    ],
    [
      "the nodes of Radau",
      inTime({ a: "1/3", b: "1/2" }, { tableau: { nodes: ["a", "b", 1] } }),
      HEAT,
      { values: { a: expect.stringMatching(/^2\/5 . sqrt\(6\)\/10$/) }, order: { time: 5 }, aStable: true },
    ],
    [
      "Yoshida's composition",
      family(
        { w: "1/3" },
        { fourier: true },
        {
          parts: { phase: { exact: true }, stiff: { exact: true } },
          flows: { "S(s)": ["stiff(s/2)", "phase(s)", "stiff(s/2)"] },
          split: ["S(w*dt)", "S((1 - 2*w)*dt)", "S(w*dt)"],
        },
      ),
      "schrodinger-soliton",
      { numbers: { w: expect.closeTo(1 / (2 - Math.cbrt(2)), 13) }, order: { time: 4 } },
    ],
  ])("order finds %s", async (_, scheme, problem, expected) => {
    expect((await designed(scheme, problem)).solutions[0]).toMatchObject({
      ...expected,
      evidence: { order: "checked" },
    });
  });

  test.each([
    [
      "Lax and Wendroff's weights",
      inTime({ a: 1, b: 0, c: 0 }, { formula: "u[n+1] = a*u[j-1] + b*u[j] + c*u[j+1]" }),
      ADVECTION,
      { tie: "dt = nu*h", set: { nu: "1/2" } },
      { a: "3/8", b: "3/4", c: "-1/8" },
    ],
    ["the step at which leapfrog is exact", "fd2-leapfrog", WAVE, { free: "nu", tie: "dt = nu*h" }, { nu: "1" }],
    [
      "nine points in a plane",
      inTime({ g: 0 }, { formula: "u[n+1] = u + dt*u_t + g*dt/h^2*delta2(delta2(u, x), y)" }),
      PLATE,
      { free: "g,r", tie: "dt = r*h^2", cells: 12 },
      { g: "1/6", r: "1/6" },
    ],
  ])("a tie finds %s", async (_, scheme, problem, options, values) => {
    const { solutions } = await design(scheme, problem, { free: Object.keys(values), ...options });
    expect(solutions).toMatchObject([{ values, stable: true, evidence: { order: "checked" } }]);
  });

  test("three stages have Butcher's three families of order 3, and each member shows it", async () => {
    const { solutions } = await designed(explicit(3), NONLINEAR);
    expect(solutions.map(({ free }) => Object.keys(free).length)).toEqual([2, 1, 1]);
    for (const { declaration } of solutions) expectOrder(await timeOrder(declaration, NONLINEAR, 12, 1 / 64), 3);
  });

  test("a root of a cubic gives Crouzeix's method, ahead of two that are not A-stable", async () => {
    const A = [
      ["g", 0, 0],
      ["1/2 - g", "g", 0],
      ["2*g", "1 - 4*g", "g"],
    ];
    const { solutions } = await designed(inTime({ g: 1, d: 0 }, { tableau: { A, b: ["d", "1 - 2*d", "d"] } }), HEAT);
    expect(solutions.map(({ aStable }) => aStable)).toEqual([true, false, false]);
    expect(solutions[0].numbers.g).toBeCloseTo(1 / 2 + Math.cos(Math.PI / 18) / Math.sqrt(3), 13);
  });

  test("values that are formulas in several roots keep all their digits", async () => {
    const A = [
      ["g", 0, 0],
      ["a", "g", 0],
      ["b", "c", "g"],
    ];
    const whole = inTime(alike("g,a,b,c,p,q,r", "1/3"), { tableau: { A, b: ["p", "q", "r"] } });
    const { solutions } = await designed(whole, NONLINEAR);
    expect(solutions.map(({ order }) => order.time)).toEqual([4, 4, 4]);
    for (const { numbers } of solutions) expect(numbers.p).toBeCloseTo(1 / (6 * (2 * numbers.g - 1) ** 2), 12);
  });

  test("past Dahlquist's barrier there is a warning, and a lower order has a stable member", async () => {
    const { solutions, warnings } = await designed(TWO_STEPS, HEAT);
    expect(solutions).toMatchObject([{ values: { a: "-4", b: "5", c: "4", d: "2" }, stable: false }]);
    expect(warnings[0]).toMatch(/no solution is stable/);
    const lower = await designed(TWO_STEPS, HEAT, { keepOrder: 2 });
    expect(lower.solutions).toMatchObject([{ order: { time: 2 }, stable: true, free: { d: expect.any(String) } }]);
  });

  test("too large a search is refused, with an order that is within reach", async () => {
    const error = await failure(designed(explicit(6), NONLINEAR));
    expect(error).toMatchObject({ code: "resources", message: expect.stringContaining("Order 3 is within reach") });
  });

  test("a compact formula for a wide band is a minimum of the error", async () => {
    const options = { for: "dispersion", band: 2.5, keepOrder: 4 };
    const [{ numbers, dispersionError }] = (await designed(COMPACT, ADVECTION, options)).solutions;
    // The two conditions of order 4 give a and b.
    const errorAt = ([alpha, beta, c]) => {
      const b = (6 * (alpha + 4 * beta) - 1 - 2 * (alpha + beta) - 8 * c) / 3;
      const a = 1 + 2 * (alpha + beta) - b - c;
      const miss = (k) =>
        (a * Math.sin(k) + (b / 2) * Math.sin(2 * k) + (c / 3) * Math.sin(3 * k)) /
          (1 + 2 * alpha * Math.cos(k) + 2 * beta * Math.cos(2 * k)) -
        k;
      return Array.from({ length: 5000 }, (_, i) => miss((i + 0.5) / 2000) ** 2 / 2000).reduce((x, y) => x + y);
    };
    const best = [numbers.alpha, numbers.beta, numbers.c];
    expect(errorAt(best) / dispersionError).toBeCloseTo(1, 3);
    for (const [k, value] of best.entries())
      for (const by of [-1e-4, 1e-4]) expect(errorAt(best.with(k, value + by))).toBeGreaterThan(errorAt(best));
  });

  test("on the imaginary axis five stages reach 4, and two of order 2 are never stable", async () => {
    const on = (stages) => design(EULER, ADVECTION, { for: "step", stages, keepOrder: 2 });
    expect((await on(5)).solutions[0].stepLimit / (Math.PI / 32)).toBeCloseTo(4, 2);
    expect(await on(2)).toMatchObject({ solutions: [], notes: [expect.stringContaining("No explicit method")] });
  });

  test("order 4 of a designed step holds for linear problems only, and the result says so", async () => {
    const { solutions, notes } = await design("upwind-euler", ADVECTION, { for: "step", stages: 10, keepOrder: 4 });
    const [{ stepLimit, declaration, linearOnly }] = solutions;
    expect(stepLimit / (Math.PI / 32)).toBeCloseTo(6.54, 1);
    expect(linearOnly).toEqual({ linear: 4, nonlinear: 3 });
    expect(notes.join()).toContain("Order 4 in time holds for linear problems only");
    expectOrder(await timeOrder(declaration, ADVECTION, 12, 1 / 8), 4);
    expectOrder(await timeOrder({ ...declaration, space: THREE_POINTS }, NONLINEAR, 12, 1 / 128), 3);
  });

  test("a step that is stable for small waves and too long for the problem gets a warning", async () => {
    const { warnings } = await design(EULER, "fisher-wave", { for: "step", stages: 6, cells: 32 });
    expect(warnings.join()).toContain("a run of this problem fails near the step limit");
  });

  test("`inspect` finds the limit of fourteen stages, past the places where |R| comes close to 1", async () => {
    const [found] = (await design(EULER, HEAT, { for: "step", stages: 14, keepOrder: 2 })).solutions;
    const z = (-4 * (await inspect(found.declaration, HEAT)).stepLimit.dt) / (Math.PI / 32) ** 2;
    expect(z).toBeCloseTo(-160, 0);
    expect(Math.abs(growthOf(found.tableau, z))).toBeCloseTo(1, 2);
  });

  test("-o writes a declaration that runs, and never replaces one of the user's own", () => {
    const { schemegen, read } = workspace({ "mass.json": JSON.stringify(MASS), "own.yaml": "name: own\n" });
    const { stdout } = schemegen("design mass.json heat-sine --free w -o best.yaml --json");
    expect(JSON.parse(stdout).solutions[0].values).toEqual({ w: "1/12" });
    const { errors } = JSON.parse(schemegen("run best.yaml heat-sine --cells 16 --dt 0.0001 --json").stdout);
    expect(errors.u.max).toBeLessThan(1e-5);
    expect(schemegen("design mass.json heat-sine --free w -o own.yaml").status).toBe(2);
    expect(read("own.yaml")).toBe("name: own\n");
  });
});
