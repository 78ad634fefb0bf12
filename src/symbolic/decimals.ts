/** Decimals as they are typed: every digit counts, and a long one is the rounded form of another number. */
import { evaluate } from "./evaluate.ts";
import { decimal, type Expr, type Num, num, sub } from "./expr.ts";
import { plainText } from "./spelling.ts";

/** A number as a formula spells it. Digits that end a name are not one. */
export const LITERALS = /(?<![\w$.])(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/gi;

/** A decimal with this many places, or significant digits, is taken to be rounded. */
const ROUNDED_DIGITS = 6;
/** A double that prints with this many digits came from arithmetic, and not from a keyboard. */
const DOUBLE_DIGITS = 15;

/** A literal is `digits` times ten to the power of -`places`. */
function partsOf(literal: string) {
  const [mantissa, exponent = 0] = literal.toLowerCase().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: (whole + fraction).replace(/^[-+]?0*/, ""), places: fraction.length - Number(exponent), fraction };
}

/** Whether a double holds all that this literal says. */
export const fitsDouble = (literal: string): boolean =>
  partsOf(literal).digits.replace(/0+$/, "") === partsOf(Number(literal).toExponential()).digits.replace(/0+$/, "");

/**
 * The fraction that a program meant by a positive double such as 5/12, from its continued fraction. A very simple one
 * may be off by the round-off of a few operations, as in 1 - 1/3. The limits make a match by chance unlikely.
 */
function simpleFraction(value: number): Num | undefined {
  let [p, q, lastP, lastQ, rest] = [Math.floor(value), 1, 1, 0, value % 1];
  while (p * q < 1e13 && q < 1e13) {
    if (Math.abs(p / q - value) <= (p * q < 1e6 ? 2 * DOUBLE * value : 0)) return num(p, q);
    const whole = Math.floor(1 / rest);
    [p, q, lastP, lastQ, rest] = [whole * p + lastP, whole * q + lastQ, p, q, 1 / rest - whole];
  }
  return undefined;
}

const fractionIn = (literal: string) =>
  partsOf(literal).digits.length >= DOUBLE_DIGITS && String(Number(literal)) === literal
    ? simpleFraction(Number(literal))
    : undefined;

/** The exact value of a finite literal with no sign. */
export function literalValue(literal: string): Num {
  if (Number(literal) === 0 || fitsDouble(literal)) return fractionIn(literal) ?? decimal(Number(literal));
  const { digits, places } = partsOf(literal);
  const scale = 10n ** BigInt(Math.abs(places));
  return places > 0 ? num(BigInt(digits), scale) : num(BigInt(digits) * scale);
}

/** The relative error of a double after a few operations. */
export const DOUBLE = 2 * Number.EPSILON;

/** One unit in the last place of a rounded literal. It is 0 for a short one, and for a simple fraction such as 2.578125. */
function lastPlaceOf(literal: string): number {
  const { digits, places, fraction } = partsOf(literal);
  const length = Math.max(digits.length, fraction.length);
  if (!fraction || length < ROUNDED_DIGITS || fractionIn(literal)) return 0;
  if (places > 0 && literalValue(literal).value.d ** 2n <= 10n ** BigInt(Math.min(places, length))) return 0;
  const printed = digits.length >= DOUBLE_DIGITS && fitsDouble(literal);
  return Math.max(10 ** -places, printed ? DOUBLE * Number(literal) : 0);
}

/** How far a formula may lie from what was meant, through the rounding of its decimals. Its symbols count as 1. */
export function roundingOf(typed: string | number, read: (text: string) => Expr): number {
  const text = plainText(String(typed));
  return [...text.matchAll(LITERALS)].reduce((total, { 0: literal, index }) => {
    const unit = lastPlaceOf(literal);
    if (!unit) return total;
    const moved = `${text.slice(0, index)}(${literal} + ${unit.toExponential(1)})${text.slice(index + literal.length)}`;
    return total + (Math.abs(evaluate(sub(read(moved), read(text)), () => 1)) || unit);
  }, 0);
}
