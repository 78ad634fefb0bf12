/**
 * The leading error terms, measured. On each of several grids, runs with different steps separate the powers of dt. The
 * coefficient of each power, over its power of h, is then extrapolated to a grid and a time of no size.
 */

import { shellsOf } from "../../derive/rewrite/conservative.ts";
import { range } from "../../derive/space/stencil.ts";
import { DT, jetOf, SPACINGS } from "../../model/jets.ts";
import { isScalar } from "../../model/scalars.ts";
import { interpolationWeights } from "../../numerics/mesh/stencil.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, type Expr, mul, ZERO } from "../../symbolic/expr.ts";
import { expressionOf } from "../../symbolic/sparse.ts";
import { solveInPlace } from "../algebra/dense.ts";
import { type Powers, powersText } from "../order/paths.ts";
import type { ErrorTerm } from "../truncation/leading.ts";
import { lastPlaceIn } from "../truncation/rounding.ts";
import { hasTies, keepsGuards } from "../truncation/ties.ts";
import { hasConstantCoefficients } from "../volumes/limits.ts";
import { type Conjecture, type Outcome, unchecked } from "./claim.ts";
import { type Estimate, tried } from "./experiment.ts";
import { measuredEquations, Orbit, SmoothWave } from "./orbit.ts";
import type { CompiledStep } from "./step.ts";
import { TimeDifferences } from "./time-differences.ts";

/** A leading term. `formulas` has it whole for each field in whose law it stands; without them, only its powers are claimed. */
export interface Term extends Powers {
  formulas?: ReadonlyMap<string, Expr>;
  /** Another probe has shown the term, so it only has to be told from the other terms. */
  shown?: boolean;
}

/** The grids of a study, by the number of axes. */
const GRIDS = [
  [12, 15, 19, 24, 30, 38, 48],
  [10, 12, 15, 19, 24, 30],
  [8, 10, 12, 15, 18],
];
/** The numbers of steps that cover one time, over the least. */
const REFINEMENTS = [1, 2, 1.5, 3, 4, 6, 8, 12, 5, 10, 16, 14];
/**
 * The studies that are tried in turn. Long steps lift a term of high order above round-off, and short ones are stable.
 * Fine grids keep a limiter away from the extrema. On a short wave the data vary little, and a low one has few harmonics.
 * dt shrinks as h^power. The differences that read a run are `sharper` than the term by so many orders, since a method's
 * error constant may be a thousand times smaller than theirs.
 */
const STUDIES = [
  { time: 0.3, finer: 1, shorter: 1, height: 1, power: 2, sharper: 0 },
  { time: 0.6, finer: 1, shorter: 1, height: 1, power: 1, sharper: 4 },
  { time: 0.08, finer: 2, shorter: 1, height: 1, power: 2, sharper: 2 },
  { time: 0.4, finer: 1, shorter: 30, height: 0.1, power: 2, sharper: 0 },
  { time: 0.6, finer: 1, shorter: 30, height: 0.1, power: 1, sharper: 4 },
  { time: 0.02, finer: 1, shorter: 1, height: 1, power: 2, sharper: 0 },
  { time: 1, finer: 2, shorter: 3, height: 0.1, power: 2, sharper: 4 },
  { time: 0.1, finer: 1, shorter: 30, height: 0.1, power: 2, sharper: 0 },
  { time: 0.1, finer: 6, shorter: 1, height: 1, power: 2, sharper: 0 },
  { time: 1, finer: 1, shorter: 300, height: 0.01, power: 2, sharper: 4 },
  { time: 0.002, finer: 2, shorter: 4, height: 1, power: 2, sharper: 0 },
];
/** A measurement counts if its doubt is below this share of it, and no better one is sought below the second. */
const [USABLE, SHARP] = [0.03, 1e-3];
const MAX_ORDER = 10;
/** No further grid is begun after this many steps of a node. */
const ALLOWANCE = 300_000;

/**
 * The value at s = 0, from the neighbouring grids that give it best, as a polynomial in s or in s^2. Its doubt is the
 * round-off, and what the coarsest or the finest of those grids adds to it. With `finest`, they include the finest of all.
 */
function extrapolated(sizes: readonly number[], data: readonly Estimate[], finest = false): Estimate {
  const estimates = [sizes, sizes.map((s) => s * s)].flatMap((nodes) => {
    const over = (from: number, to: number) =>
      combined(interpolationWeights(nodes.slice(from, to), 0, 0), data.slice(from, to));
    return range(finest ? data.length : 3, data.length).flatMap((to) =>
      range(0, to - 3).map((from) => {
        const { value, doubt } = over(from, to);
        const changes = [over(from + 1, to), over(from, to - 1)].map((each) => Math.abs(each.value - value));
        return { value, doubt: doubt + Math.max(...changes) };
      }),
    );
  });
  return estimates.reduce((best, each) => (each.doubt < best.doubt || Number.isNaN(best.doubt) ? each : best));
}

const combined = (weights: readonly number[], data: readonly Estimate[]): Estimate => ({
  value: weights.reduce((total, weight, i) => total + weight * data[i].value, 0),
  doubt: Math.hypot(...weights.map((weight, i) => weight * data[i].doubt)),
});

