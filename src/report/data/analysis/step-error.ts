/** The truncation error of the whole step, and the modified equation, as formulas. */

import { concise } from "../../../analyze/algebra/concise.ts";
import { isDesigned } from "../../../analyze/design/family.ts";
import { brief } from "../../../analyze/figures.ts";
import type { Verdict } from "../../../analyze/findings.ts";
import { commutatorsOf, commutatorsText, shareOfError } from "../../../analyze/order/commutators.ts";
import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import { linearError, testPolynomials } from "../../../analyze/stability/test-equation.ts";
import { inProblemFields } from "../../../analyze/step/equations.ts";
import type { ErrorTerm } from "../../../analyze/truncation/leading.ts";
import { lastPlaceIn } from "../../../analyze/truncation/rounding.ts";
import { isStep } from "../../../analyze/truncation/series.ts";
import type { Solutions } from "../../../analyze/truncation/solutions.ts";
import { keepsGuards } from "../../../analyze/truncation/ties.ts";
import { plainLaw, type Truncation } from "../../../analyze/truncation/truncation.ts";
import { hasConstantCoefficients } from "../../../analyze/volumes/limits.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { type Law, partsOf, statedLaws, withVelocities } from "../../../derive/rewrite/form.ts";
import { readVolumes } from "../../../derive/volumes/volumes.ts";
import { DT, fieldSymbol, H, hasJets, jetsIn, rankOf, show, totalDerivative } from "../../../model/jets.ts";
import { resultOrReason } from "../../../symbolic/attempt.ts";
import { entryOf } from "../../../symbolic/cache.ts";
import { expand } from "../../../symbolic/expand.ts";
import {
  add,
  compare,
  div,
  type Expr,
  factorsOf,
  mul,
  neg,
  num,
  pow,
  product,
  sum,
  ZERO,
} from "../../../symbolic/expr.ts";
import { content } from "../../../symbolic/simplify.ts";
import { sizeOf } from "../../../symbolic/size.ts";
import { type Accumulator, expressionOf, type Polynomial, polynomialOf, termsWhere } from "../../../symbolic/sparse.ts";
import { dependsOn, substitute } from "../../../symbolic/traverse.ts";
import { type Abbreviations, joined } from "../notation/formulas.ts";
import { inapplicable, noteOf, type StepErrorReport } from "./report.ts";

/** A formula of more symbols and operations than this is not written. */
const MAX_SIZE = 2500;
/** In a longer error, terms stay with their powers of h and dt. */
const FEW_FIELDS = 6;

const fieldsOf = (monomial: Expr) =>
  product((monomial.kind === "sum" ? [monomial] : factorsOf(monomial)).filter(hasJets));
const isWeight = (e: Expr) => dependsOn(e, isDesigned);

function groupsByFields(p: Polynomial): Map<Expr, Accumulator> {
  const groups = new Map<Expr, Accumulator>();
  for (const [monomial, coefficient] of p)
    entryOf(groups, fieldsOf(monomial), () => new Map()).set(div(monomial, fieldsOf(monomial)), coefficient);
  return groups;
}

/** A polynomial as a sum over its products of fields. Undefined if it is too long to write. */
function byFields(p: Polynomial): Expr | undefined {
  const groups = groupsByFields(p);
  const e =
    p.size < MAX_SIZE ? sum([...groups].map(([fields, weight]) => mul(fields, expressionOf(weight)))) : undefined;
  return e && sizeOf(e) <= MAX_SIZE ? e : undefined;
}

/** A term in dt is often a multiple of a derivative in time, or is short once that is taken out. */
function withTimeDerivative(program: LocalProgram, solutions: Solutions, law: Law, term: ErrorTerm) {
  const { coefficient, h, dt } = term;
  if (h > 0 || dt <= 0 || law.kind !== "evolution" || law.quantity !== fieldSymbol(law.field)) return;
  // A term such as dt^2/h^2 comes from a difference in time that stands in the place of one in space.
  const count = h ? dt : dt + (law.secondOrder ? 2 : 1);
  const next = solutions.reduce(totalDerivative(inProblemFields(program, law.field), "t", count));
  const height = (monomial: Expr) => Math.max(0, ...jetsIn(monomial).map((jet) => rankOf(jet) + jet.t));
  const [[highest, weight] = []] = [...next].sort(([a], [b]) => height(b) - height(a));
  if (!highest || !weight) return;
  const isShare = (e: Expr) =>
    !dependsOn(e, ({ scope }) => !/^(constant|~design)$/.test(scope) && !(h && scope === "problem"));
  const shares = [...coefficient].map(([monomial, c]) => mul(num(c.div(weight)), div(monomial, highest)));
  const share = sum(shares.filter(isShare));
  const rest = solutions.pruned(solutions.times(polynomialOf(neg(share)), next, new Map(coefficient)));
  // The derivative is worth writing if it saves a third of the terms.
  return 3 * rest.size <= 2 * coefficient.size
    ? { lead: mul(share, fieldSymbol(law.field, 0, count)), rest }
    : undefined;
}

