import { expect, test } from "vitest";
import { workspace } from "./shell.ts";

test.each(["mine", "mine.ts", "mine.json --from trig-cubic-cn", "mine.ts --from extended-cubic-cn"])(
  "new %s, then run it",
  (line) => {
    const { schemegen } = workspace();
    const { file } = JSON.parse(schemegen(`new ${line} --json`).stdout);
    const { stdout, status } = schemegen(`run ${file} heat-sine --cells 32 --dt 1/1000 --json`);
    expect(status).toBe(0);
    expect(JSON.parse(stdout).scheme).toBe("mine");
    expect(JSON.parse(stdout).errors.u.max).toBeLessThan(1e-3);
  },
);

test("run --json has the documented keys, and --out the solution", () => {
  const { schemegen, read } = workspace();
  const { stdout, stderr } = schemegen(
    "run fd2-cn burgers-front --cells 60 --dt 0.03 --set nu=1/10 --track-error --json --out out/u.csv",
  );
  const number = expect.any(Number);
  expect(JSON.parse(stdout)).toEqual({
    scheme: "fd2-cn",
    problem: "burgers-front",
    cells: 60,
    dt: 1 / 34,
    steps: 34,
    t: 1,
    errors: { u: { max: number, l2: number, rms: number, maxOverSteps: number } },
    invariants: { mass: { initial: expect.closeTo(1, 2), final: expect.closeTo(1.5, 2) } },
    seconds: { generate: number, compile: number, solve: number },
    warnings: [expect.stringMatching(/shortened/)],
  });
  expect(stderr).toMatch(/^warning: dt = 0.03/);
  const [head, ...rows] = read("out/u.csv").trim().split("\n");
  expect([head, rows.length]).toEqual(["x,u,u exact", 61]);
  expect(rows[30].split(",").map(Number)).toEqual([0.5, expect.closeTo(0.5, 2), 0.5]);
});

test("a result file records what made it", () => {
  const { schemegen, read } = workspace();
  schemegen("run keller-box heat-sine --set knots=[0,0.2,1/2,0.8,1] --dt [0.01,0.03,0.06] --out u.json");
  expect(JSON.parse(read("u.json"))).toMatchObject({
    format: 1,
    scheme: "keller-box",
    set: { knots: "[0,0.2,1/2,0.8,1]" },
    steps: 3,
    solution: { x: [0, 0.2, 0.5, 0.8, 1] },
  });
});

test("inspect is laid out for a person", () => {
  const { stdout } = workspace().schemegen("inspect quintic-cn sahin-ozmen-wave");
  expect(stdout).toMatch(/u +1 +26 +66 +26 +1 +\* 1\/120/);
  expect(stdout).toMatch(/u_xx +h\^4\/720 \* u_xxxxxx/);
  expect(stdout).toMatch(/Eliminated\n +c\[-2\] += /);
});

test.each([
  ["run quintic-radu heat-sine --cells 8 --dt 0.1", 2, "not-found", /Did you mean "quintic-radau"/],
  ["run fd2-cn heat-sine --cells 8", 2, "invalid", /dt: the time step is missing/],
  ["run fd2-cn heat-sine --cells 8 --dt 0.1 --frobnicate", 2, "invalid", /unknown option/],
  ["run fd2-cn heat-sine --cells 8 --dt 0.1 --out u.xlsx", 2, "invalid", /\.csv or \.json/],
  ["run fd4-rk4 heat-sine --cells 64 --dt 0.001", 1, "blow-up", /Use dt <= /],
])("%s exits with %i, the code %s and no stack trace", (line, status, code, message) => {
  const result = workspace().schemegen(`${line} --json`);
  expect(result.status).toBe(status);
  expect(result.stderr).toMatch(message);
  expect(result.stderr).not.toMatch(/\n +at /);
  expect(JSON.parse(result.stdout)).toEqual({ error: expect.stringMatching(message), code });
});

test.each(["new mine.ts", "generate fd2-cn heat-sine -o mine.ts"])("%s leaves the user's file alone", (line) => {
  const { schemegen, read } = workspace({ "mine.ts": "precious" });
  expect(schemegen(line).status).toBe(2);
  expect(read("mine.ts")).toBe("precious");
});
