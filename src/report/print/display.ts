/** Fits TeX to a page. TeX itself never breaks a displayed formula, so its width is estimated here, in ems. */

/** What an equation may take of a line of 16 cm, beside its number. */
export const PAGE_WIDTH = 41;

const TOKEN = /\\(?:[A-Za-z]+|.)|\S/g;
const WIDTHS: readonly [RegExp, number][] = [
  [/^(=|<|>|\\(le|ge|ne|land|lor))$/, 1.33],
  [/^([-+]|\\times)$/, 1.22],
  [/^\\(left|right|Big[lr]?)$/, 0.3],
  [/^(\\[,!]|\\[lr]vert)$/, 0.2],
  [/^\\(math..|text|operatorname|bar|overline)$/, 0],
  [/^\\(int|sum|cdots|ddots|quad)$/, 1.3],
  [/^([A-Zmw]|\\([A-Z]\w+|cdot|sqrt))$/, 0.82],
  [/^\\(exp|log|sin|cos|tan|cot|min|max)$/, 1.6],
  [/^\\(sin|cos|tan)h$/, 2.1],
  [/^[()[\],.]$/, 0.4],
  [/^\d$/, 0.5],
];

export function texWidth(tex: string): number {
  const tokens = tex.match(TOKEN) ?? [];
  let at = 0;
  const list = (script: boolean): number => {
    let width = 0;
    while (at < tokens.length && tokens[at] !== "}") width += item(script);
    at++;
    return width;
  };
  const item = (script: boolean): number => {
    const token = tokens[at++];
    if (token === "{") return list(script);
    if (token === "\\frac") return Math.max(item(script), item(script)) + 0.25;
    if (token === "_" || token === "^") {
      const own = item(true);
      // A subscript and a superscript stand above each other.
      return 0.8 * Math.max(own, tokens[at] === "^" && at++ ? item(true) : 0) + 0.05;
    }
    const [, width = 0.56] = WIDTHS.find(([pattern]) => pattern.test(token)) ?? [];
    return script ? Math.min(width, 0.8) : width;
  };
  return list(false);
}

/** The parts between which a line may end. Each but the first begins with its sign, and knows how many brackets are open. */
function partsOf(tex: string): { tex: string; depth: number }[] {
  const parts = [{ tex: "", depth: 0 }];
  let [closed, depth] = [0, 0];
  for (const token of tex.match(/ [-+=] | \\Big\/ |\\(?:[A-Za-z]+|.)|./g) ?? []) {
    if (/^(\{|\\left|\\begin)$/.test(token)) closed++;
    if (/^(\}|\\right|\\end)$/.test(token)) closed--;
    depth += Number(token === "(") - Number(token === ")");
    // A line ends at an equals sign rather than a plus, and inside a product only if it must.
    const rank = { " = ": -1.2, " + ": 0, " - ": 0, " \\Big/ ": 0, "\\,": 2.5 }[token];
    if (!closed && rank !== undefined && parts[0].tex) parts.push({ tex: "", depth: depth + rank });
    parts[parts.length - 1].tex += token;
  }
  return parts;
}

/** Each line ends at the outermost sign that leaves it well filled. */
export function brokenLines(tex: string, width = PAGE_WIDTH): string[] {
  const parts = partsOf(tex).map((part) => ({ ...part, width: texWidth(part.tex) }));
  const lines: string[] = [];
  while (parts.length) {
    const room = lines.length ? width - 2 : width;
    let [count, used, best] = [1, parts[0].width, { count: 1, cost: Number.POSITIVE_INFINITY }];
    for (; used <= room; used += parts[count++].width) {
      const cost = count === parts.length ? -9 : parts[count].depth + 1.5 * (1 - used / room);
      if (cost < best.cost) best = { count, cost };
      if (count === parts.length) break;
    }
    const line = parts.splice(0, best.count).map((part) => part.tex);
    lines.push(line.join("").trim().replace(/^\\,/, "\\times "));
  }
  return lines;
}

/** The left side of an equation. */
export function leftSide(tex: string): string | undefined {
  const parts = partsOf(tex).map((part) => part.tex);
  const sign = parts.findIndex((part) => part.startsWith(" = "));
  return sign < 0 ? undefined : parts.slice(0, sign).join("");
}
