/** Statements on a global basis. In a product, the factors with `WAVES` in them are a Fourier multiplier, which acts on all the others. */
import { AXES, jetOf, jetSymbol, ordersOf, withOrders } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { childrenOf, type Expr, pow, product, type Sym, sym } from "../../symbolic/expr.ts";
import { dependsOn, memoized } from "../../symbolic/traverse.ts";
import { flatten, type Statement } from "../program/statements.ts";

/** d/dx, d/dy and d/dz as multipliers: i times the wave number. */
export const WAVES = AXES.map((axis) => sym(`D${axis}`, "wave"));
/** The stiff part on stencils, where it is a matrix and has no symbol. It multiplies as the waves do. */
export const OPERATOR = sym("L", "wave");
export const isWave = ({ scope }: Sym): boolean => scope === OPERATOR.scope;
export const hasWaves = (e: Expr): boolean => dependsOn(e, isWave);

/** The number of cells along an axis, in the count of its modes. */
export const CELLS = sym("cells", "grid");

/** The scope of numbers that statements find, and of the counters of loops. */
export const RUNNING = "running";

/** A problem's own integrals are taken by `quadrature`, and the further arguments of `at` are its point. */
const REDUCTIONS = ["integral", "largest", "quadrature", "at"] as const;

/** Calls that take a field to one number. */
export const isReduction = (e: Expr): boolean => e.kind === "call" && REDUCTIONS.some((name) => name === e.name);

/** Whether a symbol that passes the test stands outside every reduction. */
export const exposes = (root: Expr, test: (symbol: Sym) => boolean): boolean =>
  memoized<boolean>((e, recurse) => (e.kind === "sym" ? test(e) : !isReduction(e) && childrenOf(e).some(recurse)))(
    root,
  );

/** The value of which a jet is a derivative in space. */
export function valueBehind(symbol: Sym): Sym {
  const jet = jetOf(symbol);
  return jet ? jetSymbol(withOrders(jet, [])) : symbol;
}

export type AxisBasis =
  | { kind: "fourier"; modes?: Expr }
  | { kind: "chebyshev"; pole: boolean }
  | { kind: "differences"; order: number; centred: boolean; pole: boolean };

export interface Solve {
  kind: "solve";
  name: string;
  /** Each with the value that it starts from, and its equation. */
  unknowns: readonly { value: Sym; start: Sym; equation: Expr }[];
  conditions: readonly { unknown: number; axis: number; side: Side; equation: Expr }[];
  /** The coefficient of each unknown jet, for the unknowns' equations and then the conditions. */
  jacobian: readonly ReadonlyMap<Sym, Expr>[];
  iteration: "none" | "plain" | "accelerated";
  constantMatrix: boolean;
  /** It solves with the factors of the earlier solve that finds this level. */
  matrixOf?: string;
}

export type ModalStatement = Statement<Solve>;

export const equationsOf = ({ unknowns, conditions }: Pick<Solve, "unknowns" | "conditions">): Expr[] =>
  [...unknowns, ...conditions].map(({ equation }) => equation);

export const expressionsOf = (statements: readonly ModalStatement[]): Expr[] =>
  flatten(statements).flatMap((each) => (each.kind === "assign" ? [...each.values.values()] : equationsOf(each)));

/** The multiplier that takes a value to one of its jets. */
export const symbolOf = (jet: Sym): Expr =>
  product(ordersOf(jetOf(jet) ?? { field: "", x: 0, t: 0 }).map((order, axis) => pow(WAVES[axis], order)));
