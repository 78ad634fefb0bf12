/** The truncation error of the whole step, and the modified equation, as formulas. */
import { inProblemFields } from "../../analyze/equations.ts";
import { brief } from "../../analyze/figures.ts";
import { commutatorsOf, commutatorsText, shareOfError } from "../../analyze/order/commutators.ts";
import type { ErrorTerm } from "../../analyze/truncation/leading.ts";
import { lastPlaceIn } from "../../analyze/truncation/rounding.ts";
import { keepsGuards } from "../../analyze/truncation/ties.ts";
import { plainLaw, type Truncation } from "../../analyze/truncation/truncation.ts";
import { hasConstantCoefficients } from "../../analyze/volumes/limits.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { type Law, statedLaws, withVelocities } from "../../derive/rewrite/form.ts";
import { readVolumes } from "../../derive/volumes/volumes.ts";
import { fieldSymbol, hasJets, jetsIn, rankOf, show, totalDerivative } from "../../model/jets.ts";
import { attempt } from "../../symbolic/attempt.ts";
import { add, childrenOf, type Expr, factorsOf, mul, num, product, sum, ZERO } from "../../symbolic/expr.ts";
import { type Accumulator, addTo, expressionOf, type Polynomial } from "../../symbolic/sparse.ts";
import { memoized } from "../../symbolic/traverse.ts";
import { inapplicable, type StepErrorReport } from "./analysis.ts";
import { type Abbreviations, joined } from "./formulas.ts";

/** A formula of more symbols and operations than this is not written. */
const MAX_SIZE = 2500;

const sizeOf = memoized<number>((e, size) => childrenOf(e).reduce((total, child) => total + size(child), 1));

/** A polynomial as a sum over its products of fields. Undefined if it is too long to write. */
export function byFields(p: Polynomial): Expr | undefined {
  const groups = new Map<Expr, Accumulator>();
  for (const [monomial, coefficient] of p) {
    const factors = monomial.kind === "sum" ? [monomial] : factorsOf(monomial);
    const [fields, rest] = [true, false].map((own) => product(factors.filter((factor) => own === hasJets(factor))));
    groups.set(fields, (groups.get(fields) ?? new Map()).set(rest, coefficient));
  }
  const e =
    p.size < MAX_SIZE ? sum([...groups].map(([fields, weight]) => mul(fields, expressionOf(weight)))) : undefined;
  return e && sizeOf(e) <= MAX_SIZE ? e : undefined;
}

/** A term in dt alone is often a multiple of the next derivative in time, or is short once that is taken out. */
function withTimeDerivative(program: LocalProgram, { solutions, whole }: Truncation, law: Law, term: ErrorTerm) {
  const { coefficient, h, dt } = term;
  // The samples that would prune the rest lie in one case only.
  if (typeof whole === "object" && whole.forks?.length) return;
  if (!solutions || h !== 0 || dt <= 0 || law.kind !== "evolution" || law.quantity !== fieldSymbol(law.field)) return;
  const count = dt + (law.secondOrder ? 2 : 1);
  const next = solutions.reduce(totalDerivative(inProblemFields(program, law.field), "t", count));
  const height = (monomial: Expr) => Math.max(0, ...jetsIn(monomial).map((jet) => rankOf(jet) + jet.t));
  const [[highest, weight] = []] = [...next].sort(([a], [b]) => height(b) - height(a));
  const share = highest && weight && coefficient.get(highest)?.div(weight);
  const rest = share && solutions.pruned(addTo(new Map(coefficient), next, share.neg()));
  return share && rest && 3 * rest.size <= 2 * coefficient.size
    ? { lead: mul(num(share), fieldSymbol(law.field, 0, count)), rest }
    : undefined;
}

