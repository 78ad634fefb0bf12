/** Text to exact expressions. mathjs reads the syntax; nothing is ever evaluated by it. */
import type { MathNode } from "mathjs";
import math from "mathjs/lib/browser/math.js";
import { InputError } from "../numerics/errors.ts";
import { add, call, decimal, div, type Expr, mul, neg, PI, pow, sub, ZERO } from "./expr.ts";
import { FUNCTIONS, SHORTHANDS } from "./functions.ts";
import { plainText, suggest } from "./spelling.ts";

/** What names mean. A name that the scope knows wins over a built-in one. */
export interface Scope {
  lookup(name: string): Expr | undefined;
  /** For suggestions. */
  names: readonly string[];
  functions?: ReadonlyMap<string, (args: Expr[]) => Expr>;
  /** The meaning of name[i, j]. */
  indexed?(name: string, indices: Expr[]): Expr;
}

export const scopeOf = (entries: Iterable<readonly [string, Expr]>): Scope => {
  const values = new Map(entries);
  return { lookup: (name) => values.get(name), names: [...values.keys()] };
};

const MAX_LENGTH = 20_000;
const MAX_DEPTH = 60;
const CONSTANTS = new Map(Object.entries({ pi: PI, PI, tau: mul(2, PI), e: call("exp", 1), E: call("exp", 1) }));
const ARITHMETIC = new Map(Object.entries({ "+": add, "-": sub, "*": mul, "/": div, "^": pow }));
const ordered = (test: string) => (a: Expr, b: Expr) => call(test, a, b);
// Equality is written as an inequality, since TypeScript rejects === between numbers that it knows to differ.
const gap = (test: string) => (a: Expr, b: Expr) => call(test, call("abs", sub(a, b)), 0);
const COMPARISONS = {
  smaller: ordered("<"),
  smallerEq: ordered("<="),
  larger: ordered(">"),
  largerEq: ordered(">="),
  equal: gap("<="),
  unequal: gap(">"),
};
const KEYWORDS = /\b(?:to|in|end|mod|xor|true|false|null|undefined|NaN|Infinity)\b/g;

function readSyntax(text: string, scope: Scope): MathNode {
  if (text === "") throw new InputError("the expression is empty.", "Write a number or a formula.");
  let depth = 0;
  for (const character of text) {
    depth += character === "(" ? 1 : character === ")" ? -1 : 0;
    if (depth > MAX_DEPTH || text.length > MAX_LENGTH) {
      const limits = `${MAX_LENGTH} characters and ${MAX_DEPTH} levels of parentheses`;
      throw new InputError(`an expression may have up to ${limits}.`, "Name its parts under `definitions`.");
    }
  }
  if (text.includes("#")) throw new InputError(`"${text}" has a # in it.`, "Put comments outside the expression.");
  try {
    return math.parse(text.replace(KEYWORDS, (word) => (scope.lookup(word) ? `$${word}` : word)));
  } catch (error) {
    const { message, char = 1 } = error as Error & { char?: number };
    const from = Math.max(char - 60, 0);
    const pointer = `\n    ${text.slice(from, from + 100)}\n    ${" ".repeat(Math.max(char - 1 - from, 0))}^\n`;
    throw new InputError(`${message.replace(/ \(char \d+\)/, "")}:${pointer}`, "Check the syntax there.");
  }
}

class Reader {
  constructor(private readonly scope: Scope) {}

  value(node: MathNode): Expr {
    if (math.isParenthesisNode(node)) return this.value(node.content);
    if (math.isConstantNode(node) && Number.isFinite(node.value)) return decimal(Number(node.value));
    if (math.isSymbolNode(node)) return this.symbol(node.name.replace(/^\$/, ""));
    if (math.isConditionalNode(node)) {
      return call("if", this.test(node.condition), this.value(node.trueExpr), this.value(node.falseExpr));
    }
    if (math.isFunctionNode(node) && math.isSymbolNode(node.fn)) return this.apply(node.fn.name, node.args);
    if (math.isAccessorNode(node) && math.isSymbolNode(node.object)) {
      if (this.scope.indexed)
        return this.scope.indexed(
          node.object.name,
          node.index.dimensions.map((index) => this.value(index)),
        );
    }
    const test = this.comparison(node);
    if (test) return call("if", test, 1, 0);
    if (math.isOperatorNode(node) && !("isPercentage" in node && node.isPercentage)) {
      const [left, right] = node.args;
      if (!right && (node.op === "-" || node.op === "+"))
        return node.op === "-" ? neg(this.value(left)) : this.value(left);
      if (node.fn === "mod") return this.apply("mod", node.args);
      const divides = (part: MathNode) => math.isOperatorNode(part) && part.op === "/";
      const juxtaposes = (part: MathNode) => math.isOperatorNode(part) && part.implicit;
      if ((juxtaposes(node) && divides(left)) || (divides(node) && juxtaposes(right))) {
        throw new InputError("a/b c can mean (a/b)*c or a/(b*c).", "Add parentheses, or write the *.");
      }
      const operation = ARITHMETIC.get(node.op);
      if (operation) return operation(this.value(left), this.value(right));
    }
    throw new InputError(
      `"${node.toString()}" is not a real-valued formula.`,
      "Use numbers, names, + - * / ^, functions, and test ? a : b.",
    );
  }

