import fc from "fast-check";
import { nodeHost } from "../src/host/node/host.ts";
import { useHost } from "../src/study/host.ts";

useHost(nodeHost);
fc.configureGlobal({ seed: 1973, numRuns: 150 });
