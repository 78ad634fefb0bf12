/** Builds C into a shared library with the system's compiler, and keeps it in the cache. */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { InputError } from "../../../numerics/errors.ts";
import { attempt } from "../../../study/attempt.ts";
import { cachedFile } from "../cache.ts";

/** None of these changes a result by more than round-off, or hides a NaN. */
const REQUIRED = ["-O3", "-shared", "-fPIC", "-fno-math-errno", "-fno-trapping-math"];

/** Flags that a compiler may lack. The first try has them all, and the second only those that the compiler accepts. */
const OPTIONAL = [
  ["-march=native"],
  ["-fopenmp-simd"],
  // As built-ins, a sine and a cosine would be joined in one call, which has no form for vectors.
  ["-DVECTOR_MATH", "-fno-builtin-sin", "-fno-builtin-cos", "-lmvec"],
  // Loops are vectorized still. Packing the scalars of a recurrence only lengthens its chain.
  ["-fno-tree-slp-vectorize"],
  // GCC leaves one half of a split loop without vectors, if it has a sum.
  ["-fno-split-loops"],
  // This pass copies the code after a choice into its branches, and a loop with several choices then gets no vectors.
  ["-fno-tree-pre"],
  // The last few trips of a loop do not repay a second vector loop's time to build.
  ["--param=vect-epilogues-nomask=0"],
  ["--param=vect-max-version-for-alias-checks=60"],
];

const EXTENSION = ({ win32: ".dll", darwin: ".dylib" } as Record<string, string>)[process.platform] ?? ".so";
const FALLBACK = "Or leave the back end out: TypeScript needs no compiler.";

/** The flags of each compiler that has been found to lack some. */
const accepted = new Map<string, string[]>();

const words = (text = "") => text.split(/\s+/).filter(Boolean);

/** Machines that share a home folder share the cache, and a library serves only processors like its own. */
function processor(): string {
  const features = attempt(() => /^(flags|Features)\s*:.*/m.exec(readFileSync("/proc/cpuinfo", "utf8"))?.[0]);
  return `${process.platform} ${process.arch} ${features ?? cpus()[0]?.model}`;
}

/** The path of the library. `flags` come last, and so prevail. */
export function buildLibrary(c: string, flags: readonly string[] = []): string {
  const [compiler = "cc", ...leading] = words(process.env.CC);
  const last = [...words(process.env.SCHEMEGEN_CFLAGS), ...flags];
  const key = JSON.stringify([compiler, leading, REQUIRED, OPTIONAL, last, processor(), c]);
  return cachedFile(key, EXTENSION, (path) => {
    /** The compiler's complaint, if it has one. */
    const build = (input: string, extra: string[]): string | undefined => {
      const all = [...leading, "-x", "c", "-", "-x", "none", "-o", path, ...REQUIRED, ...extra, ...last, "-lm"];
      const { status, signal, stderr, error } = spawnSync(compiler, all, { input, encoding: "utf8" });
      if (status === null && !signal) {
        const cause = (error as NodeJS.ErrnoException).code === "ENOENT" ? "was not found" : "cannot be run";
        throw new InputError(
          `the native back end needs a C compiler, and "${compiler}" ${cause}.`,
          `Install GCC or Clang, or name one in the variable CC. ${FALLBACK}`,
          ["backend"],
        ).with({ code: "resources" });
      }
      return status === 0
        ? undefined
        : stderr.trim().split("\n").slice(0, 6).join("\n") || `It ended with ${signal ?? status}.`;
    };
    const tool = JSON.stringify([compiler, leading, last]);
    if (build(c, accepted.get(tool) ?? OPTIONAL.flat()) === undefined) return;
    const taken = OPTIONAL.filter((extra) => build("int probe;", extra) === undefined).flat();
    const complaint = build(c, taken);
    if (complaint === undefined) return void accepted.set(tool, taken);
    throw new InputError(
      `"${compiler}" could not build the kernels:\n${complaint}\n`,
      `Name GCC or Clang in the variable CC, and check SCHEMEGEN_CFLAGS. ${FALLBACK}`,
      ["backend"],
    ).with({ code: "resources" });
  });
}
