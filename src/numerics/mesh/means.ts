/**
 * Tables of data that are averaged in the cells that hold a break, and sampled in all others.
 *
 * An equation is tested with the hat function of its node. In a cut cell that hat falls as the resistance grows, like a
 * steady solution. What a break then adds to the error is of third order, so the second-order error hardly depends on where
 * in its cell the break lies.
 */

import type { Breaks, Layers } from "./layers.ts";
import type { Mesh } from "./mesh.ts";
import { gaussLegendre } from "./quadrature.ts";

/** A function of the coordinates. */
export type Datum = (x: number, y: number, z: number) => number;

/** How a mean is taken along one axis. */
export interface Weighting {
  /** The hat of a node, one half of that hat, the cell after the node, or the node alone. */
  over: "hat" | "left" | "right" | "cell" | "point";
  /** The conductivity that shapes the hat. Without one, the hat is straight. */
  hat?: Datum;
}

export interface MeanDefinition {
  /** A mean does not depend on an axis that has no weighting. */
  along: readonly (Weighting | undefined)[];
  /** The datum or a hat has a curved interface. */
  curved?: boolean;
}

type Rule = readonly (readonly [x: number, weight: number])[];
type Node = readonly number[];

const GAUSS = gaussLegendre(5);
/** Near a curved interface, a cell is sampled at so many points along each axis, by the number of axes. */
const SAMPLES = [0, 16, 6];
/** The conductivity that stands for zero, so that an insulator has a finite resistance. */
export const INSULATOR = 1e-60;
/** A jump counts if it is this large beside the smooth change over a cell. */
const NOTABLE = 0.01;
/** A ramp that is narrower than this share of a cell counts as a jump. */
const STEEP = 1e-3;

const resistance = (conductivity: number): number => 1 / (Math.abs(conductivity) + INSULATOR);

/** The hat of a cell's right node, at the points of a rule. An insulator belongs wholly to the node on its side. */
function rising(rule: Rule, resistances: readonly number[], from: number, to: number): number[] {
  const insulates = resistances.map((each) => each === resistance(0));
  const first = insulates.indexOf(true);
  if (first >= 0 && insulates.includes(false)) return insulates.map((each, i) => Number(first ? i >= first : !each));
  let [length, total] = [0, 0];
  const sums = rule.map(([x, weight], i) => {
    const sum = total + resistances[i] * ((x - from) / (to - from) - length);
    length += weight;
    total += weight * resistances[i];
    return sum;
  });
  return sums.map((sum) => sum / total);
}

/** A value for each node or cell, and for one ghost beyond each end. */
export class MeanTable {
  readonly values: Float64Array;
  /** For each axis: the place of the lower edge of entry 0, the entries in a unit of length, the last index and the stride. */
  private readonly lattice = new Float64Array(12);
  /** On an uneven mesh the lattice counts cells. */
  private readonly uneven: readonly (Mesh | undefined)[];

  constructor(layers: Layers, along: MeanDefinition["along"], valueAt: (node: Node) => number) {
    const counts = [0, 1, 2].map((axis) => (along[axis] ? layers.axes[axis].mesh.cells + 3 : 1));
    const strides = [1, counts[0], counts[0] * counts[1]];
    for (const [axis, { mesh }] of layers.axes.entries()) {
      const [origin, h] = mesh.uniform ? [mesh.left, mesh.h] : [0, 1];
      const edge = origin - h * (along[axis]?.over === "cell" ? 1 : 1.5);
      this.lattice.set([edge, 1 / h, counts[axis] - 1, strides[axis]], 4 * axis);
    }
    this.uneven = layers.axes.map(({ mesh }) => (mesh.uniform ? undefined : mesh));
    const node = [0, 0, 0];
    this.values = new Float64Array(strides[2] * counts[2]).map((_, index) => {
      for (let axis = 0; axis < 3; axis++) node[axis] = (Math.floor(index / strides[axis]) % counts[axis]) - 1;
      return valueAt(node);
    });
  }

  /** At a node, or in the middle of a cell along an axis where the mean is over cells. */
  at(x: number, y = 0, z = 0): number {
    return this.values[this.offset(0, x) + this.offset(4, y) + this.offset(8, z)];
  }

  /** As `at`, where some axis is uneven. */
  atKnots(x: number, y = 0, z = 0): number {
    const { uneven } = this;
    return this.at(uneven[0]?.position(x) ?? x, uneven[1]?.position(y) ?? y, uneven[2]?.position(z) ?? z);
  }

