/** Classes of terms, each of which may have its own weights in time. */
import { isJet, jetOf, jetSymbol, jetsIn, mapJets, rankOf, readJetName } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import { type Expr, mul, ONE, sum } from "../../symbolic/expr.ts";
import { suggest } from "../../symbolic/spelling.ts";

type Test = (monomial: Expr) => boolean;

export const KINDS = new Map<string, Test>([
  ["source", (monomial) => monomial === ONE],
  ["linear", (monomial) => Boolean(jetOf(monomial))],
  ["nonlinear", (monomial) => monomial !== ONE && !jetOf(monomial)],
]);
export const CORRECTION = "correction";

function testFor(name: string): Test {
  const { field, x, t } = readJetName(name);
  const test = KINDS.get(name);
  if (test) return test;
  if (field === "u" && !t) return (monomial) => monomial !== ONE && Math.max(...jetsIn(monomial).map(rankOf)) === x;
  throw new InputError(
    "this is no class of terms.",
    suggest(name, ["u", "u_x", "u_xx", "u_xxx", ...KINDS.keys(), CORRECTION]),
    [name],
  );
}

/** Splits a rate into one part for each class, and a last part for the rest. A term joins the first class that fits. */
export function termSplitter(classes: readonly string[]): (rate: Expr) => Expr[] {
  const tests = classes.map((name): Test => (name === CORRECTION ? () => false : testFor(name)));
  return (rate) => {
    if (classes.length === 0) return [rate];
    const split = classes.includes(CORRECTION);
    const plain = split ? mapJets(rate, (jet) => (rankOf(jet) ? jetSymbol({ ...jet, plain: true }) : undefined)) : rate;
    const parts: Expr[][] = [...classes, "rest"].map(() => []);
    for (const [monomial, coefficient] of collect(plain, isJet)) {
      parts.at(tests.findIndex((test) => test(monomial)))?.push(mul(monomial, coefficient));
    }
    if (split) parts[classes.indexOf(CORRECTION)].push(rate, mul(-1, plain));
    return parts.map(sum);
  };
}
