/** Reads a call. The callee becomes a routine for the objects and arrays of this call, and takes only its numbers. */
import type * as t from "@babel/types";
import { readExpression } from "./expressions.ts";
import { Scope } from "./scope.ts";
import { readStatement } from "./statements.ts";
import { bare, constantValue, declarationOf, fileOf, isMember, keyOf, type Node, parentOf, textOf } from "./syntax.ts";
import { type Expression, type Routine, refuse } from "./tree.ts";
import { basesOf, propertyOf, resultOf, scalarOf, type Type, typeOf } from "./types.ts";

type Callee = t.FunctionDeclaration | t.ClassMethod | t.ArrowFunctionExpression;

function isOverridden(method: t.ClassMethod, { around }: Scope): boolean {
  const owner = parentOf(parentOf(method));
  const descends = (type: Type): boolean =>
    type === owner || (typeof type === "object" && type.type !== "list" && basesOf(type).some(descends));
  return around.subclasses.some(
    (each) => each !== owner && each.body.body.some((member) => keyOf(member) === keyOf(method)) && descends(each),
  );
}

/** The code that the call is sure to reach. */
function calleeOf(target: Node, scope: Scope): Callee {
  const method = isMember(target) && propertyOf(typeOf(target.object), keyOf(target) ?? "");
  if (method && method.type === "ClassMethod" && method.kind === "method" && !isOverridden(method, scope))
    return method;
  const declared = target.type === "Identifier" && declarationOf(target);
  const found = declared && (constantValue(declared) ?? parentOf(declared));
  const isNamed = found && found.type === "FunctionDeclaration" && found.id === declared;
  if (found && (isNamed || (found.type === "ArrowFunctionExpression" && constantValue(declared))))
    return found as Callee;
  return refuse(`${textOf(target)} could be any function`);
}

export function readCall(node: t.CallExpression, scope: Scope): Expression {
  const { around } = scope;
  const target = bare(node.callee);
  const callee = calleeOf(target, scope);
  const { body, params } = callee;
  if (callee.generator || callee.async || node.arguments.length > params.length)
    refuse(`the call of ${textOf(target)}`);
  const pathOf = (each: Node) => scope.pathOf(each) ?? refuse(`${textOf(each)} changes within the loop`);
  const self = isMember(target) ? pathOf(target.object) : undefined;
  const parameters = params.map((parameter, k) => {
    const [name, fallback] = parameter.type === "AssignmentPattern" ? [parameter.left, parameter.right] : [parameter];
    const argument = node.arguments[k] ?? (fallback?.type === "NumericLiteral" && fallback);
    if (!argument || name.type !== "Identifier") refuse(`the arguments of ${textOf(target)}`);
    if (scalarOf(name)) return { name, given: readExpression(argument, scope) };
    around.pinned.add(pathOf(argument));
    return { name, given: pathOf(argument) };
  });
  const operands = parameters.flatMap(({ given }) => (typeof given === "string" ? [] : [given]));
  const paths = parameters.flatMap(({ given }) => (typeof given === "string" ? [given] : []));
  const key = JSON.stringify([fileOf(callee).path, callee.start, self, paths]);
  const known = around.routines.get(key);
  if (known) return { kind: "call", routine: known, operands, again: !around.finished.includes(known) };
  if (around.routines.size - around.finished.length > 16) refuse(`${textOf(target)} recurs through objects`);

  const routine: Routine = {
    name: around.name(keyOf(target) ?? textOf(target)),
    parameters: [],
    result: around.local("result", resultOf(callee) === "boolean"),
    body: [],
  };
  around.routines.set(key, routine);
  const inner = new Scope(around, routine, self);
  for (const { name, given } of parameters) {
    const bound = typeof given === "string" ? given : around.local(name.name, scalarOf(name) === "boolean");
    if (typeof bound !== "string") routine.parameters.push(bound);
    inner.bindings.set(name, bound);
  }
  routine.body =
    body.type === "BlockStatement"
      ? readStatement(body, inner)
      : [{ kind: "return", value: readExpression(body, inner) }];
  around.finished.push(routine);
  return { kind: "call", routine, operands, again: false };
}
