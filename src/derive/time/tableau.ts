/** Butcher tableaux with exact entries. */
import type { TableauLibrary } from "../../model/scheme/scheme.ts";
import type { TableauDeclaration } from "../../model/scheme/tableau-schema.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { DOUBLE, roundingOf } from "../../symbolic/decimals.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { baseOf, decimal, div, type Expr, factorsOf, ONE, pow, sub, sum, termsOf, ZERO } from "../../symbolic/expr.ts";
import { type Matrix, solve } from "../../symbolic/linear.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { isAlgebraic, isZero, simplify } from "../../symbolic/simplify.ts";
import { suggest } from "../../symbolic/spelling.ts";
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
  const wrong = c?.findIndex((node, i) => Math.abs(evaluate(simplify(sub(node, sum(A[i]))))) > 1e-3) ?? -1;
  if (wrong >= 0)
    throw new InputError("the times of Rosenbrock stages are the row sums of A.", "Leave c out.", ["c", wrong]);
}

export function readTableau(declared: TableauDeclaration, scope: Scope, library: TableauLibrary): Tableau {
  if (typeof declared === "string") {
    const named = library.get(declared);
    if (!named)
      throw new InputError(`there is no tableau "${declared}".`, suggest(declared, [...library.keys()])).with({
        code: "not-found",
      });
    return { ...readTableau(named, scope, library), name: declared };
  }
  const rounding = new Map<Expr, number>();
  /** Notes the rounding of an entry, which is its own and that of the entries that it was computed from. */
  const noted = (value: Expr, sources: readonly Expr[], own = 0) => {
    const unit = sources.reduce((total, source) => total + (rounding.get(source) ?? 0), own);
    if (unit > 0 && value !== ZERO && !rounding.has(value)) rounding.set(value, unit);
    return value;
  };
  const entry = (text: string | number, ...path: (string | number)[]) =>
    within(path, () => {
      const value = parse(text, scope);
      if (isZero(value)) return ZERO;
      // Cosines and nested radicals would swell without end in the stage equations, and a solver holds only doubles.
      const double = isConstant(value) && !isAlgebraic(value) ? evaluate(value) : undefined;
      const typed = roundingOf(text, (moved) => parse(moved, scope));
      return double === undefined
        ? noted(simplify(value), [], typed)
        : noted(decimal(double), [], typed + DOUBLE * Math.max(1, Math.abs(double)));
    });
  if ("theta" in declared) {
    const theta = entry(declared.theta, "theta");
    const b = [noted(sub(1, theta), [theta]), theta];
    return { name: `the theta method with weight ${print(theta)}`, A: [[ZERO, ZERO], b], b, c: [ZERO, ONE], rounding };
  }
  if ("nodes" in declared) {
    const { A, b, c } = collocationTableau(declared.nodes.map((node, i) => entry(node, "nodes", i)));
    for (const weight of [...A.flat(), ...b]) noted(weight, c);
    return { name: declared.name ?? "collocation in time", claimedOrder: declared.order, A, b, c, rounding };
  }
  const stages = declared.A.length;
  const vector = (entries: (string | number)[], ...path: (string | number)[]) => {
    if (entries.length === stages) return entries.map((text, i) => entry(text, ...path, i));
    throw new InputError(
      `there are ${entries.length} entries for ${stages} stages.`,
      "Give one for each stage, zeros too.",
      path,
    );
  };
  const alpha = declared.A.map((row, i) => vector(row, "A", i));
  const Gamma = declared.Gamma?.map((row, i) => vector(row, "Gamma", i));
  const c = declared.c && vector(declared.c, "c");
  if (Gamma) requireRosenbrock(alpha, Gamma, c);
  else if (declared.algebraic)
    throw new InputError("this is said of a Rosenbrock method.", "Give `Gamma`, or remove it.", ["algebraic"]);
  const total = (entries: readonly Expr[]) => noted(simplify(sum(entries)), entries);
  const A = Gamma ? alpha.map((row, i) => row.map((each, j) => total([each, Gamma[i][j]]))) : alpha;
  const b = vector(declared.b, "b");
  const second = declared.embedded && vector(declared.embedded.b, "embedded", "b");
  if (second?.every((weight, j) => isZero(sub(weight, b[j]))))
    throw new InputError("these weights are b itself, so they show no error.", "Give weights of a lower order.", [
      "embedded",
      "b",
    ]);
  return {
    name: declared.name ?? `a ${Gamma ? "Rosenbrock " : ""}tableau of ${stages} stage${stages > 1 ? "s" : ""}`,
    A,
    b,
    c: c && !Gamma ? c : A.map(total),
    ...(Gamma && { alpha, algebraic: declared.algebraic }),
    rounding,
    claimedOrder: declared.order,
    ...(second && { embedded: { b: second, claimedOrder: declared.embedded?.order } }),
  };
}
