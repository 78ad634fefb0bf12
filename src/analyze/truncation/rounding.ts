/**
 * Weights that a paper has rounded for print miss their order conditions by a trace. Such a term is told from a true one by
 * moving the decimals in their last places: it then changes by as much as it is.
 */

import { deriveOnStencils } from "../../derive/derive.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import type { Stencil } from "../../derive/space/stencil.ts";
import { jetOf } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { cached } from "../../symbolic/cache.ts";
import { LITERALS, roundingOf } from "../../symbolic/decimals.ts";
import { toDouble } from "../../symbolic/evaluate.ts";
import { baseOf, decimal, type Expr, factorsOf, product } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse, scopeOf } from "../../symbolic/parse.ts";
import { evaluatePolynomial, type Polynomial, termsWhere } from "../../symbolic/sparse.ts";
import { plainText } from "../../symbolic/spelling.ts";
import { mapChildren, memoized } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";
import type { Sample } from "./samples.ts";
import { mapSeries, type Series } from "./series.ts";

/** The decimals are moved in this many groups, each by a different amount, so that their effects do not cancel. */
const GROUPS = 3;
const MARGIN = 3;

const read = (text: string) => parse(text, scopeOf([]));

/** A small number with hardly any digits, such as 0.000001, is meant as it stands. */
function unitOf(literal: string): number {
  const unit = literal.includes(".") ? roundingOf(literal, read) : 0;
  return unit < 1e-3 * Number(literal) ? unit : 0;
}

/** The scheme with each of its rounded decimals replaced. Those of tableaux are judged with the tableau. */
function withDecimals(scheme: Scheme, replace: (literal: string) => string): Scheme {
  const inText = (text: string) => plainText(text).replace(LITERALS, (each) => (unitOf(each) ? replace(each) : each));
  const inData = <Data>(data: Data): Data => {
    if (typeof data === "string" || typeof data === "number")
      return (inText(String(data)) === plainText(String(data)) ? data : inText(String(data))) as Data;
    if (typeof data !== "object" || data === null) return data;
    return (
      Array.isArray(data)
        ? data.map(inData)
        : Object.fromEntries(Object.entries(data).map(([key, item]) => [key, inData(item)]))
    ) as Data;
  };
  const inValue = (e: Expr): Expr =>
    e.kind === "num" && decimal(toDouble(e.value)) === e
      ? read(inText(String(toDouble(e.value))))
      : mapChildren(e, inValue);
  return {
    ...scheme,
    space: { ...inData({ ...scheme.space, mesh: undefined }), mesh: scheme.space.mesh },
    time: scheme.time.formula ? inData(scheme.time) : scheme.time,
    parameters: scheme.parameters.map(({ value, ...rest }) => ({ ...rest, value: inValue(value) })),
  };
}

function decimalsOf(scheme: Scheme): string[] {
  const found = new Set<string>();
  withDecimals(scheme, (literal) => found.add(literal) && literal);
  return [...found];
}

/** The coarsest last place of a scheme's rounded decimals, and 0 if it has none. */
export const lastPlaceIn = cached((scheme: Scheme): number => Math.max(0, ...decimalsOf(scheme).map(unitOf)));

export const roundingText = (unit: number): string =>
  `the scheme's long decimals are taken to be rounded, to within ${brief(unit)}, and the error terms that this rounding explains are left out.`;

/** The program again with its decimals moved, once for each group of them. */
export const movedPrograms = cached(({ scheme, problem }: LocalProgram): LocalProgram[] => {
  const decimals = decimalsOf(scheme);
  return range(0, Math.min(GROUPS, decimals.length) - 1).flatMap((group) => {
    const move = (literal: string) => {
      const k = decimals.indexOf(literal);
      const by = unitOf(literal) * (1 + (((k + 1) * Math.SQRT2) % 1));
      return k % GROUPS === group ? `(${literal} + ${by.toExponential(2)})` : literal;
    };
    // Decimals that the scheme needs just as they are, as where the pieces of a basis must meet, are not rounded.
    return (
      unlessRefused(() => deriveOnStencils(withDecimals(scheme, move), { ...problem, rotatingFrame: undefined })) ?? []
    );
  });
});

/**
 * A series without the terms that are no larger than their change in the same series of the moved programs. Terms with the
 * same fields may cancel only by the values of their parameters, so they are also judged together, at the samples.
 * The moved series follow it, without the same terms.
 */
export function withoutRounding([own, ...moved]: readonly Series[], samples: readonly Sample[]): Series[] {
  if (moved.length === 0) return [own];
  const isRounding = (value: number, changes: readonly number[]) =>
    Math.abs(value) <= MARGIN * changes.reduce((total, change) => total + Math.abs(change), 0);
  const fieldsOf = (monomial: Expr) => product(factorsOf(monomial).filter((factor) => jetOf(baseOf(factor))));
  const kept = mapSeries(own, (p, grade) => {
    const others = moved.map((series) => series.get(grade) ?? p);
    const cancels = memoized((fields) =>
      samples.every(({ value }) => {
        const total = (q: Polynomial) =>
          evaluatePolynomial(q, (monomial) => (fieldsOf(monomial) === fields ? value(monomial) : 0));
        const changes = others.map((q) => total(q) - total(p));
        return isRounding(total(p), changes);
      }),
    );
    return termsWhere(p, (monomial, c) => {
      const changes = others.map((q) => toDouble(c.sub(q.get(monomial) ?? c)));
      return !isRounding(toDouble(c), changes) && !cancels(fieldsOf(monomial));
    });
  });
  const alike = (p: Polynomial, grade: Expr) => {
    const fields = new Set([...(kept.get(grade)?.keys() ?? [])].map(fieldsOf));
    return termsWhere(p, (monomial) => fields.has(fieldsOf(monomial)));
  };
  return [kept, ...moved.map((series) => mapSeries(series, alike))];
}

/** How much weights that are each off by `unit` can add to the coefficient of this derivative in a stencil's error. */
export function stencilDoubt({ weights }: Stencil, derivative: number, unit: number): number {
  const moment = (offset: number) =>
    range(1, derivative).reduce((product, k) => product * Math.max(1, Math.abs(offset) / k), 1);
  return unit * weights.reduce((total, _, j) => total + moment(j - (weights.length - 1) / 2), 0);
}
