// `npm run bench -- [row...] [--only typescript,wasm,native,threads] [--schemes <those of the survey>] [--markdown]`
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { adaptive } from "./adaptive.js";
import { COMPILER, here, missing, PYTHON } from "./contenders.js";
import { growth, SIZES } from "./growth.js";
import { GRIDS, implicit } from "./implicit.js";
import { race } from "./race.js";
import { ENDS, survey } from "./survey.js";
import { SHAPES, transforms } from "./transforms.js";
import { WORKLOADS } from "./workloads.js";

const LABELS = {
  typescript: "TypeScript",
  wasm: "WebAssembly",
  native: "native",
  threads: "native, threads",
  c: "C",
  scipy: "SciPy",
};
/** Contenders that only one row has, and that get no column. */
const VARIANTS = { bare: "the bare solver", solve: "a grid of `solve`", periodic: "native, periodic" };
const ROWS = [...Object.keys(WORKLOADS), "adaptive", "latency", "growth", "implicit", "transforms", "survey"];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string" }, schemes: { type: "string" }, markdown: { type: "boolean" } },
});
const unknown = positionals.find((row) => !ROWS.includes(row));
if (unknown) {
  console.error(`There is no row "${unknown}". The rows are: ${ROWS.join(", ")}.`);
  process.exit(2);
}
const chosen = positionals.length ? positionals : ROWS;
const only = flags.only?.split(",");
const short = (value) => String(Number(value.toPrecision(value < 10 ? 2 : 3)));

function printTable(rows) {
  const widths = rows[0].map((_, k) => Math.max(3, ...rows.map((row) => row[k].length)));
  const [head, ...body] = rows.map((row) => row.map((cell, k) => cell.padEnd(widths[k])));
  const lines = [head, widths.map((width) => "-".repeat(width)), ...body];
  console.log(
    `\n${lines.map((row) => (flags.markdown ? `| ${row.join(" | ")} |` : row.join("  ").trimEnd())).join("\n")}`,
  );
}

function ratioRow(results, { of, against, most, faster }) {
  const ratio = results[of].seconds / results[against].seconds;
  const holds = results[of].agrees && results[against].agrees && ratio <= (most ?? 1 / faster);
  const [own, other] = [of, against].map((name) => LABELS[name] ?? VARIANTS[name]);
  return most
    ? [own, `${ratio.toFixed(2)} x ${other}'s time`, `at most ${most}`, holds ? "yes" : "no"]
    : [own, `${(1 / ratio).toFixed(1)} x as fast as ${other}`, `at least ${faster}`, holds ? "yes" : "no"];
}

async function printRaces(rows) {
  const ratios = [["workload", "back end", "measured", "target", "met"]];
  const times = [["milliseconds", ...Object.values(LABELS), "answers within"]];
  for (const row of rows) {
    console.error(`Running ${row}`);
    const { title, targets, tolerance, steps } = WORKLOADS[row];
    const results = await race(row, WORKLOADS[row], only);
    const measured = targets.filter(({ of, against }) => results[of] && results[against]);
    ratios.push(...measured.map((target, k) => [k ? "" : title, ...ratioRow(results, target)]));
    const each = (name) => (results[name] ? short((1e3 * results[name].seconds) / (tolerance ? 1 : steps - 1)) : "");
    const off = Math.max(...Object.values(results).map((result) => result.off));
    times.push([
      `\`${row}\`, ${tolerance ? "in all" : "a step"}`,
      ...Object.keys(LABELS).map(each),
      off.toExponential(1),
    ]);
    for (const [name, result] of Object.entries(results).filter(([, { agrees }]) => !agrees)) {
      console.error(`${row}: the answer of ${LABELS[name] ?? VARIANTS[name]} is off by ${result.off}.`);
      process.exitCode = 1;
    }
  }
  printTable(ratios);
  printTable(times);
}

