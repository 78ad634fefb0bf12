// What cannot work is refused with the cause and a way out, and the papers' printed forms get a diagnosis.
import { compile, InputError, RunError, run } from "schemegen";
import { expect, test } from "vitest";
import { declare, failure, manufactured, periodic, plane, splines } from "../support.ts";

test.each([
  [
    "cubic-cn-newton",
    "azizi-gardner-kink",
    /needs u_xxx, but with cubic B-splines .* degree 4 or more, or reduce the order/,
  ],
  ["qsc-gauss", "azizi-gardner-kink", /needs u_xxx/],
  [
    "quartic-quasilinear",
    "azizi-gardner-kink-ill-posed",
    /ill posed: the right end needs 2 conditions and has 1\. Move one/,
  ],
  ["quartic-quasilinear", periodic(), /shortest wave/],
  ["optimal-cubic-gauss", "burgers-front", /nonlinear in its derivatives/],
  ["cubic-stefan", "heat-sine", /moving boundary, and the problem has none/],
  ["cubic-cn-newton", "doedel-stefan-forced", /the scheme has fixed ends/],
  ["cubic-theta", manufactured({ boundary: { all: ["u = exact", "u_x = exact"] } }), /more boundary conditions than/],
  ["fd2-cn", manufactured({ boundary: { left: [], right: ["u = exact"] } }), /left end needs 1 condition and has 0/],
  [
    "fd2-cn",
    manufactured({ equations: ["u_t + u_x = 0"], boundary: { left: [], right: ["u = exact"] } }),
    /left end needs 1/,
  ],
  ["fd2-cn", manufactured({ equations: ["u_t^2 = u_xx"] }), /not linear in the highest time derivative/],
  ["fd2-cn", manufactured({ equations: ["u_tt = u_xx"] }), /initial values of u_t are missing/],
  [
    { name: "waves", space: { basis: { trigonometric: 3 }, galerkin: true }, time: { tableau: "trapezoid" } },
    manufactured({ domain: { x: [0, 1], y: [0, 1] } }),
    /Galerkin weights on this basis are for one dimension only/,
  ],
  [
    "fd2-cn",
    manufactured({ boundary: { all: ["u = 0"], top: ["u = 1"] } }),
    /boundary.top: the domain has no such side/,
  ],
  ["fd2-cn", manufactured({ equations: ["u_t = diff((x < 1 ? 1 : 10)*u_x, x)"] }), /may jump in x/],
  ["fd2-cn", "tai-soliton", /sides absorb waves, and the scheme has no such condition/],
  ["taylor-explicit-4", "heat-sine", /not of the form "u_tt = c2/],
  ["taylor-explicit-4", "korkmaz-klein-gordon-kink", /dirichlet or periodic ends only/],
  ["taylor-explicit-4", "wu-sine-gordon-kink-2d", /q would depend on u_yy/],
  [
    "lod-compact4-2d",
    { ...plane, equations: ["u_tt = u_xx + 2*u_yy"], initial: { u: 0, u_t: 0 } },
    /u_yy has the coefficient 2, not 1|u_xx has the coefficient 1, not 2/,
  ],
  ["structure-preserving-wide", "heat-sine", /built from an energy, and the problem gives none/],
  [
    "structure-preserving-wide",
    periodic({
      equations: ["u_t = w", "w_t = u_xx - u"],
      manufactured: false,
      initial: { u: 0, w: 0 },
      hamiltonian: { coordinate: "u", momentum: "w", density: "(w^2 + u_x^2)/2" },
    }),
    /equation for w is not a canonical equation/,
  ],
  [
    declare(splines(3), { formula: "u[n+1] = (u[j-1] + u[j+1])/2 + dt*u_t" }),
    "heat-sine",
    /grid offsets need central differences/,
  ],
  [declare(splines(3), { formula: "u[n+2] = u[n] + dt*u_t" }), "heat-sine", /newest level of the formula is not n\+1/],
  [declare({ differences: { order: 24 } }), "heat-sine", /lose too many digits/],
  [{ name: "child", extends: "fd2-cm" }, "heat-sine", /extends: .*Did you mean "fd2-cn"/],
  ["fd2-cn", manufactured({ equations: ["u_t = u_xx + u_xy"] }), /unknown name "u_xy"/],
  [declare({ differences: { order: 3 } }), "heat-sine", /even order/],
  [declare({ basis: { pieces: ["s", "1"] } }), "heat-sine", /do not join/],
  [declare({ basis: { trigonometric: 3 }, mesh: "uneven" }), "heat-sine", /uniform mesh only/],
  [declare(splines(3), "gaus2"), "heat-sine", /Did you mean "gauss2"/],
  [
    declare(splines(3), { tableau: { A: [[1, 0]], b: [1] } }),
    "heat-sine",
    /time.tableau.A\[0\]: there are 2 entries for 1 stages/,
  ],
  [
    declare(splines(3), { formula: "u[n+1] = u[n-1] + 2*dt*u_t[n]" }),
    "heat-sine",
    /uses level n-1, so it needs start values/,
  ],
  [declare(splines(3), "euler", { linearise: "newton" }), "heat-sine", /Did you mean "linearize"/],
])("refusal %#", async (scheme, problem, message) => {
  const error = await failure(compile(scheme, problem));
  expect(error.message).toMatch(message);
  expect(error).toBeInstanceOf(InputError);
});

test("the printed quartic scheme is singular, and unstable for every step", async () => {
  const error = await failure(
    run("quartic-quasilinear", "azizi-gardner-kink", { cells: 10, dt: 1e-4, set: { theta: 0 } }),
  );
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(/singular[\s\S]*No step is stable/);
});

test("the printed compact scheme has a hidden growing mode, and the nodal form has not", async () => {
  const options = { cells: 16, dt: 1 / 256, until: 1 };
  const set = { eps: 100, kappa: 0.1, eta: 0 };
  const error = await failure(
    run("optimal-cubic-gauss", "singh-parabola", { ...options, set: { ...set, form: "coefficients" } }),
  );
  expect(error.message).toMatch(/blown up[\s\S]*a mode at the (left|right) end grows/);
  const { errors, warnings } = await run("optimal-cubic-gauss", "singh-parabola", { ...options, set });
  expect(warnings).toEqual([]);
  expect(errors.u.max).toBeLessThan(1e-8);
});

test("a front that does not recede stops the run", async () => {
  const growing = manufactured({
    domain: { x: [0, 1] },
    movingBoundary: { side: "right", position: "s", initial: 1, condition: "s_t = 1" },
  });
  expect((await failure(run("cubic-stefan", growing, { cells: 10 }))).message).toMatch(/front that recedes/);
});
