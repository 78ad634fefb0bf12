/** Mathematics as people type and paste it, brought to the parser's ASCII. */
import { closest, distance } from "fastest-levenshtein";

const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega".split(
    " ",
  );
const SUPERSCRIPTS = /[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/g;

/** Greek letters are spelt out, so that λ and lambda are one name. */
export function plainName(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/[α-ω]/g, (letter) => GREEK[letter.charCodeAt(0) - 0x3b1])
    .replace(/[Α-ΡΣ-Ω]/g, (letter) => GREEK[letter.charCodeAt(0) - 0x391].replace(/^./, (c) => c.toUpperCase()));
}

export function plainText(text: string): string {
  const spaced = text
    .replace(SUPERSCRIPTS, (digits) => `^(${digits})`)
    .replace(/[¼½¾⅓⅔]/g, (fraction) => `(${fraction})`)
    .replace(/π/g, " pi ");
  return plainName(spaced)
    .replace(/[−–‐‑]/g, "-")
    .replace(/\*\*/g, "^")
    .replace(/[·⋅∙×∗]/g, "*")
    .replace(/[÷⁄]/g, "/")
    .replace(/≤/g, "<=")
    .replace(/≥/g, ">=")
    .replace(/≠/g, "!=")
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/\s+/g, " ")
    .trim();
}

/** The way out of an unknown name: the near miss if there is one, else the choices. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There are none to choose from.";
  const nearest = known.find((item) => item.toLowerCase() === name.toLowerCase()) ?? closest(name, known);
  const near = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.min(name.length / 2, 3);
  if (near) return `Did you mean "${nearest}"?`;
  return `Choose from: ${known.slice(0, 30).join(", ")}${known.length > 30 ? ", ..." : "."}`;
}
