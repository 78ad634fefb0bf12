// Sweeps on real threads, which run the built worker.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { expect, test, vi } from "vitest";
import { merge } from "../../../../src/host/node/sweep/merge.ts";
import { sweep } from "../../../../src/host/node/sweep/sweep.ts";
import { Pairing } from "../../../../src/study/compile/pairing.ts";
import { MAIN, workspace } from "../../../cli/shell.ts";
import { failure, THOROUGH } from "../../../support.ts";

const heat = {
  name: "heat",
  equations: ["u_t = nu*u_xx"],
  parameters: { nu: 1 },
  domain: { x: [0, 1] },
  time: [0, 0.125],
  initial: { u: "exact" },
  boundary: { all: ["u = 0"] },
  exact: { u: "exp(-nu*pi^2*t)*sin(pi*x)" },
};
const grid = { cells: "8,16", dt: "h/4", set: { nu: "0.5:0.5:1.5" }, probe: [0.5], workers: 1 };
const lines = (file) =>
  readFileSync(file, "utf8")
    .split("\n")
    .slice(1, -1)
    .map((line) => JSON.parse(line));
const indices = (runs) => runs.map(({ index }) => index).sort((a, b) => a - b);
const timeless = (runs) => runs.map(({ seconds, ...rest }) => rest);

test.runIf(THOROUGH)("an adaptive mesh is told of a narrow source, as it is in `run`", async () => {
  const problem = {
    name: "spark",
    equations: "u_t = u_xx/100 + exp(-((x - 0.4137)/0.0003)^2)",
    domain: { x: [0, 1] },
    time: [0, 0.1],
    initial: { u: "sin(pi*x)/1000" },
    boundary: { all: "u = 0" },
    probes: { peak: "at(u, 0.4137)" },
  };
  // A point source of strength q raises the temperature at its place by q sqrt(t/(pi k)).
  const peak = 0.0003 * Math.sqrt(10) + (Math.sin(0.4137 * Math.PI) * Math.exp(-(Math.PI ** 2) / 1000)) / 1000;
  const { runs } = await sweep("hermite5-adaptive", problem, { tol: 1e-4 });
  expect(runs[0].probes.peak / peak).toBeCloseTo(1, 2);
});

test("every run has its own settings, from one compilation; a run that fails is recorded", async () => {
  const compiled = vi.spyOn(Pairing.prototype, "compiled");
  const { path, read } = workspace();
  const scheme = { name: '=cmd|"x"', extends: "fd2-cn" };
  const { runs, failed } = await sweep(scheme, heat, { ...grid, cells: "1,8,16", workers: 2, out: path("a.csv") });
  expect(compiled).toHaveBeenCalledTimes(1);
  compiled.mockRestore();
  expect([runs.length, failed]).toEqual([9, 3]);
  for (const { cells, set, probes, error } of runs) {
    // Each step multiplies sin(pi x) by (1 - z)/(1 + z).
    const z = (set.nu * cells * Math.sin(Math.PI / (2 * cells)) ** 2) / 2;
    if (cells === 1) expect(error).toContain("cannot run on 1 cells");
    else expect(probes.u[0]).toBeCloseTo(((1 - z) / (1 + z)) ** (cells / 2), 13);
  }
  expect(indices(lines(path("a.jsonl")))).toEqual(indices(runs));
  expect(read("a.csv")).toMatch(/^index,scheme,nu,cells,dt,.*\n0,"'=cmd\|""x""",0.5,1,/);
});

test("a word compiles another form of the scheme, and an unstable run does not pass in silence", async () => {
  const time = { choose: "rule", cases: { explicit: { tableau: "euler" }, implicit: { tableau: "backward-euler" } } };
  const scheme = { name: "either", parameters: { rule: "implicit" }, space: { differences: { order: 2 } }, time };
  const rough = { ...heat, exact: undefined, initial: { u: "sin(7*pi*x)" } };
  const { runs } = await sweep(scheme, rough, { cells: 8, dt: 1 / 32, set: { rule: "explicit,implicit" }, workers: 1 });
  const z = 8 * Math.sin((7 * Math.PI) / 16) ** 2;
  expect(runs.map(({ ranges }) => -ranges.u[0])).toEqual(
    [(1 - z) ** 4, (1 + z) ** -4].map((size) => expect.closeTo(size, 9)),
  );
  expect(runs.map(({ warnings }) => warnings.join())).toEqual([expect.stringContaining("has grown"), ""]);
});

test("it resumes from a torn line with nothing lost or repeated, and leaves alone what is not its own", async () => {
  const { path, read } = workspace({ "notes.jsonl": '{"my": "notes"}' });
  const out = path("a.jsonl");
  const whole = await sweep("fd2-cn", heat, { ...grid, out });
  const text = read("a.jsonl");
  writeFileSync(out, text.slice(0, text.split("\n", 4).join("\n").length + 30));
  const made = [];
  const resumed = await sweep("fd2-cn", heat, { ...grid, out, onResult: (run) => made.push(run) });
  expect([resumed.resumed, made.length, indices(lines(out))]).toEqual([3, 3, [0, 1, 2, 3, 4, 5]]);
  expect(timeless(resumed.runs)).toEqual(timeless(whole.runs));

  const kept = read("a.jsonl");
  const refusal = async (problem, options) =>
    (await failure(sweep("fd2-cn", problem, { ...grid, out, ...options }))).message;
  expect(await refusal(heat, { cells: 8 })).toContain("another sweep, which differs in cells");
  expect(await refusal({ ...heat, time: [0, 1] })).toContain("what the schemes or the problem declare");
  expect(await refusal(heat, { out: path("notes.jsonl") })).toContain("not the file of a sweep");
  writeFileSync(`${out}.lock`, `${process.pid} ${hostname()}`);
  expect(await refusal(heat)).toContain(`process ${process.pid} on ${hostname()} is writing to it`);
  expect([read("a.jsonl"), read("notes.jsonl")]).toEqual([kept, '{"my": "notes"}']);
  writeFileSync(out, kept.replace('"index":2', '"index":'));
  expect(await refusal(heat)).toMatch(/a\.jsonl:\d: this line is damaged/);
});

