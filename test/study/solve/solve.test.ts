// `solve` is judged by exact solutions, which it does not look at.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { candidates, list, run, solve } from "schemegen";
import { describe, expect, test, vi } from "vitest";
import { Shortlist } from "../../../src/study/solve/choice/shortlist.ts";
import { errorInSpace } from "../../../src/study/solve/refine/estimate.ts";
import { MAIN, workspace } from "../../cli/shell.ts";
import { ALL, declare, failure, manufactured, periodic, plane, splines, WITH_VELOCITY } from "../../support.ts";

const PAIR = ["fd4-esdirk4"];

/** As a share of the size of each field, as the tolerance is. */
const trueError = ({ errors, sizes }) =>
  Math.max(...Object.entries(errors).map(([field, { max }]) => max / (sizes[field] ?? sizes[`re(${field})`])));

function expectMet(result, tol) {
  expect([result.met, result.estimate.total <= tol]).toEqual([true, true]);
  expect(trueError(result)).toBeLessThan(tol);
}

const heat = (initial, rest = {}) => ({
  name: "heat",
  equations: ["u_t = u_xx"],
  domain: { x: [0, 1] },
  time: [0, 0.01],
  initial: { u: initial },
  boundary: { all: ["u = 0"] },
  ...rest,
});
const wave = manufactured({ equations: ["u_tt = u_xx - u^3"], time: [0, 2], ...WITH_VELOCITY });

async function meetsItClosely(_, scheme, problem, tol) {
  const result = await solve(problem, { tol, schemes: [scheme] });
  expectMet(result, tol);
  expect(trueError(result)).toBeGreaterThan(tol / 1e3);
}

describe("the true error meets the tolerance, and not by far too much", () => {
  test.each([
    ["a kink, which lowers the order", "fd4-esdirk4", "black-scholes", 1e-5],
    ["equal steps with a limit", "fd2-leapfrog", wave, 1e-3],
    ["midpoints, which two grids do not share", "qsc-gauss", "heat-sine", 1e-7],
    ["a front", "cubic-stefan", "doedel-stefan-forced", 1e-4],
  ])("%s", meetsItClosely);

  test.runIf(ALL).each([
    ["a tight tolerance", "fd4-esdirk4", manufactured(), 1e-8],
    ["a complex field on a global basis", "fourier-etdrk4", "schrodinger-soliton", 1e-4],
    ["two dimensions", "fd2-bdf2", plane, 1e-3],
  ])("%s", meetsItClosely);
});

test("the choice follows the problem, and `run` repeats the result", async () => {
  const problem = periodic({ equations: ["u_t + u*u_x + u_xxx = 0"], time: [0, 1] });
  const result = await solve(problem, { tol: 1e-7 });
  expectMet(result, 1e-7);
  expect(result.choice.order.space).toBe("spectral");
  expect((await run(result.scheme, problem, result.choice.options)).errors).toEqual(result.errors);
});

test.runIf(ALL)(
  "an explicit scheme is ranked first only where the problem is not stiff, and an unstable one never",
  async () => {
    const schemes = ["fd2-leapfrog", "fd4-dopri5", "fd4-esdirk4"];
    const ranking = async (nu) =>
      (await candidates("burgers-front", { schemes, set: { nu } })).applicable.map(({ name, sound }) => sound && name);
    expect(await ranking(0.01)).toEqual(["fd4-dopri5", "fd4-esdirk4", false]);
    expect(await ranking(10)).toEqual(["fd4-esdirk4", "fd4-dopri5", false]);
  },
);

test("a Galerkin scheme is ranked although all its terms need quadrature", async () => {
  const { applicable } = await candidates("cooling-sphere", { schemes: ["cubic-galerkin-cn"] });
  expect(applicable).toMatchObject([{ name: "cubic-galerkin-cn", sound: true }]);
});

