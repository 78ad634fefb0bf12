/** The order in time of a formula or of steps, measured on the four-point model of the problem's own equations. */

import type { Posed, SpectralProgram } from "../../derive/program/program.ts";
import { countsIn } from "../../derive/program/statements.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { complexIn, type Form, type Law, velocityOf } from "../../derive/rewrite/form.ts";
import { range } from "../../derive/space/stencil.ts";
import { stageStatement } from "../../derive/spectral/stages.ts";
import { valueAt } from "../../derive/spectral/statements.ts";
import { OLD, type StagePlan } from "../../derive/time/plan.ts";
import { steppingOf } from "../../derive/time/rule.ts";
import { ONE_STEP } from "../../derive/time/stepping.ts";
import { hasJets, jetSymbol, jetsIn, rankOf } from "../../model/jets.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import type { Values } from "../../symbolic/evaluate.ts";
import type { Sym } from "../../symbolic/expr.ts";
import { modulus } from "../algebra/complex.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { initialAt } from "../problem/real-fields.ts";
import type { State } from "../problem/state.ts";
import { COSINE, type Field, FourPointModel, POINTS, transform } from "./four-point-model.ts";

/** Numbers with no pattern, so that nothing cancels by chance. */
const GENERIC = [0.93, 0.58, 0.71, 0.44, 0.27, -0.35, 0.12, 0.41];
const SMALL = 1e-4;
const STEPS = [6, 12, 24];
const MIDPOINT = {
  A: [
    [0, 0],
    ["1/2", 0],
  ],
  b: [0, 1],
  c: [0, "1/2"],
};

const gap = (a: Field, b: Field) => Math.max(...a.map((value, j) => Math.abs(value - b[j])));

/** The problem of a program on the four-point model. */
class ModelProblem {
  private readonly form: Form;
  private readonly complex: string[];
  /** The explicit midpoint rule, which stands for the equations themselves. */
  private readonly plain: SpectralProgram;
  private readonly wave: number[];
  private readonly centre: readonly number[];
  /** For each field, its initial value where that is largest, so that every term has its say. */
  private readonly sizes: number[];

  constructor(
    private readonly program: SpectralProgram,
    private readonly state: State<Posed>,
    private readonly parameters: Values,
    private readonly zigzag?: number,
  ) {
    const { scheme, problem, axes } = program;
    const form = firstOrderForm(problem);
    [this.form, this.complex] = [form, complexIn(form, problem)];
    const periodic = { ...form, boundary: axes.map(() => undefined) };
    const plain = { ...scheme, time: { tableau: MIDPOINT }, linearize: undefined };
    const posed = { scheme: plain, problem, form: periodic, axes };
    const { step } = steppingOf(posed, "spectral", problem);
    const stages = step.map((stage) => stageStatement(stage as StagePlan, posed));
    this.plain = { ...program, ...ONE_STEP, form, step: stages };
    // The wave number is not 1, at which a symbol such as k^2 - k^4 vanishes.
    this.wave = state.domain.map((_, axis) => 0.83 - 0.26 * axis);
    const [first] = form.fields;
    const largestOf = (field: string) =>
      state.places
        .map((place) => ({ place, value: initialAt(state, form, place, field) }))
        .reduce((best, each) => (modulus(each.value) > modulus(best.value) ? each : best));
    this.centre = largestOf(first.name).place.point;
    this.sizes = form.fields.map(({ name, standsFor }) => {
      const { value } = largestOf(standsFor?.field ?? name);
      return (Math.sign(value[0]) || 1) * (modulus(value) || 0.5);
    });
  }

  /** A time in which the solution changes by about its own size. */
  timeScale(): number {
    const span = this.state.end - this.state.start;
    const instant = 1e-9 * span;
    const [before, after] = [0, 1].map((count) => this.solution(this.plain, instant, count, 1, this.form.laws));
    return Math.min((instant * Math.max(...before.map(Math.abs))) / gap(before, after), 1e3 * span);
  }

  /**
   * A rule may converge to something other than the solution. Forms such as u*u_x and (u^2/2)_x differ on four points, but
   * not for a small wave on a constant, so the mean and the wave of that are compared.
   */
  isConsistent(span: number): boolean {
    const [start, ...others] = [
      this.solution(this.plain, span, 0, SMALL),
      ...[this.plain, this.program].flatMap((rule) => [12, 24].map((count) => this.solution(rule, span, count, SMALL))),
    ];
    return [0, 1].every((mode) => {
      const [before, plain, plainFiner, own, ownFiner] = [start, ...others].map((values) =>
        range(0, values.length / (2 * POINTS) - 1)
          .flatMap((k) => transform(values.slice(2 * POINTS * k, 2 * POINTS * (k + 1)), -1))
          .filter((_, j) => j % POINTS === mode),
      );
      const slack = 1e-3 * gap(before, plainFiner) + 1e-3 * Math.max(...before.map(Math.abs));
      return !(gap(ownFiner, plainFiner) > 3 * (gap(own, ownFiner) + gap(plain, plainFiner)) + slack);
    });
  }