/** Terms of several grades with the same fields are written as one, if they differ by dimensionless numbers. */
function merged(program: LocalProgram, terms: readonly ErrorTerm[]): { joint: Expr[]; rest: ErrorTerm[] } {
  const parts = terms.map(({ coefficient }) => groupsByFields(coefficient));
  const all = new Set(parts.flatMap((part) => [...part.keys()]));
  const joint = [...(all.size <= FEW_FIELDS && !lastPlaceIn(program.scheme) ? all : [])].flatMap((fields) => {
    const weights = terms.flatMap(({ grade }, k) => {
      const weight = parts[k].get(fields);
      return weight ? mul(grade, expressionOf(weight)) : [];
    });
    const scale =
      weights.length > 1 && product(factorsOf(content([expand(weights[0])])).filter((each) => !isWeight(each)));
    const ratio = scale && dimensionlessOf(program).inNumbers(expand(div(sum(weights), scale)));
    if (!scale || !ratio || dependsOn(ratio, isStep)) return [];
    for (const part of parts) part.delete(fields);
    return mul(scale, ratio, fields);
  });
  const left = (k: number) => termsWhere(terms[k].coefficient, (monomial) => parts[k].has(fieldsOf(monomial)));
  return {
    joint,
    rest: terms.map((term, k) => ({ ...term, coefficient: left(k) })).filter((term) => term.coefficient.size),
  };
}

/** How much of the term in dt a splitting's commutators make up. */
function splittingNote(program: LocalProgram, truncation: Truncation): string | undefined {
  const commutators = commutatorsOf(program);
  if (!commutators || typeof truncation.whole !== "object") return undefined;
  const text = `${commutatorsText(commutators)}, where [A, B] = A'B - B'A`;
  const share = shareOfError(commutators, program, truncation);
  if (share === "all") return `The term in dt is made of the parts' commutators: it equals ${text}.`;
  if (share === "none") return "The parts commute to this order, so the term in dt is that of their own rules.";
  return `With exact flows, the term in dt would be the parts' commutators, ${text}.`;
}

/** A law as an equation, with some terms added to its rate or its residual. */
function lawWith(law: Law, added: readonly string[], text: (e: Expr) => string): string {
  if (law.kind !== "evolution") return `${joined([text(law.residual), ...added])} = 0`;
  const { quantity, secondOrder, rate } = law;
  const left =
    hasJets(quantity) && quantity.kind !== "sym"
      ? `diff(${text(quantity)}, t)`
      : text(totalDerivative(quantity, "t", secondOrder ? 2 : 1));
  return `${left} = ${joined([text(rate), ...added])}`;
}

