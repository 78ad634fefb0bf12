/** Exact results as a person would write them. */
import Fraction from "fraction.js";
import { factor } from "../../analyze/algebra/factored.ts";
import type { Combination } from "../../analyze/truncation/elimination.ts";
import { factored, type Stencil } from "../../derive/space/stencil.ts";
import type { ErrorTerm } from "../../derive/space/truncation.ts";
import { fieldSymbol, H, isJet, show, T, X } from "../../model/jets.ts";
import {
  add,
  childrenOf,
  type Expr,
  isInteger,
  looksNegative,
  mul,
  neg,
  ONE,
  pow,
  sum,
  sym,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { content } from "../../symbolic/simplify.ts";
import { contains, dependsOn, mapChildren, memoized } from "../../symbolic/traverse.ts";

export interface StencilReport {
  /** The derivative that it gives. */
  of: string;
  offsets: number[];
  weights: string[];
  /** The same, as a scale times whole numbers where the weights allow it. */
  scale: string;
  scaled: string[];
  /** The first terms of approximation - exact. */
  error?: string;
}

export function describeStencil(of: string, stencil: Stencil, error?: readonly ErrorTerm[]): StencilReport {
  const { scale, weights } = factored(stencil);
  const plain = !weights.every((weight) => show(weight).length < 24);
  return {
    of,
    offsets: range(1, weights.length).map((k) => stencil.first + k - 1),
    weights: stencil.weights.map((weight) => show(factor(weight))),
    scale: show(plain ? ONE : scale),
    scaled: (plain ? stencil.weights : weights).map((weight) => show(factor(weight))),
    error:
      error &&
      sumText(
        error.map(({ coefficient, order, derivative }) => [
          mul(coefficient, pow(H, order)),
          show(fieldSymbol("u", derivative)),
        ]),
      ),
  };
}

/** A sum in the order given, each term as weight * name. */
export function sumText(terms: readonly (readonly [weight: Expr, name: string])[]): string {
  const texts = terms.map(([given, name]) => {
    const weight = factor(given);
    const size = weight.kind !== "sum" && looksNegative(weight) ? neg(weight) : weight;
    const text = size.kind === "sum" ? `(${show(size)})` : show(size);
    const product = !name ? text : size === ONE ? name : `${text}${isInteger(size) ? "*" : " * "}${name}`;
    return `${size === weight ? "+" : "-"} ${product}`;
  });
  return texts.join(" ").replace(/^\+ /, "").replace(/^- /, "-") || "0";
}

const named = (terms: Iterable<[Expr, Expr]>) =>
  [...terms].map(([key, weight]) => [weight, key === ONE ? "" : show(key)] as const);

/** A combination with its common factor in front. */
export function combinationText(terms: Combination): string {
  const scale = content([...terms].filter(([key]) => key !== ONE).map(([, weight]) => weight));
  const inner = sumText(named(terms).map(([weight, name]) => [mul(weight, pow(scale, -1)), name]));
  return scale === ONE || terms.size < 2 ? sumText(named(terms)) : `${show(scale)} * (${inner})`;
}

/** An index such as j+1 or N-1/2. With no base it is a plain number. */
export function indexText(base: string, by: number): string {
  const offset = new Fraction(by).simplify(1e-9).toFraction();
  return base ? base + (by > 0 ? `+${offset}` : by ? offset : "") : offset;
}

/** Terms that are already written, as a sum. */
export const joined = (terms: readonly string[]): string => terms.join(" + ").replaceAll(" + -", " - ") || "0";

/** Gives short names to long pieces of data, such as a manufactured source, so that the fields stand out. */
export class Abbreviations {
  private readonly names = new Map<Expr, Expr>();

  readonly shorten = memoized<Expr>((e, recurse) => {
    if (!dependsOn(e, isJet)) return show(e).length > (contains(e, X) || contains(e, T) ? 24 : 100) ? this.name(e) : e;
    if (e.kind !== "sum") return mapChildren(e, recurse);
    const data = childrenOf(e).filter((term) => !dependsOn(term, isJet));
    return add(recurse(sum(data)), ...e.terms.filter((term) => !data.includes(term)).map(recurse));
  });

  /** A formula with its long data abbreviated. */
  readonly text = (e: Expr): string => show(this.shorten(e));

  get definitions(): Record<string, string> {
    return Object.fromEntries([...this.names].map(([e, name]) => [show(name), show(e)]));
  }

  private name(e: Expr): Expr {
    if (looksNegative(e)) return neg(this.name(neg(e)));
    const name = this.names.get(e) ?? sym(`G${this.names.size + 1}`, "abbreviation");
    this.names.set(e, name);
    return name;
  }
}
