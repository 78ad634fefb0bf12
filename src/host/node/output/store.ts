/** The files of one run, from the checks before it to the commit after it. */

import { extname } from "node:path";
import { InputError } from "../../../numerics/errors.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { axisNames } from "../../../report/data/snapshots/snapshot.ts";
import { attempt } from "../../../study/attempt.ts";
import { checkTargets, commit, Draft, exists, headOf, isSpecial, occupied } from "../files.ts";
import { VERSION } from "../package.ts";
import { type Destination, marked, type ResultRecord, type Writer } from "./writer.ts";

type Key = "out" | "plot" | "history";

/** Each is loaded only when it is asked for. */
const FORMATS: Record<Key, Record<string, (to: Destination) => Promise<Writer>>> = {
  out: {
    ".npz": async (to) => (await import("./npz.ts")).npzWriter(to),
    ".vtk": async (to) => (await import("./vtk.ts")).vtkWriter(to),
    ".csv": async (to) => (await import("./csv.ts")).csvWriter(to),
    ".json": async (to) => (await import("./json.ts")).jsonWriter(to),
  },
  history: { ".csv": async (to) => (await import("./csv.ts")).historyWriter(to) },
  plot: {
    ".svg": async (to) => (await import("./plot.ts")).svgWriter(to),
    ".html": async (to) => (await import("./plot.ts")).htmlWriter(to),
  },
};

/** The second mark serves where the first would be an input, as when a run starts from an interrupted one. */
const MARKS = [".partial", ".partial-2"];

/** A result may replace an earlier result, but no other work. A declaration is kept even if only another file names it. */
function checkReplaceable(path: string): void {
  const head = headOf(path);
  const { name, equations, space, extends: parent } = attempt(() => JSON.parse(head)) ?? {};
  const [, data] = /^(.*\.(?:csv|vtk))\.json$/is.exec(path) ?? [];
  if (name && (equations || space || parent)) throw occupied(path, "is a declaration");
  if (/^(\{"sweep":|index,scheme,)/.test(head)) throw occupied(path, "holds a sweep");
  if (data && head && exists(data)) throw occupied(path, `is the record of ${data}`);
}

export class Store {
  private readonly writers = new Map<string, Writer>();
  private readonly drafts: Draft[] = [];
  /** Why a file cannot be written, by its path. The others go on without it. */
  private readonly faults = new Map<string, unknown>();
  private readonly pipes = new Set<string>();
  private latest = -1;
  taken = 0;

  private constructor(private readonly inputs: readonly unknown[]) {}

  static async open(
    paths: Partial<Record<Key, string | readonly string[]>>,
    inputs: readonly unknown[],
    shared: Pick<Destination, "snapshots" | "warn">,
  ): Promise<Store> {
    const store = new Store(inputs);
    for (const key of ["out", "plot", "history"] as const) {
      for (const path of [paths[key] ?? []].flat()) {
        const open = FORMATS[key][extname(path).toLowerCase()];
        const known = Object.keys(FORMATS[key])
          .join(", ")
          .replace(/, (?=[^,]*$)/, " or ");
        if (!open) throw new InputError("the format is not known.", `End the name in ${known}.`, [], path);
        if (isSpecial(path)) store.pipes.add(path);
        const draft = (file = path) => store.drafts[store.drafts.push(new Draft(file)) - 1];
        store.writers.set(path, await open({ ...shared, path, draft }));
      }
    }
    store.check([...store.writers.keys()]);
    return store;
  }

  get isEmpty(): boolean {
    return this.writers.size === 0;
  }

  get watches(): boolean {
    return [...this.writers.values()].some((writer) => writer.watch);
  }

  watch(solver: Solver, until: number): void {
    for (const writer of this.writers.values()) writer.watch?.(solver, until);
  }

  add(solver: Solver): void {
    if (solver.steps === this.latest) return;
    this.latest = solver.steps;
    this.taken++;
    if (this.each((writer) => writer.add(solver)).size === 0) throw [...this.faults.values()][0];
  }

  /**
   * Commits all the files together. Where a run was interrupted or a file cannot be written, the rest would replace a
   * whole result by a part, so they are put `aside` under marked names unless there is no earlier result. Those of a
   * failed run always are.
   */
  finish(solver: Solver, outcome: Omit<ResultRecord, "format" | "version" | "grid">) {
    const points = solver.axes.map((axis) => axis.points.length);
    const grid = { axes: axisNames(solver), points, periodic: solver.about.periodic };
    const ready = this.each((writer) => writer.finish(solver, { format: 1, version: VERSION, ...outcome, grid }));
    const faults = [...this.faults.values()];
    const paths = [...this.writers.keys()];
    const save = (some: readonly string[], mark: string, errors = faults) => {
      try {
        this.check(some, mark);
        commit(some.flatMap((path) => ready.get(path)?.(marked(path, mark)) ?? []));
        return some.map((path) => marked(path, mark));
      } catch (error) {
        errors.push(error);
        return undefined;
      }
    };
    const isWhole = !faults.length && !outcome.interrupted;
    const names = !outcome.failure && (isWhole || !paths.some(headOf)) && save([...ready.keys()], "");
    if (names) return { names, aside: false, fault: faults[0] };
    // A pipe has had its data already.
    const rest = [...ready.keys()].map((path) =>
      this.pipes.has(path) ? [path] : (save([path], MARKS[0], []) ?? save([path], MARKS[1]) ?? []),
    );
    return { names: rest.flat(), aside: true, fault: faults[0] };
  }

  discard(): void {
    for (const draft of this.drafts) draft.discard();
  }

  /** What `act` gives for each writer that has not failed. */
  private each<T>(act: (writer: Writer) => T): Map<string, T> {
    const results = new Map<string, T>();
    for (const [path, writer] of this.writers) {
      try {
        if (!this.faults.has(path)) results.set(path, act(writer));
      } catch (error) {
        this.faults.set(path, error);
      }
    }
    return results;
  }

  /** A marked name must also leave alone the earlier results under the given ones. */
  private check(paths: readonly string[], mark = ""): void {
    const names = paths.map((path) => marked(path, mark));
    const companions = paths.flatMap((path, k) => this.writers.get(path)?.companions?.(names[k]) ?? []);
    checkTargets([...names, ...companions], mark ? [...this.inputs, ...this.writers.keys()] : this.inputs);
    names.forEach(checkReplaceable);
  }
}
