/** The measures that papers commonly print: norms of the error, point values, invariants and observed orders. */

import { applyTo, fieldSymbol } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { dotProduct, largestOf } from "../../numerics/linear/vectors.ts";
import { componentsOf } from "../../numerics/readout/readout.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { suggest } from "../../symbolic/spelling.ts";
import type { CaseRun } from "./case-runs.ts";

/** Watches a run from its start to the end of its case. */
export interface Measurement {
  afterStep?(): void;
  value(): number;
}

export type Measure = (solver: Solver, run: CaseRun) => Measurement;
type OfLevel = (solver: Solver, run: CaseRun) => number;
type Column = Float64Array;

export const total = (values: Column | number[]): number => (values as Column).reduce((a, b) => a + b, 0);
export const mean = (values: Column | number[]): number => total(values) / values.length;
export const largest = (values: Column): number => largestOf(values);
export const minus = (a: Column, b: Column): Column => a.map((value, j) => value - b[j]);
export const squares = (values: Column): number => dotProduct(values, values);
const rmsOf = (values: Column) => Math.sqrt(squares(values) / values.length);
export const spacing = ({ x }: Solver): number => x[1] - x[0];
const volume = ({ axes }: Solver) => axes.reduce((product, { points }) => product * (points[1] - points[0]), 1);

function needed<T>(value: T | undefined, what: string, remedy: string): T {
  if (value === undefined) throw new InputError(`this measure needs ${what}.`, remedy);
  return value;
}

const exactly = <T>(value: T | undefined, field: string) =>
  needed(value, `the exact solution for ${field}`, "Give it in the problem, or measure something else.");
const keyed = <T>(value: T | undefined, key: string) => needed(value, `\`${key}\``, "Add it to the case.");

const errorsOf = (solver: Solver, field: string) => minus(solver.values(field), exactly(solver.exact(field), field));
const allErrors = (solver: Solver) => solver.components.map((component) => errorsOf(solver, component));
const pointOf = ({ case: { at } }: CaseRun) => (typeof at === "object" ? Object.values(at) : [keyed(at, "at")]);

/** The measured field may be the velocity of one of the problem's, such as u_t. */
const isVelocity = ({ problem, field }: CaseRun) => field.endsWith("_t") && !problem.fields.includes(field);

function exactFormula(run: CaseRun, derivative: number) {
  const { problem, field } = run;
  const jet = isVelocity(run) ? fieldSymbol(field.slice(0, -2), derivative, 1) : fieldSymbol(field, derivative);
  return applyTo(jet, (name) => exactly(problem.exact.get(name), name));
}

function errorsByFormula(solver: Solver, run: CaseRun, derivative: number): Column {
  if (solver.axes.length > 1)
    throw new InputError("the error in a derivative is for one dimension.", "Measure that of the field.");
  const formula = exactFormula(run, derivative);
  const exact = solver.x.map((x) => run.number(formula, x, solver.t));
  return minus(solver.values(run.field, derivative), exact);
}

function normsOf(solver: Solver, run: CaseRun) {
  if (!isVelocity(run)) return exactly(solver.errors()[run.field], run.field);
  const errors = errorsByFormula(solver, run, 0);
  return { max: largest(errors), l2: Math.sqrt(spacing(solver) * squares(errors)), rms: rmsOf(errors) };
}

/** From the case's own formula, the problem's reference values, or its exact solution. */
function pointError(solver: Solver, run: CaseRun, point = pointOf(run)): number {
  const { field, number, read, declaration } = run;
  const { against } = run.case;
  if (point.length > 1) throw new InputError("the error at a point is for one dimension.", "Measure its `value`.");
  const [x] = point;
  const listed = (declaration.reference as Record<string, number[] | number>[] | undefined)?.find(
    ({ t }) => t === solver.t,
  ) as Record<string, number[]> | undefined;
  const truth = against
    ? number(read(against), x, solver.t)
    : (listed?.[field]?.[listed.x.indexOf(x)] ?? number(exactFormula(run, 0), x, solver.t));
  return Math.abs(solver.evaluate(field, x) - truth);
}

