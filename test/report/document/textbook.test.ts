// What textbooks state of the well-known schemes must stand in the printed report, as briefly as it stands there.
import { compile, inspect } from "schemegen";
import { expect, test } from "vitest";
import { inspectionReport } from "../../../src/report/document/inspection/inspection.ts";
import { textOf } from "../../../src/report/print/text.ts";
import { file, model } from "../../analyze/support.ts";
import { THOROUGH } from "../../support.ts";

const [ADVECTION, HEAT, PLATE] = [file("adv"), "heat-sine", file("heat2")];
const WAVE = model("u_tt = c^2*u_xx", { parameters: { c: 1 } });
const LAX_WENDROFF = ["nu = a*dt/h", "|G|^2 = 1 - 4*nu^2*(1 - nu^2)*sin(theta/2)^4", "dt <= h/abs(a)", "interior 2 2"];
const alternating = (x, y) =>
  `G = (1 - 2*r_x*${x})*(1 - 2*r_y*${y})/((1 + 2*r_x*${x})*(1 + 2*r_y*${y}))`.replace(/(\w+)\)/g, "sin($1/2)^2)");

const QUICK = [
  ["lax-wendroff", ADVECTION, LAX_WENDROFF],
  [
    "upwind-euler",
    ADVECTION,
    ["|G|^2 = 1 - 4*abs(nu)*(1 - abs(nu))*sin(theta/2)^2", "+ abs(a)*h*(1 - abs(nu))*u_xx/2", "abs(nu) <= 1\n"],
  ],
  ["lax-friedrichs", ADVECTION, ["+ h^2*(1 - nu^2)*u_xx/(2*dt)", "G = cos(theta) - i*nu*sin(theta)", "abs(nu) <= 1\n"]],
  ["fd2-ab3", HEAT, ["3*dt^3*u_tttt/8", "r <= 3/22"]],
  ["dufort-frankel", HEAT, ["kappa*dt^2*u_tt/h^2"]],
  ["fd2-ros3p", undefined, ["Order 3", "At infinity, R = -0.732", "/(1 - (3 + sqrt(3))*z/6)^2"]],
  ["fd2-rkc2", undefined, ["Order 2", "5 16.6 0.664", "0.653"]],
  ["fd2-ars222", undefined, ["coupling conditions: order 2"]],
  ["fd2-ars443", undefined, ["coupling conditions: order 3"]],
];

