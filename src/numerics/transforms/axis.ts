/** The axes of a spectral grid: periodic ones in Fourier modes, and bounded ones with a matrix for each derivative. */
import { InputError } from "../errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { gaussLegendre, nodalWeights } from "../mesh/quadrature.ts";
import { interpolationWeights } from "../mesh/stencil.ts";

/** A weight on the value at a node; with `across`, on the value at its image on the far side of the pole. */
export interface Entry {
  node: number;
  weight: number;
  across?: boolean;
}

export class FourierAxis {
  readonly nodes: Float64Array;
  readonly widths: Float64Array;

  /** Modes above `highest` are dropped from whatever is transformed. */
  constructor(
    readonly mesh: Mesh,
    readonly highest = Number.POSITIVE_INFINITY,
  ) {
    const { cells, h } = mesh;
    if (highest !== Number.POSITIVE_INFINITY && !(Number.isInteger(highest) && highest >= 1 && 2 * highest < cells)) {
      const remedy = "Keep a whole number N of modes, 1 or more, on at least 2N + 1 cells.";
      throw new InputError(`${cells} cells cannot hold the modes up to ${highest}.`, remedy, ["cells"]);
    }
    this.nodes = Float64Array.from({ length: cells }, (_, j) => mesh.at(j));
    this.widths = new Float64Array(cells).fill(h);
  }

  /** The number of waves in the domain for entry j of a transform. The shortest wave counts as negative. */
  waves(j: number): number {
    return 2 * j < this.mesh.cells ? j : j - this.mesh.cells;
  }

  waveNumber(j: number): number {
    return (2 * Math.PI * this.waves(j)) / (this.mesh.right - this.mesh.left);
  }

  /** The trigonometric interpolant at x. */
  interpolation(x: number): Entry[] {
    const { cells, left, right } = this.mesh;
    return Array.from(this.nodes, (at, node) => {
      const turns = (x - at) / (right - left);
      const angle = Math.PI * (turns - Math.round(turns));
      const below = cells * (cells % 2 ? Math.sin(angle) : Math.tan(angle));
      return { node, weight: angle === 0 ? 1 : Math.sin(cells * angle) / below };
    });
  }
}

export interface BoundedAxis {
  readonly mesh: Mesh;
  /** Increasing. An end that is no pole is among them. */
  readonly nodes: Float64Array;
  /** The weights of quadrature. A node that is no output point has none. */
  readonly widths: Float64Array;
  /** A derivative at one node. */
  row(node: number, derivative: number): Entry[];
  interpolation(x: number): Entry[];
}

const MAX_DEGREE = 1024;

/** Polynomials through the Chebyshev-Lobatto points; from a pole, through the Radau points, which leave it out. */
export class ChebyshevAxis implements BoundedAxis {
  readonly nodes: Float64Array;
  readonly widths: Float64Array;
  /** The angle of each node on the half circle over the interval, from the left end. */
  readonly angles: Float64Array;
  private readonly barycentric: Float64Array;
  private readonly matrices: Float64Array[][];

  constructor(
    readonly mesh: Mesh,
    pole = false,
  ) {
    const { cells, left, right } = mesh;
    if (cells > MAX_DEGREE)
      throw new InputError(`a polynomial of degree ${cells} loses too many digits.`, `Use ${MAX_DEGREE} at most.`, [
        "cells",
      ]);
    this.angles = Float64Array.from({ length: cells + 1 }, (_, j) =>
      pole ? (Math.PI * (2 * j + 1)) / (2 * cells + 1) : (Math.PI * j) / cells,
    );
    this.nodes = this.angles.map((angle, j) =>
      j === cells ? right : left + (right - left) * Math.sin(angle / 2) ** 2,
    );
    // In closed form, as in Berrut and Trefethen (2004).
    this.barycentric = this.angles.map(
      (angle, j) => (j % 2 ? -1 : 1) * (j === cells || (j === 0 && !pole) ? 0.5 : pole ? Math.sin(angle / 2) : 1),
    );
    this.matrices = [Array.from(this.nodes, (_, i) => this.nodes.map((_, j) => Number(i === j)))];
    this.widths = new Float64Array(cells + 1);
    for (const point of gaussLegendre((cells >> 1) + 1)) {
      for (const { node, weight } of this.interpolation(left + (right - left) * point.node))
        this.widths[node] += (right - left) * point.weight * weight;
    }
  }

