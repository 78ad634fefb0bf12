import fc from "fast-check";

fc.configureGlobal({ seed: 1973, numRuns: 150 });
