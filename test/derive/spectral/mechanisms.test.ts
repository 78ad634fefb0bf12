// Each mechanism, in declarations that are not in the catalogue.
import { compare, compile, converge, generate, inspect, run, sweep } from "schemegen";
import { describe, expect, test } from "vitest";
import { workspace } from "../../cli/shell.ts";
import {
  declare,
  expectOrder,
  failure,
  manufactured,
  maxError,
  periodic,
  plane,
  spaceOrder,
  splines,
  THOROUGH,
  thinned,
  timeOrder,
} from "../../support.ts";
import { disk, gap, quintic, smooth, solved, turning } from "./support.ts";

const FOURIER = { fourier: true };
const steps = (time) => ({ name: "declared", space: FOURIER, time });
const ADAMS = "u[n+1] = u[n] + dt*(23*u_t[n] - 16*u_t[n-1] + 5*u_t[n-2])/12";
const schrodinger = {
  ...periodic({ equations: ["i*u_t + u_xx + abs(u)^2*u = 0"], initial: { u: "1 + exp(i*x)/2" } }),
  manufactured: false,
  exact: undefined,
};

describe("any time rule goes with a Fourier basis", () => {
  test.each([
    ["an explicit tableau", declare(FOURIER, "ssp3"), 3],
    ["coupled stages", declare(FOURIER, "gauss2"), 4],
    ["one Newton step", declare(FOURIER, "trapezoid", { linearize: "taylor" }), 2],
    ["lagged coefficients", declare(FOURIER, "trapezoid", { linearize: "lagged" }), 1],
    [
      "a correction",
      declare(FOURIER, "trapezoid", { linearize: { rule: "lagged", corrections: 1, at: "midpoint" } }),
      2,
    ],
    ...(THOROUGH
      ? [
          [
            "corrections of coupled stages",
            declare(FOURIER, "gauss2", { linearize: { rule: "explicit", corrections: 2 } }),
            3,
          ],
          [
            "a start that another scheme continues",
            steps({ formula: ADAMS, start: { value: "u + sin(dt)*u_t + dt^2/2*u_tt", next: "fd2-bdf2" } }),
            3,
          ],
        ]
      : []),
    ["a multistep formula", { extends: "fd2-bdf2", name: "bdf2", space: FOURIER }, 2],
    ["exponential Euler", steps({ steps: ["u = exp(dt*L)*u + dt*phi1(dt*L)*N"] }), 1],
    [
      "exponential Adams-Bashforth",
      steps({
        steps: ["F = N; G = N(u[n-1], t - dt)", "u = exp(dt*L)*u + dt*phi1(dt*L)*F + dt*phi2(dt*L)*(F - G)"],
        start: { steps: ["u = exp(dt*L)*u + dt*phi1(dt*L)*N"] },
      }),
      2,
    ],
  ])("%s", async (_, scheme, order) => {
    expectOrder(await timeOrder(scheme, periodic(), 12, 1 / 64), order);
    expect((await inspect(scheme, periodic(), { cells: 12 })).order.time).toBe(order);
  });
});

test("Yoshida's composition, nested and with a negative step, is fourth order; a misprint in it is found", async () => {
  const yoshida = (w) => ({
    ...steps({
      form: "u_t = stiff + phase",
      definitions: { w },
      flows: {
        "kick(s)": ["u = exp(s*coefficient(phase, u))*u"],
        "strang(s)": ["kick(s/2)", "u = exp(s*L)*u; t = t + s", "kick(s/2)"],
      },
      steps: ["strang(w*dt)", "strang((1 - 2*w)*dt)", "strang(w*dt)"],
    }),
    order: { time: 4 },
  });
  const { createSolver } = await compile(yoshida("1/(2 - 2^(1/3))"), schrodinger);
  const [a, b, c] = [64, 128, 256].map((n) => createSolver({ cells: 16, dt: 1 / n }).advance());
  expectOrder(Math.log2(gap(a, b) / gap(b, c)), 4);
  expect((await inspect(yoshida("1/(2 - 2^(1/3))"), schrodinger)).warnings).toEqual([]);
  expect((await inspect(yoshida("1/(2 - 2^(1/2))"), schrodinger)).warnings).toEqual([
    expect.stringMatching("the scheme claims order 4 in time and has order 2 here."),
  ]);
});

