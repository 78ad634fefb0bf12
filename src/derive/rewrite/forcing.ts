/** The parts of a problem that vary in time and hold no field: its sources, coefficients and boundary values. */

import { COORDINATES, hasJets, T } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { hasNonlocal } from "../../model/scalars.ts";
import type { Tape } from "../../numerics/functions/interval.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { childrenOf, type Expr, factorsOf, product } from "../../symbolic/expr.ts";
import { hasUnbounded } from "../../symbolic/supplied.ts";
import { tapeOf } from "../../symbolic/tape.ts";
import { contains, memoized, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import { inParts } from "./complex.ts";

const readsFields = (e: Expr) => hasJets(e) || hasNonlocal(e);

/** Each term is a datum of its own. The factors of a term stay together, since one of them may switch another off. */
const dataIn = memoized<Expr[]>((e, recurse) => {
  if (!contains(e, T)) return [];
  if (e.kind !== "product") return e.kind === "sum" || readsFields(e) ? childrenOf(e).flatMap(recurse) : [e];
  const datum = product(factorsOf(e).filter((factor) => !readsFields(factor)));
  return [...(contains(datum, T) ? [datum] : []), ...factorsOf(e).filter(readsFields).flatMap(recurse)];
});

/** As `Forcing` of the numerics, with a box in the parameters. */
export function forcingOf(problem: Problem): (Tape & { box: (readonly [Expr, Expr])[] }) | undefined {
  const { domain, boundary, equations, pointSources } = problem;
  const conditions = boundary.flatMap((ends, axis) =>
    SIDES.flatMap((side, k) =>
      (ends?.[side] ?? []).flatMap(({ residual }) => dataIn(residual).map((e) => onSide(e, axis, domain[axis][k]))),
    ),
  );
  const inside = [...equations.map(({ residual }) => residual), ...pointSources.map(({ amplitude }) => amplitude)];
  const parts = [...inside.flatMap((e) => dataIn(e)), ...conditions].flatMap(inParts([]));
  // A function of the caller's has no bounds.
  const data = [...new Set(parts)].filter((e) => contains(e, T) && !hasUnbounded(e));
  if (data.length === 0) return undefined;
  const others = symbolsOf(...data).filter((symbol) => symbol !== T && symbol.scope !== "constant");
  const box = others.map((symbol) => domain[COORDINATES.indexOf(symbol)] ?? ([symbol, symbol] as const));
  return { ...tapeOf(data, [T, ...others]), box };
}

/** A datum on one side of the domain. One that is singular there stays as it is, for the closure to judge. */
const onSide = (e: Expr, axis: number, end: Expr): Expr =>
  unlessRefused(() => substitute(e, COORDINATES[axis], end)) ?? e;
