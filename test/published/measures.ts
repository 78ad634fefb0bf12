// The papers' own error measures. Each case file defines those that it uses, under `quantities`.
import { compile } from "schemegen";
import { applyTo, fieldSymbol, jetOf, T, X } from "../../src/model/jets.ts";
import { parameterValues } from "../../src/model/parameters.ts";
import { readProblem } from "../../src/model/problem.ts";
import { problemScope } from "../../src/model/problem-scope.ts";
import { load } from "../../src/runtime/catalogue.ts";
import { evaluate } from "../../src/symbolic/evaluate.ts";
import { parse } from "../../src/symbolic/parse.ts";

const total = (values) => values.reduce((a, b) => a + b, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
const minus = (a, b) => a.map((value, j) => value - b[j]);
const squares = (values) => total(values.map((value) => value * value));
const spacing = (solver) => solver.x[1] - solver.x[0];

function prominentPeaks(values) {
  const drop = (j, direction) => {
    let lowest = values[j];
    for (let i = j; i >= 0 && i < values.length && values[i] <= values[j]; i += direction)
      lowest = Math.min(lowest, values[i]);
    return values[j] - lowest;
  };
  return values.filter(
    (value, j) => value > values[j - 1] && value >= values[j + 1] && Math.min(drop(j, -1), drop(j, 1)) > 0.05,
  ).length;
}

const modules = new Map();

/** Runs a case. `before` holds the field at the last level but one, and `worst` the largest `each` over the steps. */
async function solve(c, each) {
  const isWord = ([, value]) => typeof value === "string";
  const settings = Object.entries(c.schemeParameters);
  const key = JSON.stringify([c.scheme, c.problem, settings.filter(isWord)]);
  if (!modules.has(key))
    modules.set(key, await compile(c.scheme, c.problem, { set: Object.fromEntries(settings.filter(isWord)) }));
  const options = {
    cells: c.cells,
    dt: c.dt ?? undefined,
    parameters: c.parameters,
    schemeParameters: Object.fromEntries(settings.filter((setting) => !isWord(setting))),
  };
  const create = () => modules.get(key).createSolver(options);
  const solver = create();
  let [worst, before] = [0, undefined];
  let size = largest(solver.values(c.field));
  solver.advance(c.until, () => {
    if (each) worst = Math.max(worst, each(solver));
    if (c.dt && solver.t < c.until && solver.t > c.until - 1.5 * c.dt) before = solver.values(c.field);
  });
  size = Math.max(size, largest(solver.values(c.field)));
  return { solver, before, worst, size, create };
}

/** The measures of one level, and those of a whole run. */
async function measuresFor(c) {
  const problem = readProblem((await load("problem", c.problem)).data);
  const parameters = parameterValues(problem.parameters, ({ name }) => c.parameters[name]);
  const numberOf = (e, x, t, jets = () => undefined) =>
    evaluate(e, (symbol) => (symbol === X ? x : symbol === T ? t : (jets(symbol) ?? parameters(symbol))));
  const exact = (derivative) => applyTo(fieldSymbol(c.field, derivative), (field) => problem.exact.get(field));
  const errors = (s) => minus(s.values(c.field), s.exact(c.field));
  const distance = (e, x) => (s) => Math.abs(s.evaluate(c.field, x) - numberOf(e, x, s.t));
  const derivativeError = (k) => (s) =>
    largest(
      minus(
        s.values(c.field, k),
        s.x.map((x) => numberOf(exact(k), x, s.t)),
      ),
    );

  const front = (values, h) => (h * (total(values) - (values[0] + values.at(-1)) / 2)) / largest(values);
  const speed = ({ solver, before }) =>
    (front(solver.values(c.field), spacing(solver)) - front(before, spacing(solver))) / c.dt;
  const order = async ({ solver }, coarser) =>
    Math.log2((await solve({ ...c, ...coarser })).solver.errors()[c.field].l2 / solver.errors()[c.field].l2);
  const leftRectangle = (s, name) => {
    const columns = [0, 1].map((k) => s.values(c.field, k));
    const densities = s.x.map((x, j) =>
      numberOf(problem.invariants.get(name), x, s.t, (symbol) => columns[jetOf(symbol)?.x]?.[j]),
    );
    return total(densities.slice(0, -1));
  };
  const integral = /left rectangle/.test(c.definition) ? leftRectangle : (s, name) => s.invariants()[name];
  const [, kind, argument] = /^(change|error-at)-(.*)$/.exec(c.quantity) ?? [];

  const ofLevel = {
    max: (s) => largest(errors(s)),
    l2: (s) => s.errors()[c.field].l2,
    value: (s) => s.evaluate(c.field, c.at),
    point: (s) => distance(exact(0), c.at)(s),
    "error-at": (s) => distance(exact(0), Number(argument))(s),
    "point-against": (s) => distance(parse(c.against, problemScope(problem.fields, problem.parameters, {})), c.at)(s),
    "relative-l2": (s) => Math.sqrt(squares(errors(s)) / squares(s.exact(c.field))),
    "rms-interior": (s) => Math.sqrt(squares(errors(s).slice(1, -1)) / (s.cells - 1)),
    "max-ux": derivativeError(1),
    "max-uxx": derivativeError(2),
    peak: (s) => Math.max(...s.values(c.field)),
    peaks: (s) => prominentPeaks([...s.values(c.field)]),
    troughs: (s) => prominentPeaks([...s.values(c.field)].map((value) => -value)),
    front: (s) => s.front.error,
    "end-time": (s) => s.t,
  };
  const ofRun = {
    "step-change": ({ solver, before }) =>
      Math.sqrt(squares(minus(solver.values(c.field), before)) / total(before.map(Math.abs))),
    "half-speed": (run) => speed(run) / 2,
    "speed-error": (run) =>
      Math.abs(speed(run) - numberOf(parse("5*sqrt(rho/6)", problemScope([], problem.parameters, {})))),
    "order-in-h": (run) => order(run, { cells: c.cells / 2 }),
    "order-in-dt": (run) => order(run, { dt: 2 * c.dt }),
    change: ({ solver, create }) => Math.abs(integral(solver, argument) / integral(create(), argument) - 1),
  };
  return { ofLevel: ofLevel[kind ?? c.quantity], ofRun: ofRun[kind ?? c.quantity] };
}

/** A case's quantity as schemegen computes it, and the size below which it would be round-off. */
export async function measure(c) {
  const { ofLevel, ofRun } = await measuresFor(c);
  const run = await solve(c, c.over === "all-steps" ? ofLevel : undefined);
  const value = c.over === "all-steps" ? run.worst : ofLevel ? ofLevel(run.solver) : await ofRun(run);
  return { value, roundOff: run.size * Math.max(1e-13, 1e-16 * run.solver.steps, 1e-16 * c.cells ** 2) };
}
