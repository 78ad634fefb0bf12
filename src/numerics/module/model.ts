/** What an emitted module builds for one grid and one set of parameters. */

import type { Interval, Tape } from "../functions/interval.ts";
import type { Table } from "../functions/table.ts";
import type { Basis } from "../mesh/basis.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Stencil } from "../mesh/stencil.ts";
import type { Entries } from "../mesh/tensor.ts";
import type { Keeper } from "../state/archive.ts";
import type { Memory } from "../stepping/memory.ts";
import type { StageWeights } from "../stepping/recurrence/stage-family.ts";
import type { Stop } from "../stepping/rounds.ts";

export interface Field {
  /** The coefficients at the current level. */
  current: Float64Array;
  /** Where the last stage leaves the next level; with `past`, the increment to it. */
  next: Float64Array;
  /** Where `Model.embedded`, or else a stage, leaves the second version of the next level. */
  embedded?: Float64Array;
  /** For a multistep formula, the increments that led to the current level, the latest first. */
  past?: readonly Float64Array[];
  /** It is a quantity of the scheme's own, whose error a tolerance does not measure. */
  carried?: boolean;
  /** The field that stands for this one's `order`-th derivative in x, after order reduction. */
  reduced?: { name: string; order: number };
  /** On a staggered grid, how far it lies past the nodes along each axis, in cells. */
  at?: readonly number[];
}

/** A value that a density takes at each output point. */
export interface Use {
  field: string;
  /** The order of the derivative along each axis. */
  derivatives: readonly number[];
  /** The value is taken this many points away along each axis, which is then periodic. */
  shift?: readonly number[];
  /** The value is taken of this past increment, and not of the current level. */
  past?: number;
}

export interface Invariant {
  uses: readonly Use[];
  /** The density spans two levels, so it has no value before the first step. */
  needsStep?: boolean;
  /** It is integrated to the order of the space, and not by the trapezoidal rule. */
  accurate?: boolean;
  /** Where it is integrated, if it switches from one formula to another within a cell. */
  points?: Quadrature;
  /** On a staggered grid, where in a cell the density is taken, and the further terms that lie elsewhere. */
  at?: readonly number[];
  plus?: readonly Invariant[];
  /** Takes t, the last dt, the coordinates, and then the values in `uses`. */
  density(...values: number[]): number;
}

/** Points with the volume that each stands for. A sample lasts until its `slot` is used again. */
export interface Quadrature {
  readonly volumes: Float64Array;
  coordinates(axis: number): Float64Array;
  sample(slot: number, coefficients: Float64Array, orders: readonly number[], shift?: readonly number[]): Float64Array;
}

/** The numbers that can be read from one level, whose time is t. */
export interface Readings {
  readonly t: number;
  at(quantity: Invariant, point: readonly number[]): number;
  integral(quantity: Invariant): number;
  largest(quantity: Invariant): number;
}

/** A place where the problem reads a table. */
export interface Lookup {
  table: Table;
  /** The argument is NaN wherever a test rules the table out. */
  argument(read: Readings): Invariant;
  /** The coordinates that are fixed, as one is on a side. */
  pinned?: readonly (number | undefined)[];
  /** Its argument depends on the solution. */
  ofFields?: boolean;
  /** It is read in the initial data alone. */
  initial?: boolean;
  /** Its argument never changes. */
  still?: boolean;
}

/** The speeds of the fastest waves, for a Courant number. */
export interface Speeds {
  uses: readonly Pick<Use, "field" | "derivatives">[];
  /** They depend neither on the solution nor on the time. */
  steady?: boolean;
  /** The sum over the axes of speed/width. It takes t, the coordinates, each 1/width, and then the values in `uses`. */
  rate(...values: number[]): number;
}

/** A right end that recedes by one cell a step. */
export interface Front {
  /** The speed of the front at the current level. */
  speed(t: number): number;
  /** Zero when the next level, reached at time t, obeys the front's law. */
  mismatch(t: number): number;
  exact?(t: number): number;
  minimumCells: number;
}