const derivativeError =
  (derivative: number): OfLevel =>
  (solver, run) =>
    largest(errorsByFormula(solver, run, derivative));

/** The largest modulus of a real or complex field, less the same field of another run. */
function modulus(solver: Solver, field: string, other?: Solver): number {
  const parts = componentsOf([field], solver.about.complex);
  const [re, im] = parts.map((part) => (other ? minus(solver.values(part), other.values(part)) : solver.values(part)));
  return largest(im ? re.map((value, j) => Math.hypot(value, im[j])) : re);
}

const finerRun = ({ reference }: CaseRun) =>
  needed(reference, "a finer run", "Add `referenceDt` or `reference` to the case.")();
const fromFinerRun: OfLevel = (solver, run) => modulus(solver, run.field, finerRun(run));
const stepOf = (run: CaseRun) => keyed(run.case.dt ?? undefined, "dt");
const scaledCells = ({ case: { cells } }: CaseRun, by: number) => [cells].flat().map((count) => count * by);
const systemL2 = (solver: Solver) => Math.sqrt(volume(solver) * total(allErrors(solver).map(squares)));
const order = (norm: "max" | "l2", coarse: Solver, fine: Solver, run: CaseRun) =>
  Math.log2(normsOf(coarse, run)[norm] / normsOf(fine, run)[norm]);

/** Norms of the errors of all the fields together. */
export const MEAN_NORMS: Record<string, (errors: Column[], solver: Solver) => number> = {
  "max-mean": (errors) => mean(errors.map(largest)),
  "l1-mean": (errors) => mean(errors.map((each) => mean(each.map(Math.abs)))),
  "l2-mean": (errors, solver) => Math.sqrt(volume(solver) * mean(errors.map(squares))),
};

const OF_LEVEL: Record<string, OfLevel> = {
  max: (solver, run) => normsOf(solver, run).max,
  l2: (solver, run) => normsOf(solver, run).l2,
  rms: (solver, run) => normsOf(solver, run).rms,
  euclid: (solver, { field }) => Math.sqrt(squares(errorsOf(solver, field))),
  "relative-l2": (solver, { field }) =>
    Math.sqrt(squares(errorsOf(solver, field)) / squares(exactly(solver.exact(field), field))),
  "rms-interior": (solver, { field }) => rmsOf(errorsOf(solver, field).slice(1, -1)),
  "max-ux": derivativeError(1),
  "max-uxx": derivativeError(2),
  "system-l2": systemL2,
  "system-h1": (solver) =>
    Math.sqrt(
      systemL2(solver) ** 2 + total(allErrors(solver).map((e) => squares(minus(e.slice(1), e)))) / spacing(solver),
    ),
  "max-mean": (solver) => MEAN_NORMS["max-mean"](allErrors(solver), solver),
  "l2-mean": (solver) => MEAN_NORMS["l2-mean"](allErrors(solver), solver),
  value: (solver, run) => solver.evaluate(run.field, pointOf(run)),
  point: pointError,
  "point-against": pointError,
  peak: (solver, { field }) => solver.range(field)[1],
  front: ({ front }) => exactly(front?.error, "a moving boundary"),
  "end-time": ({ t }) => t,
  energy: (solver, run) => integral(solver, run, "energy"),
};

/** These take a second run, and so are measured at the end only. */
const OF_TWO_RUNS: Record<string, OfLevel> = {
  "max-self": fromFinerRun,
  "max-reference": fromFinerRun,
  "rel-max-self": (solver, run) => fromFinerRun(solver, run) / modulus(finerRun(run), run.field),
  "order-in-h": (solver, run) => order("l2", run.finished({ cells: scaledCells(run, 1 / 2) }), solver, run),
  "order-in-dt": (solver, run) => order("l2", run.finished({ dt: 2 * stepOf(run) }), solver, run),
  "order-in-time": (solver, run) => order("max", solver, run.finished({ dt: stepOf(run) / 2 }), run),
};

