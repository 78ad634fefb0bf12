/** Exact derivatives, by the chain rule. */
import { InputError } from "../numerics/errors.ts";
import { add, call, div, type Expr, mul, num, ONE, pow, product, type Sym, sub, sum, ZERO } from "./expr.ts";
import { FUNCTIONS } from "./functions.ts";
import { SUPPLIED, suppliedCall } from "./supplied.ts";
import { dependsOn, memoized } from "./traverse.ts";

/** Each derivative can be several times the size of the last, so a high one is stopped while that is still quick. */
const MAX_FACTORS = 100_000;

/** The chain rule, given the derivative of each symbol. */
export function derivation(e: Expr, ofSymbol: (symbol: Sym) => Expr): Expr {
  let written = 0;
  return memoized<Expr>((node, d) => {
    if (node.kind === "sym") return ofSymbol(node);
    if (node.kind === "num" || !dependsOn(node, (symbol) => d(symbol) !== ZERO)) return ZERO;
    if (node.kind === "sum") return sum(node.terms.map(d));
    if (node.kind === "product") {
      const { coefficient, factors } = node;
      written += factors.length ** 2;
      if (written > MAX_FACTORS)
        throw new InputError(`a derivative has more than ${MAX_FACTORS} factors.`, "Take fewer derivatives.");
      return sum(factors.map((_, i) => product([num(coefficient), ...factors.map((f, k) => (k === i ? d(f) : f))])));
    }
    if (node.kind === "power") {
      const { base, exponent } = node;
      const throughBase = mul(exponent, pow(base, sub(exponent, 1)), d(base));
      return d(exponent) === ZERO ? throughBase : add(throughBase, mul(node, call("log", base), d(exponent)));
    }
    const [first, ...rest] = node.args;
    if (node.name === "if") return call("if", first, ...rest.map(d));
    if (["conj", "re", "im"].includes(node.name)) return d(first) === ZERO ? ZERO : call(node.name, d(first));
    if (node.name === "abs2") return mul(2, call("re", mul(call("conj", first), d(first))));
    if (node.name === "atan2")
      return div(sub(mul(rest[0], d(first)), mul(first, d(rest[0]))), add(pow(first, 2), pow(rest[0], 2)));
    // After its seed, noise has three arguments for each axis: the first varies, and the last counts derivatives by that.
    if (node.name === "noise") {
      const raised = (k: number) => call("noise", first, ...rest.with(k + 2, add(rest[k + 2], 1)));
      return sum(rest.flatMap((arg, k) => (k % 3 ? [] : mul(raised(k), d(arg)))));
    }
    const supplied = SUPPLIED.get(node.name);
    if (supplied) {
      const { by, formula, args } = supplied;
      const partial = (k: number) => ({ ...supplied, by: [...by, k].sort(), formula: differentiate(formula, args[k]) });
      return sum(
        node.args.map((arg, k) => (d(arg) === ZERO ? ZERO : mul(suppliedCall(partial(k), node.args), d(arg)))),
      );
    }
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
