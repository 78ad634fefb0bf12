/** The matrix of an implicit stage on a spectral grid: for each Fourier mode, a block over the bounded axes' nodes. */

import { InputError } from "../errors.ts";
import { addPin, BandLU } from "../linear/band.ts";
import { indicesOf, outerProduct } from "../mesh/tensor.ts";
import { type Placement, withPin } from "../stages/gauge.ts";
import type { Archive } from "../state/archive.ts";
import { type Entry, FourierAxis } from "./axis.ts";
import type { SpectralGrid } from "./grid.ts";

/** A derivative of an unknown in an equation. The equations are one for each unknown, and then the conditions. */
export type Term = readonly [equation: number, unknown: number, ...derivatives: number[]];

/** A condition, and the unknown whose equation makes room for it. */
export interface EndCondition {
  unknown: number;
  axis: number;
  side: "left" | "right";
}

/** A row is a weighted sum of one equation at some places. */
interface RowSource {
  equation: number;
  entries: Entry[];
}

const MAX_ENTRIES = 5e8;

export class ModalMatrix {
  /** The number of real unknowns. */
  readonly size: number;
  /** The number of places, which are the nodes of the bounded axes together. */
  readonly places: number;
  /** Rows of zeros: the mean of a field that only its derivatives constrain. They leave it as it is. */
  idle: number[] = [];
  /** 2 where the modes are complex, and else 1. */
  private readonly parts: number;
  private readonly bounded: number[];
  /** Where each mode and each place lie in an array of modes. The two add up. */
  private readonly modeOffsets: Int32Array;
  private readonly placeOffsets: Int32Array;
  /** Which equation fills each row. The rows run over the places, and within each over the unknowns. */
  private readonly sources: RowSource[];
  private readonly lu: BandLU;
  /** For each term and place, its stencil on the places. */
  private readonly stencils: Entry[][][];

  constructor(
    private readonly grid: SpectralGrid,
    private readonly unknowns: number,
    private readonly terms: readonly Term[],
    conditions: readonly EndCondition[],
  ) {
    const { axes, modeCounts } = grid;
    const offsets = (chosen: number[]) =>
      Int32Array.from(
        chosen.reduce(
          (all, a) =>
            Array.from({ length: modeCounts[a] }, (_, j) =>
              all.map((offset) => offset + j * grid.shape(a, modeCounts).stride),
            ).flat(),
          [0],
        ),
      );
    this.bounded = [...axes.keys()].filter((a) => !(axes[a] instanceof FourierAxis));
    this.modeOffsets = offsets([...axes.keys()].filter((a) => !this.bounded.includes(a)));
    this.placeOffsets = offsets(this.bounded);
    this.places = this.placeOffsets.length;
    this.parts = grid.complexModes ? 2 : 1;
    this.size = grid.modes * unknowns * this.parts;
    this.sources = Array.from({ length: this.places * unknowns }, (_, k) =>
      this.sourceOf(Math.floor(k / unknowns), k % unknowns, conditions),
    );
    const byOrders = new Map<string, Entry[][]>();
    this.stencils = terms.map(([, , ...orders]) => {
      const key = String(this.bounded.map((a) => orders[a]));
      const all = byOrders.get(key) ?? Array.from({ length: this.places }, (_, place) => this.stencil(place, orders));
      byOrders.set(key, all);
      return all;
    });
    let reach = conditions.length && this.sources.some(({ entries }) => entries.length > 1) ? this.places - 1 : 0;
    for (const all of byOrders.values())
      for (const [place, entries] of all.entries())
        for (const { node } of entries) reach = Math.max(reach, Math.abs(node - place));
    const width = (reach + 1) * unknowns * this.parts - 1;
    if (this.size * (3 * width + 1) > MAX_ENTRIES) {
      const remedy = "Use fewer cells, or a scheme with fewer coupled stages or with local stencils.";
      throw new InputError("the matrix of an implicit stage would take more than 4 GB.", remedy, ["cells"]);
    }
    this.lu = new BandLU(this.size, width, width);
  }

  archive(archive: Archive): void {
    archive.pass([this.lu, this.idle]);
  }

  /** `coefficients` has the real and the imaginary part for each place of each term. False if it is singular. */
  factor(coefficients: Float64Array, pins: readonly Placement[] = []): boolean {
    const { grid, lu, parts, places, unknowns, terms, sources } = this;
    const { entries: a, stride, lower } = lu;
    const labels = grid.axes.map((axis, k) => (axis instanceof FourierAxis ? grid.labels(k) : undefined));
    const angle = grid.axes[1];
    a.fill(0);
    for (const [mode, offset] of this.modeOffsets.entries()) {
      const first = mode * places * unknowns;
      // Across the pole, a mode of the angle has this sign.
      const halfTurn = angle instanceof FourierAxis && angle.waves(mode) % 2 ? -1 : 1;
      for (let k = 0; k < terms.length; k++) {
        // The symbol of the term: the product of (i * wave number)^order over the Fourier axes
        let symbolRe = 1;
        let symbolIm = 0;
        for (let axis = 0; axis < labels.length; axis++) {
          const wave = labels[axis]?.[offset];
          for (let n = 0; wave !== undefined && n < terms[k][2 + axis]; n++) {
            const turned = -wave * symbolIm;
            symbolIm = wave * symbolRe;
            symbolRe = turned;
          }
        }
        for (let i = 0; i < sources.length; i++) {
          if (sources[i].equation !== terms[k][0]) continue;
          for (const { node: place, weight: share } of sources[i].entries) {
            const c = 2 * (k * places + place);
            const re = share * (coefficients[c] * symbolRe - coefficients[c + 1] * symbolIm);
            const im = share * (coefficients[c] * symbolIm + coefficients[c + 1] * symbolRe);
            for (const { node, weight, across } of this.stencils[k][place]) {
              const w = across ? halfTurn * weight : weight;
              const at = parts * ((first + i) * stride + first + node * unknowns + terms[k][1]) + lower;
              a[at] += w * re;
              if (parts === 1) continue;
              a[at + 1] -= w * im;
              a[at + stride] += w * im;
              a[at + stride + 1] += w * re;
            }
          }
        }
      }
    }
    for (const { pin } of pins) {
      const first = pin.row * (stride + 1);
      pin.weight = addPin(a.subarray(first, first + 2 * lower + 1), lower + pin.column - pin.row, 1);
    }
    this.idle = [];
    for (let i = 0; places === 1 && i < unknowns * parts; i++) {
      if (a.subarray(i * stride + lower, i * stride + lower + unknowns * parts).some(Boolean)) continue;
      this.idle.push(i);
      a[i * stride + lower + i] = 1;
    }
    return lu.factor(this.size) < 0;
  }

