/** The work of the TypeScript compiler. It is slow to load, so this module is imported only when it is needed. */
import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";
import { numericsSources } from "../package.ts";

// An `import` would first have Node scan the whole compiler for its exports.
const { Project, ts }: typeof TsMorph = createRequire(import.meta.url)("ts-morph");
type SourceFile = TsMorph.SourceFile;

const ENTRY = "schemegen/numerics";

export function projectWith(source: string): { project: TsMorph.Project; module: SourceFile } {
  const project = new Project({
    useInMemoryFileSystem: true,
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      lib: ["lib.es2022.d.ts"],
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowImportingTsExtensions: true,
      noEmit: true,
      strict: true,
      erasableSyntaxOnly: true,
      skipLibCheck: true,
      paths: { [ENTRY]: ["/numerics/index.ts"] },
    },
  });
  for (const [path, text] of Object.entries(numericsSources())) project.createSourceFile(path, text);
  return { project, module: project.createSourceFile("/solver.ts", source) };
}

/** An emitted module that is not strict TypeScript is a fault of the generator, never of its input. */
export function typeCheck(source: string): void {
  const { project, module } = projectWith(source);
  const compiled = project.getProgram();
  const faults = [...compiled.getSyntacticDiagnostics(module), ...compiled.getSemanticDiagnostics(module)];
  if (faults.length === 0) return;
  const messages = faults.map(
    (fault) =>
      `line ${fault.getLineNumber()}: ${ts.flattenDiagnosticMessageText(fault.compilerObject.messageText, " ")}`,
  );
  throw new Error(`the emitted module does not type-check. ${messages.join(" ")}`);
}

/** The files behind the names that a module imports, each after those that it uses. */
function filesUsedBy(imported: TsMorph.ImportDeclaration): SourceFile[] {
  const seen = new Set<SourceFile>();
  const withUsed = (file?: SourceFile): SourceFile[] => {
    if (!file || seen.has(file)) return [];
    seen.add(file);
    const links = [...file.getImportDeclarations(), ...file.getExportDeclarations()];
    return [...links.flatMap((link) => withUsed(link.getModuleSpecifierSourceFile())), file];
  };
  const names = imported.getNamedImports().map((name) => name.getName());
  return imported
    .getModuleSpecifierSourceFileOrThrow()
    .getExportDeclarations()
    .filter((link) => link.getNamedExports().some((name) => names.includes(name.getName())))
    .flatMap((link) => withUsed(link.getModuleSpecifierSourceFile()));
}

const declarationsOf = (file: SourceFile) => [
  ...file.getVariableDeclarations().flatMap<TsMorph.VariableDeclaration | TsMorph.BindingElement>((variable) => {
    const name = variable.getNameNode();
    return name.isKind(ts.SyntaxKind.Identifier) ? [variable] : name.getDescendantsOfKind(ts.SyntaxKind.BindingElement);
  }),
  ...file.getFunctions(),
  ...file.getClasses(),
  ...file.getInterfaces(),
  ...file.getTypeAliases(),
];

/** Files that become one share one scope. The names that the module has or imports stay as they are. */
function renameClashes(module: SourceFile, files: readonly SourceFile[]): void {
  const offered = module
    .getImportDeclarationOrThrow(ENTRY)
    .getModuleSpecifierSourceFileOrThrow()
    .getExportedDeclarations();
  const taken = new Set([...offered.keys(), ...declarationsOf(module).map((each) => each.getName())]);
  for (const declaration of files.flatMap(declarationsOf)) {
    const name = declaration.getName() ?? "";
    if (offered.get(name)?.some((each) => each === declaration)) continue;
    let free = name;
    while (taken.has(free)) free += "_";
    taken.add(free);
    if (free !== name) declaration.rename(free, { usePrefixAndSuffixText: true });
  }
}

/** Writes each parameter property as a field and an assignment, so that a runtime which only erases types can load the file. */
function spellOutProperties(file: SourceFile): void {
  const edit = (start: number, end: number, newText: string) => ({ start, end, newText });
  const edits = file.getDescendantsOfKind(ts.SyntaxKind.Constructor).flatMap((method) => {
    const properties = method.getParameters().filter((parameter) => parameter.isParameterProperty());
    const modifiers = properties.map((each) => edit(each.getStart(), each.getNameNode().getStart(), ""));
    const names = properties.map((each) => each.getName());
    const fields = modifiers.map(({ start, end }, k) => `${file.getFullText().slice(start, end)}${names[k]};\n  `);
    const body = method.getBodyOrThrow();
    const afterSuper = method.getStatements().find((statement) => statement.getText().startsWith("super("));
    const [top, inside] = [method.getStart(true), afterSuper?.getEnd() ?? body.getStart() + 1];
    const assignments = names.map((name) => `\n    this.${name} = ${name};`);
    return [edit(top, top, fields.join("")), ...modifiers, edit(inside, inside, assignments.join(""))];
  });
  const splice = (text: string, { start, end, newText }: (typeof edits)[number]) =>
    text.slice(0, start) + newText + text.slice(end);
  const text = file.getFullText();
  if (edits.length) file.replaceText([0, text.length], edits.reduceRight(splice, text));
}

/** Puts the numerics that a module uses in place of their import. */
export function inlineNumerics(source: string): string {
  const { module } = projectWith(source);
  const imported = module.getImportDeclarationOrThrow(ENTRY);
  const files = filesUsedBy(imported);
  renameClashes(module, files);
  files.forEach(spellOutProperties);
  const { ImportDeclaration, ExportDeclaration } = ts.SyntaxKind;
  const parts = files.map((file) =>
    file
      .getStatements()
      .filter((statement) => !statement.isKind(ImportDeclaration) && !statement.isKind(ExportDeclaration))
      .map((statement) => statement.getFullText())
      .join("")
      .trim(),
  );
  const numerics = `// The numerics of schemegen (MIT licence), inlined. The solver itself starts at \`about\`.\n\n${parts.join("\n\n")}`;
  return source.slice(0, imported.getStart()) + numerics + source.slice(imported.getEnd());
}
