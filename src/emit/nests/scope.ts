/**
 * What the names in a loop nest stand for. A nest assigns only to variables and to entries of typed arrays, so a path
 * such as `this.grid.strides[1]` has one value throughout. JavaScript reads it before the call, and a kernel never sees an object.
 */
import type * as t from "@babel/types";
import { bare, bindingOf, contains, declarationOf, isMember, keyOf, type Node, textOf } from "./syntax.ts";
import { type Expression, type Routine, refuse, type Variable, type Vector } from "./tree.ts";
import { isGetter, itemOf, propertyOf, type Type, typeOf } from "./types.ts";

const ENTRIES: Record<string, string> = {
  Float64Array: "double",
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
    /** Every class of the program that extends another. */
    readonly subclasses: readonly t.ClassDeclaration[],
    readonly loop: Node,
    /** A call holds statements, which hold expressions, which hold calls. This closes that circle. */
    readonly readCall: (node: t.CallExpression, scope: Scope) => Expression,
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

/** The C type of the entries, if this is a typed array. */
export function entryOf(node: Node): string | undefined {
  const type = typeOf(node);
  return typeof type === "string" && Object.hasOwn(ENTRIES, type) ? ENTRIES[type] : undefined;
}

export function member(path: string, owner: Type, name?: string): string {
  if (!name) refuse("a private name");
  // A getter could look at entries that the nest writes.
  if (isGetter(propertyOf(owner, name))) refuse(`the getter ${name}`);
  return `${path}?.${name}`;
}

/** The names of the nest itself, or of one routine: each is a variable of the kernel, or else a path. */
export class Scope {
  readonly bindings = new Map<Node | undefined, Variable | string>();

  constructor(
    readonly around: Surroundings,
    readonly routine?: Routine,
    /** The path of `this`. */
    private readonly self = routine ? undefined : "this",
  ) {}

  boundTo(node: t.Identifier): Variable | string | undefined {
    return this.bindings.get(bindingOf(node.name, node));
  }

  /** The JavaScript for something that the nest does not change, if the node is that. */
  pathOf(given: Node): string | undefined {
    const node = bare(given);
    if (node.type === "ThisExpression") return this.self ?? refuse("`this` outside a method");
    if (node.type === "Identifier") {
      const bound = this.boundTo(node);
      return bound === undefined ? this.outer(node) : typeof bound === "string" ? bound : undefined;
    }
    if (!isMember(node)) return undefined;
    // A path may be read in a branch that is taken only if its objects exist, hence `?.`.
    if (!node.computed) {
      const owner = this.pathOf(node.object);
      return owner && member(owner, typeOf(node.object), keyOf(node));
    }
    if (entryOf(node.object)) return undefined;
    const index = bare(node.property);
    const key = index.type === "NumericLiteral" ? String(index.value) : this.pathOf(index);
    const owner = key && this.pathOf(node.object);
    if (!owner) return undefined;
    // What has no known type might be an array that the nest writes.
    if (!typeOf(node.object)) refuse(`${textOf(node.object)} has no known type`);
    this.around.pinned.add(key);
    return `${owner}?.[${key}]`;
  }

  vectorOf(node: Node): Vector {
    const { around } = this;
    const plain = !entryOf(node);
    const entry = plain && ["number", "boolean"].includes(itemOf(typeOf(node)) as string) ? "double" : entryOf(node);
    const reference = entry && this.pathOf(node);
    if (!reference) refuse(`${textOf(node)} is no fixed array of numbers`);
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
  private outer(node: t.Identifier): string {
    const { loop } = this.around;
    const declaration = declarationOf(node);
    if (declaration && contains(loop, declaration)) refuse(`${node.name} is declared in the loop`);
    if (contains(loop, node)) return node.name;
    if (!declaration || bindingOf(node.name, loop) !== declaration) refuse(`${node.name} is out of scope`);
    return node.name;
  }
}
