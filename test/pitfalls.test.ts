// Faults that users of similar tools have met, each with its right value.
import { compile, generate, inspect, run, stencil, tableau } from "schemegen";
import { expect, test } from "vitest";
import { math } from "./analyze/support.ts";
import { declare, distance, largest, periodic } from "./support.ts";

const differences = (order, time) => declare({ differences: { order } }, time);
const heat = (rest) => ({
  name: "heat",
  equations: ["u_t = u_xx"],
  domain: { x: [0, 1] },
  time: [0, 1],
  initial: { u: "exact" },
  ...rest,
});

test("uneven offsets do not get the extra order of symmetry", () => {
  expect(stencil({ derivative: 2, offsets: [-1, 0, 2] })).toMatchObject({
    weights: ["2/3", "-1", "1/3"],
    order: 1,
    errorCoefficient: "1/3",
  });
});

test("a wide stencil is exact", () => {
  const { weights, ...rest } = stencil({ derivative: 1, offsets: Array.from({ length: 15 }, (_, k) => k) });
  expect([weights[0], weights[1], weights[14]]).toEqual(["-1171733/360360", "14", "-1/14"]);
  expect(rest).toMatchObject({ order: 14, errorCoefficient: "-1/15" });
});

test("emitted weights lose no digits", async () => {
  const constant = heat({ exact: { u: 1 }, boundary: "periodic" });
  const solver = (await compile(differences(4, "euler"), constant)).createSolver({ cells: 100, dt: 1 });
  expect(largest(solver.values("u", 2))).toBeLessThan(1e-11);
  expect(
    largest(
      solver
        .step()
        .values()
        .map((u) => u - 1),
    ),
  ).toBeLessThan(1e-11);
});

test.each(["fd4-rk4", "quintic-radau"])("%s does not depend on how the equation is spelled", async (scheme) => {
  const solve = (equation) =>
    run(
      scheme,
      heat({
        equations: [equation],
        domain: { x: [0, 2] },
        initial: { u: "exp(-20*(x - 6/5)^2)" },
        boundary: { left: [], right: [] },
      }),
      { cells: 400, dt: 0.005 },
    );
  const [first, second] = [await solve("u_t = (1 - x)/2*u_x"), await solve("u_t = -(x - 1)/2*u_x")];
  expect(distance(first.solver.values(), second.solver.values())).toBeLessThan(1e-14);
  expect(first.solver.evaluate("u", 1.5)).toBeCloseTo(0.8079342747, 6);
  expect(first.warnings).toEqual([]);
});

test.each([
  [0.7, 0.1],
  [2.1, 0.3],
])("round-off in %d/%d adds or drops no step", async (until, dt) => {
  expect(await run("fd2-cn", "heat-sine", { cells: 8, dt, until })).toMatchObject({
    steps: 7,
    t: until,
    dt,
    warnings: [],
  });
});

test("a mixed derivative is not lost", async () => {
  const problem = heat({
    equations: ["u_t = u_xx + u_xy + u_yy"],
    domain: { x: [0, "2*pi"], y: [0, "2*pi"] },
    initial: { u: "sin(x + 2*y)" },
    boundary: "periodic",
  });
  const { solver } = await run(differences(8, "rk4"), problem, { cells: 64, dt: 0.001, until: 0.1 });
  expect(solver.range()[1]).toBeCloseTo(0.4965853, 7);
});

test("boundary data are taken at the stage times", async () => {
  const { solver } = await run(
    differences(2, "rk4"),
    heat({ exact: { u: "exp(x + t)" }, boundary: { all: ["u = exact"] } }),
    { cells: 8, dt: 0.001 },
  );
  expect(solver.evaluate("u", 0.5)).toBeCloseTo(4.482362, 6);
});

