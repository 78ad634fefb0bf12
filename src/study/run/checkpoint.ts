/** Keeps a run's state as it goes, so that another process can take it up and reach the same bits. */
import { InputError } from "../../numerics/errors.ts";
import { hashOf, type SolverState } from "../../numerics/state/state.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { Compiled } from "../compile/compiled.ts";
import type { Gathered } from "./tally.ts";

export interface CheckpointOptions {
  /** A file in which the state is kept as the run goes on. */
  checkpoint?: string;
  /** The checkpoint to go on from. With `true` that is `checkpoint`, if it exists. */
  resume?: string | boolean;
}

/** What a run has found in its steps so far. */
interface Findings extends Gathered {
  warnings: string[];
}

export interface Checkpoint extends Findings {
  finished: boolean;
  /** All that the steps depend on, each under the name that a refusal gives it. */
  run: Record<string, string>;
  state: SolverState;
}

export interface CheckpointFiles {
  saved?: Checkpoint & { file: string };
  write?(checkpoint: Checkpoint): void;
}

/** In milliseconds: the least and the greatest time between checkpoints, unless they are slow to write. */
const [SHORTEST_WAIT, LONGEST_WAIT] = [1000, 600_000];
/** A kill loses this share of the run at most, and the writing takes about this share of it. */
const [SHARE_LOST, SHARE_WRITING] = [0.05, 0.02];

type StepOptions = Partial<Record<"dt" | "tol" | "cfl" | "backend" | "trackError", unknown>>;

export class Checkpoints {
  private readonly run: Checkpoint["run"];
  private readonly began = performance.now();
  private due = 0;

  constructor(
    private readonly files: CheckpointFiles,
    private readonly solver: Solver,
    { code, options }: Pick<Compiled, "code" | "options">,
    { dt, tol, cfl, backend = "typescript", trackError = false }: StepOptions,
  ) {
    const { scheme, problem } = solver.about;
    if (solver.stepping === "planned")
      throw new InputError(
        `${scheme} plans all its steps at once, and cannot be taken up among them.`,
        "Leave this out.",
        [files.write ? "checkpoint" : "resume"],
      );
    const sorted = (values = {}) =>
      Object.entries(values)
        .map((entry) => entry.join("="))
        .sort();
    const set = [...sorted(options.parameters), ...sorted(options.schemeParameters)];
    const cells = solver.axes.map((axis) => axis.cells);
    const run = { scheme, problem, cells, dt, tol, cfl, set, backend, trackError, code: hashOf(code) };
    this.run = Object.fromEntries(Object.entries(run).map(([key, value]) => [key, String(value ?? "") || "none"]));
  }

  /** Brings the solver to the saved state, if there is one. */
  resume(): Findings | undefined {
    const { saved } = this.files;
    if (!saved) return undefined;
    const key = Object.keys(this.run).find((each) => this.run[each] !== saved.run[each]);
    if (key) {
      const reason =
        key === "code"
          ? "the scheme, the problem or schemegen itself has changed since this was saved."
          : `this was saved with ${key} ${saved.run[key]}, and the run has ${this.run[key]}.`;
      throw new InputError(reason, "Repeat the run as it was, or start anew with another checkpoint.", [], saved.file);
    }
    this.solver.restore(saved.state);
    return saved;
  }

  /** Writes a checkpoint if one is due. `finished` is given at the end, where one always is. */
  keep(findings: () => Findings, finished?: boolean): void {
    const start = performance.now();
    if (!this.files.write || (start < this.due && finished === undefined)) return;
    this.files.write({ finished: finished ?? false, run: this.run, ...findings(), state: this.solver.save() });
    const now = performance.now();
    const wait = Math.min(Math.max(SHORTEST_WAIT, SHARE_LOST * (now - this.began)), LONGEST_WAIT);
    this.due = now + Math.max(wait, (now - start) / SHARE_WRITING);
  }
}