test("after a kill, the same command finishes the sweep", async () => {
  const { folder, path, schemegen } = workspace({ "heat.json": JSON.stringify(heat) });
  const line =
    "sweep fd2-cn heat.json --cells 100 --dt 2e-4 --set nu=1:1:40 --workers 1 --shard none --out a.jsonl --json";
  const child = spawn(process.execPath, [MAIN, ...line.split(" ")], { cwd: folder, stdio: "ignore" });
  const ended = once(child, "exit");
  const begun = () => existsSync(path("a.jsonl")) && lines(path("a.jsonl")).length > 1;
  await vi.waitUntil(() => begun() || child.exitCode !== null, { timeout: 120_000, interval: 2 });
  child.kill("SIGKILL");
  await ended;
  const before = lines(path("a.jsonl"));
  const { status, stdout } = schemegen(line);
  expect([status, JSON.parse(stdout).resumed]).toEqual([0, before.length]);
  const after = lines(path("a.jsonl"));
  expect(after.slice(0, before.length)).toEqual(before);
  expect(indices(after)).toEqual([...Array(40).keys()]);
});

test("shards merge into the whole sweep, and a merge notices what is missing, repeated or foreign", async () => {
  const { path, read } = workspace();
  const out = path("a.jsonl");
  const [one, two, three] = [1, 2, 3].map((k) => path(`a.${k}-of-3.jsonl`));
  for (const k of [1, 2, 3]) await sweep("fd2-cn", heat, { ...grid, out, shard: `${k}/3` });
  const merged = merge([three, one, two]);
  expect(merged.runs.map(({ index }) => index)).toEqual([0, 1, 2, 3, 4, 5]);
  expect(() => merge([one, three])).toThrow("shard 2 of 3 is missing");
  expect(() => merge([one, two, three, two])).toThrow("shard 2/3 is repeated");
  const text = read("a.2-of-3.jsonl");
  writeFileSync(two, text + text.slice(text.indexOf("\n") + 1));
  expect(() => merge([one, two, three])).toThrow(/the run with index \d is repeated/);
  writeFileSync(two, text.replace("[8,16]", "[8,32]"));
  expect(() => merge([one, two, three])).toThrow("they differ in cells");
  writeFileSync(two, text.slice(0, -9));
  expect(() => merge([one, two, three])).toThrow("a.2-of-3.jsonl lacks 1 point");

  expect(merge([one, two], { out, partial: true })).toMatchObject({ unfinished: 3, warnings: [expect.any(String)] });
  const finished = await sweep("fd2-cn", heat, { ...grid, out });
  expect([finished.resumed, timeless(finished.runs)]).toEqual([3, timeless(merged.runs)]);

  for (const key of ["ID", "MIN", "MAX", "COUNT"]) vi.stubEnv(`SLURM_ARRAY_TASK_${key}`, key === "COUNT" ? "1" : "2");
  const again = await failure(sweep("fd2-cn", heat, { ...grid, out, shard: "auto" }));
  vi.unstubAllEnvs();
  expect(again.message).toContain("Submit the whole array again");
});

test("the best lambda for the kink is the one in Table 3 of Ersoy Hepson et al., also after an interruption", async () => {
  const stop = new AbortController();
  const out = workspace().path("a.jsonl");
  const options = {
    cells: "100,200",
    dt: 0.1,
    until: 4,
    set: { lambda: "-0.05,0.05" },
    minimize: "lambda",
    workers: 1,
    out,
  };
  const search = (more) => sweep("extended-cubic-cn", "hepson-gardner-kink", { ...options, ...more });
  const first = await search({ signal: stop.signal, onProgress: ({ runs }) => runs === 26 && stop.abort() });
  expect([first.runs.length, first.unfinished]).toEqual([26, 2]);
  const { minima, runs } = await search();
  expect(lines(out).length).toBe(runs.length);
  expect(minima.map(({ value }) => value)).toEqual([expect.closeTo(-0.0185, 4), expect.closeTo(-0.00574, 4)]);
  expect([minima[0].error / 3.8974e-6, minima[1].error / 1.0194e-6]).toEqual([
    expect.closeTo(1, 2),
    expect.closeTo(1, 2),
  ]);
  expect(merge([out]).minima).toEqual(minima);
});

test.each([
  [{ dt: undefined }, "the time step is missing"],
  [{ cells: undefined, dt: 0.1 }, "the number of cells is missing"],
  [{ set: { mu: "1,2" } }, 'Did you mean "nu"?'],
  [{ set: { nu: "1,fast" } }, "set.nu"],
  [{ probe: ["0.5,0.5"] }, "a point has 2 coordinates"],
  [{ minimize: "nu", error: "v.max" }, 'no exact solution for "v"'],
  [{ out: "a.txt" }, "End the name in .jsonl or .csv"],
  [{ workers: 0 }, "workers: there cannot be 0"],
])("%j is refused before any run", async (options, message) => {
  expect((await failure(sweep("fd2-cn", heat, { ...grid, ...options }))).message).toContain(message);
});
