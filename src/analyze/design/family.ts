/** A family of schemes: a program in which some parameters are left as symbols, and the conditions on those for each order. */

import type { LocalProgram, Program } from "../../derive/program/program.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { H, SPACINGS } from "../../model/jets.ts";
import { atValues, parameterValues } from "../../model/parameters.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  add,
  div,
  type Expr,
  factorial,
  mul,
  num,
  ONE,
  pow,
  type Sym,
  sub,
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { combinations } from "../../symbolic/lists.ts";
import { expressionOf } from "../../symbolic/sparse.ts";
import { dependsOn, isConstant, mapChildren, memoized } from "../../symbolic/traverse.ts";
import { activeTableaux } from "../order/time-order.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { grossSize } from "../problem/state.ts";
import { inArithmetic, precisionOf } from "../tableau/precision.ts";
import { tableauAt } from "../tableau/tableau.ts";
import { MAX_ORDER, treeConditions } from "../tableau/trees.ts";
import { semidiscrete } from "../truncation/leading.ts";
import { anySolution } from "../truncation/samples.ts";
import { degreesOf, upTo } from "../truncation/series.ts";
import { Solutions } from "../truncation/solutions.ts";
import { StepExpansion } from "../truncation/step.ts";
import type { System } from "./members.ts";

/** The most multiplications of terms that one expansion may take. */
const ALLOWANCE = 300_000;
const MAX_POWER = { space: 24, time: 12, tied: 12 };
const MAX_SPLITTING = 8;

/** The samples of an expansion give a symbol of such a scope arbitrary values. */
const SCOPE = "~design";
export const designSymbol = (name: string): Sym => sym(name, SCOPE);
export const isDesigned = (symbol: Sym): boolean => symbol.scope === SCOPE;

export interface Family {
  /** At the declared values. */
  program: Program;
  unknowns: readonly Sym[];
  /** The value of each unknown before the design, and of each other new name in a tie. */
  declared: ReadonlyMap<Sym, Expr>;
  /** dt as a multiple of a power of h, where the two are tied. */
  step?: Expr;
}

/** The conditions that a family must meet to get from each order to the next. */
export interface Ladder {
  /** No order beyond this is sought. */
  top: number;
  /** What must vanish for the order to pass `power`. */
  conditions(power: number): readonly Expr[];
  /** The term of that power in the error of each equation, where it is known. */
  terms?(power: number): ReadonlyMap<string, Expr>;
}

export const conditionsFor = (ladder: Ladder | undefined, order: number): Expr[] =>
  Array.from({ length: order }, (_, power) => ladder?.conditions(power) ?? []).flat();

/** The program with other values for some of its scheme's parameters. Its rows hold those as symbols, so they need no change. */
export function withValues<Kind extends Program>(program: Kind, value: (symbol: Sym) => Expr | undefined): Kind {
  const parameters = program.scheme.parameters.map((each) => {
    const own = value(designSymbol(each.symbol.name));
    return own ? { symbol: each.symbol, value: own } : each;
  });
  return { ...program, scheme: { ...program.scheme, parameters } };
}

export const inSymbols = <Kind extends Program>(program: Kind, unknowns: readonly Sym[]): Kind =>
  withValues(program, (symbol) => (unknowns.includes(symbol) ? symbol : undefined));

/** The problem's parameters and the declared values, in numbers. */
export function numbersOf({ program, declared }: Family): Values {
  const stated = parameterValues(program.problem.parameters);
  return (symbol) => (declared.has(symbol) ? evaluate(declared.get(symbol) ?? ZERO, stated) : stated(symbol));
}

export const systemOf = (family: Family, equations: readonly Expr[]): System => ({
  ...family,
  equations,
  values: (symbol) => (SPACINGS.includes(symbol) ? 1 : numbersOf(family)(symbol)),
  positive: family.step,
});

/** The problem's parameters stay symbols. But a term that one of them turns off is gone, and their signs are known. */
function asPosed({ problem: { parameters } }: Program): (e: Expr) => Expr {
  const values = parameterValues(parameters);
  return memoized<Expr>((e, recurse) => {
    const value = parameters.find(({ symbol }) => symbol === e)?.value;
    if (value) return value === ZERO || !isConstant(value) ? recurse(value) : e;
    const sign = e.kind === "call" && ["abs", "sign"].includes(e.name) && Math.sign(evaluate(e.args[0], values));
    if (sign && e.kind === "call") return e.name === "abs" ? mul(sign, recurse(e.args[0])) : num(sign);
    return mapChildren(e, recurse);
  });
}

/** A list that is made as far as it is read, and in order. */
function lazily<Item>(make: (k: number) => Item): (k: number) => Item {
  const made: Item[] = [];
  return (k) => {
    while (made.length <= k) made.push(make(made.length));
    return made[k];
  };
}

const varies = ({ scope }: Sym) => ![SCOPE, "problem", "constant"].includes(scope);

