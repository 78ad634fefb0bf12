// Imports follow the pipeline of docs/architecture.md, and the mechanisms know no scheme by name.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { list } from "schemegen";
import { expect, test } from "vitest";

const CORE = ["numerics", "symbolic", "model", "derive"];
const MAY_IMPORT = {
  numerics: [],
  symbolic: CORE.slice(0, 1),
  model: CORE.slice(0, 2),
  derive: CORE.slice(0, 3),
  analyze: CORE,
  emit: CORE,
  report: [...CORE, "analyze"],
  runtime: [...CORE, "analyze", "emit", "report", "node"],
  cli: [...CORE, "analyze", "report", "runtime", "node"],
};
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.includes("."))
    .map((file) => join(folder, file));

test.each(Object.entries(MAY_IMPORT))("%s imports only %j", (layer, allowed) => {
  for (const file of filesIn(join("src", layer))) {
    const imported = [
      ...readFileSync(file, "utf8").matchAll(/(?:^import |\} from |^import .* from |import\()"([^"]+)"/gm),
    ].map(([, path]) => {
      if (path.startsWith(".")) return join(dirname(file), path).split(/[/\\]/)[1];
      return path.startsWith("node:") ? "node" : "library";
    });
    const libraries = layer === "numerics" ? [] : ["library"];
    expect(
      imported.filter((name) => ![layer, ...allowed, ...libraries].includes(name)),
      file,
    ).toEqual([]);
  }
});

test("src/ and templates/ name no scheme or problem of the catalogue", () => {
  const { schemes, problems } = list();
  for (const file of [...filesIn("src"), ...filesIn("templates")]) {
    const text = readFileSync(file, "utf8");
    expect(
      [...schemes, ...problems].filter(({ name }) => text.includes(name)),
      file,
    ).toEqual([]);
  }
});
