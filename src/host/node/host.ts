/** The host for Node. Whatever a run from the cache does not need is loaded only when it is asked for. */

import { readFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { compileFunction } from "node:vm";
import * as numerics from "../../numerics/index.ts";
import type { SolverModule } from "../../study/compile/compiled.ts";
import type { Host } from "../../study/host.ts";
import { cached } from "./cache.ts";
import { keyOf } from "./fingerprint.ts";
import { catalogue, findFile } from "./locate.ts";
import { requireMemory } from "./memory.ts";
import { readPackageFile, VERSION } from "./package.ts";
import { readTable } from "./tables.ts";
import { importFile, readTextFile } from "./text.ts";

export const nodeHost: Host = {
  version: VERSION,
  catalogue,
  find: findFile,
  read: (file) => readFileSync(file, "utf8"),
  readTyped: readTextFile,
  readTable,
  template: (name) => readPackageFile("templates", `${name}.hbs`),
  importFile,
  keyOf,
  cached,
  load(code) {
    const exports = {} as SolverModule;
    compileFunction(code, ["exports", "require"], { filename: "solver.js" })(exports, () => numerics);
    return exports;
  },
  translator: () => import("./compiler/translator.ts"),
  typescript: () => import("./compiler/typescript.ts"),
  native: () => import("./compiler/native.ts"),
  pause: () => setImmediate(),
  cpuSeconds() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  },
  requireMemory,
  recorder: () => import("./output/recording.ts"),
  checkpoints: async (...given) => (await import("./output/checkpoint.ts")).checkpoints(...given),
  page: async (report) => (await import("./page.ts")).pageOf(report),
  async target(path, inputs, replaces) {
    const { checkTargets, commit, requireReplaceable } = await import("./files.ts");
    checkTargets([path], inputs);
    if (replaces) requireReplaceable(path, replaces.mark, replaces.otherwise);
    return (text) => commit([[path, text]]);
  },
};
