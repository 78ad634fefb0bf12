// The plain form against the tuned one, on mechanisms and pairs of them that no scheme of generated/ has.
import { generate, InputError } from "schemegen";
import { expect, test } from "vitest";
import { typeCheck } from "../../src/host/node/compiler/typescript.ts";
import { loadSource, sourceOf } from "../../src/study/compile/source.ts";
import { prepare } from "../../src/study/load/prepare.ts";
import {
  ALL,
  declare,
  ENDS,
  failure,
  manufactured,
  periodic,
  plane,
  splines,
  thinned,
  WITH_VELOCITY,
} from "../support.ts";
import { expectSame } from "./catalogue.ts";

const DIFFERENCES = { differences: { order: 2 } };
const FLUXES = { differences: { order: 2, conservative: true } };
const QUADRATICS = { basis: { bspline: 2, continuity: 0 }, galerkin: true };
const BROKEN = { basis: { bspline: 1, continuity: -1 }, galerkin: true, flux: "rusanov" };
const MIDPOINT = { b: [0, 1], c: [0, "1/2"] };
const IMEX = {
  tableau: {
    ...MIDPOINT,
    A: [
      [0, 0],
      ["1/2", 0],
    ],
  },
  terms: {
    u_xx: {
      ...MIDPOINT,
      A: [
        [0, 0],
        [0, "1/2"],
      ],
    },
  },
};
const STEPS = {
  form: "u_t = stiff + rest",
  steps: ["a = exp(dt*L/2)*u", "b = a + dt*rest(a, t + dt/2)", "u = exp(dt*L/2)*b"],
};
const THREE_LEVELS = { form: "u_tt = F", formula: "u[n+1] = 2*u[n] - u[n-1] + dt^2*F[n]", start: { taylor: 2 } };
/** With a fixed count of solves, no iteration makes up for a wrong matrix. */
const ONCE = { linearize: "taylor" };
const LAGGED = { linearize: { rule: "lagged", corrections: 1 } };

const line = manufactured();
const robin = manufactured({ boundary: ENDS.Robin });
const unforced = periodic({ manufactured: false });
const wave = (equation, rest = {}) => ({ ...plane, equations: [equation], ...WITH_VELOCITY, ...rest });
const cube = { ...plane, equations: ["u_t = laplacian(u) - u^3"], domain: { x: [0, 1], y: [0, 1], z: [0, 2] } };
const potential = {
  ...unforced,
  equations: ["u_t = u_xx + p_x*u_x", "p_xx = u_x"],
  initial: { u: "sin(x)" },
  exact: undefined,
};
const layered = (domain) => ({
  name: "layers",
  equations: "(x < 0.37 ? 2 : 7)*u_t = div((x < 0.37 ? 1 + u^2 : 5)*grad(u))",
  domain,
  time: [0, 1],
  initial: { u: "cos(x)" },
  boundary: { all: "u_n + u = 0" },
});

const CASES = [
  ["lagged stages of a tableau", declare(splines(3), "esdirk4", LAGGED), robin],
  ["coupled stages on a plane", declare(DIFFERENCES, "gauss2", ONCE), { ...plane, boundary: { all: ["u_n = exact"] } }],
  ["Galerkin weights with coupled stages", declare(splines(3, { galerkin: true }), "gauss2", ONCE), line],
  ["factors that vary", { name: "adi", extends: "adi-compact4", ...ONCE }, wave("u_tt = (1 + x*y)*laplacian(u) - u^3")],
  ["two tableaux", declare(splines(5), IMEX), robin],
  ["a tableau on Fourier modes", declare({ fourier: true }, "esdirk4"), unforced],
  ["steps on stencils", declare(DIFFERENCES, STEPS), line],
  ["a free constant", declare(DIFFERENCES, "esdirk4", ONCE), potential],
  ["an explicit tableau in a box", declare(DIFFERENCES, "rk4"), cube],
  ["splines on a plane", declare(splines(3), "trapezoid", ONCE), plane],
  ["a periodic plane", "fd2-leapfrog", wave("u_tt = laplacian(u) - u", { boundary: "periodic", manufactured: false })],
  ["an uneven mesh", declare({ ...DIFFERENCES, mesh: { map: "s + s*(1 - s)/3" } }, "radau3", ONCE), robin],
  ["the nodal form", declare(splines(3, { nodal: true }), "esdirk4", ONCE), line],
  ["layers on a line", declare(FLUXES, "esdirk4", ONCE), layered({ x: [0, 1] })],
  ["layers on a plane", declare(FLUXES, "esdirk4", ONCE), layered({ x: [0, 1], y: [0, 1] })],
  ["discontinuous elements with implicit stages", declare(BROKEN, "esdirk4", ONCE), robin],
  ["discontinuous elements on a plane", declare(BROKEN, "trapezoid", ONCE), plane],
  ["discontinuous elements for a system", "dg2-ssp3", "dam-break"],
  ["elements with coupled stages", declare(QUADRATICS, "gauss2", ONCE), robin],
  ["elements with three levels", declare(QUADRATICS, THREE_LEVELS), wave("u_tt = laplacian(u) - u^3")],
  ["elements with a free constant", declare(QUADRATICS, "esdirk4", ONCE), potential],
  [
    "fluxes that depend on x and t",
    "weno5-ssp3",
    manufactured({ equations: ["u_t + diff((2 + sin(x - t))*u^2, x) = 0"] }),
  ],
  ["Chebyshev stages in turn", declare({ chebyshev: true }, "esdirk4"), robin],
];

