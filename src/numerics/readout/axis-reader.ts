import { InputError } from "../errors.ts";
import { ON_NODE } from "../mesh/layers.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { nodalWeights } from "../mesh/quadrature.ts";
import { IDENTITY, interpolationWeights, type Stencil } from "../mesh/stencil.ts";
import type { Entries } from "../mesh/tensor.ts";
import { FILM } from "../mesh/through.ts";
import type { Axis } from "../module/model.ts";

type Knots = readonly [lowest: number, highest: number];

/** A point this near to an interface, as a share of the domain, is on it. */
const ON_BREAK = 1e-10;
/** The points between the output points whose weights are kept. */
const MAX_REMEMBERED = 64;

/** Moves a point off an interface, so that the data there are those of the layer whose slope is read. */
export function besideBreak({ mesh, breaks = [] }: Axis, x: number): number {
  const gap = ON_BREAK * (mesh.right - mesh.left);
  const near = breaks.find((place) => Math.abs(place - x) < gap);
  return near === undefined ? x : near - gap;
}

/** The number of points that lie at `phase` in the cells. A periodic mesh does not repeat its first knot. */
export const pointCount = (mesh: Mesh, phase: number): number => mesh.cells + (mesh.periodic || phase ? 0 : 1);

/**
 * The weights of a derivative at a position, from the polynomial through the nearest `size` of the points that lie at
 * `phase` in the cells. Only the points from `lowest` to `highest` may be taken.
 */
export function throughNearest(
  { mesh, phase }: Pick<Axis, "mesh" | "phase">,
  size: number,
  position: number,
  derivative: number,
  [lowest, highest]: Knots = mesh.periodic ? [-Infinity, Infinity] : [0, pointCount(mesh, phase) - 1],
): Entries {
  const [length, count] = [Math.min(size, highest - lowest + 1), pointCount(mesh, phase)];
  const first = Math.max(lowest, Math.min(Math.round(position - phase - (length - 1) / 2), highest + 1 - length));
  const nodes = Array.from({ length }, (_, k) => mesh.at(first + k + phase));
  return interpolationWeights(nodes, mesh.at(position), derivative).map((weight, k) => [
    (first + k + count) % count,
    weight,
  ]);
}

/** The output points along one axis, and the weights that give a derivative there or anywhere. */
export class AxisReader {
  /** By derivative: one stencil for each output point, or a single one on a uniform mesh. */
  private readonly stencils = new Map<number, Stencil[]>();
  /** The positions of the two ends and of the breaks between them. */
  private edges?: readonly number[];
  /** Probes ask for the same few points after every step. A moving boundary changes the cells. */
  private readonly remembered = new Map<string, Entries>();
  private rule?: Float64Array;

  constructor(private readonly axis: Axis) {}

  get count(): number {
    return pointCount(this.axis.mesh, this.axis.phase);
  }

  point(j: number): number {
    return this.axis.mesh.at(j + this.axis.phase);
  }

  points(): Float64Array {
    return new Float64Array(this.count).map((_, j) => this.point(j));
  }

  /** The length that each point stands for. At an end knot that is the whole end cell, or in an integral its share of that. */
  widths(trapezoid: boolean): Float64Array {
    const { mesh, phase, norm = [0.5] } = this.axis;
    return new Float64Array(this.count).map((_, j) => {
      const share = trapezoid && this.count > mesh.cells ? (norm[Math.min(j, mesh.cells - j)] ?? 1) : 1;
      if (trapezoid && this.axis.widths) return share * this.widthAt(j, this.axis.widths);
      return share * (mesh.uniform ? mesh.h : mesh.at(j + phase + 0.5) - mesh.at(j + phase - 0.5));
    });
  }

  /** The weights of an integral to the order of the space. Layers and summation by parts have their own, which they conserve. */
  quadrature(): Float64Array {
    const { mesh, phase, order, norm, breaks } = this.axis;
    if (this.rule?.length !== this.count)
      this.rule = norm || breaks?.length || order <= 2 ? this.widths(true) : nodalWeights(mesh, phase, order);
    return this.rule;
  }

  /** The stencil of a derivative for each output point, or one for all. Undefined where the space has none. */
  atPoints(derivative: number): Stencil[] | undefined {
    const { mesh, source, phase, derivatives, breaks } = this.axis;
    if (derivative > (breaks?.length ? 0 : derivatives)) return undefined;
    if (!("stencil" in source)) return source[derivative] && [source[derivative]];
    const stencils =
      this.stencils.get(derivative) ??
      Array.from({ length: mesh.uniform ? 1 : this.count }, (_, j) => source.stencil(j, phase, derivative));
    this.stencils.set(derivative, stencils);
    return stencils;
  }

