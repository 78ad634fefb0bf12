// Libraries in the cache, as separate processes meet them.
import { execFile } from "node:child_process";
import { readdirSync, statSync, truncateSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { workspace } from "../../cli/shell.ts";
import { NO_COMPILER } from "./support.ts";

const PROGRAM = `import { createRequire } from "node:module";
import { buildLibrary } from "${pathToFileURL(resolve("dist/host/node/compiler/native-build.js"))}";
const path = buildLibrary("int answer(void) { return 42; }");
console.log(createRequire(process.cwd() + "/")("koffi").load(path).func("int answer(void)")());`;

/** Writes the start of a library, and ends the process that asked for it. */
const FATAL_COMPILER = `[ -n "$FATAL" ] || exec ${process.env.CC ?? "cc"} "$@"
while [ "$1" != -o ]; do shift; done
printf '\\177ELF' > "$2"
kill -9 $PPID`;

const answer = (env) =>
  new Promise((done) => {
    const options = { env: { ...process.env, ...env } };
    execFile(process.execPath, ["--input-type=module", "-e", PROGRAM], options, (error, stdout, stderr) =>
      done(error?.signal ?? (stdout + stderr).trim()),
    );
  });

describe.skipIf(NO_COMPILER || process.platform === "win32")("a library", () => {
  test("is built by two processes at once, kept private, and built again if it is damaged", async () => {
    const { path } = workspace({});
    const env = { SCHEMEGEN_CACHE: path("cache") };
    expect(await Promise.all([answer(env), answer(env)])).toEqual(["42", "42"]);
    const libraries = readdirSync(path("cache")).filter((name) => !name.endsWith(".txt"));
    expect(libraries).toHaveLength(1);
    const library = path(`cache/${libraries[0]}`);
    expect([path("cache"), library].map((each) => statSync(each).mode & 0o077)).toEqual([0, 0]);
    truncateSync(library, 1000);
    expect(await answer(env)).toBe("42");
    // With the library in the cache, no compiler is needed.
    expect(await answer({ ...env, PATH: path("nowhere") })).toBe("42");
  });

  test("is not left half-written by a kill", async () => {
    const { path } = workspace({ "compiler.sh": FATAL_COMPILER });
    const env = { SCHEMEGEN_CACHE: path("cache"), CC: `sh ${path("compiler.sh")}` };
    expect(await answer({ ...env, FATAL: "yes" })).toBe("SIGKILL");
    expect(await answer(env)).toBe("42");
  });

  test("is built where no cache can be written", async () => {
    const { path } = workspace({ file: "" });
    expect(await answer({ SCHEMEGEN_CACHE: path("file/cache") })).toBe("42");
  });
});
