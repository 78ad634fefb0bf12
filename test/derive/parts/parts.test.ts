import { compile } from "schemegen";
import { expect, test } from "vitest";
import { jetOf, show } from "../../../src/model/jets.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { evaluate } from "../../../src/symbolic/evaluate.ts";
import { declare, distance, failure, periodic } from "../../support.ts";

const FD2 = { differences: { order: 2 } };
const FLUX = { differences: { order: 2, conservative: true } };
const free = (equations, more = {}) => ({
  name: "free",
  equations,
  domain: { x: [0, "2*pi"] },
  time: [0, 0.2],
  initial: { u: "sin(x)/2" },
  boundary: "periodic",
  ...more,
});
const PLANE = { domain: { x: [0, "2*pi"], y: [0, "2*pi"] } };

async function partsOf(names, problem, space = FD2) {
  const { program } = await prepare(
    declare(space, { form: `u_t = ${names}`, formula: "u[n+1] = u + dt*u_t" }),
    problem,
  );
  return Object.fromEntries(program.time.formula.pattern.match(program.form.laws[0]));
}

/** Each term of a random equation, with its class by direction and by kind, and its value on u = exp(x + 2 y) at the origin. */
const TERMS = [
  ["diff(u_x, x)", "along_x", "diffusion", 1],
  ["diff(u^2/2, x)", "along_x", "convection", 1],
  ["diff(u*u_y, y)", "along_y", "diffusion", 8],
  ["u*u_y", "along_y", "convection", 2],
  ["diff(u_y, x)", "mixed", "diffusion", 2],
  ["u_xxx", "along_x", "diffusion", 1],
  ["u^3", "rest", "reaction", 1],
  ["cos(x)", "rest", "rest", 1],
];

test.each([FD2, FLUX])("random sums of terms fall into their classes, on %j", async (space) => {
  let seed = 11;
  for (let trial = 0; trial < 4; trial++) {
    const weights = TERMS.map(() => {
      seed = (seed * 48271) % 2147483647;
      return (seed % 7) - 3;
    });
    const problem = free(`u_t = u_yy*10 + ${TERMS.map(([text], k) => `(${weights[k]})*(${text})`).join(" + ")}`, PLANE);
    const h = 1e-3;
    const values = (symbol) => {
      const { x, y = 0, shift = [0, 0] } = jetOf(symbol) ?? {};
      return x === undefined ? (symbol.scope === "grid" ? h : 0) : 2 ** y * Math.exp(h * (shift[0] + 2 * shift[1]));
    };
    for (const [column, names] of [
      "along_x + along_y + mixed + rest",
      "diffusion + convection + reaction + rest",
    ].entries()) {
      for (const [name, part] of Object.entries(await partsOf(names, problem, space))) {
        const own = TERMS.reduce((total, term, k) => total + (term[column + 1] === name ? weights[k] * term[3] : 0), 0);
        expect(evaluate(part, values), name).toBeCloseTo(
          own + (name === "along_y" || name === "diffusion" ? 40 : 0),
          3,
        );
      }
    }
  }
});

test.each([
  ["u_t = u_xx + u - u^3", "u"],
  ["u_t = diff(u^3 - u - u_xx/10, x, 2)", "-u_xx"],
  [["u_t = mu_xx", "mu = u^3 - 3*u - u_xx"], "-3*u_xx"],
  // The slope of this cubic is largest at u = 5/12.
  ["u_t = u_xx + u*(1 - u)*(u - 1/4)", "13*u/48"],
  ["u_t = -u/2 - 2*u_xx - u_xxxx - u^3", "-2*u_xx"],
  ["u_t = u_xx + 3*u - log((1 + u)/(1 - u))", "3*u"],
  ["u_t = u_xx - sin(u)", "u"],
])("the concave part of %s is %s", async (equations, concave) => {
  expect(show((await partsOf("convex + concave", free(equations))).concave)).toBe(concave);
});

test.each([FLUX, { fourier: true }, { volumes: { reconstruct: "minmod", flux: "hll" } }])(
  "parts that a problem names act as the classes with the same terms, on %j",
  async (space) => {
    const equations = "u_t + diff(u^2/2, x) = diff((2 + u)*u_x, x)";
    const parts = { slow: "-diff(u^2/2, x)", fast: "diff((2 + u)*u_x, x)" };
    const [named, found] = await Promise.all(
      ["slow", "convection"].map(async (name) => {
        const scheme = declare(space, { tableau: { theta: 1 }, terms: { [name]: { theta: 0 } } });
        return (await compile(scheme, periodic({ equations, parts })))
          .createSolver({ cells: 16, dt: 0.05 })
          .advance()
          .values();
      }),
    );
    expect(distance(named, found)).toBeLessThan(1e-12);
  },
);

test.each([
  [
    "A + B",
    free("u_t + u*u_x = u_xx", { parts: { A: "u*u_x", B: "u_xx" } }),
    /parts: the parts do not add up.*lack -2\*u\*u_x/,
  ],
  ["A + B", free("u_t = u_xx", { parts: { A: ["u_xx", 0] } }), /parts.A: this has 2 entries/],
  ["A + B", free("u_t = u_xx", { parts: { A: "w_xx" } }), /parts.A: unknown name/],
  ["A + B", free("u_t = u_xx"), /nothing tells A from B.*`parts`/],
  ["convex + concave", free("u_t = u_xx + u^2"), /no linear term makes the rest of the energy convex/],
])("parts refusal %#", async (names, problem, message) => {
  expect((await failure(partsOf(names, problem))).message).toMatch(message);
});
