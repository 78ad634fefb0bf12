/** The truncation errors of a program: in space alone, of the whole step, and of the start-up. */

import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { type Law, partsOf } from "../../derive/rewrite/form.ts";
import { secondOrderForm } from "../../derive/rewrite/second-order.ts";
import { startTableauOf } from "../../derive/time/start/tableau.ts";
import { jetsIn, SPACINGS } from "../../model/jets.ts";
import { resultOrReason } from "../../symbolic/attempt.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { linearizationOrder, orderOn } from "../order/time-order.ts";
import type { State } from "../problem/state.ts";
import { interiorRows } from "../step/equations.ts";
import { precisionOf } from "../tableau/precision.ts";
import { tableauAt, tableauxOf } from "../tableau/tableau.ts";
import { type Case, overCases } from "./cases.ts";
import { type ErrorTerm, type Leading, leadingTerms, semidiscrete } from "./leading.ts";
import { anySolution, exactSolution, initialData, type Sample } from "./samples.ts";
import { type Degrees, degreesOf } from "./series.ts";
import { Solutions } from "./solutions.ts";
import { StepExpansion } from "./step.ts";
import { leadingPart } from "./step-rows.ts";
import { readsNodes } from "./ties.ts";

/** The products of terms that one expansion may take. A hundred thousand cost about a second. */
const ALLOWANCE = 200_000;
/** Up to this order, the expansion of a tableau with its linearization costs little. */
const CHEAP_ORDER = 2;
/** The order up to which a particular solution is followed, where it makes the leading terms vanish. */
const MAX_LUCK = 6;

/** The two ways in which an expression can know of the grid: by offsets, and by the width of a cell. */
const GRID_USES = [readsNodes, (e: Expr) => dependsOn(e, (symbol) => SPACINGS.includes(symbol))];

export const readsGrid = (all: readonly Expr[]): boolean => GRID_USES.some((uses) => all.some(uses));

/** A law without what the scheme has put into it. */
export function plainLaw({ problem }: LocalProgram, law: Law): Law {
  if (!readsGrid(partsOf(law)) && !jetsIn(...partsOf(law)).some(({ lean }) => lean)) return law;
  const form = firstOrderForm(problem);
  const { laws } = (law.kind === "evolution" && law.secondOrder && secondOrderForm(form)) || form;
  return laws.find(({ field }) => field === law.field) ?? law;
}

export class Truncation {
  /** The time rule is a formula in grid offsets, or a parameter holds h or dt, so that the error in space is not that of the stencils alone. */
  readonly byOffsets: boolean;
  /** The errors in space alone and of the whole step. A string says why one cannot be derived; one not asked for is undefined. */
  readonly inSpace?: Leading | string;
  readonly whole?: Leading | string;
  solutions?: Solutions;
  private step?: StepExpansion;
  /** The order of the equations in time. Start values spoil the velocity of a second-order one, which costs an order. */
  private readonly inTime: number;

  /** A quick look leaves the error of a tableau that is solved well to its rooted trees, and seeks mixed terms only where there are offsets. */
  constructor(
    private readonly state: State,
    depth: "quick" | "thorough",
  ) {
    const { program } = state;
    const { form, time, requiredStep } = program;
    const gridded = GRID_USES.some(
      (uses) => interiorRows(program).some(uses) && !form.laws.flatMap(partsOf).some(uses),
    );
    const written = (time.formula || time.flows) && (gridded || requiredStep || time.formula?.sweeps);
    this.byOffsets = Boolean(written || program.scheme.dependent?.length);
    this.inTime = Math.max(...form.laws.map((law) => leadingPart(law).order));
    if (!this.byOffsets) {
      this.inSpace = resultOrReason(() => {
        const solutions = this.on(anySolution(state));
        this.solutions = solutions;
        return leadingTerms(program, solutions, semidiscrete(program, solutions), { dt: 0 });
      });
    }
    if (time.recurrence) {
      this.whole = "the stages follow a recurrence, which is evaluated in numbers";
      return;
    }
    if (depth === "quick" && !this.byOffsets && time.tableaux.length && linearizationOrder(state) > CHEAP_ORDER) return;
    this.whole = precisionOf(tableauxOf(program)).tolerance
      ? "the entries of the tableau are rounded, or beyond exact arithmetic"
      : resultOrReason(() => {
          const within = requiredStep ? { dt: 0 } : depth === "quick" && !this.byOffsets ? { h: 0 } : {};
          const { found, step, solutions } = this.expanded(anySolution(state), within);
          [this.step, this.solutions] = [step, solutions];
          return requiredStep ? { ...found, time: found.space } : found;
        });
  }