/** The conditions that the Taylor expansion of a step gives: in h, in dt, or in h with dt tied to it on equal cells. */
export function byExpansion(family: Family, program: LocalProgram, along: keyof typeof MAX_POWER): Ladder {
  const symbolic = { ...inSymbols(program, family.unknowns), requiredStep: along === "tied" ? family.step : undefined };
  const solutions = new Solutions(program.problem, anySolution(dispersionOf(program).state), ALLOWANCE);
  const alone = along === "space" && (program.time.tableaux.length || program.time.recurrence || program.memories);
  const expansion = lazily(() => {
    const step = alone ? undefined : new StepExpansion(symbolic, solutions);
    return step ? step.residuals.bind(step) : semidiscrete(symbolic, solutions);
  });
  const [own, other] = along === "time" ? (["dt", "h"] as const) : (["h", "dt"] as const);
  const posed = asPosed(program);
  const equalCells = memoized<Expr>((e, recurse) => (SPACINGS.includes(e as Sym) ? H : mapChildren(e, recurse)));
  const terms = lazily((power) => {
    const found = expansion(0)({ ...upTo(power), [other]: 0 }).map((series, k) => {
      const kept = [...series].filter(([grade]) => Math.max(degreesOf(grade)[own], 0) === power);
      const term = posed(sum(kept.map(([grade, p]) => mul(grade, expressionOf(solutions.pruned(p))))));
      return [program.form.laws[k]?.field ?? `${k}`, along === "tied" ? equalCells(term) : term] as const;
    });
    return new Map(found.filter(([, term]) => term !== ZERO));
  });
  const conditions = lazily((power) =>
    [...terms(power).values()].flatMap((term) =>
      [...collect(term, varies)].map(([monomial, coefficient]) => {
        if (dependsOn(monomial, isDesigned)) throw new Intractable("the error is no polynomial in the free parameters");
        return coefficient;
      }),
    ),
  );
  return { top: MAX_POWER[along], conditions, terms };
}

/** The conditions of rooted trees. With `linear`, only those that a linear problem with constant data sees. */
export function byTrees({ program, unknowns }: Family, linear: boolean, rule?: Tableau): Ladder {
  const tableauxIn = (each: Program) => (rule ? [tableauAt(rule, each.scheme.parameters)] : activeTableaux(each));
  const orders = treeConditions(inArithmetic(tableauxIn(inSymbols(program, unknowns))), linear);
  // Entries that are rounded meet their own conditions only so well.
  const { tolerance = 0 } = precisionOf(tableauxIn(program));
  const conditions = lazily(() =>
    [...(orders.next().value ?? [])]
      .map(({ value, required }) => sub(value as Expr, required))
      .filter((miss) => !(Math.abs(evaluate(miss)) <= 100 * tolerance)),
  );
  return { top: MAX_ORDER, conditions };
}

/**
 * The conditions of a splitting on any equation: the product of its flows gives each word in the parts the weight that the
 * exponential of their sum gives it. Lyndon's words settle all the others. Each part's tableau must have the order too.
 */
export function byFlows(family: Family): Ladder {
  const { time, scheme } = inSymbols(family.program, family.unknowns);
  const flows = (time.flows ?? []).map((flow) => ({ ...flow, share: atValues(flow.share, scheme.parameters) }));
  const parts = [...new Set(flows.map(({ part }) => part))];
  const rules = [...new Set(flows.map(({ rule }) => rule))].flatMap((rule) =>
    typeof rule === "object" ? byTrees(family, false, rule) : [],
  );
  // The weights of a word's beginnings, as one flow after another adds its letters to them.
  const weightOf = (word: readonly number[]) =>
    flows.reduce<Expr[]>(
      (before, { part, share }) =>
        before.map((total, end) => {
          let weight = total;
          for (let n = 1; parts[word[end - n]] === part; n++)
            weight = add(weight, div(mul(before[end - n], pow(share, n)), factorial(n)));
          return weight;
        }),
      [ONE, ...word.map(() => ZERO)],
    )[word.length];
  const isLyndon = (word: readonly number[]) => word.every((_, k) => k === 0 || `${word}` < `${word.slice(k)}`);
  const conditions = lazily((power) => [
    ...combinations(Array(power + 1).fill([...parts.keys()]) as number[][])
      .filter(isLyndon)
      .map((word) => sub(weightOf(word), div(1, factorial(word.length)))),
    ...rules.flatMap((rule) => rule.conditions(power)),
  ]);
  return { top: MAX_SPLITTING, conditions };
}

/** The step that a scheme ties to h by itself. */
export const ownStep = (program: Program, unknowns: readonly Sym[]): Expr | undefined =>
  program.requiredStep && atValues(program.requiredStep, inSymbols(program, unknowns).scheme.parameters);

/** Whether a condition holds at these numbers, as far as round-off and rounded decimals show. */
export function vanishesAt(condition: Expr, values: Values): boolean {
  const at: Values = (symbol) => (SPACINGS.includes(symbol) ? 1 : values(symbol));
  return Math.abs(evaluate(condition, at)) <= 1e-10 * grossSize(condition, at);
}
