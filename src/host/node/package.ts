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

/** The files of one type in a folder of the package, by their names without the extension. */
export const packageFiles = (folder: string, extension: string): Map<string, string> =>
  new Map(
    readdirSync(packagePath(folder))
      .filter((file) => file.endsWith(extension))
      .map((file) => file.slice(0, -extension.length))
      .sort()
      .map((name) => [name, packagePath(folder, name + extension)]),
  );

export const VERSION: string = JSON.parse(readPackageFile("package.json")).version;
