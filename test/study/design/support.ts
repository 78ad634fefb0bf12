// Model problems and families that the tests of `design` share.
import { design } from "schemegen";
import { declare } from "../../support.ts";

export const model = (equations, exact, rest = {}) => ({
  name: "model",
  equations,
  domain: { x: [0, "2*pi"] },
  time: [0, 1],
  boundary: "periodic",
  initial: { u: "exact" },
  exact: { u: exact },
  ...rest,
});

export const HEAT = model("u_t = u_xx", "exp(-t)*sin(x)");
export const ADVECTION = model("u_t + u_x = 0", "sin(x - t)");
export const NONLINEAR = model("u_t + u*u_x = u_xx/4 - u^3", "sin(x - t)", { manufactured: true });
export const THREE_POINTS = { differences: { order: 2 } };

export const family = (parameters, space, time) => declare(space, time, { parameters });
export const alike = (names, value) => Object.fromEntries(names.split(",").map((name) => [name, value]));

/** Frees every parameter, unless the options name some. */
export const designed = (scheme, problem, options = {}) =>
  design(scheme, problem, { free: Object.keys(scheme.parameters), ...options });

export const EULER = family({}, THREE_POINTS, "euler");

export const MASS = family(
  { w: "1/6", theta: "1/2" },
  {
    basis: {
      knots: {
        offsets: [-1, 0, 1],
        u: ["w", "1 - 2*w", "w"],
        u_x: ["-1/(2*h)", 0, "1/(2*h)"],
        u_xx: ["1/h^2", "-2/h^2", "1/h^2"],
      },
    },
  },
  { tableau: { theta: "theta" } },
);

export const COMPACT = family(
  { alpha: "1/3", beta: 0, a: "14/9", b: "1/9", c: 0 },
  {
    stencils: {
      u_x: {
        offsets: [-3, -2, -1, 0, 1, 2, 3],
        weights: ["-c/6", "-b/4", "-a/2", 0, "a/2", "b/4", "c/6"],
        compact: [-2, -1, 0, 1, 2],
        compactWeights: ["beta", "alpha", 1, "alpha", "beta"],
      },
    },
  },
  "rk4",
);

/** R(z) of an explicit tableau, from its stages. */
export function growthOf({ A, b }, z) {
  const stages = [];
  for (const row of [...A, b]) stages.push(1 + z * stages.reduce((total, stage, j) => total + row[j] * stage, 0));
  return stages.at(-1);
}
