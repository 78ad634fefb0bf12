/** The claims on a rule with a history, compared with its compiled step. Each probe can confirm a claim, and none is sharp enough to refute one. */

import { knotsOf } from "../../derive/program/program.ts";
import { declaredL1 } from "../../derive/time/fractional.ts";
import { readTimeRule } from "../../derive/time/rule.ts";
import { applyTo, DT, jetsIn, T } from "../../model/jets.ts";
import { Gamma } from "../../numerics/functions/gamma.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, decimal, div, type Expr, mul, pow, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";
import { errorOfJet, type FractionalOrders, orderOfJet } from "../fractional/orders.ts";
import type { Grid } from "../grid.ts";
import { confirmOrder, MARGIN } from "./accuracy/refinement.ts";
import { type Conjecture, type Outcome, unchecked } from "./claim.ts";
import { stepped, Unprobed } from "./experiment.ts";
import type { CompiledStep } from "./step.ts";
import { FrozenTwin } from "./twin/frozen.ts";
import { levelsOf, typicalPlace } from "./twin/smooth-wave.ts";
import { dial, dialName, Twin } from "./twin/twin.ts";

/** The cells along each axis of a probe's grid, by the number of axes. */
const CELLS = [16, 8, 8];
const STEPS = 32;

const outcome = (fits: boolean, shown: string): Outcome<never> =>
  fits ? { evidence: "checked", note: `The compiled step ${shown}.` } : unchecked(`the compiled step ${shown}`);

/** Riemann's function for s from -1 to 0, by its functional equation and the Euler-Maclaurin sum for 1 - s. */
function zeta(s: number): number {
  const [p, n] = [1 - s, 1000];
  const head = range(1, n - 1).reduce((total, k) => total + k ** -p, 0);
  const reflected = head + n ** s / -s + n ** -p / 2 + (p * n ** (-p - 1)) / 12;
  return s ? (((2 * Math.PI) ** s * Math.sin((Math.PI * s) / 2) * Gamma(p)) / Math.PI) * reflected : -1 / 2;
}

const frozenTwin = (step: CompiledStep, spacings: readonly number[]) => {
  const { state } = step.dispersion;
  return new FrozenTwin(step, typicalPlace(state), spacings);
};

/**
 * Runs of the twin on even steps, with a source that makes the solution a power of t and the same at every point, so that all its
 * error is in time. A run may have the derived error terms as a further source.
 */
function onPower(step: CompiledStep, { smooth, highest }: FractionalOrders) {
  const { state } = step.dispersion;
  const cells = CELLS[state.domain.length - 1];
  const frozen = frozenTwin(
    step,
    state.domain.map(({ left, right }) => (right - left) / cells),
  );
  const { scheme, problem } = step.twin.at(frozen.dials(cells));
  const rate = step.dispersion.fastestRate([frozen.place], [0, 0, 0]) ** (Math.ceil(highest) / highest);
  const span = Math.min(state.end - state.start, 1 / rate);
  const levels = levelsOf(state);
  const solution = (field: string) => {
    const [{ base = 0, height = 0 } = {}, velocity] = levels.filter((each) => each.field === field);
    return add(decimal(base), mul(decimal(height), pow(div(T, decimal(span)), velocity ? 3 : 2)));
  };
  if (levels.some(({ field }) => !problem.fields.includes(field))) throw new Unprobed("the fields are complex");
  const [share, length] = [dial("Coefficient"), dial("Step")];
  const inNumbers = (s: Expr) => decimal(zeta(evaluate(s, state.parameters)));
  const equations = problem.equations.map(({ text, residual }) => {
    const leading = jetsIn(residual).filter((jet) => jet.t && orderOfJet(jet, residual, state) === smooth);
    const error = substitute(sum(leading.map((jet) => errorOfJet(jet, residual, inNumbers))), DT, length);
    return { text, residual: sub(residual, applyTo(add(residual, mul(share, error)), solution)) };
  });
  const initial = new Map(levels.map(({ name, field, base }) => [name, name === field ? decimal(base) : ZERO]));
  const even = { ...scheme, time: { l1: { ...declaredL1(scheme), grading: 1 } } };
  const posed = { ...problem, equations, initial, time: [ZERO, decimal(span)] as const };
  const twin = new Twin(even, posed, { ...step.program, time: readTimeRule(even) }, step.compile);
  const run = (steps: number, corrected = 0) => {
    const solver = twin.solver(cells, { [share.name]: corrected, [length.name]: span / steps });
    return stepped(solver, steps, span / steps);
  };
  return { run, field: levels[0].field };
}

