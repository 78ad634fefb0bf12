/** A commented declaration to start from. */

import { existsSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import Handlebars from "handlebars";
import { Document, isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { Owner } from "../../model/parameters.ts";
import { problemSchema } from "../../model/problem/schema.ts";
import { readScheme } from "../../model/scheme/scheme.ts";
import { validate } from "../../model/validate.ts";
import { library, load } from "../../study/load/catalogue.ts";
import { placed } from "../../study/load/document.ts";
import { YamlFile } from "../../study/load/yaml.ts";
import { findFile } from "./locate.ts";
import { packagePath, readPackageFile } from "./package.ts";

export interface ScaffoldOptions {
  /** Writes a problem, and not a scheme. */
  problem?: boolean;
  /** The folder that the file is for, from which it names its JSON Schema. */
  folder?: string;
  /** A declaration to copy: a catalogue name or a file. */
  from?: string;
  format?: "yaml" | "json" | "ts";
}

const commentLines = (text?: string | null) =>
  text ? text.split(/[\n\r\u2028\u2029]/).map((line) => line && `//${line}`) : [];

/** A YAML node as a TypeScript literal, with its comments. */
function literal(node: unknown, document: Document): string {
  if (isSeq(node)) {
    const items = node.items.map((item) => literal(item, document));
    return items.join().length < 90
      ? `[${items.join(", ")}]`
      : `[\n${items.map((item) => `${item},`.replace(/^/gm, "  ")).join("\n")}\n]`;
  }
  if (!isMap(node)) return JSON.stringify(document.createNode(node).toJS(document));
  const entries = node.items.map(({ key, value }) => {
    const name = String(isScalar(key) ? key.value : key);
    const entry = `${/^[A-Za-z]\w*$/.test(name) ? name : JSON.stringify(name)}: ${literal(value, document)}`;
    return {
      entry,
      before: isScalar(key) ? [...(key.spaceBefore ? [""] : []), ...commentLines(key.commentBefore)] : [],
    };
  });
  if (node.flow) return `{ ${entries.map(({ entry }) => entry).join(", ")} }`;
  const lines = [...entries.flatMap(({ entry, before }) => [...before, `${entry},`]), ...commentLines(node.comment)];
  return `{\n${lines.join("\n").replace(/^(?=.)/gm, "  ")}\n}`;
}

async function copyOf(kind: Owner, from: string, name: string): Promise<Document> {
  const source = await load(kind, from);
  placed(source, () => (kind === "scheme" ? readScheme(source.data, library()) : validate(problemSchema, source.data)));
  const keepsComments = source instanceof YamlFile && !findFile(kind, from).endsWith(".json");
  const document = keepsComments ? source.tree.clone() : new Document(source.data);
  document.delete("$schema");
  document.set("name", name);
  const claims = kind === "scheme" ? "`order`, `notes` and `source` are claims" : "Any `exact` is a claim";
  document.commentBefore = ` A copy to change. ${claims} about the original, to be revised too.`;
  return document;
}

/** The JSON Schema, as a file in `folder` should name it. A path into the project's own packages can be shared. */
function schemaLocation(kind: Owner, folder: string): string {
  const installed = resolve("node_modules/schemegen/schemas", `${kind}.json`);
  if (existsSync(installed)) return relative(folder, installed).split(sep).join("/");
  return pathToFileURL(packagePath("schemas", `${kind}.json`)).href;
}

/** The text of a new scheme or problem file. */
export async function scaffold(name: string, options: ScaffoldOptions = {}): Promise<string> {
  const { from, format = "yaml", folder = "." } = options;
  const kind = options.problem ? "problem" : "scheme";
  const template = () => Handlebars.compile(readPackageFile(`templates/new-${kind}.hbs`), { noEscape: true });
  const document = from ? await copyOf(kind, from, name) : parseDocument(template()({ name: JSON.stringify(name) }));
  const $schema = schemaLocation(kind, folder);
  if (format === "json") return `${JSON.stringify({ $schema, ...document.toJS() }, null, 2)}\n`;
  if (format === "yaml") {
    const text = document.toString({ lineWidth: 0, flowCollectionPadding: false });
    return `# yaml-language-server: $schema=${$schema}\n${text.replace(/^# yaml-language-server:.*\n/m, "")}`;
  }
  const define = options.problem ? "defineProblem" : "defineScheme";
  const declaration = `export default ${define}(${literal(document.contents, document)});`;
  return `${[`import { ${define} } from "schemegen";`, "", ...commentLines(document.commentBefore), declaration, ...commentLines(document.comment)].join("\n")}\n`;
}
