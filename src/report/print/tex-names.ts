/** Names and numbers in TeX, as a paper on numerical methods writes them. */
import type { Report } from "../document/blocks.ts";

const SMALL =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon phi chi psi omega";
const CAPITAL = "- - Gamma Delta - - - Theta - - Lambda - - Xi - Pi - - Sigma - Upsilon Phi - Psi Omega";

/** The name of each Greek letter that TeX has a command for. The lists are in the order of Unicode. */
export const GREEK: ReadonlyMap<string, string> = new Map(
  Object.entries({ α: SMALL, Α: CAPITAL }).flatMap(([first, names]) =>
    names
      .split(" ")
      .flatMap((name, k) => (name === "-" ? [] : [[String.fromCharCode(first.charCodeAt(0) + k), name] as const])),
  ),
);

const COMMANDS = new Set([...GREEK.values(), "vartheta", "varpi", "ell"]);

function word(name: string): string {
  if (name === "eps") return "\\varepsilon";
  if (COMMANDS.has(name)) return `\\${name}`;
  if (/^.+bar$/.test(name) && /^(.|\\.*)$/.test(word(name.slice(0, -3)))) return `\\bar{${word(name.slice(0, -3))}}`;
  return /^(.|\d*)$/.test(name) ? name : `\\mathrm{${name}}`;
}

/** Five or more derivatives in one variable are counted, as in u_{6x}. */
const suffix = (text: string) =>
  /^([xyzt]+|[rt]+)$/.test(text)
    ? text.replace(/(.)\1{4,}/g, (run, letter) => `\\,${run.length}${letter}\\,`).replace(/^\\,|\\,$/g, "")
    : /^(r|theta|z|t)+$/.test(text)
      ? text.replaceAll("theta", "\\theta ").trim()
      : word(text);

/** What a document says of its symbols. */
export interface Symbols extends Pick<Report, "letters" | "names"> {
  /** A bare number in brackets is a node. Elsewhere it is a stage, except for the coefficients c. */
  onGrid?: boolean;
}

const indexTex = (index: string, { letters = {} }: Symbols) =>
  index
    .replace(/\b[jklnN]\b/g, (letter) => letters[letter] ?? letter)
    .replace(/[^\w+\-/*., ]/g, "")
    .replace(/_/g, "\\_")
    .replace(/[A-Za-z]{2,}/g, word);

const partsOf = (name: string) =>
  name
    .replace(/^(h|D)([xyz])$/, "$1_$2")
    .replace(/^([A-Za-z]+)(\d+)(?=_|$)/, "$1_$2")
    .split("_");

/** Whether a user's name would be set as another symbol is: k1 beside k_1, or u0 beside the value of u at node 0. */
function isAmbiguous(name: string, { names }: Symbols): boolean {
  if (!names?.all.includes(name)) return false;
  const [stem, index, ...more] = partsOf(name);
  const first = names.all.find((other) => String(partsOf(other)) === String(partsOf(name)));
  return first !== name || (names.indexed.includes(stem) && !more.length && /^(\d+|[jklnN])$/.test(index));
}

/** `indices` are those of name[j+1,n+1]. Nodes go below and levels above. */
export function nameTex(name: string, indices = "", symbols: Symbols = {}): { tex: string; raised: boolean } {
  const [, kind, jet] = /^(plain|back|fore)_(.+)$/.exec(name) ?? [];
  if (kind) return { tex: `\\mathrm{${kind}}\\,${nameTex(jet, indices, symbols).tex}`, raised: true };
  const upright = isAmbiguous(name, symbols) || /^_|__|_$/.test(name);
  const [stem, ...rest] = upright ? [name] : partsOf(name);
  const all = indices.split(",").filter(Boolean);
  const numbered = symbols.onGrid || stem === (symbols.letters?.c ?? "c");
  const isNode = (index: string) => name === "t" || /^[jklN]\b/.test(index) || (numbered && /^-?\d/.test(index));
  const nodes = all.filter(isNode).map((index) => indexTex(index, symbols));
  const levels = all
    .filter((index) => !isNode(index))
    .map((index) => (/^(n\b|\*)/.test(index) ? indexTex(index, symbols) : `(${indexTex(index, symbols)})`));
  const usual = /^d[txyz]$/.test(stem) ? `{\\Delta ${stem[1]}}` : stem === "Dt" ? "{\\delta t}" : word(stem);
  const plain = upright ? `\\mathrm{${name.replaceAll("_", "\\_")}}` : usual;
  const below = (base: string, parts: readonly string[]) => (parts.length ? `${base}_{${parts.join()}}` : base);
  // The number of alpha_1 shares its place with a node, and the derivative of u_x does not.
  const placed =
    nodes.length && rest.some((part) => /\D/.test(part))
      ? below(`(${below(plain, rest.map(suffix))})`, nodes)
      : below(plain, [...rest.map(suffix), ...nodes]);
  return { tex: levels.length ? `${placed}^{${levels.join()}}` : placed, raised: levels.length > 0 };
}

export function numberTex(text: string): { tex: string; raised: boolean } {
  const [mantissa, exponent] = text.split("e");
  if (!Number(exponent)) return { tex: mantissa, raised: false };
  return { tex: `${mantissa === "1" ? "" : `${mantissa} \\times `}10^{${Number(exponent)}}`, raised: true };
}
