// A problem's flux, its wave speeds and its eigenvectors, against those of the textbooks.
import fc from "fast-check";
import { expect, test } from "vitest";
import { characteristics } from "../../src/derive/waves/characteristics.ts";
import { conservationLaw, fluxJacobian } from "../../src/derive/waves/conservation.ts";
import { matrixModulus } from "../../src/derive/waves/modulus.ts";
import { speedsOf, waveSpeeds } from "../../src/derive/waves/speeds.ts";
import { jetOf, show } from "../../src/model/jets.ts";
import { readProblem } from "../../src/model/problem/problem.ts";
import { evaluator } from "../../src/symbolic/evaluate.ts";
import { num } from "../../src/symbolic/expr.ts";

const lawOf = (equations, fields, definitions = {}) =>
  conservationLaw(
    readProblem({
      name: "law",
      equations,
      definitions,
      parameters: { g: 1, gamma: 1, a: 1 },
      domain: { x: [0, 1] },
      time: [0, 1],
      initial: Object.fromEntries(fields.split(" ").map((name) => [name, 1])),
      boundary: "periodic",
    }),
  );
const at = (values) => evaluator((symbol) => values[jetOf(symbol)?.field ?? symbol.name]);
const sorted = (all) => all.toSorted((a, b) => a - b);

function expectDecomposed(A, value) {
  const { speeds, right, left } = characteristics(A);
  const modulus = matrixModulus(A);
  for (const [i, row] of A.entries()) {
    for (const [j, entry] of row.entries()) {
      const rebuilt = (map) =>
        speeds.reduce((total, s, k) => total + value(right[i][k]) * map(value(s)) * value(left[k][j]), 0);
      expect(rebuilt((s) => s)).toBeCloseTo(value(entry), 7);
      expect(value(modulus[i][j])).toBeCloseTo(rebuilt(Math.abs), 7);
    }
  }
}

test.each([
  ["u_t + u*u_x = a*u_xx", "u^2/2", "a*u_xx"],
  ["u_t + sin(x)*exp(u)*u_x = 0", "exp(u)*sin(x)", "cos(x)*exp(u)"],
  ["2*u_t + diff(u^3 - a*u_x, x) = 1", "u^3/2", "1/2 + a*u_xx/2"],
])("%s has the flux %s", (equation, flux, remainder) => {
  const [balance] = lawOf(equation, "u");
  expect([show(balance.flux[0]), show(balance.remainder())]).toEqual([flux, remainder]);
});

const GAS = [
  "r_t + m_x = 0",
  "m_t + diff(m^2/r + p, x) = 0",
  "n_t + diff(m*n/r, x) = 0",
  "E_t + diff((E + p)*m/r, x) = 0",
];
const PRESSURE = "(gamma - 1)*(E - (m^2 + n^2)/(2*r))";
const [sound, still] = [Math.sqrt((1.4 * 0.4 * (9 - 10 / 4)) / 2), Math.sqrt(1.4 * 0.4 * 4.5)];

test.each([
  ["a gas", GAS, "r m n E", { p: PRESSURE }, { r: 2, m: 1, n: 3, E: 9 }, [0.5 - sound, 0.5, 0.5 + sound]],
  ["a gas at rest", GAS, "r m n E", { p: PRESSURE }, { r: 2, m: 0, n: 0, E: 9 }, [-still, 0, still]],
  [
    "a law of state",
    [...GAS, `p = ${PRESSURE}`],
    "r m n E p",
    {},
    { r: 2, m: 1, n: 3, E: 9 },
    [0.5 - sound, 0.5, 0.5 + sound],
  ],
  [
    "water in its velocity",
    ["h_t + diff(h*u, x) = 0", "diff(h*u, t) + diff(h*u^2 + g*h^2/2, x) = 0"],
    "h u",
    {},
    { h: 4, u: 1 },
    [-5, 7],
  ],
  ["sound with no speed", ["u_t = a*v_x", "v_t = a*u_x"], "u v", {}, { a: 0 }, [0, 0]],
])("the waves of %s", (_, equations, fields, definitions, state, expected) => {
  const A = fluxJacobian(lawOf(equations, fields, definitions), 0);
  const value = at({ gamma: 1.4, g: 9, ...state });
  const { fans, slowest, fastest, radius } = waveSpeeds(A);
  expect(sorted(fans.flatMap(speedsOf).map(value))).toEqual(expected.map((each) => expect.closeTo(each, 12)));
  const extremes = [expected[0], expected.at(-1), Math.max(...expected.map(Math.abs))];
  expect([slowest, fastest, radius].map(value)).toEqual(extremes.map((each) => expect.closeTo(each, 12)));
  expectDecomposed(A, value);
});

test("any symmetric matrix has its eigenvalues in closed form, or else within the bounds", () => {
  const entries = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 16, maxLength: 16 });
  const property = fc.property(fc.integer({ min: 2, max: 4 }), entries, (size, all) => {
    const indices = [...Array(size).keys()];
    const M = indices.map((i) => indices.map((j) => all[4 * Math.min(i, j) + Math.max(i, j)]));
    const A = M.map((row) => row.map((entry) => num(entry)));
    const { fans, slowest, fastest } = waveSpeeds(A);
    const value = at({});
    // No Rayleigh quotient lies outside the spectrum.
    for (const [i, j] of indices.flatMap((i) => indices.map((j) => [i, j])))
      for (const quotient of [-1, 1].map((sign) => (M[i][i] + M[j][j]) / 2 + (i === j ? 0 : sign * M[i][j])))
        expect(quotient > value(slowest) - 1e-9 && quotient < value(fastest) + 1e-9).toBe(true);
    if (size < 4) expect(fans).toBeDefined();
    if (size < 3) expectDecomposed(A, value);
  });
  fc.assert(property, { seed: 14, numRuns: 40 });
});

test("what has no flux or no waves is refused", () => {
  expect(() => lawOf(["u_t + u*u_x + h_x = 0", "h_t + diff(h*u, x) = 0"], "u h")).toThrow(/conservative form/);
  expect(() => lawOf("u_t + exp(u^2)*u_x = 0", "u")).toThrow(/no flux was found/);
  expect(() => waveSpeeds(fluxJacobian(lawOf(["u_t = v_x", "v_t = -u_x"], "u v"), 0))).toThrow(/not hyperbolic/);
  expect(() => characteristics(fluxJacobian(lawOf(["u_t = v_x", "v_t = 0"], "u v"), 0))).toThrow(/eigenvectors/);
});
