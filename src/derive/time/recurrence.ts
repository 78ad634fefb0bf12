/** Stages by a recurrence, whose weights are sequences in the stage j and the number of stages s. */
import { DT, show } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { StageFamily, type StageWeights, sequence } from "../../numerics/stepping/stage-family.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import { call, type Expr, mul, type Sym, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import { conditionsOf, partsOf } from "../rewrite/form.ts";
import { range } from "../space/stencil.ts";
import { atLevel, type Level, NEW, OLD, type StagePlan } from "./plan.ts";
import { isSteadyAndLinear } from "./rosenbrock.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "./stepping.ts";

const SCOPE = "recurrence";
export const [STAGE, STAGES] = ["j", "s"].map((name) => sym(name, "stage"));

export interface Recurrence {
  /** The number of stages, or 0 where the spectral radius chooses it. */
  stages: Expr;
  /** Each sequence as one expression in j. A single number is a sequence that is read at 0. */
  sequences: ReadonlyMap<string, Expr>;
  /** The entry that each symbol in those stands for. A single number has no index. */
  entries: ReadonlyMap<Sym, { name: string; index?: Expr }>;
  /** The `StageWeights` of stage j. */
  weights: readonly Expr[];
  /** The same in numbers, at the values of the scheme's parameters. */
  family: StageFamily;
}

/** One equation of the declaration, with its left side read. */
interface Line {
  name: string;
  index?: Expr;
  text: string;
  place: number;
}

