/** What the parts of one emitted module share: its identifiers, its imports, and the notation of TypeScript. */

import { isMean } from "../../derive/layered/means.ts";
import type { LocalProgram, Program } from "../../derive/program/program.ts";
import { knotsOf } from "../../derive/program/program.ts";
import { NEW, OLD } from "../../derive/time/plan.ts";
import { isAverage } from "../../derive/volumes/averages.ts";
import { axisBeside, COORDINATES, type Jet, jetName, jetOf, leanName } from "../../model/jets.ts";
import { isScalar, scalarOf } from "../../model/scalars.ts";
import * as numerics from "../../numerics/index.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { toDouble } from "../../symbolic/evaluate.ts";
import { childrenOf, type Expr, HALF, isInteger, PI, type Sym, sym } from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { Binding, type Notation, printWith } from "../../symbolic/print.ts";
import { SUPPLIED, suppliedName } from "../../symbolic/supplied.ts";
import { type Code, capital, method, perAxis, takenFrom, wordsIn } from "./code.ts";
import { decimalOf } from "./equations.ts";
import { list } from "./literal.ts";

const LANGUAGE = `arguments as async await break case catch class const continue debugger default delete do else enum
  eval export exports extends false finally for function if implements import in instanceof interface let new null
  package private protected public require return static super switch this throw true try typeof undefined var void
  while with yield Array Float64Array Infinity JSON Map Math Names NaN Number Readings TableDefinition`;
const SKELETON = `about bottom cells offset origin slot split top width zero basis basisY basisZ box build column corrections createSolver done dt end entry factors first follows from
  fromX fromY fromZ grid h hy hz i j jacobian jx jy jz last lines mesh meshY meshZ node own point reduced residual row s setup shared
  count place places residuals values site sites size strideY strideZ strip system t to toX toY toZ total weight withJacobian x y z`;
const OF_GRID = ["h", "hy", "hz"];
const RESERVED = [...`${LANGUAGE} ${SKELETON}`.split(/\s+/), ...Object.keys(numerics)];

