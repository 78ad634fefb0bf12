/** Files of TypeScript as syntax trees, and where each name in them is declared. */
import type * as t from "@babel/types";
import { entryOf } from "../../symbolic/cache.ts";
import { syntaxOf } from "./babel.ts";

export type Node = t.Node;

export interface SourceFile {
  path: string;
  text: string;
  root: t.Program;
  /** The file that an import of this one names. */
  imported(name: string): SourceFile;
}

/** Each node is told where it stands, which a map would take several times as long to do. */
type Placed = Node & { parent: Node; file: SourceFile };

export const parentOf = (node: Node): Node => (node as Placed).parent;
export const fileOf = (node: Node): SourceFile => (node as Placed).file;
export const startOf = (node: Node): number => node.start ?? 0;
export const endOf = (node: Node): number => node.end ?? 0;
export const textOf = (node: Node): string => fileOf(node).text.slice(startOf(node), endOf(node));

export const contains = (outer: Node, inner: Node): boolean =>
  fileOf(outer) === fileOf(inner) && startOf(outer) <= startOf(inner) && endOf(inner) <= endOf(outer);

export function eachChild(node: Node, visit: (child: Node) => void): void {
  for (const key of Object.keys(node)) {
    const value = node[key as keyof Node] as unknown;
    if (!value || typeof value !== "object" || key === "parent") continue;
    if (Array.isArray(value)) for (const each of value) each && visit(each);
    else if ("type" in value) visit(value as Node);
  }
}

export function parsed(path: string, text: string, imported: SourceFile["imported"]): SourceFile {
  const file = { path, text, root: syntaxOf(text), imported };
  const place = (node: Node, parent?: Node) => {
    eachChild(node, (child) => place(child, node));
    Object.assign(node, { parent, file });
  };
  place(file.root);
  return file;
}

export const bare = (node: Node): Node => (node.type === "TSNonNullExpression" ? bare(node.expression) : node);

export const isMember = (node: Node): node is t.MemberExpression | t.OptionalMemberExpression =>
  node.type === "MemberExpression" || node.type === "OptionalMemberExpression";

/** The name of a property, unless it is computed. */
export function keyOf(node: Node): string | undefined {
  const key = isMember(node) ? node.property : "key" in node ? node.key : undefined;
  return key?.type === "Identifier" && !("computed" in node && node.computed) ? key.name : undefined;
}

export function parametersOf(node: Node): Node[] {
  if (node.type === "TSFunctionType" || node.type === "TSMethodSignature") return node.parameters;
  return "params" in node ? node.params : [];
}

/** The names that a statement, a parameter or a pattern declares. */
function namesIn(node?: Node | null): t.Identifier[] {
  switch (node?.type) {
    case "Identifier":
      return [node];
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id }) => namesIn(id));
    case "FunctionDeclaration":
    case "ClassDeclaration":
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
      return namesIn(node.id);
    case "ExportNamedDeclaration":
      return namesIn(node.declaration);
    case "ImportDeclaration":
      return node.specifiers.map(({ local }) => local);
    case "ObjectPattern":
      return node.properties.flatMap((each) => namesIn(each.type === "RestElement" ? each : each.value));
    case "ArrayPattern":
      return node.elements.flatMap(namesIn);
    case "AssignmentPattern":
      return namesIn(node.left);
    case "RestElement":
      return namesIn(node.argument);
    case "TSParameterProperty":
      return namesIn(node.parameter);
    case "SwitchCase":
      return node.consequent.flatMap(namesIn);
    default:
      return [];
  }
}

function declaredBy(scope: Node): t.Identifier[] {
  if (scope.type === "Program" || scope.type === "BlockStatement") return scope.body.flatMap(namesIn);
  if (scope.type === "SwitchStatement") return scope.cases.flatMap(namesIn);
  if (scope.type === "CatchClause") return namesIn(scope.param);
  const head =
    scope.type === "ForStatement" ? scope.init : /^For(Of|In)/.test(scope.type) && Reflect.get(scope, "left");
  return head?.type === "VariableDeclaration" ? namesIn(head) : parametersOf(scope).flatMap(namesIn);
}

const scopes = new WeakMap<Node, Map<string, t.Identifier>>();

/** The declaration of a name in one file, as it is seen from a node. For an import that is the import itself. */
export function bindingOf(name: string, from: Node): t.Identifier | undefined {
  for (let scope = from; scope; scope = parentOf(scope)) {
    const names = entryOf(scopes, scope, () => new Map(declaredBy(scope).map((each) => [each.name, each])));
    if (names.has(name)) return names.get(name);
  }
  return undefined;
}

function exported(file: SourceFile, name: string): t.Identifier | undefined {
  for (const link of file.root.body) {
    if (link.type !== "ExportNamedDeclaration" || !link.source) continue;
    const found = link.specifiers.find((each) => textOf(each.exported) === name);
    if (found?.type === "ExportSpecifier") return exported(file.imported(link.source.value), textOf(found.local));
  }
  return throughImports(bindingOf(name, file.root));
}

function throughImports(binding?: t.Identifier): t.Identifier | undefined {
  const specifier = binding && parentOf(binding);
  if (specifier?.type !== "ImportSpecifier") return binding;
  const { source } = parentOf(specifier) as t.ImportDeclaration;
  return exported(fileOf(specifier).imported(source.value), textOf(specifier.imported));
}

/** The name where it is declared, through any import. A global of JavaScript has none. */
export const declarationOf = (node: t.Identifier): t.Identifier | undefined =>
  throughImports(bindingOf(node.name, node));

/** The value of a name that is declared with `const`. */
export function constantValue(declared: Node): Node | undefined {
  const declarator = parentOf(declared);
  if (declarator.type !== "VariableDeclarator") return undefined;
  return (parentOf(declarator) as t.VariableDeclaration).kind === "const" ? (declarator.init ?? undefined) : undefined;
}
