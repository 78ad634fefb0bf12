/**
 * The order in time of any statements, whatever the space. They take a few steps on series in dt, start-up included, and are held
 * against the Taylor series of the problem's own equations. If the first power that differs is dt^q, and its coefficient grows
 * like the number of steps to the power d, the order is q - d.
 */

import { carries } from "../../derive/carry/stepping.ts";
import { derive } from "../../derive/derive.ts";
import type { LocalProgram, Posed, Program, Stage } from "../../derive/program/program.ts";
import { linearSolves } from "../../derive/program/solves.ts";
import { countsIn } from "../../derive/program/statements.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { complexIn, type Form, velocityOf } from "../../derive/rewrite/form.ts";
import { startOfCarried } from "../../derive/spectral/scalars.ts";
import { NEW, OLD, valueAt } from "../../derive/time/plan.ts";
import { COORDINATES, isCoordinate } from "../../model/jets.ts";
import { residualsOf } from "../../model/problem/problem.ts";
import { phiRe } from "../../numerics/transforms/phi.ts";
import { resultOrReason, unlessRefused } from "../../symbolic/attempt.ts";
import type { Values } from "../../symbolic/evaluate.ts";
import { add, call, decimal, dot, mul } from "../../symbolic/expr.ts";
import { inner, range } from "../../symbolic/lists.ts";
import { dependsOn, mapSymbols } from "../../symbolic/traverse.ts";
import { modulus } from "../algebra/complex.ts";
import { addRow } from "../algebra/dense.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { initialAt } from "../problem/real-fields.ts";
import type { State } from "../problem/state.ts";
import { interiorRows } from "../step/equations.ts";
import { takeStep, walk } from "../step/walk.ts";
import { readsGrid } from "../truncation/truncation.ts";
import { SeriesDomain, type SeriesStatement } from "./domain.ts";
import { SeriesRing } from "./wave-series.ts";

/** The lengths of series that are tried in turn. A scheme with no error in the longest counts as exact. */
const LENGTHS = [7, 13];
/** The wave is kept to this degree in its height, the least at which a derivative and a nonlinear term fail to commute. */
const DEGREE = 2;
/** A difference counts as an error from this share of the terms of its power. Less is put down to rounding. */
const VISIBLE = 1e-8;

/** Numbers with no pattern, so that nothing cancels by chance. */
const generic = (k: number) => 0.6 + 0.35 * Math.sin(1 + 2.4 * k * k);

/** The wave numbers. None is 1, at which a symbol such as k^2 - k^4 vanishes. */
const WAVE = [0.83, 0.57, 0.31];
const phaseOf = ({ domain }: State<Posed>) => dot(WAVE.slice(0, domain.length).map(decimal), COORDINATES);

const largestOf = (state: State<Posed>, form: Form, field: string) =>
  state.places
    .map((place) => ({ place, value: initialAt(state, form, place, field) }))
    .reduce((best, each) => (modulus(each.value) > modulus(best.value) ? each : best));

/** The data vary with the wave too, since each coordinate swings about a place inside the domain. */
const dataWave = (state: State<Posed>, form: Form) =>
  largestOf(state, form, form.fields[0].name).place.point.map((value, axis) => {
    const { left, right } = state.domain[axis];
    const height = (2 * value < left + right ? 0.04 : -0.04) * (right - left);
    return { centre: value + height * generic(axis), height };
  });

/** A formula may differentiate the data in symbols. That agrees with the series only if the equations themselves state the swing. */
function onWavingData(program: Program, state: State<Posed>): Program {
  const { scheme, problem, form } = program;
  const swings = dataWave(state, form).map(({ centre, height }) =>
    add(decimal(centre), mul(decimal(height), call("sin", phaseOf(state)))),
  );
  const equations = problem.equations.map(({ text, residual }) => ({
    text,
    residual: mapSymbols(residual, (symbol) => swings[COORDINATES.indexOf(symbol)]),
  }));
  return derive(scheme, { ...problem, equations, rotatingFrame: undefined });
}

