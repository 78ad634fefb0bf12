/**
 * Complex expressions. Symbols are real unless a test says otherwise. Four calls are not analytic, and appear only
 * where their argument may be complex: conj, re, im, and abs2, the squared modulus.
 */
import { InputError } from "../numerics/errors.ts";
import { derivation } from "./differentiate.ts";
import {
  add,
  call,
  childrenOf,
  div,
  type Expr,
  I,
  isInteger,
  mul,
  neg,
  num,
  ONE,
  pow,
  type Sym,
  sqrt,
  sub,
  sum,
  ZERO,
} from "./expr.ts";
import { TESTS } from "./functions.ts";
import { contains, mapChildren, memoized } from "./traverse.ts";

export type ComplexTest = (symbol: Sym) => boolean;
export type Parts = readonly [re: Expr, im: Expr];

const REAL_VALUED = ["re", "im", "abs2", "abs"];

/** Whether e is real by its structure. A root or a logarithm of a real value counts as real. */
export const isReal = (root: Expr, isComplex: ComplexTest): boolean =>
  memoized<boolean>((e, recurse) => {
    if (e.kind === "sym") return e !== I && !isComplex(e);
    return (e.kind === "call" && REAL_VALUED.includes(e.name)) || childrenOf(e).every(recurse);
  })(root);

/** The conjugate, taken down to the symbols. */
const conjugate = (root: Expr, isComplex: ComplexTest): Expr =>
  memoized<Expr>((e, recurse) => {
    if (e.kind === "sym") return e === I ? neg(I) : isComplex(e) ? call("conj", e) : e;
    if (e.kind === "call" && e.name === "conj") return e.args[0];
    return e.kind === "call" && REAL_VALUED.includes(e.name) ? e : mapChildren(e, recurse);
  })(root);

/** What users call by these names. */
export function complexOperations(isComplex: ComplexTest): Record<string, (e: Expr) => Expr> {
  const re = (e: Expr) => (isReal(e, isComplex) ? e : call("re", e));
  const im = (e: Expr) => (isReal(e, isComplex) ? ZERO : call("im", e));
  return {
    re,
    im,
    conj: (e) => conjugate(e, isComplex),
    abs: (e) => (isReal(e, isComplex) ? call("abs", e) : sqrt(call("abs2", e))),
    arg: (e) => call("atan2", im(e), re(e)),
  };
}

/** Writes re, im and abs2 in conjugates, which stand only on symbols. */
export const inConjugates = (root: Expr, isComplex: ComplexTest): Expr =>
  memoized<Expr>((e, recurse) => {
    if (e.kind !== "call" || !["conj", "re", "im", "abs2"].includes(e.name)) return mapChildren(e, recurse);
    const z = recurse(e.args[0]);
    const bar = conjugate(z, isComplex);
    if (e.name === "conj") return bar;
    return e.name === "abs2" ? mul(z, bar) : e.name === "re" ? div(add(z, bar), 2) : div(sub(z, bar), mul(2, I));
  })(root);

/** Wirtinger's derivative: that in a complex symbol, with its conjugate held fixed. */
export function wirtinger(e: Expr, symbol: Sym, isComplex: ComplexTest): Expr {
  const along = (direction: Expr) => derivation(e, (found) => (found === symbol ? direction : ZERO));
  const slope = along(ONE);
  if (!isComplex(symbol) || isAnalytic(e, symbol)) return slope;
  return div(sub(slope, mul(I, along(I))), 2);
}

/** Whether e depends on a symbol alone, and not on its conjugate too. */
export const isAnalytic = (root: Expr, symbol: Sym): boolean =>
  memoized<boolean>((e, recurse) =>
    e.kind === "call" && ["conj", ...REAL_VALUED].includes(e.name)
      ? !contains(e, symbol)
      : childrenOf(e).every(recurse),
  )(root);

const times = ([a, b]: Parts, [c, d]: Parts): Parts => [sub(mul(a, c), mul(b, d)), add(mul(a, d), mul(b, c))];
const squaredModulus = ([a, b]: Parts) => add(pow(a, 2), pow(b, 2));
const logarithm = (z: Parts): Parts => [div(call("log", squaredModulus(z)), 2), call("atan2", z[1], z[0])];
const exponential = ([a, b]: Parts): Parts => times([call("exp", a), ZERO], [call("cos", b), call("sin", b)]);
const sine = ([a, b]: Parts): Parts => [mul(call("sin", a), call("cosh", b)), mul(call("cos", a), call("sinh", b))];
const cosine = ([a, b]: Parts): Parts => [
  mul(call("cos", a), call("cosh", b)),
  mul(-1, call("sin", a), call("sinh", b)),
];
const timesI = ([a, b]: Parts): Parts => [neg(b), a];
const overI = ([a, b]: Parts): Parts => [b, neg(a)];

