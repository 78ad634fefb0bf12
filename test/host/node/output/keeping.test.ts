// Nothing that is stored is lost: not to another name for a file, an interruption, a second writer or a closed pipe.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import fc from "fast-check";
import { compare, merge, run, solve, sweep } from "schemegen";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { commit, Draft, realPath } from "../../../../src/host/node/files.ts";
import { MAIN, workspace } from "../../../cli/shell.ts";
import { ALL, failure, thinned } from "../../../support.ts";

const PROBLEM = JSON.stringify({
  name: "heat",
  equations: ["u_t = u_xx"],
  domain: { x: [0, 1] },
  time: [0, 0.1],
  initial: { u: "sin(pi*x)" },
  boundary: { all: ["u = 0"] },
});
const SCHEME = JSON.stringify({ name: "mine", extends: "fd2-cn" });
const heat = (options, problem = "heat-sine") => run("fd2-cn", problem, { cells: 8, dt: 0.01, until: 0.1, ...options });
const swept = (options) => sweep("fd2-cn", "heat-sine", { cells: "4,8,12,16", dt: 0.05, workers: 1, ...options });
const indices = (text) => text.match(/(?<="index":)\d+/g).sort();
const wait = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 5 });

/** A workspace, with the content of all its files, hidden ones included, and with commands that run meanwhile. */
function place(files) {
  const space = workspace(files);
  const names = () => fs.readdirSync(space.folder).sort();
  const isFile = (name) => fs.statSync(space.path(name), { throwIfNoEntry: false })?.isFile();
  const contents = () =>
    Object.fromEntries(
      names()
        .filter(isFile)
        .map((name) => [name, space.read(name)]),
    );
  const start = (line, stdio = "ignore") => {
    const child = spawn(process.execPath, [MAIN, ...line.split(" ")], { cwd: space.folder, stdio });
    onTestFinished(() => void child.kill("SIGKILL"));
    return { child, status: once(child, "exit").then(([status]) => status) };
  };
  return { ...space, names, contents, start, at: (name) => `${space.folder}/${name}` };
}

