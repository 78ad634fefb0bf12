/**
 * As much of the types of strict TypeScript as tells numbers, arrays and the targets of calls. The compiler would take
 * seconds to say the same, and is too large for a browser. Where a type is not found, the loop stays JavaScript.
 */
import type * as t from "@babel/types";
import { declarationOf, eachChild, isMember, keyOf, type Node, parametersOf, parentOf, textOf } from "./syntax.ts";

/**
 * "number", "boolean" or the name of a global type; a list; or the node of a class, an interface, an object or a function.
 * An optional type counts as the type itself.
 */
export type Type = string | List | Node | undefined;

interface List {
  type: "list";
  item: Type;
  /** The types by place, if these are known. */
  items?: Type[];
}

const NOTHING = "undefined";
const listOf = (item: Type): List => ({ type: "list", item });
const tupleOf = (items: Type[]): List => ({ type: "list", item: common(items), items });
const isList = (type: Type): type is List => typeof type === "object" && type.type === "list";
const nodeOf = (type: Type) => (typeof type === "object" && type.type !== "list" ? type : undefined);
const isTyped = (type: Type) => typeof type === "string" && /^(Float64|Int\d+|Uint\d+)Array$/.test(type);

export const itemOf = (type: Type, place = -1): Type =>
  isList(type) ? (type.items?.[place] ?? type.item) : isTyped(type) ? "number" : undefined;

function common(all: Type[]): Type {
  const [first, ...rest] = all.filter((type) => type !== NOTHING);
  if (isList(first) && rest.every(isList)) return listOf(common([first, ...rest].map(({ item }) => item)));
  return rest.every((type) => type === first) ? (first ?? (all.every(Boolean) ? NOTHING : undefined)) : undefined;
}

function annotated(node?: Node | null): Type {
  switch (node?.type) {
    case "TSTypeAnnotation":
    case "TSTypeOperator":
    case "TSParenthesizedType":
      return annotated(node.typeAnnotation);
    case "TSNumberKeyword":
    case "TSBooleanKeyword":
    case "TSStringKeyword":
    case "TSUndefinedKeyword":
      return textOf(node);
    case "TSLiteralType":
      return typeOf(node.literal);
    case "TSArrayType":
      return listOf(annotated(node.elementType));
    case "TSTupleType":
      return tupleOf(node.elementTypes.map(annotated));
    case "TSNamedTupleMember":
      return annotated(node.elementType);
    case "TSRestType":
      return itemOf(annotated(node.typeAnnotation));
    case "TSTypeQuery":
      return typeOf(node.exprName);
    case "TSUnionType":
      return common(node.types.map(annotated));
    case "TSIndexedAccessType":
      return memberOf(annotated(node.objectType), textOf(node.indexType).slice(1, -1));
    case "TSTypeLiteral":
    case "TSFunctionType":
    case "TSIntersectionType":
      return node;
    case "TSTypeReference":
    case "TSExpressionWithTypeArguments": {
      const name = node.type === "TSTypeReference" ? node.typeName : node.expression;
      const first = () => annotated(node.typeParameters?.params[0]);
      if (name.type !== "Identifier") return undefined;
      if (declarationOf(name)) return typeOf(name);
      if (name.name === "ReturnType") return resultOf(first());
      return /^(Readonly|Required|Partial|Pick|Omit|NonNullable)$/.test(name.name) ? first() : name.name;
    }
    default:
      return undefined;
  }
}

export function basesOf(node: Node): Type[] {
  if (node.type === "ClassDeclaration") return node.superClass ? [typeOf(node.superClass)] : [];
  if (node.type === "TSIntersectionType") return node.types.map(annotated);
  return node.type === "TSInterfaceDeclaration" ? (node.extends ?? []).map(annotated) : [];
}

/** Where a member of a class, an interface or an object is declared. */
export function propertyOf(owner: Type, name: string): Node | undefined {
  const node = nodeOf(owner);
  if (!node) return undefined;
  let own: Node[] = [];
  if (node.type === "ClassDeclaration" || node.type === "TSInterfaceDeclaration") own = node.body.body;
  else if (node.type === "TSTypeLiteral") own = node.members;
  else if (node.type === "ObjectExpression") own = [...node.properties].reverse();
  for (const each of own) {
    if (keyOf(each) === name) return each;
    const spread = each.type === "SpreadElement" && propertyOf(typeOf(each.argument), name);
    if (spread) return spread;
    for (const given of keyOf(each) === "constructor" ? parametersOf(each) : []) {
      if (given.type !== "TSParameterProperty") continue;
      const target = given.parameter.type === "AssignmentPattern" ? given.parameter.left : given.parameter;
      if (target.type === "Identifier" && target.name === name) return target;
    }
  }
  return basesOf(node).reduce<Node | undefined>((found, base) => found ?? propertyOf(base, name), undefined);
}

