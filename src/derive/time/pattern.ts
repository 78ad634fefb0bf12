/** A scheme's `form`, such as "u_tt = c*u_xx + q(u, x, t)": the class of its equations, with names for their parts. */
import {
  fieldSymbol,
  hasJets,
  isCoordinate,
  isJet,
  jetOf,
  jetSymbol,
  jetsIn,
  rankOf,
  readJetName,
  show,
  T,
  X,
} from "../../model/jets.ts";
import { laplacian, withArity } from "../../model/problem/scope.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, type Expr, mul, ONE, type Sym, sum, sym, termsOf, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { plainText } from "../../symbolic/spelling.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import type { Evolution } from "../rewrite/form.ts";
import { OPERATORS, shareOut, TERM_CLASSES, unnamed } from "./terms.ts";

export const DEFAULT_FORM = "u_t = stiff + N";
const PART = "part";
const isPart = (symbol: Sym) => symbol.scope === PART;

/** The value of each name of the form, for one equation. */
export type Match = ReadonlyMap<string, Expr>;

export class Pattern {
  readonly secondOrder: boolean;
  /** The names that multiply a derivative, the time derivative among them. */
  readonly coefficients: readonly string[];
  /** The names that stand alone: classes of terms, parts that a problem names, and a name for what is left. */
  readonly terms: readonly string[];
  private readonly lead: Expr;
  private readonly right: Expr;
  /** What a name may depend on, where the form says so. */
  private readonly allowed = new Map<string, readonly Expr[]>();

