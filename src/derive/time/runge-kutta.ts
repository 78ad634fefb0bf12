/** A time rule that is a tableau, or one for each of some classes of terms, as stages for d(quantity)/dt = rate. */

import { DT } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { isDependent } from "../../model/scheme/dependent.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import { div, type Expr, mul, neg, ONE, type Sym, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { isConstant, substitute } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import type { Evolution, Form } from "../rewrite/form.ts";
import type { Combination } from "./plan.ts";
import { atLevel, EMBEDDED, type Level, NEW, OLD, type StagePlan } from "./plan.ts";
import { isBlind, rosenbrockStages } from "./rosenbrock.ts";
import type { Stepping, TimeRule } from "./stepping.ts";
import { ONE_STEP } from "./stepping.ts";
import type { Tableau } from "./tableau.ts";
import { readTableau } from "./tableau.ts";
import { termSplitter } from "./terms.ts";

const SCOPE = "runge-kutta";

/** Runs of stages that need no later stage, and so are solved together. */
function coupledBlocks(tableaux: readonly Tableau[]): number[][] {
  const blocks: number[][] = [];
  for (let first = 0, last = 0, i = 0; i < tableaux[0].b.length; i++) {
    last = Math.max(last, i, ...tableaux.map(({ A }) => A[i].findLastIndex((entry) => entry !== ZERO)));
    if (i < last) continue;
    blocks.push(range(first, last));
    first = last + 1;
  }
  return blocks;
}

function requireSameNodes(tableaux: readonly Tableau[]): void {
  const [{ c }] = tableaux;
  if (tableaux.some(({ alpha }) => alpha)) {
    const remedy = "Remove `terms`, or use a pair of Runge-Kutta tableaux.";
    throw new InputError("a Rosenbrock tableau takes the Jacobian of the whole equation.", remedy, ["terms"]);
  }
  if (!tableaux.every((other) => other.c.length === c.length && other.c.every((node, i) => areEqual(node, c[i])))) {
    const remedy = "Give all classes of terms the same stages, as `theta` does.";
    throw new InputError("the tableaux have different nodes c.", remedy, ["terms"]);
  }
}

type Term = Combination["equations"][number][number];

/** The stage equations in placeholders, which stand for the quantity at a level, or for dt times a part of the rate there. */
class StageEquations {
  private readonly meanings = new Map<Sym, Omit<Term, "weight">>();
  /** The rates that earlier stages give as differences of quantities. */
  private readonly known = new Map<Sym, Expr>();

  constructor(
    private readonly tableaux: readonly Tableau[],
    private readonly levels: readonly Level[],
  ) {}

  /** The equations of levels that are solved for together. Each level has a row of weights in each tableau. */
  solve(rows: readonly (readonly [Level, (tableau: Tableau) => readonly Expr[]])[]): Term[][] {
    const equations = rows.map(([level, weightsIn]) => {
      const increments = this.tableaux.flatMap((tableau, part) =>
        weightsIn(tableau).map((weight, j) => mul(weight, this.placeholder(this.levels[j], part))),
      );
      return sub(sub(this.placeholder(level), this.placeholder(OLD)), sum(increments));
    });
    const terms = equations.map((equation) =>
      [...this.termsOf(equation)].map(([symbol, weight]) => ({
        level: OLD,
        ...this.meanings.get(symbol as Sym),
        weight: simplify(weight),
      })),
    );
    if (this.tableaux.length === 1) for (const equation of equations) this.eliminateRate(equation);
    return terms;
  }

  private placeholder(level: Level, part?: number): Sym {
    const symbol = sym(`${level.name} ${part ?? ""}`, SCOPE);
    this.meanings.set(symbol, { level, part });
    return symbol;
  }

  private termsOf(equation: Expr): Map<Expr, Expr> {
    const reduced = [...this.known].reduce((e, [rate, value]) => substitute(e, rate, value), equation);
    return collect(reduced, ({ scope }) => scope === SCOPE);
  }

  /**
   * A solved stage gives one rate as a difference of quantities. Later stages use that difference: it is cheaper than the
   * rate, and does not multiply the solve's round-off by a stiff operator.
   */
  private eliminateRate(equation: Expr): void {
    const terms = this.termsOf(equation);
    for (const level of this.levels.toReversed()) {
      const rate = this.placeholder(level, 0);
      const pivot = simplify(terms.get(rate) ?? ZERO);
      if (pivot === ZERO || !isConstant(pivot)) continue;
      terms.delete(rate);
      this.known.set(rate, sum([...terms].map(([symbol, weight]) => mul(symbol, simplify(div(neg(weight), pivot))))));
      return;
    }
  }
}

