/** What statements on whole fields come to: loops over arrays, and transforms between them. */
import type { Landing } from "../../derive/program/statements.ts";
import type { Solve } from "../../derive/spectral/statements.ts";
import { type Expr, type Sym, sym } from "../../symbolic/expr.ts";

export type Space = "nodes" | "modes";

/** The level of the values that hold the known part of each equation of a solve. Their fields are the numbers of the equations. */
export const KNOWN = "known";

/** An array: a value in one space, or work space, which holds nothing from one statement to the next. */
export interface Slot {
  space: Space;
  holds: Sym | { purpose: string; index: number };
}

const slots = new Map<Sym, Slot>();

/** In a loop, this symbol is the array's entry. */
export function slot(space: Space, holds: Slot["holds"]): Sym {
  const symbol = sym(`${"purpose" in holds ? `${holds.purpose} ${holds.index}` : holds.name} ${space}`, "~slot");
  slots.set(symbol, { space, holds });
  return symbol;
}

export const isSlot = (symbol: Sym): boolean => slots.has(symbol);
export const slotOf = (symbol: Sym): Slot => slots.get(symbol) as Slot;

export type Operation =
  | { kind: "transform"; from: Sym; to: Sym }
  | { kind: "differentiate"; axis: number; order: number; from: Sym; to: Sym }
  | { kind: "loop"; space: Space; stores: ReadonlyMap<Sym, Expr> }
  | { kind: "reduce"; by: string; of: Expr; point: readonly Expr[]; into: Sym }
  | { kind: "numbers"; values: ReadonlyMap<Sym, Expr> }
  /** Sums the coefficient of each term of a matrix over the nodes of each place. */
  | { kind: "coefficients"; values: readonly Expr[] };

export interface PlannedSolve {
  kind: "solve";
  solve: Solve;
  unknowns: readonly Sym[];
  residuals: readonly Sym[];
  evaluate: readonly Operation[];
  linearize: readonly Operation[];
  /** Takes the reductions of the unknowns. */
  find: readonly Operation[];
}

/** What a routine finds, for its comment. */
export type Assigned = readonly (readonly [target: Sym, value: Expr])[];

export type Action =
  | { kind: "routine"; text: string; values: Assigned; operations: readonly Operation[] }
  | PlannedSolve
  | { kind: "repeat"; count: Expr; counter: Sym; body: readonly Action[]; stop?: Landing<Action> }
  | { kind: "if"; test: Expr; body: readonly Action[]; otherwise: readonly Action[] };

export const transformsIn = (operations: readonly Operation[]): number =>
  operations.filter(({ kind }) => kind === "transform").length;

/** The transforms that actions take, with each loop and iteration counted as one round. */
export const costOf = (actions: readonly Action[]): number =>
  actions.reduce((total, action) => {
    if (action.kind === "routine") return total + transformsIn(action.operations);
    if (action.kind === "solve") return total + transformsIn(action.evaluate);
    return total + costOf(action.body) + (action.kind === "if" ? costOf(action.otherwise) : 0);
  }, 0);