test.each(thinned(CASES, 3))("the plain form agrees with the tuned one: %s", async (_, scheme, problem) => {
  const { program } = await prepare(scheme, problem);
  const run = async (source) => {
    if (ALL) typeCheck(source);
    const { about, createSolver } = await loadSource(source);
    return createSolver({ cells: [[14], [9, 8], [6, 5, 7]][about.periodic.length - 1], dt: 0.004 }).advance(0.016);
  };
  expectSame(await run(sourceOf(program, true)), await run(sourceOf(program)));
});

test.each([
  ["stencils", DIFFERENCES],
  ["modes", { fourier: true }],
  ["elements", QUADRATICS],
])("the stages of a tableau share one text of the equation on %s", async (_, space) => {
  const { program } = await prepare(declare(space, "rk4"), { ...unforced, equations: ["u_t = u_xx - u_x*atan(u)"] });
  // The speed of the waves has the function too, as a magnitude.
  const count = (plain) => sourceOf(program, plain).match(/(?<!abs\()Math\.atan\(/g).length;
  expect(count(false)).toBeGreaterThanOrEqual(4);
  expect(count(true)).toBe(1);
});

test("the two faces of a cell share one text of the flux", async () => {
  const { program } = await prepare("weno5-ssp3", { ...unforced, equations: ["u_t + diff(atan(u), x) = 0"] });
  // The flux takes the function of the value on each side of its face.
  expect(sourceOf(program, true).match(/Math\.atan\(/g)).toHaveLength(2);
});

test("a kernel has its equation above it, and the stencils are stated once", async () => {
  const { program } = await prepare("fd2-cn", { ...unforced, equations: ["u_t = 3*u_xx"] });
  for (const plain of [false, true]) {
    const source = sourceOf(program, plain);
    expect(source).toMatch(
      /u\[n\+1] - u\[n] - 3\*dt\*u_xx\[n\+1]\/2 - 3\*dt\*u_xx\[n]\/2 = 0\n *(assemble\(|const step_u)/,
    );
    expect(source.split("// u_xx = (U[j-1] - 2*U[j] + U[j+1])/h^2")).toHaveLength(2);
  }
});

test("users' names win over those of a plain module", async () => {
  const names = "value partial alone level zeros laws layout dxx levelOld rate_u Row levels width".split(" ");
  const problem = manufactured({
    equations: [`u_t = (${names.join(" + ")})*u_xx - tanh(u)`],
    parameters: Object.fromEntries(names.map((name, i) => [name, 0.01 * (i + 1)])),
  });
  const { createSolver } = await loadSource(await generate("fd4-esdirk4", problem, { plain: true, standalone: ALL }));
  expect(createSolver({ cells: 32, dt: 0.01 }).advance().errors().u.max).toBeLessThan(1e-5);
});

test("the plain form has no C", async () => {
  expect(await failure(generate("fd2-cn", "heat-sine", { plain: true, backend: "native" }))).toBeInstanceOf(InputError);
});
