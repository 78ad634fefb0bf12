// A whole `run` of Crank-Nicolson on nonlinear diffusion, at four times the unknowns. Each runs in a process of its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const SELF = fileURLToPath(import.meta.url);
/** The cells along each axis, by the number of axes. */
export const GRIDS = { 2: [128, 256, 512, 1024], 3: [25, 40, 63, 100] };

/** The CPU seconds of ten steps, with all that sets them up but the building of the module. */
export const implicit = (axes, cells, backend) => Number(execFileSync(process.execPath, [SELF, axes, cells, backend]));

if (process.argv[1] === SELF) {
  const [axes, cells, backend] = [Number(process.argv[2]), Number(process.argv[3]), process.argv[4]];
  const { run } = await import("../../dist/index.js");
  const names = ["x", "y", "z"].slice(0, axes);
  const problem = {
    name: "plate",
    equations: "u_t = div((1 + u^2 + x*y)*grad(u))",
    domain: Object.fromEntries(names.map((name) => [name, [0, 1]])),
    time: [0, 0.1],
    initial: { u: names.map((name) => `sin(pi*${name})`).join("*") },
    boundary: { all: "u = 0" },
  };
  const options = { dt: 0.01, backend, threads: 1 };
  await run("fd2-cn", problem, { ...options, cells: 8 });
  const start = process.cpuUsage();
  await run("fd2-cn", problem, { ...options, cells });
  const { user, system } = process.cpuUsage(start);
  console.log((user + system) / 1e6);
}