function reciprocal([a, b]: Parts): Parts {
  if (a === ZERO) return [ZERO, neg(pow(b, -1))];
  return [div(a, squaredModulus([a, b])), neg(div(b, squaredModulus([a, b])))];
}

function integerPower(z: Parts, n: number): Parts {
  if (n < 0) return reciprocal(integerPower(z, -n));
  if (n === 1) return z;
  const half = integerPower(z, n >> 1);
  return n % 2 ? times(times(half, half), z) : times(half, half);
}

const tangent = (z: Parts) => times(sine(z), reciprocal(cosine(z)));

const ANALYTIC = new Map(
  Object.entries<(z: Parts) => Parts>({
    exp: exponential,
    log: logarithm,
    sin: sine,
    cos: cosine,
    tan: tangent,
    sinh: (z) => overI(sine(timesI(z))),
    cosh: (z) => cosine(timesI(z)),
    tanh: (z) => overI(tangent(timesI(z))),
    sech: (z) => reciprocal(cosine(timesI(z))),
  }),
);

function splitCall(name: string, args: readonly Parts[]): Parts {
  const [[a, b], ...rest] = args;
  if (name === "conj") return [a, neg(b)];
  if (name === "re" || name === "im") return [name === "re" ? a : b, ZERO];
  if (name === "abs2") return [squaredModulus([a, b]), ZERO];
  if (name === "abs" && b !== ZERO) return [a === ZERO ? call("abs", b) : sqrt(squaredModulus([a, b])), ZERO];
  if (name === "if") return [call("if", a, rest[0][0], rest[1][0]), call("if", a, rest[0][1], rest[1][1])];
  // phi(k, z); and phi(k, index, ...entries), one entry of that function of a matrix.
  if (name === "phi" && rest.length === 1)
    return [call("phiRe", a, ...rest[0]), rest[0][1] === ZERO ? ZERO : call("phiIm", a, ...rest[0])];
  if (name === "phi") {
    const [[index], ...entries] = rest;
    const part = (k: number) => call("matrixPhi", a, add(mul(2, index), k), ...entries.flat());
    return [part(0), entries.every(([, im]) => im === ZERO) ? ZERO : part(1)];
  }
  if (args.every(([, im]) => im === ZERO)) return [call(name, ...args.map(([re]) => re)), ZERO];
  const rule = ANALYTIC.get(name);
  if (rule) return rule(args[0]);
  throw new InputError(
    TESTS.has(name) ? "complex values cannot be compared." : `${name} is not supported for complex values.`,
    "Apply it to re(...), im(...) or abs(...).",
  );
}

/** Gives the real and the imaginary part of expressions. `partsOf` gives those of each complex symbol. */
export const splitter = (partsOf: (symbol: Sym) => Parts | undefined): ((e: Expr) => Parts) =>
  memoized<Parts>((e, split) => {
    if (e.kind === "num") return [e, ZERO];
    if (e.kind === "sym") return e === I ? [ZERO, ONE] : (partsOf(e) ?? [e, ZERO]);
    if (e.kind === "sum")
      return [sum(e.terms.map((term) => split(term)[0])), sum(e.terms.map((term) => split(term)[1]))];
    if (e.kind === "call")
      return splitCall(
        e.name,
        e.args.map((arg) => split(arg)),
      );
    if (e.kind === "product") {
      // The real factors stay outside, where they multiply only once.
      const factors = e.factors.map((factor) => split(factor));
      const real = mul(num(e.coefficient), ...factors.flatMap(([re, im]) => (im === ZERO ? [re] : [])));
      const [re, im] = factors.filter((factor) => factor[1] !== ZERO).reduce(times, [ONE, ZERO]);
      return [mul(real, re), mul(real, im)];
    }
    const [base, exponent] = [split(e.base), split(e.exponent)];
    if (base[1] === ZERO && exponent[1] === ZERO) return [pow(base[0], exponent[0]), ZERO];
    if (isInteger(e.exponent)) return integerPower(base, e.exponent.value.valueOf());
    return exponential(times(exponent, base[1] === ZERO ? [call("log", base[0]), ZERO] : logarithm(base)));
  });
