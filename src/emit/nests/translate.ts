/**
 * Each outermost loop of the TypeScript that lies in a plain subset is printed as a kernel, and a call takes its place.
 * All else stays JavaScript, so every loop is written once and no scheme is left out.
 */
import type * as t from "@babel/types";
import { entryOf } from "../../symbolic/cache.ts";
import { readCall } from "./calls.ts";
import { glueOf } from "./glue.ts";
import { findIntegers } from "./integers.ts";
import { Scope, Surroundings } from "./scope.ts";
import { isLoop, type LoopNode, readLoop } from "./statements.ts";
import {
  declarationOf,
  eachChild,
  endOf,
  fileOf,
  type Node,
  parentOf,
  parsed,
  type SourceFile,
  startOf,
  textOf,
} from "./syntax.ts";
import { every, type Nest, refuse, Untranslatable, walk } from "./tree.ts";

export interface PrintedKernel {
  name: string;
  place: string;
  /** C, or WebAssembly in base 64. */
  code: string;
  /** How many numbers it takes and gives. */
  numbers: number;
  /** For each of its arrays, whether it writes there. */
  writes: boolean[];
}

export interface Translation {
  /** The file, with calls in place of its nests. */
  script: string;
  kernels: PrintedKernel[];
  /** For each import, the file that declares each of its names. */
  imports: Record<string, Record<string, string>>;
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

function readNest(node: LoopNode, subclasses: t.ClassDeclaration[]): Nest {
  if (parentOf(node).type === "LabeledStatement") refuse("a label");
  const around = new Surroundings(subclasses, node, readCall);
  const loop = readLoop(node, new Scope(around));
  for (const { variable } of every("assign", [loop]))
    if (variable.reference && around.pinned.has(variable.reference))
      refuse(`${variable.reference} chooses an object, and changes within the loop`);
  const [inputs, vectors, exits] = [[...around.inputs.values()], [...around.vectors.values()], every("exit", [loop])];
  const slots = [...new Set([...inputs, ...exits.flatMap(({ locals }) => [...locals.values()])])];
  const written = new Set(every("store", [loop]).map(({ vector }) => vector));
  const nest = { loop, inputs, vectors, routines: around.finished, exits, slots, written };
  checkOrder(nest);
  findIntegers(nest);
  return nest;
}

const subclassesIn = ({ root }: SourceFile): t.ClassDeclaration[] =>
  root.body.flatMap((each) => {
    const node = each.type === "ExportNamedDeclaration" ? each.declaration : each;
    return node?.type === "ClassDeclaration" && node.superClass ? [node] : [];
  });

function importsOf({ root }: SourceFile): Translation["imports"] {
  const imports: Translation["imports"] = {};
  for (const link of root.body) {
    if (link.type !== "ImportDeclaration" || link.importKind === "type") continue;
    for (const each of link.specifiers) {
      const declared = each.type === "ImportSpecifier" && each.importKind !== "type" && declarationOf(each.local);
      if (declared)
        imports[link.source.value] = { ...imports[link.source.value], [textOf(each.imported)]: fileOf(declared).path };
    }
  }
  return imports;
}

/** Translates the files of the numerics, and modules that import them. A file is parsed when it is first needed. */
export class Translator {
  private readonly files = new Map<string, SourceFile>();

  /** The text of each file of the numerics, by its path from "/numerics/" on. */
  constructor(private readonly numerics: Record<string, string>) {}

  /** The kernels are named after their file. `print` may refuse a nest too. */
  translate(path: string, source: string | undefined, print: (nest: Nest, name: string) => string): Translation {
    const file = source === undefined ? this.file(path) : this.parse(path, source);
    const extending = Object.keys(this.numerics).filter((each) =>
      /^(export )?class [^{]* extends /m.test(this.numerics[each]),
    );
    const subclasses = [file, ...extending.map((each) => this.file(each))].flatMap(subclassesIn);
    const translation: Translation = { script: "", kernels: [], imports: importsOf(file), left: [] };
    const { kernels, left } = translation;
    let copied = 0;
    const lift = (node: LoopNode, place: string) => {
      const nest = readNest(node, subclasses);
      const name = path.slice(1, -".ts".length).replace(/\W/g, "_") + kernels.length;
      const code = print(nest, name);
      const writes = nest.vectors.map((each) => nest.written.has(each));
      translation.script += file.text.slice(copied, startOf(node)) + glueOf(nest, kernels.length, textOf(node));
      kernels.push({ name, place, code, numbers: nest.slots.length, writes });
      copied = endOf(node);
    };
    const visit = (node: Node): void => {
      if (!isLoop(node)) return void eachChild(node, visit);
      const place = `${path.slice(1)}:${node.loc?.start.line}`;
      try {
        lift(node, place);
      } catch (error) {
        if (!(error instanceof Untranslatable)) throw error;
        left.push({ place, reason: error.message });
        eachChild(node, visit);
      }
    };
    visit(file.root);
    translation.script += file.text.slice(copied);
    return translation;
  }

  private file(path: string): SourceFile {
    return entryOf(this.files, path, () => this.parse(path, this.numerics[path]));
  }

  private parse(path: string, text: string): SourceFile {
    const pathOf = (name: string) =>
      name.startsWith(".") ? new URL(name, `file://${path}`).pathname : "/numerics/index.ts";
    return parsed(path, text, (name) => this.file(pathOf(name)));
  }
}
