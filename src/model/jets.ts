/** The symbols of a PDE: its variables, and its fields with their derivatives ("jets"). */

import { InputError } from "../numerics/errors.ts";
import { derivation } from "../symbolic/differentiate.ts";
import { collect } from "../symbolic/expand.ts";
import { add, call, childrenOf, type Expr, mul, num, ONE, type Sym, sub, sym, ZERO } from "../symbolic/expr.ts";
import { caputoOf } from "../symbolic/fractional.ts";
import { print } from "../symbolic/print.ts";
import { dependsOn, mapChildren, mapSymbols, memoized, symbolsOf } from "../symbolic/traverse.ts";

export const AXES = ["x", "y", "z"] as const;
export type Variable = (typeof AXES)[number] | "t";

/** The coordinate and the width of a cell along each axis. */
export const COORDINATES = AXES.map((name) => sym(name, "variable"));
export const SPACINGS = ["h", "hy", "hz"].map((name) => sym(name, "grid"));
export const [X] = COORDINATES;
export const [H] = SPACINGS;
export const T = sym("t", "variable");
export const DT = sym("dt", "grid");

export interface Jet {
  readonly field: string;
  /** The number of derivatives in each variable. */
  readonly x: number;
  readonly y?: number;
  readonly z?: number;
  readonly t: number;
  /** For Caputo's derivative, the order of the fractional integral that is taken of the derivative in t. */
  readonly integrated?: Expr;
  /** The time level, once the equation is discrete in time. */
  readonly level?: string;
  /** Taken this many cells away, along each axis. */
  readonly shift?: readonly number[];
  /** Along each axis, the way of the wave that its upwind stencil is for: 1 to the right, -1 to the left, or 0. */
  readonly lean?: readonly number[];
  /** Taken without the scheme's correction of this derivative. */
  readonly plain?: boolean;
  /** It is a value in the difference of a flux, which stands for a derivative of this rank in the equation as written. */
  readonly written?: number;
}

/** What a jet asks of one axis, written as if that axis were x. Only a scheme's own stencils tell the axes apart. */
export type AxisJet = Pick<Jet, "x" | "shift" | "plain" | "lean"> & { axis?: number };

const jets = new Map<Sym, Jet>();

export const ordersOf = (jet: Jet): number[] => AXES.map((axis) => jet[axis] ?? 0);
export const shiftOf = ({ shift }: Pick<Jet, "shift">): number[] => AXES.map((_, axis) => shift?.[axis] ?? 0);
/** The number of derivatives in space, over all the axes. */
export const rankOf = (jet: Jet): number => ordersOf(jet).reduce((a, b) => a + b);
export const withOrders = (jet: Jet, [x = 0, y = 0, z = 0]: readonly number[]): Jet => ({ ...jet, x, y, z });
/** An entry for each axis: `value` for one of them, and 0 for the others. */
export const onlyAlong = (axis: number, value: number): number[] => AXES.map((_, k) => (k === axis ? value : 0));
export const alongAxis = (jet: Jet, axis: number): AxisJet => ({
  x: ordersOf(jet)[axis],
  shift: [shiftOf(jet)[axis]],
  plain: jet.plain,
  lean: jet.lean?.[axis] ? [jet.lean[axis]] : undefined,
  axis,
});

/** The word for the direction of a jet's upwind stencil, in names. */
export const leanName = ({ lean }: Pick<Jet, "lean">): string =>
  (lean ?? []).flatMap((way) => (way ? `${way > 0 ? "back" : "fore"}_` : [])).join("");

export const MAX_DERIVATIVE = 12;

/** The jet itself, unless it is past the limit. */
export function checkedJet(jet: Jet): Jet {
  if (rankOf(jet) <= MAX_DERIVATIVE && jet.t <= MAX_DERIVATIVE) return jet;
  throw new InputError(`${jetName(jet).slice(0, 60)} is too high a derivative.`, `The limit is ${MAX_DERIVATIVE}.`);
}

export function jetSymbol(jet: Jet): Sym {
  const shift = shiftOf(jet).some(Boolean) ? shiftOf(jet) : undefined;
  const key = [jet.field, jet.t, ...ordersOf(jet), jet.level ?? "", jet.plain ? "plain" : "", shift ?? ""];
  if (jet.integrated) key.push(print(jet.integrated));
  // A value has no stencil, and so no direction.
  const ways = ordersOf(jet).map((order, axis) => (order && jet.lean?.[axis]) || 0);
  const lean = ways.some(Boolean) ? ways : undefined;
  const symbol = sym([...key, ...(jet.written ? [jet.written] : []), ...(lean ? [lean] : [])].join(" "), "~jet");
  jets.set(symbol, { ...jet, shift, lean });
  return symbol;
}

