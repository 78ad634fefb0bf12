/** Reads the expressions of TypeScript that have a translation. */
import type * as t from "@babel/types";
import { FUNCTIONS, OPERATORS } from "./operators.ts";
import type { Scope } from "./scope.ts";
import { bare, constantValue, declarationOf, isMember, keyOf, type Node, parentOf, textOf } from "./syntax.ts";
import { apply, type Expression, number, read, refuse } from "./tree.ts";
import { scalarOf } from "./types.ts";

const EQUALITIES = ["===", "!=="];

/** The name of a global of JavaScript, such as "Math.PI", unless the source declares one of its own. */
function globalName(node: Node): string | undefined {
  if (isMember(node) && !node.computed) {
    const owner = globalName(node.object);
    return owner && `${owner}.${keyOf(node)}`;
  }
  return node.type === "Identifier" && !declarationOf(node) ? node.name : undefined;
}

function globalNumber(name: string): Expression {
  const value = name.split(".").reduce((owner, key) => Reflect.get(Object(owner), key), globalThis as unknown);
  return typeof value === "number" ? number(value) : refuse(name);
}

/** The value of a constant that needs no call to be known: a literal, or whatever stands at the top of a file. */
function constantOf(node: t.Identifier, scope: Scope): Expression | undefined {
  const declared = declarationOf(node);
  const value = declared && constantValue(declared);
  if (!value) return undefined;
  const atTop = /^(Program|Export)/.test(parentOf(parentOf(parentOf(value))).type);
  return atTop || value.type === "NumericLiteral" ? readExpression(value, scope) : undefined;
}

function readName(node: Node, scope: Scope): Expression {
  const global = globalName(node);
  if (global) return globalNumber(global);
  const type = scalarOf(node) ?? refuse(`${textOf(node)} is no number`);
  if (node.type === "Identifier") {
    const bound = scope.boundTo(node);
    const known = typeof bound === "object" ? read(bound) : bound ? undefined : constantOf(node, scope);
    if (known) return known;
  }
  const path = scope.pathOf(node);
  if (path) return read(scope.around.input(path, type === "boolean"));
  if (!isMember(node) || !node.computed) refuse(`${textOf(node)} changes within the loop`);
  return { kind: "load", vector: scope.vectorOf(node.object), index: readExpression(node.property, scope) };
}

/** A comparison of things that are not numbers, which JavaScript makes beforehand. */
function readIdentity({ left, right, operator }: t.BinaryExpression, scope: Scope): Expression {
  const [a, b] = [left, right].map((side) => {
    if (/^(String|Numeric)Literal$/.test(side.type) || textOf(side) === "undefined") return textOf(side);
    const path = scope.pathOf(side) ?? refuse(`${textOf(side)} changes within the loop`);
    scope.around.pinned.add(path);
    return path;
  });
  const reference = `(${a} ${operator} ${b})`;
  const variable = scope.around.inputs.get(reference) ?? { ...scope.around.local("holds", true), reference };
  scope.around.inputs.set(reference, variable);
  return read(variable);
}

/** The value of a number or a product of numbers, and otherwise NaN. */
function constantIn(e: Expression): number {
  if (e.kind === "apply" && e.operator === "*") return constantIn(e.operands[0]) * constantIn(e.operands[1]);
  return e.kind === "number" ? e.value : Number.NaN;
}

function readFunction(name: string, node: t.CallExpression, scope: Scope): Expression {
  if (!Object.hasOwn(FUNCTIONS, name)) refuse(name);
  const operands = node.arguments.map((argument) => readExpression(argument, scope));
  if (name === "Math.max" || name === "Math.min") {
    if (operands.length) return operands.reduce((a, b) => apply(name, a, b));
  }
  if (operands.length !== (FUNCTIONS[name].operands ?? 1)) refuse(textOf(node));
  const values = operands.map(constantIn);
  const isKnown = name.startsWith("Math.") && !values.some(Number.isNaN);
  return isKnown ? number(Reflect.get(Math, name.slice("Math.".length))(...values)) : apply(name, ...operands);
}

export function readExpression(given: Node, scope: Scope): Expression {
  const node = bare(given);
  if (node.type === "NumericLiteral" || node.type === "BooleanLiteral") return number(Number(node.value));
  if (node.type === "Identifier" || isMember(node)) return readName(node, scope);
  if (node.type === "LogicalExpression" && node.operator !== "??") {
    if (scalarOf(node) === "boolean") return readCondition(node, scope);
    const [a, b] = [readExpression(node.left, scope), readExpression(node.right, scope)];
    return apply("?:", apply("truth", a), ...(node.operator === "||" ? [a, b] : [b, a]));
  }
  if (node.type === "BinaryExpression") {
    const { operator, left, right } = node;
    if (EQUALITIES.includes(operator) && !(scalarOf(left) && scalarOf(right))) return readIdentity(node, scope);
    if (!Object.hasOwn(OPERATORS, operator)) refuse(`the operator ${operator}`);
    return apply(operator, readExpression(left, scope), readExpression(right, scope));
  }
  if (node.type === "ConditionalExpression") {
    const [yes, no] = [node.consequent, node.alternate].map((branch) => readExpression(branch, scope));
    return apply("?:", readCondition(node.test, scope), yes, no);
  }
  if (node.type === "CallExpression") {
    const global = globalName(node.callee);
    return global ? readFunction(global, node, scope) : scope.around.readCall(node, scope);
  }
  if (node.type === "UnaryExpression") {
    if (node.operator === "!") return apply("!", readCondition(node.argument, scope));
    const operand = readExpression(node.argument, scope);
    if (node.operator === "+") return operand;
    if (node.operator === "~") return apply("^", operand, number(-1));
    if (node.operator === "-") return operand.kind === "number" ? number(-operand.value) : apply("negate", operand);
  }
  return refuse(`${node.type} in an expression`);
}

/** 1 or 0, as JavaScript would take the value in an `if`. */
export function readCondition(given: Node, scope: Scope): Expression {
  const node = bare(given);
  if (node.type === "LogicalExpression" && node.operator !== "??")
    return apply(node.operator, readCondition(node.left, scope), readCondition(node.right, scope));
  const type = scalarOf(node);
  if (type) return type === "boolean" ? readExpression(node, scope) : apply("truth", readExpression(node, scope));
  const path = scope.pathOf(node) ?? refuse(`${textOf(node)} changes within the loop`);
  scope.around.pinned.add(path);
  return read(scope.around.input(`!!${path}`, true));
}
