/** The library's functions as a program calls them. JavaScript would let a misspelt option pass in silence, so each checks its own. */

import { scaffold as start } from "../host/node/scaffold.ts";
import { merge as join } from "../host/node/sweep/merge.ts";
import { InputError } from "../numerics/errors.ts";
import { suggest } from "../symbolic/spelling.ts";
import { compare as race } from "./compare/compare.ts";
import { generate as emit, compile as load } from "./compile/compile.ts";
import { converge as refine } from "./converge/converge.ts";
import { inspect as examine } from "./inspect/inspect.ts";
import { reproduce as rerun } from "./published/reproduce.ts";
import { run as execute } from "./run/run.ts";
import { candidates as rank } from "./solve/candidates.ts";
import { solve as search } from "./solve/solve.ts";
import { sweep as scan } from "./sweep/sweep.ts";

type Keys<Options> = Record<keyof NonNullable<Options>, true>;

function requireKnown(name: string, options: object | undefined, keys: object): void {
  const known = Object.keys(keys);
  const [stray] =
    Object.entries(options ?? {}).find(([key, value]) => value !== undefined && !known.includes(key)) ?? [];
  if (stray !== undefined) throw new InputError(`${name} has no option "${stray}".`, suggest(stray, known));
}

/** Argument `position` of `call` may have only these keys. Their type makes the compiler miss none. */
function checked<Call extends (...args: never[]) => Promise<unknown>, Position extends number>(
  call: Call,
  position: Position,
  keys: Keys<Parameters<Call>[Position]>,
): Call {
  const guarded = async (...args: Parameters<Call>) => {
    requireKnown(call.name, args[position], keys);
    return call(...args);
  };
  return guarded as Call;
}

const all = <Key extends string>(...keys: Key[]) =>
  Object.fromEntries(keys.map((key) => [key, true])) as Record<Key, true>;
const COMPILE = ["backend", "threads", "set"] as const;
const WATCH = [
  "trackError",
  "onWarning",
  "onStep",
  "onOutput",
  "onProgress",
  "signal",
  "out",
  "plot",
  "snapshots",
] as const;
const CHOICE = ["schemes", "set", "tol", "until", "from"] as const;
const PLAN = ["cells", "dt", "tol", "until", "set", "together", "minimize", "error", "trackError", "probe"] as const;

/** The schemes that take a problem, best first, and why the others do not. */
export const candidates = checked(rank, 1, all(...CHOICE));
/** The error that each scheme reaches for its time. */
export const compare = checked(
  race,
  1,
  all("backend", "schemes", "top", "set", "cells", "dt", "until", "seconds", "error", "plot", "onProgress"),
);
/** The module that `generate` would write, ready to use. */
export const compile = checked(load, 2, all(...COMPILE));
/** The observed orders in a study of refinement. */
export const converge = checked(
  refine,
  2,
  all(...COMPILE, "cells", "dt", "until", "refine", "power", "levels", "finer", "from"),
);
/** The type-checked TypeScript source of the solver; or for the native back end, the C of its kernels. */
export const generate = checked(emit, 2, all(...COMPILE, "standalone", "plain", "onWarning"));
/** What is derived from a scheme, and with a problem, its analysis. */
export const inspect = checked(examine, 2, all(...COMPILE, "cells", "dt"));
/** Joins the shards of a sweep. */
export const merge: typeof join = (files, options) => {
  requireKnown("merge", options, all("out", "partial") satisfies Keys<typeof options>);
  return join(files, options);
};
/** Runs the published cases of a paper again. */
export const reproduce = checked(rerun, 1, all("backend", "all", "table", "onPaper", "onRow"));
/** Generates, compiles and runs a solver. */
export const run = checked(execute, 2, all(...COMPILE, ...WATCH, "cells", "dt", "tol", "until", "at", "from"));
/** Writes a declaration to start from. */
export const scaffold = checked(start, 1, all("problem", "folder", "from", "format"));
/** Picks a scheme, a grid and the steps that meet a tolerance. */
export const solve = checked(search, 1, all(...COMPILE, ...WATCH, ...CHOICE, "at", "budget", "onRefinement"));
/** Runs every combination of some lists of values. */
export const sweep = checked(
  scan,
  2,
  all(
    ...PLAN,
    "backend",
    "out",
    "retry",
    "workers",
    "shard",
    "analyze",
    "onResult",
    "onProgress",
    "onWarning",
    "signal",
  ),
);
