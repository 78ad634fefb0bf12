/** Reads the expressions of TypeScript that have a translation. */
import { ts } from "ts-morph";
import { FUNCTIONS, OPERATORS } from "./operators.ts";
import { bare, type Scope } from "./scope.ts";
import { apply, type Expression, number, read, refuse } from "./tree.ts";

const { SyntaxKind } = ts;
const EQUALITIES = ["===", "!=="];

/** The name of a global of JavaScript, such as "Math.PI", unless the source declares one of its own. */
function globalName(node: ts.Expression, scope: Scope): string | undefined {
  if (ts.isPropertyAccessExpression(node)) {
    const owner = globalName(node.expression, scope);
    return owner && `${owner}.${node.name.text}`;
  }
  const isGlobal = ts.isIdentifier(node) && (scope.declarationOf(node)?.getSourceFile().isDeclarationFile ?? true);
  return isGlobal ? node.text : undefined;
}

function globalNumber(name: string): Expression {
  const value = name.split(".").reduce((owner, key) => Reflect.get(Object(owner), key), globalThis as unknown);
  return typeof value === "number" ? number(value) : refuse(name);
}

/** The value of a constant that needs no call to be known: a literal, or whatever stands at the top of a file. */
function constantOf(node: ts.Identifier, scope: Scope): Expression | undefined {
  const declaration = scope.declarationOf(node);
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer) return undefined;
  if (!(declaration.parent.flags & ts.NodeFlags.Const)) return undefined;
  const atTop = ts.isSourceFile(declaration.parent.parent.parent);
  return atTop || ts.isNumericLiteral(declaration.initializer)
    ? readExpression(declaration.initializer, scope)
    : undefined;
}

function readName(node: ts.Expression, scope: Scope): Expression {
  const global = globalName(node, scope);
  if (global) return globalNumber(global);
  const type = scope.scalarOf(node) ?? refuse(`${node.getText()} is no number`);
  if (ts.isIdentifier(node)) {
    const bound = scope.bindings.get(scope.symbolOf(node));
    const known = typeof bound === "object" ? read(bound) : bound ? undefined : constantOf(node, scope);
    if (known) return known;
  }
  const path = scope.pathOf(node);
  if (path) return read(scope.around.input(path, type === "boolean"));
  if (!ts.isElementAccessExpression(node)) refuse(`${node.getText()} changes within the loop`);
  return {
    kind: "load",
    vector: scope.vectorOf(node.expression),
    index: readExpression(node.argumentExpression, scope),
  };
}

/** A comparison of things that are not numbers, which JavaScript makes beforehand. */
function readIdentity({ left, right }: ts.BinaryExpression, operator: string, scope: Scope): Expression {
  const [a, b] = [left, right].map((side) => {
    if (ts.isStringLiteral(side) || ts.isNumericLiteral(side) || side.getText() === "undefined") return side.getText();
    const path = scope.pathOf(side) ?? refuse(`${side.getText()} changes within the loop`);
    scope.around.pinned.add(path);
    return path;
  });
  const reference = `(${a} ${operator} ${b})`;
  const variable = scope.around.inputs.get(reference) ?? { ...scope.around.local("holds", true), reference };
  scope.around.inputs.set(reference, variable);
  return read(variable);
}

function readBinary(node: ts.BinaryExpression, scope: Scope): Expression {
  const operator = node.operatorToken.getText();
  const { left, right } = node;
  if (operator === "&&" || operator === "||") {
    if (scope.scalarOf(node) === "boolean") return readCondition(node, scope);
    const [a, b] = [readExpression(left, scope), readExpression(right, scope)];
    return apply("?:", apply("truth", a), ...(operator === "||" ? [a, b] : [b, a]));
  }
  if (EQUALITIES.includes(operator) && !(scope.scalarOf(left) && scope.scalarOf(right)))
    return readIdentity(node, operator, scope);
  if (!Object.hasOwn(OPERATORS, operator)) refuse(`the operator ${operator}`);
  return apply(operator, readExpression(left, scope), readExpression(right, scope));
}

function readFunction(name: string, node: ts.CallExpression, scope: Scope): Expression {
  if (!Object.hasOwn(FUNCTIONS, name)) refuse(name);
  const operands = node.arguments.map((argument) => readExpression(argument, scope));
  if (name === "Math.max" || name === "Math.min") {
    if (operands.length) return operands.reduce((a, b) => apply(name, a, b));
  }
  return operands.length === (FUNCTIONS[name].operands ?? 1) ? apply(name, ...operands) : refuse(node.getText());
}

export function readExpression(given: ts.Expression, scope: Scope): Expression {
  const node = bare(given);
  if (ts.isNumericLiteral(node)) return number(Number(node.text));
  if (node.kind === SyntaxKind.TrueKeyword) return number(1);
  if (node.kind === SyntaxKind.FalseKeyword) return number(0);
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return readName(node, scope);
  if (ts.isBinaryExpression(node)) return readBinary(node, scope);
  if (ts.isConditionalExpression(node)) {
    const [yes, no] = [node.whenTrue, node.whenFalse].map((branch) => readExpression(branch, scope));
    return apply("?:", readCondition(node.condition, scope), yes, no);
  }
  if (ts.isCallExpression(node)) {
    const global = globalName(node.expression, scope);
    return global ? readFunction(global, node, scope) : scope.around.readCall(node, scope);
  }
  if (ts.isPrefixUnaryExpression(node)) {
    if (node.operator === SyntaxKind.ExclamationToken) return apply("!", readCondition(node.operand, scope));
    const operand = readExpression(node.operand, scope);
    if (node.operator === SyntaxKind.PlusToken) return operand;
    if (node.operator === SyntaxKind.TildeToken) return apply("^", operand, number(-1));
    if (node.operator === SyntaxKind.MinusToken)
      return operand.kind === "number" ? number(-operand.value) : apply("negate", operand);
  }
  return refuse(`${SyntaxKind[node.kind]} in an expression`);
}

/** 1 or 0, as JavaScript would take the value in an `if`. */
export function readCondition(given: ts.Expression, scope: Scope): Expression {
  const node = bare(given);
  if (ts.isBinaryExpression(node) && ["&&", "||"].includes(node.operatorToken.getText()))
    return apply(node.operatorToken.getText(), readCondition(node.left, scope), readCondition(node.right, scope));
  const type = scope.scalarOf(node);
  if (type) return type === "boolean" ? readExpression(node, scope) : apply("truth", readExpression(node, scope));
  const path = scope.pathOf(node) ?? refuse(`${node.getText()} changes within the loop`);
  scope.around.pinned.add(path);
  return read(scope.around.input(`!!${path}`, true));
}
