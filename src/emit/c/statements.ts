/** Reads the statements of TypeScript that have a translation. */
import { ts } from "ts-morph";
import { INDEPENDENT, UNROLLED } from "../text/code.ts";
import { readCondition, readExpression } from "./expressions.ts";
import { OPERATORS } from "./operators.ts";
import { bare, type Scope } from "./scope.ts";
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

const { SyntaxKind } = ts;

export type LoopNode = ts.ForStatement | ts.WhileStatement;
export const isLoop = (node: ts.Node): node is LoopNode => ts.isForStatement(node) || ts.isWhileStatement(node);

function readDeclaration({ name, initializer, parent }: ts.VariableDeclaration, scope: Scope): Statement[] {
  if (!(parent.flags & ts.NodeFlags.BlockScoped)) refuse("var");
  const type = ts.isIdentifier(name) && scope.scalarOf(name);
  if (type) {
    const value = initializer ? readExpression(initializer, scope) : number(0);
    const variable = scope.around.local(name.getText(), type === "boolean");
    scope.bindings.set(scope.symbolOf(name), variable);
    return [{ kind: "assign", variable, value, declares: true }];
  }
  const path = initializer && parent.flags & ts.NodeFlags.Const && scope.pathOf(initializer);
  if (!path || ts.isArrayBindingPattern(name)) refuse(`${name.getText()} is no number, and changes within the loop`);
  scope.around.pinned.add(path);
  if (ts.isIdentifier(name)) scope.bindings.set(scope.symbolOf(name), path);
  for (const element of ts.isIdentifier(name) ? [] : name.elements) {
    const key = element.propertyName ?? element.name;
    if (element.initializer || element.dotDotDotToken || !ts.isIdentifier(key) || !ts.isIdentifier(element.name))
      refuse(`the pattern ${element.getText()}`);
    const property = scope.checker.getTypeAtLocation(initializer).getProperty(key.text);
    scope.bindings.set(scope.symbolOf(element.name), scope.member(path, key.text, property?.valueDeclaration));
  }
  return [];
}

function assign(target: ts.Expression, change: (old: Expression) => Expression, scope: Scope): Statement {
  const old = readExpression(target, scope);
  if (old.kind === "load" && !old.vector.plain) return { ...old, kind: "store", value: change(old) };
  if (old.kind !== "variable" || !ts.isIdentifier(bare(target)) || (scope.routine && old.variable.reference))
    refuse(`the assignment to ${target.getText()}`);
  return { kind: "assign", variable: old.variable, value: change(old) };
}

/** `array.fill(value, from, to)`, which clips its range as a loop would not. */
function readFill(array: ts.Expression, given: readonly ts.Expression[], scope: Scope): Statement[] {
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
function readEffect(given: ts.Expression, scope: Scope): Statement[] {
  const node = bare(given);
  if (ts.isPostfixUnaryExpression(node) || ts.isPrefixUnaryExpression(node)) {
    const sign = { [SyntaxKind.PlusPlusToken]: "+", [SyntaxKind.MinusMinusToken]: "-" }[node.operator as number];
    if (sign) return [assign(node.operand, (old) => apply(sign, old, number(1)), scope)];
  }
  if (ts.isBinaryExpression(node)) {
    const token = node.operatorToken.getText();
    if (token === ",") return [node.left, node.right].flatMap((side) => readEffect(side, scope));
    const right = () => readExpression(node.right, scope);
    if (token === "=") return [assign(node.left, right, scope)];
    const { kind } = node.operatorToken;
    const operator = token.slice(0, -1);
    const compound = kind >= SyntaxKind.FirstCompoundAssignment && kind <= SyntaxKind.LastCompoundAssignment;
    const logical = ["&&", "||"].includes(operator);
    if (compound && Object.hasOwn(OPERATORS, operator) && (!logical || scope.scalarOf(node) === "boolean"))
      return [assign(node.left, (old) => apply(operator, old, right()), scope)];
  }
  if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
    const { expression: array, name } = node.expression;
    if (name.text === "fill" && scope.entryOf(array)) return readFill(array, node.arguments, scope);
  }
  return [{ kind: "evaluate", value: readExpression(node, scope) }];
}

function readExit(node: ts.Statement, scope: Scope): Exit {
  const locals: Exit["locals"] = new Map();
  const visit = (part: ts.Node): void => {
    const { checker, bindings } = scope;
    const symbol = ts.isShorthandPropertyAssignment(part)
      ? checker.getShorthandAssignmentValueSymbol(part)
      : ts.isIdentifier(part) && checker.getSymbolAtLocation(part);
    const bound = symbol && bindings.get(symbol);
    if (typeof bound === "string") refuse(`${part.getText()} is needed outside the loop`);
    if (bound) locals.set(symbol.name, bound);
    part.forEachChild(visit);
  };
  visit(node);
  return { kind: "exit", text: node.getText(), locals };
}

function markerOf(node: ts.Statement): string | undefined {
  const { text } = node.getSourceFile();
  const comment = ts.getLeadingCommentRanges(text, node.pos)?.at(-1);
  return comment && text.slice(comment.pos, comment.end);
}

export function readLoop(node: LoopNode, scope: Scope): Loop {
  const { initializer, condition, incrementor } = ts.isForStatement(node)
    ? node
    : { initializer: undefined, condition: node.expression, incrementor: undefined };
  const start = !initializer
    ? []
    : ts.isVariableDeclarationList(initializer)
      ? initializer.declarations.flatMap((each) => readDeclaration(each, scope))
      : readEffect(initializer, scope);
  const test = condition ? readCondition(condition, scope) : number(1);
  const update = (incrementor ? readEffect(incrementor, scope) : []).map((each) =>
    each.kind === "assign" ? each : refuse("a loop's update that is no assignment"),
  );
  const inPlace = markerOf(node) === `${INDEPENDENT}, in place too`;
  const marked = inPlace || markerOf(node) === INDEPENDENT;
  return { kind: "loop", start, test, update, body: readStatement(node.statement, scope), marked, inPlace };
}

export function readStatement(node: ts.Statement, scope: Scope): Statement[] {
  if (ts.isBlock(node)) return node.statements.flatMap((each) => readStatement(each, scope));
  if (ts.isVariableStatement(node))
    return node.declarationList.declarations.flatMap((each) => readDeclaration(each, scope));
  if (ts.isExpressionStatement(node)) return readEffect(node.expression, scope);
  if (markerOf(node) === UNROLLED) return [];
  if (isLoop(node)) return [readLoop(node, scope)];
  if (ts.isIfStatement(node)) {
    const test = readCondition(node.expression, scope);
    const [yes, no] = [node.thenStatement, node.elseStatement].map((each) => (each ? readStatement(each, scope) : []));
    return [{ kind: "if", test, yes, no }];
  }
  if (ts.isBreakOrContinueStatement(node) && !node.label)
    return [{ kind: ts.isBreakStatement(node) ? "break" : "continue" }];
  if (ts.isReturnStatement(node) && scope.routine)
    return [{ kind: "return", value: node.expression && readExpression(node.expression, scope) }];
  if ((ts.isReturnStatement(node) || ts.isThrowStatement(node)) && !scope.routine) return [readExit(node, scope)];
  return refuse(SyntaxKind[node.kind]);
}
