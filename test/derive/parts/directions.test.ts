import { compile, inspect } from "schemegen";
import { expect, test } from "vitest";
import { LinesSystem } from "../../../src/numerics/linear/lines-system.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { evaluate } from "../../../src/symbolic/evaluate.ts";
import { sym } from "../../../src/symbolic/expr.ts";
import { parse } from "../../../src/symbolic/parse.ts";
import { distance, expectOrder, failure, manufactured, spaceOrder, THOROUGH, timeOrder } from "../../support.ts";

const plate = (equations, more = {}) =>
  manufactured({
    equations,
    domain: { x: [0.2, 1.4], y: [0, 1] },
    time: [0, 0.5],
    exact: { u: "sin(2*x - 3*t)*cos(y + 2*t) + x*y*exp(t)" },
    ...more,
  });
const HEAT = "u_t = laplacian(u)";
const SIDES = { left: "u = exact", right: "u_x + u = exact", bottom: "u_y = exact", top: "u = exact" };
const periodic = (equation) =>
  plate(equation, {
    domain: { x: [0, "2*pi"], y: [0, "2*pi"] },
    boundary: "periodic",
    exact: { u: "sin(x + y - t) + cos(y + 2*t)" },
  });

/** Solves (1 + 2r) v[i] - r (v[i-1] + v[i+1]) = right[i], whose first and last entries are the values at the ends. */
function thomas(r, right) {
  const [v, ratios] = [[...right], [0]];
  for (let i = 1; i < v.length - 1; i++) {
    const pivot = 1 + 2 * r - r * ratios[i - 1];
    [ratios[i], v[i]] = [r / pivot, (v[i] + r * v[i - 1]) / pivot];
  }
  for (let i = v.length - 2; i > 0; i--) v[i] += ratios[i] * v[i + 1];
  return v;
}

test("the half steps are those written by hand, with the side values of Fairweather and Mitchell", async () => {
  const [n, dt] = [8, 0.05];
  const [h, r] = [1 / n, (dt * n * n) / 2];
  // Its second difference in y is its second derivative.
  const g = (i, k, t) => Math.sin(3 * t + i * h) * (1 + (k * h) ** 3);
  const all = Array.from({ length: n + 1 }, (_, i) => i);
  const onSide = (i) => i === 0 || i === n;
  const bent = (f, k) => f(k - 1) - 2 * f(k) + f(k + 1);
  let u = all.map((i) => all.map((k) => g(i, k, 0)));
  for (const t of [0, dt, 2 * dt]) {
    const side = (i, k) => (g(i, k, t) + g(i, k, t + dt) + r * bent((m) => g(i, m, t) - g(i, m, t + dt), k)) / 2;
    const half = all.map((k) =>
      thomas(
        r,
        all.map((i) => (onSide(i) ? side(i, k) : u[i][k] + r * bent((m) => u[i][m], k))),
      ),
    );
    u = all.map((i) => {
      const right = all.map((k) =>
        onSide(i) || onSide(k) ? g(i, k, t + dt) : half[k][i] + r * bent((m) => half[k][m], i),
      );
      return onSide(i) ? right : thomas(r, right);
    });
  }
  const data = "sin(3*t + x)*(1 + y^3)";
  const problem = {
    name: "p",
    equations: HEAT,
    domain: { x: [0, 1], y: [0, 1] },
    time: [0, 3 * dt],
    initial: { u: data },
    boundary: { all: `u = ${data}` },
  };
  // On this equation the two schemes are one.
  for (const scheme of ["peaceman-rachford", "douglas"]) {
    const found = (await compile(scheme, problem)).createSolver({ cells: n, dt }).advance().values();
    expect(
      distance(
        found,
        all.flatMap((k) => all.map((i) => u[i][k])),
      ),
      scheme,
    ).toBeLessThan(1e-13);
  }
});

