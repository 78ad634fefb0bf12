/** The value of a formula, as a series in dt and in the height of a wave. */

import { exposes, isReduction, isWave, symbolOf, valueBehind, WAVES } from "../../derive/spectral/statements.ts";
import { isField } from "../../derive/steps/numbers.ts";
import { isJet } from "../../model/jets.ts";
import { matrixPhi, phiIm, phiRe } from "../../numerics/transforms/phi.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { splitter } from "../../symbolic/complex.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluator, toDouble } from "../../symbolic/evaluate.ts";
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
import { type Complex, plus } from "../algebra/complex.ts";
import { type SeriesRing, WaveSeries } from "./wave-series.ts";

export interface SeriesSetting {
  ring: SeriesRing;
  /** The wave number along each axis. */
  wave: readonly number[];
  /** The size of the domain. */
  volume: number;
  /** The value of a symbol that is neither a derivative nor a multiplier. */
  read(symbol: Sym): WaveSeries;
  /** Calls whose value is given. */
  known: ReadonlyMap<Expr, WaveSeries>;
}

const isMultiplier = memoized((e) => exposes(e, isWave) && !isField(e));

/** An expression as a Fourier multiplier and what that acts on, if it has the form: a derivative, or a product with a multiplier. */
const asMultiplied = memoized((e): [multiplier: Expr, operand: Expr] | [] => {
  if (e.kind === "sym" && isJet(e)) return valueBehind(e) === e ? [] : [symbolOf(e), valueBehind(e)];
  if (isMultiplier(e)) return [e, ONE];
  const multipliers = e.kind === "product" ? e.factors.filter(isMultiplier) : [];
  return multipliers.length
    ? [product(multipliers), mapChildren(e, (factor) => (isMultiplier(factor) ? ONE : factor))]
    : [];
});

const [Z, RE, IM] = ["z", "re", "im"].map((name) => sym(name, "series"));
const inParts = splitter((symbol) => (symbol === Z ? [RE, IM] : undefined));
const taylorTerm = remembered(
  (f: Expr, n: number): Expr => (n ? expand(div(differentiate(taylorTerm(f, n - 1), Z), n)) : f),
);

/** The functions that are no power series in their argument, by those that are. */
const REWRITTEN: Readonly<Record<string, (...args: Expr[]) => Expr>> = {
  im: (z) => div(sub(z, call("conj", z)), mul(2, I)),
  abs2: (z) => mul(z, call("conj", z)),
  abs: (z) => pow(call("abs2", z), num(1, 2)),
  atan2: (y, x) => call("im", call("log", add(x, mul(I, y)))),
};

/** The Taylor coefficient of degree n of phi_k at z. The derivative of phi_k is phi_k - k phi_(k+1). */
function phiTerm(k: number, n: number, z: Complex): Complex {
  if (n === 0 || !z.some(Boolean)) return [phiRe(k + n, ...z), phiIm(k + n, ...z)];
  let weight = phiRe(n, 0, 0);
  const terms = range(0, n).map((j): Complex => {
    if (j) weight *= (-(k + j - 1) * (n - j + 1)) / j;
    return [weight * phiRe(k + j, ...z), weight * phiIm(k + j, ...z)];
  });
  return terms.reduce(plus);
}

/** One entry of phi_k of a matrix of numbers, or of one that vanishes with dt and so gives the sum of its powers over (n + k)!. */
function phiOfMatrix(k: number, index: number, entries: readonly WaveSeries[]): WaveSeries {
  const [size, { ring }] = [Math.sqrt(entries.length), entries[0]];
  if (entries.every(({ isNumber }) => isNumber))
    return ring.of(
      [0, 1].map((part) => matrixPhi(k, 2 * index + part, ...entries.flatMap(({ constant }) => constant))),
    );
  if (entries.some((entry) => entry.at(0).some(Boolean))) return ring.of([Number.NaN]);
  const columns = range(0, size - 1);
  let row = columns.map((j) => ring.of([Number(j === Math.floor(index / size))]));
  const terms = range(0, ring.length).map((n) => {
    const before = row;
    row = columns.map((j) => WaveSeries.sum(before.map((each, i) => each.times(entries[i * size + j]))));
    return before[index % size].scaled(phiRe(n + k, 0, 0));
  });
  return WaveSeries.sum(terms);
}

