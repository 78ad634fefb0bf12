// The knot tables, correction matrices and truncation terms of the catalogue's papers, as the generator derives them.
import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { BSplines } from "../../../src/numerics/mesh/basis.ts";
import { Mesh } from "../../../src/numerics/mesh/mesh.ts";
import { mul, sub, sym } from "../../../src/symbolic/expr.ts";
import { parse } from "../../../src/symbolic/parse.ts";
import { isZero } from "../../../src/symbolic/simplify.ts";
import { manufactured } from "../../support.ts";

const scope = { names: [], lookup: (name) => sym(name), indexed: (name, [index]) => sym(`${name}${index.id}`) };
const read = (text) => parse(String(text).replace(/ \+ \.\.\.$/, ""), scope);
const same = (found, wanted) =>
  expect(isZero(sub(read(found), read(wanted))), `${found} should be ${wanted}`).toBe(true);

/** `rows` has the scale and the weights of u, u_x, ..., and the error terms if they are to be checked. */
function expectTable(table, rows) {
  for (const [k, [scale, weights, error]] of rows.entries()) {
    expect(table[k].weights).toHaveLength(weights.length);
    for (const [i, weight] of weights.entries())
      expect(isZero(sub(read(table[k].weights[i]), mul(read(scale), read(weight))))).toBe(true);
    if (error) same(leading(table[k].error, error.length), error.join(" + "));
  }
}

/** The first terms of a sum, each of which ends in a derivative of u. */
const leading = (text, count) =>
  text
    .match(/.*?\bu(?:_x+)?\b/g)
    .slice(0, count)
    .join("");

describe("knot tables", () => {
  test("cubic B-splines (Rashidinia 2010, Abbas 2014)", async () => {
    expectTable((await inspect("cubic-theta")).knotTable, [
      ["1/6", [1, 4, 1]],
      ["1/(2*h)", [-1, 0, 1], ["-h^4/180*u_xxxxx"]],
      ["1/h^2", [1, -2, 1], ["-h^2/12*u_xxxx", "h^4/360*u_xxxxxx"]],
    ]);
  });

  test("quartic B-splines (Azizi 2022)", async () => {
    expectTable((await inspect("quartic-quasilinear")).knotTable, [
      ["1/24", [1, 11, 11, 1]],
      ["4/(24*h)", [-1, -3, 3, 1], ["h^4/720*u_xxxxx"]],
      ["12/(24*h^2)", [1, -1, -1, 1], ["-h^4/240*u_xxxxxx"]],
      ["1/h^3", [-1, 3, -3, 1], ["-h^2/12*u_xxxxx"]],
    ]);
  });

  test("quintic B-splines (Sahin and Ozmen 2014)", async () => {
    expectTable((await inspect("quintic-cn")).knotTable, [
      ["1/120", [1, 26, 66, 26, 1]],
      ["5/(120*h)", [-1, -10, 0, 10, 1], ["h^6/5040*u_xxxxxxx"]],
      ["20/(120*h^2)", [1, 2, -6, 2, 1], ["h^4/720*u_xxxxxx"]],
      ["60/(120*h^3)", [-1, 2, 0, -2, 1], ["-h^4/240*u_xxxxxxx"]],
      ["1/h^4", [1, -4, 6, -4, 1], ["-h^2/12*u_xxxxxx"]],
    ]);
  });

  test("trigonometric cubic B-splines (Onarcan 2018)", async () => {
    const alpha = "sin(h/2)^2/(sin(h)*sin(3*h/2))";
    const lambda = "3*(1 + 3*cos(h))/(16*sin(h/2)^2*(2*cos(h/2) + cos(3*h/2)))";
    expectTable((await inspect("trig-cubic-cn")).knotTable, [
      [1, [alpha, "2/(1 + 2*cos(h))", alpha]],
      ["3/(4*sin(3*h/2))", [-1, 0, 1], ["-h^4/180*u_xxxxx", "-h^4/180*5/2*u_xxx", "-h^4/180*9/16*u_x"]],
      [1, [lambda, "-3*cot(h/2)^2/(2 + 4*cos(h))", lambda], ["-h^2/12*u_xxxx", "-h^2/12*5/2*u_xx", "-3*h^2/64*u"]],
    ]);
  });

  test("extended cubic B-splines, with lambda symbolic (Hepson 2017, Korkmaz)", async () => {
    expectTable((await inspect("extended-cubic-cn")).knotTable, [
      ["1/24", ["4 - lambda", "16 + 2*lambda", "4 - lambda"]],
      ["1/(2*h)", [-1, 0, 1], ["lambda/24*h^2*u_xxx", "(5*lambda^2 - 10*lambda - 16)/2880*h^4*u_xxxxx"]],
      ["(2 + lambda)/(2*h^2)", [1, -2, 1], ["lambda/2*u_xx", "(lambda^2 - 4)/48*h^2*u_xxxx"]],
    ]);
  });

  test("a table that is given keeps its own scale, and has the same errors", async () => {
    const knots = { offsets: [-1, 0, 1], u: [1, 4, 1], u_x: ["-3/h", 0, "3/h"], u_xx: ["6/h^2", "-12/h^2", "6/h^2"] };
    const { knotTable } = await inspect({ name: "table", space: { basis: { knots } }, time: { tableau: "euler" } });
    expectTable(knotTable, [
      [1, [1, 4, 1]],
      ["3/h", [-1, 0, 1]],
      ["6/h^2", [1, -2, 1], ["-h^2/12*u_xxxx"]],
    ]);
  });

  test("the three schemes of Doedel (1973) differ in the error of u_xx", async () => {
    const residual = async (scheme) => (await inspect(scheme, "heat-sine")).truncation.space;
    same((await residual("cubic-cn-nonuniform")).u, "kappa*h^2/12*u_xxxx");
    same((await residual("fd2-cn")).u, "-kappa*h^2/12*u_xxxx");
    // The box scheme differentiates twice with this error, which makes h^2/6.
    expectTable((await inspect("keller-box")).stencils.rows, [
      ["1/2", [1, 1]],
      ["1/h", [-1, 1], ["-h^2/12*u_xxx"]],
    ]);
  });
});