  private symbol(name: string): Expr {
    const value = this.scope.lookup(name) ?? CONSTANTS.get(name);
    if (value) return value;
    if (name === "i")
      throw new InputError("complex values are not supported.", "Write the real and imaginary parts as two fields.");
    if (FUNCTIONS.has(name) || SHORTHANDS.has(name)) {
      throw new InputError(`${name} is a function.`, `Write ${name}(...), with any power after the parentheses.`);
    }
    throw new InputError(`unknown name "${name}".`, suggest(name, [...this.scope.names, "pi"]));
  }

  private apply(name: string, nodes: MathNode[]): Expr {
    const special = this.scope.functions?.get(name);
    const shorthand = SHORTHANDS.get(name);
    const arity = (shorthand ?? FUNCTIONS.get(name))?.arity;
    if (!special && arity === undefined) {
      if (this.scope.lookup(name) ?? CONSTANTS.get(name)) {
        throw new InputError(
          `${name} is not a function.`,
          `Write ${name}*(...) for a product, or ${name} alone for its value.`,
        );
      }
      throw new InputError(`unknown function "${name}".`, suggest(name, [...FUNCTIONS.keys(), ...SHORTHANDS.keys()]));
    }
    const args = nodes.map((node) => this.value(node));
    if (special) return special(args);
    if (name === "log" && args.length === 2) return div(call("log", args[0]), call("log", args[1]));
    if (shorthand && /^(min|max)$/.test(name) && args.length > 2) return args.reduce((a, b) => shorthand.rewrite(a, b));
    if (args.length !== arity) {
      throw new InputError(`${name} is given ${args.length} arguments.`, `Give it ${arity}.`);
    }
    return shorthand ? shorthand.rewrite(...args) : call(name, ...args);
  }

  private test(node: MathNode): Expr {
    return this.comparison(node) ?? COMPARISONS.unequal(this.value(node), ZERO);
  }

  private comparison(node: MathNode): Expr | undefined {
    if (math.isParenthesisNode(node)) return this.comparison(node.content);
    const link = (name: string, a: MathNode, b: MathNode) =>
      COMPARISONS[name as keyof typeof COMPARISONS](this.value(a), this.value(b));
    if (math.isRelationalNode(node)) {
      const links = node.conditionals.map((name, i) => link(name, node.params[i], node.params[i + 1]));
      return links.reduce((a, b) => call("&&", a, b));
    }
    if (!math.isOperatorNode(node)) return undefined;
    const [a, b] = node.args;
    if (node.fn === "not") return COMPARISONS.equal(this.value(a), ZERO);
    if (node.fn === "and" || node.fn === "or") return call(node.fn === "and" ? "&&" : "||", this.test(a), this.test(b));
    return Object.hasOwn(COMPARISONS, node.fn) ? link(node.fn, a, b) : undefined;
  }
}

export function parse(source: string | number, scope: Scope = scopeOf([])): Expr {
  try {
    return new Reader(scope).value(readSyntax(plainText(String(source)), scope));
  } catch (error) {
    if (error instanceof RangeError)
      throw new InputError("the expression is nested too deeply.", "Split it into parts.");
    throw error;
  }
}

/** The two sides of "left = right". */
export function splitEquation(text: string): [string, string] {
  const sides = text.split(/(?<![<>=!])=(?!=)/);
  if (sides.length !== 2) throw new InputError(`"${text}" needs exactly one "=".`, 'Write it as "left = right".');
  return [sides[0].trim(), sides[1].trim()];
}
