import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { run, solve } from "schemegen";
import { expect, test } from "vitest";
import { THOROUGH } from "../../../support.ts";

const FRONT = "test/bench/front.yaml";
const front = (x, t) => (1 - Math.tanh((x - t / 2 - 0.25) / 0.004)) / 2;
const SHORT = { tol: 1e-4, until: 0.2 };

test("a thin front gets an adaptive mesh unasked, and `run` gives the same bits", async () => {
  const result = await solve(FRONT, SHORT);
  expect(result).toMatchObject({ met: true, warnings: [], choice: { options: { adapt: true } } });
  expect(result.errors.u.max).toBeLessThan(result.estimate.total);
  expect(result.remeshing.most).toBeLessThan(100);
  const again = await run(result.scheme, FRONT, { ...result.choice.options, until: SHORT.until });
  expect(again.solver.values("u")).toEqual(result.solver.values("u"));
});

test("each snapshot has the knots of its own time, and the picture shows them", async () => {
  const folder = mkdtempSync(join(tmpdir(), "adapted-"));
  const [csv, npz, svg] = ["u.csv", "u.npz", "u.svg"].map((name) => join(folder, name));
  await solve(FRONT, { ...SHORT, at: [0, 0.1], out: [csv, npz], plot: svg });
  const lines = readFileSync(csv, "utf8").trim().split("\n").slice(1);
  const rows = lines.map((line) => line.split(",").map(Number));
  expect([...new Set(rows.map(([t]) => t))]).toEqual([0, 0.1, 0.2]);
  for (const [t, x, u] of rows) expect(Math.abs(u - front(x, t))).toBeLessThan(1e-4);
  const arrays = unzipSync(readFileSync(npz));
  const numbers = (bytes) => [...new Float64Array(bytes.slice(10 + bytes[8] + 256 * bytes[9]).buffer)];
  for (const [k, name] of ["x.npy", "u.npy"].entries())
    expect(numbers(arrays[name]).filter(Number.isFinite)).toEqual(rows.map((row) => row[k + 1]));
  expect(readFileSync(svg, "utf8")).toContain("Knots of the mesh");
});

test("an interrupted search keeps its last whole run", async () => {
  const stop = new AbortController();
  const result = await solve(FRONT, { ...SHORT, signal: stop.signal, onRefinement: () => stop.abort() });
  expect(result).toMatchObject({ interrupted: true, met: false, t: 0.2 });
  expect(result.warnings.at(-1)).toMatch(/the search was interrupted/);
});

test.runIf(THOROUGH)("a front that forms on the way gets an adaptive mesh once equal cells prove costly", async () => {
  const problem = {
    name: "steepening",
    equations: "u_t + u*u_x = 2e-4*u_xx",
    domain: { x: [-1, 1] },
    time: [0, 0.5],
    initial: { u: "-sin(pi*x)" },
    boundary: { all: "u = 0" },
    probes: { slope: "at(u_x, 0)" },
  };
  const { met, remeshing, probes, choice } = await solve(problem, { tol: 1e-4 });
  expect(met && remeshing.most).toBeLessThan(200);
  expect(choice.dropped).toHaveLength(1);
  // A standing shock of height U has the slope -U^2/(2 nu), and the characteristics bring U = 1 at t = 1/2.
  expect(probes.slope * 4e-4).toBeCloseTo(-1, 2);
});

test("where no mesh can adapt, it says so", async () => {
  await expect(solve("heat-plate", { adapt: true })).rejects.toThrow(/one dimension only/);
  await expect(solve(FRONT, { adapt: false, schemes: ["hermite5-adaptive"] })).rejects.toThrow(/declares an adaptive/);
});
