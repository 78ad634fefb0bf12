/** Tests on the rows of a shell, which tell a solver how far it can do without their matrix. */

import type { ShellRow, ShellSlice } from "../../derive/boundary/layout.ts";
import { RANKS, shellRows } from "../../derive/boundary/tensor.ts";
import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import { OLD } from "../../derive/time/plan.ts";
import { alongAxis, isCoordinate, isJet, jetOf, jetSymbol, jetsIn, ordersOf, shiftOf } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { expand } from "../../symbolic/expand.ts";
import { type Expr, factorsOf, type Sym, sub, sum, termsOf, ZERO } from "../../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { evolves } from "../loops/tables.ts";

const varies = (e: Expr) => dependsOn(e, (symbol) => evolves(symbol) || isCoordinate(symbol));

/** Whether an expression is a sum of jets with constant factors, and of data. */
function isAffine(e: Expr): boolean {
  if (e.kind === "sym" || !dependsOn(e, isJet)) return true;
  if (e.kind === "sum") return termsOf(e).every(isAffine);
  const [first, ...more] = factorsOf(e).filter(varies);
  return e.kind === "product" && more.length === 0 && isAffine(first);
}

/** Whether a row's matrix is its derivative, and no approximation, on which a fixed number of solves would depend. */
function isExact({ stored }: Stage, { residual, jacobian }: Row): boolean {
  const unknowns = symbolsOf(residual).filter((each) => stored.some(({ name }) => name === jetOf(each)?.level));
  const entry = (unknown: Sym) => {
    const isSame = (key: Sym) => {
      const [a, b] = [jetBehind(key), jetBehind(unknown)];
      return jetSymbol({ ...a, level: b.level }) === unknown;
    };
    return sum([...jacobian].flatMap(([key, partial]) => (isSame(key) ? partial : [])));
  };
  if (unknowns.length !== jacobian.size) return false;
  return unknowns.every((unknown) => {
    const [a, b] = [differentiate(residual, unknown), entry(unknown)];
    // A matrix that varies is never used in place of the row.
    return a === b || (varies(a) && varies(b)) || expand(sub(a, b)) === ZERO;
  });
}

/**
 * What a solver needs to take a row without its matrix, if it can. That is the row's `rest` once constant weights are
 * taken out, which is all of it unless it is affine; and the unknowns whose weights vary.
 */
export function formOf(stage: Stage, rows: readonly Row[]): { rest: Expr; loose: Sym[] } | undefined {
  if (rows.length !== 1 || !isExact(stage, rows[0])) return undefined;
  const [{ residual }] = rows;
  if (isAffine(residual))
    return { rest: mapSymbols(residual, (symbol) => (isJet(symbol) ? ZERO : undefined)), loose: [] };
  const isUnknown = (symbol: Sym) => stage.stored.some(({ name }) => name === jetOf(symbol)?.level);
  const loose = symbolsOf(residual).filter((each) => isUnknown(each) && varies(differentiate(residual, each)));
  // Passes solve a row exactly, as a fixed number of solves does only if it is linear and its matrix is whole.
  const isLinear = loose.every((each) => {
    const partial = differentiate(residual, each);
    return !dependsOn(partial, isUnknown) && [...rows[0].jacobian.values()].includes(partial);
  });
  return isLinear || stage.solves === "converge" ? { rest: residual, loose } : undefined;
}

/** Whether one solve gives the inner unknowns, though the shell may need more. */
export const isLinearInside = (stage: Stage): boolean =>
  stage.interior[0].rows.every((row) => formOf(stage, [row])?.loose.length === 0);

const rowsOf = (stage: Stage, { law }: ShellRow) => stage.shell.get(law) ?? [];

/** Whether the nodes on a side take the equations of the inner ones, with the same stencils, if they take any. */
function continues(stage: Stage, axis: number, { depth, rows }: ShellSlice): boolean {
  const [{ group, rows: inner }] = stage.interior;
  const [site] = group.sites;
  const isSame = (row: ShellRow, field: number) => {
    const [own] = rowsOf(stage, row);
    const stencils = jetsIn(own.residual).map((jet) =>
      [row.site, site].map((each) => each.stencil(alongAxis(jet, axis))),
    );
    return (
      own.residual === inner[field].residual &&
      row.site.position === site.position &&
      row.site.phase === site.phase &&
      stencils.every(
        ([a, b]) =>
          a.first === b.first && a.weights.length === b.weights.length && a.weights.every((w, k) => w === b.weights[k]),
      )
    );
  };
  const isEquation = ({ rank }: ShellRow) => rank === RANKS.equation;
  const isOnSide = depth === 1 && site.position === ZERO;
  return isOnSide && rows.some(isEquation) && rows.every((row, field) => !isEquation(row) || isSame(row, field));
}

/** The sides whose nodes the kernel of an explicit stage can take with the inner ones, each with its axis and end. */
export function coveredSides(stage: Stage): { axis: number; end: number; layer: ShellSlice }[] {
  if (stage.unknowns.length > 1) return [];
  return (stage.layout.shell ?? []).flatMap((ends, axis) =>
    SIDES.flatMap((side, end) => {
      const layer = ends?.[side].at(-1);
      return layer && continues(stage, axis, layer) ? [{ axis, end, layer }] : [];
    }),
  );
}

/** Whether the shell of an explicit stage can follow inner nodes that have been advanced in place. */
export function followsInPlace(stage: Stage): boolean {
  const covered = coveredSides(stage).flatMap(({ layer }) => layer.rows);
  if (covered.some(({ rank }) => rank !== RANKS.equation)) return false;
  const [{ name: increment }] = stage.stored;
  const isOfNewLevel = ({ residual }: Row) =>
    symbolsOf(residual).every((symbol) => {
      const jet = jetOf(symbol);
      if (!jet) return true;
      const [a, b] = [OLD.name, increment].map((level) => differentiate(residual, jetSymbol({ ...jet, level })));
      return (jet.level === OLD.name || jet.level === increment) && a === b;
    });
  const shell = stage.layout.shell ?? [];
  return shell.every((ends, axis) =>
    shellRows([ends]).every((row) => {
      if (covered.includes(row)) return true;
      const rows = rowsOf(stage, row);
      // Rows that reach along a side may need the sparse matrix, which knows nothing of covered sides.
      const alongSide = jetsIn(rows[0].residual).some((jet) =>
        shell.some((_, other) => other !== axis && (ordersOf(jet)[other] || shiftOf(jet)[other])),
      );
      const rest = formOf(stage, rows)?.rest;
      return rest && !dependsOn(rest, isJet) && isOfNewLevel(rows[0]) && !(alongSide && covered.length);
    }),
  );
}
