// Every kind of space and of time rule, each taken from a scheme of the catalogue, and a problem for each pair.
import { existsSync, readFileSync } from "node:fs";
import { parse } from "yaml";

function declared(name) {
  const files = ["textbook", "general", "papers"].map((folder) => `schemes/${folder}/${name}.yaml`);
  return parse(readFileSync(files.find(existsSync), "utf8"));
}

/**
 * The `space` or the `time` of a scheme, with its order. In `more`, `with` adds keys to it, and `on` has the order on those
 * problems where it is another. A `joint` kind is measured with dt in proportion to h, and a `shorter` one needs shorter steps.
 * `cells` are those of the coarser grid, on a line and in the plane.
 */
const half = (key) => (from, more) => {
  const { parameters, order, [key]: declaration } = declared(from);
  return { from, parameters, order: order?.[key], ...more, declaration: { ...declaration, ...more?.with } };
};
const [spaceOf, ruleOf] = [half("space"), half("time")];

export const SPACES = {
  central: spaceOf("fd4-rk4"),
  compact: spaceOf("lele6-rk4"),
  "flux form": spaceOf("fd2-flux"),
  "own stencils": spaceOf("drp-rk4", { cells: [16, 20] }),
  upwind: spaceOf("upwind3-ssp3"),
  "split flux": spaceOf("upwind3-ssp3", {
    with: { stencils: { u_x: { offsets: [-2, -1, 0, 1], upwind: true, conservative: true } } },
    joint: true,
  }),
  staggered: spaceOf("yee", { system: true }),
  "summation by parts": spaceOf("sbp4-rk4", { bounded: true, order: 3, cells: [32, 16] }),
  "uneven mesh": spaceOf("fd2-cn", { with: { mesh: { map: "s + sin(2*pi*s)/20" } } }),
  limiter: spaceOf("muscl-ssp2", { joint: true }),
  WENO: spaceOf("weno5-ssp3", { order: 2, cells: [16, 24], on: { transport: 5, acoustic: 5 } }),
  "spline collocation": spaceOf("quintic-radau"),
  "spline Galerkin": spaceOf("cubic-galerkin-cn", { with: { galerkin: true } }),
  "Gauss collocation": spaceOf("hermite-gauss"),
  "Lagrange elements": spaceOf("p2-galerkin", {
    order: 3,
    on: { transport: 2, acoustic: 2 },
    cells: [16, 6],
    shorter: 4,
  }),
  "discontinuous elements": spaceOf("dg2-ssp3", { cells: [16, 6], shorter: 4 }),
  Fourier: spaceOf("fourier-etdrk4", { order: "spectral", cells: [8, 8] }),
  Chebyshev: spaceOf("chebyshev-radau", { shorter: 4, order: "spectral", bounded: true, cells: [8, 8] }),
};

export const RULES = {
  explicit: ruleOf("upwind3-ssp3"),
  "diagonally implicit": ruleOf("shishkin-upwind"),
  "fully implicit": ruleOf("qsc-gauss"),
  "embedded pair": ruleOf("fd4-dopri5", { adaptive: true }),
  IMEX: ruleOf("fd2-ars222"),
  Rosenbrock: ruleOf("fd2-ros3p"),
  recurrence: ruleOf("fd2-rkc2"),
  multistep: ruleOf("fd2-bdf3"),
  "multistep from exact": ruleOf("fd2-ab3", { with: { start: "exact" }, problem: "transport", joint: true }),
  "three levels": ruleOf("fd2-leapfrog", { problem: "wave" }),
  Taylor: ruleOf("cubic-galerkin-4", { problem: "transport", joint: true }),
  "Lax-Wendroff": ruleOf("lax-wendroff", { problem: "transport", joint: true }),
  Newmark: ruleOf("fd2-newmark", { problem: "wave" }),
  SAV: ruleOf("sav", { problem: "gradient" }),
  Besse: ruleOf("besse", { problem: "dispersive", shorter: 4 }),
  staggered: ruleOf("yee", { problem: "acoustic" }),
  "list of formulas": ruleOf("hundsdorfer-verwer"),
  ADI: ruleOf("peaceman-rachford", { problem: "plane" }),
  splitting: ruleOf("fd2-strang"),
  "convex splitting": ruleOf("eyre", { problem: "gradient" }),
  steps: ruleOf("fourier-etdrk4"),
  "steps on a complex field": ruleOf("fourier-etdrk4", { problem: "dispersive" }),
  "steps on two levels": ruleOf("fourier-etdrk4", {
    order: 2,
    with: {
      steps: ["F = N(u)", "u = exp(z)*u + dt*phi1(z)*F + dt*phi2(z)*(F - N(u[n-1], t - dt))"],
      start: { steps: ["u = exp(z)*u + dt*phi1(z)*N(u)"] },
    },
  }),
  L1: ruleOf("cubic-l1", { problem: "fractional", order: 1.5 }),
};