  /** The fields after `count` steps. With an `amplitude` of 1 the points differ in every way, and otherwise by one small wave. */
  solution(rule: SpectralProgram, span: number, count: number, amplitude = 1, laws = this.evolving()): Field {
    const { program, state, form, wave } = this;
    const counts = rule.plansSteps ? countsIn(rule.step) : [];
    const points = range(0, POINTS - 1).map((j) =>
      this.centre.map((value, axis) => {
        const { left, right } = state.domain[axis];
        const inwards = 2 * value < left + right ? 0.04 : -0.04;
        return value + inwards * GENERIC[amplitude < 1 ? axis : (j + axis) % POINTS] * (right - left);
      }),
    );
    const parameters = (symbol: Sym) => (counts.includes(symbol) ? count : this.parameters(symbol));
    const model = new FourPointModel({ complex: program.complex, parameters, wave, points, zigzag: this.zigzag });
    const data = (field?: string) => {
      const k = form.fields.findIndex(({ name }) => name === field);
      return GENERIC.map((_, j) => {
        const own = (at: number) => GENERIC[j - (j % POINTS) + ((at + k) % POINTS)];
        const value = amplitude < 1 ? own(0) + amplitude * own(1) * COSINE[(j + k + (j >> 2)) % POINTS] : own(j);
        return j < POINTS || this.complex.includes(form.fields[k].name) ? this.sizes[k] * value : 0;
      });
    };
    for (const { name, velocity } of rule.form.fields) {
      model.values.set(valueAt(name, OLD.name), data(name));
      if (velocity) model.values.set(valueAt(name, OLD.name, 1), data(velocityOf(form, name)?.name));
    }
    const [fields, steps] = [rule.form.fields.map(({ name }) => name), rule.plansSteps ? 1 : count];
    for (let n = 0; n < steps; n++)
      model.step(rule.startup[n] ?? rule.step, fields, rule.depth, state.start + (n * span) / steps, span / steps);
    return laws.filter(({ kind }) => kind === "evolution").flatMap(({ field }) => model.held(valueAt(field, OLD.name)));
  }

  private evolving(): readonly Law[] {
    return this.form.laws.filter(({ field }) => this.program.problem.fields.includes(field));
  }
}

function orderOn(model: ModelProblem, program: SpectralProgram): number | null | undefined {
  const time = model.timeScale();
  let previous: number | undefined;
  for (const span of [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32].map((share) => share * time)) {
    const [coarse, middle, fine] = STEPS.map((count) => model.solution(program, span, count));
    const order = Math.log2(gap(coarse, middle) / gap(middle, fine));
    const roundOff = gap(middle, fine) < 1e-13 * Math.max(...fine.map(Math.abs));
    const whole = Math.abs(order - Math.round(order)) < 0.2 ? Math.max(Math.round(order), 0) : undefined;
    // An order counts once a shorter span confirms it, or has no digits left to.
    if (roundOff || (whole !== undefined && whole === previous))
      return !model.isConsistent(span / 2) ? 0 : span === time ? null : previous;
    previous = whole;
  }
  return undefined;
}

/** The order is undefined where the runs show none, and null if they have no error to see. */
export function measuredOrder(program: SpectralProgram): number | null | undefined {
  const { state } = dispersionOf(program);
  if (program.scheme.time.start === "exact" || (program.plansSteps && countsIn(program.step).length === 0))
    return undefined;
  // A term with a very small coefficient sets the order as much as any, but would not show. So these are drawn towards 1.
  const tempered: Values = (symbol) => {
    const value = state.parameters(symbol);
    return symbol.scope === "problem" && Math.abs(Math.log10(Math.abs(value))) > 1
      ? Math.sign(value) * Math.abs(value) ** 0.125
      : value;
  };
  const fluxes = program.problem.equations.some(({ residual }) =>
    jetsIn(residual).some((jet) => rankOf(jet) > 0 && hasJets(differentiate(residual, jetSymbol(jet)))),
  );
  const variants: [Values, number?][] = [[tempered], [state.parameters]];
  if (fluxes) variants.unshift([tempered, 0.6]);
  for (const [parameters, zigzag] of variants) {
    const found = orderOn(new ModelProblem(program, state, parameters, zigzag), program);
    if (found !== undefined) return found;
  }
  return undefined;
}
