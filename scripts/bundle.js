// Bundles the command, and the parsers of mathjs and Babel for the library. Node would spend most of a short run on
// finding and loading their thousand small files.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** These find files or native code beside themselves, or come as one file already. */
const EXTERNAL = ["jiti", "katex", "koffi", "nerdamer", "piscina", "ts-morph"];
const COMMON = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  metafile: true,
  legalComments: "none",
};

export const PARSER = "src/symbolic/mathjs.ts";
export const bundleParser = (options) => buildSync({ ...COMMON, entryPoints: [PARSER], ...options });

const bundleCommand = () =>
  buildSync({
    ...COMMON,
    entryPoints: ["src/cli/main.ts"],
    outdir: "dist/cli",
    // Each `import()` in the source stays lazy.
    splitting: true,
    // Parsing is a sixth of a cached run. The names stay, so that a stack trace can be read.
    minifyWhitespace: true,
    minifySyntax: true,
    external: EXTERNAL,
    // Bundled CommonJS packages require Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });

/** The licence of each package that has code in the bundles. */
export function notices(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`== ${name} ${version} (${license})`, ...files.map((file) => readFileSync(join(folder, file), "utf8"))];
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  rmSync("dist/cli", { recursive: true, force: true });
  const builds = [
    bundleParser({ outfile: "dist/symbolic/mathjs.js" }),
    bundleParser({ entryPoints: ["src/emit/nests/babel.ts"], outfile: "dist/emit/nests/babel.js" }),
    bundleCommand(),
  ];
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices(builds).flat().join("\n\n"));
}
