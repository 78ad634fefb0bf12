/** Reads the statements of TypeScript that have a translation. */
import type * as t from "@babel/types";
import { INDEPENDENT, UNROLLED } from "../text/code.ts";
import { readCondition, readExpression } from "./expressions.ts";
import { OPERATORS } from "./operators.ts";
import { entryOf, member, type Scope } from "./scope.ts";
import { bare, eachChild, fileOf, isMember, keyOf, type Node, parentOf, startOf, textOf } from "./syntax.ts";
import {
  type Assignment,
  apply,
  type Exit,
  type Expression,
  type Loop,
  number,
  read,
  refuse,
  type Statement,
} from "./tree.ts";
import { scalarOf, typeOf } from "./types.ts";

export type LoopNode = t.ForStatement | t.WhileStatement;
export const isLoop = (node: Node): node is LoopNode => node.type === "ForStatement" || node.type === "WhileStatement";

function readDeclaration({ id, init }: t.VariableDeclarator, kind: string, scope: Scope): Statement[] {
  if (kind === "var") refuse("var");
  if (id.type === "Identifier" && scalarOf(id)) {
    const value = init ? readExpression(init, scope) : number(0);
    const variable = scope.around.local(id.name, scalarOf(id) === "boolean");
    scope.bindings.set(id, variable);
    return [{ kind: "assign", variable, value, declares: true }];
  }
  const path = init && kind === "const" && scope.pathOf(init);
  if (!path || id.type === "ArrayPattern") refuse(`${textOf(id)} is no number, and changes within the loop`);
  scope.around.pinned.add(path);
  scope.bindings.set(id, path);
  for (const element of id.type === "ObjectPattern" ? id.properties : []) {
    if (element.type === "RestElement" || element.value.type !== "Identifier") refuse(`the pattern ${textOf(element)}`);
    scope.bindings.set(element.value, member(path, typeOf(init), keyOf(element)));
  }
  return [];
}

function assign(target: Node, change: (old: Expression) => Expression, scope: Scope): Statement {
  const old = readExpression(target, scope);
  if (old.kind === "load" && !old.vector.plain) return { ...old, kind: "store", value: change(old) };
  if (old.kind !== "variable" || bare(target).type !== "Identifier" || (scope.routine && old.variable.reference))
    refuse(`the assignment to ${textOf(target)}`);
  return { kind: "assign", variable: old.variable, value: change(old) };
}

/** `array.fill(value, from, to)`, which clips its range as a loop would not. */
function readFill(array: Node, given: readonly Node[], scope: Scope): Statement[] {
  const vector = scope.vectorOf(array);
  const [value, from = number(0), to = read(vector.length)] = given.map((each) => readExpression(each, scope));
  const clipped = (end: Expression) => {
    const counted = apply("?:", apply("<", end, number(0)), apply("+", end, read(vector.length)), end);
    return apply("Math.max", number(0), apply("Math.min", counted, read(vector.length)));
  };
  const [filler, i, end] = ["filler", "i", "end"].map((hint) => scope.around.local(hint));
  const start = [value, clipped(from), clipped(to)].map(
    (each, k): Statement => ({ kind: "assign", variable: [filler, i, end][k], value: each, declares: true }),
  );
  const update: Assignment = { kind: "assign", variable: i, value: apply("+", read(i), number(1)) };
  const store: Statement = { kind: "store", vector, index: read(i), value: read(filler) };
  return [
    { kind: "loop", start, test: apply("<", read(i), read(end)), update: [update], body: [store], marked: false },
  ];
}

/** An expression that stands for its effect. */
function readEffect(given: Node, scope: Scope): Statement[] {
  const node = bare(given);
  if (node.type === "UpdateExpression")
    return [assign(node.argument, (old) => apply(node.operator[0], old, number(1)), scope)];
  if (node.type === "SequenceExpression") return node.expressions.flatMap((each) => readEffect(each, scope));
  if (node.type === "AssignmentExpression") {
    const operator = node.operator.slice(0, -1);
    const right = () => readExpression(node.right, scope);
    if (!operator) return [assign(node.left, right, scope)];
    if (Object.hasOwn(OPERATORS, operator) && (!["&&", "||"].includes(operator) || scalarOf(node) === "boolean"))
      return [assign(node.left, (old) => apply(operator, old, right()), scope)];
  }
  if (
    node.type === "CallExpression" &&
    isMember(node.callee) &&
    keyOf(node.callee) === "fill" &&
    entryOf(node.callee.object)
  )
    return readFill(node.callee.object, node.arguments, scope);
  return [{ kind: "evaluate", value: readExpression(node, scope) }];
}

function readExit(node: Node, scope: Scope): Exit {
  const locals: Exit["locals"] = new Map();
  const visit = (part: Node): void => {
    const parent = parentOf(part);
    if (part.type === "Identifier" && !(isMember(parent) && !parent.computed && parent.property === part)) {
      const bound = scope.boundTo(part);
      if (typeof bound === "string") refuse(`${part.name} is needed outside the loop`);
      if (bound) locals.set(part.name, bound);
    }
    eachChild(part, visit);
  };
  visit(node);
  return { kind: "exit", text: textOf(node), locals };
}

/** The line above a statement. */
function markerOf(node: Node): string {
  const { text } = fileOf(node);
  const start = text.lastIndexOf("\n", startOf(node));
  return text.slice(start, startOf(node)).trim() ? "" : text.slice(text.lastIndexOf("\n", start - 1) + 1, start).trim();
}

export function readLoop(node: LoopNode, scope: Scope): Loop {
  const { init, update: next } = node.type === "ForStatement" ? node : { init: undefined, update: undefined };
  const start = !init ? [] : init.type === "VariableDeclaration" ? readStatement(init, scope) : readEffect(init, scope);
  const test = node.test ? readCondition(node.test, scope) : number(1);
  const update = (next ? readEffect(next, scope) : []).map((each) =>
    each.kind === "assign" ? each : refuse("a loop's update that is no assignment"),
  );
  const inPlace = markerOf(node) === `${INDEPENDENT}, in place too`;
  const marked = inPlace || markerOf(node) === INDEPENDENT;
  return { kind: "loop", start, test, update, body: readStatement(node.body, scope), marked, inPlace };
}

export function readStatement(node: Node, scope: Scope): Statement[] {
  if (node.type === "BlockStatement") return node.body.flatMap((each) => readStatement(each, scope));
  if (node.type === "VariableDeclaration")
    return node.declarations.flatMap((each) => readDeclaration(each, node.kind, scope));
  if (node.type === "ExpressionStatement") return readEffect(node.expression, scope);
  if (markerOf(node) === UNROLLED) return [];
  if (isLoop(node)) return [readLoop(node, scope)];
  if (node.type === "IfStatement") {
    const test = readCondition(node.test, scope);
    const [yes, no] = [node.consequent, node.alternate].map((each) => (each ? readStatement(each, scope) : []));
    return [{ kind: "if", test, yes, no }];
  }
  if (node.type === "BreakStatement" && !node.label) return [{ kind: "break" }];
  if (node.type === "ContinueStatement" && !node.label) return [{ kind: "continue" }];
  if (node.type === "ReturnStatement" && scope.routine)
    return [{ kind: "return", value: node.argument ? readExpression(node.argument, scope) : undefined }];
  if ((node.type === "ReturnStatement" || node.type === "ThrowStatement") && !scope.routine)
    return [readExit(node, scope)];
  return refuse(node.type);
}
