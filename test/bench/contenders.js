// Each contender is a process. For every line that it reads it solves the problem once, writes the final values to a
// file, and prints the wall and CPU seconds of all steps but the first. So contenders can take turns under the same load.
import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const SCRATCH = mkdtempSync(join(tmpdir(), "schemegen-bench-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));

const firstLine = ([command, ...rest]) => {
  const { status, stdout } = spawnSync(command, rest, { encoding: "utf8" });
  return status === 0 ? stdout.split("\n")[0] : undefined;
};

const CC = (process.env.CC || "cc").split(" ");
const VERSIONS = "import numpy, scipy; print(f'NumPy {numpy.__version__}, SciPy {scipy.__version__}')";
export const COMPILER = firstLine([...CC, "--version"]);
export const PYTHON = (process.env.PYTHON ? [process.env.PYTHON] : ["python3", "/usr/bin/python3"])
  .map((command) => ({ command, versions: firstLine([command, "-c", VERSIONS]) }))
  .find(({ versions }) => versions);

/** Why a contender cannot run here. */
export function missing(name) {
  if (name === "scipy") return PYTHON ? undefined : "no Python with NumPy and SciPy (set PYTHON)";
  return ["typescript", "wasm", "bare", "solve"].includes(name) || COMPILER ? undefined : "no C compiler (set CC)";
}

function commandOf(name, row, workload, answer) {
  const options = {
    typescript: { backend: "typescript" },
    solve: { backend: "typescript" },
    bare: { backend: "typescript" },
    periodic: { backend: "native", threads: 1 },
    wasm: { backend: "wasm" },
    native: { backend: "native", threads: 1 },
    threads: { backend: "native" },
  }[name];
  if (options) return [process.execPath, here("generated.js"), answer, row, name, JSON.stringify(options)];
  const source = here(`baselines/${workload.baselines[name]}`);
  const given = [answer, ...(workload.baselineArguments ?? [workload.cells, workload.dt, workload.steps])];
  if (name === "scipy") return [PYTHON.command, "-B", source, ...given];
  const compiled = join(SCRATCH, row);
  spawnSync(CC[0], [...CC.slice(1), "-O3", "-march=native", "-fno-math-errno", source, "-o", compiled, "-lm"], {
    stdio: "inherit",
  });
  return [compiled, ...given];
}

export function enter(name, row, workload) {
  const answer = join(SCRATCH, `${row}-${name}.bin`);
  const [command, ...rest] = commandOf(name, row, workload, answer);
  // Idle BLAS threads spin, which would count as SciPy's CPU time. These sizes gain nothing from them.
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const child = spawn(command, rest.map(String), { stdio: ["pipe", "pipe", "inherit"], env });
  child.on("error", () => {}).stdin.on("error", () => {});
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    name,
    /** CPU seconds, which other load disturbs least; wall seconds where there are threads. */
    async time() {
      child.stdin.write("\n");
      const { value } = await lines.next();
      if (!value) throw new Error(`${row}: ${name} failed`);
      return JSON.parse(value)[name === "threads" ? "wall" : "cpu"];
    },
    answer: () => new Float64Array(new Uint8Array(readFileSync(answer)).buffer),
    leave: () => child.stdin.end(),
  };
}
