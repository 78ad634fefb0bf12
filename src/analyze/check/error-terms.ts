/** Weighs the measured sizes of the leading error terms against the derived ones, and gives the verdict on that claim. */

import { shellsOf } from "../../derive/rewrite/conservative.ts";
import { add, type Expr, mul, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { expressionOf } from "../../symbolic/sparse.ts";
import { powersText } from "../order/paths.ts";
import type { ErrorTerm } from "../truncation/leading.ts";
import { lastPlaceIn } from "../truncation/rounding.ts";
import { hasTies, keepsGuards } from "../truncation/ties.ts";
import { hasConstantCoefficients } from "../volumes/limits.ts";
import { type Conjecture, type Outcome, unchecked } from "./claim.ts";
import { type Estimate, tried } from "./experiment.ts";
import type { CompiledStep } from "./step.ts";
import { combined, STUDIES, Study, type Term } from "./term-study.ts";

/** A measurement counts if its doubt is below this share of it, and no better one is sought below the second. */
const [USABLE, SHARP] = [0.03, 1e-3];
const MAX_ORDER = 10;
/** No further grid is begun after this much work, counted as nodes times steps. */
const ALLOWANCE = 300_000;

/** What a study says of a term. `share` is the relative error that the finding may have; `ratio` is measured over derived. */
interface Finding {
  share: number;
  ratio?: number;
}

const NOTHING: Finding = { share: USABLE };

function compared(study: Study, term: Term, terms: readonly Term[], finest = false): Finding {
  const data = study.onGrids(term, terms);
  const measured = data.map((each) => study.limit(each));
  const { formulas } = term;
  if (!formulas) return { share: Math.min(...measured.map(({ value, doubt }) => doubt / Math.abs(value) || USABLE)) };
  const [initial, later] = [false, true].map((each) => study.predicted(formulas, each));
  const pairs = data.map((own, e) => {
    // The gap to the later values hardly depends on the time, and the one to the initial values needs no differences.
    const gaps = [initial[e], later[e]].map((predicted) =>
      study.limit(
        own.map((each, i) => combined([1, -1], [each, predicted[i]])),
        finest,
      ),
    );
    const { value, doubt } = gaps[1].doubt < gaps[0].doubt ? gaps[1] : gaps[0];
    const claimed = study.limit(initial[e]).value;
    return {
      ratio: 1 + value / claimed,
      claimed,
      gap: Math.abs(value),
      size: Math.max(Math.abs(claimed + value), Math.abs(claimed)),
      doubt,
    };
  });
  const wrong = pairs.find(
    ({ gap, size, doubt }) => gap > (doubt < SHARP * size ? 20 * doubt + (USABLE / 2) * size : 20 * doubt + 0.2 * size),
  );
  // A few coarse grids may agree on a false limit, which no finer one would then correct.
  if (wrong && !finest) return compared(study, term, terms, true);
  if (wrong) return { share: wrong.doubt / wrong.size, ratio: wrong.ratio };
  const shares = pairs.filter(({ claimed }) => claimed).map(({ gap, doubt, size }) => Math.max(gap, doubt) / size);
  return shares.length ? { share: Math.max(...shares) } : NOTHING;
}

/** One study may settle on a false limit by chance. A refutation takes two, and a sharper result than any that confirms. */
function weighed(findings: readonly Finding[]): Finding {
  const sorted = findings.toSorted((a, b) => a.share - b.share);
  const against = sorted.filter(({ ratio }, k) => ratio !== undefined && ratio !== sorted[k - 1]?.ratio);
  const confirming = sorted.find(({ ratio }) => ratio === undefined) ?? NOTHING;
  return against.length > 1 && against[1].share < confirming.share ? against[0] : confirming;
}

/** The powers of h and of dt that the runs show, whatever was derived. */
function ordersIn(studies: readonly Study[], inSpace: boolean): { space?: number; time?: number } {
  const isPlain = (study: Study, data: readonly Estimate[]) => {
    const { value, doubt } = study.limit(data);
    // Coarse grids may agree by chance on a limit that the finest one is nowhere near.
    const gap = Math.abs(data[data.length - 1].value - value);
    return doubt < (USABLE / 10) * Math.abs(value) && gap < Math.abs(value) / 2;
  };
  const lowest = (from: number, termOf: (order: number) => Term, others: Term[]) =>
    range(from, MAX_ORDER).find((order) =>
      studies.some(
        (study) => tried(() => study.onGrids(termOf(order), others).some((data) => isPlain(study, data))) === true,
      ),
    );
  const time = lowest(1, (dt) => ({ h: 0, dt }), []);
  return { time, space: inSpace ? lowest(0, (h) => ({ h, dt: 0 }), [{ h: 0, dt: time ?? 1 }]) : undefined };
}

/** Only fine grids keep the differences that read a run on one branch of a limiter, and only low waves stay below a guard. */
function plansFor({ twin: { program } }: CompiledStep): typeof STUDIES {
  const plans = STUDIES.filter(({ finer }) => finer === 1 || program.problem.domain.length === 1);
  if (hasTies(program)) return plans.toSorted((a, b) => b.finer - a.finer);
  return keepsGuards(program) ? plans.map((plan) => ({ ...plan, height: 3e-4 })) : plans;
}

function testTerms(terms: readonly Term[], step: CompiledStep): Outcome<readonly Term[]> {
  const { program } = step;
  if (program.scheme.space.volumes && !hasConstantCoefficients(program.problem))
    return unchecked("they are those of small waves with frozen coefficients, which no run of this problem isolates");
  // Beside a term such as h^2/dt, or an inconsistency, a smaller term takes a correction that no formula gives.
  const open = new Set(terms.filter((b) => !terms.some((a) => a.h <= b.h && a.dt <= b.dt && a.h + a.dt < b.h + b.dt)));
  if (shellsOf(program.scheme, program.problem) || (program.problem.radial && program.scheme.space.galerkin))
    return unchecked("the weights of the scheme follow the radius, which a periodic probe has not");
  if (open.size === 0) return unchecked("no error term is derived");
  for (const term of open) if (term.shown) open.delete(term);
  const findings = new Map([...open].map((term): [Term, Finding[]] => [term, []]));
  const studies: Study[] = [];
  const affordable = () => open.size > 0 && studies.reduce((total, { work }) => total + work, 0) < ALLOWANCE;
  let ran = open.size === 0;
  for (const plan of plansFor(step)) {
    if (!affordable()) break;
    const study = new Study(step, terms, plan);
    const best = new Map<Term, Finding>();
    studies.push(study);
    tried(() => {
      // A study that is far from any finding on five grids is given up.
      for (let [grids, promising] = [3, true]; promising; promising &&= affordable() && study.refine(), grids++) {
        promising = grids < 5;
        for (const term of open) {
          const finding = compared(study, term, terms);
          ran = true;
          promising ||= finding.share < 10 * USABLE && finding !== NOTHING;
          // A refutation that a further grid does not repeat was a false limit.
          if (finding.ratio === undefined && best.get(term)?.ratio !== undefined) best.delete(term);
          if (finding.share < (best.get(term) ?? NOTHING).share) best.set(term, finding);
          if (finding.ratio === undefined && finding.share < (term.formulas ? SHARP : USABLE / 3)) open.delete(term);
        }
      }
    });
    for (const [term, finding] of best) findings.get(term)?.push(finding);
  }
  if (!ran) return unchecked("the solver does not run on the data of the probe");
  const found = new Map([...findings].map(([term, all]) => [term, weighed(all)]));
  const failed = [...found].filter(([, finding]) => finding === NOTHING || finding.ratio !== undefined);
  if (failed.length === 0) {
    const worst = Math.max(...[...found].map(([{ formulas }, { share }]) => (formulas ? Math.max(share, 1e-9) : 0)));
    const sharp = worst ? `, with the derived coefficients to within ${Number((100 * worst).toPrecision(1))}%` : "";
    return {
      evidence: "checked",
      note: `The compiled step shows ${[...found.keys()].map(powersText).join(" and ")}${sharp}.`,
    };
  }
  // What is left of a start may pass for a larger term, so with a start only a wrong coefficient refutes, and no order in h is read off.
  const hasStart = step.program.startup.length > 0;
  const { space, time } = ordersIn(studies, step.program.kind === "stencil" && !hasStart);
  const plain = !hasStart && terms.every(({ h, dt }) => h >= 0 && dt >= 0);
  const larger = failed.some(([{ h, dt }]) => plain && (dt === 0 ? (space ?? h) < h : h === 0 && (time ?? dt) < dt));
  const refuted = failed.find(([, { ratio }]) => ratio !== undefined);
  if (!refuted && !larger)
    return unchecked(
      `round-off${hasStart ? ", the start" : ""} or other terms hide the term in ${powersText(failed[0][0])} in every run of the probe`,
    );
  if (program.kind === "stencil" && lastPlaceIn(program.scheme))
    return unchecked(`the rounding of the scheme's decimals hides the term in ${powersText(failed[0][0])}`);
  // A field that stands for a derivative starts from the exact one, which misses its discrete relation and leaves a mode that flips.
  if (program.form.fields.some(({ standsFor }) => standsFor?.x))
    return unchecked(`the start of a reduced field hides the term in ${powersText(failed[0][0])}`);
  if (keepsGuards(program)) return unchecked("no wave of the probe is low enough to stay below the scheme's guards");
  const kept = [...found]
    .filter(([, finding]) => (finding === NOTHING ? hasStart : finding.ratio === undefined))
    .map(([term]) => term);
  const value = [
    kept.find(({ dt }) => dt === 0) ?? (space === undefined ? [] : { h: space, dt: 0 }),
    kept.find(({ h, dt }) => h === 0 && dt) ?? (time === undefined ? [] : { h: 0, dt: time }),
  ]
    .flat()
    .map(({ h, dt }) => ({ h, dt }));
  const ratio = refuted?.[1].ratio ?? 0;
  const size =
    refuted && Number.isFinite(ratio) && Math.abs(ratio) > USABLE
      ? ` Its term in ${powersText(refuted[0])} is ${ratio.toPrecision(3)} times the derived one.`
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
