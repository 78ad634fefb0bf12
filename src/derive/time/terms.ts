/** The parts of a rate. A part is one that the problem has named, or else a class of terms that can be found in any rate. */

import {
  AXES,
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
import { hasNonlocal, isNonlocal } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { childrenOf, div, type Expr, I, mul, ONE, type Sym, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { memoized } from "../../symbolic/traverse.ts";
import { byDerivatives, type Derivatives } from "../parts/derivatives.ts";
import type { Evolution, Form } from "../rewrite/form.ts";

/** The terms of a rate that a class takes, and those that it leaves. `field` is the one whose rate it is. */
type Class = (rate: Expr, field?: string) => [taken: Expr, rest: Expr];

/** The share of a term's coefficient that a class takes. */
type Share = (monomial: Expr, coefficient: Expr, field?: string) => Expr;

const termByTerm =
  (share: Share): Class =>
  (rate, field) => {
    const shares = [...collect(rate, isJet)].map(([monomial, coefficient]) => {
      const taken = share(monomial, coefficient, field);
      const left = taken === ZERO ? coefficient : taken === coefficient ? ZERO : expand(sub(coefficient, taken));
      return [mul(monomial, taken), mul(monomial, left)];
    });
    return [sum(shares.map(([taken]) => taken)), sum(shares.map(([, left]) => left))];
  };

const wholeTerms = (test: (monomial: Expr, coefficient: Expr, field?: string) => unknown): Class =>
  termByTerm((...term) => (test(...term) ? term[1] : ZERO));

const having =
  (test: (derivatives: Derivatives) => boolean): Class =>
  (rate) =>
    byDerivatives(rate, test);

const isSpatial = (monomial: Expr) => jetOf(monomial)?.t === 0;
const writtenRank = (jet: Jet) => jet.written ?? rankOf(jet);
/** Whether a symbol keeps a coefficient from being constant. */
export const isVariable = (symbol: Sym) => symbol.scope === T.scope || isNonlocal(symbol);

/** The field times i times a real function of moduli. Such terms turn phases and keep every modulus. */
function turnsPhase(monomial: Expr, coefficient: Expr, field = ""): boolean {
  // Whether a field stands in e other than as its squared modulus.
  const outside = memoized<boolean>((e, recurse) =>
    e.kind === "call" && e.name === "abs2" && jetsIn(e).every((jet) => e.args[0] === fieldSymbol(jet.field))
      ? false
      : Boolean(jetOf(e)) || childrenOf(e).some(recurse),
  );
  const rate = div(monomial, fieldSymbol(field));
  return (
    !outside(rate) &&
    !hasNonlocal(mul(rate, coefficient)) &&
    isReal(expand(mul(I, coefficient)), () => false) &&
    isReal(rate, () => true)
  );
}

export const DIRECTIONS = AXES.map((axis) => `along_${axis}`);

/** The classes that are told by the derivatives in a term. */
export const OPERATORS = new Map<string, Class>([
  ...DIRECTIONS.map((name, axis) => [name, having(({ axes }) => String(axes) === String(axis))] as const),
  ["mixed", having(({ axes, hasField }) => hasField && axes.length > 1)],
  ["diffusion", having(({ axes, count, hasField }) => hasField && axes.length > 0 && count >= 2)],
  ["convection", having(({ axes, count, hasField }) => hasField && axes.length > 0 && count < 2)],
  ["reaction", having(({ axes, hasField }) => hasField && axes.length === 0)],
]);

/** In a form, the narrower classes choose first, which is in this order. */
export const TERM_CLASSES = new Map<string, Class>([
  [
    "stiff",
    termByTerm((monomial, weight) => (isSpatial(monomial) ? (collect(weight, isVariable).get(ONE) ?? ZERO) : ZERO)),
  ],
  ["differential", wholeTerms((monomial) => isSpatial(monomial) && writtenRank(jetsIn(monomial)[0]))],
  ["phase", wholeTerms(turnsPhase)],
  ...OPERATORS,
  ["source", wholeTerms((monomial) => monomial === ONE)],
  ["linear", wholeTerms((monomial) => jetOf(monomial))],
  ["nonlinear", wholeTerms((monomial) => monomial !== ONE && !jetOf(monomial))],
]);
export const CORRECTION = "correction";

function classFor(name: string): Class | undefined {
  const { field, x, t } = readJetName(name);
  if (field !== "u" || t) return TERM_CLASSES.get(name);
  return wholeTerms((monomial) => monomial !== ONE && Math.max(...jetsIn(monomial).map(writtenRank)) === x);
}

/** What is left of a rate without those of these parts that the problem has named. */
export const unnamed = (names: readonly string[], { rate, parts }: Pick<Evolution, "rate" | "parts">): Expr =>
  sub(rate, sum(names.map((name) => parts?.get(name) ?? ZERO)));

/** Each part in turn, and last what is left. `rate` is without the `named` ones, and the classes share it out. */
export function shareOut(names: readonly string[], rate: Expr, named: Evolution["parts"], field?: string): Expr[] {
  let rest = rate;
  const shares = names.map((name) => {
    const [part, kind] = [named?.get(name), classFor(name)];
    if (part || !kind) return part ?? ZERO;
    const [taken, left] = kind(rest, field);
    rest = left;
    return taken;
  });
  return [...shares, rest];
}

/** Splits a rate of `form` into these parts, and a last one for the rest. A term joins the first class that fits. */
export function termSplitter(classes: readonly string[], form?: Form): (rate: Expr) => Expr[] {
  const laws = form?.laws.filter((law) => law.kind === "evolution") ?? [];
  const named = [...(laws[0]?.parts?.keys() ?? [])];
  // A tableau has no exact flows, which is all that phases are told apart for.
  const kinds = [...TERM_CLASSES.keys(), CORRECTION, ...named].filter((kind) => kind !== "phase");
  const stray = classes.find((name) => !kinds.includes(name) && (name === "phase" || !classFor(name)));
  if (stray) {
    const remedy = `${suggest(stray, ["u", "u_x", "u_xx", "u_xxx", ...kinds])} A problem can name others under \`parts\`.`;
    throw new InputError("this is no class of terms.", remedy, [stray]);
  }
  return (whole) => {
    if (classes.length === 0) return [whole];
    const parts = laws.find((law) => law.rate === whole)?.parts;
    const rate = unnamed(classes, { rate: whole, parts });
    const split = classes.includes(CORRECTION);
    const plain = split ? mapJets(rate, (jet) => (rankOf(jet) ? jetSymbol({ ...jet, plain: true }) : undefined)) : rate;
    return shareOut(classes, plain, parts)
      .map((share, k) => (classes[k] === CORRECTION ? sub(rate, plain) : share))
      .map((share) => mapJets(share, (jet) => jetSymbol({ ...jet, written: undefined })));
  };
}
