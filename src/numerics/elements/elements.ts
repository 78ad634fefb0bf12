/** A space of piecewise polynomials on a grid, as the tables that take coefficients to points and points to rows. */

import { InputError } from "../errors.ts";
import { AxisWeights, TensorWeights } from "../mesh/axis-weights.ts";
import { MAX_NODES } from "../mesh/box.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Splines } from "../mesh/splines.ts";
import { type Entries, productOf, spread } from "../mesh/tensor.ts";
import type { Axis } from "../module/model.ts";
import { ElementAxis, type EndRule, type EndRules, type Point, type Weighting } from "./axis.ts";
import { Level } from "./level.ts";

export interface ElementSpace {
  degree: number;
  /** The highest derivative that is continuous at a knot. */
  continuity: number;
  /** The Gauss points of an integral over a cell, along each axis. */
  quadrature: number;
  /** For each axis that has ends. */
  ends: readonly (EndRules | undefined)[];
}

/** Where a term is taken: in the cells, unless it is on the `faces` between them across an axis, or on a `side`. */
export interface Region {
  weighting: Weighting;
  faces?: number;
  side?: readonly [axis: number, end: number];
  /** On a side, the term is this one of its field's conditions. */
  condition?: number;
}

/** The derivatives of the test function along each axis. On a face that is its mean, or its `jump` along the axis. */
export interface Test {
  orders: readonly number[];
  jump?: boolean;
}

/**
 * The derivatives of a field along each axis. On a face they are those of the cell before it (`trace` -1) or after it (1).
 * On a side a trace is that of the cell, and without one a ghost stands in where there is one.
 */
export interface Trial {
  orders: readonly number[];
  trace?: number;
}

/** Above the rank of any condition. */
const EQUATION_RANK = 1e3;
/** Where a corner's row could go to either of two conditions, the one of lower rank takes it. */
const rankOf = ({ order, ghost }: EndRule, axis: number) => (ghost ? -1 : order + axis / 4);
const keyOf = ({ weighting, faces = -1, side, condition = -1 }: Region) =>
  `${weighting} ${faces} ${side ? 2 * side[0] + side[1] : -1} ${condition}`;
const before = ({ cell }: Point): Point => ({ cell: cell - 1, s: 1 });
const times = (entries: Entries, factor: number): Entries => entries.map(([k, weight]) => [k, factor * weight]);

export class Elements {
  readonly along: readonly ElementAxis[];
  /** The number of coefficients of a field along each axis, and in all. */
  readonly lengths: readonly number[];
  readonly size: number;
  /** The axes of a model. */
  readonly axes: readonly Axis[];
  private readonly cache = new Map<string, unknown>();
  private readonly buffers: Float64Array[] = [];
  private readonly scratch: Float64Array[] = [];
  private readonly levels = new Map<Float64Array, Level>();

  constructor(meshes: readonly Mesh[], { degree, continuity, quadrature, ends }: ElementSpace) {
    this.along = meshes.map(
      (mesh, axis) => new ElementAxis(new Splines(mesh, degree, continuity), quadrature, ends[axis]),
    );
    this.lengths = this.along.map(({ size }) => size);
    this.size = productOf(this.lengths);
    if (this.size > MAX_NODES)
      throw new InputError(`the grid has ${this.size} unknowns.`, `Use fewer cells: the most is ${MAX_NODES}.`, [
        "cells",
      ]);
    const phase = outputPhaseOf(degree, continuity);
    this.axes = meshes.map((mesh) => ({ mesh, phase, derivatives: degree, order: degree + 1, source: [] }));
  }

  /** The coefficients of one field, as zeros. */
  array(): Float64Array {
    return new Float64Array(this.size);
  }

  /** Work space that all the stages share, by a number of the caller's choice. */
  buffer(k: number, length: number): Float64Array {
    if (!(this.buffers[k]?.length >= length)) this.buffers[k] = new Float64Array(length);
    return this.buffers[k];
  }

  /** What is known at the points of the coefficients in an array, for all the stages that read it. */
  level(coefficients: Float64Array): Level {
    const level = this.levels.get(coefficients) ?? new Level(coefficients);
    this.levels.set(coefficients, level);
    return level;
  }

  /** The product of one matrix for each axis. All such products share their work space. */
  product(tables: readonly AxisWeights[]): TensorWeights {
    return new TensorWeights(tables, this.scratch);
  }

  /** The points of a region along each axis. */
  points(region: Region): Point[][] {
    return this.along.map((elementAxis, axis) =>
      this.cached(`points ${this.placeOf(region, axis)}`, () => {
        if (axis === region.faces) return elementAxis.faces();
        if (axis === region.side?.[0]) return [elementAxis.atEnd(region.side[1])];
        return elementAxis.points(region.weighting, region.condition !== undefined);
      }),
    );
  }

