import { compile } from "schemegen";
import { describe, expect, test } from "vitest";
import { solved } from "../derive/spectral/support.ts";
import { ALL, declare, largest } from "../support.ts";
import { expectFigure, phasesOf, vortices, winding } from "./spectral.ts";

describe("Mauser, Zhang and Zhao: the polar schemes", async () => {
  const polar = await compile("polar-semi-implicit", "mauser-accuracy-disk");
  /** The rotating equation on the unit disk, with f = g*u, written as a potential so that it is taken explicitly. */
  const frozen = (u, u_t) => ({
    name: "frozen",
    equations: [
      "eps^2*(u_tt - 2*Omega*u_thetat + Omega^2*u_thetatheta) - laplacian(u) + u/eps^2 + g*(r >= 0 ? 1 : 0)*u = 0",
    ],
    parameters: { eps: 0.5, Omega: 1, g: 0 },
    coordinates: "polar",
    domain: { r: [0, 1], theta: [0, "2*pi"] },
    time: [0, 1],
    initial: { u, u_t },
    boundary: { outer: ["u_r = 0"] },
  });

  test("the radial differences have the error h^2 (u_rrrr/12 + u_rrr/(6 r))", async () => {
    const heat = {
      ...frozen("r^4"),
      equations: ["u_t = laplacian(u)"],
      initial: { u: "r^4" },
      boundary: { outer: ["u_r = 4"] },
    };
    const scheme = declare({ differences: { order: 2 }, collocate: "midpoints", fourier: true }, "euler");
    const solver = (await compile(scheme, heat)).createSolver({ cells: [10, 4] }).step(1);
    for (const j of [0, 1, 5])
      expect(solver.values()[j] - solver.x[j] ** 4 - 16 * solver.x[j] ** 2).toBeCloseTo(6 / 100, 11);
  });

  test("the carrier has cos(omega dt) = 1/(1 + dt^2/(2 eps^4))", async () => {
    const solver = (await compile("polar-semi-implicit", frozen("1", "i/eps^2"))).createSolver({ cells: 4, dt: 0.1 });
    const [a, b, c] = [0, 1, 2].map(() => solver.step().values("re(u)")[0]);
    expect((a + c) / (2 * b)).toBeCloseTo(1 / (1 + 0.1 ** 2 / (2 * 0.5 ** 4)), 13);
  });

  test("it is stable until (1 - g dt^2/(2 eps^2))^2 passes (1 + b)^2, and always while g dt^2 <= 4 eps^2", async () => {
    const [dt, eps] = [0.1, 0.5];
    const limit = ((2 + dt ** 2 / (2 * eps ** 4)) * 2 * eps ** 2) / dt ** 2;
    const size = async (data, g) =>
      largest(
        (await solved("polar-semi-implicit", frozen(data, "i"), { cells: [16, 8], dt, parameters: { g } }, 30)).values(
          "abs(u)",
        ),
      );
    expect(await size("1", 0.999 * limit)).toBeLessThan(100);
    expect(await size("1", 1.001 * limit)).toBeGreaterThan(1e6);
    expect(await size("r^3*exp(3*i*theta) + cos(9*r)", (4 * eps ** 2) / dt ** 2)).toBeLessThan(100);
  });

  test("a discrete charge is kept to round-off", () => {
    const [eps, dt, cells] = [0.5, 0.01, [32, 16]];
    const solver = polar.createSolver({ cells, dt, parameters: { eps } });
    const read = (derivative) => ["re(u)", "im(u)"].map((part) => solver.values(part, derivative));
    const charge = () => {
      const [re, im] = read(0);
      solver.step();
      const [u, byR, byRR, byTheta, byThetaTwice] = [0, 1, 2, [0, 1], [0, 2]].map(read);
      return re.reduce((total, _, j) => {
        const r = solver.x[j % cells[0]];
        const K = (p) => u[p][j] / eps ** 2 - byRR[p][j] - byR[p][j] / r + (eps ** 2 - 1 / r ** 2) * byThetaTwice[p][j];
        const [a, b] = [0, 1].map((p) => (eps / dt) ** 2 * u[p][j] - (eps ** 2 / dt) * byTheta[p][j] + K(p) / 2);
        return total + r * (re[j] * b - im[j] * a);
      }, 0);
    };
    const first = charge();
    solver.advance(0.5);
    expectFigure(charge(), first, 1e-11);
  });

  /** The largest gap between two solutions at the points of the first, which the grid of the second must hold. */
  function gapFrom(fine, coarse) {
    const [[n, m], [N, M]] = [coarse, fine].map(({ axes }) => axes.map(({ cells }) => cells));
    const index = (j) => (N / n) * (j % n) + (N / n - 1) / 2 + N * (M / m) * Math.floor(j / n);
    const [re, im] = ["re(u)", "im(u)"].map((part) => {
      const other = fine.values(part);
      return coarse.values(part).map((value, j) => value - other[index(j)]);
    });
    return largest(re.map((value, j) => Math.hypot(value, im[j])));
  }

  test("Figure 2: second order in r, and spectral in the angle", () => {
    const at = (cells) => polar.createSolver({ cells, dt: Math.PI / 256 }).advance();
    const relative = (fine, coarse) => gapFrom(fine, coarse) / largest(fine.values("abs(u)"));
    const radial = [64, 192, 576, 1728].slice(0, ALL ? 4 : 2).map((n) => at([n, 32]));
    for (const [k, fine] of radial.slice(1).entries())
      expectFigure(relative(fine, radial[k]), [2.1e-2, 2.6e-3, 3.0e-4][k]);
    const finest = at([128, 64]);
    for (const [n, figure] of [
      [8, 3.7e-3],
      [16, 3.1e-5],
      [32, 5.4e-10],
    ])
      expectFigure(relative(finest, at([128, n])), figure);
  });

  test("polar-chebyshev is spectral in r", async () => {
    const { createSolver } = await compile("polar-chebyshev", "mauser-accuracy-disk");
    const at = (n) => createSolver({ cells: [n, 16], dt: 1 / 200 }).advance(1 / 4);
    const finest = at(96);
    const [[r, theta], re, im] = [
      finest.axes.map(({ points }) => points),
      finest.values("re(u)"),
      finest.values("im(u)"),
    ];
    for (const [n, figure] of [
      [16, 8.8e-3],
      [32, 1.5e-5],
      [64, 3.6e-11],
    ]) {
      // The interpolant is compared, and not only its nodes.
      const solver = at(n);
      const value = (part, j) => solver.evaluate(part, [r[j % 97], theta[Math.floor(j / 97)]]);
      const near = [...re.keys()].filter((j) => j < re.length / 2 && r[j % 97] < 4);
      expectFigure(largest(near.map((j) => Math.hypot(value("re(u)", j) - re[j], value("im(u)", j) - im[j]))), figure);
    }
  });

  test.each([2, 3])(
    "Figure 6: the innermost ring keeps its winding of %d, and vortices leave the centre",
    async (N0) => {
      const solver = await solved(
        "polar-semi-implicit",
        "mauser-vortex-creation",
        { cells: [256, 32], dt: 0.005, parameters: { N0 } },
        1,
      );
      const phase = phasesOf(solver, "u");
      expect(winding(Array.from({ length: 32 }, (_, k) => phase[256 * k]))).toBe(N0);
      expect(vortices(solver, "u", 0.01).length).toBeGreaterThan(0);
    },
  );
});
