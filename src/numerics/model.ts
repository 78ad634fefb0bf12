/** What an emitted module builds for one grid and one set of parameters. */
import type { Basis } from "./basis.ts";
import type { Mesh } from "./mesh.ts";
import type { Stage } from "./stage.ts";
import type { Stencil } from "./stencil.ts";

export interface Field {
  /** The coefficients at the current level. */
  current: Float64Array;
  /** Where the last stage leaves the next level. */
  next: Float64Array;
  /** The field that stands for this one's `order`-th derivative in x, after order reduction. */
  reduced?: { name: string; order: number };
}

export interface Invariant {
  /** The fields and derivatives whose values `density` takes. */
  uses: readonly (readonly [field: string, derivative: number])[];
  density(x: number, t: number, ...values: number[]): number;
}

/** A right end that recedes by one cell a step. */
export interface Front {
  /** Its speed at the current level. */
  speed(t: number): number;
  /** Zero when the next level, reached at time t, obeys the front's law. */
  mismatch(t: number): number;
  exact?(t: number): number;
  minimumCells: number;
}

export interface Output {
  /** Where in a cell the output points lie: 0 at the knots, 0.5 at the midpoints. */
  phase: number;
  /** The highest derivative that the space itself gives there. */
  derivatives: number;
  /** A basis; or, for a space known only at the knots, its stencil for each derivative. */
  source: Basis | readonly Stencil[];
  /** Without a basis, values elsewhere come from polynomial interpolation of this order. */
  order: number;
}

export interface Model {
  mesh: Mesh;
  time: readonly [start: number, end: number];
  /** By name. The time derivative of a second-order field u is "u_t". */
  fields: ReadonlyMap<string, Field>;
  fit: Stage;
  stages: readonly Stage[];
  output: Output;
  exact: ReadonlyMap<string, (x: number, t: number) => number>;
  invariants: ReadonlyMap<string, Invariant>;
  front?: Front;
}
