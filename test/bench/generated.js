// A generated solver as a contender: `node generated.js <answer's file> <row> <contender> <back end's options, as JSON>`.
// It is timed within `run`, with the checks that users get. Only the contender "bare" steps a solver by itself.
import { writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { compile, run } from "../../dist/index.js";
import { stopwatch } from "../../dist/study/run/stopwatch.js";
import { sampled } from "../../dist/study/solve/refine/runner.js";
import { Samples } from "../../dist/study/solve/refine/samples.js";
import { WORKLOADS } from "./workloads.js";

const [file, row, name, given] = process.argv.slice(2);
const { scheme, problem, cells, dt, steps, whole, answer } = { ...WORKLOADS[row], ...WORKLOADS[row].variants?.[name] };
const options = JSON.parse(given);
const { createSolver } = await compile(scheme, problem, options);

const clocks = () => {
  const { user, system } = process.cpuUsage();
  return { wall: performance.now() / 1e3, cpu: (user + system) / 1e6 };
};

for await (const _ of createInterface({ input: process.stdin })) {
  // The clock starts after the first step, unless the row counts the `whole` call.
  let [before, after] = [clocks()];
  const onStep = ({ steps: taken }) => {
    if (taken === 1 && !whole) before = clocks();
  };
  const onOutput = () => {
    after = clocks();
  };
  let solver;
  if (name === "bare") {
    solver = createSolver({ cells, dt }).step();
    onStep(solver);
    onOutput(solver.advance(steps * dt));
  } else if (name === "solve") {
    // One grid of a search, with all that `solve` looks at on the way.
    const grid = (observers) => run(scheme, problem, { ...options, ...observers, cells, dt, until: steps * dt });
    ({ solver } = (await sampled(grid, new Samples(1, "curved"), { watch: stopwatch(), budget: 120 })).result);
  } else {
    const watching = { onStep, onOutput, leaps: true };
    ({ solver } = await run(scheme, problem, { ...options, ...watching, cells, dt, until: steps * dt }));
  }
  if (whole) after = clocks();
  const values = solver.components.map((field) => answer?.(solver.values(field), cells) ?? solver.values(field));
  writeFileSync(file, Buffer.concat(values.map((each) => Buffer.from(each.buffer))));
  console.log(JSON.stringify({ wall: after.wall - before.wall, cpu: after.cpu - before.cpu }));
}