function readLine(equation: string, place: number): Line {
  const [left, text] = splitEquation(equation);
  const [, name, written] = /^\s*([^\s[]+)\s*(?:\[\s*(\d+|j|s)\s*\])?\s*$/.exec(left) ?? [];
  if (!name) throw new InputError(`"${left.trim()}" cannot be defined.`, "Write a name such as w, b[0], b[j] or u[s].");
  const index = written ? parse(written, { names: [], lookup: (word) => sym(word, STAGE.scope) }) : undefined;
  return { name: checkedName(name), index, text, place };
}

/** The lines of one name as one expression in j. A line for a single index wins over the line for j. */
function byCases(lines: readonly Line[], read: (line: Line) => Expr): Expr {
  const general = lines.find(({ index }) => index === STAGE || !index);
  const twice = lines.find((line, k) =>
    lines.slice(0, k).some(({ index }) => index === line.index || !index !== !line.index),
  );
  if (twice) throw new InputError(`${twice.name} is defined twice.`, "Remove one.", [twice.place]);
  if (!general) throw new InputError(`${lines[0].name}[j] is missing.`, "Give the rule for any j.", [lines[0].place]);
  return lines.reduceRight(
    (otherwise, line) =>
      line === general
        ? otherwise
        : call("if", call("<=", call("abs", sub(STAGE, line.index ?? 0)), 0), read(line), otherwise),
    read(general),
  );
}

class Reader {
  readonly entries = new Map<Sym, { name: string; index?: Expr }>();
  readonly scope: Scope;

  constructor(scheme: Scheme, lines: readonly Line[]) {
    const constants = schemeScope(scheme, { j: STAGE, s: STAGES, dt: DT });
    const clash = lines.find(({ name }) => constants.lookup(name) || name === "u_t");
    if (clash) throw new InputError(`the name "${clash.name}" is taken.`, "Choose another.", [clash.place]);
    const names = [...new Set([...lines.map(({ name }) => name), "u", "u_t"])];
    const entry = (name: string, index?: Expr) => {
      const line = lines.find((each) => each.name === (name === "u_t" ? "u" : name));
      if (!line) throw new InputError(`"${name}" is no sequence.`, suggest(name, names));
      if (!line.index !== !index)
        throw new InputError(`${name} ${index ? "has no" : "needs an"} index.`, `Write ${name}${index ? "" : "[j]"}.`);
      return this.symbolFor(name, index);
    };
    this.scope = {
      names: [...names, ...constants.names],
      lookup: (name) => (names.includes(name) ? entry(name) : constants.lookup(name)),
      indexed: (name, indices) => {
        if (indices.length === 1) return entry(name, indices[0]);
        throw new InputError(`${name} has one index.`, "Give the stage alone.");
      },
    };
  }

  private symbolFor(name: string, index?: Expr): Sym {
    const symbol = sym(index ? `${name}[${print(index)}]` : name, SCOPE);
    this.entries.set(symbol, { name, index });
    return symbol;
  }

  private readonly isOfField = (symbol: Sym) => symbol === DT || /^u(_t)?$/.test(this.entries.get(symbol)?.name ?? "");

  coefficient({ text, place, index }: Line): Expr {
    const value = within([place], () => parse(text, this.scope));
    const stray = symbolsOf(value).find((symbol) => this.isOfField(symbol) || (!index && symbol === STAGE));
    if (!stray) return value;
    throw new InputError(
      `this coefficient depends on ${stray.name}.`,
      "Use s and the parameters, and j in a sequence.",
      [place],
    );
  }

  /** The sum of the weights of u in the line of a stage, and then its `StageWeights`. */
  stage({ text, place, index = STAGE }: Line): Expr[] {
    const terms = within([place], () => collect(parse(text, this.scope), this.isOfField));
    const take = (monomial: Expr) => {
      const weight = terms.get(monomial) ?? ZERO;
      terms.delete(monomial);
      return weight;
    };
    const value = (at: Expr) => take(this.symbolFor("u", at));
    const slope = (at: Expr) => take(mul(DT, this.symbolFor("u_t", at)));
    const [first, firstSlope] = [value(ZERO), slope(ZERO)];
    const weights = [value(sub(index, 1)), value(sub(index, 2)), slope(sub(index, 1)), firstSlope];
    const [stray] = terms.keys();
    if (stray)
      throw new InputError(
        `a stage cannot take ${stray.kind === "num" ? "a term without u" : print(stray)}.`,
        "Write it in u[0], u[j-1] and u[j-2], and in dt*u_t[0] and dt*u_t[j-1].",
        [place],
      );
    return [sum([first, weights[0], weights[1]]), ...weights];
  }
}

/** The weights of each stage in numbers, for a number of stages. */
const ruleOf =
  ({ sequences, entries }: Omit<Recurrence, "family">, weights: readonly Expr[], parameters: Values) =>
  (stages: number) => {
    const numberOf = (e: Expr, j: number): number =>
      evaluate(e, (symbol) => {
        const entry = entries.get(symbol);
        if (entry) return known.get(entry.name)?.(numberOf(entry.index ?? ZERO, j)) ?? Number.NaN;
        return symbol === STAGE ? j : symbol === STAGES ? stages : parameters(symbol);
      });
    const known = new Map([...sequences].map(([name, e]) => [name, sequence((j) => numberOf(e, j))]));
    return (j: number) => weights.map((weight) => numberOf(weight, j));
  };

export function readRecurrence(scheme: Scheme): TimeRule {
  const { recurrence: equations = [], stages: count = 0, ...others } = scheme.time;
  const [stray] = Object.keys(others);
  if (stray) throw new InputError("this does not go with a recurrence.", "Remove it.", ["time", stray]);
  const stages = within(["time", "stages"], () => parse(count, schemeScope(scheme)));
  const { recurrence, total } = within(["time", "recurrence"], () => {
    const lines = equations.flatMap((each, place) =>
      each.split(";").flatMap((equation) => (equation.trim() ? within([place], () => readLine(equation, place)) : [])),
    );
    const reader = new Reader(scheme, lines);
    const named = (name: string) => lines.filter((line) => line.name === name);
    if (!named("u").some(({ index }) => index === STAGE))
      throw new InputError("no line gives u[j].", "Add one, such as u[j] = u[j-1] + dt/s*u_t[j-1].");
    const [total, ...weights] = range(0, 4).map((k) => byCases(named("u"), (line) => reader.stage(line)[k]));
    const names = new Set(lines.map(({ name }) => name).filter((name) => name !== "u"));
    const sequences = new Map(
      [...names].map((name) => [name, byCases(named(name), (line) => reader.coefficient(line))]),
    );
    return { recurrence: { stages, sequences, entries: reader.entries, weights }, total };
  });
  const parameters = parameterValues(scheme.parameters);
  const rule = ruleOf(recurrence, recurrence.weights, parameters) as (
    stages: number,
  ) => (j: number) => number[] & StageWeights;
  const family = new StageFamily(rule, evaluate(stages, parameters));
  const sample = family.with(family.given || family.first.stages + 3).stages;
  const totalAt = ruleOf(recurrence, [total], parameters)(sample);
  const wrong = range(1, sample).find((j) => !(Math.abs(totalAt(j)[0] - 1) < 1e-6));
  if (wrong)
    throw new InputError(
      `in stage ${wrong} of ${sample}, the weights of u add up to ${Number(totalAt(wrong)[0].toPrecision(6))}.`,
      "Make them add up to 1, so that a steady state stays as it is.",
      ["time", "recurrence"],
    );
  const description = `a recurrence of ${family.given ? `${family.given} stages` : "as many stages as the spectral radius needs"}`;
  return { description, tableaux: [], recurrence: { ...recurrence, family } };
}

/**
 * The step holds Euler's step alone, from which the solver takes the slope of each stage. It combines the stages as arrays,
 * which keeps the conditions and constraints only if they are linear and steady. Otherwise a projection restores them.
 */
export function byRecurrence(time: TimeRule, { form }: Posed): Stepping {
  const stored = form.laws.find((law) => law.kind === "evolution" && !isSteadyAndLinear(law.quantity));
  if (stored)
    throw new InputError(
      `a recurrence takes means of the fields, and the equation advances ${show(partsOf(stored)[0])}, which is not linear and steady in them.`,
      `Write the equation for ${stored.field}_t, or use a tableau.`,
    );
  const from = (name: string, level: Level): StagePlan => ({
    kind: "solve",
    name,
    unknowns: [level],
    converges: true,
    advance: ({ quantity, rate }) => [
      {
        storage: sub(atLevel(quantity, level), atLevel(quantity, OLD)),
        flux: mul(-1, level.time, DT, atLevel(rate, OLD)),
      },
    ],
  });
  const keeps = [...form.laws, ...conditionsOf(form)].every((law) => isSteadyAndLinear(partsOf(law)[0]));
  const projection = keeps ? undefined : from("the conditions at a stage", { ...NEW, time: ZERO });
  return { ...ONE_STEP, form, time, step: [from("Euler's step, for the slope of a stage", NEW)], projection };
}
