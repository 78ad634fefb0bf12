/**
 * The native back end. Each outermost loop of the TypeScript that lies in a plain subset is printed as a function of C, and
 * a call takes its place. All else stays JavaScript, so every kernel is written once and no scheme is left out.
 */
import { ts } from "ts-morph";
import { tidy } from "../text/code.ts";
import { readCall } from "./calls.ts";
import { glueOf } from "./glue.ts";
import { findIntegers } from "./integers.ts";
import { Kernel, type KernelOptions, slotsOf } from "./kernel.ts";
import { needlessAmong, nodesOf } from "./references.ts";
import { Scope, Surroundings } from "./scope.ts";
import { isLoop, type LoopNode, readLoop } from "./statements.ts";
import { every, type Nest, refuse, Untranslatable, walk } from "./tree.ts";

export interface Translation {
  /** The file, with calls in place of its nests. */
  script: string;
  /** The C of the kernels, which follows templates/native.h in one file. */
  c: string;
  kernels: { name: string; place: string; arrays: number }[];
  /** The most numbers that a kernel takes. */
  numbers: number;
  /** The loops that stay JavaScript, and why. */
  left: { place: string; reason: string }[];
}

/** C leaves open in which order operands are evaluated, so a call that writes to an array must stand alone. */
function checkOrder({ loop }: Nest): void {
  for (const part of walk([loop], new Set())) {
    const operands = part.kind === "store" ? [part.index, part.value] : "operands" in part ? part.operands : [];
    const writes = operands.filter((operand) => every("store", [operand]).length > 0);
    const touches = operands.filter((each) => writes.includes(each) || every("load", [each]).length > 0);
    if (writes.length && touches.length > 1)
      refuse("a call that writes to an array, within an expression that reads one");
  }
}

function readNest(node: LoopNode, checker: ts.TypeChecker, subclasses: ts.ClassLikeDeclaration[]): Nest {
  if (ts.isLabeledStatement(node.parent)) refuse("a label");
  const around = new Surroundings(checker, subclasses, node, readCall);
  const loop = readLoop(node, new Scope(around));
  for (const { variable } of every("assign", [loop]))
    if (variable.reference && around.pinned.has(variable.reference))
      refuse(`${variable.reference} chooses an object, and changes within the loop`);
  const nest = {
    loop,
    inputs: [...around.inputs.values()],
    vectors: [...around.vectors.values()],
    routines: around.finished,
  };
  checkOrder(nest);
  findIntegers(nest);
  return nest;
}

const placeOf = (node: ts.Node): string => {
  const file = node.getSourceFile();
  return `${file.fileName.slice(1)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
};

/** Translates some files of a program, by their names. The kernels are named after their file. */
export function translate(
  program: ts.Program,
  files: readonly ts.SourceFile[],
  options: KernelOptions,
): Record<string, Translation> {
  const checker = program.getTypeChecker();
  const subclasses = program
    .getSourceFiles()
    .flatMap((file) => (file.isDeclarationFile ? [] : nodesOf(file).filter(ts.isClassLike)))
    .filter((each) => each.heritageClauses);
  const nests = new Map<ts.Node, Nest>();
  const reasons = new Map<ts.Node, string>();
  const visit = (node: ts.Node): void => {
    try {
      if (isLoop(node)) return void nests.set(node, readNest(node, checker, subclasses));
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      reasons.set(node, error.message);
    }
    node.forEachChild(visit);
  };
  files.forEach(visit);
  const needless = needlessAmong([...nests.keys()], files, checker);

  const translationOf = (file: ts.SourceFile): Translation => {
    const left = [...reasons].flatMap(([node, reason]) =>
      node.getSourceFile() === file ? [{ place: placeOf(node), reason }] : [],
    );
    const translation: Translation = { script: "", c: "", kernels: [], numbers: 0, left };
    const prefix = file.fileName.slice(1, -".ts".length).replace(/\W/g, "_");
    let copied = 0;
    for (const [node, nest] of nests) {
      if (node.getSourceFile() !== file || needless.has(node)) continue;
      const [index, place] = [translation.kernels.length, placeOf(node)];
      const name = `${prefix}${index}`;
      translation.c += `\n/* ${place} */\n${tidy(new Kernel(nest, name, options).print().join("\n"))}\n`;
      translation.kernels.push({ name, place, arrays: nest.vectors.length });
      translation.numbers = Math.max(translation.numbers, slotsOf(nest).length);
      translation.script += file.text.slice(copied, node.getStart()) + glueOf(nest, index, node.getText());
      copied = node.end;
    }
    translation.script += file.text.slice(copied);
    return translation;
  };
  return Object.fromEntries(files.map((file) => [file.fileName, translationOf(file)]));
}
