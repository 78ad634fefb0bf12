/** Expands tableaux into stages for d(quantity)/dt = rate. */
import { DT } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import { div, type Expr, mul, ONE, type Sym, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { isConstant, mapSymbols, substitute } from "../../symbolic/traverse.ts";
import type { Form } from "../rewrite/form.ts";
import { atLevel, EMBEDDED, type Level, NEW, OLD, type StagePlan } from "./plan.ts";
import { rosenbrockStages } from "./rosenbrock.ts";
import type { Tableau } from "./tableau.ts";

const SCOPE = "runge-kutta";
const termsOf = (e: Expr) => collect(e, (symbol) => symbol.scope === SCOPE);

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

/** `split` divides a rate among the tableaux. With the `form` that they advance, Rosenbrock stages need fewer solves. */
export function rungeKuttaStages(
  tableaux: readonly Tableau[],
  split: (rate: Expr) => Expr[],
  form?: Form,
): { step: StagePlan[]; embedded?: StagePlan; embeddedIn?: Level } {
  const { c, alpha } = tableaux[0];
  if (alpha && tableaux.length === 1) return rosenbrockStages(tableaux[0], alpha, form);
  if (tableaux.some((each) => each.alpha)) {
    const remedy = "Remove `terms`, or use a pair of Runge-Kutta tableaux.";
    throw new InputError("a Rosenbrock tableau takes the Jacobian of the whole equation.", remedy, ["terms"]);
  }
  if (!tableaux.every((other) => other.c.length === c.length && other.c.every((node, i) => areEqual(node, c[i])))) {
    throw new InputError(
      "the tableaux have different nodes c.",
      "Give all classes of terms the same stages, as `theta` does.",
      ["terms"],
    );
  }
  const levels = stageLevels(tableaux);
  const endsOnLastStage = levels.includes(NEW);

  // The stage equations are first written in placeholders: the quantity at a level, and dt times a part of the rate.
  const meanings = new Map<Sym, { level: Level; part?: number }>();
  const placeholder = (level: Level, part?: number) => {
    const symbol = sym(`${level.name} ${part ?? ""}`, SCOPE);
    meanings.set(symbol, { level, part });
    return symbol;
  };
  const equationFor = (level: Level, weights: (tableau: Tableau) => readonly Expr[]) => {
    const increments = tableaux.flatMap((tableau, part) =>
      weights(tableau).map((w, j) => mul(w, placeholder(levels[j], part))),
    );
    return sub(sub(placeholder(level), placeholder(OLD)), sum(increments));
  };

  // A solved stage gives one rate as a difference of quantities. Later stages use that difference: it is cheaper
  // than the rate, and does not multiply the solve's round-off by a stiff operator.
  const known = new Map<Sym, Expr>();
  const withKnown = (e: Expr) => [...known].reduce((result, [symbol, value]) => substitute(result, symbol, value), e);
  const learn = (equation: Expr) => {
    const terms = termsOf(withKnown(equation));
    for (const level of tableaux.length === 1 ? levels.toReversed() : []) {
      const rate = placeholder(level, 0);
      const pivot = simplify(terms.get(rate) ?? ZERO);
      if (pivot === ZERO || !isConstant(pivot)) continue;
      terms.delete(rate);
      known.set(rate, sum([...terms].map(([symbol, weight]) => mul(symbol, simplify(div(mul(-1, weight), pivot))))));
      return;
    }
  };

  const plan = (name: string, unknowns: Level[], equations: Expr[]): StagePlan => {
    const reduced = equations.map((equation) => [...termsOf(withKnown(equation))]);
    equations.forEach(learn);
    return {
      kind: "solve",
      name,
      unknowns,
      combination: {
        split,
        equations: reduced.map((terms) =>
          terms.map(([symbol, weight]) => ({ level: OLD, ...meanings.get(symbol as Sym), weight: simplify(weight) })),
        ),
      },
      advance(law) {
        const parts = split(law.rate);
        const realize = (terms: [Expr, Expr][], flux: boolean) =>
          mapSymbols(sum(terms.map(([symbol, weight]) => mul(symbol, simplify(weight)))), (symbol) => {
            const meaning = meanings.get(symbol);
            if (!meaning) return undefined;
            if (flux !== (meaning.part !== undefined)) return ZERO;
            return meaning.part === undefined
              ? atLevel(law.quantity, meaning.level)
              : mul(DT, atLevel(parts[meaning.part], meaning.level));
          });
        return reduced.map((terms) => ({ storage: realize(terms, false), flux: realize(terms, true) }));
      },
    };
  };

  const stages = coupledBlocks(tableaux)
    .map((block) => block.filter((i) => levels[i] !== OLD))
    .filter((block) => block.length > 0)
    .map((block, _, all) => {
      const numbers = `stage${block.length > 1 ? "s" : ""} ${block.map((i) => i + 1).join(", ")}`;
      return plan(
        all.length === 1 && block.length === 1 && endsOnLastStage ? "the step" : numbers,
        block.map((i) => levels[i]),
        block.map((i) => equationFor(levels[i], ({ A }) => A[i])),
      );
    });
  if (!endsOnLastStage)
    stages.push(plan(stages.length ? "the new level" : "the step", [NEW], [equationFor(NEW, ({ b }) => b)]));
  // A stage of its own, and not a sum of the others, so that it obeys the boundary conditions and constraints as they do.
  const embedded = tableaux.every((each) => each.embedded)
    ? plan("the embedded solution", [EMBEDDED], [equationFor(EMBEDDED, (each) => each.embedded?.b ?? [])])
    : undefined;
  return { step: stages, embedded };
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
