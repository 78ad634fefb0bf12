import { compare, compile, converge, inspect, run, semidiscrete, solve } from "schemegen";
import { expect, test } from "vitest";
import { workspace } from "../../cli/shell.ts";
import { failure, maxError, THOROUGH } from "../../support.ts";

const steady = (equations, boundary, more = {}) => ({
  name: "still",
  equations,
  domain: { x: [0, 1] },
  time: "steady",
  initial: {},
  boundary,
  ...more,
});
const found = async (scheme, problem, cells = 32) => (await compile(scheme, problem)).createSolver({ cells }).advance();
const [EXACT, INSULATED] = [{ all: "u = exact" }, { all: "u_n = 0" }];

/** The centre of Bratu's slab is 2 log cosh(s/4), where s = sqrt(2 lambda) cosh(s/4). */
function bratuCentre(lambda, s) {
  const c = Math.sqrt(2 * lambda);
  let root = s;
  for (let k = 0; k < 50; k++) root -= (root - c * Math.cosh(root / 4)) / (1 - (c * Math.sinh(root / 4)) / 4);
  return 2 * Math.log(Math.cosh(root / 4));
}

test("both of Bratu's states are found, only the upper is called unstable, and past the fold there is none", async () => {
  const { createSolver } = await compile("chebyshev-radau", "bratu");
  const [lower, upper] = [0, 4].map((guess) => createSolver({ cells: 32, parameters: { guess } }).advance());
  expect(lower.probes().centre).toBeCloseTo(bratuCentre(1, 0), 11);
  expect(upper.probes().centre).toBeCloseTo(bratuCentre(1, 12), 6);
  expect([lower.doubts(), upper.doubts()]).toEqual([[], [expect.stringMatching(/disturbances .* grow/)]]);
  expect(lower.clone().setParameters({ lambda: 3.5 }).advance().probes().centre).toBeCloseTo(bratuCentre(3.5, 0), 9);
  const before = lower.values();
  expect(() => lower.setParameters({ lambda: 3.6 }).advance()).toThrow(/^no steady state was found/);
  expect(lower.values()).toEqual(before);
});

test("a state that is not unique keeps the mass of the guess, and sources out of balance have none", async () => {
  const problem = steady("u_xx = cos(pi*x) + a", INSULATED, {
    parameters: { a: 0 },
    initial: { u: "2 + cos(3*pi*x)" },
    exact: { u: "2 - cos(pi*x)/pi^2" },
  });
  const solver = await found("fd2-cn", problem);
  expect(maxError(solver)).toBeLessThan(1e-4);
  expect(solver.doubts()).toEqual([expect.stringMatching(/not unique/)]);
  expect(() => solver.setParameters({ a: 0.1 }).advance()).toThrow(/no steady state: .* do not balance/);
});

test.each([
  [
    "a guess at which the Jacobian is singular",
    steady("u_xx = u^3", INSULATED, { exact: { u: "2 + cos(pi*x)" }, manufactured: true }),
  ],
  ["an indefinite operator", steady("u_xx + 12*u = 0", EXACT, { exact: { u: "cos(sqrt(12)*x)" } })],
  ...(THOROUGH
    ? [
        ["a beam", steady("u_xxxx = exp(x)", { all: ["u = exact", "u_x = exact"] }, { exact: { u: "exp(x)" } })],
        ["transport from the right", steady("u_x = -u", { left: [], right: "u = 1" }, { exact: { u: "exp(1 - x)" } })],
        ["a string at rest", steady("u_tt + u_t = u_xx + sin(x)", EXACT, { exact: { u: "sin(x)" } })],
        ["tiny units", steady("1e-9*u_xx = 1e-9*u", EXACT, { exact: { u: "1e-12*exp(x)" } })],
        [
          "a lumped unknown that only an integral holds",
          steady(["u_t = u_xx + m", "m_t = 1/6 - integral(u)"], EXACT, {
            lumped: ["m"],
            initial: { u: 0, m: 0 },
            exact: { u: "x*(1 - x)", m: 2 },
          }),
        ],
        [
          "a pellet",
          steady(
            "laplacian(u) = 9*u",
            { outer: "u = 1" },
            { coordinates: "spherical", domain: { r: [0, 1] }, exact: { u: "sinh(3*r)/r/sinh(3)" } },
          ),
        ],
      ]
    : []),
])("differences converge with order 2 on %s", async (_, problem) => {
  const { createSolver } = await compile("fd2-cn", problem);
  const [coarse, fine] = [32, 64].map((cells) => createSolver({ cells }).advance());
  expect(Math.log2(maxError(coarse) / maxError(fine))).toBeCloseTo(2, 0);
  expect(fine.doubts()).toEqual([]);
});