test("steps that converge to another equation are found inconsistent", async () => {
  for (const step of ["u = exp(dt*L)*u + dt*N/2", "u = exp(2*dt*L)*u + dt*N"])
    expect((await inspect(steps({ steps: [step] }), "kdv-soliton")).order.time).toBe(0);
});

test("the step limit is that of the shortest wave", async () => {
  const heat = periodic({ equations: ["u_t = u_xx"] });
  const euler = await inspect(declare(FOURIER, "euler"), heat, { cells: 32, dt: 0.1 });
  expect(euler.stability.stepLimit * 16 ** 2).toBeCloseTo(2, 2);
  // On Chebyshev points the limit is an estimate, so the solver itself must bear it out.
  const scheme = declare({ chebyshev: true }, "euler");
  const bounded = manufactured({ equations: ["u_t = u_xx"] });
  const { stepLimit } = (await inspect(scheme, bounded, { cells: 24, dt: 0.01 })).stability;
  const error = async (dt) => maxError(await solved(scheme, bounded, { cells: 24, dt }, 400 * dt));
  expect(await error(0.95 * stepLimit)).toBeLessThan(1e-4);
  expect(await error(1.1 * stepLimit)).toBeGreaterThan(1);
});

describe("dimensions and mixed bases", () => {
  test("three Fourier axes of unlike lengths", async () => {
    const cube = periodic({
      equations: ["u_t + u*u_z = laplacian(u)/4 + u_xy/8 - u^2"],
      domain: { x: [0, "2*pi"], y: [0, "pi"], z: [0, 1] },
      exact: { u: "sin(x - t)*cos(2*y) + cos(2*pi*z + t)/2" },
    });
    expect(maxError(await solved("fourier-etdrk4", cube, { cells: [6, 7, 9], dt: 1 / 256 }))).toBeLessThan(1e-8);
  });

  test("Chebyshev on both axes of a rectangle", async () => {
    expect(maxError(await solved("chebyshev-radau", plane, { cells: 9, dt: 0.025 }))).toBeLessThan(2e-7);
  });

  test.each(["x", "y"])("a channel that is periodic along %s", async (along) => {
    const [across, sides] =
      along === "x" ? ["y", ["bottom", "top", "left", "right"]] : ["x", ["left", "right", "bottom", "top"]];
    const channel = manufactured({
      equations: [`u_t + u*u_${along} = (1 + cos(${along})/4)*laplacian(u)`],
      domain: { [along]: [0, "2*pi"], [across]: [0, 1] },
      boundary: {
        [sides[0]]: ["u = exact"],
        [sides[1]]: [`u_${across} + u^3 = exact`],
        [sides[2]]: "periodic",
        [sides[3]]: "periodic",
      },
      exact: { u: `sin(${along} - t)*exp(-${across}^2)` },
    });
    expect(maxError(await solved("chebyshev-radau", channel, { cells: 12, dt: 1 / 32 }))).toBeLessThan(2e-7);
  });

  test("differences of order 4 go on through the pole", async () => {
    const scheme = declare({ differences: { order: 4 }, collocate: "midpoints", fourier: true }, "gauss2");
    const { createSolver } = await compile(scheme, disk);
    const [coarse, fine] = [16, 32].map((n) => maxError(createSolver({ cells: [n, 8], dt: 1 / 256 }).advance()));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(3.7);
  });

  test("values, derivatives and integrals anywhere", async () => {
    const solver = await solved("fourier-etdrk4", { ...smooth, invariants: { mass: "u" } }, { cells: 64, dt: 1 }, 0);
    expect(solver.evaluate("u", 0.3, 1)).toBeCloseTo(-Math.cos(0.3) / (2 + Math.sin(0.3)) ** 2, 12);
    expect(solver.invariants().mass).toBeCloseTo((2 * Math.PI) / Math.sqrt(3), 13);
    const round = await solved("polar-chebyshev", { ...disk, invariants: { mass: "u" } }, { cells: [20, 8], dt: 1 }, 0);
    expect(round.invariants().mass).toBeCloseTo(Math.PI * (1 - 1 / Math.E), 12);
  });
});

