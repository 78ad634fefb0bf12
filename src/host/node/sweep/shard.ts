/** Which part of a sweep this process runs: as given, or from its place in a Slurm job array. */
import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Shard } from "../../../model/sweep.ts";
import { InputError } from "../../../numerics/errors.ts";
import { realPath } from "../files.ts";

type Environment = Readonly<Record<string, string | undefined>>;

function slurmShard(environment: Environment): Shard | undefined {
  if (environment.SLURM_ARRAY_TASK_ID === undefined) return undefined;
  const [id, min, max, count] = ["ID", "MIN", "MAX", "COUNT"].map((key) =>
    Number(environment[`SLURM_ARRAY_TASK_${key}`]),
  );
  const step = count > 1 ? (max - min) / (count - 1) : 1;
  const place = (id - min) / step;
  // Every task must come to the same verdict, or some would run while others refuse.
  const even = count === 1 || step === Number(environment.SLURM_ARRAY_TASK_STEP ?? 1);
  if (even && Number.isInteger(place) && place >= 0 && place < count) return [place + 1, count];
  const remedy = "Submit one range, such as --array=1-8 or 0-14:2, or give each task its --shard K/N.";
  throw new InputError("the tasks of this Slurm array cannot be numbered.", remedy, ["shard"]);
}

/** "K/N"; "auto", for the task's place in a job array if it is in one; or "none". */
export function readShard(given = "none", environment: Environment = process.env): Shard | undefined {
  if (given === "none") return undefined;
  if (given === "auto") return slurmShard(environment);
  const [k, n] = /^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(given)?.slice(1).map(Number) ?? [];
  if (k >= 1 && k <= n) return [k, n];
  throw new InputError(`"${given}" is not a shard.`, "Write K/N with K from 1 to N, or auto, or none.", ["shard"]);
}

/** An array that is submitted again with only its failed tasks has another size, and would deal the runs anew. */
export function checkSiblings(journal: string, [, n]: Shard): void {
  const parts = (name: string) => /^(.*)\.\d+-of-(\d+)\.jsonl$/i.exec(name)?.slice(1) ?? [];
  const [stem] = parts(basename(journal));
  const other = readdirSync(realPath(dirname(journal)))
    .map(parts)
    .find(([name, count]) => name === stem && Number(count) !== n);
  if (!other) return;
  const remedy = `Submit the whole array again (finished shards end at once), give --shard K/${other[1]}, or name another file.`;
  throw new InputError(
    `this is one of ${n} shards, and there are files of ${other[1]} beside it.`,
    remedy,
    [],
    journal,
  );
}