export const fieldSymbol = (field: string, x = 0, t = 0): Sym => jetSymbol({ field, x, t });
export const derivativeAlong = (field: string, axis: number, order = 1): Sym =>
  jetSymbol(withOrders({ field, x: 0, t: 0 }, onlyAlong(axis, order)));
export const jetOf = (e: Expr): Jet | undefined => (e.kind === "sym" ? jets.get(e) : undefined);
export const isJet = (symbol: Sym): boolean => jets.has(symbol);
export const isCoordinate = (symbol: Sym): boolean => COORDINATES.includes(symbol);
export const hasJets = (e: Expr): boolean => dependsOn(e, isJet);
export const isFractional = (e: Expr): boolean => dependsOn(e, (symbol) => Boolean(jets.get(symbol)?.integrated));
export const jetsIn = (...items: Expr[]): Jet[] => symbolsOf(...items).flatMap((symbol) => jets.get(symbol) ?? []);
/** The highest derivative along any one axis. */
export const highestDerivative = (found: readonly Jet[]): number => Math.max(0, ...found.flatMap(ordersOf));

/** Whether each term has one jet at most, to the first power. */
export const isLinear = (e: Expr): boolean =>
  [...collect(e, isJet).keys()].every((monomial) => monomial === ONE || jetOf(monomial));

export function mapJets(e: Expr, replace: (jet: Jet) => Expr | undefined): Expr {
  return mapSymbols(e, (symbol) => {
    const jet = jets.get(symbol);
    return jet && replace(jet);
  });
}

type Mapping = (e: Expr) => Expr;

/**
 * Symbols that stand for a linear operation on fields, such as an integral. Each maps what it is taken of. They are constant in
 * space, but a derivative in t passes into them, and so does a function that takes a field's place.
 */
export const operations = new Map<Sym, (map: Mapping) => Expr>();

/** The derivative in one variable, fields included. */
export function totalDerivative(e: Expr, variable: Variable, times = 1): Expr {
  if (times === 0) return e;
  const once = derivation(e, (symbol) => {
    const jet = jets.get(symbol);
    if (jet) return jetSymbol({ ...jet, [variable]: (jet[variable] ?? 0) + 1 });
    const inside = variable === "t" && operations.get(symbol);
    if (inside) return inside((of) => totalDerivative(of, "t"));
    return symbol === sym(variable, T.scope) ? ONE : ZERO;
  });
  return totalDerivative(once, variable, times - 1);
}

/** The derivatives in space that a jet takes, applied to e. */
export const spaceDerivative = (e: Expr, jet: Jet): Expr =>
  AXES.reduce((result, axis) => totalDerivative(result, axis, jet[axis] ?? 0), e);

/** On an uneven mesh, the point some cells from a coordinate. */
export const beside = (coordinate: Sym, cells: Expr): Expr => call("beside", coordinate, cells);

/** The axis of such a point, or -1 if e is none. */
export const axisBeside = (e: Expr): number =>
  e.kind === "call" && e.name === "beside" ? COORDINATES.indexOf(e.args[0] as Sym) : -1;

/** e some cells away along each axis, its data too. */
export const shiftInSpace = (e: Expr, by: readonly number[]): Expr =>
  memoized<Expr>((node, recurse) => {
    const uneven = axisBeside(node);
    if (uneven >= 0) return beside(COORDINATES[uneven], add(childrenOf(node)[1], num(2 * (by[uneven] ?? 0), 2)));
    if (node.kind !== "sym") return mapChildren(node, recurse);
    const jet = jets.get(node);
    if (jet) return jetSymbol({ ...jet, shift: shiftOf(jet).map((own, axis) => own + (by[axis] ?? 0)) });
    const axis = COORDINATES.indexOf(node);
    return by[axis] ? add(node, mul(by[axis], SPACINGS[axis])) : node;
  })(e);

export const shiftAlong = (e: Expr, axis: number, by: number): Expr => shiftInSpace(e, onlyAlong(axis, by));

