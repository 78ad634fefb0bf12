/** The symbols of a PDE: its variables, and its fields with their derivatives ("jets"). */
import { derivation } from "../symbolic/differentiate.ts";
import { type Expr, ONE, type Sym, sym, ZERO } from "../symbolic/expr.ts";
import { print } from "../symbolic/print.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../symbolic/traverse.ts";

export const X = sym("x", "variable");
export const T = sym("t", "variable");
export const H = sym("h", "grid");
export const DT = sym("dt", "grid");

export interface Jet {
  readonly field: string;
  /** The number of derivatives in x, and in t. */
  readonly x: number;
  readonly t: number;
  /** The time level, once the equation is discrete in time. */
  readonly level?: string;
  /** Taken without the scheme's correction of this derivative. */
  readonly plain?: boolean;
}

const jets = new Map<Sym, Jet>();

export function jetSymbol(jet: Jet): Sym {
  const symbol = sym([jet.field, jet.t, jet.x, jet.level ?? "", jet.plain ? "plain" : ""].join(" "), "~jet");
  jets.set(symbol, jet);
  return symbol;
}

export const fieldSymbol = (field: string, x = 0, t = 0): Sym => jetSymbol({ field, x, t });
export const jetOf = (e: Expr): Jet | undefined => (e.kind === "sym" ? jets.get(e) : undefined);
export const isJet = (symbol: Sym): boolean => jets.has(symbol);
export const hasJets = (e: Expr): boolean => dependsOn(e, isJet);
export const jetsIn = (...items: Expr[]): Jet[] => symbolsOf(...items).flatMap((symbol) => jets.get(symbol) ?? []);
export const highestDerivative = (found: readonly Jet[]): number => Math.max(0, ...found.map((jet) => jet.x));

export function mapJets(e: Expr, replace: (jet: Jet) => Expr | undefined): Expr {
  return mapSymbols(e, (symbol) => {
    const jet = jets.get(symbol);
    return jet && replace(jet);
  });
}

/** The derivative in x or t, fields included. */
export function totalDerivative(e: Expr, variable: "x" | "t", times = 1): Expr {
  if (times === 0) return e;
  const once = derivation(e, (symbol) => {
    const jet = jets.get(symbol);
    if (jet) return jetSymbol({ ...jet, [variable]: jet[variable] + 1 });
    return symbol === (variable === "x" ? X : T) ? ONE : ZERO;
  });
  return totalDerivative(once, variable, times - 1);
}

/** Puts functions of x and t in the place of fields. */
export function applyTo(e: Expr, functionOf: (field: string) => Expr | undefined): Expr {
  return mapJets(e, (jet) => {
    const value = functionOf(jet.field);
    return value && totalDerivative(totalDerivative(value, "t", jet.t), "x", jet.x);
  });
}

export function jetName({ field, x, t }: Jet): string {
  return x + t ? `${field}_${"x".repeat(x)}${"t".repeat(t)}` : field;
}

/** Reads "u_xxt" as a jet of u; any other name is a field's own. */
export function readJetName(name: string): Jet {
  const [, field = name, suffix = ""] = /^(.+)_([xt]+)$/.exec(name) ?? [];
  return { field, x: suffix.replaceAll("t", "").length, t: suffix.replaceAll("x", "").length };
}

export function symbolName(symbol: Sym): string {
  const jet = jets.get(symbol);
  if (!jet) return symbol.name;
  return `${jet.plain ? "plain_" : ""}${jetName(jet)}${jet.level ? `[${jet.level}]` : ""}`;
}

export const show = (e: Expr): string => print(e, symbolName);