function integral(solver: Solver, run: CaseRun, name: string): number {
  const all = solver.invariants();
  if (!Object.hasOwn(all, name))
    throw new InputError(`there is no invariant "${name}".`, suggest(name, Object.keys(all)));
  const density = run.problem.invariants.get(name);
  if (run.case.quadrature !== "left" || !density) return all[name];
  const columns = new Map<string, Column>();
  const column = (field: string, derivative: number) =>
    entryOf(columns, `${field} ${derivative}`, () => solver.values(field, derivative));
  const at = (x: number, j: number) => run.number(density, x, solver.t, (jet) => column(jet.field, jet.x)[j]);
  return spacing(solver) * total(solver.x.slice(0, -1).map(at));
}

/** At the end, or the largest over all steps where the case asks for that. */
export const atLevel =
  (measure: OfLevel): Measure =>
  (solver, run) => {
    if (run.case.over !== "all-steps") return { value: () => measure(solver, run) };
    let most = 0;
    return {
      afterStep() {
        most = Math.max(most, Math.abs(measure(solver, run)));
      },
      value: () => most,
    };
  };

/** A measure of the last level and of what `keep` took from the one before it. */
export const withLevelBefore =
  <T>(keep: (solver: Solver, run: CaseRun) => T, measure: (before: T, solver: Solver, run: CaseRun) => number) =>
  (solver: Solver, run: CaseRun): Measurement => {
    const { until } = run.case;
    const from = until - 1.5 * stepOf(run);
    let before = keep(solver, run);
    return {
      afterStep() {
        if (solver.t > from && solver.t < until) before = keep(solver, run);
      },
      value: () => measure(before, solver, run),
    };
  };

/** The order at which a drift falls as h and dt are halved; 0 if it is round-off on both grids. */
export const driftOrder =
  (drift: Measure): Measure =>
  (solver, run) => {
    const coarse = drift(solver, run);
    const value = () => {
      const finer = run.create({ cells: scaledCells(run, 2), dt: stepOf(run) / 2 });
      const fine = drift(finer, run);
      finer.advance(run.case.until, fine.afterStep);
      return Math.max(coarse.value(), fine.value()) < 1e-12 ? 0 : Math.log2(coarse.value() / fine.value());
    };
    return { afterStep: coarse.afterStep, value };
  };

/** The relative change of an invariant since the start. */
const change =
  (name: string): Measure =>
  (solver, run) => {
    const initial = integral(solver, run, name);
    return atLevel(() => Math.abs(integral(solver, run, name) / initial - 1))(solver, run);
  };

const energyDrift: Measure = (solver, run) =>
  change("energy")(solver, { ...run, case: { ...run.case, over: "all-steps" } });

const OF_RUN: Record<string, Measure> = {
  "l1-mean": (solver, run) => {
    const norm = () => MEAN_NORMS["l1-mean"](allErrors(solver), solver);
    if (run.case.over !== "all-steps") return { value: norm };
    const history = [norm()];
    return { afterStep: () => void history.push(norm()), value: () => mean(history) };
  },
  "step-change": withLevelBefore(
    (solver, { field }) => solver.values(field),
    (before, solver, { field }) =>
      Math.sqrt(squares(minus(solver.values(field), before)) / total(before.map(Math.abs))),
  ),
  "energy-drift": energyDrift,
  "energy-drift-order": driftOrder(energyDrift),
};

/** The measure of this name, if it is a general one. */
export function generalMeasure(quantity: string): Measure | undefined {
  const [, invariant] = /^change-(.+)$/.exec(quantity) ?? [];
  const [, x] = /^error-at-(-?[\d.]+)$/.exec(quantity) ?? [];
  if (invariant) return change(invariant);
  if (x) return atLevel((solver, run) => pointError(solver, run, [Number(x)]));
  if (Object.hasOwn(OF_LEVEL, quantity)) return atLevel(OF_LEVEL[quantity]);
  if (Object.hasOwn(OF_TWO_RUNS, quantity))
    return (solver, run) => ({ value: () => OF_TWO_RUNS[quantity](solver, run) });
  return Object.hasOwn(OF_RUN, quantity) ? OF_RUN[quantity] : undefined;
}