export const isGetter = (node?: Node): boolean => Boolean(node && "kind" in node && node.kind === "get");

function memberOf(owner: Type, name: string): Type {
  if (name === "length" && !nodeOf(owner)) return "number";
  if (owner === "Math" || owner === "Number") return /^[A-Z]/.test(name) ? "number" : undefined;
  const found = propertyOf(owner, name);
  if (!found || found.type === "Identifier") return found && typeOf(found);
  if (isGetter(found)) return resultOf(found);
  if (found.type === "ObjectProperty") return typeOf(found.value);
  if (found.type !== "ClassProperty" && found.type !== "TSPropertySignature") return found;
  return found.typeAnnotation ? annotated(found.typeAnnotation) : typeOf(Reflect.get(found, "value"));
}

export function resultOf(callee: Type): Type {
  const node = nodeOf(callee);
  const declared = node && (Reflect.get(node, "returnType") ?? Reflect.get(node, "typeAnnotation"));
  if (declared || !node || !("params" in node && "body" in node)) return annotated(declared);
  if (node.body.type !== "BlockStatement") return typeOf(node.body);
  const results: Type[] = [];
  const visit = (part: Node): void => {
    if (part.type === "ReturnStatement") results.push(part.argument ? typeOf(part.argument) : NOTHING);
    else if (part.type.endsWith("Statement")) eachChild(part, visit);
  };
  visit(node.body);
  return common(results);
}

function calledType({ callee, arguments: given }: t.CallExpression | t.OptionalCallExpression): Type {
  const [owner, name = ""] = isMember(callee) ? [typeOf(callee.object), keyOf(callee)] : [];
  if (owner === "Math" || typeOf(callee) === "Number") return "number";
  if (owner === "Number") return name.startsWith("is") ? "boolean" : "number";
  if (owner === "Array" && name === "from")
    return listOf(given[1] ? resultOf(typeOf(given[1])) : itemOf(typeOf(given[0])));
  if (!isList(owner) && !isTyped(owner)) return resultOf(typeOf(callee));
  if (name === "map" && isList(owner)) return listOf(resultOf(typeOf(given[0])));
  if (/^(from|of|map|slice|subarray|fill|filter|sort|reverse)$/.test(name)) return common([owner]);
  if (/^(indexOf|findIndex)$/.test(name)) return "number";
  if (/^(some|every|includes)$/.test(name)) return "boolean";
  if (name === "entries") return listOf(tupleOf(["number", itemOf(owner)]));
  if (name === "reduce" && given[1]) return typeOf(given[1]);
  return /^(at|find|reduce)$/.test(name) ? itemOf(owner) : undefined;
}

function parameterType(callee: Type, place: number): Type {
  const node = nodeOf(callee);
  const given = node && parametersOf(node)[place];
  return given && boundType(given.type === "TSParameterProperty" ? given.parameter : given);
}

/** The type that the surroundings of an expression ask of it, from which a function takes those of its parameters. */
function expectedOf(node: Node): Type {
  const parent = parentOf(node);
  if (node.type === "ObjectMethod" || node.type === "ObjectProperty")
    return memberOf(expectedOf(parent), keyOf(node) ?? "");
  switch (parent.type) {
    case "ObjectProperty":
    case "ConditionalExpression":
      return expectedOf(parent);
    case "ArrayExpression":
      return itemOf(expectedOf(parent));
    case "VariableDeclarator":
      return annotated(Reflect.get(parent.id, "typeAnnotation"));
    case "CallExpression":
      return parameterType(typeOf(parent.callee), parent.arguments.indexOf(node as t.Expression));
    case "NewExpression":
      return parameterType(
        propertyOf(typeOf(parent.callee), "constructor"),
        parent.arguments.indexOf(node as t.Expression),
      );
    case "ReturnStatement": {
      let around: Node = parent;
      while (!("params" in around)) around = parentOf(around);
      return annotated(Reflect.get(around, "returnType"));
    }
    default:
      return undefined;
  }
}

/** The type of a declared name or a pattern. */
function boundType(node: Node): Type {
  const [parent, declared] = [parentOf(node), Reflect.get(node, "typeAnnotation")];
  if (declared) return annotated(declared);
  if (node.type === "AssignmentPattern")
    return annotated(Reflect.get(node.left, "typeAnnotation")) ?? fromOutside(node) ?? typeOf(node.right);
  if (parent.type === "TSTypeAliasDeclaration") return annotated(parent.typeAnnotation);
  return parent.type === "AssignmentPattern" ? boundType(parent) : fromOutside(node);
}

