// The step with its end rows, against known eigenvalues and against runs on either side of the limit.
import { compile, inspect } from "schemegen";
import { expect, test } from "vitest";
import { declare, manufactured, maxError, splines, WITH_VELOCITY } from "../../support.ts";
import { ALL, differences, model } from "../support.ts";

test.each(["u_t = u_xx", "u_t = u_xx + u_yy"])(
  "the spectrum of %s between Dirichlet sides is the known one",
  async (equation) => {
    const [cells, dt] = [6, 0.001];
    const problem = model(equation, { boundary: { all: ["u = 0"] } });
    const { spectrum } = await inspect(declare(differences(2), "euler"), problem, { cells, dt });
    const rates = [1, 2, 3, 4, 5].map((k) => 4 * (cells * Math.sin((k * Math.PI) / (2 * cells))) ** 2);
    const expected = rates.flatMap((a) => (problem.domain.y ? rates : [0]).map((b) => 1 - dt * (a + b))).sort();
    const found = spectrum.eigenvalues.map(([re]) => re).filter((re) => re > 1e-9);
    expect(found.sort()).toEqual(expected.map((value) => expect.closeTo(value, 7)));
  },
);

const line = (equation, rest) => manufactured({ equations: [equation], domain: { x: [0, 1] }, ...rest });
const square = (equation, rest) =>
  line(equation, { domain: { x: [0, 1], y: [0, 1] }, exact: { u: "sin(x + 2*y - t)" }, ...rest });
const robin = { boundary: { left: ["u_x - 300*u = exact"], right: ["u = exact"] } };
const inflow = { boundary: { left: ["u = exact"], right: [] } };

test.each([
  ["a stiff Robin end", differences(2), line("u_t = u_xx", robin), "left"],
  ["a coefficient that rises from the ends", splines(5), line("u_t = (1 + 4*x*(1 - x))*u_xx"), /left|right/],
  ...(ALL
    ? [
        ["the corners of a square", splines(3), square("u_t = u_xx + u_yy"), "sides"],
        ["inflow", splines(5), line("u_t + u_x = 0", inflow), "left"],
        ["waves", splines(4), line("u_tt = u_xx", WITH_VELOCITY), /left|right/],
        ["Neumann ends", differences(6), line("u_t = u_xx", { boundary: { all: ["u_x = exact"] } }), /left|right/],
        ["Galerkin weights", splines(2, { galerkin: true }), line("u_t = u_xx"), "wave"],
        [
          "a mixed derivative",
          differences(4),
          square("u_t = u_xx + u_yy + 1.5*u_xy", {
            boundary: { right: ["u = exact"], top: ["u = exact"], left: ["u_x = exact"], bottom: ["u_y = exact"] },
          }),
          "sides",
        ],
      ]
    : []),
])("a run holds just below the limit and blows up just above: %s", async (_, space, problem, mode) => {
  const scheme = declare(space, "ssp3");
  const cells = problem.domain.y ? 10 : 40;
  const { stepLimit } = (await inspect(scheme, problem, { cells, dt: 0.1 })).stability;
  const { createSolver } = await compile(scheme, problem);
  const errorAt = (share) => {
    const solver = createSolver({ cells, dt: share * stepLimit });
    for (let n = 0; n < (ALL ? 1500 : 400); n++) solver.step();
    return maxError(solver);
  };
  expect(errorAt(0.99)).toBeLessThan(0.01);
  expect(errorAt(1.04)).toBeGreaterThan(1);
  expect((await inspect(scheme, problem, { cells, dt: 1.04 * stepLimit })).stability.unstable.mode).toMatch(mode);
});
