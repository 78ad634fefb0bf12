// The matrix of a step, for waves and on grids, against the eigenvalues that textbooks give.
import { expect, test } from "vitest";
import { eigenvalues } from "../../../src/analyze/algebra/eigenvalues.ts";
import { gridOf } from "../../../src/analyze/grid.ts";
import { State } from "../../../src/analyze/problem/state.ts";
import { FrozenStep } from "../../../src/analyze/step/frozen.ts";
import { judge } from "../../../src/analyze/verdict.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { declare } from "../../support.ts";
import { differences, model } from "../support.ts";

const [CELLS, DT] = [5, 0.004];
/** h^2 times the rate at which a wave decays, for each discretization of u_xx. */
const central = (theta) => 2 - 2 * Math.cos(theta);
const linearElements = (theta) => (3 * central(theta)) / (2 + Math.cos(theta));
const GALERKIN = { basis: { bspline: 1 }, galerkin: true };

test.each([
  ["differences on a line", differences(2), 1, central],
  ["differences on a square", differences(2), 2, central],
  ["Galerkin weights on a line", GALERKIN, 1, linearElements],
  ["Galerkin weights on a square", GALERKIN, 2, linearElements],
])("the modes of %s with fixed ends are its waves", async (_, space, axes, symbol) => {
  const sides = ["left", "right", "bottom", "top"].slice(0, 2 * axes);
  const boundary = Object.fromEntries(sides.map((side) => [side, "u = 0"]));
  const problem = model(axes > 1 ? "u_t = u_xx + u_yy" : "u_t = u_xx", { boundary, initial: { u: 0 } });
  const state = new State((await prepare(declare(space, "midpoint"), problem)).program);
  const step = new FrozenStep(state, Array(axes).fill(1 / CELLS));
  const modes = eigenvalues(step.onGrid(Array(axes).fill(CELLS), () => state.places[0], DT));
  const factorsOf = step.forWave(state.places[0], DT);
  for (let k = 1; k < CELLS; k++) {
    const thetas = [k, CELLS - k].slice(0, axes).map((each) => (each * Math.PI) / CELLS);
    const z = -DT * CELLS ** 2 * thetas.reduce((total, theta) => total + symbol(theta), 0);
    const G = (1 + z / 2) / (1 - z / 2);
    expect(factorsOf(thetas)[0][0]).toBeCloseTo(G, 12);
    expect(Math.min(...modes.map(([re, im]) => Math.hypot(re - G, im)))).toBeLessThan(1e-10);
  }
});

test("the round-off of very narrow cells is not taken for growth", async () => {
  const problem = model("u_t = u_xx - u_x", { domain: { x: [0, 1e-6] }, initial: { u: 1 } });
  for (const tableau of ["esdirk4", "radau2", "midpoint"]) {
    const { program } = await prepare(declare(differences(4), tableau), problem);
    expect(judge(program, gridOf(program, [50], 0.002, 1)).stability.unstable).toBeUndefined();
  }
});