function fromOutside(node: Node): Type {
  const parent = parentOf(node);
  if (parent.type === "ObjectProperty") return memberOf(boundType(parentOf(parent)), keyOf(parent) ?? "");
  if (parent.type === "ArrayPattern") return itemOf(boundType(parent), parent.elements.indexOf(node as t.Identifier));
  if (parent.type === "VariableDeclarator") {
    const loop = parentOf(parentOf(parent));
    return loop.type === "ForOfStatement" ? itemOf(typeOf(loop.right)) : typeOf(parent.init);
  }
  if ("id" in parent && parent.id === node) return parent;
  const place = parametersOf(parent).indexOf(node);
  if (place < 0) return undefined;
  const call = parentOf(parent);
  if (
    call.type === "CallExpression" &&
    isMember(call.callee) &&
    /^(map|forEach|flatMap)$/.test(keyOf(call.callee) ?? "")
  )
    return [itemOf(typeOf(call.callee.object)), "number"][place];
  return parameterType(expectedOf(parent), place);
}

/** The class of `a` in `a instanceof Class ? a.b : c`. */
function narrowed(node: t.Identifier): Type {
  const use = isMember(parentOf(node)) ? parentOf(node) : node;
  const choice = parentOf(use);
  if (choice.type !== "ConditionalExpression" || choice.consequent !== use) return undefined;
  const { test } = choice;
  const asks = test.type === "BinaryExpression" && test.operator === "instanceof" && textOf(test.left) === node.name;
  return asks ? typeOf(test.right) : undefined;
}

function inferred(node: Node): Type {
  switch (node.type) {
    case "NumericLiteral":
    case "UpdateExpression":
      return "number";
    case "BooleanLiteral":
      return "boolean";
    case "StringLiteral":
    case "TemplateLiteral":
      return "string";
    case "Identifier": {
      const declared = declarationOf(node);
      if (!declared) return /^(NaN|Infinity)$/.test(node.name) ? "number" : node.name;
      return declared === node ? boundType(node) : (narrowed(node) ?? typeOf(declared));
    }
    case "ThisExpression": {
      let around: Node = node;
      while (around && !/^(Class|Object|Function)(Declaration|Method|Expression)$/.test(around.type))
        around = parentOf(around);
      return around?.type === "ClassMethod"
        ? parentOf(parentOf(around))
        : around?.type === "ClassDeclaration"
          ? around
          : undefined;
    }
    case "MemberExpression":
    case "OptionalMemberExpression":
      if (!node.computed) return memberOf(typeOf(node.object), keyOf(node) ?? "");
      return itemOf(typeOf(node.object), node.property.type === "NumericLiteral" ? node.property.value : -1);
    case "CallExpression":
    case "OptionalCallExpression":
      return calledType(node);
    case "NewExpression":
      return typeOf(node.callee);
    case "UnaryExpression":
      return node.operator === "!" ? "boolean" : /^[-+~]$/.test(node.operator) ? "number" : undefined;
    case "BinaryExpression":
      if (node.operator === "+") return common([typeOf(node.left), typeOf(node.right)]);
      return /^([<>]=?|[!=]==?|in|instanceof)$/.test(node.operator) ? "boolean" : "number";
    case "LogicalExpression":
    case "AssignmentExpression":
      return common([typeOf(node.left), typeOf(node.right)]);
    case "ConditionalExpression":
      return common([typeOf(node.consequent), typeOf(node.alternate)]);
    case "ArrayExpression": {
      const items = node.elements.map((each) =>
        each?.type === "SpreadElement" ? itemOf(typeOf(each.argument)) : typeOf(each),
      );
      return node.elements.some((each) => each?.type === "SpreadElement") ? listOf(common(items)) : tupleOf(items);
    }
    case "TSAsExpression":
      return textOf(node.typeAnnotation) === "const" ? typeOf(node.expression) : annotated(node.typeAnnotation);
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
      return typeOf(node.expression);
    default:
      return /^(ObjectExpression|ArrowFunctionExpression|FunctionExpression)$/.test(node.type) ? node : undefined;
  }
}

const known = new WeakMap<Node, Type>();

export function typeOf(node?: Node | null): Type {
  if (!node) return undefined;
  // A type that depends on itself stays unknown.
  if (!known.has(node)) known.set(node, undefined).set(node, inferred(node));
  return known.get(node);
}

export function scalarOf(node: Node): "number" | "boolean" | undefined {
  const type = typeOf(node);
  return type === "number" || type === "boolean" ? type : undefined;
}