/** Runs of one smooth wave on ever finer grids. */
class Study {
  /** The steps of a node that the study has taken. */
  work = 0;
  /** The widths of the grids so far, over that of the first. */
  private readonly sizes: number[];
  private readonly wave: SmoothWave;
  private readonly grids: number[];
  private readonly equations: ReturnType<typeof measuredEquations>;
  private readonly taken = new Set<string>();
  private readonly degree: number;
  private readonly fewestSteps: number;
  private readonly tied: boolean;
  /** dt shrinks as this power of h, which keeps an explicit step stable, unless a term such as h^2/dt forbids it. */
  private readonly power: number;

  constructor(
    private readonly step: CompiledStep,
    terms: readonly Term[],
    private readonly plan: (typeof STUDIES)[number],
  ) {
    const { program } = step;
    this.wave = new SmoothWave(step, plan.shorter, plan.height);
    this.tied = Boolean(program.requiredStep);
    this.grids = GRIDS[program.problem.domain.length - 1].map((cells) => cells * plan.finer * (this.tied ? 2 : 1));
    this.sizes = this.grids.slice(0, 3).map((cells) => this.grids[0] / cells);
    this.equations = measuredEquations(step);
    this.power = this.tied || terms.some(({ dt }) => dt < 0) ? 1 : plan.power;
    this.degree = plan.sharper + Math.max(2, ...terms.map(({ h, dt }) => h + Math.abs(dt)));
    // The levels that are read lie past the start-up, and past the modes that it leaves for a few steps. Such a mode
    // takes `depth` steps to shrink by one power of dt, and with dt tied to h no waiting helps.
    const { reach } = new TimeDifferences(step, this.degree);
    this.fewestSteps = 2 * Math.ceil(reach / 2 + program.startup.length * (this.tied ? 1 : program.depth));
  }

  /** Takes in the next grid, if there is one. */
  refine(): boolean {
    const { grids, sizes } = this;
    return sizes.length < grids.length && sizes.push(grids[0] / grids[sizes.length]) > 0;
  }

  /** The measured size of a term in each equation and on each grid, told from the `others` and scaled to the first grid. */
  onGrids(term: Term, others: readonly Term[]): Estimate[][] {
    const powers = this.powersBeside(term, others);
    const rows = powers.map((power) => powers.map((_, j) => REFINEMENTS[j] ** -power));
    const wanted = powers.map((power) => [Number(power === term.dt)]);
    const weights = solveInPlace(rows, wanted)?.flat() ?? [];
    return this.equations.map((_, e) =>
      this.sizes.map((size, i) =>
        combined(
          weights.map((weight) => -weight / size ** (term.h + this.power * term.dt)),
          weights.map((_, j) => this.run(i, j).residuals[e]),
        ),
      ),
    );
  }

  limit(data: readonly Estimate[], finest = false): Estimate {
    return extrapolated(this.sizes, data, finest);
  }

  /**
   * The size that the formulas give the term: on the initial values, or `later`, where each run is read. A derivative that
   * the initial values do not give is taken from the runs.
   */
  predicted(formulas: ReadonlyMap<string, Expr>, later: boolean): Estimate[][] {
    const { wave, grids, sizes } = this;
    const atStart = this.step.dispersion.state.data(wave.place);
    const valueOn = ({ orbit }: ReturnType<Study["run"]>, formula: Expr) =>
      evaluate(formula, (symbol) => {
        const jet = jetOf(symbol);
        if (jet) return (later ? undefined : wave.initial(jet)) ?? orbit.jet(jet).value;
        if (isScalar(symbol)) return wave.scalar(symbol);
        if (symbol === DT) return this.run(0, 0).orbit.dt;
        if (SPACINGS.includes(symbol)) return wave.lengths[SPACINGS.indexOf(symbol)] / grids[0];
        return (later ? orbit.data : atStart)(symbol);
      });
    return this.equations.map(({ field }) => {
      const formula = formulas.get(field);
      return sizes.map((_, i) => ({ value: formula ? valueOn(this.run(i, 0), formula) : 0, doubt: 0 }));
    });
  }

  /** The powers of dt that could be as large as the term, and so must be told from it. */
  private powersBeside(term: Term, others: readonly Term[]): number[] {
    if (this.tied) return [0];
    const { time, scheme } = this.step.program;
    const byLines = (time.tableaux.length === 1 || time.recurrence) && !scheme.dependent?.length;
    const weight = term.h + this.power * term.dt;
    // A formula may have multiples of its terms in h, such as h*dt, which the analysis does not list.
    const leaders = others.filter(({ dt }) => dt !== 0 || !byLines);
    const above = leaders.flatMap(({ h, dt }) => range(dt, Math.floor((weight - h) / this.power)));
    return [...new Set([0, term.dt, ...others.map(({ dt }) => dt), ...above])].slice(0, REFINEMENTS.length);
  }

  private run(grid: number, refinement: number) {
    const { step, wave, degree } = this;
    const count = this.fewestSteps * REFINEMENTS[refinement];
    const time = (this.plan.time / wave.rate) * this.sizes[grid] ** this.power;
    const key = JSON.stringify([wave.dials, this.grids[grid], count, this.tied || time, degree]);
    if (!this.taken.has(key)) this.work += count * this.grids[grid] ** wave.lengths.length;
    this.taken.add(key);
    return step.shared(key, () => {
      const orbit = new Orbit(step, wave, this.grids[grid], count, time / count, degree);
      return { orbit, residuals: this.equations.map(({ residual }) => orbit.residual(residual)) };
    });
  }
}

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
