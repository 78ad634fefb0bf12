/** The passes that find costly parts worth an array on a grid: those that several nodes need, and those that never change. */
import { hasJets, isCoordinate, isJet, jetsIn, shiftInSpace, shiftOf } from "../../model/jets.ts";
import { childrenOf, div, type Expr, factorsOf, mul, product, type Sym } from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { COST_OF_CALL, costAtPoint, evolves } from "./tables.ts";

/** Each takes an array as large as the grid. */
const MAX_PARTS = 3;

export interface SharedPart {
  /** The part as it is found at a node itself. */
  value: Expr;
  /** The offsets of the nodes at which the equation needs the part. */
  shifts: number[][];
}

/** `read` gives what stands for a part at a shift, from its place among the parts. */
export function sharedByNeighbours(
  values: readonly Expr[],
  read: (part: number, shift: number[]) => Expr,
): { parts: SharedPart[]; values: Expr[] } {
  const cost = costAtPoint((symbol) => (isJet(symbol) ? 1 : undefined));
  /** Visits the largest parts that lie at one node each. */
  const rewrite = (visit: (value: Expr, shift: number[]) => Expr | undefined) =>
    values.map(
      memoized<Expr>((e, recurse) => {
        if (cost(e) < COST_OF_CALL) return e;
        const [shift, ...others] = jetsIn(e).map(shiftOf);
        if (e.kind === "call" && TESTS.has(e.name)) return e;
        if (others.some((other) => String(other) !== String(shift))) return mapChildren(e, recurse);
        const core = product(factorsOf(e).filter(hasJets));
        const found = visit(
          shiftInSpace(
            core,
            shift.map((by) => -by),
          ),
          shift,
        );
        return found ? mul(div(e, core), found) : e;
      }),
    );
  const seen = new Map<Expr, Map<string, number[]>>();
  rewrite((value, shift) => void seen.set(value, (seen.get(value) ?? new Map()).set(String(shift), shift)));
  const saving = ({ value, shifts }: SharedPart) => cost(value) * (shifts.length - 1);
  const parts = [...seen]
    .map(([value, shifts]) => ({ value, shifts: [...shifts.values()] }))
    .filter((part) => saving(part) > 0)
    .sort((a, b) => saving(b) - saving(a))
    .slice(0, MAX_PARTS);
  const places = new Map(parts.map(({ value }, k) => [value, k]));
  return {
    parts,
    values: rewrite((value, shift) => {
      const place = places.get(value);
      return place === undefined ? undefined : read(place, shift);
    }),
  };
}

/** Replaces each function of two or three coordinates that never changes, and that tables along the axes cannot give. */
export function withFixedParts(
  root: Expr,
  moves: (symbol: Sym) => boolean,
  read: (value: Expr) => Expr | undefined,
): Expr {
  const isCostly = (e: Expr): boolean =>
    symbolsOf(e).filter(isCoordinate).length > 1 && (ownCost(e) >= COST_OF_CALL || childrenOf(e).some(isCostly));
  const cost = costAtPoint((symbol) => (isCoordinate(symbol) ? 0 : undefined));
  const ownCost = (e: Expr) => childrenOf(e).reduce((rest, child) => rest - cost(child), cost(e));
  return memoized<Expr>((e, recurse) => {
    if (symbolsOf(e).filter(isCoordinate).length < 2) return e;
    const fixed =
      !dependsOn(e, (symbol) => evolves(symbol) || moves(symbol)) && !(e.kind === "call" && TESTS.has(e.name));
    return fixed ? (isCostly(e) && read(e)) || e : mapChildren(e, recurse);
  })(root);
}
