// A family's formulas are derived at one value of its parameters, and held here against the members at others.
import { inspect, tableau } from "schemegen";
import { expect, test } from "vitest";
import { declare, THOROUGH } from "../support.ts";
import { differences, file, math, model } from "./support.ts";

const theta = (value, name = "theta") =>
  declare(differences(2), { tableau: { theta: name } }, { parameters: { [name]: value } });
const wave = model("u_tt = c^2*u_xx", { parameters: { c: -2 } });

test("the theta method is written in theta, though its declared member has order 2 and no step limit", async () => {
  const { family, tableaux, numbers, stepLimit } = await inspect(theta("1/2"), "heat-sine");
  expect(numbers).toEqual({ r: "kappa*dt/h^2" });
  expect(tableaux[0].symbolic).toMatchObject({
    b: ["1 - theta", "theta"],
    stabilityFunction: "(1 + (1 - theta)*z)/(1 - theta*z)",
  });
  expect(family.stepError.equations[0].inTime).toBe("u_t = kappa*u_xx + kappa*h^2*u_xxxx/12 + (theta - 1/2)*dt*u_tt");
  expect(family.amplification).toMatchObject({
    factor: "(1 - 4*(1 - theta)*r*sin(xi/2)^2)/(1 + 4*theta*r*sin(xi/2)^2)",
    renamed: { theta: "xi" },
  });
  expect(stepLimit.verdict).toBe("stable for every step");
  expect(family.stepLimit).toMatchObject({ condition: "r <= 1/(2*(1 - 2*theta))", member: { evidence: "checked" } });
});

test.each([
  [file("mass"), "heat-sine", { w: 0.1, theta: 0.3 }],
  ...(THOROUGH
    ? [
        ["fd2-newmark", wave, { beta: 0.1, gamma: 0.6 }],
        ["fd2-generalized-alpha", wave, { alpha_m: 0.3, alpha_f: 0.6, beta: 0.5, gamma: 0.85 }],
        [theta(1), model("u_t = u_xx + 2*u_yy"), { theta: 0.2 }],
      ]
    : []),
])("the formulas of a family hold for another member, %#", async (scheme, problem, set) => {
  const { family, numbers } = await inspect(scheme, problem, { cells: 16 });
  const member = await inspect(scheme, problem, { set, cells: 16 });
  expect([member.evidence.stepError, member.evidence.amplification, member.evidence.stepLimit]).toEqual(
    Array(3).fill("checked"),
  );
  const jets = "u_tt v_tt u_xxxx u_yyyy".split(" ").map((name, k) => [name, 1 + k / 3]);
  const grid = { h: 1 / 16, hy: 1 / 16, dt: 0.003, kappa: 1, c: -2, G: 0.7, ...Object.fromEntries(jets) };
  const named = Object.entries(numbers).map(([name, text]) => [name, math.evaluate(text, grid)]);
  const ofFamily = (text, more) =>
    math.evaluate(text, { ...grid, ...Object.fromEntries(named), theta: 1.1, xi: 1.1, xi_y: 2, ...set, ...more });
  const ofMember = (text, more) => math.evaluate(text, { ...grid, theta: 1.1, theta_y: 2, ...more });
  const [ours, theirs] = [family, member].map(({ stepError }) => stepError.equations.at(-1).residual);
  expect(ofFamily(ours) / ofMember(theirs)).toBeCloseTo(1, 10);
  // Two polynomials with the same roots are in proportion.
  const [first, second] = [0.7, -1.9].map(
    (G) => ofFamily(family.amplification.polynomial, { G }) / ofMember(member.amplification.polynomial, { G }),
  );
  expect(first / second).toBeCloseTo(1, 10);
  expect(ofFamily(family.stepLimit.formula) / member.stepLimit.dt).toBeCloseTo(1, 6);
});

test("a name of the user's is never taken for a number, a wave or the variable of R", async () => {
  const parameters = { theta: -1, nu: 1, h: 2, r: 0.5 };
  const report = await inspect(theta("1/4", "z"), model("u_t + theta*u_x = nu*h*r*u_xx", { parameters }));
  expect(report.numbers).toEqual({ sigma: "theta*dt/dx", mu: "h*nu*r*dt/dx^2" });
  expect(report.tableaux[0].symbolic.stabilityFunction).toBe("(1 + (1 - z)*zeta)/(1 - z*zeta)");
  expect(report.family.amplification.factor).toBe(
    "(1 - i*(1 - z)*sigma*sin(xi) - 4*(1 - z)*mu*sin(xi/2)^2)/(1 + i*z*sigma*sin(xi) + 4*z*mu*sin(xi/2)^2)",
  );
  expect(report.family.stepLimit.condition).toBe("mu <= 1/(2*(1 - 2*z))");
});

test("a tableau keeps its parameters, also where they vary with the grid", async () => {
  const time = {
    tableau: {
      A: [
        ["g", 0],
        ["1 - 2*g", "g"],
      ],
      b: ["1/2", "1/2"],
      c: ["g", "1 - g"],
    },
  };
  const { symbolic, stabilityFunction } = await tableau(declare(differences(2), time, { parameters: { g: "0.3" } }));
  expect(symbolic.stabilityFunction).toBe("(1 + (1 - 2*g)*z + (1/2 - 2*g + g^2)*z^2)/(1 - g*z)^2");
  expect(math.evaluate(symbolic.stabilityFunction, { g: 0.3, z: -2 })).toBeCloseTo(
    math.evaluate(stabilityFunction, { z: -2 }),
    14,
  );
  const { dependentTableaux } = await inspect(theta("1/2 - h^2/(12*dt)"));
  expect(dependentTableaux[0].b).toEqual(["1 - theta", "theta"]);
});
