/** Exact results as a person would write them. */
import Fraction from "fraction.js";
import { factor } from "../../../analyze/algebra/factored.ts";
import { isJet, show, T, X } from "../../../model/jets.ts";
import { add, childrenOf, type Expr, isInteger, looksNegative, neg, ONE, sum, sym } from "../../../symbolic/expr.ts";
import { contains, dependsOn, mapChildren, memoized } from "../../../symbolic/traverse.ts";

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

/** An index such as j+1 or N-1/2. With no base it is a plain number. */
export function indexText(base: string, by: number): string {
  const offset = new Fraction(by).simplify(1e-9).toFraction();
  return base ? base + (by > 0 ? `+${offset}` : by ? offset : "") : offset;
}

/** Terms that are already written, as a sum. */
export const joined = (terms: readonly string[]): string => terms.join(" + ").replaceAll(" + -", " - ") || "0";

/** The characters of the longest data that stay in a formula. */
const LONGEST = { varying: 24, constant: 100 };

/** Gives short names to long pieces of data, such as a manufactured source, so that the fields stand out. */
export class Abbreviations {
  private readonly names = new Map<Expr, Expr>();

  readonly shorten = memoized<Expr>((e, recurse) => {
    if (!dependsOn(e, isJet))
      return show(e).length > LONGEST[contains(e, X) || contains(e, T) ? "varying" : "constant"] ? this.name(e) : e;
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
