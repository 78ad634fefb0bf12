// Writes the published types of declarations from the JSON Schemas. The types that zod infers have the same keys, but no
// text for an editor to show, and they do not know the names in the catalogue.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "node:path";
import { fileURLToPath } from "node:url";

/** Where the other forms of an entry have this key, a string names a file of this folder. */
const CATALOGUES = { A: "tableaux", limiter: "reconstructions", formula: "fluxes" };
const SCHEME_FOLDERS = ["general", "papers", "textbook"];

const comment = (text) => (text ? `/** ${text.replaceAll("*/", "*\\/")} */ ` : "");
const literals = (values) => values.map((value) => JSON.stringify(value));
/** The last member takes any other name, and does not hide these from completion. */
const namesIn = (...folders) => [
  ...literals(folders.flatMap((folder) => readdirSync(`schemes/${folder}`).map((file) => parse(file).name))),
  "(string & {})",
];
const isChoice = (node) => node.properties?.choose || node.$ref?.endsWith("/choice");

class Printer {
  /** The name of each type, by its text. */
  aliases = new Map();

  alias(key, text) {
    const taken = [...this.aliases.values()];
    const stem = `${key[0].toUpperCase()}${key.slice(1)}`.replace(/\W/g, "");
    let name = `${stem}Entry`;
    for (let k = 2; taken.includes(name); k++) name = `${stem}Entry${k}`;
    if (!this.aliases.has(text)) this.aliases.set(text, name);
    return this.aliases.get(text);
  }

  members({ properties = {}, required = [] }) {
    return Object.entries(properties).map(([key, entry]) => {
      const type = key === "extends" ? namesIn(...SCHEME_FOLDERS).join(" | ") : this.type(entry, key);
      return `  ${comment(entry.description)}${key}${required.includes(key) ? "" : "?"}: ${type};\n`;
    });
  }

  object(node, key) {
    const members = this.members(node);
    const rest = node.additionalProperties && this.type(node.additionalProperties, key);
    if (!members.length) return `{ readonly [name: string]: ${rest} }`;
    return this.alias(key, `{\n${members.join("")}${rest ? `  [name: string]: ${rest};\n` : ""}}`);
  }

  /** An editor shows no text for a key that two members of a union have, so such keys are declared once, beside it. */
  union(nodes, key) {
    if (nodes.length === 2 && isChoice(nodes[1])) return `Choosable<${this.type(nodes[0], key)}>`;
    const objects = nodes.filter((node) => node.properties);
    const entries = objects.flatMap((node) => Object.entries(node.properties));
    const shared = Object.fromEntries(
      entries.filter(([name], k) => entries.findIndex(([other]) => other === name) < k),
    );
    const own = (node) => Object.fromEntries(Object.entries(node.properties).filter(([name]) => !(name in shared)));
    const common = Object.keys(shared).length ? [this.object({ properties: shared }, key)] : [];
    const folder = entries.map(([name]) => CATALOGUES[name]).find(Boolean);
    // A key such as `repeat` is a method of a string too. The editor tells them apart if a string is said to lack another key.
    const clashing = objects.find((node) => Object.keys(node.properties).some((name) => name in String.prototype));
    const clash = clashing?.required?.find((name) => !(name in String.prototype));
    const forms = nodes.flatMap((node) => {
      if (node.properties) return [...common, this.object({ ...node, properties: own(node) }, key)].join(" & ");
      if (node.type === "string" && !node.const && !node.enum && clash) return `(string & { ${clash}?: undefined })`;
      return folder && node.type === "string" && !node.const ? namesIn(folder) : this.type(node, key);
    });
    return objects.length ? this.alias(key, forms.join(" | ")) : forms.join(" | ");
  }

  type(node, key) {
    const { type, items } = node;
    if (node.$ref) return parse(node.$ref).name;
    if (node.allOf) return this.type(node.allOf[0], key);
    if (node.anyOf) return this.union(node.anyOf, key);
    if (node.enum || "const" in Object(node)) return literals(node.enum ?? [node.const]).join(" | ");
    if (Array.isArray(items)) return `readonly [${items.map((item) => this.type(item, key)).join(", ")}]`;
    if (type === "array") return `readonly (${this.type(items, key)})[]`;
    if (type === "object") return this.object(node, key);
    return [type ?? "unknown"].flat().join(" | ").replace("integer", "number");
  }
}

/** What stands in the package for src/model/declarations.ts. */
export function declarationTypes({ scheme, problem }) {
  const printer = new Printer();
  const { choice, ...recursive } = scheme.definitions;
  const definitions = Object.entries(recursive).map(([name, node]) => `type ${name} = ${printer.type(node, "step")};`);
  const body = (schema) => `{\n${printer.members(schema).join("")}}`;
  const [choose, cases] = Object.values(choice.properties).map(({ description }) => comment(description));
  return [
    `export interface SchemeDeclaration ${body(scheme)}`,
    `export interface ProblemDeclaration ${body(problem)}`,
    `type Choosable<T> = T | { ${choose}choose: string; ${cases}cases: { readonly [word: string]: Choosable<T> } };`,
    ...definitions,
    ...Array.from(printer.aliases, ([text, name]) => `type ${name} = ${text};`),
    "export {};\n",
  ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [scheme, problem] = ["scheme", "problem"].map((kind) =>
    JSON.parse(readFileSync(`schemas/${kind}.json`, "utf8")),
  );
  writeFileSync("dist/model/declarations.d.ts", declarationTypes({ scheme, problem }));
}