  /** The weights of a derivative at output point j, by the space's own stencil. Undefined where it has none. */
  atPoint(j: number, derivative: number): Entries | undefined {
    const stencils = this.atPoints(derivative);
    return stencils?.[stencils.length > 1 ? j : 0].entries(j);
  }

  /** The weights of a derivative at any coordinate. */
  anywhere(coordinate: number, derivative: number): Entries {
    const key = `${coordinate} ${derivative} ${this.axis.mesh.cells}`;
    const weights = this.remembered.get(key) ?? this.weightsAt(coordinate, derivative);
    if (this.remembered.size < MAX_REMEMBERED) this.remembered.set(key, weights);
    return weights;
  }

  private weightsAt(coordinate: number, derivative: number): Entries {
    const { mesh, source } = this.axis;
    const position = mesh.locate(mesh.within(coordinate));
    if ("stencil" in source) {
      if (derivative <= source.derivatives) return source.stencil(0, position, derivative).entries(0);
      throw new InputError(
        `the basis has no derivative of order ${derivative}.`,
        `Ask for ${source.derivatives} at most.`,
      );
    }
    if (derivative > mesh.cells)
      throw new InputError(`${mesh.cells} cells give no derivative of order ${derivative}.`, "Use more cells.");
    const weights = this.inLayer(position, derivative) ?? this.interpolated(position, derivative);
    return weights.flatMap(([knot, weight]) => (source[0] ?? IDENTITY).times(weight).entries(knot % this.count));
  }

  /** The right end mirrors the left. A periodic axis has only the difference inside. */
  private widthAt(j: number, differences: readonly Stencil[]): number {
    const { mesh } = this.axis;
    const { first, weights } = differences[Math.min(j, mesh.cells - j, differences.length - 1)];
    const inwards = 2 * j > mesh.cells ? -1 : 1;
    return (
      inwards *
      weights.reduce((total, weight, k) => total + weight * (mesh.at(j + inwards * (first + k)) - mesh.at(j)), 0)
    );
  }

  /** The weights of the values at the output points, in an interpolation to the order of the space. */
  private interpolated(position: number, derivative: number, knots?: Knots): Entries {
    const { mesh, order } = this.axis;
    return throughNearest(this.axis, Math.min(order + derivative + 1, mesh.cells + 1), position, derivative, knots);
  }

  /**
   * From the knots of the layer that a position lies in. A layer with too few knots takes the values at its edges from
   * its neighbours. Undefined where there are no layers, or the neighbours are as thin.
   */
  private inLayer(position: number, derivative: number): Entries | undefined {
    const { mesh, breaks } = this.axis;
    if (!breaks?.length) return undefined;
    this.edges ??= [0, ...breaks.map((x) => mesh.locate(x)), mesh.cells];
    const { edges } = this;
    let layer = edges.findIndex((edge, k) => k > 0 && edge >= position);
    // The film of a contact resistance is no part of the material, and lies at the end of the layer before it.
    const film = FILM * (Math.abs(mesh.left) + Math.abs(mesh.right));
    if (layer > 1 && mesh.at(edges[layer]) - mesh.at(edges[layer - 1]) < film) layer--;
    const knotsOf = (k: number): Knots => [Math.ceil(edges[k - 1] - ON_NODE), Math.floor(edges[k] + ON_NODE)];
    const spans = ([lowest, highest]: Knots) => highest - lowest >= Math.max(derivative, 1);
    if (spans(knotsOf(layer))) return this.interpolated(position, derivative, knotsOf(layer));
    const ends = [layer - 1, layer].map((k, side): Entries | undefined => {
      if (k === 0 || k === edges.length - 1) return [[edges[k], 1]];
      return spans(knotsOf(k + side)) ? this.interpolated(edges[k], 0, knotsOf(k + side)) : undefined;
    });
    if (derivative > 1 || !ends[0] || !ends[1]) return undefined;
    const shares = interpolationWeights(
      [mesh.at(edges[layer - 1]), mesh.at(edges[layer])],
      mesh.at(position),
      derivative,
    );
    return ends.flatMap((weights = [], side) =>
      weights.map(([knot, weight]) => [knot, weight * shares[side]] as const),
    );
  }
}
