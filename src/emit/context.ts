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
const SKELETON = `about basis build column createSolver dt entry h i j jacobian mesh node residual row s setup site sites
  size system t weight withJacobian x`;
const RESERVED = [...`${LANGUAGE} ${SKELETON}`.split(/\s+/), ...Object.keys(numerics)];
const LEVELS = new Map([
  [OLD.name, "Old"],
  [NEW.name, "New"],
]);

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
    const name = this.identifier(field + (LEVELS.get(level) ?? `Stage${level}`), `array ${field} ${level}`);
    this.arrays.add(name);
    return name;
  }

  name(symbol: Sym): string {
    if (symbol === PI) return "Math.PI";
    const jet = jetOf(symbol);
    if (!jet) return this.identifiers.get(symbol) ?? symbol.name;
    const level = jet.level && (LEVELS.get(jet.level) ?? jet.level).toLowerCase();
    return this.identifier([jet.plain && "plain", jetName(jet), level].filter(Boolean).join("_"), symbol);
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