test.runIf(ALL)("even steps give way to equal ones, but not those that follow a brief source", async () => {
  const steady = periodic({ equations: ["u_t = u_xx - u^3"], time: [0, 60] });
  const brief = { ...steady, exact: { u: `${steady.exact.u} + tanh(30*(t - 59.5))` } };
  const [even, uneven] = await Promise.all([steady, brief].map((each) => solve(each, { schemes: ["fourier-etdrk4"] })));
  for (const result of [even, uneven]) expectMet(result, 1e-4);
  expect([even.adaptive, uneven.dt]).toEqual([undefined, null]);
});

test("the estimate covers the times of output", async () => {
  const problem = heat("sin(pi*x) + sin(9*pi*x)", { time: [0, 0.1] });
  const [late, early] = [await solve(problem, { schemes: PAIR }), await solve(problem, { schemes: PAIR, at: 1e-3 })];
  expect(early.cells).toBeGreaterThan(late.cells);
  const { solver } = await run(PAIR[0], problem, { ...early.choice.options, until: 1e-3 });
  const exact = [1, 9].map((k) => Math.exp(-1e-3 * (k * Math.PI) ** 2));
  expect(Math.abs(solver.evaluate("u", 0.5) - exact[0] - exact[1])).toBeLessThan(2e-4);
});

test("a pulse between the points of every coarse grid is not missed", async () => {
  const [centre, width] = [0.4137, 2e-3];
  const problem = heat(`exp(-((x - ${centre})/${width})^2)`, { time: [0, 1e-3] });
  const { solver } = await solve(problem, { schemes: PAIR, tol: 1e-3 });
  expect(Math.abs(solver.evaluate("u", centre) - width / Math.sqrt(width ** 2 + 4e-3))).toBeLessThan(1e-3);
});

describe("grids that agree by chance, or steps that miss a source, do not pass", () => {
  // The last is the steady state of a tubular reactor with Danckwerts's conditions, at its outlet.
  const root = Math.sqrt(1 + 8 / 1000);
  test.each([
    ["heater", "u", 0.5, 1.2],
    ["two-layers", "u", 0.25, 0.25 / (0.37 + 0.063)],
    ["ripple", "u", 0, 1 + Math.cos(0.2 * Math.PI) + 0.05 * Math.cos(12.8 * Math.PI)],
    ["reactor", "c", 1, (4 * root * Math.exp(500 * (1 - root))) / (1 + root) ** 2],
  ])("%s", async (name, field, x, right) => {
    const { met, solver, sizes, warnings } = await solve(`test/cases/${name}.yaml`, { budget: 8 });
    expect([met, warnings.filter((warning) => /wiggles/.test(warning))]).toEqual([true, []]);
    expect(Math.abs(solver.evaluate(field, x) - right)).toBeLessThan(1e-4 * sizes[field]);
  });

  test("a scheme that samples a jump is not believed where three grids misplace it alike", async () => {
    const equations = ["u_t = u_xx + (x < 0.37 ? 1 : 0)"];
    const { solver, met } = await solve(heat(0, { equations, time: [0, 3] }), { schemes: PAIR, tol: 1e-2 });
    expect([met, solver.cells > 64]).toEqual([true, true]);
    expect(solver.evaluate("u", 0.5) / (0.37 ** 2 / 4)).toBeCloseTo(1, 2);
  });

  test("equal steps are short enough for a pulse", async () => {
    const problem = heat(1, { equations: ["u_t = u_xx + 1e4*exp(-(1e5*(t - 0.006))^2)"], boundary: "periodic" });
    const { solver, met } = await solve(problem, { schemes: ["fd2-bdf2"] });
    expect([met, solver.evaluate("u", 0)]).toEqual([true, expect.closeTo(1 + Math.sqrt(Math.PI) / 10, 4)]);
  });
});