describe("corrections", () => {
  const both = manufactured({ equations: ["u_t = u_xx + u_x"], domain: { x: [0, 1] }, boundary: { all: ["u = 0"] } });
  const row = (weights, from = 0) => `(${weights.map((weight, k) => `${weight}*c[${from + k}]`).join(" + ")})`;

  test("quadratic splines at the midpoints (Liu and Wang 2012)", async () => {
    const plain = await inspect({ name: "plain", space: { basis: { bspline: 2 } }, time: { tableau: "euler" } });
    expectTable(plain.stencils.rows, [
      ["1/8", [1, 6, 1]],
      ["1/(2*h)", [-1, 0, 1], ["h^2/24*u_xxx"]],
      ["1/h^2", [1, -2, 1], ["-h^2/24*u_xxxx"]],
    ]);
    const { stencils, boundary } = await inspect("qsc-gauss", both);
    expectTable(stencils.rows, [
      ["1/8", [1, 6, 1]],
      ["1/(48*h)", [1, -26, 0, 26, -1], ["-h^4/80*u_xxxxx"]],
      ["1/(24*h^2)", [1, 20, -42, 20, 1], ["-h^4/1440*u_xxxxxx"]],
    ]);
    same(boundary.left.eliminated["c[-1]"], "-c[0]");
    const [first, second] = boundary.left.sites.map((site) => site.stencils);
    same(first.u, `${row([5, 1])}/8`);
    same(first.u_x, `(${row([1, 1])} - ${row([7, -2, -4, 4, -1])}/24)/(2*h)`);
    same(first.u_xx, `(${row([-3, 1])} + ${row([-11, 16, -14, 6, -1])}/24)/h^2`);
    same(second.u_x, `(${row([-1, 0, 1])} - ${row([3, 0, -2, 1])}/24)/(2*h)`);
    same(second.u_xx, `(${row([1, -2, 1])} + ${row([-5, 6, -4, 1])}/24)/h^2`);
  });

  test("qsc-cn0 leaves the correction out of the end rows and out of the matrix", async () => {
    const { boundary, stages } = await inspect("qsc-cn0", "heat-sine");
    same(boundary.left.sites[0].stencils.u_xx, `${row([-3, 1])}/h^2`);
    expect(Object.keys(stages[0].groups[0].rows[0].matrix)).toEqual(["c[j-1]", "c[j]", "c[j+1]"]);
  });

  test("cubic splines with neighbouring values (Anisha and Rohila)", async () => {
    const { stencils, boundary, truncation } = await inspect("modified-cubic-cn", {
      ...both,
      equations: ["u_t + eta*u_x = rho*u_xx"],
      parameters: { eta: 1, rho: 1 },
    });
    expectTable(stencils.rows.slice(2), [["1/(12*h^2)", [1, 8, -18, 8, 1], ["h^4/360*u_xxxxxx"]]]);
    same(boundary.left.sites[0].stencils.u_xx, `(14*(-4*c[0] - c[1]) + ${row([-33, 28, -14, 6, -1])})/(12*h^2)`);
    same(truncation.space.u, "-eta*h^4/180*u_xxxxx - rho*h^4/360*u_xxxxxx");
    same(truncation.time, "-dt^2/12*u_ttt");
  });

  test("cubic splines with the equation (Singh 2021)", async () => {
    const problem = {
      ...both,
      equations: ["u_t = kappa*u_xx + eps*u_x + eta*u"],
      parameters: { kappa: 1, eps: 2, eta: 0.3 },
      manufactured: false,
    };
    const { equations, truncation } = await inspect("optimal-cubic-gauss", problem);
    const [, quantity, rate] = /^d\/dt \((.*)\) = (.*)$/.exec(equations[0]);
    same(quantity, "u - h^2/12*u_xx + h^2/12*eps/kappa*u_x");
    same(rate, "(kappa + h^2/12*(eps^2/kappa - eta))*u_xx + eps*(1 + h^2/12*eta/kappa)*u_x + eta*u");
    same(truncation.space.u, "h^4*(kappa*u_xxxxxx/240 + eps*u_xxxxx/80 + eps^2*u_xxxx/(144*kappa))");
    same(truncation.time, "dt^4/720*u_ttttt");
  });
});