describe("complex fields in every kind of space", () => {
  const ginzburgLandau = manufactured({
    equations: ["u_t = (1 + i)*u_xx - (1 - 2*i)*abs(u)^2*u + conj(u)/3"],
    boundary: { left: ["u = exact"], right: ["u_x + i*u = exact"] },
    exact: { u: "exp(i*(2*x - t))*(1 + x/2)" },
  });

  test.each([
    ["differences", { differences: { order: 4 } }, 4],
    ["splines", splines(5), 4],
    ["Galerkin", splines(2, { galerkin: true }), 3],
    ["cell-centred differences", { differences: { order: 2 }, collocate: "midpoints" }, 2],
  ])("%s", async (_, space, order) => {
    expect(await spaceOrder(declare(space), ginzburgLandau, 12, () => 1 / 64)).toBeGreaterThan(order - 0.25);
  });

  test("Chebyshev", async () => {
    expect(maxError(await solved("chebyshev-radau", ginzburgLandau, { cells: 14, dt: 1 / 128 }))).toBeLessThan(1e-9);
  });

  test("a scheme that cannot be stable is answered with one that is", async () => {
    const { warnings } = await inspect(declare({ differences: { order: 2 } }, "euler"), schrodinger, {
      cells: 32,
      dt: 0.01,
    });
    expect(warnings).toEqual([expect.stringMatching(/No step is stable.* is sound here/)]);
  });

  test("a real field beside a complex one stays real", async () => {
    const zakharov = periodic({
      equations: ["i*u_t + u_xx = n*u", "n_tt = n_xx + diff(abs(u)^2, x, 2)"],
      initial: { u: "exact", n: "exact", n_t: "exact" },
      exact: { u: "exp(i*t)*(1 + sin(x)/2)", n: "cos(x - t)" },
    });
    for (const scheme of ["fourier-etdrk4", "chebyshev-radau"]) {
      const solver = await solved(scheme, zakharov, { cells: 12, dt: 1 / 64 });
      expect(solver.components).toEqual(["re(u)", "im(u)", "n"]);
      expect(maxError(solver)).toBeLessThan(1e-7);
    }
  });

  test("a grid that turns, with modes and with differences", async () => {
    const solver = await solved("fourier-etdrk4", turning, { cells: 40, dt: 1 / 64 }, 1 / 8);
    expect(maxError(solver)).toBeLessThan(1e-7);
    const [[x], [y]] = solver.positions;
    expect([x, y].map((value) => value.toFixed(12))).toEqual(
      [-7 * (Math.cos(1 / 16) - Math.sin(1 / 16)), -7 * (Math.cos(1 / 16) + Math.sin(1 / 16))].map((value) =>
        value.toFixed(12),
      ),
    );
    expect(maxError(await solved("fd4-rk4", turning, { cells: 48, dt: 1 / 64 }, 1 / 8))).toBeLessThan(2e-3);
  });
});

test("a problem starts from a result: computed unasked, or read from a file on another grid", async () => {
  const state =
    "equations: i*p_t = -p_xx/2 + w^2*x^2/2*p\nparameters: {w: 1}\ndomain: {x: [-8, 8]}\nboundary: periodic\n";
  const { path } = workspace({
    "state.yaml": `name: state\n${state}boundState: {masses: {p: 1}}\ninitial: {p: "exp(-x^2/3)"}`,
    "motion.yaml": `name: motion\n${state}time: [0, 1]\ninitialFrom: state\ninitial: {p: "i*p"}\nexact: {p: "i*(w/pi)^(1/4)*exp(-w*x^2/2 - i*w*t/2)"}`,
  });
  const options = { cells: 64, dt: 0.005, set: { w: 2 } };
  expect((await run("fourier-strang", path("motion.yaml"), options)).errors.p.max).toBeLessThan(2e-4);
  await run("normalized-gradient-flow", path("state.yaml"), {
    cells: 75,
    set: { w: 2, tolerance: 1e-9 },
    out: [path("state.json")],
  });
  const from = path("state.json");
  expect((await inspect("fourier-strang", path("motion.yaml"))).warnings).toEqual([]);
  expect((await run("fourier-strang", path("motion.yaml"), { ...options, from })).errors.p.max).toBeLessThan(1e-5);
  expect((await run("fourier-strang", path("motion.yaml"), { ...options, set: { w: 1 }, from })).warnings[0]).toMatch(
    /with w = 2, and this run has 1/,
  );
  expect(
    (await failure(run("multiscale-fourier", "mauser-bound-state-dynamics", { cells: 16, from }))).message,
  ).toMatch(/it is a result of state/);

  const study = (more) => converge("fourier-strang", path("motion.yaml"), { ...options, levels: 2, ...more });
  expect((await study({ from, dt: 0.1, refine: "time" })).order.observed).toBeCloseTo(2, 1);
  for (const start of [{ from }, {}]) {
    const { runs } = await study({ ...start, cells: 16, refine: "space", levels: 3 });
    expect([runs[0].error > 1e-3, runs[2].error < 2e-4]).toEqual([true, true]);
  }
  if (!THOROUGH) return;
  // Each run of a sweep needs the state of its own w.
  const swept = await sweep("fourier-strang", path("motion.yaml"), { ...options, set: { w: [1, 2] }, workers: 1 });
  expect(swept.runs.map(({ errors }) => errors.p.max < 2e-4)).toEqual([true, true]);
  const { schemes } = await compare(path("motion.yaml"), {
    schemes: ["fourier-strang"],
    set: { w: 2 },
    from,
    error: 1e-3,
  });
  expect(schemes[0].runs.at(-1).error).toBeLessThan(1e-3);
});