test.runIf(THOROUGH).each([
  ["fd2-cn", 3, 2],
  ["fd4-rk4", 2, 4],
  ["hermite-gauss", 2, 4],
])("%s keeps its order on a nonlinear problem in %i dimensions", async (scheme, axes, order) => {
  const domain = Object.fromEntries([..."xyz"].slice(0, axes).map((name) => [name, [0, 1]]));
  const exact = { u: `sin(x + 2*y)*exp(${axes > 2 ? "z" : "x"})` };
  const { createSolver } = await compile(
    scheme,
    steady("laplacian(u) = u^3", EXACT, { domain, exact, manufactured: true }),
  );
  const [coarse, fine] = [8, 16].map((cells) => createSolver({ cells }).advance());
  expect(Math.log2(maxError(coarse) / maxError(fine))).toBeGreaterThan(order - 0.4);
  expect(fine.doubts()).toEqual([]);
});

test.runIf(THOROUGH)("a driven cavity at Re = 100 has the vortex of Ghia, Ghia and Shin (1982)", async () => {
  const wall = ["psi = 0", "psi_n = 0"];
  const problem = steady(
    ["psi_y*w_x - psi_x*w_y = laplacian(w)/100", "laplacian(psi) = -w"],
    { left: wall, right: wall, bottom: wall, top: ["psi = 0", "psi_y = 1"] },
    { domain: { x: [0, 1], y: [0, 1] } },
  );
  expect((await found("fd2-cn", problem)).range("psi")[0]).toBeCloseTo(-0.1034, 2);
});

test.runIf(THOROUGH)("a run starts from a steady state, which is found unasked for its parameters", async () => {
  const state = steady("u_xx + q*sin(pi*x) = 0", { all: "u = 0" }, { parameters: { q: 1 } });
  const cooling = { ...state, name: "cooling", equations: "u_t = u_xx", time: [0, 0.1], initialFrom: "still" };
  const { path } = workspace({
    "still.yaml": JSON.stringify(state),
    "cooling.yaml": JSON.stringify({ ...cooling, initial: { u: "u" }, probes: { centre: "at(u, 0.5)" } }),
  });
  const { probes } = await run("chebyshev-radau", path("cooling.yaml"), { cells: 16, dt: 0.01, set: { q: 8 } });
  expect(probes.centre).toBeCloseTo((8 * Math.exp(-0.1 * Math.PI ** 2)) / Math.PI ** 2, 7);
});

test.runIf(THOROUGH)("every command takes a steady problem, and tells of the steps that it does not use", async () => {
  const solved = await solve("bratu", { tol: 1e-7 });
  expect(solved).toMatchObject({ met: true, steady: true, dt: null, warnings: [] });
  expect(solved.probes.centre).toBeCloseTo(bratuCentre(1, 0), 7);
  expect((await converge("fd2-cn", "bratu", { cells: 8 })).order).toEqual({
    observed: expect.closeTo(2, 1),
    expected: 2,
  });
  const { order, stable, evidence } = await inspect("fd2-cn", "bratu");
  expect([order.expected, stable, evidence.order]).toEqual([{ space: 2, time: null }, null, "checked"]);
  expect((await run("fd2-cn", "bratu", { cells: 8, dt: 0.1, until: -1 })).warnings.join()).toMatch(/dt.*until/);
  expect((await compare("bratu", { schemes: ["fd2-cn"], error: 1e-4, seconds: 0.02 })).schemes).toHaveLength(1);
  expect((await failure(semidiscrete("fd2-cn", "bratu", { cells: 8 }))).message).toMatch(/a steady problem/);
});

test.each([
  [steady("u_xx = t", { all: "u = 0" }), /equations: this depends on t/],
  [steady("u_xx = 1", { all: "u = sin(t)" }), /boundary: this depends on t/],
  [steady("u_xx = 1", { all: "u = 0" }, { stop: "at(u, 0.5) > 1" }), /stop: this has no meaning/],
  [steady("u^2 = 1", { all: [] }), /no equation has a derivative/],
])("what has no meaning at rest is refused: %#", async (problem, message) => {
  expect((await failure(compile("fd2-cn", problem))).message).toMatch(message);
});