test("cubic Galerkin matrices (Irk 2022)", async () => {
  const { elementMatrices, stencils, truncation } = await inspect("cubic-galerkin-4", "irk-klein-gordon-cosine");
  // The paper's basis is 6 times ours, and each integral holds two of its functions.
  const expectMatrix = ({ scale, rows }, factor, wanted) => {
    for (const [k, entry] of rows.flat().entries()) same(`36*(${scale})*${entry}`, `${factor}*${wanted[k]}`);
  };
  expectMatrix(elementMatrices[0], "h/140", [20, 129, 60, 1, 129, 1188, 933, 60, 60, 933, 1188, 129, 1, 60, 129, 20]);
  expectMatrix(elementMatrices[2], "1/(10*h)", [12, -21, 6, 3, 99, -132, -33, 66, 66, -33, -132, 99, 3, 6, -21, 12]);
  expectTable(
    [stencils.rows[0], stencils.rows[2]],
    [
      ["h/(140*36)", [1, 120, 1191, 2416, 1191, 120, 1]],
      ["1/(360*h)", [3, 72, 45, -240, 45, 72, 3], ["-h^6/30240*u_xxxxxxxx"]],
    ],
  );
  same(truncation.time, "dt^4/720*u_ttttt");
});

describe("rows", () => {
  test("the linear part and the end rows of Rashidinia (2010)", async () => {
    const { stages, boundary } = await inspect("cubic-cn-newton", {
      ...manufactured({ equations: ["u_t = eps*u_xx"] }),
      parameters: { eps: 1 },
    });
    const scaled = (entry) => `(${entry})*12*h^2/dt`;
    const { matrix } = stages[0].groups[0].rows[0];
    same(scaled(matrix["c[j-1]"]), "-6*eps + 2*h^2/dt");
    same(scaled(matrix["c[j]"]), "12*eps + 8*h^2/dt");
    same(scaled(boundary.left.sites[0].matrix[0]["c[0]"]), "36*eps");
    same(scaled(boundary.right.sites[0].matrix[0]["c[N]"]), "36*eps");
  });

  test("the blocks and the residual of Abbas (2014)", async () => {
    const { stages, truncation, order } = await inspect("cubic-theta", "abbas-cross-diffusion", { set: { theta: 1 } });
    const [, { matrix }] = stages[0].groups[0].rows;
    same(matrix["c_u[j+1]"], "-theta*dt/h^2");
    same(matrix["c_v[j]"], "2*(1 + theta*dt)/3 + 2*theta*dt/h^2");
    same(truncation.space.v, "h^2/12*(u_xxxx + v_xxxx)");
    same(truncation.time, "-dt/2*u_tt");
    expect(order).toMatchObject({ space: 2, time: 1 });
  });

  test("the Jacobian of u^2 v (Onarcan 2018)", async () => {
    const [{ jacobian }] = (await inspect("trig-cubic-cn", "onarcan-brusselator")).stages[0].groups[0].rows;
    same(jacobian["u[n+1]"], "1 - dt/2*(2*u[n]*v[n] - B - 1)");
    same(jacobian["v[n+1]"], "-dt/2*u[n]^2");
  });

  test("the ghosts of Hepson (2017), with the second condition on the reduced field", async () => {
    const { eliminated } = (await inspect("extended-cubic-cn", "hepson-gardner-pulse")).boundary.left;
    same(eliminated["c_u[-1]"], "2*c_u[0] - c_u[1]");
    same(eliminated["c_v[-1]"], "2*c_v[0] - c_v[1]");
  });
});

