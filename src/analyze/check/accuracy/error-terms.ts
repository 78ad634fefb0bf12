/** Weighs the measured sizes of the leading error terms against the derived ones, and gives the verdict on that claim. */

import type { Program } from "../../../derive/program/program.ts";
import { shellsOf } from "../../../derive/rewrite/conservative.ts";
import { add, type Expr, mul, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { expressionOf } from "../../../symbolic/sparse.ts";
import { powersText } from "../../order/paths.ts";
import type { ErrorTerm } from "../../truncation/leading.ts";
import { lastPlaceIn } from "../../truncation/rounding.ts";
import { hasTies, keepsGuards } from "../../truncation/ties.ts";
import { hasConstantCoefficients } from "../../volumes/limits.ts";
import { type Conjecture, type Outcome, unchecked } from "../claim.ts";
import { type Estimate, NO_RUN, tried, Unprobed } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { combined, PLANS, type StudyPlan, type Term, TermStudy } from "./term-study.ts";

/** A measurement counts if its doubt is below this share of it, and no better one is sought below the second. */
const [USABLE, SHARP] = [0.03, 1e-3];
const MAX_ORDER = 10;
/** No further grid is begun after this much work, counted as nodes times steps. */
const ALLOWANCE = 300_000;

/** A study that has come near no finding on this many grids is given up. */
const PATIENCE = 5;

/** What a study says of a term. `share` is its relative uncertainty. One that refutes the term has the `ratio` of measured to derived. */
interface Finding {
  share: number;
  ratio?: number;
}

const NOTHING: Finding = { share: USABLE };
const refutes = (finding?: Finding) => finding?.ratio !== undefined;

/** Compares a term with what a study measures of it. With `finest`, the extrapolation must take in the finest grid. */
function compared(study: TermStudy, term: Term, terms: readonly Term[], finest = false): Finding {
  const measured = study.onGrids(term, terms);
  const { formulas } = term;
  if (!formulas) {
    const limits = measured.map((onGrids) => study.limit(onGrids));
    return { share: Math.min(...limits.map(({ value, doubt }) => doubt / Math.abs(value) || USABLE)) };
  }
  const [initial, later] = [false, true].map((each) => study.predicted(formulas, each));
  const equations = measured.map((onGrids, e) => {
    // The gap to the later values hardly depends on the time, and the one to the initial values needs no differences.
    const gaps = [initial[e], later[e]].map((predicted) => {
      const differences = onGrids.map((each, i) => combined([1, -1], [each, predicted[i]]));
      return study.limit(differences, finest);
    });
    const { value, doubt } = gaps[1].doubt < gaps[0].doubt ? gaps[1] : gaps[0];
    const claimed = study.limit(initial[e]).value;
    const size = Math.max(Math.abs(claimed + value), Math.abs(claimed));
    const allowed = 20 * doubt + (doubt < SHARP * size ? USABLE / 2 : 0.2) * size;
    return { claimed, ratio: 1 + value / claimed, gap: Math.abs(value), allowed, size, doubt };
  });
  const wrong = equations.find(({ gap, allowed }) => gap > allowed);
  // A few coarse grids may agree on a false limit, which no finer one would then correct.
  if (wrong)
    return finest ? { share: wrong.doubt / wrong.size, ratio: wrong.ratio } : compared(study, term, terms, true);
  const shares = equations.filter(({ claimed }) => claimed).map(({ gap, doubt, size }) => Math.max(gap, doubt) / size);
  return shares.length ? { share: Math.max(...shares) } : NOTHING;
}

/** One study may settle on a false limit by chance. A refutation takes two, and a sharper result than any that confirms. */
function weighed(findings: readonly Finding[]): Finding {
  const sorted = findings.toSorted((a, b) => a.share - b.share);
  const against = sorted.filter((each, k) => refutes(each) && each.ratio !== sorted[k - 1]?.ratio);
  const confirming = sorted.find((each) => !refutes(each)) ?? NOTHING;
  return against.length > 1 && against[1].share < confirming.share ? against[0] : confirming;
}

/** The powers of h and of dt that the runs show, whatever was derived. */
function ordersIn(studies: readonly TermStudy[], inSpace: boolean): { space?: number; time?: number } {
  const isDistinct = (study: TermStudy, data: readonly Estimate[]) => {
    const { value, doubt } = study.limit(data);
    // Coarse grids may agree by chance on a limit that the finest one is nowhere near.
    const gap = Math.abs(data[data.length - 1].value - value);
    return doubt < (USABLE / 10) * Math.abs(value) && gap < Math.abs(value) / 2;
  };
  const lowest = (from: number, termOf: (order: number) => Term, others: Term[]) =>
    range(from, MAX_ORDER).find((order) =>
      studies.some(
        (study) => tried(() => study.onGrids(termOf(order), others).some((data) => isDistinct(study, data))) === true,
      ),
    );
  const time = lowest(1, (dt) => ({ h: 0, dt }), []);
  return { time, space: inSpace ? lowest(0, (h) => ({ h, dt: 0 }), [{ h: 0, dt: time ?? 1 }]) : undefined };
}

/** Only fine grids keep the differences that read a run on one branch of a limiter, and only low waves stay below a guard. */
function plansFor({ twin: { program } }: CompiledStep): readonly StudyPlan[] {
  const plans = PLANS.filter(({ finer }) => finer === 1 || program.problem.domain.length === 1);
  if (hasTies(program)) return plans.toSorted((a, b) => b.finer - a.finer);
  return keepsGuards(program) ? plans.map((plan) => ({ ...plan, height: 3e-4 })) : plans;
}

/** Runs one study after another, until each of the `sought` terms is sharply confirmed or the allowance is spent. */
function measure(sought: readonly Term[], terms: readonly Term[], step: CompiledStep) {
  const open = new Set(sought);
  const findings = new Map(sought.map((term): [Term, Finding[]] => [term, []]));
  const studies: TermStudy[] = [];
  const goesOn = () => open.size > 0 && studies.reduce((total, { work }) => total + work, 0) < ALLOWANCE;
  let ran = open.size === 0;
  for (const plan of plansFor(step)) {
    if (!goesOn()) break;
    const study = new TermStudy(step, terms, plan);
    const best = new Map<Term, Finding>();
    studies.push(study);
    /** Takes what the grids so far show, and says whether a further one is promising. */
    const record = (term: Term) => {
      const finding = compared(study, term, terms);
      ran = true;
      // A refutation that a further grid does not repeat was a false limit.
      if (!refutes(finding) && refutes(best.get(term))) best.delete(term);
      if (finding.share < (best.get(term) ?? NOTHING).share) best.set(term, finding);
      if (!refutes(finding) && finding.share < (term.formulas ? SHARP : USABLE / 3)) open.delete(term);
      return finding.share < 10 * USABLE && finding !== NOTHING;
    };
    tried(() => {
      const isPromising = () => [...open].map(record).includes(true) || study.gridCount < PATIENCE;
      while (isPromising() && goesOn() && study.refine());
    });
    for (const [term, finding] of best) findings.get(term)?.push(finding);
  }
  if (!ran) throw new Unprobed(NO_RUN);
  return { studies, found: new Map([...findings].map(([term, all]) => [term, weighed(all)])) };
}

/** Why a run may fail to show a term although it is right, if there is a cause. */
function excuseFor(term: Term, program: Program): string | undefined {
  if (program.kind === "stencil" && lastPlaceIn(program.scheme))
    return `the rounding of the scheme's decimals hides the term in ${powersText(term)}`;
  // A field that stands for a derivative starts from the exact one, which misses its discrete relation and leaves a mode that flips.
  if (program.form.fields.some(({ standsFor }) => standsFor?.x))
    return `the start of a reduced field hides the term in ${powersText(term)}`;
  return keepsGuards(program) ? "no wave of the probe is low enough to stay below the scheme's guards" : undefined;
}

/** The outcome where some term is not confirmed. It is refuted by a wrong coefficient, or by an error of a lower order. */
function judgeFailure(
  terms: readonly Term[],
  { studies, found }: ReturnType<typeof measure>,
  program: Program,
): Outcome<readonly Term[]> {
  const failed = [...found].filter(([, finding]) => finding === NOTHING || refutes(finding)).map(([term]) => term);
  // What is left of a start may pass for a larger term, so with a start only a wrong coefficient refutes, and no order in h is read off.
  const hasStart = program.startup.length > 0;
  const { space, time } = ordersIn(studies, program.kind === "stencil" && !hasStart);
  const isOutweighed = ({ h, dt }: Term) => (dt === 0 ? (space ?? h) < h : h === 0 && (time ?? dt) < dt);
  const hasLowerOrder = !hasStart && terms.every(({ h, dt }) => h >= 0 && dt >= 0) && failed.some(isOutweighed);
  const refuted = failed.find((term) => refutes(found.get(term)));
  const excuse =
    refuted || hasLowerOrder
      ? excuseFor(failed[0], program)
      : `round-off${hasStart ? ", the start" : ""} or other terms hide the term in ${powersText(failed[0])} in every run of the probe`;
  if (excuse) return unchecked(excuse);
  const kept = [...found].flatMap(([term, finding]) =>
    (finding === NOTHING ? hasStart : !refutes(finding)) ? term : [],
  );
  const inSpace = kept.find(({ dt }) => dt === 0)?.h ?? space;
  const inTime = kept.find(({ h, dt }) => h === 0 && dt)?.dt ?? time;
  const value = [
    inSpace === undefined ? [] : { h: inSpace, dt: 0 },
    inTime === undefined ? [] : { h: 0, dt: inTime },
  ].flat();
  const ratio = (refuted && found.get(refuted)?.ratio) ?? 0;
  const size =
    refuted && Number.isFinite(ratio) && Math.abs(ratio) > USABLE
      ? ` Its term in ${powersText(refuted)} is ${ratio.toPrecision(3)} times the derived one.`
      : "";
  const shown = value.length
    ? `has its leading errors in ${value.map(powersText).join(" and ")}`
    : "shows no clear order";
  return {
    evidence: "measured",
    value,
    note: `The derived error terms are wrong, and are withheld. The compiled step ${shown}.${size}`,
  };
}

function testTerms(terms: readonly Term[], step: CompiledStep): Outcome<readonly Term[]> {
  const { program } = step;
  if (program.scheme.space.volumes && !hasConstantCoefficients(program.problem))
    return unchecked("they are those of small waves with frozen coefficients, which no run of this problem isolates");
  if (shellsOf(program.scheme, program.problem) || (program.problem.radial && program.scheme.space.galerkin))
    return unchecked("the weights of the scheme follow the radius, which a periodic probe has not");
  // Beside a term such as h^2/dt, or an inconsistency, a smaller term takes a correction that no formula gives.
  const leading = terms.filter((b) => !terms.some((a) => a.h <= b.h && a.dt <= b.dt && a.h + a.dt < b.h + b.dt));
  if (leading.length === 0) return unchecked("no error term is derived");
  const sought = leading.filter(({ shown }) => !shown);
  const measured = measure(sought, terms, step);
  const found = [...measured.found];
  if (found.some(([, finding]) => finding === NOTHING || refutes(finding)))
    return judgeFailure(terms, measured, program);
  const worst = Math.max(...found.map(([{ formulas }, { share }]) => (formulas ? Math.max(share, 1e-9) : 0)));
  const closeness = worst ? `, with the derived coefficients to within ${Number((100 * worst).toPrecision(1))}%` : "";
  return { evidence: "checked", note: `The compiled step shows ${sought.map(powersText).join(" and ")}${closeness}.` };
}

/** Where the terms are refuted, the claim holds the powers that were measured, with no formulas. */
export const errorTerms = (derived: readonly Term[]): Conjecture<readonly Term[]> => ({
  derived,
  test: (step) => testTerms(derived, step),
});

/** The terms of an expansion by their powers, with the widths along all axes together. */
export function termsByPowers(expansion: readonly ErrorTerm[]): Term[] {
  const terms = new Map<string, Term & { formulas: Map<string, Expr> }>();
  for (const { h, dt, field, grade, coefficient } of expansion) {
    const term = terms.get(`${h} ${dt}`) ?? { h, dt, formulas: new Map() };
    term.formulas.set(field, add(term.formulas.get(field) ?? ZERO, mul(grade, expressionOf(coefficient))));
    terms.set(`${h} ${dt}`, term);
  }
  return [...terms.values()];
}
