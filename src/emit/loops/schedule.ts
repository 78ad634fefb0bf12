/** The two passes between exact expressions and statements: share subexpressions, and hoist them out of loops. */

import type { Program } from "../../derive/program/program.ts";
import { axisBeside } from "../../model/jets.ts";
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
import { dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { type Code, declared, neededOf } from "../text/code.ts";
import { type Context, isUnrolled, local } from "../text/context.ts";
import { isTest } from "./cost.ts";

/** A part that is to have a statement of its own. Unmarked, a sum would merge with the sum around it, and a product likewise. */
export const temporary = (e: Expr): Expr => call("temporary", e);
const isTemporary = (e: Expr) => e.kind === "call" && e.name === "temporary";

const isAtom = (e: Expr) => e.kind === "num" || e.kind === "sym";
const isNegated = (e: Expr) => e.kind === "product" && looksNegative(e);

/** A part such as 3*u or abs(u), which a reader would rather see again than look up. */
const isTrivial = (e: Expr) =>
  (e.kind === "product" || e.kind === "power" || (e.kind === "call" && e.name === "abs")) &&
  childrenOf(e).length <= 2 &&
  childrenOf(e).every(isAtom);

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
  /** The parts that have been given a name, by those names. */
  readonly temporaries = new Map<string, string>();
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
      const isShared = repeated.has(e) && !(context.plain && isTrivial(e));
      if (!given && !isShared && !isTemporary(e)) return inner;
      const symbol = given ?? local(context.identifier(`${names?.prefix ?? "s"}${++count}`));
      const code = context.print(inner, !names);
      this.temporaries.set(symbol.name, code);
      this.push(`const ${symbol.name} = ${code};`);
      return symbol;
    });
  }

  /** Defines the symbols of some expressions that come from the source, unless that has been done. */
  load(...items: Expr[]): void {
    for (const symbol of symbolsOf(...items)) {
      const code = this.loaded.has(symbol) ? undefined : this.source(symbol);
      this.loaded.add(symbol);
      if (code) this.push(`const ${this.context.name(symbol)} = ${code};`);
    }
  }

  /** A root in the names of its repeated parts, after statements for whatever it needs. */
  shortened(e: Expr): Expr {
    this.load(e);
    return this.shorten(e);
  }

  /** The code for that. */
  value(e: Expr): string {
    return this.context.print(this.shortened(e), true);
  }

  define(name: string, e: Expr): void {
    this.push(`const ${name} = ${this.value(e)};`);
  }

  push(...lines: Code): void {
    this.lines.push(...lines);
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
    protected readonly context: Context<Program>,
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
      if (isTest(e)) return mapChildren(e, recurse);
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
    return declared(this.scheduled());
  }

  /** Some code, after the definitions that it needs. */
  neededBy(body: Code): Code {
    return [...neededOf(this.scheduled(), body), ...body];
  }

  private scheduled(): Map<string, string> {
    const values = [...this.names.keys()];
    const sequence = new Sequence(this.context, values, undefined, { prefix: this.prefix, of: this.names });
    for (const value of values) sequence.value(value);
    return sequence.temporaries;
  }
}