  private offset(first: number, coordinate: number): number {
    const { lattice } = this;
    const index = Math.floor((coordinate - lattice[first]) * lattice[first + 1]);
    return Math.min(Math.max(index, 0), lattice[first + 2]) * lattice[first + 3];
  }
}

/** The means of data by one definition. */
export class Means {
  private readonly point = [0, 0, 0];
  /** The axis along which the mean is over cells, or -1. */
  private readonly fluxAxis: number;

  constructor(
    private readonly layers: Layers,
    private readonly definition: MeanDefinition,
  ) {
    this.fluxAxis = definition.along.findIndex((each) => each?.over === "cell");
  }

  of(datum: Datum): MeanTable {
    return this.table((node) => this.mean(node, datum));
  }

  /** Where the datum is centred along one axis. A smooth factor that cannot be tabulated is taken there. */
  centre(datum: Datum, axis: number): MeanTable {
    const { left, right, periodic } = this.layers.axes[axis].mesh;
    const size: Datum = (x, y, z) => Math.abs(datum(x, y, z));
    return this.table((node) => {
      const origin = this.point[axis];
      const moment: Datum = (...point) => {
        const arm = point[axis] - origin;
        return size(...point) * (periodic ? arm - (right - left) * Math.round(arm / (right - left)) : arm);
      };
      const centre = origin + (this.mean(node, moment) / this.mean(node, size) || 0);
      return periodic ? this.layers.axes[axis].inside(centre) : centre;
    });
  }

  /**
   * How far the layers of each cell lie in series with its flux: 1 if it crosses them, and 0 if it runs along them or
   * there are none. This share of the harmonic mean, and the rest of the arithmetic one, give the mean that is harmonic
   * along the flux and arithmetic across it.
   */
  inSeries(conductivity: Datum): MeanTable {
    const { inCell, mesh } = this.layers.axes[this.fluxAxis];
    const inverse: Datum = (x, y, z) => resistance(conductivity(x, y, z));
    return this.table((node) => {
      if (!inCell.has(node[this.fluxAxis]) && !this.isBlurred(node)) return 0;
      if (node[this.fluxAxis] < 0 || node[this.fluxAxis] >= mesh.cells) return 0;
      const arithmetic = this.mean(node, (x, y, z) => 1 / inverse(x, y, z));
      const harmonic = this.mean(node, () => 1) ** 2 / this.mean(node, inverse);
      const nested = this.mean(node, inverse, (along) => 1 / along);
      return arithmetic - harmonic > 1e-9 * arithmetic ? (arithmetic - nested) / (arithmetic - harmonic) : 1;
    });
  }

  /** The datum at the nodes whose cells hold a break across one axis, and 0 at the others. */
  breaks(datum: Datum, axis: number): MeanTable {
    const { nearNode } = this.layers.axes[axis];
    return this.table((node) =>
      nearNode.has(node[axis]) || this.isBlurred(node) ? this.varied(datum, axis, this.point[axis]) : 0,
    );
  }

  /** 1 at the nodes whose cells hold a jump of the datum, and 0 at the others. A kink is no jump. */
  jumps(datum: Datum): MeanTable {
    return this.table((node) => {
      const jumpsAlong = (breaks: Breaks, axis: number) => {
        const { h } = breaks.mesh;
        const at = (x: number) => this.varied(datum, axis, breaks.inside(x));
        const jumpsAt = (x: number, gap: number) => {
          const [far, before, after, beyond] = [-h / 2, -gap, gap, h / 2].map((by) => at(x + by));
          const change = Math.abs(far - before) + Math.abs(beyond - after);
          return Math.abs(after - before) > NOTABLE * change + 1e-12 * Math.abs(after);
        };
        return breaks.nearNode.get(node[axis])?.some((x) => jumpsAt(x, breaks.gap) || jumpsAt(x, STEEP * h));
      };
      return Number(this.isBlurred(node) || this.layers.axes.some(jumpsAlong));
    });
  }

  /** `valueAt` gets the indices of a node, with `point` at that node or in the middle of its cell. */
  private table(valueAt: (node: Node) => number): MeanTable {
    const { layers, point } = this;
    const node = [0, 0, 0];
    return new MeanTable(layers, this.definition.along, (given) => {
      for (let axis = 0; axis < layers.axes.length; axis++) {
        const { mesh } = layers.axes[axis];
        node[axis] = mesh.periodic ? (given[axis] + mesh.cells) % mesh.cells : given[axis];
        const position = node[axis] + (axis === this.fluxAxis ? 0.5 : 0);
        const x = mesh.at(position);
        point[axis] = position === 0 || position === mesh.cells ? layers.axes[axis].inside(x) : x;
      }
      return valueAt(node);
    });
  }

