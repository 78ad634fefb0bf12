// Formulas with quantities of their own, integrals within a step, and the catalogue's schemes that rest on them.
import { readFileSync } from "node:fs";
import { compile, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { loadSource, sourceOf } from "../../../src/study/compile/source.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import {
  declare,
  distance,
  expectOrder,
  failure,
  manufactured,
  maxError,
  periodic,
  plane,
  splines,
  TAU,
  THOROUGH,
  timeOrder,
  WITH_VELOCITY,
} from "../../support.ts";

const FD2 = { differences: { order: 2 } };
const FLUX = { differences: { order: 2, conservative: true } };
const GALERKIN = splines(2, { galerkin: true });
const FOURIER = { fourier: true };

/** A catalogue scheme on another space. */
const on = (name, space) => ({
  ...parse(readFileSync(`schemes/textbook/${name}.yaml`, "utf8")),
  order: undefined,
  space,
});
const ring = (equations, initial, rest = {}) => ({
  name: "ring",
  equations,
  domain: { x: [0, "2*pi"] },
  time: [0, 0.5],
  initial,
  boundary: "periodic",
  ...rest,
});
const wave = ring("u_tt = 4*u_xx", { u: "sin(x)", u_t: 0 });
const damped = manufactured({
  ...WITH_VELOCITY,
  equations: ["u_tt + (1 + u^2)*u_t/2 = (1 + sin(x)/4)*u_xx - sin(u)"],
  boundary: { left: ["u = exact"], right: ["u_x = exact"] },
});
const allenCahn = ring("u_t = u_xx/10 + u - u^3", { u: "0.1 + cos(x)/2" });
const solved = async (scheme, problem, cells, dt) =>
  (await compile(scheme, problem)).createSolver({ cells, dt }).advance();

describe("Newmark's and the generalized-alpha method", () => {
  test("the average acceleration is the trapezoidal rule, with damping and a nonlinear term", async () => {
    const [own, other] = await Promise.all(["fd2-newmark", "fd2-cn"].map((name) => solved(name, damped, 12, 1 / 16)));
    expect(distance(own.values(), other.values())).toBeLessThan(1e-11);
  });

  test("at beta = 1/6 the limit is c dt = sqrt(3) h, and only gamma = 1/2 has order 2", async () => {
    const report = await inspect("fd2-newmark", wave, { cells: 16, dt: 0.1, set: { beta: "1/6" } });
    expect(report.stepLimit.dt).toBeCloseTo((Math.sqrt(3) * TAU) / 16 / 2, 5);
    expect([report.order.time, report.evidence.stepLimit, report.evidence.stepError]).toEqual([
      2,
      "checked",
      "checked",
    ]);
    const dissipative = { name: "dissipative", extends: "fd2-newmark", parameters: { beta: 0.36, gamma: 0.7 } };
    expect((await inspect(dissipative, wave)).order.time).toBe(1);
    expectOrder(await timeOrder(dissipative, wave, 8, 1 / 128), 1);
  });

  test("the generalized-alpha method has order 2 only with its own gamma", async () => {
    expectOrder(await timeOrder("fd2-generalized-alpha", damped, 12, 1 / 64), 2);
    const orderWith = async (set) => (await inspect("fd2-generalized-alpha", wave, { set })).order.time;
    expect([await orderWith({ rho: 0.3 }), await orderWith({ gamma: 0.7 })]).toEqual([2, 1]);
  });

  test.each([0.5, 0.8])("its spectral radius at infinity is rho = %d", async (rho) => {
    const string = { ...wave, boundary: { all: ["u = 0"] } };
    const { spectrum } = await inspect("fd2-generalized-alpha", string, { cells: 6, dt: 1e5, set: { rho } });
    expect(spectrum.radius).toBeCloseTo(rho, 2);
  });

  test("the iteration ends at a state of rest, where velocity and acceleration are mere round-off", async () => {
    const pendulum = ring("u_tt + 2*u_t = u_xx - sin(u) + 1/2", { u: "0.5 + cos(x)/10", u_t: 0 }, { time: [0, 80] });
    expect((await solved("fd2-generalized-alpha", pendulum, 256, 0.5)).values()[0]).toBeCloseTo(Math.PI / 6, 10);
  });

  test("the velocity may be found at a level inside the step, as Verlet's is", async () => {
    const verlet = declare(FD2, {
      form: "u_tt = F",
      carry: { v: "u_t" },
      formula: ["v[n+1/2] = v[n] + dt/2*F[n]", "u[n+1] = u[n] + dt*v[n+1/2]", "v[n+1] = v[n+1/2] + dt/2*F[n+1]"],
    });
    const explicit = { name: "explicit", extends: "fd2-newmark", parameters: { beta: 0 } };
    const [a, b] = await Promise.all([verlet, explicit].map((scheme) => solved(scheme, wave, 8, 0.1)));
    expect(distance(a.values(), b.values())).toBeLessThan(1e-13);
  });
});