test.each([
  ["a jump that is carried along", "abs(x - 0.3) < 0.1 ? 1 : 0", /does not smooth/],
  ["a bump too narrow for any grid", "1 + exp(-(1e8*(x - 0.4137))^2)", /near x = 0.4137 needs/],
])("%s is not met, with the reason", async (_, initial, reason) => {
  const problem = heat(initial, { equations: ["u_t + u_x = 0"], boundary: "periodic" });
  const { met, warnings } = await solve(problem, { schemes: ["fd4-dopri5"] });
  expect([met, warnings.at(-1)]).toEqual([false, expect.stringMatching(reason)]);
});

test.each(["fd4-esdirk4", "fd2-bdf2"])("%s solves over a span that starts late", async (scheme) => {
  const problem = heat("sin(pi*x)", { time: [1.7e9, 1.7e9 + 0.125] });
  const { met, solver } = await solve(problem, { schemes: [scheme] });
  expect([met, solver.evaluate("u", 0.5)]).toEqual([true, expect.closeTo(Math.exp(-(Math.PI ** 2) / 8), 4)]);
});

test.each(["reactor", "two-layers"])("the choice for %s derives only a few schemes", async (name) => {
  const shortlist = await Shortlist.of(`test/cases/${name}.yaml`, {});
  const derive = vi.spyOn(shortlist, "derive");
  expect((await shortlist.best()).sound).toBe(true);
  expect(derive.mock.calls.length).toBeLessThanOrEqual(3);
});

test("an order that coarse grids show by chance is not believed", () => {
  const estimate = (...gaps) =>
    errorInSpace(
      gaps.map((gap, k) => ({ cells: 32 * 2 ** k, gap })),
      4,
      0,
    );
  // The rest of a geometric series, with a factor of safety of 2.
  expect(estimate(256, 16, 1)).toBeCloseTo(2 / 15, 12);
  expect(estimate(4, 2, 1)).toBeCloseTo(2, 12);
  // A gap that falls far faster than the order allows may be small by chance, however small it is.
  expect(estimate(1000, 1000, 1e-9)).toBe(estimate(1000, 1000, 1));
  expect(estimate(256, 16, 1e-9)).toBeCloseTo(1 / 15, 12);
  expect(estimate(1, 1, 1)).toBeGreaterThan(10);
});

test("a scheme that fails gives way to the next", async () => {
  // With the equation collocated at a Dirichlet end, an explicit stage has a singular matrix.
  const broken = declare(splines(3), "dopri5", { boundary: { dirichlet: "collocate" }, order: { space: 2, time: 5 } });
  const result = await solve("heat-sine", { schemes: [broken, "fd2-cn"], tol: 1e-3, set: { kappa: 1e-5 } });
  expectMet(result, 1e-3);
  expect([result.scheme, result.choice.dropped.map(({ name }) => name)]).toEqual(["fd2-cn", ["declared"]]);
});

test("a solution that blows up is a failure, at its time", async () => {
  const problem = heat(1, { equations: ["u_t = u_xx/100 + u^2"], boundary: "periodic", time: [0, 2] });
  const error = await failure(solve(problem, { schemes: ["fd4-dopri5"] }));
  expect(error.message).toMatch(/blows up/);
  expect(error.t).toBeCloseTo(1, 2);
});

test("an `exact` that the grids do not converge to is noticed", async () => {
  const problem = heat("sin(pi*x)", { exact: { u: "sin(pi*x)*exp(-9*t)" } });
  expect((await solve(problem, { schemes: PAIR })).warnings.at(-1)).toMatch(/grids agree, but u differs/);
});

test("an interrupted search keeps its best grid, and says that the tolerance is not met", async () => {
  const controller = new AbortController();
  const onRefinement = (_, { cells }) => cells === 64 && controller.abort();
  const result = await solve("burgers-front", { schemes: PAIR, tol: 1e-9, signal: controller.signal, onRefinement });
  expect(result).toMatchObject({ met: false, interrupted: true, cells: 64, t: 1 });
  expect(result.warnings.at(-1)).toMatch(/not met: the search was interrupted/);
  expect(trueError(result)).toBeLessThan(result.estimate.total);
});

