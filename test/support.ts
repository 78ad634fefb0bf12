// Problems and measures that several test files share. None of the problems is in a catalogue paper.
import { compile } from "schemegen";
import { expect } from "vitest";

export const TAU = 2 * Math.PI;

/** A nonlinear problem with a variable coefficient, made to have a smooth solution of no symmetry. */
export const manufactured = (overrides = {}) => ({
  name: "manufactured",
  equations: ["u_t + u*u_x = (1 + sin(x)/4)*u_xx/2 - u^3/5"],
  manufactured: true,
  domain: { x: [0.2, 1.7] },
  time: [0, 0.25],
  initial: { u: "exact" },
  boundary: { all: ["u = exact"] },
  exact: { u: "sin(2*x - t) + cos(x + 2*t)/2" },
  ...overrides,
});

export const periodic = (overrides = {}) =>
  manufactured({ domain: { x: [0, "2*pi"] }, boundary: "periodic", ...overrides });

export const ENDS = {
  Dirichlet: { all: ["u = exact"] },
  Neumann: { all: ["u_x = exact"] },
  Robin: { left: ["u_x - 2*u = exact"], right: ["u_x + 3*u = exact"] },
};

export const splines = (degree, extra = {}) => ({ basis: { bspline: degree }, ...extra });
export const declare = (space, time = "radau3", rest = {}) => ({
  name: "declared",
  space,
  time: typeof time === "string" ? { tableau: time } : time,
  ...rest,
});

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const distance = (a, b) => largest(a.map((value, j) => value - b[j]));
export const maxError = (solver) => Math.max(...Object.values(solver.errors()).map(({ max }) => max));

/** The order between a grid and one with twice the cells. `step` gives dt for a number of cells. */
export async function spaceOrder(scheme, problem, cells, step = () => 1 / 128) {
  const { createSolver } = await compile(scheme, problem);
  const [coarse, fine] = [cells, 2 * cells].map((n) => maxError(createSolver({ cells: n, dt: step(n) }).advance()));
  return Math.log2(coarse / fine);
}

/** The order in dt on one grid, from three steps. Their differences are free of the error in space. */
export async function timeOrder(scheme, problem, cells, dt) {
  const { createSolver } = await compile(scheme, problem);
  const [a, b, c] = [1, 2, 4].map((k) =>
    createSolver({ cells, dt: dt / k })
      .advance()
      .values(),
  );
  return Math.log2(distance(a, b) / distance(b, c));
}

export const failure = (promise) =>
  promise.then(
    () => new Error("nothing was refused"),
    (error) => error,
  );

/** A rectangle, with a solution that tells x from y. */
export const plane = manufactured({
  equations: ["u_t + u*u_x = u_xx + u_xy/2 + (1 + x/4)*u_yy - u^3"],
  domain: { x: [0.2, 1.4], y: [0, 1] },
  time: [0, 0.1],
  exact: { u: "sin(2*x - t)*cos(y + t) + x*y" },
});

export const WITH_VELOCITY = { initial: { u: "exact", u_t: "exact" } };

/** Within a quarter of an order. */
export function expectOrder(observed, order) {
  expect(Math.abs(observed - order), `observed ${observed}`).toBeLessThan(0.25);
}

/** Under `--mode all`, the slow tests run too. */
export const ALL = import.meta.env.MODE === "all";

/** Under `--mode thorough`, which CI runs, every claim of the catalogue and every example of the manual is checked. */
export const THOROUGH = ALL || import.meta.env.MODE === "thorough";

/** One row in every `stride`, or under `--mode all` every row. Give neighbouring tables different offsets. */
export const thinned = (rows, stride, offset = 0) => rows.filter((_, k) => ALL || (k + offset) % stride === 0);

const front = "1 - t - t^2/2";

/** A right end that recedes ever faster. */
export const receding = manufactured({
  equations: ["u_t = u_xx + u_x/3"],
  domain: { x: [0, 1] },
  time: [0, 0.4],
  exact: { u: `(x - (${front}))*exp(x)` },
  boundary: { left: ["u_x = exact"], right: ["u = 0"] },
  movingBoundary: {
    side: "right",
    position: "s",
    initial: 1,
    condition: `s_t = u_x - exp(${front}) - 1 - t`,
    exact: front,
  },
});
