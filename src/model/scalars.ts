/**
 * Numbers that a step finds from the whole grid, or carries on to the next. Each is a symbol that knows its own meaning, so
 * a row takes it for a constant: no shift moves it, and it has no derivative and no entry in a matrix.
 */
import { type Expr, type Sym, sym, ZERO } from "../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../symbolic/traverse.ts";
import { COORDINATES, hasJets, show } from "./jets.ts";

/**
 * The integral of `of` over the domain, its largest value, or its value at a point. A scheme's integrals are its own sums,
 * and one that a problem has `stated` is taken to the order of the space.
 */
export type Reduction =
  | { kind: "integral" | "largest"; of: Expr; stated?: boolean }
  | { kind: "at"; of: Expr; stated: true; point: readonly Expr[] };

/** A carried number has a `name`, and stands for `of`. */
export type Scalar = Reduction | { kind: "carried"; of: Expr; name: string };

const SCOPE = "~scalar";
const meanings = new Map<Sym, Scalar>();

export const isStated = (scalar: Scalar): boolean => scalar.kind !== "carried" && Boolean(scalar.stated);

function symbolFor(scalar: Scalar, name: string): Sym {
  const symbol = sym(name, SCOPE);
  // Two expressions may be shown alike, and a space tells their symbols apart.
  const known = meanings.get(symbol) ?? scalar;
  if (known.of !== scalar.of || isStated(known) !== isStated(scalar)) return symbolFor(scalar, `${name} `);
  meanings.set(symbol, scalar);
  return symbol;
}

/** The same reduction, of another expression. */
export function reduced(like: Reduction, of: Expr): Expr {
  const point = like.kind === "at" ? like.point : [];
  // Data have their value at a point in closed form.
  if (like.kind === "at" && !hasJets(of)) return mapSymbols(of, (symbol) => point[COORDINATES.indexOf(symbol)]);
  return of === ZERO ? ZERO : symbolFor({ ...like, of }, `${like.kind}(${[of, ...point].map(show).join(", ")})`);
}

export const overGrid = (kind: "integral" | "largest", of: Expr): Expr => reduced({ kind, of }, of);
export const integralOf = (of: Expr): Expr => reduced({ kind: "integral", of, stated: true }, of);
export const valueAt = (of: Expr, point: readonly Expr[]): Expr => reduced({ kind: "at", of, stated: true, point }, of);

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