test("Du Fort and Frankel's rule is the one of the books, and has the term dt^2/h^2", async () => {
  const heat = ring("u_t = u_xx/2", { u: "exp(sin(x))" });
  const solver = (await compile("dufort-frankel", heat)).createSolver({ cells: 16, dt: 0.4 });
  const [older, old, next] = [0, 1, 2].map((n) => Array.from((n ? solver.step() : solver).values()));
  const r = 0.2 / (TAU / 16) ** 2;
  const expected = old.map(
    (_, j) => ((1 - 2 * r) * older[j] + 2 * r * (old[(j + 1) % 16] + old.at(j - 1))) / (1 + 2 * r),
  );
  expect(distance(next, expected)).toBeLessThan(1e-13);
  const { stepError, order, stepLimit } = await inspect("dufort-frankel", heat);
  expect(stepError.equations[0].terms).toContainEqual({ h: -2, dt: 2, formula: "dt^2*u_tt/(2*h^2)" });
  expect([order.along, order.expected.space, stepLimit.verdict]).toEqual([2, 2, "stable for every step"]);
  const errors = await Promise.all([16, 32].map((n) => solved("dufort-frankel", manufactured(), n, 1 / (2 * n * n))));
  expectOrder(Math.log2(maxError(errors[0]) / maxError(errors[1])), 2);
});

describe("the scalar auxiliary variable", () => {
  test("agrees with the scheme as its paper writes it", async () => {
    const [cells, dt, h] = [12, 0.25, TAU / 12];
    const dot = (a, b) => h * a.reduce((total, value, j) => total + value * b[j], 0);
    const diffused = (u) => u.map((value, j) => (u.at(j - 1) - 2 * value + u[(j + 1) % cells]) / (10 * h * h));
    const energy = (u) => h * u.reduce((total, value) => total + (value * value - 1) ** 2 / 4 + 1, 0);
    const force = (u) => u.map((value) => value ** 3 - value);
    // Solves x - dt/2*diffused(x) = rhs(x), by an iteration that contracts at this step.
    const solve = (rhs) =>
      Array.from({ length: 80 }).reduce(
        (x) => diffused(x).map((value, j) => (dt / 2) * value + rhs(x)[j]),
        Array(cells).fill(0),
      );
    let u = Array.from({ length: cells }, (_, j) => 0.1 + Math.cos(j * h) / 2);
    let r = Math.sqrt(energy(u));
    for (let n = 0; n < 2; n++) {
      const old = u;
      const bar = solve(() => force(old).map((value, j) => old[j] - (dt / 2) * value));
      const b = force(bar).map((value) => value / Math.sqrt(energy(bar)));
      const next = (x) => r + (dot(b, x) - dot(b, old)) / 2;
      u = solve((x) => diffused(old).map((value, j) => old[j] + (dt / 2) * (value - (r + next(x)) * b[j])));
      r = next(u);
    }
    expect(distance((await solved("sav", allenCahn, cells, dt)).values(), u)).toBeLessThan(1e-12);
  });

  test.each([
    ["differences", FLUX],
    ["Fourier modes", FOURIER],
  ])("has order 2 on %s, derived and observed, and a wrong formula for r has none", async (_, space) => {
    const sav = on("sav", space);
    expectOrder(await timeOrder(sav, allenCahn, 12, 1 / 32), 2);
    const { order, laws } = await inspect(sav, allenCahn);
    expect([order.time, laws[0].holds, laws[0].evidence]).toEqual([2, true, "checked"]);
    const formula = sav.time.formula.map((line) => line.replace("+ integral", "+ 2*integral"));
    expect((await inspect({ ...sav, time: { ...sav.time, formula } }, allenCahn)).order.time).toBe(0);
  });

  test("takes Cahn and Hilliard's equation alike as one equation and as two", async () => {
    const sides = (equations, all) => ring(equations, { u: "cos(x)/2" }, { boundary: { all } });
    const [one, two] = await Promise.all(
      [
        sides("u_t = diff(u^3 - u - u_xx/10, x, 2)", ["u_x = 0", "u_xxx = 0"]),
        sides(["u_t = -w_xx", "w = u - u^3 + u_xx/10"], ["u_x = 0", "w_x = 0"]),
      ].map((problem) => solved("sav", problem, 16, 0.05)),
    );
    expect(distance(one.values("u"), two.values("u"))).toBeLessThan(1e-12);
  });

  test("goes back with the fields when a tolerance rejects a step", async () => {
    const solver = (await compile("sav", allenCahn)).createSolver({ cells: 12, tol: 1e-6 }).advance();
    expect(distance(solver.values(), (await solved(declare(FD2), allenCahn, 12, 0.05)).values())).toBeLessThan(1e-5);
  });
});

