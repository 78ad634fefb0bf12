/** Butcher tableaux with exact entries. */

import type { TableauLibrary } from "../../model/scheme/scheme.ts";
import { named } from "../../model/scheme/scheme.ts";
import type { TableauDeclaration } from "../../model/scheme/tableau-schema.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { DOUBLE, roundingOf } from "../../symbolic/decimals.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { baseOf, decimal, div, type Expr, factorsOf, ONE, pow, sub, sum, termsOf, ZERO } from "../../symbolic/expr.ts";
import { type Matrix, solve } from "../../symbolic/linear.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { areEqual, isAlgebraic, isZero, simplify } from "../../symbolic/simplify.ts";
import { isConstant } from "../../symbolic/traverse.ts";

export interface Tableau {
  name: string;
  A: Matrix;
  b: readonly Expr[];
  c: readonly Expr[];
  /**
   * For a Rosenbrock method, the matrix that was declared as A. `A` then holds its sum with Gamma, and `c` the row sums of
   * that, which is the Runge-Kutta method that it comes to on a linear problem.
   */
  alpha?: Matrix;
  /** A Rosenbrock method that keeps its order with algebraic equations of index 1. */
  algebraic?: boolean;
  claimedOrder?: number;
  /** The second weights of an embedded pair. */
  embedded?: { b: readonly Expr[]; claimedOrder?: number };
  /** For each entry that comes from rounded decimals, how far it may lie from the number that was meant. */
  rounding?: ReadonlyMap<Expr, number>;
}

/** Exact elimination takes time that is exponential in these. */
const MAX_IRRATIONAL = 4;
/** A node that differs from its row sum by less than this has only been rounded. */
const ROUNDED = 1e-3;

/** The collocation method on these nodes: its rows integrate polynomials exactly, up to each node and up to 1. */
function collocationTableau(c: readonly Expr[]): Omit<Tableau, "name"> {
  const irrational = new Set(c.flatMap(termsOf).flatMap(factorsOf).map(baseOf)).size;
  if (irrational > MAX_IRRATIONAL) {
    const remedy = `Use at most ${MAX_IRRATIONAL}, or give the nodes as decimals.`;
    throw new InputError(`there are ${irrational} different roots and parameters.`, remedy, ["nodes"]);
  }
  const limits = [...c, ONE];
  const columns = solve(
    c.map((_, k) => c.map((node) => pow(node, k))),
    c.map((_, k) => limits.map((limit) => div(pow(limit, k + 1), k + 1))),
  );
  if (!columns) throw new InputError("a node is repeated.", "Give distinct nodes.", ["nodes"]);
  const rows = limits.map((_, i) => columns.map((column) => column[i]));
  return { A: rows.slice(0, -1), b: rows[c.length], c };
}

function requireRosenbrock(A: Matrix, Gamma: Matrix, c?: readonly Expr[]): void {
  if (Gamma.length !== A.length)
    throw new InputError(`there are ${Gamma.length} rows for ${A.length} stages.`, "Give one for each.", ["Gamma"]);
  for (const [key, matrix, reach] of [["A", A, 0] as const, ["Gamma", Gamma, 1] as const]) {
    const row = matrix.findIndex((entries, i) => entries.slice(i + reach).some((entry) => entry !== ZERO));
    const remedy = "In a Rosenbrock tableau, A is zero from its diagonal on, and Gamma above its diagonal.";
    if (row >= 0) throw new InputError("this row uses a stage that is not yet known.", remedy, [key, row]);
  }
  const wrong = c?.findIndex((node, i) => Math.abs(evaluate(simplify(sub(node, sum(A[i]))))) > ROUNDED) ?? -1;
  if (wrong >= 0)
    throw new InputError("the times of Rosenbrock stages are the row sums of A.", "Leave c out.", ["c", wrong]);
}

/** Reads the entries of one tableau, and notes how far each may lie from the number that was meant. */
class Entries {
  readonly rounding = new Map<Expr, number>();

