/** The runs of a sweep so far, and what follows from them: which are still wanted, and where the minima lie. */

import { search } from "../../analyze/algebra/minimum.ts";
import { brief } from "../../analyze/figures.ts";
import type { Plan, Point } from "../../model/sweep.ts";
import type { Minimum, SweepReport, SweepResult } from "../../report/data/results/sweep.ts";

type Goal = NonNullable<Plan["minimize"]>;

function errorOf(run: SweepResult, { field, norm }: Goal): number {
  const errors = Object.entries(run.errors ?? {}).filter(([name]) => !field || name === field);
  const values = errors.map(([, norms]) => norms[norm as keyof typeof norms] ?? Number.POSITIVE_INFINITY);
  return values.length ? Math.max(...values) : Number.POSITIVE_INFINITY;
}

export class Ledger {
  private readonly runs = new Map<string, SweepResult>();

  constructor(private readonly plan: Plan) {}

  has(run: Point): boolean {
    return this.runs.has(this.keyOf(run));
  }

  /** Tells whether the run is new. */
  add(run: SweepResult): boolean {
    const isNew = !this.has(run);
    if (isNew) this.runs.set(this.keyOf(run), run);
    return isNew;
  }

  /** The runs that a point needs next. A search needs many in turn. */
  wanted(point: Point): Point[] {
    const goal = this.plan.minimize;
    if (!goal) return this.has(point) ? [] : [point];
    return this.searched(point, goal).wanted?.map((value) => withValue(point, goal, value)) ?? [];
  }

  report(points: readonly Point[]): SweepReport {
    const { plan } = this;
    const goal = plan.minimize;
    const searchedValue = ({ set }: Point) => (goal ? Number(set[goal.parameter]) : 0);
    const runs = [...this.runs.values()].sort((a, b) => a.index - b.index || searchedValue(a) - searchedValue(b));
    const ordered = points.toSorted((a, b) => a.index - b.index);
    const minima = goal && ordered.flatMap((point) => this.minimum(point, goal) ?? []);
    const edges = new Set(minima?.filter(({ atEdge }) => atEdge).map(({ value }) => brief(value, 6)));
    return {
      plan,
      runs,
      ...(minima && { minima }),
      failed: runs.filter(({ error }) => error !== undefined).length,
      unfinished: points.filter((point) => this.wanted(point).length).length,
      warnings: [...edges].map(
        (value) => `the least error is at ${goal?.parameter} = ${value}, an end of the scan. Widen it on that side.`,
      ),
    };
  }

  private keyOf({ index, set }: Point): string {
    return this.plan.minimize ? `${index} ${set[this.plan.minimize.parameter]}` : String(index);
  }

  private searched(point: Point, goal: Goal) {
    return search(goal.values, (value) => {
      const run = this.runs.get(this.keyOf(withValue(point, goal, value)));
      return run && errorOf(run, goal);
    });
  }

  private minimum(point: Point, goal: Goal): Minimum | undefined {
    const found = this.searched(point, goal);
    const value = found.wanted ? undefined : found.best;
    if (value === undefined) return undefined;
    const run = this.runs.get(this.keyOf(withValue(point, goal, value))) as SweepResult;
    const atEdge = value === goal.values[0] || value === goal.values.at(-1);
    return { parameter: goal.parameter, value, error: errorOf(run, goal), atEdge, run };
  }
}

const withValue = (point: Point, { parameter }: Goal, value: number): Point => ({
  ...point,
  set: { ...point.set, [parameter]: value },
});
