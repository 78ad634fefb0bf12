// What users have stored with the release must keep working, and keep its results.
import { cpSync, readFileSync } from "node:fs";
import * as schemegen from "schemegen";
import * as numerics from "schemegen/numerics";
import { describe, expect, test } from "vitest";
import { workspace } from "../cli/shell.ts";
import { distance, largest, periodic } from "../support.ts";
import { createSolver as inPlane } from "./modules/adi-compact4.ts";
import { createSolver as onLine } from "./modules/cubic-cn-newton.ts";
import { createSolver as weighted } from "./modules/cubic-galerkin-cn.ts";

const stored = (name) => `test/released/files/${name}`;
const read = (path) => readFileSync(path, "utf8");
const RESULTS = JSON.parse(read("test/released/results.json"));

function expectReleased({ createSolver }, { options, until, t, steps, values, invariants }) {
  const solver = createSolver(options).advance(until);
  expect(solver.steps).toBe(steps);
  expect(solver.t).toBeCloseTo(t, 12);
  const size = largest(Object.values(values).flat());
  for (const [name, expected] of Object.entries(values)) {
    const all = solver.values(name);
    const found = expected.map((_, k) => all[Math.floor(all.length * (k + 1) * 0.173)]);
    expect(distance(found, expected) / size, name).toBeLessThan(1e-11);
  }
  for (const [name, value] of Object.entries(invariants))
    expect(Math.abs(solver.invariants()[name] - value), name).toBeLessThan(1e-10 * Math.max(1, Math.abs(value)));
}

describe.each(RESULTS)("$scheme on $problem", (result) => {
  test("the released module keeps its results", async () => {
    expectReleased(await import(`./modules/${result.module.slice(0, -3)}.ts`), result);
  });

  test("the released declarations keep their results", async () => {
    expectReleased(await schemegen.compile(stored(result.scheme), stored(result.problem)), result);
  });
});

const EXPORTS =
  `About BSplines ChebyshevAxis DifferenceAxis DirectStage Elimination FourierAxis Grid GridStage ModalStage
  Model Setup Shell Solver SolverOptions SpectralGrid SpectralReader Stage Stencil Translates cn dn ellipticK erf erfc
  gaussLegendre iterateUntil matrixPhi phiIm phiRe repeats requireFinite requireThat sech siteTable sn`.split(/\s+/);

test("the modules import every released export of the numerics, but for the errors that they throw", async () => {
  const sources = [...RESULTS.map(({ module }) => module), "cubic-galerkin-cn.ts"].map((name) =>
    read(`test/released/modules/${name}`),
  );
  const imported = sources.flatMap((source) => /^import \{([^}]*)\}/m.exec(source)[1].match(/\w+/g));
  expect(EXPORTS.filter((name) => !imported.includes(name))).toEqual([]);
  const { createSolver } = await import("./modules/fd2-leapfrog.wu-sine-gordon-kink-2d.ts");
  expect(() => createSolver({ cells: 0, dt: 0.1 })).toThrow(numerics.InputError);
  expect(() => createSolver({ cells: 28, dt: 2 }).advance(2000)).toThrow(numerics.RunError);
});

test("the library keeps its released exports", () => {
  const names =
    `candidates compare compile converge defineProblem defineScheme generate html InputError inspect latex list
    merge reproduce run RunError scaffold solve stencil sweep tableau`.split(/\s+/);
  expect(Object.keys(schemegen)).toEqual(expect.arrayContaining(names));
});

test("a released result still starts another problem", async () => {
  const options = { cells: 16, dt: 0.05, from: stored("result.json") };
  const { solver } = await schemegen.run(stored("fourier-etdrk4.yaml"), stored("later.yaml"), options);
  expect(distance(solver.values(), JSON.parse(read(stored("later.result.json"))).solution.w)).toBeLessThan(1e-13);
});

test("a released sweep is resumed, and released shards are merged", () => {
  const { folder, schemegen, read: readBack } = workspace();
  cpSync(stored(""), folder, { recursive: true });
  const before = readBack("sweep.jsonl");
  const resumed = schemegen("sweep fd2-cn.yaml special.yaml --cells 8,16 --dt 0.1,0.05 --out sweep.jsonl --json");
  expect(resumed.status, resumed.stdout).toBe(0);
  expect(readBack("sweep.jsonl")).toBe(before);
  const merged = schemegen("merge shard.1-of-2.jsonl shard.2-of-2.jsonl --out all.csv --json");
  const ranges = ({ stdout }) => JSON.parse(stdout).runs.map((each) => each.ranges);
  expect(ranges(merged)).toHaveLength(4);
  expect(ranges(merged)).toEqual(ranges(resumed));
});

test("a released module in one dimension keeps its error", () => {
  expect(onLine({ cells: 64, dt: 0.01 }).advance().errors().u.max).toBeCloseTo(5.83713085e-6, 13);
});

test("a released module in two dimensions keeps its error", () => {
  expect(inPlane({ cells: 28, dt: 0.1 }).advance(1).errors().u.max).toBeCloseTo(1.8215039005e-3, 12);
});

test("a released module with Galerkin weights keeps its error", () => {
  expect(weighted({ cells: 20, dt: 0.05 }).advance(1).errors().u.max).toBeCloseTo(8.474779152e-7, 11);
});

test.each([
  ["flows", { "drift(s)": ["u = u"] }],
  ["whole", true],
  ["requires", { "1 > 0": "always" }],
])("a scheme with %s beside a formula runs as it did, and is told that the key has no effect", async (key, value) => {
  const time = { form: "u_t = F", formula: "u[n+1] = u[n] + dt*F[n]" };
  const runWith = (more) =>
    schemegen.run({ name: "idle", space: { fourier: true }, time: { ...time, ...more } }, periodic(), {
      cells: 16,
      dt: 0.001,
      until: 0.01,
    });
  const [plain, idle] = [await runWith({}), await runWith({ [key]: value })];
  expect(idle.solver.values("u")).toEqual(plain.solver.values("u"));
  expect(idle.warnings).toContainEqual(expect.stringContaining(`time.${key} has no effect`));
});
