/**
 * A formula as a person would write it: factored, gathered where that is shorter, and in the usual order. An expression
 * cannot hold such a form, since it sorts its parts and multiplies numbers into sums, so the form is a tree of its own.
 */

import type { Fraction } from "fraction.js";
import { jetOf, jetsIn, rankOf, show } from "../../model/jets.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import {
  childrenOf,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  HALF,
  looksNegative,
  mul,
  neg,
  num,
  ONE,
  pow,
  product,
  sum,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { sizeOf } from "../../symbolic/size.ts";
import { isConstant, memoized } from "../../symbolic/traverse.ts";
import { asPower, factored } from "./factored.ts";
import { areIdentical, inCosines, inModuli, isModulus, isWave, joinHalfAngles } from "./identities.ts";

/** A sum in brackets has its `terms`. */
type Factor = { base: Expr; power: number; terms?: readonly Term[] };
type Term = { coefficient: Fraction; factors: readonly Factor[] };

/** A formula of more parts than this is read by no one, and is written as it stands. */
const MAX_SIZE = 600;

/** The kinds of factor, in the order in which a product has them. A weight is a parameter of the scheme, and a number a dimensionless one. */
const [SURD, UNIT, WEIGHT, PARAMETER, NUMBER, GRID, WAVE, FIELD, UNKNOWN] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const SCOPES: Record<string, number> = {
  scheme: WEIGHT,
  "~design": WEIGHT,
  number: NUMBER,
  grid: GRID,
  wave: UNKNOWN,
  "~node": FIELD,
};

const kindOf = memoized<number>((e, recurse) => {
  if (e.kind === "sym" && e.scope === "wave" && e.name === "i") return UNIT;
  if (isConstant(e) || isWave(e) || jetOf(e)) return isConstant(e) ? SURD : isWave(e) ? WAVE : FIELD;
  return e.kind === "sym" ? (SCOPES[e.scope] ?? PARAMETER) : Math.max(...childrenOf(e).map(recurse));
});

/** The kinds of factor by which the terms of a sum may be gathered. */
const GATHERINGS: ((kind: number) => boolean)[] = [
  (kind) => kind !== SURD && kind !== WEIGHT,
  (kind) => kind !== WAVE,
  (kind) => kind !== WAVE && kind !== SURD && kind !== WEIGHT,
  (kind) => kind === WAVE || kind === UNIT,
  (kind) => kind === FIELD,
  () => true,
];

/** Terms stand by falling powers of the unknown; then those for short steps and long waves come first. */
const placeOf = memoized<number[]>((term) => {
  const powers = factorsOf(term).map(asPower);
  const degree = (...kinds: number[]) => powers.reduce((n, [base, k]) => n + (kinds.includes(kindOf(base)) ? k : 0), 0);
  const inTime = powers.reduce((n, [base, k]) => n + (base.kind === "sym" && base.name === "dt" ? k : 0), 0);
  const height = Math.max(0, ...jetsIn(term).map(rankOf));
  return [-degree(UNKNOWN), inTime + degree(NUMBER), degree(WAVE), degree(WEIGHT, PARAMETER, GRID), height];
});

const byName = (a: Expr, b: Expr) => (show(a) < show(b) ? -1 : 1);

const inOrder = (a: Expr, b: Expr) =>
  placeOf(a)
    .map((place, k) => place - placeOf(b)[k])
    .find(Boolean) ?? byName(product(factorsOf(a)), product(factorsOf(b)));

const scaled = (terms: readonly Term[], by: Fraction): Term[] =>
  terms.map((term) => ({ ...term, coefficient: term.coefficient.mul(by) }));
const isNegative = ({ coefficient }: Term) => coefficient.s < 0n;
const MINUS = ONE.value.neg();

const meaningOf = (terms: readonly Term[]): Expr =>
  sum(
    terms.map(({ coefficient, factors }) =>
      mul(num(coefficient), ...factors.map(({ base, power, terms: own }) => pow(own ? meaningOf(own) : base, power))),
    ),
  );

