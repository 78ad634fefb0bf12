// The cache saves time and nothing else: no state of it, and no change to what it was made from, gives a wrong answer.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "schemegen";
import { afterEach, expect, test, vi } from "vitest";
import { cachedFile, prune, recall, remember } from "../../../src/host/node/cache.ts";
import { Pairing } from "../../../src/study/compile/pairing.ts";
import { optionalNumbers } from "../../../src/study/load/numbers.ts";
import { quickNumbers } from "../../../src/study/load/quick-numbers.ts";
import { MAIN, workspace } from "../../cli/shell.ts";
import { failure } from "../../support.ts";

afterEach(() => vi.unstubAllEnvs());

function fresh(files = {}) {
  const space = workspace(files);
  const cache = space.path("cache");
  vi.stubEnv("SCHEMEGEN_CACHE", cache);
  return { ...space, cache, entries: () => readdirSync(cache).map((name) => join(cache, name)) };
}

const grid = { cells: 8, dt: 0.05 };
const theta = (value) => `{name: "mine", space: {differences: {order: 2}}, time: {tableau: {theta: ${value}}}}`;
const errorOf = async (scheme, options = {}) => (await run(scheme, "heat-sine", { ...grid, ...options })).errors.u.max;

test("an answer is found once, and again when a declaration or a setting changes", async () => {
  const { path } = fresh({ "mine.yaml": theta(1) });
  const find = vi.fn(({ options }) => options.parameters);
  const ask = (set) => new Pairing(path("mine.yaml"), "burgers-front", { set }).answer("settings", find);
  expect([await ask({ nu: 1 }), await ask({ nu: 1 }), await ask({ nu: 2 })]).toEqual([{ nu: 1 }, { nu: 1 }, { nu: 2 }]);
  expect(find).toHaveBeenCalledTimes(2);
  const before = await errorOf(path("mine.yaml"));
  writeFileSync(path("mine.yaml"), theta(0.5));
  expect(await errorOf(path("mine.yaml"))).toBeCloseTo(await errorOf("fd2-cn"), 12);
  expect(before).toBeGreaterThan(5 * (await errorOf("fd2-cn")));
});

test("a change in what a TypeScript scheme imports is seen, and its errors keep their file", async () => {
  const { path } = fresh({ "mine.ts": `import { w } from "./w.ts"; export default ${theta("w")};` });
  const withWeight = (w) => writeFileSync(path("w.ts"), `export const w = ${w};`) ?? errorOf(path("mine.ts"));
  expect(await withWeight(1)).toBeGreaterThan(5 * (await withWeight(0.5)));
  expect((await failure(withWeight('"oops"'))).message).toContain("mine.ts");
});

test("a declaration that is edited during its derivation leaves nothing under the old key", async () => {
  const { path, entries } = fresh({ "mine.yaml": theta(1) });
  await new Pairing(path("mine.yaml"), "heat-sine").answer("", () => writeFileSync(path("mine.yaml"), theta(0)) ?? 1);
  expect(entries()).toEqual([]);
});

test.each(["yaml", "ts"])("a problem in %s that starts from another follows changes in that one", async (type) => {
  const periodic = 'equations: ["u_t = u_xx"], domain: {x: [0, 1]}, time: [0, 1], boundary: "periodic"';
  const first = (field) => `{name: "first", initial: {${field}: 1}, ${periodic.replaceAll("u_", `${field}_`)}}`;
  const second = `{name: "second", initialFrom: "first.yaml", initial: {u: "p"}, ${periodic}}`;
  const { path } = fresh({ "first.yaml": first("p"), "second.yaml": second, "second.ts": `export default ${second}` });
  const compiled = () => new Pairing("fourier-etdrk4", path(`second.${type}`)).compiled();
  expect((await compiled()).source).toContain('given("p"');
  writeFileSync(path("first.yaml"), first("q"));
  expect((await failure(compiled())).message).toMatch(/"p"/);
});

test("a cached verdict still warns, and is for its own grid", async () => {
  fresh();
  const warnings = async (dt) => (await run("fd4-rk4", "heat-sine", { cells: 16, dt, until: dt })).warnings;
  const first = await warnings(0.01);
  expect(first.join()).toMatch(/unstable/);
  expect([await warnings(0.01), (await warnings(1e-4)).join()]).toEqual([first, expect.not.stringMatching(/unstable/)]);
});