const CASES = [
  ["peaceman-rachford", plate("u_t + u*u_x = u_xx + (1 + x/4)*u_yy - u^3"), "lines"],
  ["douglas", plate("u_t = div((1 + x*y)*grad(u)) - u^2", { boundary: SIDES }), "bands"],
  ["hundsdorfer-verwer", plate(HEAT), "lines"],
  [
    "douglas",
    plate(HEAT, {
      domain: { x: [0.2, 1.4], y: [0, 1], z: [0, 1] },
      exact: { u: "sin(2*x - 3*t)*cos(y + 2*t)*exp(z*t)" },
    }),
    "lines",
  ],
  [
    "peaceman-rachford",
    plate(["u_t = laplacian(u) + u*v", "v_t = laplacian(v)/2 + u_y - v"], {
      domain: { x: [0, "2*pi"], y: [0, 1] },
      initial: { u: "exact", v: "exact" },
      boundary: {
        left: "periodic",
        right: "periodic",
        bottom: ["u_y = exact", "v = exact"],
        top: ["u = exact", "v = exact"],
      },
      exact: { u: "sin(x - t)*exp(y)", v: "cos(x + y + 2*t)" },
    }),
    "bands",
  ],
];

test.each(THOROUGH ? CASES : CASES.slice(0, 2))(
  "%s has order 2 along dt = h with moving data, by line solves, case %#",
  async (scheme, problem, solver) => {
    const { program } = await prepare(scheme, problem);
    const implicit = program.step.map(({ matrix }) => matrix.solver).filter((each) => each !== "diagonal");
    expect(new Set(implicit)).toEqual(new Set([solver]));
    expect(implicit.length % program.problem.domain.length).toBe(0);
    expectOrder(await spaceOrder(scheme, problem, problem.domain.z ? 8 : 16, (n) => 1 / n), 2);
  },
);

test.each(["peaceman-rachford", "douglas"].slice(0, THOROUGH ? 2 : 1))(
  "%s has G = (1 - a)(1 - b)/((1 + a)(1 + b))",
  async (scheme) => {
    const report = await inspect(scheme, "test/cases/heat2.yaml", { cells: 8, dt: 0.1 });
    const at = { dt: 0.3, h: 0.7, hy: 0.4, theta: 1.1, theta_y: 2.3, xi: 1.1, xi_y: 2.3 };
    const [a, b] = [
      2 * at.dt * (Math.sin(at.theta / 2) / at.h) ** 2,
      2 * at.dt * (Math.sin(at.theta_y / 2) / at.hy) ** 2,
    ];
    const G = parse(report.amplification.factor, { names: [], lookup: (name) => sym(name) });
    expect(evaluate(G, ({ name }) => at[name])).toBeCloseTo(((1 - a) * (1 - b)) / ((1 + a) * (1 + b)), 12);
    expect([report.order.time, report.evidence.amplification, report.evidence.order]).toEqual([
      2,
      "checked",
      "checked",
    ]);
  },
);

test.each([
  ["hundsdorfer-verwer", 2],
  ["douglas", 1],
])("with a mixed derivative %s has order %i", async (scheme, order) => {
  const problem = periodic("u_t = u_xx + u_xy + u_yy");
  expectOrder(await timeOrder(scheme, problem, 8, 1 / 64), order);
  expect((await inspect(scheme, problem)).order.time).toBe(order);
});

test("two half steps take no mixed derivative", async () => {
  expect((await failure(compile("peaceman-rachford", periodic("u_t = u_xx + u_xy + u_yy")))).message).toMatch(
    /no place for u_xy/,
  );
});

test("lines with any end rows are solved in an order that their ties allow", () => {
  let seed = 7;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  for (let trial = 0; trial < 20; trial++) {
    const [length, count] = [3 + Math.floor(300 * random()), 2 + Math.floor(4 * random())];
    const [size, wraps] = [length * count, trial % 2];
    const system = new LinesSystem(size);
    const wanted = Array.from({ length: size }, random);
    // The second matrix joins other lines than the first.
    for (const tie of [1, -1]) {
      system.clear();
      for (let row = 0; row < size; row++) {
        const [i, line] = [Math.floor(row / count), row % count];
        const along = [-1, 0, 1]
          .map((by) => (wraps ? (i + by + length) % length : i + by))
          .filter((j) => j >= 0 && j < length);
        const columns = [
          ...along.map((j) => j * count + line),
          ...(line + tie >= 0 && line + tie < count ? [row + tie] : []),
        ];
        const values = columns.map((column) => random() + (column === row ? 4 : 0));
        for (const [k, column] of columns.entries()) system.add(column, values[k]);
        system.endRow();
        system.vector[row] = values.reduce((total, value, k) => total + value * wanted[columns[k]], 0);
      }
      // An iteration would stop at this tolerance.
      expect(system.solve(0.1)).toBe("solved");
      expect(distance(wanted, system.vector)).toBeLessThan(1e-13);
    }
  }
});