describe.skipIf(process.platform === "win32")("paths", () => {
  test("a path leads where the system takes it, once its folders are made", () => {
    const { at } = place();
    fs.mkdirSync(at("a/b/c/d/e"), { recursive: true });
    fs.symlinkSync("c/d/e", at("a/b/deep"));
    fs.symlinkSync("deep/../target", at("a/b/dangling"));
    const parts = fc.array(fc.constantFrom("deep/..", "deep", ".", "new", "new/.."), { maxLength: 1 });
    const check = (folders, name) => {
      const path = at(["a/b", ...folders, name].join("/"));
      const predicted = realPath(path);
      fs.mkdirSync(at("a/b/new"));
      fs.writeFileSync(path, "");
      expect(predicted).toBe(fs.realpathSync.native(path));
      fs.rmSync(predicted);
      fs.rmSync(at("a/b/new"), { recursive: true });
    };
    fc.assert(fc.property(parts, fc.constantFrom("file", "dangling"), check), { seed: 12, numRuns: 40 });
  });

  test("no name for an input, for another output or for other work is written to", async () => {
    const inputs = { "p.json": PROBLEM, "q.csv.json": PROBLEM, "v_0001.vtk": PROBLEM, "w.vtk.series": PROBLEM };
    const { at, contents } = place({ ...inputs, "s.json": SCHEME, "notes.csv.json": "[1]" });
    for (const name of ["soft.csv", "soft.svg", "soft.jsonl"]) fs.symlinkSync("p.json", at(name));
    fs.symlinkSync("s.json", at("scheme.svg"));
    fs.symlinkSync("new.csv", at("dangling.npz"));
    fs.symlinkSync("loop.csv", at("loop.csv"), "file");
    fs.linkSync(at("p.json"), at("hard.npz"));
    const p = at("p.json");
    const attempts = [
      () => heat({ out: at("nodir/../p.json") }, p),
      () => heat({ out: at("p.json") }, at("p")),
      () => heat({ out: at("q.csv") }, at("q.csv.json")),
      () => heat({ out: at("v.vtk"), snapshots: 3 }, at("v_0001.vtk")),
      () => heat({ out: at("w.vtk"), at: [0] }, at("w.vtk.series")),
      () => heat({ out: at("soft.csv") }, p),
      () => heat({ out: at("hard.npz") }, p),
      () => heat({ plot: at("soft.svg") }, p),
      () => heat({ out: [at("new.csv"), at("dangling.npz")] }),
      () => heat({ out: [at("x.vtk"), at("./x_0000.vtk")], snapshots: 2 }),
      () => heat({ out: at("notes.csv") }),
      () => heat({ out: at("s.json") }),
      () => solve(p, { schemes: ["fd4-rk4", at("s.json")], plot: at("scheme.svg") }),
      () => compare(p, { schemes: [at("s.json")], plot: at("scheme.svg") }),
      () => sweep("fd2-cn", p, { cells: 4, dt: 0.1, out: at("soft.csv") }),
    ];
    expect((await failure(heat({ out: at("loop.csv") }))).name).toBe("InputError");
    fs.rmSync(at("loop.csv"));
    const before = contents();
    for (const attempt of attempts) {
      const { name, source } = await failure(attempt());
      expect([name, source, contents()], String(attempt)).toEqual(["InputError", expect.any(String), before]);
    }
  });

  test.each(
    thinned(
      [
        "new nodir/../p.json",
        "generate fd2-cn heat-sine -o nodir/../p.json",
        "inspect fd2-cn p --html link.html",
        "stencil --derivative 1 --offsets=0,1 --latex link.tex --html link.html",
      ],
      2,
    ),
  )("%s is refused", (line) => {
    const { at, read, schemegen } = place({ "p.json": PROBLEM });
    for (const name of ["link.html", "link.tex"]) fs.symlinkSync("p.json", at(name));
    expect([schemegen(line).status, read("p.json")]).toEqual([2, PROBLEM]);
  });

  test("a result may have the name of its problem in the catalogue, again and again", () => {
    const { schemegen } = place({ "heat-sine.json": "old" });
    expect(schemegen("run fd2-cn heat-sine --cells 8 --dt 0.1 --out heat-sine.json").status).toBe(0);
  });

  test("a result that is written through a link leaves no old record", async () => {
    const { at, read } = place();
    await heat({ out: at("u.csv") });
    fs.symlinkSync("u.csv", at("latest.csv"));
    await heat({ out: at("latest.csv"), cells: 4 });
    expect([read("u.csv").split("\n").length, JSON.parse(read("u.csv.json")).cells]).toEqual([7, 4]);
  });
});

test("a commit that fails at any of its changes undoes the others", () => {
  for (const position of [0, 1, 2, 3]) {
    const { at, contents } = place({ replaced: "old", removed: "old" });
    const changes = [[at("replaced"), "new"], [at("removed")], [at("added"), "new"]];
    const draft = new Draft(at("blocked"));
    fs.mkdirSync(at("blocked"));
    expect(() => commit(changes.toSpliced(position, 0, [at("blocked"), draft]))).toThrow("blocked");
    draft.discard();
    expect(contents()).toEqual({ replaced: "old", removed: "old" });
  }
});

