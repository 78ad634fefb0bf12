/** What the parts of one emitted module share: its identifiers, its imports, and the notation of TypeScript. */
import type { DiscreteSystem } from "../derive/system.ts";
import { NEW, OLD } from "../derive/time/plan.ts";
import { jetName, jetOf } from "../model/jets.ts";
import * as numerics from "../numerics/index.ts";
import { toDouble } from "../symbolic/evaluate.ts";
import { type Expr, HALF, isInteger, PI, type Sym, sym } from "../symbolic/expr.ts";
import { TESTS } from "../symbolic/functions.ts";
import { Binding, type Notation, printWith } from "../symbolic/print.ts";

const LANGUAGE = `arguments as async await break case catch class const continue debugger default delete do else enum
  eval export exports extends false finally for function if implements import in instanceof interface let new null
  package private protected public require return static super switch this throw true try typeof undefined var void
  while with yield Array Float64Array Infinity Map Math NaN`;
const SKELETON = `about basis basisY basisZ build column createSolver dt entry from grid h hy hz i j jacobian jx jy jz last
  mesh meshY meshZ node point residual row s setup site sites size strideY strideZ system t to weight withJacobian x y z`;
const RESERVED = [...`${LANGUAGE} ${SKELETON}`.split(/\s+/), ...Object.keys(numerics)];

/** "Old", "New", "Stage2", or for the increments up to the levels n + 1, n and n - 1: "NewRise", "OldRise", "Back1Rise". */
function levelName(level: string): string {
  if (level.startsWith("Δ")) return `${levelName(level.slice(1))}Rise`;
  return level === OLD.name
    ? "Old"
    : level === NEW.name
      ? "New"
      : level.startsWith("n-")
        ? `Back${level.slice(2)}`
        : `Stage${level}`;
}

/** "_m1", or "_0_p2" for a shift along y. */
export function shiftName(shift: readonly number[] = []): string {
  return shift
    .slice(0, shift.findLastIndex(Boolean) + 1)
    .map((by) => `_${by < 0 ? "m" : by ? "p" : ""}${Math.abs(by)}`)
    .join("");
}

/** A symbol that stands for an identifier of the module. */
export const local = (identifier: string): Sym => sym(identifier, "code");

/** Whether a power is written as a product, which is much faster than `**`. */
export const isUnrolled = (exponent: Expr): boolean => isInteger(exponent) && exponent.value.n <= 6n;

export class Context {
  readonly imports = new Set<string>();
  /** The symbols that have been printed so far. */
  readonly used = new Set<Sym>();
  /** The coefficient arrays that have been named so far. */
  readonly arrays = new Set<string>();
  private readonly taken = new Set(RESERVED);
  private readonly identifiers = new Map<unknown, string>();

  constructor(readonly system: DiscreteSystem) {
    // Users' names are claimed first, so that it is the generated ones that give way.
    for (const { symbol } of [...system.problem.parameters, ...system.scheme.parameters])
      this.identifier(symbol.name, symbol);
  }

  /** The one identifier for `key`, as close to `wanted` as is free. */
  identifier(wanted: string, key: unknown = wanted): string {
    let name = this.identifiers.get(key);
    if (name) return name;
    for (name = wanted; this.taken.has(name); ) name += "_";
    this.taken.add(name);
    this.identifiers.set(key, name);
    return name;
  }

  imported(name: keyof typeof numerics): string {
    this.imports.add(name);
    return name;
  }

  array(field: string, level: string): string {
    const name = this.identifier(field + levelName(level), `array ${field} ${level}`);
    this.arrays.add(name);
    return name;
  }

  name(symbol: Sym): string {
    if (symbol === PI) return "Math.PI";
    const jet = jetOf(symbol);
    if (!jet) return this.identifiers.get(symbol) ?? symbol.name;
    const level = jet.level && levelName(jet.level).replace("Stage", "").replace("Rise", "_rise").toLowerCase();
    return this.identifier(
      [jet.plain && "plain", jetName(jet), level].filter(Boolean).join("_") + shiftName(jet.shift),
      symbol,
    );
  }

  print(e: Expr): string {
    return printWith(e, this.notation);
  }

  private readonly notation: Notation = {
    times: " * ",
    over: " / ",
    nameOf: (e) => (e.kind === "sym" && this.used.add(e) ? this.name(e) : undefined),
    functionName: (name) => {
      if (TESTS.has(name)) return name;
      return name in numerics ? this.imported(name as keyof typeof numerics) : `Math.${name}`;
    },
    rational: (value) =>
      value.n <= Number.MAX_SAFE_INTEGER && value.d <= Number.MAX_SAFE_INTEGER
        ? [String(value.n), String(value.d)]
        : [String(toDouble(value)), "1"],
    power: (base, exponent, part) => {
      if (exponent === HALF) return [`Math.sqrt(${part(base, Binding.choice)})`, Binding.atom];
      const factor = part(base, Binding.atom);
      if (base.kind === "sym" && isUnrolled(exponent) && exponent.kind === "num") {
        return [Array(exponent.value.valueOf()).fill(factor).join(" * "), Binding.product];
      }
      // JavaScript rejects -a ** b, so this claims to bind loosely and gets parentheses.
      return [`${factor} ** ${part(exponent, Binding.atom)}`, Binding.sum];
    },
  };
}
