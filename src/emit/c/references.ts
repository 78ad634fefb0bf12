/** Which loops need no kernel of their own, since only other kernels reach them. */
import { ts } from "ts-morph";

export function nodesOf(root: ts.Node): ts.Node[] {
  const nodes = [root];
  for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
  return nodes;
}

/** A function that can be called only by its name, and not through an interface. */
function isNamed(node: ts.Node): node is ts.NamedDeclaration {
  if (ts.isMethodDeclaration(node)) return Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private);
  if (ts.isVariableDeclaration(node)) return node.initializer !== undefined && ts.isArrowFunction(node.initializer);
  return ts.isFunctionDeclaration(node);
}

/** Those of the translated loops that stand in a function whose every use is within translated loops. */
export function needlessAmong(
  loops: readonly ts.Node[],
  files: readonly ts.SourceFile[],
  checker: ts.TypeChecker,
): Set<ts.Node> {
  const nodes = files.flatMap(nodesOf);
  const functions = nodes.filter(isNamed);
  const names = new Set(functions.map(({ name }) => name?.getText()));
  const uses = new Map<ts.Node | undefined, ts.Node[]>(functions.map((each) => [each, []]));
  for (const node of nodes) {
    if (!ts.isIdentifier(node) || !names.has(node.text) || ts.isImportSpecifier(node.parent)) continue;
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
    const origin = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    if (origin?.valueDeclaration !== node.parent) uses.get(origin?.valueDeclaration)?.push(node);
  }
  const inC = new Set(loops);
  const isWithin = (node: ts.Node) => ts.findAncestor(node.parent, (outer) => inC.has(outer)) !== undefined;
  for (let before = 0; before < inC.size; ) {
    before = inC.size;
    for (const [each, found] of uses) if (each && found.length && found.every(isWithin)) inC.add(each);
  }
  return new Set(loops.filter(isWithin));
}
