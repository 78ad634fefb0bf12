/** Averages of a function over the cells of a grid. A cell is cut wherever the function changes its formula. */
import type { Mesh } from "./mesh.ts";
import { gaussLegendre } from "./quadrature.ts";

type Datum = (t: number, x: number, y: number, z: number) => number;

/** A cell is searched for changes of formula at this many places, and each is then bisected this often. */
const [PROBES, BISECTIONS] = [4, 45];
/** The outer probes lie this share of a cell inside it, so that a jump on a face belongs to neither cell. */
const MARGIN = 1e-12;

export class CellAverage {
  private readonly rule: ReturnType<typeof gaussLegendre>;
  private readonly point = [0, 0, 0];
  private readonly cells = [0, 0, 0];

  /**
   * `meshes` has those of the axes along which the datum varies. `branch` gives a number for each of its formulas, and
   * `points` is the size of the Gauss rule between two changes.
   */
  constructor(
    private readonly meshes: readonly (Mesh | undefined)[],
    points: number,
    private readonly datum: Datum,
    private readonly branch?: Datum,
  ) {
    this.rule = gaussLegendre(points);
  }

  /** Over the cell that holds a point. */
  at(t: number, x: number, y = 0, z = 0): number {
    for (const [axis, mesh] of this.meshes.entries()) {
      this.point[axis] = [x, y, z][axis];
      if (mesh) this.cells[axis] = Math.floor(mesh.locate(this.point[axis]));
    }
    return this.along(this.meshes.length - 1, t);
  }

  /** The average over this axis and those before it, at the present point of the later ones. */
  private along(axis: number, t: number): number {
    const { point, rule } = this;
    if (axis < 0) return this.datum(t, point[0], point[1], point[2]);
    const mesh = this.meshes[axis];
    if (!mesh) return this.along(axis - 1, t);
    const [from, to] = [mesh.at(this.cells[axis]), mesh.at(this.cells[axis] + 1)];
    const edges = [from, ...this.changes(axis, t, from, to), to];
    // Summing the departures from one value keeps a constant exact.
    let [first, total] = [Number.NaN, 0];
    for (let k = 1; k < edges.length; k++) {
      const width = edges[k] - edges[k - 1];
      for (let i = 0; i < rule.length; i++) {
        point[axis] = edges[k - 1] + rule[i].node * width;
        const value = this.along(axis - 1, t);
        if (k === 1 && i === 0) first = value;
        total += rule[i].weight * width * (value - first);
      }
    }
    point[axis] = (from + to) / 2;
    return first + total / (to - from);
  }

  /** The places in a cell where the formula changes, on the line through the present point. */
  private changes(axis: number, t: number, from: number, to: number): number[] {
    const { point, branch } = this;
    if (!branch) return [];
    const branchAt = (share: number) => {
      point[axis] = from + share * (to - from);
      return branch(t, point[0], point[1], point[2]);
    };
    const found: number[] = [];
    for (let k = 1, low = MARGIN; k <= PROBES; k++) {
      const probe = Math.min(k / PROBES, 1 - MARGIN);
      for (
        let present = branchAt(low);
        present !== branchAt(probe) && found.length < k * PROBES;
        present = branchAt(low)
      ) {
        let high = probe;
        for (let i = 0; i < BISECTIONS; i++) {
          const middle = (low + high) / 2;
          if (branchAt(middle) === present) low = middle;
          else high = middle;
        }
        found.push(from + high * (to - from));
        low = high;
      }
      low = probe;
    }
    return found;
  }
}