const SLOW = [
  ["maccormack", ADVECTION, LAX_WENDROFF],
  [
    "upwind3-ssp3",
    ADVECTION,
    ["1/(6*h) * u[j-2] - 1/h * u[j-1] + 1/(2*h) * u + 1/(3*h) * u[j+1]", "interior 3 3", "abs(nu) <= 1.626"],
  ],
  [
    "lele6-rk4",
    ADVECTION,
    ["1/3 * u_x[j+1] = 14/9 * (u[j+1] - u[j-1])/(2*h) + 1/9 * (u[j+2] - u[j-2])/(4*h)", "h^6/2100", "abs(nu) <= 1.422"],
  ],
  ["drp-rk4", ADVECTION, ["interior 4 4", "(2*a3 - 1/30)*a*h^4*u_xxxxx"]],
  ["sbp4-rk4", "acoustic-pipe", ["17/48, 59/48, 43/48, 49/48", "to expect 3 4", "dt <= 2.061*sqrt(rho/K)*h"]],
  ["yee", "maxwell-cavity", ["interior 2 2", "nu_x^2 + nu_y^2 <= 1", "divergence Ex_x + Ey_y is kept"]],
  ["muscl-ssp2", ADVECTION, ["-(F[j+1/2] - F[j-1/2])/h", "adds no variation up to a Courant number of 0.5"]],
  ["weno5-ssp3", ADVECTION, ["d_0 = 1/10", "d_1 = 3/5", "d_2 = 3/10", "interior 5 3", "abs(nu) <= 1.435"]],
  ["hermite-gauss", HEAT, ["interior 4 5"]],
  ["p2-galerkin", HEAT, ["h/30 *\n 4 2 -1\n 2 16 2\n -1 2 4", "4 at the knots, where errors are taken, and 3 in L2"]],
  ["p2-galerkin", ADVECTION, ["interior 2 5"]],
  ["dg2-ssp3", ADVECTION, ["interior 3 3", "abs(nu) <= 0.2098"]],
  ["tension-cn", HEAT, ["kappa*h^2*(u_xxxx - p^2*u_xx)/12"]],
  ["spline-dq-ssp", file("heatp"), ["interior 4 3", "z = -9*r*sin(theta)^2/(2 + cos(theta))^2"]],
  ["shishkin-upwind", file("layer"), ["log(N)/N", "- u_x + h*u_xx/2"]],
  ["fd2-ab3", ADVECTION, ["abs(nu) <= 12*sqrt(11)/55 = 0.7236"]],
  ["fd2-bdf3", HEAT, ["-dt^3*u_tttt/4"]],
  [
    "fd2-newmark",
    WAVE,
    ["(1/2 - gamma)*dt*v_tt", "dt <= sqrt(3)*h/abs(c)", "nu^2 <= 1/(2*(gamma - 2*beta))"],
    { beta: "1/6" },
  ],
  ["fd2-generalized-alpha", WAVE, ["(1/2 + alpha_f - alpha_m - gamma)*dt*v_tt", "the roots of (G + rho)^3"]],
  ["peaceman-rachford", PLATE, ["interior 2 2", alternating("theta", "theta_y")]],
  ["douglas", PLATE, ["interior 2 2", alternating("xi", "xi_y")]],
  ["hundsdorfer-verwer", model("u_t = u_xx + u_xy + u_yy"), ["interior 2 2", "r_xy = dt/(h*hy)"], { theta: "3/4" }],
  ["fd2-strang", "fisher-wave", ["interior 2 2", "made of the parts' commutators"]],
  ["eyre", "cahn-hilliard", ["own energy never rises at any dt (checked)"]],
  ["sav", "cahn-hilliard", ["own energy never rises at any dt (checked)"]],
  ["besse", "schrodinger-soliton", ["interior 2 2", "own mass is kept at any dt (checked)"]],
  ["cubic-l1", "subdiffusion", ["dt^(2 - alpha)"]],
];

test.each([...QUICK, ...(THOROUGH ? SLOW : [])])("%s, row %#", async (scheme, problem, facts, set = {}) => {
  const printed = textOf(
    inspectionReport(await inspect(scheme, problem, { set, ...(problem && { cells: 12 }) })).blocks,
  ).replace(/ +/g, " ");
  for (const fact of facts) expect(printed).toContain(fact);
});

test("what a wave's formulas name is the solution's own, and not the stencils that take it", async () => {
  const { amplification, stepError, stepLimit } = await inspect("upwind-euler", "burgers-front");
  expect(JSON.stringify([amplification, stepError, stepLimit])).not.toMatch(/back_|fore_/);
});

test.runIf(THOROUGH)(
  "a staggered grid keeps the vorticity of sound, as its report says, but not of damped sound",
  async () => {
    const sound = (damping) => ({
      ...model("u_y"),
      equations: ["p_t + 2*(u_x + v_y) = 0", `3*u_t + p_x = ${damping}`, "3*v_t + p_y = 0"],
      initial: { p: "sin(2*pi*x)*cos(4*pi*y)", u: "sin(2*pi*y)", v: 0 },
    });
    const kept = async (problem) =>
      (await inspect("yee", problem, { cells: 8 })).findings.map(({ text }) => text).join();
    expect(await kept(sound(0))).toContain("The discrete form of v_x - u_y is kept");
    expect(await kept(sound("-u"))).not.toContain("is kept");
    const solver = (await compile("yee", sound(0))).createSolver({ cells: [8, 8], dt: 0.05 });
    const vorticity = () => {
      const [u, v] = [solver.own("u").values, solver.own("v").values];
      return [1, 9, 19, 44].map((j) => v[j + 1] - v[j] - (u[j + 8] - u[j]));
    };
    const before = vorticity();
    solver.advance(0.5);
    for (const [k, value] of vorticity().entries()) expect(value).toBeCloseTo(before[k], 12);
  },
);
