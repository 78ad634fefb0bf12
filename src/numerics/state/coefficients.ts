/** From values at the output points to the coefficients of a local space: the inverse of reading them. */

import { RunError } from "../errors.ts";
import { BandLU, foldedIndex } from "../linear/band.ts";
import { gaussLegendre } from "../mesh/quadrature.ts";
import type { Stencil } from "../mesh/stencil.ts";
import type { Entries } from "../mesh/tensor.ts";
import type { Axis, Model, StoredAxis } from "../module/model.ts";
import { AxisReader } from "../readout/axis-reader.ts";

/** The weight of the soft rows. Each round of the solve leaves about this share of the misfit in the values. */
const [SOFT, ROUNDS] = [1e-6, 6];

/** Settles what the values leave open: `row` applied to the coefficients is to be near `target` applied to the values. */
type SoftRow = readonly [row: Entries, target: Entries];

const applied = (row: Entries, values: ArrayLike<number>) => row.reduce((total, [i, w]) => total + w * values[i], 0);

/** The coefficients along one axis. They give the values exactly, and between the points follow the interpolating polynomials. */
class AxisFit {
  readonly size: number;
  /** The entries that no point of the domain depends on. */
  readonly ghosts = new Set<number>();
  readonly outputs: Entries[];
  private readonly softRows: SoftRow[];
  private readonly places: Int32Array;
  private readonly factors: BandLU;

  constructor(axis: Axis, extra: number, stored?: StoredAxis) {
    const { mesh, source, phase, order } = axis;
    const interpolation = new AxisReader({ ...axis, source: [], breaks: undefined });
    const basis = stored
      ? (at: number) => stored.weightsAt(at, 0)
      : "stencil" in source && ((at: number) => source.stencil(0, at, 0).entries(0));
    this.size = stored?.size ?? mesh.cells + extra;
    this.outputs = Array.from({ length: interpolation.count }, (_, j) =>
      basis ? basis(j + phase) : (source as Stencil[])[0].entries(j),
    );
    const nodes = basis ? gaussLegendre((stored?.degree ?? extra) + 1) : [];
    this.softRows = Array.from({ length: mesh.cells * nodes.length }, (_, i) => {
      const at = Math.floor(i / nodes.length) + nodes[i % nodes.length].node;
      return [basis ? basis(at) : [], interpolation.anywhere(mesh.at(at), 0)];
    });
    const used = new Set([...this.outputs, ...this.softRows.map(([row]) => row)].flatMap((row) => row.map(([i]) => i)));
    for (let i = 0; i < this.size && !mesh.periodic; i++) if (!used.has(i)) this.ghosts.add(i);
    if (basis) this.softRows.push(...[...this.ghosts].map((i): SoftRow => [[[i, 1]], []]));
    else if (!mesh.periodic) this.softRows.push(...this.extrapolations(Math.min(order + 1, interpolation.count)));

    const period = mesh.periodic ? (stored?.size ?? mesh.cells) : 0;
    this.places = Int32Array.from({ length: this.size }, (_, i) => (period ? foldedIndex(i, period) : i));
    const rows = [...this.outputs, ...this.softRows.map(([row]) => row)];
    const eachNormalEntry = (visit: (i: number, j: number, product: number) => void) => {
      for (const [k, row] of rows.entries())
        for (const [i, a] of row)
          for (const [j, b] of row) visit(this.places[i], this.places[j], (k < interpolation.count ? 1 : SOFT) * a * b);
    };
    let reach = 0;
    eachNormalEntry((i, j) => {
      reach = Math.max(reach, j - i);
    });
    this.factors = new BandLU(period || this.size, reach, reach);
    eachNormalEntry((i, j, product) => this.factors.add(i, j, product));
    if (this.factors.factor(period || this.size) >= 0)
      throw new RunError(0, "the values at the output points do not determine the coefficients.", "singular");
  }

  /** By least squares, in rounds that move the values by what they still miss: the method of multipliers. */
  solve(values: Float64Array): Float64Array {
    const { outputs, softRows, places } = this;
    const [aims, result] = [values.slice(), new Float64Array(this.size)];
    const targets = softRows.map(([, target]) => applied(target, values));
    for (let round = 0; round < ROUNDS; round++) {
      const change = new Float64Array(this.size);
      const pull = (row: Entries, aim: number, weight: number) => {
        const miss = weight * (aim - applied(row, result));
        for (const [i, w] of row) change[places[i]] += w * miss;
      };
      for (const [j, row] of outputs.entries()) pull(row, aims[j], 1);
      for (const [k, [row]] of softRows.entries()) pull(row, targets[k], SOFT);
      this.factors.solve(change);
      for (let i = 0; i < result.length; i++) result[i] += change[places[i]];
      for (const [j, row] of outputs.entries()) aims[j] += values[j] - applied(row, result);
    }
    return result;
  }

  /** For each entry beyond the output points, a vanishing difference of the entries from there inwards. */
  private extrapolations(degree: number): SoftRow[] {
    const [first] = this.outputs[0].reduce((a, b) => (b[1] > a[1] ? b : a));
    const binomials = [1];
    for (let k = 0; k < degree; k++) binomials.push((-binomials[k] * (degree - k)) / (k + 1));
    return Array.from({ length: this.size - this.outputs.length }, (_, k) => {
      const [i, inwards] = k < first ? [k, 1] : [k + this.outputs.length, -1];
      return [binomials.map((weight, m) => [i + inwards * m, weight] as const), []];
    });
  }
}

/** Gives a field its values, where it lies. Returns the entries of its array that are ghosts, and so have only a guess. */
export function assignValues(model: Model, name: string, values: Float64Array): number[] {
  const { axes, extra, fields, readout } = model;
  const field = fields.get(name);
  if (readout?.assign) readout.assign(name, values);
  if (readout?.assign || !field) return [];
  const fits = axes.map(
    (axis, a) => new AxisFit({ ...axis, phase: field.at?.[a] ?? axis.phase }, extra, readout?.stored?.[a]),
  );
  let [all, stride] = [values, 1];
  let isGhost = [false];
  for (const fit of fits) {
    const { size, outputs, ghosts } = fit;
    const [from, line] = [all, new Float64Array(outputs.length)];
    all = new Float64Array((from.length / line.length) * size);
    for (let k = 0; k < from.length / line.length; k++) {
      const [before, after] = [k % stride, Math.floor(k / stride)];
      for (let j = 0; j < line.length; j++) line[j] = from[before + stride * (j + line.length * after)];
      for (const [i, value] of fit.solve(line).entries()) all[before + stride * (i + size * after)] = value;
    }
    isGhost = Array.from(
      { length: stride * size },
      (_, i) => isGhost[i % stride] || ghosts.has(Math.floor(i / stride)),
    );
    stride *= size;
  }
  field.current.set(all);
  return isGhost.flatMap((flag, i) => (flag ? i : []));
}
