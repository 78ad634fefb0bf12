/** The host for a page or a Worker. Its only files are those of the package, which are bundled with it. */
import { texts, version } from "#bundled";
import { InputError } from "../../numerics/errors.ts";
import * as numerics from "../../numerics/index.ts";
import { sizeOf } from "../../numerics/module/setup.ts";
import type { SolverModule } from "../../study/compile/compiled.ts";
import type { Host, Kind } from "../../study/host.ts";
import type { RecordingOptions } from "../../study/run/observers.ts";
import { nearMiss } from "../../symbolic/spelling.ts";
import { catalogueOf } from "../catalogue.ts";

/** A browser does not say how much memory it has left, and closes a page that takes too much. */
const MAX_CELLS = 2 ** 24;

/** An editor adds its own texts here, so that errors in them have a line and a column. */
export const files = new Map(Object.entries(texts));

const needsNode = (what: string, remedy = "Do this under Node.", path: string[] = []) =>
  new InputError(`a browser cannot ${what}.`, remedy, path).with({ code: "resources" });

const bundled = catalogueOf((folder) => Object.keys(texts).filter((file) => file.replace(/\/[^/]*$/, "") === folder));

function catalogue(kind: Kind): ReadonlyMap<string, string> {
  if (kind === "paper") throw needsNode("read the papers' tables");
  return bundled(kind);
}

function find(kind: Kind, name: string): string {
  const file = catalogue(kind).get(name) ?? (files.has(name) && name);
  if (file) return file;
  const meant = nearMiss(name, [...catalogue(kind).keys()]);
  const remedy = meant ? `Did you mean "${meant}"?` : "A browser has no files, so give the declaration itself.";
  throw new InputError(`the catalogue has no ${kind} "${name}".`, remedy).with({ code: "not-found" });
}

function read(file: string): string {
  const text = files.get(file);
  if (text === undefined) throw needsNode(`read the file "${file}"`);
  return text;
}

async function checkRecording(options: RecordingOptions): Promise<void> {
  const key = (["out", "plot", "history", "snapshots"] as const).find((each) => options[each] !== undefined);
  if (key) throw needsNode("write files", "Read the values from the solver, in `onOutput` or at the end.", [key]);
}

export const browserHost: Host = {
  version,
  catalogue,
  find,
  read,
  readTyped: (file) => ({ text: read(file), garbled: [] }),
  readTable(path) {
    // The only tables here are those of the catalogue's problems.
    const file = `problems/${path.replace(/^\.\//, "")}`;
    if (file.endsWith(".csv") && files.has(file)) return { file, text: read(file) };
    throw needsNode(`read the file "${path}"`, "Give the rows as `points`, or to `createSolver` as `tables`.");
  },
  template: (name) => read(`templates/${name}.hbs`),
  importFile: () => Promise.reject(needsNode("run a file of code", "Import it, and give the declaration itself.")),
  keyOf: () => undefined,
  cached: async (_, make) => make(),
  load(code) {
    const exports = {} as SolverModule;
    new Function("exports", "require", code)(exports, () => numerics);
    return exports;
  },
  translator: () => import("./translator.ts"),
  native: () => Promise.reject(needsNode("compile C", "Leave this out.", ["backend"])),
  pause: () => new Promise((resume) => setTimeout(resume)),
  cpuSeconds: () => performance.now() / 1000,
  requireMemory({ about }, options) {
    if (sizeOf(about, options.cells) > MAX_CELLS)
      throw needsNode(`hold more than ${MAX_CELLS} cells`, "Use fewer, or run this under Node.", ["cells"]);
  },
  recorder: async () => ({
    checkRecording,
    async recorded(options, work) {
      await checkRecording(options);
      return work({ onStep: options.onStep, onOutput: options.onOutput });
    },
  }),
  checkpoints: () => Promise.reject(needsNode("keep checkpoints", "Use `save` and `restore` of the solver.")),
  page: () => Promise.reject(needsNode("put the fonts into a page", "Use `latex`, or do this under Node.")),
  target: () => Promise.reject(needsNode("write files")),
};
