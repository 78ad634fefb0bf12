/**
 * The error of a splitting with exact flows. The logarithm of their product is dt times the sum of the parts, and then
 * nested commutators (Baker, Campbell and Hausdorff). They are given in Lyndon's basis, as in Reutenauer (1993).
 */
import { withParts } from "../../derive/parts/named.ts";
import type { LocalProgram, Program } from "../../derive/program/program.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { Pattern } from "../../derive/time/pattern.ts";
import { DT, fieldSymbol, jetOf, mapJets, show, spaceDerivative, T } from "../../model/jets.ts";
import { atValues, parameterValues } from "../../model/parameters.ts";
import { resultOrReason } from "../../symbolic/attempt.ts";
import { derivation } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { decimal, type Expr, mul, num, ONE, pow, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { combinations } from "../../symbolic/lists.ts";
import { expressionOf } from "../../symbolic/sparse.ts";
import { mapSymbols, substitute } from "../../symbolic/traverse.ts";
import { inProblemFields } from "../step/equations.ts";
import type { Truncation } from "../truncation/truncation.ts";

/** The weight of each product of parts. A part is one letter. */
type Words = Map<string, number>;
type Bracket = number | readonly [Bracket, Bracket];

export interface Commutators {
  parts: readonly string[];
  /** The power of dt that the commutators have in the truncation error. */
  order: number;
  terms: readonly { weight: Expr; bracket: Bracket }[];
}

const MAX_WORDS = 2500;
const ROUND_OFF = 1e-11;

function addTo(total: Words, words: Words, scale: number): Words {
  for (const [word, weight] of words) total.set(word, (total.get(word) ?? 0) + scale * weight);
  return total;
}

const letter = (part: number) => String.fromCharCode(65 + part);
const factorial = (k: number): number => (k ? k * factorial(k - 1) : 1);

/** The commutator of a Lyndon word. The word is split before its lexicographically least proper suffix. */
function bracketOf(word: string): Bracket {
  if (word.length === 1) return word.charCodeAt(0) - 65;
  const [ending] = [...word]
    .map((_, k) => word.slice(k))
    .slice(1)
    .sort();
  return [bracketOf(word.slice(0, -ending.length)), bracketOf(ending)];
}

function wordsOf(bracket: Bracket): Words {
  if (typeof bracket === "number") return new Map([[letter(bracket), 1]]);
  const [a, b] = bracket.map(wordsOf);
  const times = (left: Words, right: Words): Words =>
    new Map([...left].flatMap(([u, p]) => [...right].map(([v, q]) => [u + v, p * q] as const)));
  return addTo(times(a, b), times(b, a), -1);
}

/** A weight as a short fraction if it is one, and otherwise as a decimal. */
function weightOf(value: number): Expr {
  const near = decimal(value).value.simplify(1e-13);
  return near.d < 1e5 ? num(near) : decimal(value);
}

/** The leading commutators in the truncation error of a program's splitting, if it has two parts or more. */
export function commutatorsOf({ time: { flows = [] }, scheme }: Program): Commutators | undefined {
  const parts = [...new Set(flows.map(({ part }) => part))];
  const values = parameterValues(scheme.parameters);
  const factors = flows.map(({ part, share }) => ({
    part: letter(parts.indexOf(part)),
    share: evaluate(share, values),
  }));
  const totalOf = (part: string) => factors.reduce((total, each) => total + (each.part === part ? each.share : 0), 0);
  // The weights of a word's beginnings, as the flows add their letters to them. The last flow stands first.
  const inProduct = (word: string[]) =>
    factors.reduceRight(
      (before, { part, share }) =>
        before.map((total, end) => {
          let weight = total;
          for (let n = 1; word[end - n] === part; n++) weight += (before[end - n] * share ** n) / factorial(n);
          return weight;
        }),
      [1, ...word.map(() => 0)],
    )[word.length];
  const inExponential = (word: string[]) =>
    word.reduce((weight, part) => weight * totalOf(part), 1) / factorial(word.length);
  for (let length = 2; parts.length > 1 && parts.length ** length <= MAX_WORDS; length++) {
    // The first words by which the product misses the exponential of the sum are those of its logarithm too.
    const words = combinations<string>(Array(length).fill(parts.map((_, k) => letter(k))));
    const logarithm: Words = new Map(words.map((word) => [word.join(""), inProduct(word) - inExponential(word)]));
    // The least word of a sum of commutators is a Lyndon word, whose own commutator has no lesser one.
    const terms = [...logarithm.keys()].flatMap((word) => {
      const weight = logarithm.get(word) ?? 0;
      if (Math.abs(weight) < ROUND_OFF) return [];
      addTo(logarithm, wordsOf(bracketOf(word)), -weight);
      return [{ weight: weightOf(-weight), bracket: bracketOf(word) }];
    });
    if (terms.length) return { parts, order: length - 1, terms };
  }
  return undefined;
}

export function commutatorsText({ parts, order, terms }: Commutators): string {
  const text = (bracket: Bracket): string =>
    typeof bracket === "number" ? parts[bracket] : `[${bracket.map(text).join(", ")}]`;
  const brief = (weight: Expr) =>
    weight.kind === "num" && weight.value.d > 1e5 ? evaluate(weight).toPrecision(5) : show(weight);
  const all = terms.map(({ weight, bracket }) => `${brief(weight)}*${text(bracket)}`);
  return `${show(pow(DT, order))}*(${all.join(" + ").replaceAll("+ -", "- ")})`;
}

/** Takes the commutators of the parts of the equation itself, and says whether they are none or all of the derived term in dt. */
export function shareOfError(
  commutators: Commutators,
  program: LocalProgram,
  { solutions, terms }: Truncation,
): "none" | "all" | undefined {
  const { scheme, problem } = program;
  const { form } = withParts((_, own) => ({ scheme, problem: own, form: firstOrderForm(own) }), scheme, problem);
  const laws = form.laws.filter((law) => law.kind === "evolution");
  const fields = form.fields.map(({ name }) => name);
  const direct = fields.every((field, i) => laws[i]?.quantity === fieldSymbol(field));
  if (!solutions || !direct || String(fields) !== String(program.form.fields.map(({ name }) => name))) return undefined;
  const pattern = new Pattern(`u_t = ${Object.keys(scheme.time.parts ?? {}).join(" + ")}`, problem.domain.length);
  // Each part has a time of its own, which only its flow moves.
  const clocks = commutators.parts.map((name) => sym(name, "clock"));
  const vectorOf = (bracket: Bracket): Expr[] => {
    if (typeof bracket === "number")
      return laws.map((law) =>
        substitute(pattern.match(law).get(commutators.parts[bracket]) ?? ZERO, T, clocks[bracket]),
      );
    const [a, b] = bracket.map(vectorOf);
    const along = (e: Expr, vector: Expr[], of: Bracket) =>
      derivation(e, (symbol) => {
        const jet = jetOf(symbol);
        if (jet) return spaceDerivative(vector[fields.indexOf(jet.field)], jet);
        return typeof of === "number" && symbol === clocks[of] ? ONE : ZERO;
      });
    return a.map((_, i) => sub(along(a[i], b, bracket[1]), along(b[i], a, bracket[0])));
  };
  const shares = resultOrReason(() => {
    const vectors = commutators.terms.map(({ weight, bracket }) => vectorOf(bracket).map((e) => mul(weight, e)));
    return fields.map((field, i) => {
      const own = terms.filter((term) => term.field === field && term.h === 0 && term.dt === commutators.order);
      const total = mapSymbols(sum(vectors.map((vector) => vector[i])), (symbol) =>
        clocks.includes(symbol) ? T : undefined,
      );
      const written = mapJets(total, (jet) => spaceDerivative(inProblemFields(program, jet.field), jet));
      const derived = sum(own.map(({ coefficient }) => expressionOf(coefficient)));
      const leaves = (e: Expr) => !solutions.vanishes(solutions.reduce(sub(atValues(written, scheme.parameters), e)));
      return { none: !leaves(ZERO), all: !leaves(derived) };
    });
  });
  return (["none", "all"] as const).find((key) => typeof shares === "object" && shares.every((each) => each[key]));
}
