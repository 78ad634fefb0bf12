// The measures that only one paper uses. Each case file defines its own, under `quantities`.
import { fieldSymbol, mapJets } from "../../src/model/jets.ts";
import {
  atLevel,
  driftOrder,
  largest,
  MEAN_NORMS,
  minus,
  spacing,
  squares,
  total,
  withLevelBefore,
} from "../../src/study/published/measures.ts";
import { ZERO } from "../../src/symbolic/expr.ts";
import { coefficientsIn } from "../../src/symbolic/polynomial.ts";
import { fourierSolution } from "./fourier.ts";

const cyclic = (values, by) => values.map((_, j) => values[(j + by + values.length) % values.length]);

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

const references = new Map();

function referenceFor({ case: c, problem, number }) {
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

/** The largest drift of the energy A K + G Q + B R, less the work that its weights A, G and B do as they vary. */
function balanceDrift(solver, { number, read }) {
  const [n, H, m, p] = ["n", "H", "m", "p"].map((name) => number(read(name)));
  const levelOf = () => {
    const [u, w, h] = [solver.values("u"), solver.values("w"), spacing(solver)];
    const slopes = solver.about.scheme.endsWith("wide")
      ? minus(cyclic(u, 1), cyclic(u, -1)).map((d) => d / 2)
      : minus(cyclic(u, 1), u);
    const potential = (m * m * squares(u)) / 2 + total(u.map((each) => Math.abs(each) ** (p + 1))) / (p + 1);
    return {
      weights: [-n, n - 2, n].map((rate) => Math.exp(rate * H * solver.t)),
      sums: [(h * squares(w)) / 2, squares(slopes) / (2 * h), h * potential],
    };
  };
  const initial = solver.invariants().energy;
  let [before, work, drift] = [levelOf(), 0, 0];
  return {
    afterStep() {
      const now = levelOf();
      work += total(
        minus(now.weights, before.weights).map((change, k) => (change * (now.sums[k] + before.sums[k])) / 2),
      );
      drift = Math.max(drift, Math.abs((solver.invariants().energy - work) / initial - 1));
      before = now;
    },
    value: () => drift,
  };
}

/** `summarize` takes the amplitude of the odd-even mode at every tenth of a time unit. */
const zigzags = (summarize) => (solver) => {
  const found = [];
  return {
    afterStep() {
      if (solver.t < (found.length + 1) / 10 - solver.dt / 2) return;
      found.push(largest([1, 2, 3, 4].reduce((values) => minus(cyclic(values, 1), values), solver.values("u"))) / 16);
    },
    value: () => summarize(found),
  };
};

const front = (solver) => {
  const u = solver.values();
  return (spacing(solver) * (total(u) - (u[0] + u.at(-1)) / 2)) / largest(u);
};
const ofSpeed = (measure) =>
  withLevelBefore(front, (before, solver, trial) => measure((front(solver) - before) / solver.dt, trial));

/** Against the exact solution of a step earlier. */
const lagged = (norm) =>
  withLevelBefore(
    (solver) => solver.components.map((field) => solver.exact(field)),
    (before, solver) =>
      norm(
        solver.components.map((field, k) => minus(solver.values(field), before[k])),
        solver,
      ),
  );

export const OWN_MEASURES = {
  ...Object.fromEntries(Object.entries(MEAN_NORMS).map(([name, norm]) => [`${name}-lagged`, lagged(norm)])),
  h1: atLevel((solver, trial) => {
    const e = minus(solver.values(), solver.x.map(referenceFor(trial)));
    return Math.sqrt(spacing(solver) * squares(e) + squares(minus(cyclic(e, 1), e)) / spacing(solver));
  }),
  "model-gap": atLevel((solver, { case: c, reference }) => {
    const angle = solver.t / c.reference.parameters.eps ** 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const partsOf = (run, field) => [run.values(`re(${field})`), run.values(`im(${field})`)];
    const [[a, b], [x, y], [re, im]] = [partsOf(solver, "p"), partsOf(solver, "q"), partsOf(reference(), "u")];
    const gap = (_, j) =>
      Math.hypot(cos * (a[j] + x[j]) - sin * (b[j] + y[j]) - re[j], sin * (a[j] - x[j]) + cos * (b[j] - y[j]) - im[j]);
    return largest(re.map(gap));
  }),
  peaks: atLevel((solver, { field }) => prominentPeaks([...solver.values(field)])),
  troughs: atLevel((solver, { field }) => prominentPeaks([...solver.values(field)].map((value) => -value))),
  "half-speed": ofSpeed((speed) => speed / 2),
  "speed-error": ofSpeed((speed, { number, read }) => Math.abs(speed - number(read("5*sqrt(rho/6)")))),
  "balance-drift": balanceDrift,
  "balance-drift-order": driftOrder(balanceDrift),
  zigzag: zigzags(largest),
  "zigzag-onset": zigzags((found) => (found.findIndex((each) => each > 0.1) + 1 || found.length) / 10),
};