  constructor(private readonly scope: Scope) {}

  read(text: string | number, ...path: (string | number)[]): Expr {
    return within(path, () => {
      const value = parse(text, this.scope);
      if (isZero(value)) return ZERO;
      const typed = roundingOf(text, (moved) => parse(moved, this.scope));
      if (!isConstant(value) || isAlgebraic(value)) return this.noted(simplify(value), [], typed);
      // Cosines and nested radicals would swell without end in the stage equations, and a solver holds only doubles.
      const double = evaluate(value);
      return this.noted(decimal(double), [], typed + DOUBLE * Math.max(1, Math.abs(double)));
    });
  }

  /** An entry's rounding is that of the entries that it was computed from, and that of its own digits. */
  noted(value: Expr, sources: readonly Expr[], ofDigits = 0): Expr {
    const unit = sources.reduce((total, source) => total + (this.rounding.get(source) ?? 0), ofDigits);
    if (unit > 0 && value !== ZERO && !this.rounding.has(value)) this.rounding.set(value, unit);
    return value;
  }
}

function readMatrices(declared: Extract<TableauDeclaration, { A: unknown }>, entries: Entries): Tableau {
  const stages = declared.A.length;
  const vector = (texts: (string | number)[], ...path: (string | number)[]) => {
    if (texts.length === stages) return texts.map((text, i) => entries.read(text, ...path, i));
    const reason = `there are ${texts.length} entries for ${stages} stages.`;
    throw new InputError(reason, "Give one for each stage, zeros too.", path);
  };
  const alpha = declared.A.map((row, i) => vector(row, "A", i));
  const Gamma = declared.Gamma?.map((row, i) => vector(row, "Gamma", i));
  const c = declared.c && vector(declared.c, "c");
  if (Gamma) requireRosenbrock(alpha, Gamma, c);
  else if (declared.algebraic)
    throw new InputError("this is said of a Rosenbrock method.", "Give `Gamma`, or remove it.", ["algebraic"]);
  const total = (terms: readonly Expr[]) => entries.noted(simplify(sum(terms)), terms);
  const A = Gamma ? alpha.map((row, i) => row.map((each, j) => total([each, Gamma[i][j]]))) : alpha;
  const b = vector(declared.b, "b");
  const second = declared.embedded && vector(declared.embedded.b, "embedded", "b");
  if (second?.every((weight, j) => areEqual(weight, b[j]))) {
    const reason = "these weights are b itself, so they show no error.";
    throw new InputError(reason, "Give weights of a lower order.", ["embedded", "b"]);
  }
  return {
    name: declared.name ?? `a ${Gamma ? "Rosenbrock " : ""}tableau of ${stages} stage${stages > 1 ? "s" : ""}`,
    A,
    b,
    c: c && !Gamma ? c : A.map(total),
    ...(Gamma && { alpha, algebraic: declared.algebraic }),
    rounding: entries.rounding,
    claimedOrder: declared.order,
    ...(second && { embedded: { b: second, claimedOrder: declared.embedded?.order } }),
  };
}

export function readTableau(declared: TableauDeclaration, scope: Scope, library: TableauLibrary): Tableau {
  if (typeof declared === "string")
    return { ...readTableau(named(declared, library, "tableau"), scope, library), name: declared };
  const entries = new Entries(scope);
  const { rounding } = entries;
  if ("A" in declared) return readMatrices(declared, entries);
  if ("theta" in declared) {
    const theta = entries.read(declared.theta, "theta");
    const b = [entries.noted(sub(1, theta), [theta]), theta];
    return { name: `the theta method with weight ${print(theta)}`, A: [[ZERO, ZERO], b], b, c: [ZERO, ONE], rounding };
  }
  const { A, b, c } = collocationTableau(declared.nodes.map((node, i) => entries.read(node, "nodes", i)));
  for (const weight of [...A.flat(), ...b]) entries.noted(weight, c);
  return { name: declared.name ?? "collocation in time", claimedOrder: declared.order, A, b, c, rounding };
}
