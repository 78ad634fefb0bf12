// Imports follow the pipeline of docs/explanation/architecture.md, and the mechanisms know no scheme by name.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix, sep } from "node:path";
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
  study: [...CORE, "analyze", "emit", "report"],
  host: [...CORE, "analyze", "emit", "report", "study"],
  cli: [...CORE, "analyze", "report", "study", "host"],
  "browser.ts": ["study", "host"],
  "vite.ts": ["study", "host"],
  "index.ts": ["report", "study", "host"],
};
const NODE_PACKAGES = ["commander", "jiti", "koffi", "piscina"];

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.includes("."))
    .map((file) => posix.join(folder, ...file.split(sep)));

/** For each source file, its code without comments and what it imports: statically, lazily or as types. */
const SOURCES = new Map(
  filesIn("src").map((file) => {
    const code = readFileSync(file, "utf8").replace(/^ *(\/\*[\s\S]*?\*\/|\/\/.*)/gm, "");
    const paths = [...code.matchAll(/(?:^import |^\} from |^(?:import|export) .* from |import\()"([^"]+)"/gm)].map(
      ([, path]) => path,
    );
    const files = paths.filter((path) => path.startsWith(".")).map((path) => posix.join(posix.dirname(file), path));
    return [file, { code, files, packages: paths.filter((path) => !path.startsWith(".")) }];
  }),
);
const layerOf = (file) => file.split("/")[1];

test("each layer imports only those before it, and the numerics import no package", () => {
  expect(readdirSync("src").sort()).toEqual(Object.keys(MAY_IMPORT).sort());
  const strays = [...SOURCES].flatMap(([file, { files, packages }]) => {
    const layer = layerOf(file);
    const others = files.filter((other) => ![layer, ...MAY_IMPORT[layer]].includes(layerOf(other)));
    return [...others, ...(layer === "numerics" ? packages : [])].map((other) => `${file} imports ${other}`);
  });
  expect(strays).toEqual([]);
});

test("no file imports itself by way of others, not even for types", () => {
  const cycles = [];
  const finished = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) return cycles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    if (finished.has(file)) return;
    for (const next of SOURCES.get(file).files) visit(next, [...trail, file]);
    finished.add(file);
  };
  for (const file of SOURCES.keys()) visit(file, []);
  expect(cycles).toEqual([]);
});

test("only host/node and cli use Node", () => {
  const uses = [...SOURCES].flatMap(([file, { code, packages }]) => {
    if (/^src\/(host\/node|cli)\//.test(file)) return [];
    const globals = code.match(/\b(process\.\w|Buffer\b|createRequire|NodeJS\b|setImmediate|import\.meta)/g) ?? [];
    const imported = packages.filter((name) => isBuiltin(name) || NODE_PACKAGES.includes(name));
    return [...globals, ...imported].map((name) => `${file} uses ${name}`);
  });
  expect(uses).toEqual([]);
});

test("src/ and templates/ name no scheme or problem of the catalogue", () => {
  const { schemes, problems } = list();
  for (const file of [...SOURCES.keys(), ...filesIn("templates")]) {
    const text = readFileSync(file, "utf8");
    expect(
      [...schemes, ...problems].filter(({ name }) => new RegExp(`\\b${name}\\b`).test(text)),
      file,
    ).toEqual([]);
  }
});

test("each scheme of the catalogue is listed once, whatever its folder", () => {
  const files = filesIn("schemes").filter((file) => !/^schemes\/(tableaux|reconstructions|fluxes)\//.test(file));
  const names = list().schemes.map(({ name }) => name);
  expect(files.map((file) => posix.basename(file, ".yaml")).sort()).toEqual(names);
});
