import { spawnSync } from "node:child_process";

const [compiler, ...leading] = (process.env.CC || "cc").split(" ");
export const NO_COMPILER = spawnSync(compiler, [...leading, "--version"]).status !== 0;
if (NO_COMPILER) console.warn("The tests of the native back end are skipped: there is no C compiler (set CC).");
