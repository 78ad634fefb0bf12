/** `schemegen` in a page or a Worker. A bundler takes this entry by the export condition "browser". */
import { browserHost } from "./host/browser/host.ts";
import { useHost } from "./study/host.ts";

export * from "./study/library.ts";

useHost(browserHost);
