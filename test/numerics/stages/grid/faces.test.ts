// Sides whose conditions are steady are left alone once they have settled.
import { compile } from "schemegen";
import { expect, test } from "vitest";
import { distance } from "../../../support.ts";

const problem = (axes, side) => ({
  name: "membrane",
  equations: ["u_tt = laplacian(u)"],
  parameters: { a: 0.3 },
  domain: Object.fromEntries(axes.map((axis) => [axis, [0, 1]])),
  time: [0, 1],
  initial: { u: "0.3*(x + y) + sin(pi*x)*sin(pi*y)", u_t: "x*y" },
  boundary: { all: [`u = ${side}`] },
});

test.each([
  ["fd2-leapfrog", ["x", "y"]],
  ["lod-compact4-3d", ["x", "y", "z"]],
])("%s skips steady sides, and follows a change of their values", async (scheme, axes) => {
  const found = [];
  // The second is the first to the last bit, but is not known to be steady.
  for (const side of ["a*(x + y)", "a*(x + y)*cos(1e-12*t)"]) {
    const solver = (await compile(scheme, problem(axes, side))).createSolver({ cells: 8, dt: 0.01 });
    found.push(solver.advance(0.2).setParameters({ a: 0.7 }).advance(0.4).values());
  }
  expect(found[0].at(-1)).toBeCloseTo(1.4, 14);
  expect(distance(found[0], found[1])).toBeLessThan(1e-13);
});
