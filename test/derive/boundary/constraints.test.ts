// Fields that no equation evolves: their conditions, and their free constants.
import { compile, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { ALL, declare, distance, expectOrder, failure, maxError, spaceOrder, splines, thinned } from "../../support.ts";

const FD2 = { differences: { order: 2 } };

describe("two conditions on one field and none on its partner", () => {
  test("drive the cavity, whose least stream function is -0.1034 (Ghia, Ghia and Shin, 1982)", async () => {
    const cells = ALL ? 32 : 16;
    const { solver, warnings } = await run("fd2-cn", "test/cases/cavity.yaml", { cells, dt: ALL ? 0.1 : 0.5 });
    // A second-order error, which is 0.003 on 32 cells.
    expect(Math.abs(solver.range("psi")[0] + 0.1034)).toBeLessThan(0.0035 * (32 / cells) ** 2);
    expect(warnings).toEqual([]);
  });

  const clamped = {
    name: "clamped",
    equations: ["u_t = -v_xx", "v = u_xx"],
    manufactured: true,
    domain: { x: [0, 1] },
    time: [0, 0.1],
    exact: { u: "sin(2*x + t)", v: "-4*sin(2*x + t)" },
    initial: { u: "exact" },
    boundary: { all: ["u = exact", "u_x = exact"] },
  };
  test.each([
    ["differences", FD2, 2],
    ["cubic splines", splines(3), 2],
    ["quintic splines", splines(5), 4],
  ])("clamp a beam on %s", async (_, space, order) => {
    expect(await spaceOrder(declare(space, "radau3"), clamped, 16)).toBeGreaterThan(order - 0.3);
  });

  test("a condition that no row would use is refused", async () => {
    const problem = {
      name: "idle",
      equations: ["u_t = u_xx", "v_t = -v"],
      domain: { x: [0, 1] },
      time: [0, 1],
      initial: { u: 0, v: 1 },
      boundary: { left: ["u = 0"], right: ["u = 0", "v_x = 1"] },
    };
    const { message } = await failure(run("fd2-cn", problem, { cells: 8, dt: 0.1 }));
    expect(message).toMatch(/boundary\.right.*"v_x = 1" would have no effect/);
  });
});

describe("a potential with a free constant", () => {
  test.each(
    thinned(
      [
        ["fd2-cn", 2e-2],
        ["fd4-rk4", 3e-4],
        ["fourier-theta", 2e-5],
        ["fourier-strang", 1e-13],
        ["fourier-etdrk4", 1e-13],
      ],
      2,
    ),
  )("lets %s run the periodic vortex", async (scheme, bound) => {
    const { solver, warnings } = await run(scheme, "test/cases/vortex.yaml", { cells: 16, dt: 0.1 });
    expect([maxError(solver) < bound, warnings]).toEqual([true, []]);
  });

  /** Both potentials have the mean 0. Here the drift is no accident of the data, as it is in the vortex. */
  const charge = (boundary, rest = {}) => ({
    name: "charge",
    equations: ["u_t = u_xx + diff(u*p_x, x)", "p_xx = 1 - u"],
    manufactured: true,
    domain: { x: [0, boundary === "periodic" ? "2*pi" : 1] },
    time: [0, 0.25],
    exact:
      boundary === "periodic"
        ? { u: "1 + sin(x - t)/2", p: "sin(x - t)/2 + cos(2*x + t)" }
        : { u: "1 + exp(x - t)/2", p: "exp(x + t) - (exp(1) - 1)*exp(t)" },
    initial: { u: "exact" },
    boundary,
    ...rest,
  });
  const NEUMANN = { all: ["u = exact", "p_x = exact"] };

  test.each(
    thinned(
      [
        ["differences", FD2, "trapezoid", 2],
        ["differences of order 4", { differences: { order: 4 } }, "radau3", 4],
        ["the flux form", { differences: { order: 2, conservative: true } }, "esdirk4", 2],
        ["cubic splines", splines(3), "gauss2", 2],
        ["quintic splines", splines(5), "radau3", 4],
      ].flatMap((row) => ["periodic", NEUMANN].map((ends) => [ends.all ? "Neumann" : ends, ...row, ends])),
      3,
    ),
  )("keeps the order between %s sides on %s", async (_, __, space, tableau, order, ends) => {
    expect(await spaceOrder(declare(space, tableau), charge(ends), 24)).toBeGreaterThan(order - 0.3);
  });

  test("is found by multistep formulas, global bases and exponential steps", async () => {
    expectOrder(await spaceOrder("fd2-bdf2", charge(NEUMANN), 16, (n) => 0.25 / n), 2);
    for (const [scheme, ends] of [
      ["chebyshev-radau", NEUMANN],
      ["fourier-etdrk4", "periodic"],
    ]) {
      const { createSolver } = await compile(scheme, charge(ends));
      expect(maxError(createSolver({ cells: 16, dt: 1 / 256 }).advance())).toBeLessThan(1e-8);
    }
  });

  test("keeps the order in a box with Neumann sides", async () => {
    const box = {
      ...charge({ all: ["u = exact", "p_n = exact"] }),
      equations: ["u_t = laplacian(u) + p_x", "laplacian(p) = u"],
      domain: { x: [0, 1], y: [0, 1] },
      exact: { u: "cos(x + y - t)", p: "exp(x + y + t) - (exp(1) - 1)^2*exp(t)" },
    };
    expectOrder(await spaceOrder("fd2-cn", box, 12, (n) => 0.5 / n), 2);
  });

  test("may turn the phase of a wave function, on stencils as on a Fourier basis", async () => {
    const problem = {
      name: "self-gravity",
      equations: ["i*u_t = -u_xx/2 + V*u", "V_xx = 9/8 - abs(u)^2"],
      domain: { x: [0, "2*pi"] },
      time: [0, 0.5],
      initial: { u: "1 + cos(x)/2" },
      boundary: "periodic",
    };
    const [split, implicit, local] = await Promise.all(
      ["fourier-etdrk4", declare({ fourier: true }, "gauss2"), declare({ differences: { order: 8 } }, "gauss2")].map(
        async (scheme) =>
          (await compile(scheme, problem)).createSolver({ cells: 32, dt: 0.01 }).advance().values("im(u)"),
      ),
    );
    expect(Math.max(distance(split, implicit), distance(split, local))).toBeLessThan(1e-5);
  });

  test("is refused where its constant changes its own source", async () => {
    const problem = charge("periodic", { equations: ["u_t = u_xx + p*u", "p_xx = u - 1"] });
    expect((await failure(compile("fd2-cn", problem))).message).toMatch(/cannot be chosen at will/);
  });

  const plain = (rate, initial, boundary = "periodic") =>
    charge(boundary, {
      equations: [`u_t = u_xx + ${rate}`, "p_xx = u"],
      manufactured: false,
      exact: undefined,
      initial: { u: initial },
    });

  test.each(["fd2-cn", "fourier-etdrk4", "fourier-theta"])("%s refuses a source with a mean", async (scheme) => {
    const error = await failure(run(scheme, plain("p_x", "sin(x) + 1/100"), { cells: 16, dt: 0.05 }));
    expect([error.name, error.message]).toEqual(["InputError", expect.stringMatching(/equations\[1\].*mean -0\.01,/)]);
  });

  test("refuses a flux that does not balance the source, and takes one that does", async () => {
    const ends = (slope) => ({ left: ["u_x = 0", "p_x = 0"], right: ["u_x = 0", `p_x = ${slope}`] });
    expect((await failure(run("fd2-cn", plain(0, 2, ends(1)), { cells: 16, dt: 0.05 }))).message).toMatch(/mean -1,/);
    const { solver } = await run("fd2-cn", plain(0, 2, ends(2)), { cells: 16, dt: 0.05 });
    expect(solver.evaluate("p", 0.5)).toBeCloseTo(1 / 4 - 1 / 3, 10);
  });

  test("warns of a mean that grows later, and stops once it is plain", async () => {
    for (const scheme of ["fd2-cn", "fourier-theta"]) {
      const warnings = [];
      const options = { cells: 64, dt: 0.05, onWarning: (warning) => warnings.push(warning) };
      const error = await failure(run(scheme, plain(1, "sin(x)"), options));
      expect([error.name, warnings]).toEqual(["RunError", [expect.stringMatching(/gains a mean/)]]);
    }
  });
});
