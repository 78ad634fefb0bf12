/**
 * A linearized row is a sum of partial derivatives times jets. The partials are the same on any space. A space says which
 * coefficients each jet reads and which rows it goes to, and that is all that waves, grids and symbols need of it.
 */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { Posed, Stage } from "../../derive/program/program.ts";
import { COORDINATES, DT, isCoordinate, isJet, type Jet, SPACINGS, T } from "../../model/jets.ts";
import type { Entries } from "../../numerics/mesh/tensor.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { div, type Expr, factorsOf, type Sym, sum } from "../../symbolic/expr.ts";
import { dependsOn, isConstant, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { asAnalyzed } from "../truncation/ties.ts";

/** Each jet of an equation, with the derivative of the equation by it. */
export const partialsOf = memoized((equation) =>
  symbolsOf(equation)
    .filter(isJet)
    .map((jet): [Jet, Expr] => [jetBehind(jet), differentiate(equation, jet)]),
);

/** `partial` times `jet`, in one of a list of equations. `equation` and `field` are indices. */
export interface LinearTerm {
  equation: number;
  field: number;
  jet: Jet;
  partial: Expr;
}

export const linearTerms = ({ form, scheme }: Posed, equations: readonly Expr[]): LinearTerm[] =>
  equations.flatMap((e, equation) =>
    partialsOf(asAnalyzed(e, scheme)).map(([jet, partial]) => {
      const field = form.fields.findIndex(({ name }) => name === jet.field);
      return { equation, field, jet, partial };
    }),
  );

/** What a coefficient of the cell that lies `by` cells away gives to a row. Both are counted within their cells. */
export interface Coupling<Weight = number> {
  row: number;
  column: number;
  by: number[];
  weight: Weight;
}

/** Some equations, taken at one point of a grid. */
export interface Placement {
  rows: readonly Row[];
  /** In cells from the lower corner. */
  position: readonly number[];
  /** The rows of the matrix that one of the equations goes to. They run over coefficients, then fields, then unknown levels. */
  test(equation: number): Entries;
  /** The coefficients that the jet of a term reads. */
  trial(term: LinearTerm): Entries;
}

/** A discretization in space, in numbers, on cells of given widths. */
export interface LinearSpace {
  /** The coefficients of one field in a cell. */
  readonly cellSize: number;
  /** What a jet in the equations of a group gives to the rows of a cell, far from any end. */
  couplings(group: SiteGroup, jet: Jet): readonly Coupling[];
  /** A grid with its ends: the number of coefficients of one field, and where the equations of a stage are taken. */
  onGrid(cells: readonly number[]): { size: number; placements(stage: Stage): Placement[] };
}

/** The step that goes with each variable. */
export const STEPS = new Map<Expr, Sym>([[T, DT], ...COORDINATES.map((x, axis): [Expr, Sym] => [x, SPACINGS[axis]])]);

/** The terms of a sum such as x + h or t + dt/2, less the step. */
export function withoutOffsets(terms: readonly Expr[]): Expr[] {
  const steps = terms.flatMap((term) => (factorsOf(term).length === 1 && STEPS.get(factorsOf(term)[0])) || []);
  return terms.filter((term) => !steps.some((step) => isConstant(div(term, step))));
}

/** Takes the data at the row's own node. A coefficient that differed between its neighbours would make a wave seem to grow. */
export const atOwnNode = memoized<Expr>((e, recurse) => {
  if (!dependsOn(e, isCoordinate)) return e;
  return e.kind === "sum" ? sum(withoutOffsets(e.terms).map(recurse)) : mapChildren(e, recurse);
});
