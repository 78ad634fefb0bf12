/** Where the data of a problem break in space, on one grid and for one set of parameters. */
import { InputError } from "../errors.ts";
import { boundsOf, type Interval, type Tape } from "../functions/interval.ts";
import { breaksOf } from "../functions/scan.ts";
import type { Mesh } from "./mesh.ts";

export interface LayersDefinition {
  /** Switches that depend on one coordinate each. The variables of a tape are the coordinates and then the parameters. */
  flat: Tape;
  /** For each switch that depends on several coordinates, a value that changes only where it switches. */
  curved?: Tape;
  parameters: readonly number[];
}

/** A break within this share of a cell from a node lies on that node. */
export const ON_NODE = 1e-9;

/** The breaks along one axis. */
export class Breaks {
  /** Data are read this far beside a break or an end, so that round-off cannot choose the branch. */
  readonly gap: number;
  /** By cell, the breaks between its nodes. */
  readonly inCell = new Map<number, number[]>();
  /** By node, the breaks that lie on it or in one of its two cells. The seam of a periodic axis is one. */
  readonly nearNode = new Map<number, number[]>();

  constructor(
    readonly mesh: Mesh,
    readonly places: readonly number[],
  ) {
    const { left, right, h, cells, periodic } = mesh;
    this.gap = Math.max(ON_NODE * h, 16 * Number.EPSILON * Math.max(-left, right));
    const enter = (lists: Map<number, number[]>, index: number, x: number) =>
      lists.get(index)?.push(x) ?? lists.set(index, [x]);
    for (const x of periodic ? [left, ...places] : places) {
      const position = mesh.uniform ? (x - left) / h : mesh.locate(x);
      const [cell, node] = [Math.floor(position), Math.round(position)];
      const between = Math.abs(x - mesh.at(node)) > this.gap / 2;
      if (between) enter(this.inCell, cell, x);
      for (const j of between ? [cell, cell + 1] : [node]) enter(this.nearNode, periodic ? j % cells : j, x);
    }
  }

  /** The nearest point that lies inside the domain, after a turn round a periodic one. */
  inside(x: number): number {
    const { left, right, periodic } = this.mesh;
    const turned = periodic ? x - (right - left) * Math.floor((x - left) / (right - left)) : x;
    return Math.min(Math.max(turned, left + this.gap / 2), right - this.gap / 2);
  }
}

export class Layers {
  readonly axes: readonly Breaks[];
  /** The nodes, by their indices, that a curved interface may pass within half a cell of. */
  private readonly crossed = new Set<number>();

  constructor(meshes: readonly Mesh[], { flat, curved, parameters }: LayersDefinition) {
    const fixed = parameters.map((value): Interval => [value, value]);
    const whole = [...meshes.map(({ left, right }): Interval => [left, right]), ...fixed];
    this.axes = meshes.map((mesh, axis) => {
      const places = breaksOf(flat, whole, axis);
      if (places) return new Breaks(mesh, places);
      throw new InputError("the data jump too often to be averaged.", "Give the mean properties of the layers.");
    });
    const search = (nodes: readonly Interval[]): void => {
      const box = nodes.map(
        ([first, last], axis): Interval => [meshes[axis].at(first - 0.5), meshes[axis].at(last + 0.5)],
      );
      if (!curved || boundsOf(curved, [...box, ...fixed]).every(([lo, hi]) => lo === hi)) return;
      const lengths = nodes.map(([first, last]) => last - first);
      const axis = lengths.indexOf(Math.max(...lengths));
      if (lengths[axis] === 0) return void this.crossed.add(this.key(nodes.map(([index]) => index)));
      const [first, last] = nodes[axis];
      const middle = (first + last) >> 1;
      search(nodes.map((each, k) => (k === axis ? [first, middle] : each)));
      search(nodes.map((each, k) => (k === axis ? [middle + 1, last] : each)));
    };
    search(meshes.map(({ cells }) => [-1, cells + 1]));
  }

  isCrossed(node: readonly number[]): boolean {
    return this.crossed.has(this.key(node));
  }

  private key(node: readonly number[]): number {
    return this.axes.reduce((key, { mesh }, axis) => key * (mesh.cells + 3) + node[axis] + 1, 0);
  }
}
