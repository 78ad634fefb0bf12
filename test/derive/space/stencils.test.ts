// A scheme's own stencils: biased, compact, given and upwind. The references are written by hand here.
import { candidates, compile, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { math } from "../../analyze/support.ts";
import {
  declare,
  distance,
  ENDS,
  expectOrder,
  failure,
  manufactured,
  periodic,
  plane,
  spaceOrder,
  TAU,
  THOROUGH,
} from "../../support.ts";

const ADVECTION = "test/cases/adv.yaml";
const GRID = { cells: 64, dt: 0.05 };
const upwind = (offsets, more = {}) => ({ stencils: { u_x: { offsets, upwind: true, ...more } } });
const UPWIND3 = { ...upwind([-2, -1, 0, 1]), differences: { order: 4 } };
const onCircle = (equations, initial, time = [0, 0.1]) => ({
  name: "circle",
  equations,
  domain: { x: [0, "2*pi"] },
  time,
  initial,
  boundary: "periodic",
});
const nodes = (count) => Array.from({ length: count }, (_, j) => (TAU * j) / count);
const applied = (offsets, weights, values) =>
  values.map(
    (_, j) =>
      offsets.reduce((total, by, k) => total + weights[k] * values.at((j + by) % values.length), 0) /
      (TAU / values.length),
  );
const mirror = (offsets, weights) => [offsets.map((by) => -by), weights.map((weight) => -weight)];
const THIRD = [
  [-2, -1, 0, 1],
  [1 / 6, -1, 1 / 2, 1 / 3],
];

/** The rate of each field, from one step of Euler's method of length 1. */
async function ratesOf(space, problem, cells) {
  const solver = (await compile(declare(space, "euler"), problem)).createSolver({ cells, dt: 1e-3 });
  const read = () => solver.components.map((name) => [...solver.values(name)].slice(0, cells));
  const before = read();
  solver.step(1e-3);
  return read().map((values, k) => values.map((value, j) => (value - before[k][j]) / 1e-3));
}

describe("the operators are those that were declared", () => {
  test("random offsets are mirrored where the speed is negative", async () => {
    let seed = 7;
    const random = () => {
      seed = (seed * 48271) % 2147483647;
      return seed / 2147483647;
    };
    for (let trial = 0; trial < 3; trial++) {
      const offsets = [-3, -2, -1, 0, 1, 2].filter((by) => by === -1 || by === 0 || random() < 0.5);
      // The slope at 0 of each Lagrange polynomial.
      const weights = offsets.map((own) => {
        const others = offsets.filter((by) => by !== own);
        const factors = (skipped) => others.reduce((p, by) => (p * (by === skipped ? 1 : -by)) / (own - by), 1);
        return others.reduce((total, skipped) => total + factors(skipped), 0);
      });
      const x = nodes(20);
      const u = x.map((at) => Math.sin(at) + 0.3);
      const [back, fore] = [applied(offsets, weights, u), applied(...mirror(offsets, weights), u)];
      const wanted = x.map((at, j) => {
        const speed = u[j] + Math.cos(at) / 2;
        return -speed * (speed > 0 ? back[j] : fore[j]) + (u[j] * Math.sin(at)) / 2;
      });
      const problem = onCircle("u_t + diff(u^2/2 + cos(x)*u/2, x) = 0", { u: "sin(x) + 0.3" });
      expect(distance((await ratesOf(upwind(offsets), problem, 20))[0], wanted)).toBeLessThan(1e-10);
    }
  });

  test("a system is split by the signs of its wave speeds", async () => {
    // u + 2v moves at the speed 3, and u - 2v at -1.
    const problem = onCircle(["u_t + u_x + 4*v_x = 0", "v_t + u_x + v_x = 0"], { u: "sin(x)", v: "cos(2*x)" });
    const wave = (sign) => nodes(16).map((x) => Math.sin(x) + 2 * sign * Math.cos(2 * x));
    const right = applied(...THIRD, wave(1)).map((slope) => -3 * slope);
    const left = applied(...mirror(...THIRD), wave(-1));
    const [u, v] = await ratesOf(UPWIND3, problem, 16);
    expect(
      distance(
        u,
        right.map((rate, j) => (rate + left[j]) / 2),
      ),
    ).toBeLessThan(1e-10);
    expect(
      distance(
        v,
        right.map((rate, j) => (rate - left[j]) / 4),
      ),
    ).toBeLessThan(1e-10);
  });

  test("a split stays finite where two speeds meet", async () => {
    const problem = periodic({
      equations: ["u_t + u*u_x = 0", "v_t + u_x + v*v_x = 0"],
      initial: { u: "exact", v: "exact" },
      exact: { u: "sin(x - t)", v: "sin(x + t)" },
    });
    expectOrder(await spaceOrder("upwind3-ssp3", problem, 24), 3);
  });

  test("a conservative stencil takes the flux, split by the largest speed on the grid", async () => {
    const u = nodes(16).map((x) => Math.sin(x) - 0.5);
    const part = (sign) => u.map((value) => (value ** 2 / 2 + sign * 1.5 * value) / 2);
    const [back, fore] = [applied(...THIRD, part(1)), applied(...mirror(...THIRD), part(-1))];
    const problem = onCircle("u_t + u*u_x = 0", { u: "sin(x) - 1/2" });
    const [found] = await ratesOf(upwind(THIRD[0], { conservative: true }), problem, 16);
    expect(
      distance(
        found,
        back.map((slope, j) => -slope - fore[j]),
      ),
    ).toBeLessThan(1e-10);
  });

  test("steps take the same split flux as a tableau does", async () => {
    const problem = onCircle("u_t + u*u_x = 0", { u: "sin(x) - 1/2" });
    const [byTableau, bySteps] = await Promise.all(
      ["euler", { steps: ["u = u + dt*(L*u + N(u, t))"] }].map(async (time) => {
        const { createSolver } = await compile(declare(upwind([-1, 0], { conservative: true }), time), problem);
        return createSolver({ cells: 16, dt: 0.02 }).advance().values();
      }),
    );
    expect(distance(byTableau, bySteps)).toBeLessThan(1e-13);
  });

  test("a compact slope with given weights stands beside an explicit u_xx, under varying coefficients", async () => {
    const space = {
      stencils: {
        u_x: { offsets: [-1, 1], weights: ["-0.7", "0.7"], compact: [-1, 0, 1], compactWeights: ["1/5", 1, "1/5"] },
      },
    };
    const h = TAU / 16;
    const first = (1.4 * Math.sin(3 * h)) / (1 + 0.4 * Math.cos(3 * h)) / h;
    const second = (2 - 2 * Math.cos(3 * h)) / h ** 2;
    const wanted = nodes(16).map((x) => -Math.sin(3 * x) * (first * Math.cos(3 * x) + (2 + Math.cos(x)) * second));
    const [found] = await ratesOf(space, onCircle("u_t + u*u_x = (2 + cos(x))*u_xx", { u: "sin(3*x)" }), 16);
    expect(distance(found, wanted)).toBeLessThan(1e-9);
  });

  test("the weights of one side of a compact formula follow from those of the other", async () => {
    const u_x = { offsets: [-2, -1, 0, 1, 2], compact: [-1, 0, 1], compactWeights: ["alpha", 1, "alpha"] };
    const { operators } = await inspect(declare({ stencils: { u_x } }, "rk4", { parameters: { alpha: "1/4" } }));
    // Lele's a = 2 (alpha + 2)/3 and b = (4 alpha - 1)/3, over 2h and 4h.
    expect(operators[0].weights.slice(3)).toEqual(["(2 + alpha)/(3*h)", "(4*alpha - 1)/(12*h)"]);
  });
});

describe("orders", () => {
  const inflow = manufactured({ equations: "u_t + (1 + x/4)*u_x = 0", boundary: { left: "u = exact", right: [] } });
  const flow = manufactured({ equations: "u_t + u*u_x = u_xx/20" });
  const water = periodic({
    equations: ["h_t + diff(q, x) = 0", "q_t + diff(q^2/h + h^2/2, x) = 0"],
    initial: { h: "exact", q: "exact" },
    exact: { h: "2 + sin(x - t)/3", q: "2*cos(x + t)" },
  });
  const windy = { ...plane, equations: "u_t + u*u_x + (x - 0.7)*u_y = (u_xx + u_yy)/50", time: [0, 0.05] };
  const byAxis = {
    ...UPWIND3,
    stencils: { u_x: { offsets: [-1, 0, 1], compact: [-1, 0, 1] }, u_y: UPWIND3.stencils.u_x },
  };
  const channel = {
    ...windy,
    equations: "u_t + u_x - u_y = 0",
    domain: { x: [0, 1], y: [0, "pi"] },
    boundary: { left: "u = exact", right: [], bottom: "periodic", top: "periodic" },
    exact: { u: "sin(2*x - t)*cos(2*y + t)" },
  };
  const graded = { mesh: { map: "s*(1 + s)/2" } };
  const split = { ...upwind(THIRD[0], { conservative: true }), differences: { order: 4 } };
  const exponential = { steps: ["u = exp(dt*L)*u"] };
  const rows = [
    ["upwind-euler", "shallow water", "upwind-euler", water, 32, 1],
    ["upwind3-ssp3", "Robin ends", "upwind3-ssp3", { ...flow, boundary: ENDS.Robin }, 48, 3],
    ["lele6-rk4", "a circle", "lele6-rk4", periodic(), 16, 6],
    ["drp-rk4", "an inflow", "drp-rk4", inflow, 32, 4],
    ["spline-dq-ssp", "a circle", "spline-dq-ssp", periodic(), 24, 4],
    ["tension-cn", "Neumann ends", "tension-cn", manufactured({ boundary: ENDS.Neumann }), 16, 2],
    ["a stencil for each axis", "a channel", declare(byAxis, "rk4"), channel, 12, 3],
    ["upwinding", "a graded mesh", declare({ ...UPWIND3, ...graded }, "radau2"), flow, 48, 3],
  ];
  const slow = [
    ["spline-dq-ssp", "a rectangle", "spline-dq-ssp", windy, 16, 4],
    ["a split flux", "shallow water", declare(split, "ssp3"), water, 32, 3],
    [
      "a split flux",
      "a graded circle",
      declare({ ...split, mesh: { map: "s + sin(2*pi*s)/20" } }, "rk4"),
      water,
      48,
      3,
    ],
    [
      "an upwind compact stencil",
      "an inflow",
      declare(upwind([-1, 0, 1], { compact: [-1, 0] }), "gauss2"),
      inflow,
      32,
      3,
    ],
    [
      "a compact split flux",
      "shallow water",
      declare(upwind([-1, 0, 1], { compact: [-1, 0], conservative: true }), "rk4"),
      water,
      32,
      3,
    ],
    [
      "upwinding in steps",
      "a circle",
      declare(UPWIND3, exponential),
      periodic({ equations: "u_t = u_x", manufactured: false, exact: { u: "sin(x + t)" } }),
      32,
      3,
    ],
  ];
  test.each([...rows, ...(THOROUGH ? slow : [])])("%s on %s", async (_, __, scheme, problem, cells, order) =>
    expectOrder(await spaceOrder(scheme, problem, cells, () => 1 / 1024), order),
  );
});

describe("ends", () => {
  const walls = manufactured({
    equations: ["u_t + v_x = 0", "v_t + 4*u_x = 0"],
    initial: { u: "exact", v: "exact" },
    exact: { u: "sin(2*x - t)", v: "cos(x + t)" },
    time: [0, 20],
  });
  const outflow = manufactured({ equations: "u_t = u_x", boundary: { right: "u = exact", left: [] }, time: [0, 20] });
  test.each([
    ["a compact stencil, with an inflow and an outflow", "lele6-rk4", outflow, 1e-7],
    ["fifth-order upwinding, between walls", declare(upwind([-3, -2, -1, 0, 1, 2]), "rk4"), walls, 1e-4],
  ])("nothing grows in a long run of %s", async (_, scheme, problem, bound) => {
    const { errors } = await run(scheme, problem, { cells: 40, dt: 0.005 });
    expect(errors.u.max).toBeLessThan(bound);
  });

  test("the reactor at Pe = 1e5 stays within [0, 1], at the Courant limit of its convection", async () => {
    const { createSolver } = await compile("upwind-euler", "test/cases/reactor.yaml");
    const solver = createSolver({ cells: 200, dt: 0.004, parameters: { Pe: 1e5 } });
    for (let n = 0; n < 500; n++) {
      solver.step(0.004);
      expect(solver.range()[0]).toBeGreaterThanOrEqual(0);
      expect(solver.range()[1]).toBeLessThanOrEqual(1);
    }
    // In plug flow the outlet has exp(-Da).
    expect(solver.values().at(-1) / Math.exp(-2)).toBeCloseTo(1, 1);
  });
});

describe("what inspect derives", () => {
  const checked = ({ evidence }) => expect(new Set(Object.values(evidence))).toEqual(new Set(["checked"]));

  test.each([1, -2])("upwind-euler at the speed %d", async (a) => {
    const report = await inspect("upwind-euler", ADVECTION, { cells: 64, dt: 0.02, set: { a } });
    const [h, dt, theta] = [TAU / 64, 0.02, 1.1];
    const nu = (Math.abs(a) * dt) / h;
    const at = (text) => math.evaluate(text, { a, h, dt, theta, u_x: 0, u_xx: 1 });
    expect(at(report.amplification.dissipation)).toBeCloseTo(1 - 4 * nu * (1 - nu) * Math.sin(theta / 2) ** 2, 12);
    expect(at(report.stepError.equations[0].modified.split("=")[1])).toBeCloseTo((Math.abs(a) * h * (1 - nu)) / 2, 12);
    expect(report.stepLimit.formula).toBe("h/abs(a)");
    checked(report);
  });

  test.each([
    ["upwind3-ssp3", ["1/(6*h)", "-1/h", "1/(2*h)", "1/(3*h)"], 3, 1.626],
    ["lele6-rk4", ["-1/(36*h)", "-7/(9*h)", "0", "7/(9*h)", "1/(36*h)"], 6, 1.422],
  ])("%s, for a wave that moves to the left", async (name, weights, order, courant) => {
    const report = await inspect(name, ADVECTION, { ...GRID, set: { a: -1 } });
    expect(report.operators[0].weights).toEqual(weights);
    expect(report.order.space).toBe(order);
    expect(report.stepLimit.dt / (TAU / 64)).toBeCloseTo(courant, 3);
    checked(report);
  });

  test("the constants of the compact, the optimized and the tension schemes", async () => {
    const [lele] = (await inspect("lele6-rk4")).operators;
    expect(lele.left.weights).toEqual(["1/3", "1", "1/3"]);
    expect(lele.error).toMatch(/^h\^6\/2100 \* u_x{7} /);
    const [drp] = (await inspect("drp-rk4")).operators;
    const weights = drp.weights.slice(4).map((weight) => math.evaluate(weight, { h: 1, a3: 0.02084314277 }));
    expect(distance(weights, [0.77088238, -0.1667059, 0.02084314])).toBeLessThan(1e-8);
    expect((await inspect("tension-cn")).knotTable[2].error).toMatch(/^-h\^2\/12 \* u_xxxx \+ h\^2\*p\^2\/12 \* u_xx /);
  });

  test("a modified wavenumber is what the compiled stencil does to a wave", async () => {
    const space = upwind([-1, 0, 1], { compact: [-1, 0] });
    const [, fore] = (await inspect(declare(space, "euler"))).operators;
    const h = TAU / 16;
    const { re, im } = math.evaluate(fore.wavenumber, { theta: 3 * h });
    const [found] = await ratesOf(space, onCircle("u_t = u_x", { u: "sin(3*x)" }), 16);
    const wanted = nodes(16).map((x) => (re * Math.cos(3 * x) - im * Math.sin(3 * x)) / h);
    expect(distance(found, wanted)).toBeLessThan(1e-9);
  });
});

test("upwinding after the product rule is warned of at a shock, and the split flux moves one rightly", async () => {
  const problem = {
    ...onCircle("u_t + u*u_x = 0", { u: "x < 1 ? 1 : 0" }, [0, 2]),
    boundary: { left: "u = 1", right: [] },
  };
  const grid = { cells: 200, dt: 0.01 };
  expect((await run("upwind-euler", problem, grid)).warnings.join()).toMatch(/wrong speed.*conservative/);
  if (THOROUGH) {
    const { applicable } = await candidates(problem);
    expect(applicable.find(({ name }) => name === "upwind3-ssp3").flaw).toMatch(/wrong speed/);
  }
  const { solver, warnings } = await run(declare(upwind([-1, 0], { conservative: true }), "euler"), problem, grid);
  expect(warnings.join()).not.toMatch(/wrong speed/);
  expect(solver.axes[0].points[solver.values().findIndex((u) => u < 0.5)]).toBeCloseTo(2, 1);
});

test.each([
  [{ stencils: { u_xy: { offsets: [-1, 1] } } }, /u_xy: this is no derivative along one axis/],
  [{ stencils: { u_xx: { offsets: [-1, 1] } } }, /needs 3 offsets or more/],
  [{ stencils: { u_x: { offsets: [-1, 1], weights: [1] } } }, /1 weights for 2 offsets/],
  [{ stencils: { u_x: { offsets: [0, 1], compact: [0, 1] } } }, /vanishes on some wave/],
  [{ stencils: { u_xx: { repeat: "u_x" } } }, /no stencil that gives this derivative/],
  [{ ...upwind([-1, 0]), basis: { bspline: 3 } }, /do not go with `basis`/],
  [{ ...upwind([-1, 0], { weights: [-1, 1] }), mesh: { map: "s^2" } }, /weights are found from the knots/],
])("%j is refused", async (space, reason) => {
  expect((await failure(compile(declare(space, "rk4"), ADVECTION))).message).toMatch(reason);
});

test("weights on the left side are centred where they have no offsets", async () => {
  const u_xx = { offsets: [-1, 0, 1], weights: [1, -2, 1], compactWeights: ["1/12", "5/6", "1/12"] };
  const { operators } = await inspect(declare({ stencils: { u_xx } }));
  expect(operators[0].error).toContain("-h^4/240 * u_xxxxxx");
});
