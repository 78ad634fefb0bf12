/** The two passes between exact expressions and statements: share subexpressions, and hoist them out of loops. */

import type { Row } from "../../derive/program/linearize.ts";
import type { Program } from "../../derive/program/program.ts";
import { axisBeside, type Jet, jetsIn } from "../../model/jets.ts";

import {
  add,
  call,
  childrenOf,
  coefficientOf,
  type Expr,
  looksNegative,
  mul,
  neg,
  num,
  product,
  type Sym,
  sum,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { block, type Code } from "../text/code.ts";
import { type Context, isUnrolled, local } from "../text/context.ts";

/** What a solve evaluates of some rows. */
export const evaluated = (rows: readonly Row[]): Expr[] =>
  rows.flatMap(({ residual, jacobian }) => [residual, ...jacobian.values()]);

/** The jets that some rows need a stencil for. */
export const jetsRead = (rows: readonly Row[]): Jet[] =>
  jetsIn(...evaluated(rows), ...rows.flatMap(({ jacobian }) => [...jacobian.keys()]));

/** A part that is to have a statement of its own. Unmarked, a sum would merge with the sum around it, and a product likewise. */
export const temporary = (e: Expr): Expr => call("temporary", e);
const isTemporary = (e: Expr) => e.kind === "call" && e.name === "temporary";

const isAtom = (e: Expr) => e.kind === "num" || e.kind === "sym";
const isNegated = (e: Expr) => e.kind === "product" && looksNegative(e);

function repeatedParts(roots: readonly Expr[]): Set<Expr> {
  const seen = new Set<Expr>();
  const repeated = new Set<Expr>();
  const visit = (found: Expr) => {
    const e = isNegated(found) ? neg(found) : found;
    if (isAtom(e)) return;
    if (seen.has(e)) return void repeated.add(e);
    seen.add(e);
    childrenOf(e).forEach(visit);
    if (e.kind === "power" && isUnrolled(e.exponent) && e.exponent !== num(-1)) visit(e.base);
  };
  roots.forEach(visit);
  return repeated;
}

/** Straight-line code that computes each repeated part of its roots once, just before its first use. */
export class Sequence {
  private lines: string[] = [];
  private readonly loaded = new Set<Sym>();
  private readonly shorten: (e: Expr) => Expr;

  /**
   * `source` gives the code for a symbol that this sequence must itself define. `names` has the parts that are to
   * be defined under a name of their own, repeated or not.
   */
  constructor(
    private readonly context: Context<Program>,
    roots: readonly Expr[],
    private readonly source: (symbol: Sym) => string | undefined = () => undefined,
    names?: { prefix: string; of: ReadonlyMap<Expr, Sym> },
  ) {
    const repeated = repeatedParts(roots);
    let count = names?.of.size ?? 0;
    this.shorten = memoized<Expr>((e, recurse) => {
      if (isNegated(e)) return neg(recurse(neg(e)));
      const inner = isTemporary(e) ? recurse(childrenOf(e)[0]) : axisBeside(e) < 0 ? mapChildren(e, recurse) : e;
      const given = names?.of.get(e);
      if (!given && !repeated.has(e) && !isTemporary(e)) return inner;
      const symbol = given ?? local(context.identifier(`${names?.prefix ?? "s"}${++count}`));
      this.push(`const ${symbol.name} = ${context.print(inner, !names)};`);
      return symbol;
    });
  }

  load(...items: Expr[]): void {
    for (const symbol of symbolsOf(...items)) {
      const code = this.loaded.has(symbol) ? undefined : this.source(symbol);
      this.loaded.add(symbol);
      if (code) this.push(`const ${this.context.name(symbol)} = ${code};`);
    }
  }

  /** The code for a root, after statements for whatever it needs. */
  value(e: Expr): string {
    this.load(e);
    return this.context.print(this.shorten(e), true);
  }

  push(line: string): void {
    this.lines.push(line);
  }

  /** The statements since the last call. */
  take(): Code {
    const { lines } = this;
    this.lines = [];
    return lines;
  }
}

/** Collects the parts of expressions that do not vary, to be computed once ahead of their use. */
export class Invariants {
  readonly names = new Map<Expr, Sym>();
  private readonly defined = new Set<Sym>();

  /** Only the parts that are `worth` it get a name. */
  constructor(
    private readonly context: Context<Program>,
    private readonly prefix: string,
    private readonly worth = (e: Expr): boolean => !isAtom(e),
  ) {}

  get symbols(): Sym[] {
    return [...this.names.values()];
  }

  has(symbol: Sym): boolean {
    return this.defined.has(symbol);
  }

  /** A name for the whole of e, unless it is as short as one. */
  named(e: Expr): Expr {
    if (!this.worth(e)) return e;
    return looksNegative(e) ? neg(this.name(neg(e))) : this.name(e);
  }

  hoist(root: Expr, varies: (symbol: Sym) => boolean): Expr {
    return memoized<Expr>((e, recurse) => {
      // A test is no number, and cannot be stored as one.
      if (e.kind === "call" && TESTS.has(e.name)) return mapChildren(e, recurse);
      if (!dependsOn(e, varies)) return this.named(e);
      const fixed = childrenOf(e).filter((child) => !dependsOn(child, varies));
      const moving = childrenOf(e).filter((child) => dependsOn(child, varies));
      if (e.kind === "sum") return add(this.named(sum(fixed)), ...moving.map(recurse));
      if (e.kind === "product")
        return mul(this.named(product([num(coefficientOf(e)), ...fixed])), ...moving.map(recurse));
      return mapChildren(e, recurse);
    })(root);
  }

  private name(e: Expr): Expr {
    if (!this.worth(e)) return e;
    const name = this.names.get(e) ?? local(this.context.identifier(`${this.prefix}${this.names.size + 1}`));
    this.names.set(e, name);
    this.defined.add(name);
    return name;
  }

  definitions(): Code {
    const values = [...this.names.keys()];
    const sequence = new Sequence(this.context, values, undefined, { prefix: this.prefix, of: this.names });
    for (const value of values) sequence.value(value);
    return sequence.take();
  }
}

/** An arrow function for a list of values; `wrap` makes its result from their code. */
export function arrow(
  context: Context<Program>,
  parameters: readonly Sym[],
  values: readonly Expr[],
  wrap: (codes: string[]) => string = ([code]) => code,
  source?: (symbol: Sym) => string | undefined,
): Code {
  const sequence = new Sequence(context, values, source);
  const result = wrap(values.map((value) => sequence.value(value)));
  const head = `(${argumentNames(context, parameters, values)
    .map((name) => `${name}: number`)
    .join(", ")}) =>`;
  const lines = sequence.take();
  return lines.length ? block(`${head} {`, [...lines, `return ${result};`]) : [`${head} ${result}`];
}

/** The names of arguments, marked where the values do not use them. */
export function argumentNames(
  context: Context<Program>,
  parameters: readonly Sym[],
  values: readonly Expr[],
): string[] {
  const used = symbolsOf(...values);
  return parameters.map((symbol) => (used.includes(symbol) ? "" : "_") + context.name(symbol));
}
