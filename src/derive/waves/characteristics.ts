/** The eigenvectors of A in u_t + A u_x = 0, and the functions of A that they give. */

import { isJet } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { linearIn } from "../../symbolic/expand.ts";
import {
  baseOf,
  childrenOf,
  div,
  type Expr,
  looksNegative,
  mul,
  neg,
  ONE,
  pow,
  type Sym,
  sub,
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { type Matrix, mapMatrix, solve, unitMatrix } from "../../symbolic/linear.ts";
import { isZero, simplify } from "../../symbolic/simplify.ts";
import { contains, dependsOn, mapSymbols, memoized, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import { type Fan, speedsOf, waveSpeeds } from "./speeds.ts";

/** A = right * diag(speeds) * left. The columns of `right` are the waves, and the rows of `left` their strengths. */
interface Characteristics {
  speeds: readonly Expr[];
  right: Matrix;
  left: Matrix;
}

const divisorsOf = memoized<Expr[]>((e, recurse) => [
  ...new Set([
    ...(e.kind === "power" && looksNegative(e.exponent) ? [baseOf(e)] : []),
    ...childrenOf(e).flatMap(recurse),
  ]),
]);

const subsets = (items: readonly number[], size: number): number[][] =>
  size === 0 ? [[]] : items.flatMap((item, k) => subsets(items.slice(k + 1), size - 1).map((rest) => [item, ...rest]));

/** Rows that span the same space as those of M, with none to spare. */
function independentRows(M: Matrix): Matrix {
  const [row, ...rest] = M;
  if (!row) return [];
  const k = row.findIndex((entry) => !isZero(entry));
  if (k < 0) return independentRows(rest);
  const reduced = rest.map((other) =>
    other.map((entry, j) => simplify(sub(entry, div(mul(other[k], row[j]), row[k])))),
  );
  return [row, ...independentRows(reduced)];
}

/** A basis of the vectors that M annuls. Its free components are those that leave the fewest divisors that may vanish, which `risks` counts. */
function nullSpace(M: Matrix, risks: (vectors: Matrix) => number): Matrix {
  const rows = independentRows(M);
  const columns = [...M.keys()];
  let best: Matrix | undefined;
  for (const free of subsets(columns, M.length - rows.length)) {
    const bound = columns.filter((j) => !free.includes(j));
    const values = solve(
      rows.map((row) => bound.map((j) => row[j])),
      rows.map((row) => free.map((j) => neg(row[j]))),
    );
    const vectors =
      values &&
      free.map((column, k) => columns.map((j) => values[bound.indexOf(j)]?.[k] ?? (j === column ? ONE : ZERO)));
    if (vectors && (!best || risks(vectors) < risks(best))) best = vectors;
    if (best && !risks(best)) break;
  }
  return best ?? [];
}

/**
 * Trades a symbol of A for each spread, as the energy of a gas for its speed of sound. The eigenvectors are then
 * rational, and come out as short as a textbook has them.
 */
function inSpreads(A: Matrix, given: readonly Fan[]) {
  const meanings = new Map<Sym, Expr>();
  let [matrix, fans] = [A, given];
  for (const [k, { spread }] of given.entries()) {
    const square = simplify(pow(fans[k].spread, 2));
    const traded = symbolsOf(square)
      .filter((symbol) => !meanings.has(symbol) && !fans.some(({ centre }) => contains(centre, symbol)))
      .map((symbol) => ({ symbol, form: linearIn(square, symbol) }))
      .findLast(({ form }) => form);
    if (!traded?.form) continue;
    const name = sym(`spread ${k}`, "placeholder");
    const value = div(sub(pow(name, 2), traded.form.rest), simplify(traded.form.slope));
    const trade = (e: Expr) => substitute(e, traded.symbol, value);
    meanings.set(name, spread);
    matrix = mapMatrix(matrix, (entry) => simplify(trade(entry)));
    fans = fans.map((fan, j) => ({ ...fan, spread: j === k ? name : trade(fan.spread) }));
  }
  return { matrix, fans, restore: (e: Expr) => mapSymbols(e, (symbol) => meanings.get(symbol)) };
}

export const characteristics: (A: Matrix) => Characteristics = cached((A) => {
  const refuse = (cause: string) =>
    new InputError(
      `${cause}, so the system cannot be split into its waves.`,
      "Use a scheme that needs only the largest speed, such as a split flux or finite volumes on the conserved fields.",
    );
  const given = waveSpeeds(A).fans;
  if (!given) throw refuse("the wave speeds have no closed form");
  const { matrix, fans, restore } = inSpreads(A, given);
  const safe = A.flat().flatMap(divisorsOf);
  const risks = (vectors: Matrix) =>
    vectors
      .flat()
      .flatMap(divisorsOf)
      .filter((e) => !safe.includes(e) && (e.kind === "sum" || dependsOn(e, isJet))).length;
  const waves = fans.flatMap(speedsOf).flatMap((speed) => {
    const shifted = mapMatrix(matrix, (entry, i, j) => (i === j ? sub(entry, speed) : entry));
    return nullSpace(shifted, risks).map((vector) => ({ speed, vector }));
  });
  const right = A.map((_, i) => waves.map(({ vector }) => vector[i]));
  const left = waves.length === A.length && solve(right, unitMatrix(A.length));
  if (!left) throw refuse("no full set of eigenvectors was found");
  return {
    speeds: waves.map(({ speed }) => restore(speed)),
    right: mapMatrix(right, restore),
    left: mapMatrix(left, restore),
  };
});

/** The matrix with the eigenvectors of A, and with `map` of each of its eigenvalues. */
export function matrixFunction(A: Matrix, map: (speed: Expr) => Expr): Matrix {
  const { speeds, right, left } = characteristics(A);
  return right.map((row) => row.map((_, j) => sum(speeds.map((speed, k) => mul(map(speed), row[k], left[k][j])))));
}
