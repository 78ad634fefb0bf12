/** Reads the rows of a shell off their kernels, as weights that all the nodes of a region share. */
import { Point, type PointKernels } from "../mesh/point.ts";
import { Stencil } from "../mesh/stencil.ts";
import type { Region, Shell } from "./shell.ts";

/**
 * What a kernel's row is. A "linear" one is a sum of values with constant weights. A "steady" one adds data that depend on
 * the place, and a "forced" one data that change. A "known" one has constant weights on the unknowns only, and a "varying"
 * one not even there.
 */
export type RowForm = "linear" | "steady" | "forced" | "known" | "varying";

/** For each array, the weight of the value at each offset from a node. */
export type Terms = Map<Float64Array, Map<number, number>>;

export interface RowOfRegion {
  region: Region;
  field: number;
  form: RowForm;
  terms: Terms;
}

const FORMS: readonly RowForm[] = ["linear", "steady", "forced", "known", "varying"];
const UNIT = new Stencil(0, [1]);
/** Beside this value a row's data vanish in round-off, and dividing by it rounds nothing. */
const HUGE = 2 ** 400;

export function addTerm(terms: Terms, array: Float64Array, offset: number, weight: number): void {
  if (weight === 0) return;
  const weights = terms.get(array) ?? new Map<number, number>();
  terms.set(array, weights.set(offset, (weights.get(offset) ?? 0) + weight));
}

/** A point at which every value is 0, so that a kernel gives its data alone. */
export class BarePoint extends Point {
  override value(_coefficients: Float64Array, _x: Stencil): number {
    return 0;
  }
}

/** A point at which all values but one are 0, so that a kernel gives the factor of that one. */
class ProbingPoint extends Point {
  chosen = -1;
  taken = 0;
  array?: Float64Array;

  override value(coefficients: Float64Array, x: Stencil, y = UNIT, z = UNIT): number {
    if (this.taken++ !== this.chosen) return 0;
    this.array = coefficients;
    this.addStencil(0, 0, 1, x, y, z);
    return HUGE;
  }
}

export class RowReader {
  private readonly probe: ProbingPoint;

  constructor(
    private readonly shell: Shell,
    private readonly unknowns: readonly Float64Array[],
    private readonly kernels: PointKernels,
    private readonly forms: readonly RowForm[],
    private readonly t: number,
    private readonly dt: number,
  ) {
    this.probe = new ProbingPoint(shell.grid);
  }

  /** The row of a field in a region. On an uneven mesh, it is "varying" if its weights change along the region. */
  row(region: Region, field: number): RowOfRegion {
    const { box, zone } = region;
    const calls = zone.calls[field];
    const form = FORMS[Math.max(...calls.map(({ kernel }) => FORMS.indexOf(this.forms[kernel as number])))];
    const termsAt = (node: number) =>
      form === "known" ? this.ofUnknowns(node, region, field) : this.ofValues(node, region, field);
    if (form === "varying") return { region, field, form, terms: new Map() };
    const terms = termsAt(box.corner);
    const text = (each: Terms) => String([...each.values()].map((weights) => [...weights]));
    const varies = this.shell.grid.strides.some((stride, axis) => {
      const count = calls.some(({ uneven }) => uneven[axis]) ? box.to[axis] - box.from[axis] : 0;
      return Array.from({ length: count }).some((_, j) => text(termsAt(box.corner + (j + 1) * stride)) !== text(terms));
    });
    return { region, field, form: varies ? "varying" : form, terms };
  }

  private ofUnknowns(node: number, { zone }: Region, field: number): Terms {
    const { point } = this.shell;
    const terms: Terms = new Map();
    point.clear(1);
    this.shell.evaluate(node, zone, field, this.kernels, this.t, this.dt, true);
    for (let e = 0; e < point.filled; e += 4)
      addTerm(terms, this.unknowns[point.entries[e + 2]], point.entries[e + 1] - node, point.entries[e + 3]);
    return terms;
  }

  private ofValues(node: number, { zone }: Region, field: number): Terms {
    const { probe } = this;
    const residualWith = (chosen: number) => {
      [probe.chosen, probe.taken] = [chosen, 0];
      probe.clear(1);
      this.shell.evaluate(node, zone, field, this.kernels, this.t, this.dt, false, probe);
      return probe.residuals[0];
    };
    const terms: Terms = new Map();
    const data = residualWith(-1);
    for (let k = 0; k < probe.taken; k++) {
      const factor = (residualWith(k) - data) / HUGE;
      for (let e = 0; probe.array && e < probe.filled; e += 4)
        addTerm(terms, probe.array, probe.entries[e + 1] - node, factor * probe.entries[e + 3]);
    }
    return terms;
  }
}
