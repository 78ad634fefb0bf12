import { InputError } from "../numerics/errors.ts";
import { add, call, type Expr, mul, num, ONE, pow, product, type Sym, sub, sum, ZERO } from "./expr.ts";
import { FUNCTIONS } from "./functions.ts";
import { dependsOn, memoized } from "./traverse.ts";

/** The chain rule, given the derivative of each symbol. */
export function derivation(e: Expr, ofSymbol: (symbol: Sym) => Expr): Expr {
  return memoized<Expr>((node, d) => {
    if (node.kind === "sym") return ofSymbol(node);
    if (node.kind === "num" || !dependsOn(node, (symbol) => d(symbol) !== ZERO)) return ZERO;
    if (node.kind === "sum") return sum(node.terms.map(d));
    if (node.kind === "product") {
      const { coefficient, factors } = node;
      return sum(factors.map((_, i) => product([num(coefficient), ...factors.map((f, k) => (k === i ? d(f) : f))])));
    }
    if (node.kind === "power") {
      const { base, exponent } = node;
      const throughBase = mul(exponent, pow(base, sub(exponent, 1)), d(base));
      return d(exponent) === ZERO ? throughBase : add(throughBase, mul(node, call("log", base), d(exponent)));
    }
    const [first, ...rest] = node.args;
    if (node.name === "if") return call("if", first, ...rest.map(d));
    const rule = FUNCTIONS.get(node.name)?.derivative;
    if (!rule || rest.some((arg) => d(arg) !== ZERO)) {
      throw new InputError(`${node.name} cannot be differentiated in its last argument.`, "Make that one a constant.");
    }
    return mul(rule(...node.args), d(first));
  })(e);
}

export function differentiate(e: Expr, variable: Sym, times = 1): Expr {
  let result = e;
  for (let i = 0; i < times; i++) result = derivation(result, (symbol) => (symbol === variable ? ONE : ZERO));
  return result;
}