function atomText(base: Expr, power: number): string {
  if (base.kind === "power" && base.exponent === HALF && power === 1) return `sqrt(${concise(base.base)})`;
  const text = show(pow(base, power));
  return base.kind === "call" && power === 1 && (text.includes("?") || TESTS.has(base.name)) ? `(${text})` : text;
}

function textOf(terms: readonly Term[], atom = atomText): string {
  const texts = terms.map(({ coefficient: { s, n, d }, factors }, k) => {
    const side = (whole: bigint, sign: number) => [
      ...(whole === 1n ? [] : [whole]),
      ...factors.flatMap(({ base, power, terms: own }) => {
        if (power * sign < 0) return [];
        if (!own) return atom(base, power * sign);
        const lead = own.find((term) => !isNegative(term)) ?? own[0];
        const inside = textOf(kindOf(base) === UNKNOWN ? own : [lead, ...own.filter((term) => term !== lead)], atom);
        return `(${inside})${power * sign > 1 ? `^${power * sign}` : ""}`;
      }),
    ];
    const [above, below] = [side(n, 1).join("*") || "1", side(d, -1)];
    const divisor = below.length > 1 ? `/(${below.join("*")})` : below.length ? `/${below[0]}` : "";
    return (s < 0n ? (k ? " - " : "-") : k ? " + " : "") + above + divisor;
  });
  return texts.join("") || "0";
}

/** The first of the shortest forms, with every name counted as three letters. */
function shortest(forms: readonly (readonly Term[])[]): readonly Term[] {
  const lengths = forms.map((form) => textOf(form, (_, power) => (power > 1 ? "xxx^n" : "xxx")).length);
  return forms[lengths.indexOf(Math.min(...lengths))];
}

/** `outside` times `inside`, with the factors of the latter drawn out. A lone sum loses its brackets. */
function asProduct(inside: Expr, outside: Expr = ONE): readonly Term[] {
  const found = factored(inside);
  const powers = new Map(found.powers);
  for (const [base, power] of factorsOf(outside).map(asPower)) powers.set(base, (powers.get(base) ?? 0) + power);
  let coefficient = found.coefficient.mul(coefficientOf(joinHalfAngles(powers)));
  const factors = [...powers].flatMap(([given, power]): Factor[] => {
    if (given.kind !== "sum") return power ? [{ base: given, power }] : [];
    const other = given.terms.flatMap(factorsOf).every((f) => isWave(asPower(f)[0])) && factored(inCosines(given));
    const [[cosines, times] = []] = other && other.powers.size === 1 ? other.powers : [];
    const better =
      other && times === 1 && cosines && shortest([gathered(given), gathered(cosines)]) !== gathered(given);
    const chosen = better ? cosines : given;
    const turned = isConstant(chosen) ? evaluate(chosen) < 0 : looksNegative(termsOf(chosen).toSorted(inOrder)[0]);
    const scale = mul(better ? num(other.coefficient) : 1, turned ? -1 : 1);
    coefficient = coefficient.mul(coefficientOf(pow(scale, power)));
    const base = turned ? neg(chosen) : chosen;
    return [{ base, power, terms: base.kind === "sum" ? gathered(base) : undefined }];
  });
  const term = { coefficient, factors: inPlace(factors) };
  const sums = term.factors.filter(({ terms }) => terms);
  if (sums.length !== 1 || !sums[0].terms || sums[0].power !== 1) return [term];
  // Surds stand over one denominator, as in (3 + sqrt(3))/6.
  if (isConstant(inside) && outside === ONE && coefficient.d > 1n) return [term];
  if (term.factors.length === 1) return shortest([scaled(sums[0].terms, coefficient), [term]]);
  // A denominator may be shorter inside the brackets, as in (theta - 1/2)*dt.
  const share = num(1, coefficient.d).value;
  const within = { ...sums[0], terms: scaled(sums[0].terms, share) };
  const moved = { coefficient: coefficient.div(share), factors: term.factors.map((f) => (f === sums[0] ? within : f)) };
  return kindOf(sums[0].base) === WEIGHT ? shortest([[term], [moved]]) : [term];
}

