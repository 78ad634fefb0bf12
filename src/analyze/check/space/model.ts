/**
 * A scheme's space under Euler's method, compiled for a linear model equation. One step then applies the discrete operator,
 * whatever the time rule and the problem are.
 */

import { derive } from "../../../derive/derive.ts";
import { readProblem } from "../../../model/problem/problem.ts";
import type { ProblemDeclaration } from "../../../model/problem/schema.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { unlessRefused } from "../../../symbolic/attempt.ts";
import { Unprobed } from "../experiment.ts";
import type { Compiler } from "../twin/twin.ts";

export interface CompiledSpace {
  scheme: Scheme;
  compile: Compiler;
  /** The values of the problem's parameters on which the scheme's weights depend. */
  problemValues: Record<string, number>;
}

/** The width of a cell of every model. */
export const WIDTH = 1 / 4;

/** On one linear equation, this takes the flux from the side that the wave comes from. */
const UPWIND = { formula: "(f(uL) + f(uR) - radius(uL)*(uR - uL))/2" };

function underEuler({ name, space, parameters, dependent, choices, library }: Scheme): Scheme {
  const { volumes, flux, cancel } = space;
  return {
    ...{ name, parameters, dependent, choices, library },
    space: {
      ...space,
      mesh: undefined,
      volumes: volumes && { reconstruct: volumes.reconstruct, flux: UPWIND },
      flux: flux && UPWIND,
      // A correction that is made through the equation is no part of any stencil.
      cancel: cancel?.using === "equation" ? undefined : cancel,
    },
    time: { tableau: { A: [[0]], b: [1] } },
  };
}

export type Model = Pick<ProblemDeclaration, "equations" | "initial"> & Partial<ProblemDeclaration>;

/** Compiles a model, periodic by default, with these cells along each axis. The result makes a solver for some values of its parameters. */
export function compileModel(
  { scheme, compile, problemValues }: CompiledSpace,
  model: Model,
  cells: readonly number[],
): (parameters?: Record<string, number>) => Solver {
  if (!Object.values(problemValues).every(Number.isFinite)) throw new Unprobed("the weights depend on a problem");
  const problem = readProblem({
    name: "model",
    domain: Object.fromEntries(cells.map((count, axis) => ["xyz"[axis], [0, count * WIDTH]])),
    time: [0, 1],
    boundary: "periodic",
    ...model,
    parameters: { ...problemValues, ...model.parameters },
  });
  const program = unlessRefused(() => derive(underEuler(scheme), problem));
  if (!program) throw new Unprobed("the space does not take the linear model equation of the probe");
  const module = compile(program);
  return (parameters) => module.createSolver({ cells, parameters });
}

/** The rate of change of u at each point, when u has these values. */
export function rateOn(solver: Solver, values: readonly number[]): number[] {
  const after = solver.setValues({ u: values }).step(1).own("u").values;
  return values.map((value, j) => after[j] - value);
}