  /** The leading terms, as far as they are known. */
  get terms(): ErrorTerm[] {
    const [whole, inSpace] = [this.whole, this.inSpace].map((each) => (typeof each === "object" ? each.terms : []));
    return [...inSpace.filter(({ grade }) => whole.every((term) => term.grade !== grade)), ...whole];
  }

  /** The order in dt that the start values allow on any solution. Null if they are exact, or there are none. */
  startup(): number | null {
    const { startup, time, scheme, form } = this.state.program;
    const start = time.formula?.declared.start;
    if (form.fields.some(({ carried }) => carried)) {
      // A carried field starts without the offset that the steps give it. That error reaches the solution times dt.
      const offset = this.step && this.zigzag(this.step, () => true);
      return offset === undefined ? null : offset + 1;
    }
    if (startup.length === 0 || start === undefined) return null;
    const tableau = time.formula && startTableauOf(time.formula);
    const [first, later] = tableau ? [] : new Set(startup.flat());
    const degree = tableau
      ? orderOn(this.state.program, [tableauAt(tableau, scheme.parameters)])
      : start !== "exact" && start.taylor;
    const own =
      start === "exact"
        ? null
        : typeof degree === "number"
          ? degree + 2 - this.inTime
          : this.localOrder(first, start.value === undefined ? anySolution(this.state) : initialData(this.state));
    const zigzag = this.step && this.zigzag(this.step, () => true);
    const orders = [own, later && this.localOrder(later, anySolution(this.state)), zigzag && zigzag + 1 - this.inTime];
    const known = orders.filter((order) => typeof order === "number");
    return known.length ? Math.min(...known) : null;
  }

  /**
   * The order in dt of sub-steps on this problem's own solution. Their error lies in the differences between the axes,
   * which a symmetric solution lacks, always or at the start.
   */
  orderOfSubsteps(): number | undefined {
    const { state } = this;
    const { program } = state;
    const start = program.time.formula?.declared.start;
    const taylor = start === "exact" ? undefined : start?.taylor;
    const most = Math.min(MAX_LUCK, taylor === undefined ? MAX_LUCK : taylor + 2 - this.inTime);
    const found = resultOrReason(() => {
      const { found, step, solutions } = this.expanded(exactSolution(state) ?? anySolution(state), {
        h: 0,
        total: most - 1,
      });
      const atStart = initialData(state);
      const initial = program.startup.length ? this.zigzag(step, (p) => !solutions.vanishes(p, atStart)) : undefined;
      const lasting = program.startup.length ? this.zigzag(step, () => true) : undefined;
      return Math.min(found.time ?? most, lasting ?? most, initial ? initial + 1 - this.inTime : most);
    });
    return typeof found === "number" ? found : undefined;
  }

  /** The leading terms of the step, or of a stage of the start-up, with the expansion of the first case. */
  private expanded(samples: readonly Sample[], within: Partial<Degrees>, start?: Stage) {
    const { program } = this.state;
    const made: { step: StepExpansion; solutions: Solutions }[] = [];
    const expand = (signs?: Case) => {
      const solutions = this.on(samples);
      const step = new StepExpansion(program, solutions, { start, signs });
      made.push({ step, solutions });
      return leadingTerms(program, solutions, (precision) => step.residuals(precision), within);
    };
    return {
      found: this.byOffsets && program.space.kind === "differences" ? overCases(this.state, expand) : expand(),
      ...made[0],
    };
  }

  private on(samples: readonly Sample[]): Solutions {
    return new Solutions(this.state.program.problem, samples, ALLOWANCE);
  }

  /** The power of dt by which the levels between sub-steps stand off the solution. Smooth start values lack that offset. */
  private zigzag(step: StepExpansion, counts: (p: ErrorTerm["coefficient"]) => boolean): number | undefined {
    const powers = step.betweenSubsteps.flatMap((series) =>
      [...series].filter(([grade, p]) => degreesOf(grade).h === 0 && counts(p)).map(([grade]) => degreesOf(grade).dt),
    );
    return powers.length ? Math.min(...powers) : undefined;
  }

  /** The order that follows from the error of the one level that a stage of the start-up finds. */
  private localOrder(stage: Stage, samples: readonly Sample[]): number | null {
    const { program } = this.state;
    const within: Partial<Degrees> = { total: 10, ...(program.requiredStep ? { dt: 0 } : { h: 0 }) };
    const found = resultOrReason(() => {
      const { space, time } = this.expanded(samples, within, stage).found;
      return program.requiredStep ? space : time;
    });
    return typeof found === "number" ? Math.max(found + 1 - this.inTime, 0) : null;
  }
}
