/** Hands modules to the translator. This loads the TypeScript compiler, so it is imported only on a cache miss. */
import type { SourceFile } from "ts-morph";
import { type Translation, translate } from "../../../emit/c/translate.ts";
import { codeOf } from "../../../study/compile/source.ts";
import { projectWith } from "./typescript.ts";

const asCommonJs = (translation: Translation): Translation => ({ ...translation, script: codeOf(translation.script) });

let held: ReturnType<typeof projectWith> | undefined;

/** One project serves every module, so that the numerics and the library of JavaScript are parsed once. */
function opened(source: string): ReturnType<typeof projectWith> {
  held?.module.forget();
  const project = held?.project;
  held = project
    ? { project, module: project.createSourceFile("/solver.ts", source, { overwrite: true }) }
    : projectWith(source);
  return held;
}

/** The files whose code a module can reach through its imports. */
function usedBy(module: SourceFile): string[] {
  const found = new Set([module]);
  for (const file of found) {
    for (const link of file.getImportDeclarations().filter((each) => !each.isTypeOnly())) {
      for (const name of link.getNamedImports().filter((each) => !each.isTypeOnly())) {
        const origin = name.getSymbol()?.getAliasedSymbol()?.getValueDeclaration();
        if (origin) found.add(origin.getSourceFile());
      }
    }
  }
  return [...found].slice(1).map((file) => file.getFilePath());
}

export function translateSolver(source: string, checked: boolean): Translation & { uses: string[] } {
  const { project, module } = opened(source);
  const options = { checked, overlapping: false };
  const [translation] = Object.values(translate(project.getProgram().compilerObject, [module.compilerNode], options));
  return { ...asCommonJs(translation), uses: usedBy(module) };
}

/** The translation of each file, by its path. Callers of the numerics may pass one array twice, where a module has one for each purpose. */
export function translateNumerics(checked: boolean): Record<string, Translation> {
  const { project, module } = opened("");
  const files = project.getSourceFiles().flatMap((file) => (file === module ? [] : [file.compilerNode]));
  const translations = translate(project.getProgram().compilerObject, files, { checked, overlapping: true });
  return Object.fromEntries(Object.entries(translations).map(([path, each]) => [path, asCommonJs(each)]));
}