/** Sorts factors, takes the bars from even powers, and joins the square roots of numbers. */
function inPlace(factors: readonly Factor[]): Factor[] {
  const [atoms, sums] = [false, true].map((own) => factors.filter(({ terms }) => Boolean(terms) === own));
  const bare = ({ base, power }: Factor) => {
    const hasSign = isModulus(base) && atoms.some((other) => other.base === base.args[0]);
    const even = isModulus(base) && (hasSign || power % 2 === 0) ? power - (power % 2) : 0;
    return mul(pow(base, power - even), isModulus(base) ? pow(base.args[0], even) : 1);
  };
  const isRoot = ({ base, power }: Factor) => power === 1 && base.kind === "power" && isConstant(base);
  const roots = product(atoms.filter(isRoot).map(({ base }) => base));
  const others = factorsOf(product(atoms.filter((each) => !isRoot(each)).map(bare))).map(asPower);
  const place = ({ base, terms }: Factor) => kindOf(base) + (terms ? (kindOf(base) === NUMBER ? 1.5 : 0.5) : 0);
  return [
    ...(roots === ONE ? [] : [{ base: roots, power: 1 }]),
    ...others.map(([base, power]) => ({ base, power })),
    ...sums,
  ].sort(
    (a, b) =>
      place(a) - place(b) || (a.terms && b.terms ? a.terms.length - b.terms.length || byName(a.base, b.base) : 0),
  );
}

function gatheredBy(e: Expr, test: (kind: number) => boolean): Term[] | undefined {
  const groups = new Map<Expr, Expr[]>();
  for (const term of termsOf(e)) {
    const key = product(factorsOf(term).filter((factor) => test(kindOf(asPower(factor)[0]))));
    entryOf(groups, key, () => []).push(div(term, key));
  }
  if (groups.size < 2) return undefined;
  const first = ([key, terms]: [Expr, Expr[]]) => mul(key, terms.toSorted(inOrder)[0]);
  return [...groups].sort((a, b) => inOrder(first(a), first(b))).flatMap(([key, terms]) => asProduct(sum(terms), key));
}

/** The terms of a sum, gathered in the shortest way; but a polynomial in the unknown, by its powers. */
const gathered: (e: Expr) => readonly Term[] = memoized((e) => {
  if (e.kind !== "sum") return asProduct(e);
  const byUnknown = gatheredBy(e, (kind) => kind === UNKNOWN);
  const forms = byUnknown ? [byUnknown] : GATHERINGS.map((test) => gatheredBy(e, test));
  return shortest(forms.filter((form) => form !== undefined));
});

/** A leading minus goes into a difference of parameters, as in (theta - 1/2)*dt. */
function withoutMinus(term: Term): Term {
  const turns = ({ base, power, terms = [] }: Factor) =>
    Math.abs(power) === 1 && kindOf(base) === WEIGHT && terms.length === 2 && terms.some(isNegative);
  const k = isNegative(term) ? term.factors.findLastIndex(turns) : -1;
  if (k < 0) return term;
  const turned = { ...term.factors[k], terms: scaled(term.factors[k].terms ?? [], MINUS) };
  return { coefficient: term.coefficient.neg(), factors: term.factors.with(k, turned) };
}

/** A form stands only if the exact core finds it equal to its source. */
const formOf = memoized<readonly Term[] | undefined>((given) => {
  if (sizeOf(given) > MAX_SIZE) return undefined;
  const e = inModuli(given);
  const form = e.kind === "sum" && !isConstant(e) ? shortest([asProduct(e), gathered(e)]) : asProduct(e);
  return areIdentical(meaningOf(form), given) ? form : undefined;
});

/** The sum of some parts, in their order, each written as briefly as it can be. */
export function concise(...parts: Expr[]): string {
  const texts = parts
    .filter((part) => part !== ZERO)
    .map((part) => {
      const form = formOf(part);
      if (!form) return show(part);
      const weighted = form.length === 1 && form[0].factors.every(({ base }) => kindOf(base) !== WAVE);
      const isDifference = form.length === 2 && isNegative(form[0]) && !isNegative(form[1]) && kindOf(part) !== UNKNOWN;
      return textOf(weighted ? form.map(withoutMinus) : isDifference ? form.toReversed() : form);
    });
  return texts.join(" + ").replaceAll(" + -", " - ") || "0";
}
