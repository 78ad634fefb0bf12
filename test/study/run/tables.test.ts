// Tables in t, in x and in a field, against exact integrals and series.
import { compile, generate, run, solve } from "schemegen";
import { expect, test } from "vitest";
import { THOROUGH } from "../../support.ts";

/** The mean of u is the integral of the source. */
const heated = (g, overrides = {}) => ({
  name: "heated",
  equations: "u_t = u_xx/100 + g(t)",
  tables: { g },
  domain: { x: [0, 1] },
  time: [0, 1],
  initial: { u: 0 },
  boundary: "periodic",
  probes: { mean: "integral(u)" },
  ...overrides,
});
const PULSE = [
  [0, 0],
  [0.313, 0],
  [0.314, 500],
  [0.317, 0],
  [1, 0],
];

test.each([
  ["fd2-cn", { dt: 0.25 }],
  ["fd2-cn", { tol: 1e-3 }],
  ...(THOROUGH
    ? [
        ["fourier-etdrk4", { dt: 0.25 }],
        ["fd4-dopri5", { tol: 1e-3 }],
        ["fd2-ros3p", { dt: 0.25 }],
      ]
    : []),
])("%s with %j steps over no row", async (scheme, steps) => {
  for (const [between, mean] of [
    ["linear", 1],
    ["step", 1.5],
  ]) {
    const { createSolver } = await compile(scheme, heated({ points: PULSE, between }));
    expect(
      createSolver({ cells: 8, ...steps })
        .advance()
        .probes().mean,
    ).toBeCloseTo(mean, 10);
  }
});

test("a step that divides the time to a jump does not read the table beyond it", async () => {
  const points = [0, 0.2, 0.5, 0.7, 1].map((t, k) => [t, [1, 3, -2, 5, 1][k]]);
  const { createSolver } = await compile("fd2-cn", heated({ points, between: "step" }));
  for (const dt of [0.1, 0.05, 0.01])
    expect(createSolver({ cells: 8, dt }).advance().probes().mean).toBeCloseTo(2.2, 10);
});

test("steps stop at the jumps of a table that repeats, late in time and in other units", async () => {
  const g = {
    points: [
      [0, 1],
      [7, 3],
      [15.5, 0],
    ],
    between: "step",
    outside: "periodic",
  };
  const start = 86400 * 20000;
  const problem = heated(g, { equations: "u_t = u_xx/1e9 + g(t/3600)", time: [start, start + 3 * 86400] });
  const solver = (await compile("fd2-cn", problem)).createSolver({ cells: 4, dt: 1e5 }).advance();
  expect(solver.probes().mean / (3 * 3600 * (7 + 3 * 8.5))).toBeCloseTo(1, 9);
  expect(solver.steps).toBe(9);
});

test.runIf(THOROUGH)("a run says that its steps end at rows, or that it cannot end them there", async () => {
  const problem = heated({ points: PULSE, between: "step" });
  expect((await run("fd2-cn", problem, { cells: 8, dt: 0.25 })).warnings).toEqual([
    expect.stringMatching(/end at the rows/),
  ]);
  expect((await run("fd2-bdf2", problem, { cells: 8, dt: 0.25 })).warnings.join()).toMatch(/may miss a pulse/);
});

test("a solver takes other rows, at its start or on its way", async () => {
  const { createSolver } = await compile(
    "fd2-cn",
    heated({
      points: [
        [0, 0],
        [1, 0],
      ],
    }),
  );
  const ramp = { by: [0, 0.3, 2], values: [0, 2, 2] };
  const solver = createSolver({ cells: 4, dt: 0.25, tables: { g: ramp } });
  ramp.values[1] = 9;
  expect(solver.advance(1).probes().mean).toBeCloseTo(1.7, 12);
  expect(() => solver.advance(3)).toThrow(/g\(3\) is out of range.*to 2 in row 3/);
  expect(() => solver.setTables({ g: { by: [2, 3], values: [1, 1] } })).toThrow(/out of range/);
  solver.setTables({ g: { by: [1, 3], values: [1, 1] } });
  expect(solver.clone().advance(3).probes().mean).toBeCloseTo(3.7, 12);
  expect(solver.reset().advance().probes().mean).toBeCloseTo(1.7, 12);
  const given = (tables) => () => createSolver({ cells: 4, dt: 1, tables });
  expect(given({ g: { by: [0, 1, 1], values: [0, 0, 0] } })).toThrow(/tables.g: row 3 is at 1, as row 2 is/);
  expect(given({ h: ramp })).toThrow(/no table "h"/);
});

