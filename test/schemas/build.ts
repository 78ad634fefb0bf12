// Turns the schemas that check declarations into JSON Schemas, with what an editor needs beside them.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { z } from "zod";
import { problemSchema } from "../../src/model/problem/schema.ts";
import { schemeSchema } from "../../src/model/scheme/schema.ts";
import { tableauSchema } from "../../src/model/scheme/tableau-schema.ts";

const DESCRIPTIONS = parse(readFileSync(new URL("descriptions.yaml", import.meta.url), "utf8"));
const CHOOSABLE = ["space", "time", "linearize", "boundary", "rewrite"];

function descriptionOf(path) {
  const found = path.map((_, from) => DESCRIPTIONS[path.slice(from).join(".")]).find(Boolean);
  if (!found) throw new Error(`${path.join(".")} needs an entry in test/schemas/descriptions.yaml`);
  return found;
}

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([k, v]) => [k, map(v, k)]));

const choiceOf = (entry) => ({
  type: "object",
  properties: {
    choose: { type: "string", description: DESCRIPTIONS.choose },
    cases: { type: "object", description: DESCRIPTIONS.cases, additionalProperties: entry },
  },
  required: ["choose", "cases"],
  additionalProperties: false,
});

/** An entry, or a choice among such entries, to which `pointer` leads. Entries with no keys to complete share one choice. */
function choosable(entry, pointer) {
  const hasKeys = JSON.stringify(entry).includes('"properties"');
  return { anyOf: [entry, hasKeys ? choiceOf({ $ref: pointer }) : { $ref: "#/definitions/choice" }] };
}

function annotated(node, path, pointer) {
  if (typeof node !== "object" || Array.isArray(node)) return node;
  const property = (entry, key) => {
    const [keys, own] = [[...path, key], `${pointer}/properties/${key}`];
    const chosen = keys[0] === "scheme" && CHOOSABLE.includes(keys[1]);
    const inner = chosen ? choosable(annotated(entry, keys, `${own}/anyOf/0`), own) : annotated(entry, keys, own);
    return { description: descriptionOf(keys), ...inner };
  };
  return mapValues(node, (value, key) => {
    if (key === "properties") return mapValues(value, property);
    if (key === "definitions") return mapValues(value, (each, name) => annotated(each, [], `#/definitions/${name}`));
    if (key === "anyOf") return value.map((each, k) => annotated(each, path, `${pointer}/anyOf/${k}`));
    return ["items", "additionalProperties"].includes(key) ? annotated(value, path, `${pointer}/${key}`) : value;
  });
}

const build = (kind, schema) => ({
  title: `A schemegen ${kind}`,
  ...annotated(z.toJSONSchema(schema, { target: "draft-7", io: "input" }), [kind], "#"),
});

/** The scheme that one `extends` may supply any section. */
const inheriting = (scheme) => ({
  ...scheme,
  definitions: { ...scheme.definitions, choice: choiceOf(true) },
  required: ["name"],
  if: { required: ["extends"] },
  else: { required: scheme.required },
});

export const schemas = () => ({
  problem: build("problem", problemSchema),
  scheme: inheriting(build("scheme", schemeSchema)),
  tableau: build("tableau", tableauSchema),
});
