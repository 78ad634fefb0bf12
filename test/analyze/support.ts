import { createRequire } from "node:module";
import { declare } from "../support.ts";

/** Reports are read back by another library than the one that wrote them. This build of it loads quickly. */
export const math = createRequire(import.meta.url)("../../node_modules/mathjs/lib/browser/math.js");

export { ALL } from "../support.ts";

export const differences = (order) => ({ differences: { order } });
export const formula = (text, rest = {}, space = differences(2)) => declare(space, { formula: text, ...rest });
export const START = { start: { taylor: 2 } };

/** A periodic problem on the unit interval or square. */
export const model = (equation, rest = {}) => ({
  name: "model",
  equations: [equation],
  domain: { x: [0, 1], ...(equation.includes("_y") && { y: [0, 1] }) },
  time: [0, 1],
  boundary: "periodic",
  initial: { u: "sin(2*pi*x)", ...(equation.includes("u_tt") && { u_t: 0 }) },
  ...rest,
});

/** A file of test/cases. */
export const file = (name) => `test/cases/${name}.yaml`;

/** The sum of the chosen terms of a report's error, for some values of their symbols. */
export const termsOf = ({ stepError }, scope, wanted) =>
  stepError.equations
    .flatMap(({ terms }) => terms.filter(wanted))
    .reduce((total, { formula }) => total + math.evaluate(formula, scope), 0);
