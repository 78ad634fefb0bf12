// One problem for each scheme of the catalogue, and a comparison of two modules that should agree.
import { list } from "schemegen";
import { expect } from "vitest";
import { prepare } from "../../src/study/load/prepare.ts";
import { distance, largest } from "../support.ts";

const PROBLEMS = {
  "absorbing-three-level": "tai-plane-soliton",
  "adi-compact4": "wu-sine-gordon-kink-2d",
  "fd2-leapfrog": "wu-sine-gordon-kink-2d",
  "lod-compact4-2d": "wu-variable-speed-2d",
  "lod-compact4-3d": "wu-ricker-source-3d",
  "three-level-linearized": "wang-bai-turing-waves",
  "cubic-cn-newton": "rashidinia-burgers",
  "cubic-cn-nonuniform": "doedel-layer",
  "cubic-galerkin-4": "irk-klein-gordon-tangent",
  "cubic-galerkin-cn": "irk-klein-gordon-tangent",
  "cubic-l1": "subdiffusion",
  "cubic-stefan": "doedel-stefan-forced",
  "cubic-theta": "abbas-cross-diffusion",
  "extended-cubic-cn": "hepson-gardner-pulse",
  douglas: "heat-plate",
  "hundsdorfer-verwer": "heat-plate",
  "peaceman-rachford": "heat-plate",
  eyre: "cahn-hilliard",
  "fd2-strang": "fisher-wave",
  "ewi-fourier": "mauser-accuracy-box",
  besse: "schrodinger-soliton",
  "dufort-frankel": "heat-sine",
  "fd2-generalized-alpha": "iwata-sine-gordon",
  "fd2-newmark": "iwata-sine-gordon",
  sav: "cahn-hilliard",
  "fd2-flux": "cahn-hilliard",
  "fourier-etdrk4": "kuramoto-sivashinsky",
  "fourier-strang": "schrodinger-soliton",
  "fourier-theta": "iwata-sine-gordon",
  "gautschi4-fourier": "mauser-accuracy-box",
  "limit-strang": "mauser-accuracy-limit",
  "multiscale-fourier": "mauser-bound-state-dynamics",
  "normalized-gradient-flow": "mauser-bound-state",
  "keller-box": "doedel-layer",
  "modified-cubic-cn": "anisha-gaussian",
  "optimal-cubic-gauss": "singh-parabola",
  "qsc-cn0": "liu-wang-heat",
  "qsc-gauss": "liu-wang-heat",
  "quartic-quasilinear": "azizi-gardner-kink",
  "quintic-cn": "sahin-ozmen-wave",
  "shishkin-upwind": "convection-layer",
  "sbp4-rk4": "acoustic-pipe",
  "muscl-ssp2": "dam-break",
  yee: "maxwell-cavity",
  "trig-cubic-cn": "onarcan-brusselator",
};
const FAMILIES = {
  taylor: "encinas-quadratic",
  chain: "encinas-quadratic",
  compact4: "feng-weak-nonlinearity",
  polar: "mauser-accuracy-disk",
  structure: "tsuchiya-de-sitter",
};

export const SCHEMES = list().schemes.map(({ name }) => name);

/** The system of a scheme on its problem in generated/. */
export const systemOf = async (name) =>
  (await prepare(name, PROBLEMS[name] ?? FAMILIES[name.split("-")[0]] ?? "burgers-front")).program;

/** A few short steps, in whatever way the scheme takes them. */
export function solve({ about, createSolver }, sizes) {
  const dimensions = about.periodic.length;
  const cells = Math.max(sizes[dimensions - 1], about.minimumCells);
  const ripple = Float64Array.from({ length: cells ** dimensions }, (_, j) => Math.sin(j) / 10);
  const solver = createSolver({
    cells,
    // One problem starts from another's result, and one scheme seeks a steady state.
    given: about.problem === PROBLEMS["multiscale-fourier"] ? new Proxy({}, { get: () => ripple }) : undefined,
    schemeParameters: about.schemeParameters.includes("tolerance") ? { tolerance: 0.05 } : {},
  });
  const span = solver.endTime - solver.t;
  if (solver.stepping === "planned") return solver.advance(solver.t + span / 100);
  for (let n = 0; n < 5; n++) solver.step(solver.front ? undefined : (solver.dt ?? span * 1e-4));
  return solver;
}

export function expectSame(found, wanted) {
  expect(found.t).toBeCloseTo(wanted.t, 10);
  const size = Math.max(...wanted.components.map((name) => largest(wanted.values(name))));
  expect(size).toBeGreaterThan(0);
  for (const name of wanted.components)
    expect(distance(found.values(name), wanted.values(name)) / size, name).toBeLessThan(1e-10);
}
