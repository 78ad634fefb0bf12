/** One precedence-aware printer. A notation supplies what differs between text and code. */

import type { Fraction } from "fraction.js";
import {
  baseOf,
  coefficientOf,
  type Expr,
  exponentOf,
  factorsOf,
  HALF,
  looksNegative,
  neg,
  pow,
  product,
  type Sym,
} from "./expr.ts";
import { TESTS } from "./functions.ts";
import { SUPPLIED, suppliedName } from "./supplied.ts";

export const Binding = { choice: 0, sum: 1, product: 2, power: 3, atom: 4 } as const;
export type Printed = [text: string, binding: number];
/** Prints a part, in parentheses if it binds less tightly than asked. */
export type PrintPart = (e: Expr, binding: number) => string;

export interface Notation {
  times: string;
  over: string;
  /** The name of a symbol, or of any subexpression that has been given one. */
  nameOf(e: Expr): string | undefined;
  functionName(name: string): string;
  power(base: Expr, exponent: Expr, part: PrintPart): Printed;
  /** The numerator and denominator of a positive rational. */
  rational(value: Fraction): [string, string];
}

const isSurd = (e: Expr) => baseOf(e).kind === "num" && exponentOf(e) === HALF;

export function printWith(root: Expr, notation: Notation): string {
  const part: PrintPart = (e, binding) => {
    const [text, own] = visit(e);
    return own < binding ? `(${text})` : text;
  };

  function quotient(e: Expr): Printed {
    const [top, bottom] = notation.rational(coefficientOf(e).abs());
    const factors = factorsOf(e).filter((factor) => !isSurd(factor));
    const surds = factorsOf(e).filter(isSurd);
    const divides = (factor: Expr) => looksNegative(exponentOf(factor)) && !notation.nameOf(factor);
    const above = [
      ...(top === "1" ? [] : [top]),
      ...(surds.length ? [notation.power(product(surds.map(baseOf)), HALF, part)[0]] : []),
      ...factors.filter((factor) => !divides(factor)).map((factor) => part(factor, Binding.product)),
    ];
    const divisors = factors.filter(divides).map((factor) => pow(baseOf(factor), neg(exponentOf(factor))));
    const alone = bottom === "1" && divisors.length === 1;
    const below = [
      ...(bottom === "1" ? [] : [bottom]),
      ...divisors.map((divisor) => part(divisor, alone ? Binding.power : Binding.product)),
    ];
    const sign = looksNegative(e) ? "-" : "";
    const denominator = below.length > 1 ? `(${below.join(notation.times)})` : below[0];
    const text = sign + (above.join(notation.times) || "1") + (denominator ? notation.over + denominator : "");
    return [text, sign || denominator || above.length > 1 ? Binding.product : Binding.atom];
  }

  function visit(e: Expr): Printed {
    const name = notation.nameOf(e);
    if (name !== undefined) return [name, Binding.atom];
    if (e.kind === "sum") {
      const lead = e.terms.find((item) => !looksNegative(item)) ?? e.terms[0];
      const signed = (item: Expr) =>
        looksNegative(item) && !notation.nameOf(item)
          ? ` - ${part(neg(item), Binding.product)}`
          : ` + ${part(item, Binding.product)}`;
      const rest = e.terms.filter((item) => item !== lead).map(signed);
      return [part(lead, Binding.product) + rest.join(""), Binding.sum];
    }
    if (e.kind === "power" && !looksNegative(e.exponent)) return notation.power(e.base, e.exponent, part);
    if (e.kind !== "call") return quotient(e);
    const [a, b, c] = e.args.map((arg) => (binding: number) => part(arg, binding));
    const [test, ...branches] = e.args;
    if (
      e.name === "if" &&
      test.kind === "call" &&
      /^[<>]$/.test(test.name) &&
      test.args.every((arg, k) => arg === branches[k])
    ) {
      return [
        `${notation.functionName(test.name === ">" ? "max" : "min")}(${b(Binding.choice)}, ${c(Binding.choice)})`,
        Binding.atom,
      ];
    }
    if (e.name === "if") return [`${a(Binding.choice)} ? ${b(Binding.sum)} : ${c(Binding.sum)}`, Binding.choice];
    if (TESTS.has(e.name)) {
      return [`${a(Binding.sum)} ${notation.functionName(e.name)} ${b(Binding.sum)}`, Binding.choice];
    }
    const args = e.args.map((arg) => part(arg, Binding.choice));
    return [`${notation.functionName(e.name)}(${args.join(", ")})`, Binding.atom];
  }

  return visit(root)[0];
}

const WORDS = new Map(Object.entries({ "&&": "and", "||": "or" }));

/** Prints in the syntax that `parse` reads. */
export function print(e: Expr, nameOf: (symbol: Sym) => string = (symbol) => symbol.name): string {
  return printWith(e, {
    times: "*",
    over: "/",
    nameOf: (node) => (node.kind === "sym" ? nameOf(node) : undefined),
    functionName(name) {
      const supplied = SUPPLIED.get(name);
      return supplied ? suppliedName(supplied) : (WORDS.get(name) ?? name);
    },
    rational: ({ n, d }) =>
      /^10{20,}$/.test(String(d)) ? [`${n}e-${String(d).length - 1}`, "1"] : [String(n), String(d)],
    power: (base, exponent, part) =>
      exponent === HALF
        ? [`sqrt(${part(base, Binding.choice)})`, Binding.atom]
        : [`${part(base, Binding.atom)}^${part(exponent, Binding.atom)}`, Binding.power],
  });
}
