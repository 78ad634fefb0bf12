/** Splines, differences and finite volumes as a `LinearSpace`. They have one coefficient of a field in each cell. */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { S } from "../../derive/space/shapes.ts";
import type { Site } from "../../derive/space/sites.ts";
import type { Stencil } from "../../derive/space/stencil.ts";
import { tapsAt } from "../../derive/space/taps.ts";
import type { Jet } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import type { Entries } from "../../numerics/mesh/tensor.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import { decimal, type Expr, mul, ONE } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Coupling, LinearSpace, Placement } from "./linearized.ts";
import { Lattice, rowsAt } from "./shell.ts";
import { symbolicSites } from "./sites.ts";

/** The couplings of a jet at an interior site, in symbols. Each weight is the product of its list. */
export function exactCouplings(site: Pick<Site, "stencil" | "test">, axes: number, jet: Jet): Coupling<Expr[]>[] {
  const { first, weights } = site.test ?? { first: 0, weights: [ONE] };
  const taps = tapsAt(Array(axes).fill(site), jet);
  return weights.flatMap((tested, k) =>
    taps.map(({ offsets, factors }) => ({
      row: 0,
      column: 0,
      by: offsets.map((offset) => offset - first - k),
      weight: [tested, ...factors],
    })),
  );
}

export class StencilSpace implements LinearSpace {
  readonly cellSize = 1;
  /** Most points of a grid have the same sites. The taps of their jets are kept under the numbers of those sites. */
  private readonly taps = new Map<string, (jet: Jet) => { offsets: number[]; weight: number }[]>();
  private readonly siteNumbers = new Map<Site, number>();

  /** `weightOf` evaluates the weights of stencils, which are the same at every place. */
  constructor(
    private readonly program: LocalProgram,
    private readonly weightOf: (e: Expr) => number,
  ) {}

  couplings(group: SiteGroup, jet: Jet): Coupling[] {
    const merged = new Map<string, Coupling>();
    for (const site of this.sitesOf(group))
      for (const { weight, ...place } of exactCouplings(site, this.program.problem.domain.length, jet))
        entryOf(merged, place.by.join(), () => ({ ...place, weight: 0 })).weight += this.product(weight);
    return [...merged.values()];
  }

  onGrid(cells: readonly number[]): ReturnType<LinearSpace["onGrid"]> {
    const lattice = new Lattice(this.program, cells);
    return {
      size: lattice.size,
      placements: (stage) =>
        stage.layout.shell ? this.inShell(stage, lattice) : this.onLine(stage, cells[0], lattice),
    };
  }

  /** The sites of a group, with a quadrature written out as its points. */
  private readonly sitesOf = cached((group: SiteGroup): readonly Site[] => {
    if (!group.points) return group.sites;
    const [site] = symbolicSites(group, this.program);
    return gaussLegendre(group.points).map(({ node, weight }) => {
      const atNode = ({ first, weights }: Stencil, scale = 1) => ({
        first,
        weights: weights.map((each) => mul(substitute(each, S, decimal(node)), decimal(scale))),
      });
      return {
        position: decimal(node),
        stencil: (jet) => atNode(site.stencil(jet)),
        test: site.test && atNode(site.test, weight),
      };
    });
  });

  private product(factors: readonly Expr[]): number {
    return factors.reduce((product, factor) => product * this.weightOf(factor), 1);
  }

  /** What the jets read at a point that has these sites, which are counted from these knots. */
  private trial(sites: readonly Site[], knots: readonly number[], lattice: Lattice): Placement["trial"] {
    const key = sites.map((site) => entryOf(this.siteNumbers, site, () => this.siteNumbers.size)).join();
    const tapsOf = entryOf(this.taps, key, () =>
      cached((jet: Jet) =>
        tapsAt(sites, jet).map(({ offsets, factors }) => ({ offsets, weight: this.product(factors) })),
      ),
    );
    return ({ jet }) =>
      tapsOf(jet).map(({ offsets, weight }) => [
        lattice.nodeAt(offsets.map((offset, axis) => knots[axis] + offset)),
        weight,
      ]);
  }

  /** In one dimension the interior sites repeat along the line, and the end rows then change or replace some of their rows. */
  private onLine({ layout, interior, ends, unknowns }: Stage, cells: number, lattice: Lattice): Placement[] {
    const { form, space } = this.program;
    const [fields, levels] = [form.fields.length, unknowns.length];
    const knotOf = { left: 0, right: cells };

    const afterEnds = (entries: Entries): Entries => {
      const weights = new Map(entries);
      for (const side of SIDES) {
        const origin = knotOf[side] * fields;
        for (const { from, to, factor } of layout.transfers?.[side] ?? []) {
          const moved = weights.get(origin + from);
          if (moved) weights.set(origin + to, (weights.get(origin + to) ?? 0) + this.weightOf(factor) * moved);
        }
        for (const { end } of ends[side]) weights.delete(origin + end.row);
      }
      return [...weights];
    };
    // The layout counts rows as if there were one unknown level. `shift` is the row of the first law, as it counts them.
    const placed = (site: Site, rows: readonly Row[], knot: number, shift: number, isEnd: boolean): Placement => ({
      rows,
      position: [knot + site.position.value.valueOf()],
      trial: this.trial([site], [knot], lattice),
      test: (equation) => {
        const { first, weights } = site.test ?? { first: -space.centre, weights: [ONE] };
        const row = (knot + space.centre + first) * fields + shift + Math.floor(equation / levels);
        const entries: Entries = weights.map((weight, k) => [row + k * fields, this.weightOf(weight)]);
        return (isEnd || !layout.transfers ? entries : afterEnds(entries)).map(([i, weight]) => [
          i * levels + (equation % levels),
          weight,
        ]);
      },
    });

    const inside = interior.flatMap(({ group, rows }) =>
      range(group.from, cells + group.to).flatMap((knot) =>
        this.sitesOf(group).map((site) => placed(site, rows, knot, layout.rowShift, false)),
      ),
    );
    const atEnds = SIDES.flatMap((side) =>
      ends[side].map(({ end, rows }) => placed(end.site, rows, knotOf[side], end.row, true)),
    );
    return [...inside, ...atEnds];
  }

  /** In more dimensions each node has its own rows, which the shell chooses. */
  private inShell(stage: Stage, lattice: Lattice): Placement[] {
    const { fields } = this.program.form;
    return range(0, lattice.size - 1).flatMap((node) => {
      const { knots, slices } = lattice.locate(stage, node);
      return fields.flatMap((_, field) =>
        rowsAt(stage, slices, field).map(({ sites, rows }): Placement => {
          const first = (node * fields.length + field) * stage.unknowns.length;
          return { rows, position: knots, trial: this.trial(sites, knots, lattice), test: (k) => [[first + k, 1]] };
        }),
      );
    });
  }
}
