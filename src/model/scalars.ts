/**
 * Numbers that a step finds from the whole grid, or carries on to the next. Each is a symbol that knows its own meaning, so
 * a row takes it for a constant: no shift moves it, and it has no derivative and no entry in a matrix.
 */

import { type Expr, type Sym, sym, ZERO } from "../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../symbolic/traverse.ts";
import { COORDINATES, hasJets, isJet, type Jet, jetOf, jetsIn, operations, show, withNames } from "./jets.ts";

/**
 * The integral of `of` over the domain, its largest value, or its value at a point. A scheme's integrals are its own sums,
 * and one that a problem has `stated` is taken to the order of the space. A `lumped` unknown is the same at every point.
 */
export type Reduction =
  | { kind: "integral" | "largest"; of: Expr; stated?: boolean }
  | { kind: "at"; of: Expr; stated: true; point: readonly Expr[]; lumped?: boolean };

/** A carried number has a `name`, and stands for `of`. */
export type Scalar = Reduction | { kind: "carried"; of: Expr; name: string };

const SCOPE = "~scalar";
const meanings = new Map<Sym, Scalar>();

const isStated = (scalar: Scalar): boolean => scalar.kind !== "carried" && Boolean(scalar.stated);

const pointOf = (scalar: Scalar) => (scalar.kind === "at" ? scalar.point.map(({ id }) => id).join() : "");

function symbolFor(scalar: Scalar, name: string): Sym {
  const symbol = sym(name, SCOPE);
  // Two expressions may be shown alike, and a space tells their symbols apart.
  const known = meanings.get(symbol) ?? scalar;
  if (known.of !== scalar.of || isStated(known) !== isStated(scalar) || pointOf(known) !== pointOf(scalar))
    return symbolFor(scalar, `${name} `);
  meanings.set(symbol, scalar);
  if (scalar.kind !== "carried" && scalar.stated) operations.set(symbol, (map) => reduced(scalar, map(scalar.of)));
  return symbol;
}

/** A reduction's name is its identity, so it must not depend on the letters of a report that is being written. */
const spelt = (e: Expr) =>
  withNames(
    ({ name }) => name.trimEnd(),
    () => show(e),
  );

/** The same reduction, of another expression. */
export function reduced(like: Reduction, of: Expr): Expr {
  if (like.kind !== "at") return of === ZERO ? ZERO : symbolFor({ ...like, of }, `${like.kind}(${spelt(of)})`);
  if (hasJets(of) && !like.lumped)
    return symbolFor({ ...like, of }, `at(${[of, ...like.point].map(spelt).join(", ")})`);
  // Data have their value in closed form, and a lumped unknown goes by its own name.
  return mapSymbols(of, (symbol) =>
    isJet(symbol) ? symbolFor({ ...like, of: symbol }, spelt(symbol)) : like.point[COORDINATES.indexOf(symbol)],
  );
}

export const overGrid = (kind: "integral" | "largest", of: Expr): Expr => reduced({ kind, of }, of);
export const integralOf = (of: Expr): Expr => reduced({ kind: "integral", of, stated: true }, of);
export const valueAtPoint = (of: Expr, point: readonly Expr[], lumped = false): Expr =>
  reduced({ kind: "at", of, stated: true, point, lumped }, of);

/** A number of the scheme's own, as the last step has left it. */
export const carriedNumber = (name: string, of: Expr): Sym => symbolFor({ kind: "carried", name, of }, `${name}[n]`);

export const isScalar = ({ scope }: Sym): boolean => scope === SCOPE;
export const hasScalars = (e: Expr): boolean => dependsOn(e, isScalar);
export const scalarOf = (symbol: Sym): Scalar => meanings.get(symbol) as Scalar;

/** The scalars that some expressions need, each after those that it needs itself. */
export const scalarsIn = (...items: Expr[]): Sym[] => [
  ...new Set(
    symbolsOf(...items)
      .filter(isScalar)
      .flatMap((symbol) => [...(scalarOf(symbol).kind === "carried" ? [] : scalarsIn(scalarOf(symbol).of)), symbol]),
  ),
];

/** Applies a map of symbols to an expression, and to what its reductions are taken of. */
export const throughReductions = (e: Expr, map: (e: Expr) => Expr): Expr =>
  map(
    hasScalars(e)
      ? mapSymbols(e, (symbol) => {
          const scalar = meanings.get(symbol);
          return scalar && scalar.kind !== "carried" ? reduced(scalar, throughReductions(scalar.of, map)) : undefined;
        })
      : e,
  );

/** Whether a symbol that passes the test stands in an expression, or in one of its reductions. */
export const reaches = (e: Expr, test: (symbol: Sym) => boolean): boolean =>
  dependsOn(e, (symbol) => {
    const scalar = meanings.get(symbol);
    return test(symbol) || Boolean(scalar && scalar.kind !== "carried" && reaches(scalar.of, test));
  });

/** Whether a symbol is an integral, a value at a point or a lumped unknown of the problem's own. */
export const isNonlocal = (symbol: Sym): boolean => operations.has(symbol);
export const hasNonlocal = (e: Expr): boolean => dependsOn(e, isNonlocal);

/** The jet of a lumped unknown that a symbol reads, if it reads one. */
export function lumpedJet(symbol: Sym): Jet | undefined {
  const scalar = meanings.get(symbol);
  return scalar?.kind === "at" && scalar.lumped ? jetOf(scalar.of) : undefined;
}

/** The jets that some expressions read by way of their reductions. */
export const jetsReached = (...items: Expr[]): Jet[] =>
  jetsIn(...scalarsIn(...items).flatMap((symbol) => (scalarOf(symbol).kind === "carried" ? [] : scalarOf(symbol).of)));

/** As `throughReductions`, but only for the reductions that the problem itself states. */
export const throughNonlocal = (e: Expr, map: (e: Expr) => Expr): Expr =>
  map(hasNonlocal(e) ? mapSymbols(e, (symbol) => operations.get(symbol)?.((of) => throughNonlocal(of, map))) : e);
