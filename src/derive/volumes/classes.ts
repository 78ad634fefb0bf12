/** Shares out the rate of finite volumes among the classes of terms that a time rule names. */
import { AXES, jetSymbol, mapJets } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { add, type Expr, sum } from "../../symbolic/expr.ts";
import { plainText } from "../../symbolic/spelling.ts";
import type { Evolution } from "../rewrite/form.ts";
import { OPERATORS, shareOut, TERM_CLASSES } from "../time/terms.ts";

/** The classes of a time rule, in the order in which they choose. */
function classesOf({ time }: Scheme): string[] {
  const words: string[] = plainText(time.form ?? "").match(/\w+/g) ?? [];
  const listed = Object.keys({ ...time.terms, ...time.parts }).filter(
    (name) => TERM_CLASSES.has(name) || /^u(_x+)?$/.test(name),
  );
  return [...listed, ...[...TERM_CLASSES.keys()].filter((name) => words.includes(name))];
}

/**
 * A class that goes term by term would tear a numerical flux apart, and take the small waves of the analysis for linear.
 * So the `transport` along each axis joins a class whole, as a nonlinear first derivative. `remainder` has written ranks.
 */
export function inClasses(
  scheme: Scheme,
  field: string,
  remainder: Expr,
  transport: readonly Expr[],
): Pick<Evolution, "rate" | "parts"> {
  const plain = (e: Expr) => mapJets(e, (jet) => jetSymbol({ ...jet, written: undefined }));
  const classes = classesOf(scheme);
  if (classes.every((name) => OPERATORS.has(name))) return { rate: add(plain(remainder), ...transport) };
  const shares = shareOut(classes, remainder, undefined, field).map(plain);
  for (const [axis, each] of transport.entries()) {
    const found = classes.findIndex((name) => ["convection", `along_${AXES[axis]}`, "u_x", "nonlinear"].includes(name));
    const k = found < 0 ? classes.length : found;
    shares[k] = add(shares[k], each);
  }
  return { rate: sum(shares), parts: new Map(classes.map((name, k) => [name, shares[k]])) };
}
