/** The nodes of a grid in two or three dimensions, and the row that stands at each, by the rules of the shell. */
import type { ShellSlice } from "../../derive/boundary/layout.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import type { Site } from "../../derive/space/sites.ts";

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
    this.size = this.lengths.reduce((a, b) => a * b);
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

  /** The knots that a node's sites are counted from, and the rows that add up to each field's there. */
  at(stage: Stage, node: number): { knots: number[]; rowsOf(field: number): Placed[] } {
    const layers: (ShellSlice | undefined)[] = [];
    const knots = this.lengths.map((length, axis) => {
      const index = Math.floor(node / this.lengths.slice(0, axis).reduce((a, b) => a * b, 1)) % length;
      const ends = stage.layout.shell?.[axis];
      layers[axis] = ends?.left[index] ?? ends?.right[length - 1 - index];
      if (!layers[axis]) return ends ? index - this.program.space.centre : index;
      return ends?.left[index] ? 0 : this.cells[axis];
    });
    const [{ group, rows: inner }] = stage.interior;
    const levels = stage.unknowns.length;
    const rowsOf = (field: number): Placed[] => {
      if (layers.every((layer) => !layer))
        return [{ sites: layers.map(() => group.sites[0]), rows: inner.slice(field * levels, (field + 1) * levels) }];
      if (layers.some((layer) => layer?.rows.length === 0)) return [];
      const offered = layers.map((layer, axis) => {
        const row = layer?.rows[field];
        const deeper = layers.some((other, k) => k !== axis && (other?.depth ?? 0) > (row?.depth ?? 0));
        return (deeper && row?.fallback) || row;
      });
      const rank = Math.max(...offered.map((row) => row?.rank ?? 0));
      const placed: Placed[] = [];
      for (const [own, row] of offered.entries()) {
        if (row?.rank !== rank) continue;
        const sites = layers.map(
          (layer, axis) => (axis === own || rank === 0 ? offered[axis]?.site : layer?.point) ?? group.sites[0],
        );
        placed.push({ sites, rows: stage.shell.get(row.law) ?? [] });
        if (!row.adds) break;
      }
      return placed;
    };
    return { knots, rowsOf };
  }
}
