/** A loop nest, as it is read from TypeScript and printed as C or WebAssembly. It holds numbers, operators and names of our own making, and no other text. */

/** The code is outside the subset that has a translation. It stays JavaScript. */
export class Untranslatable extends Error {}

export function refuse(reason: string): never {
  throw new Untranslatable(reason);
}

export interface Variable {
  name: string;
  boolean: boolean;
  /** Held as an integer of 64 bits. */
  integer: boolean;
  /** For one that comes from outside the nest, the JavaScript that gives its value there. */
  reference?: string;
}

export interface Vector {
  name: string;
  /** The C type of an entry. */
  entry: string;
  reference: string;
  /** A plain array, which is copied for the call. */
  plain: boolean;
  length: Variable;
}

export type Expression =
  | { kind: "number"; value: number }
  | { kind: "variable"; variable: Variable }
  | { kind: "load"; vector: Vector; index: Expression }
  /** An operator or a function of `Math`, by its name in JavaScript. */
  | { kind: "apply"; operator: string; operands: Expression[] }
  /** With `again`, the routine is being called from within itself. */
  | { kind: "call"; routine: Routine; operands: Expression[]; again: boolean };

export interface Assignment {
  kind: "assign";
  variable: Variable;
  value: Expression;
  declares?: boolean;
}

export interface Loop {
  kind: "loop";
  start: Statement[];
  test: Expression;
  update: Assignment[];
  body: Statement[];
  /** The source promises that no iteration touches what another writes. */
  marked: boolean;
  /** The iterations are independent even where two of the loop's arrays are one. */
  inPlace?: boolean;
}

/** A `return` or `throw` that leaves the nest. JavaScript carries it out, given the locals that it mentions. */
export interface Exit {
  kind: "exit";
  text: string;
  locals: Map<string, Variable>;
}

export type Statement =
  | Assignment
  | Loop
  | Exit
  | { kind: "store"; vector: Vector; index: Expression; value: Expression }
  | { kind: "evaluate"; value: Expression }
  | { kind: "if"; test: Expression; yes: Statement[]; no: Statement[] }
  | { kind: "return"; value?: Expression }
  | { kind: "break" | "continue" };

/** A function or method, for one choice of the objects and arrays that it is given. */
export interface Routine {
  name: string;
  parameters: Variable[];
  result: Variable;
  body: Statement[];
}

export interface Nest {
  loop: Loop;
  inputs: Variable[];
  vectors: Vector[];
  /** Each after those that it calls, but for recursion. */
  routines: Routine[];
  exits: Exit[];
  /** The numbers that its kernel takes and gives, in their order. */
  slots: Variable[];
  written: Set<Vector>;
}

export type Part = Expression | Statement;

export const number = (value: number): Expression => ({ kind: "number", value });
export const read = (variable: Variable): Expression => ({ kind: "variable", variable });
export const apply = (operator: string, ...operands: Expression[]): Expression => ({
  kind: "apply",
  operator,
  operands,
});

export const isRead = (e: Expression, variable: Variable): boolean => e.kind === "variable" && e.variable === variable;

function childrenOf(part: Part): Part[] {
  switch (part.kind) {
    case "load":
      return [part.index];
    case "apply":
    case "call":
      return part.operands;
    case "store":
      return [part.index, part.value];
    case "assign":
    case "evaluate":
    case "return":
      return part.value ? [part.value] : [];
    case "if":
      return [part.test, ...part.yes, ...part.no];
    case "loop":
      return [...part.start, part.test, ...part.update, ...part.body];
    case "exit":
      return [...part.locals.values()].map(read);
    default:
      return [];
  }
}

/** These parts and all within them. With `entered`, also the routines that they call, each once. */
export function walk(parts: readonly Part[], entered?: Set<Routine>, found: Part[] = []): Part[] {
  for (const part of parts) {
    found.push(part);
    if (part.kind !== "number" && part.kind !== "variable") walk(childrenOf(part), entered, found);
    if (part.kind === "call" && entered && !entered.has(part.routine))
      walk(part.routine.body, entered.add(part.routine), found);
  }
  return found;
}

/** The parts of one kind, through calls too. */
export function every<K extends Part["kind"]>(kind: K, parts: readonly Part[]): Extract<Part, { kind: K }>[] {
  return walk(parts, new Set()).filter((part): part is Extract<Part, { kind: K }> => part.kind === kind);
}

export function same(a: Expression, b: Expression): boolean {
  if (a.kind === "number") return b.kind === "number" && a.value === b.value;
  if (a.kind === "variable") return isRead(b, a.variable);
  if (a.kind === "load") return b.kind === "load" && a.vector === b.vector && same(a.index, b.index);
  return (
    a.kind === "apply" &&
    b.kind === "apply" &&
    a.operator === b.operator &&
    a.operands.length === b.operands.length &&
    a.operands.every((operand, k) => same(operand, b.operands[k]))
  );
}

/** Looks through variables that are given a value only where they are declared. */
export function resolver(parts: readonly Part[]): (e: Expression) => Expression {
  const values = new Map<Variable, Expression>();
  const assignments = every("assign", parts);
  for (const { variable, value, declares } of assignments) if (declares) values.set(variable, value);
  for (const { variable, declares } of assignments) if (!declares) values.delete(variable);
  const resolve = (e: Expression): Expression => {
    const value = e.kind === "variable" && values.get(e.variable);
    return value ? resolve(value) : e;
  };
  return resolve;
}