describe("a run that does not end well leaves the earlier result", () => {
  const FILES = ["u.csv", "u.json", "u.npz", "u.vtk"];
  const earlier = async () => {
    const space = place();
    const options = { out: FILES.map(space.at), plot: space.at("u.svg"), snapshots: 6 };
    await heat(options);
    const before = space.contents();
    const added = () => {
      expect(space.contents()).toMatchObject(before);
      return space.names().filter((name) => !(name in before));
    };
    return { ...space, options: { ...options, cells: 4 }, before, added };
  };

  test("when it is interrupted", async () => {
    const { options, added, read } = await earlier();
    const stop = new AbortController();
    const { warnings } = await heat({
      ...options,
      signal: stop.signal,
      onStep: ({ steps }) => steps === 2 && stop.abort(),
    });
    const endings = [
      ".csv",
      ".csv.json",
      ".json",
      ".npz",
      ".svg",
      ".vtk",
      ".vtk.json",
      ".vtk.series",
      "_0000.vtk",
      "_0001.vtk",
    ];
    expect(added()).toEqual(endings.map((ending) => `u.partial${ending}`));
    expect(JSON.parse(read("u.partial.csv.json"))).toMatchObject({ interrupted: true, steps: 2 });
    expect(warnings).toEqual([expect.stringContaining("u.partial.csv")]);
  });

  test("when the record of one file cannot be written", async () => {
    const { at, options, before, added, read } = await earlier();
    delete before["u.vtk.json"];
    const onStep = ({ steps }) => steps === 5 && (fs.rmSync(at("u.vtk.json")) ?? fs.mkdirSync(at("u.vtk.json")));
    expect((await failure(heat({ ...options, onStep }))).source).toBe(at("u.vtk.json"));
    expect(added().filter((name) => !name.startsWith("u.partial"))).toEqual(["u.vtk.json"]);
    expect(JSON.parse(read("u.partial.vtk.json"))).toMatchObject({ cells: 4, t: 0.1 });
  });

  test("and an input that has the partial name", async () => {
    const { at, read, names } = place({ "u.json": "old", "u.partial.json": PROBLEM });
    await heat({ out: at("u.json"), signal: AbortSignal.abort() }, at("u.partial.json"));
    expect([read("u.partial.json"), names()]).toEqual([PROBLEM, ["u.json", "u.partial-2.json", "u.partial.json"]]);
  });

  const SIGNALS = thinned(Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143, SIGKILL: null }), 3);
  test.skipIf(process.platform === "win32").each(SIGNALS)("after %s", async (signal, expected) => {
    const { at, names, read, start } = place({ "u.json": "old" });
    const { child, status } = start("run fd2-cn heat-sine --cells 8 --dt 1e-9 --until 1 --at 0,1e-6 --out u.json");
    await wait(() => names().length > 1);
    child.kill(signal);
    expect([await status, read("u.json")]).toEqual([expected, "old"]);
    // The draft of a killed process is removed by the next one that writes there.
    if (!expected) await heat({ out: at("u.partial.json") });
    expect(names()).toEqual(["u.json", "u.partial.json"]);
  });
});

