// The highest modes of a solution, and the warning that rests on them.
import { compile, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { disk, quintic, smooth } from "../../derive/spectral/support.ts";
import { manufactured, periodic } from "../../support.ts";

const tails = async (scheme, problem, cells, field = undefined) =>
  (await compile(scheme, problem)).createSolver({ cells, dt: 0.01 }).tails(field);
const near = (...values) => values.map((value) => expect.closeTo(value, 11));
const coarse = ({ warnings }) => warnings.filter((each) => each.includes("highest modes"));

describe("a tail is the height of the last modes", () => {
  test("along each Fourier axis", async () => {
    const problem = periodic({
      equations: ["u_t = laplacian(u)"],
      domain: { x: [0, "2*pi"], y: [0, "2*pi"] },
      exact: { u: "3 + cos(x + 2*y) + cos(7*x)/4 + cos(5*y)/8" },
    });
    expect(await tails("fourier-strang", problem, [16, 11])).toEqual(near(1 / 4, 1 / 8));
    expect(await tails("fourier-strang", problem, 32)).toEqual(near(0, 0));
  });

  test("of a complex field, for waves of either sign", async () => {
    const problem = { ...quintic, exact: undefined, initial: { u: "exp(i*x) + exp(-7*i*x)/4", u_t: "0" } };
    expect(await tails("fourier-strang", problem, 16, "re(u)")).toEqual(near(1 / 4));
  });

  test("along a Chebyshev axis: x^6 holds T_6/32", async () => {
    const problem = manufactured({ domain: { x: [-1, 1] }, exact: { u: "x^6" } });
    expect(await tails("chebyshev-radau", problem, 6)).toEqual(near(1 / 32));
    expect(await tails("chebyshev-radau", problem, 8)).toEqual(near(0));
  });

  test("along a radius, whose nodes leave out the pole", async () => {
    const problem = { ...disk, exact: { u: "r^6" } };
    // With s = 2r - 1, r^6 = (s + 1)^6/64, which ends in (T_6 + 12 T_5)/2048.
    expect(await tails("polar-chebyshev", problem, [6, 8])).toEqual(near(13 / 2048, 0));
    expect(await tails("polar-chebyshev", problem, [8, 8])).toEqual(near(0, 0));
  });

  test("which is left out only where it is below what counts as negligible", async () => {
    const problem = { ...quintic, exact: undefined, initial: { u: "exp(i*x) + exp(-7*i*x)/4", u_t: "0" } };
    const solver = (await compile("fourier-strang", problem)).createSolver({ cells: 16, dt: 0.01 });
    const [height] = solver.tails("abs(u)");
    expect([0.999 * height, 1].map((negligible) => solver.tails("abs(u)", negligible)[0])).toEqual([height, 0]);
  });

  test("and a local basis has none", async () => {
    expect(await tails("fd2-cn", smooth, 16)).toBeUndefined();
  });
});

describe("a run", () => {
  test.each([
    ["fourier-etdrk4", "kdv-soliton", 48, 128],
    ["fourier-strang", "schrodinger-soliton", 48, 128],
    ["chebyshev-radau", "burgers-front", 8, 32],
  ])("of %s on %s warns once on %i cells, and not on %i", async (scheme, problem, few, many) => {
    const [wrong, right] = await Promise.all([few, many].map((cells) => run(scheme, problem, { cells, dt: 0.005 })));
    const error = ({ errors }) => errors.u.max;
    expect([error(wrong) > 0.05, error(right) < 0.005]).toEqual([true, true]);
    expect([coarse(wrong).length, coarse(right).length]).toEqual([1, 0]);
  });

  test("notices a front that steepens, though it has decayed by the end", async () => {
    const problem = {
      name: "steepening",
      equations: ["u_t + u*u_x = u_xx/20"],
      domain: { x: [0, "2*pi"] },
      boundary: "periodic",
      time: [0, 16],
      initial: { u: "sin(x)" },
    };
    const result = await run("fourier-etdrk4", problem, { cells: 32, dt: 0.02 });
    expect(result.solver.tails()[0]).toBeLessThan(0.01);
    expect(coarse(result)).toEqual([expect.stringMatching(/^at t = 2.* of u along x/)]);
  });

  test("takes neither round-off nor a field that passes through zero for a tail", async () => {
    const problem = {
      name: "nodes",
      equations: ["u_tt = u_xx", "v_t = sin(x + u)^2 + cos(x + u)^2 - 1"],
      domain: { x: [0, "2*pi"] },
      boundary: "periodic",
      time: [0, "pi/2"],
      initial: { u: "sin(x)", u_t: "0", v: "0" },
    };
    expect(coarse(await run("fourier-etdrk4", problem, { cells: 16, dt: "pi/32" }))).toEqual([]);
  });
});
