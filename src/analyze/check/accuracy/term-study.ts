/**
 * The leading error terms, measured. On each of several grids, runs with different steps separate the powers of dt. The
 * coefficient of each power, over its power of h, is then extrapolated to a grid and a time of no size.
 */

import { DT, H, jetOf, SPACINGS } from "../../../model/jets.ts";
import { isScalar } from "../../../model/scalars.ts";
import { interpolationWeights } from "../../../numerics/mesh/stencil.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { degreeIn } from "../../../symbolic/simplify.ts";
import { solveInPlace } from "../../algebra/dense.ts";
import type { Powers } from "../../order/paths.ts";
import type { Estimate } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { SmoothWave } from "../twin/smooth-wave.ts";
import { measuredEquations, Orbit } from "./orbit.ts";
import { TimeDifferences } from "./time-differences.ts";

/** A leading error term. `formulas` has it whole for each field in whose law it stands; without them, only its powers are claimed. */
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
/** The runs on one grid cover the same time, with these multiples of the fewest steps. */
const REFINEMENTS = [1, 2, 1.5, 3, 4, 6, 8, 12, 5, 10, 16, 14];

export interface StudyPlan {
  /** The span of a run on the first grid, over the time in which the wave changes. Long steps lift a term above round-off, and short ones are stable. */
  time: number;
  /** Multiplies the cells of each grid. Fine grids keep a limiter away from the extrema. */
  finer: number;
  /** Divides the length of the wave. Over a short wave the data vary little. */
  shorter: number;
  /** Multiplies the height of the wave. A low wave has few harmonics. */
  height: number;
  /** dt shrinks as this power of h. */
  power: number;
  /** The differences that read a run have this many orders more than the term, whose constant may be a thousandth of theirs. */
  sharper: number;
}

/** These are tried in turn, until each term has been measured. */
export const PLANS: readonly StudyPlan[] = [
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

export const combined = (weights: readonly number[], data: readonly Estimate[]): Estimate => ({
  value: weights.reduce((total, weight, i) => total + weight * data[i].value, 0),
  doubt: Math.hypot(...weights.map((weight, i) => weight * data[i].doubt)),
});

/** Runs of one smooth wave on ever finer grids, from which error terms are measured. */
export class TermStudy {
  /** The work that the study has done, counted as nodes times steps. */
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
    private readonly plan: StudyPlan,
  ) {
    const { program } = step;
    this.wave = new SmoothWave(step, plan.shorter, plan.height);
    this.tied = Boolean(program.requiredStep);
    this.grids = GRIDS[program.problem.domain.length - 1].map((cells) => cells * plan.finer * (this.tied ? 2 : 1));
    this.sizes = this.grids.slice(0, 3).map((cells) => this.grids[0] / cells);
    this.equations = measuredEquations(step);
    this.power = this.tied || terms.some(({ dt }) => dt < 0) ? 1 : plan.power;
    this.degree = plan.sharper + Math.max(2, ...terms.map(({ h, dt }) => h + Math.abs(dt)));
    // The levels that are read lie past the start-up, and past the parasitic modes that it excites. Such a mode
    // takes `depth` steps to shrink by one power of dt. With dt tied to h it does not shrink, and with dt tied to h^2 it
    // shrinks by a fixed factor in each step.
    const isDiffusive = program.requiredStep && degreeIn(program.requiredStep, H) > 1;
    const waiting = isDiffusive ? 4 * program.depth : this.tied ? 1 : program.depth;
    const { reach } = new TimeDifferences(step, this.degree);
    this.fewestSteps = 2 * Math.ceil(reach / 2 + program.startup.length * waiting);
  }

  get gridCount(): number {
    return this.sizes.length;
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

  /** The value of some data, one for each grid, on a grid of no width. */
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
    const valueOn = ({ orbit }: ReturnType<TermStudy["run"]>, formula: Expr) =>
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
    const isMethodOfLines = (time.tableaux.length === 1 || time.recurrence) && !scheme.dependent?.length;
    const weight = term.h + this.power * term.dt;
    // A formula may have multiples of its terms in h, such as h*dt, which the analysis does not list.
    const leaders = others.filter(({ dt }) => dt !== 0 || !isMethodOfLines);
    const above = leaders.flatMap(({ h, dt }) => range(dt, Math.floor((weight - h) / this.power)));
    return [...new Set([0, term.dt, ...others.map(({ dt }) => dt), ...above])].slice(0, REFINEMENTS.length);
  }

  private run(grid: number, refinement: number) {
    const { step, wave, degree } = this;
    const count = this.fewestSteps * REFINEMENTS[refinement];
    const { requiredStep } = step.program;
    const h = wave.lengths[0] / this.grids[grid];
    const dt = requiredStep
      ? evaluate(requiredStep, step.dispersion.state.at(wave.place, [h]))
      : ((this.plan.time / wave.rate) * this.sizes[grid] ** this.power) / count;
    const key = JSON.stringify([wave.dials, this.grids[grid], count, dt, degree]);
    if (!this.taken.has(key)) this.work += count * this.grids[grid] ** wave.lengths.length;
    this.taken.add(key);
    return step.shared(key, () => {
      const orbit = new Orbit(step, wave, this.grids[grid], count, dt, degree);
      return { orbit, residuals: this.equations.map(({ residual }) => orbit.residual(residual)) };
    });
  }
}
