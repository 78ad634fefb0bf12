// generated/ holds one solver for each catalogue scheme. `npm run generate` rewrites those that are stale.
import { readdirSync } from "node:fs";
import { list } from "schemegen";
import { expect, test } from "vitest";
import { sourceOf } from "../src/study/compile/compile.ts";
import { prepare } from "../src/study/load/prepare.ts";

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
  "cubic-stefan": "doedel-stefan-forced",
  "cubic-theta": "abbas-cross-diffusion",
  "extended-cubic-cn": "hepson-gardner-pulse",
  "ewi-fourier": "mauser-accuracy-box",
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
  "trig-cubic-cn": "onarcan-brusselator",
};
const FAMILIES = {
  taylor: "encinas-quadratic",
  chain: "encinas-quadratic",
  compact4: "feng-weak-nonlinearity",
  polar: "mauser-accuracy-disk",
  structure: "tsuchiya-de-sitter",
};
const names = list().schemes.map(({ name }) => name);

// `npm run typecheck` checks these files all at once, which `generate` would do for each in turn.
test.each(names)("generated/%s.ts is current", async (name) => {
  const { program } = await prepare(name, PROBLEMS[name] ?? FAMILIES[name.split("-")[0]] ?? "burgers-front");
  await expect(sourceOf(program)).toMatchFileSnapshot(`../generated/${name}.ts`);
});

test("generated/ holds nothing else", () => {
  expect(readdirSync("generated").filter((file) => !names.includes(file.replace(/\.ts$/, "")))).toEqual([]);
});

test("a generated file runs as it is", async () => {
  const { createSolver } = await import("../generated/quintic-radau.ts");
  expect(createSolver({ cells: 200, dt: 0.02 }).advance().errors().u.max).toBeLessThan(1e-7);
});
