// No option passes in silence.
import { converge, inspect, merge, run, solve } from "schemegen";
import { expect, test } from "vitest";

const unused = ({ warnings }) => warnings.flatMap((warning) => /, so (\w+) is not used\.$/.exec(warning)?.[1] ?? []);

const GROUND_STATE = {
  name: "oscillator",
  equations: "i*u_t = -u_xx + x^2*u",
  domain: { x: [-6, 6] },
  boundState: { masses: { u: 1 } },
  initial: { u: "exp(-x^2/2)" },
  boundary: "periodic",
};
const STEADY = "normalized-gradient-flow";
const knots = { knots: [0, 0.2, 0.5, 0.8, 1] };

test.each([
  ["cubic-stefan", "doedel-stefan-quadratic", { cells: 8, dt: 0.1 }, ["cells", "dt"]],
  ["keller-box", "heat-sine", { cells: 8, set: knots }, ["cells"]],
  ["keller-box", "heat-sine", { cells: 4, dt: 0.1, set: knots }, []],
  ["taylor-explicit-3", "encinas-quadratic", { cells: 8, dt: 0.0123 }, ["dt"]],
  [STEADY, GROUND_STATE, { cells: 16, dt: 0.1 }, ["dt"]],
])("inspect names the options that %s overrules, case %#", async (scheme, problem, options, names) => {
  expect(unused(await inspect(scheme, problem, options))).toEqual(names);
});

test("a steady state takes no times", async () => {
  expect(unused(await run(STEADY, GROUND_STATE, { cells: 16 }))).toEqual([]);
  expect(unused(await run(STEADY, GROUND_STATE, { cells: 16, until: 3, at: 1 }))).toEqual(["until", "at"]);
  expect(unused(await converge(STEADY, GROUND_STATE, { cells: 8, until: 3, levels: 2 }))).toEqual(["until"]);
  expect(unused(await solve(GROUND_STATE, { tol: 0.01 }))).toEqual([]);
  expect(unused(await solve(GROUND_STATE, { tol: 0.01, until: 3 }))).toEqual(["until"]);
});

test("an unknown option is refused in the way that its function fails", async () => {
  await expect(run("fd2-cn", "heat-sine", { cell: 8 })).rejects.toThrow(/run has no option "cell".*"cells"/);
  expect(() => merge([], { partal: true })).toThrow(/merge has no option "partal"/);
});