/** The values at the start, with a wave on each field near its largest initial value, where every term has its say. */
function domainOf(program: Program, form: Form, state: State<Posed>, parameters: Values, length: number) {
  const wave = WAVE.slice(0, state.domain.length);
  const ring = new SeriesRing(length, DEGREE);
  const domain = new SeriesDomain(program, {
    ring,
    wave,
    start: state.timeAt(0.23),
    dt: ring.of([1], 1),
    volume: state.volume,
    parameters,
  });
  const waveOn = (base: number, height: number, k: number, complex = false) => {
    const terms = range(0, 5).map((j) => height * generic(7 * k + j));
    const series = ring.of([base, ...terms.slice(1)]);
    return complex ? series : series.realPart;
  };
  for (const [axis, { centre, height }] of dataWave(state, form).entries())
    domain.values.set(COORDINATES[axis], waveOn(centre, height, 50 + axis));
  domain.values.set(call("cos", phaseOf(state)), ring.of([0, 0, 0.5, 0, 0.5, 0]));
  domain.values.set(call("sin", phaseOf(state)), ring.of([0, 0, 0, -0.5, 0, 0.5]));
  for (const [k, { name, standsFor }] of form.fields.entries()) {
    const { value } = largestOf(state, form, standsFor?.field ?? name);
    const size = (Math.sign(value[0]) || 1) * (modulus(value) || 0.5);
    const complex = complexIn(form, program.problem).includes(name);
    domain.values.set(valueAt(name, OLD.name), waveOn(size * generic(7 * k), size / 2, k, complex));
  }
  return domain;
}

/** The statements that are run. In place of a list of the start-up, undefined stands for the exact solution. */
function statementsOf(program: Program): {
  startup: (readonly SeriesStatement[] | undefined)[];
  step: readonly SeriesStatement[];
} {
  if (program.kind === "spectral") {
    const { startup, step, scheme } = program;
    return { startup: startup.map((list) => (scheme.time.start === "exact" ? undefined : list)), step };
  }
  const asStatement = ({ layout, unknowns, interior: [{ rows }] }: Stage): SeriesStatement => ({
    kind: "solve",
    unknowns: layout.laws
      .flatMap(({ field }) =>
        unknowns.map(({ name }) => ({ value: valueAt(field, name), start: valueAt(field, OLD.name) })),
      )
      .map((unknown, row) => ({ ...unknown, equation: rows[row].equation })),
  });
  // The start-up on stencils reads the formulas of the initial data, and its order is found apart.
  const step = program.step.flatMap((stage) => linearSolves(program, stage)).map(asStatement);
  return { startup: program.startup.map(() => undefined), step };
}

const differences = (levels: readonly number[][]) =>
  levels.slice(1).map((level, n) => level.map((each, j) => each - levels[n][j]));

/**
 * Whether a sequence keeps a constant part. What a scheme's `spurious` further roots add dies out or oscillates, and is just what a
 * combination of the sequence's own differences can take away.
 */
function persists(levels: readonly number[][], spurious: number, floor: number): boolean {
  const windows = (all: readonly number[][], from: number) => all.slice(from, from + levels.length - spurious).flat();
  const vectors = [...range(0, spurious - 1).map((k) => windows(differences(levels), k)), windows(levels, 0)];
  for (const [k, vector] of vectors.slice(0, -1).entries()) {
    const square = Math.hypot(...vector) ** 2;
    for (const later of square > floor ** 2 ? vectors.slice(k + 1) : [])
      addRow(later, -inner(vector, later) / square, vector);
  }
  return Math.hypot(...vectors[spurious]) > floor;
}

