/** Lines of TypeScript. Users' text enters them only through `comment` and `quote`. */
import { groupBy } from "../../symbolic/lists.ts";

/** An item may hold several lines. */
export type Code = readonly string[];

const WIDTH = 120;

/** Stands before a loop whose iterations touch no entry that another writes, which a compiler may then run together. */
export const INDEPENDENT = "// independent";

/** Stands before a statement that a compiler may leave out, since the plain loops beside it then do its work. */
export const UNROLLED = "// unrolled";

export const block = (head: string, body: Code, tail = "}"): Code => [
  head,
  ...body.flatMap((item) => item.split("\n")).map((line) => `  ${line}`),
  tail,
];

/** The variables that some code uses. This is the one place where the emitter reads code back, and it edits none. */
export const wordsIn = (code: Code): Set<string> =>
  new Set(code.flatMap((line) => line.replace(/\/\/.*/g, "").match(/(?<![.\w])[\w$]+/g) ?? []));

export const method = (name: string, parameters: readonly string[], body: Code): Code =>
  block(`${name}(${parametersOf(parameters, body)}) {`, body, "},");

/** An arrow function with statements, after its `head`. */
export const arrowOf = (head: string, body: Code): string => block(`${head} => {`, body).join("\n");

/** A list of parameters, with those that a body does not use marked so. Each may have a type. */
export function parametersOf(parameters: readonly string[], body: Code): string {
  const words = wordsIn(body);
  return parameters.map((each) => (words.has(each.split(":")[0]) ? each : `_${each}`)).join(", ");
}

/** The statement that takes from a record those of its members that a body uses. */
export function takenFrom(record: string, members: Iterable<string>, body: Code): Code {
  const words = wordsIn(body);
  const used = [...members].filter((name) => words.has(name));
  return used.length ? [`const { ${used.join(", ")} } = ${record};`] : [];
}

/** Constants by their names, each after those that it uses. */
export type Definitions = ReadonlyMap<string, string>;

export const declared = (definitions: Iterable<readonly [string, string]>): Code =>
  [...definitions].map(([name, value]) => `const ${name} = ${value};`);

/** Those of the definitions that some code needs, directly or through others. */
export function neededOf(definitions: Definitions, body: Code): Code {
  const words = wordsIn(body);
  const needed = [...definitions].reverse().filter(([name, value]) => {
    if (words.has(name)) for (const word of wordsIn([value])) words.add(word);
    return words.has(name);
  });
  return declared(needed.reverse());
}

/** Puts each definition just before its first use. An engine keeps their order, and has few registers. */
export function interleaved(definitions: Definitions, body: Code): Code {
  const words = body.map((line) => wordsIn([line]));
  const firstUse = (name: string) => words.findIndex((used) => used.has(name));
  const byLine = groupBy([...definitions], ([name]) => Math.max(firstUse(name), 0));
  return body.flatMap((line, k) => [...declared(byLine.get(k) ?? []), line]);
}

/** `name + by`, as a person would write it. */
export const plus = (name: string, by: number): string => (by ? `${name} ${by < 0 ? "-" : "+"} ${Math.abs(by)}` : name);

/** Terms with their signs, as a sum in that order. */
export const signedSum = (terms: readonly (readonly [negative: boolean, code: string])[]): string =>
  terms.map(([negative, code], k) => (k ? ` ${negative ? "-" : "+"} ` : negative ? "-" : "") + code).join("") || "0";

export const scaled = (name: string, by: number): string => (by === 1 ? name : `${by} * ${name}`);

export const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** "mesh", "meshY", "meshZ". */
export const perAxis = (name: string, axis: number): string => name + ["", "Y", "Z"][axis];

export const quote = (text: string): string => JSON.stringify(text);

/** Line comments that no text can end, or turn into a directive to the compiler. */
export function comment(text: string, hanging = ""): Code {
  const words = text
    .replace(/[\p{C}\s]+/gu, " ")
    .replaceAll("@", "(at)")
    .trim()
    .split(" ");
  const lines = [`// ${words[0]}`];
  for (const word of words.slice(1)) {
    if (lines[lines.length - 1].length + word.length < WIDTH - 10) lines[lines.length - 1] += ` ${word}`;
    else lines.push(`// ${hanging}${word}`);
  }
  return lines;
}

/** Breaks a long line of arithmetic after an operator or a comma. Lines with text in them stay whole. */
function fold(line: string, indent = `${/^ */.exec(line)?.[0]}  `): Code {
  if (line.length <= WIDTH || /"|\/\//.test(line)) return [line];
  const head = line.slice(0, WIDTH - 1);
  // An index stays on one line.
  const outside = head.replace(/\[[^\],]*(\]|$)/g, (index) => "_".repeat(index.length));
  const cut = Math.max(...[" + ", " - ", ", "].map((gap) => outside.lastIndexOf(gap) + gap.length));
  if (cut < WIDTH / 2) return [line];
  return [line.slice(0, cut - 1), ...fold(indent + line.slice(cut), indent)];
}

/** Finished source, with long lines broken and no run of empty ones. */
export const tidy = (source: string): string =>
  source
    .split("\n")
    .flatMap((line) => fold(line.trimEnd()))
    .filter((line, k, all) => line || all[k - 1] !== "")
    .join("\n");