function printGrowth() {
  console.error("Running growth");
  const backends = ["typescript", "native"].filter((name) => !missing(name) && (!only || only.includes(name)));
  const rows = growth(backends).flatMap(({ name, runs }) => {
    const cells = (sizes, key, unit) =>
      sizes.map((size, k) => short(size[key] / unit) + (k ? ` (x ${short(size[key] / sizes[k - 1][key])})` : ""));
    return [
      ...runs.map((sizes, k) => [k ? "" : name, `ms a step, ${LABELS[backends[k]]}`, ...cells(sizes, "seconds", 1e-3)]),
      ...runs.slice(0, 1).map((sizes) => ["", "MB held", ...cells(sizes, "bytes", 1e6)]),
    ];
  });
  printTable([["growth", "", ...SIZES.map((size) => `${size.toLocaleString("en")} cells`)], ...rows]);
}

function printSurvey() {
  const backends = ["typescript", "wasm", "native"].filter((name) => !missing(name) && (!only || only.includes(name)));
  const rows = survey(backends, flags.schemes?.split(",")).map(({ name, dimension, costs, cliffs }) => [
    `\`${name}\`, ${dimension}-D`,
    ...costs.map((each, b) =>
      each.map((cost, e) => (cost ? short(cost) + (cliffs[b][e] ? "!" : "") : "-")).join(" / "),
    ),
  ]);
  printTable([[`ns: ${ENDS.join(" / ")}`, ...backends.map((name) => LABELS[name])], ...rows]);
}

function printImplicit() {
  console.error("Running implicit");
  const backends = ["typescript", "native"].filter((name) => !missing(name) && (!only || only.includes(name)));
  for (const [axes, grids] of Object.entries(GRIDS)) {
    const rows = backends.map((backend) => {
      const times = grids.map((cells) => implicit(axes, cells, backend));
      const factors = times.slice(1).map((time, k) => time / times[k]);
      const entries = times.map((time, k) => short(time) + (k ? ` (x ${short(factors[k - 1])})` : ""));
      return [LABELS[backend], ...entries, Math.max(...factors) <= 4.6 ? "yes" : "no"];
    });
    printTable([["seconds for `run`", ...grids.map((cells) => `${cells}^${axes}`), "at most x 4.6"], ...rows]);
  }
}

async function printAdaptive() {
  console.error("Running adaptive");
  const rows = (await adaptive()).map(({ name, seconds, ratio, against, most, right, note }) => [
    ...[name, short(seconds), `${short(ratio)} x ${against}`, `at most ${most}`],
    ...[right && ratio <= most ? "yes" : "no", note],
  ]);
  printTable([["`solve` on a thin front", "seconds", "measured", "target", "met", ""], ...rows]);
}

function printLatency() {
  console.error("Running latency");
  const rows = JSON.parse(execFileSync(process.execPath, [here("latency.js"), "--json"], { cwd: here("../..") }));
  const seconds = (value) => value?.toFixed(2) ?? "";
  printTable([
    ["seconds for a whole command", "cold (target 1.5)", "cached (target 0.3)"],
    ...Object.entries(rows).map(([name, { cold, cached }]) => [`\`${name}\``, seconds(cold), seconds(cached)]),
  ]);
}

async function printTransforms() {
  console.error("Running transforms");
  const rows = Object.entries(await transforms());
  const absent = rows.flatMap(([name, times]) => (times ? [] : [name]));
  const found = rows.flatMap(([name, times]) =>
    times ? [[name, ...times.map((time) => (time ? short(time) : ""))]] : [],
  );
  printTable([["microseconds", ...Object.keys(SHAPES)], ...found]);
  if (absent.length) console.log(`\nSkipped, as their tools or packages are missing: ${absent.join(", ")}.`);
}

const tools = [`Node ${process.versions.node}`, COMPILER, PYTHON?.versions].filter(Boolean);
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}; ${tools.join("; ")}.`,
);
if (missing("c")) console.log(`C and native are skipped: there is ${missing("c")}.`);
if (missing("scipy")) console.log(`SciPy is skipped: there is ${missing("scipy")}.`);
const races = chosen.filter((row) => row in WORKLOADS);
if (races.length) await printRaces(races);
if (chosen.includes("adaptive") && !missing("c")) await printAdaptive();
if (chosen.includes("latency")) printLatency();
if (chosen.includes("growth")) printGrowth();
if (chosen.includes("implicit")) printImplicit();
if (chosen.includes("survey")) printSurvey();
if (chosen.includes("transforms")) await printTransforms();