  private varied(datum: Datum, axis: number, x: number): number {
    const { point } = this;
    return datum(axis === 0 ? x : point[0], axis === 1 ? x : point[1], axis === 2 ? x : point[2]);
  }

  private isBlurred(node: Node): boolean {
    const { fluxAxis, layers } = this;
    if (!this.definition.curved) return false;
    return layers.isCrossed(node) || layers.isCrossed(node.map((index, axis) => index + Number(axis === fluxAxis)));
  }

  /** The axis of a flux is innermost, and `finish` maps the mean along it before that is averaged across. */
  private mean(node: Node, datum: Datum, finish?: (along: number) => number): number {
    const { point, fluxAxis } = this;
    const { along } = this.definition;
    const blurred = this.isBlurred(node);
    const nest = (depth: number): number => {
      if (depth === along.length) return datum(point[0], point[1], point[2]);
      const axis = (fluxAxis + 1 + depth) % along.length;
      const start = point[axis];
      const rule = this.rule(axis, node[axis], blurred);
      let total = rule ? 0 : nest(depth + 1);
      for (const [x, weight] of rule ?? []) {
        point[axis] = x;
        total += weight && weight * nest(depth + 1);
      }
      point[axis] = start;
      return finish && axis === fluxAxis ? finish(total) : total;
    };
    return nest(0);
  }

  /** The points and weights of a mean along one axis. There are none where the datum is only sampled. */
  private rule(axis: number, j: number, blurred: boolean): Rule | undefined {
    const { over = "point", hat } = this.definition.along[axis] ?? {};
    const { mesh, nearNode } = this.layers.axes[axis];
    const half = (end: number) => this.inCell(axis, j - end, blurred, end, hat);
    if (over === "left" || over === "right") return half(Number(over === "left"));
    if (over === "point" || j < 0 || j > mesh.cells || !(blurred || nearNode.has(j))) return undefined;
    if (over === "cell") return this.inCell(axis, j, blurred);
    // The equation at an end node holds for half a cell, so its one half of a hat counts twice.
    if (!mesh.periodic && (j === 0 || j === mesh.cells)) return half(j && 1).map(([x, weight]) => [x, 2 * weight]);
    const [before, after] = [j - 1, j].map((cell) => (mesh.uniform ? 1 : mesh.at(cell + 1) - mesh.at(cell)));
    const weighed = (end: number, width: number): Rule =>
      half(end).map(([x, weight]) => [x, (2 * width * weight) / (before + after)]);
    return [...weighed(1, before), ...weighed(0, after)];
  }

  /** The rule of one cell: under the hat of its left (0) or right (1) end, or else evenly. */
  private inCell(axis: number, given: number, blurred: boolean, end?: number, conductivity?: Datum): Rule {
    const { mesh, inCell, gap } = this.layers.axes[axis];
    const cell = mesh.periodic ? (given + mesh.cells) % mesh.cells : given;
    const [from, to, breaks] = [mesh.at(cell), mesh.at(cell + 1), inCell.get(cell)];
    if (cell < 0 || cell >= mesh.cells) return [[this.point[axis], end === undefined ? 1 : 0.5]];
    if (!breaks && !blurred) return [end === undefined ? [(from + to) / 2, 1] : [end ? to - gap : from + gap, 0.5]];
    const count = SAMPLES[this.layers.axes.length - 1];
    const edges = [from, ...(breaks ?? []), to];
    const rule: Rule = blurred
      ? Array.from({ length: count }, (_, i) => [from + ((to - from) * (i + 0.5)) / count, 1 / count])
      : edges.slice(1).flatMap((upper, k) => {
          const width = upper - edges[k];
          return GAUSS.map(({ node, weight }) => [edges[k] + node * width, (weight * width) / (to - from)] as const);
        });
    if (end === undefined) return rule;
    const resistances = rule.map(([x]) => (conductivity ? resistance(this.varied(conductivity, axis, x)) : 1));
    // A hat would only smear a curved interface further, so there each node takes the nearer half of the cell.
    const hat = blurred ? rule.map((_, i) => Number(2 * i >= count)) : rising(rule, resistances, from, to);
    return rule.map(([x, weight], i) => [x, weight * (end ? hat[i] : 1 - hat[i])]);
  }
}