test("files hold the run that is reported", async () => {
  const { path, read } = workspace();
  const last = await solve("heat-sine", { schemes: PAIR, out: path("last.json") });
  expect(JSON.parse(read("last.json"))).toMatchObject({ met: true, solution: { u: [...last.solver.values()] } });
  await solve("heat-sine", { schemes: PAIR, out: path("all.json"), at: "0,0.05" });
  expect(JSON.parse(read("all.json")).snapshots.map(({ t }) => t)).toEqual([0, 0.05, 0.1]);
});

test.each([
  ["heat-sine", { tol: 0 }, /^tol: the tolerance is 0/],
  ["heat-sine", { budget: -1 }, /^budget: /],
  ["heat-sine", { out: "u.xlsx" }, /format is not known/],
  ["heat-sine", { set: { kapa: 1 } }, /Did you mean "kappa"/],
  ["heat-sine", { set: { "scheme.theta": 1 } }, /belongs to one scheme/],
  ["heat-sine", { schemes: PAIR, until: -1 }, /^until: /],
  ["heat-sine", { schemes: PAIR, at: 7 }, /^at: /],
  ["heat-sine", { schemes: ["fd2-leapfrog"] }, /no scheme is sound.*no step is stable/],
  ["heat-sin", {}, /Did you mean "heat-sine"/],
  [heat("sin(pi*x"), {}, /initial\.u: /],
])("refusal %#", async (problem, options, message) => {
  expect((await failure(solve(problem, options))).message).toMatch(message);
});

test.runIf(ALL)("a tolerance that is not met is a failure of the command, which still reports", () => {
  const { status, stdout } = workspace().schemegen(
    "solve black-scholes --scheme fd2-cn --tol 1e-11 --budget 0.7 --json",
  );
  expect([status, JSON.parse(stdout).met]).toEqual([1, false]);
});

test.runIf(ALL)("Ctrl-C keeps the best grid so far", async () => {
  const { path, read } = workspace();
  const args = [
    MAIN,
    ..."solve black-scholes --scheme fd2-cn --tol 1e-12 --budget 1e4 --out".split(" "),
    path("u.json"),
  ];
  const child = spawn(process.execPath, args, { stdio: "ignore" });
  const ended = once(child, "exit");
  await setTimeout(30_000);
  child.kill("SIGINT");
  expect((await ended)[0]).toBe(130);
  expect(JSON.parse(read("u.json"))).toMatchObject({ met: false, interrupted: true, t: 1 });
});

describe.runIf(ALL)("with the whole catalogue to choose from", () => {
  const problems = `heat-sine burgers-front fisher-wave bbm-soliton black-scholes cantilever-beam kdv-soliton
    schrodinger-soliton encinas-soliton korkmaz-klein-gordon-kink iwata-sine-gordon doedel-pulse wu-sine-gordon-forced-2d`;
  test.each(problems.split(/\s+/).flatMap((name) => [1e-3, 1e-6].map((tol) => [name, tol])))(
    "%s to %f",
    async (problem, tol) => {
      const result = await solve(problem, { tol });
      expectMet(result, tol);
      console.log(problem, tol, result.scheme, result.cells, (trueError(result) / tol).toPrecision(2));
    },
  );

  test("grids that fail later and later are refined further", async () => {
    const { met, solver } = await solve("sahin-ozmen-super-speed", { tol: 1e-2 });
    expect([met, solver.evaluate("u", 0)]).toEqual([true, expect.closeTo(1, 3)]);
  });

  test("`candidates` accounts for every scheme", async () => {
    const { applicable, refused } = await candidates("cantilever-beam");
    expect(refused.find(({ name }) => name === "cubic-cn-newton").reason).toMatch(/needs w_xxxx/);
    expect(applicable.length + refused.length).toBe(list().schemes.length);
  });
});
