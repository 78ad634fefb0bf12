/** Text to exact expressions. mathjs reads the syntax; nothing is ever evaluated by it. */
import type { MathNode } from "mathjs";
import { InputError } from "../numerics/errors.ts";
import { literalValue } from "./decimals.ts";
import { add, call, div, type Expr, mul, neg, PI, pow, sub, ZERO } from "./expr.ts";
import { FUNCTIONS, SHORTHANDS } from "./functions.ts";
import { bounded } from "./size.ts";
import { nearMiss, suggest } from "./spelling.ts";
import { is, Syntax } from "./syntax.ts";

/** What names mean. A name that the scope knows wins over a built-in one. */
export interface Scope {
  lookup(name: string): Expr | undefined;
  /** For suggestions. */
  names: readonly string[];
  functions?: ReadonlyMap<string, (args: Expr[]) => Expr>;
  /** Functions that read their arguments themselves, each in any scopes that they choose. */
  macros?: ReadonlyMap<string, (args: ((scope: Scope) => Expr)[]) => Expr>;
  /** The meaning of name[i, j]. */
  indexed?(name: string, indices: Expr[]): Expr;
  /** Brings a notation of the scope's own to the parser's. */
  respell?(text: string): string;
  /** Refuses a value that may stand inside a formula, but not for a whole one. */
  check?(value: Expr): void;
}

export const scopeOf = (entries: Iterable<readonly [string, Expr]>): Scope => {
  const values = new Map(entries);
  return { lookup: (name) => values.get(name), names: [...values.keys()] };
};

const CONSTANTS = new Map(Object.entries({ pi: PI, PI, tau: mul(2, PI), e: call("exp", 1), E: call("exp", 1) }));
const BUILT_IN = new Map<string, { arity: number }>([
  ...[...FUNCTIONS].filter(([, { internal }]) => !internal),
  ...SHORTHANDS,
]);
const ARITHMETIC = new Map(Object.entries({ "*": mul, "/": div, "^": pow }));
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

/** The name that a function has here, from those that it has in other languages. */
const usualName = (name: string) => name.replace(/^arc?(?=sin|cos|tan)/, "a").replace(/^sgn$/, "sign");

class Reader {
  constructor(
    private readonly scope: Scope,
    private readonly syntax: Syntax,
  ) {}

  /** An error is marked at the innermost node that fails. */
  value(node: MathNode, check?: Scope["check"]): Expr {
    try {
      const value = bounded(this.meaning(node));
      check?.(value);
      return value;
    } catch (error) {
      if (!(error instanceof InputError) || error.mark) throw error;
      throw error.with({ mark: this.syntax.markOf(node) });
    }
  }

  private meaning(node: MathNode): Expr {
    if (is(node, "Parenthesis")) return this.value(node.content);
    if (is(node, "Constant") && Number.isFinite(node.value)) return literalValue(this.syntax.literalOf(node));
    if (is(node, "Symbol")) return this.symbol(node.name.replace(/^\$/, ""));
    if (is(node, "Conditional")) {
      return call("if", this.test(node.condition), this.value(node.trueExpr), this.value(node.falseExpr));
    }
    if (is(node, "Function") && is(node.fn, "Symbol")) return this.apply(node.fn.name, node.args);
    if (is(node, "Accessor") && is(node.object, "Symbol")) {
      if (this.scope.indexed)
        return this.scope.indexed(
          node.object.name,
          node.index.dimensions.map((index) => this.value(index)),
        );
    }
    const test = this.comparison(node);
    if (test) return call("if", test, 1, 0);
    if (is(node, "Operator")) {
      const [left, right] = node.args;
      if (!right && (node.op === "-" || node.op === "+"))
        return node.op === "-" ? neg(this.value(left)) : this.value(left);
      if (node.fn === "mod") return this.apply("mod", node.args);
      const divides = (part: MathNode) => is(part, "Operator") && part.op === "/";
      const juxtaposes = (part: MathNode) => is(part, "Operator") && part.implicit;
      if ((juxtaposes(node) && divides(left)) || (divides(node) && juxtaposes(right))) {
        throw new InputError("a/b c can mean (a/b)*c or a/(b*c).", "Add parentheses, or write the *.");
      }
      if (juxtaposes(node) && this.endsInBareExponential(left))
        throw new InputError("e^a b can mean exp(a*b) or exp(a)*b.", "Write one of those.");
      if (node.op === "+" || node.op === "-") return add(...this.terms(node));
      const operation = ARITHMETIC.get(node.op);
      if (operation) return operation(this.value(left), this.value(right));
    }
    if (is(node, "Constant") && typeof node.value === "number")
      throw new InputError("this is not a finite number.", "Give one below 1e308 in size.");
    if (is(node, "Array") || is(node, "Accessor"))
      throw new InputError("brackets and dots have no meaning here.", "Group terms with ( and ).");
    if (is(node, "Operator") && node.op === "'")
      throw new InputError("a prime does not say its variable.", "Write u_x or u_t.");
    throw new InputError(
      "this is not a formula that can be used here.",
      "Use numbers, names, + - * / ^, functions, and test ? a : b.",
    );
  }

  /** A long sum is a deep tree, and adding its terms one at a time would take quadratic time. */
  private terms(node: MathNode): Expr[] {
    const later: [sign: number, term: MathNode][] = [];
    let first = node;
    for (; is(first, "Operator") && first.args.length === 2 && /^[-+]$/.test(first.op); first = first.args[0])
      later.push([first.op === "-" ? -1 : 1, first.args[1]]);
    return [this.value(first), ...later.reverse().map(([sign, term]) => mul(sign, this.value(term)))];
  }

