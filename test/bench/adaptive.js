// `solve` on a thin front, which takes an adaptive mesh. The unit of time is 20,000 steps of the row `fisher` in C, of
// which eBACOLI took 0.5 and 4 for these two cases.
import { spawnSync } from "node:child_process";
import { solve } from "schemegen";
import { enter, here, SCRATCH } from "./contenders.js";
import { WORKLOADS } from "./workloads.js";

const FRONT = here("front.yaml");
const CASES = [
  { nu: 1e-3, tol: 1e-6, most: 0.5, rounds: 7 },
  { nu: 1e-4, tol: 1e-5, most: 4, rounds: 3 },
];
const COMMAND = { most: 10, rounds: 5 };

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The least wall time of each of some commands, which take turns. */
function wallSeconds(...commands) {
  const env = { ...process.env, SCHEMEGEN_CACHE: SCRATCH };
  const rounds = Array.from({ length: COMMAND.rounds + 1 }, () =>
    commands.map((args) => {
      const start = performance.now();
      const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
      if (status !== 0) throw new Error(stderr);
      return (performance.now() - start) / 1e3;
    }),
  );
  return commands.map((_, k) => Math.min(...rounds.map((round) => round[k])));
}

/** A row for each case, with all the runs that `solve` compares; and one for the whole command. */
export async function adaptive() {
  const baseline = enter("c", "fisher", WORKLOADS.fisher);
  const rows = [];
  for (const { nu, tol, most, rounds } of CASES) {
    let [unit, seconds, result] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    for (let round = 0; round < rounds; round++) {
      unit = Math.min(unit, ((await baseline.time()) * 20_000) / (WORKLOADS.fisher.steps - 1));
      const start = cpuSeconds();
      result = await solve(FRONT, { tol, set: { nu } });
      seconds = Math.min(seconds, cpuSeconds() - start);
    }
    const { met, errors, refinements, remeshing } = result;
    const note = `error ${errors.u.max.toExponential(0)}, ${refinements.length} runs, ${remeshing.most} cells`;
    const name = `nu = ${nu.toExponential()}, tolerance ${tol.toExponential()}`;
    rows.push({ name, seconds, ratio: seconds / unit, against: "C", most, right: met && errors.u.max < tol, note });
  }
  baseline.leave();
  const [bare, seconds] = wallSeconds(["-e", "0"], [here("../../dist/cli/main.js"), "solve", FRONT, "--tol", "1e-6"]);
  const whole = { name: "the first as a cached command", against: "`node -e 0`", right: true, note: "" };
  return [...rows, { ...whole, seconds, ratio: seconds / bare, most: COMMAND.most }];
}