describe("cubic splines on uneven knots (Doedel 1973)", () => {
  const knots = [0, 0.1, 0.35, 0.45, 0.8, 1];

  test("every basis function obeys the relation between values and second derivatives", () => {
    const basis = new BSplines(new Mesh(0, 1, 5, false, knots), 3);
    for (let i = 0; i < 8; i++) {
      const unit = new Float64Array(8).map((_, k) => Number(k === i));
      const [U, W] = [0, 2].map((derivative) => knots.map((_, j) => basis.stencil(j, 0, derivative).apply(unit, j)));
      for (let j = 1; j < 5; j++) {
        const [a, b] = [knots[j] - knots[j - 1], knots[j + 1] - knots[j]];
        expect(a * W[j - 1] + 2 * (a + b) * W[j] + b * W[j + 1]).toBeCloseTo(
          6 * ((U[j + 1] - U[j]) / b - (U[j] - U[j - 1]) / a),
          11,
        );
      }
    }
  });

  test("the truncation error is (a^2 - a b + b^2)/12 times u_xxxx, for cells a and b", async () => {
    const quartic = manufactured({ domain: { x: [0, 1] }, exact: { u: "x^4/24" } });
    const solver = (await compile("cubic-cn-nonuniform", quartic)).createSolver({ dt: 1, schemeParameters: { knots } });
    const miss = solver.values("u", 2).map((value, j) => knots[j] ** 2 / 2 - value);
    for (let j = 1; j < 5; j++) {
      const [a, b] = [knots[j] - knots[j - 1], knots[j + 1] - knots[j]];
      const mean = (a * miss[j - 1] + 2 * (a + b) * miss[j] + b * miss[j + 1]) / (3 * (a + b));
      expect(mean).toBeCloseTo((a * a - a * b + b * b) / 12, 12);
    }
  });
});
