/** A commented declaration to start from. */
import Handlebars from "handlebars";
import { Document, isMap, isScalar, isSeq, parseDocument } from "yaml";
import { readScheme } from "../model/scheme.ts";
import { findFile, library, load } from "./catalogue.ts";
import { CODE_FILE, placed, readText } from "./document.ts";
import { readPackageFile } from "./package.ts";

export interface ScaffoldOptions {
  /** A scheme to copy: a catalogue name or a file. */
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

async function copyOf(from: string, name: string): Promise<Document> {
  const source = await load("scheme", from);
  placed(
    () => source,
    () => readScheme(source.data, library()),
  );
  const file = findFile("scheme", from);
  const document =
    CODE_FILE.test(file) || file.endsWith(".json") ? new Document(source.data) : parseDocument(readText(file));
  document.set("name", name);
  document.commentBefore =
    " A copy to change. `order`, `notes` and `source` are claims about the original: revise them with it.";
  return document;
}

/** The text of a new scheme file. */
export async function scaffold(name: string, { from, format = "yaml" }: ScaffoldOptions = {}): Promise<string> {
  const template = () => Handlebars.compile(readPackageFile("templates/new-scheme.hbs"), { noEscape: true });
  const document = from ? await copyOf(from, name) : parseDocument(template()({ name: JSON.stringify(name) }));
  if (format === "json") return `${JSON.stringify(document.toJS(), null, 2)}\n`;
  if (format === "yaml") return document.toString({ lineWidth: 0, flowCollectionPadding: false });
  const declaration = `export default defineScheme(${literal(document.contents, document)});`;
  return `${['import { defineScheme } from "schemegen";', "", ...commentLines(document.commentBefore), declaration, ...commentLines(document.comment)].join("\n")}\n`;
}
