/** The work of the TypeScript compiler. It is slow to load, so this module is imported only when it is needed. */
import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";
import { packageFiles, readPackageFile } from "./package.ts";

// An `import` would first have Node scan the whole compiler for its exports.
const { Project, ts }: typeof TsMorph = createRequire(import.meta.url)("ts-morph");
type SourceFile = TsMorph.SourceFile;

const ENTRY = "schemegen/numerics";

function projectWith(source: string): { project: TsMorph.Project; module: SourceFile } {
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
      skipLibCheck: true,
      paths: { [ENTRY]: ["/numerics/index.ts"] },
    },
  });
  for (const name of packageFiles("src/numerics", ".ts").keys()) {
    project.createSourceFile(`/numerics/${name}.ts`, readPackageFile("src/numerics", `${name}.ts`));
  }
  return { project, module: project.createSourceFile("/solver.ts", source) };
}

/** An emitted module that is not strict TypeScript is a fault of the generator, never of its input. */
export function typeCheck(source: string): void {
  const { project, module } = projectWith(source);
  const program = project.getProgram();
  const faults = [...program.getSyntacticDiagnostics(module), ...program.getSemanticDiagnostics(module)];
  if (faults.length === 0) return;
  const messages = faults.map(
    (fault) =>
      `line ${fault.getLineNumber()}: ${ts.flattenDiagnosticMessageText(fault.compilerObject.messageText, " ")}`,
  );
  throw new Error(`the emitted module does not type-check. ${messages.join(" ")}`);
}

/** Puts the numerics in place of their import, each file after those that it uses. */
export function inlineNumerics(source: string): string {
  const { project, module } = projectWith(source);
  const entry = project.getSourceFileOrThrow("/numerics/index.ts");
  const seen = new Set<SourceFile>();
  const parts: string[] = [];
  const inline = (file: SourceFile) => {
    if (seen.has(file)) return;
    seen.add(file);
    for (const used of file.getImportDeclarations()) inline(used.getModuleSpecifierSourceFileOrThrow());
    const statements = file.getStatements().filter((statement) => !statement.isKind(ts.SyntaxKind.ImportDeclaration));
    parts.push(
      statements
        .map((statement) => statement.getFullText())
        .join("")
        .trim(),
    );
  };
  for (const exported of entry.getExportDeclarations()) inline(exported.getModuleSpecifierSourceFileOrThrow());
  const imported = module.getImportDeclarationOrThrow(ENTRY);
  const numerics = `// The numerics of schemegen (MIT licence), inlined. The solver itself starts at \`about\`.\n\n${parts.join("\n\n")}`;
  return source.slice(0, imported.getStart()) + numerics + source.slice(imported.getEnd());
}

export const toCommonJs = (source: string): string =>
  ts.transpileModule(source, { compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS } })
    .outputText;
