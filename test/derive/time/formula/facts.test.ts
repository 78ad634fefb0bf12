// The weights, residuals and step limits of the finite-difference papers, from the rows that the generator derives.
import { compile, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { compactFormula } from "../../../../src/derive/space/compact.ts";
import { stepOf } from "../../../../src/derive/time/plan.ts";
import { alongAxis, DT, H, jetSymbol, jetsIn } from "../../../../src/model/jets.ts";
import { prepare } from "../../../../src/study/load/prepare.ts";
import { differentiate } from "../../../../src/symbolic/differentiate.ts";
import { evaluate } from "../../../../src/symbolic/evaluate.ts";
import { call, div, mul, sub, sum, sym } from "../../../../src/symbolic/expr.ts";
import { parse } from "../../../../src/symbolic/parse.ts";
import { print } from "../../../../src/symbolic/print.ts";
import { series } from "../../../../src/symbolic/series.ts";
import { simplify } from "../../../../src/symbolic/simplify.ts";
import { mapSymbols } from "../../../../src/symbolic/traverse.ts";
import { distance, largest } from "../../../support.ts";

// On exp(K x + S t), K stands for d/dx and S for d/dt.
const read = (text) => parse(text, { names: [], lookup: (name) => ({ h: H, dt: DT })[name] ?? sym(name, "problem") });
const linear = (equation, names, rest = {}) => ({
  name: "linear",
  equations: [equation],
  parameters: Object.fromEntries(names.map((name) => [name, 1])),
  domain: { x: [0, 1] },
  time: [0, 1],
  initial: { u: 0, ...(equation.includes("u_tt") && { u_t: 0 }) },
  boundary: "periodic",
  ...rest,
});

/** What a linear row makes of exp(K x + S t), relative to its value at the row's site. */
function symbolOf({ equation }, site) {
  const along = ({ first, weights }) =>
    sum(weights.map((weight, k) => mul(weight, call("exp", mul(first + k, read("K*h"))))));
  const terms = jetsIn(equation).map((jet) =>
    mul(
      differentiate(equation, jetSymbol(jet)),
      along(site.stencil(alongAxis(jet, 0))),
      call("exp", mul(stepOf(jet.level), read("S*dt"))),
    ),
  );
  return div(sum(terms), along(site.stencil({ x: 0 })));
}

async function interior(scheme, problem) {
  const [{ group, rows }] = (await prepare(scheme, problem)).program.step[0].interior;
  return symbolOf(rows[0], group.sites[0]);
}

/** e is `wanted` up to terms of this degree in h and dt together. */
function expectSeries(e, degree, wanted) {
  const small = sym("small");
  const scaled = mapSymbols(sub(e, read(wanted)), (symbol) =>
    symbol === H || symbol === DT ? mul(small, symbol) : undefined,
  );
  expect(series(scaled, small, degree).map(({ coefficient }) => print(coefficient))).toEqual([]);
}

describe("Wang and Bai (2024)", () => {
  const problem = linear("u_t = d*u_xx + g*u", ["d", "g"], { boundary: { all: ["u_x = 0"] } });

  test("the interior residual", async () => {
    const symbol = div(await interior("three-level-linearized", problem), read("2*dt"));
    expectSeries(symbol, 2, "S - d*K^2 - g + dt^2*(S^3/6 - d*K^2*S^2/2 - g*S^2/2) - d*h^2*K^4/12");
  });

  test("the end row mirrors its ghost, and the fields decouple, each with a quotient for its factor", async () => {
    const { boundary, stages } = await inspect("three-level-linearized", "wang-bai-turing-waves");
    expect(boundary.left.sites[0].stencils.u_xx).toBe("2/h^2 * (-c_u[0] + c_u[1])");
    expect(stages[0].solves).toBe("1");
    const [first, second] = stages[0].groups[0].rows.map(({ jacobian }) => jacobian);
    expect([Object.keys(first), Object.keys(second)]).toEqual([
      ["u[n+1]", "u_xx[n+1]"],
      ["v[n+1]", "v_xx[n+1]"],
    ]);
    const plain = (text) => simplify(read(text.replaceAll("[n]", "")));
    expect([plain(first["u[n+1]"]), plain(second["v[n+1]"])]).toEqual([
      plain("1 - dt*(u*v - 1)"),
      plain("1 + dt*(u^2 + a)"),
    ]);
  });

  test("the alternating mode grows like exp(t) where Fisher's equation is stable", async () => {
    const logistic = linear("u_t = u_xx + u*(1 - u)", [], { initial: { u: 0.5 }, exact: { u: "1/(1 + exp(-t))" } });
    const solver = (await compile("three-level-linearized", logistic)).createSolver({ cells: 4, dt: 0.01 });
    expect([10, 20].map((t) => solver.advance(t).errors().u.max.toPrecision(2))).toEqual(["0.0000017", "0.037"]);
  });
});

describe("Encinas et al. (2015)", () => {
  const problem = linear("u_tt = u_xx + a*u", ["a"], { boundary: { all: ["u = 0"] } });
  const mean = (e) => div(differentiate(e, sym("a", "problem")), read("-dt^2"));
  /** The weights of q, times a common denominator, by level from n + 1 down and by node from the left. */
  const weightsOf = ({ equation }, denominator) => {
    const entries = jetsIn(equation).map((jet) => [
      1 - stepOf(jet.level),
      jet.shift?.[0] ?? 0,
      evaluate(simplify(mul(denominator, mean(differentiate(equation, jetSymbol(jet)))))),
    ]);
    const nonzero = entries.filter(([, , weight]) => weight).sort((x, y) => x[1] - y[1]);
    return Array.from({ length: Math.max(...nonzero.map(([level]) => level)) + 1 }, (_, k) =>
      nonzero.filter(([level]) => level === k).map(([, , weight]) => weight),
    );
  };
  const sixth = "157*S^4*K^2 - 11*S^2*K^4 + 31*K^6";

  test.each([
    ["taylor-implicit-4", 12, [[1], [1, 8, 1], [1]], 4, "(-3*S^4 + 2*S^2*K^2 - 3*K^4)/720"],
    ["taylor-explicit-3", 12, [[], [1, 11, 1], [-2], [1]], 3, "S^3/12"],
    ["taylor-explicit-4", 12, [[], [1, 12, 1], [-5], [4], [-1]], 4, "(57*S^4 + 2*S^2*K^2 - 3*K^4)/720"],
    [
      "taylor-implicit-6",
      720,
      [[54], [-3, 76, 481, 76, -3], [-10, 32, -10], [8, 26, 8], [-2, -14, -2], [3]],
      6,
      `(-221*S^6 + ${sixth})/60480`,
    ],
    [
      "taylor-explicit-6",
      720,
      [[], [-3, 76, 805, 76, -3], [-10, -778, -10], [8, 1106, 8], [-2, -824, -2], [327], [-54]],
      6,
      `(4315*S^6 + ${sixth})/60480`,
    ],
  ])("the weights and the residual of %s", async (scheme, denominator, weights, order, residual) => {
    expect(weightsOf((await prepare(scheme, problem)).program.step[0].interior[0].rows[0], denominator)).toEqual(
      weights,
    );
    const discrete = mapSymbols(mean(await interior(scheme, problem)), (symbol) => (symbol === DT ? H : undefined));
    const exact = "1 + h^2*(S^2 + K^2)/12 + h^4*(S^4 + S^2*K^2 + K^4)/360 + h^6*(S^6 + S^4*K^2 + S^2*K^4 + K^6)/20160";
    expectSeries(discrete, order, `${exact} - h^${order}*${residual}`);
  });

  test.each([
    ["taylor-implicit-6", 526],
    ["taylor-explicit-6", 850],
  ])("%s turns one-sided beside an end", async (scheme, own) => {
    const { left, right } = (await prepare(scheme, problem)).program.step[0].ends;
    expect(weightsOf(left.at(-1).rows[0], 720)[1]).toEqual([58, own, 16, 42, -18, 3]);
    expect(weightsOf(right.at(-1).rows[0], 720)[1]).toEqual([3, -18, 42, 16, own, 58]);
  });

  test.each([
    ["taylor-implicit-4", 1 / 3],
    ["taylor-explicit-3", 1],
    ["taylor-explicit-4", 5 / 3],
    ["taylor-explicit-6", 77 / 15],
  ])("with a mass term, the checkerboard of %s grows, and a long run is told so", async (scheme, weight) => {
    const { stability, warnings } = await inspect(
      scheme,
      { ...problem, time: [0, 20] },
      { cells: 1000, set: { a: -1 } },
    );
    expect(Math.log(stability.amplification) * 1000).toBeCloseTo(Math.sqrt(weight), 1);
    expect(warnings.join()).toMatch("unstable");
  });
});

describe("Feng", () => {
  const problem = linear("m*u_tt = c*u_xx - mu*u", ["m", "c", "mu"]);

  test("the compact operator and the residual", async () => {
    expect(compactFormula(1, 2).weights.weights.map((weight) => print(weight))).toEqual(["1/12", "5/6", "1/12"]);
    expect((await inspect("compact4-semi-implicit", problem)).knotTable[1].error).toMatch(/^-h\^4\/240 \* u_xxxxxx /);
    const symbol = div(await interior("compact4-semi-implicit", problem), read("dt^2"));
    expectSeries(symbol, 3, "m*S^2 - c*K^2 + mu + dt^2*(m*S^4/12 + mu*S^2/2 - c*K^2*S^2/2)");
  });

  test("the semi-implicit step limit, and the conservative scheme's lack of one", async () => {
    const stiff = linear("u_tt = u_xx - u - u^3", [], { initial: { u: 2, u_t: 0 }, time: [0, 100] });
    expect((await inspect("compact4-semi-implicit", stiff, { dt: 5 })).stability.stepLimit).toBeCloseTo(
      2 / Math.sqrt(12 - 1),
      3,
    );
    expect((await inspect("compact4-conservative", stiff, { dt: 5 })).stability.unstable).toBeUndefined();
  });

  test("the discrete energy", async () => {
    const { energy } = (
      await run("compact4-conservative", "feng-weak-nonlinearity", { cells: 64, dt: 0.05, until: 10, set: { eps: 1 } })
    ).invariants;
    expect(energy).toEqual({ initial: expect.closeTo(87.7014875936, 9), final: expect.closeTo(87.7014875936, 9) });
  });
});

test("Tai et al. (2022): the residuals inside and at the right side", async () => {
  const problem = linear("u_tt = a2*u_xx", ["a2"], { boundary: "absorbing" });
  expectSeries(
    div(await interior("absorbing-three-level", problem), read("dt^2")),
    2,
    "S^2 - a2*K^2 + dt^2*(S^4/12 - a2*K^2*S^2/2) - a2*h^2*K^4/12",
  );
  const { end, rows } = (await prepare("absorbing-three-level", problem)).program.step[0].ends.right.at(-1);
  const symbol = mapSymbols(symbolOf(rows[0], end.site), ({ name, scope }) =>
    scope === "scheme" ? read(name) : undefined,
  );
  const [P, B] = ["cos1*cos2", "sqrt(a2)*(cos1 + cos2)"];
  expectSeries(
    symbol,
    2,
    `${P}*S^2 + ${B}*K*S + a2*K^2 + dt^2*(${P}*S^4/12 + ${B}*K*S^3/6 + a2*K^2*S^2/2) + h^2*(${B}*K^3*S/6 + a2*K^4/12)`,
  );
});

describe("Tsuchiya and Nakamura (2022)", () => {
  test.each([
    ["narrow", 12],
    ["wide", 3],
  ])("summation by parts gives the %s second difference", async (kind, divisor) => {
    const hamiltonian = { coordinate: "u", momentum: "w", density: "(w^2 + u_x^2)/2" };
    const problem = { ...linear("", []), equations: ["u_t = w", "w_t = u_xx"], initial: { u: 0, w: 0 }, hamiltonian };
    const { form, step: stages } = (await prepare(`structure-preserving-${kind}`, problem)).program;
    expectSeries(
      symbolOf({ equation: form.laws[1].rate }, stages[0].interior[0].group.sites[0]),
      3,
      `K^2 + h^2*K^4/${divisor}`,
    );
  });

  test("the wide scheme is the narrow one on every other node", async () => {
    const solve = async (kind, cells) =>
      (await run(`structure-preserving-${kind}`, "tsuchiya-flat", { cells, dt: 0.004, until: 2 })).solver.values("u");
    const [wide, narrow] = [await solve("wide", 100), await solve("narrow", 50)];
    expect(
      distance(
        narrow,
        wide.filter((_, j) => j % 2 === 0),
      ),
    ).toBeLessThan(1e-12 * largest(narrow));
  });
});

describe("Wu et al. (2023)", () => {
  const cube = (dimensions, rest) =>
    linear("u_tt = laplacian(u)", [], {
      domain: Object.fromEntries([..."xyz"].slice(0, dimensions).map((axis) => [axis, [0, 1]])),
      boundary: { all: ["u = 0"] },
      ...rest,
    });

  test("the rows of a sweep, and its residual", async () => {
    const { step: stages } = (await prepare("lod-compact4-2d", cube(2))).program;
    const [{ group, rows }] = stages[0].interior;
    const entries = [...rows[0].jacobian.values()].map(simplify);
    const r = "2*dt^2/h^2";
    expect(new Set(entries)).toEqual(new Set([`(1 - ${r})/12`, `(5 + ${r})/6`].map((text) => simplify(read(text)))));
    expect(stages[1].interior[0].rows[0].equation).not.toBe(rows[0].equation);
    // On a solution of its own split equation, S^2 = 2 K^2.
    const symbol = mapSymbols(div(symbolOf(rows[0], group.sites[0]), read("dt^2")), ({ name }) =>
      name === "S" ? read("sqrt(2)*K") : undefined,
    );
    expectSeries(symbol, 4, "2*h^4/240*K^6 - dt^4/240*8*K^6");
  });

  test.each([
    [2, 4 / 5],
    [3, 6 / 11],
  ])("the step limit in %i dimensions", async (dimensions, square) => {
    const { stepLimit } = (await inspect(`lod-compact4-${dimensions}d`, cube(dimensions), { cells: 10, dt: 0.1 }))
      .stability;
    expect(stepLimit * 10).toBeCloseTo(Math.sqrt(square), 2);
  });

  test.each([
    [2, "sin(pi*x)*sin(pi*y)*cos(sqrt(2)*pi*t)", 32, 8.0139e-7],
    [2, "sin(pi*x)*sin(2*pi*y)*sin(sqrt(5)*pi*t)", 32, 9.2952e-4],
    [2, "sin(pi*x)*sin(2*pi*y)*cos(sqrt(5)*pi*t)", 32, 9.3192e-3],
    [3, "sin(pi*x)*sin(pi*y)*sin(2*pi*z)*sin(sqrt(6)*pi*t)", 16, 6.9386e-3],
    [3, "sin(pi*x)*sin(pi*y)*sin(2*pi*z)*cos(sqrt(6)*pi*t)", 16, 3.384e-2],
  ])("the splitting error in %i dimensions on %s", async (dimensions, u, cells, wanted) => {
    const { createSolver } = await compile(
      `lod-compact4-${dimensions}d`,
      cube(dimensions, { exact: { u }, initial: { u: "exact", u_t: "exact" } }),
    );
    expect(
      createSolver({ cells, dt: 0.5 / cells })
        .advance()
        .errors().u.max / wanted,
    ).toBeCloseTo(1, 3);
  });
});