const probeOf = (step: CompiledStep, orders: FractionalOrders) => step.shared("power", () => onPower(step, orders));

export const smoothOrder = (orders: FractionalOrders): Conjecture<number> => ({
  derived: orders.smooth,
  test(step) {
    const study = { levels: 5, runAt: (level: number) => probeOf(step, orders).run(STEPS << level) };
    const { fits, words } = confirmOrder(study, (order) => Math.abs(order - orders.smooth) < MARGIN / 2);
    return outcome(fits, `shows ${words} in dt on a smooth solution`);
  },
});

/** Three runs tell the part of the error in dt^order from that in dt^2. The derived terms, as a source, should move the solution as much. */
export const errorInTime = (orders: FractionalOrders): Conjecture<undefined> => ({
  derived: undefined,
  test(step) {
    const { run, field } = probeOf(step, orders);
    const value = (steps: number, corrected?: number) => run(steps, corrected).values(field)[0];
    const [coarse, middle, fine] = [4, 8, 16].map((times) => value(times * STEPS));
    const factor = 2 ** orders.smooth;
    const measured = (coarse - middle - 4 * (middle - fine)) / ((factor - 1) * (factor - 4));
    const ratio = measured / (fine - value(16 * STEPS, 1));
    return outcome(Math.abs(ratio - 1) < 0.1, `shows ${brief(ratio)} times the terms in dt`);
  },
});

/** The problem itself, on its own steps. Its order may be above the expected one, since that holds for the worst data of their kind. */
export const orderOnProblem = ({ expected }: FractionalOrders): Conjecture<number> => ({
  derived: expected,
  test(step) {
    const { domain, start, end } = step.dispersion.state;
    const module = step.compile(step.program);
    const cells = knotsOf(step.program)?.[0]?.list ? undefined : domain.map(() => CELLS[domain.length - 1]);
    const runAt = (level: number) => module.createSolver({ cells, dt: (end - start) / (STEPS << level) }).advance();
    const { fits, words } = confirmOrder(
      { levels: 6 - domain.length, runAt },
      (order) => order > expected - MARGIN / 2,
    );
    return outcome(fits, `shows ${words} in dt on this problem`);
  },
});

/** Follows some waves that the equation does not make grow, on these cells, through steps of this length and of a far greater one. */
export const noGrowth = ({ spacings, dt }: Grid): Conjecture<true> => ({
  derived: true,
  test(step) {
    const frozen = frozenTwin(step, spacings);
    const cells = CELLS[spacings.length - 1];
    const levels = levelsOf(step.dispersion.state).filter(({ name, field }) => name === field);
    const growth = [1 / 4, 1 / 2, 3 / 4].flatMap((share) => {
      const numbers = spacings.map((h) => (share * Math.PI) / h);
      const rates = step.dispersion.rates(frozen.place, numbers)(1);
      if (rates.some(([re, im]) => re > 1e-9 * Math.abs(im))) return [];
      const wave = Object.fromEntries([
        ...numbers.map((k, axis) => [dialName("Number", axis), k]),
        ...levels.map(({ name, height }) => [dialName("Height", name), 1e-4 * height]),
      ]);
      return [dt, 100 * dt].map((length) => {
        const solver = frozen.solver(cells, wave);
        const sizes = range(0, STEPS).map((n) => {
          if (n) solver.step(Math.min(length, 10));
          return Math.hypot(
            ...levels.map(({ name, height }) => (solver.range(name)[1] - solver.range(name)[0]) / height),
          );
        });
        return Math.max(...sizes.slice(STEPS / 2)) / Math.max(...sizes.slice(0, STEPS / 2));
      });
    });
    if (growth.length === 0) throw new Unprobed("the equation itself makes the waves grow");
    const bounded = Math.max(...growth) < 1.1;
    return outcome(
      bounded,
      bounded ? `lets no wave grow in ${STEPS} steps` : "lets a wave of the twin grow for a while",
    );
  },
});
