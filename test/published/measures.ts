// The papers' own error measures. Each case file defines those that it uses, under `quantities`.

import { applyTo, fieldSymbol, mapJets, T } from "../../src/model/jets.ts";
import { ZERO } from "../../src/symbolic/expr.ts";
import { coefficientsIn } from "../../src/symbolic/polynomial.ts";
import { contains } from "../../src/symbolic/traverse.ts";
import { largest } from "../support.ts";
import { fourierSolution } from "./fourier.ts";
import { settingOf } from "./setting.ts";

const total = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => total(values) / values.length;
const minus = (a, b) => a.map((value, j) => value - b[j]);
const squares = (values) => total(values.map((value) => value * value));
const spacing = (solver) => solver.x[1] - solver.x[0];
const volume = (solver) => solver.axes.reduce((product, { points }) => product * (points[1] - points[0]), 1);
const cyclic = (values, by) => values.map((_, j) => values[(j + by + values.length) % values.length]);

export function prominentPeaks(values) {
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

const references = new Map();

function referenceFor(c, { problem, number }) {
  const key = JSON.stringify([c.problem, c.parameters, c.until]);
  const { residual } = problem.equations[0];
  const pointwise = coefficientsIn(
    mapJets(residual, ({ x, t }) => (x || t ? ZERO : undefined)),
    fieldSymbol("u"),
  ).map((each) => number(each));
  const [left, right] = problem.domain[0].map((end) => number(end));
  const [value, velocity] = ["u", "u_t"].map((name) => (x) => number(problem.initial.get(name), x, 0));
  const force = (u) => pointwise.reduceRight((sum, each) => sum * u + each, 0) - u;
  const m = number(residual, 0, 0, ({ t }) => Number(t === 2));
  if (!references.has(key)) references.set(key, fourierSolution({ left, right, m, force, value, velocity }, c.until));
  return references.get(key);
}

/** The measures of one level. Each takes the solver, and the exact solution of the level before if it was kept. */
function ofLevel(c, setting) {
  const { problem, data, number, read } = setting;
  const exact = (derivative) => applyTo(fieldSymbol(c.field, derivative), (field) => problem.exact.get(field));
  const errors = (s, field = c.field) => minus(s.values(field), s.exact(field));
  const bothErrors = (s, before) =>
    problem.fields.map((field) => minus(s.values(field), before?.exact[field] ?? s.exact(field)));
  const truth = (x, t) => data.reference?.[0].u[data.reference[0].x.indexOf(x)] ?? number(exact(0), x, t);
  const derivativeError = (k) => (s) =>
    largest(
      minus(
        s.values(c.field, k),
        s.x.map((x) => number(exact(k), x, s.t)),
      ),
    );
  const systemL2 = (s) => Math.sqrt(spacing(s) * total(bothErrors(s).map(squares)));
  return {
    max: (s) => s.errors()[c.field].max,
    l2: (s) => s.errors()[c.field].l2,
    rms: (s) => s.errors()[c.field].rms,
    euclid: (s) => Math.sqrt(squares(errors(s))),
    value: (s) => s.evaluate(c.field, typeof c.at === "number" ? c.at : Object.values(c.at)),
    point: (s) => Math.abs(s.evaluate(c.field, c.at) - truth(c.at, s.t)),
    "point-against": (s) => Math.abs(s.evaluate(c.field, c.at) - number(read(c.against), c.at, s.t)),
    "relative-l2": (s) => Math.sqrt(squares(errors(s)) / squares(s.exact(c.field))),
    "rms-interior": (s) => Math.sqrt(squares(errors(s).slice(1, -1)) / (s.cells - 1)),
    "max-ux": derivativeError(1),
    "max-uxx": derivativeError(2),
    "system-l2": systemL2,
    "system-h1": (s) =>
      Math.sqrt(systemL2(s) ** 2 + total(bothErrors(s).map((e) => squares(minus(e.slice(1), e)))) / spacing(s)),
    h1: (s) => {
      const e = minus(s.values(), s.x.map(referenceFor(c, setting)));
      return Math.sqrt(spacing(s) * squares(e) + squares(minus(cyclic(e, 1), e)) / spacing(s));
    },
    "max-mean": (s, before) => mean(bothErrors(s, before).map(largest)),
    "l1-mean": (s, before) => mean(bothErrors(s, before).map((e) => mean(e.map(Math.abs)))),
    "l2-mean": (s, before) => Math.sqrt(volume(s) * mean(bothErrors(s, before).map(squares))),
    peak: (s) => s.range(c.field)[1],
    peaks: (s) => prominentPeaks([...s.values(c.field)]),
    troughs: (s) => prominentPeaks([...s.values(c.field)].map((value) => -value)),
    front: (s) => s.front.error,
    "end-time": (s) => s.t,
    energy: (s) => s.invariants().energy,
  };
}

/** The largest drift of the energy, less the work that its time-dependent weights do. */
function energyDrift({ problem, number }, solver, until) {
  const levelOf = () => {
    const [u, w, h] = [solver.values("u"), solver.values("w"), spacing(solver)];
    const slopes = solver.about.scheme.endsWith("wide")
      ? minus(cyclic(u, 1), cyclic(u, -1)).map((d) => d / 2)
      : minus(cyclic(u, 1), u);
    const { density } = problem.hamiltonian;
    const energyAt = (t) =>
      h *
      total(
        u.map((_, j) => number(density, 0, t, ({ field, x }) => (field === "w" ? w[j] : x ? slopes[j] / h : u[j]))),
      );
    return { t: solver.t, energyAt, energy: solver.invariants().energy };
  };
  let before = levelOf();
  let [work, drift] = [0, 0];
  const initial = before.energy;
  const varies = contains(problem.hamiltonian.density, T);
  solver.advance(until, () => {
    const now = levelOf();
    // E(t, level) is known at each level's own time, so only the two crossed values are computed.
    if (varies) work += (before.energyAt(now.t) - before.energy + now.energy - now.energyAt(before.t)) / 2;
    drift = Math.max(drift, Math.abs((now.energy - work) / initial - 1));
    before = now;
  });
  return drift;
}

/** The amplitude of the odd-even mode at every tenth of a time unit. */
function zigzags(solver, until, enough = Number.POSITIVE_INFINITY) {
  const found = [];
  while (found.length < 10 * until && !(found.at(-1) > enough)) {
    const u = solver.advance((found.length + 1) / 10).values("u");
    found.push(largest([1, 2, 3, 4].reduce((values) => minus(cyclic(values, 1), values), u)) / 16);
  }
  return found;
}

/** The measures of a whole run. `finish` takes the solver to the end, and gives what it had a step before. */
function ofRun(c, setting, solver, finish) {
  const { problem, create, number, read } = setting;
  const front = (values) => (spacing(solver) * (total(values) - (values[0] + values.at(-1)) / 2)) / largest(values);
  const speed = ({ values }) => (front(solver.values(c.field)) - front(values)) / c.dt;
  const order = (coarser) =>
    Math.log2(create(coarser).advance(c.until).errors()[c.field].l2 / solver.advance(c.until).errors()[c.field].l2);
  const leftRectangle = (name) => {
    const columns = [0, 1].map((k) => solver.values(c.field, k));
    return total(
      solver.x
        .slice(0, -1)
        .map((x, j) => number(problem.invariants.get(name), x, solver.t, (jet) => columns[jet.x][j])),
    );
  };
  const integral = /left rectangle/.test(c.definition) ? leftRectangle : (name) => solver.invariants()[name];
  const drift = () => energyDrift(setting, solver, c.until);
  const driftOrder = () => {
    const drifts = [drift(), energyDrift(setting, create({ cells: 2 * c.cells, dt: c.dt / 2 }), c.until)];
    return Math.max(...drifts) < 1e-12 ? 0 : Math.log2(drifts[0] / drifts[1]);
  };
  return {
    "step-change": () => {
      const { values } = finish();
      return Math.sqrt(squares(minus(solver.values(c.field), values)) / total(values.map(Math.abs)));
    },
    "half-speed": () => speed(finish()) / 2,
    "speed-error": () => Math.abs(speed(finish()) - number(read("5*sqrt(rho/6)"))),
    "order-in-h": () => order({ cells: c.cells / 2 }),
    "order-in-dt": () => order({ dt: 2 * c.dt }),
    change: (name) => {
      const initial = integral(name);
      finish();
      return Math.abs(integral(name) / initial - 1);
    },
    "energy-drift": drift,
    "balance-drift": drift,
    "energy-drift-order": driftOrder,
    "balance-drift-order": driftOrder,
    zigzag: () => Math.max(...zigzags(solver, c.until)),
    "zigzag-onset": () => zigzags(solver, c.until, 0.1).length / 10,
  };
}

/** A case's quantity as schemegen computes it, and the size below which it would be round-off. */
export async function measure(given) {
  const [, at] = /^error-at-(.*)$/.exec(given.quantity) ?? [];
  const [, invariant] = /^change-(.*)$/.exec(given.quantity) ?? [];
  const c = at ? { ...given, quantity: "point", at: Number(at) } : given;
  const setting = await settingOf(c);
  const solver = setting.create();
  const size = () => Math.max(...solver.range().map(Math.abs));
  const initialSize = size();
  const level = ofLevel(c, setting)[c.quantity.replace(/-lagged$/, "")];
  const history = [];
  const finish = () => {
    let before = null;
    solver.advance(c.until, () => {
      if (level && c.over === "all-steps") history.push(level(solver));
      if (!(c.dt && solver.t < c.until && solver.t > c.until - 1.5 * c.dt)) return;
      before = {
        values: solver.values(solver.about.fields.find((field) => field === c.field)),
        exact: Object.fromEntries(solver.about.fields.map((field) => [field, solver.exact(field)])),
      };
    });
    return before;
  };
  const levelValue = (before) => {
    if (c.over !== "all-steps") return level(solver, c.quantity.endsWith("-lagged") ? before : undefined);
    // The mean takes in level 0, which has no error.
    return c.quantity === "l1-mean" ? mean([0, ...history]) : largest(history);
  };
  const value = level
    ? levelValue(finish())
    : ofRun(c, setting, solver, finish)[invariant ? "change" : c.quantity](invariant);
  return {
    value,
    roundOff: Math.max(initialSize, size()) * Math.max(1e-13, 1e-16 * solver.steps, 1e-16 * solver.cells ** 2),
  };
}