  /** Where the real and the imaginary part of unknown k stand in the mode of no waves, which holds its constant. */
  placementsOf(k: number, values: Float64Array): Placement[] {
    const { parts, unknowns, grid, placeOffsets } = this;
    const weights = [...outerProduct(this.bounded.map((a) => grid.axes[a].widths))];
    return Array.from({ length: parts }, (_, part) => {
      const columns = weights.map((_, place) => parts * (place * unknowns + k) + part);
      const rows = columns.filter((_, place) => this.sources[place * unknowns + k].equation === k);
      const value = (place: number) => values[part * grid.modes + placeOffsets[place]];
      return withPin({ rows, columns, weights, value });
    });
  }

  /** The right-hand side, from the residual of each equation in modes. */
  gather(residuals: readonly Float64Array[], vector: Float64Array): void {
    const { parts, sources, modeOffsets, placeOffsets } = this;
    const { modes } = this.grid;
    const block = parts * sources.length;
    vector.fill(0);
    for (let i = 0; i < sources.length; i++) {
      const residual = residuals[sources[i].equation];
      for (const { node, weight } of sources[i].entries) {
        for (let part = 0; part < parts; part++) {
          const from = part * modes + placeOffsets[node];
          const to = parts * i + part;
          for (let m = 0; m < modeOffsets.length; m++)
            vector[m * block + to] += weight * residual[from + modeOffsets[m]];
        }
      }
    }
  }

  solve(vector: Float64Array): void {
    this.lu.solve(vector);
  }

  /** Subtracts unknown k's share of a solution from its modes. Returns the largest change. */
  subtract(vector: Float64Array, k: number, unknown: Float64Array): number {
    const { parts, places, unknowns, modeOffsets, placeOffsets } = this;
    const { modes } = this.grid;
    let change = 0;
    for (let m = 0; m < modeOffsets.length; m++) {
      for (let place = 0; place < places; place++) {
        for (let part = 0; part < parts; part++) {
          const value = vector[parts * ((m * places + place) * unknowns + k) + part];
          unknown[part * modes + modeOffsets[m] + placeOffsets[place]] -= value;
          change = Math.max(change, Math.abs(value));
        }
      }
    }
    return change;
  }

  /** The index of a place along each bounded axis. */
  private indices(place: number): number[] {
    return indicesOf(
      place,
      this.bounded.map((a) => this.grid.nodeCounts[a]),
    );
  }

  private stencil(place: number, orders: readonly number[]): Entry[] {
    const indices = this.indices(place);
    return this.bounded.reduceRight<Entry[]>(
      (outer, a, k) => {
        const axis = this.grid.axes[a];
        const row = axis instanceof FourierAxis ? [] : axis.row(indices[k], orders[a]);
        return outer.flatMap(({ node, weight }) =>
          row.map((entry) => ({
            ...entry,
            node: node * axis.nodes.length + entry.node,
            weight: weight * entry.weight,
          })),
        );
      },
      [{ node: 0, weight: 1 }],
    );
  }

  /**
   * A condition takes the row of the node on its end. Where an end has several, giving up more nodes brings spurious
   * modes, so the equation is taken on a smaller Chebyshev grid instead (Driscoll and Hale, 2016).
   */
  private sourceOf(place: number, unknown: number, conditions: readonly EndCondition[]): RowSource {
    const { axes, nodeCounts } = this.grid;
    const indices = this.indices(place);
    const ofUnknown = conditions.flatMap((each, c) => (each.unknown === unknown ? [{ ...each, c }] : []));
    const at = (node: number, equation: number) => ({ equation, entries: [{ node, weight: 1 }] });
    const [left, right] = (["left", "right"] as const).map((side) => ofUnknown.filter((each) => each.side === side));
    if (this.bounded.length > 1 || Math.max(left.length, right.length) < 2) {
      const onEnd = ofUnknown.find(
        ({ axis, side }) => indices[this.bounded.indexOf(axis)] === (side === "left" ? 0 : nodeCounts[axis] - 1),
      );
      return at(place, onEnd ? this.unknowns + onEnd.c : unknown);
    }
    const last = this.places - 1;
    if (place < left.length) return at(0, this.unknowns + left[place].c);
    if (last - place < right.length) return at(last, this.unknowns + right[last - place].c);
    const axis = axes[this.bounded[0]];
    const share = Math.sin((Math.PI * (place - left.length + 0.5)) / (2 * (this.places - ofUnknown.length))) ** 2;
    return {
      equation: unknown,
      entries: axis.interpolation(axis.mesh.left + share * (axis.mesh.right - axis.mesh.left)),
    };
  }
}
