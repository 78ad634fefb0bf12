/** Short names for what would hide the unknowns of a step: data, integrals, and the weights of a basis. */

import { concise } from "../../../analyze/algebra/concise.ts";
import type { Level } from "../../../derive/time/plan.ts";
import { axisBeside, DT, isCoordinate, isJet, show, T } from "../../../model/jets.ts";
import { hasScalars, scalarsIn } from "../../../model/scalars.ts";
import {
  add,
  childrenOf,
  type Expr,
  looksNegative,
  mul,
  neg,
  num,
  product,
  type Sym,
  sub,
  sum,
  sym,
  ZERO,
} from "../../../symbolic/expr.ts";
import { areEqual, isAlgebraic } from "../../../symbolic/simplify.ts";
import { contains, dependsOn, mapChildren, memoized, substitute } from "../../../symbolic/traverse.ts";
import type { Letters } from "../notation/letters.ts";

/** Data of more characters get a name, which they need sooner if they vary in time. */
const [LONGEST_DATUM, LONGEST_IN_TIME] = [24, 5];

/** A stage stands in parentheses, which tell it from a node. */
export const levelText = (name: string): string => (/^(n($|[-+])|\*$)/.test(name) ? name : `(${name})`);

export class Names {
  readonly definitions: Record<string, string> = {};
  private readonly weights = new Map<Expr, Sym>();
  private readonly constants = new Map<string, string>();
  private readonly data = new Map<Expr, string>();

  constructor(
    private readonly letters: Letters,
    private readonly levels: readonly Level[],
    /** The data that the rest of the report has given names. */
    private readonly abbreviations: Readonly<Record<string, string>>,
    /** The symbol of a datum that may vary in space, at a time that is counted in steps. */
    private readonly symbolOf: (name: string, varies: boolean, time?: Expr) => Sym,
  ) {}

  /** Gives each long piece of data one name, at whichever time it is taken. */
  readonly inData = memoized<Expr>((e, recurse) => {
    const varies = (part: Expr) => dependsOn(part, (symbol) => symbol === T || isCoordinate(symbol));
    const isDatum = (part: Expr) => varies(part) && !dependsOn(part, isJet) && !hasScalars(part);
    if (!varies(e) || axisBeside(e) >= 0) return e;
    const [data, others] = [true, false].map((wanted) => childrenOf(e).filter((part) => isDatum(part) === wanted));
    if (e.kind === "product" && data.length && product(data) !== e)
      return mul(num(e.coefficient), recurse(product(data)), ...others.map(recurse));
    if (e.kind === "sum" && data.length && !isDatum(e)) return add(recurse(sum(data)), ...others.map(recurse));
    const times = [ZERO, ...this.levels.map(({ time }) => time), num(1, 2)].filter(({ kind }) => kind === "num");
    const at = (time: Expr) => substitute(e, T, sub(T, mul(time, DT)));
    const time = isDatum(e) && times.find((each) => !contains(at(each), DT));
    if (!time) return mapChildren(e, recurse);
    if (show(at(time)).length <= (contains(e, T) ? LONGEST_IN_TIME : LONGEST_DATUM)) return e;
    const sign = looksNegative(at(time)) ? neg : (part: Expr) => part;
    const datum = sign(at(time));
    const [known] = Object.entries(this.abbreviations).find(([, text]) => text === show(datum)) ?? [];
    const name = known ?? this.data.get(datum) ?? `${this.letters.g}_${this.data.size + 1}`;
    if (!known) {
      this.data.set(datum, name);
      this.definitions[name] = show(datum);
    }
    return sign(this.symbolOf(name, dependsOn(e, isCoordinate), contains(e, T) ? time : undefined));
  });

  /** A weight that holds functions gets a name, as in the papers on such bases. */
  weight(weight: Expr): Expr {
    if (isAlgebraic(weight)) return weight;
    for (const [known, name] of this.weights)
      for (const ratio of [1, -1, 2, -2]) if (areEqual(weight, mul(ratio, known))) return mul(ratio, name);
    const name = this.defined(concise(weight));
    this.weights.set(weight, name);
    return name;
  }

  /** A number that is found from the whole grid. A long one gets a name. */
  scalar(symbol: Sym): Sym {
    const inner = scalarsIn(symbol).slice(0, -1).toReversed();
    const whole = inner.reduce((text, each) => text.replaceAll(show(each), this.scalar(each).name), show(symbol));
    const text = whole.replace(/(?<=\[)[^\]()]+(?=\])/g, levelText);
    return text.length > LONGEST_DATUM ? this.defined(text) : sym(text, "~node");
  }

  private defined(text: string): Sym {
    const name = this.constants.get(text) ?? `${this.letters.sigma}_${this.constants.size + 1}`;
    this.constants.set(text, name);
    this.definitions[name] = text;
    return sym(name, "~node");
  }
}
