import { InputError } from "../errors.ts";
import type { Model } from "../module/model.ts";
import type { SolverNames } from "../module/setup.ts";
import { withProblemTime } from "../stepping/clock.ts";
import { Solution } from "../stepping/solution.ts";
import type { Stepper } from "../stepping/stepper.ts";
import { compressed, type Row, type SparseMatrix } from "./matrix.ts";

/** The equations of one kind of space, on the model's clock. Each member but the first two leaves y as the current level. */
export interface Equations {
  initial: Float64Array;
  warnings: string[];
  load(t: number, y: Float64Array): void;
  rate(t: number, y: Float64Array): Float64Array;
  rightSide(t: number, y: Float64Array): Float64Array;
  mass(t: number, y: Float64Array): Row[];
  jacobian(t: number, y: Float64Array): Row[];
}

/** A problem that is discrete in space alone: M(t, y) y' = F(t, y), where the conditions and constraints are eliminated. */
export interface Semidiscrete {
  size: number;
  /** The problem's span of time. */
  time: [start: number, end: number];
  initial: Float64Array;
  warnings: string[];
  /** y', for any ODE solver. */
  rate(t: number, y: ArrayLike<number>): Float64Array;
  /** The right side F. */
  rightSide(t: number, y: ArrayLike<number>): Float64Array;
  /** M, by default at the start. */
  mass(t?: number, y?: ArrayLike<number>): SparseMatrix;
  /** The derivative of F by y, by default at the start. */
  jacobian(t?: number, y?: ArrayLike<number>): SparseMatrix;
  /** The fields that y stands for, to be read as a solver is. It is valid until the next call of any member. */
  solution(t: number, y: ArrayLike<number>): Solution<SolverNames>;
}

/** `solver` is never stepped. */
export function systemOn(solver: Solution<SolverNames>, equationsOf: (model: Model) => Equations): Semidiscrete {
  const { stepper, reader } = solver as unknown as { stepper: Stepper; reader: object };
  const solution = Object.assign(new Solution(solver.about), { stepper, reader });
  const { epoch = 0 } = stepper.model;
  const time: [number, number] = [solver.t, solver.endTime];
  const equations = withProblemTime(stepper.model, () => equationsOf(stepper.model));
  const { initial, warnings } = equations;
  // Where time runs backwards, the equations give their rates by the time before the start.
  const { direction } = solver;
  const signed = (values: Float64Array) => (direction < 0 ? values.map((value) => -value) : values);
  const checked =
    <Result>(find: (t: number, y: Float64Array) => Result) =>
    (t = time[0], y: ArrayLike<number> = initial): Result => {
      if (!(Number.isFinite(t) && y.length === initial.length))
        throw new InputError(`this needs a time and then ${initial.length} values.`, "Start from `initial`.");
      stepper.time = direction * (t - epoch);
      return withProblemTime(stepper.model, () => find(stepper.time, Float64Array.from(y)));
    };
  return {
    size: initial.length,
    time,
    initial: initial.slice(),
    warnings,
    rate: checked((t, y) => signed(equations.rate(t, y))),
    rightSide: checked((t, y) => signed(equations.rightSide(t, y))),
    mass: checked((t, y) => compressed(equations.mass(t, y))),
    jacobian: checked((t, y) => {
      const matrix = compressed(equations.jacobian(t, y));
      return { ...matrix, values: signed(matrix.values) };
    }),
    solution: checked((t, y) => {
      equations.load(t, y);
      return solution;
    }),
  };
}
