/** Classes of terms, each of which may have its own weights in time. */
import {
  fieldSymbol,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  rankOf,
  readJetName,
  T,
} from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { childrenOf, div, type Expr, I, mul, ONE, type Sym, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { memoized } from "../../symbolic/traverse.ts";

/** The share of a term's coefficient that a class takes. `field` is the one whose equation it is. */
type Share = (monomial: Expr, coefficient: Expr, field?: string) => Expr;

const whole =
  (test: (monomial: Expr, coefficient: Expr, field?: string) => unknown): Share =>
  (...term) =>
    test(...term) ? term[1] : ZERO;

const isSpatial = (monomial: Expr) => jetOf(monomial)?.t === 0;
const writtenRank = (jet: Jet) => jet.written ?? rankOf(jet);
const isVariable = (symbol: Sym) => symbol.scope === T.scope;

/** The field times i times a real function of moduli. Such terms turn phases and keep every modulus. */
function turnsPhase(monomial: Expr, coefficient: Expr, field = ""): boolean {
  const outside = memoized<boolean>((e, recurse) =>
    e.kind === "call" && e.name === "abs2" && jetsIn(e).every((jet) => e.args[0] === fieldSymbol(jet.field))
      ? false
      : Boolean(jetOf(e)) || childrenOf(e).some(recurse),
  );
  const rate = div(monomial, fieldSymbol(field));
  return !outside(rate) && isReal(expand(mul(I, coefficient)), () => false) && isReal(rate, () => true);
}

export const KINDS = new Map<string, Share>([
  [
    "stiff",
    (monomial, coefficient) => (isSpatial(monomial) ? (collect(coefficient, isVariable).get(ONE) ?? ZERO) : ZERO),
  ],
  ["differential", whole((monomial) => isSpatial(monomial) && writtenRank(jetsIn(monomial)[0]))],
  ["phase", whole(turnsPhase)],
  ["source", whole((monomial) => monomial === ONE)],
  ["linear", whole((monomial) => jetOf(monomial))],
  ["nonlinear", whole((monomial) => monomial !== ONE && !jetOf(monomial))],
]);
export const CORRECTION = "correction";

/** What each class takes of a term, in turn, and last what is left. */
export function shareOut(classes: readonly Share[], monomial: Expr, coefficient: Expr, field?: string): Expr[] {
  let rest = coefficient;
  const shares = classes.map((share) => {
    const taken = rest === ZERO ? ZERO : share(monomial, rest, field);
    if (taken !== ZERO) rest = taken === rest ? ZERO : expand(sub(rest, taken));
    return taken;
  });
  return [...shares, rest].map((share) => mul(monomial, share));
}

function shareFor(name: string): Share {
  const { field, x, t } = readJetName(name);
  // A tableau has no exact flows, which is all that phases are told apart for.
  const kinds = [...KINDS.keys()].filter((kind) => kind !== "phase");
  const share = kinds.includes(name) && KINDS.get(name);
  if (share) return share;
  if (field === "u" && !t)
    return whole((monomial) => monomial !== ONE && Math.max(...jetsIn(monomial).map(writtenRank)) === x);
  throw new InputError(
    "this is no class of terms.",
    suggest(name, ["u", "u_x", "u_xx", "u_xxx", ...kinds, CORRECTION]),
    [name],
  );
}

/** Splits a rate into one part for each class, and a last part for the rest. A term joins the first class that fits. */
export function termSplitter(classes: readonly string[]): (rate: Expr) => Expr[] {
  const shares = classes.map((name): Share => (name === CORRECTION ? () => ZERO : shareFor(name)));
  return (rate) => {
    if (classes.length === 0) return [rate];
    const split = classes.includes(CORRECTION);
    const plain = split ? mapJets(rate, (jet) => (rankOf(jet) ? jetSymbol({ ...jet, plain: true }) : undefined)) : rate;
    const parts: Expr[][] = [...classes, "rest"].map(() => []);
    for (const [monomial, coefficient] of collect(plain, isJet)) {
      for (const [k, share] of shareOut(shares, monomial, coefficient).entries()) parts[k].push(share);
    }
    if (split) parts[classes.indexOf(CORRECTION)].push(rate, mul(-1, plain));
    return parts.map((terms) => mapJets(sum(terms), (jet) => jetSymbol({ ...jet, written: undefined })));
  };
}
