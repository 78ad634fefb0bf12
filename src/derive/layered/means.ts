/** Means of expressions over the cells of a grid. What never changes in them becomes a table, which the solver fills once. */
import { COORDINATES, hasJets, isCoordinate } from "../../model/jets.ts";
import { hasInterface, interfacesIn, isCall, isCurved, isStill } from "../../model/problem/jumps.ts";
import type { Weighting } from "../../numerics/mesh/means.ts";
import { gather } from "../../symbolic/expand.ts";
import {
  call,
  childrenOf,
  coefficientOf,
  type Expr,
  factorsOf,
  HALF,
  isInteger,
  looksNegative,
  mul,
  num,
  ONE,
  product,
  type Sym,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { contains, dependsOn, mapChildren, mapSymbols, memoized } from "../../symbolic/traverse.ts";

/** A `Weighting` in symbols. */
export interface Along {
  over: Weighting["over"];
  hat?: Expr;
}

/** The same weights with another range along one axis. Half of a hat keeps the hat's shape. */
export const over = (along: readonly Along[], axis: number, range: Along["over"]): Along[] =>
  along.with(axis, range === "left" || range === "right" ? { ...along[axis], over: range } : { over: range });

/** A table, by the method of `Means` that fills it. */
export interface MeanTable {
  method: "of" | "centre" | "inSeries" | "jumps" | "breaks";
  datum: Expr;
  along: readonly (Along | undefined)[];
  curved: boolean;
  /** The axis of a centre, or of the breaks. */
  axis?: number;
}

/** A function of n switches may have 2^n branches, so only this many are written out. */
const MAX_BRANCHES = 400;
const TABLE = "mean ";

/** Whether the function of this name reads a table of means. */
export const isMean = (name: string): boolean => name.startsWith(TABLE);

/** Whether e reads a table of means. */
export const hasMeans: (e: Expr) => boolean = memoized<boolean>(
  (e, recurse) => (e.kind === "call" && isMean(e.name)) || childrenOf(e).some(recurse),
);

const isPolynomial = (e: Expr): boolean =>
  e.kind !== "call" &&
  (e.kind !== "power" || (isInteger(e.exponent) && !looksNegative(e.exponent))) &&
  childrenOf(e).every(isPolynomial);

/** e, where a comparison is known to hold or to fail. */
function assuming(e: Expr, test: Expr, holds: boolean): Expr {
  return memoized<Expr>((node, recurse) => {
    if (node === test) return holds ? ONE : ZERO;
    const inner = mapChildren(node, recurse);
    if (!isCall(inner, "if", "&&", "||")) return inner;
    const [a, b, c] = inner.args;
    if (inner.name === "if") return a.kind === "num" ? (a === ONE ? b : c) : inner;
    const [known, other] = a.kind === "num" ? [a, b] : [b, a];
    return known.kind !== "num" ? inner : (known === ONE) === (inner.name === "&&") ? other : known;
  })(e);
}

/** By each factor that holds a field or t, the function of place alone that multiplies it. */
type Terms = Map<Expr, Expr>;

const times = (a: Terms, b: Terms): Terms =>
  gather([...a].flatMap(([s, p]) => [...b].map(([t, q]) => [mul(s, t), mul(p, q)] as const)));

export class Averager {
  /** By the name of the function that reads each. */
  readonly tables = new Map<string, MeanTable>();
  /** The parts that have an interface and could only be sampled. */
  readonly sampled = new Set<Expr>();
  private readonly names = new Map<string, string>();
  private branches = 0;

  /** `layered` says for each axis whether any data break along it. */
  constructor(readonly layered: readonly boolean[]) {}

  readonly isLayered = (symbol: Sym): boolean => this.layered[COORDINATES.indexOf(symbol)] ?? false;

  /** e as a sum of functions of place alone, times factors that change. A function of both is split at the branches of its data. */
  readonly split: (e: Expr) => Terms = memoized<Terms>((e, recurse) => {
    const varies = dependsOn(e, this.isLayered);
    if (isStill(e) && (varies || !dependsOn(e, isCoordinate))) return gather([[ONE, e]]);
    if (e.kind === "product") return e.factors.map(recurse).reduce(times, recurse(num(e.coefficient)));
    if (!varies) return gather([[e, ONE]]);
    if (e.kind === "sum") return gather(e.terms.flatMap((term) => [...recurse(term)]));
    if (e.kind === "power" && e.exponent === num(2)) return times(recurse(e.base), recurse(e.base));
    const fork = interfacesIn(e).find((each) => each.args.length > 1 || isCall(each, "abs", "sign"));
    if (!fork || ++this.branches > MAX_BRANCHES) return gather([[e, ONE]]);
    const [z] = fork.args;
    const test = fork.args.length > 1 ? fork : call(">", z, 0);
    const [yes, no] = [1, -1].map((sign) => {
      if (test === fork) return recurse(assuming(e, test, sign > 0));
      const value = fork.name === "abs" ? mul(sign, z) : num(sign);
      return recurse(memoized<Expr>((node, inner) => (node === fork ? value : mapChildren(node, inner)))(e));
    });
    const all = [...new Set([...yes.keys(), ...no.keys()])];
    return gather(all.map((s) => [s, call("if", test, yes.get(s) ?? 0, no.get(s) ?? 0)]));
  });

  /** The mean of e, with its fields taken as constant. */
  mean(e: Expr, along: readonly Along[]): Expr {
    return sum(
      [...this.split(e)].map(([changing, datum]) => {
        if (hasInterface(changing)) this.sampled.add(changing);
        const weight = this.weight(datum, along);
        if (!hasMeans(weight)) return mul(weight, changing);
        const centred = (factor: Expr) =>
          mapSymbols(factor, (symbol) =>
            this.isLayered(symbol) ? this.table("centre", datum, along, COORDINATES.indexOf(symbol)) : undefined,
          );
        // A branch may have no value in a layer where its weight is zero.
        const guarded = (factor: Expr) =>
          isPolynomial(factor) || !hasInterface(datum) || !(hasJets(factor) || dependsOn(factor, this.isLayered))
            ? centred(factor)
            : call("if", call(">", call("abs", weight), 0), centred(factor), 0);
        return mul(weight, num(coefficientOf(changing)), product(factorsOf(changing).map(guarded)));
      }),
    );
  }

  /** A call that reads a table at a node, or in the middle of a cell. */
  table(method: MeanTable["method"], datum: Expr, all: readonly Along[], axis?: number): Expr {
    const parts = [datum, ...all.flatMap(({ hat }) => hat ?? [])];
    const curved = parts.flatMap((part) => interfacesIn(part)).some(isCurved);
    const along = all.map((each, k) => {
      const always = each.over === "left" || each.over === "right" || (each.over === "cell" && method === "inSeries");
      return curved || always || k === axis || parts.some((part) => contains(part, COORDINATES[k])) ? each : undefined;
    });
    const key = JSON.stringify([method, datum.id, along.map((each) => each && [each.over, each.hat?.id]), axis]);
    const name = this.names.get(key) ?? TABLE + (this.names.size + 1);
    this.names.set(key, name);
    this.tables.set(name, { method, datum, along, curved, axis });
    const last = along.findLastIndex(Boolean);
    return call(name, ...along.slice(0, last + 1).map((each, k) => (each ? COORDINATES[k] : ZERO)));
  }

  private weight(datum: Expr, along: readonly Along[]): Expr {
    if (!hasInterface(datum) && along.every(({ hat }) => !hat))
      return mul(datum, ...along.map(({ over }) => (over === "left" || over === "right" ? HALF : ONE)));
    // Constant factors stay outside, so that terms share their tables.
    const varying = product(factorsOf(datum).filter((factor) => dependsOn(factor, isCoordinate)));
    const constant = factorsOf(datum).filter((factor) => !dependsOn(factor, isCoordinate));
    return mul(num(coefficientOf(datum)), ...constant, this.table("of", varying, along));
  }
}