test("only what a level asks of a table must lie within its rows", async () => {
  const problem = (source) =>
    heated(
      {
        points: [
          [0, 1],
          [0.5, 1],
        ],
      },
      { equations: `u_t = u_xx/100 + ${source}` },
    );
  const end = async (source) =>
    (await compile("fd2-cn", problem(source))).createSolver({ cells: 8, dt: 0.05 }).advance();
  await expect(end("g(u)")).rejects.toThrow(/t = 0.55: g\(0.55\) is out of range/);
  await expect(end("g(x)")).rejects.toThrow(/g\(0.875\) is out of range/);
  expect((await end("(u < 0.4 ? g(u) : 1)")).probes().mean).toBeCloseTo(1, 12);
});

test("layers that are a table in x pass the flux of resistances in series", async () => {
  const problem = heated(
    {
      points: [
        [0, 1],
        [0.33, 0.1],
        [0.71, 5],
      ],
      between: "step",
    },
    {
      equations: "u_t = diff(g(x)*u_x, x)",
      time: [0, 60],
      boundary: { left: "u = 0", right: "u = 1" },
      probes: { flux: "at(g(x)*u_x, 0.33)" },
    },
  );
  const solver = (await compile("fd2-flux", problem)).createSolver({ cells: 20, dt: 0.5 });
  expect(solver.advance().probes().flux).toBeCloseTo(1 / (0.33 + 3.8 + 0.058), 9);
});

/** The middle of a rod whose end rises as t, from t = 0. */
function afterRamp(t) {
  let sum = t / 2 - 1 / 16;
  for (let n = 1; n < 200; n += 2)
    sum += (2 * Math.sin((n * Math.PI) / 2) * Math.exp(-((n * Math.PI) ** 2) * t)) / (n * Math.PI) ** 3;
  return sum;
}

test("the example in time is a sum of ramps", async () => {
  const exact = (afterRamp(1) - afterRamp(0.77)) / 0.23 - (0.8 / 0.39) * afterRamp(0.39);
  const { createSolver } = await compile("fd2-cn", "tabulated-ramp");
  expect(
    createSolver({ cells: 128, dt: 1 / 300 })
      .advance()
      .probes().middle,
  ).toBeCloseTo(exact, 5);
});

// By Kirchhoff's transform, the integral of k over T rises evenly through the lining.
const LINING = { flux: 330 + 480 + 880, middle: 600 + (Math.sqrt(4.07) - 2) / 0.001 };

test("the example in a field settles as Kirchhoff's transform has it", async () => {
  const { createSolver } = await compile("fd2-flux", "tabulated-conductivity");
  const { flux, middle } = createSolver({ cells: 64, dt: 0.1 }).advance().probes();
  expect([flux / LINING.flux, middle / LINING.middle]).toEqual([expect.closeTo(1, 3), expect.closeTo(1, 3)]);
});

test.runIf(THOROUGH)("solve keeps the flux of a table with corners whole, and other schemes warn", async () => {
  const { probes, met } = await solve("tabulated-conductivity");
  expect([met, Math.abs(probes.middle / LINING.middle - 1) < 1e-4]).toEqual([true, true]);
  const warnings = [];
  await generate("fd2-cn", "tabulated-conductivity", { onWarning: (warning) => warnings.push(warning) });
  expect(warnings.join()).toMatch(/slope of the table k/);
});

test.runIf(THOROUGH)("the heat that a wall loses to the weather meets the balance of its first moment", async () => {
  const points = Array.from({ length: 241 }, (_, hour) => [3600 * hour, 5 * Math.sin(hour ** 2)]);
  const { probes, met } = await solve({
    name: "wall",
    equations: ["rc*T_t = diff(k*T_x, x)", "Q_t = 8*(20 - at(T, 0.3))"],
    lumped: ["Q"],
    // R is the resistance from the outside air. Times the equation, it leaves only the flux and the two temperatures.
    definitions: {
      k: "x < 0.1 ? 0.04 : 1.4",
      rc: "x < 0.1 ? 42000 : 2024000",
      R: "1/25 + (x < 0.1 ? x/0.04 : 2.5 + (x - 0.1)/1.4)",
    },
    tables: { Tout: { points } },
    domain: { x: [0, 0.3] },
    time: [0, 240 * 3600],
    initial: { T: 15, Q: 0 },
    boundary: { left: "k*T_x = 25*(T - Tout(t))", right: "-k*T_x = 8*(T - 20)" },
    probes: { stored: "integral(R*rc*(T - 15))" },
  });
  const drive = points.reduce((sum, [, T], k) => sum + (k % 240 ? 3600 : 1800) * (20 - T), 0);
  expect(met).toBe(true);
  expect(((1 / 25 + 2.5 + 0.2 / 1.4 + 1 / 8) * probes.Q) / (drive + probes.stored)).toBeCloseTo(1, 4);
});
