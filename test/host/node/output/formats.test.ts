// Result files: what is in them, and what becomes of them when a run is refused, interrupted or fails.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { run } from "schemegen";
import { expect, test, vi } from "vitest";
import { ProgressBar } from "../../../../src/cli/progress.ts";
import { MAIN, workspace } from "../../../cli/shell.ts";
import { failure } from "../../../support.ts";

const heat = (options, scheme = "fd2-cn") => run(scheme, "heat-sine", { cells: 8, dt: 0.01, until: 0.1, ...options });
const json = (file) => JSON.parse(readFileSync(file, "utf8"));
const close = (values, digits = 12) => values.map((value) => expect.closeTo(value, digits));

test("a snapshot is the solution of a run that ends there, in CSV and in JSON", async () => {
  const { path, read } = workspace();
  const { solver } = await heat({ at: [0, 0.04], out: [path("u.csv"), path("u.json")] });
  const early = (await heat({ until: 0.04 })).solver;
  const { snapshots, solution, ...record } = json(path("u.json"));
  expect(snapshots.map(({ t }) => t)).toEqual([0, 0.04, 0.1]);
  expect(snapshots[1].solution).toEqual({
    x: [...early.x],
    u: close([...early.values()]),
    "u exact": [...early.exact()],
  });
  expect([snapshots[2].solution, solution.u]).toEqual([solution, [...solver.values()]]);
  const rows = snapshots.flatMap(({ t, solution: { x, u, "u exact": exact } }) =>
    x.map((_, j) => [t, x[j], u[j], exact[j]]),
  );
  expect(read("u.csv")).toBe(`t,x,u,u exact\n${rows.join("\n")}\n`);
  expect(json(path("u.csv.json"))).toEqual(record);
  expect(record).toMatchObject({
    format: 1,
    version: json("package.json").version,
    scheme: "fd2-cn",
    problem: "heat-sine",
    inputs: {
      problem: {
        given: "heat-sine",
        sha256: createHash("sha256").update(readFileSync("problems/heat-sine.yaml")).digest("hex"),
      },
    },
    grid: { axes: ["x"], points: [9], periodic: [false] },
  });
});

test("counted snapshots and pictures take the nearest steps, and change no number", async () => {
  const { path, read } = workspace();
  const watched = await heat({ snapshots: 4, out: path("u.json"), plot: path("u.svg") }, "fd2-bdf2");
  expect(watched.solver.values()).toEqual((await heat({}, "fd2-bdf2")).solver.values());
  expect(json(path("u.json")).snapshots.map(({ t }) => t)).toEqual(close([0, 0.03, 0.07, 0.1]));
  expect(read("u.svg").match(/(?<=>)t = [\d.]+/g)).toEqual(["t = 0", "t = 0.03", "t = 0.07", "t = 0.1"]);
  const { warnings } = await heat({ snapshots: 50, out: path("u.json") });
  expect(warnings).toEqual([expect.stringMatching(/only 11 snapshots/)]);
});

test.each(["csv", "json", "npz", "vtk"])(
  "snapshots go to disk at once, and the old .%s stays until the end",
  async (type) => {
    const name = `u.${type}`;
    const { folder, path, read } = workspace({ [name]: "old" });
    const sizes = [];
    const onStep = () => {
      expect(read(name)).toBe("old");
      sizes.push(readdirSync(folder).reduce((sum, file) => sum + statSync(path(file)).size, 0));
    };
    await heat({ snapshots: 11, out: path(name), onStep });
    for (let n = 1; n < 10; n++) expect(sizes[n]).toBeGreaterThan(sizes[n - 1]);
    expect(read(name)).not.toBe("old");
    expect(readdirSync(folder).filter((file) => !file.startsWith("u"))).toEqual([]);
  },
);

test.each([
  [{ out: "u.xlsx" }, /End the name in .npz, .vtk, .csv or .json/],
  [{ out: ["u.csv.json", "u.csv"] }, /u.csv.json: .* is also written as /],
  [{ plot: "u.png" }, /End the name in .svg or .html/],
  [{ out: "u.csv", snapshots: 2.5 }, /snapshots: 2.5 will not do/],
  [{ out: "u.csv", snapshots: 3, at: [0.05] }, /either a count or `at`/],
  [{ snapshots: 3 }, /no file to keep them in/],
  [{ out: "u.npz", snapshots: 100_000, cells: 4000 }, /6.0 GiB.*fewer snapshots/],
])("%j is refused before the first step", async ({ out, plot, ...rest }, message) => {
  const { folder, path } = workspace();
  const onStep = vi.fn();
  const error = await failure(heat({ ...rest, out: out && [out].flat().map(path), plot: plot && path(plot), onStep }));
  expect([error.name, error.message]).toEqual(["InputError", expect.stringMatching(message)]);
  expect([onStep.mock.calls, readdirSync(folder)]).toEqual([[], []]);
});

