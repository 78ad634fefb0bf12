/**
 * What the names in a loop nest stand for. A nest assigns only to variables and to entries of typed arrays, so a path
 * such as `this.grid.strides[1]` has one value throughout. JavaScript reads it before the call, and C never sees an object.
 */
import { ts } from "ts-morph";
import { type Expression, type Routine, refuse, type Variable, type Vector } from "./tree.ts";

const ENTRIES: Record<string, string> = {
  Float64Array: "double",
  Float32Array: "float",
  Int32Array: "int32_t",
  Uint32Array: "uint32_t",
  Int16Array: "int16_t",
  Uint16Array: "uint16_t",
  Int8Array: "int8_t",
  Uint8Array: "uint8_t",
};

/** What the nest and all its routines share. */
export class Surroundings {
  readonly inputs = new Map<string, Variable>();
  readonly vectors = new Map<string, Vector>();
  readonly routines = new Map<string, Routine>();
  /** The routines that are read to their end, in that order. */
  readonly finished: Routine[] = [];
  /** Outer variables that paths depend on, which the nest must leave alone. */
  readonly pinned = new Set<string>();
  private readonly names = new Set<string>();

  constructor(
    readonly checker: ts.TypeChecker,
    /** Every class of the program that extends another. */
    readonly subclasses: readonly ts.ClassLikeDeclaration[],
    readonly loop: ts.Node,
    /** A call holds statements, which hold expressions, which hold calls. This closes that circle. */
    readonly readCall: (node: ts.CallExpression, scope: Scope) => Expression,
  ) {}

  /** Letters and digits of the hint, with a last underscore that no keyword, macro or function of C has. */
  name(hint: string): string {
    const stem = (hint.match(/[A-Za-z][A-Za-z0-9]*|\d+/g) ?? [])
      .slice(-4)
      .join("_")
      .replace(/^(?![A-Za-z])/, "v");
    let name = `${stem}_`;
    for (let k = 2; this.names.has(name); k++) name = `${stem}_${k}_`;
    this.names.add(name);
    return name;
  }

  local(hint: string, boolean = false): Variable {
    return { name: this.name(hint), boolean, integer: boolean };
  }

  input(reference: string, boolean = false): Variable {
    const variable = this.inputs.get(reference) ?? { ...this.local(reference, boolean), reference };
    this.inputs.set(reference, variable);
    return variable;
  }
}

export const bare = (node: ts.Expression): ts.Expression =>
  ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node) ? bare(node.expression) : node;

const contains = (outer: ts.Node, inner: ts.Node) => ts.findAncestor(inner, (node) => node === outer) !== undefined;

/** The names of the nest itself, or of one routine: each is a variable of C, or else a path. */
export class Scope {
  readonly bindings = new Map<ts.Symbol, Variable | string>();
  readonly checker: ts.TypeChecker;

  constructor(
    readonly around: Surroundings,
    readonly routine?: Routine,
    /** The path of `this`. */
    private readonly self = routine ? undefined : "this",
  ) {
    this.checker = around.checker;
  }

  symbolOf(node: ts.Node): ts.Symbol {
    return this.checker.getSymbolAtLocation(node) ?? refuse(`${node.getText()} is unknown`);
  }

  /** Where a name is declared, through any import. */
  declarationOf(node: ts.Node): ts.Declaration | undefined {
    const symbol = this.checker.getSymbolAtLocation(node);
    return (symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol)
      ?.valueDeclaration;
  }

  scalarOf(node: ts.Node): "number" | "boolean" | undefined {
    return scalarType(this.checker.getTypeAtLocation(node));
  }

  /** The JavaScript for something that the nest does not change, if the node is that. */
  pathOf(given: ts.Expression): string | undefined {
    const node = bare(given);
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.self ?? refuse("`this` outside a method");
    if (ts.isIdentifier(node)) {
      const bound = this.bindings.get(this.symbolOf(node));
      return bound === undefined ? this.outer(node) : typeof bound === "string" ? bound : undefined;
    }
    // A path may be read in a branch that is taken only if its objects exist, hence `?.`.
    if (ts.isPropertyAccessExpression(node)) {
      const owner = this.pathOf(node.expression);
      return owner && this.member(owner, node.name.text, this.declarationOf(node.name));
    }
    if (!ts.isElementAccessExpression(node) || this.entryOf(node.expression)) return undefined;
    const index = bare(node.argumentExpression);
    const key = ts.isNumericLiteral(index) ? index.text : this.pathOf(index);
    const owner = key && this.pathOf(node.expression);
    if (!owner) return undefined;
    this.around.pinned.add(key);
    return `${owner}?.[${key}]`;
  }

  member(owner: string, name: string, declaration?: ts.Declaration): string {
    // A getter could look at entries that the nest writes.
    if (declaration && ts.isGetAccessor(declaration)) refuse(`the getter ${name}`);
    if (name.startsWith("#")) refuse(`the private name ${name}`);
    return `${owner}?.${name}`;
  }

  /** The C type of the entries, if this is a typed array. */
  entryOf(node: ts.Expression): string | undefined {
    const name = this.checker.getTypeAtLocation(node).getNonNullableType().getSymbol()?.name ?? "";
    return Object.hasOwn(ENTRIES, name) ? ENTRIES[name] : undefined;
  }

  vectorOf(node: ts.Expression): Vector {
    const { around, checker } = this;
    const type = checker.getTypeAtLocation(node).getNonNullableType();
    const plain = checker.isArrayType(type) || checker.isTupleType(type);
    const item = type.getNumberIndexType();
    const entry = plain && item && scalarType(item) ? "double" : this.entryOf(node);
    const reference = entry && this.pathOf(node);
    if (!reference) refuse(`${node.getText()} is no fixed array of numbers`);
    const vector = around.vectors.get(reference) ?? {
      name: around.name(reference),
      entry,
      reference,
      plain,
      length: Object.assign(around.input(`(${reference}?.length ?? 0)`), { integer: true }),
    };
    around.vectors.set(reference, vector);
    return vector;
  }

  /** A name from outside the nest. One that is mentioned elsewhere must mean the same where the nest stands. */
  private outer(node: ts.Identifier): string {
    const { loop } = this.around;
    const declaration = this.declarationOf(node);
    if (declaration && contains(loop, declaration)) refuse(`${node.text} is declared in the loop`);
    if (contains(loop, node)) return node.text;
    const there = this.checker.resolveName(node.text, loop, ts.SymbolFlags.Value, false);
    if (!declaration || there?.valueDeclaration !== declaration) refuse(`${node.text} is out of scope`);
    return node.text;
  }
}

export function scalarType(type: ts.Type): "number" | "boolean" | undefined {
  const all = (flags: ts.TypeFlags) => (type.isUnion() ? type.types : [type]).every((each) => each.flags & flags);
  return all(ts.TypeFlags.NumberLike) ? "number" : all(ts.TypeFlags.BooleanLike) ? "boolean" : undefined;
}
