/** The probes of a run, as it goes. */
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { History } from "../../report/data/results/run.ts";

/** Past this many rows, every other one is dropped. */
const MAX_ROWS = 100_000;

export interface Recorded {
  columns: History;
  chosen: number[];
  stride: number;
}

export class HistoryRecorder {
  private columns: History = { t: [] };
  /** The times of output, whose rows always stay. */
  private readonly chosen = new Set<number>();
  private stride = 1;

  /** Goes on from the rows of an earlier part of the run. JSON has turned what is not finite into null. */
  constructor(earlier?: Recorded) {
    if (!earlier) return;
    for (const [name, values] of Object.entries(earlier.columns))
      this.columns[name] = values.map((value) => value ?? Number.NaN);
    for (const t of earlier.chosen) this.chosen.add(t);
    this.stride = earlier.stride;
  }

  get recorded(): Recorded {
    return { columns: this.columns, chosen: [...this.chosen], stride: this.stride };
  }

  get history(): History {
    return this.columns;
  }

  see(solver: Solver, chosen = false): void {
    const { t, steps } = solver;
    if (chosen) this.chosen.add(t);
    if (this.columns.t.at(-1) === t || (steps % this.stride && !chosen)) return;
    this.columns.t.push(t);
    for (const [name, value] of Object.entries(solver.probes())) {
      if (!Object.hasOwn(this.columns, name)) this.columns[name] = [];
      this.columns[name].push(value);
    }
    const times = this.columns.t;
    if (times.length <= MAX_ROWS + this.chosen.size) return;
    for (const [name, values] of Object.entries(this.columns))
      this.columns[name] = values.filter((_, k) => k % 2 === 0 || this.chosen.has(times[k]));
    this.stride *= 2;
  }
}