test("Besse's relaxation takes one linear solve, and has order 2", async () => {
  const { stages, order, evidence, laws } = await inspect("besse", "schrodinger-soliton", { cells: 256, dt: 0.01 });
  expect(stages.map(({ solves }) => solves)).toEqual(["1"]);
  expect([order.time, evidence.order, laws[0].evidence]).toEqual([2, "checked", "checked"]);
  const { createSolver } = await compile(on("besse", FOURIER), "schrodinger-soliton");
  const [coarse, fine] = [0.05, 0.025].map((dt) => maxError(createSolver({ cells: 256, dt }).advance(0.5)));
  expectOrder(Math.log2(coarse / fine), 2);
  expect(() => createSolver({ cells: 16, tol: 1e-3 })).toThrow(/equal steps/);
});

describe("a law holds for every dt, or a warning says that it is lost", () => {
  const SPACES = {
    flux: FLUX,
    plain: FD2,
    fourth: { differences: { order: 4 } },
    galerkin: GALERKIN,
    cubic: splines(3),
    elements: { basis: { bspline: 2, continuity: 0 }, galerkin: true },
    fourier: FOURIER,
  };
  const SIDES = { periodic: "periodic", held: { all: ["u = 0"] }, insulated: { all: ["u_x = 0"] } };
  const cases = Object.keys(SPACES).flatMap((space) =>
    Object.keys(SIDES).flatMap((sides) =>
      ["1", "(2 + sin(x))"].flatMap((p) =>
        ["sav", "besse"]
          .filter((name) => (space !== "fourier" || sides === "periodic") && (space !== "flux" || name === "sav"))
          .map((name) => [name, space, sides, p]),
      ),
    ),
  );
  let seed = 20_260_215;
  const random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
  test.each(cases.filter((_, k) => THOROUGH || k % 7 === 0))(
    "%s, %s, %s, with the coefficient %s",
    async (name, space, sides, p) => {
      const shape = sides === "held" ? "sin" : "cos";
      const u = [1, 2, 3].map((k) => `${random().toFixed(2)}*${shape}(${k}*x)`).join(" + ");
      const equation =
        name === "sav" ? `u_t = diff(${p}*u_x, x)/5 + u - u^3` : `i*u_t + diff(${p}*u_x, x) + abs(u)^2*u = 0`;
      const { program } = await prepare(on(name, SPACES[space]), ring(equation, { u }, { boundary: SIDES[sides] }));
      const isLost = program.warnings.some((warning) => /is lost here/.test(warning));
      if (p === "1" && ["flux", "galerkin", "fourier"].includes(space)) expect(isLost).toBe(false);
      if (p !== "1" && ["plain", "cubic", "fourier"].includes(space)) expect(isLost).toBe(true);
      const { createSolver } = await loadSource(sourceOf(program));
      for (const dt of isLost ? [] : [0.01, 1, 100].map((each) => each * (0.5 + random()))) {
        const solver = createSolver({ cells: 24, dt });
        const values = [0, 1, 2, 3].map((n) => Object.values((n ? solver.step() : solver).invariants())[0]);
        for (const [n, value] of values.slice(1).entries())
          expect(name === "sav" ? value - values[n] : Math.abs(value - values[n])).toBeLessThan(1e-10 * values[0]);
      }
    },
  );

  test("both run and inspect say so", async () => {
    const cubic = on("sav", splines(3));
    const problem = { ...allenCahn, boundary: { all: ["u_x = 0"] } };
    const lost = expect.arrayContaining([expect.stringMatching(/energy never rises.* is lost here/)]);
    expect((await run(cubic, problem, { cells: 12, dt: 0.1 })).warnings).toEqual(lost);
    const { warnings, laws } = await inspect(cubic, problem);
    expect([warnings, laws[0].holds]).toEqual([lost, false]);
  });

  test("a mixed derivative carries mass through an insulated side", async () => {
    const problem = ring(
      "i*u_t + u_xx + u_xy + u_yy + abs(u)^2*u = 0",
      { u: "cos(x)*cos(2*y) + cos(y)" },
      { domain: { x: [0, "pi"], y: [0, "pi"] }, boundary: { all: ["u_n = 0"] } },
    );
    expect((await prepare("besse", problem)).program.warnings.join()).toMatch(/lost here, since a mixed derivative/);
  });

  test("a law that a scheme only claims is refuted", async () => {
    const euler = declare(FD2, { formula: "u[n+1] = u[n] + dt*u_t[n+1]", keeps: { norm: "integral(u^2)" } });
    expect((await inspect(euler, ring("u_t = u_x", { u: "sin(x)" }))).laws).toMatchObject([
      { holds: false, evidence: "measured" },
    ]);
  });
});