const U = "1 + sin(x - 2*t)/3 + cos(x + 3*t)/5";
const V = "cos(x - 3*t + 1)/2";
const DIFFUSION = "diff((1 + sin(x)/4)*u_x, x)/20";

/** With `v`, an equation gets a partner that a staggered grid puts between the nodes. */
const PROBLEMS = {
  general: (v) => ({ equations: [`u_t + diff(u^2/2${v}, x) = ${DIFFUSION} - u^3/5`] }),
  transport: (v) => ({ equations: [`u_t + diff(u^2/2${v}, x) = -u/2`], inflow: true }),
  fractional: (v) => ({
    equations: [`caputo(u, 1/2) + diff(u^2/2${v}, x) = ${DIFFUSION}`],
    exact: { u: "1 + (1 + 4*t^2)*sin(x + 1)/3" },
  }),
  plane: (v) => ({
    equations: [`u_t + diff(u^2/2${v}, x) + u_y/2 = u_xx/5 + u_yy/4 - u`],
    exact: { u: "1 + sin(x - 2*t)*cos(y + 3*t)/3" },
    axes: ["x", "y"],
  }),
  wave: () => ({ equations: ["u_tt + u_t/2 + u_x/2 = u_xx - u^3/5"], initial: { u_t: "exact" } }),
  gradient: () => ({ equations: ["u_t = u_xx/4 + u - u^3"] }),
  dispersive: () => ({ equations: ["i*u_t + i*u_x/2 + u_xx/4 + abs(u)^2*u = 0"], exact: { u: `${U} + i*${V}` } }),
  acoustic: () => ({ equations: ["u_t + v_x = -u/2", "v_t + u_x = 0"], exact: { u: U, v: V } }),
};

export function problemOf(space, rule) {
  const kind = rule.problem ?? "general";
  const { equations, exact = { u: U }, initial, axes = ["x"], inflow } = PROBLEMS[kind](space.system ? " + v" : "");
  const partnered = space.system && PROBLEMS[kind].length > 0;
  const fields = { ...exact, ...(partnered && { v: kind === "fractional" ? "(1 + t^2)*cos(x)/2" : V }) };
  return {
    name: kind,
    equations: partnered ? [...equations, `${kind === "fractional" ? "caputo(v, 1/2)" : "v_t"} + u_x = 0`] : equations,
    manufactured: true,
    domain: Object.fromEntries(axes.map((axis) => [axis, [0, "2*pi"]])),
    time: [0, 0.25],
    initial: { ...Object.fromEntries(Object.keys(fields).map((field) => [field, "exact"])), ...initial },
    boundary: !space.bounded ? "periodic" : inflow ? { left: ["u = exact"], right: [] } : { all: ["u = exact"] },
    exact: fields,
  };
}

export const schemeOf = (space, rule) => ({
  name: "pair",
  parameters: { ...space.parameters, ...rule.parameters },
  space: space.declaration,
  time: rule.declaration,
});
