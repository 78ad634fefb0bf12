/** Reads a call. The callee becomes a routine for the objects and arrays of this call, and takes only its numbers. */
import { ts } from "ts-morph";
import { readExpression } from "./expressions.ts";
import { bare, Scope, scalarType } from "./scope.ts";
import { readStatement } from "./statements.ts";
import { type Expression, type Routine, refuse } from "./tree.ts";

type Callee = ts.FunctionDeclaration | ts.MethodDeclaration | ts.ArrowFunction;

function isOverridden(method: ts.MethodDeclaration, { around, checker }: Scope): boolean {
  const descends = (type: ts.Type): boolean =>
    type.getSymbol()?.valueDeclaration === method.parent ||
    ((type as ts.TypeReference).target ?? type).getBaseTypes()?.some(descends) === true;
  return around.subclasses.some(
    (each) =>
      each !== method.parent &&
      each.members.some((member) => member.name?.getText() === method.name.getText()) &&
      descends(checker.getTypeAtLocation(each)),
  );
}

/** The code that the call is sure to reach. */
function calleeOf(target: ts.Expression, scope: Scope): Callee {
  const found = scope.declarationOf(ts.isPropertyAccessExpression(target) ? target.name : target);
  if (found && ts.isFunctionDeclaration(found)) return found;
  if (found && ts.isMethodDeclaration(found) && ts.isClassDeclaration(found.parent) && !isOverridden(found, scope))
    return found;
  const isConstant = found && ts.isVariableDeclaration(found) && found.parent.flags & ts.NodeFlags.Const;
  if (isConstant && found.initializer && ts.isArrowFunction(found.initializer)) return found.initializer;
  return refuse(`${target.getText()} could be any function`);
}

export function readCall(node: ts.CallExpression, scope: Scope): Expression {
  const { around, checker } = scope;
  const target = bare(node.expression);
  const callee = calleeOf(target, scope);
  const { body, parameters } = callee;
  if (!body || callee.asteriskToken || ts.isOptionalChain(node) || node.arguments.length > parameters.length)
    refuse(`the call of ${target.getText()}`);
  const pathOf = (each: ts.Expression) => scope.pathOf(each) ?? refuse(`${each.getText()} changes within the loop`);
  const self = ts.isPropertyAccessExpression(target) ? pathOf(target.expression) : undefined;
  const given = parameters.map((parameter, k) => {
    const fallback = parameter.initializer && ts.isNumericLiteral(parameter.initializer) && parameter.initializer;
    const argument = node.arguments[k] ?? fallback;
    if (!argument || parameter.dotDotDotToken || !ts.isIdentifier(parameter.name))
      refuse(`the arguments of ${target.getText()}`);
    if (scope.scalarOf(parameter.name)) return readExpression(argument, scope);
    around.pinned.add(pathOf(argument));
    return pathOf(argument);
  });
  const operands = given.filter((each) => typeof each !== "string");
  const paths = given.filter((each) => typeof each === "string");
  const key = JSON.stringify([callee.getSourceFile().fileName, callee.pos, self, paths]);
  const known = around.routines.get(key);
  if (known) return { kind: "call", routine: known, operands, again: !around.finished.includes(known) };
  if (around.routines.size - around.finished.length > 16) refuse(`${target.getText()} recurs through objects`);

  const signature = checker.getSignatureFromDeclaration(callee);
  const returns = signature && scalarType(signature.getReturnType());
  const routine: Routine = {
    name: around.name(ts.isPropertyAccessExpression(target) ? target.name.text : target.getText()),
    parameters: [],
    result: around.local("result", returns === "boolean"),
    body: [],
  };
  around.routines.set(key, routine);
  const inner = new Scope(around, routine, self);
  for (const [k, { name }] of parameters.entries()) {
    const path = given[k];
    const bound = typeof path === "string" ? path : around.local(name.getText(), scope.scalarOf(name) === "boolean");
    if (typeof bound !== "string") routine.parameters.push(bound);
    inner.bindings.set(inner.symbolOf(name), bound);
  }
  routine.body = ts.isBlock(body)
    ? readStatement(body, inner)
    : [{ kind: "return", value: readExpression(body, inner) }];
  around.finished.push(routine);
  return { kind: "call", routine, operands, again: false };
}