/** What a jet makes of its field, made of e in that field's place. */
export function takenAs(e: Expr, jet: Jet): Expr {
  const derivative = spaceDerivative(e, jet);
  const leaning = jet.lean ? mapJets(derivative, (own) => jetSymbol({ ...own, lean: jet.lean })) : derivative;
  return shiftInSpace(leaning, shiftOf(jet));
}

/** Exchanges x and another axis. Doing so twice gives e back. */
export function swapAxes(e: Expr, axis: number): Expr {
  const swap = <Item>(items: readonly Item[]) => items.map((_, k) => items[k === 0 ? axis : k === axis ? 0 : k]);
  return mapSymbols(e, (symbol) => {
    const jet = jets.get(symbol);
    if (jet)
      return jetSymbol({
        ...withOrders(jet, swap(ordersOf(jet))),
        shift: swap(shiftOf(jet)),
        lean: jet.lean && swap(jet.lean),
      });
    return swap(COORDINATES)[COORDINATES.indexOf(symbol)] ?? swap(SPACINGS)[SPACINGS.indexOf(symbol)];
  });
}

/** Puts functions of space and time in the place of fields. */
export function applyTo(e: Expr, functionOf: (field: string) => Expr | undefined): Expr {
  return mapSymbols(e, (symbol) => {
    const jet = jets.get(symbol);
    if (!jet) return operations.get(symbol)?.((of) => applyTo(of, functionOf));
    const value = functionOf(jet.field);
    if (value && jet.integrated) return spaceDerivative(caputoOf(value, T, sub(jet.t, jet.integrated), jet.t), jet);
    return value && spaceDerivative(totalDerivative(value, "t", jet.t), jet);
  });
}

/** `axes` are the names of the coordinates. */
export function jetName(jet: Jet, axes: readonly string[] = AXES): string {
  const suffix = AXES.map((axis, k) => axes[k].repeat(jet[axis] ?? 0)).join("") + "t".repeat(jet.t);
  return suffix ? `${jet.field}_${suffix}` : jet.field;
}

/** Reads "u_xxt" as a jet of u; any other name is a field's own. */
export function readJetName(name: string, dimensions = 1): Jet {
  const [, field = name, suffix = ""] =
    new RegExp(`^(.+)_([${AXES.slice(0, dimensions).join("")}t]+)$`).exec(name) ?? [];
  const count = (variable: string) => suffix.split(variable).length - 1;
  return { field, x: count("x"), y: count("y"), z: count("z"), t: count("t") };
}

/** The index of a node along each axis, in formulas. */
export const NODE_INDICES = ["j", "k", "l"];

type Renaming = (symbol: Sym) => string | undefined;
let renaming: Renaming | undefined;

/** While `write` runs, symbols are shown by these names, or else by those in force. It must not be asynchronous. */
export function withNames<Result>(nameOf: Renaming, write: () => Result): Result {
  const outer = renaming;
  renaming = (symbol) => nameOf(symbol) ?? outer?.(symbol);
  try {
    return write();
  } finally {
    renaming = outer;
  }
}

function symbolName(symbol: Sym): string {
  const jet = jets.get(symbol);
  // Spaces at the end of a name tell symbols apart, and their number depends on what was derived before.
  if (!jet) return renaming?.(symbol) ?? symbol.name.trimEnd();
  if (jet.integrated)
    return `caputo(${symbolName(jetSymbol({ ...jet, t: 0, integrated: undefined }))}, ${show(sub(jet.t, jet.integrated))})`;
  const name = jetName(jet, renaming && COORDINATES.map(symbolName));
  const offsets = shiftOf(jet).flatMap((by, axis) => (by ? `${NODE_INDICES[axis]}${by > 0 ? "+" : ""}${by}` : []));
  const indices = [...offsets, ...(jet.level ? [jet.level] : [])];
  return `${jet.plain ? "plain_" : ""}${leanName(jet)}${name}${indices.length ? `[${indices.join()}]` : ""}`;
}

/** Writes the points of an uneven mesh as x[j+1]. */
const withKnotsNamed = memoized<Expr>((e, recurse) => {
  const axis = axisBeside(e);
  if (axis < 0) return mapChildren(e, recurse);
  const offset = print(childrenOf(e)[1], symbolName).replace(/^0$/, "").replace(/^\d/, "+$&");
  return sym(`${AXES[axis]}[${NODE_INDICES[axis]}${offset}]`, "shown");
});

export const show = (e: Expr): string => print(withKnotsNamed(e), symbolName);