describe("spaces that rewrite the laws", () => {
  const SPACES = [
    ["penalties", parse(readFileSync("schemes/textbook/sbp4-rk4.yaml", "utf8")).space],
    ["discontinuous elements", { basis: { bspline: 2, continuity: -1 }, galerkin: true, flux: "rusanov" }],
  ];
  const sides = { boundary: damped.boundary };
  const PROBLEMS = {
    "fd2-generalized-alpha": damped,
    sav: manufactured({ ...sides, equations: ["u_t = u_xx/2 + u - u^3"] }),
    besse: manufactured({
      ...sides,
      equations: ["i*u_t + u_xx/2 + abs(u)^2*u = 0"],
      exact: { u: "exp(i*(x - t))*(1 + sin(x + t)/2)" },
    }),
  };
  const cases = SPACES.flatMap(([label, space]) => Object.keys(PROBLEMS).map((name) => [name, label, space]));
  test.each(cases.filter((_, k) => THOROUGH || k % 5 === 0))("%s keeps its order with %s", async (name, _, space) => {
    const { createSolver } = await compile(on(name, space), PROBLEMS[name]);
    const [coarse, fine] = [16, 32].map((cells) => maxError(createSolver({ cells, dt: 0.25 / cells }).advance()));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
  });
});

describe("integrals and largest values", () => {
  test("one of the new level is solved for, in a plane, in the tuned and the plain form", async () => {
    const problem = {
      ...plane,
      manufactured: false,
      exact: undefined,
      equations: ["u_t = u_xx + u_yy"],
      initial: { u: "2 + cos(pi*y)" },
      boundary: { left: ["u_x = 0"], right: ["u_x = 0"], bottom: ["u_y = 0"], top: ["u_y = 0"] },
      invariants: { mass: "u" },
    };
    const { program } = await prepare(
      declare(FD2, { formula: "u[n+1] = u[n] + dt*(u_t[n+1] - integral(u[n+1])^2)" }),
      problem,
    );
    for (const plain of [false, true]) {
      const { mass } = (await loadSource(sourceOf(program, plain))).createSolver({ cells: 6 }).step(0.5).invariants();
      // The area is 1.2, and the mass starts as 2.4.
      expect(mass + 0.5 * 1.2 * mass ** 2).toBeCloseTo(2.4, 11);
    }
  });

  test("Galerkin weights take them by their own quadrature", async () => {
    const scheme = declare(splines(1, { galerkin: true }), { formula: "u[n+1] = u[n]*integral(u^2) + 0*u_t" });
    const ramp = {
      name: "ramp",
      equations: "u_t = -u",
      domain: { x: [0, 1] },
      time: [0, 1],
      initial: { u: "x" },
      boundary: { all: [] },
    };
    expect((await solved(scheme, ramp, 4, 1)).values().at(-1)).toBeCloseTo(1 / 3, 13);
  });

  test("steps on stencils take them, and choices that rest on them, as Fourier modes do", async () => {
    const steps = [
      "mass = re(integral(u^2)); size = largest(abs(u))",
      {
        if: "size > 0.62",
        steps: ["u = (u + dt*N(u))/(1 - dt*L)"],
        else: ["u = (u + dt*L*u/2 + 3*dt*N(u))/(1 - dt*L/2)"],
      },
      "u = u*sqrt((1 + dt)*mass/re(integral(u^2)))",
    ];
    const [a, b] = await Promise.all(
      [{ differences: { order: 10 } }, FOURIER].map((space) => solved(declare(space, { steps }), allenCahn, 32, 0.05)),
    );
    expect(distance(a.values(), b.values())).toBeLessThan(1e-6);
  });
});

