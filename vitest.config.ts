import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { bundleParser, PARSER } from "./scripts/bundle.js";

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/** These wait for `--mode thorough`, so that `npm test` stays under five minutes. */
const SLOW = [
  "analyze/order/catalogue",
  "analyze/verdict",
  "derive/orders",
  "derive/spectral/schemes",
  "derive/time/formula/facts",
  "emit/projects",
  "published/mauser-*",
].map((name) => `test/${name}.test.ts`);

export default defineConfig(({ mode }) => ({
  // As in the build.
  plugins: [
    { name: "parser", load: (id) => (id.endsWith(PARSER) ? bundleParser({ write: false }).outputFiles[0].text : null) },
  ],
  resolve: {
    alias: [
      { find: /^schemegen$/, replacement: source("index.ts") },
      { find: /^schemegen\/numerics$/, replacement: source("numerics/index.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: mode === "test" ? SLOW : [],
    setupFiles: ["test/setup.ts"],
    testTimeout: mode === "all" ? 3_600_000 : 300_000,
    hookTimeout: 300_000,
    // The compiler and the parser are slow to load and keep no state that a test could disturb.
    isolate: false,
    maxWorkers: 2,
    env: { SCHEMEGEN_CACHE: join(tmpdir(), `schemegen-test-cache-${process.getuid?.() ?? 0}`) },
  },
}));
