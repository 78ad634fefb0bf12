import type { MergeOptions } from "../host/node/sweep/merge.ts";
import { sweepBlocks } from "../report/document/sweep.ts";
import { command, type Flags, output, warn } from "./shared.ts";

export const mergeCommand = command("merge", "join the shards of a sweep, and check that each run is there once")
  .argument("<files...>", "the .jsonl file of each shard")
  .option("--out <file>", "write the whole sweep as .jsonl; .csv adds a table")
  .option("--partial", "join what there is, even if shards or runs are missing")
  .action(async (files: string[], flags: Flags & MergeOptions) => {
    const report = (await import("../host/node/sweep/merge.ts")).merge(files, flags);
    report.warnings.forEach(warn);
    output(flags, report, () => sweepBlocks(report));
  });