describe("sweeps", () => {
  test("a solution and a sweep do not replace each other", async () => {
    const { at, contents } = place();
    await heat({ out: at("u.csv") });
    await swept({ out: at("a.csv") });
    fs.copyFileSync(at("a.jsonl"), at("u.jsonl"));
    fs.copyFileSync(at("a.csv"), at("orphan.csv"));
    const before = contents();
    const attempts = [
      () => swept({ out: at("u.csv") }),
      () => swept({ out: at("orphan.csv") }),
      async () => merge([at("a.jsonl")], { out: at("u.csv") }),
      () => heat({ out: at("a.csv") }),
      () => heat({ out: at("u.csv.json") }),
    ];
    for (const attempt of attempts)
      expect([(await failure(attempt())).name, contents()], String(attempt)).toEqual(["InputError", before]);
    expect(merge([at("a.jsonl")], { out: at("a.csv") }).runs).toHaveLength(4);
    expect(contents()).toEqual(before);
  });

  test.skipIf(process.platform === "win32")("a suspended sweep keeps its journal, by any name", async () => {
    const { at, names, read, start } = place();
    const { child, status } = start(
      "sweep fd2-cn heat-sine --cells 4,8 --dt 1e-9 --workers 1 --shard none --out a.jsonl",
    );
    await wait(() => names().includes("a.jsonl"));
    child.kill("SIGSTOP");
    fs.utimesSync(at("a.jsonl.lock"), 0, 0);
    fs.symlinkSync("a.jsonl", at("link.jsonl"));
    const again = (name) => swept({ cells: "4,8", dt: 1e-9, out: at(name), signal: AbortSignal.abort() });
    const before = read("a.jsonl");
    for (const name of ["a.jsonl", "link.jsonl", "nodir/../a.csv"])
      expect((await failure(again(name))).message).toContain(`process ${child.pid}`);
    child.kill("SIGKILL");
    await status;
    expect((await again("link.jsonl")).unfinished).toBe(2);
    expect([names(), read("a.jsonl")]).toEqual([["a.jsonl", "link.jsonl"], before]);
  });

  test("a sweep whose lock was taken over writes no more", async () => {
    const { at, read } = place();
    const out = at("a.jsonl");
    const onResult = () => {
      fs.writeFileSync(`${out}.lock`, "1 elsewhere 1-0-0\n");
      expect(() => merge([out], { out, partial: true })).toThrow("elsewhere");
      fs.utimesSync(`${out}.lock`, 0, 0);
      merge([out], { out, partial: true });
    };
    expect((await failure(swept({ out, onResult }))).source).toBe(out);
    expect(indices(read("a.jsonl"))).toEqual(["3"]);
    // Repeated records, which two writers of version 0.1.0 could leave, are dropped on resuming.
    fs.appendFileSync(out, read("a.jsonl").replace(/^.*\n/, ""));
    expect([(await swept({ out })).resumed, indices(read("a.jsonl"))]).toEqual([1, ["0", "1", "2", "3"]]);
  });

  test("a task of a Slurm array says each time which share it does", async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const [key, value] of Object.entries({ ID: "2", MIN: "1", MAX: "4", COUNT: "4" }))
      vi.stubEnv(`SLURM_ARRAY_TASK_${key}`, value);
    const out = place().at("a.jsonl");
    for (const resumed of [0, 1])
      expect(await swept({ out, shard: "auto" })).toMatchObject({
        resumed,
        warnings: [expect.stringMatching(/shard 2\/4: 1 of its 4 points.*--shard none/)],
      });
    expect((await swept({ out, shard: "2/4" })).warnings).toEqual([]);
  });
});

test.each([
  ["sweep fd2-cn heat-sine --cells 1,8 --dt 0.1 --workers 1 --shard none --json --out u.csv", 1],
  ["run fd2-cn heat-sine --cells 8 --dt 0.03 --out u.csv", 0],
])("with nobody reading, %s does its work and exits with %i", async (line, expected) => {
  const { names, start } = place();
  const { child, status } = start(line, "pipe");
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  expect([await status, names()]).toEqual([expected, expect.arrayContaining(["u.csv"])]);
});

test.runIf(ALL && fs.existsSync("/dev/full"))("a report that is lost to a full disk is a failure", async () => {
  expect(await place().start("list", ["ignore", fs.openSync("/dev/full", "w"), "ignore"]).status).toBe(1);
});

test.each(
  thinned(
    [
      ["run fd2-cn heat-sine --cells 4 --cells 8 --dt 0.05 --at 0.05", ["--cells", "--at"]],
      ["run fd2-cn heat-sine --cells 8 --dt 0.005 --snapshots 20 --plot u.svg", ["snapshots"]],
      ["run fd2-cn burgers-front --cells 40 --dt 0.05 --set nu=1 --set nu=0.1", ["nu is set twice"]],
      ["inspect fd2-cn --cells 8 --dt 0.1", ["--cells", "--dt"]],
      ["sweep fd2-cn heat-sine --cells 8 --dt 0.1 --shard none --retry --together cells", ["retry", "together"]],
    ],
    5,
  ),
)("%s warns of what has no effect", (line, words) => {
  const { stdout, stderr } = place().schemegen(`${line} --json`);
  const { warnings } = JSON.parse(stdout);
  expect(warnings).toEqual(words.map((word) => expect.stringContaining(word)));
  expect(stderr).toBe(warnings.map((warning) => `warning: ${warning}\n`).join(""));
});
