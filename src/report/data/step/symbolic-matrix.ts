/** A band matrix in symbols, and the forms that it can be written in. */
import { show } from "../../../model/jets.ts";
import { expand } from "../../../symbolic/expand.ts";
import {
  coefficientOf,
  div,
  type Expr,
  looksNegative,
  mul,
  num,
  ONE,
  sum,
  termsOf,
  ZERO,
} from "../../../symbolic/expr.ts";
import { groupBy } from "../../../symbolic/lists.ts";
import { content, simplify } from "../../../symbolic/simplify.ts";
import type { Base, Nodes } from "./nodes.ts";
import { rankOfWeight } from "./sides.ts";

interface Row {
  first: number;
  entries: Expr[];
}

/** A matrix before it is written. An end row knows its index, and what it would be inside. */
export interface SymbolicMatrix {
  columns: [number, number];
  inner: Row & { from: number; to: number };
  left: (Row & { base: Base; knot: number; regular: Row })[];
  right: SymbolicMatrix["left"];
}

export const rowsIn = ({ left, inner, right }: SymbolicMatrix): Row[] => [...left, inner, ...right];

function mapEntries(matrix: SymbolicMatrix, change: (entry: Expr, row: Row) => Expr): SymbolicMatrix {
  const changed = <Kind extends Row>(row: Kind): Kind => {
    const entries = row.entries.map((entry) => change(entry, row));
    const [first, last] = [entries.findIndex((e) => e !== ZERO), entries.findLastIndex((e) => e !== ZERO)];
    return { ...row, first: first < 0 ? 0 : row.first + first, entries: entries.slice(first, last + 1) };
  };
  return { ...matrix, inner: changed(matrix.inner), left: matrix.left.map(changed), right: matrix.right.map(changed) };
}

/** The one entry of a multiple of the identity. */
export function diagonalOf(matrix: SymbolicMatrix): Expr | undefined {
  const { columns, inner, left, right } = matrix;
  const [[low, high], [weight]] = [columns, inner.entries];
  const shift = low + left.length - inner.from;
  const places = [...left.map((_, k) => low + k), shift, ...right.map((_, k) => high - right.length + 1 + k)];
  const isDiagonal = rowsIn(matrix).every(
    ({ first, entries }, k) => first === places[k] && entries.length === 1 && entries[0] === weight,
  );
  return isDiagonal && shift + inner.to + right.length === high ? weight : undefined;
}

/** The matrices of numbers that a matrix is a sum of, each with the factor of its row j, and one for what only its ends have. */
export function asSumOfMatrices(given: SymbolicMatrix, nodes: Nodes): { factor: Expr; part: SymbolicMatrix }[] {
  const seen = (e: Expr, row: Row) => ("knot" in row ? nodes.seenFrom(e, row as SymbolicMatrix["left"][0]) : e);
  const matrix = mapEntries(given, (entry, row) => seen(expand(entry), row));
  const monomialOf = (term: Expr) => div(term, num(coefficientOf(term)));
  const shares = (entry: Expr) => new Map(termsOf(entry).map((term) => [monomialOf(term), num(coefficientOf(term))]));
  const monomials = new Set(matrix.inner.entries.flatMap((each) => [...shares(each).keys()]));
  const parts = [...monomials].map((monomial) => {
    const multiples = mapEntries(matrix, (entry) => shares(entry).get(monomial) ?? ZERO);
    const { entries } = multiples.inner;
    const scale = mul(looksNegative(entries.at(-1) as Expr) ? -1 : 1, content(entries));
    return { factor: mul(scale, monomial), part: mapEntries(multiples, (entry) => div(entry, scale)) };
  });
  const alike = groupBy(parts, ({ part }) =>
    rowsIn(part)
      .map(({ first, entries }) => [first, entries.map(show)])
      .join(";"),
  );
  const merged = [...alike.values()].map((same) => ({
    factor: sum(same.map(({ factor }) => factor)),
    part: same[0].part,
  }));
  const ends = mapEntries(given, (entry, row) => {
    const others = termsOf(expand(entry)).filter((term) => !monomials.has(monomialOf(seen(term, row))));
    return simplify(sum(others));
  });
  return [
    ...merged.sort((a, b) => rankOfWeight(a.factor) - rankOfWeight(b.factor)),
    ...(rowsIn(ends).some(({ entries }) => entries.length) ? [{ factor: ONE, part: ends }] : []),
  ];
}
