/** The files that ship with the package. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) || dirname(folder) === folder ? folder : findRoot(dirname(folder));
}

const ROOT = findRoot(dirname(fileURLToPath(import.meta.url)));

export const packagePath = (...parts: string[]): string => join(ROOT, ...parts);
export const readPackageFile = (...parts: string[]): string => readFileSync(packagePath(...parts), "utf8");

export const VERSION: string = JSON.parse(readPackageFile("package.json")).version;

/** The source of each file of the numerics, by its path from "/numerics/" on. */
export const numericsSources = (): Record<string, string> =>
  Object.fromEntries(
    readdirSync(packagePath("src/numerics"), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => [`/numerics/${file.replaceAll("\\", "/")}`, readPackageFile("src/numerics", file)]),
  );
