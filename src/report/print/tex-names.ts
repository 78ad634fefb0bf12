/** Names and numbers in TeX, as a paper on numerical methods writes them. */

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
  if (COMMANDS.has(name)) return `\\${name}`;
  if (/^.+bar$/.test(name) && /^(.|\\.*)$/.test(word(name.slice(0, -3)))) return `\\bar{${word(name.slice(0, -3))}}`;
  return /^(.|\d*)$/.test(name) ? name : `\\mathrm{${name}}`;
}

/** Five or more derivatives in one variable are counted, as in u_{6x}. */
const suffix = (text: string) =>
  /^[xyzt]+$/.test(text)
    ? text.replace(/(.)\1{4,}/g, (run, letter) => `\\,${run.length}${letter}\\,`).replace(/^\\,|\\,$/g, "")
    : word(text);

/** The letters that stand in for the indices j, k, l, n and N, and that of the coefficients c. */
export type Indices = Readonly<Record<string, string>>;

const indexTex = (index: string, letters: Indices) =>
  index
    .replace(/\b[jklnN]\b/g, (letter) => letters[letter] ?? letter)
    .replace(/[^\w+\-/*., ]/g, "")
    .replace(/_/g, "\\_")
    .replace(/[A-Za-z]{2,}/g, word);

/**
 * `indices` are those of name[j+1,n+1]. Nodes go below and levels above. A bare number is a node for the
 * coefficients c, and otherwise a stage.
 */
export function nameTex(name: string, indices = "", letters: Indices = {}): { tex: string; raised: boolean } {
  const [, kind, jet] = /^(plain|back|fore)_(.+)$/.exec(name) ?? [];
  if (kind) return { tex: `\\mathrm{${kind}}\\,${nameTex(jet, indices, letters).tex}`, raised: true };
  const [stem, ...rest] = name
    .replace(/^(h|D)([xyz])$/, "$1_$2")
    .replace(/^([A-Za-z]+)(\d+)(?=_|$)/, "$1_$2")
    .split("_");
  const all = indices.split(",").filter(Boolean);
  const isNode = (index: string) => /^[jklN]\b/.test(index) || (stem === (letters.c ?? "c") && /^-?\d+$/.test(index));
  const nodes = all
    .filter(isNode)
    .map((index) => indexTex(index, letters))
    .join();
  const levels = all
    .filter((index) => !isNode(index))
    .map((index) => (/^n\b/.test(index) ? indexTex(index, letters) : `(${indexTex(index, letters)})`));
  const plain = /^d[txyz]$/.test(stem) ? `{\\Delta ${stem[1]}}` : stem === "Dt" ? "{\\delta t}" : word(stem) || "{}";
  const own = rest.length ? `${plain}_{${rest.map(suffix).join()}}` : plain;
  const placed = nodes ? `${rest.length ? `(${own})` : own}_{${nodes}}` : own;
  return { tex: levels.length ? `${placed}^{${levels.join()}}` : placed, raised: levels.length > 0 };
}

export function numberTex(text: string): { tex: string; raised: boolean } {
  const [mantissa, exponent] = text.split("e");
  if (!Number(exponent)) return { tex: mantissa, raised: false };
  return { tex: `${mantissa === "1" ? "" : `${mantissa} \\times `}10^{${Number(exponent)}}`, raised: true };
}
