/** The value of a formula of a spectral program, as a series in dt and in the height of a wave. */

import { exposes, isReduction, isWave, symbolOf, valueBehind, WAVES } from "../../derive/spectral/statements.ts";
import { isField } from "../../derive/steps/numbers.ts";
import { isJet } from "../../model/jets.ts";
import { phiIm, phiRe } from "../../numerics/transforms/phi.ts";
import { splitter } from "../../symbolic/complex.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, evaluator } from "../../symbolic/evaluate.ts";
import { expand } from "../../symbolic/expand.ts";
import {
  add,
  type Call,
  call,
  div,
  type Expr,
  I,
  mul,
  num,
  ONE,
  PI,
  pow,
  product,
  type Sym,
  sub,
  sym,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { range } from "../../symbolic/lists.ts";
import { mapChildren, memoized, remembered } from "../../symbolic/traverse.ts";
import { MODES, WaveSeries } from "./wave-series.ts";

export interface SeriesSetting {
  /** The number of powers of dt that are kept. */
  length: number;
  /** The wave number along each axis. */
  wave: readonly number[];
  /** The size of the domain. */
  volume: number;
  /** The value of a symbol that is neither a derivative nor a multiplier. */
  held(symbol: Sym): WaveSeries;
  /** Calls whose value is given. */
  known: ReadonlyMap<Expr, WaveSeries>;
}

export const isMultiplier = (e: Expr): boolean => exposes(e, isWave) && !isField(e);

const [Z, RE, IM] = ["z", "re", "im"].map((name) => sym(name, "series"));
const inParts = splitter((symbol) => (symbol === Z ? [RE, IM] : undefined));
const taylorTerm = remembered(
  (f: Expr, n: number): Expr => (n ? expand(div(differentiate(taylorTerm(f, n - 1), Z), n)) : f),
);

/** The functions that are no power series in their argument, by those that are. */
const REWRITTEN: Readonly<Record<string, (...args: Expr[]) => Expr>> = {
  re: (z) => div(add(z, call("conj", z)), 2),
  im: (z) => div(sub(z, call("conj", z)), mul(2, I)),
  abs2: (z) => mul(z, call("conj", z)),
  abs: (z) => pow(call("abs2", z), num(1, 2)),
  atan2: (y, x) => call("im", call("log", add(x, mul(I, y)))),
};

/** One entry of phi_k of a matrix that vanishes with dt: the sum of its powers over (n + k)!. */
function matrixPhi(k: number, index: number, entries: readonly WaveSeries[]): WaveSeries {
  const [size, { length }] = [Math.sqrt(entries.length), entries[0]];
  if (entries.some((entry) => entry.at(0).some(Boolean))) return entries[0].scaled(Number.NaN);
  const columns = range(0, size - 1);
  let row = columns.map((j) => WaveSeries.of(length, [Number(j === Math.floor(index / size))]));
  const terms = range(0, length).map((n) => {
    const before = row;
    row = columns.map((j) => WaveSeries.sum(before.map((each, i) => each.times(entries[i * size + j]))));
    return before[index % size].scaled(phiRe(n + k, 0, 0));
  });
  return WaveSeries.sum(terms);
}

function ofCall({ name, args }: Call, value: (e: Expr) => WaveSeries): WaveSeries {
  if (Object.hasOwn(REWRITTEN, name)) return value(REWRITTEN[name](...args));
  const first = value(args[0]);
  if (name === "conj") return first.conjugate();
  if (name === "if") return value(args[first.constant[0] ? 1 : 2]);
  const test = TESTS.get(name);
  if (test) {
    // A comparison is decided as for every short step.
    const [a, b] = /[<>]/.test(name)
      ? [first.minus(value(args[1])).trimmed().values[0], 0]
      : args.map((e) => value(e).constant[0]);
    return WaveSeries.of(first.length, [Number(test(a, b))]);
  }
  if (name === "phi") {
    const [k, [, second, ...entries]] = [first.constant[0], args.map((e) => value(e))];
    if (entries.length) return matrixPhi(k, second.constant[0], entries);
    // The Taylor coefficients of a phi function are known only at 0. Elsewhere they are NaN.
    return second.through((n, [re, im]) =>
      n && (re || im) ? [Number.NaN, 0] : [phiRe(k + n, re, im), phiIm(k + n, re, im)],
    );
  }
  const f = call(name, Z, ...args.slice(1));
  return first.through((n, [re, im]) => {
    const numberOf = evaluator((symbol) =>
      symbol === IM ? im : symbol.scope === Z.scope ? re : value(symbol).constant[0],
    );
    const [real, imaginary] = im ? inParts(taylorTerm(f, n)).map(numberOf) : [numberOf(taylorTerm(f, n)), 0];
    return [real, imaginary];
  });
}

/** Formulas that are given to one evaluator share their parts. With a `mode`, it gives what a multiplier does to that. */
export function seriesEvaluator(setting: SeriesSetting, mode?: number): (e: Expr) => WaveSeries {
  const { length, wave, held, known } = setting;
  const modes = mode === undefined ? [...new Set(MODES)] : [];
  const onModes = modes.map((each) => seriesEvaluator(setting, each));
  const multiplied = (multiplier: Expr, operand: WaveSeries) =>
    WaveSeries.sum(
      modes.map((each, k) => {
        const part = operand.ofMode(each);
        return part.isZero ? part : onModes[k](multiplier).times(part);
      }),
    );
  return memoized<WaveSeries>((e, value) => {
    if (mode === undefined && isMultiplier(e)) return multiplied(e, value(ONE));
    // The mean stands for any sum over the domain. It has a derivative's mean 0, as an integral does.
    if (isReduction(e) && e.kind === "call")
      return seriesEvaluator(setting)(e.args[0])
        .ofMode(0)
        .scaled(e.name === "integral" ? setting.volume : 1);
    switch (e.kind) {
      case "num":
        return WaveSeries.of(length, [evaluate(e)]);
      case "sym":
        if (e === PI || e === I) return WaveSeries.of(length, e === I ? [0, 1] : [Math.PI]);
        if (isWave(e)) return WaveSeries.of(length, [0, (mode ?? 0) * wave[WAVES.indexOf(e)]]);
        return isJet(e) && valueBehind(e) !== e ? multiplied(symbolOf(e), held(valueBehind(e))) : held(e);
      case "sum":
        return WaveSeries.sum(e.terms.map((term) => value(term)));
      case "product": {
        const multipliers = mode === undefined ? e.factors.filter(isMultiplier) : [];
        if (multipliers.length)
          return multiplied(
            product(multipliers),
            value(mapChildren(e, (factor) => (isMultiplier(factor) ? ONE : factor))),
          );
        return e.factors
          .map((factor) => value(factor))
          .reduce((a, b) => a.times(b))
          .scaled(evaluate(num(e.coefficient)));
      }
      case "power": {
        const exponent = value(e.exponent);
        const isNumber = exponent.lowest === 0 && !exponent.values.some((each, i) => i && each);
        return isNumber
          ? value(e.base).power(exponent.values[0])
          : value(call("exp", mul(e.exponent, call("log", e.base))));
      }
      case "call":
        return known.get(e) ?? ofCall(e, value);
    }
  });
}