const EULER = "u[n+1] = u[n] + dt*u_t[n]";
test.each([
  [{ carry: { w: "u" }, formula: [EULER] }, /no formula finds the new w/],
  [{ carry: { w: "u" }, formula: [EULER, "w[n+1] = u[n-1]"] }, /cannot read level n-1/],
  [{ carry: { w: "dt*u" }, formula: [EULER, "w[n+1] = u"] }, /comes before any step/],
  [{ carry: { s: "integral(u)" }, formula: [EULER, "s[n+1] = u"] }, /not one real number/],
  [{ carry: { s: "integral(u)" }, formula: [EULER, "s[n+1]^2 = s[n]"] }, /does not give s outright/],
  [{ carry: { dt: "u" }, formula: [EULER] }, /the name "dt" is taken/],
  [{ formula: EULER, keeps: { mass: "u" } }, /no sum of integrals/],
])("%j is refused with its reason", async (time, reason) => {
  expect((await failure(compile(declare(FD2, time), periodic()))).message).toMatch(reason);
});

test("a start value that misses what the steps make of a carried field costs an order, and inspect knows", async () => {
  const bdf = declare(FD2, {
    carry: { old: "u" },
    formula: ["3*u[n+1] - 4*u[n] + old[n] = 2*dt*u_t[n+1]", "old[n+1] = u[n]"],
  });
  const newmark = on("fd2-newmark", FD2);
  const atRest = { ...newmark, time: { ...newmark.time, carry: { v: "u_t", a: 0 } } };
  for (const [scheme, problem] of [
    [bdf, allenCahn],
    [atRest, wave],
  ]) {
    expectOrder(await timeOrder(scheme, problem, 8, 1 / 256), 1);
    expect((await inspect(scheme, problem)).order.expected.time).toBe(1);
  }
});

test("a force that is no polynomial has its energy too, under a mobility that varies", async () => {
  const mixture = ring(["c_t = diff((1 + c^2)*m_x, x)", "m = log(1 + c) - log(1 - c) - 3*c - c_xx/10"], {
    c: "cos(x)/3",
  });
  const { invariants, warnings } = await run("sav", mixture, { cells: 16, dt: 0.05 });
  expect(warnings).toEqual([]);
  expect(invariants.energy.final).toBeLessThan(invariants.energy.initial);
});
