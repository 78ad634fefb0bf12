// The cost of a step for each unknown, across spaces, time rules, ends, dimensions and back ends.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { LEAPFROG8 } from "./workloads.js";

const SELF = fileURLToPath(import.meta.url);
const AXES = ["x", "y", "z"];
/** About 64,000 nodes in each dimension. */
const CELLS = [64000, 256, 40];
export const ENDS = ["periodic", "values", "slopes"];
/** An entry is a cliff from this many times the cost of a neighbour on. */
const CLIFF = 3;

const bump = (axes) => axes.map((axis) => `sin(2*pi*${axis})^2`).join("*");
const scalar = (equation, more) => (axes, ends) => ({
  equations: [equation(axes)],
  initial: { u: bump(axes), ...more },
  boundary: { periodic: "periodic", values: { all: "u = 0" }, slopes: { all: "u_n = 0" } }[ends],
});
const wave = scalar(() => "u_tt = laplacian(u) - u^3", { u_t: 0 });
const heat = scalar(() => "u_t = laplacian(u) + u*(1 - u)");
const flow = scalar((axes) => `u_t + ${axes.map((axis) => `diff(u^2/2, ${axis})`).join(" + ")} = 0`);
const sound = (axes, ends) => {
  const speeds = ["u", "v", "w"].slice(0, axes.length);
  const sides = ["left", "right", "bottom", "top", "front", "back"].slice(0, 2 * axes.length);
  const condition = (k) => (ends === "values" ? "p = 0" : `${speeds[k >> 1]} = 0`);
  return {
    equations: [
      `p_t + ${axes.map((axis, k) => `${speeds[k]}_${axis}`).join(" + ")} = 0`,
      ...axes.map((axis, k) => `${speeds[k]}_t + p_${axis} = 0`),
    ],
    initial: { p: bump(axes), ...Object.fromEntries(speeds.map((speed) => [speed, 0])) },
    boundary: ends === "periodic" ? ends : Object.fromEntries(sides.map((side, k) => [side, condition(k)])),
  };
};

/** Each has a problem, its dimensions, dt as a function of h, and perhaps the scheme that is `near` it in kind. */
const explicit = (h) => (h * h) / 40;
const SCHEMES = {
  "fd2-leapfrog": { problem: wave, dt: (h) => h / 4 },
  leapfrog8: { scheme: LEAPFROG8, problem: wave, dt: (h) => h / 4 },
  yee: { problem: sound, dt: (h) => h / 4 },
  "fd4-rk4": { problem: heat, dt: explicit },
  "sbp4-rk4": { problem: heat, dt: explicit, near: "fd4-rk4" },
  "lele6-rk4": { problem: heat, dt: explicit, near: "fd4-rk4" },
  "weno5-ssp3": { problem: flow, dt: (h) => h / 10 },
  "fd2-cn": { problem: heat, dt: (h) => h / 100 },
  douglas: { problem: heat, dt: (h) => h / 100, dimensions: [2, 3], near: "fd2-cn" },
  "quintic-radau": { problem: heat, dt: (h) => h / 100, dimensions: [1] },
  "fourier-etdrk4": { problem: heat, dt: (h) => h / 100, near: "fd4-rk4" },
};

/** A row for each scheme and dimension. For each back end it has the nanoseconds with each kind of ends, or null. */
export function survey(backends, names = Object.keys(SCHEMES)) {
  const rows = names.flatMap((name) =>
    (SCHEMES[name].dimensions ?? [1, 2, 3]).map((dimension) => {
      console.error(`Surveying ${name} in ${dimension}-D`);
      return { name, dimension, costs: JSON.parse(execFileSync(process.execPath, [SELF, name, dimension, backends])) };
    }),
  );
  const find = (name, dimension) => rows.find((row) => row.name === name && row.dimension === dimension);
  // Neighbours differ in one thing: the ends, the scheme, or one dimension less, for which the cost is scaled up.
  for (const row of rows) {
    const { name, dimension, costs } = row;
    row.cliffs = costs.map((byEnds, b) =>
      byEnds.map((cost, e) => {
        const lower = (find(name, dimension - 1)?.costs[b][e] * dimension) / (dimension - 1);
        const neighbours = [...byEnds, lower, find(SCHEMES[name].near, dimension)?.costs[b][e]];
        return neighbours.some((other) => other && cost >= CLIFF * other);
      }),
    );
  }
  return rows;
}

function secondsOfStep(solver) {
  const timed = (steps) => {
    const start = process.cpuUsage();
    for (let n = 0; n < steps; n++) solver.step();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6 / steps;
  };
  // The first steps make the matrices and warm the engine up.
  timed(3);
  let least = timed(1);
  for (let sample = 0; sample < 4; sample++) least = Math.min(least, timed(Math.ceil(0.015 / Math.max(least, 2e-5))));
  return least;
}

if (process.argv[1] === SELF) {
  const [name, dimension, backends] = [process.argv[2], Number(process.argv[3]), process.argv[4].split(",")];
  const { compile, InputError } = await import("../../dist/index.js");
  const { scheme = name, problem, dt } = SCHEMES[name];
  const [axes, cells] = [AXES.slice(0, dimension), CELLS[dimension - 1]];
  const domain = Object.fromEntries(axes.map((axis) => [axis, [0, 1]]));
  const costs = backends.map(() => ENDS.map(() => null));
  for (const [e, ends] of ENDS.entries()) {
    for (const [b, backend] of backends.entries()) {
      try {
        const declared = { name: "survey", domain, time: [0, 1], ...problem(axes, ends) };
        const { createSolver } = await compile(scheme, declared, {
          backend,
          ...(backend === "native" && { threads: 1 }),
        });
        const solver = createSolver({ cells, dt: dt(1 / cells) });
        costs[b][e] = (1e9 * secondsOfStep(solver)) / (cells ** dimension * solver.components.length);
      } catch (error) {
        // Not every scheme takes every kind of ends.
        if (!(error instanceof InputError)) throw error;
      }
    }
  }
  console.log(JSON.stringify(costs));
}
