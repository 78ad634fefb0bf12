/** Stages by a recurrence, whose weights are sequences in the stage j and the number of stages s. */
import { DT } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { StageFamily, sequence } from "../../numerics/stepping/recurrence/stage-family.ts";
import { cached } from "../../symbolic/cache.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import { type Expr, mul, type Sym, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { plainText, suggest } from "../../symbolic/spelling.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";

const [STAGE, STAGES] = ["j", "s"].map((name) => sym(name, "stage"));
const PLACE = ["recurrence"];

/** A value for each j: that of the first case with this index, or else the general one. */
export interface Cases<Value> {
  special: readonly { index: Expr; value: Value }[];
  general: Value;
}

export interface Recurrence {
  /** The number of stages, or 0 where the spectral radius chooses it. */
  stages: Expr;
  /** The coefficients by name. A single number is a sequence that is read at 0. */
  sequences: ReadonlyMap<string, Cases<Expr>>;
  /** The entry that each symbol in those stands for. A single number has no index. */
  entries: ReadonlyMap<Sym, { name: string; index?: Expr }>;
  /** The weight of u[0] in stage j, and then its `StageWeights`. */
  weights: Cases<readonly Expr[]>;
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
  const [, name, written] = /^\s*([^\s[]+)\s*(?:\[\s*(\d+|j|s)\s*\])?\s*$/.exec(plainText(left)) ?? [];
  if (!name) throw new InputError(`"${left.trim()}" cannot be defined.`, "Write a name such as w, b[0], b[j] or u[s].");
  const index = written ? parse(written, { names: [], lookup: (word) => sym(word, STAGE.scope) }) : undefined;
  return { name: checkedName(name), index, text, place };
}

function casesOf<Value>(lines: readonly Line[], read: (line: Line) => Value): Cases<Value> {
  const overlap = (a: Line, b: Line) => a.index === b.index || !a.index || !b.index;
  const twice = lines.find((line, k) => lines.slice(0, k).some((earlier) => overlap(earlier, line)));
  if (twice) throw new InputError(`${twice.name} is defined twice.`, "Remove one.", [twice.place]);
  const general = lines.find(({ index = STAGE }) => index === STAGE);
  if (!general) throw new InputError(`${lines[0].name}[j] is missing.`, "Give the rule for any j.", [lines[0].place]);
  const placed = (line: Line) => within([line.place], () => read(line));
  const special = lines.flatMap((line) => (line === general ? [] : { index: line.index ?? ZERO, value: placed(line) }));
  return { special, general: placed(general) };
}

class Reader {
  readonly entries = new Map<Sym, { name: string; index?: Expr }>();
  private readonly scope: Scope;