test("users' names do not clash with those of the module", async () => {
  const names = [
    "modes",
    "nodes",
    "arrays",
    "found",
    "step",
    "kx",
    "work1",
    "k1",
    "total",
    "statement1",
    "multiplier1",
    "a",
    "uOld",
  ];
  const problem = periodic({
    equations: [`u_t = (${names.join(" + ")})/13*u_xx - u^2`],
    parameters: Object.fromEntries(names.map((name) => [name, 1])),
  });
  expect(await generate("fourier-etdrk4", problem)).toContain("const modes_ =");
  expect(maxError(await solved("fourier-etdrk4", problem, { cells: 12, dt: 1 / 64 }))).toBeLessThan(1e-7);
});

test.each([
  ["fourier-etdrk4", manufactured(), /has ends along x/],
  [declare({ chebyshev: true }), periodic(), /periodic along x/],
  ["fd4-rk4", disk, /polar coordinates need a global basis/],
  ["fourier-strang", "mauser-bound-state", /seeks a bound state/],
  ["normalized-gradient-flow", "kdv-soliton", /no `boundState`/],
  ["limit-strang", "kdv-soliton", /no place for/],
  ["multiscale-fourier", "mauser-vortex-pairs-anisotropic", /N would depend on t/],
  ["ewi-fourier", { ...quintic, equations: ["u_tt = u_xx - u - sin(u)"] }, /no last harmonic/],
  ["ewi-fourier", { ...quintic, equations: ["u_tt = u_xx - u^3"] }, /no mass term/],
  ["chebyshev-radau", manufactured({ boundary: { left: ["u = exact"], right: [] } }), /right end needs 1 condition/],
  [steps({ steps: ["kik(dt)"], flows: { "kick(s)": ["u = u"] } }), periodic(), /Did you mean "kick"/],
  [steps({ steps: ["a"], flows: { a: ["a"] } }), periodic(), /calls itself/],
  [steps({ steps: ["u = a"], definitions: { a: "b", b: "2*a" } }), periodic(), /defined by itself/],
  [steps({ steps: [`u = u_${"x".repeat(99)}`] }), periodic(), /too high a derivative/],
  [steps({ steps: ["u = harmonics((u*carrier + 1)^500, m)"] }), periodic(), /too many harmonics/],
  [steps({ steps: [{ if: "largest(u) > 0", steps: ["u = u"] }] }), periodic(), /Give it a name first/],
  [steps({ formula: "u[n+1] = u[n] + dt*h*u_t[n]" }), periodic(), /without h/],
  [steps({ steps: ["u = u[n-1]"] }), periodic(), /start/],
  [steps({ steps: [{ repeat: "3/2", steps: ["u = u"] }] }), periodic(), /repeated 1.5 times/],
])("what cannot work is refused: %#", async (scheme, problem, message) => {
  const error = await failure(run(scheme, problem, { cells: 16, dt: 0.01 }));
  expect([error.name, error.message]).toEqual(["InputError", expect.stringMatching(message)]);
});

test.each(
  thinned(
    [
      ["dopri5", FOURIER, periodic()],
      ["esdirk4", { chebyshev: true }, manufactured()],
      ["rodas3", FOURIER, periodic()],
    ],
    3,
  ),
)("the second weights of %s choose the steps", async (tableau, space, problem) => {
  const solver = (await compile(declare(space, tableau), problem)).createSolver({ cells: 16, tol: 1e-6 }).advance();
  expect(solver.adaptive.method).toBe("embedded pair");
  expect(maxError(solver)).toBeLessThan(1e-5);
});
