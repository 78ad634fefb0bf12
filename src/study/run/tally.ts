/** What a run gathers from its levels for its report: the first invariants, the largest errors, and the probes. */
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { History, RunReport } from "../../report/data/results/run.ts";

/** Past this many rows of probes, every other one is dropped. */
const MAX_ROWS = 100_000;

/** As a checkpoint holds it. */
export interface Gathered {
  /** The first value of each invariant. */
  initial: Record<string, number>;
  /** The largest error of each field. */
  worst: Record<string, number>;
  /** The probes at every `stride`-th level, and at the `chosen` times of output. */
  probes?: { columns: History; chosen: number[]; stride: number };
}

export class Tally {
  readonly history: History = { t: [] };
  private readonly initial: Gathered["initial"];
  private readonly worst: Gathered["worst"];
  private readonly chosen: Set<number>;
  private stride: number;

  /** It goes on from what an `earlier` part of the run has gathered. */
  constructor(
    private readonly solver: Solver,
    private readonly wanted: { errors?: boolean; probes?: boolean },
    earlier?: Gathered,
  ) {
    const { columns = {}, chosen, stride = 1 } = earlier?.probes ?? {};
    this.initial = { ...solver.invariants(), ...earlier?.initial };
    [this.worst, this.chosen, this.stride] = [{ ...earlier?.worst }, new Set(chosen), stride];
    // JSON has turned what is not finite into null.
    for (const [name, values] of Object.entries<number[]>(columns))
      this.history[name] = values.map((value) => value ?? Number.NaN);
  }

  get gathered(): Gathered {
    const { initial, worst, history: columns, chosen, stride } = this;
    return { initial, worst, ...(this.wanted.probes && { probes: { columns, chosen: [...chosen], stride } }) };
  }

  /** Takes in the level that a step has reached. */
  afterStep(): void {
    const { solver, initial, worst } = this;
    this.recordProbes();
    if (this.wanted.errors)
      for (const [field, { max }] of Object.entries(solver.errors())) worst[field] = Math.max(worst[field] ?? 0, max);
    // An invariant that spans two levels has its first value now.
    if (solver.steps === 1) Object.assign(initial, { ...solver.invariants(), ...initial });
  }

  /** The row of a time of output always stays. */
  recordProbes(isOutput = false): void {
    if (!this.wanted.probes) return;
    const { solver, history, chosen } = this;
    const times = history.t;
    if (isOutput) chosen.add(solver.t);
    if (times.at(-1) === solver.t || (solver.steps % this.stride && !isOutput)) return;
    times.push(solver.t);
    for (const [name, value] of Object.entries(solver.probes())) {
      if (!Object.hasOwn(history, name)) history[name] = [];
      history[name].push(value);
    }
    if (times.length <= MAX_ROWS + chosen.size) return;
    for (const [name, values] of Object.entries(history))
      history[name] = values.filter((_, k) => k % 2 === 0 || chosen.has(times[k]));
    this.stride *= 2;
  }

  errors(): RunReport["errors"] {
    const all = Object.entries(this.solver.errors());
    return Object.fromEntries(
      all.map(([field, norms]) => [field, this.wanted.errors ? { ...norms, maxOverSteps: this.worst[field] } : norms]),
    );
  }

  invariants(): RunReport["invariants"] {
    const all = Object.entries(this.solver.invariants());
    return Object.fromEntries(all.map(([name, final]) => [name, { initial: this.initial[name], final }]));
  }
}
