import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { converge, run } from "schemegen";
import { afterEach, describe, expect, test, vi } from "vitest";
import { cached } from "../../../src/host/node/cache.ts";
import { workspace } from "../../cli/shell.ts";
import { declare, failure, manufactured, splines } from "../../support.ts";

const grid = { cells: 8, dt: 0.05 };

describe("files", () => {
  test("a TypeScript file loads from a folder where the package is not installed", async () => {
    const { path } = workspace({
      "s.ts": `import { defineScheme } from "schemegen";
        const order: number = 4;
        export const scheme = defineScheme({ name: "s", space: { differences: { order } }, time: { tableau: "gauss2" } });`,
      "broken.ts": "export default {",
    });
    expect((await run(path("s.ts"), "heat-sine", grid)).errors.u.max).toBeLessThan(1e-3);
    expect((await failure(run(path("broken.ts"), "heat-sine", grid))).message).toMatch(/broken\.ts: it failed to load/);
  });
});

describe("settings", () => {
  const scheme = declare(
    splines(3),
    { tableau: { theta: "lambda" } },
    { parameters: { lambda: 1 }, boundary: { closure: "ghosts", fit: "u_x" } },
  );
  const problem = manufactured({ equations: ["u_t = lambda*u_xx"], parameters: { lambda: 1 } });

  test("a name that both have must be qualified", async () => {
    expect((await failure(run(scheme, problem, { ...grid, set: { lambda: 2 } }))).message).toMatch(
      "scheme.lambda or problem.lambda",
    );
    const { solver } = await run(scheme, problem, { ...grid, set: { "scheme.lambda": "1/2", "problem.lambda": 3 } });
    const direct = await run("cubic-theta", { ...problem, parameters: { lambda: 3 } }, grid);
    expect(solver.evaluate("u", 1)).toBeCloseTo(direct.solver.evaluate("u", 1), 13);
  });

  test("uneven steps are taken as listed", async () => {
    const { solver, t } = await run("fd2-cn", "heat-sine", { cells: 2, dt: [0.01, 0.04, 0.05] });
    expect(t).toBeCloseTo(0.1, 15);
    expect(solver.values()[1]).toBeCloseTo(
      [0.01, 0.04, 0.05].reduce((u, dt) => (u * (1 - 4 * dt)) / (1 + 4 * dt), 1),
      14,
    );
    expect((await failure(run("fd2-cn", "heat-sine", { cells: 2, dt: [0.01], until: 1 }))).message).toMatch(
      "the steps end at t = 0.01",
    );
  });
});

test.each([
  ["cubic-theta", { cells: 40, dt: 0.07 }, 2],
  ["quintic-radau", { cells: 40, dt: 0.01, refine: "space", levels: 3, finer: true }, 4],
  ["cubic-theta", { cells: 40, dt: 0.02, refine: "time", finer: true, set: { theta: 1 } }, 1],
])("converge observes the expected order, case %#", async (scheme, options, expected) => {
  const { order } = await converge(scheme, "burgers-front", options);
  expect(order.expected).toBe(expected);
  expect(Math.abs(order.observed - expected)).toBeLessThan(0.2);
});

describe("the cache", () => {
  afterEach(() => vi.unstubAllEnvs());

  test("is private, saves the work, and recovers from damage", async () => {
    const { path } = workspace();
    vi.stubEnv("SCHEMEGEN_CACHE", path("cache"));
    const make = vi.fn(async () => "compiled code");
    expect([await cached("source", make), await cached("source", make)]).toEqual(["compiled code", "compiled code"]);
    expect(make).toHaveBeenCalledTimes(1);
    expect(statSync(path("cache")).mode & 0o077).toBe(0);
    const file = path(`cache/${readdirSync(path("cache"))[0]}`);
    writeFileSync(file, readFileSync(file, "utf8").slice(0, -3));
    expect(await cached("source", make)).toBe("compiled code");
    chmodSync(path("cache"), 0o777);
    await cached("source", make);
    expect(make).toHaveBeenCalledTimes(3);
  });

  test("may be impossible to create", async () => {
    vi.stubEnv("SCHEMEGEN_CACHE", workspace({ file: "" }).path("file/cache"));
    expect((await run("fd2-cn", "heat-sine", grid)).steps).toBe(2);
  });
});