function ofCall({ name, args }: Call, value: (e: Expr) => WaveSeries): WaveSeries {
  if (Object.hasOwn(REWRITTEN, name)) return value(REWRITTEN[name](...args));
  const first = value(args[0]);
  if (name === "re") return first.realPart;
  if (name === "conj") return first.conjugate();
  if (name === "if") return value(args[first.constant[0] ? 1 : 2]);
  const test = TESTS.get(name);
  if (test) {
    // A comparison is decided as for every short step.
    const [a, b] = /[<>]/.test(name)
      ? [first.minus(value(args[1])).trimmed().values[0], 0]
      : args.map((e) => value(e).constant[0]);
    return first.ring.of([Number(test(a, b))]);
  }
  if (name === "phi") {
    const [k, [, second, ...entries]] = [first.constant[0], args.map((e) => value(e))];
    return entries.length ? phiOfMatrix(k, second.constant[0], entries) : second.through((n, z) => phiTerm(k, n, z));
  }
  const f = call(name, Z, ...args.slice(1));
  // A function that has no complex form is only given real values. Newton's method tries others, whose real part stands in.
  const argument = first.constant[1] && !unlessRefused(() => inParts(f)) ? first.realPart : first;
  return argument.through((n, [re, im]) => {
    const numberOf = evaluator((symbol) =>
      symbol === IM ? im : symbol.scope === Z.scope ? re : value(symbol).constant[0],
    );
    const [real, imaginary] = im ? inParts(taylorTerm(f, n)).map(numberOf) : [numberOf(taylorTerm(f, n)), 0];
    return [real, imaginary];
  });
}

/** Formulas that are given to one evaluator share their parts. With a `mode`, it gives what a multiplier does to that. */
export function seriesEvaluator(setting: SeriesSetting, mode?: number): (e: Expr) => WaveSeries {
  const { ring, wave, read, known } = setting;
  const modes = mode === undefined ? [...new Set(ring.modes)] : [];
  const onModes = modes.map((each) => seriesEvaluator(setting, each));
  const multiplied = (multiplier: Expr, operand: WaveSeries) =>
    WaveSeries.sum(
      modes.map((each, k) => {
        const part = operand.ofMode(each);
        return part.isZero ? part : onModes[k](multiplier).times(part);
      }),
    );
  return memoized<WaveSeries>((e, value) => {
    const [multiplier, operand] = mode === undefined ? asMultiplied(e) : [];
    if (multiplier && operand) return multiplied(multiplier, value(operand));
    // The mean stands for any sum over the domain. It has a derivative's mean 0, as an integral does.
    if (isReduction(e) && e.kind === "call")
      return seriesEvaluator(setting)(e.args[0])
        .ofMode(0)
        .scaled(["integral", "quadrature"].includes(e.name) ? setting.volume : 1);
    switch (e.kind) {
      case "num":
        return ring.of([toDouble(e.value)]);
      case "sym":
        if (e === PI || e === I) return ring.of(e === I ? [0, 1] : [Math.PI]);
        if (isWave(e)) return ring.of([0, (mode ?? 0) * wave[WAVES.indexOf(e)]]);
        return read(e);
      case "sum":
        return WaveSeries.sum(e.terms.map((term) => value(term)));
      case "product":
        return e.factors
          .map((factor) => value(factor))
          .reduce((a, b) => a.times(b))
          .scaled(toDouble(e.coefficient));
      case "power": {
        const exponent = value(e.exponent);
        return exponent.isNumber && exponent.constant[1] === 0
          ? value(e.base).power(exponent.values[0])
          : value(call("exp", mul(e.exponent, call("log", e.base))));
      }
      case "call":
        return known.get(e) ?? ofCall(e, value);
    }
  });
}
