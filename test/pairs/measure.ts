// The orders that a pair should show, and those that it does show against the exact solution of its problem.
import { compile } from "schemegen";
import { problemOf, schemeOf } from "./kinds.ts";

const TIMES = [5, 6, 7, 8].map((k) => k / 32);

/** The mean size, in which a limiter's clipping of the extrema does not count. */
const size = (values) => values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length;
const minus = (a, b, weight = 1) => a.map((value, j) => value - weight * b[j]);
/** Richardson's extrapolation of the results of halved steps, which removes the term of one order. */
const without = (order, results) =>
  results.slice(1).map((short, k) => minus(short, minus(results[k], short), 1 / (2 ** order - 1)));

export function expectedOf(space, rule) {
  const order = space.on?.[rule.problem] ?? space.order;
  if (!space.joint && !rule.joint) return { space: order, time: rule.order };
  return { joint: order === "spectral" ? rule.order : Math.min(order, rule.order) };
}

export async function measure(space, rule) {
  const { createSolver } = await compile(schemeOf(space, rule), problemOf(space, rule));
  const errorOf = (options) => {
    const solver = createSolver(options);
    const [first] = solver.components;
    // The data excite fast modes of some spaces, so the error at any one time is a matter of their phase.
    return TIMES.flatMap((t) => [...minus(solver.advance(t).values(first), solver.exact(first))]);
  };
  const plane = rule.problem === "plane";
  const cells = (space.cells ?? [16, 12])[Number(plane)];
  const shorter = (space.shorter ?? 1) * (rule.shorter ?? 1);
  if (space.joint || rule.joint) {
    const [a, b] = [1, 2].map((k) =>
      size(errorOf({ cells: k * (plane ? 16 : 4 * cells), dt: 1 / (64 * k * shorter) })),
    );
    return { joint: Math.log2(a / b), error: b };
  }
  const dt = rule.order > 3 || plane ? 1 / 32 : 1 / (64 * shorter);
  const halved = (n, step) => [1, 2, 4].map((k) => errorOf({ cells: n, dt: step / k }));
  const [a, b, c] = halved(cells, dt);
  const inSpace = (results) => size(without(Math.floor(rule.order) + 1, without(rule.order, results))[0]);
  const error = inSpace(halved(2 * cells, dt / (rule.order < 2 ? 8 : plane ? 1 : 4)));
  return {
    time: Math.log2(size(minus(a, b)) / size(minus(b, c))),
    space: Math.log2(inSpace([a, b, c]) / error),
    error,
    adaptive: rule.adaptive && size(minus(errorOf({ cells, tol: 1e-7 }), c)),
  };
}
