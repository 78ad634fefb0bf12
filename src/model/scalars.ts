/**
 * Numbers that a step finds from the whole grid, or carries on to the next. Each is a symbol that knows its own meaning, so
 * a row takes it for a constant: no shift moves it, and it has no derivative and no entry in a matrix.
 */
import { type Expr, type Sym, sym, ZERO } from "../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../symbolic/traverse.ts";
import { show } from "./jets.ts";

/** The integral of `of` over the domain, or its largest value. A carried number has a `name`, and stands for `of`. */
export type Scalar = { kind: "integral" | "largest"; of: Expr } | { kind: "carried"; of: Expr; name: string };

const SCOPE = "~scalar";
const meanings = new Map<Sym, Scalar>();

function symbolFor(scalar: Scalar, name: string): Sym {
  const symbol = sym(name, SCOPE);
  // Two expressions may be shown alike, and a space tells their symbols apart.
  if ((meanings.get(symbol) ?? scalar).of !== scalar.of) return symbolFor(scalar, `${name} `);
  meanings.set(symbol, scalar);
  return symbol;
}

export const overGrid = (kind: "integral" | "largest", of: Expr): Expr =>
  of === ZERO ? ZERO : symbolFor({ kind, of }, `${kind}(${show(of)})`);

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
          return scalar && scalar.kind !== "carried"
            ? overGrid(scalar.kind, throughReductions(scalar.of, map))
            : undefined;
        })
      : e,
  );

/** Whether a symbol that passes the test stands in an expression, or in one of its reductions. */
export const reaches = (e: Expr, test: (symbol: Sym) => boolean): boolean =>
  dependsOn(e, (symbol) => {
    const scalar = meanings.get(symbol);
    return test(symbol) || Boolean(scalar && scalar.kind !== "carried" && reaches(scalar.of, test));
  });