export interface Axis {
  mesh: Mesh;
  /** Where in a cell the output points lie: 0 at the knots, 0.5 at the midpoints. */
  phase: number;
  /** The highest derivative that the space itself gives there. */
  derivatives: number;
  /** A basis; or, for a space known only at the knots, its stencil for each derivative that it has. */
  source: Basis | readonly (Stencil | undefined)[];
  /** Without a basis, other values come from polynomial interpolation of this order. */
  order: number;
  /** The places, in order, where the data break. The solution may have a kink there, which no interpolation spans. */
  breaks?: readonly number[];
  /** Where differences sum by parts, the weights in an integral of the knots nearest to each end, in cells. */
  norm?: readonly number[];
  /** On an uneven mesh, the differences that then give the width of a cell at those knots from the left, and last inside. */
  widths?: readonly Stencil[];
}

/** The rows of a stage as they stand, unsolved. Unknown k of the coefficient at a place has the index block * place + k. */
export interface Assembly {
  /** The place of each coefficient, which periodic copies share; or -1 for one that nothing reads. */
  places: Int32Array;
  /** Adds to the residual, and gives `add` the parts of each entry of its Jacobian. */
  assemble(
    t: number,
    dt: number,
    residual: Float64Array,
    add?: (row: number, column: number, value: number) => void,
  ): void;
}

/** A part of a step. It reads the current level, and the last one leaves the next. */
export interface Step {
  solve(t: number, dt: number): void;
  /** Whether `solve` leaves the next level in place of the current one. Only a stage of a multistep formula may. */
  readonly advances?: boolean;
  /** Advances by up to `most` steps at once, where that is faster and changes no bit. Returns how many, perhaps 0. */
  leap?(t: number, dt: number, most: number): number;
  /** Lets go of its work space, once it is not to be solved again. */
  release?(): void;
  assembly?(): Assembly;
  /** Of a fit: finds the carried numbers again, from the current level. */
  renew?(t: number, dt: number): void;
}

/** The stages of an explicit method, for any number of them. */
export interface Recurrence {
  /** 0 leaves that number to the spectral radius. */
  stages: number;
  /** The Jacobian depends neither on the fields nor on t. */
  constantJacobian: boolean;
  /** Leaves as the next level the current one, made to meet the conditions and constraints at t. */
  projection?: Step;
  weights(stages: number): (j: number) => StageWeights;
}