/** "Old", "New", "Stage2", or for the increments up to the levels n + 1, n and n - 1: "NewIncrement" and so on. */
function levelName(level: string): string {
  if (level.startsWith("Δ")) return `${levelName(level.slice(1))}Increment`;
  if (level === OLD.name) return "Old";
  if (level === NEW.name) return "New";
  if (level.startsWith("n-")) return `Back${level.slice(2)}`;
  return `Stage${capital(level.replace("n+", "").replace(/\W/g, "_"))}`;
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

export class Context<S extends Program = LocalProgram> {
  /** What the module imports from the numerics, and whether each is a mere type. */
  readonly imports = new Map<string, { isType: boolean }>();
  /** The symbols that have been printed so far. */
  readonly used = new Set<Sym>();
  /** The coefficient arrays that have been named so far. */
  readonly arrays = new Set<string>();
  /** Definitions that are to stand before the stage at hand. */
  readonly pending: string[] = [];
  /** Tables that would spoil the reading of `build`, and so stand below it. */
  readonly appendix: string[] = [];
  /** The array of each datum on a grid that has one. */
  readonly fixedParts = new Map<Expr, string>();
  /** The names that kernels take from the record `shared`. */
  readonly shared = new Set<string>();
  /** The identifier of each table of means that has been read so far. */
  readonly means = new Map<string, string>();
  /** The identifier of each function of the caller's that has been called so far. */
  readonly supplied = new Map<string, string>();
  /** The identifier of each table that has been read so far. */
  readonly tables = new Map<string, string>();
  /** The key of each scalar that has been named so far, in the record `found`. */
  readonly scalars = new Map<Sym, string>();
  private inLoop = false;
  private readonly definitions = new Map<string, string>();
  private readonly taken = new Set(RESERVED);
  private readonly identifiers = new Map<unknown, string>();

  /** A `plain` module is written for a reader. `reserved` has the identifiers that its kind of module takes for itself. */
  constructor(
    readonly program: S,
    readonly plain: boolean,
    reserved: readonly string[],
  ) {
    for (const name of reserved) this.taken.add(name);
    // Users' names are claimed first, so that it is the generated ones that give way.
    for (const symbol of this.parameters) this.identifier(symbol.name, symbol);
  }

  private get parameters(): Sym[] {
    return [...this.program.problem.parameters, ...this.program.scheme.parameters].map(({ symbol }) => symbol);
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
    this.imports.set(name, { isType: false });
    return name;
  }

  importedType(name: string): string {
    this.imports.set(name, { isType: true });
    return name;
  }

  get coordinates(): Sym[] {
    return COORDINATES.slice(0, this.program.problem.domain.length);
  }

  /** A list with one of the numbers for each axis of the problem. */
  byAxis(numbers: readonly number[]): string {
    return list(numbers.slice(0, this.coordinates.length));
  }

  list(items: Iterable<Expr>): string {
    return list([...items].map((e) => this.print(e)));
  }

  /** The name of a constant, which is defined unless one with the same code and `purpose` has been. */
  define(
    stem: string,
    code: string | Code,
    { type = "", heading = [] as Code, into = this.pending, purpose = "" } = {},
  ): string {
    const text = [code].flat().join("\n");
    let name = this.definitions.get(purpose + text);
    if (name) return name;
    for (let count = 1; !name || this.taken.has(name); count++)
      name = count > 1 ? stem.replace(/\d$/, "$&_") + count : stem;
    this.taken.add(name);
    this.definitions.set(purpose + text, name);
    into.push(...heading, `const ${name}${type && `: ${this.importedType(type)}`} = ${text};`);
    return name;
  }

  /** The record in which a plain module holds all the fields of a level, or the parameter that stands for one. */
  level(level: string, isParameter = false): string {
    const own = levelName(level.replace("Δ", ""));
    const name = this.identifier(
      (level.startsWith("Δ") ? "increment" : "level") + own.replace("Stage", ""),
      `level ${level}`,
    );
    if (!isParameter) this.arrays.add(name);
    return name;
  }

  array(field: string, level: string): string {
    if (this.plain) return `${this.level(level)}.${field}`;
    const name = this.identifier(field + levelName(level), `array ${field} ${level}`);
    this.arrays.add(name);
    return name;
  }

  /** The array of coefficients that a jet is taken of. */
  arrayOf({ field, level = "" }: Jet): string {
    return this.array(field, level);
  }

  table(name: string): string {
    return entryOf(this.tables, name, () => this.identifier(name, `table ${name}`));
  }

  curve(table: string, derivative: number): string {
    return `${this.table(table)}.curve${".derivative".repeat(derivative)}`;
  }

  /** The identifier of the record that holds the scalars. */
  get found(): string {
    return this.identifier("found", "the record of scalars");
  }

  scalarKey(symbol: Sym): string {
    return entryOf(this.scalars, symbol, () => `${scalarOf(symbol).kind}${this.scalars.size + 1}`);
  }

  name(symbol: Sym): string {
    if (isScalar(symbol)) return `${this.found}.${this.scalarKey(symbol)}`;
    if (symbol === PI) return "Math.PI";
    const jet = jetOf(symbol);
    if (!jet) return this.identifiers.get(symbol) ?? symbol.name;
    const level =
      jet.level && levelName(jet.level).replace("Stage", "").replace("Increment", "_increment").toLowerCase();
    return this.identifier(
      [jet.plain && "plain", leanName(jet) + jetName(jet), level].filter(Boolean).join("_") + shiftName(jet.shift),
      symbol,
    );
  }

  /** In a loop, fractions are written as factors. */
  print(e: Expr, inLoop = false): string {
    this.inLoop = inLoop && !this.plain && e.kind !== "num";
    return printWith(e, this.notation);
  }

  /**
   * A kernel as a member of an object, with the parameters that it does not use marked so. It takes the module's numbers
   * and arrays into locals, since an engine would fetch and check a variable of the closure in each turn of a loop.
   */
  kernel(name: string, parameters: readonly string[], body: Code, weights: readonly Sym[]): Code {
    const words = wordsIn(body);
    const outer = [...this.arrays, ...this.parameters.map((symbol) => this.name(symbol)), ...OF_GRID];
    const taken = [...outer, ...weights.map(({ name }) => name)].filter((each) => words.has(each));
    for (const each of taken) this.shared.add(each);
    return method(name, parameters, [...takenFrom("shared", taken, body), ...body]);
  }

  private readonly notation: Notation = {
    times: " * ",
    over: " / ",
    nameOf: (e) => {
      if (e.kind === "sym") return this.used.add(e) && this.name(e);
      if (axisBeside(e) < 0) return undefined;
      const [x, cells] = childrenOf(e).map((part) => printWith(part, this.notation));
      return cells === "0" ? x : `${perAxis("mesh", axisBeside(e))}.beside(${x}, ${cells})`;
    },
    functionName: (name) => {
      if (TESTS.has(name)) return name;
      const supplied = SUPPLIED.get(name);
      if (supplied?.table) return `${this.curve(supplied.name, supplied.by.length)}.at`;
      if (supplied) return entryOf(this.supplied, name, () => this.identifier(suppliedName(supplied), name));
      if (isMean(name) || isAverage(name)) {
        this.means.set(name, this.identifier(name.replace(" ", ""), name));
        return `${this.means.get(name)}.${isMean(name) && knotsOf(this.program) ? "atKnots" : "at"}`;
      }
      return name in numerics ? this.imported(name as keyof typeof numerics) : `Math.${name}`;
    },
    rational: (value) => {
      if (value.n > Number.MAX_SAFE_INTEGER || value.d > Number.MAX_SAFE_INTEGER) return [String(toDouble(value)), "1"];
      const decimal = this.plain && decimalOf(value);
      if (decimal) return [decimal, "1"];
      // A compiler turns no division into a product unless that is exact.
      const divides = this.inLoop && (value.d & (value.d - 1n)) !== 0n;
      return divides ? [`(${value.n} / ${value.d})`, "1"] : [String(value.n), String(value.d)];
    },
    power: (base, exponent, part) => {
      if (exponent === HALF) return [`Math.sqrt(${part(base, Binding.choice)})`, Binding.atom];
      const factor = part(base, Binding.atom);
      const isShort = exponent.kind === "num" && (!this.plain || exponent.value.n <= 3n);
      if (base.kind === "sym" && isUnrolled(exponent) && isShort) {
        return [Array(exponent.value.valueOf()).fill(factor).join(" * "), Binding.product];
      }
      // JavaScript rejects -a ** b, so this claims to bind loosely and gets parentheses.
      return [`${factor} ** ${part(exponent, Binding.atom)}`, Binding.sum];
    },
  };
}
