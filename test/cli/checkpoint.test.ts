import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { run } from "schemegen";
import { expect, test } from "vitest";
import { failure, THOROUGH } from "../support.ts";
import { MAIN, workspace } from "./shell.ts";

/** It stops within the fifth step, at a time that is interpolated through levels from before the third. */
const cooling = {
  name: "cooling",
  equations: "u_t = u_xx",
  domain: { x: [0, "pi"] },
  time: [0, 1],
  initial: { u: "exact" },
  boundary: { all: "u = 0" },
  exact: { u: "exp(-t)*sin(x)" },
  probes: { middle: "at(u, pi/2)" },
  stop: "middle <= 0.87",
};

const resultOf = ({ solver, seconds, ...report }) => ({ ...report, values: solver.values() });

function stoppingAfter(steps) {
  const controller = new AbortController();
  return { signal: controller.signal, onStep: (solver) => solver.steps === steps && controller.abort() };
}

test.each([
  ["fd2-bdf2", cooling, { cells: 80, dt: 0.03, trackError: true }],
  ...(THOROUGH
    ? [
        ["fd4-esdirk4", "burgers-front", { cells: 80, tol: 1e-8, at: [0.01, 0.5] }],
        ["muscl-ssp2", "dam-break", { cells: 50, cfl: 0.4 }],
        ["compact4-conservative", "feng-weak-nonlinearity", { cells: 32, dt: 0.05, until: 1 }],
        ["fd2-cn", "heat-sine", { cells: 10, dt: [0.01, 0.02, 0.01, 0.03, 0.01, 0.01, 0.005, 0.005] }],
        ["cubic-stefan", "doedel-stefan-forced", { cells: 40 }],
      ]
    : []),
])("%s is resumed to the same result, case %#", async (scheme, problem, options) => {
  const checkpoint = workspace().path("run.state");
  const whole = resultOf(await run(scheme, problem, options));
  const resumed = (more) => run(scheme, problem, { ...options, checkpoint, resume: true, ...more });
  expect((await resumed(stoppingAfter(3))).interrupted).toBe(true);
  const seen = [];
  expect(resultOf(await resumed({ onStep: ({ steps }) => seen.push(steps) }))).toEqual(whole);
  expect(seen[0]).toBe(3);
  expect(resultOf(await resumed({}))).toEqual(whole);
});

test("a checkpoint is neither lost nor taken for another's", async () => {
  const { path, read } = workspace({ "notes.txt": "mine" });
  const checkpoint = path("run.state");
  const attempt = (more) => run("fd2-cn", "heat-sine", { cells: 10, dt: 0.01, checkpoint, ...more });
  const refusal = async (more) => (await failure(attempt(more))).message;
  await attempt(stoppingAfter(2));
  const saved = readFileSync(checkpoint);
  expect(await refusal({})).toMatch(/not finished.*resume/s);
  expect(await refusal({ resume: true, dt: 0.02 })).toMatch(/with dt 0.01, and the run has 0.02/);
  expect(await refusal({ resume: true, set: { kappa: 2 } })).toMatch(/kappa=2/);
  expect(await refusal({ resume: path("other") })).toMatch(/no such checkpoint/);
  expect(await refusal({ checkpoint: path("notes.txt") })).toMatch(/is no checkpoint/);
  expect(await refusal({ checkpoint: path("a.json"), out: path("a.json") })).toMatch(/also written/);
  expect([readFileSync(checkpoint), read("notes.txt")]).toEqual([saved, "mine"]);
  writeFileSync(checkpoint, saved.subarray(0, -100));
  expect(await refusal({ resume: true })).toMatch(/damaged/);
});

test.runIf(THOROUGH)("a run that is killed ends with the same bits", async () => {
  const { folder, path, schemegen, read } = workspace();
  const line = "run fd2-bdf2 burgers-front --cells 400 --dt 0.0001";
  const child = spawn(process.execPath, [MAIN, ...`${line} --checkpoint run.state`.split(" ")], { cwd: folder });
  const ended = once(child, "exit");
  while (child.exitCode === null && !existsSync(path("run.state"))) await setTimeout(5);
  child.kill("SIGKILL");
  expect(await ended).toEqual([null, "SIGKILL"]);
  expect(schemegen(`${line} --resume run.state --out resumed.csv`).status).toBe(0);
  schemegen(`${line} --out whole.csv`);
  expect(read("resumed.csv")).toBe(read("whole.csv"));
});
