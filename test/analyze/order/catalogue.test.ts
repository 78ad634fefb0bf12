// Every scheme of the catalogue shows the orders that are derived for it, on a problem of no paper.

import { readFileSync } from "node:fs";
import { converge, list } from "schemegen";
import { expect, test } from "vitest";
import { findFile } from "../../../src/host/node/locate.ts";
import { manufactured, periodic, receding } from "../../support.ts";
import { ALL } from "../support.ts";

const flow = periodic({
  equations: ["u_t + u*u_x/2 = u_xx/10 + sin(x + 3*t)"],
  manufactured: false,
  exact: undefined,
  time: [0, 0.5],
  initial: { u: "sin(x + 1)/2" },
});
const wave = {
  ...flow,
  equations: ["u_tt = u_xx - u^2 + sin(x + t)"],
  time: [0, "pi/2"],
  initial: { u: "sin(x + 1)/2", u_t: "cos(x)" },
};
const sheet = (dimensions) => ({
  ...wave,
  equations: [`u_tt = u_xx + u_yy${dimensions > 2 ? " + u_zz" : ""}`],
  domain: Object.fromEntries([..."xyz".slice(0, dimensions)].map((axis) => [axis, [0, "2*pi"]])),
  time: [0, 0.5],
  initial: { u: "sin(x) + cos(x + y)/2", u_t: "cos(y)" },
});

/** The first entry whose pattern fits a scheme's name says how it is studied. */
const STUDIES = [
  // A short wave, on which the fifth-order error of the start outweighs the sixth-order one of the steps.
  [
    /^taylor-.*6/,
    { ...wave, equations: ["u_tt = u_xx - u^2"], initial: { u: "sin(3*x)/10", u_t: 0 }, time: [0, "pi/4"] },
    { both: { cells: 256 } },
  ],
  [/^(taylor|chain)-/, wave, { both: { cells: 96 } }],
  [/^(compact4|absorbing)/, wave, { space: { dt: 0.004 }, time: { dt: 0.01 } }],
  // Their start values or their u_tt add terms in both h and dt, which show on a coarse grid.
  [/^fd2-leapfrog/, wave, { space: { dt: 0.004 }, time: { cells: 256, dt: 0.02 } }],
  [/^cubic-galerkin-4/, flow, { space: {}, time: { cells: 128, dt: 1 / 16 } }],
  [/^adi/, sheet(2), { space: { cells: 8, dt: 0.05 }, time: { cells: 48, dt: 0.25, until: 2 } }],
  [/^lod-compact4-2d/, sheet(2), { space: { cells: 8, dt: 0.05 }, time: { cells: 8, dt: 0.03 } }],
  [/^lod/, sheet(3), { space: { cells: 6, dt: 0.1 }, time: { cells: 6, dt: 0.03 } }],
  [
    /^(ewi|gautschi|polar-cheb)/,
    { ...wave, equations: ["u_tt = u_xx - u - u^3"] },
    { time: { cells: 16, dt: 1 / 64 } },
  ],
  [
    /^polar/,
    manufactured({ equations: ["u_tt = u_xx - u^3"], initial: { u: "exact", u_t: "exact" } }),
    { both: { dt: 1 / 32, cells: 32 } },
  ],
  [/^limit/, { ...flow, equations: ["i*u_t + u_xx + abs(u)^2*u = 0"] }, { time: {} }],
  [/^(fourier|chebyshev)/, flow, { time: { cells: 16, dt: 1 / 16 } }],
  [/^optimal/, { ...flow, equations: ["u_t + (1 + cos(x)/2)*u_x = u_xx/4 + sin(x + 3*t)"] }],
  // Their terms in h^2*dt show unless the other step is short.
  [/^(qsc-cn0|keller)/, flow, { space: { dt: 1e-4, until: 0.05 }, time: { cells: 512 } }],
  [
    /^quartic/,
    manufactured({
      equations: ["u_t + u*u_x + u_xxx = 0"],
      boundary: { left: ["u = exact"], right: ["u = exact", "u_x = exact"] },
    }),
    { space: {}, time: { dt: 0.004 } },
  ],
  [
    /^structure/,
    {
      ...wave,
      equations: ["u_t = w", "w_t = u_xx - u^3"],
      initial: { u: "sin(x + 1)/2", w: "cos(x)" },
      hamiltonian: { coordinate: "u", momentum: "w", density: "w^2/2 + u_x^2/2 + u^4/4" },
    },
  ],
  // Their terms in h^2/dt and h*dt leave no order in h or in dt alone.
  [
    /^(lax-friedrichs|maccormack)/,
    { ...flow, equations: ["u_t + u*u_x/2 = sin(x + 3*t)"] },
    { both: { cells: 64, dt: 1 / 16 } },
  ],
  // Its step limit is short.
  [/^fd2-ab3/, flow, { space: { dt: 1 / 512 }, time: {} }],
  [/^dg2/, { ...flow, equations: ["u_t + u_x = sin(x + 3*t)"] }, { space: { cells: 16 }, time: {} }],
  // Its term in dt^2/h^2 grows on finer grids.
  [/^dufort/, flow, { time: {} }],
  [/^besse/, { ...flow, equations: ["i*u_t + u_xx + abs(u)^2*u = 0"] }],
  [/newmark|alpha$/, wave],
  [/^yee/, { ...flow, equations: ["u_t = v_x", "v_t = u_x"], initial: { u: "sin(x + 1)", v: "cos(2*x)" } }],
  [/positive/, { ...flow, initial: { u: "1 + sin(x + 1)/2" } }],
  // At the knots its order in space is 8, which the analysis can only bound from below.
  [/^hermite5/, flow, { time: {} }],
  [/stefan/, receding, { both: { cells: 80, finer: false } }],
  [/./, flow],
];
const DEFAULTS = { space: { cells: 32, dt: 1 / 128 }, time: { cells: 12, dt: 1 / 32 }, both: {} };

/** They take no dt. One finds a steady state; the order of the other, in its count of steps, is in test/spectral. */
const UNREFINED = ["normalized-gradient-flow", "multiscale-fourier"];

// A scheme that extends another is left to the long run.
const names = list()
  .schemes.map(({ name }) => name)
  .filter((name) => !UNREFINED.includes(name))
  .filter((name) => ALL || !/^extends:/m.test(readFileSync(findFile("scheme", name), "utf8")));

test.each(names)("%s", async (name) => {
  const [, problem, studies = { space: {}, time: {} }] = STUDIES.find(([pattern]) => pattern.test(name));
  for (const [refine, options] of Object.entries(studies)) {
    const { order } = await converge(name, problem, {
      refine,
      levels: 2,
      finer: true,
      ...DEFAULTS[refine],
      ...options,
    });
    expect(Math.abs(order.observed - order.expected), `${refine}: ${JSON.stringify(order)}`).toBeLessThan(0.3);
  }
});