/** `solutions` let a term be written with a derivative in time. A family has its modified equation in those too. */
export function equationsWith(
  program: LocalProgram,
  terms: readonly ErrorTerm[],
  solutions: Solutions | undefined,
  { shorten, text }: Abbreviations,
  isFamily = false,
): StepErrorReport["equations"] {
  const written = (term: ErrorTerm, p: Polynomial, lead: Expr, sign: number) => {
    const e = byFields(p);
    return e && concise(shorten(mul(sign, term.grade, add(lead, withVelocities(program.form, e)))));
  };
  const orOrder = (formula: string | undefined, { grade }: ErrorTerm) => formula ?? `O(${show(grade)})`;
  return statedLaws(program.form).map((law) => {
    const ofLaw = terms
      .filter(({ field }) => field === law.field)
      .sort((a, b) => a.dt - b.dt || a.h - b.h || compare(a.grade, b.grade));
    const briefly = (term: ErrorTerm, sign: number) => {
      const short = solutions && resultOrReason(() => withTimeDerivative(program, solutions, law, term));
      return typeof short === "object"
        ? written(term, short.rest, short.lead, sign)
        : written(term, term.coefficient, ZERO, sign);
    };
    const formulas = ofLaw.map((term) => briefly(term, 1));
    // Beside a term such as h^2/dt, the smaller h^2 would need the correction that the first one makes to it.
    const largest = ofLaw.filter((b) => !ofLaw.some((a) => a.h <= b.h && a.dt <= b.dt && a.total < b.total));
    const { joint, rest } = merged(program, largest);
    const plain = plainLaw(program, law);
    const sign = plain.kind === "evolution" ? -1 : 1;
    const changedBy = (added: readonly string[]) => lawWith(plain, added, text);
    const dimensionless = changedBy([
      ...joint.map((e) => concise(shorten(mul(sign, withVelocities(program.form, e))))),
      ...rest.map((term) => orOrder(written(term, term.coefficient, ZERO, sign), term)),
    ]);
    const inTime = isFamily && changedBy(largest.map((term) => orOrder(briefly(term, sign), term)));
    return {
      field: law.field,
      terms: ofLaw.map(({ h, dt }, k) => ({ h, dt, formula: formulas[k] ?? null })),
      residual: joined(ofLaw.map((term, k) => orOrder(formulas[k], term))),
      modified: dimensionlessOf(program).spelledOut(dimensionless),
      ...(joint.length > 0 && { dimensionless }),
      ...(inTime && inTime !== dimensionless && { inTime }),
    };
  });
}

export function describeStepError(program: LocalProgram, truncation: Truncation, data: Abbreviations): StepErrorReport {
  const { whole, inSpace, terms } = truncation;
  const volumes = program.scheme.space.volumes && readVolumes(program.scheme);
  if ((volumes?.reconstruction.tangents?.length ?? 1) > 1)
    return inapplicable(
      "The limiter has a kink at r = 1, so the error is that of one slope or the other, as listed under Space.",
    ).stepError;
  if (typeof whole !== "object" && typeof inSpace !== "object")
    return inapplicable(`It is not derived, since ${whole}.`).stepError;
  const unit = lastPlaceIn(program.scheme);
  const forks = typeof whole === "object" ? (whole.forks ?? []) : [];
  // The samples that would prune a term in a derivative in time lie in one case only.
  const equations = equationsWith(program, terms, forks.length ? undefined : truncation.solutions, data);
  const note = noteOf(
    typeof whole !== "object" && `Only the terms in h: those in dt are not derived, since ${whole}.`,
    splittingNote(program, truncation),
    forks.length && `Away from the zeros of ${new Intl.ListFormat("en").format(forks.map(data.text))}.`,
    keepsGuards(program) &&
      "For differences of nodes that are small beside the guards against division by zero. Larger ones change the constants.",
    volumes && !hasConstantCoefficients(program.problem) && "For small waves, with frozen coefficients.",
    unit && `For decimals that are rounded to within ${brief(unit)}.`,
    program.space.knots && "For equal cells.",
  );
  return { status: unit ? "numerical" : "exact", ...note, equations };
}

function timeResidual({ order }: Verdict, program: LocalProgram): string | undefined {
  const [error, ...others] = testPolynomials(program).map((each) => linearError(each));
  if (!error || error.order !== order.time || others.some((other) => other?.constant !== error.constant))
    return undefined;
  const [law] = program.form.laws;
  const quantity = substitute(partsOf(law)[0], H, ZERO);
  const name = quantity === fieldSymbol(law.field) ? law.field : `(${show(quantity)})`;
  return `${show(mul(error.constant, pow(DT, error.order)))} * ${name}_${"t".repeat(error.order + 1)}`;
}

/** The leading residual of each law in space, and that in time for a linear problem. */
export function describeResiduals(
  program: LocalProgram,
  verdict: Verdict,
  truncation: Truncation,
  data: Abbreviations,
) {
  const inSpace = program.form.laws.flatMap(({ field }) => {
    const terms = truncation.terms.filter((term) => term.field === field && term.dt === 0);
    const written = terms.map(({ grade, coefficient }) => {
      const e = byFields(coefficient);
      return e ? show(mul(grade, data.shorten(e))) : `O(${show(grade)})`;
    });
    return terms.length ? [[field, joined(written)]] : [];
  });
  return { space: Object.fromEntries(inSpace), time: timeResidual(verdict, program) };
}
