/** `schemegen` under Node: whatever the command does. Emitted modules import only `schemegen/numerics`. */
import { nodeHost } from "./host/node/host.ts";
import * as scaffolding from "./host/node/scaffold.ts";
import * as merging from "./host/node/sweep/merge.ts";
import * as sweeping from "./host/node/sweep/sweep.ts";
import { useHost } from "./study/host.ts";
import { checked, keys } from "./study/options.ts";

export type { SweepOptions } from "./host/node/sweep/sweep.ts";
export { allowRead } from "./host/node/tables.ts";
export type { SweepReport } from "./report/data/results/sweep.ts";
export * from "./study/library.ts";

useHost(nodeHost);

/** Joins the shards of a sweep. */
export const merge = checked(merging.merge, 1, keys("out", "partial"));
/** Writes a declaration to start from. */
export const scaffold = checked(scaffolding.scaffold, 1, keys("problem", "folder", "from", "format"));
/** Runs every combination of some lists of values. */
export const sweep = checked(sweeping.sweep, 2, {
  ...keys(
    "cells",
    "dt",
    "tol",
    "cfl",
    "until",
    "from",
    "set",
    "together",
    "minimize",
    "error",
    "trackError",
    "probe",
    "backend",
  ),
  ...keys("out", "retry", "workers", "shard", "analyze", "onResult", "onProgress", "onWarning", "signal"),
});