function planOf(name: string, unknowns: readonly Level[], combination: Combination): StagePlan {
  const advance = ({ quantity, rate }: Evolution) => {
    const parts = combination.split(rate);
    return combination.equations.map((terms) => ({
      storage: sum(
        terms.map(({ level, part, weight }) => (part === undefined ? mul(weight, atLevel(quantity, level)) : ZERO)),
      ),
      flux: sum(
        terms.map(({ level, part, weight }) =>
          part === undefined ? ZERO : mul(weight, mul(DT, atLevel(parts[part], level))),
        ),
      ),
    }));
  };
  return { kind: "solve", name, unknowns, combination, advance };
}

/** `split` divides a rate among the tableaux. With the `form` that they advance, Rosenbrock stages need fewer solves. */
export function rungeKuttaStages(
  tableaux: readonly Tableau[],
  split: (rate: Expr) => Expr[],
  form?: Form,
): { step: StagePlan[]; embedded?: StagePlan; embeddedIn?: Level } {
  const { alpha } = tableaux[0];
  if (alpha && tableaux.length === 1) return rosenbrockStages(tableaux[0], alpha, form);
  requireSameNodes(tableaux);
  const levels = stageLevels(tableaux);
  const endsOnLastStage = levels.includes(NEW);
  const equations = new StageEquations(tableaux, levels);
  const plan = (name: string, rows: Parameters<StageEquations["solve"]>[0]) =>
    planOf(
      name,
      rows.map(([level]) => level),
      { split, equations: equations.solve(rows) },
    );

  const blocks = coupledBlocks(tableaux)
    .map((block) => block.filter((i) => levels[i] !== OLD))
    .filter((block) => block.length > 0);
  const isOneStage = blocks.flat().length === 1 && endsOnLastStage;
  const step = blocks.map((block) => {
    const name = isOneStage ? "the step" : `stage${block.length > 1 ? "s" : ""} ${block.map((i) => i + 1).join(", ")}`;
    return plan(
      name,
      block.map((i) => [levels[i], ({ A }) => A[i]]),
    );
  });
  if (!endsOnLastStage) step.push(plan(step.length ? "the new level" : "the step", [[NEW, ({ b }) => b]]));
  // A stage of its own, and not a sum of the others, so that it obeys the boundary conditions and constraints as they do.
  const embedded = tableaux.every((each) => each.embedded)
    ? plan("the embedded solution", [[EMBEDDED, (each) => each.embedded?.b ?? []]])
    : undefined;
  return { step, embedded };
}

/** The level of each stage. A stage that takes no rate is the old level, and a last one with the weights b is the new level. */
export function stageLevels(tableaux: readonly Tableau[]): Level[] {
  const [{ c }] = tableaux;
  const isNew = (i: number) =>
    i === c.length - 1 &&
    c[i] === ONE &&
    tableaux.every(({ A, b }) => b.every((weight, j) => areEqual(weight, A[i][j])));
  return c.map((time, i) => {
    if (time === ZERO && tableaux.every(({ A }) => A[i].every((entry) => entry === ZERO))) return OLD;
    return isNew(i) ? NEW : { name: String(i + 1), time };
  });
}

export function readTableaux(scheme: Scheme): TimeRule {
  const { tableau = "", terms = {} } = scheme.time;
  const read = (declared: typeof tableau, ...path: string[]) =>
    within(path, () => readTableau(declared, schemeScope(scheme, {}, "step"), scheme.library.tableaux));
  const main = read(tableau, "tableau");
  const others = Object.keys(terms).map((name) => [name, read(terms[name], "terms", name)] as const);
  const tableaux = [...others, ["", main] as const];
  const varies = tableaux.some(([, { A, b, c }]) => [...A.flat(), ...b, ...c].some(isDependent));
  return {
    description: [main.name, ...others.map(([name, other]) => `for ${name}, ${other.name}`)].join("; "),
    ...(varies ? { tableaux: [], dependent: tableaux } : { tableaux }),
  };
}

export function byTableaux(time: TimeRule, { scheme, form }: Posed): Stepping {
  const declared = time.dependent ?? time.tableaux;
  const classes = declared.slice(0, -1).map(([name]) => name);
  const split = within(["terms"], () => termSplitter(classes, form));
  const tableaux = declared.map(([, each]) => each);
  const { step, ...pair } = rungeKuttaStages(tableaux, split, form);
  const blind = isBlind(tableaux[0], parameterValues(scheme.parameters));
  return { ...ONE_STEP, form, time, step, ...(!blind && pair) };
}