  constructor(
    private readonly text: string,
    dimensions: number,
  ) {
    const called = plainText(text).match(/\w+(?= ?\()/g) ?? [];
    const declare = (name: string) => (args: Expr[]) => this.allowed.set(name, args) && sym(name, PART);
    const scope: Scope = {
      names: [],
      functions: new Map([
        ...called.map((name) => [name, declare(name)] as const),
        withArity("laplacian", 1, (e) => laplacian(e, dimensions)),
      ]),
      lookup(name) {
        const jet = readJetName(name, dimensions);
        return jet.field === "u" ? jetSymbol(jet) : name === "x" ? X : name === "t" ? T : sym(name, PART);
      },
    };
    const [left, right] = splitEquation(text).map((side) => parse(side, scope));
    const [[derivative, lead] = [ZERO, ZERO], ...others] = collect(left, isJet);
    const products = collect(right, isJet);
    const isName = (e: Expr) => e.kind === "sym" && isPart(e);
    const rest = products.get(ONE) ?? ZERO;
    products.delete(ONE);
    const isLeftSide =
      others.length === 0 &&
      [1, 2].some((t) => derivative === fieldSymbol("u", 0, t)) &&
      (lead === ONE || isName(lead));
    const isRightSide =
      [...products].every(([jet, weight]) => jetOf(jet) && (isName(weight) || weight.kind === "num")) &&
      rest === sum(symbolsOf(rest).filter(isPart));
    if (!isLeftSide || !isRightSide) {
      throw new InputError(
        "this is no form.",
        'Write u_t or u_tt, "=", and a sum of names and of names times derivatives: "u_t = d*u_xx + q".',
      );
    }
    [this.lead, this.right, this.secondOrder] = [lead, right, derivative === fieldSymbol("u", 0, 2)];
    this.coefficients = symbolsOf(lead, ...products.values()).map(({ name }) => name);
    this.terms = symbolsOf(rest).map(({ name }) => name);
  }

  /** The name that takes what the others leave, if there is one. */
  restFor({ parts }: Pick<Evolution, "parts">): string | undefined {
    const candidates = this.terms.filter((name) => !TERM_CLASSES.has(name) || parts?.has(name));
    const free = candidates.filter((name) => !parts?.has(name));
    if (free.length > 1)
      throw new InputError(
        `the problem is not of the form "${this.text}": nothing tells ${free.join(" from ")}.`,
        `Name them under \`parts\` in the problem, or use classes of terms: ${[...TERM_CLASSES.keys()].join(", ")}.`,
      ).with({ code: "form" });
    // In "u_t = d*u_xx + reaction", the one word for an operator is a name like any other.
    const operators = this.terms.filter((name) => OPERATORS.has(name));
    return free[0] ?? candidates.at(-1) ?? (operators.length === 1 ? operators[0] : undefined);
  }

  match(law: Evolution): Match {
    const { field, quantity, lead: written = ONE } = law;
    const refuse = (reason: string) =>
      new InputError(
        `the equation for ${field} is not of the form "${this.text}": ${reason}.`,
        "Use a scheme for a wider class.",
      ).with({ code: "form" });
    // A sum of parts holds for any stored quantity, which is then what a formula calls u.
    if (quantity !== fieldSymbol(field) && (this.secondOrder || hasJets(this.right) || this.lead !== ONE))
      throw refuse("its time derivative is not of the field alone");
    const parts = new Map<string, Expr>();
    if (this.lead.kind === "sym") parts.set(this.lead.name, written);
    const scaled = (e: Expr) => (this.lead === ONE ? e : mul(written, e));
    // The narrower classes come first in TERM_CLASSES, and so choose first.
    const rest = this.restFor(law);
    const names = [...new Set([...TERM_CLASSES.keys(), ...this.terms])].filter(
      (name) => this.terms.includes(name) && (name !== rest || law.parts?.has(name)),
    );
    const named = new Map([...(law.parts ?? [])].map(([name, part]) => [name, scaled(part)]));
    let rate = scaled(unnamed(names, law));
    if (hasJets(this.right)) rate = this.withoutCoefficients(rate, field, parts, refuse);
    const shares = shareOut(names, rate, named, field);
    const left = shares[names.length];
    if (!rest && left !== ZERO) throw refuse(`there is no place for ${show(termsOf(left)[0]).slice(0, 200)}`);
    for (const name of this.terms)
      parts.set(name, add(shares[names.indexOf(name)] ?? ZERO, name === rest ? left : ZERO));
    for (const [name, value] of parts) {
      const stray = this.strayIn(value, this.allowed.get(name) ?? (this.coefficients.includes(name) ? [] : undefined));
      if (stray) throw refuse(`${name} would depend on ${show(stray)}`);
    }
    return parts;
  }

  /** Enters in `parts` each name that multiplies a derivative, and gives the terms of the rate that remain. */
  private withoutCoefficients(
    rate: Expr,
    field: string,
    parts: Map<string, Expr>,
    refuse: (reason: string) => InputError,
  ): Expr {
    const remaining = collect(rate, isJet);
    for (const [key, name] of collect(this.right, isJet)) {
      const jet = jetOf(key);
      if (!jet) continue;
      const derivative = jetSymbol({ ...jet, field });
      const found = remaining.get(derivative) ?? ZERO;
      const wanted = name.kind === "sym" ? (parts.get(name.name) ?? found) : name;
      if (!areEqual(found, wanted))
        throw refuse(`${show(derivative)} has the coefficient ${show(found)}, not ${show(wanted)}`);
      if (name.kind === "sym") parts.set(name.name, wanted);
      remaining.delete(derivative);
    }
    return sum([...remaining].map((term) => mul(...term)));
  }

  /** In a list of arguments, x stands for every coordinate, and u and u_x for those of every field and axis. */
  private strayIn(value: Expr, allowed?: readonly Expr[]): Sym | undefined {
    if (!allowed) return undefined;
    const jets = jetsIn(...allowed.filter(hasJets));
    return symbolsOf(value).find((symbol) => {
      const jet = jetOf(symbol);
      if (jet) return !jets.some((each) => rankOf(each) === rankOf(jet) && each.t === jet.t);
      return isCoordinate(symbol) ? !allowed.includes(X) : symbol === T && !allowed.includes(T);
    });
  }
}
