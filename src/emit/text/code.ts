/** Lines of TypeScript. Users' text enters them only through `comment` and `quote`. */

export type Code = readonly string[];

const WIDTH = 120;

/** Stands before a loop whose iterations touch no entry that another writes, which a compiler may then run together. */
export const INDEPENDENT = "// independent";

/** Stands before a statement that a compiler may leave out, since the plain loops beside it then do its work. */
export const UNROLLED = "// unrolled";

export const block = (head: string, body: Code, tail = "}"): Code => [head, ...body.map((line) => `  ${line}`), tail];

/** The identifiers in some code that name no member. */
export const wordsIn = (code: Code): Set<string> =>
  new Set(code.flatMap((line) => line.replace(/\/\/.*/, "").match(/(?<![.\w])[\w$]+/g) ?? []));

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

/** Some code, after those of the definitions `const name = ...` that it needs. */
export const withNeeded = (definitions: Code, body: Code): Code => {
  const words = wordsIn(body);
  const needed = definitions.toReversed().filter((line) => {
    const used = words.has(line.split(" ")[1]);
    if (used) for (const word of wordsIn([line])) words.add(word);
    return used;
  });
  return [...needed.reverse(), ...body];
};

/** Puts each of the definitions `const name = ...` just before its first use. An engine keeps their order, and has few registers. */
export function interleaved(definitions: Code, body: Code): Code {
  const words = body.map((line) => wordsIn([line]));
  const places = definitions.map((line) =>
    Math.max(
      words.findIndex((used) => used.has(line.split(" ")[1])),
      0,
    ),
  );
  return body.flatMap((line, i) => [...definitions.filter((_, k) => places[k] === i), line]);
}

/** `name + by`, as a person would write it. */
export const plus = (name: string, by: number): string => (by ? `${name} ${by < 0 ? "-" : "+"} ${Math.abs(by)}` : name);

export const scaled = (name: string, by: number): string => (by === 1 ? name : `${by} * ${name}`);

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

/** Puts on one line each list or record of data that fits there. */
function joined(source: string): string {
  const shorter = source.replace(
    /^(.*([[{]))\n((?:(?! *\/\/).*,\n)+?) *([\]}].*)$/gm,
    (whole, head, open, items, tail) => {
      const gap = open === "{" ? " " : "";
      const line = head + gap + items.trim().replace(/\n */g, " ").slice(0, -1) + gap + tail;
      if (line.length <= WIDTH) return line;
      // A list of mere names is left for `fold` to break.
      return /^[\w\s,]+$/.test(items)
        ? `${head}\n${items.trimEnd().replace(/\n */g, " ")}\n${/^ */.exec(head)}${tail}`
        : whole;
    },
  );
  return shorter === source ? source : joined(shorter);
}

export const tidy = (source: string, joins = false): string =>
  (joins ? joined(source) : source)
    .split("\n")
    .flatMap((line) => fold(line.trimEnd()))
    .join("\n")
    .replace(/\n{3,}/g, "\n\n");