export interface Model {
  axes: readonly Axis[];
  /** An array has this many more entries than cells along each axis. */
  extra: number;
  time: readonly [start: number, end: number];
  /** The model's t, here and in its functions, is the time since this. A late start would otherwise leave a step few digits. */
  epoch?: number;
  /** The model's t is the time before the epoch instead. */
  backwards?: boolean;
  /** A state of rest is sought, and the stages make one Newton correction of a backward Euler step. */
  steady?: {
    /** The equations were stated with their time derivatives. */
    evolves: boolean;
    linear: boolean;
    /** Present where they have integrals, values at a point or lumped unknowns. */
    nonlocal?: { lumped: readonly string[] };
  };
  forcing?: Forcing;
  /** Present where the equations have waves. */
  speeds?: Speeds;
  /** The fields by name. The one that stands for the time derivative of u is "u_t". */
  fields: ReadonlyMap<string, Field>;
  /** A record with the numbers that the scheme carries from step to step. The last stage renews them. */
  numbers?: Record<string, number>;
  /** What it takes to go on from the caller's values. */
  setting?: {
    /** The fields that follow from the others. */
    constrained?: readonly string[];
    /** The scheme's own fields, which do not. */
    carried?: readonly string[];
    /** The parameters of the scheme that say what a carried quantity is. */
    defining?: readonly string[];
    /** The first steps of a multistep formula need nothing but the current level. */
    restarts?: boolean;
  };
  /** The parts that keep something from step to step. A solver finds these itself. */
  keepers?: readonly Keeper[];
  fit: Step;
  stages: readonly Step[];
  /** For an embedded pair: after the stages, it finds the next level again by the other weights. */
  embedded?: Step;
  /** Where this is present, the one stage is Euler's step, which gives the slope of each stage of the recurrence. */
  recurrence?: Recurrence;
  /** Each stage is a sub-step of its own, and takes an equal share of the step. */
  sweeps?: boolean;
  /** For a multistep formula, the stage of each of the first sub-steps. */
  startup?: readonly Step[];
  /** The histories of fractional derivatives, which the stages read. */
  memories?: readonly Memory[];
  /** The steps start short: level n of N lies at (n/N)^grading of the span. */
  grading?: number;
  /** The one dt that the scheme is derived for. */
  requiredStep?: number;
  exact: ReadonlyMap<string, (t: number, x: number, y: number, z: number) => number>;
  invariants: ReadonlyMap<string, Invariant>;
  /** What the scheme keeps or dissipates, by its own quadrature. Each replaces an invariant of the same name. */
  totals?: ReadonlyMap<string, (t: number, dt: number) => number>;
  probes?: ReadonlyMap<string, (read: Readings) => number>;
  /** A run ends where this rises through 0. */
  stop?(read: Readings): number;
  lookups?: readonly Lookup[];
  front?: Front;
  /** The angular speed of a grid that turns about the z axis. */
  turning?: number;
  /** Reads the solution, where stencils on the arrays cannot. */
  readout?: Readout;
  /**
   * For a scheme that plans its own steps: takes the current level to `until`, and yields each time that it reaches. With
   * `stop`, it may also yield the share of a step that is done.
   */
  march?(start: number, until: number, stop?: Stop): Iterable<number | { share: number }>;
  /** What the scheme finds beside the fields, such as the frequency of a steady state. */
  findings?(): Record<string, number>;
  /** What is doubtful about the state that it has found. */
  doubts?(): string[];
}

export interface Norms {
  max: number;
  l2: number;
  rms: number;
}

/** A number for x alone, or one for each axis. */
export type PerAxis = number | readonly number[];

/** The coefficients along an axis of elements. */
export interface StoredAxis {
  readonly size: number;
  readonly degree: number;
  /** The weights that give a derivative at a position. */
  weightsAt(position: number, derivative: number): Entries;
}

/** What a solver reads from its model. A field is named as in `Solver.components`, or by its own name for its errors. */
export interface Readout {
  readonly axes: readonly { points(): Float64Array }[];
  /** Where the output points are at time t, if that is not on the axes: one list for each physical coordinate. */
  positions?(t: number): Float64Array[] | undefined;
  /** On a staggered grid, the reader of the points at which a field lies. */
  of?(field: string): Readout;
  readonly stored?: readonly StoredAxis[];
  /** With a global basis, gives a real field its values at the output points. */
  assign?(field: string, values: Float64Array): void;
  values(field: string, derivative: PerAxis, t: number): Float64Array;
  evaluate(field: string, at: PerAxis, derivative: PerAxis, t: number): number;
  sample(use: Use): Float64Array;
  sampleAt(use: Use, point: readonly number[]): number;
  range(field: string, t: number): [number, number];
  /** A number that no value of a real field exceeds in size, where one is much cheaper to find than the range. */
  bound?(field: string): number;
  /** With a global basis, the size of the field's highest modes along each axis. */
  tails?(field: string, negligible: number): number[];
  exact(field: string, t: number): Float64Array | undefined;
  errors(field: string, t: number): Norms | undefined;
  integral(invariant: Invariant, t: number, dt: number): number;
}

/** The coefficients, sources and boundary values that vary in time. Variable 0 is t, and `box` bounds the others. */
export interface Forcing extends Tape {
  box: readonly Interval[];
}
