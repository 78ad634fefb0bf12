/** The rows of a plain module: each equation is one function, which is called wherever that equation holds. */

import type { Point } from "../mesh/point.ts";
import type { Stencil } from "../mesh/stencil.ts";
import type { StageDefinition } from "../stages/iteration.ts";

/** The coefficients of each field at one level in time. */
export type Level = Readonly<Record<string, Float64Array>>;

/** The key of a site's stencil. That is the order of its derivative, and 0 where it is left out. */
export type Key = number | string;
/** A key for each axis. */
type Orders = readonly Key[];

/** The place and the time at which a row is taken. */
export interface Place {
  x: number;
  y: number;
  z: number;
  t: number;
  dt: number;
  /** On a face or a side of elements, the width of the cells across it. */
  width: number;
  /** The level at hand, for a row that may hold at any. */
  level: Level;
  /** A field or one of its derivatives. */
  value(field: Float64Array, ...orders: Orders): number;
  /** Gives Newton's method the derivative of the row by that value. It is ignored unless the field is an unknown. */
  partial(derivative: number, field: Float64Array, ...orders: Orders): void;
  /** Both at once, for a row that is just that value. */
  alone(field: Float64Array, ...orders: Orders): number;
}

/** Returns the residual of an equation. */
export type Row = (place: Place) => number;

/**
 * By the name under which a layout calls for each. A lone row holds at each unknown level, at that level's time. A list
 * has a row for each unknown level, and is given the time at the start of the step. Named terms are for `weights`.
 */
export type Equations = Readonly<Record<string, Row | Row[] | Readonly<Record<string, Row>>>>;

/** A level, its time as a share of the step, and the weight of each term there. All but `quantity` are also times dt. */
export type Weighted = readonly [level: Level, time: number, weights: Readonly<Record<string, number>>];

export interface PlainDefinition
  extends Pick<
    StageDefinition,
    "name" | "solves" | "constantMatrix" | "matrixOf" | "floating" | "velocities" | "timeOrders"
  > {
  unknowns: readonly Level[];
  /** The times of those levels, as shares of the step. They may be left out where no lone row depends on the time. */
  times?: readonly number[];
  start?: readonly [Level];
  base?: readonly [Level];
  equations: Equations;
  /** For the stage of a tableau: the sum that is to vanish, for each of the unknown levels. */
  weights?: readonly (readonly Weighted[])[];
}

/** What the rows read at the point at hand, and where they leave their results. */
export interface Sampler {
  /** The residual for each unknown level. */
  residuals: number[];
  value(field: Float64Array, x?: Key, y?: Key, z?: Key): number;
  addPartial(row: number, unknown: number, derivative: number, x?: Key, y?: Key, z?: Key): void;
}

export function onStencils(point: Point): Sampler {
  const stencil = (axis: number, key: Key = 0): Stencil => point.along[axis]?.[key];
  return {
    residuals: point.residuals,
    value: (field, x, y, z) => point.value(field, stencil(0, x), stencil(1, y), stencil(2, z)),
    addPartial: (row, unknown, derivative, x, y, z) =>
      point.addStencil(row, unknown, derivative, stencil(0, x), stencil(1, y), stencil(2, z)),
  };
}

type Kernel = (at: { coordinates: Float64Array; width?: number }, t: number, dt: number, withJacobian: boolean) => void;

/** The definition in arrays, and the kernel of each equation, which adds its rows for all the unknown levels to the sampler. */
export function inKernels(definition: PlainDefinition, sampler: Sampler) {
  const { unknowns: levels, start, base, times = [], weights = [] } = definition;
  const arrays = (other?: Level) =>
    Object.keys(levels[0]).flatMap((field) => levels.map((level) => (other ?? level)[field]));
  const unknowns = arrays();
  const adding = { row: 0, weight: 1, withJacobian: false };
  const place: Place = {
    x: 0,
    y: 0,
    z: 0,
    t: 0,
    dt: 0,
    width: 0,
    level: levels[0],
    value: (field, x, y, z) => sampler.value(field, x, y, z),
    partial(derivative, field, x, y, z) {
      const column = adding.withJacobian ? unknowns.indexOf(field) : -1;
      if (column >= 0) sampler.addPartial(adding.row, column, adding.weight * derivative, x, y, z);
    },
    alone(field, x, y, z) {
      place.partial(1, field, x, y, z);
      return place.value(field, x, y, z);
    },
  };
  const add = (row: Row, level: Level, t: number, weight: number) => {
    place.level = level;
    place.t = t;
    adding.weight = weight;
    sampler.residuals[adding.row] += weight * row(place);
  };
  const kernelOf = (equation: Equations[string]): Kernel => {
    return ({ coordinates, width = 0 }, t, dt, withJacobian) => {
      place.x = coordinates[0];
      place.y = coordinates[1];
      place.z = coordinates[2];
      place.width = width;
      place.dt = dt;
      adding.withJacobian = withJacobian;
      for (let k = 0; k < levels.length; k++) {
        adding.row = k;
        if (typeof equation === "function") add(equation, levels[k], t + (times[k] ?? 0) * dt, 1);
        else if (Array.isArray(equation)) add(equation[k], levels[k], t, 1);
        else {
          for (const [level, time, terms] of weights[k])
            for (const term in terms)
              if (equation[term])
                add(equation[term], level, t + time * dt, terms[term] * (term === "quantity" ? 1 : dt));
        }
      }
    };
  };
  return {
    stage: { ...definition, unknowns, start: start && arrays(start[0]), base: base && arrays(base[0]) },
    kernels: Object.fromEntries(Object.entries(definition.equations).map(([name, each]) => [name, kernelOf(each)])),
  };
}
