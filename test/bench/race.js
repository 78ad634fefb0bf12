// One row: its contenders take turns, each keeps its best time, and their answers must agree.
import { enter, missing } from "./contenders.js";

const ROUNDS = 9;
/** A contender that has used this many seconds sits out the other rounds, once it has run twice. */
const PATIENCE = 6;
/** The same scheme in another order of operations, relative to the solution's size. */
const SAME_ANSWER = 1e-9;

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function distance(values, wanted) {
  return values.length === wanted.length ? largest(values.map((value, i) => value - wanted[i])) : Number.NaN;
}

/** The best seconds of each contender, and how far its answer is from TypeScript's, or from the exact one. */
export async function race(row, workload, only) {
  const names = [
    ...(workload.backends ?? ["typescript", "wasm", "native"]),
    ...Object.keys(workload.variants ?? {}),
    ...(workload.threaded ? ["threads"] : []),
    ...Object.keys(workload.baselines),
  ];
  const entered = names.filter(
    (name) =>
      !missing(name) && (!only || only.includes(name) || name in { ...workload.baselines, ...workload.variants }),
  );
  const results = {};
  const contenders = entered.map((name) => enter(name, row, workload));
  try {
    for (let round = 0; round < ROUNDS; round++) {
      for (const { name, time } of contenders) {
        results[name] ??= { seconds: Number.POSITIVE_INFINITY, used: 0 };
        if (round > 1 && results[name].used > PATIENCE) continue;
        const seconds = await time();
        results[name] = { seconds: Math.min(seconds, results[name].seconds), used: results[name].used + seconds };
      }
    }
  } finally {
    for (const { leave } of contenders) leave();
  }
  const reference = contenders[0]?.answer();
  for (const { name, answer } of contenders) {
    const values = answer();
    const { exact, tolerance } = workload;
    const off = exact ? distance(values, exact(values.length)) : distance(values, reference) / largest(reference);
    Object.assign(results[name], { off, agrees: off <= (tolerance ?? SAME_ANSWER) });
  }
  return results;
}
