// What an editor makes of the published types: of declarations, and of a generated module.
import { readFileSync } from "node:fs";
import { generate, list } from "schemegen";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { declarationTypes } from "../../scripts/types.js";
import { projectWith } from "../../src/host/node/compiler/typescript.ts";
import { host } from "../../src/study/host.ts";
import { THOROUGH } from "../support.ts";
import { schemas } from "./build.ts";

function editorOn(source, files) {
  const { project, module } = projectWith(source);
  for (const [name, text] of Object.entries(files)) project.createSourceFile(name, text);
  const service = project.getLanguageService().compilerObject;
  const faults = (file) => service.getSemanticDiagnostics(file).map(({ start, messageText }) => [start, messageText]);
  return { service, faults, file: module.getFilePath() };
}

const HEAD = 'import type { ProblemDeclaration as problem, SchemeDeclaration as scheme } from "./declarations.ts";\n';
const declaring = (source) => editorOn(HEAD + source, { "/declarations.ts": declarationTypes(schemas()) });

test.runIf(THOROUGH)("the catalogue meets the types, and each of its keys has a text", () => {
  const { schemes, problems } = list();
  const entries = Object.entries({ scheme: schemes, problem: problems }).flatMap(([kind, all]) =>
    all.map(({ name }) => [kind, host.find(kind, name)]),
  );
  const source = entries
    .filter(([, file]) => file.endsWith(".yaml"))
    .map(([kind, file], k) => `const e${k}: ${kind} = ${JSON.stringify(parse(readFileSync(file, "utf8")))};\n`)
    .join("");
  const { service, faults, file } = declaring(source.replaceAll(/([{,])"(\w+)":/g, "$1$2:"));
  expect(faults(file)).toEqual([]);
  // A key that the user has chosen comes from no declaration but its own.
  const checker = service.getProgram().getTypeChecker();
  const bare = [];
  const visit = (node) => {
    const contextual = node.properties && checker.getContextualType(node);
    for (const { name } of contextual ? node.properties : []) {
      const declared = (contextual.types ?? [contextual]).some(
        (each) => each.getProperty(name.text)?.valueDeclaration?.jsDoc,
      );
      if (declared && !service.getQuickInfoAtPosition(file, name.getStart()).documentation.length) bare.push(name.text);
    }
    node.forEachChild(visit);
  };
  visit(service.getProgram().getSourceFile(file));
  // Where a word may stand for the whole entry, TypeScript takes `at` for the method of a string. Telling them apart would
  // cost the completion of those words.
  expect(bare.filter((key) => key !== "at")).toEqual([]);
});

test("tableaux are completed, and a misspelt key is a fault", () => {
  const source = 'const s: scheme = { name: "s", space: { basis: { bspline: 3, pices: [] } }, time: { tableau: "" } };';
  const { service, faults, file } = declaring(source);
  const at = (text) => (HEAD + source).indexOf(text);
  const names = service.getCompletionsAtPosition(file, at('""') + 1, {}).entries.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(["rk4", "radau3"]));
  expect(service.getQuickInfoAtPosition(file, at("bspline")).documentation[0].text).toMatch(/degree/);
  expect(faults(file).map(([start]) => start)).toEqual([at("pices")]);
});

test.runIf(THOROUGH)("a module's types know its own names", async () => {
  const problem = { ...parse(readFileSync("problems/heat-sine.yaml", "utf8")), functions: { "g(t)": 0 } };
  const source = `import { createSolver } from "./heat.ts";
    import type { Solver } from "schemegen/numerics";
    const solver = createSolver({ cells: 8, parameters: { kappa: 2 }, functions: { g: Math.sin, g_t: Math.cos } });
    solver.setValues({ u: solver.values("u") }).setSchemeParameters({ theta: solver.parameters.kappa });
    for (const name of solver.components) solver.values(name);
    const any: Solver = solver;
    any.values("w");
    ${[
      'solver.values("v")',
      'solver.evaluate("v", 0)',
      "solver.setValues({ v: [] })",
      "solver.setParameters({ theta: 1 })",
      "solver.setSchemeParameters({ kappa: 1 })",
      "solver.parameters.nu",
      "createSolver({ parameters: { nu: 1 } })",
      "createSolver({ functions: { f: Math.sin } })",
    ]
      .map((line) => `// @ts-expect-error\n${line};`)
      .join("\n")}`;
  const { faults, file } = editorOn(source, { "/heat.ts": await generate("cubic-theta", problem) });
  expect(faults(file)).toEqual([]);
});