test("a run that fails leaves the old result, and keeps its snapshots under another name", async () => {
  const { folder, path, read } = workspace({ "u.json": "old" });
  const unstable = { cells: 32, until: 5, snapshots: 101, out: path("u.json"), plot: path("u.svg") };
  const error = await failure(heat(unstable, "fd4-rk4"));
  expect(error.message).toMatch(/computed until then is in .*u.partial.json and .*u.partial.svg/);
  expect([read("u.json"), readdirSync(folder).sort()]).toEqual(["old", ["u.json", "u.partial.json", "u.partial.svg"]]);
  const { snapshots, failure: reason } = json(path("u.partial.json"));
  expect([snapshots[1].t, reason]).toEqual([0.05, expect.stringMatching(/the run stopped/)]);
  expect(read("u.partial.svg")).not.toMatch(/"[^"]*\bNaN\b/);
});

test("a result replaces the whole of an older series, and is no more public than the old file", async () => {
  const { folder, path } = workspace({ "u_0009.vtk": "not of the series" });
  await heat({ snapshots: 4, out: path("u.vtk") });
  chmodSync(path("u.vtk"), 0o600);
  const { mode } = statSync(path("u.vtk"));
  await heat({ snapshots: 2, out: path("u.vtk") });
  expect(readdirSync(folder).filter((file) => file.includes("_"))).toEqual(["u_0000.vtk", "u_0001.vtk", "u_0009.vtk"]);
  expect([json(path("u.vtk.series")).files.length, statSync(path("u.vtk")).mode]).toEqual([2, mode]);
});

test("one file that cannot be written does not cost the others", async () => {
  const { path } = workspace();
  const onOutput = () => {
    rmSync(path("gone"), { recursive: true });
    writeFileSync(path("gone"), "");
  };
  const error = await failure(heat({ out: [path("gone/u.csv"), path("u.json")], onOutput }));
  expect([error.message, existsSync(path("u.json"))]).toEqual([expect.stringMatching(/cannot be written/), true]);
});

test.skipIf(process.platform === "win32")("Ctrl-C keeps what was computed", async () => {
  const { folder, path } = workspace();
  const line = "run fd2-cn heat-sine --cells 8 --dt 1e-9 --until 1 --at 0,1e-6 --out u.json";
  const child = spawn(process.execPath, [MAIN, ...line.split(" ")], { cwd: folder, stdio: "ignore", timeout: 120_000 });
  const exit = new Promise((resolve) => child.on("exit", resolve));
  while (readdirSync(folder).length === 0 && child.exitCode === null && !child.killed) await setTimeout(20);
  await setTimeout(50);
  child.kill("SIGINT");
  expect([await exit, readdirSync(folder)]).toEqual([130, ["u.json"]]);
  const { interrupted, t, snapshots, solution } = json(path("u.json"));
  expect([interrupted, t < 1, snapshots.at(-1).t]).toEqual([true, true, t]);
  expect(solution.u).toEqual(close(solution["u exact"], 1));
});

test("the progress bar shows only on a terminal, and only for long work", ({ onTestFinished }) => {
  const now = vi.spyOn(performance, "now");
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => now.mockRestore() || vi.unstubAllEnvs());
  const shown = (isTTY, seconds) => {
    let text = "";
    now.mockReturnValue(0);
    const bar = new ProgressBar({ isTTY, columns: 50, write: (part) => (text += part) });
    now.mockReturnValue(1000 * seconds);
    bar.show(0.25, "t = 1, and more than fits");
    bar.clear();
    return text;
  };
  expect([shown(false, 10), shown(true, 0.5)]).toEqual(["", ""]);
  expect(shown(true, 10)).toBe(`\r${"█".repeat(6)}${"░".repeat(18)} 25%  30 s left  t = 1, a\x1b[K\r\x1b[K`);
});