  row(node: number, derivative: number): Entry[] {
    if (derivative === 0) return [{ node, weight: 1 }];
    return Array.from(this.matrix(derivative)[node], (weight, j) => ({ node: j, weight }));
  }

  interpolation(x: number): Entry[] {
    const hit = this.nodes.indexOf(x);
    if (hit >= 0) return [{ node: hit, weight: 1 }];
    const terms = this.barycentric.map((weight, j) => weight / (x - this.nodes[j]));
    const total = terms.reduce((a, b) => a + b);
    return Array.from(terms, (term, node) => ({ node, weight: term / total }));
  }

  /** The differentiation matrix, by the recurrence of Welfert (1997). Each row is made to sum to zero, which limits round-off. */
  private matrix(order: number): Float64Array[] {
    const { nodes, barycentric, matrices } = this;
    matrices[order] ??= this.matrix(order - 1).map((lower, i) => {
      const row = lower.map((entry, j) =>
        i === j ? 0 : (order * ((barycentric[j] / barycentric[i]) * lower[i] - entry)) / (nodes[i] - nodes[j]),
      );
      row[i] = -row.reduce((a, b) => a + b);
      return row;
    });
    return matrices[order];
  }
}

/**
 * Central differences, one-sided where the ends leave no room. Cell-centred ones have a ghost cell beyond each end,
 * which is held as the value on the end itself; at a pole the cells go on through it.
 */
export class DifferenceAxis implements BoundedAxis {
  readonly nodes: Float64Array;
  readonly widths: Float64Array;

  constructor(
    readonly mesh: Mesh,
    private readonly order: number,
    private readonly centred: boolean,
    private readonly pole = false,
  ) {
    const { cells, left, right, h } = mesh;
    const inside = Array.from({ length: centred ? cells : cells - 1 }, (_, j) => mesh.at(j + (centred ? 0.5 : 1)));
    this.nodes = Float64Array.from([...(pole ? [] : [left]), ...inside, right]);
    this.widths = this.nodes.map((x) => (x > left && x < right ? h : centred ? 0 : h / 2));
  }

  row(node: number, derivative: number): Entry[] {
    if (derivative === 0) return [{ node, weight: 1 }];
    const ghost = this.centred && this.widths[node] === 0;
    return this.weightsAt(ghost ? node + (node ? -0.5 : 0.5) : node, derivative);
  }

  interpolation(x: number): Entry[] {
    const { left, h } = this.mesh;
    const position = (x - left) / h + (this.pole ? -0.5 : this.centred ? 0.5 : 0);
    return this.window(position, 0, this.order + 2, 0).flatMap((entry) => this.resolved(entry));
  }

  /** The weights of an integral to the order of the differences. */
  quadrature(): Float64Array {
    const weights = new Float64Array(this.nodes.length);
    weights.set(nodalWeights(this.mesh, this.centred ? 0.5 : 0, this.order), Number(this.centred && !this.pole));
    return weights;
  }

  /** Positions count evenly spaced values, ghosts included. A symmetric window gains an order. */
  private weightsAt(position: number, derivative: number): Entry[] {
    const least = this.order + derivative - 1;
    const size = least + (Number.isInteger(position - (least - 1) / 2) ? 0 : 1);
    const lowest = this.pole ? -this.nodes.length : 0;
    const fits = position - (size - 1) / 2 >= lowest && position + (size - 1) / 2 < this.nodes.length;
    return this.window(position, derivative, fits ? size : least + 1, lowest).flatMap((entry) => this.resolved(entry));
  }

  private window(position: number, derivative: number, size: number, lowest: number): Entry[] {
    const first = Math.max(lowest, Math.min(Math.round(position - (size - 1) / 2), this.nodes.length - size));
    const places = Array.from({ length: size }, (_, k) => first + k);
    return interpolationWeights(places, position, derivative).map((weight, k) => ({
      node: places[k],
      weight: weight / this.mesh.h ** derivative,
    }));
  }

  /** A ghost is what makes the interpolant take the value on the end. */
  private resolved({ node, weight }: Entry): Entry[] {
    if (node < 0) return [{ node: -1 - node, weight, across: true }];
    if (this.widths[node] > 0) return [{ node, weight }];
    const onEnd = this.window(node + (node ? -0.5 : 0.5), 0, this.order > 2 ? this.order + 2 : 2, 0);
    const share = weight / (onEnd.find((entry) => entry.node === node)?.weight ?? 1);
    return onEnd.map((entry) => ({ node: entry.node, weight: entry.node === node ? share : -share * entry.weight }));
  }
}
