/** The nodes of a grid of stencils, and in two or three dimensions the rows that the shell puts at each. */
import type { ShellSlice } from "../../derive/boundary/layout.ts";
import { RANKS } from "../../derive/boundary/tensor.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import type { Site } from "../../derive/space/sites.ts";
import { indicesOf, productOf } from "../../numerics/mesh/tensor.ts";

/** An equation for each unknown level, taken at one site along each axis. */
interface Placed {
  sites: readonly Site[];
  rows: readonly Row[];
}

export class Lattice {
  readonly size: number;
  private readonly lengths: number[];
  private readonly periodic: boolean[];

  constructor(
    private readonly program: LocalProgram,
    private readonly cells: readonly number[],
  ) {
    this.periodic = program.form.boundary.map((ends) => !ends);
    this.lengths = cells.map((count, axis) => count + (this.periodic[axis] ? 0 : program.space.extra));
    this.size = productOf(this.lengths);
  }

  /** The node of the coefficient at these knots. */
  nodeAt(knots: readonly number[]): number {
    return knots.reduceRight((node, knot, axis) => {
      const length = this.lengths[axis];
      return (
        node * length + (this.periodic[axis] ? ((knot % length) + length) % length : knot + this.program.space.centre)
      );
    }, 0);
  }

  /** Along each axis, the knot that a node's sites are counted from, and the slice of an end zone if the node lies in one. */
  locate({ layout }: Stage, node: number): { knots: number[]; slices: (ShellSlice | undefined)[] } {
    const along = indicesOf(node, this.lengths).map((index, axis) => {
      const ends = layout.shell?.[axis];
      if (!ends) return { knot: index };
      const [left, right] = [ends.left[index], ends.right[this.lengths[axis] - 1 - index]];
      if (left) return { knot: 0, slice: left };
      return right ? { knot: this.cells[axis], slice: right } : { knot: index - this.program.space.centre };
    });
    return { knots: along.map(({ knot }) => knot), slices: along.map(({ slice }) => slice) };
  }
}

/** The rows that add up to those of a field, at a node in these slices. Where end zones meet, the row of highest rank stands. */
export function rowsAt(stage: Stage, slices: readonly (ShellSlice | undefined)[], field: number): Placed[] {
  const [{ group, rows }] = stage.interior;
  const [inside] = group.sites;
  const levels = stage.unknowns.length;
  if (slices.every((slice) => !slice))
    return [{ sites: slices.map(() => inside), rows: rows.slice(field * levels, (field + 1) * levels) }];
  if (slices.some((slice) => slice?.rows.length === 0)) return [];
  const offered = slices.map((slice, axis) => {
    const row = slice?.rows[field];
    const deeper = slices.some((other, k) => k !== axis && (other?.depth ?? 0) > (row?.depth ?? 0));
    return (deeper && row?.fallback) || row;
  });
  const rank = Math.max(...offered.map((row) => row?.rank ?? 0));
  const placed: Placed[] = [];
  for (const [axis, row] of offered.entries()) {
    if (row?.rank !== rank) continue;
    const sites = slices.map(
      (slice, k) => (k === axis || rank === RANKS.equation ? offered[k]?.site : slice?.point) ?? inside,
    );
    placed.push({ sites, rows: stage.shell.get(row.law) ?? [] });
    if (!row.adds) break;
  }
  return placed;
}
