// The peak memory of a 3-D run on 128^3 cells, in grid arrays: `npm run bench:memory`.
// Each run is a process of its own. The same run on a tiny grid stands for Node and the compiler.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { run } from "../../dist/index.js";

const CELLS = 128;
const WAVE = "wu-variable-speed-3d";
const HEAT = {
  name: "heat",
  equations: ["u_t = laplacian(u)"],
  domain: { x: [0, 1], y: [0, 1], z: [0, 1] },
  time: [0, 1],
  initial: { u: "exact" },
  boundary: { all: ["u = 0"] },
  exact: { u: "exp(-3*pi^2*t)*sin(pi*x)*sin(pi*y)*sin(pi*z)" },
};
const CASES = { "fd2-leapfrog": WAVE, "lod-compact4-3d": WAVE, "adi-compact4": WAVE, "fd4-rk4": HEAT };

const [scheme, cells] = process.argv.slice(2);
if (scheme) {
  await run(scheme, CASES[scheme], { cells, dt: 1e-6, until: 4e-6 });
  console.log(process.resourceUsage().maxRSS * 1024);
} else {
  const peak = (name, count) => Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name, count]));
  const rows = Object.keys(CASES).map((name) => {
    // The first run fills the cache, so that the other two load the same code.
    const [, small, large] = [8, 8, CELLS].map((count) => peak(name, count));
    return {
      scheme: name,
      "baseline MB": Math.round(small / 1e6),
      "peak MB": Math.round(large / 1e6),
      "grid arrays": +((large - small) / (8 * (CELLS + 1) ** 3)).toFixed(1),
    };
  });
  console.table(rows);
}
