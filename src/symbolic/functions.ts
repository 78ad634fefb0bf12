/** The functions that expressions may call: their values and their derivatives. */

import { Gamma, mittagLeffler } from "../numerics/functions/gamma.ts";
import { noise } from "../numerics/functions/noise.ts";
import * as special from "../numerics/functions/special.ts";
import { matrixPhi, phiIm, phiRe } from "../numerics/transforms/phi.ts";
import { add, call, div, type Expr, mul, neg, num, ONE, PI, pow, sqrt, sub, ZERO } from "./expr.ts";

export interface FunctionRule {
  arity: number;
  value: (...args: number[]) => number;
  /** The derivative in the first argument. There is none in the others. */
  derivative?: (...args: Expr[]) => Expr;
  /** Derivations bring it in, and no text may. */
  internal?: boolean;
}

const unary = (value: (z: number) => number, derivative?: (z: Expr) => Expr) => ({ arity: 1, value, derivative });
const inverseRoot = (z: Expr) => pow(z, num(-1, 2));
const gaussian = (z: Expr) => div(mul(2, call("exp", neg(pow(z, 2)))), sqrt(PI));
const jacobi = (value: FunctionRule["value"], factor: (m: Expr) => Expr, a: string, b: string): FunctionRule => ({
  arity: 2,
  value,
  derivative: (z, m) => mul(factor(m), call(a, z, m), call(b, z, m)),
});

export const FUNCTIONS: ReadonlyMap<string, FunctionRule> = new Map(
  Object.entries<FunctionRule>({
    exp: unary(Math.exp, (z) => call("exp", z)),
    log: unary(Math.log, (z) => pow(z, -1)),
    sin: unary(Math.sin, (z) => call("cos", z)),
    cos: unary(Math.cos, (z) => neg(call("sin", z))),
    tan: unary(Math.tan, (z) => add(1, pow(call("tan", z), 2))),
    sinh: unary(Math.sinh, (z) => call("cosh", z)),
    cosh: unary(Math.cosh, (z) => call("sinh", z)),
    // Written in sech and tanh, these derivatives stay finite where cosh overflows.
    tanh: unary(Math.tanh, (z) => pow(call("sech", z), 2)),
    sech: unary(special.sech, (z) => mul(-1, call("sech", z), call("tanh", z))),
    asin: unary(Math.asin, (z) => inverseRoot(sub(1, pow(z, 2)))),
    acos: unary(Math.acos, (z) => neg(inverseRoot(sub(1, pow(z, 2))))),
    atan: unary(Math.atan, (z) => pow(add(1, pow(z, 2)), -1)),
    asinh: unary(Math.asinh, (z) => inverseRoot(add(pow(z, 2), 1))),
    acosh: unary(Math.acosh, (z) => inverseRoot(sub(pow(z, 2), 1))),
    atanh: unary(Math.atanh, (z) => pow(sub(1, pow(z, 2)), -1)),
    erf: unary(special.erf, gaussian),
    erfc: unary(special.erfc, (z) => neg(gaussian(z))),
    abs: unary(Math.abs, (z) => call("sign", z)),
    sign: unary(Math.sign, () => ZERO),
    floor: unary(Math.floor, () => ZERO),
    ceil: unary(Math.ceil, () => ZERO),
    atan2: { arity: 2, value: Math.atan2 },
    // The point some cells beside x on an uneven mesh. Only an emitted module knows the knots.
    beside: { arity: 2, value: () => Number.NaN, derivative: () => ONE, internal: true },
    phiRe: { arity: 3, value: phiRe, internal: true },
    phiIm: { arity: 3, value: phiIm, internal: true },
    matrixPhi: { arity: 4, value: matrixPhi, internal: true },
    noise: { arity: 4, value: noise, internal: true },
    Gamma: unary(Gamma),
    mittagLeffler: {
      arity: 3,
      value: mittagLeffler,
      derivative: (z, a, b) =>
        div(add(call("mittagLeffler", z, a, add(a, b, -1)), mul(sub(1, b), call("mittagLeffler", z, a, add(a, b)))), a),
    },
    ellipticK: unary(special.ellipticK),
    sn: jacobi(special.sn, () => ONE, "cn", "dn"),
    cn: jacobi(special.cn, () => num(-1), "sn", "dn"),
    dn: jacobi(special.dn, neg, "sn", "cn"),
  }),
);

/** Tests, named as in TypeScript. They appear only in the first argument of `if`. */
export const TESTS: ReadonlyMap<string, (a: number, b: number) => boolean> = new Map(
  Object.entries<(a: number, b: number) => boolean>({
    "<": (a, b) => a < b,
    "<=": (a, b) => a <= b,
    ">": (a, b) => a > b,
    ">=": (a, b) => a >= b,
    "&&": (a, b) => a !== 0 && b !== 0,
    "||": (a, b) => a !== 0 || b !== 0,
  }),
);

const extremum = (test: string) => ({ arity: 2, rewrite: (a: Expr, b: Expr) => call("if", call(test, a, b), a, b) });
const reciprocal = (name: string) => ({ arity: 1, rewrite: (z: Expr) => pow(call(name, z), -1) });
const logarithm = (base: number) => ({ arity: 1, rewrite: (z: Expr) => div(call("log", z), call("log", base)) });

/** Functions that are read as a combination of the ones above. */
export const SHORTHANDS: ReadonlyMap<string, { arity: number; rewrite: (...args: Expr[]) => Expr }> = new Map(
  Object.entries({
    sqrt: { arity: 1, rewrite: sqrt },
    cbrt: { arity: 1, rewrite: (z: Expr) => mul(call("sign", z), pow(call("abs", z), num(1, 3))) },
    hypot: { arity: 2, rewrite: (a: Expr, b: Expr) => sqrt(add(pow(a, 2), pow(b, 2))) },
    pow: { arity: 2, rewrite: pow },
    ln: { arity: 1, rewrite: (z: Expr) => call("log", z) },
    gamma: { arity: 1, rewrite: (z: Expr) => call("Gamma", z) },
    log2: logarithm(2),
    log10: logarithm(10),
    sec: reciprocal("cos"),
    csc: reciprocal("sin"),
    cot: reciprocal("tan"),
    csch: reciprocal("sinh"),
    coth: reciprocal("tanh"),
    min: extremum("<"),
    max: extremum(">"),
    mod: { arity: 2, rewrite: (a: Expr, b: Expr) => sub(a, mul(b, call("floor", div(a, b)))) },
  }),
);
