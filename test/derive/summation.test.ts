// Differences that sum by parts, and their penalty terms.
import { compile, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { eigenvalues } from "../../src/analyze/algebra/eigenvalues.ts";
import { readSpace } from "../../src/derive/space/space.ts";
import { weightAt } from "../../src/derive/space/stencil.ts";
import { evaluate } from "../../src/symbolic/evaluate.ts";
import { ZERO } from "../../src/symbolic/expr.ts";
import { range } from "../../src/symbolic/lists.ts";
import { RULES } from "../pairs/kinds.ts";
import { declare, ENDS, failure, manufactured, spaceOrder, THOROUGH, WITH_VELOCITY } from "../support.ts";

const byParts = (order, time = "radau3", more = {}) =>
  declare({ differences: { order, summationByParts: true }, ...more }, time);
const MAPPED = { mesh: { map: "s + sin(pi*s)/8" } };
const RK4 = { tableau: "rk4" };
const advection = manufactured({ equations: ["u_t + (1 + x)*u_x = 0"], boundary: { left: ["u = exact"], right: [] } });

test("inspect shows the norm and the blocks of Strand, and of Mattsson and Nordström", async () => {
  const { endBlock } = await inspect("sbp4-rk4");
  expect(endBlock.norm).toEqual(["17/48", "59/48", "43/48", "49/48"]);
  expect(endBlock.derivatives[0].rows[0]).toEqual(["-24/17", "59/34", "-4/17", "-3/34", "0", "0"]);
  expect(endBlock.derivatives[1].rows[2]).toEqual(["-4/43", "59/43", "-110/43", "59/43", "-4/43", "0"]);
  expect((await inspect(byParts(6))).endBlock.norm[0]).toBe("13649/43200");
});

test.each([2, 4, 6, 8])("at order %i the second derivative sums to a form that is never negative", (order) => {
  const { block, stencil } = readSpace({ ...byParts(order), parameters: [] }, []);
  const weight = (own, at) => evaluate(weightAt(own, at), () => 1);
  const last = 3 * order;
  const inside = stencil(ZERO, 2);
  const entry = (i, j) => {
    if (2 * i > last) return entry(last - i, last - j);
    if (i >= block.norm.length) return -weight(inside, j - i);
    return -evaluate(block.norm[i]) * weight(block.rows[1][i], j) - (i ? 0 : weight(block.slope, j));
  };
  const M = range(0, last).map((i) => range(0, last).map((j) => entry(i, j)));
  for (const [i, row] of M.entries()) for (const [j, value] of row.entries()) expect(value).toBeCloseTo(M[j][i], 10);
  expect(Math.min(...eigenvalues(M).map(([re]) => re))).toBeGreaterThan(-1e-10);
});

describe("the order is observed", () => {
  const wave = (boundary, more = {}) =>
    manufactured({ equations: ["u_tt = u_xx"], boundary, ...WITH_VELOCITY, ...more });
  const inFluxes = manufactured({
    equations: ["u_t = -q_x", "q = -u_x"],
    exact: { u: "sin(2*x - t)", q: "-2*cos(2*x - t)" },
    boundary: { left: ["u = exact"], right: ["q = exact"] },
  });
  const plane = {
    equations: ["u_tt = u_xx + u_yy"],
    exact: { u: "sin(x + 2*y - t)" },
    domain: { x: [0, 1], y: [0, 1] },
  };
  test.each([
    ["advection", "sbp4-rk4", advection, 3],
    ["advection at order 6", byParts(6), advection, 4],
    ["advection on a mapped mesh", byParts(4, "rk4", MAPPED), advection, 3],
    ["diffusion with values", byParts(4), manufactured(), 4],
    [
      "diffusion with Robin ends, on a mapped mesh",
      byParts(4, "radau3", MAPPED),
      manufactured({ boundary: ENDS.Robin }),
      4,
    ],
    ["diffusion that is written with its flux", byParts(4), inFluxes, 3],
    ["a wave that leaves", "sbp4-rk4", wave({ left: ["u_t - u_x = exact"], right: ["u_x = exact"] }), 4],
    ...(THOROUGH ? [["a wave between free sides", "sbp4-rk4", wave({ all: ["u_n = exact"] }, plane), 4, 64]] : []),
  ])("%s", async (_, scheme, problem, order, cells = 32) => {
    const observed = await spaceOrder(scheme, problem, cells, (count) => 0.1 / count);
    expect(observed).toBeGreaterThan(order - 0.25);
    expect(observed).toBeLessThan(order + 0.9);
  });
});

describe("a rule that takes the equation apart keeps each penalty with its derivative", () => {
  const withTimeOf = (name) => ({ name: "apart", space: byParts(4).space, time: RULES[name].declaration });
  const exact = { u: "2 + sin(2*x - 3*t)/2" };
  const inflow = manufactured({ equations: ["u_t + u*u_x = -u"], boundary: advection.boundary, exact });
  const robin = manufactured({ equations: ["u_t + u_x = u_xx/4 - u^2"], boundary: ENDS.Robin, exact });
  test.each(
    [
      ["splitting", "an inflow", inflow, 2],
      ["IMEX", "Robin ends", robin, 2],
      ["steps", "Robin ends", robin, 4],
      ["splitting", "Robin ends", robin, 2],
      ["steps", "an inflow", inflow, 3],
    ].slice(0, THOROUGH ? undefined : 2),
  )("%s, with %s", async (name, _, problem, order) => {
    expect(await spaceOrder(withTimeOf(name), problem, 32, (cells) => 0.1 / cells)).toBeGreaterThan(order - 0.25);
  });
});

/** The midpoint rule keeps what the operator in space does to a quadratic energy. */
async function energies(scheme, problem, cells, parameters = {}) {
  const solver = (await compile(scheme, problem)).createSolver({ cells, dt: 0.02, parameters });
  return range(0, 60).map((n) => (n ? solver.step() : solver).invariants().energy);
}

function expectFalling(values) {
  for (const [n, value] of values.entries()) expect(value).toBeLessThanOrEqual((values[n - 1] ?? value) * (1 + 1e-12));
  expect(values.at(-1)).toBeLessThan(0.999 * values[0]);
}

test.each(THOROUGH ? [2, 4, 6, 8] : [4, 6])(
  "at order %i the energy of a random wave system never grows",
  async (order) => {
    const random = (k) => (1.1 + Math.sin(order * 31 + 7 * k)).toFixed(2);
    const [a, b, left, right] = range(1, 4).map(random);
    const pipe = {
      name: "pipe",
      equations: [`${a}*p_t = -u_x`, `${b}*u_t = -p_x`],
      domain: { x: [0, 1] },
      time: [0, 2],
      initial: { p: "sin(90*x^2)", u: "cos(70*x^3)" },
      boundary: { left: [`u + ${left}*p = 0`], right: [order % 4 ? "p = 0" : `p = ${right}*u`] },
      invariants: { energy: `${a}*p^2 + ${b}*u^2` },
    };
    expectFalling(await energies(byParts(order, "midpoint", order === 4 && MAPPED), pipe, 25));
  },
);

test("the penalties of two sides add up in a corner, and follow a flow that enters a side in part", async () => {
  const swirl = {
    name: "swirl",
    equations: ["u_t - (y - 0.4)*u_x + (x - 0.7)*u_y = 0"],
    domain: { x: [0, 1], y: [0, 1] },
    time: [0, 2],
    initial: { u: "sin(90*x^2 + 70*y^3) + 2" },
    boundary: { all: ["u = 0"] },
    invariants: { energy: "u^2" },
  };
  expectFalling(await energies(byParts(4, "midpoint"), swirl, 10));
});

test("the growing end mode of plain differences is warned of, and summation by parts has none", async () => {
  const options = { cells: 32, dt: 0.02, until: 20 };
  expect((await run("fd4-rk4", "acoustic-pipe", options)).warnings.join()).toMatch(/end grows.*summationByParts/);
  const { warnings, invariants } = await run("sbp4-rk4", "acoustic-pipe", options);
  expect(warnings).toEqual([]);
  expect(invariants.energy.final).toBeLessThan(invariants.energy.initial);
});

test("inspect expects the order that the end blocks leave", async () => {
  const { order, boundary } = await inspect("sbp4-rk4", advection);
  expect(order).toMatchObject({ space: 4, boundary: 3, expected: { space: 3 } });
  expect(Object.keys(boundary.left.penalties)).toEqual(["u"]);
});

test.each([
  [byParts(10), advection, /order 8 or less/],
  [byParts(2, "rk4", { collocate: "midpoints" }), advection, /do not go with `collocate`/],
  [
    byParts(4),
    manufactured({ equations: ["u_t + u_xxxx = 0"], boundary: { all: ["u = 0", "u_x = 0"] } }),
    /needs u_xxxx/,
  ],
  [byParts(4), { ...advection, boundary: ENDS.Dirichlet }, /no penalty term/],
  [
    {
      name: "split",
      space: byParts(4).space,
      time: { parts: { linear: RK4, rest: RK4 }, split: ["linear(dt)", "rest(dt)"] },
    },
    { ...advection, equations: ["u_t + (2 + u)*u_x = 0"] },
    /takes apart the terms that carry waves/,
  ],
])("%j is refused where it cannot work", async (scheme, problem, message) => {
  expect((await failure(compile(scheme, problem))).message).toMatch(message);
});
