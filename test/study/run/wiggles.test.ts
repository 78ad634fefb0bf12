// On elements, wiggles are sought at the scale of the unknowns, and not at that of the cells.
import { run } from "schemegen";
import { expect, test } from "vitest";

const zigzags = async (equations, u, cells) => {
  const problem = {
    name: "wave",
    equations,
    domain: { x: [0, 1] },
    time: [0, 0.3],
    initial: { u },
    boundary: "periodic",
  };
  const { warnings } = await run("dg2-ssp3", problem, { cells, dt: 0.05 / cells });
  return warnings.some((warning) => warning.includes("zigzags"));
};

test("a smooth wave that alternates from cell to cell is no zigzag", async () => {
  expect(await zigzags("u_t + u_x = 0", "sin(6*pi*x)", 7)).toBe(false);
});

test("the wiggles at a shock are seen, though they lie within the cells", async () => {
  expect(await zigzags("u_t + diff(u^2/2, x) = 0", "0.5 + sin(2*pi*x)", 33)).toBe(true);
});