  constructor(scheme: Scheme, lines: readonly Line[]) {
    const constants = schemeScope(scheme, { j: STAGE, s: STAGES, dt: DT });
    const shadow = scheme.parameters.find(({ symbol }) => ["j", "s", "dt"].includes(symbol.name));
    if (shadow) throw new InputError(`${shadow.symbol.name} has its own meaning here.`, "Rename that parameter.");
    const clash = lines.find(({ name }) => constants.lookup(name) || name === "u_t");
    if (clash) throw new InputError(`the name "${clash.name}" is taken.`, "Choose another.", [clash.place]);
    const names = [...new Set([...lines.map(({ name }) => name), "u_t"])];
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

  coefficient({ text, index }: Line): Expr {
    const value = parse(text, this.scope);
    const stray = symbolsOf(value).find((symbol) => this.isOfStep(symbol) || (!index && symbol === STAGE));
    if (!stray) return value;
    throw new InputError(`a coefficient depends on ${stray.name}.`, "Use s and the parameters, and j in a sequence.");
  }

  stage({ text, index = STAGE }: Line): Expr[] {
    const terms = collect(parse(text, this.scope), (symbol) => this.isOfStep(symbol));
    const take = (monomial: Expr) => {
      const weight = terms.get(monomial) ?? ZERO;
      terms.delete(monomial);
      return weight;
    };
    const value = (at: Expr) => take(this.symbolFor("u", at));
    const slope = (at: Expr) => take(mul(DT, this.symbolFor("u_t", at)));
    const [first, firstSlope] = [value(ZERO), slope(ZERO)];
    const weights = [first, value(sub(index, 1)), value(sub(index, 2)), slope(sub(index, 1)), firstSlope];
    const [stray] = terms.keys();
    if (!stray) return weights;
    throw new InputError(
      `a stage cannot take ${stray.kind === "num" ? "a term without u" : print(stray)}.`,
      "Write it in u[0], u[j-1] and u[j-2], and in dt*u_t[0] and dt*u_t[j-1].",
    );
  }

  private symbolFor(name: string, index?: Expr): Sym {
    const symbol = sym(index ? `${name}[${print(index)}]` : name, "recurrence");
    this.entries.set(symbol, { name, index });
    return symbol;
  }

  private isOfStep(symbol: Sym): boolean {
    return symbol === DT || ["u", "u_t"].includes(this.entries.get(symbol)?.name ?? "");
  }
}

/** The weights of each stage in numbers, for a number of stages. */
function weightsFor({ sequences, entries, weights }: Recurrence, parameters: Values, stages: number) {
  const numberOf = (e: Expr, j: number): number =>
    evaluate(e, (symbol) => {
      const entry = entries.get(symbol);
      if (entry) return known.get(entry.name)?.(numberOf(entry.index ?? ZERO, j)) ?? Number.NaN;
      return symbol === STAGE ? j : symbol === STAGES ? stages : parameters(symbol);
    });
  const at = <Value>({ special, general }: Cases<Value>, j: number) =>
    special.find(({ index }) => numberOf(index, j) === j)?.value ?? general;
  const known = new Map([...sequences].map(([name, cases]) => [name, sequence((j) => numberOf(at(cases, j), j))]));
  return (j: number) => at(weights, j).map((weight) => numberOf(weight, j));
}

export function readEquations(scheme: Scheme): Recurrence {
  const { recurrence = [], stages = 0 } = scheme.time;
  const count = within(["stages"], () => parse(stages, schemeScope(scheme)));
  return within(PLACE, () => {
    const lines = recurrence.flatMap((each, place) =>
      each.split(";").flatMap((equation) => (equation.trim() ? within([place], () => readLine(equation, place)) : [])),
    );
    const named = (name: string) => lines.filter((line) => line.name === name);
    if (!named("u").some(({ index }) => index === STAGE))
      throw new InputError("no line gives u[j].", "Add one, such as u[j] = u[j-1] + dt/s*u_t[j-1].");
    const reader = new Reader(scheme, lines);
    const names = [...new Set(lines.map(({ name }) => name))].filter((name) => name !== "u");
    return {
      stages: count,
      sequences: new Map(names.map((name) => [name, casesOf(named(name), (line) => reader.coefficient(line))])),
      weights: casesOf(named("u"), (line) => reader.stage(line)),
      entries: reader.entries,
    };
  });
}

/** The methods of a scheme's recurrence at the values of its parameters, if it has one. */
export const familyOf = cached((scheme: Scheme): StageFamily | undefined => {
  if (!scheme.time.recurrence) return undefined;
  const [recurrence, parameters] = [readEquations(scheme), parameterValues(scheme.parameters)];
  const family = new StageFamily(
    (stages) => {
      const weightsAt = weightsFor(recurrence, parameters, stages);
      return (j) => {
        const [, last, before, slope, firstSlope] = weightsAt(j);
        return [last, before, slope, firstSlope];
      };
    },
    evaluate(recurrence.stages, parameters),
  );
  // A solver takes the weight of u[0] from the others, so the declared one must be that.
  const { stages } = family.with(family.given || family.first.stages + 3);
  const weightsAt = weightsFor(recurrence, parameters, stages);
  for (const j of range(1, stages)) {
    const [first, last, before] = weightsAt(j);
    const total = Number((first + last + before).toPrecision(6));
    const remedy = "Make them add up to 1, so that a steady state stays as it is.";
    if (total !== 1)
      throw new InputError(`in stage ${j} of ${stages}, the weights of u add up to ${total}.`, remedy, PLACE);
  }
  return family;
});