  /** Whether a product ends in e to a number, with no parentheses to show where the exponent stops. */
  private endsInBareExponential(node: MathNode): boolean {
    if (!is(node, "Operator")) return false;
    const last = node.args[node.args.length - 1];
    if (node.op !== "^") return this.endsInBareExponential(last);
    const isEuler = node.args[0].toString() === "e" && !this.scope.lookup("e");
    return isEuler && is(is(last, "Operator") ? last.args[0] : last, "Constant");
  }

  private symbol(name: string): Expr {
    const value = this.scope.lookup(name) ?? CONSTANTS.get(name);
    if (value) return value;
    if (name === "i")
      throw new InputError("this must be real.", "Use i in a problem's equations, data and definitions.");
    if (this.functionNames().includes(name)) {
      throw new InputError(`${name} is a function.`, `Write ${name}(...), with any power after the parentheses.`);
    }
    const names = [...this.scope.names, "pi"];
    if (name.startsWith("Delta") && names.includes(name.slice(5)) && this.scope.functions?.has("laplacian"))
      throw new InputError("Δ is read as a letter.", `Write laplacian(${name.slice(5)}).`);
    const first = names.find((each) => name.startsWith(each) && names.includes(name.slice(each.length)));
    const lacksUnderscore = nearMiss(name, names)?.replace("_", "") === name;
    const remedy =
      first && !lacksUnderscore ? `Did you mean "${first}*${name.slice(first.length)}"?` : suggest(name, names);
    throw new InputError(`unknown name "${name}".`, remedy);
  }

  private functionNames(): string[] {
    const { functions, macros } = this.scope;
    return [...new Set([...(functions?.keys() ?? []), ...(macros?.keys() ?? []), ...BUILT_IN.keys(), "heaviside"])];
  }

  private apply(written: string, nodes: MathNode[]): Expr {
    const name = this.scope.lookup(written) ? written : usualName(written);
    if (name === "heaviside" && nodes.length === 1) return div(add(1, call("sign", this.value(nodes[0]))), 2);
    const macro = this.scope.macros?.get(name);
    if (macro) return macro(nodes.map((node) => (scope) => new Reader(scope, this.syntax).value(node)));
    const special = this.scope.functions?.get(name);
    const shorthand = SHORTHANDS.get(name);
    const arity = BUILT_IN.get(name)?.arity;
    if (!special && arity === undefined) {
      if (this.scope.lookup(name) ?? CONSTANTS.get(name)) {
        throw new InputError(
          `${name} is not a function.`,
          `Write ${name}*(...) for a product, or ${name} alone for its value.`,
        );
      }
      if (/^(rand(om|n)?|noise)$/.test(name)) {
        const remedy = "In the data of a problem, write random(1), with any whole number as the seed.";
        throw new InputError("noise needs a seed, so that every grid solves one problem.", remedy);
      }
      throw new InputError(`unknown function "${written}".`, suggest(name, this.functionNames()));
    }
    if (/^[gG]amma$/.test(name) && this.scope.lookup(name))
      throw new InputError(
        `${name} is not a function here.`,
        `Write ${name}*(...) for a product. The function is gamma or Gamma, whichever name is free.`,
      );
    const args = nodes.map((node) => this.value(node));
    if (name === "mittagLeffler" && args.length === 2) return call(name, ...args, 1);
    if (special) return special(args);
    if (name === "log" && args.length === 2) return div(call("log", args[0]), call("log", args[1]));
    if (shorthand && /^(min|max|hypot)$/.test(name) && args.length > 2)
      return args.reduce((a, b) => shorthand.rewrite(a, b));
    if (args.length !== arity) {
      throw new InputError(`${name} is given ${args.length} arguments.`, `Give it ${arity}.`);
    }
    return shorthand ? shorthand.rewrite(...args) : call(name, ...args);
  }

  private test(node: MathNode): Expr {
    return this.comparison(node) ?? COMPARISONS.unequal(this.value(node), ZERO);
  }

  private comparison(node: MathNode): Expr | undefined {
    if (is(node, "Parenthesis")) return this.comparison(node.content);
    const link = (name: string, a: MathNode, b: MathNode) =>
      COMPARISONS[name as keyof typeof COMPARISONS](this.value(a), this.value(b));
    if (is(node, "Relational")) {
      const links = node.conditionals.map((name, i) => link(name, node.params[i], node.params[i + 1]));
      return links.reduce((a, b) => call("&&", a, b));
    }
    if (!is(node, "Operator")) return undefined;
    const [a, b] = node.args;
    if (node.fn === "not") return COMPARISONS.equal(this.value(a), ZERO);
    if (node.fn === "and" || node.fn === "or") return call(node.fn === "and" ? "&&" : "||", this.test(a), this.test(b));
    return Object.hasOwn(COMPARISONS, node.fn) ? link(node.fn, a, b) : undefined;
  }
}

export function parse(source: string | number, scope: Scope = scopeOf([])): Expr {
  try {
    const syntax = new Syntax(String(source), (word) => Boolean(scope.lookup(word)), scope.respell);
    return new Reader(scope, syntax).value(syntax.root, scope.check);
  } catch (error) {
    if (error instanceof RangeError)
      throw new InputError("the expression is nested too deeply.", "Split it into parts.");
    throw error;
  }
}

/** The two sides of "left = right". */
export function splitEquation(text: string): [string, string] {
  const sides = text.split(/(?<![<>=!])[=＝](?!=)/);
  if (sides.length === 2) return [sides[0].trim(), sides[1].trim()];
  const remedy = sides.length > 2 ? "Give several as a list." : 'Write it as "left = right", such as "u_x = 0".';
  throw new InputError(`"${text.slice(0, 200).trim()}" needs exactly one "=".`, remedy);
}