  /** For each point of a region: its coordinates, and then on a face or a side the width of the cells across it. */
  geometry(region: Region): Float64Array[] {
    return this.cached(`geometry ${keyOf(region)}`, () => {
      const points = this.points(region);
      const counts = points.map(({ length }) => length);
      const coordinates = this.along.map(({ splines }, axis) =>
        spread(axis, counts, (i) => splines.mesh.at(points[axis][i].cell + points[axis][i].s)),
      );
      const across = region.faces ?? region.side?.[0];
      if (across === undefined) return coordinates;
      const { splines } = this.along[across];
      const widthAt = (i: number) => {
        const { cell } = points[across][i];
        const [a, b] = [splines.width(region.side ? cell : cell - 1), splines.width(cell)];
        // The narrower cell needs the larger penalty. Between constants the penalty is the whole difference quotient.
        return splines.degree ? Math.min(a, b) : (a + b) / 2;
      };
      return [...coordinates, spread(across, counts, widthAt)];
    });
  }

  /** The weights that take the coefficients of a field to a derivative at the points of a region. */
  trial(region: Region, field: number, { orders, trace }: Trial): TensorWeights {
    // Fields differ only in their ghosts, which are read on a side.
    const key = `trial ${keyOf(region)} ${region.side && field} ${orders[0]} ${orders[1]} ${orders[2]} ${trace}`;
    return this.cached(key, () => this.newTrial(region, field, { orders, trace }));
  }

  /** The weights that take the values of an equation at the points of a region to its rows. */
  test(region: Region, field: number, test: Test): TensorWeights {
    return this.cached(`test ${keyOf(region)} ${field} ${test.orders} ${test.jump}`, () =>
      this.newTest(region, field, test),
    );
  }

  private newTrial(region: Region, field: number, { orders, trace }: Trial): TensorWeights {
    const points = this.points(region);
    const tables = this.along.map((elementAxis, axis) => {
      const order = orders[axis];
      const ghost = axis === region.side?.[0] && !trace ? elementAxis.ghost(field, region.side[1], order) : undefined;
      const back = axis === region.faces && trace === -1;
      const entriesAt = (i: number) =>
        ghost ?? elementAxis.trial(back ? before(points[axis][i]) : points[axis][i], order);
      return this.cached(
        `trials ${this.placeOf(region, axis)} ${order} ${back} ${ghost}`,
        () => new AxisWeights(points[axis].length, elementAxis.size, entriesAt),
      );
    });
    return this.product(tables);
  }

  private newTest(region: Region, field: number, { orders, jump }: Test): TensorWeights {
    const { weighting, faces, side = [-1, 0], condition } = region;
    const points = this.points(region);
    const rank =
      condition === undefined ? EQUATION_RANK : rankOf(this.along[side[0]].rules[side[1]][field][condition], side[0]);
    const tables = this.along.map((elementAxis, axis) => {
      const takes = (rule: EndRule) => rank < rankOf(rule, axis);
      const rows = (point: Point) => elementAxis.test(point, field, weighting, orders[axis], takes);
      const entriesAt = (point: Point): Entries => {
        if (axis === side[0] && condition !== undefined) return [[elementAxis.rowOf(field, side[1], condition), 1]];
        if (axis !== faces) return rows(point);
        return [...times(rows(before(point)), jump ? -1 : 0.5), ...times(rows(point), jump ? 1 : 0.5)];
      };
      const rules = JSON.stringify(elementAxis.rules.map((fields) => fields[field]));
      return this.cached(
        `tests ${this.placeOf(region, axis)} ${orders[axis]} ${axis === faces && jump} ${rules} ${rank} ${condition}`,
        () => new AxisWeights(points[axis].length, elementAxis.size, (i) => entriesAt(points[axis][i])),
      );
    });
    return this.product(tables);
  }

  /** What decides the points of a region along an axis. */
  private placeOf({ weighting, faces, side, condition }: Region, axis: number): string {
    return `${axis} ${axis === faces ? "faces" : axis === side?.[0] ? side[1] : `${weighting} ${condition !== undefined}`}`;
  }

  private cached<Value>(key: string, make: () => Value): Value {
    let value = this.cache.get(key) as Value | undefined;
    if (value === undefined) {
      value = make();
      this.cache.set(key, value);
    }
    return value;
  }
}

/** Where in a cell the solution is reported. That is at the knots, unless it jumps there or its B-splines peak between them. */
export const outputPhaseOf = (degree: number, continuity: number): 0 | 0.5 =>
  continuity < 0 || (continuity === degree - 1 && degree % 2 === 0) ? 0.5 : 0;