function orderWith(
  program: Program,
  state: State<Posed>,
  parameters: Values,
  length: number,
): number | null | undefined {
  const { problem, depth } = program;
  const { startup, step } = statementsOf(program);
  const form = firstOrderForm(problem);
  const domain = domainOf(program, form, state, parameters, length);
  const solution = domain.solution(form);
  const exactAt = (field: string, n: number) => {
    const series = solution.get(field) ?? domain.read(valueAt(field, OLD.name));
    return series.with((power) => series.at(power).map((each) => each * n ** power));
  };
  const fields = program.form.fields.map(({ name }) => name);
  for (const { name, velocity } of program.form.fields)
    if (velocity) domain.values.set(valueAt(name, OLD.name, 1), exactAt(velocityOf(form, name)?.name ?? name, 0));
  walk(startOfCarried(program), domain);
  const watched = form.laws.flatMap(({ kind, field }) =>
    kind === "evolution" && problem.fields.includes(field) ? field : [],
  );
  const spurious = Math.ceil(((depth + 1) * fields.length) / problem.fields.length) - 1;
  const count = program.plansSteps ? 1 : startup.length - depth + 2 * spurious + 2;

  const errors = range(0, count).map((n) => {
    if (n > 0) {
      domain.setTime(n - 1);
      const statements = n > startup.length ? step : startup[n - 1];
      if (!statements) for (const field of fields) domain.values.set(valueAt(field, NEW.name), exactAt(field, n));
      takeStep(program, statements ?? [], domain);
    }
    return watched.map((field) => domain.read(valueAt(field, OLD.name)).minus(exactAt(field, n)));
  });

  // The term in dt^q of a solution that changes at this rate is about rate^q/q! times its size.
  const sizes = watched.map((field) =>
    range(0, length - 1).map((q) => Math.hypot(...exactAt(field, 1).at(q)) / phiRe(q, 0, 0)),
  );
  const rate = Math.max(
    1e-3,
    ...sizes.flatMap((own) => own.slice(1).map((size, k) => (size / own[0]) ** (1 / (k + 1)))),
  );
  for (const q of range(Math.min(0, ...errors.flat().map(({ lowest }) => lowest)), length - 1)) {
    const unit = (count * rate) ** q * Math.max(phiRe(Math.max(q, 0), 0, 0), 1e-5);
    const levels = errors.map((level) =>
      level.flatMap((error, k) => error.at(q).map((each) => each / (unit * sizes[k][0]))),
    );
    if (!levels.flat().every(Number.isFinite)) return undefined;
    const size = Math.hypot(...levels.flat());
    if (size < VISIBLE) continue;
    if (program.plansSteps) return Math.max(q - 1, 0);
    const steps = differences(levels.slice(startup.length - depth));
    const growth = [differences(steps), steps].findIndex((each) => persists(each, spurious, 1e-4 * size));
    return Math.max(q - (growth < 0 ? 0 : 2 - growth), 0);
  }
  return null;
}

function orderOf(program: Program, state: State<Posed>): number | null | undefined {
  // Steps that cover the whole span have their order in the parameters that count them, whatever values those have.
  const counts = program.plansSteps ? countsIn(program.step) : [];
  if (program.plansSteps && counts.length === 0) return undefined;
  const stated: Values = (symbol) => (counts.includes(symbol) ? 2 : state.parameters(symbol));
  // A term with a very small coefficient sets the order as much as any, but round-off would hide it. So the problem's
  // very small and very large parameters are drawn towards 1.
  const tempered: Values = (symbol) => {
    const value = stated(symbol);
    return symbol.scope === "problem" && Math.abs(Math.log10(Math.abs(value))) > 1
      ? Math.sign(value) * Math.abs(value) ** 0.125
      : value;
  };
  let found: number | null | undefined;
  for (const parameters of [tempered, stated]) {
    for (const length of LENGTHS) {
      const tried = resultOrReason(() => orderWith(program, state, parameters, length));
      found = typeof tried === "string" ? undefined : tried;
      if (typeof found === "number") return found;
    }
    if (found === null) break;
  }
  return found;
}

/** The order is undefined where the statements have no series, and null if they have no error. */
export function derivedOrder(program: Program): number | null | undefined {
  const { state } = dispersionOf(program);
  const { scheme, problem, time } = program;
  const order = orderOf(program, state);
  const varies = residualsOf(problem).some((residual) => dependsOn(residual, isCoordinate));
  if (typeof order !== "number" || !time.formula || !varies || order === scheme.order?.time) return order;
  return Math.max(order, unlessRefused(() => orderOf(onWavingData(program, state), state)) ?? 0);
}

/**
 * The order in time of a local scheme whose rows are too long to expand. It is the rule's own, so the rule is put on plain
 * differences with no ends, whose jets are then taken for exact derivatives. Carried numbers need the statements of a basis.
 */
export function orderOfRule({ scheme, problem }: LocalProgram): number | undefined {
  const whole = problem.unsplit ?? problem;
  const periodic = { ...whole, boundary: whole.boundary.map(() => undefined) };
  const space = carries(scheme) ? { fourier: true as const } : { differences: { order: 2 } };
  const twin = unlessRefused(() => derive({ ...scheme, space, boundary: undefined }, periodic));
  return twin?.substeps === 1 && !readsGrid(interiorRows(twin)) ? (derivedOrder(twin) ?? undefined) : undefined;
}