/** How much of the term in dt a splitting's commutators make up. */
function ofSplitting(program: LocalProgram, truncation: Truncation): string[] {
  const commutators = commutatorsOf(program);
  const { whole } = truncation;
  if (!commutators || typeof whole !== "object") return [];
  const text = `${commutatorsText(commutators)}, where [A, B] = A'B - B'A`;
  const share = shareOfError(commutators, program, truncation);
  if (share === "all") return [`The term in dt is made of the parts' commutators: it equals ${text}.`];
  if (share === "none") return ["The parts commute to this order, so the term in dt is that of their own rules."];
  return [`With exact flows, the term in dt would be the parts' commutators, ${text}.`];
}

export function describeStepError(program: LocalProgram, truncation: Truncation, data: Abbreviations): StepErrorReport {
  const { whole, inSpace, terms } = truncation;
  const volumes = program.scheme.space.volumes && readVolumes(program.scheme);
  if ((volumes?.reconstruction.tangents?.length ?? 1) > 1)
    return inapplicable(
      "The limiter has a kink at r = 1, so the error is that of one slope or the other, as listed under Space.",
    ).stepError;
  const text = (e: Expr) => show(data.shorten(e));
  const written = (term: ErrorTerm, p: Polynomial, lead: Expr, sign: number) => {
    const e = byFields(p);
    return e && text(mul(sign, term.grade, add(lead, withVelocities(program.form, e))));
  };
  const orOrder = (formula: string | undefined, { grade }: ErrorTerm) => formula ?? `O(${show(grade)})`;
  const equations = statedLaws(program.form).map((law) => {
    const own = terms.filter(({ field }) => field === law.field);
    const formulas = own.map((term) => {
      const short = attempt(() => withTimeDerivative(program, truncation, law, term));
      return typeof short === "object"
        ? written(term, short.rest, short.lead, 1)
        : written(term, term.coefficient, ZERO, 1);
    });
    const plain = plainLaw(program, law);
    // Beside a term such as h^2/dt, the smaller h^2 would need the correction that the first one makes to it.
    const largest = own.filter((b) => !own.some((a) => a.h <= b.h && a.dt <= b.dt && a.total < b.total));
    const change = (sign: number) => largest.map((term) => orOrder(written(term, term.coefficient, ZERO, sign), term));
    const rate = (quantity: Expr, order: number) =>
      jetsIn(quantity).length > 0 && quantity.kind !== "sym"
        ? `diff(${text(quantity)}, t)`
        : text(totalDerivative(quantity, "t", order));
    return {
      field: law.field,
      terms: own.map(({ h, dt }, k) => ({ h, dt, formula: formulas[k] ?? null })),
      residual: joined(own.map((term, k) => orOrder(formulas[k], term))),
      modified:
        plain.kind === "evolution"
          ? `${rate(plain.quantity, plain.secondOrder ? 2 : 1)} = ${joined([text(plain.rate), ...change(-1)])}`
          : `${joined([text(plain.residual), ...change(1)])} = 0`,
    };
  });
  if (typeof whole !== "object" && typeof inSpace !== "object")
    return inapplicable(`It is not derived, since ${whole}.`).stepError;
  const unit = lastPlaceIn(program.scheme);
  const forks = typeof whole === "object" ? (whole.forks ?? []) : [];
  const notes = [
    ...(typeof whole === "object" ? [] : [`Only the terms in h: those in dt are not derived, since ${whole}.`]),
    ...ofSplitting(program, truncation),
    ...(forks.length ? [`Away from the zeros of ${new Intl.ListFormat("en").format(forks.map(text))}.`] : []),
    ...(keepsGuards(program)
      ? [
          "For differences of nodes that are small beside the guards against division by zero. Larger ones change the constants.",
        ]
      : []),
    ...(volumes && !hasConstantCoefficients(program.problem) ? ["For small waves, with frozen coefficients."] : []),
    ...(unit ? [`For decimals that are rounded to within ${brief(unit)}.`] : []),
    ...(program.space.knots ? ["For equal cells."] : []),
  ];
  return { status: unit ? "numerical" : "exact", ...(notes.length > 0 && { note: notes.join(" ") }), equations };
}
