/** `schemegen/vite`: the plugin for Vite and Vitest. */
import { nodeHost } from "./host/node/host.ts";
import { solverPlugin } from "./host/node/plugin.ts";
import { useHost } from "./study/host.ts";
import { checked, keys } from "./study/options.ts";

export type { PluginOptions } from "./host/node/plugin.ts";

useHost(nodeHost);

/** Lets a module import "schemegen:<scheme>+<problem>", which is the solver that `generate` would write. */
export default checked(solverPlugin, 0, keys("types"));