test("damaged, swapped and unwritable entries change no result", async () => {
  const { cache, entries } = fresh();
  const expected = await errorOf("fd2-cn");
  expect(entries().map((file) => statSync(file).mode & 0o077)).toEqual([0, 0]);
  const [a, b] = entries();
  for (const damage of [readFileSync(b), readFileSync(a).subarray(0, -9), ""]) {
    for (const file of [a, b]) writeFileSync(file, damage);
    expect(await errorOf("fd2-cn")).toBe(expected);
  }
  writeFileSync(a, "");
  chmodSync(cache, 0o500);
  expect(await errorOf("fd2-cn")).toBe(expected);
  chmodSync(cache, 0o700);
});

test("processes that write one entry at once, and are killed at it, leave it whole", async () => {
  fresh();
  const script = `import { remember } from ${JSON.stringify(pathToFileURL(resolve("dist/host/node/cache.js")))};
    for (let i = 0; ; i++) { remember("key", process.argv[1].repeat(1e6)); if (i === 0) console.log(); }`;
  const writers = ["a", "b"].map((letter) => spawn(process.execPath, ["--input-type=module", "-e", script, letter]));
  const look = () => recall("key")?.replace(/^(a+|b+)$/, (text) => String(text.length));
  try {
    await Promise.all(writers.map(({ stdout }) => once(stdout, "data")));
    for (let i = 0; i < 20; i++) expect(look()).toBe("1000000");
  } finally {
    await Promise.all(writers.map((writer) => writer.kill("SIGKILL") && once(writer, "exit")));
  }
  expect(look()).toBe("1000000");
});

test("pruning keeps what was used last, and touches only its own files", () => {
  const { cache, entries } = fresh();
  for (const key of "abcd") remember(key, key);
  const [draft, notes] = [`${entries()[0]}.1.draft`, join(cache, "notes.txt")];
  for (const file of [draft, notes]) writeFileSync(file, "");
  for (const file of entries()) utimesSync(file, 1, 1);
  recall("a");
  recall("c");
  prune(2);
  expect([..."abcd"].map(recall)).toEqual(["a", undefined, "c", undefined]);
  prune(2, 0);
  expect(entries()).toEqual([notes]);
});

test("a cached file is made once, again if damaged, and elsewhere if others can write to the cache", () => {
  const { cache } = fresh();
  const make = vi.fn((path) => writeFileSync(path, "library"));
  const file = cachedFile("source", ".so", make);
  expect([cachedFile("source", ".so", make), make.mock.calls.length]).toEqual([file, 1]);
  writeFileSync(file, "lib");
  expect(readFileSync(cachedFile("source", ".so", make), "utf8")).toBe("library");
  chmodSync(cache, 0o777);
  const elsewhere = cachedFile("source", ".so", make);
  expect([elsewhere.startsWith(cache), existsSync(elsewhere)]).toEqual([false, true]);
});

test.each(["64,32", "0.1", "1/3", "0.00012345", "1e-3", "2*pi", "[1/7, 2]", [3, "4/5"]])(
  "%j is the same number with the parser and without",
  async (given) => expect(await quickNumbers("dt", given)).toEqual(optionalNumbers("dt", given)),
);

test("a cached run loads none of the generator", async () => {
  // A hook notes every file that the command loads.
  const { schemegen, path, read } = fresh({
    "hooks.mjs": `import { appendFileSync } from "node:fs";
      export const load = (url, context, next) => (appendFileSync("loaded", url + "\\n"), next(url, context));`,
    "note.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  });
  const line = "run fd2-cn heat-sine --cells 8 --dt 1e-2 --json";
  const cold = JSON.parse(schemegen(line).stdout);
  vi.stubEnv("NODE_OPTIONS", `--import ${pathToFileURL(path("note.mjs"))}`);
  expect(JSON.parse(schemegen(line).stdout).errors).toEqual(cold.errors);
  const files = read("loaded").match(/^file:.*/gm);
  expect(files).toContain(pathToFileURL(MAIN).href);
  // The bundle heads the code of each source with its path.
  const sources = files.flatMap((url) => readFileSync(new URL(url), "utf8").match(/^\/\/ \S+\.[cm]?[jt]s$/gm) ?? url);
  expect(
    sources.filter((file) =>
      /node_modules\/(mathjs|zod|handlebars|sucrase|yaml|ts-morph|d3|katex)|src\/(derive|emit)\//.test(file),
    ),
  ).toEqual([]);
});
