/** Lines of TypeScript. Users' text enters them only through `comment` and `quote`. */

export type Code = readonly string[];

const WIDTH = 120;

export const block = (head: string, body: Code, tail = "}"): Code => [head, ...body.map((line) => `  ${line}`), tail];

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
  const cut = Math.max(...[" + ", " - ", ", "].map((gap) => head.lastIndexOf(gap) + gap.length));
  if (cut < WIDTH / 2) return [line];
  return [line.slice(0, cut - 1), ...fold(indent + line.slice(cut), indent)];
}

export const tidy = (source: string): string =>
  source
    .split("\n")
    .flatMap((line) => fold(line.trimEnd()))
    .join("\n")
    .replace(/\n{3,}/g, "\n\n");