test("a Robin condition keeps its sign at both ends", async () => {
  const boundary = {
    left: ["u_x - 2*u = (cos(1) - 2*sin(1))*exp(-t)"],
    right: ["u_x + 3*u = (cos(2) + 3*sin(2))*exp(-t)"],
  };
  const { solver } = await run("quintic-radau", heat({ initial: { u: "sin(x + 1)" }, boundary }), {
    cells: 64,
    dt: 0.01,
  });
  expect(solver.evaluate("u", 0)).toBeCloseTo(0.3095598757, 9);
});

test("an unstable run gets its warning first", async () => {
  const airy = periodic({ equations: ["u_t + u_xxx = 0"] });
  const euler = (await inspect(differences(2, "euler"), airy, { cells: 64, dt: 1e-4 })).stability;
  expect(euler.amplification).toBeCloseTo(1.03701, 5);
  expect(euler.stepLimit).toBeNull();
  expect((await inspect(differences(2, "rk4"), airy, { cells: 64, dt: 2e-3 })).stability.stepLimit).toBeCloseTo(
    1.0301e-3,
    6,
  );
  expect((await inspect(differences(2, "rk4"), airy)).stepLimit.formula).toBe("4*sqrt(6)*h^3/9");
  const heard = [];
  await expect(
    run(differences(2, "euler"), airy, { cells: 64, dt: 1e-4, onWarning: (text) => heard.push(text) }),
  ).rejects.toThrow();
  expect(heard.join()).toMatch(/unstable.*No step is stable/);
});

test("a mistyped tableau loses its label", async () => {
  const { order, warnings } = await tableau({
    order: 3,
    A: [
      [0, 0, 0],
      ["1/2", 0, 0],
      [0, 1, 0],
    ],
    b: ["1/6", "2/3", "1/6"],
  });
  expect(order).toBe(2);
  expect(warnings.join()).toMatch("b A c = 1/12, not 1/6");
});

test("a closure of third order limits a compact formula of fourth", () => {
  const inner = stencil({ derivative: 1, offsets: [-1, 0, 1], compact: [-1, 0, 1] });
  const [left, right] = [1, -1].map((by) => stencil({ derivative: 1, offsets: [0, by, 2 * by], compact: [0, by] }));
  expect(left).toMatchObject({ weights: ["-5/2", "2", "1/2"], compact: { weights: ["1", "2"] } });
  expect([inner.order, left.order, right.order]).toEqual([4, 3, 3]);
  const errorOn = (cells) => {
    const nodes = Array.from({ length: cells + 1 }, (_, j) => j);
    const rows = nodes.map((j) => (j === 0 ? left : j === cells ? right : inner));
    const spread = ({ offsets, weights }, j) =>
      nodes.map((k) => math.evaluate(weights[offsets.indexOf(`${k - j}`)] ?? "0"));
    const u = nodes.map((j) => Math.exp(j / cells));
    const slopes = math.lusolve(
      rows.map(({ compact }, j) => spread(compact, j)),
      math.multiply(rows.map(spread), u),
    );
    return distance(
      slopes.flat().map((slope) => slope * cells),
      u,
    );
  };
  expect([40, 80].map((cells) => errorOn(cells).toPrecision(3))).toEqual(["0.00000744", "9.42e-7"]);
});

test("one source serves a hundred cells and a million", async () => {
  expect((await generate("fd2-cn", "burgers-front")).replace(/^ *\/\/.*\n/gm, "").length).toBeLessThan(10_000);
  const { createSolver } = await compile("fd2-cn", "burgers-front");
  const [coarse, fine] = [100, 1e6].map((cells) => createSolver({ cells, dt: 1e-3 }).step().errors().u.max);
  expect(fine).toBeLessThan(coarse / 1000);
});

test("Crank-Nicolson hardly damps the shortest wave", async () => {
  const { stability, findings } = await inspect("fd2-cn", "heat-sine", { cells: 10, dt: 0.5 });
  expect(stability.shortestWave).toBeCloseTo(-99 / 101, 12);
  expect(findings).toEqual([{ kind: "hardly damped", text: expect.stringMatching("hardly damped.* -0.980198") }]);
});
